"""The mode III notch stress at a toe (van Essen 2021), from the structural shear stress."""

import numpy as np

from weldscreen.findings import Finding, warnings
from weldscreen.job.methods import ModeIii, curve_of
from weldscreen.job.values import values_of
from weldscreen.methods.assessment import Assessment, Blind, Case, by_kind
from weldscreen.methods.resistance import Takes, resistance
from weldscreen.methods.signals import shear_damage, signal_damage
from weldscreen.strength.law import WALKER
from weldscreen.support.arrays import Array

# Eq. A.2, by the powers of T, W, S and R.
TERMS = {
    "0000": 0.1172, "1000": 0.04918, "0100": -0.06191, "0010": 0.3476, "0001": 0.3817,
    "0220": -0.01052, "0202": -0.05106, "0022": 0.1372, "1100": 0.001179, "1010": -0.1022,
    "1001": 0.1981, "0110": -0.1503, "0101": -0.101, "0011": -0.5244, "1200": -0.004839,
    "1020": 0.05057, "1002": -0.07678, "0120": 0.07238, "0210": 0.01302, "1003": -0.2183,
    "0102": 0.2089, "0201": 0.008514, "0103": 0.01449, "0012": -0.966, "0021": 0.1021,
    "0013": 0.8919, "0200": 0.017, "0020": -0.1256, "0002": 0.257, "0003": -1.204,
    "0004": 0.5704, "1120": -0.01868, "1210": 0.0135, "1102": 0.04942, "1201": -0.002805,
    "1012": 0.04197, "1021": -0.01334, "0112": 0.1069, "0121": -0.00158, "0211": -0.01625,
    "1110": -0.001091, "1101": -0.01327, "1011": 0.02516, "0111": 0.1468, "1111": -0.03644,
}  # fmt: skip
FITTED = {
    "thickness": (4, 24),
    "cross_thickness": (4, 24),
    "leg": (4, 12),
    "height": (4, 12),
    "radius": (50, np.inf),
}  # Table 3.1
LARGE_NORMAL = 0.3  # of the shear range


def load_carrying(
    thickness: Array, cross: float, leg: float, height: float, radius: float
) -> Array:
    """C_bw. The logarithm of Eq. 3.29 is the natural one."""
    ratios = np.broadcast_arrays(
        np.log((cross / 2 + leg) / thickness), leg / height, leg / thickness, thickness / radius
    )
    powers = np.array([list(map(int, key)) for key in TERMS])
    return np.prod(np.stack(ratios, axis=-1)[..., None, :] ** powers, axis=-1) @ list(
        TERMS.values()
    )


def exponent(leg: float, height: float) -> float:
    """Eq. 3.23; the metal fills a straight angle and the weld's flank angle."""
    return np.pi / (np.pi + np.arctan2(height, leg))


def distribution(depth: Array, power: float, ratio: Array | float, carried: Array | float) -> Array:
    """Eq. 3.20 over tau_s, at a share of the thickness. `ratio` is bending over tau_s."""
    moment = 3 * (power - 1) / (power + 1)
    return power * depth ** (power - 1) - (moment + carried) * (2 * depth - 1) - 2 * ratio * depth


def mean_over(depth: Array, power: float, ratio: Array | float, carried: Array | float) -> Array:
    """The mean of `distribution` from the surface to a depth (Eq. 2.7)."""
    moment = 3 * (power - 1) / (power + 1)
    return depth ** (power - 1) - (moment + carried) * (depth - 1) - ratio * depth


def _outside_fit(*sizes: Array | float) -> list[Finding]:
    return [
        warnings.MODE_III_OUTSIDE_FIT.of(name, low=low, high=high)
        for (name, (low, high)), size in zip(FITTED.items(), sizes)
        if np.min(size) < low or np.max(size) > high
    ]


def assess(case: Case) -> Assessment:
    return by_kind(case, _toes, None)


def _toes(case: Case) -> Assessment:
    options = case.settings.options("mode_iii", ModeIii)
    thickness, stress = case.thickness("method.mode_iii"), case.design_stress()
    height, radius = options.height or options.leg, options.radius or np.inf
    carried, power = (
        load_carrying(thickness, options.cross_thickness, options.leg, height, radius),
        exponent(options.leg, height),
    )
    depth = np.minimum(options.rho / thickness, 1.0)
    factor = mean_over(depth, power, 0.0, carried)
    signal = (
        factor[:, None] * stress[..., 2] - depth[:, None] * case.bending("method.mode_iii")[..., 2]
    )
    case.note(
        "Mean of the notch shear stress over rho*",
        "tau_e = factor x tau_par - x tau_bending, x = rho* / t; "
        "factor = x^(lambda - 1) - (C_b + C_bw) (x - 1) (Eq. 2.7 and 3.20, C_bw by Eq. A.2)",
        x=depth,
        C_b=3 * (power - 1) / (power + 1),
        C_bw=carried,
        factor=factor,
        **{"lambda": power},  # type: ignore[arg-type]
    )
    takes = Takes(
        misalignment=False, credits=False, thickness=False, residual_stress=options.walker == 1
    )
    against = resistance(case, curve_of(options.curve), takes)
    normal, shear = (signal_damage(case, stress[..., c], against)[1].max() for c in (0, 2))
    doubts = [warnings.MODE_III_UNDER_NORMAL_STRESS.of()] if normal > LARGE_NORMAL * shear else []
    doubts += _outside_fit(thickness, options.cross_thickness, options.leg, height, radius)
    if options.walker < 1:
        against = against.with_rule(WALKER, options.walker)
        case.note(
            "Walker's correction",
            "range^gamma x (largest |stress|)^(1 - gamma) (Eq. 4.4)",
            gamma=options.walker,
        )
    parts = shear_damage(case, "Effective notch shear stress", signal, against)
    keys = values_of(options) | {"height": height}
    return against.assessment(parts, keys, Blind.ACROSS | Blind.ALONG).warning(doubts)
