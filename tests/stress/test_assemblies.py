"""Solved weldments in tetrahedra, against statics."""

import json
from dataclasses import replace
from itertools import chain

import numpy as np
import pytest

import weldments
import weldscreen
from assemblies import Assembly, Load, Weldment, plane
from helpers import named, refusal
from scenes import open_points
from weldments import X, Y, Z, box

HOT_SPOT = {"method": {"hot_spot": {}}}


def uniform(stress):
    return lambda points: np.broadcast_to(stress, points.shape)


def pulled(weldment, stress=100, size=10, more=()):
    """The base plate is pulled along x."""
    ends = [plane(k * weldment.reach * X, X) for k in (-1, 1)]
    loads = [Load(ends[1], uniform(stress * X))]
    return Assembly.meshed(weldment, size).deck(loads, [(ends[0], "1, 3"), *more], 0.3)


def cruciform(shape, join, gap):
    """The ribs bring 100 MPa, through throats of 7 / sqrt(2) if there are beads."""
    weldment = weldments.ribs(10, 10, 7, shape, join, gap=gap, both_faces=True, half=20)
    height = 74
    top, bottom = plane(height * Z, Z), plane((-10 - height) * Z, Z)
    return Assembly.meshed(weldment, 10).deck(
        [Load(top, uniform(100 * Z))], [(bottom, "1, 3")], 0.3
    )


@pytest.mark.parametrize(
    ("shape", "join", "gap"),
    [
        ("flat", "fused", 0),
        ("flat", "fused", 0.4),
        ("flat", "tied", 0.4),
        ("none", "fused", 0),
        ("none", "tied", 0),
    ],
)
def test_the_root_of_a_load_carrying_cruciform(shape, join, gap, ccx, gmsh):
    job = {"results": ccx(cruciform(shape, join, gap)), **HOT_SPOT}
    job["joints"] = {"throat": 4.95} if shape == "none" else {}
    statics = (100 * 10 / (2 * 4.95) / 36) ** 3
    assert 0.8 < named(weldscreen.screen(job).locations, "root")["damage"].max() / statics < 1.25


def root_stress(weldment, height, traction, ccx, **job):
    """The largest resultant in a throat, under a traction on the attachment's top."""
    loads, held = [Load(plane(height * Z, Z), uniform(traction))], [(plane(-25 * Z, Z), "1, 3")]
    frd = ccx(Assembly.meshed(weldment, 10).deck(loads, held, 0.3))
    rows = named(weldscreen.screen({"results": frd, **job}).stresses, "root")
    return np.hypot(rows["sigma_perp"], rows["tau_perp"]).max()


def test_two_plates_back_to_back_have_one_fillet_each(ccx, gmsh):
    """Statics: each throat of 3.54 mm takes at least its own plate's 10 MPa on 12 mm."""
    beads = (
        weldments.fillet(np.array([k * 13, -20, 0]), 5 * k * X, 5 * Z, "flat") for k in (-1, 1)
    )
    plates = [box(own, (-20, 20), (0, 70)) for own in ((-13, -1), (1, 13))]
    pair = on_a_block(*plates, *(weldments.swept(bead, 40 * Y) for bead in beads))
    assert root_stress(pair, 70, 10 * Z, ccx) > 0.93 * 10 * 12 / 3.536


def test_fused_angles_with_their_heels_in_a_slit_are_listed(ccx, gmsh):
    beads = [
        weldments.fillet(np.array([k * 40, -30, 0]), 5 * k * X, 5 * Z, "flat") for k in (-1, 1)
    ]
    bodies = [weldments.swept(bead, 60 * Y)[0] for bead in beads]
    bodies += [box(own, (-30, 30), (0, 12))[0] for own in ((-40, -2), (2, 40))]
    bodies += [box(own, (-30, 30), (0, 70))[0] for own in ((-14, -2), (2, 14))]
    whole = weldments.occ.fuse(box((-80, 80), (-30, 30), (-20, 0)), bodies)[0]
    pair = Weldment({"PART": whole}, [], 12, 0)
    loads, held = [Load(plane(70 * Z, Z), uniform(50 * Z))], [(plane(-20 * Z, Z), "1, 3")]
    result = weldscreen.screen(ccx(Assembly.meshed(pair, 12).deck(loads, held, 0.3)))
    assert "fused-beyond-its-beads" in [own["code"] for own in result.summary["not_screened"]]


