"""Stresses in solids: on the surface and through the thickness at toes, across throats at roots."""

from dataclasses import dataclass

import numpy as np

from weldscreen.mesh.shapes import Patches, is_linear
from weldscreen.mesh.skin import Skin
from weldscreen.mesh.solids import Locator
from weldscreen.mesh.walk import Arrivals
from weldscreen.model import Cell, Model
from weldscreen.stress.rules import RULES, SLACK, Rule
from weldscreen.support.arrays import Array, stack, take, unit
from weldscreen.support.tensors import weld_axes
from weldscreen.welds.flags import Flag
from weldscreen.welds.sites import Reading, Sites

SECTION_POINTS = 16
FINE_ENOUGH = 1.05  # of a fine rule's element length, which a mapped mesh may round up to

# In plate thicknesses.
LONGEST = 4.0  # a longer element has no node near any read-out point
LONGEST_LINEAR_TETRAHEDRON = 0.5  # they hardly bend, so a plate needs two through it
INSIDE = 1e-3  # how far under the surface its stress is read
RAY_START = 0.05  # how far under it a ray starts, clear of a curved face
FURTHEST_BACK = 1.5  # a back face that is further off is a rib's, not the plate's


@dataclass(frozen=True)
class _Points:
    site: Array
    position: Array
    normal: Array
    along: Array
    weights: Array  # (points, 2): in the site's membrane and in its bending stress


def toe_depths(skin: Skin, sites: Sites) -> Array:
    """The length of each site's element, away from the weld."""
    return Patches.of(skin.mesh, sites.element).depth(sites.across)


def too_coarse(model: Model, skin: Skin, sites: Sites) -> Array:
    """Toes where no rule can give a structural stress."""
    stiff = model.mesh.cell_types[skin.owner[sites.element]] == Cell.TET4
    longest = np.where(stiff, LONGEST_LINEAR_TETRAHEDRON, LONGEST) * sites.thickness
    fits = (toe_depths(skin, sites) <= longest) & np.isfinite(sites.thickness)
    return (sites.reading == Reading.SOLID_TOE) & ~fits


def default_rules(skin: Skin, sites: Sites, scale: float) -> Array:
    """IIW's rule for each toe's type, fine where its whole line's mesh is so."""
    of_b, of_a = RULES["iiw_b_fine"].longest / scale, RULES["iiw_a_fine"].longest * sites.thickness
    relative, line = (
        toe_depths(skin, sites) / np.where(sites.on_plate_edge, of_b, of_a),
        sites.line_index,
    )
    fine = (np.bincount(line, relative > FINE_ENOUGH) == 0)[line]
    return np.where(sites.on_plate_edge, "iiw_b_", "iiw_a_") + np.where(fine, "fine", "coarse")


