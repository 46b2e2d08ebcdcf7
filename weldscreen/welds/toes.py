"""Toe lines, and the sites on them."""

from dataclasses import dataclass, replace

import numpy as np

from weldscreen.mesh.chains import Chains, pair_up, preceding, spatial_rank, touching
from weldscreen.mesh.edges import Edges, SideFrames
from weldscreen.mesh.shapes import Patches, area_vectors, corner_angles
from weldscreen.mesh.sides import edge_of, element_of, side_of
from weldscreen.model import Model
from weldscreen.support.arrays import (
    Array,
    dot,
    least,
    mask_of,
    rank_within,
    stack,
    sum_by,
    take,
    unit,
)
from weldscreen.welds.sites import AHEAD, Reading, Sites

FIRST_TOE = "toe1"

# Cosines, from one edge of a toe to the next.
UNCHANGED = 0.9  # an axis that turns by under 26 degrees has kept its direction
GENTLE_BEND = 0.6  # if neither has, the toe itself must bend by under 53 degrees
# Sums of two such cosines: of the axis across the toe, and of the normal.
SUM_FOR_A_CORNER = 0.3  # with one axis unchanged, the other may turn by up to about 130 degrees
SUM_FOR_A_TWIST = 1.2  # if both turn, then by under 53 degrees on average

SAME_PLANE = 0.9  # cosine; an element within 26 degrees of a toe's plate continues that plate
REENTRANT = 200.0  # degrees of plate round a node on a free edge, from which that has a notch
LEAN = 0.02  # radians toward the toe's side, which settles a heading along an element's edge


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

    @property
    def outward(self) -> Array:
        """The normal of the face that the weld sits on."""
        return self.toes.face[:, None] * self.frames.normal


def toe_lines(model: Model, edges: Edges, toes: Toes) -> ToeLines:
    frames = edges.frames(toes.side)
    following = _followers(edges, toes, frames)
    opens = np.column_stack([preceding(following) < 0, following < 0])
    following[toes.weld[following] != toes.weld] = -1
    chains = Chains.of(following, frames.middle)
    length = sum_by(chains.line, frames.length, len(chains.closed))
    number, line = _numbers(model, toes, frames, chains, length), chains.line
    return ToeLines(
        toes, frames, number[line], chains.station, chains.closed[line], length[line], opens
    )


def _followers(edges: Edges, toes: Toes, frames: SideFrames) -> Array:
    """The toe that goes on from each, of its own weld if there is a choice; or -1."""
    start, end = edges.nodes(toes.side)
    top = toes.face > 0
    a, b = touching(np.where(top, end, start), np.where(top, start, end))
    axes = frames.inward, toes.face[:, None] * frames.normal, toes.face[:, None] * frames.along
    across, normal, along = (dot(axis[a], axis[b]) for axis in axes)
    fits = goes_on(across, normal, along)
    score = across + normal + (toes.weld[a] == toes.weld[b])
    return pair_up(a[fits], b[fits], score[fits], len(top))


def goes_on(across: Array, normal: Array, along: Array) -> Array:
    """Whether one edge of a toe continues another, by the cosines between their axes.

    A toe may turn a corner in its plane, or fold over one. It may do both at once only gently,
    which keeps it from climbing a third plate at the weld's end, and it never turns back.
    """
    turns_or_folds = (np.maximum(across, normal) > UNCHANGED) & (across + normal > SUM_FOR_A_CORNER)
    return turns_or_folds | ((along > GENTLE_BEND) & (across + normal > SUM_FOR_A_TWIST))


def _numbers(model: Model, toes: Toes, frames: SideFrames, chains: Chains, length: Array) -> Array:
    """Each line's place in its weld: by length, then by its plate's thickness and position."""
    line, count = chains.line, len(chains.closed)
    weights = frames.length / length[line]
    thickness = model.thickness[element_of(toes.side)]
    # Lines on one junction differ only in the face and the plate that they are on.
    beside = frames.middle + thickness[:, None] * (
        toes.face[:, None] * frames.normal + frames.inward
    )
    return rank_within(
        toes.weld[least(line, chains.station, count)],
        -_in_thousandths(length),
        -_in_thousandths(sum_by(line, weights * thickness, count)),
        spatial_rank(sum_by(line, weights[:, None] * beside, count)),
    )


def _in_thousandths(sizes: Array) -> Array:
    """Sizes in steps of 0.1 %, so that rounding breaks no tie. The offset keeps 1 off a step."""
    return np.round(np.log(sizes) * 1e3 + 0.3)


def toe_sites(model: Model, edges: Edges, lines: ToeLines, ends: Array | None = None) -> Sites:
    """A site on each toe edge, and one at each end of a line.

    Where a weld stops at one of the nodes marked `ends` and its plate runs on, the toe in truth
    turns round the weld's end. That adds a site in the element ahead, with its axes turned.

        start ──o────o────o── end │ end-ahead
        ████████ weld ████████████│
    """
    ends = np.zeros(len(model.mesh.points), bool) if ends is None else ends
    middle = _on_edges(model, edges, lines)
    parts = [middle]
    for way in (-1, 1):
        corner = _at_ends(model, lines, middle, way)
        stops = ends[model.mesh.cells[corner.element, corner.corners[:, 0]]]
        parts += [corner, _ahead(model, edges, take(corner, np.flatnonzero(stops)), way)]
    return stack(parts)


