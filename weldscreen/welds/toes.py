"""Toe lines, and the sites on them."""

from dataclasses import dataclass, replace

import numpy as np

from weldscreen.mesh.chains import (
    Chains,
    pair_up,
    preceding,
    rank_within,
    spatial_rank,
    touching,
)
from weldscreen.mesh.edges import Edges, SideFrames
from weldscreen.mesh.shapes import Patches
from weldscreen.model import Model
from weldscreen.support.arrays import Array, dot, least, mask_of, stack, sum_by, take, unit
from weldscreen.welds.locations import Reading, Sites


@dataclass(frozen=True)
class Toes:
    """Sides of plate elements that lie on a toe, each with the face that the weld sits on."""

    side: Array
    face: Array
    weld: Array
    flags: Array

    def distinct(self) -> "Toes":
        keys = np.column_stack([self.side, self.face, self.weld])
        return take(self, np.unique(keys, axis=0, return_index=True)[1])


@dataclass(frozen=True)
class ToeLines:
    """Toes in order. They run along w = n x e: against the side on a top face, else with it."""

    toes: Toes
    frames: SideFrames
    number: Array  # of its line within the weld, from 0, the longest first
    station: Array
    closed: Array
    line_length: Array
    opens: Array  # (toes, 2): no toe of any weld comes before it, after it


def toe_lines(model: Model, edges: Edges, toes: Toes) -> ToeLines:
    frames = edges.frames(toes.side)
    start, end = edges.nodes(toes.side)
    top = toes.face > 0
    a, b = touching(np.where(top, end, start), np.where(top, start, end))
    normal = toes.face[:, None] * frames.normal
    e, n, w = (dot(v[a], v[b]) for v in (frames.inward, normal, toes.face[:, None] * frames.along))
    # A toe may turn a corner in its plane or fold over one. It may do both at once only gently,
    # which keeps it from climbing a third plate at the weld's end, and it never turns back.
    fits = ((np.maximum(e, n) > 0.9) & (e + n > 0.3)) | ((w > 0.6) & (e + n > 1.2))
    score = e + n + (toes.weld[a] == toes.weld[b])
    following = pair_up(a[fits], b[fits], score[fits], len(top))
    opens = np.column_stack([preceding(following) < 0, following < 0])
    following[toes.weld[following] != toes.weld] = -1
    chains = Chains.of(following, frames.middle)

    line, count = chains.line, len(chains.closed)
    length = sum_by(line, frames.length, count)
    weights = frames.length / length[line]
    thickness = model.thickness[toes.side // 4]
    outside = frames.middle + thickness[:, None] * (normal + frames.inward)
    number = rank_within(
        toes.weld[least(line, chains.station, count)],
        -_rounded(length),
        -_rounded(sum_by(line, weights * thickness, count)),
        spatial_rank(sum_by(line, weights[:, None] * outside, count)),
    )
    return ToeLines(
        toes, frames, number[line], chains.station, chains.closed[line], length[line], opens
    )


def _rounded(sizes: Array) -> Array:
    return np.round(np.log(sizes) * 1e3 + 0.3)


def toe_sites(model: Model, edges: Edges, lines: ToeLines, ends: Array) -> Sites:
    """A site on each toe edge, and one at each end of a line.

    Where a weld stops at one of the nodes marked `ends` and its plate runs on, the toe in truth
    turns round the weld's end. That adds a site in the element ahead, with its axes turned.
    """
    toes, frames = lines.toes, lines.frames
    element, edge = np.divmod(toes.side, 4)
    corners = np.column_stack([edge, (edge + 1) % edges.corners[element]])
    tangents = -toes.face[:, None, None] * frames.end_tangents
    middle = Sites.of(
        weld=toes.weld,
        line=np.strings.add("toe", (lines.number + 1).astype(str)),
        label=(lines.station + 1).astype(str),
        order=lines.station.astype(float),
        closed=lines.closed,
        reading=Reading.TOE,
        element=element,
        face=toes.face,
        edge=edge,
        corners=corners,
        along=tangents,
        normal=toes.face[:, None] * frames.normal,
        position=frames.middle,
        thickness=model.thickness[element],
        flags=toes.flags,
    )
    parts = [middle]
    for k, (label, way) in enumerate((("start", -1), ("end", 1))):
        rows = np.flatnonzero(lines.opens[:, k])
        own = np.where(toes.face[rows] > 0, 1 - k, k)
        corner = replace(
            take(middle, rows),
            label=np.full(len(rows), label),
            order=middle.order[rows] + 0.5 * way,
            corners=np.repeat(corners[rows, own, None], 2, axis=1),
            along=np.repeat(tangents[rows, own, None], 2, axis=1),
            position=frames.points[rows, 2 * own],
        )
        patches = Patches.of(model.mesh, corner.element)
        normal = patches.normal(patches.natural(corner.corners[:, 0]))
        corner = replace(corner, normal=corner.face[:, None] * normal)
        stops = np.flatnonzero(ends[model.mesh.cells[corner.element, corner.corners[:, 0]]])
        parts += [corner, _ahead(model, edges, take(corner, stops), way)]
    return stack(parts)


def _ahead(model: Model, edges: Edges, ends: Sites, way: int) -> Sites:
    mesh = model.mesh
    nodes = mesh.cells[ends.element, ends.corners[:, 0]]
    normal = ends.normal
    forward = way * ends.along[:, 0]
    # A slight lean toward the toe's own side settles which of two elements is straight ahead.
    heading = forward + 0.02 * np.cross(ends.along[:, 0], normal)
    at_ends = mask_of(nodes, len(mesh.points) + 1)[mesh.cells[:, :4]].any(axis=1)
    sides = edges.sides_of(np.flatnonzero(edges.elements & at_ends))
    i, j = touching(edges.nodes(sides)[0], nodes)
    element, corner = np.divmod(sides[j], 4)
    patches = Patches.of(mesh, element)
    up = patches.normal(patches.natural(corner))
    first, last = (
        unit(patches.point((corner + k) % patches.corners) - patches.point(corner)) for k in (1, -1)
    )
    margin = np.minimum(dot(np.cross(first, heading[i]), up), dot(np.cross(heading[i], last), up))
    # At the plate's own edge, nothing lies on the far side of the heading.
    mirrored = 2 * forward - heading
    beyond = np.minimum(dot(np.cross(first, mirrored[i]), up), dot(np.cross(mirrored[i], last), up))
    flat = np.abs(dot(up, normal[i])) > 0.9
    runs_on = np.bincount(i, flat & (beyond >= 0), len(nodes)) > 0
    fits = np.flatnonzero(flat & (margin >= 0) & runs_on[i])
    best = least(i[fits], -margin[fits], len(nodes))
    rows, chosen = np.flatnonzero(best >= 0), fits[best[best >= 0]]
    return replace(
        take(ends, rows),
        label=np.strings.add(ends.label[rows], "-ahead"),
        order=ends.order[rows] + 0.25 * way,
        element=element[chosen],
        thickness=model.thickness[element[chosen]],
        face=np.where(dot(up[chosen], normal[rows]) > 0, 1, -1),
        edge=np.full(len(rows), -1),
        corners=np.repeat(corner[chosen, None], 2, axis=1),
        along=np.repeat(np.cross(normal, forward)[rows, None], 2, axis=1),
    )
