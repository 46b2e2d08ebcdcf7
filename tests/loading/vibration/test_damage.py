"""Damage under vibration, on tables of made-up modes.

The references are FLife, pyLife's rainflow count, SciPy's quadrature, and Miner's sum by hand.
"""

import numpy as np
import pytest
from scipy.integrate import quad

import spectral as study
import weldscreen
from helpers import refusal
from weldscreen.methods.spectral import _mean_damage
from weldscreen.strength.curves import named_curve
from weldscreen.strength.law import cycle_damage, law_of

HERTZ, FACTORS = np.array([30.0, 80.0, 80.0, 700.0]), np.array([0.03, 0.02, -0.01, 0.005])
STRESS = np.random.default_rng(0).normal(size=(6, 4, 4)) * [900, 200, 200, 0]
FLAT = {"psd": [[5, 0.01], [150, 0.01]], "hours": 2}
SWEEP = {"sweep": [[5, 1], [150, 1]], "octaves_per_minute": 1}
ONE_SLOPE = {"nominal": {"curve": {"fat": 90, "knee": 1e15}}}


@pytest.fixture
def job(tmp_path):
    def job(*entries, stress=STRESS, factors=FACTORS, **more):
        rows = [
            f"L{n},toe,{1_000_001 + k},{','.join(map(str, stress[n, k]))}"
            for n, k in np.ndindex(stress.shape[:2])
        ]
        header = "location,kind,step,sigma_perp,sigma_par,tau_par,tau_perp"
        (tmp_path / "s.csv").write_text("\n".join([header, *rows]))
        base = {"modes": 1, "direction": [1, 0, 0], "damping": 0.02}
        base |= {"frequencies": HERTZ.tolist(), "participation": factors.tolist()}
        return {"results": tmp_path / "s.csv", "vibration": [base | own for own in entries], **more}

    return job


def damage(job):
    return np.sort(weldscreen.screen(job).locations, order="location")["damage"]


def perp(hertz):
    """At the first location, under 1 g."""
    own, driven = 2 * np.pi * HERTZ, 2 * np.pi * np.asarray(hertz)[..., None]
    return (-9810 * FACTORS / (own**2 - driven**2 + 0.04j * own * driven)) @ STRESS[0, :, 0]


ACROSS = STRESS * [1, 0, 0, 0]


@pytest.mark.parametrize("name", ["narrow_band", "dirlik", "tovo_benasciutti"])
def test_the_formulas_are_flifes(job, name):
    flife = pytest.importorskip("FLife")
    hertz = np.linspace(5, 150, 20001)
    data = flife.SpectralData(input={"PSD": 0.01 * np.abs(perp(hertz)) ** 2, "f": hertz})
    theirs = {"narrow_band": flife.Narrowband, "dirlik": flife.Dirlik}.get(
        name, flife.TovoBenasciutti
    )
    life = theirs(data).get_life(C=2e6 * 45**3, k=3)
    ours = damage(job(FLAT | {"estimator": name}, stress=ACROSS, method=ONE_SLOPE))[0]
    assert ours == pytest.approx(7200 / life, rel=1e-4)


@pytest.mark.parametrize("name", study.SPECTRA)
def test_the_default_is_near_to_rainflow(name):
    found = study.ratios(*study.SPECTRA[name], samples=2**21)["blend"]
    assert min(found) > 0.9 and max(found) < 1.5


@pytest.mark.parametrize("curve", ["IIW FAT90", "EC3 71", "DNV F", "IIW FAT80 shear"])
@pytest.mark.parametrize("shape", [1.0, 2.0])
def test_each_branch_of_a_curve_counts(curve, shape):
    law = law_of(named_curve(curve), False)
    for scale in (8.0, 40.0, 300.0):
        kinks = [
            (r / scale) ** shape
            for r in (law.cutoff, law.knee)
            if 0 < r < scale * 60 ** (1 / shape)
        ]
        expected = quad(
            lambda x, s=scale: np.exp(-x) * cycle_damage(0.0, s * x ** (1 / shape), law),
            0,
            80,
            points=kinks or None,
            limit=400,
            epsabs=0,
        )[0]
        assert _mean_damage(np.array([scale]), shape, law)[0] == pytest.approx(expected, rel=1e-5)


