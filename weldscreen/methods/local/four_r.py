"""The 4R method at toes (Yanchukovich 2021, Eq. 3.9 to 3.13 and 3.30)."""

from dataclasses import replace
from typing import Any

import numpy as np

from weldscreen.job.methods import FourR
from weldscreen.job.settings import WeldSettings
from weldscreen.job.values import values_of
from weldscreen.methods.assessment import Assessment, Case, by_kind
from weldscreen.methods.resistance import resistance
from weldscreen.methods.signals import component_damage, swing
from weldscreen.strength.curves import REFERENCE, Curve
from weldscreen.strength.law import FOUR_R, local_stress
from weldscreen.support.arrays import Array

SLOPE, LOG_C = 5.85, {"characteristic": 20.83, "mean": 21.59}
STRENGTH_COEFFICIENT = 1.65  # H over the tensile strength, a usual estimate for steel


def assess(case: Case) -> Assessment:
    return by_kind(case, _toes, None)


def _residual(case: Case, options: FourR) -> Array:
    def across(weld: WeldSettings) -> float:
        given: Any = weld.residual.given_or(options.residual)
        return weld.yield_strength.value if isinstance(given, str) else given[0]

    return case.by_location(across).astype(float)


def _toes(case: Case) -> Assessment:
    options, young = case.settings.options("four_r", FourR), case.settings.material.young
    coefficient = options.strength_coefficient or STRENGTH_COEFFICIENT * case.tensile_strength(
        "method.four_r"
    )
    fat = (10 ** LOG_C[options.curve] / REFERENCE) ** (1 / SLOPE)
    curve = Curve(name=f"4R, {options.curve}", fat=fat, slope=SLOPE, edition="Nykänen et al. 2017")
    against = resistance(case, curve, across=False, size_effect=False)
    against = replace(
        against, factor=against.factor * case.by_location(lambda weld: weld.misalignment.value)
    )
    notch, residual = (
        case.by_location(lambda weld: weld.notch_toe.given_or(options.notch_toe)),
        _residual(case, options),
    )
    signal = notch[:, None] * case.design_stress()[..., 0]
    modulus = young * (1.0 if options.rule == "neuber" else 2 / (1 + options.hardening))
    material = modulus, coefficient, options.hardening
    if case.notes is not None:
        case.note(
            "Local stress ratio",
            "S^2 = s^2 + c E s (s / H)^(1/n), c = 1 (Neuber) or 2 / (1 + n) (Glinka); "
            "S is the notch maximum plus the residual stress (Eq. 3.30), then the "
            "amplitude (Eq. 3.13); "
            "each range is divided by sqrt(1 - R_local) (Eq. 3.9)",
            _local_stresses(case, against.factor[0], signal, residual[0], material),
            K=notch,
            residual=residual,
            E=young,
            H=coefficient,
            n=options.hardening,
            rule=options.rule,
        )
    against = against.with_rule(FOUR_R, *material, residual)
    return Assessment(
        parts=component_damage(case, "Notch stress, K sigma_perp", signal, against),
        strength=against.strength,
        slope=SLOPE,
        settings=values_of(options) | {"strength_coefficient": coefficient},
        warnings=against.warnings
        + case.ignoring("four_r", "residual_stress", "quality", "treatment"),
    )


def _local_stresses(
    case: Case, factor: float, signal: Array, residual: float, material: tuple[float, float, float]
) -> dict[str, Array] | None:
    """For a single location, a row for each event."""
    rows = []
    for event in case.loading.events:
        amplitude, mean = (
            factor * v[0] for v in (swing(signal, event.groups), signal @ event.mean)
        )
        top = local_stress(mean + amplitude + residual, *material)
        span = 2 * local_stress(amplitude, *material)
        rows.append(
            [mean + amplitude, 2 * amplitude, top, span, 1 - span / top if top > 0 else np.nan]
        )
    names = "notch_max", "notch_range", "local_max", "local_range", "R_local"
    return dict(zip(names, np.array(rows).T)) or None
