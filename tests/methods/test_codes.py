"""The design-code and multiaxial methods, against published tables and their own equations."""

import csv

import numpy as np
import pytest

import weldscreen
from helpers import ROOT
from weldscreen import damage
from weldscreen.methods import planes
from weldscreen.strength.curves import named_curve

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
EIGHTY = dict(fat_normal=80, fat_shear=80)


def life(method, sigma=0.0, tau=0.0, phase=0, par=0.0, low=0, **options):
    loads = [dict(step=k, min=low, max=low + 1, cycles=1, phase=p) for k, p in ((1, 0), (2, phase))]
    found = damage(method, [[[sigma, par, 0], [0, 0, tau]]], loads=loads, **options)[0]
    return 1 / found if found else np.inf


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


def test_principal_stress():
    """Table D2 has 144,676 for a range rounded to 192 MPa."""
    exact = 61 + np.hypot(61, 116)
    for low in (0, -0.5):
        assert life("principal", 122, 116, low=low, curve="EC3 80") == pytest.approx(
            2e6 * (80 / exact) ** 3, 1e-4
        )
    t = np.linspace(0, 2 * np.pi, 3601)
    sigma, tau = 63 * (1 + np.cos(t)), 61.5 * (1 + np.sin(t))
    span = np.ptp(sigma / 2 + np.hypot(sigma / 2, tau))
    assert life("principal", 126, 123, 90, curve="EC3 80") == pytest.approx(
        2e6 * (80 / span) ** 3, 1e-3
    )
    history = np.column_stack([sigma, tau])
    counted = damage(
        "principal", [[[1, 0, 0], [0, 0, 1]]], history=history, repeats=1e6, curve="EC3 80"
    )
    assert 1e6 / counted[0] == pytest.approx(2e6 * (80 / span) ** 3, 1e-5)


def test_modified_wohler():
    assert life("modified_wohler", 122, 116, **EIGHTY) == pytest.approx(
        91316, abs=1
    )  # Eq. 4.8 to 4.12
    assert life("modified_wohler", sigma=160, **EIGHTY) == pytest.approx(2e6 / 8)
    assert life("modified_wohler", tau=160, **EIGHTY) == pytest.approx(2e6 / 32)
    knee = 80 * 0.4 ** (1 / 3)
    assert life("modified_wohler", sigma=knee / 2, **EIGHTY) == pytest.approx(5e6 * 32)
    rho = 126 / 123  # out of phase, the plane is the toe's
    expected = 2e6 * ((80 - 40 * rho) / 123) ** (5 - 2 * rho)
    assert life("modified_wohler", 126, 123, 90, **EIGHTY) == pytest.approx(expected, 1e-4)


def test_findley_closed_forms():
    def range_of(n):
        return 97 * (2e6 / n) ** (1 / 3)

    assert range_of(life("findley", tau=100, stress_relieved=True)) == pytest.approx(100)
    assert range_of(life("findley", tau=100)) == pytest.approx(100 + 0.6 * 355)
    for relieved, largest in (
        (True, 200),
        (False, 355),
    ):  # the largest of a sin 2x + b (1 + cos 2x)
        expected = 0.3 * largest + np.hypot(100, 0.3 * largest)
        assert range_of(life("findley", 200, stress_relieved=relieved)) == pytest.approx(
            expected, 1e-4
        )
    assert life("findley") == np.inf


@pytest.mark.parametrize("groups", [1, 3])
@pytest.mark.parametrize("criterion", [planes.FINDLEY, planes.SHEAR, planes.NORMAL])
def test_plane_search_equals_a_fine_grid(criterion, groups):
    rng = np.random.default_rng(groups)
    swings = rng.normal(size=(300, groups, 3)) + 1j * rng.normal(
        size=(300, groups, 3)
    ) * rng.integers(2, size=(300, 1, 1))
    extra = rng.uniform(0, 4, 300)
    shear, normal, _ = planes.critical_plane(criterion, swings, extra)
    a = np.radians(np.arange(0, 90.1 if criterion == planes.FINDLEY else 180, 0.5))[:, None, None]
    perp, par, tau = np.moveaxis(swings, 2, 0)
    if criterion == planes.FINDLEY:
        ways = np.radians(np.arange(0, 180, 2))[:, None, None, None]
        along = np.cos(ways) * perp * np.sin(a) * np.cos(a) + np.sin(ways) * tau * np.cos(a)
        grid = 2 * np.abs(along).sum(axis=-1).max(axis=0) + extra * np.cos(a[..., 0]) ** 2
    elif criterion == planes.SHEAR:
        grid, normal = (
            2 * np.abs((par - perp) / 2 * np.sin(2 * a) + tau * np.cos(2 * a)).sum(axis=-1),
            0,
        )
    else:
        grid = 2 * np.abs(perp * np.cos(a) ** 2 + par * np.sin(a) ** 2 + tau * np.sin(2 * a)).sum(
            axis=-1
        )
    assert shear + normal == pytest.approx(grid.max(axis=0), rel=1e-3)