def test_a_sweep_and_a_dwell_by_hand(job):
    hertz = np.linspace(5, 150, 200001)
    expected = 60 / np.log(2) * np.trapezoid((2 * np.abs(perp(hertz)) / 90) ** 3 / 2e6, hertz)
    keys = {"stress": ACROSS, "method": ONE_SLOPE}
    assert damage(job(SWEEP, **keys))[0] == pytest.approx(expected, rel=1e-3)
    hours = 3 * np.log2(30) / 60
    assert damage(job(SWEEP | {"hours": hours}, **keys))[0] == pytest.approx(3 * expected, rel=1e-3)
    linear = {"sweep": [[150, 19.62], [5, 19.62]], "unit": "m/s2", "hertz_per_second": 0.5}
    expected = np.trapezoid(hertz / 0.5 * (4 * np.abs(perp(hertz)) / 90) ** 3 / 2e6, hertz)
    assert damage(job(linear, **keys))[0] == pytest.approx(expected, rel=1e-3)
    expected = 30 * 3600 * (np.abs(perp(30.0)) / 90) ** 3 / 2e6
    assert damage(job({"dwell": [30, 0.5], "hours": 1}, **keys))[0] == pytest.approx(expected)


def test_a_marched_sine_is_a_dwell(job, tmp_path):
    """It has under seven samples in a period, so it must be made finer."""
    time = np.arange(24001) / 200
    table = np.column_stack([time, 9.81 * (1 + np.sin(2 * np.pi * 30 * time))])
    np.savetxt(tmp_path / "a.csv", table, delimiter=",", header="time,az [m/s2]", comments="")
    marched = {"history": tmp_path / "a.csv", "channel": "az", "repeats": 30}
    dwell = {"dwell": [30, 1], "hours": 1}
    keys = {"corrections": {"amplitude": "variable"}}
    assert damage(job(marched, **keys)) == pytest.approx(damage(job(dwell, **keys)), rel=0.02)
    np.savetxt(
        tmp_path / "a.csv",
        np.delete(table, range(50, 90), 0),
        delimiter=",",
        header="time,az",
        comments="",
    )
    assert "not evenly" in refusal(job(marched))


@pytest.mark.parametrize("method", ["hot_spot", "energy"])
@pytest.mark.parametrize("entry", [FLAT, SWEEP], ids=["psd", "sweep"])
def test_signs_and_the_turn_of_a_pair_change_nothing(job, method, entry):
    turn = np.diag([-1.0, 1, 1, -1])
    turn[1:3, 1:3] = [[np.cos(0.7), np.sin(0.7)], [-np.sin(0.7), np.cos(0.7)]]
    keys = {"method": {method: {}}}
    before = damage(job(entry, **keys))
    after = damage(job(entry, stress=turn @ STRESS, factors=turn @ FACTORS, **keys))
    assert before.min() > 0 and after == pytest.approx(before, rel=1e-6)


@pytest.mark.parametrize("entry", [FLAT, SWEEP], ids=["psd", "sweep"])
def test_the_synthetic_history_does_the_same_damage(job, entry):
    """With sigma_perp alone, the principal stress is the same signal, but is counted."""
    formula, counted = (
        damage(job(entry, stress=3 * ACROSS, method={name: {"curve": "IIW FAT90"}}))
        for name in ("nominal", "principal")
    )
    assert counted == pytest.approx(formula, rel=0.1 if entry is FLAT else 0.01)


def test_a_short_record_that_is_looped_is_a_dwell(job, tmp_path):
    table = np.column_stack([np.arange(60) / 600, np.sin(np.arange(60) * np.pi / 10)])
    np.savetxt(tmp_path / "a.csv", table, delimiter=",", header="time,az", comments="")
    short = {"history": tmp_path / "a.csv", "channel": "az", "repeats": 36000}
    keys = {"corrections": {"amplitude": "variable"}}
    dwell = damage(job({"dwell": [30, 1], "hours": 1}, **keys))
    assert damage(job(short | {"looped": True}, **keys)) == pytest.approx(dwell, rel=0.03)
    assert "looped" in " ".join(weldscreen.screen(job(short)).warnings)
    assert damage(job(SWEEP | {"hours": 0.05})) == pytest.approx(damage(job(SWEEP)))


