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
    assert result.summary["not_screened"] == []
    assert named(result.locations, "root")["thickness"] == pytest.approx(6 / 2**0.5)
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


def test_the_root_of_a_single_fillet(ccx, gmsh):
    """The throat, 4.243 long with its centre at x = 4.5, carries the whole pull of 40 N/mm.

    By statics, with its bending brought from class 80 to 45.
    """
    a = 6 / 2**0.5
    result = weldscreen.screen(ccx(swept(gmsh, [SINGLE], "C3D15", 2, LOADS[3:])))
    rows = named(result.stresses, "root:")
    assert len(result.summary["welds"]) == 1 and result.summary["not_screened"] == []
    assert rows["thickness"] == pytest.approx(a) and rows["x"] == pytest.approx(3)
    statics = 40 / 2**0.5 / a + 45 / 80 * 6 * 40 * 4.5 / a**2
    assert rows["sigma_perp"] == pytest.approx(statics, rel=0.03)


def test_gap_shows_the_roots_and_is_no_toe(ccx, gmsh):
    frd = ccx(swept(gmsh, [FILLETS, GAP], "C3D15", 2, LOADS))
    result = weldscreen.screen(frd)
    places = {(row["kind"], round(row["x"], 6), round(row["z"], 6)) for row in result.locations}
    assert places == {
        (k, s * x, z) for s in (-1, 1) for k, x, z in (("toe", 9, 0), ("toe", 3, 6), ("root", 3, 0))
    }
    each = [{"name": own["name"], "type": "full_penetration"} for own in result.summary["welds"]]
    fused = weldscreen.screen({"results": frd, "weld": each})
    assert set(fused.locations["kind"]) == {"toe"} and fused.summary["not_screened"] == []


def test_a_corner_with_no_bead_has_the_fillets_that_the_job_gives(ccx, gmsh):
    def line(p):
        return np.isclose(p[:, 0], 3) & np.isclose(p[:, 2], 0)

    frd = ccx(swept(gmsh, [PLAIN], "C3D20", 2, LOADS, [("TOE", line)]))
    result = weldscreen.screen({"results": frd, "joints": {"type": "double_fillet", "throat": 4}})
    assert set(named(result.locations, "toe")["thickness"].round(6)) == {6, 8}
    roots = named(result.stresses, "root")
    roots = roots[roots["step"] == 4]  # 40 N/mm on two throats
    damage = (np.hypot(roots["sigma_perp"], roots["tau_perp"]) / 5) ** 3
    assert damage == pytest.approx(1, abs=0.2)  # nodal stresses by a sharp corner lose 3 % of it
    job = {"results": frd, "joints": {"find": False}, "weld": [{"nodes": "TOE"}]}
    assert [(w["name"], w["doubtful"]) for w in weldscreen.screen(job).summary["welds"]] == [
        ("TOE", False)
    ]


def test_first_order_bricks_take_nothing_from_the_toes_node(ccx, gmsh):
    """The web's toe has 6 x 300 x 40 / (20 x 6^2) = 100 MPa. Its own node holds the plate's too."""
    deck = swept(gmsh, [PLAIN], "C3D8", 4, LOADS[2:3]).replace("TYPE=C3D8", "TYPE=C3D8I")
    rows = at(weldscreen.screen(ccx(deck)), 1, -3, 0)
    assert rows["sigma_perp"][rows["thickness"].round() == 6] == pytest.approx(100, rel=0.1)
    assert "C3D20R" in refusal(ccx(deck.replace("C3D8I", "C3D8R")))


def test_coarse_linear_tetrahedra_are_not_screened(ccx, gmsh):
    assert "too coarse" in refusal(ccx(swept(gmsh, [FILLETS], "C3D4", 12, LOADS[:1])))


@pytest.mark.parametrize(("rule", "published"), [("iiw_a_coarse", 204), ("linearised", 189)])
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
