"""Findley's criterion at toes (Gustafsson and Saarinen 2007, Eq. 4.19)."""

from dataclasses import replace

import numpy as np

from weldscreen.findings import warnings
from weldscreen.job.methods import Findley
from weldscreen.job.settings import WeldSettings
from weldscreen.job.values import values_of
from weldscreen.methods.assessment import Assessment, Blind, Case, by_kind
from weldscreen.methods.classes import detail, is_given, sized_as
from weldscreen.methods.cycles import Cycle, cycle_parts
from weldscreen.methods.planes import FINDLEY, critical_plane
from weldscreen.methods.resistance import NO_MEAN, resistance, with_credit_across_toes
from weldscreen.strength.curves import REFERENCE, Curve
from weldscreen.support.arrays import Array

USUAL_CLASS = 90.0  # of a toe's structural stress; a weld's own class scales the curve from this
PERP = np.eye(4)[0]
EQUATION = (
    "range = shear + normal, with normal = 2 k sigma_max cos^2(plane); N = 2e6 (fat / range)^slope"
)


def assess(case: Case) -> Assessment:
    """Shear range plus 2 k times the largest normal stress, on planes through the toe line.

    As welded, that stress is at yield. It is never below zero, or a static load could hide all.
    """
    case.require_constant_amplitude("findley")
    return by_kind(case, lambda case: with_credit_across_toes(case, _toes), None)


def _toes(case: Case) -> Assessment:
    options = case.settings.options("findley", Findley)
    toe = detail("toe", Curve(name="", fat=USUAL_CLASS, steel=not is_given(options, "fat")))

    def curve(weld: WeldSettings) -> Curve:
        fat = options.fat * toe(weld).fat / USUAL_CLASS
        return sized_as(Curve(name="Findley", fat=fat, slope=options.slope), toe(weld))

    against = resistance(case, curve, NO_MEAN)
    residual = (
        np.zeros(1)
        if options.stress_relieved
        else case.by_location(lambda weld: weld.yield_strength.value)
    )

    def damage_of(cycle: Cycle) -> Array:
        largest = np.maximum(cycle.largest(PERP), residual)
        shear, normal, angle = critical_plane(FINDLEY, cycle.swings, 2 * options.k * largest)
        span = (shear + normal) * cycle.swings[..., [0, 2]].any(axis=(1, 2))
        damage = against.cycle(0 * span, span)
        case.note(
            cycle.name,
            EQUATION,
            plane=angle,
            sigma_max=largest,
            shear=shear,
            normal=normal,
            factor_on_stress=against.factor,
            cycles=cycle.count,
            damage=cycle.count * damage,
        )
        return damage

    parts = cycle_parts(case, case.design_stress(), damage_of)
    found = against.assessment(parts, values_of(options), Blind.ALONG | Blind.SHEAR_ON_ITS_CLASS)
    found = replace(found, counts_the_mean=True)
    if options.stress_relieved:
        return found
    longest = REFERENCE * (options.fat / max(2 * options.k * residual.min(), 1e-9)) ** options.slope
    return found.warning([warnings.FINDLEY_AT_YIELD.of(cycles=longest)])
