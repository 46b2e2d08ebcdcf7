"""The quick part of benchmarks/details: joints that are loaded to their design class."""

import numpy as np
import pytest

import plated
import weldscreen
from helpers import named
from meshing import ShellMesh, spaced
from scenes import open_points


def at(fat, frd, **job):
    load = [{"step": 1, "max": fat / plated.NOMINAL}]
    return weldscreen.screen({"results": frd, "load": load, "method": {"hot_spot": {}}, **job})


@pytest.mark.parametrize(
    ("build", "fat"),
    [
        (plated.gusset, 71),
        (plated.edge_gusset, 50),
        (plated.stiffener, 80),
        (plated.cruciform, 36 * 1.4),
    ],
)
def test_damage_at_the_class_on_two_meshes(build, fat, ccx):
    """The classes are IIW's, as docs/details.md lists them."""
    fine, coarse = (at(fat, ccx(build(size=size))).max_damage for size in (12, 20))
    assert 0.75 < fine < 3 and 0.75 < coarse < 3 and 1 / 1.6 < fine / coarse < 1.6


def test_a_cover_plate_as_a_thicker_shell_is_open_until_it_has_its_class(ccx):
    frd = ccx(plated.cover(size=20))
    assert open_points(at(56, frd)) == [f"flagged:cover:PLATE-COVER.{end}" for end in (1, 4)]
    assert at(56, frd, weld=[{"name": "PLATE-COVER", "curve": "EC3 56"}]).verdict == "fail"


def test_a_coarse_mesh_holds_open_only_what_it_could_fail(ccx):
    frd, joints = ccx(plated.gusset(size=40)), {"type": "full_penetration"}
    assert all(point.startswith("uncertain") for point in open_points(at(68, frd, joints=joints)))
    assert [at(fat, frd, joints=joints).verdict for fat in (68, 40)] == ["open", "pass"]


def test_one_fillet_in_place_of_two_is_an_open_point(ccx, tmp_path):
    """Two throats of 7 mm have 21 MPa. One has 6 N c / a^2 = 275 MPa of bending."""
    frd = ccx(plated.cruciform(size=20))
    result = at(30, frd)
    assert result.verdict == "open" and "worse-make-up:LEFT-CROSS" in open_points(result)
    assert at(30, frd, joints={"type": "double_fillet", "throat": 7}).verdict == "pass"
    result.save(tmp_path / "out")
    assert at(30, tmp_path / "out").verdict == "open"


def test_the_required_throat_can_be_welded_and_hides_no_toe(ccx, cli, tmp_path):
    """Two throats a bear 10 sigma, on class 36."""
    frd = ccx(plated.cruciform(size=20))
    throats = [at(fat, frd).summary["welds"][0]["required_throat"] for fat in (5, 50, 150)]
    assert throats == [3, pytest.approx(10 * 50 / 2 / 36, rel=0.1), None]
    assert "the toe fails" in cli("run", frd, "--out", tmp_path / "out")[1]


def test_throat_rows_that_the_plate_bypasses(ccx):
    """A web of 10 mm pulls with 50 MPa. Two throats of 5 mm would have as much, on class 36."""
    mesh, ys = ShellMesh(), spaced(0, 40, 10)
    mesh.patch("PLATE", 20, lambda x, y: (x, y, 0), spaced(-30, 30, 10), ys)
    mesh.patch("WEB", 10, lambda z, y: (0, y, z), spaced(0, 60, 10), ys)
    for side in (1, -1):
        mesh.patch("WELD", 5, lambda s, y, side=side: (10 * side * s, y, 10 - 10 * s), [0, 1], ys)
    pull = mesh.line_load(lambda p: p[:, 2] == 60, (0, 0, 50 * 10 * 40))
    deck = mesh.deck("bypass", lambda p: p[:, 2] == 0, {"pull": pull}, poisson=0)
    result = at(100, ccx(deck))
    points = [p for p in result.summary["open_points"] if p["id"].startswith("bypassed-throat")]
    assert points and all(f"{(50 / 36) ** 3:.3g}" in point["reason"] for point in points)


