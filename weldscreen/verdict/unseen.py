"""Stresses that no listed method judges, or that are beyond what any S-N curve covers."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from weldscreen.findings import Finding, warnings
from weldscreen.job.settings import WeldSettings
from weldscreen.methods.assessment import Assessment, Blind, Case
from weldscreen.methods.classes import CurveOfWeld, Role, detail, family_of, family_of_the_methods
from weldscreen.methods.fans import resultants, worst_of
from weldscreen.methods.resistance import ACROSS, OTHER_STRESS, resistance
from weldscreen.methods.signals import largest_range, signal_damage, unsigned_damage
from weldscreen.methods.table import takes
from weldscreen.strength.curves import ALUMINIUM, Curve, companion, named_curve
from weldscreen.support.arrays import Array, least
from weldscreen.verdict.places import place_of
from weldscreen.welds.flags import Flag

VALID_RANGE = 1.5  # yield strengths (EN 1993-1-9); in shear, over the root of three
SHARPEST_NOTCH = 225 / 36  # a root's notch stress over its throat's
WELDED_ALUMINIUM = 125.0  # MPa: the yield strength beside a weld in 6082, if the job gives none
THINNER_THROAT = 3.0  # on damage: 0.5 times the plate, for the 0.7 that is assumed
# These take only a number from a weld's class, or nothing.
OWN_SHAPE = (
    *("energy", "bsk99", "modified_wohler", "findley", "eesh"),
    *("four_r", "master_curve", "crack_growth"),
)
TRIFLE = 0.01  # of the limit; a stress that adds less decides nothing


def mattering(
    case: Case, assessments: dict[str, Assessment], damage: Array, limit: float
) -> dict[str, Array]:
    """By component, the damage that a location would have with it, where that is too much."""
    shared = family_of_the_methods(case.settings)[0]
    codes = (found.code_curve for found in assessments.values() if found.code_curve)
    code = shared or next(codes, named_curve("IIW FAT90"))
    blind, judged = _blind_in_all(case, assessments), np.nan_to_num(damage)

    def on_its_class(judge: Callable[[Case, Curve], Array], where: Array) -> Array:
        found = np.zeros(len(blind))
        for kind in (case.root, ~case.root):
            if len(rows := np.flatnonzero(kind & where)):
                found[rows] = judge(case.at(rows), code).sum(axis=1)
        return found

    along = on_its_class(_along, blind & Blind.ALONG != 0)
    shear = on_its_class(_shear, blind & Blind.SHEAR_ON_ITS_CLASS != 0)
    # The damages of shear and of the stress across add. A method may hold a part of the first.
    unjudged, in_part = blind & Blind.ACROSS != 0, blind & Blind.SHEAR != Blind.SHEAR
    across = on_its_class(_across, unjudged | (in_part & (shear > 0) & (judged + shear > limit)))
    across *= np.where(unjudged & (case.locations.flags & Flag.ASSUMED != 0), THINNER_THROAT, 1)
    normal = np.select([unjudged, in_part], [across, np.minimum(across, judged)], judged)
    together = np.where(judged <= limit, normal + shear, 0.0)

    def of(own: Array, with_others: Array) -> Array:
        worst = np.where(own > TRIFLE * limit, np.maximum(own, with_others), 0.0)
        return np.where(worst > limit, worst, 0.0)

    return {
        "sigma_perp": of(across * unjudged, together),
        "sigma_par": of(along, along),
        "tau_par": of(shear, together),
    }


def of_aluminium(case: Case) -> Array:
    """By location, as its weld's classes say, or else the methods' keys."""
    shared = family_of_the_methods(case.settings)[0]
    return case.by_location(lambda w: getattr(family_of(w) or shared, "family", "") == ALUMINIUM)


def _blind_in_all(case: Case, assessments: dict[str, Assessment]) -> Array:
    """A method does not count where its curves are not those that the job has for the weld."""
    structural, blind = takes(case, "hot_spot"), np.full(len(case.locations), Blind.ALL.value)
    shared, of_that_family = family_of_the_methods(case.settings)
    own_family = case.by_location(lambda weld: family_of(weld) is not None)
    for name, found in assessments.items():
        other_family = ~own_family & bool(shared) & (name not in of_that_family)
        other_shape = case.by_location(_has_unusual_curves) & (name in OWN_SHAPE)
        blind &= np.where(structural & (other_family | other_shape), Blind.ALL, found.blind)
    at_notches = takes(case, "peak_stress") | takes(case, "effective_notch")
    assessed = np.any([~np.isnan(found.damage) for found in assessments.values()], axis=0)
    # The stress along a weld is the same beside its notch, so one look at it is enough.
    return np.where(structural | (at_notches & assessed & ~(structural & assessed).any()), blind, 0)


def _has_unusual_curves(weld: WeldSettings) -> bool:
    """Whether its classes say more than their numbers: sea water, or a shape of the job's own."""
    family, given = family_of(weld), (weld.curve, weld.curve_root, weld.curve_shear)
    in_sea_water = family is not None and family.family != ALUMINIUM
    return in_sea_water or any(own.given and not isinstance(own.peek, str) for own in given)


