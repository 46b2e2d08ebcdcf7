"""The effective notch stress on a modelled reference radius (Pedersen 2018, chapter 10)."""

from dataclasses import replace

import numpy as np

from weldscreen.errors import some
from weldscreen.findings import Finding, warnings
from weldscreen.job.methods import EffectiveNotch
from weldscreen.job.values import values_of
from weldscreen.methods.assessment import Assessment, Case
from weldscreen.methods.directions import main_swing, normal_stress, principal_weights, worst_signal
from weldscreen.methods.resistance import Resistance, resistance
from weldscreen.methods.signals import explain_signal, signal_damage
from weldscreen.support.arrays import Array, least
from weldscreen.welds.flags import Flag

MOST = 10.0  # a larger factor, at a radius of 1 mm, is not that of a toe under stress across it


def assess(case: Case) -> Assessment:
    """The principal stress range, but at toes no less than `least_factor` times the structural."""
    options = case.settings.options("effective_notch", EffectiveNotch)
    if (case.column("notch_radius") != options.radius).any():
        cause = "the stresses were taken on notches of another radius"
        raise case.settings.error("method.effective_notch, radius", cause, "Give that radius.")
    curve = options.curve or ("IIW FAT225" if options.radius == 1 else "IIW FAT630")
    against = resistance(case, curve, across=False, size_effect=False)
    against = replace(
        against, factor=against.factor * case.by_location(lambda weld: weld.misalignment.value)
    )
    parts, signal = _principal(case, against)

    structural = case.column("structural_perp")
    known = np.asarray(~np.isnan(structural).any(axis=1))
    floor = options.least_factor * np.nan_to_num(structural)
    least_parts, span = signal_damage(case, floor, against)
    with np.errstate(divide="ignore", invalid="ignore"):
        factor = np.where(
            span > 0, options.least_factor * signal_damage(case, signal, against)[1] / span, np.nan
        )
    case.note(
        "Notch factor",
        "K = notch range / structural range, linearised at the radius's foot (Eq. 10.4.1)",
        K=factor,
    )
    worst = least(case.locations.weld, -parts.sum(axis=1), len(case.welds))
    raised = least_parts.sum(axis=1) > parts.sum(axis=1)
    if raised.any():
        explain_signal(
            case,
            "A mild notch, so this counts instead",
            f"{options.least_factor:g} x the structural stress",
            floor,
            against,
        )
    factors = {k: float(factor[row]) for k, row in enumerate(worst) if row >= 0 and factor[row] > 0}
    idle = [k for k, value in factors.items() if value > MOST * options.radius ** (-1 / 3)]
    mild = [k for k, value in factors.items() if value < options.least_factor]
    return Assessment(
        parts=np.where(raised[:, None], least_parts, parts),
        strength=against.strength,
        slope=against.slope,
        flags=np.where(np.isin(case.locations.weld, mild), Flag.MILD, 0),
        columns={"notch_factor": factor},
        notch_factors={
            k: max(value, options.least_factor) for k, value in factors.items() if k not in idle
        },
        settings=values_of(options) | {"curve": against.curves[0].name},
        warnings=against.warnings
        + case.ignoring("effective_notch", "quality", "treatment")
        + _warnings(case, known, idle),
    )


def _principal(case: Case, against: Resistance) -> tuple[Array, Array]:
    stress = case.raw_stress()[..., :3]
    main, ratio = main_swing(case, stress)
    others = normal_stress(np.radians(np.arange(0, 180, 10)))
    parts, signal = worst_signal(
        case, stress, principal_weights(main), others, ratio > 0.01, against
    )
    explain_signal(case, "Effective notch stress", "the largest principal range", signal, against)
    return parts, signal


def _warnings(case: Case, has_a_plate: Array, idle: list[int]) -> list[Finding]:
    unchecked = np.unique(case.locations.weld[~has_a_plate & ~case.root])
    found = [warnings.NO_MILD_NOTCH_CHECK.of(case.welds[k].name) for k in unchecked]
    if idle:
        found.append(warnings.NO_NOTCH_FACTOR.of(some(sorted(case.welds[k].name for k in idle))))
    return found
