"""Plane stress states (perp, par, tau) as tuples, which numba keeps in registers."""

from math import sqrt

from weldscreen.support.arrays import Array
from weldscreen.support.jit import inlined

Stress = tuple[float, float, float]


@inlined
def row(states: Array, i: int) -> Stress:
    return states[i, 0], states[i, 1], states[i, 2]


@inlined
def store(states: Array, i: int, s: Stress) -> None:
    states[i, 0], states[i, 1], states[i, 2] = s


@inlined
def add(a: Stress, factor: float, b: Stress) -> Stress:
    """a + factor b."""
    return a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]


@inlined
def scale(factor: float, a: Stress) -> Stress:
    return factor * a[0], factor * a[1], factor * a[2]


@inlined
def mises_product(a: Stress, b: Stress) -> float:
    """The scalar product whose norm is the von Mises stress."""
    return a[0] * b[0] + a[1] * b[1] - 0.5 * (a[0] * b[1] + a[1] * b[0]) + 3 * a[2] * b[2]


@inlined
def mises(s: Stress) -> float:
    return sqrt(mises_product(s, s))


@inlined
def principal_turn(s: Stress) -> tuple[float, float]:
    """Cosine and sine of twice the angle to the principal axes (Eq. 4.18, as atan2)."""
    half = 0.5 * (s[0] - s[1])
    radius = sqrt(half * half + s[2] * s[2])
    return (half / radius, s[2] / radius) if radius > 0 else (1.0, 0.0)


@inlined
def turned(s: Stress, turn: tuple[float, float]) -> Stress:
    """The state in turned axes (Eq. 4.19, whose shear terms are misprinted)."""
    centre, half = 0.5 * (s[0] + s[1]), 0.5 * (s[0] - s[1])
    normal = half * turn[0] + s[2] * turn[1]
    return centre + normal, centre - normal, s[2] * turn[0] - half * turn[1]


@inlined
def inside_yield(start: Stress, step: Stress, yield_strength: float) -> tuple[float, float]:
    """The part (t0, t1) of start + t step, 0 <= t <= 1, that is inside the yield surface."""
    a, b = mises_product(step, step), mises_product(start, step)
    discriminant = b * b - a * (mises_product(start, start) - yield_strength**2)
    if a == 0 or discriminant < 0:
        return 0.0, 0.0
    root = sqrt(discriminant)
    return min(max((-b - root) / a, 0.0), 1.0), min(max((-b + root) / a, 0.0), 1.0)
