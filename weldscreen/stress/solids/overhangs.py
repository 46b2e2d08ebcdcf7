"""The force in a plate beyond its weld's ends, which that weld must carry too.

    │ ↑ ↑ ↑ ↑ ↑ ↑ ↑ ↑ ↑ ↑ │  <- the plate's section
    └───████─────████─────┘
      ↑ overhangs: to the plate's end, or halfway to the next stitch

An overhang's force goes to its own stitch. Its moment goes to all the stitches in line, as in an
elastic weld group.
"""

from dataclasses import replace

import numpy as np

from weldscreen.mesh.skin import Skin
from weldscreen.model import Model
from weldscreen.stress.solids.along import MeanAlong
from weldscreen.stress.solids.points import Points
from weldscreen.support.arrays import TINY, Array, components, dot, norm, reject, sum_by, take, unit
from weldscreen.welds.sites import MakeUp, Sites

POINTS = 6  # in each overhang; they crowd toward the weld, where the force does
LONGEST = 3.0  # lengths of the weld; further off, noise times its lever arm outweighs the force
IN_LINE = 0.95  # cosine between the axes of two stitches of one joint
SMEARED = 2.0  # throats; with an element's length, how far past its weld a foot's cut has force
NEIGHBOURS = 16  # ends of other welds among which the next stitch is sought
# In plate thicknesses.
OFF_LINE = 0.5  # by which the next stitch may lie aside
CLEAR = 0.1  # at which rays run above and below the plate's face
# Of membrane sigma_perp, sigma_par, tau_par and tau_perp, and then the bending of the first three.
ACROSS_THE_WELD = np.array([1, 0, 1, 1, 1, 0, 1])
MAKES_A_MOMENT = np.array([1, 0, 0, 1, 0, 0, 0])
ALONG = 2  # the column of the shear along the weld