def _on_edges(model: Model, edges: Edges, lines: ToeLines) -> Sites:
    toes = lines.toes
    element, edge = element_of(toes.side), edge_of(toes.side)
    return Sites.of(
        weld=toes.weld,
        line=np.strings.add("toe", (lines.number + 1).astype(str)),
        label=(lines.station + 1).astype(str),
        order=lines.station.astype(float),
        closed=lines.closed,
        reading=Reading.TOE,
        element=element,
        face=toes.face,
        edge=edge,
        corners=np.column_stack([edge, (edge + 1) % edges.corners[element]]),
        along=-toes.face[:, None, None] * lines.frames.end_tangents,
        normal=lines.outward,
        position=lines.frames.middle,
        thickness=model.thickness[element],
        flags=toes.flags,
    )


def _at_ends(model: Model, lines: ToeLines, middle: Sites, way: int) -> Sites:
    """The corners where lines start (`way` -1) or end (+1)."""
    last = int(way > 0)
    rows = np.flatnonzero(lines.opens[:, last])
    own = np.where(middle.face[rows] > 0, 1 - last, last)  # of the side's two corners
    sites = replace(
        take(middle, rows),
        label=np.full(len(rows), "end" if last else "start"),
        order=middle.order[rows] + way / 2,
        corners=np.repeat(middle.corners[rows, own, None], 2, axis=1),
        along=np.repeat(middle.along[rows, own, None], 2, axis=1),
        position=lines.frames.points[rows, 2 * own],
    )
    patches = Patches.of(model.mesh, sites.element)
    normal = patches.normal(patches.natural(sites.corners[:, 0]))
    return replace(sites, normal=sites.face[:, None] * normal)


def _ahead(model: Model, edges: Edges, ends: Sites, way: int) -> Sites:
    """For the ends where the plate runs on, a site in the element straight ahead."""
    mesh, normal = model.mesh, ends.normal
    nodes = mesh.cells[ends.element, ends.corners[:, 0]]
    forward = way * ends.along[:, 0]
    heading = forward + LEAN * np.cross(ends.along[:, 0], normal)
    i, element, corner = corners_at(edges, nodes)
    patches = Patches.of(mesh, element)
    up = patches.normal(patches.natural(corner))
    margin = _margin_within(patches, corner, up, heading[i])
    in_plane = np.abs(dot(up, normal[i])) > SAME_PLANE
    # At the plate's own edge, nothing lies on the far side of the heading.
    mirrored = _margin_within(patches, corner, up, (2 * forward - heading)[i])
    runs_on = np.bincount(i, in_plane & (mirrored >= 0), len(nodes)) > 0
    beside_a_gusset = is_notched(edges, nodes)
    fits = np.flatnonzero(in_plane & (margin >= 0) & (runs_on | beside_a_gusset)[i])
    best = least(i[fits], -margin[fits], len(nodes))
    rows, chosen = np.flatnonzero(best >= 0), fits[best[best >= 0]]
    return replace(
        take(ends, rows),
        label=np.strings.add(ends.label[rows], AHEAD),
        order=ends.order[rows] + way / 4,
        element=element[chosen],
        thickness=model.thickness[element[chosen]],
        face=np.where(dot(up[chosen], normal[rows]) > 0, 1, -1),
        edge=np.full(len(rows), -1),
        on_plate_edge=~runs_on[rows],
        corners=np.repeat(corner[chosen, None], 2, axis=1),
        along=np.repeat(np.cross(normal, forward)[rows, None], 2, axis=1),
    )


def is_notched(edges: Edges, nodes: Array, beyond: float = REENTRANT) -> Array:
    """Whether each node is a re-entrant corner of a free edge, on no junction or fold."""
    i, element, corner = corners_at(edges, nodes)
    leaving = side_of(element, corner)
    arriving = side_of(element, (corner - 1) % edges.corners[element])
    normal = unit(area_vectors(edges.mesh, element))
    folds = np.abs(dot(normal, normal[least(i, element, len(nodes))[i]])) < SAME_PLANE
    angle, free, joined = (
        np.bincount(i, values, len(nodes))
        for values in (
            corner_angles(Patches.of(edges.mesh, element), corner),
            edges.is_free(leaving) | edges.is_free(arriving),
            edges.is_junction(leaving) | edges.is_junction(arriving) | folds,
        )
    )
    return (angle > beyond) & (free > 0) & (joined == 0)


def corners_at(edges: Edges, nodes: Array) -> tuple[Array, Array, Array]:
    """Every shell's corner at these nodes: the node's row, the element and the corner."""
    mesh = edges.mesh
    near = mask_of(nodes, len(mesh.points) + 1)[mesh.cells[:, :4]].any(axis=1)
    sides = edges.sides_of(np.flatnonzero(edges.elements & near))
    i, j = touching(edges.nodes(sides)[0], nodes)
    return i, element_of(sides[j]), edge_of(sides[j])


def _margin_within(patches: Patches, corner: Array, up: Array, heading: Array) -> Array:
    """The sine by which a heading lies between a corner's two edges; negative outside them."""
    first, last = (
        unit(patches.point((corner + k) % patches.corners) - patches.point(corner)) for k in (1, -1)
    )
    return np.minimum(dot(np.cross(first, heading), up), dot(np.cross(heading, last), up))
