"""The master S-N curve of ASME VIII-2, on the equivalent structural stress at toes."""

from dataclasses import replace

import numpy as np

from weldscreen.job.methods import MasterCurve
from weldscreen.job.values import values_of
from weldscreen.methods.assessment import Assessment, Blind, Case, by_kind, by_weld
from weldscreen.methods.classes import is_aluminium
from weldscreen.methods.resistance import Takes, resistance
from weldscreen.methods.signals import component_damage, signal_damage
from weldscreen.strength.curves import REFERENCE, Curve
from weldscreen.support.arrays import Array

M = 3.6
# h, and C from three standard deviations below the mean upward.
CONSTANTS = {
    "steel": (0.3195, (11577.9, 13875.7, 16629.7, 19930.2, 23885.8, 28626.5, 34308.1)),
    "aluminium": (0.27712, (1885.87, 2316.48, 2845.42, 3495.13)),
}


def stress_factor(thickness: Array, bending_ratio: Array, poisson: float) -> Array:
    """The equivalent over the structural stress range, with a mean-stress factor of 1."""
    r = bending_ratio
    life_integral = (1.23 - 0.364 * r - 0.17 * r**2) / (1.007 - 0.306 * r - 0.178 * r**2)
    return 1 / (
        (1 - poisson**2) * np.clip(thickness, 16, 150) ** ((2 - M) / (2 * M)) * life_integral
    )


def _curve(case: Case, options: MasterCurve, aluminium: bool) -> Curve:
    material = "aluminium" if aluminium else options.material
    h, constants = CONSTANTS[material]
    if options.deviations + 3 >= len(constants):
        cause = "a weld is of aluminium, which has no curve above the mean"
        raise case.settings.error("method.master_curve, deviations", cause, "Give 0 or less.")
    return Curve(
        name=f"master curve, {options.deviations:+d} sigma",
        fat=constants[options.deviations + 3] / REFERENCE**h,
        slope=1 / h,
        edition="ASME VIII-2",
        steel=material == "steel",
    )


def assess(case: Case) -> Assessment:
    options = case.settings.options("master_curve", MasterCurve)

    def toes(case: Case, aluminium: bool) -> Assessment:
        signal, bending = case.design_stress()[..., 0], case.bending("method.master_curve")[..., 0]
        thickness = case.thickness("method.master_curve")
        # The thickness is in the equivalent stress.
        against = resistance(case, _curve(case, options, aluminium), Takes(thickness=False))
        membrane, flexure = (
            signal_damage(case, part, against)[1] for part in (signal - bending, bending)
        )
        ratio = flexure / np.maximum(membrane + flexure, 1e-300)
        factor = stress_factor(thickness, ratio, case.settings.material.poisson)
        case.note(
            "Equivalent structural stress",
            "factor = 1 / ((1 - nu^2) t^((2 - m) / 2m) I^(1/m)), m = 3.6, t from 16 to 150; "
            "I^(1/m) = (1.23 - 0.364 r - 0.17 r^2) / (1.007 - 0.306 r - 0.178 r^2)",
            membrane_range=membrane,
            bending_range=flexure,
            r=ratio,
            t=thickness,
            factor=factor,
        )
        against = replace(against, factor=against.factor * factor)
        parts = component_damage(case, "sigma_perp", signal, against)
        found = against.assessment(parts, values_of(options), Blind.ALONG | Blind.SHEAR)
        return replace(found, may_fall=True)  # a load may change the bending ratio

    return by_kind(case, lambda case: by_weld(case, is_aluminium, toes), None)