@pytest.mark.parametrize(
    ("twisted", "beaded", "straight"),
    [(True, True, False), (False, True, True), (False, False, False)],
)
def test_a_fused_sleeve_takes_its_load_through_its_one_weld(twisted, beaded, straight, ccx, gmsh):
    """Statics: each mm of the ring has T / (2 pi r^2) of a torque, and F / (2 pi r) of a pull."""
    occ = gmsh.model.occ

    def tube(inner, outer, z, height):
        solid, bore = (occ.addCylinder(0, 0, z, 0, 0, height, r) for r in (outer, inner))
        return occ.cut([(3, solid)], [(3, bore)])[0]

    bodies = tube(20, 30, -70, 140)
    if beaded:
        cone = [(3, occ.addCone(0, 0, 0, 0, 0, 4, 34, 30))]
        bodies += occ.cut(cone, [(3, occ.addCylinder(0, 0, 0, 0, 0, 4, 30))])[0]
    whole = Weldment({"PART": occ.fuse(tube(30, 36, -100, 100), bodies)[0]}, [], 6, 0)
    load = Load(plane(70 * Z, Z), (lambda p: np.cross(Z, p)) if twisted else uniform(Z))
    deck = Assembly.meshed(whole, 11, straight).deck([load], [(plane(-100 * Z, Z), "1, 3")], 0.3)
    roots = named(weldscreen.screen(ccx(deck)).stresses, "root")
    force = np.hypot(np.hypot(roots["sigma_perp"], roots["tau_perp"]), roots["tau_par"])
    statics = (30**4 - 20**4) / 4 / 31**2 if twisted else (30**2 - 20**2) / 2 / 31
    assert 0.8 < (force * roots["thickness"]).max() / statics < 1.2


@pytest.mark.parametrize("thickness", [12, 30])
def test_a_tapered_lug_is_no_bead(thickness, ccx, gmsh):
    """Statics: its top of 30 mm pulls with 10 MPa, on two throats of 4 along its foot of 80."""
    occ = gmsh.model.occ
    outline = [(-40, 0), (40, 0), (15, 45), (-15, 45)]
    corners = [occ.addPoint(-thickness / 2, y, z) for y, z in outline]
    lines = [occ.addLine(a, b) for a, b in zip(corners, np.roll(corners, -1))]
    face = occ.addPlaneSurface([occ.addCurveLoop(lines)])
    lug = [own for own in occ.extrude([(2, face)], thickness, 0, 0) if own[0] == 3]
    whole = occ.fuse(box((-50, 50), (-70, 70), (-25, 0)), lug)[0]
    joints = {"type": "double_fillet", "throat": 4}
    weldment, job = (
        Weldment({"PART": whole}, [], 12, 0),
        {"joints": joints, "weld": [{"name": "PART"}]},
    )
    found = root_stress(weldment, 45, 10 * Z, ccx, **job)
    assert 0.93 < found / (10 * 30 * thickness / (2 * 4 * 80)) < 2


@pytest.mark.parametrize("ledge", [7, 16])
def test_a_narrow_middle_plate_may_be_the_whole_one(ledge, ccx, gmsh):
    """Statics: 10 MPa on 12 mm, in two throats of 3.54, fail at 4.5 times that load."""
    beads = [
        weldments.fillet(np.array([k * 6, -20, z]), 5 * k * X, 5 * np.sign(z) * Z, "flat")
        for k in (-1, 1)
        for z in (-6, 6)
    ]
    bodies = box((-6, 6), (-20, 20), (-90, 90)) + [weldments.swept(b, 40 * Y)[0] for b in beads]
    whole = weldments.occ.fuse(box((-6 - ledge, 6 + ledge), (-20, 20), (-6, 6)), bodies)[0]
    loads, held = [Load(plane(90 * Z, Z), uniform(45 * Z))], [(plane(-90 * Z, Z), "1, 3")]
    frd = ccx(Assembly.meshed(Weldment({"PART": whole}, [], 12, 0), 10).deck(loads, held, 0.3))
    assert weldscreen.screen({"results": frd, "method": {"hot_spot": {}}}).verdict != "pass"


def test_a_bead_like_a_quarter_round_has_its_root(ccx, gmsh):
    """Statics: 10 MPa on 12 mm in two throats, which reach to the beads' chords."""
    occ = gmsh.model.occ
    rods = [(3, occ.addCylinder(k * 6, -20, 0, 0, 40, 0, 5)) for k in (-1, 1)]
    beads = occ.intersect(rods, box((-20, 20), (-20, 20), (0, 20)))[0]
    tee = on_a_block(box((-6, 6), (-20, 20), (0, 70)), beads)
    assert 0.9 < root_stress(tee, 70, 10 * Z, ccx) / (10 * 12 / 2 / 3.536) < 1.3


