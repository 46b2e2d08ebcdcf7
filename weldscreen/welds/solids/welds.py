"""Welds in solids: toes at the re-entrant edges of the surface, roots under modelled fillets."""

from dataclasses import replace

import numpy as np

from weldscreen.job.schema import MM_PER, Job
from weldscreen.mesh.chains import touching
from weldscreen.mesh.shapes import Patches
from weldscreen.mesh.skin import Skin
from weldscreen.mesh.walk import walk
from weldscreen.model import Model
from weldscreen.support.arrays import (
    Array,
    components,
    dot,
    norm,
    reject,
    stack,
    sum_by,
    take,
    unit,
)
from weldscreen.welds.locations import Flag, Reading, Sites, Weld, unscreened
from weldscreen.welds.names import Parts, numbered
from weldscreen.welds.shells.welds import Described
from weldscreen.welds.solids.survey import Notches, Survey, survey
from weldscreen.welds.toes import Toes, toe_lines, toe_sites


def solid_welds(job: Job, model: Model, skin: Skin, parts: Parts) -> Described:
    found = survey(job, model, skin)
    notches, notes = found.notches, found.unscreened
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
    roots, gap = _roots(skin, found, take(sites, np.flatnonzero(beside_fillet & on_edge)))

    main = lines.number == 0
    length = sum_by(toes.weld[main], lines.frames.length[main], len(names))
    closed = np.bincount(toes.weld[main], lines.closed[main], len(names)) > 0
    has_gap = np.bincount(roots.weld, gap - 0.5, len(names)) > 0
    counts = np.maximum(np.bincount(sites.weld, minlength=len(names)), 1)
    butt = norm(sum_by(sites.weld, sites.across, len(names))) < 0.2 * counts  # its toes face apart
    butt &= np.bincount(sites.weld, sites.line == "toe2", len(names)) > 0
    butt &= ~has_gap & fillet[first]
    welds, rooted = [], np.zeros(len(names), bool)
    for k, name in enumerate(names):
        kind = "full_penetration" if butt[k] else job.weld_setting(name, "type")
        for entry in (
            e for e in job.entries_for(name) if e.given("side", "throat", "toe_distance")
        ):
            cause = "side, throat and toe_distance are measured from a solid, not given"
            raise job.error(f"weld '{entry.label}'", cause, "Remove them.")
        rooted[k] = fillet[first[k]] and (
            has_gap[k] if kind is None else kind != "full_penetration"
        )
        if not rooted[k] and kind != "full_penetration" and not job.weld_setting(name, "exclude"):
            reason = 'no gap was found under it; if it has none, write type = "full_penetration"'
            notes.append(
                unscreened(
                    surface.mesh, f"the root of {name}", reason, notches.side[first[k], None] // 4
                )
            )
        facts = {
            "joint": "butt" if butt[k] else "fillet" if fillet[first[k]] else "notch",
            "type": "modelled",
        }
        doubt = {"doubtful": bool(doubtful[first[k]])}
        welds.append(
            Weld(name=name, length=length[k] * scale, closed=bool(closed[k]), facts=facts | doubt)
        )
    return Described(welds, stack([sites, take(roots, np.flatnonzero(rooted[roots.weld]))]), notes)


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


def _roots(skin: Skin, found: Survey, toes: Sites) -> tuple[Sites, Array]:
    """The root is the end of an unfused gap, or else where the two plates' faces would meet.

    Also whether the model has that gap. The throat is the shortest way from it to the weld's face.
    """
    edges = skin.edges
    face = edges.frames(side := edges.across(4 * toes.element + toes.edge))
    far = np.full(len(toes), np.ptp(skin.model.mesh.points, axis=0).max())
    arguments = side // 4, toes.position, face.normal, face.inward, far
    end = walk(edges, skin.model.thickness, *arguments, within=found.panels)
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
    gap = np.zeros(len(toes), bool)
    if len(found.gap_ends) and len(toes):
        from scipy.spatial import KDTree

        ends = edges.frames(found.gap_ends)
        near = KDTree(ends.middle).query(root, k=range(1, min(len(found.gap_ends), 16) + 1))[1]
        offset = ends.middle[near] - root[:, None]
        abreast = np.abs(dot(offset, w[:, None])) <= ends.length[near]
        abreast &= np.abs(dot(ends.along[near], w[:, None])) > 0.8
        offset = reject(offset, ends.along[near])
        distance = np.where(abreast, norm(offset), np.inf)
        gap = distance.min(axis=1) < norm(chord)
        # A tip that is this near is at the corner, which a curved weld's tangents would miss.
        moves = gap & (distance.min(axis=1) > 0.03 * norm(chord))
        root = root + moves[:, None] * offset[np.arange(len(toes)), distance.argmin(axis=1)]
    share = np.clip(
        dot(root - toes.position, chord) / np.maximum(dot(chord, chord), 1e-300), 0.1, 0.9
    )
    throat = unit(reject(toes.position + share[:, None] * chord - root, w))
    size = skin.cast(root + 0.2 * rise[:, None] * throat, throat, leaving=True)[0] + 0.2 * rise
    sound = (end.blocked >= 0) & (slope > 0.2) & (run < 0) & (rise > 0) & (size < 2 * norm(chord))
    # Just behind the root, one of the two plates may also end above a wide gap.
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
