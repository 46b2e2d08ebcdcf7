"""Stresses in solids: on the surface and through the thickness at toes, across throats at roots."""

import numpy as np

from weldscreen.mesh.shapes import Patches, is_linear
from weldscreen.mesh.skin import Skin
from weldscreen.mesh.solids import Locator
from weldscreen.mesh.walk import walk
from weldscreen.model import Cell, Model
from weldscreen.stress.rules import RULES, SLACK
from weldscreen.support.arrays import Array, take, unit
from weldscreen.support.tensors import weld_axes
from weldscreen.welds.locations import Flag, Reading, Sites

SECTION_POINTS = 16
INSIDE = 1e-3  # of the thickness: how far under the surface its stress is read


def toe_depths(skin: Skin, sites: Sites) -> Array:
    return Patches.of(skin.model.mesh, sites.element).depth(sites.across)


def too_coarse(model: Model, skin: Skin, sites: Sites) -> Array:
    """Toes where no rule can give a structural stress. Linear tetrahedra hardly bend."""
    stiff = model.mesh.cell_types[skin.owner[sites.element]] == Cell.TET4
    fits = toe_depths(skin, sites) <= np.where(stiff, 0.5, 4.0) * sites.thickness
    return (sites.reading == Reading.SOLID_TOE) & ~(fits & np.isfinite(sites.thickness))


def default_rules(skin: Skin, sites: Sites, scale: float) -> Array:
    """IIW's rule for each toe's type, fine where its whole line's mesh is so."""
    line = np.unique(np.strings.add(sites.weld.astype(str), sites.line), return_inverse=True)[1]
    relative = toe_depths(skin, sites) / np.where(
        sites.on_plate_edge, 4 / scale, 0.4 * sites.thickness
    )
    fine = (np.bincount(line, relative > 1.05) == 0)[line]
    return np.where(sites.on_plate_edge, "iiw_b_", "iiw_a_") + np.where(fine, "fine", "coarse")


class SolidPlan:
    """Each site's membrane and bending stress, as weighted sums of the stress at points."""

    def __init__(self, model: Model, skin: Skin, sites: Sites, rule: Array, scale: float) -> None:
        from scipy.sparse import csr_array

        self.flags = sites.flags.copy()
        self._points: list[tuple[Array, ...]] = []
        toe, depth = sites.reading == Reading.SOLID_TOE, toe_depths(skin, sites)
        self.flags[is_linear(skin.model.mesh.cell_types[sites.element])] |= Flag.LINEAR
        sectioned = ~toe
        for name in np.unique(rule[toe]):
            rows, one = np.flatnonzero(toe & (rule == name)), RULES[name]
            length = one.unit(sites.thickness[rows], scale)
            self.flags[rows[depth[rows] > SLACK * one.longest * length]] |= Flag.COARSE
            own = take(sites, rows)
            start = own.element, own.position, own.normal, own.across
            arrivals = [
                walk(skin.edges, skin.model.thickness, *start, p * length) for p in one.points
            ]
            whole = np.all(
                [np.full(len(rows), bool(one.points)), *(a.reached for a in arrivals)], axis=0
            )
            self.flags[rows[~whole & bool(one.points)]] |= Flag.SHORT
            sectioned[rows[~whole]] = True
            own, rows = take(own, whole), rows[whole]
            for arrival, weight in zip(arrivals, one.weights):
                at = take(arrival, whole)
                back = skin.cast(
                    at.position - 0.05 * own.thickness[:, None] * at.normal, -at.normal, True
                )[0]
                back += 0.05 * own.thickness
                # Without a back face, as over a rib, the surface stress counts as membrane.
                split = np.where((back < 1.5 * own.thickness) & ~own.on_plate_edge, 0.5, 0.0)
                along, under = np.cross(at.normal, at.heading), INSIDE * own.thickness
                for deep, shares in (
                    (under, (1 - split, split)),
                    (np.where(split, back - under, under), (split, -split)),
                ):
                    self._add(
                        rows,
                        at.position - deep[:, None] * at.normal,
                        at.normal,
                        along,
                        weight * np.column_stack(shares),
                    )
        rows = np.flatnonzero(sectioned)
        own = take(sites, rows)
        # Eq. 3.2 of Yanchukovich (2021) takes the section one element away, clear of the notch.
        delta = np.where(toe[rows] & (rule[rows] == "section_forces"), depth[rows], 0.0)
        start = own.element, own.position, own.normal, own.across
        away = walk(skin.edges, skin.model.thickness, *start, delta)
        moved = (away.reached & (delta > 0))[:, None]
        self.flags[rows[~away.reached & (delta > 0)]] |= Flag.SHORT
        self.lever = np.zeros(len(sites))
        self.lever[rows] = moved[:, 0] * 6 * delta / own.thickness
        position, normal = (
            np.where(moved, away.position, own.position),
            np.where(moved, away.normal, own.normal),
        )
        for f in (
            np.arange(SECTION_POINTS) + 0.5
        ) / SECTION_POINTS:  # Pedersen 2018, Eq. 9.2.1, 9.2.2
            moment = 3 * (1 - 2 * f) / (1 - SECTION_POINTS**-2.0)  # exact for a linear stress
            points = position - (f * own.thickness)[:, None] * normal
            weights = np.tile([1, moment], (len(rows), 1)) / SECTION_POINTS
            self._add(rows, points, normal, unit(own.along.sum(axis=1)), weights)

        site, position, normal, along, self._weights = map(np.concatenate, zip(*self._points))
        element, shapes = Locator(model.mesh).locate(position)
        self.lost = (
            np.bincount(site, element < 0, len(sites)) > 0
        )  # a point lies in no usable element
        element[element < 0] = skin.owner[sites.element[site[element < 0]]]
        self.elements, row = np.unique(element, return_inverse=True)
        point, node = np.nonzero(shapes)
        size = len(site), shapes.shape[1] * len(self.elements)
        self._gather = csr_array(
            (shapes[point, node], (point, shapes.shape[1] * row[point] + node)), size
        )
        self._sum = csr_array(
            (np.ones(len(site)), (site, np.arange(len(site)))), (len(sites), len(site))
        )
        self._axes, self._width = weld_axes(normal, along), shapes.shape[1]

    def _add(self, *columns: Array) -> None:
        """Points: site, position, normal, along, and weights in the membrane and bending stress."""
        self._points.append(columns)

    def apply(self, stress: Array) -> tuple[Array, Array]:
        """Membrane (sites, 4) and bending (sites, 3) from `Model.solid_stress`."""
        stress = np.pad(stress, ((0, 0), (0, max(self._width - stress.shape[1], 0)), (0, 0)))
        local = ((self._gather @ stress[:, : self._width].reshape(-1, 6))[:, None] @ self._axes)[
            :, 0
        ]
        return self._sum @ (self._weights[:, :1] * local), self._sum @ (
            self._weights[:, 1:] * local[:, :3]
        )
