"""Welds in solids: toes at the re-entrant edges of the surface, roots under modelled fillets."""

from dataclasses import dataclass, replace

import numpy as np

from weldscreen.job.schema import MM_PER, Job
from weldscreen.model import Model
from weldscreen.support.arrays import (
    Array,
    components,
    dot,
    mask_of,
    norm,
    reject,
    stack,
    sum_by,
    take,
    unit,
)
from weldscreen.support.shapes import Patches, area_vectors
from weldscreen.welds.chains import touching
from weldscreen.welds.locations import Flag, Reading, Sites, Unscreened, Weld, unscreened
from weldscreen.welds.names import Parts, numbered
from weldscreen.welds.seams import kinks
from weldscreen.welds.sets import members
from weldscreen.welds.skin import Skin
from weldscreen.welds.toes import Toes, toe_lines, toe_sites
from weldscreen.welds.unmodelled import Described
from weldscreen.welds.walk import walk

SHARP = 25.0  # degrees by which faces must turn to make an edge
ROUNDED = 3.0  # mm: a concave radius below this may be a rounded toe


@dataclass(frozen=True)
class Notches:
    """Both sides of each edge that may be a toe: rows k and k + half are one edge's."""

    side: Array
    entry: Array  # the job's [[weld]] whose node set holds it, or -1
    depth: Array  # of the metal under it
    weld_face: Array
    panel: Array
    narrow: Array  # the width of a plate's edge face that it is on, or NaN

    @property
    def twin(self) -> Array:
        return np.roll(np.arange(len(self.side)), len(self.side) // 2)


def solid_welds(job: Job, model: Model, skin: Skin, parts: Parts) -> Described:
    notches, notes = _notches(job, model, skin)
    edges, surface, scale = skin.edges, skin.model, MM_PER[job.length_unit]
    frames, twin = edges.frames(notches.side), notches.twin
    fillet = notches.weld_face | notches.weld_face[twin]
    weld = _group(skin, notches, fillet)
    first = np.unique(weld, return_index=True)[1]
    stems = [
        job.weld[entry].label if entry >= 0 else parts.names[parts.index[skin.owner[side // 4]]]
        for entry, side in zip(notches.entry[first], notches.side[first])
    ]
    names = numbered(stems, weld, frames.middle, frames.length)
    if (lost := notches.weld_face & notches.weld_face[twin]).any():
        reason = "both of its faces look like a weld's, so there is no plate to read the stress on"
        notes.append(unscreened(surface.mesh, "a re-entrant edge", reason, notches.side[lost] // 4))

    doubtful = ~fillet & (notches.entry < 0)
    flags = np.where(doubtful, Flag.DOUBTFUL, 0)
    toes = take(
        Toes(notches.side, np.ones_like(weld), weld, flags), np.flatnonzero(~notches.weld_face)
    )
    depth = surface.thickness.copy()
    depth[notches.side // 4] = np.nan_to_num(notches.depth, posinf=1.0)
    lines = toe_lines(replace(surface, thickness=np.maximum(depth, 1e-12)), edges, toes)
    sites = toe_sites(surface, edges, lines, np.zeros(len(model.mesh.points), bool))
    width = np.full(4 * len(skin.owner), np.nan)
    width[notches.side] = notches.narrow
    width = width[4 * sites.element + sites.edge]
    sites = replace(
        sites,
        reading=np.full(len(sites), Reading.SOLID_TOE),
        thickness=np.where(np.isnan(width), _thickness(skin, sites), width),
        on_plate_edge=~np.isnan(width),
    )
    beside_fillet = np.isin(4 * sites.element + sites.edge, notches.side[notches.weld_face[twin]])
    on_edge = (sites.corners[:, 0] != sites.corners[:, 1]) & (sites.line == "toe1")
    roots, gap = _roots(skin, take(sites, np.flatnonzero(beside_fillet & on_edge)))

    main = lines.number == 0
    length = sum_by(toes.weld[main], lines.frames.length[main], len(names))
    closed = np.bincount(toes.weld[main], lines.closed[main], len(names)) > 0
    has_gap = np.bincount(roots.weld, gap - 0.5, len(names)) > 0
    welds, rooted = [], np.zeros(len(names), bool)
    for k, name in enumerate(names):
        kind = job.weld_setting(name, "type")
        rooted[k] = fillet[first[k]] and (
            has_gap[k] if kind is None else kind != "full_penetration"
        )
        if not rooted[k] and kind != "full_penetration" and not job.weld_setting(name, "exclude"):
            reason = 'no gap is modelled; if it has none, write type = "full_penetration"'
            notes.append(
                unscreened(
                    surface.mesh, f"the root of {name}", reason, notches.side[first[k], None] // 4
                )
            )
        facts = {"joint": "fillet" if fillet[first[k]] else "notch", "type": "modelled"}
        doubt = {"doubtful": bool(doubtful[first[k]])}
        welds.append(
            Weld(name=name, length=length[k] * scale, closed=bool(closed[k]), facts=facts | doubt)
        )
    return Described(welds, stack([sites, take(roots, np.flatnonzero(rooted[roots.weld]))]), notes)


def _notches(job: Job, model: Model, skin: Skin) -> tuple[Notches, list[Unscreened]]:
    edges, mesh = skin.edges, skin.model.mesh
    a, b = edges.pairs()
    kink, angle = kinks(edges, a, b, skin.normals), np.full(len(a), 180.0)
    angle[kink > 8] = edges.angles(a[kink > 8], b[kink > 8])
    sharp = np.abs(angle - 180) > SHARP
    panel = components(len(skin.owner), a[~sharp] // 4, b[~sharp] // 4)
    entry = np.full(len(a), -1)
    for index, given in enumerate(job.weld):
        if given.nodes:
            nodes = mask_of(members(job, given, "nodes", model.node_sets), len(mesh.points))
            entry[np.all(nodes[np.array(edges.nodes(a))], axis=0)] = index
    rows = np.flatnonzero(
        (sharp & (angle > SHARP) & (angle < 180) & job.joints.find) | (entry >= 0)
    )
    side = np.r_[a[rows], b[rows]]
    centre, normal = Patches.of(mesh, side // 4).centre()
    depth, cosine = skin.cast(centre, -normal, leaving=True)
    room, facing = skin.cast(centre, normal, leaving=False)
    in_gap = ((room < 0.3 * depth) & (facing > 0.95)).reshape(2, -1).any(axis=0)  # an unfused root
    keep = np.tile(~in_gap | (entry[rows] >= 0), 2)
    side, depth, cosine, rows = side[keep], depth[keep], cosine[keep], np.tile(rows, 2)[keep]

    count, own, rim = panel.max() + 1, panel[side // 4], np.r_[a[sharp], b[sharp]]
    length = edges.frames(side).length
    area = sum_by(panel, norm(area_vectors(mesh, np.arange(len(panel)))), count)
    outline = np.maximum(sum_by(panel[rim // 4], edges.frames(rim).length, count), 1e-300)
    width, notched = (2 * area / outline)[own], sum_by(own, length, count)

    def mostly(true: Array) -> Array:
        return (sum_by(own, length * true, count) > 0.5 * notched)[own]

    # A plate has a parallel back face near by. A weld's face is narrow, and has none.
    backed = mostly((cosine > 0.94) & (depth < 1.5 * width))
    leans = mostly(angle[rows] > 100) & mostly(width <= 3 * np.roll(depth, len(side) // 2))
    weld_face = ~backed & leans & (notched > 0.25 * outline)[own]
    narrow = np.where(~weld_face & mostly(depth > 3 * width), width, np.nan)
    notches = Notches(side, entry[rows], depth, weld_face, own, narrow)

    smooth = np.flatnonzero(~sharp & (kink > 8) & job.joints.find)
    start, end = (Patches.of(mesh, s[smooth] // 4).centre()[0] for s in (a, b))
    tight = norm(end - start) * MM_PER[job.length_unit] < ROUNDED * np.radians(kink[smooth])
    tight &= dot(end - start, skin.normals[a[smooth] // 4] - skin.normals[b[smooth] // 4]) > 0
    reason = f"it is rounded, to under {ROUNDED:g} mm; if it is a toe, name its line by nodes"
    rounded = a[smooth[tight]] // 4
    return notches, [unscreened(mesh, "a concave corner", reason, rounded)] if len(
        rounded
    ) > 2 else []


def _group(skin: Skin, notches: Notches, fillet: Array) -> Array:
    """A weld is the toes round one weld face, or else one connected line of edges."""
    count, rows = len(notches.side), np.arange(len(notches.side))
    ends = np.column_stack(skin.edges.nodes(notches.side)).ravel()
    a, b = (k // 2 for k in touching(ends, ends))
    along = skin.edges.frames(notches.side).along
    alike = (fillet[a] == fillet[b]) & (notches.entry[a] == notches.entry[b])
    alike &= (np.abs(dot(along[a], along[b])) > 0.6) | (notches.panel[a] == notches.panel[b])
    faces = np.flatnonzero(notches.weld_face)
    keys = notches.panel[faces] * (notches.entry.max(initial=0) + 2) + notches.entry[faces]
    _, first, which = np.unique(keys, return_index=True, return_inverse=True)
    links = np.r_[a[alike], rows, faces], np.r_[b[alike], notches.twin, faces[first[which]]]
    return components(count, *links)


def _thickness(skin: Skin, sites: Sites) -> Array:
    """The least depth at the toe element and one thickness on. A rib behind does not count."""
    centre, normal = Patches.of(skin.model.mesh, sites.element).centre()
    depth = skin.cast(centre, -normal, leaving=True)[0]
    line = np.unique(np.strings.add(sites.weld.astype(str), sites.line), return_inverse=True)[1]
    order = np.lexsort((depth, line))
    counts = np.bincount(line)
    usual = depth[order[np.cumsum(counts) - counts + counts // 3]][line]
    reach = np.where(np.isfinite(usual), usual, 0.0)
    on = walk(
        skin.edges,
        skin.model.thickness,
        sites.element,
        sites.position,
        sites.normal,
        sites.across,
        reach,
    )
    depth = np.minimum(
        depth, np.where(on.reached, skin.cast(on.position, -on.normal, True)[0], np.inf)
    )
    return np.where(depth > 1.25 * usual, usual, depth)


def _roots(skin: Skin, toes: Sites) -> tuple[Sites, Array]:
    """The root is where the two plates' faces would meet; also whether the model has a gap there.

    The throat runs from it to the middle of the weld's face.
    """
    edges = skin.edges
    face = edges.frames(side := edges.across(4 * toes.element + toes.edge))
    far = np.full(len(toes), np.ptp(skin.model.mesh.points, axis=0).max())
    arguments = side // 4, toes.position, face.normal, face.inward, far
    end = walk(edges, skin.model.thickness, *arguments, sharpest=np.cos(np.radians(SHARP)))
    beyond = edges.frames(np.maximum(edges.across(np.maximum(end.blocked, 0)), 0))
    concave = dot(beyond.inward, end.normal) > 0.2
    w, e, n = unit(toes.along.sum(axis=1)), toes.across, toes.normal
    down = np.where(
        concave[:, None], unit(reject(beyond.inward, w)), n
    )  # a lap's end face is square
    chord = reject(end.position - toes.position, w)
    rise, slope = dot(chord, n), dot(down, n)
    run = dot(chord - (rise / np.maximum(slope, 0.2))[:, None] * down, e)
    root = toes.position + run[:, None] * e
    throat = unit(toes.position + chord / 2 - root)
    size = skin.cast(root + 0.2 * rise[:, None] * throat, throat, leaving=True)[0] + 0.2 * rise
    sound = (end.blocked >= 0) & (slope > 0.2) & (run < 0) & (rise > 0) & (size < 2 * norm(chord))
    # Just behind the root, one of the two plates ends above a gap, or they are one.
    gap = np.zeros(len(toes), bool)
    for up, back, leg in ((down, e, rise), (e, down, -run)):
        behind = root + leg[:, None] * (0.5 * up - 0.1 * back)
        gap |= skin.cast(behind, -up, leaving=True)[0] < 0.55 * leg
    sites = replace(
        toes,
        line=np.full(len(toes), "root"),
        reading=np.full(len(toes), Reading.SOLID_ROOT),
        element=side // 4,
        along=np.repeat(w[:, None], 2, axis=1),
        normal=-throat,
        position=root,
        thickness=size,
    )
    return take(sites, np.flatnonzero(sound)), gap[sound]
