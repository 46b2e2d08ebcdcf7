"""What must hold in every method, on seeded random stresses, loadings and corrections.

Where a published method itself breaks a property, it is named here, and the run must say so.
"""

import os

import numpy as np
import pytest

from scenes import (
    NO_HISTORY,
    VARIANTS,
    damage_in_a_scene,
    in_a_scene,
    random_stress,
    warned,
    write_history,
)

SEEDS = range(int(os.environ.get("WELDSCREEN_SEEDS", "1")))  # `make validate` tries more
LOCATIONS, STEPS = 24, 4
WORSE = [
    {"misalignment": 1.3},
    {"quality": "VE"},
    {"corrosion": True},
    {"thickness_exponent": 0.4},
    {"gamma_mf": 1.35},
    {"gamma_ff": 1.2},
    {"damage_sum": 0.5},
    {"amplitude": "variable"},
    {"residual_stress": "high"},
]
CORRECTIONS = [
    {},
    {"residual_stress": "low"},
    {"residual_stress": "medium", "quality": "VC"},
    {"treatment": "hfmi"},
    {"treatment": "grinding", "gamma_mf": 1.15},
]

# docs/verdict.md explains each. The run repeats these methods with less load, and warns.
MAY_FALL = {
    "energy": "an overload shakes the residual stress down; phases are taken as independent",
    "principal": "the principal stress of the largest magnitude follows the largest load",
    "modified_wohler": "more shear moves the curve toward that of torsion",
    "master_curve": "more bending is milder",
    "peak_stress": "the share of shear chooses the band",
    "parent, signed_von_mises": "the sign follows the largest load",
    "parent, synthetic": "all loads share one notch support, which a steeper one raises",
    "parent, sines": "a compressive mean is a credit",
}

OF_RELIEF = {"shakedown", "less-load-more-damage"}
HISTORY_CRITERIA = ("normal", "signed_von_mises")

every_method = pytest.mark.parametrize("variant", VARIANTS)


def takes_histories(variant):
    method, keys = VARIANTS[variant]
    return method not in NO_HISTORY and keys.get("criterion", "normal") in HISTORY_CRITERIA


def random_load(rng, step, cycles):
    low = rng.choice([-1.0, 0.0, 0.5, -2.0])
    return {"step": step, "min": low, "max": low + rng.uniform(0.5, 1.5), "cycles": cycles}


def random_job(rng, variant, folder):
    """Loads on steps 1 to 3. Step 4 is kept for a load that is added."""
    loads = [random_load(rng, step, 10 ** rng.uniform(3, 8)) for step in (1, 2, 3)]
    if variant == "eesh" or rng.random() < 0.5:
        for load in loads[: 3 if variant == "eesh" else 2]:
            load |= {"cycles": loads[0]["cycles"], "phase": rng.choice([0.0, 90.0, 37.0])}
    job = {"load": loads, "corrections": CORRECTIONS[rng.integers(len(CORRECTIONS))]}
    if rng.random() < 0.5:
        job["spectrum"] = [{"step": 2, "blocks": [[-1, 2, 1e3], [0, 1, 1e5], [0.2, 0.6, 1e7]]}]
    if rng.random() < 0.5 and takes_histories(variant):
        history = write_history(folder / "history.csv", 0.5 * rng.normal(size=(40, 3)))
        job["history"] = [history | {"repeats": 1e5}]
    return job


def scenes(variant, folder):
    for seed in SEEDS:
        rng = np.random.default_rng([seed, list(VARIANTS).index(variant)])
        stress = random_stress(rng, VARIANTS[variant][0], LOCATIONS, STEPS, rng.choice([15, 40]))
        yield rng, stress, random_job(rng, variant, folder)


def with_more(rng, variant, job):
    """Jobs with an added load, a larger load, or more cycles."""
    first = job["load"][0]
    together = [load for load in job["load"] if "phase" in load] or [first]
    if variant != "eesh":  # which takes no independent loads
        yield (
            "a rare load",
            job | {"load": [*job["load"], {"step": 4, "min": -3, "max": 3, "cycles": 1}]},
        )
        yield (
            "a small load",
            job | {"load": [*job["load"], {"step": 4, "min": -0.1, "max": 0.1, "cycles": 1e9}]},
        )
    block = {"step": 4, "blocks": [[0, 1, 10 ** rng.uniform(0, 8)]]}
    yield "a spectrum", job | {"spectrum": [*job.get("spectrum", []), block]}
    rest = [load for load in job["load"] if load not in together]
    longer = [load | {"cycles": 3 * load["cycles"]} for load in together]
    yield "more cycles", job | {"load": longer + rest}
    # About its mean: to move a mean, or to add to a load of opposite sign, can truly be a relief.
    wider = [
        load
        | {
            "min": 1.2 * load["min"] - 0.2 * load["max"],
            "max": 1.2 * load["max"] - 0.2 * load["min"],
        }
        for load in together
    ]
    yield "a larger load", job | {"load": wider + rest}


