"""Toes and roots of the welds that were found, as the job describes them."""

from dataclasses import dataclass, replace

import numpy as np

from weldscreen.job.schema import MM_PER, Job
from weldscreen.mesh.edges import Edges
from weldscreen.mesh.shapes import area_vectors
from weldscreen.model import Model
from weldscreen.support.arrays import Array, Labels, dot, mask_of, norm, stack, sum_by, take
from weldscreen.welds.locations import Flag, Reading, Sites, Unscreened, Weld, unscreened
from weldscreen.welds.sets import union
from weldscreen.welds.shells.junctions import Doubt, Joint
from weldscreen.welds.shells.lines import Lines
from weldscreen.welds.shells.loose_edges import tied_toes
from weldscreen.welds.toes import Toes, toe_lines, toe_sites

THROAT_SHARE = 0.7  # of the thinner plate: the throat of a fillet whose leg is that thickness
DOUBTS = {
    Doubt.FOLD: "doubtful: a sharp fold within one part, taken for a bend",
    Doubt.GAP: "doubtful: this edge lies on another plate, but shares no nodes and no tie with it",
}


@dataclass(frozen=True)
class Described:
    welds: list[Weld]
    sites: Sites
    unscreened: list[Unscreened]


def describe(job: Job, model: Model, edges: Edges, lines: Lines) -> Described:
    pieces, scale = lines.pieces, MM_PER[job.length_unit]
    left_out, notes = _left_out(job, model, lines)
    thinner = np.minimum(model.thickness[pieces.side // 4], model.thickness[pieces.other])
    welds = [_weld(job, lines, k, thinner[first] * scale) for k, first in enumerate(lines.first)]
    doubtful = (pieces.doubt[lines.first] == Doubt.THROUGH) | _is_patch(lines)
    welds = [replace(w, facts=w.facts | {"doubtful": bool(d)}) for w, d in zip(welds, doubtful)]

    rows = np.flatnonzero(~left_out[lines.weld])
    side, weld = pieces.side[rows], lines.weld[rows]
    flags = np.where(doubtful[weld], Flag.DOUBTFUL, 0)
    parts = []
    for face, wedges in zip((1, -1), edges.wedges(side)):
        own = Toes(side, np.full(len(side), face), weld, flags)
        facing = Toes(wedges.side, wedges.face, weld, flags)
        parts += [own, take(facing, np.flatnonzero(wedges.side >= 0))]
    toes = stack(parts)
    toes = take(toes, np.unique(2 * toes.side + (toes.face > 0), return_index=True)[1])
    nodes = np.ravel(edges.nodes(side[np.unique(edges.edge(side), return_index=True)[1]]))
    ends = np.bincount(nodes, minlength=len(model.mesh.points)) == 1
    sites = toe_sites(model, edges, toe_lines(model, edges, toes), ends)

    piece = Labels(pieces.side).find(np.where(sites.edge >= 0, 4 * sites.element + sites.edge, -1))
    tied = np.flatnonzero(np.append(pieces.tied, False)[piece])
    beyond = tied_toes(
        model, take(sites, tied), pieces.other[piece[tied]], pieces.joint[piece[tied]]
    )
    roots = _roots(job, model, edges, lines, welds, rows, flags)
    for k in np.flatnonzero((pieces.joint[lines.first] == Joint.LAP) & ~left_out):
        reason = "a lap's forces do not pass through its edge; model the fillet as a row of shells"
        own_elements = pieces.side[lines.weld == k] // 4
        notes.append(unscreened(model.mesh, f"the root of {welds[k].name}", reason, own_elements))
    return Described(welds, stack([sites, beyond, roots]), notes)


def _left_out(job: Job, model: Model, lines: Lines) -> tuple[Array, list[Unscreened]]:
    pieces, size = lines.pieces, len(model.thickness)
    paired = np.zeros(len(pieces.side), bool)
    for pair in job.joints.exclude:
        a, b = (mask_of(union(job, [n], model.element_sets, "joints, exclude"), size) for n in pair)
        paired |= (a[pieces.side // 4] & b[pieces.other]) | (b[pieces.side // 4] & a[pieces.other])
    excluded = (
        sum_by(lines.weld, paired * lines.frames.length, len(lines.names)) > 0.99 * lines.length
    )
    left_out, notes = np.zeros(len(lines.names), bool), []
    for k, (name, first) in enumerate(zip(lines.names, lines.first)):
        reason = ""
        if job.weld_setting(name, "exclude", excluded[k]):
            reason = "the job excludes it"
        elif pieces.doubt[first] in DOUBTS and not job.entries_for(name):
            reason = f'{DOUBTS[pieces.doubt[first]]}. To assess it, add [[weld]] name = "{name}"'
        if reason:
            left_out[k] = True
            notes.append(
                unscreened(model.mesh, f"joint {name}", reason, pieces.side[first, None] // 4)
            )
    return left_out, notes


def _is_patch(lines: Lines) -> Array:
    """A flat, closed step in thickness may be a washer or a doubler drawn into its plate."""
    vectors = (lines.sense * lines.frames.length)[:, None] * lines.frames.normal
    flat = norm(sum_by(lines.weld, vectors, len(lines.names))) > 0.99 * lines.length
    found = lines.pieces.entry[lines.first] < 0
    return flat & lines.closed & found & (lines.pieces.joint[lines.first] == Joint.BUTT)


def _weld(job: Job, lines: Lines, k: int, thinner: float) -> Weld:
    name, joint = lines.names[k], Joint(lines.pieces.joint[lines.first[k]])
    own = next((entry.type for entry in job.entries_for(name) if entry.type), None)
    if joint == Joint.BUTT and own not in (None, "full_penetration"):
        cure = 'Write type = "full_penetration", or model the fillet.'
        raise job.error(f"weld '{name}', type", "this is a butt joint, which has no fillet", cure)
    defaults = {
        "type": "single_fillet",
        "throat": round(THROAT_SHARE * thinner, 6),
        "toe_distance": 0.0,
    }
    facts = {key: job.weld_setting(name, key, value) for key, value in defaults.items()}
    assumed = [key for key in defaults if job.weld_setting(name, key) is None]
    if joint == Joint.BUTT:
        facts["type"] = "full_penetration"
    if facts["type"] == "full_penetration":
        del facts["throat"]
    facts = {"joint": joint.word, **facts, "assumed": [key for key in assumed if key in facts]}
    length = lines.length[k] * MM_PER[job.length_unit]
    return Weld(name=name, length=length, closed=bool(lines.closed[k]), facts=facts)


def _fillet_sides(job: Job, edges: Edges, lines: Lines, welds: list[Weld]) -> Array:
    """By weld, the face (times `sense`) that its one fillet is on; 0 for both or either."""
    frames, count = lines.frames, len(welds)
    normal = (lines.sense * frames.length)[:, None] * frames.normal
    centre = (
        sum_by(lines.weld, frames.length[:, None] * frames.middle, count) / lines.length[:, None]
    )
    radial = frames.middle - centre[lines.weld]
    outward = sum_by(lines.weld, dot(normal, radial) / np.maximum(norm(radial), 1e-300), count)
    top, bottom = edges.wedges(lines.pieces.side)
    convex = sum_by(
        lines.weld, lines.sense * frames.length * np.sign(top.angle - bottom.angle), count
    )
    corner = lines.pieces.joint[lines.first] == Joint.CORNER
    outward = np.where(corner, convex, outward * lines.closed) / lines.length
    mean = sum_by(lines.weld, normal, count) / lines.length[:, None]
    sides = np.zeros(count, int)
    for k, weld in enumerate(welds):
        side = job.weld_setting(weld.name, "side")
        if side is None or weld.facts["type"] != "single_fillet":
            continue
        if isinstance(side, str):
            lean = outward[k] * (1 if side == "outside" else -1)
        else:
            lean = mean[k] @ side / (np.linalg.norm(side) or 1.0)
        if abs(lean) > 0.2:
            sides[k] = np.sign(lean)
            weld.facts["side"] = side
        elif any(entry.side for entry in job.entries_for(weld.name)):
            cure = 'Give a direction toward the fillet; "outside" suits closed welds and corners.'
            raise job.error(f"weld '{weld.name}', side", f"{side} names neither of its faces", cure)
    return sides


def _roots(
    job: Job, model: Model, edges: Edges, lines: Lines, welds: list[Weld], rows: Array, flags: Array
) -> Sites:
    """A root site on each face of the abutting plate that has, or may have, a fillet."""
    pieces, weld = lines.pieces, lines.weld[rows]
    fillet = np.array(["throat" in w.facts and w.facts["joint"] != "lap" for w in welds], bool)
    assumed = np.array([bool({"type", "throat"} & set(w.facts["assumed"])) for w in welds], bool)
    known = _fillet_sides(job, edges, lines, welds)[weld] * lines.sense[rows]
    other = area_vectors(model.mesh, pieces.other[rows])
    slant = np.abs(dot(other, lines.frames.normal[rows])) / np.maximum(norm(other), 1e-300)
    alone = pieces.other[rows] == pieces.side[rows] // 4
    flags = (
        flags
        | np.where(assumed[weld], Flag.ASSUMED, 0)
        | np.where((slant > 0.51) & ~alone, Flag.SKEWED, 0)
    )
    top = Toes(pieces.side[rows], np.ones(len(rows), int), weld, flags)
    both = stack([top, replace(top, face=-top.face)])
    faces = take(both, np.flatnonzero(fillet[both.weld] & (np.tile(known, 2) != -both.face)))
    nothing = np.zeros(len(model.mesh.points), bool)
    sites = toe_sites(model, edges, toe_lines(model, edges, faces), nothing)
    sites = take(sites, np.flatnonzero(sites.corners[:, 0] != sites.corners[:, 1]))
    piece = Labels(pieces.side).find(4 * sites.element + sites.edge)
    through = np.where(pieces.tied[piece], 0.0, model.thickness[pieces.other[piece]] / 2)
    return replace(
        sites,
        line=np.where(sites.line == "toe1", "root", "root" + np.strings.lstrip(sites.line, "toe")),
        reading=np.full(len(sites), Reading.LINE_FORCES),
        through=np.where(pieces.other[piece] == sites.element, 0.0, through),
    )
