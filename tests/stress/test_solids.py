"""Solid joints, solved by ccx with nu = 0, against statics and the published specimen."""

import numpy as np
import pytest

import weldscreen
from helpers import SAMPLES, named, refusal
from solids import swept

# A plate 8 thick, a web 6 thick, and fillets with legs of 6: toes at x = -9 and 9, and at z = 6.
PLATE = [(-50, 0), (-50, -8), (50, -8), (50, 0)]
FILLETS = [*PLATE, (9, 0), (3, 6), (3, 40), (-3, 40), (-3, 6), (-9, 0)]
GAP = [(-3, 0), (3, 0), (3, 0.2), (-3, 0.2)]
SINGLE = [*PLATE, (9, 0), (3, 6), (3, 40), (-3, 40), (-3, 0.2), (3, 0.2), (3, 0)]
PLAIN = [*PLATE, (3, 0), (3, 40), (-3, 40), (-3, 0)]


def tip(p):
    return np.isclose(p[:, 0], 50)


def top(p):
    return np.isclose(p[:, 2], 40)


LOADS = [(tip, (16000, 0, 0)), (tip, (0, 0, -320)), (top, (300, 0, 0)), (top, (0, 0, 800))]


def at(result, step, x, z):
    rows = named(result.stresses, "toe")
    rows = rows[(rows["step"] == step) & np.isclose(rows["x"], x) & np.isclose(rows["z"], z)]
    assert len(rows) >= 4
    return rows


@pytest.mark.parametrize("element", ["C3D20", "C3D15", "C3D10", "C3D8", "C3D6", "C3D4"])
def test_toes_and_thickness_on_each_element(ccx, gmsh, element):
    """Away from the notch the beam's stress is linear, so the coarse rule must find it at the toe.

    First-order elements are too stiff in bending for that, and are only flagged.
    """
    size = {"C3D10": 4, "C3D4": 2.5}.get(element, 2)
    job = {
        "results": ccx(swept(gmsh, [FILLETS], element, size, LOADS)),
        "joints": {"stress": "iiw_a_coarse"},
    }
    result = weldscreen.screen(job)
    assert [(w["joint"], w["length"]) for w in result.summary["welds"]] == [
        ("fillet", pytest.approx(20))
    ] * 2
    assert [note["what"] for note in result.summary["not_screened"]] == [
        f"the root of BODY.{k}" for k in "12"
    ]
    assert at(result, 1, 9, 0)["thickness"] == pytest.approx(8)
    assert at(result, 1, 3, 6)["thickness"] == pytest.approx(6)
    assert ("linear" in result.locations["flags"][0]) == (element in ("C3D8", "C3D6", "C3D4"))
    cases = [(1, 9, 0, 100), (2, 9, 0, 61.5), (2, -9, 0, 88.5), (3, -3, 6, 85), (3, 3, 6, -85)]
    for step, x, z, exact in cases[: 1 if element in ("C3D8", "C3D6", "C3D4") else None]:
        rows = at(result, step, x, z)
        assert rows["sigma_perp"].mean() == pytest.approx(exact, rel=0.06)
        assert rows["sigma_perp_bending"].mean() == pytest.approx(
            exact * (step > 1), abs=0.06 * abs(exact)
        )


@pytest.mark.parametrize(("rule", "bound"), [("section_forces", 0.03), ("linearised", 0.07)])
def test_linearisation_gives_the_section_forces(ccx, gmsh, rule, bound):
    """At the toe itself, nodal stresses cut off the notch's peak, and the moment reads low."""
    job = {"results": ccx(swept(gmsh, [FILLETS], "C3D20", 1, LOADS)), "joints": {"stress": rule}}
    result = weldscreen.screen(job)
    for step, x, z, membrane, bending in ((1, 9, 0, 100, 0), (2, 9, 0, 0, 61.5), (3, -3, 6, 0, 85)):
        rows, close = at(result, step, x, z), bound * (membrane + bending)
        assert rows["sigma_perp_bending"] == pytest.approx(bending, abs=close)
        assert rows["sigma_perp"] - rows["sigma_perp_bending"] == pytest.approx(membrane, abs=close)


