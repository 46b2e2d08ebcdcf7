"""Histories, spectra and phases in a job, against hand sums."""

import numpy as np
import pytest

import weldscreen
from helpers import SAMPLES, refusal

TABLE = """\
location,kind,step,sigma_perp,sigma_par,tau_par,tau_perp
a,toe,1,100,0,0,0
a,toe,2,50,0,0,0
"""
CUBES = {"hot_spot": {"curve": {"fat": 100}}}


@pytest.fixture
def job(tmp_path):
    (tmp_path / "s.csv").write_text(TABLE)

    def job(text="", method=CUBES, **keys):
        (tmp_path / "t.csv").write_text(text)
        for entry in (*keys.get("history", ()), *keys.get("spectrum", ())):
            entry.update({"file": tmp_path / "t.csv"} if "file" in entry else {})
        return {"results": tmp_path / "s.csv", "method": method, **keys}

    return job


def cubes(job):
    """The sum of count times range^3, with ranges in factors of step 1."""
    return 2e6 * weldscreen.screen(job).max_damage


def test_channels_superpose_and_histories_add(job):
    text = "t,Fx,Fy\n0,0,0\n1,1,2\n2,0,-4\n3,0,0\n"  # 0, 2, -2, 0
    both = {"file": 1, "channels": {"Fx": 1, "fy": 2}, "name": "both"}
    alone = {"file": 1, "channels": {"Fx": 1}, "scale": 3, "repeats": 10, "name": "alone"}
    assert cubes(job(text, history=[both])) == pytest.approx((8 + 64 + 8) / 2)
    result = weldscreen.screen(
        job(text, history=[both, alone], load=[{"step": 2, "max": 2, "cycles": 90}])
    )
    [row] = result.locations
    assert 2e6 * row["damage"] == pytest.approx(40 + 270 + 90)
    assert [row[f"share_{name}"] for name in ("step 2", "both", "alone")] == pytest.approx(
        [0.225, 0.1, 0.675]
    )
    assert (
        row["equivalent_range"]
        == pytest.approx(100 * (400 / 2e6) ** (1 / 3))
        == 100 * row["utilisation"]
    )
    assert result.summary["hot_spots"][0]["shares"]["alone"] == pytest.approx(0.675)
    first, second = result.summary["equivalent_loads"]
    assert first["slope_3"] == pytest.approx(((1 + 270) / 2e6) ** (1 / 3))
    assert second["slope_5"] == pytest.approx(((90 * 2**5 + (2**5 + 6**5 + 4**5) / 2) / 2e6) ** 0.2)


def test_the_default_method_follows_the_loading(job):
    history = [{"file": 1, "channels": {"F": 1}}]
    assert weldscreen.screen(job("F\n0\n1\n", {}, history=history)).summary["method"] == "hot_spot"
    listed = weldscreen.screen(job(method={"bsk99": {}, "energy": {}}))
    assert listed.summary["method"] == "bsk99" and "damage_energy" in listed.locations.dtype.names


@pytest.mark.parametrize("amplitude", [0.1, 0.6, 1.7])  # beyond the knee, above it, and plastic
@pytest.mark.parametrize("method", ["hot_spot", "energy", "iiw_interaction", "principal", "bsk99"])
def test_a_sine_history_equals_its_load(job, method, amplitude):
    text = "F\n" + "\n".join(map(str, amplitude * np.sin(np.arange(41) * np.pi / 10)))
    history = [{"file": 1, "channels": {"F": 1}, "repeats": 1e6}]
    load = [{"step": 1, "min": -amplitude, "max": amplitude}]
    expected = weldscreen.screen(job("", {method: {}}, load=load)).max_damage
    assert weldscreen.screen(job(text, {method: {}}, history=history)).max_damage == pytest.approx(
        expected, rel=1e-6
    )
    assert expected > 0


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("", {"blocks": [[0, 2, 10], [1, -2, 4]]}),
        ("Range,Cycles\n2,10\n3,4\n", {"file": 1}),
        ("min;max;cycles\n0;2,0;10\n-2;1;4\n", {"file": 1}),
        ("amplitude,mean,cycles\n0.5,0,5\n0.75,0,2\n", {"file": 1, "scale": 2, "repeats": 2}),
        ("range,-0.5,1\n2,,10\n3,4,0\n", {"file": 1, "matrix": "range_mean"}),
        (
            ",-2,0,1,2\n-2,0,0,4,0\n0,0,0,0,12\n1,4,0,0,0\n2,0,8,0,0\n",
            {"file": 1, "matrix": "from_to"},
        ),
    ],
)
def test_each_form_of_a_block_spectrum(job, text, keys):
    assert cubes(job(text, spectrum=[{"step": 1, **keys}])) == pytest.approx(10 * 8 + 4 * 27)