class SolidPlan:
    """Each site's membrane and bending stress, as weighted sums of the stress at points."""

    def __init__(self, model: Model, skin: Skin, sites: Sites, rule: Array, scale: float) -> None:
        self._skin, self._sites, self._depth = skin, sites, toe_depths(skin, sites)
        self.flags = sites.flags.copy()
        self.flags[is_linear(skin.mesh.cell_types[sites.element])] |= Flag.LINEAR
        self.lever = np.zeros(len(sites))  # 6 delta / t of Yanchukovich (2021), Eq. 3.2
        toe = sites.reading == Reading.SOLID_TOE
        points, sectioned = [], np.ones(len(sites), bool)
        for name in np.unique(rule[toe]):
            on_surface, rows = self._read_out(
                np.flatnonzero(toe & (rule == name)), RULES[name], scale
            )
            points += on_surface
            sectioned[rows] = False
        rows = np.flatnonzero(sectioned)
        points += self._sections(rows, toe[rows] & (rule[rows] == "section_forces"))
        self._locate(model, stack(points))

    def _read_out(self, rows: Array, rule: Rule, scale: float) -> tuple[list[_Points], Array]:
        """A rule's points on the surface, and the sites that reach them all."""
        sites = take(self._sites, rows)
        length = rule.unit(sites.thickness, scale)
        self.flags[rows[self._depth[rows] > SLACK * rule.longest * length]] |= Flag.COARSE
        if not rule.points:
            return [], rows[:0]
        arrivals = [self._skin.walk(sites.away_from_weld, at * length) for at in rule.points]
        whole = np.all([arrival.reached for arrival in arrivals], axis=0)
        self.flags[rows[~whole]] |= Flag.SHORT
        rows, points = rows[whole], []
        for arrival, weight in zip(arrivals, rule.weights):
            points += self._on_both_faces(rows, take(arrival, whole), weight)
        return points, rows

    def _on_both_faces(self, rows: Array, at: Arrivals, weight: float) -> list[_Points]:
        """Without a back face, as over a rib, the surface stress counts as membrane."""
        t, narrow_face = self._sites.thickness[rows], self._sites.on_plate_edge[rows]
        start = at.position - RAY_START * t[:, None] * at.normal
        back = self._skin.through_metal(start, -at.normal).distance + RAY_START * t
        half = np.where((back < FURTHEST_BACK * t) & ~narrow_face, 0.5, 0.0)
        along, under = np.cross(at.normal, at.heading), INSIDE * t
        faces = (under, (1 - half, half)), (np.where(half, back - under, under), (half, -half))
        return [
            _Points(
                rows,
                at.position - deep[:, None] * at.normal,
                at.normal,
                along,
                weight * np.column_stack(shares),
            )
            for deep, shares in faces
        ]

    def _sections(self, rows: Array, one_element_away: Array) -> list[_Points]:
        """Linearisation through the thickness (Pedersen 2018, Eq. 9.2.1 and 9.2.2).

        Eq. 3.2 of Yanchukovich (2021) takes the section one element away, clear of the notch.
        """
        sites, delta = take(self._sites, rows), np.where(one_element_away, self._depth[rows], 0.0)
        away = self._skin.walk(sites.away_from_weld, delta)
        moved = away.reached & (delta > 0)
        self.flags[rows[~away.reached & (delta > 0)]] |= Flag.SHORT
        self.lever[rows] = moved * 6 * delta / sites.thickness
        surface = np.where(moved[:, None], away.position, sites.position)
        normal = np.where(moved[:, None], away.normal, sites.normal)
        along, points = unit(sites.along.sum(axis=1)), []
        for share in (np.arange(SECTION_POINTS) + 0.5) / SECTION_POINTS:
            moment = 3 * (1 - 2 * share) / (1 - SECTION_POINTS**-2.0)  # exact for a linear stress
            position = surface - (share * sites.thickness)[:, None] * normal
            weights = np.tile([1, moment], (len(rows), 1)) / SECTION_POINTS
            points.append(_Points(rows, position, normal, along, weights))
        return points

    def _locate(self, model: Model, points: _Points) -> None:
        from scipy.sparse import csr_array

        site, sites = points.site, len(self._sites)
        element, shapes = Locator(model.mesh).locate(points.position)
        self.lost = np.bincount(site, element < 0, sites) > 0  # a point lies in no usable element
        element[element < 0] = self._skin.owner[self._sites.element[site[element < 0]]]
        self.elements, row = np.unique(element, return_inverse=True)
        (point, node), self._width = np.nonzero(shapes), shapes.shape[1]
        self._gather = csr_array(
            (shapes[point, node], (point, self._width * row[point] + node)),
            (len(site), self._width * len(self.elements)),
        )
        self._sum = csr_array(
            (np.ones(len(site)), (site, np.arange(len(site)))), (sites, len(site))
        )
        self._axes, self._weights = weld_axes(points.normal, points.along), points.weights

    def apply(self, stress: Array) -> tuple[Array, Array]:
        """Membrane (sites, 4) and bending (sites, 3) from `Model.solid_stress`."""
        stress = np.pad(stress, ((0, 0), (0, max(self._width - stress.shape[1], 0)), (0, 0)))
        at_points = self._gather @ stress[:, : self._width].reshape(-1, 6)
        local = (at_points[:, None] @ self._axes)[:, 0]
        membrane, bending = self._weights[:, :1] * local, self._weights[:, 1:] * local[:, :3]
        return self._sum @ membrane, self._sum @ bending
