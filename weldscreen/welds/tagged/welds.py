"""Welds from sets: throat strips, and toes named outright."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from weldscreen.job.schema import MM_PER, Job
from weldscreen.mesh.edges import Edges
from weldscreen.mesh.shapes import Patches, area_vectors
from weldscreen.model import Model
from weldscreen.support.arrays import Array, dot, mask_of, norm, stack, sum_by, take
from weldscreen.welds.locations import Sites, Unscreened, Weld, unscreened
from weldscreen.welds.names import natural_order, numbered
from weldscreen.welds.sets import ThroatGroups, members, shells_of
from weldscreen.welds.tagged.named_toes import named_toes
from weldscreen.welds.tagged.roots import root_sites
from weldscreen.welds.tagged.strips import Throats, read_throats, renumbered, split_strips
from weldscreen.welds.toes import Toes, toe_lines

WIDEST = 12.0  # thicknesses of its thickest plate that a throat strip may plausibly be wide


@dataclass
class Tagged:
    welds: list[Weld]
    toes: Toes
    roots: Sites
    throat: Array  # by element
    ends: Array  # by node: a throat stops there
    unscreened: list[Unscreened] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def tag_welds(job: Job, model: Model, edges: Edges, groups: ThroatGroups) -> Tagged:
    throats = _throats(model, edges, groups)
    strips = throats.strips
    lines = toe_lines(model, edges, throats.toes)
    roots = root_sites(model, throats, lines)
    names = _strip_names(model, groups, throats)

    rim, rim_strip = edges.frames(strips.rim), strips.strip[strips.rim_row]
    along = np.zeros((len(groups.group), 3))
    along[roots.element] = roots.along[:, 0]
    lengthwise = np.abs(dot(rim.along, along[strips.rim // 4])) > 0.5**0.5
    length = sum_by(rim_strip, lengthwise * rim.length, strips.count) / 2
    closed = np.bincount(roots.weld, roots.closed, strips.count) > 0
    kept = sorted(np.unique(roots.weld).tolist(), key=lambda strip: natural_order(names[strip]))
    weld_of = np.full(strips.count, -1)
    weld_of[kept] = np.arange(len(kept))
    scale = MM_PER[job.length_unit]
    free = edges.count(strips.rim) == 1
    normals = lines.frames.normal * (lines.number < 2)[:, None]
    spread = sum_by(lines.toes.weld, normals[:, :, None] * normals[:, None], strips.count)
    flat = np.linalg.eigvalsh(spread)[:, 2] > 0.97 * np.trace(spread, axis1=1, axis2=2)

    def facts(strip: int) -> dict[str, Any]:
        return {"joint": "lap" if flat[strip] else "fillet", "type": "modelled"}

    tagged = Tagged(
        welds=[
            Weld(name=names[s], length=length[s] * scale, closed=bool(closed[s]), facts=facts(s))
            for s in kept
        ],
        toes=renumbered(throats, weld_of).distinct(),
        roots=replace(roots, weld=weld_of[roots.weld]),
        throat=groups.group >= 0,
        ends=mask_of(np.ravel(edges.nodes(strips.rim[free & ~lengthwise])), len(model.mesh.points)),
        unscreened=[unscreened(model.mesh, f"set {n}", why, e) for n, why, e in groups.rejected],
    )
    loose = lengthwise & free
    for faulty, what, reason in (
        (
            weld_of[rim_strip] < 0,
            "weld",
            "its throat shares no edge with a plate: make the meshes match",
        ),
        (loose, "a toe of weld", "this edge of the throat shares no nodes with a plate"),
        (throats.bare, "a toe of weld", "the plate ends at this toe, so no element lies beyond it"),
    ):
        for strip in np.unique(rim_strip[faulty]):
            elements = strips.rim[faulty & (rim_strip == strip)] // 4
            tagged.unscreened.append(
                unscreened(model.mesh, f"{what} {names[strip]}", reason, elements)
            )
    tagged.warnings += [
        f"Weld {names[strip]} is too wide for a throat. If it is a plate, rename its set."
        for strip in _too_wide(model, throats, length)
    ]
    _add_named_toes(job, model, edges, tagged)
    return tagged


def _throats(model: Model, edges: Edges, groups: ThroatGroups) -> Throats:
    """A strip that touches other throats and no plate is itself the plate that they hold."""
    strips = split_strips(edges, groups.group)
    throats = read_throats(edges, strips, model.is_shell & (groups.group < 0))
    strip = strips.strip[strips.rim_row]
    held = np.setdiff1d(strip[edges.count(strips.rim) > 1], strip[throats.attached])
    plates = strips.element[np.isin(strips.strip, held)]
    if not len(plates):
        return throats
    for group in np.unique(groups.group[plates]):
        why = "these shells touch only other throats, so they count as a plate; rename the set"
        groups.rejected.append((groups.names[group], why, plates[groups.group[plates] == group]))
    groups.group[plates] = -1
    return _throats(model, edges, groups)


def _strip_names(model: Model, groups: ThroatGroups, throats: Throats) -> list[str]:
    strips = throats.strips
    group = np.zeros(strips.count, int)
    group[strips.strip] = groups.group[strips.element]
    centres = Patches.of(model.mesh, strips.element).centre()[0]
    areas = norm(area_vectors(model.mesh, strips.element))
    return numbered([groups.names[g] for g in group], strips.strip, centres, areas)


def _too_wide(model: Model, throats: Throats, length: Array) -> Array:
    strips = throats.strips
    area = norm(area_vectors(model.mesh, strips.element))
    thickest = np.zeros(strips.count)
    np.maximum.at(thickest, throats.toes.weld, model.thickness[throats.toes.side // 4])
    wide = sum_by(strips.strip, area, strips.count) > WIDEST * thickest * length
    return np.flatnonzero(wide & (thickest > 0))


def _add_named_toes(job: Job, model: Model, edges: Edges, tagged: Tagged) -> None:
    """Named toes replace those found for the entry's weld, or make a weld of their own."""
    for entry in (entry for entry in job.weld if entry.toe_elements):
        elements = shells_of(job, entry, "toe_elements", model)
        nodes = members(job, entry, "toe_nodes", model.node_sets) if entry.toe_nodes else None
        toes = named_toes(model, edges, elements, nodes, entry.toe_face)
        if not len(toes.side):
            cause = "none of these elements has an edge on a toe"
            cure = 'Name the toe line\'s nodes too: toe_nodes = "SET".'
            raise job.error(f"weld '{entry.label}', toe_elements", cause, cure)
        toe_nodes = np.ravel(edges.nodes(toes.side))
        if len(off := elements[~np.isin(model.mesh.cells[elements], toe_nodes).any(axis=1)]):
            what, reason = f"toe elements of weld {entry.label}", "they do not touch a toe"
            tagged.unscreened.append(unscreened(model.mesh, what, reason, off))
        own = [i for i, weld in enumerate(tagged.welds) if entry in job.entries_for(weld.name)]
        frames = edges.frames(toes.side)
        if own:
            from scipy.spatial import KDTree

            roots = take(tagged.roots, np.flatnonzero(np.isin(tagged.roots.weld, own)))
            weld = roots.weld[KDTree(roots.position).query(frames.middle)[1]]
            replaced = np.isin(tagged.toes.weld, own)
            dropped = np.setdiff1d(tagged.toes.side[replaced], toes.side) // 4
            if len(dropped):
                what, reason = f"a toe of weld {entry.label}", "toe_elements leaves it out"
                tagged.unscreened.append(unscreened(model.mesh, what, reason, dropped))
            tagged.toes = take(tagged.toes, np.flatnonzero(~replaced))
        else:
            weld = np.full(len(toes.side), len(tagged.welds))
            lines = toe_lines(model, edges, toes)
            length = lines.line_length.max() * MM_PER[job.length_unit]
            tagged.welds.append(
                Weld(
                    name=entry.label,
                    length=length,
                    closed=bool(lines.closed.all()),
                    facts={"joint": "named"},
                )
            )
            reason = "toe_elements names toes alone"
            tagged.unscreened.append(
                unscreened(
                    model.mesh, f"the root and any other toes of {entry.label}", reason, elements
                )
            )
        tagged.toes = stack([tagged.toes, replace(toes, weld=weld)])
