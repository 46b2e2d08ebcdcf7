"""Welds in solids: toes at concave edges and at the outlines of parts, and fillets' roots."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from weldscreen.findings import Kind, Place, unscreened
from weldscreen.job.settings import Settings
from weldscreen.job.values import settings_of
from weldscreen.mesh.parts import Parts
from weldscreen.mesh.skin import Skin
from weldscreen.mesh.solids import Locator
from weldscreen.model import Model
from weldscreen.support.arrays import Array, groups_of, stack, sum_by, take
from weldscreen.welds.flags import Flag
from weldscreen.welds.sets import element_mask
from weldscreen.welds.sites import Found, Sites
from weldscreen.welds.solids.corners import Corners, corners_of
from weldscreen.welds.solids.doubts import Doubt, doubts_of
from weldscreen.welds.solids.flanks import Origin
from weldscreen.welds.solids.fused import fused_beyond_beads
from weldscreen.welds.solids.grouping import along_most_of, names_of, welds_of
from weldscreen.welds.solids.left_out import between_excluded_sets, not_to_assess
from weldscreen.welds.solids.make_up import FULL, Seen, made_up
from weldscreen.welds.solids.missing_roots import (
    crowding,
    crowding_in_a_given_throat,
    gaps_without_a_root,
    lacks_its_root,
)
from weldscreen.welds.solids.roots import Fillets, fillets_of, root_sites
from weldscreen.welds.solids.survey import Survey, survey
from weldscreen.welds.solids.toes import sites_on
from weldscreen.welds.toes import ToeLines
from weldscreen.welds.weld import Weld


@dataclass(frozen=True)
class _Welds:
    """What is known once the toes are grouped. `of` is by flank, and -1 for those of no weld."""

    found: Survey
    corners: Corners
    of: Array
    names: list[str]
    doubt: Array
    left_out: dict[int, Kind]

    @property
    def assessed(self) -> Array:
        """The flanks that are toes."""
        return (self.of >= 0) & ~np.isin(self.of, list(self.left_out)) & ~self.found.weld_face


def solid_welds(settings: Settings, model: Model, skin: Skin, parts: Parts, alone: bool) -> Found:
    """`alone` says that the model has no other welds."""
    welds = _grouped(settings, model, skin, parts, alone)
    found, corners, names = welds.found, welds.corners, welds.names
    inside = np.append(welds.doubt, Doubt.NONE)[welds.of] == Doubt.INSIDE
    unnamed = (welds.of < 0) & found.notch & ~found.weld_face  # with find = false they still show
    fillets = fillets_of(found, corners, welds.assessed | unnamed, inside)
    bare = along_most_of(welds.of, fillets.beside_a_bead & (found.entry < 0), found.flanks.length)
    doubtful = (welds.doubt > Doubt.NONE) | bare
    lines, toes, roots = _sites(settings, skin, welds, fillets, doubtful)

    main = lines.number == 0
    length = settings.mm_per_unit * sum_by(
        lines.toes.weld[main], lines.frames.length[main], len(names)
    )
    closed = np.bincount(lines.toes.weld[main], lines.closed[main], len(names)) > 0
    described, sites, findings = [], [toes], list(found.unscreened)
    each = zip(names, groups_of(welds.of, len(names)), groups_of(roots.weld, len(names)))
    for k, (name, flanks, own_roots) in enumerate(each):
        plates = flanks[~found.weld_face[flanks]]
        seen, missing = _seen(found, corners, plates, settings.mm_per_unit), welds.left_out.get(k)
        weld = Weld(
            name=name,
            length=length[k],
            closed=bool(closed[k]),
            joint="butt" if seen.butt else "fillet" if seen.bead else "notch",
            doubtful=bool(doubtful[k]),
        )
        if not missing:
            weld, kept = made_up(settings, weld, seen, take(roots, own_roots))
            sites.append(kept)
            if lacks_its_root(
                settings, weld, seen, found, corners, fillets, plates, len(own_roots)
            ):
                missing = unscreened.NO_ROOT_GAP
        if missing:
            place = Place.of(skin.mesh, found.flanks.face[flanks])
            small = crowding(found, plates) if missing is unscreened.NO_ROOT_GAP else 1.0
            if missing is unscreened.MACHINED_CORNER:
                small = crowding_in_a_given_throat(settings, name, found, plates)
            findings.append(replace(missing.of(name, place), crowding=small))
        described.append(weld)
    welded = _are_welded(settings, names)[welds.of]
    of_assessed = np.where(found.at_a_bead & ~welds.assessed, -1, welds.of)
    findings += fused_beyond_beads(skin, found, corners, fillets, of_assessed, names, welded)
    findings += gaps_without_a_root(skin, found, corners, settings.joints.find)
    return Found(described, stack(sites), findings, found.no_welds)


def _grouped(settings: Settings, model: Model, skin: Skin, parts: Parts, alone: bool) -> _Welds:
    found = survey(settings, model, skin, parts)
    corners = _corners(settings, model, skin, parts, found)
    weld = welds_of(skin, found, settings.joints.find)
    names = names_of(settings, parts, found, corners, weld)
    doubt = doubts_of(skin, found, corners, weld, len(names))
    doubt[weld[found.entry >= 0]] = Doubt.NONE
    paired = between_excluded_sets(settings, model, skin, found, corners, weld)
    return _Welds(
        found, corners, weld, names, doubt, not_to_assess(settings, names, doubt, paired, alone)
    )


def _sites(
    settings: Settings, skin: Skin, welds: _Welds, fillets: Fillets, doubtful: Array
) -> tuple[ToeLines, Sites, Sites]:
    """The toes and the roots. Of two plates that cross, one that is far the longer has no root
    unless the job gives fillets; its toes are flagged.
    """
    found, corners, weld = welds.found, welds.corners, welds.of
    flags = np.where(np.append(doubtful, False)[weld], Flag.DOUBTFUL, 0)
    flags |= np.where(found.flanks.origin >= Origin.TIE, Flag.TIED, 0)
    spared = corners.whole & ~_typed(settings, welds.names)[weld]
    may_be_cut = np.where(spared & ~_typed(settings, welds.names, FULL)[weld], Flag.CROSSING, 0)
    lines, toes, _ = sites_on(skin, found, np.flatnonzero(welds.assessed), weld, flags | may_be_cut)
    owner = _owners_of_roots(found, corners, weld)
    fillets = replace(fillets, rooted=fillets.rooted & (owner >= 0) & ~spared)
    return lines, toes, root_sites(skin, found, corners, fillets, owner, flags)


def _corners(settings: Settings, model: Model, skin: Skin, parts: Parts, found: Survey) -> Corners:
    locator = cache(lambda: Locator(model.mesh))
    named = settings_of(settings.joints)["through"]
    through = element_mask(settings, named.peek, model, "joints, through")[skin.owner]

    def part_at(points: Array) -> Array:
        return np.append(parts.index, -1)[locator().locate(points)[0]]

    corners = corners_of(
        model, skin, found, found.part, part_at, through[found.flanks.face], settings.mm_per_unit
    )
    if (through[found.flanks.face] & found.notch & ~corners.abuts).any():
        named.mark_used()
    return corners


def _typed(settings: Settings, names: list[str], kind: str = "") -> Array:
    """By weld, and once more for none: whether the job gives it that type, or any fillet's."""
    kinds = [settings.weld(name).type.peek for name in names]
    return np.array([own == kind if kind else own not in (None, FULL) for own in (*kinds, None)])


