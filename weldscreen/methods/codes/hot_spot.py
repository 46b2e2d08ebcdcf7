"""The hot-spot and the nominal stress methods: a stress range against a design code's curve."""

from dataclasses import replace

import numpy as np

from weldscreen.job.methods import HotSpot, Nominal, curve_of
from weldscreen.job.values import settings_of, values_of
from weldscreen.methods.assessment import Assessment, Blind, Case, by_kind, worse
from weldscreen.methods.classes import CurveOfWeld, Role, detail, is_given
from weldscreen.methods.codes import dnv
from weldscreen.methods.codes.throat import resultant
from weldscreen.methods.directions import turning_flags
from weldscreen.methods.fans import normal_stresses, worst_of
from weldscreen.methods.resistance import (
    OTHER_STRESS,
    Resistance,
    resistance,
    with_credit_across_toes,
)
from weldscreen.methods.signals import component_damage, explain_signal, shear_damage
from weldscreen.strength.curves import companion
from weldscreen.support.arrays import Array

WITHIN = 60.0  # degrees from the toe's normal
Options = HotSpot | Nominal


def _curves(options: Options, role: Role) -> CurveOfWeld:
    """The method's key for a role, or else the usual class of its curve's family."""
    key = f"curve_{role}"
    given = getattr(options, key)
    default = curve_of(given) if given else companion(curve_of(options.curve), role)
    across: Role = "nominal" if "stress" in settings_of(options) else "toe"
    return detail(role, default, code_by=None if is_given(options, key) else across)


def _assessment(
    options: Options, parts: Array, against: Resistance, blind: Array | int
) -> Assessment:
    keys, curve = values_of(options), curve_of(options.curve)
    roles = [key for key in settings_of(options) if key.startswith("curve_")]
    usual = {key: companion(curve, key.removeprefix("curve_")).name for key in roles}
    found = against.assessment(parts, keys | usual | keys, blind)
    return replace(found, code_curve=curve)


def _along(case: Case, options: HotSpot, stress: Array) -> tuple[Array, Resistance]:
    """A crack across the weld is another crack, so the worse of the two counts."""
    against = resistance(case, _curves(options, "parallel"), OTHER_STRESS)
    title = "Stress along the weld, for another crack"
    return component_damage(case, title, stress[..., 1], against), against


def _shear_at_toes(case: Case, options: Options, title: str) -> tuple[Array, Array]:
    """Where the job gives a class for shear: that damage, and which locations those are."""
    given = case.by_location(lambda weld: weld.curve_shear.given) | is_given(options, "curve_shear")
    parts = np.zeros((len(given), case.loading.parts))
    if given.any():
        own = case.at(np.flatnonzero(given))
        against = resistance(own, _curves(options, "shear"), OTHER_STRESS)
        parts[given] = shear_damage(own, title, own.design_stress()[..., 2], against)
    return parts, given


def _roots(case: Case, options: Options) -> Assessment:
    stress, against = case.design_stress(), resistance(case, _curves(options, "root"))
    in_shear = resistance(case, _curves(options, "shear"), OTHER_STRESS)
    parts = resultant(case, stress, against).parts
    parts = parts + shear_damage(
        case, "Shear along the throat, which adds", stress[..., 2], in_shear
    )
    parts = worse(parts, dnv.in_throats(case, stress, against))
    found = _assessment(options, parts, against, Blind.ALONG)
    return found.warning(dnv.notice(against) + in_shear.doubts_of_metal)


def hot_spot(case: Case) -> Assessment:
    """At toes, the normal stress on the worst plane within 60 degrees of the toe's.

    That is the principal stress while it lies in that sector (Gustafsson and Saarinen 2007, section
    4.1). Beyond it, the plane at 60 degrees counts, so that more stress never gives less damage.
    """
    options = case.settings.options("hot_spot", HotSpot)

    def across(case: Case) -> Assessment:
        stress, against = (
            case.design_stress(),
            resistance(case, detail("toe", curve_of(options.curve))),
        )
        worst = worst_of(case, normal_stresses(stress, WITHIN), against)
        equation = (
            "perp cos^2 a + par sin^2 a + tau sin 2a, on the worst plane within 60 degrees; "
            f"a = {np.degrees(worst.angle[0]) / 2:.6g}"
        )
        explain_signal(case, "Hot-spot stress", equation, worst.signal, against)
        along = resistance(case, _curves(options, "parallel"), OTHER_STRESS)
        parts = worse(worst.parts, dnv.at_toes(case, stress, against, along))
        return _assessment(options, parts, against, 0).warning(dnv.notice(against))

    def toes(case: Case) -> Assessment:
        stress, found = case.design_stress(), with_credit_across_toes(case, across)
        along, against = _along(case, options, stress)
        shear, judged = _shear_at_toes(case, options, "Shear along the toe, for another crack")
        return replace(
            found.warning(against.doubts_of_metal),
            parts=worse(worse(found.parts, along), shear),
            flags=turning_flags(case, stress),
            blind=np.where(judged, 0, Blind.SHEAR_ON_ITS_CLASS),
        )

    def roots(case: Case) -> Assessment:
        found, (along, _) = _roots(case, options), _along(case, options, case.design_stress())
        return replace(found, parts=worse(found.parts, along), blind=0)

    return by_kind(case, toes, roots)


def nominal(case: Case) -> Assessment:
    """sigma_perp against a detail's class. The model's stress must be that detail's nominal one."""
    options = case.settings.options("nominal", Nominal)

    def toes(case: Case) -> Assessment:
        signal = case.design_stress()[..., 0]
        against = resistance(case, detail("nominal", curve_of(options.curve)))
        blind: Array | int = Blind.ALONG
        if options.stress == "membrane":
            bending = case.bending("method.nominal")[..., 0]
            signal, blind = signal - bending, blind | np.where(bending.any(axis=1), Blind.ACROSS, 0)
        parts = component_damage(case, "sigma_perp", signal, against)
        shear, judged = _shear_at_toes(case, options, "Shear along the toe, which adds")
        return _assessment(
            options, parts + shear, against, blind | np.where(judged, 0, Blind.SHEAR)
        )

    return by_kind(case, toes, lambda case: _roots(case, options))
