"""The modified Wöhler curve at toes (Gustafsson and Saarinen 2007, Eq. 4.8 to 4.13)."""

from dataclasses import replace

import numpy as np

from weldscreen.job.methods import Classes
from weldscreen.job.values import values_of
from weldscreen.methods.assessment import Assessment, Blind, Case, by_kind
from weldscreen.methods.classes import detail, is_given, on_slope
from weldscreen.methods.cycles import Cycle, cycle_parts
from weldscreen.methods.planes import SHEAR, critical_plane
from weldscreen.methods.resistance import NO_MEAN, resistance, with_credit_across_toes
from weldscreen.strength.curves import REFERENCE, Curve
from weldscreen.support.arrays import TINY, Array

KNEE, SECOND_SLOPE = 5e6, 5.0
SHAPE = Curve(name="", fat=0.0, knee=KNEE, constant_slope=SECOND_SLOPE)
EQUATION = (
    "rho = normal / shear; reference = (fat_normal / 2 - fat_shear) rho + fat_shear; slope from "
    "slope_shear at rho = 0 to 3 at 1; N = 2e6 (reference / shear)^slope, 5 past 5e6"
)


def assess(case: Case) -> Assessment:
    """The plane of the largest shear range, on a curve between those for torsion and for tension.

    Stress along the weld is left out. Past rho = 1 the curve is extrapolated, to no less than half
    its strength there and a slope of 2.
    """
    case.require_constant_amplitude("modified_wohler")
    return by_kind(case, lambda case: with_credit_across_toes(case, _toes), None)


def _toes(case: Case) -> Assessment:
    options = case.settings.options("modified_wohler", Classes)
    steel, in_torsion = not is_given(options, "fat_normal"), options.slope_shear
    across = on_slope(
        detail("toe", lambda _: replace(SHAPE, fat=options.fat_normal, steel=steel)), SHAPE
    )
    in_shear = detail("shear", lambda _: replace(SHAPE, fat=options.fat_shear))
    fat_normal = case.by_location(lambda weld: across(weld).fat)
    fat_shear = case.by_location(lambda weld: in_shear(weld).fat)
    against = resistance(case, across, NO_MEAN)
    scale = against.factor * fat_normal / against.each(lambda curve: curve.fat)
    has_a_knee = against.each(lambda curve: curve.knee < np.inf)

    def damage_of(cycle: Cycle) -> Array:
        shear, normal, angle = critical_plane(SHEAR, cycle.swings * [1, 0, 1, 0])
        rho = normal / np.maximum(shear, TINY)
        reference = (fat_normal / 2 - fat_shear) * rho + fat_shear
        reference = np.maximum(reference, np.minimum(fat_normal / 4, fat_shear))
        slope = np.maximum((3 - in_torsion) * rho + in_torsion, min(2, in_torsion))
        damage = (scale * shear / reference) ** slope / REFERENCE
        beyond = np.minimum(damage * KNEE, 1.0) ** np.maximum(SECOND_SLOPE / slope, 1) / KNEE
        damage = np.where(has_a_knee & (damage * KNEE < 1), beyond, damage) / against.allowed
        case.note(
            cycle.name,
            EQUATION,
            plane=angle,
            shear=shear,
            normal=normal,
            rho=rho,
            reference=reference,
            slope=slope,
            factor_on_stress=scale,
            cycles=cycle.count,
            damage=cycle.count * damage,
        )
        return damage

    found = against.assessment(
        cycle_parts(case, case.design_stress(), damage_of), values_of(options), Blind.ALONG
    )
    return replace(found, slope=3.0, may_fall=True)
