"""Welds between shells that no throat row models: from pieces of junctions to named lines."""

from dataclasses import dataclass, replace

import numpy as np

from weldscreen.job.schema import Job
from weldscreen.mesh.chains import oriented, touching
from weldscreen.mesh.edges import Edges, SideFrames
from weldscreen.mesh.plates import FACET, STEP, Plates
from weldscreen.model import Model
from weldscreen.support.arrays import Array, dot, least, mask_of, stack, sum_by, take
from weldscreen.welds.locations import Unscreened
from weldscreen.welds.names import Parts, numbered
from weldscreen.welds.sets import members, union
from weldscreen.welds.shells.junctions import (
    Doubt,
    Joint,
    Pieces,
    junction_pieces,
    seam_pieces,
    without_covered,
)
from weldscreen.welds.shells.loose_edges import gap_pieces
from weldscreen.welds.tagged.welds import Tagged


@dataclass(frozen=True)
class Lines:
    """Pieces, chained into welds."""

    pieces: Pieces
    frames: SideFrames
    weld: Array  # by piece
    sense: Array  # +-1: times its normal, each piece of a weld faces the same way
    first: Array  # by weld: one of its pieces
    names: list[str]
    closed: Array
    length: Array


def find_lines(
    job: Job, model: Model, plates: Plates, parts: Parts, tagged: Tagged, all_edges: Edges
) -> tuple[Lines, list[Unscreened]]:
    """`plates` is without the throats, and `all_edges` with them."""
    edges, seams = plates.edges, plates.seams
    seams = take(seams, np.flatnonzero(all_edges.count(seams.a) == 2))
    loose, ties = gap_pieces(model, plates, model.is_shell & ~tagged.throat)
    loose = take(loose, np.flatnonzero(all_edges.count(loose.side) == 1))
    through = union(job, job.joints.through, model.element_sets, "joints, through")
    pieces = stack(
        [
            junction_pieces(model, plates, parts, mask_of(through, len(parts.index))),
            seam_pieces(seams),
            loose,
        ]
    )
    pieces = without_covered(model, edges, pieces, tagged.roots)
    named = tagged.toes.side[all_edges.count(tagged.toes.side) == edges.count(tagged.toes.side)]
    pieces = take(pieces, np.flatnonzero(~np.isin(edges.edge(pieces.side), edges.edge(named))))
    pieces = _with_node_sets(job, model, edges, pieces)
    if not job.joints.find:
        pieces = take(pieces, np.flatnonzero(pieces.entry >= 0))
    lines = _chain(job, model, edges, parts, pieces)
    # A stray kink or two on a coarse, curved mesh is no line.
    slight = np.isin(pieces.side, seams.a[seams.kink <= FACET]) & (pieces.doubt == Doubt.FOLD)
    stray = slight & (np.bincount(lines.weld)[lines.weld] <= 2)
    if stray.any():
        lines = _chain(job, model, edges, parts, take(pieces, np.flatnonzero(~stray)))
    return lines, ties


def _with_node_sets(job: Job, model: Model, edges: Edges, pieces: Pieces) -> Pieces:
    """The edges between a [[weld]]'s nodes are that weld. On a smooth plate it is a butt weld."""
    for index, entry in enumerate(job.weld):
        if not entry.nodes:
            continue
        chosen = mask_of(members(job, entry, "nodes", model.node_sets), len(model.mesh.points))
        sides = edges.first_sides(lambda count: count <= 2)
        sides = sides[np.all(chosen[np.array(edges.nodes(sides))], axis=0)]
        sides = sides[~np.isin(edges.edge(sides), edges.edge(pieces.side))]
        other = edges.across(sides)
        joint = np.where(other >= 0, Joint.BUTT, Joint.T)
        pieces = stack([pieces, Pieces.of(sides, np.where(other >= 0, other, sides) // 4, joint)])
        own = np.all(chosen[np.array(edges.nodes(pieces.side))], axis=0)
        doubt = np.where(own & (pieces.doubt >= Doubt.FOLD), Doubt.NONE, pieces.doubt)
        pieces = replace(pieces, entry=np.where(own, index, pieces.entry), doubt=doubt)
    return pieces


def _chain(job: Job, model: Model, edges: Edges, parts: Parts, pieces: Pieces) -> Lines:
    """A weld goes on while the same plates meet alike, and it bends gently or with them."""
    count, frames = len(pieces.side), edges.frames(pieces.side)
    element, part = pieces.side // 4, parts.index
    ends = np.column_stack(edges.nodes(pieces.side)).ravel()
    i, j = touching(ends, ends)
    (a, at_a), (b, at_b) = np.divmod(i, 2), np.divmod(j, 2)
    flipped = at_a == at_b
    turn = np.where(flipped, -1, 1) * dot(frames.along[a], frames.along[b])
    inward = dot(frames.inward[a], frames.inward[b])
    # Between like plates, either side of an edge may have been taken as the abutting one.
    either = (edges.count(pieces.side) == 2) & (part[element] == part[pieces.other])
    either &= np.abs(model.thickness[element] / model.thickness[pieces.other] - 1) <= STEP
    fits = (a != b) & ((inward > 0.9) | ((turn > 0.6) & ((inward > 0.5) | either[a])))
    keys = pieces.joint, pieces.doubt, pieces.tied, pieces.entry, part[element], part[pieces.other]
    for key in keys:
        fits &= key[a] == key[b]
    fits &= (turn > -0.7) & (
        np.abs(model.thickness[element[a]] / model.thickness[element[b]] - 1) <= STEP
    )
    i, j, flipped = i[fits], j[fits], flipped[fits]
    partner = np.append(j, -1)[least(i, -(turn + inward)[fits], 2 * count)]
    mutual = (partner[i] == j) & (partner[j] == i)
    weld, sense = oriented(count, i[mutual] // 2, j[mutual] // 2, flipped[mutual])
    first = np.unique(weld, return_index=True)[1]
    closed = np.bincount(weld[i[mutual] // 2], minlength=len(first)) == 2 * np.bincount(weld)

    def stem(k: int) -> str:
        if pieces.entry[k] >= 0:
            return job.weld[pieces.entry[k]].label
        suffix = {Doubt.FOLD: "-fold", Doubt.GAP: "-gap"}.get(pieces.doubt[k], "")
        return f"{parts.names[part[element[k]]]}-{parts.names[part[pieces.other[k]]]}{suffix}"

    names = numbered(list(map(stem, first)), weld, frames.middle, frames.length)
    return Lines(
        pieces, frames, weld, sense, first, names, closed, sum_by(weld, frames.length, len(first))
    )
