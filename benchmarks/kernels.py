"""The kernels beside their peers, on one thread and on two.

Usage: OMP_NUM_THREADS=1 python benchmarks/kernels.py [rainflow] [energy] [loads] [planes] [paths]
"""

import sys
from collections.abc import Callable
from typing import Any

import energy_numpy
import numpy as np
from pylife.stress import rainflow as pylife
from scipy import signal
from timing import best, report

import weldscreen
from weldscreen.loading.rainflow import history_damage
from weldscreen.methods import planes as search
from weldscreen.strength.curves import Curve
from weldscreen.strength.law import law_of
from weldscreen.support.jit import in_blocks, kernel

rng = np.random.default_rng(0)


def two_threads(what: str, work: Callable[[], Any]) -> None:
    report(f"{what}, two threads", best(work, 4, threads=2)[0], best(work, 4)[0])


def noise(samples: int, channels: int) -> np.ndarray:
    """Gaussian, from 0.005 to 0.1 of the sample rate."""
    band = signal.butter(4, [0.01, 0.2], "band", output="sos")
    return np.ascontiguousarray(signal.sosfilt(band, rng.normal(size=(channels, samples))))


def rainflow() -> None:
    factors, channels = rng.normal(0, 40, (2000, 6)), noise(10_000, 6)
    curve = Curve(name="", fat=90, knee=1e7)

    def ours(factors: np.ndarray = factors, channels: np.ndarray = channels) -> np.ndarray:
        (damage, span), law = np.empty((2, len(factors))), law_of(curve, constant=False)
        in_blocks(
            lambda r: history_damage(factors[r, None], channels, 1.0, law, damage[r], span[r]),
            len(factors),
            "",
        )
        return damage

    def miner(ranges: np.ndarray) -> float:
        x = np.abs(ranges) / curve.knee_range
        return (x * x * x * np.minimum(x * x, 1)).sum() / 1e7

    def theirs(kind: Any) -> np.ndarray:
        out = []
        for row in factors:
            found = kind(recorder=pylife.LoopValueRecorder()).process(row @ channels)
            closed = found.recorder.values_to - found.recorder.values_from
            out.append(miner(closed) + miner(np.diff(found.residuals)) / 2)
        return np.array(out)

    (own, damage), kinds = best(ours, 9), (pylife.FourPointDetector, pylife.ThreePointDetector)
    other, expected = min((best(lambda k=k: theirs(k), 5) for k in kinds), key=lambda r: r[0])
    report("rainflow", own, other, f"differs by {np.abs(damage / expected - 1).max():.0e}")
    print(f"{2000 * 10_000 / own / 1e6:.0f} million samples a second")
    longer = noise(100_000, 6)
    report("rainflow, ten times the samples", own, best(lambda: ours(channels=longer))[0])
    two_threads("rainflow", lambda: ours(channels=longer))


def energy() -> None:
    amplitudes, cycles = rng.uniform(-15, 15, (1_000_000, 4, 3)), np.array([1e4, 1e5, 1e6, 1e7])

    def ours() -> np.ndarray:
        return weldscreen.energy_damage(amplitudes, cycles).damage

    own, damage = best(ours)
    other, expected = best(lambda: energy_numpy.damage(amplitudes, cycles), 1)
    report("energy", own, other, f"differs by {np.abs(damage / expected - 1).max():.0e}")
    parts = np.split(amplitudes, 250)
    report(
        "energy, NumPy in blocks",
        own,
        best(lambda: [energy_numpy.damage(p, cycles) for p in parts], 1)[0],
    )
    two_threads("energy", ours)


def loads() -> None:
    amplitudes, cycles = rng.uniform(-3, 3, (2000, 24, 3)), np.geomspace(1e4, 1e7, 24)
    few, many = (
        best(lambda p=p: weldscreen.energy_damage(amplitudes[:, :p], cycles[:p]))[0]
        for p in (12, 24)
    )
    report("energy, 12 loads and 24", few, many)


@kernel
def every_degree(criterion: int, swings: np.ndarray, extra: np.ndarray, out: np.ndarray) -> None:
    cosines, sines = (
        np.cos(np.radians(np.arange(0, 360, 2))),
        np.sin(np.radians(np.arange(0, 360, 2))),
    )
    for n in range(len(swings)):
        own, most = swings[n], 0.0
        for k in range(180):
            most = max(most, search.on_plane(criterion, own, extra[n], cosines[k], sines[k])[0])
        out[n] = most


def planes() -> None:
    swings = rng.normal(0, 50, (500_000, 1, 3)) + 1j * rng.normal(0, 50, (500_000, 1, 3))
    extra, grid, pairs = (
        rng.uniform(0, 200, len(swings)),
        np.empty(len(swings)),
        search.as_pairs(swings),
    )
    for name in ("FINDLEY", "SHEAR", "NORMAL"):
        kind = getattr(search, name)
        own, (shear, normal, _) = best(lambda k=kind: search.critical_plane(k, swings, extra))
        other = best(lambda k=kind: every_degree(k, pairs, extra, grid), 2)[0]
        error = ((shear + (name != "SHEAR") * normal) / grid) ** (5 if name == "SHEAR" else 3) - 1
        report(
            f"planes, {name.lower()}",
            own,
            other,
            f"damage {error.min():+.2%} to {error.max():+.2%}",
        )
    two_threads("planes", lambda: search.critical_plane(search.FINDLEY, swings, extra))


def paths() -> None:
    stress, history = rng.normal(0, 20, (200, 6, 3)), noise(10_000, 6).T
    two_threads("Wang-Brown counting", lambda: weldscreen.damage("energy", stress, history=history))


for name in sys.argv[1:] or ["rainflow", "energy", "loads", "planes", "paths"]:
    globals()[name]()
