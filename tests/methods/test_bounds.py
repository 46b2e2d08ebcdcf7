"""A bound is never below the counted damage, and a large job gives the exact hot spots."""

import os

import numpy as np
import pytest
from scipy.spatial import ConvexHull

import weldscreen
from weldscreen.loading.histories import History
from weldscreen.methods import pruning
from weldscreen.methods.codes.throat import ROUND_A_BALL
from weldscreen.methods.energy.bound import damage_bound
from weldscreen.methods.energy.damage import Constants
from weldscreen.methods.energy.histories import history_damage

KINDS = ["white", "walk", "alike", "pulses", "sines", "one is flat"]
CURVES = ["IIW FAT90", "EC3 71", "DNV F", {"fat": 80, "slope": 4.5}]


def signals(rng, kind, samples, count):
    noise = rng.normal(size=(samples, count))
    return {
        "white": noise,
        "walk": noise.cumsum(axis=0) / 10,
        "alike": noise[:, :1] * rng.normal(size=count) + 1e-3 * noise,
        "pulses": (np.abs(noise) > 2) * noise + 1,
        "sines": np.sin(np.arange(samples)[:, None] / 3 + rng.uniform(0, 6, count)),
        "one is flat": noise * (np.arange(count) > 0) + noise[:, -1:] * (count == 1),
    }[kind] * 10.0 ** rng.uniform(-1, 0, count)


def a_job(tmp_path, seed):
    rng = np.random.default_rng(seed)
    count, locations = rng.integers(1, 9), 400
    kind = KINDS[seed % 6]
    stress = rng.normal(size=(locations, count + 1, 4)) * 10.0 ** rng.uniform(
        0, 2.3, (locations, 1, 1)
    )
    kinds = np.where(np.arange(locations) % 3, "toe", "root")
    stress[kinds == "toe", :, 3] = 0
    rows = [
        f"L{k},{kinds[k]},{s + 1},{','.join(map(str, stress[k, s]))}"
        for k in range(locations)
        for s in range(count + 1)
    ]
    (tmp_path / "s.csv").write_text(
        "location,kind,step,sigma_perp,sigma_par,tau_par,tau_perp\n" + "\n".join(rows)
    )
    history = {
        "data": signals(rng, kind, 300, count),
        "repeats": float(rng.choice([0.5, 1, 2.5, 300])),
    }
    return {
        "results": tmp_path / "s.csv",
        "history": [history | {"channels": {str(k): k for k in range(1, count + 1)}}],
        "load": [
            {
                "step": int(count + 1),
                "min": -0.5,
                "max": float(rng.choice([-0.5, 0.2])),
                "cycles": 100,
            }
        ],
        "corrections": {"residual_stress": str(rng.choice(["high", "low"]))},
        "method": {["hot_spot", "nominal"][seed % 5 == 0]: {"curve": CURVES[seed % 4]}},
    }


def energy_keys(seed):
    rng = np.random.default_rng(seed)
    choices = {
        "preset": ["thesis", "code"],
        "criterion": ["von_mises", "energy"],
        "slope": [2, 3, 3, 5],
        "residual": ["yield", [0, 0]],
        "shakedown": [True, False],
    }
    return {key: own[rng.integers(len(own))] for key, own in choices.items()}


@pytest.mark.parametrize("seed", range(40))
def test_the_energys_bound_holds_also_past_yield(seed):
    """The counted damage is the reference. A path in one direction comes nearest to the bound."""
    rng = np.random.default_rng(seed)
    count = rng.integers(1, 8)
    channels = signals(rng, KINDS[seed % 6], rng.choice([3, 20, 400]), count).T.copy()
    history = History(name="", columns=np.arange(count), channels=channels, repeats=1.0)
    factors = rng.normal(size=(2000, count, 4)) * (rng.random((2000, 1, 4)) < 0.7)
    factors[::2] = factors[::2, :1] * rng.normal(size=(1000, count, 1))
    factors *= 10.0 ** rng.uniform(0, 3, (2000, 1, 1))
    weights = rng.choice([0, 0.5, 1]), rng.choice([0, 0.6, 1]), rng.choice([0, 1, 3])
    slope, flags = rng.choice([2.0, 3.0, 5.0]), map(bool, rng.integers(2, size=2))
    c = Constants(*map(float, weights), 210e3, 0.3, 1.0, float(slope), *flags)
    residual = np.where(rng.random((2000, 1)) < 0.5, np.nan, rng.normal(0, 200, (2000, 2)))
    means, strength, out = rng.normal(0, 100, (2000, 4)), np.full(2000, 355.0), np.zeros((2000, 3))
    history_damage(factors, channels, means, residual, strength, 0 * strength, c, out)
    assert out[:, 0].max() > 0 and (damage_bound(history, factors, strength, c) >= out[:, 0]).all()


@pytest.mark.parametrize(
    "seed", range(32) if os.environ.get("WELDSCREEN_SEEDS") else range(0, 32, 5)
)
def test_bounds_hold_and_hot_spots_are_exact(tmp_path, monkeypatch, seed):
    job = a_job(tmp_path, seed)
    if seed >= 24:
        job |= {"method": {"energy": energy_keys(seed)}, "corrections": {}}
    exact = weldscreen.screen(job | {"exact": True})
    monkeypatch.setattr(pruning, "FEWEST_LOCATIONS", 0)
    monkeypatch.setattr(pruning, "LEAST_WORK", 0)
    monkeypatch.setattr(pruning, "HOT_SPOTS", 10)
    quick = weldscreen.screen(job)
    ours, true = (np.sort(own.locations, order="location") for own in (quick, exact))
    bounded = np.strings.find(ours["flags"], "bounded") >= 0
    assert bounded.sum() > 100 and (ours["damage"][bounded] <= 1).all()
    assert (ours["damage"][bounded] >= true["damage"][bounded] * (1 - 1e-9)).all()
    assert ours["damage"][~bounded] == pytest.approx(true["damage"][~bounded], rel=1e-9)
    assert quick.hot_spots["location"][:10].tolist() == exact.hot_spots["location"][:10].tolist()
    assert quick.verdict == exact.verdict


def test_the_corners_lie_round_the_ball():
    hull = ConvexHull(np.vstack([ROUND_A_BALL, -ROUND_A_BALL]))
    assert -hull.equations[:, 3].max() >= 1