@pytest.mark.parametrize("length", [20, 40])
@pytest.mark.parametrize("output", ["*NODE FILE\nU\n*EL FILE\nS", "*EL FILE\nS"])
def test_a_short_lug_keeps_its_bending(length, output, ccx):
    """M / W is 100 MPa at its foot."""
    mesh, xs = ShellMesh(), spaced(-length / 2, length / 2, 5)
    mesh.patch("PLATE", 20, lambda x, y: (x, y, 0), spaced(-40, 40, 5), spaced(-20, 20, 10))
    mesh.patch("LUG", 10, lambda x, z: (x, 0, z), xs, spaced(0, 60, 5))
    push = mesh.line_load(lambda p: p[:, 2] == 60, (100 * 10 * length**2 / 6 / 60, 0, 0))
    deck = mesh.deck("lug", lambda p: abs(p[:, 0]) == 40, {"push": push}, output=output)
    rows = weldscreen.screen(ccx(deck)).stresses
    assert 90 < abs(rows["sigma_perp"][rows["thickness"] == 10]).max() < 130


def test_a_gusset_over_a_web_has_its_ends(ccx):
    mesh, xs = ShellMesh(), spaced(-150, 150, 15)
    mesh.patch("FLANGE", 10, lambda x, y: (x, y, 0), xs, spaced(-60, 60, 15))
    mesh.patch("WEB", 8, lambda x, z: (x, 0, z), xs, spaced(-60, 0, 15))
    mesh.patch("GUSSET", 10, lambda x, z: (x, 0, z), spaced(-60, 60, 15), spaced(0, 45, 15))
    pull = mesh.line_load(lambda p: (p[:, 0] == 150) & (p[:, 2] == 0), (1.2e5, 0, 0))
    rows = weldscreen.screen(
        ccx(mesh.deck("web", lambda p: p[:, 0] == -150, {"pull": pull}))
    ).locations
    assert (
        sum(name.startswith("GUSSET") and name.endswith("ahead") for name in rows["location"]) == 4
    )


def test_an_edge_gusset_in_its_plates_own_section_is_listed(ccx):
    mesh, ys = ShellMesh(), spaced(-40, 40, 20)
    mesh.patch("PLATE", 10, lambda x, y: (x, y, 0), spaced(-160, 160, 20), ys)
    mesh.patch("PLATE", 10, lambda x, y: (x, y, 0), spaced(-60, 60, 20), spaced(40, 80, 20))
    mesh.patch("RIB", 10, lambda z, y: (-120, y, z), spaced(0, 40, 20), ys)
    pull = mesh.line_load(lambda p: p[:, 0] == 160, (8e4, 0, 0))
    result = at(50, ccx(mesh.deck("edge", lambda p: p[:, 0] == -160, {"pull": pull})))
    assert open_points(result) == ["outline-notch:PLATE"]


def tee_of_plates(base, web, height, second=False):
    """A web at x = 0 on a base at z = 0, 40 wide, and perhaps a second base at its top."""
    mesh, across = ShellMesh(), spaced(0, 40, 10)
    for z in (0, height)[: 1 + second]:
        mesh.patch(f"BASE{z}", base, lambda x, y, z=z: (x, y, z), spaced(-100, 100, 10), across)
    mesh.patch("WEB", web, lambda y, z: (0, y, z), across, spaced(0, height, 10))
    return mesh


def test_a_short_web_between_flanges_is_doubted_by_its_true_span(ccx):
    """In one sway, a beam's end moment goes with the inverse square of its span."""
    mesh = tee_of_plates(25, 10, 80, second=True)
    push = mesh.line_load(lambda p: (p[:, 0] == 100) & (p[:, 2] == 80), (1000, 0, 0))
    frd = ccx(mesh.deck("gap", lambda p: (abs(p[:, 0]) == 100) & (p[:, 2] == 0), {"sway": push}))
    rows = weldscreen.screen({"results": frd, "joints": {"throat": 5 * 2**0.5}}).stresses
    on_the_web = rows[(rows["kind"] == "toe") & (rows["thickness"] == 10)]
    assert on_the_web["uncertainty"].max() > 0.9 * ((80 / (80 - 25 - 20)) ** 2 - 1)


