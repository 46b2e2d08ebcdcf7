"""Steps 6 and 7: the loop over events, and the damage sum (sections 4.6 and 4.7)."""

from math import copysign, sqrt
from typing import NamedTuple

import numpy as np

from weldscreen.methods.energy.density import (
    constraint_factor,
    elastic_energies,
    elastic_work,
    extent,
    lift,
    plastic_energy,
)
from weldscreen.methods.energy.notch import notch_stress
from weldscreen.methods.energy.plane import Stress, add, mises, row, store
from weldscreen.methods.energy.reversal import MOST_MIDPOINTS, fit, split
from weldscreen.methods.energy.signs import critical_signs, embed, resultant_direction
from weldscreen.support.arrays import Array
from weldscreen.support.jit import inlined, kernel

Arrays = tuple[Array, ...]


class Constants(NamedTuple):
    k_mean: float
    k_comp: float
    k_plastic: float
    young: float
    poisson: float
    kappa: float
    slope: float
    total_energy: bool
    shakedown: bool


def kappa(fat: float, slope: float, young: float) -> float:
    """The energy curve's constant, from an S-N curve at R = 0 (Eq. 4.44)."""
    return 2e6 ** (2 / slope) * fat**2 / (2 * young)


@inlined
def _orient(amplitudes: Array, turns: Array) -> None:
    """Give each amplitude a fixed sign, so that a load's direction cannot decide a tie."""
    for i in range(len(amplitudes)):
        lead = 0
        while lead < 3 and amplitudes[i, lead] == 0:
            lead += 1
        turns[i] = -1.0 if amplitudes[i, lead] < 0 else 1.0
        for k in range(4):
            amplitudes[i, k] *= turns[i]


@inlined
def cycle_damage(energy: float, constraint: float, threshold: float, c: Constants) -> float:
    """1 / N by Eq. 4.39, from an energy times Young's modulus."""
    ratio = max(energy * (1 / (c.young * constraint)) - threshold, 0.0) * (1 / c.kappa)
    return ratio * sqrt(ratio) if c.slope == 3 else ratio ** (0.5 * c.slope)


@inlined
def _first_midpoint(
    mean: Array, residual: Array, fy: float, resultant: tuple[float, float], level: Stress
) -> Stress:
    """Before any shakedown. `level` is that of the slower loads, on their side of tension.

    A mean tau_perp counts as tension, since its sign only follows the weld's axes.
    """
    if np.isnan(residual[0]):
        return fy, fy, 0.0
    perp = resultant[0] * mean[0] + abs(resultant[1] * mean[3]) + residual[0]
    return add((perp, mean[1] + residual[1], mean[2]), 1.0, level)


@kernel
def accumulate(
    amplitudes: Array,
    factors: Array,
    means: Array,
    residual: Array,
    yield_strength: Array,
    threshold: Array,
    events: Array,
    c: Constants,
    damage: Array,
    plastic: Array,
    by_midpoint: Array,
    by_load: Array,
    many: bool | None,
) -> None:
    """Damage of a block of locations (Eq. 4.39, 4.45 and 4.46).

    `amplitudes` (locations, loads, 4) are sorted by cycles, fewest first, and `events` counts each
    event. `means` (locations, 4) is the summed notch mean. A NaN `residual` stands for yield.
    `damage` is by event. Unless they have no events, `by_midpoint` records the midpoint, the
    constraint factor and the energies, and `by_load` each load's sign and signed amplitude.
    `many` is as `critical_signs` takes it.
    """
    p = len(events)
    notch, vectors, signs = np.empty((p, 4)), np.empty((p, 4)), np.empty(p)
    steps, half, midpoints = np.empty((p, 3)), np.empty((p, 3)), np.empty((MOST_MIDPOINTS, 3))
    given = amplitudes, factors, means, residual, yield_strength, threshold, events
    work = notch, vectors, signs, steps, half, midpoints, np.empty(p)
    _accumulate(given, c, (damage, plastic, by_midpoint, by_load), work, many)


@inlined
def _accumulate(given: Arrays, c: Constants, out: Arrays, work: Arrays, many: bool | None) -> None:
    amplitudes, factors, means, residual, yield_strength, threshold, events = given
    damage, plastic, by_midpoint, by_load = out
    notch, vectors, signs, steps, half, midpoints, turns = work
    p, record = len(events), by_load.shape[1] > 0
    for n in range(len(amplitudes)):
        fy = yield_strength[n]
        notch_stress(amplitudes[n], factors[n], c.poisson, notch)
        _orient(notch, turns)
        embed(notch, c.total_energy, c.poisson, vectors)
        count, level = 1, (0.0, 0.0, 0.0)
        mean_shear = 0.0 if np.isnan(residual[n, 0]) else means[n, 3]
        for j in range(p):
            critical_signs(vectors[j:], signs[j:], many)
            u = resultant_direction(notch[j:], signs[j:], mean_shear)
            amplitude = (0.0, 0.0, 0.0)
            for i in range(j, p):
                perp = u[0] * notch[i, 0] + u[1] * notch[i, 3]
                store(steps, i, (signs[i] * perp, signs[i] * notch[i, 1], signs[i] * notch[i, 2]))
                amplitude = add(amplitude, 1.0, row(steps, i))
                store(half, i, amplitude)
                if record:
                    store(by_load[n, j], i, row(steps, i))
                    by_load[n, j, i, 3] = signs[i] * turns[i]
            if j == 0 or not c.shakedown:
                count = 1
                store(midpoints, 0, _first_midpoint(means[n], residual[n], fy, u, level))
            rho = constraint_factor(half[j:], c.poisson)
            yields = mises(amplitude) > fy
            if yields:
                count, plastic[n] = 1, True
            shape, known, parts = (
                extent(steps[j:], half[j:], c.poisson),
                (np.nan, 0.0, 0.0),
                (0.0, 0.0),
            )
            total = 0.0
            for k in range(count):
                if yields:
                    midpoint = (0.0, 0.0, 0.0)
                    w = plastic_energy(amplitude, steps[j:], fy, c.k_comp, c.k_plastic, c.poisson)
                else:
                    midpoint = fit(row(midpoints, k), half[j:], fy)
                    centre, lifted = lift(midpoint, shape)
                    if centre[0] != known[0] or centre[1] != known[1]:  # high midpoints share one
                        known, parts = (
                            centre,
                            elastic_work(centre, steps[j:], half[j:], shape, c.poisson),
                        )
                    w = elastic_energies(parts, c.k_mean * lifted, c.k_comp)
                store(midpoints, k, midpoint)
                total += cycle_damage(w[0], rho, threshold[n], c)
                if record:
                    store(by_midpoint[n, j], k, midpoint)
                    by_midpoint[n, j, k, 3] = rho
                    for part in range(4):
                        by_midpoint[n, j, k, 4 + part] = w[part] / c.young
            damage[n, j] = events[j] / count * total
            count = split(midpoints, count, row(steps, j))
            side = steps[j, 0] + steps[j, 1] or steps[j, 2] * (means[n, 2] + level[2])
            level = add(level, copysign(1.0, side), row(steps, j))