def test_a_thin_tube_on_a_thick_bar_has_its_root(ccx, gmsh):
    """Statics: the bar's pull of 1 MPa goes through the ring on the tube's end."""
    occ = gmsh.model.occ
    tube = occ.cut(*([(3, occ.addCylinder(0, 0, -110, 0, 0, 110, r))] for r in (25, 20)))[0]
    whole = Weldment(
        {"PART": occ.fuse(tube, [(3, occ.addCylinder(0, 0, -60, 0, 0, 130, 20))])[0]}, [], 5, 0
    )
    loads, held = [Load(plane(70 * Z, Z), uniform(Z))], [(plane(-110 * Z, Z), "1, 3")]
    frd = ccx(Assembly.meshed(whole, 10).deck(loads, held, 0.3))
    job = {"results": frd, "joints": {"throat": 3}, "weld": [{"name": "PART"}]}
    roots = named(weldscreen.screen(job).stresses, "root")
    assert np.hypot(roots["sigma_perp"], roots["tau_perp"]).max() > 0.8 * 20**2 / 2 / 21 / 3


def test_a_type_for_all_joints_does_not_close_a_modelled_gap(ccx, gmsh):
    tee, joints = weldments.ribs(25, 10, 8, gap=2, half=15), {"type": "full_penetration"}
    found = root_stress(tee, 76, 100 * Z, ccx, joints=joints)
    assert found == pytest.approx(100 * 10 / 2 / ((8 - 2) / 2**0.5), rel=0.07)


def test_a_fit_up_gap_shortens_the_throat(ccx, gmsh):
    found = root_stress(weldments.ribs(25, 10, 8, gap=2, half=15), 76, 100 * Z, ccx)
    assert found == pytest.approx(100 * 10 / 2 / ((8 - 2) / 2**0.5), rel=0.07)


@pytest.mark.parametrize("gap", [0, 0.4])
def test_a_load_just_beside_the_weld_reaches_its_root(gap, ccx, gmsh):
    """A seat of 20 mm with a pressure up to 30 mm from its base. Statics: two throats share the
    force, and carry its moment as a couple.
    """
    seat = weldments.ribs(25, 20, 6, gap=gap, half=15)
    near = Load(lambda p: plane(-10 * X, X)(p) & (p[:, 2] > 5.9) & (p[:, 2] < 30), uniform(20 * X))
    deck = Assembly.meshed(seat, 6).deck([near], [(plane(-25 * Z, Z), "1, 3")], 0.3)
    mesh = weldscreen.read(frd := ccx(deck)).mesh
    lines = deck.partition("*CLOAD")[2].partition("*")[0].splitlines()[1:]
    node, _, force = np.loadtxt(lines, delimiter=",").T
    arm = np.average(mesh.points[np.searchsorted(mesh.node_ids, node), 2], weights=force) - 1.5
    statics = force.sum() / 30 * np.hypot(1 / 2, arm / 23) / ((6 - gap) / 2**0.5)
    rows = named(weldscreen.screen(frd).stresses, "root")
    assert 0.75 < np.hypot(rows["sigma_perp"], rows["tau_perp"]).max() / statics < 1.25


def test_an_unloaded_rib_has_no_line_through_its_foot(ccx, gmsh):
    result = weldscreen.screen(ccx(pulled(weldments.ribs(10, 10, 7, half=20))))
    assert len(named(result.locations, "root")) and not len(named(result.locations, "foot"))


def test_a_small_bead_on_a_thick_bar_does_not_pass(ccx, gmsh):
    """Statics: 10 MPa in a bar of 100 mm is 10 x 25 / 3.5 = 71 MPa in its throat, on class 36."""
    occ = gmsh.model.occ
    bodies = [occ.addCylinder(0, 0, -80, 0, 0, 80, 65), occ.addCylinder(0, 0, 0, 0, 0, 120, 50)]
    bodies += [occ.addCone(0, 0, 0, 0, 0, 5, 55, 50)]
    whole = occ.fuse([(3, bodies[0])], [(3, body) for body in bodies[1:]])[0]
    loads, held = [Load(plane(120 * Z, Z), uniform(10 * Z))], [(plane(-80 * Z, Z), "1, 3")]
    deck = Assembly.meshed(Weldment({"COLUMN": whole}, [], 100, 65), 22).deck(loads, held, 0.3)
    assert weldscreen.screen({"results": ccx(deck), **HOT_SPOT}).verdict != "pass"


