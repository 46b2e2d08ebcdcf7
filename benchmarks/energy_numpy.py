"""The energy method in plain vectorised NumPy, for toes below yield, with the default settings.

A stress is an array (3, ..., locations). Loads come in the order of their cycles, fewest first.
"""

from itertools import product

import numpy as np

NOTCH, POISSON, YIELD, K_MEAN, K_COMP = 2.5, 0.3, 355.0, 0.5, 0.6


def product_of(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return a[0] * b[0] + a[1] * b[1] - 0.5 * (a[0] * b[1] + a[1] * b[0]) + 3 * a[2] * b[2]


def axes_of(s: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    half = 0.5 * (s[0] - s[1])
    radius = np.sqrt(half * half + s[2] * s[2])
    return half / radius, s[2] / radius


def turned(s: np.ndarray, axes: tuple[np.ndarray, np.ndarray]) -> np.ndarray:
    centre, half = 0.5 * (s[0] + s[1]), 0.5 * (s[0] - s[1])
    normal = half * axes[0] + s[2] * axes[1]
    return np.stack([centre + normal, centre - normal, s[2] * axes[0] - half * axes[1]])


def strains(s: np.ndarray) -> np.ndarray:
    return np.abs(s[:2] - POISSON * s[1::-1])


def largest(stresses: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    return np.take_along_axis(stresses, sizes.argmax(axis=0)[None, None], axis=1)[:, 0]


def fitted(midpoint: np.ndarray, half: np.ndarray) -> np.ndarray:
    midpoint, rows, path = midpoint.copy(), np.arange(half.shape[2]), np.hstack([half, -half])
    for _ in range(20):
        points = midpoint[:, None, rows] + path[..., rows]
        squares = product_of(points, points)
        size = np.sqrt(squares.max(axis=0))
        outside = size > YIELD * (1 + 1e-12)
        rows = rows[outside]
        midpoint[:, rows] += ((YIELD / size - 1) * largest(points, squares))[:, outside]
        if not len(rows):
            return midpoint
    m, points = midpoint[:, None, rows], path[..., rows]
    a, b, c = product_of(m, m), product_of(m, points), product_of(points, points) - YIELD**2
    midpoint[:, rows] *= np.clip((np.sqrt(b * b - a * c) - b) / a, 0, 1).min(axis=0)
    return midpoint


def energy(midpoint: np.ndarray, steps: np.ndarray, half: np.ndarray) -> np.ndarray:
    axes = axes_of(half[:, -1])
    points, steps, m = turned(half, axes), turned(steps, axes), turned(midpoint, axes)[:2]
    reach = np.abs(points[:2]).max(axis=1)
    plus = K_MEAN * (np.maximum(m - reach, 0) * 2 * strains(steps).sum(axis=1)).sum(axis=0)
    centre, own, minus = np.vstack([np.clip(m, -reach, reach), 0 * m[:1]]), axes_of(steps), 0.0
    change = turned(steps, own)
    rate = 0.5 * strains(change) / np.abs(change[:2])
    for sign in (1, -1):
        start = turned(centre[:, None] + sign * points, own)[:2]
        end = start - sign * change[:2]
        plus = plus + (rate * np.abs(np.maximum(end, 0) ** 2 - np.maximum(start, 0) ** 2)).sum(
            (0, 1)
        )
        minus += (rate * np.abs(np.minimum(end, 0) ** 2 - np.minimum(start, 0) ** 2)).sum((0, 1))
    return (np.sqrt(plus) + K_COMP * np.sqrt(minus)) ** 2


def damage(amplitudes: np.ndarray, cycles: np.ndarray, fat: float = 225.0) -> np.ndarray:
    perp, par, tau = np.ascontiguousarray(amplitudes.T)
    notch = np.stack([NOTCH * perp, par + POISSON * (NOTCH - 1) * perp, (NOTCH + 1) / 2 * tau])
    total = np.zeros(len(amplitudes))
    midpoints = [np.outer([YIELD, YIELD, 0], np.ones(len(amplitudes)))]
    for j, count in enumerate(np.diff(cycles, prepend=0)):
        signs = np.array(
            [(1, *rest) for rest in product((1, -1), repeat=len(cycles) - j - 1)], float
        )
        sums = signs @ notch[:, j:]
        steps = notch[:, j:] * signs[product_of(sums, sums).argmax(axis=0)].T
        half = steps.cumsum(axis=1)
        principal = turned(half, axes_of(half))
        worst = largest(principal, np.abs(principal[:2]).max(axis=0))
        constraint = strains(worst).max(axis=0) / np.abs(worst[:2]).max(axis=0)
        midpoints = [fitted(midpoint, half) for midpoint in midpoints]
        for midpoint in midpoints:
            ratio = 2 * energy(midpoint, steps, half) / constraint / fat**2
            total += count / len(midpoints) * ratio**1.5 / 2e6
        midpoints = [m + sign * steps[:, 0] for sign in (1, -1) for m in midpoints]
    return total
