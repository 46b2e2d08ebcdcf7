"""Keys, stresses and loads in combination. Each expected value is worked out in its test."""

import numpy as np
import pytest
from scipy.optimize import brentq

from scenes import STEEL, damages, open_points, screened, warned, write_history
from weldscreen import damage

ONCE = [{"step": 1}]  # from 0 to 1, for 2e6 cycles


def lasting(cycles, *steps):
    return [{"step": step, "cycles": cycles} for step in steps or [1]]


@pytest.mark.parametrize(
    "method", ["hot_spot", "principal", "ec3_interaction", "iiw_interaction", "modified_wohler"]
)
def test_a_welds_class_holds_in_each_method(method, tmp_path):
    """By the definition of a class."""
    result = screened(
        tmp_path, [[[80]]], method, load=ONCE, weld=[{"name": "L000", "curve": "EC3 56"}]
    )
    assert damages(result) == pytest.approx((80 / 56) ** 3) and result.verdict == "fail"


@pytest.mark.parametrize("method", ["hot_spot", "nominal", "ec3_interaction", "iiw_interaction"])
def test_a_welds_classes_hold_at_its_root(method, tmp_path):
    weld = {"name": "W", "curve_root": {"fat": 18}, "curve_shear": {"fat": 40, "slope": 5}}
    stress = [[[36, 0, 0]], [[0, 0, 60]]]
    result = screened(tmp_path, stress, method, "root", {"weld": "W"}, load=ONCE, weld=[weld])
    assert damages(result) == pytest.approx([2**3, 1.5**5])


def test_a_welds_metal_holds_for_all_its_stresses(tmp_path):
    """Aluminium has class 12 at a root and 36 along the weld (docs/codes.md)."""
    result = screened(
        tmp_path,
        [[[30, 0]], [[30, 0]], [[0, 60]]],
        "hot_spot",
        ["toe", "root", "toe"],
        {"weld": "W"},
        load=ONCE,
        weld=[{"name": "W", "curve": "IIW FAT36 aluminium"}],
    )
    assert damages(result) == pytest.approx(np.array([30 / 36, 30 / 12, 60 / 36]) ** 3)


def test_the_energy_method_takes_misalignment_as_a_loss_of_strength(tmp_path):
    plain = screened(tmp_path, [[[90]]], "energy", load=ONCE)
    weld = [{"name": "L000", "misalignment": 1.5}]
    found = screened(tmp_path, [[[90]]], "energy", load=ONCE, weld=weld)
    assert damages(found) == pytest.approx(1.5**3 * damages(plain))


@pytest.mark.parametrize("method", ["four_r", "eesh", "energy"])
def test_a_loads_notch_factor_is_the_methods(method):
    keys = {"material": STEEL, "stress": [[[90, 0, 0]]]}
    of_the_load = damage(method, loads=[{"step": 1, "notch_toe": 5}], **keys)
    assert of_the_load == pytest.approx(damage(method, loads=ONCE, notch_toe=5, **keys))


def test_steel_curves_for_another_metal_hold_the_verdict_open(tmp_path):
    result = screened(tmp_path, [[[60]]], "hot_spot", load=ONCE, material={"young": 70000})
    assert open_points(result) == ["curves-for-steel"]


@pytest.mark.parametrize(
    ("method", "stress", "component", "expected"),
    [
        *(
            (method, [0, 0, 200], "tau_par", (200 / 80) ** 5)
            for method in ("nominal", "master_curve", "four_r", "crack_growth")
        ),
        *(
            (method, [0, 250, 0], "sigma_par", (250 / fat) ** 3)
            for method, fat in {
                "nominal": 100,
                "ec3_interaction": 100,
                "iiw_interaction": 90,
                "modified_wohler": 90,
                "master_curve": 90,
                "four_r": 90,
                "crack_growth": 90,
            }.items()
        ),
        ("mode_iii", [150, 0, 0], "sigma_perp", (150 / 90) ** 3),
    ],
)
def test_a_stress_that_the_method_is_blind_to_is_named(
    method, stress, component, expected, tmp_path
):
    """With its damage on the usual class: 80 in shear; along the weld 100 by EC3 and 90 by IIW."""
    job = {"columns": {"thickness": 10, "bending": 0}, "load": ONCE}
    job["material"] = STEEL if method == "four_r" else {}
    result = screened(tmp_path, [[stress]], method, **job)
    [point] = [p for p in result.summary["open_points"] if p["id"].startswith("unseen")]
    assert point["id"] == f"unseen-stress:{component}:L000" and f"{expected:.3g}" in point["reason"]
    assert result.verdict == "open" and "unseen" in result.locations["flags"][0]
    small = screened(tmp_path, [[np.array(stress) / 10]], method, **job)
    assert not any(point.startswith("unseen") for point in open_points(small))


