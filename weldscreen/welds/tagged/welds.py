"""From groups of throat shells to welds, with their toes and roots."""

from dataclasses import dataclass, replace

import numpy as np

from weldscreen.findings import Finding, Place, unscreened, warnings
from weldscreen.mesh.edges import Edges
from weldscreen.mesh.shapes import Patches, area_vectors
from weldscreen.mesh.sides import element_of
from weldscreen.model import Model
from weldscreen.support.arrays import Array, dot, mask_of, norm, sum_by
from weldscreen.welds.names import natural_order, numbered
from weldscreen.welds.sites import Sites
from weldscreen.welds.tagged.groups import ThroatGroups
from weldscreen.welds.tagged.roots import LENGTHWISE, root_sites
from weldscreen.welds.tagged.strips import Strips, Throats, read_throats, split_strips
from weldscreen.welds.toes import ToeLines, Toes, toe_lines
from weldscreen.welds.weld import MODELLED, Weld

WIDEST = 12.0  # thicknesses of its thickest plate that a throat strip may plausibly be wide
PARALLEL_PLATES = 0.97  # mean squared cosine of normals that are within 10 degrees of one axis
MAIN_TOES = 2  # lines; any others are round a strip's ends


@dataclass(frozen=True)
class Tagged:
    welds: list[Weld]
    toes: Toes
    roots: Sites
    throat: Array  # by element
    ends: Array  # by node: a throat stops there
    unscreened: list[Finding]
    warnings: list[Finding]


def tag_welds(model: Model, edges: Edges, groups: ThroatGroups, scale: float) -> Tagged:
    """Each strip that has a toe is a weld. `scale` is millimetres per unit of the model."""
    groups, throats = _without_held_plates(model, edges, groups)
    strips, names = throats.strips, _strip_names(model, groups, throats.strips)
    lines = toe_lines(model, edges, throats.toes)
    roots = root_sites(model, throats, lines)

    rim = edges.frames(strips.rim)
    along = np.zeros((len(groups.group), 3))
    along[roots.element] = roots.along[:, 0]
    lengthwise = np.abs(dot(rim.along, along[element_of(strips.rim)])) > LENGTHWISE
    length = sum_by(strips.rim_strip, lengthwise * rim.length, strips.count) / 2
    closed = np.bincount(roots.weld, roots.closed, strips.count) > 0
    free, lap = edges.is_free(strips.rim), _joins_parallel_plates(lines, strips.count)

    kept = sorted(np.unique(roots.weld).tolist(), key=lambda strip: natural_order(names[strip]))
    weld_of = np.full(strips.count, -1)
    weld_of[kept] = np.arange(len(kept))
    faults = {
        unscreened.THROAT_DETACHED: weld_of[strips.rim_strip] < 0,
        unscreened.TOE_DETACHED: lengthwise & free,
        unscreened.TOE_AT_PLATE_END: throats.bare,
    }
    left_out = [
        kind.of(
            names[k], Place.of(model.mesh, element_of(strips.rim[at & (strips.rim_strip == k)]))
        )
        for kind, at in faults.items()
        for k in np.unique(strips.rim_strip[at])
    ]
    return Tagged(
        welds=[
            Weld(
                name=names[k],
                length=length[k] * scale,
                closed=bool(closed[k]),
                joint="lap" if lap[k] else "fillet",
                type=MODELLED,
            )
            for k in kept
        ],
        toes=replace(throats.toes, weld=weld_of[throats.toes.weld]).distinct(),
        roots=replace(roots, weld=weld_of[roots.weld]),
        throat=groups.group >= 0,
        ends=mask_of(np.ravel(edges.nodes(strips.rim[free & ~lengthwise])), len(model.mesh.points)),
        unscreened=[*groups.rejected, *left_out],
        warnings=[warnings.WIDE_THROAT.of(names[k]) for k in _too_wide(model, throats, length)],
    )


def _without_held_plates(
    model: Model, edges: Edges, groups: ThroatGroups
) -> tuple[ThroatGroups, Throats]:
    """A strip that touches other throats and no plate is itself the plate that they hold."""
    strips = split_strips(edges, groups.group)
    throats = read_throats(edges, strips, model.is_shell & (groups.group < 0))
    strip = strips.rim_strip
    held = np.setdiff1d(strip[~edges.is_free(strips.rim)], strip[throats.attached])
    plates = strips.element[np.isin(strips.strip, held)]
    if not len(plates):
        return groups, throats
    for k in np.unique(groups.group[plates]):
        place = Place.of(model.mesh, plates[groups.group[plates] == k])
        groups = groups.rejecting(unscreened.SET_BETWEEN_THROATS.of(groups.names[k], place))
    group = np.where(mask_of(plates, len(groups.group)), -1, groups.group)
    return _without_held_plates(model, edges, replace(groups, group=group))


def _strip_names(model: Model, groups: ThroatGroups, strips: Strips) -> list[str]:
    group = np.zeros(strips.count, int)
    group[strips.strip] = groups.group[strips.element]
    centres = Patches.of(model.mesh, strips.element).centre()[0]
    areas = norm(area_vectors(model.mesh, strips.element))
    return numbered([groups.names[g] for g in group], strips.strip, centres, areas)


def _joins_parallel_plates(lines: ToeLines, strips: int) -> Array:
    """By strip: whether its main toes' normals all lie along one axis, as a lap's do."""
    normals = lines.frames.normal * (lines.number < MAIN_TOES)[:, None]
    spread = sum_by(lines.toes.weld, normals[:, :, None] * normals[:, None], strips)
    return np.linalg.eigvalsh(spread)[:, -1] > PARALLEL_PLATES * np.trace(spread, axis1=1, axis2=2)


def _too_wide(model: Model, throats: Throats, length: Array) -> Array:
    strips = throats.strips
    area = norm(area_vectors(model.mesh, strips.element))
    thickest = np.zeros(strips.count)
    np.maximum.at(thickest, throats.toes.weld, model.thickness[element_of(throats.toes.side)])
    wide = sum_by(strips.strip, area, strips.count) > WIDEST * thickest * length
    return np.flatnonzero(wide & (thickest > 0))