def _usual(role: Role, code: Curve) -> CurveOfWeld:
    return detail(role, companion(code, role), code_by="toe")


def _across(case: Case, code: Curve) -> Array:
    stress = case.design_stress()
    against = resistance(case, _usual("root" if case.root.any() else "toe", code), ACROSS)
    return worst_of(case, resultants(stress[..., 0], stress[..., 3]), against).parts


def _along(case: Case, code: Curve) -> Array:
    """A notch restrains contraction, which adds stress along it; the class holds that part."""
    stress, poisson = case.design_stress(), case.settings.material.poisson
    restraint = poisson * (2 * takes(case, "peak_stress") + takes(case, "effective_notch"))
    signal = stress[..., 1] - restraint[:, None] * stress[..., 0]
    return signal_damage(case, signal, resistance(case, _usual("parallel", code), OTHER_STRESS))[0]


def _shear(case: Case, code: Curve) -> Array:
    against = resistance(case, _usual("shear", code), OTHER_STRESS)
    return unsigned_damage(case, case.design_stress()[..., 2], against)[0]


def unseen_flags(mattering: dict[str, Array]) -> Array:
    return np.where(np.any(list(mattering.values()), axis=0), Flag.UNSEEN, 0)


def unseen_points(case: Case, mattering: dict[str, Array], passing: Array) -> list[Finding]:
    """For each component and each weld that does not fail anyway, at its worst location."""
    found, weld = [], case.locations.weld
    for component, damage in mattering.items():
        rows = np.flatnonzero(passing & (damage > 0))
        worst = least(weld[rows], -damage[rows], len(case.welds))
        found += [
            warnings.UNSEEN_STRESS.of(
                f"{component}:{case.welds[weld[row]].name}",
                place_of(case, row),
                component=component,
                damage=damage[row],
            ).up_to(damage[row])
            for row in rows[worst[worst >= 0]]
        ]
    return found


def past_validity(case: Case) -> Array:
    """Flags where a range is so large that the metal yields in every cycle.

    A notch's own stress may. The structural stress beside it counts, or else the least that it
    can be.
    """
    local = takes(case, "peak_stress") | takes(case, "effective_notch")
    stress = np.zeros((len(local), len(case.loading.steps), 4))
    if not local.all():
        stress[~local] = (case.at(np.flatnonzero(~local)) if local.any() else case).design_stress()
    stress[local] = case.raw_stress()[local] / SHARPEST_NOTCH
    beside = case.column("structural_perp")
    stress[..., 0] = np.where(local[:, None] & ~np.isnan(beside), beside, stress[..., 0])
    stress[..., 0] *= case.by_location(lambda weld: weld.misalignment.peek)[:, None]
    valid, spans = VALID_RANGE * _yield_strength(case), case.loading.with_cycles_between_blocks()
    centre, half = (stress[..., 0] + stress[..., 1]) / 2, (stress[..., 0] - stress[..., 1]) / 2
    signals = [stress[..., 0], stress[..., 1], 3**0.5 * stress[..., 2], 3**0.5 * stress[..., 3]]
    signals += [centre + stress[..., 2], centre - stress[..., 2], 3**0.5 * half]  # at 45 degrees
    case, flags, bounds = (
        replace(case, loading=spans),
        np.zeros(len(stress), int),
        spans.largest_ranges,
    )
    for signal in signals:
        rows = np.flatnonzero((np.abs(signal) @ bounds > valid) & (flags == 0))
        if len(rows):
            flags[rows[largest_range(case, signal[rows]) > valid[rows]]] = Flag.PAST_YIELD
    return flags


def _yield_strength(case: Case) -> Array:
    assumed = ~case.by_location(lambda weld: weld.yield_strength.given) & of_aluminium(case)
    return np.where(assumed, WELDED_ALUMINIUM, case.by_location(lambda w: w.yield_strength.value))