@pytest.mark.parametrize("height", [0.01, 15])
def test_a_tie_that_binds_a_ribs_sides_is_an_open_point(height, ccx, gmsh):
    rib = weldments.ribs(10, 8, 0, "none", "tied", half=20)
    rib = replace(rib, ties=[("RIB", "PLATE", lambda p: (p[:, 2] > -0.01) & (p[:, 2] < height))])
    deck = pulled(rib, 10, 5).replace("TOLERANCE=0.05", "TOLERANCE=6, ADJUST=NO")
    assert any("also binds" in text for text in weldscreen.read(ccx(deck)).warnings) == (height > 1)


def test_a_disc_on_a_shaft(ccx, gmsh):
    """Statics: under a torque T, two throats a at a radius r carry T / (4 pi r^2 a).

    The shaft might be two rods on a whole disc, so it has roots too, which read higher.
    """
    occ, leg = gmsh.model.occ, 4.3
    bodies = [occ.addCylinder(0, 0, -40, 0, 0, 92, 20), occ.addCylinder(0, 0, 0, 0, 0, 12, 70)]
    bodies += [occ.addCone(0, 0, z, 0, 0, way * leg, 20 + leg, 20) for z, way in ((0, -1), (12, 1))]
    wheel = Weldment(
        {"WHEEL": occ.fuse([(3, bodies[0])], [(3, b) for b in bodies[1:]])[0]}, [], 12, 70
    )
    rim = Load(lambda p: np.hypot(*p.T[:2]) > 69.9, lambda p: np.cross(Z, p) / 70)
    held = [(lambda p: np.abs(p[:, 2] - 6) > 45.9, "1, 3")]
    result = weldscreen.screen(ccx(Assembly.meshed(wheel, 10).deck([rim], held, 0.3)))
    roots, throat = named(result.stresses, "root"), leg / 2**0.5
    statics = 2 * np.pi * 70**2 * 12 / (4 * np.pi * (20 + leg / 4) ** 2 * throat)
    assert roots["thickness"] == pytest.approx(throat, rel=0.08)
    line = np.strings.rpartition(roots["location"], ":")[0]
    least = min(np.abs(roots["tau_par"][line == own]).max() for own in set(line))
    assert 0.9 < least / statics < 1.3 and all("crossing" in own for own in roots["flags"])


def test_one_bead_holds_a_bent_shaft_in_a_thick_hub(ccx, gmsh):
    """The hub is no plate: its hoop takes the moment. By statics the ring has M / (pi r^2), of
    which the radial forces on the bead's two legs take a fifth, by the bead's own nodal forces.
    """
    occ, leg = gmsh.model.occ, 5
    shaft, disc = (
        occ.addCylinder(0, 0, -30, 0, 0, 120, 20),
        occ.addCylinder(0, 0, -30, 0, 0, 30, 100),
    )
    hub = occ.cut([(3, disc)], [(3, occ.addCylinder(0, 0, -30, 0, 0, 30, 20.3))])[0]
    bead = occ.addCone(0, 0, 0, 0, 0, leg, 20 + leg, 20)
    wheel = Weldment({"WHEEL": occ.fuse(hub, [(3, shaft), (3, bead)])[0]}, [], 30, 100)
    load = Load(plane(90 * Z, Z), lambda p: p[:, 1:2] * Z)
    held = [(lambda p: np.hypot(*p.T[:2]) > 99.9, "1, 3")]
    result = weldscreen.screen(ccx(Assembly.meshed(wheel, 18, True).deck([load], held, 0.3)))
    roots = named(result.stresses, "root-throat")
    force = np.hypot(roots["sigma_perp"], roots["tau_perp"]) * roots["thickness"]
    moment = 0.7165 * 20**4  # the second moment of the mesh's twelve-sided shaft
    assert force.max() == pytest.approx(0.8 * moment / (np.pi * (20 + leg / 4) ** 2), rel=0.25)


def test_a_stitch_carries_the_force_of_its_whole_pitch(ccx, gmsh):
    stitched = weldments.ribs(25, 10, 7, gap=0.4, stitches=[(-20, 20)], half=50)
    statics = 100 * 10 * 100 / (2 * 40 * 7 / 2**0.5)
    assert 0.93 < root_stress(stitched, 74, 100 * Z, ccx) / statics < 1.26


