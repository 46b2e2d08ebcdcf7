"""Parent metal against Kirsch's hole, and each criterion against its closed forms."""

import numpy as np
import pytest
from scipy.spatial import KDTree

import weldscreen
from helpers import SAMPLES, refusal, values
from meshing import ShellMesh, spaced
from weldscreen.output.viewer import Viewer
from weldscreen.results.stored import Stored

HOLE = SAMPLES / "plate_with_hole"
REVERSED = {"step": 1, "min": -1, "max": 1, "cycles": 2e6}
CURVE, STEEL = {"fat": 2, "slope": 1}, {"tensile_strength": 600}  # damage is the amplitude
IN_TORSION = {
    "normal": 1 / 0.66, "principal": 1 / 0.66, "signed_von_mises": 3**0.5, "sines": 3**0.5,
    "findley": 1 / 0.66, "dang_van": 1 / 0.66, "crossland": 1 / 0.66,
}  # fmt: skip


def amplitude(stress, loads=(REVERSED,), **keys):
    return weldscreen.damage("parent", [stress], loads=loads, curve=CURVE, material=STEEL, **keys)[
        0
    ]


def test_plate_with_a_hole(tmp_path, cli):
    """Howland (1930) has 3.03 on the gross stress of a strip; a short plate has about 2 % more."""
    result = weldscreen.screen(HOLE / "job.toml")
    worst = result.locations[0]
    assert (worst["kind"], worst["x"], abs(worst["y"])) == ("parent", 0, 10)
    row = result.stresses[result.stresses["location"] == worst["location"]][0]
    assert max(row["sigma_perp"], row["sigma_par"]) == pytest.approx(303, rel=0.05)
    # Kirsch's stress falls by 7 / (3 r) of itself in a millimetre.
    fall = -min(row["gradient_perp"], row["gradient_par"]) / 303
    assert fall == pytest.approx(7 / 30, rel=0.1)
    assert np.abs(result.hot_spots["y"][:2]) == pytest.approx(10)
    assert cli("explain", result.save(tmp_path / "out"), "1")[0] == 0


def test_solid_with_a_hole(ccx, gmsh):
    from tetrahedra import Tetrahedra, at

    occ = gmsh.model.occ
    occ.cut([(3, occ.addBox(0, 0, 0, 100, 100, 2))], [(3, occ.addCylinder(0, 0, 0, 0, 0, 2, 5))])
    mesh = Tetrahedra.meshed(lambda x, y, z: 0.5 + 0.35 * (np.hypot(x, y) - 5))
    x, y, z = mesh.points.T
    given = np.column_stack([at(x, 0, 100), at(y, 0), at(z, 0)])
    frd = ccx(mesh.deck([lambda p: np.where(given, p * [100 / 210000, 0, 0], np.nan)], poisson=0))
    result = weldscreen.screen({"results": frd, "method": {"parent": {"curve": CURVE}}})
    worst = result.locations[0]
    assert (worst["x"], worst["y"]) == pytest.approx((0, 5), abs=0.6)
    assert 2 * worst["damage"] == pytest.approx(300, rel=0.05)


@pytest.mark.parametrize("criterion", IN_TORSION)
@pytest.mark.parametrize("turn", [0, 0.4])
def test_tension_and_torsion(criterion, turn):
    c, s = np.cos(2 * turn), np.sin(2 * turn)
    assert amplitude([[50 + 50 * c, 50 - 50 * c, 50 * s]], criterion=criterion) == pytest.approx(
        100, rel=2e-3
    )
    found = amplitude([[-100 * s, 100 * s, 100 * c]], criterion=criterion)
    assert found == pytest.approx(100 * IN_TORSION[criterion], rel=2e-3)


K = 0.32 / (1 - 0.32**2) ** 0.5


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({}, 100),
        ({"mean_stress": "linear"}, 100 + 0.11 * 200),
        ({"mean_stress": "goodman"}, 100 / (1 - 1 / 3)),
        ({"mean_stress": "gerber", "criterion": "signed_von_mises"}, 100 / (1 - 1 / 9)),
        ({"criterion": "sines", "sensitivity": 0.3}, 160),
        ({"criterion": "dang_van"}, 50 / 0.66 + (3 - 1.5 / 0.66) * 100),
        ({"criterion": "crossland"}, 100 / 0.66 / 3**0.5 + (3 - 3**0.5 / 0.66) * 100),
        ({"criterion": "findley"}, (300 * K + np.hypot(100, 300 * K)) / (K + np.hypot(1, K))),
    ],
)
def test_an_amplitude_of_100_on_a_mean_of_200(keys, expected):
    load = REVERSED | {"min": 1, "max": 3}
    assert amplitude([[100, 0, 0]], [load], **keys) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("criterion", ["normal", "principal", "signed_von_mises"])
def test_a_history_equals_its_load(criterion):
    keys, stress = {"criterion": criterion, "mean_stress": "goodman"}, [[80, -20, 30]]
    counted = amplitude(stress, (), history=[-1, 2, -1], repeats=2e6, **keys)
    assert counted == pytest.approx(amplitude(stress, [REVERSED | {"max": 2}], **keys))
    with pytest.raises(weldscreen.InputError, match="no history"):
        amplitude(stress, (), history=[0, 1], criterion="sines")


