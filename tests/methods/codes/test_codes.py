"""The design codes' checks, against published tables and their own equations."""

import csv

import numpy as np
import pytest

import weldscreen
from helpers import EIGHTY, ROOT, life
from weldscreen import damage

# Gustafsson and Saarinen (2007). Table D2: slopes 3 and 3, slopes 3 and 5. Table D4.
PUBLISHED = {
    "12a": (303251, 200878, 200878),
    "12b": (258912, 154472, 154472),
    "13": (489599, 378781, 378781),
    "14": (963418, 951451, 951451),
    "15": (646401, 567114, 567114),
    "16": (265200, 160018, 80009),
    "17": (461504, 335145, 167572),
    "20": (489599, 378781, 189390),
    "21": (268127, 113637, 56818),
    "22": (406442, 288001, 144001),
    "23": (250469, 99940, 49970),
    "24a": (267502, 122284, 61142),
    "24b": (419174, 263999, 131999),
    "25": (363649, 230746, 115373),
    "26": (278785, 121510, 60755),
    "27": (482469, 367508, 183754),
}
ARCHER = {
    row["specimen"]: row
    for row in csv.DictReader((ROOT / "tests/data/archer.csv").read_text().splitlines())
}


@pytest.mark.parametrize("specimen", PUBLISHED)
def test_tables_d2_and_d4_to_the_cycle(specimen):
    row = ARCHER[specimen]
    case = (
        float(row["sigma_range"]),
        float(row["tau_range"]),
        0 if row["loading"] == "in-phase" else 90,
    )
    lives = (
        life("ec3_interaction", *case, slope_shear=3, **EIGHTY),
        life("ec3_interaction", *case, **EIGHTY),
        life("iiw_interaction", *case, **EIGHTY),
    )
    assert tuple(map(round, lives)) == PUBLISHED[specimen]


@pytest.mark.parametrize(("phase", "limit"), [(0, 1), (90, 0.5), (None, 0.5)])
def test_gough_pollard_ellipse(phase, limit):
    loads = [dict(step=1, cycles=1, phase=phase and 0), dict(step=2, cycles=1, phase=phase)]
    n = (
        1
        / damage(
            "iiw_interaction", [[[120, 0, 0], [0, 0, 100]]], loads=loads, form="gough_pollard"
        )[0]
    )
    assert (120 / 90 / (2e6 / n) ** (1 / 3)) ** 2 + (
        100 / 80 / (2e6 / n) ** 0.2
    ) ** 2 == pytest.approx(limit)


def test_non_proportionality_is_judged_at_each_location():
    stress = [[[100, 0, 0], [0, 0, 60]], [[50, 0, 30], [50, 0, 30]]]
    loads = [dict(step=1), dict(step=2)]
    ratio = damage("iiw_interaction", stress, loads=loads) / damage(
        "ec3_interaction", stress, loads=loads
    )
    assert ratio == pytest.approx([2, 1])


def test_bsk99_by_eq_4_7():
    n = life("bsk99", 122, 116, par=40, fat_normal=63, fat_parallel=71)
    stretch = (2e6 / n) ** (1 / 3)
    assert np.linalg.norm([122 / 63, 40 / 71, 116 / (0.6 * 71)]) / stretch == pytest.approx(1.1)


def test_master_curve_hand_check():
    """Membrane 100, bending 50, t = 20, three deviations: S = 260.55 and N = 1.4365e5."""
    options = dict(loads=[dict(step=1, cycles=1)], thickness=20, bending=[50, 0, 0])
    assert 1 / damage("master_curve", [[[150, 0, 0]]], **options)[0] == pytest.approx(
        1.4365e5, 1e-4
    )
    assert np.isnan(damage("master_curve", [[[150, 0, 0]]], root=True, **options)[0])


@pytest.mark.parametrize(
    ("stress", "span", "fat"),
    [
        ((100, 0, 50), 50 + 50 * 2**0.5, 90),  # the principal stress, at 22.5 degrees
        ((0, 0, 100), 100, 90),
        # The larger principal stress is beyond 60 degrees, so the plane at 60 counts.
        ((100, 120, 0), 0.25 * 100 + 0.75 * 120, 90),
        ((-100, 150, 40), -0.25 * 100 + 0.75 * 150 + 40 * 0.75**0.5, 90),
        ((-200, 150, 40), np.hypot(175, 40) + 25, 90),
        ((-60, 250, 0), 250, 100),  # on its own class
    ],
)
def test_hot_spot_rule(stress, span, fat):
    found = damage(
        "hot_spot",
        [[stress]],
        loads=[dict(step=1)],
        curve_parallel={"fat": 160 if fat == 90 else fat},
    )
    assert found[0] == pytest.approx((span / fat) ** 3)


def test_root_on_the_throats_resultant():
    for method, options in (
        ("hot_spot", {}),
        ("nominal", {"curve": "IIW FAT71"}),
        ("ec3_interaction", {}),
    ):
        found = damage(method, [[(30, 0, 60, 40)]], loads=[dict(step=1)], root=True, **options)
        assert found[0] == pytest.approx((50 / 36) ** 3 + (60 / 80) ** 5)


def test_disagreement_is_flagged_and_curves_are_listed(tmp_path, cli):
    header = "location,kind,step,sigma_perp,sigma_par,tau_par,tau_perp,weld\n"
    (tmp_path / "s.csv").write_text(
        header + "a,toe,1,90,0,0,0,A\nb,toe,1,90,0,0,0,B\nr,root,1,9,0,0,0,B\n"
    )
    methods = {"principal": {}, "nominal": {"curve": "IIW FAT90"}}
    result = weldscreen.screen(
        {
            "results": tmp_path / "s.csv",
            "method": methods,
            "weld": [{"name": "B", "curve_nominal": "EC3 56"}],
        }
    )
    assert result.locations["flags"].tolist() == ["", "disagree", ""]
    assert (
        np.isnan(result.locations["damage"][2])
        and result.summary["not_screened"][0]["what"] == "every root"
    )
    status, text = cli("curves", "dnv w3")
    assert status == 0 and text.count("April 2016") == 3