@pytest.mark.parametrize(
    ("stitches", "join", "gap"),
    [
        ([(-20, 20)], "fused", 0),
        ([(-20, 20)], "fused", 0.4),
        ([(-45, -15), (15, 45)], "fused", 0),
        ([(-50, 10)], "fused", 0),
        ([(-50, 50)], "tied", 0.4),
    ],
)
def test_stitches_carry_the_plates_force_and_moment_as_a_group(stitches, join, gap, ccx, gmsh):
    """Statics: N / A + M y / I of the throats, under 20 MPa of pull and 100 of in-plane bending."""
    stitched = weldments.ribs(25, 10, 7, join=join, gap=gap, stitches=stitches, half=50)
    load = Load(plane(74 * Z, Z), lambda p: (20 + 2 * p[:, 1:2]) * Z)
    frd = ccx(Assembly.meshed(stitched, 10).deck([load], [(plane(-25 * Z, Z), "1, 3")], 0.3))
    rows = named(weldscreen.screen(frd).stresses, "root")
    y = np.concatenate([np.linspace(*own, 1001) for own in stitches])
    area, force = 2 * np.diff(stitches).sum() * 7 / 2**0.5, 20 * 10 * 100
    moment = 100 * 10 * 100**2 / 6 - force * y.mean()
    statics = np.abs(force + moment * (y - y.mean()) / y.var()).max() / area
    assert 0.9 < np.hypot(rows["sigma_perp"], rows["tau_perp"]).max() / statics < 1.2


def test_half_a_stitch_at_a_plane_of_symmetry_carries_no_moment(ccx, gmsh):
    stitched = weldments.ribs(25, 10, 7, stitches=[(-30, 0)], half=30)
    held = [(plane(-25 * Z, Z), "3, 3"), (plane(-30 * Y, Y), "2, 2")]
    held += [(lambda p: plane(-25 * Z, Z)(p) & plane(-30 * Y, Y)(p), "1, 1")]
    deck = Assembly.meshed(stitched, 10).deck([Load(plane(74 * Z, Z), uniform(50 * Z))], held, 0.3)
    rows = named(weldscreen.screen(ccx(deck)).stresses, "root")
    statics = 50 * 10 * 60 / (2 * 30 * 7 / 2**0.5)
    assert 0.9 < np.hypot(rows["sigma_perp"], rows["tau_perp"]).max() / statics < 1.2


@pytest.mark.parametrize("height", [20, 45])
def test_short_side_welds_carry_the_moment_of_a_push_along_them(height, ccx, gmsh):
    """A pad or a block, 80 by 50, on two welds of 30. Statics: 6 F h / (2 a L^2) at their ends."""
    beads = [
        weldments.swept(weldments.fillet(-15 * X + 25 * way, 5 * way, 5 * Z, "flat"), 30 * X)
        for way in (Y, -Y)
    ]
    weldment = on_a_block(box((-40, 40), (-25, 25), (0.2, height)), *beads)
    statics = 6 * (80 * 50) * height / (2 * 4.8 / 2**0.5 * 30**2)
    assert 0.7 < root_stress(weldment, height, 1 * X, ccx) / statics < 1.6


@pytest.mark.parametrize(("gap", "traction"), [(0, 2.5), (0, 0.01), (0.2, 2.5)])
def test_a_fused_pad_does_not_pass_on_two_short_beads(gap, traction, ccx, gmsh):
    """Statics: 2.5 MPa on 80 by 50 is 49 MPa in two throats of 3.4 by 30, a damage of 2.5."""
    beads = [
        weldments.swept(weldments.fillet(-15 * X + 25 * way, 5 * way, 5 * Z, "flat"), 30 * X)
        for way in (Y, -Y)
    ]
    weldment = on_a_block(box((-40, 40), (-25, 25), (gap, 12)), *beads)
    loads, held = [Load(plane(12 * Z, Z), uniform(traction * Z))], [(plane(-25 * Z, Z), "1, 3")]
    job = {"results": ccx(Assembly.meshed(weldment, 10).deck(loads, held, 0.3)), **HOT_SPOT}
    result = weldscreen.screen(job)
    assert (result.verdict == "pass") == (traction < 1)
    assert ("fused-beyond-its-beads" in str(open_points(result))) == (traction > 1 and not gap)