def _are_welded(settings: Settings, names: list[str]) -> Array:
    """By weld, and once more for none: whether the job gives it a type, and keeps it."""
    each = map(settings.weld, names)
    return np.array([*(own.type.given and not own.exclude.peek for own in each), False])


def _owners_of_roots(found: Survey, corners: Corners, weld: Array) -> Array:
    """By flank. Where the job names only a bead's other toe, the root goes with that."""
    other = np.where(corners.other >= 0, corners.other, np.arange(len(weld)))
    return np.where((found.entry < 0) & (found.entry[other] >= 0), weld[other], weld)


def _seen(found: Survey, corners: Corners, rows: Array, scale: float) -> Seen:
    """Of the flanks on one weld's plates."""
    length, t = found.flanks.length[rows], found.shapes.plates.thickness
    butts = corners.butts[rows] | ~found.notch[rows]
    rooted = rows[corners.rooted[rows]]
    base = np.where(corners.laps[rooted], t[rooted], t[corners.other[rooted]])
    thinner = np.minimum(corners.thickness[rooted], base)
    return Seen(
        bead=bool(found.at_a_bead[rows].any()),
        gap=bool(2 * corners.gap[rooted].sum() > len(rooted)),
        butt=bool(length @ butts > length.sum() / 2),
        thinner=scale * float(np.median(thinner)) if len(rooted) else np.nan,
    )