def test_synthetic_curve_by_hand():
    """Pedersen (2018), Eq. 4.1.1 to 4.1.10 and 4.3.9, with k_reliab from Table 2."""
    surface = 1 - 0.22 * 2**0.64 * np.log10(600) + 0.45 * 2**0.53
    support = 1 + 0.45 * 0.2**0.3
    limit = 0.814 * surface * 0.5**0.1 * support * 0.45 * 600
    crack = (10 ** (0.066 - 0.36 * np.log10(10 / 50)) / support) ** 2 - 1 + surface**-2
    slope = np.floor(4 * (12 / crack + 3)) / 4
    keys = {"synthetic": {"roughness": 100, "reliability": 99}, "material": STEEL, "thickness": 50}
    found = weldscreen.damage(
        "parent",
        [[[300, 0, 0]], [[0.99 * limit, 0, 0]]],
        loads=[REVERSED],
        columns={"gradient_perp": [[-60], [-0.198 * limit]]},
        **keys,
    )
    assert found == pytest.approx(
        [2e6 / 10 ** (6.4 - 2.5 / slope) * (300 / limit) ** slope, 0], rel=2e-3
    )


def test_one_ranking_with_the_welds():
    job = {"results": SAMPLES / "bracket/bracket.frd.gz"}
    alone = weldscreen.screen(job).locations
    methods = {"parent": {"criterion": "signed_von_mises", "exclude": "BASE"}}
    result = weldscreen.screen(job | {"method": methods})
    rows, parent = result.locations, result.locations["kind"] == "parent"
    assert (
        np.array_equal(rows["damage"][~parent], alone["damage"])
        and (np.diff(rows["damage"]) <= 0).all()
    )
    assert set(rows["weld"][parent]) == {"UPRIGHT-parent", "GUSSET-parent"}
    at_toes = values(alone[alone["kind"] == "toe"], "xyz")
    assert KDTree(at_toes).query(values(rows[parent], "xyz"))[0].min() > 2
    assert any("signed von Mises" in warning for warning in result.warnings)
    assert "tensile_strength" in refusal(job | {"method": {"parent": {"synthetic": {}}}})


def test_a_free_edge_beside_a_weld_is_assessed(ccx):
    """A slot ends one element from a stiffener's foot. A toe's stress says nothing of its edges."""
    mesh = ShellMesh()
    for xs, ys in (
        ((-40, 5), (0, 40)),
        ((5, 15), (0, 15)),
        ((5, 15), (25, 40)),
        ((15, 40), (0, 40)),
    ):
        mesh.patch("PLATE", 10, lambda x, y: (x, y, 0), spaced(*xs, 2.5), spaced(*ys, 2.5))
    mesh.patch("WEB", 10, lambda y, z: (0, y, z), spaced(0, 40, 2.5), spaced(0, 20, 2.5))
    pull = mesh.line_load(lambda p: p[:, 0] > 39.9, (2e4, 0, 0))
    frd = ccx(mesh.deck("Slot", lambda p: p[:, 0] < -39.9, {"pull": pull}))
    result = weldscreen.screen({"results": frd, "method": {"parent": {}}})
    rows = result.locations[result.locations["kind"] == "parent"]
    assert {(5, 15), (5, 25), (7.5, 15)} <= set(zip(rows["x"], rows["y"]))
    assert not ((rows["x"] == 0) & (rows["z"] == 0)).any()
    assert [item["code"] for item in result.summary["not_screened"]] == ["outline-notch"]


def test_every_element_shows_its_nodes_and_the_viewer_the_ranking(tmp_path):
    result = weldscreen.screen(HOLE / "job.toml")
    grid, worst = result.to_pyvista(), result.locations[0]
    around = grid.point_cell_ids(grid.find_closest_point([worst[axis] for axis in "xyz"]))
    assert len(around) == 2 and (grid["damage"][around] == result.max_damage).all()
    job = {"results": SAMPLES / "bracket/bracket.frd.gz", "method": {"hot_spot": {}, "parent": {}}}
    shown = Viewer(Stored(weldscreen.screen(job).save(tmp_path / "out")), None, off_screen=True)
    assert shown.method == "ranking" and shown.methods[1:] == ["hot_spot", "parent"]


def test_notch_support_does_not_lower_goodmans_mean():
    """Eq. 4.3.9: k_mean and n are separate factors on the strength."""
    keys = {"synthetic": {}, "mean_stress": "goodman", "material": STEEL}
    found = [
        weldscreen.damage(
            "parent", [[[size, 0, 0]]], loads=[load], columns={"gradient_perp": -size / 4}, **keys
        )
        for size, load in ((200, REVERSED | {"min": 0, "max": 2}), (200 / (1 - 1 / 3), REVERSED))
    ]
    assert 1 <= found[0] / found[1] < 1.01  # R_m is rounded down by up to 0.2 %


@pytest.mark.parametrize("kind", ["load", "spectrum", "history"])
def test_stress_past_yield_warns(tmp_path, kind):
    header = "location,kind,step,sigma_perp,sigma_par,tau_par,tau_perp"
    (tmp_path / "s.csv").write_text(f"{header}\na,parent,1,100,0,0,0\nb,parent,1,50,0,0,0\n")
    (tmp_path / "h.csv").write_text("F\n-3\n-4\n-3\n")
    entry = {
        "load": {"step": 1, "min": -4, "max": -3},
        "spectrum": {"step": 1, "blocks": [[-4, -3, 1000]]},
        "history": {"file": tmp_path / "h.csv", "channels": {"F": 1}},
    }[kind]
    job = {"results": tmp_path / "s.csv", kind: [entry], "method": {"parent": {}}}
    assert any("at 1 location, with up to 400 MPa" in w for w in weldscreen.screen(job).warnings)
