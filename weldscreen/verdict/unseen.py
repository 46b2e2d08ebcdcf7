"""Stresses that no listed method judges, or that are beyond what any S-N curve covers."""

from dataclasses import dataclass

import numpy as np

from weldscreen.findings import Finding, warnings
from weldscreen.job.settings import WeldSettings
from weldscreen.methods.assessment import Assessment, Blind, Case
from weldscreen.methods.classes import CurveOfWeld, Role, detail
from weldscreen.methods.fans import resultants, worst_of
from weldscreen.methods.resistance import ACROSS, OTHER_STRESS, resistance
from weldscreen.methods.signals import largest_range, signal_damage, unsigned_damage
from weldscreen.methods.table import takes
from weldscreen.strength.curves import Curve, companion, named_curve
from weldscreen.support.arrays import Array, least
from weldscreen.verdict.places import place_of
from weldscreen.welds.flags import Flag

VALID_RANGE = 1.5  # yield strengths (EN 1993-1-9); in shear, over the root of three
BUTT_OVER_FILLET = 100 / 80  # the classes in shear; a toe that a method has judged gets the higher
SHARPEST_NOTCH = 225 / 36  # a root's notch stress over its throat's
TRIFLE = 0.01  # of the limit; a stress that adds less decides nothing


@dataclass(frozen=True)
class Unseen:
    """By location, the damage that each stress would do on its usual class; 0 if it is judged."""

    across: Array
    along: Array
    shear: Array
    shear_adds: Array  # to the normal stress's damage, since the method has left it out altogether

    def mattering(self, damage: Array, limit: float) -> dict[str, Array]:
        """By component, the damage that a location would have with it, where that is too much."""
        judged = np.nan_to_num(damage)
        together = judged + self.across + self.shear * self.shear_adds
        tips_it = (judged <= limit) & (together > limit)

        def of(own: Array, adds: Array | bool) -> Array:
            with_others = np.where(adds & tips_it & (own > TRIFLE * limit), together, 0.0)
            return np.maximum(np.where(own > limit, own, 0.0), with_others)

        return {
            "sigma_perp": of(self.across, True),
            "sigma_par": of(self.along, False),
            "tau_par": of(self.shear, self.shear_adds),
        }


def unseen_stress(case: Case, assessments: dict[str, Assessment]) -> Unseen:
    blind = _blind_in_all(case, assessments)
    code = next(
        (a.code_curve for a in assessments.values() if a.code_curve), named_curve("IIW FAT90")
    )
    across, along, shear = np.zeros((3, len(blind)))
    for kind in (case.root, ~case.root):
        if len(rows := np.flatnonzero(kind & (blind & Blind.ACROSS != 0))):
            across[rows] = _across(case.at(rows), code).sum(axis=1)
        if len(rows := np.flatnonzero(kind & (blind & Blind.ALONG != 0))):
            along[rows] = _along(case.at(rows), code).sum(axis=1)
        if len(rows := np.flatnonzero(kind & (blind & Blind.SHEAR_ON_ITS_CLASS != 0))):
            shear[rows] = _shear(case.at(rows), code, blind[rows]).sum(axis=1)
    return Unseen(across, along, shear, shear_adds=blind & Blind.SHEAR == Blind.SHEAR)


def _blind_in_all(case: Case, assessments: dict[str, Assessment]) -> Array:
    blind = np.full(len(case.locations), Blind.ALL.value)
    for found in assessments.values():
        blind &= found.blind
    at_notches = takes(case, "peak_stress") | takes(case, "effective_notch")
    structural = takes(case, "hot_spot")
    assessed = np.any([~np.isnan(found.damage) for found in assessments.values()], axis=0)
    # The stress along a weld is the same beside its notch, so one look at it is enough.
    return np.where(structural | (at_notches & assessed & ~(structural & assessed).any()), blind, 0)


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


def _shear(case: Case, code: Curve, blind: Array) -> Array:
    in_part = (blind & Blind.SHEAR != Blind.SHEAR) & ~case.root
    in_part &= ~case.by_location(lambda weld: weld.curve_shear.given)
    signal = case.design_stress()[..., 2] / np.where(in_part, BUTT_OVER_FILLET, 1.0)[:, None]
    return unsigned_damage(case, signal, resistance(case, _usual("shear", code), OTHER_STRESS))[0]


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
    valid = VALID_RANGE * case.by_location(_yield_strength)
    centre, half = (stress[..., 0] + stress[..., 1]) / 2, (stress[..., 0] - stress[..., 1]) / 2
    signals = [stress[..., 0], stress[..., 1], 3**0.5 * stress[..., 2], 3**0.5 * stress[..., 3]]
    signals += [centre + stress[..., 2], centre - stress[..., 2], 3**0.5 * half]  # at 45 degrees
    flags, bounds = np.zeros(len(stress), int), case.loading.largest_ranges
    for signal in signals:
        rows = np.flatnonzero((np.abs(signal) @ bounds > valid) & (flags == 0))
        if len(rows):
            flags[rows[largest_range(case, signal[rows]) > valid[rows]]] = Flag.PAST_YIELD
    return flags


def _yield_strength(weld: WeldSettings) -> float:
    return weld.yield_strength.value
