"""The hot-spot and the nominal stress methods: a stress range against a design code's curve."""

import numpy as np

from weldscreen.job.methods import HotSpot, Nominal, curve_of
from weldscreen.job.values import settings_of, values_of
from weldscreen.methods.assessment import Assessment, Case, by_kind
from weldscreen.methods.directions import (
    TURNING,
    axis_ratio,
    main_swing,
    normal_stress,
    resultant_damage,
    worst_signal,
)
from weldscreen.methods.resistance import Resistance, resistance
from weldscreen.methods.signals import component_damage, explain_signal
from weldscreen.strength.curves import Curve, companion
from weldscreen.support.arrays import Array, dot
from weldscreen.welds.flags import Flag

WITHIN = 60.0  # degrees from the toe's normal


def _curve(options: HotSpot | Nominal, role: str) -> Curve:
    given = getattr(options, f"curve_{role}")
    return curve_of(given) if given else companion(curve_of(options.curve), role)


def _assessment(
    options: HotSpot | Nominal, parts: Array, against: Resistance, flags: Array | int = 0
) -> Assessment:
    roles = [key.removeprefix("curve_") for key in settings_of(options) if "curve_" in key]
    used = {f"curve_{role}": _curve(options, role).name for role in roles}
    settings = values_of(options)
    return Assessment(
        parts=parts,
        strength=against.strength,
        slope=against.slope,
        flags=flags,
        settings=settings | used | settings,
        warnings=against.warnings,
    )


def _or_along(case: Case, options: HotSpot, stress: Array, parts: Array) -> Array:
    """A crack across the weld is another crack, so the worse of the two counts."""
    against = resistance(case, _curve(options, "parallel"), across=False)
    along = component_damage(
        case, "Stress along the weld, for another crack", stress[..., 1], against
    )
    return np.where(
        along.sum(axis=1, keepdims=True) > parts.sum(axis=1, keepdims=True), along, parts
    )


def _throat(case: Case, options: HotSpot | Nominal) -> tuple[Array, Resistance]:
    stress, against = (
        case.design_stress(),
        resistance(case, _curve(options, "root"), lambda weld: weld.curve_root),
    )
    shear = resistance(case, _curve(options, "shear"), across=False)
    parts = resultant_damage(case, stress, against)[0]
    return parts + component_damage(
        case, "Shear along the throat, which adds", stress[..., 2], shear
    ), against


def hot_spot(case: Case) -> Assessment:
    """At toes, the principal stress if it is within 60 degrees of the toe's normal; otherwise the
    larger of the other principal stress and sigma_perp (Gustafsson and Saarinen 2007, section 4.1).

    Where the axes turn, every plane within those 60 degrees is tried.
    """
    options = case.settings.options("hot_spot", HotSpot)

    def toes(case: Case) -> Assessment:
        stress, against = (
            case.design_stress(),
            resistance(case, options.curve, lambda weld: weld.curve),
        )
        main, ratio = main_swing(case, stress[..., :3])
        principal = 0.5 * np.arctan2(2 * main[:, 2], main[:, 0] - main[:, 1])
        angles = np.column_stack(
            [0 * principal, principal, principal - np.copysign(np.pi / 2, principal)]
        )
        weights = normal_stress(angles)
        size = np.abs(dot(weights, main[:, None])) * (np.abs(angles) <= np.radians(WITHIN) + 1e-9)
        first = weights[np.arange(len(size)), size.argmax(axis=1)]
        others = normal_stress(np.radians(np.linspace(-WITHIN, WITHIN, 9)))
        parts, signal = worst_signal(case, stress[..., :3], first, others, ratio > 0.01, against)
        equation = "perp cos^2 a + par sin^2 a + tau sin 2a, on the worst plane within 60 degrees"
        if case.notes is not None:  # the plane whose stress was counted
            tried = np.r_[first, others]
            used = tried[np.argmin(np.abs(stress[0, :, :3] @ tried.T - signal.T).max(axis=0))]
            equation += f"; a = {np.degrees(np.arctan2(used[2], used[0] - used[1])) / 2:.6g}"
        explain_signal(case, "Hot-spot stress", equation, signal, against)
        flags = np.where(axis_ratio(case, stress) > TURNING, Flag.TURNING, 0)
        return _assessment(options, _or_along(case, options, stress, parts), against, flags)

    def roots(case: Case) -> Assessment:
        parts, against = _throat(case, options)
        return _assessment(options, _or_along(case, options, case.design_stress(), parts), against)

    return by_kind(case, toes, roots)


def nominal(case: Case) -> Assessment:
    """sigma_perp against a detail's class. The model's stress must be the nominal one of that
    detail.
    """
    options = case.settings.options("nominal", Nominal)

    def toes(case: Case) -> Assessment:
        signal, against = (
            case.design_stress()[..., 0],
            resistance(case, options.curve, lambda weld: weld.curve_nominal),
        )
        if options.stress == "membrane":
            signal = signal - case.bending("method.nominal")[..., 0]
        return _assessment(options, component_damage(case, "sigma_perp", signal, against), against)

    return by_kind(case, toes, lambda case: _assessment(options, *_throat(case, options)))
