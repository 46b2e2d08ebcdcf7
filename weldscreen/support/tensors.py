"""Symmetric tensors as six components: xx, yy, zz, xy, yz, zx."""

import numpy as np

from weldscreen.support.arrays import Array, reject, unit

_ROWS, _COLUMNS = np.array([0, 1, 2, 0, 1, 2]), np.array([0, 1, 2, 1, 2, 0])


def as_matrices(components: Array) -> Array:
    return components[..., np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])]


def from_matrices(matrices: Array) -> Array:
    return matrices[..., _ROWS, _COLUMNS]


def from_axes(local: Array, axes: Array) -> Array:
    """Global components of tensors given in axes, which are the rows of (..., 3, 3)."""
    return from_matrices(np.swapaxes(axes, -1, -2) @ as_matrices(local) @ axes)


def projector(a: Array, b: Array) -> Array:
    """Weights of the six components that give a . sigma . b."""
    straight, crossed = a[..., _ROWS] * b[..., _COLUMNS], a[..., _COLUMNS] * b[..., _ROWS]
    return np.where(_ROWS == _COLUMNS, straight, straight + crossed)


def weld_axes(normal: Array, along: Array) -> Array:
    """Weights (points, 6, 4) that give sigma_perp, sigma_par, tau_par and tau_perp."""
    n, w = normal, unit(reject(along, normal))
    e = np.cross(w, n)
    return np.stack([projector(*pair) for pair in ((e, e), (w, w), (e, w), (e, n))], axis=2)