def test_the_worst_plane_is_found(job):
    """Each plane within 60 degrees, as a location of its own."""
    angles = np.radians(np.linspace(-60, 60, 121))
    weights = np.column_stack([np.cos(angles) ** 2, np.sin(angles) ** 2, np.sin(2 * angles)])
    planes = (weights @ STRESS[0, :, :3].T)[..., None] * [1, 0, 0, 0]
    by_plane = damage(job(FLAT, stress=planes))
    assert damage(job(FLAT))[0] == pytest.approx(by_plane.max(), rel=2e-3)


def test_inputs_in_a_group_add_their_power(job):
    half = {"psd": [[5, 0.005], [150, 0.005]], "hours": 2, "group": "both"}
    assert damage(job(half, half)) == pytest.approx(damage(job(FLAT)), rel=1e-4)
    bands = [half | {"psd": [[a, 0.01], [b, 0.01]]} for a, b in ((5, 30), (30, 150))]
    assert damage(job(*bands)) == pytest.approx(damage(job(FLAT)), rel=2e-3)
    assert damage(job(FLAT, FLAT)) == pytest.approx(2 * damage(job(FLAT)))
    sine = {"dwell": [30, 0.3], "hours": 2}
    assert (damage(job(half, sine | {"group": "both"})) > damage(job(half, sine))).all()
    assert "several values of hours" in refusal(job(half, half | {"hours": 1}))
    assert "out of its group" in refusal(job(half, SWEEP | {"group": "both"}))


def test_damping_by_mode_or_by_frequency(job):
    by_mode = damage(job(FLAT | {"damping": [0.01, 0.03, 0.03, 0.03]}))
    assert damage(job(FLAT | {"damping": [[30, 0.01], [80, 0.03]]})) == pytest.approx(by_mode)
    assert "for 4 modes" in refusal(job(FLAT | {"damping": [0.02, 0.02]}))
    assert "damping" in refusal(job(FLAT | {"damping": 2}))


def test_a_low_residual_stress_earns_its_credit(job):
    """About no mean, R is -1, and IIW's factor on the class is 1.6."""
    low = damage(job(FLAT, stress=ACROSS, corrections={"residual_stress": "low"}))
    assert low == pytest.approx(damage(job(FLAT, stress=ACROSS / 1.6)), rel=0.005)


@pytest.mark.parametrize(
    ("head", "size", "keys", "words"),
    [
        ("Hz,PSD [g²/Hz]", 1, {"rms": 1.2}, None),
        ("frequency [Hz],ASD [(m/s^2)^2/Hz]", 9.81**2, {"unit": "m/s2"}, None),
        ("frequency [Hz],ASD [(m/s^2)^2/Hz]", 9.81**2, {}, "Set unit"),
        ("Hz,g^2/Hz", 1, {"unit": "m/s2"}, "Set unit"),
        ("omega [rad/s],PSD", 1, {}, "not Hz and a one-sided PSD"),
        ("Hz,level [g/sqrt(Hz)]", 1, {}, "not Hz and a one-sided PSD"),
        ("Hz,level [g]", 1, {}, "Set unit"),
        ("Hz,PSD", 1, {"rms": 11.8}, "rms, not 11.8"),
    ],
)
def test_a_psd_from_a_table(job, tmp_path, head, size, keys, words):
    (tmp_path / "p.csv").write_text(f"{head}\n0,0\n5,{0.01 * size}\n150,{0.01 * size}\n", "utf-8")
    own = job({"file": tmp_path / "p.csv", "hours": 2} | keys)
    if words:
        assert words in refusal(own)
    else:
        assert damage(own) == pytest.approx(damage(job(FLAT)))
