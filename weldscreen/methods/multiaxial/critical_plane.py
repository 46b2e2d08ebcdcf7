"""Critical-plane methods for toes: the modified Wöhler curve, and Findley's criterion."""

import numpy as np

from weldscreen.findings import warnings
from weldscreen.job.methods import Classes, Findley
from weldscreen.job.values import values_of
from weldscreen.methods.assessment import Assessment, Case, by_kind
from weldscreen.methods.cycles import Cycle, cycle_parts
from weldscreen.methods.planes import FINDLEY, SHEAR, critical_plane
from weldscreen.methods.resistance import resistance
from weldscreen.strength.curves import REFERENCE, Curve
from weldscreen.support.arrays import Array

KNEE, SECOND_SLOPE = 5e6, 5.0


def modified_wohler(case: Case) -> Assessment:
    """The plane of the largest shear range, on a curve between those for torsion and for tension
    (Gustafsson and Saarinen 2007, Eq. 4.8 to 4.13). Stress along the weld is left out.

    Past rho = 1 the curve is extrapolated, to no less than half its strength there and a slope of
    2.
    """
    options = case.settings.options("modified_wohler", Classes)
    case.require_constant_amplitude("modified_wohler")

    def toes(case: Case) -> Assessment:
        against = resistance(case, Curve(name="", fat=options.fat_normal))
        scale = options.fat_normal / against.strength * against.allowed ** (1 / against.slope)

        def damage_of(cycle: Cycle) -> Array:
            shear, normal, angle = critical_plane(SHEAR, cycle.swings * [1, 0, 1, 0])
            rho = normal / np.maximum(shear, 1e-300)
            reference = (options.fat_normal / 2 - options.fat_shear) * rho + options.fat_shear
            reference = np.maximum(reference, min(options.fat_normal / 4, options.fat_shear))
            slope = np.maximum(
                (3 - options.slope_shear) * rho + options.slope_shear, min(2, options.slope_shear)
            )
            damage = (scale * shear / reference) ** slope / REFERENCE
            beyond = np.minimum(damage * KNEE, 1.0) ** np.maximum(SECOND_SLOPE / slope, 1) / KNEE
            damage = np.where(damage * KNEE < 1, beyond, damage) / against.allowed
            case.note(
                cycle.name,
                "rho = normal / shear; reference = (fat_normal / 2 - fat_shear) rho "
                "+ fat_shear; slope "
                "from slope_shear at rho = 0 to 3 at 1; N = 2e6 (reference / "
                "shear)^slope, 5 past 5e6",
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

        parts = cycle_parts(case, case.design_stress(), damage_of)
        return Assessment(
            parts=parts,
            strength=against.strength,
            slope=3.0,
            settings=values_of(options),
            warnings=against.warnings,
        )

    return by_kind(case, toes, None)


def findley(case: Case) -> Assessment:
    """Shear range plus 2 k times the largest normal stress, on planes through the toe line
    (Gustafsson and Saarinen 2007, Eq. 4.19). As welded, that stress is at yield.
    """
    options = case.settings.options("findley", Findley)
    case.require_constant_amplitude("findley")

    def toes(case: Case) -> Assessment:
        curve = Curve(name="Findley", fat=options.fat, slope=options.slope)
        against = resistance(case, curve)
        at_yield = case.by_location(lambda weld: weld.yield_strength.value)

        def damage_of(cycle: Cycle) -> Array:
            applied = cycle.mean[:, 0] + np.abs(cycle.swings[..., 0]).sum(axis=1)
            largest = applied if options.stress_relieved else np.maximum(at_yield, applied)
            shear, normal, angle = critical_plane(FINDLEY, cycle.swings, 2 * options.k * largest)
            span = np.maximum(shear + normal, 0) * cycle.swings[..., [0, 2]].any(axis=(1, 2))
            damage = against.cycle(0 * span, span)
            case.note(
                cycle.name,
                "range = shear + normal, with normal = 2 k sigma_max cos^2(plane); N "
                "= 2e6 (fat / range)^slope",
                plane=angle,
                sigma_max=largest,
                shear=shear,
                normal=normal,
                factor_on_stress=against.factor,
                cycles=cycle.count,
                damage=cycle.count * damage,
            )
            return damage

        parts, doubts = cycle_parts(case, case.design_stress(), damage_of), against.warnings
        if not options.stress_relieved:
            longest = (
                REFERENCE
                * (options.fat / max(2 * options.k * at_yield.min(), 1e-9)) ** options.slope
            )
            doubts = [*doubts, warnings.FINDLEY_AT_YIELD.of(cycles=longest)]
        return Assessment(
            parts=parts,
            strength=against.strength,
            slope=against.slope,
            settings=values_of(options),
            warnings=doubts,
        )

    return by_kind(case, toes, None)
