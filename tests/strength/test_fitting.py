"""Fitted S-N curves against known parameters, SciPy, and tables of tolerance factors."""

import tomllib
from pathlib import Path

import numpy as np
import pytest
from matplotlib.image import imread
from scipy import optimize, stats

import weldscreen
from helpers import ROOT
from weldscreen.strength import fitting

ARCHER = ROOT / "tests/data/archer.csv"


def drawn(count, seed=0, stop=3e6):
    """FAT 100, slope 4, and a scatter of 0.2."""
    rng = np.random.default_rng(seed)
    ranges = rng.uniform(70, 200, count)
    lives = 2e6 * (100 / ranges) ** 4 * 10 ** rng.normal(0, 0.2, count)
    return fitting.Tests(Path("drawn"), ranges, np.minimum(lives, stop), lives > stop)


def test_known_parameters_from_censored_data():
    squares, likeliest = fitting.fits(drawn(20_000), None, 0.977, 0.75)
    assert (likeliest.fat(), likeliest.slope, likeliest.scatter) == pytest.approx(
        (100, 4, 0.2), rel=0.01
    )
    assert squares.slope < 3.8  # leaving the run-outs out is biased


def test_the_design_curve_has_its_confidence():
    """At the middle of 400 series, it lies under the true 97.7 % line three times in four."""
    safe = []
    for seed in range(400):
        fit = fitting.fits(drawn(12, seed, np.inf), None, 0.977, 0.75)[0]
        true = np.log10(2e6) + 4 * (2 - fit.centre) - 0.2 * stats.norm.ppf(0.977)
        safe.append(fit.intercept - fit.k * fit.scatter < true)
    assert np.mean(safe) == pytest.approx(0.75, abs=0.05)
    # Owen (1963) tabulates 2.911 for ten tests, at 95 % and 95 %.
    assert fitting.fits(drawn(10, stop=np.inf), 4, 0.95, 0.95)[0].k == pytest.approx(
        2.911, abs=1e-3
    )


def test_archers_shear_tests_against_scipy():
    tests = fitting.read_tests(ARCHER, "tau_range", "loading=shear")
    x, y, failed = np.log10(tests.ranges), np.log10(tests.cycles), ~tests.runout
    squares, likeliest = fitting.fits(tests, None, 0.977, 0.75)
    line = stats.linregress(x[failed], y[failed])
    assert (squares.slope, squares.covariance[1, 1] ** 0.5) == pytest.approx(
        (-line.slope, line.stderr)
    )

    def cost(p):
        life = stats.norm(np.log10(2e6) + p[1] * (p[0] - x), p[2])
        return -np.where(failed, life.logpdf(y), life.logsf(y)).sum()

    best = optimize.minimize(
        cost, [2, 5, 0.3], method="Nelder-Mead", options={"xatol": 1e-9, "fatol": 1e-12}
    ).x
    assert (likeliest.fat(), likeliest.slope) == pytest.approx((10 ** best[0], best[1]), rel=1e-6)
    assert likeliest.scatter == pytest.approx(best[2] * (10 / 8) ** 0.5, rel=1e-6)
    capacity = y + 5 * x
    centre, _ = stats.norm.fit(stats.CensoredData(capacity[failed], right=capacity[~failed]))
    assert fitting.fits(tests, 5, 0.977, 0.75)[1].fat() == pytest.approx(
        (10**centre / 2e6) ** 0.2, rel=1e-4
    )


def test_the_command_prints_a_curve_for_a_job(cli, tmp_path):
    status, text = cli(
        "fit",
        ARCHER,
        "--stress",
        "tau_range",
        "--where",
        "loading=shear",
        "--plot",
        tmp_path / "a.png",
    )
    curve = tomllib.loads(text.splitlines()[-1])["curve"]
    load = {"step": 1, "max": curve["fat"], "cycles": 2e6}
    assert (
        status == 0
        and "10 failures and 2 run-outs" in text
        and imread(tmp_path / "a.png").std() > 0
    )
    assert weldscreen.damage("hot_spot", [[[1, 0, 0]]], loads=[load], curve=curve) == pytest.approx(
        1
    )


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("100,1e6,0\n90,2e6,0\n80,3e6,1", "2 failures"),
        ("100,1e6,0\n100,2e6,0\n100,3e6,0\n100,4e6,0", "--slope"),
        ("100,1e6,0\n110,2e6,0\n120,3e6,0\n130,5e6,0", "hardly falls"),
        ("100,1e6,0\n0,2e6,0", "line 3"),
        ("100,1e6,maybe", "'maybe'"),
    ],
)
def test_faulty_tests(cli, tmp_path, rows, message):
    (tmp_path / "t.csv").write_text(f"Range,Cycles,Run-out\n{rows}\n")
    status, text = cli("fit", tmp_path / "t.csv")
    assert status == 2 and message in text