class Overhangs:
    """Each end has two sums of its own after the sites': its force, and that one's moment."""

    def __init__(
        self, model: Model, skin: Skin, sites: Sites, mean: MeanAlong, size: Array
    ) -> None:
        """`size` is by site its element's length up the plate, which on a lap is none."""
        self._skin, self._sites, run = skin, sites, mean.run
        among = sites.root & ~np.isin(sites.make_up, [MakeUp.LAP, MakeUp.THROAT]) & mean.is_straight
        self._ends = ends = np.flatnonzero(among & np.isin(sites.label, ["start", "end"]))
        way, count = mean.way, len(mean.way)
        x = dot(sites.position, way[run])
        low, high = np.full(count, np.inf), np.full(count, -np.inf)
        np.minimum.at(low, run, x)
        np.maximum.at(high, run, x)
        length = high - low
        centre = np.zeros((count, 3))
        centre[run] = sites.position + ((low + high)[run] / 2 - x)[:, None] * way[run]

        self._own = own = run[ends]
        self._from_centre = dot(sites.position[ends] - centre[own], way[own])
        self._outward = np.sign(self._from_centre)[:, None] * way[own]
        distance, other = _next_stitch(take(sites, ends), self._outward)
        self._most = np.minimum(distance / 2, LONGEST * length[own])
        self._to_the_end = dot(sites.position[ends] - sites.start[ends], self._outward)
        at_a_foot = sites.make_up[ends] >= MakeUp.ALL_OF_A_FOOT
        fused = sites.unwelded[ends] * length[own]
        near = np.fmax(fused, SMEARED * np.nan_to_num(sites.throat[ends]) + size[ends])
        self._most = np.where(at_a_foot, np.minimum(self._most, near), self._most)
        self._covered, self._height = np.zeros(len(ends)), np.zeros(len(sites))

        self._run, self._length = run, np.maximum(length, TINY)
        self._group = group = components(count, own[other >= 0], own[other[other >= 0]])
        self._total = np.maximum(np.bincount(group, length), TINY)
        middle = sum_by(group, length[:, None] * centre, len(self._total)) / self._total[:, None]
        apart = dot(centre - middle[group], way)
        inertia = np.bincount(group, length**3 / 12 + length * apart**2)
        inertia[group[own[_is_held_along(model, skin, take(sites, ends), way[own])]]] = np.inf
        self._lever = dot(sites.position - middle[group[run]], way[run])
        self._lever *= among / np.maximum(inertia, TINY)[group[run]]

    @property
    def sums(self) -> Array:
        """The site of each of its sums."""
        return np.tile(self._ends, 2)

    def points(
        self, rows: Array, face: tuple[Array, Array], deep: Array, section: Points
    ) -> list[Points]:
        """The points of a `section` of some sites, moved along.

        It starts on a `face`, with a position and a normal, and is in the metal `deep` below that.
        """
        ends, reach = np.flatnonzero(np.isin(self._ends, rows)), np.zeros(len(self._ends))
        here = np.searchsorted(rows, self._ends[ends])
        reach[ends] = self._plate_beyond(ends, face[0][here], face[1][here], deep[here])
        self._covered = np.maximum(self._covered, reach)
        section = take(section, np.flatnonzero(np.isin(section.site, self._ends[reach > 0])))
        end, found = np.searchsorted(self._ends, section.site), []
        nodes, weights = np.polynomial.legendre.leggauss(POINTS)
        for u, weight in zip((1 + nodes) / 2, weights / 2):
            off, width = reach[end] * u**2, reach[end] * 2 * u * weight
            arm = self._from_centre[end] + np.sign(self._from_centre[end]) * off
            position = (
                section.position + (self._to_the_end[end] + off)[:, None] * self._outward[end]
            )
            for k, factor in enumerate((width, width * arm)):
                found.append(
                    replace(
                        section,
                        site=len(self._sites) + k * len(self._ends) + end,
                        position=position,
                        membrane=section.membrane * factor[:, None],
                        bending=section.bending * factor,
                        shear=section.shear * factor,
                        spare=np.ones(len(end), bool),
                    )
                )
        return found

    def _plate_beyond(self, ends: Array, position: Array, normal: Array, deep: Array) -> Array:
        """How far the plate's face runs on, to its edge or to another part."""
        clear, outward = CLEAR * self._sites.thickness[self._ends[ends]], self._outward[ends]
        start = position + (self._to_the_end[ends] - clear)[:, None] * outward
        most = self._most[ends] + clear
        under = self._skin.through_metal(start - deep[:, None] * normal, outward, most)
        over = self._skin.through_air(start + clear[:, None] * normal, outward, most)
        reach = np.minimum(np.minimum(under.distance, over.distance), most) - clear
        return np.where(reach > clear, reach, 0.0)

    def lift(self, rows: Array, height: Array) -> None:
        """These sites have one section alone, whose shear has a moment about the root below.

        A weld that goes on round a corner carries that moment on its other sides.
        """
        has_both_ends = np.bincount(self._own, minlength=len(self._length)) > 1
        self._height[rows] = height * has_both_ends[self._run[rows]]

    def added(self, own: Array, sums: Array) -> Array:
        """By site, from the sites' stresses and its own sums, in the columns of ACROSS_THE_WELD."""
        force, moment = np.split(sums, 2)
        spread = sum_by(self._own, force, len(self._length)) / self._length[:, None]
        turning = sum_by(self._group[self._own], moment, len(self._total))
        share = (self._length / np.bincount(self._run))[self._run]
        shear = (own[:, ALONG] + spread[self._run, ALONG]) * share
        turning[:, 0] -= sum_by(self._group[self._run], shear * self._height, len(self._total))
        turning = turning[self._group[self._run]]
        return spread[self._run] * ACROSS_THE_WELD + self._lever[:, None] * turning * MAKES_A_MOMENT

    @property
    def weld_length(self) -> Array:
        """By site: that of its straight weld, or infinite."""
        return np.where(np.isin(self._run, self._own), self._length[self._run], np.inf)

    @property
    def left_out(self) -> Array:
        """By site: the fused length that no stitch or overhang holds, as a share of the rest."""
        covered = sum_by(self._group[self._own], self._covered, len(self._total)) / self._total
        covered = covered[self._group[self._run]]
        return np.maximum(self._sites.unwelded - covered, 0) / (1 + covered)


def _next_stitch(ends: Sites, outward: Array) -> tuple[Array, Array]:
    """For each end: the distance to that of the next weld in line, and its row; else inf and -1."""
    from scipy.spatial import KDTree

    if not len(ends):
        return np.zeros(0), np.zeros(0, int)
    count = min(NEIGHBOURS, len(ends))
    near = KDTree(ends.position).query(ends.position, range(1, count + 1))[1]
    offset, way = ends.position[near] - ends.position[:, None], outward[:, None]
    ahead, along = dot(offset, way), unit(ends.along.sum(axis=1))
    fits = (ahead >= 0) & (dot(outward[near], way) < -IN_LINE)
    fits &= dot(along[near], along[:, None]) > IN_LINE
    foot = ends.make_up >= MakeUp.ALL_OF_A_FOOT
    fits &= foot[near] == foot[:, None]
    fits &= norm(reject(offset, way)) < OFF_LINE * ends.thickness[:, None]
    best = np.arange(len(ends)), np.where(fits, ahead, np.inf).argmin(axis=1)
    return np.where(fits[best], ahead[best], np.inf), np.where(fits[best], near[best], -1)


def _is_held_along(model: Model, skin: Skin, ends: Sites, way: Array) -> Array:
    """Whether each end lies on a plane of symmetry, whose other half cancels the moment."""
    if not model.supports or not len(ends):
        return np.zeros(len(ends), bool)
    nodes, axis = skin.mesh.cells[ends.element], np.abs(way).argmax(axis=1)
    return np.asarray((model.supports().held[nodes, axis[:, None]] & (nodes >= 0)).any(axis=1))