@pytest.mark.parametrize("p", [0, 0.25])
def test_generated_spectra_against_the_rayleigh_integral(job, p):
    from scipy.integrate import quad

    def density(x):  # from Vecchiato (2021), Eq. 14
        return 2 * x * np.log(1e4) * 1e4 ** -(x * x)

    expected = quad(lambda x: (p + (1 - p) * x) ** 3 * density(x), 0, 1)[0] + 1e-4
    shape = {"shape": "p_type", "p": p} if p else {"shape": "gaussian"}
    spectrum = [{"step": 1, "min": 0, "max": 1, "length": 1e4, "cycles": 1e6, **shape}]
    assert cubes(job(spectrum=spectrum)) == pytest.approx(1e6 * expected, rel=2e-4)


@pytest.mark.parametrize(
    ("phase", "amplitude"), [(None, 1.5), (0, 1.5), (180, 0.5), (90, 1.25**0.5)]
)
def test_phase_between_loads(job, phase, amplitude):
    loads = [{"step": 1, "min": -1}, {"step": 2, "min": -1, "phase": phase}]
    assert cubes(job(load=loads)) == pytest.approx(2e6 * (2 * amplitude) ** 3)


def test_independent_loads_follow_the_events_of_table_4_2(job):
    loads = [{"step": 1, "cycles": 10}, {"step": 2, "max": -1, "min": -2, "cycles": 100}]
    assert cubes(job(load=loads)) == pytest.approx(10 * 1.5**3 + 90 * 0.5**3)


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        ("F\n1\n2\nNaN\n3\n", {}, "line 4, column f: 'NaN' is not a finite number"),
        ("F\n" + "1\n" * 300 + "nan\n3\n", {}, "line 302, column f"),
        ("F\nnan\n2\n3\n", {}, "line 2, column f"),
        ("t,F\n0,1\n1,\n2,3\n", {}, "line 3, column f: the cell is empty"),
        ("t,Fz\n0,1\n1,2\n", {}, "no header names f. Did you mean 'fz'"),
        ("F\n1\n", {}, "one sample"),
        ("F\n1\n2\n", {"method": {"findley": {}}}, "findley takes constant-amplitude loads"),
    ],
)
def test_faulty_history(job, text, keys, message):
    assert message in refusal(job(text, history=[{"file": 1, "channels": {"F": 1}}], **keys))


def test_increments_of_a_transient_run(ccx, joint):
    """So slow a run is static, so its increments must equal the amplitude as a channel."""
    deck, _ = joint("strip", size=10)
    first = deck.index("** tension")
    step = deck[first : deck.index("** bending")].replace("*CLOAD, OP=NEW", "*CLOAD, AMPLITUDE=A")
    factors = [1, -0.5, 0.8, 0.2, 0.6, -1]
    amplitude = "*AMPLITUDE, NAME=A\n0, 0\n" + "".join(
        f"{k}, {f}\n" for k, f in enumerate(factors, 1)
    )
    model = deck[:first].replace("*ELASTIC", "*DENSITY\n7.85e-9\n*ELASTIC") + amplitude
    frd = ccx(model + step.replace("*STATIC", "*DYNAMIC, DIRECT\n1, 6"))
    result = weldscreen.screen(
        {
            "results": frd,
            "history": [{"increments": 1, "repeats": 1e5}],
            "method": {"hot_spot": {}, "energy": {}},
        }
    )
    for method in ("hot_spot", "energy"):
        expected = weldscreen.damage(method, [[[100, 0, 0]]], history=factors, repeats=1e5)[0]
        on_plate = result.locations[result.locations["thickness"] == 8][f"damage_{method}"]
        assert on_plate == pytest.approx(expected, rel=0.005)
    assert "0 static steps" in refusal(frd)


def test_history_sample():
    result = weldscreen.screen(SAMPLES / "bracket/history.toml")
    assert list(result.summary["max_damage_by_method"]) == ["hot_spot", "iiw_interaction", "energy"]
    shares = sum(result.locations[name] for name in result.locations.dtype.names if "share" in name)
    assert shares == pytest.approx(1)


def test_a_preload_that_several_pairs_share_counts_once(tmp_path):
    """The same as the preload and the two changes, each as a load of its own."""
    stresses = {1: -60, 2: 10, 3: -20, 4: 70, 5: 40}
    rows = "".join(f"A,toe,{step},{own},0,0,0\n" for step, own in stresses.items())
    (tmp_path / "s.csv").write_text(
        "location,kind,step,sigma_perp,sigma_par,tau_par,tau_perp\n" + rows
    )
    job = {
        "results": tmp_path / "s.csv",
        "method": {"hot_spot": {}},
        "corrections": {"residual_stress": "low"},
    }
    pairs = [{"steps": [1, 2]}, {"steps": [1, 3]}]
    apart = [{"step": 1, "min": 1, "max": 1}, {"step": 4}, {"step": 5}]
    found, expected = (weldscreen.screen(job | {"load": own}).max_damage for own in (pairs, apart))
    assert found == pytest.approx(expected) and expected > 0.1
