"""Free edges that lie on another plate without sharing its nodes: tied to it, or perhaps not."""

from dataclasses import replace

import numpy as np

from weldscreen.mesh.boxes import Boxes, bounds
from weldscreen.mesh.plates import STEP, Plates
from weldscreen.mesh.shapes import Patches
from weldscreen.model import Model
from weldscreen.support.arrays import Array, dot, least, mask_of, norm, reject, take, unit
from weldscreen.welds.locations import Flag, Reading, Sites, Unscreened, unscreened
from weldscreen.welds.shells.junctions import Doubt, Joint, Pieces

TOUCHING = 0.6  # of the two thicknesses' sum: the mid-surfaces of touching plates are at 0.5


def _nearest(model: Model, elements: Array, points: Array) -> tuple[Array, Array]:
    """The nearest point of each element, and its normal there."""
    patches = Patches.of(model.mesh, elements)
    natural = patches.clipped(patches.nearest(points))
    return patches.position(natural), patches.normal(natural)


def _joined(model: Model, plates: Plates, elements: Array, others: Array) -> Array:
    """Whether each of the others shares a node with the panel of its element."""
    cells, panel, size = model.mesh.cells, plates.panel.astype(np.int64), len(model.mesh.points)
    own = np.flatnonzero(np.isin(panel, panel[elements]))
    held = (panel[own, None] * size + cells[own])[cells[own] >= 0]
    shared = np.isin(panel[elements, None] * size + cells[others], held)
    return np.asarray((shared & (cells[others] >= 0)).any(axis=1))


def gap_pieces(model: Model, plates: Plates, among: Array) -> tuple[Pieces, list[Unscreened]]:
    """The pieces, and the ties that give none."""
    edges, mesh, t = plates.edges, model.mesh, model.thickness
    sides = edges.first_sides(lambda count: count == 1)
    sides, elements = sides[among[sides // 4]], np.flatnonzero(among)
    frames = edges.frames(sides)
    low, high = bounds(mesh.points, mesh.cells[elements])
    margin = TOUCHING * (t[elements, None] + t[sides // 4].max(initial=0))
    i, j = Boxes(low - margin, high + margin).meeting(frames.middle)
    i, other = (
        i[keep := plates.panel[elements[j]] != plates.panel[sides[i] // 4]],
        elements[j[keep]],
    )
    foot, normal = _nearest(model, other, frames.middle[i])
    offset, reach = frames.middle[i] - foot, TOUCHING * (t[other] + t[sides[i] // 4])
    parallel = np.abs(dot(normal, frames.normal[i])) > 0.9
    height, aside = np.abs(dot(offset, normal)), norm(reject(offset, normal))
    lies = (height <= reach) & (np.abs(dot(frames.along[i], normal)) < 0.2)
    lies &= aside <= np.where(parallel, 0.02, 0.1) * frames.length[i]
    # A plate that is joined to the other and runs a little past it does not end on it.
    past = np.flatnonzero(lies & ~parallel & (dot(frames.inward[i], offset) < -0.5 * height))
    lies[past[_joined(model, plates, sides[i[past]] // 4, other[past])]] = False
    i, other, parallel, height = i[lies], other[lies], parallel[lies], height[lies]
    best = least(i, norm(offset[lies]), len(sides))
    best = best[best >= 0]
    side, other, parallel = sides[i[best]], other[best], parallel[best]
    level = parallel & (height[best] < 0.25 * (t[other] + t[side // 4]))
    joint = np.select([level, parallel], [Joint.BUTT, Joint.LAP], Joint.T)

    bound, mirrored, left = np.zeros(len(side), bool), np.zeros(len(side), bool), []
    for tie in model.ties:
        nodes, master = mask_of(tie.nodes, len(mesh.points) + 1), mask_of(tie.elements, len(t))
        own = np.all(nodes[np.array(edges.nodes(side))], axis=0) & master[other]
        # A lap is tied over its face, so the other plate's edge on it is tied too.
        bound |= own | (
            master[side // 4] & nodes[mesh.cells[other]].any(axis=1) & (joint == Joint.LAP)
        )
        mirrored |= master[side // 4] & nodes[mesh.cells[other]].any(axis=1) & (joint != Joint.LAP)
        on_edges = mask_of(mesh.cells[side[own] // 4], len(nodes))
        if len(rest := tie.nodes[~on_edges[tie.nodes]]) and len(tie.elements):
            reason = f"{len(rest)} of its nodes are not on the edge of a shell that lies on another"
            left.append(unscreened(mesh, f"tie {tie.name}", reason, tie.elements))
    pieces = Pieces.of(side, other, joint, np.where(bound, Doubt.NONE, Doubt.GAP), tied=True)
    one_plate = bound & level & (np.abs(t[other] / t[side // 4] - 1) <= STEP)  # two meshes of it
    return take(pieces, np.flatnonzero(~one_plate & (bound | ~mirrored))), left


def tied_toes(model: Model, abutting: Sites, other: Array, joint: Array) -> Sites:
    """For the toes along a tied edge, those on the plate that it is tied to."""
    foot, normal = _nearest(model, other, abutting.position)
    away = abutting.across
    toward = np.select(
        [joint[:, None] == Joint.T, joint[:, None] == Joint.BUTT],
        [away, abutting.normal],
        abutting.position - foot,
    )
    face = np.where(dot(normal, toward) < 0, -1, 1)
    normal = face[:, None] * normal
    heading = unit(reject(np.where(joint[:, None] == Joint.T, abutting.normal, -away), normal))
    sites = replace(
        abutting,
        line=np.strings.add(abutting.line, "-tied"),
        reading=np.full(len(other), Reading.TIED_TOE),
        element=other,
        face=face,
        edge=np.full(len(other), -1),
        along=np.repeat(np.cross(normal, heading)[:, None], 2, axis=1),
        normal=normal,
        position=foot,
        thickness=model.thickness[other],
        through=np.where(joint == Joint.T, abutting.thickness / 2, 0.0),
        flags=abutting.flags | Flag.TIED,
    )
    outer = (joint != Joint.LAP) | (dot(abutting.normal, normal) > 0)
    return take(sites, np.flatnonzero(outer))