def test_section_through_the_root_of_a_single_fillet(ccx, gmsh):
    """The throat, 4.243 long with its centre at x = 4.5, carries the whole pull of 40 N/mm.

    The gap's end is singular, so the section converges slowly, and from above.
    """
    a, errors = 6 / 2**0.5, []
    for size in (1.4, 0.7):
        gmsh.clear()
        result = weldscreen.screen(ccx(swept(gmsh, [SINGLE], "C3D15", size, LOADS[3:])))
        rows = named(result.stresses, "root")
        assert len(result.summary["welds"]) == 1 and result.summary["not_screened"] == []
        assert rows["thickness"] == pytest.approx(a) and rows["x"] == pytest.approx(3)
        errors.append(rows["sigma_perp"].mean() / (40 / 2**0.5 / a + 6 * 40 * 4.5 / a**2) - 1)
    assert 0 < errors[1] < 0.7 * errors[0] < 0.1


def test_gap_shows_the_roots_and_is_no_toe(ccx, gmsh):
    frd = ccx(swept(gmsh, [FILLETS, GAP], "C3D15", 2, LOADS))
    result = weldscreen.screen(frd)
    places = {(row["kind"], round(row["x"], 6), round(row["z"], 6)) for row in result.locations}
    assert places == {
        (k, s * x, z) for s in (-1, 1) for k, x, z in (("toe", 9, 0), ("toe", 3, 6), ("root", 3, 0))
    }
    fused = weldscreen.screen({"results": frd, "joints": {"type": "full_penetration"}})
    assert set(fused.locations["kind"]) == {"toe"} and fused.summary["not_screened"] == []


def test_corner_with_no_fillet_is_doubtful_until_it_is_named(ccx, gmsh):
    def line(p):
        return np.isclose(p[:, 0], 3) & np.isclose(p[:, 2], 0)

    frd = ccx(swept(gmsh, [PLAIN], "C3D20", 2, LOADS, [("TOE", line)]))
    result = weldscreen.screen(frd)
    assert [weld["doubtful"] for weld in result.summary["welds"]] == [True, True]
    assert set(result.locations["thickness"].round(6)) == {6, 8}
    job = {"results": frd, "joints": {"find": False}, "weld": [{"nodes": "TOE"}]}
    assert [(w["name"], w["doubtful"]) for w in weldscreen.screen(job).summary["welds"]] == [
        ("TOE", False)
    ]


def test_coarse_linear_tetrahedra_are_not_screened(ccx, gmsh):
    assert "too coarse" in refusal(ccx(swept(gmsh, [FILLETS], "C3D4", 12, LOADS[:1])))


@pytest.mark.parametrize(("rule", "published"), [(None, 204), ("linearised", 189)])
def test_specimen_against_the_solid_column_of_table_b_3_2(rule, published):
    """Yanchukovich (2021): the RHS's toe at 90 degrees, tube 6.3 mm, throat 4 mm."""
    job = {"results": SAMPLES / "tube_on_rhs_solid/specimen.frd.gz", "joints": {"stress": rule}}
    result = weldscreen.screen(job)
    assert named(result.stresses, "toe1")["sigma_perp"].max() == pytest.approx(published, rel=0.15)
    for line, thickness in (("toe1", 5), ("toe2", 6.3), ("root", 4)):
        assert named(result.locations, line)["thickness"] == pytest.approx(thickness, rel=0.01)


def test_flat_fillet_and_partial_penetration(ccx, gmsh):
    """The toes are at 23 degrees, and the gap ends 1 mm inside each face of the web."""
    flat = [*PLATE, (17, 0), (3, 6), (3, 40), (-3, 40), (-3, 6), (-17, 0)]
    frd = ccx(swept(gmsh, [flat, [(-2, 0), (2, 0), (2, 0.2), (-2, 0.2)]], "C3D15", 2, LOADS))
    result = weldscreen.screen(frd)
    assert at(result, 1, 17, 0)["sigma_perp"] == pytest.approx(100, rel=0.06)
    roots = named(result.locations, "root")
    assert np.abs(roots["x"]) == pytest.approx(2) and result.summary["not_screened"] == []
    assert roots["thickness"] == pytest.approx(6, rel=0.06)


@pytest.mark.parametrize("cap", [[(8, 0), (4, 1.2), (-4, 1.2), (-8, 0)], [(6, 0), (0, 3), (-6, 0)]])
def test_cap_of_a_butt_weld(ccx, gmsh, cap):
    result = weldscreen.screen(ccx(swept(gmsh, [[*PLATE, *cap]], "C3D15", 2, LOADS[:2])))
    assert [weld["joint"] for weld in result.summary["welds"]] == ["butt"]
    assert (
        result.locations["thickness"] == pytest.approx(8) and result.summary["not_screened"] == []
    )
    assert at(result, 2, cap[0][0], 0)["sigma_perp"] == pytest.approx(
        1.5 * (50 - cap[0][0]), rel=0.06
    )