def test_a_fused_tube_does_not_pass_on_beads_on_two_sides(ccx, gmsh):
    """Statics: 4.2 kN at a height of 50 is 6 F h / (2 a L^2) = 51 MPa, a damage of 2.9."""
    beads = [
        weldments.swept(weldments.fillet(-30 * X + 30 * way, 5 * way, 5 * Z, "flat"), 60 * X)
        for way in (Y, -Y)
    ]
    outer, inner = (box((-k, k), (-k, k), (0, 50)) for k in (30, 20))
    weldment = on_a_block(weldments.occ.cut(outer, inner)[0], *beads)
    loads, held = [Load(plane(50 * Z, Z), uniform(2.1 * X))], [(plane(-25 * Z, Z), "1, 3")]
    job = {"results": ccx(Assembly.meshed(weldment, 10).deck(loads, held, 0.3)), **HOT_SPOT}
    assert "fused-beyond-its-beads" in str(open_points(weldscreen.screen(job)))


def test_a_load_on_a_pad_passes_through_its_weld(ccx, gmsh):
    """A disc of radius 30 brings 15 times its traction to each millimetre of its rim."""
    pad = [(3, weldments.occ.addCylinder(0, 0, 0, 0, 0, 15, 30))]
    parts = {"PLATE": box((-60, 60), (-60, 60), (-25, 0)), "PAD": pad}
    weldment = Weldment(parts, [], 15, 60, [("PAD", "PLATE", plane(0 * Z, Z))])
    found = root_stress(weldment, 15, 20 * Z, ccx, joints={"throat": 4})
    assert 0.93 < found / (15 * 20 / 4) < 1.26


def on_a_block(*bodies):
    whole = weldments.occ.fuse(box((-45, 45), (-45, 45), (-25, 0)), [*chain(*bodies)])[0]
    return Weldment({"PART": whole}, [], 20, 45)


def test_a_shaft_with_partial_penetration_has_its_ring_as_its_throat(ccx, gmsh):
    shaft, gap = (weldments.occ.addCylinder(0, 0, 0, 0, 0, h, r) for h, r in ((80, 25), (0.5, 20)))
    weldment = on_a_block(weldments.occ.cut([(3, shaft)], [(3, gap)])[0])
    load = Load(plane(80 * Z, Z), lambda p: np.cross(Z, p))
    frd = ccx(Assembly.meshed(weldment, 14).deck([load], [(plane(-25 * Z, Z), "1, 3")], 0.3))
    roots = named(weldscreen.screen(frd).stresses, "root")
    statics = 25**4 * 25 / (25**4 - 20**4)  # T r / J of the ring
    assert roots["thickness"] == pytest.approx(5, rel=0.15)
    assert 0.85 < np.abs(roots["tau_par"]).max() / statics < 1.4


def test_the_root_of_a_bar_in_torsion(ccx, gmsh):
    """A shear of 100 MPa at a radius of 15 is a torque of 100 pi r^3 / 2, on a throat of 4."""
    bar = [(3, weldments.occ.addCylinder(0, 0, 0, 0, 0, 80, 15))]
    load = Load(plane(80 * Z, Z), lambda p: np.cross(Z, p) * 100 / 15)
    frd = ccx(Assembly.meshed(on_a_block(bar), 12).deck([load], [(plane(-25 * Z, Z), "1, 3")], 0.3))
    rows = named(weldscreen.screen({"results": frd, "joints": {"throat": 4}}).stresses, "root")
    assert 0.93 < np.abs(rows["tau_par"]).max() / (100 * 15 / 4 / 4) < 1.26


def test_beads_on_a_bars_narrow_faces_alone(ccx, gmsh):
    beads = (
        weldments.fillet(np.array([k * 15, -10, 0]), 7 * k * X, 7 * Z, "flat") for k in (-1, 1)
    )
    bar = on_a_block(
        box((-15, 15), (-10, 10), (0, 90)), *(weldments.swept(b, 20 * Y) for b in beads)
    )
    assert 0.93 < root_stress(bar, 90, 10 * Z, ccx) / (10 * 30 / 2 / 4.95) < 1.26


@pytest.mark.parametrize("gap", [0, 0.4])
def test_a_plate_on_the_end_of_a_thicker_one(gap, ccx, gmsh):
    """Fillets with legs of 5 fill the ledges of a plate of 20, and carry one of 10."""
    beads = (weldments.fillet(np.array([k * 5, -20, 0]), 5 * k * X, 5 * Z, "flat") for k in (-1, 1))
    bodies = box((-5, 5), (-20, 20), (gap, 60)) + [weldments.swept(b, 40 * Y)[0] for b in beads]
    whole = weldments.occ.fuse(box((-10, 10), (-20, 20), (-25, 0)), bodies)[0]
    found = root_stress(Weldment({"PART": whole}, [], 10, 0), 60, 30 * Z, ccx)
    assert 0.93 < found / (30 * 10 / 2 / 3.536) < 1.26


