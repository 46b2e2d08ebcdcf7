"""The energy method under a history: our extension, by Wang-Brown counting.

The notch stress is a closed path in the space whose distance is the von Mises stress. A reversal
runs from its start for as long as that distance grows; what it skips starts further reversals. Each
is half a cycle along its chord. The first and largest fixes the residual stress that is left.
"""

import numpy as np

from weldscreen.methods.energy.damage import Constants, cycle_damage
from weldscreen.methods.energy.density import constraint_factor, elastic_energy, plastic_energy
from weldscreen.methods.energy.plane import Stress, add, mises, row, store
from weldscreen.methods.energy.reversal import fit
from weldscreen.methods.energy.signs import embed, resultant_direction
from weldscreen.support.arrays import Array
from weldscreen.support.jit import kernel


@kernel
def _product(path: Array, a: int, b: int, c: int, d: int) -> float:
    """(b - a) . (d - c)."""
    total = 0.0
    for k in range(4):
        total += (path[b, k] - path[a, k]) * (path[d, k] - path[c, k])
    return total


@kernel
def _extreme(path: Array) -> int:
    """An end of a chord that cannot be made longer by moving either end."""
    here = 0
    for _ in range(4):
        farthest, size = here, 0.0
        for i in range(len(path)):
            if _product(path, here, i, here, i) > size:
                farthest, size = i, _product(path, here, i, here, i)
        here = farthest
    return here


@kernel
def wang_brown(path: Array, free: Array, first: int, i: int) -> tuple[int, float]:
    """Count the reversal from the i-th point after `first`: its end, as a segment and a fraction.

    `free` is the leading fraction of each segment that no reversal has taken. The count stops at
    one that is taken, or once the path is back behind its start.
    """
    n = len(path)
    start = (first + i) % n
    end, reach, size = start, 0.0, 0.0
    for j in range(i, n):
        a, b, left = (first + j) % n, (first + j + 1) % n, free[j]
        square, cross = _product(path, a, b, a, b), _product(path, start, a, a, b)
        offset = _product(path, start, a, start, a)
        distance = offset + left * (2 * cross + left * square)
        if distance > size * (1 + 1e-12):
            root = np.sqrt(max(cross * cross - square * (offset - size), 0.0))
            entry = (root - cross) / square
            free[j] = min(entry, left) if entry > 1e-9 else 0.0
            end, reach, size = a, left, distance
        elif size > 0:
            chord = _product(path, start, b, start, end) + reach * _product(
                path, start, b, end, (end + 1) % n
            )
            if chord <= 1e-9 * size:
                break
        if left < 1 or size == 0:
            break
    return end, reach


@kernel
def history_damage(
    factors: Array,
    channels: Array,
    means: Array,
    residual: Array,
    strength: Array,
    threshold: Array,
    c: Constants,
    out: Array,
) -> None:
    """`factors` (locations, channels, 4) are notch stresses; with no channels, the samples.

    Rows of `out` are the damage of one pass, its reversals, and the largest von Mises amplitude.
    """
    n = channels.shape[1] if len(channels) else factors.shape[1]
    notch, path, free = np.empty((n, 4)), np.empty((n, 4)), np.empty(n)
    chord, half, one = np.empty((1, 4)), np.empty((1, 3)), np.ones(1)
    for m in range(len(factors)):
        for i in range(n):
            for k in range(4):
                value = 0.0 if len(channels) else factors[m, i, k]
                for channel in range(len(channels)):
                    value += factors[m, channel, k] * channels[channel, i]
                notch[i, k] = value + means[m, k]
        embed(notch, c.total_energy, c.poisson, path)
        free[:] = 1.0
        first, fy, shift = _extreme(path), strength[m], (0.0, 0.0, 0.0)
        for i in range(n):
            if free[i] == 0:
                continue
            start, (end, reach) = (first + i) % n, wang_brown(path, free, first, i)
            if reach == 0:
                continue
            for k in range(4):
                last = notch[end, k] + reach * (notch[(end + 1) % n, k] - notch[end, k])
                chord[0, k] = 0.5 * (last - notch[start, k])
            mean_shear, at_yield = notch[start, 3] + chord[0, 3], np.isnan(residual[m, 0])
            u = resultant_direction(chord, one, 0.0 if at_yield else mean_shear)
            amplitude = _reduced(chord, 0, u)
            mean = add(_reduced(notch, start, u), 1.0, amplitude)
            of_shear = u[1] * mean_shear  # which counts as tension
            mean = (mean[0] + abs(of_shear) - of_shear, mean[1], mean[2])
            store(half, 0, amplitude)
            midpoint = add(mean, 1.0, shift)
            if out[m, 1] == 0 or not c.shakedown:
                midpoint = (
                    (fy, fy, 0.0)
                    if at_yield
                    else add(mean, 1.0, (residual[m, 0], residual[m, 1], 0.0))
                )
            if mises(amplitude) > fy:
                midpoint = (0.0, 0.0, 0.0)
                energy = plastic_energy(amplitude, half, fy, c.k_comp, c.k_plastic, c.poisson)
            else:
                midpoint = fit(midpoint, half, fy)
                energy = elastic_energy(midpoint, half, half, c.k_mean, c.k_comp, c.poisson)
            if out[m, 1] == 0:
                shift = add(midpoint, -1.0, mean)
            out[m, 0] += 0.5 * cycle_damage(
                energy[0], constraint_factor(half, c.poisson), threshold[m], c
            )
            out[m, 1], out[m, 2] = out[m, 1] + 1, max(out[m, 2], mises(amplitude))


@kernel
def _reduced(states: Array, i: int, u: tuple[float, float]) -> Stress:
    state = row(states, i)
    return u[0] * state[0] + u[1] * states[i, 3], state[1], state[2]
