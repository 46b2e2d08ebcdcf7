"""The effective notch stress against Pedersen (2018), Figure 65, and 4R by hand."""

import pytest
from scipy.optimize import brentq

import weldscreen
from helpers import SAMPLES, far_stress, refusal

SAMPLE = SAMPLES / "cruciform_notch/joint.frd.gz"
LOAD = {"step": 1, "max": 1, "cycles": 2e6}


def notch(frd, **keys):
    return weldscreen.screen({"results": frd, "method": {"effective_notch": keys}})


def joint(**keys):
    from cruciform_notch.generate import build

    return build(**keys)


def test_toe_of_a_full_penetration_cruciform(ccx, gmsh):
    """The figure has 2.50. It gives no dimensions; the sample's docstring has ours."""
    frd = ccx(joint(gap=False))
    result = notch(frd)
    factor = result.stresses["sigma_perp"].max() / far_stress(frd)
    assert factor == pytest.approx(2.5, rel=0.1)
    # The plate has no bending but the notch's own, so its structural stress is near the nominal.
    worst = max(result.summary["welds"], key=lambda weld: weld["max_damage"])
    assert worst["notch_toe"] == pytest.approx(factor, rel=0.1)
    assert result.max_damage == pytest.approx((factor * far_stress(frd) / 225) ** 3, rel=0.01)


def test_root_of_a_fillet_welded_cruciform(ccx, gmsh):
    """The figure has 4.03 and no throat. That lies between throats of 0.5 t and 0.75 t."""
    factors = []
    for frd in (SAMPLE, ccx(joint(leg=12.7))):
        result = notch(frd)
        factors.append(result.stresses["sigma_perp"].max() / far_stress(frd))
        assert result.locations["kind"][0] == "root" and len(result.summary["welds"]) == 6
        assert not any(result.locations["flags"])
    assert factors[0] > 4.03 > factors[1]


def test_mesh_and_radius_checks(ccx, gmsh):
    assert "coarse" in notch(ccx(joint(gap=False, size=0.7))).locations["flags"][0]
    job = {"results": SAMPLE, "method": {"effective_notch": {"radius": 0.5, "curve": {"fat": 300}}}}
    assert "its radius is 1 mm, not 0.5" in refusal(job)
    job = {
        "results": SAMPLES / "inclined_attachments/plate.frd.gz",
        "method": {"effective_notch": {}},
    }
    assert "rounded notches" in refusal(job)


def test_a_mild_notch_counts_with_its_least_factor():
    found = weldscreen.damage(
        "effective_notch",
        [[[130, 0, 0]], [[250, 0, 0]]],
        loads=[LOAD],
        columns={"structural_perp": 100},
    )
    assert found == pytest.approx([(160 / 225) ** 3, (250 / 225) ** 3])


def four_r(low, high, **keys):
    load = LOAD | {"min": low, "max": high}
    return weldscreen.damage(
        "four_r", [[[1, 0, 0]]], loads=[load], material={"tensile_strength": 500}, **keys
    )[0]


def test_four_r_while_elastic():
    """A notch stress from 10 to 40 MPa has R = 0.25, and so little plastic strain that it stays."""
    assert four_r(4, 16, residual=0) == pytest.approx(
        2e6 * (30 / 0.75**0.5) ** 5.85 / 10**20.83, rel=1e-4
    )
    assert four_r(-16, -4, residual=0) == 0


@pytest.mark.parametrize("rule", ["neuber", "glinka"])
def test_four_r_when_plastic(rule):
    """Eq. 3.9 to 3.13 and 3.30 of Yanchukovich (2021), solved by bisection; H = 825, n = 0.15."""

    def local(elastic, scale):
        def product(s):
            plastic = scale * (s / scale / 825) ** (1 / 0.15)
            return s * (s / 210000 + plastic * (1 if rule == "neuber" else 2 / 1.15))

        return brentq(lambda s: product(s) - elastic**2 / 210000, 0, elastic)

    top, span = local(750 + 355, 1), local(700, 2)
    expected = 2e6 * (700 / (1 - (top - span) / top) ** 0.5) ** 5.85 / 10**21.59
    assert top < 500 and four_r(20, 300, rule=rule, curve="mean") == pytest.approx(expected)
    keys = {"rule": rule, "curve": "mean", "material": {"tensile_strength": 500}}
    history = weldscreen.damage("four_r", [[[1, 0, 0]]], history=[20, 300, 20], repeats=2e6, **keys)
    assert history == pytest.approx(expected)


def test_a_toe_with_no_structural_stress_gives_no_factor(tmp_path):
    (tmp_path / "s.csv").write_text(
        "location,kind,step,sigma_perp,sigma_par,tau_par,tau_perp,notch_radius,structural_perp\n"
        "loaded,toe,1,250,0,0,0,1,100\nidle,toe,1,30,0,0,0,1,0.1\n"
    )
    result = notch(tmp_path / "s.csv")
    factors = {weld["name"]: weld.get("notch_toe") for weld in result.summary["welds"]}
    assert factors == {"loaded": pytest.approx(2.5), "idle": None}
    assert any("No notch factor is given for idle" in warning for warning in result.warnings)
