"""The 4R method at toes (Yanchukovich 2021, Eq. 3.9 to 3.13 and 3.30)."""

from dataclasses import replace
from typing import Any

import numpy as np

from weldscreen.job.methods import FourR
from weldscreen.job.settings import WeldSettings
from weldscreen.job.values import values_of
from weldscreen.methods.assessment import Assessment, Blind, Case, by_kind, worse
from weldscreen.methods.classes import notch_factors_by_step, of_notch
from weldscreen.methods.resistance import ADVERSE, Resistance, resistance
from weldscreen.methods.signals import component_damage, signal_damage, swing
from weldscreen.strength.curves import NOTCH_CLASS, REFERENCE, Curve
from weldscreen.strength.law import FOUR_R, local_stress
from weldscreen.support.arrays import Array

SLOPE, LOG_C = 5.85, {"characteristic": 20.83, "mean": 21.59}
STRENGTH_COEFFICIENT = 1.65  # H over the tensile strength, a usual estimate for steel
HIDDEN = 0.1  # share of the damage; if compression leaves less, the cycle is as good as unjudged


def assess(case: Case) -> Assessment:
    return by_kind(case, _toes, None)


def _residual(case: Case, options: FourR) -> Array:
    def across(weld: WeldSettings) -> float:
        given: Any = weld.residual.value if weld.residual.given else options.residual
        return weld.yield_strength.value if isinstance(given, str) else given[0]

    return case.by_location(across).astype(float)


def _toes(case: Case) -> Assessment:
    options, young = case.settings.options("four_r", FourR), case.settings.material.young
    coefficient = options.strength_coefficient or STRENGTH_COEFFICIENT * case.tensile_strength(
        "method.four_r"
    )
    fat = (10 ** LOG_C[options.curve] / REFERENCE) ** (1 / SLOPE)
    curve = Curve(
        name=f"4R, {options.curve}", fat=fat, slope=SLOPE, edition="Nykänen et al. 2017", steel=True
    )
    against = resistance(case, of_notch(curve, root=False), ADVERSE)
    notch = notch_factors_by_step(case, NOTCH_CLASS, lambda: options.notch_toe)
    signal, residual = notch * case.design_stress()[..., 0], _residual(case, options)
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
            K=notch.max(axis=1),
            residual=residual,
            E=young,
            H=coefficient,
            n=options.hardening,
            rule=options.rule,
        )
    against = against.with_rule(FOUR_R, *material, residual)
    parts = component_damage(case, "Notch stress, K sigma_perp", signal, against)
    if (against.factor != 1).any():  # on a compressive stress, a factor would help
        plain = signal_damage(case, signal, replace(against, factor=np.ones(len(signal))))[0]
        parts = worse(parts, scaled := plain * against.factor[:, None] ** SLOPE)
        case.note("With the factor on the strength, if that is worse", damage=scaled.sum(axis=1))
    hidden = parts.sum(axis=1) <= HIDDEN * _without_static_loads(case, signal, against)
    blind = Blind.ALONG | Blind.SHEAR | np.where(hidden, Blind.ACROSS, 0)
    return against.assessment(
        parts, values_of(options) | {"strength_coefficient": coefficient}, blind
    )


def _without_static_loads(case: Case, signal: Array, against: Resistance) -> Array:
    """The damage; 0 where there are none to take away."""
    if not case.loading.static.any():
        return np.zeros(len(signal))
    loading = case.loading.scaled(np.flatnonzero(case.loading.cycles == 0), 0.0)
    return signal_damage(replace(case, loading=loading), signal, against)[0].sum(axis=1)


def _local_stresses(
    case: Case, factor: float, signal: Array, residual: float, material: tuple[float, float, float]
) -> dict[str, Array] | None:
    """For a single location, a row for each event."""
    rows = []
    for event in case.loading.events:
        level = signal @ event.mean + swing(signal, event.slower)
        amplitude, mean = (factor * v[0] for v in (swing(signal, event.groups), level))
        top = local_stress(mean + amplitude + residual, *material)
        span = 2 * local_stress(amplitude, *material)
        rows.append(
            [mean + amplitude, 2 * amplitude, top, span, 1 - span / top if top > 0 else np.nan]
        )
    names = "notch_max", "notch_range", "local_max", "local_range", "R_local"
    return dict(zip(names, np.array(rows).T)) or None