@pytest.mark.parametrize(
    ("stress", "verdict"),
    [
        ([530, 0, 0], "pass"),
        ([535, 0, 0], "open"),
        ([0, 535, 0], "open"),
        ([0, 0, 305], "pass"),
        ([0, 0, 310], "open"),
    ],
)
def test_a_range_past_the_codes_validity(stress, verdict, tmp_path):
    """EN 1993-1-9: 1.5 f_y, which is 532.5 MPa; in shear that over the root of three, 307.4."""
    result = screened(tmp_path, [[stress]], "hot_spot", load=lasting(100))
    assert result.verdict == verdict
    assert open_points(result) == ["flagged:past_yield:L000"] * (verdict == "open")


@pytest.mark.parametrize("keys", [{}, {"curve": "EC3 160"}])
@pytest.mark.parametrize("stress", [[0, 0, 110], [110, -110, 0]])
def test_shear_in_parent_metal_is_on_class_100_in_any_axes(keys, stress):
    assert damage("parent", [[stress]], loads=ONCE, **keys) == pytest.approx(1.1**5)


def test_corrosion_takes_a_synthetic_curves_limit_away():
    """Pedersen 2018, Eq. 4.1.14 and 4.1.6: 0.7 of the strength, and a line with no knee."""

    def found(span, **more):
        load = {"step": 1, "min": -0.5, "max": 0.5, "cycles": 1e8}
        return damage("parent", [[[span, 0, 0]]], loads=[load], material=STEEL, **more)[0]

    wet = {"synthetic": {}, "corrections": {"corrosion": True}}
    assert found(220, synthetic={}) == 0
    assert found(220, **wet) == pytest.approx(found(220 / 0.7, synthetic={}))
    assert found(220, **wet) == pytest.approx(found(220, synthetic={"environment": 0.7}))
    assert found(90, **wet) / found(180, **wet) == pytest.approx(
        found(180, **wet) / found(360, **wet)
    )


def test_a_moving_load_is_of_variable_amplitude(tmp_path):
    """One range of 70 MPa and seven of 64, on EN 1993-1-9's second slope."""
    samples = np.zeros((17, 8))
    samples[1::2] = np.eye(8)
    history = write_history(tmp_path / "h.csv", samples) | {"repeats": 2e6}
    stress = [[[70]] + 7 * [[64]], 8 * [[64]]]
    result = screened(tmp_path, stress, {"hot_spot": {"curve": "EC3 90"}}, history=[history])
    knee = 90 * 0.4 ** (1 / 3)
    assert damages(result) == pytest.approx([(70 / 90) ** 3 + 7 * 0.4 * (64 / knee) ** 5, 0])


def test_a_load_elsewhere_leaves_the_amplitude_constant():
    loads = [{"step": 1, "cycles": 1e8}, {"step": 2, "cycles": 1e3}]
    stress = [[[60, 0, 0], [0, 0, 0]], [[60, 0, 0], [30, 0, 0]]]
    found = damage("hot_spot", stress, loads=loads, curve="EC3 90")
    assert found[0] == 0 and found[1] == pytest.approx(20 * (60 / 66.313) ** 5, rel=1e-3)


def test_fast_cycles_ride_on_a_slow_loads_worst_level():
    """Goodman's rule, with the fast cycles at the slow load's 300 MPa."""
    loads = [{"step": k, "min": -1, "cycles": n} for k, n in ((1, 1e3), (2, 1e7))]
    keys = {"curve": {"fat": 160, "slope": 5}, "mean_stress": "goodman", "material": STEEL}
    found = damage("parent", [[[300, 0, 0], [40, 0, 0]]], loads=loads, **keys)
    expected = 1e3 * (680 / 160) ** 5 + (1e7 - 1e3) * (80 / (1 - 300 / 510) / 160) ** 5
    assert found == pytest.approx(expected / 2e6)


@pytest.mark.parametrize(
    ("method", "keys"),
    [
        ("principal", {}),
        ("hot_spot", {}),
        ("parent", {"criterion": "principal", "curve": {"fat": 90}}),
    ],
)
def test_a_static_stress_hides_no_cycling_one(method, keys):
    static = {"step": 2, "min": 1, "max": 1}
    cycling = {"history": [[0, 0], [1, 0], [0, 0]], "repeats": 2e6, "loads": [static]}
    found = damage(method, [[[100, 0, 0], [0, 300, 0]]], **cycling, **keys)
    assert found >= (100 / 90) ** 3 * (1 - 1e-9)


def test_one_large_cycle_leaves_the_others_out_of_phase():
    """IIW's limit of 0.5, beyond the knees: slope 5 from 1e7, and in shear slope 9 from 1e8."""
    loads = [
        {"step": k, "min": -0.5, "max": 0.5, "cycles": 1e8, "phase": p}
        for k, p in ((1, 0), (2, 90))
    ]
    stress, keys = (
        [[[35, 0, 0], [0, 0, 18], [350, 0, 0]]],
        {"corrections": {"amplitude": "variable"}},
    )
    expected = 2 * (10 * (35 / (90 * 0.2 ** (1 / 3))) ** 5 + (18 / (80 * 0.02**0.2)) ** 9)
    for more in ([], [{"step": 3, "cycles": 1}]):
        found = damage("iiw_interaction", stress, loads=loads + more, **keys)
        assert found == pytest.approx(expected, rel=1e-4)