def test_a_fused_strap_brings_its_whole_force_to_its_weld(ccx, gmsh):
    """Half of a double strap of 8 mm. Its plate ends at x = 4, and brings 20 MPa on 8 mm."""
    bead = weldments.swept(weldments.fillet(np.array([70, -15, 0]), 6 * X, 6 * Z, "flat"), 30 * Y)
    whole = weldments.occ.fuse(
        box((4, 130), (-15, 15), (-8, 0)), box((-20, 70), (-15, 15), (0, 8)) + bead
    )[0]
    held = [(plane(-20 * X, X), "1, 3"), (plane(-8 * Z, Z), "3, 3")]
    deck = Assembly.meshed(Weldment({"PART": whole}, [], 8, 0), 8).deck(
        [Load(plane(130 * X, X), uniform(20 * X))], held, 0.3
    )
    rows = named(weldscreen.screen(ccx(deck)).stresses, "root")
    rows = rows[rows["x"] > 60]
    assert 0.93 < np.hypot(rows["sigma_perp"], rows["tau_perp"]).max() / (160 / 4.243) < 1.26


def test_a_plane_of_symmetry_mirrors_the_plate(ccx, gmsh):
    """Half of a plate of 20 mm, with a rib on each face."""
    deck = pulled(weldments.ribs(10, 10, 7, half=20), more=[(plane(-10 * Z, Z), "3, 3")])
    rows = named(weldscreen.screen(ccx(deck)).stresses, "toe")
    rows = rows[np.isclose(rows["z"], 0)]
    assert rows["thickness"] == pytest.approx(20) and not rows["sigma_perp_bending"].any()


@pytest.mark.parametrize("card", ["tie", "contact"])
def test_a_tie_has_toes_on_both_bodies(card, ccx, gmsh):
    deck = pulled(weldments.ribs(10, 8, 0, "none", "tied", half=20))
    if card == "contact":
        tied = "*SURFACE INTERACTION, NAME=I\n*SURFACE BEHAVIOR, PRESSURE-OVERCLOSURE=TIED\n1e7\n"
        pair = "*FRICTION\n1, 1e7\n*CONTACT PAIR, INTERACTION=I, TYPE=SURFACE TO SURFACE"
        deck = deck.replace("*TIE, NAME=TIE0, POSITION TOLERANCE=0.05", tied + pair)
    result = weldscreen.screen(ccx(deck))
    rows = named(result.stresses, "toe")
    assert set(rows["thickness"].round(6)) == {8, 10} and not result.summary["not_screened"]
    rows = rows[rows["thickness"] > 9]
    ends = np.array([name.endswith(("start", "end")) for name in rows["location"]])
    assert rows["sigma_perp"][~ends] == pytest.approx(100, rel=0.1)
    assert ends.sum() == 4 and (np.abs(rows["sigma_perp"][ends] - 105) < 15).all()  # -10 to +20 %


def test_a_job_that_names_a_weld_which_is_gone_still_runs(ccx, gmsh):
    frd = ccx(cruciform("flat", "fused", 0.4))
    job = {"results": frd, "weld": [{"name": "PART.9"}], "load": [{"step": 1, "max": 0.01}]}
    assert open_points(weldscreen.screen(job)) == ["weld-not-found:PART.9"]


def with_a_shell(deck):
    """An S8R gusset of 6 mm along the plate, tied by the faces of its edge."""
    grid = [(i, j) for i in range(9) for j in range(5) if not i % 2 & j % 2]
    node = {place: 90_000 + k for k, place in enumerate(grid)}
    lines = ["*NODE", *(f"{node[i, j]}, {40 + 5 * i}, 0, {5 * j}" for i, j in grid)]
    slots = (0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1)
    lines += ["*ELEMENT, TYPE=S8R, ELSET=GUSSET"]
    for k, (j, i) in enumerate((j, i) for j in (0, 2) for i in range(0, 8, 2)):
        lines += [", ".join(map(str, [90_000 + k, *(node[i + a, j + b] for a, b in slots)]))]
    lines += ["*SHELL SECTION, ELSET=GUSSET, MATERIAL=STEEL", "6", "*SURFACE, NAME=FOOT"]
    lines += [*(f"{90_000 + k}, S3" for k in range(4)), "*TIE, NAME=T, POSITION TOLERANCE=0.1"]
    return deck.replace("*BOUNDARY", "\n".join([*lines, "FOOT, M0", "*BOUNDARY"]))