def test_a_thin_rib_does_not_lend_its_radius_to_a_thick_plate(ccx):
    """107 MPa in the plate is over class 90."""
    mesh = tee_of_plates(20, 4, 40)
    pull = mesh.line_load(lambda p: p[:, 0] == 100, (107 * 20 * 40, 0, 0))
    frd = ccx(mesh.deck("rib", lambda p: p[:, 0] == -100, {"pull": pull}))
    assert weldscreen.screen({"results": frd, "method": {"section_notch": {}}}).verdict == "fail"


def test_legs_do_not_pass_a_fillet_that_its_throat_fails(ccx):
    """Two throats of 3 mm have 1.1 times class 36."""
    joints = {"type": "double_fillet", "legs": [3 * 2**0.5] * 2}
    result = at(1.1 * 36 * 6 / 10, ccx(plated.cruciform(size=20)), joints=joints)
    assert result.verdict == "fail" or "by-the-throat:LEFT-CROSS" in open_points(result)


def test_a_penetration_that_leaves_no_gap(ccx):
    frd = ccx(plated.cruciform(size=20))
    with pytest.raises(weldscreen.InputError, match="fuses the whole plate"):
        at(50, frd, joints={"type": "double_fillet", "penetration": 5})
    assert "root" not in at(50, frd, joints={"penetration": "full"}).locations["kind"]


def test_a_throat_that_nobody_lays(ccx):
    """Two throats of 15 mm, the most on a plate of 10, have 1.2 times class 36."""
    joints = {"type": "double_fillet", "throat": 35}
    strong = [{"name": "LEFT-CROSS", "curve": {"fat": 200}}]
    result = at(1.2 * 36 * 30 / 10, ccx(plated.cruciform(size=20)), joints=joints, weld=strong)
    assert "throat-too-large:LEFT-CROSS" in open_points(result)


def test_a_long_gusset_has_the_uncertainty_of_its_class(ccx):
    """IIW's class falls from 71 to 50 between 150 and 300 mm."""
    rows = at(50, ccx(plated.gusset(length=320, size=20))).locations
    assert named(rows, "-ahead")["uncertainty"].min() > 71 / 50 - 1


@pytest.mark.parametrize("output", ["*NODE FILE\nU\n*EL FILE\nS", "*EL FILE\nS"])
def test_a_weld_one_element_long_keeps_its_bending(output, ccx):
    """A lug of 40 by 20 with 1 kN at 40: M / (2 a L^2 / 6) is 18.75 MPa."""
    mesh = ShellMesh()
    mesh.patch("BASE", 60, lambda x, y: (x, y, 0), spaced(-60, 60, 40), spaced(-40, 40, 40))
    mesh.patch("LUG", 20, lambda x, z: (x, 0, z), [-20, 20], [0, 40])
    push = mesh.line_load(lambda p: p[:, 2] == 40, (1000, 0, 0))
    frd = ccx(mesh.deck("lug", lambda p: abs(p[:, 0]) == 60, {"push": push}, output=output))
    rows = named(weldscreen.screen({"results": frd, "joints": {"throat": 4}}).stresses, "root")
    assert 0.9 < np.hypot(rows["sigma_perp"], rows["tau_perp"]).max() / 18.75 < 1.3


def test_few_first_order_elements_in_a_span_are_doubted(ccx):
    """A deck of 10 mm, clamped 100 from its rib, loaded at mid-span: P L / 8 is 105 MPa."""
    mesh, across = ShellMesh(quadratic=False), spaced(0, 50, 25)
    mesh.patch("DECK", 10, lambda x, y: (x, y, 0), spaced(-100, 100, 25), across)
    mesh.patch("RIB", 10, lambda y, z: (0, y, -z), across, spaced(0, 50, 25))
    load = mesh.line_load(lambda p: abs(p[:, 0]) == 50, (0, 0, -2 * 50 * 140))
    frd = ccx(mesh.deck("deck", lambda p: (abs(p[:, 0]) == 100) | (p[:, 2] == -50), {"load": load}))
    job = {"results": frd, "joints": {"type": "full_penetration"}, "method": {"hot_spot": {}}}
    assert weldscreen.screen(job).verdict != "pass"
