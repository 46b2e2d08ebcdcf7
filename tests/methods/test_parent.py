"""Parent metal against Kirsch's hole, and each criterion against its closed forms."""

import numpy as np
import pytest

import weldscreen
from helpers import SAMPLES, refusal

HOLE = SAMPLES / "plate_with_hole"
REVERSED = {"step": 1, "min": -1, "max": 1, "cycles": 2e6}
CURVE, STEEL = {"fat": 2, "slope": 1}, {"tensile_strength": 600}  # damage is the amplitude
IN_TORSION = {
    "normal": 1, "principal": 1, "signed_von_mises": 3**0.5, "sines": 3**0.5,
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
    assert not np.isin(rows["element"][parent], alone["element"]).any()
    assert any("signed von Mises" in warning for warning in result.warnings)
    assert "tensile_strength" in refusal(job | {"method": {"parent": {"synthetic": {}}}})