def test_a_shell_on_a_solid(ccx, gmsh):
    """Beyond a gusset's end, the plate has more than its nominal stress."""
    deck = with_a_shell(pulled(weldments.ribs(10, 8, 0, "none", "tied", half=20, holes=7)))
    result = weldscreen.screen(ccx(deck))
    assert "GUSSET-PLATE" in result.locations["weld"] and not result.summary["not_screened"]
    ahead = named(named(result.stresses, "-solid:"), "-ahead")
    assert sorted(ahead["x"].round()) == [40, 80] and ahead["thickness"] == pytest.approx(10)
    assert 105 < ahead["sigma_perp"][ahead["x"].argmin()] < 160


def waisted():
    """The rib stands where the plate is 80 wide, and the plate narrows to 20 away from it."""
    ribs = weldments.ribs(10, 10, 7)
    neck = box((ribs.reach, ribs.reach + 150), (-10, 10), (-10, 0))
    whole = weldments.occ.fuse(ribs.parts["PART"], neck)[0]
    ends = plane(-ribs.reach * X, X), plane((ribs.reach + 150) * X, X)
    assembly = Assembly.meshed(Weldment({"PART": whole}, [], 10, 0), 10)
    return assembly.deck([Load(ends[1], uniform(100 * X))], [(ends[0], "1, 3")], 0.3)


def test_stress_that_would_fail_a_weld_where_none_is_assessed(ccx, gmsh, tmp_path):
    """The neck has 100 MPa, so a toe there would have (100 / 90)^3 = 1.37. A folder keeps that."""
    job = {"results": ccx(waisted()), **HOT_SPOT}
    result = weldscreen.screen(job)
    [point] = [p for p in result.summary["open_points"] if p["id"] == "stress-elsewhere:PART"]
    found = float(point["reason"].partition("damage of ")[2].split()[0])
    assert found == pytest.approx(1.37, rel=0.05) and point["position"][0] > 130

    less = job | {"load": [{"step": 1, "max": 0.8}]}
    result = weldscreen.screen(less)
    assert point["id"] not in open_points(result)
    folder = result.save(tmp_path / "out")
    assert json.loads((folder / "summary.json").read_text())["elsewhere"]
    assert point["id"] in open_points(
        weldscreen.screen(job | {"results": folder, "load": [{"step": 1}]})
    )


def test_a_line_gives_the_membrane_and_the_bending_stress(ccx, gmsh, tmp_path):
    """A bar of no weld, with 30 MPa of tension and 50 of bending."""
    bar = Weldment({"BAR": box((-60, 60), (-10, 10), (-10, 0))}, [], 10, 60)
    assembly = Assembly.meshed(bar, 5)
    load = Load(plane(60 * X, X), lambda p: np.outer(30 + 50 * (1 + p[:, 2] / 5), X))
    frd = ccx(assembly.deck([load], [(plane(-60 * X, X), "1, 3")], 0.0))
    corners = [np.argmin(np.linalg.norm(assembly.points - (60, 10, z), axis=1)) for z in (0, -10)]
    lines = [
        {"name": "A", "points": [[0, 0, 0], [0, 0, -10]]},
        {"name": "B", "nodes": [int(k) + 1 for k in corners]},
        {"name": "C", "points": [[0, 0, 0], [0, 0, -10]], "across": Y.tolist()},
    ]
    job = {"results": frd, "line": lines, "weld": [{"name": "A", "curve": "EC3 80"}], **HOT_SPOT}
    result = weldscreen.screen(job)
    assert result.stresses["sigma_perp"] == pytest.approx([80, -20, 80, -20, 0, 0], abs=0.1)
    assert result.stresses["sigma_par"][4:] == pytest.approx([80, -20], abs=0.1)
    assert named(result.locations, "A:start")["damage"] == pytest.approx(1, rel=0.01)
    folder = result.save(tmp_path / "out")
    again = weldscreen.screen(job | {"results": folder}).save(tmp_path / "again")
    assert all("Linearisation" in (own / "report.html").read_text() for own in (folder, again))

    outside = [{"name": "D", "points": [[0, 0, 5], [0, 0, -10]]}]
    assert "no solid's stress at (0, 0, 4.8" in refusal({"results": frd, "line": outside})
    assert "no node 999999" in refusal(
        {"results": frd, "line": [{"name": "D", "nodes": [1, 999999]}]}
    )
