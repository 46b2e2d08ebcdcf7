"""Junctions that lie under a row of throat shells, and so are no welds of their own."""

from dataclasses import replace

import numpy as np

from weldscreen.mesh.edges import FULL_TURN, Edges, SideFrames
from weldscreen.mesh.shapes import Patches
from weldscreen.mesh.sides import element_of
from weldscreen.mesh.walk import walk
from weldscreen.model import Model
from weldscreen.support.arrays import Array, dot, norm, reject, stack, take
from weldscreen.welds.flags import Flag
from weldscreen.welds.shells.pieces import Pieces
from weldscreen.welds.sites import Sites

CANDIDATES = 8  # throat elements nearest to a side: a few on each of up to four fillets
# From a throat element to its junction. However many rows the throat has, one of the two reaches.
REACH_IN_WIDTHS, REACH_IN_THROATS = 1.5, 3
# Along the weld: a little over half of the throat element, and a quarter of the side.
OF_THE_THROAT, OF_THE_SIDE = 0.55, 0.25
SAME_DIRECTION = 0.7  # cosine; a throat within 45 degrees of a junction runs along it
WIDEST_SPAN = 110.0  # degrees from a plate's face, within which a fillet on that face lies
UNDER_A_THROAT = 8.0  # thicknesses from a toe, within which its junction lies
IN_A_CORNER = 170.0  # degrees; a plate with narrower wedges on both faces abuts another


def without_covered(model: Model, edges: Edges, pieces: Pieces, roots: Sites) -> Pieces:
    r"""Leave out the junctions under throat rows. A plate on the far side has its own weld.

          /│\       covered
    ─────/─┼─\─────
           │        not covered
    """
    if not len(roots) or not len(pieces.side):
        return pieces
    throats = _Throats(model, edges, roots)
    i, other = edges.others(pieces.side)
    beside = np.bincount(i, throats.cover(other), len(pieces.side)) > 0
    touched = throats.cover(pieces.side) | beside

    sides, first = np.unique(np.r_[pieces.side[touched], other[touched[i]]], return_index=True)
    source = np.r_[np.flatnonzero(touched), i[touched[i]]][first]
    top, bottom = edges.wedges(sides)
    left = ~throats.cover(sides) & (np.maximum(top.angle, bottom.angle) < IN_A_CORNER)
    far = replace(take(pieces, source[left]), side=sides[left], other=element_of(top.side[left]))
    return stack([take(pieces, np.flatnonzero(~touched)), far])


def with_bypass_flags(model: Model, edges: Edges, toes: Sites, covered: Array) -> Sites:
    """Flag the toes whose plate runs on under the throat to one of the `covered` sides."""
    rows = np.flatnonzero(toes.on_an_edge & (len(covered) > 0))
    own = take(toes, rows)
    under = replace(own.away_from_weld, heading=-own.across)
    stop = walk(edges, model.thickness, under, UNDER_A_THROAT * own.thickness).blocked
    flags = toes.flags.copy()
    flags[rows[np.isin(stop, covered)]] |= Flag.BYPASSED
    return replace(toes, flags=flags)


class _Throats:
    def __init__(self, model: Model, edges: Edges, roots: Sites) -> None:
        from scipy.spatial import KDTree

        patches = Patches.of(model.mesh, roots.element)
        self.edges, self.roots, self.tree = edges, roots, KDTree(roots.position)
        self.length = patches.depth(roots.along[:, 0])
        width = patches.depth(roots.across)
        self.reach = np.maximum(REACH_IN_WIDTHS * width, REACH_IN_THROATS * roots.thickness)

    def cover(self, sides: Array) -> Array:
        """Whether a throat spans the wedge on either face of each side."""
        frames = self.edges.frames(sides)
        near = self.tree.query(frames.middle, k=range(1, min(len(self.roots), CANDIDATES) + 1))[1]
        offset = self.roots.position[near] - frames.middle[:, None]
        rise, run = (dot(offset, axis[:, None]) for axis in (frames.normal, frames.inward))
        angle = np.degrees(np.arctan2(rise, run)) % FULL_TURN
        top, bottom = (np.minimum(w.angle, WIDEST_SPAN)[:, None] for w in self.edges.wedges(sides))
        in_a_wedge = (angle < top) | (FULL_TURN - angle < bottom)
        return np.asarray((self._lie_over(frames, near, offset) & in_a_wedge).any(axis=1))

    def _lie_over(self, frames: SideFrames, near: Array, offset: Array) -> Array:
        """Whether the throat elements `near` each side run beside it, with their root toward it."""
        along = self.roots.along[near, 0]
        overlap = OF_THE_THROAT * self.length[near] + OF_THE_SIDE * frames.length[:, None]
        abreast = np.abs(dot(offset, along)) <= overlap
        close = norm(reject(offset, along)) <= self.reach[near]
        parallel = np.abs(dot(along, frames.along[:, None])) > SAME_DIRECTION
        return abreast & close & parallel & (dot(offset, self.roots.normal[near]) < 0)