def test_eesh():
    def range_of(phase):
        return 200 * (2e6 / life("eesh", 100, 80, phase)) ** (1 / 3)

    x, y, t = 250, 0.3 * 150, 1.75 * 80
    assert range_of(0) == pytest.approx(np.sqrt(x * x + y * y - x * y + 3 * t * t))
    a = np.linspace(0, np.pi, 20000, endpoint=False)  # Eq. 2.15, by summation
    in_phase, shifted = (
        np.abs(t * z * np.cos(2 * a) - (x - y) / 2 * np.sin(2 * a)).mean() for z in (1, 1j)
    )
    assert range_of(90) / range_of(0) == pytest.approx(
        shifted / in_phase * np.sqrt(3.5 / 2.75), 1e-6
    )
    with pytest.raises(weldscreen.InputError, match="needs the phase"):
        damage("eesh", [[[1, 0, 0], [0, 0, 1]]], loads=[dict(step=1), dict(step=2)])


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
        ((100, 120, 0), 100, 90),  # the larger one is along the weld
        ((10, 250, 0), 250, 160),  # on its own class
        ((-100, 150, 40), np.hypot(125, 40) - 25, 90),  # the larger is at 81 degrees: the other one
    ],
)
def test_hot_spot_rule(stress, span, fat):
    found = damage("hot_spot", [[stress]], loads=[dict(step=1)], curve_parallel={"fat": 160})
    assert found[0] == pytest.approx((span / fat) ** 3)


def test_root_on_the_throats_resultant():
    for method, options in (
        ("hot_spot", {}),
        ("nominal", {"curve": "IIW FAT71"}),
        ("ec3_interaction", {}),
    ):
        found = damage(method, [[(30, 0, 60, 40)]], loads=[dict(step=1)], root=True, **options)
        assert found[0] == pytest.approx((50 / 36) ** 3 + (60 / 80) ** 5)


def cycles_at(span, curve, amplitude="variable", corrections=(), **options):
    corrections = {"amplitude": amplitude, **dict(corrections)}
    return life("nominal", span, curve=curve, corrections=corrections, **options)


IIW, EC3 = 90 * 0.2 ** (1 / 3), 90 * 0.4 ** (1 / 3)  # the knees


@pytest.mark.parametrize(
    ("curve", "span", "constant", "variable"),
    [
        ("iiw fat 90", 180, 2.5e5, 2.5e5),
        ("IIW FAT90", 0.9 * IIW, 1e7 / 0.9**22, 1e7 / 0.9**5),
        ("IIW FAT125", 320, 2e6 / 32, 2e6 / 32),  # capped by FAT 160
        ("IIW FAT80 shear", 40, 6.4e7, 6.4e7),
        ("EN 1993-1-9 90", 0.9 * EC3, np.inf, 5e6 / 0.9**5),
        ("EC3 90", 0.404 * 90, np.inf, np.inf),
        ("EC3 90", 0.406 * 90, np.inf, 5e6 * (EC3 / 0.406 / 90) ** 5),
        ("EC3 100 shear", 45.6, np.inf, np.inf),
        ("EC3 100 shear", 50, 6.4e7, 6.4e7),
        ("DNV D", 100, 10**6.164, 10**6.164),
        ("DNV D air", 10, 10**10.606, 10**10.606),
        ("DNV D cathodic", 100, 10**5.764, 10**5.764),
        ("DNV D cathodic", 60, 10**15.606 / 60**5, 10**15.606 / 60**5),
        ("DNV D free corrosion", 10, 10**8.687, 10**8.687),
        ("DNV B1", 200, 10**15.117 / 200**4, 10**15.117 / 200**4),
        ({"fat": 100, "slope": 4, "knee": 3.2e7}, 25, np.inf, 3.2e7 * 2**7),
    ],
)
def test_curves(curve, span, constant, variable):
    assert [cycles_at(span, curve, kind) for kind in ("constant", "variable")] == pytest.approx(
        [constant, variable]
    )