def test_gough_pollard_follows_the_curves_past_their_knees():
    """van Essen 2021, Eq. 2.25, solved for the cycles. The normal curve has slope 22 there."""

    def excess(cycles):
        normal = 90 * 0.2 ** (1 / 3) * (1e7 / cycles) ** (1 / 22)
        return (40 / normal) ** 2 + (29 / (80 * (2e6 / cycles) ** 0.2)) ** 2 - 1

    found = damage("iiw_interaction", [[[40, 0, 29]]], loads=lasting(1e8), form="gough_pollard")
    assert found == pytest.approx(1e8 / brentq(excess, 1e7, 1e8))


def largest_on_planes(stress):
    """Of independent loads, on planes 0.001 degrees apart."""
    angle = np.radians(np.linspace(-60, 60, 120_001))
    weights = np.array([np.cos(angle) ** 2, np.sin(angle) ** 2, np.sin(2 * angle)])
    return np.abs(np.array(stress) @ weights).sum(axis=0).max()


def test_hot_spot_finds_the_worst_plane():
    stress = np.random.default_rng(3).normal(size=(60, 2, 3)) * [40, 20, 40]
    stress = np.concatenate([stress, [[[0, par, 87], [0, 0, 0]] for par in (98, 100, 102, 104)]])
    keys = {"curve": {"fat": 90}, "curve_parallel": {"fat": 1000}}
    found = damage("hot_spot", stress, loads=lasting(2e6, 1, 2), **keys)
    assert found == pytest.approx([(largest_on_planes(own) / 90) ** 3 for own in stress], rel=1e-6)
    assert (np.diff(found[-4:]) > 0).all()


def test_dnv_curves_take_the_worse_of_two_stresses(tmp_path):
    """W3 has log a = 14.617 on slope 5 (DNV-RP-C203, Table 2-1), for the throat's 21.0 MPa."""
    method, load = {"hot_spot": {"curve": "DNV D air"}}, lasting(1e8)
    result = screened(tmp_path, [[[15, 0, 33]]], method, "root", load=load)
    expected = 1e8 * (15**2 + 0.2 * 33**2) ** 2.5 / 10**13.617
    assert damages(result) == pytest.approx(expected, rel=5e-3) and "dnv-worse-of-two" in warned(
        result
    )


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("method", "expected"), [("ec3_interaction", 1.25**5), ("hot_spot", (100 / 90) ** 3)]
)
def test_shear_earns_no_credit_for_its_sign(method, expected, sign):
    """At R = 0.5 a low residual stress gives none (Pedersen 2018, Eq. 8.7.3)."""
    keys = {"loads": [{"step": 1, "min": 0.5}], "corrections": {"residual_stress": "low"}}
    assert damage(method, [[[0, 0, 200 * sign]]], **keys) == pytest.approx(expected)


@pytest.mark.parametrize("method", ["hot_spot", "iiw_interaction", "modified_wohler", "principal"])
@pytest.mark.parametrize("treatment", ["grinding", "tig", "hfmi"])
def test_a_toe_gets_one_credit_and_shear_gets_none(method, treatment):
    def found(**corrections):
        return damage(method, [[[150, 0, 0]], [[0, 0, 100]]], loads=ONCE, corrections=corrections)

    both, each = (
        found(treatment=treatment, quality="VB"),
        [found(treatment=treatment), found(quality="VB")],
    )
    assert both[0] >= min(own[0] for own in each) * (1 - 1e-9)
    assert both[1] == pytest.approx(found()[1])


def test_cycles_that_do_no_damage_leave_the_peak_stress_method_alone():
    keys = {"columns": {"opening_angle": 135, "element_size": 1}, "k_fe": [1.2, 1.6, 1.7]}
    stress, loads = [[[200, 0, 25], [0.2, 0, 0.025]]], lasting(1e5)
    alone = damage("peak_stress", stress, loads=loads, **keys)
    found = damage("peak_stress", stress, loads=loads + lasting(1e9, 2), **keys)
    assert found == pytest.approx(alone, rel=0.01)


def test_shakedown_is_named_and_can_be_turned_off(tmp_path):
    stress, often = [[[20], [1]]], lasting(1e8)
    loads = [*often, {"step": 2, "min": -140, "max": 140, "cycles": 1}]
    alone, relieved = (screened(tmp_path, stress, "energy", load=own) for own in (often, loads))
    assert damages(relieved) < 0.8 * damages(alone) and "shakedown" in warned(relieved)
    without = screened(tmp_path, stress, {"energy": {"shakedown": False}}, load=loads)
    assert damages(without) >= damages(alone) and "shakedown" not in warned(without) | warned(alone)


def test_a_pass_that_rests_on_shakedown_is_open(tmp_path):
    loads = [*lasting(1e7), {"step": 2, "min": -140, "max": 140, "cycles": 1}]
    result = screened(tmp_path, [[[20], [1]]], "energy", load=loads)
    assert result.verdict == "open" and open_points(result) == ["shakedown:energy"]