def falls(before, after, left=0.99):
    return after < left * before - 1e-12


@every_method
def test_more_load_never_lowers_damage(variant, tmp_path):
    excepted = variant in MAY_FALL or VARIANTS[variant][0] in MAY_FALL
    for rng, stress, job in scenes(variant, tmp_path):
        before = damage_in_a_scene(tmp_path, variant, stress, **job)
        assert before.max() > 0
        more = [(what, stress, other) for what, other in with_more(rng, variant, job)]
        for what, larger, other in [*more, ("all stress larger", 1.25 * stress, job)]:
            after = damage_in_a_scene(tmp_path, variant, larger, **other)
            if not excepted:
                assert not falls(before, after).any(), (what, job)
            # The run tries a few smaller loads, which may not be the very ones of `job`.
            elif (falls(before, after, 0.7) & (before > 0.01)).any():
                assert warned(in_a_scene(tmp_path, variant, larger, **other)) & OF_RELIEF, what


def is_excepted(variant, tmp_path):
    """Its sign jumps where the hydrostatic stress is zero, so every run with it warns."""
    if variant != "parent, signed_von_mises":
        return False
    assert "signed-von-mises" in warned(in_a_scene(tmp_path, variant, [[[50, 0, 0]]]))
    return True


@every_method
def test_the_signs_of_shear_and_the_order_of_loads_change_nothing(variant, tmp_path):
    for _, stress, job in scenes(variant, tmp_path):
        expected = damage_in_a_scene(tmp_path, variant, stress, **job)
        turned = job | {"load": job["load"][::-1]}
        assert damage_in_a_scene(tmp_path, variant, stress, **turned) == pytest.approx(expected)
        for signs in () if is_excepted(variant, tmp_path) else ([1, 1, -1, 1], [1, 1, 1, -1]):
            found = damage_in_a_scene(tmp_path, variant, stress * signs, **job)
            assert found == pytest.approx(expected, rel=1e-3, abs=1e-12), signs


@every_method
def test_one_loading_gives_one_damage_however_it_is_written(variant, tmp_path):
    for rng, stress, job in scenes(variant, tmp_path):
        stress, load = 2 * stress[:, :2], random_load(rng, 1, 10 ** rng.uniform(5, 8))
        low, high, cycles = load["min"], load["max"], load["cycles"]
        static = [{"step": 2, "min": 0.7, "max": 0.7}] * int(rng.integers(2))
        shared = {"corrections": job["corrections"], "load": static}
        ways = {"spectrum": [{"step": 1, "blocks": [[low, high, cycles]]}]}
        if takes_histories(variant) and not is_excepted(variant, tmp_path):
            sine = (low + high + (low - high) * np.cos(np.pi / 3 * np.arange(301))) / 2
            history = write_history(tmp_path / "history.csv", sine[:, None])
            ways["history"] = [history | {"repeats": cycles / 50}]
        expected = damage_in_a_scene(
            tmp_path, variant, stress, **shared | {"load": [load, *static]}
        )
        for way, entries in ways.items():
            found = damage_in_a_scene(tmp_path, variant, stress, **shared, **{way: entries})
            assert found == pytest.approx(expected, rel=0.02, abs=1e-9), (way, load, shared)


@every_method
def test_worse_conditions_never_lower_damage(variant, tmp_path):
    for _, stress, job in scenes(variant, tmp_path):
        before = damage_in_a_scene(tmp_path, variant, stress, **job)
        # The curve of hfmi is flatter, so at large ranges it is itself the worse condition.
        peened = job["corrections"].get("treatment") == "hfmi"
        for change in WORSE + [{"treatment": "none"}] * (not peened):
            worse = job | {"corrections": job["corrections"] | change}
            after = damage_in_a_scene(tmp_path, variant, stress, **worse)
            assert not falls(before, after).any(), (change, job)
