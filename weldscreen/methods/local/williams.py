"""The singular fields of a sharp V-notch (Williams 1952), in plane strain. Angles are radians.

`half` is half the angle that is filled with metal, and `theta` counts from the bisector.
"""

from functools import cache

import numpy as np

from weldscreen.support.arrays import Array


def eigenvalue(mode: int, half: float) -> float:
    """Mode II's is 1, and no singularity, from an opening of 102.5 degrees on."""
    from scipy.optimize import brentq

    def equation(x: float) -> float:
        return np.sin(2 * half * x) + (1 if mode == 1 else -1) * x * np.sin(2 * half)

    if mode == 3:
        return np.pi / (2 * half)
    return brentq(equation, 0.49, 1 - 1e-6) if equation(1 - 1e-6) < 0 else 1.0


def in_plane(mode: int, half: float, theta: Array) -> tuple[Array, Array, Array]:
    """Hoop, radial and shear stress at r = 1, scaled so that the mode's own is 1 at theta = 0."""
    x = eigenvalue(mode, half)
    low, high = (1 - x) * theta, (1 + x) * theta
    if mode == 1:
        chi = -(1 - x) * np.sin((1 - x) * half) / np.sin((1 + x) * half)
        stresses = (
            (1 + x) * np.cos(low) + chi * np.cos(high),
            (3 - x) * np.cos(low) - chi * np.cos(high),
            (1 - x) * np.sin(low) + chi * np.sin(high),
        )
        hoop, radial, shear = np.array(stresses) / (1 + x + chi)
    else:
        chi = -(1 + x) * np.sin((1 - x) * half) / np.sin((1 + x) * half)
        stresses = (
            -(1 + x) * np.sin(low) - chi * np.sin(high),
            -(3 - x) * np.sin(low) + chi * np.sin(high),
            (1 - x) * np.cos(low) + chi * np.cos(high),
        )
        hoop, radial, shear = np.array(stresses) / (1 - x + chi)
    return hoop, radial, shear


@cache
def constants(mode: int, opening: float, poisson: float) -> tuple[float, float]:
    """lambda, and e of Eq. 2 in Vecchiato et al. (2021), for an opening angle in degrees.

    e is 0 where the mode is not singular.
    """
    half = np.pi - np.radians(opening) / 2
    x = eigenvalue(mode, half)
    if mode == 3:
        return x, (1 + poisson) / (2 * np.pi * x)
    if x == 1:
        return x, 0.0
    points, weights = np.polynomial.legendre.leggauss(24)
    hoop, radial, shear = in_plane(mode, half, half * points)
    squares = hoop**2 + radial**2 - poisson * (hoop + radial) ** 2 + 2 * shear**2
    return x, float((1 + poisson) * squares @ weights / (8 * np.pi * x))
