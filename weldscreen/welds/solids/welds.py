"""Welds in solids: toes at the re-entrant edges of the skin, roots under modelled fillets."""

import numpy as np

from weldscreen.findings import Finding, Place, unscreened
from weldscreen.job.settings import Settings, WeldSettings
from weldscreen.job.values import settings_of
from weldscreen.mesh.chains import touching
from weldscreen.mesh.parts import Parts
from weldscreen.mesh.sides import element_of
from weldscreen.mesh.skin import Skin
from weldscreen.model import Model
from weldscreen.support.arrays import Array, components, dot, norm, stack, sum_by, take
from weldscreen.welds.flags import Flag
from weldscreen.welds.names import numbered
from weldscreen.welds.sites import Found, Sites
from weldscreen.welds.solids.roots import fillet_roots
from weldscreen.welds.solids.survey import Notches, survey
from weldscreen.welds.solids.toes import solid_toes
from weldscreen.welds.toes import FIRST_TOE
from weldscreen.welds.weld import MODELLED, Weld

GENTLE_BEND = 0.6  # cosine; a line of edges goes on where it bends by under 53 degrees
BALANCED = 0.2  # length of the mean direction of toes that face apart; a fillet's is 0.7


def solid_welds(settings: Settings, model: Model, skin: Skin, parts: Parts) -> Found:
    found = survey(settings, model, skin)
    notches = found.notches
    weld = _welds_of(skin, notches)
    first = np.unique(weld, return_index=True)[1]
    names, count = _names(settings, skin, parts, notches, weld, first), len(first)
    doubtful, bead = ~notches.at_a_bead & (notches.entry < 0), notches.at_a_bead[first]

    lines, toes = solid_toes(skin, notches, weld, np.where(doubtful, Flag.DOUBTFUL, 0))
    beside_a_bead = np.isin(toes.side, notches.side[notches.weld_face[notches.twin]])
    starts = beside_a_bead & toes.on_an_edge & (toes.line == FIRST_TOE)
    roots, gap = fillet_roots(skin, found, take(toes, np.flatnonzero(starts)))
    has_gap = np.bincount(roots.weld, np.where(gap, 1, -1), count) > 0  # at most of its roots
    butt = _toes_face_apart(toes, count) & ~has_gap & bead

    main = lines.number == 0
    length = sum_by(lines.toes.weld[main], lines.frames.length[main], count) * settings.mm_per_unit
    closed = np.bincount(lines.toes.weld[main], lines.closed[main], count) > 0
    welds, rooted = [], np.zeros(count, bool)
    findings = found.unscreened + _edges_without_a_plate(skin, notches)
    for k, name in enumerate(names):
        own = settings.weld(name)
        _refuse_measured_keys(settings, own)
        kind = (
            "full_penetration"
            if butt[k] and own.type.peek != "full_penetration"
            else own.type.value
        )
        rooted[k] = bead[k] and (has_gap[k] if kind is None else kind != "full_penetration")
        if not rooted[k] and kind != "full_penetration" and not own.exclude.value:
            place = Place.of(skin.mesh, element_of(notches.side[weld == k]))
            findings.append(unscreened.NO_ROOT_GAP.of(name, place))
        welds.append(
            Weld(
                name=name,
                length=length[k],
                closed=bool(closed[k]),
                joint="butt" if butt[k] else "fillet" if bead[k] else "notch",
                type=MODELLED,
                doubtful=bool(doubtful[first[k]]),
            )
        )
    return Found(welds, stack([toes, take(roots, np.flatnonzero(rooted[roots.weld]))]), findings)


def _welds_of(skin: Skin, notches: Notches) -> Array:
    """A weld is the toes round one weld face, or else one connected line of edges."""
    rows, bead = np.arange(len(notches.side)), notches.at_a_bead
    ends = np.column_stack(skin.edges.nodes(notches.side)).ravel()
    a, b = (end // 2 for end in touching(ends, ends))
    along = skin.edges.frames(notches.side).along
    alike = (bead[a] == bead[b]) & (notches.entry[a] == notches.entry[b])
    goes_on = (np.abs(dot(along[a], along[b])) > GENTLE_BEND) | (
        notches.panel[a] == notches.panel[b]
    )
    in_line = alike & goes_on

    faces = np.flatnonzero(notches.weld_face)
    keys = notches.panel[faces] * (notches.entry.max(initial=0) + 2) + notches.entry[faces]
    _, first, which = np.unique(keys, return_index=True, return_inverse=True)
    links = np.r_[a[in_line], rows, faces], np.r_[b[in_line], notches.twin, faces[first[which]]]
    return components(len(rows), *links)


def _names(
    settings: Settings, skin: Skin, parts: Parts, notches: Notches, weld: Array, first: Array
) -> list[str]:
    stems = [
        settings.entries[entry].label if entry >= 0 else parts.name_of(skin.owner[face])
        for entry, face in zip(notches.entry[first], element_of(notches.side[first]))
    ]
    frames = skin.edges.frames(notches.side)
    return numbered(stems, weld, frames.middle, frames.length)


def _toes_face_apart(toes: Sites, welds: int) -> Array:
    """By weld: whether it has two toe lines that look opposite ways, as a butt weld's do."""
    counts = np.maximum(np.bincount(toes.weld, minlength=welds), 1)
    balanced = norm(sum_by(toes.weld, toes.across, welds)) < BALANCED * counts
    return balanced & (np.bincount(toes.weld, toes.line == "toe2", welds) > 0)


def _edges_without_a_plate(skin: Skin, notches: Notches) -> list[Finding]:
    faces = element_of(notches.side[notches.weld_face & notches.weld_face[notches.twin]])
    return (
        [unscreened.EDGE_WITHOUT_PLATE.of(place=Place.of(skin.mesh, faces))] if len(faces) else []
    )


def _refuse_measured_keys(settings: Settings, weld: WeldSettings) -> None:
    for entry in weld.entries:
        if any(settings_of(entry)[key].given for key in ("side", "throat", "toe_distance")):
            cause = "side, throat and toe_distance are measured from a solid, not given"
            raise settings.error(f"weld '{entry.label}'", cause, "Remove them.")
