"""Edges where plates meet with no weld modelled: which plate abuts, and in what kind of joint."""

from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Any

import numpy as np

from weldscreen.mesh.edges import Edges
from weldscreen.mesh.plates import KINK, STEP, Plates, Seams
from weldscreen.mesh.shapes import Patches
from weldscreen.model import Model
from weldscreen.support.arrays import Array, dot, least, norm, reject, stack, take
from weldscreen.welds.locations import Sites
from weldscreen.welds.names import Parts

STRAIGHT = 47.0  # degrees that a through plate may kink at a junction, as a faceted tube does


class Joint(IntEnum):
    T = 0
    CRUCIFORM = 1
    CORNER = 2
    BUTT = 3
    LAP = 4

    @property
    def word(self) -> str:
        return "T" if self is Joint.T else self.name.lower()


class Doubt(IntEnum):
    NONE = 0
    THROUGH = 1  # assessed, with a flag
    FOLD = 2  # from here on, only reported unless the job names the weld
    GAP = 3


@dataclass(frozen=True, kw_only=True)
class Pieces:
    """Edges of abutting plates, each with an element of the plate that it abuts."""

    side: Array
    other: Array
    joint: Array
    doubt: Array
    tied: Array  # `other` shares no nodes with it
    entry: Array  # the job's [[weld]] whose node set holds it, or -1

    @classmethod
    def of(
        cls, side: Array, other: Array, joint: Any, doubt: Any = 0, tied: bool = False
    ) -> "Pieces":
        columns = {"joint": joint, "doubt": doubt, "tied": tied, "entry": -1}
        full = {name: np.broadcast_to(value, len(side)).copy() for name, value in columns.items()}
        return cls(side=side, other=other, **full)


def seam_pieces(seams: Seams) -> Pieces:
    joint = np.select(
        [seams.kink > 180 - KINK, seams.kink > KINK], [Joint.LAP, Joint.CORNER], Joint.BUTT
    )
    return Pieces.of(seams.a, seams.b // 4, joint, np.where(seams.one_part, Doubt.FOLD, Doubt.NONE))


def junction_pieces(model: Model, plates: Plates, parts: Parts, through: Array) -> Pieces:
    """Of the shells on a junction, the best pair is the through plate, and all others abut.

    Elements that the job marks as running `through` are best. Then comes one part that runs
    straight, one part that folds, and equal thickness; then much larger panels, the thicker and the
    straighter pair. It is doubtful if size and thickness disagree. With no pair, or two as good,
    all abut.
    """
    edges = plates.edges
    sides = edges.sides[edges.count(edges.sides) > 2]
    edge = np.unique(edges.edge(sides), return_inverse=True)[1]
    i, other = edges.others(sides)
    once = sides[i] < other
    i, other = i[once], other[once]
    a, b, t, count = sides[i] // 4, other // 4, model.thickness, edge.max(initial=-1) + 1
    kink = np.abs(edges.angles(sides[i], other) - 180)
    straight, equal = kink < STRAIGHT, np.abs(t[a] / t[b] - 1) <= STEP
    one_part = equal & (parts.index[a] == parts.index[b]) & (kink < 180 - KINK)
    rank = np.select([one_part & straight, one_part, straight & equal, straight], [4, 3, 2, 1], 0)
    rank = np.where(through[a] & through[b] & (straight | one_part), 5, rank)
    by_thickness = 1000 * rank + np.log(np.minimum(t[a], t[b])) * 10 - kink / 100
    areas = np.bincount(plates.panel, plates.area)[plates.panel]
    size = np.where(rank == rank[least(edge[i], -rank, count)][edge[i]], areas[a] + areas[b], 0.0)
    merit = by_thickness + 100 * (2 * size > size[least(edge[i], -size, count)][edge[i]])
    best = least(edge[i], -merit, count)
    clear = by_thickness[best] > by_thickness[least(edge[i], -by_thickness, count)] - 0.05
    rivals = np.bincount(edge[i], merit > merit[best][edge[i]] - 0.05, count)
    sure = (rivals == 1) & (rank[best] > 0)
    passing = sure[edge] & ((sides == sides[i][best][edge]) | (sides == other[best][edge]))
    first = np.where(parts.index[a] <= parts.index[b], a, b)[best]
    top, bottom = edges.wedges(sides)
    neighbours = np.where(
        parts.index[top.side // 4] <= parts.index[bottom.side // 4], top.side, bottom.side
    )
    gap = np.minimum(top.angle, bottom.angle)
    flat = (gap < 5) | (gap > 355)
    joint = np.select([flat, edges.count(sides) > 3], [Joint.LAP, Joint.CRUCIFORM], Joint.T)
    doubt = np.where((sure & clear & (rank[best] != 3))[edge], Doubt.NONE, Doubt.THROUGH)
    pieces = Pieces.of(sides, np.where(sure[edge], first[edge], neighbours // 4), joint, doubt)
    return take(pieces, np.flatnonzero(~passing))


def without_covered(model: Model, edges: Edges, pieces: Pieces, roots: Sites) -> Pieces:
    """Leave out the junctions under throat rows. A plate on the far side has its own weld."""
    if not len(roots) or not len(pieces.side):
        return pieces
    from scipy.spatial import KDTree

    patches = Patches.of(model.mesh, roots.element)
    length, width = patches.depth(roots.along[:, 0]), patches.depth(roots.across)
    # However many rows a throat has, the junction is within a few thicknesses of it.
    reach = np.maximum(1.5 * width, 3 * roots.thickness)
    tree = KDTree(roots.position)

    def covered(sides: Array) -> Array:
        """Whether a throat spans the wedge on either face of each side."""
        frames = edges.frames(sides)
        near = tree.query(frames.middle, k=range(1, min(len(roots), 8) + 1))[1]
        offset, along = roots.position[near] - frames.middle[:, None], roots.along[near, 0]
        abreast = np.abs(dot(offset, along)) <= 0.55 * length[near] + 0.25 * frames.length[:, None]
        abreast &= norm(reject(offset, along)) <= reach[near]
        abreast &= np.abs(dot(along, frames.along[:, None])) > 0.7
        abreast &= dot(offset, roots.normal[near]) < 0  # the junction is on the throat's root side
        rise, run = (dot(offset, v[:, None]) for v in (frames.normal, frames.inward))
        angle = np.degrees(np.arctan2(rise, run)) % 360
        top, bottom = (np.minimum(w.angle, 110)[:, None] for w in edges.wedges(sides))
        return (abreast & ((angle < top) | (360 - angle < bottom))).any(axis=1)

    i, other = edges.others(pieces.side)
    touched = covered(pieces.side) | (np.bincount(i, covered(other), len(pieces.side)) > 0)
    sides, first = np.unique(np.r_[pieces.side[touched], other[touched[i]]], return_index=True)
    source = np.r_[np.flatnonzero(touched), i[touched[i]]][first]
    top, bottom = edges.wedges(sides)
    left = ~covered(sides) & (np.maximum(top.angle, bottom.angle) < 170)
    far = replace(take(pieces, source[left]), side=sides[left], other=top.side[left] // 4)
    return stack([take(pieces, np.flatnonzero(~touched)), far])