@pytest.mark.parametrize(
    ("name", "at_1e7"), [("B1", 106.97), ("C", 73.10), ("F", 41.52), ("W3", 21.05)]
)
def test_dnv_knees_are_the_tabulated_ones(name, at_1e7):
    assert named_curve(f"DNV {name}").knee_range == pytest.approx(at_1e7, rel=2e-3)


@pytest.mark.parametrize(
    ("corrections", "factor"),
    [
        ({}, 1),
        ({"thickness_exponent": 0.3}, 0.5**0.3),
        ({"misalignment": 1.25, "gamma_mf": 1.15, "gamma_ff": 1.1}, 1 / (1.25 * 1.15 * 1.1)),
        ({"quality": "VC", "treatment": "tig"}, 1.25 * 1.3),
        ({"corrosion": True}, 0.7),
        ({"residual_stress": "low"}, 1.2),
        ({"residual_stress": "medium"}, 1),
        ({"damage_sum": 0.5}, 0.5 ** (1 / 3)),
    ],
)
def test_corrections_by_pedersen_chapter_8(corrections, factor):
    assert cycles_at(120, "EC3 90", corrections=corrections, thickness=50) == pytest.approx(
        2e6 * (0.75 * factor) ** 3
    )


def test_corrections_that_change_the_shape_or_that_the_code_requires():
    assert cycles_at(10, "EC3 90", corrections={"corrosion": True}) == pytest.approx(2e6 * 6.3**3)
    assert cycles_at(270, "EC3 90", corrections={"treatment": "hfmi"}) == pytest.approx(2e6 / 32)
    assert cycles_at(
        144, "EC3 90", corrections={"residual_stress": "low"}, low=-0.5
    ) == pytest.approx(2e6)
    assert cycles_at(100, "DNV D", thickness=50) == pytest.approx(10**6.164 / 2**0.6)


def test_energy_method_counts_a_uniaxial_history_as_rainflow_does():
    """With the code preset and K = 1, small ranges are the FAT 225 curve with no knee."""
    history = np.random.default_rng(3).normal(size=2000) * 20
    counted = weldscreen.rainflow(history, 2)[:, [0, 2]]
    once = weldscreen.rainflow(history, 1)[:, [0, 2]]
    expected = (counted[:, 1] @ counted[:, 0] ** 3 - once[:, 1] @ once[:, 0] ** 3) / 225**3 / 2e6
    assert damage("energy", [[[1, 0, 0]]], history=history, preset="code", notch_toe=1)[
        0
    ] == pytest.approx(expected)


@pytest.mark.parametrize("residual", ["yield", 40])
def test_energy_method_under_one_multiaxial_load_is_the_screening(residual):
    stress, options = [[[20, 8, -11, 14]]], dict(root=True, residual=residual)
    history = 0.5 + np.cos(np.arange(600) * np.pi / 10)
    counted = damage("energy", stress, history=history, repeats=1000, **options)
    assert counted == pytest.approx(
        damage("energy", stress, loads=[dict(step=1, min=-0.5, max=1.5, cycles=3e4)], **options)
    )


def test_disagreement_is_flagged_and_curves_are_listed(tmp_path, cli):
    header = "location,kind,step,sigma_perp,sigma_par,tau_par,tau_perp,weld\n"
    (tmp_path / "s.csv").write_text(
        header + "a,toe,1,90,0,0,0,A\nb,toe,1,90,0,0,0,B\nr,root,1,9,0,0,0,B\n"
    )
    methods = {"principal": {}, "hot_spot": {}}
    result = weldscreen.screen(
        {
            "results": tmp_path / "s.csv",
            "method": methods,
            "weld": [{"name": "B", "curve": "EC3 56"}],
        }
    )
    assert result.locations["flags"].tolist() == ["", "disagree", ""]
    assert (
        np.isnan(result.locations["damage"][2])
        and result.summary["not_screened"][0]["what"] == "every root"
    )
    status, text = cli("curves", "dnv w3")
    assert status == 0 and text.count("April 2016") == 3
