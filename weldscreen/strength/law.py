"""A curve as the damage of one cycle, in the form that kernels take."""

from math import inf
from typing import NamedTuple

from weldscreen.strength.curves import REFERENCE, Curve
from weldscreen.support.arrays import Array
from weldscreen.support.jit import kernel

HIGH, MEDIUM, LOW = range(3)  # residual stress


class Law(NamedTuple):
    """Damage is (range / fat)^slope / 2e6 above the knee's range, and so on."""

    inverse_fat: float
    slope: float
    knee: float  # MPa
    at_knee: float  # damage of one cycle there
    second_slope: float
    cutoff: float  # MPa
    inverse_cap: float
    residual: int


def law_of(curve: Curve, constant: bool, residual: int = HIGH) -> Law:
    second, knee = curve.constant_slope if constant else curve.variable_slope, curve.knee_range
    if second == inf or curve.cutoff <= curve.knee:
        second, cutoff = (
            curve.slope,
            curve.fat * (REFERENCE / min(curve.knee, curve.cutoff)) ** (1 / curve.slope),
        )
    else:
        cutoff = knee * (curve.knee / curve.cutoff) ** (1 / second)
    values = 1 / curve.fat, curve.slope, knee, 1 / curve.knee, second, cutoff, 1 / curve.cap
    return Law._make([*map(float, values), residual])


@kernel
def _power(x: float, exponent: float) -> float:
    if exponent == 3:
        return x * x * x
    if exponent == 5:
        return x * x * x * x * x
    return x**exponent


@kernel
def cycle_damage(a: float, b: float, law: Law) -> float:
    """The damage of one cycle between two stresses."""
    span = abs(a - b)
    if law.residual != HIGH and span > 0:  # Pedersen 2018, Eq. 8.7.2 and 8.7.3, never below 1
        ratio = max(min(a, b) / max(a, b), -1.0) if max(a, b) > 0 else -1.0
        span /= max((0.9 if law.residual == MEDIUM else 1.2) - 0.4 * ratio, 1.0)
    if span < law.cutoff:
        return 0.0
    if span < law.knee:
        return law.at_knee * _power(span / law.knee, law.second_slope)
    capped = _power(span * law.inverse_cap, 5.0)
    return max(_power(span * law.inverse_fat, law.slope), capped) * (1 / REFERENCE)


@kernel
def cycle_damages(a: Array, b: Array, law: Law, out: Array) -> None:
    for i in range(len(out)):
        out[i] = cycle_damage(a[i], b[i], law)
