"""Toe and root stresses of decks that ccx solves, against statics (see closed_forms.py)."""

import numpy as np
import pytest

import weldscreen
from closed_forms import LEG, T_STIFF
from helpers import PRINTED, TURN, flipped, named, values
from tube_on_rhs.generate import build as specimen

LOCAL = "*EL FILE\nS\n*EL PRINT, ELSET=EALL\nS"
BINARY = "*NODE OUTPUT\nU\n*ELEMENT OUTPUT\nS"
# The probes' "top" is to the left of their direction in the x-z plane. By weld side, the sign of
# the bending stress on the face where that weld sits, or on its throat's root side.
FACES = {
    "plate_left": {-1: 1},
    "plate_right": {1: 1},
    "stiffener": {-1: 1, 1: -1},
    "throat_left": {-1: -1},
    "throat_right": {1: 1},
}


def errors(frd, spec):
    """Worst error at toes and at roots, as shares of the step's largest expected stress there."""
    stresses = weldscreen.screen(frd).stresses
    x = values(stresses, "xyz") @ np.array(spec["rotation"])[:, 0]
    side = {w: np.sign(x[stresses["weld"] == w].mean()) for w in set(stresses["weld"])}
    sides = np.array([side[weld] for weld in stresses["weld"]])
    worst = {}
    for step, name in enumerate(spec["steps"], 1):
        pairs = {"toe": [], "throat": []}
        for probe in spec["probes"]:
            exact = probe["expected"].get(name, {})
            for weld_side, face in FACES[probe["name"]].items() if "sm" in exact else ():
                own = np.isin(stresses["element"], probe["elements"]) & (sides == weld_side)
                rows = stresses[own & (stresses["step"] == step)]
                found = pairs[probe["kind"]]
                found += [(s, exact["sm"] + face * exact["sb"]) for s in rows["sigma_perp"]]
                if probe["kind"] == "throat":
                    found += [(abs(s), abs(exact["tq"])) for s in rows["tau_perp"]]
        for kind, found in pairs.items():
            if found:
                got, exact = np.transpose(found)
                error = np.abs(got - exact).max() / np.abs(exact).max()
                worst[kind] = max(worst.get(kind, 0), error)
    return worst


@pytest.mark.parametrize("kind", ["strip", "gap", "single"])
@pytest.mark.parametrize("output", ["*EL FILE\nS", BINARY, PRINTED, LOCAL])
def test_s8r_is_within_one_percent(ccx, joint, kind, output):
    deck, spec = joint(kind, output=output)
    worst = errors(ccx(deck), spec)
    assert set(worst) == ({"toe", "throat"} if kind == "single" else {"toe"})
    assert max(worst.values()) < 0.01
    assert weldscreen.read(ccx(deck)).averaged.any() == ("PRINT" not in output)


# The bounds are the elements' own errors, as an independent script measured them on these decks.
@pytest.mark.parametrize(
    ("element", "output", "toe", "throat"),
    [
        ("S8", "*EL FILE\nS", 0.01, 0.01),
        ("S8", PRINTED, 0.01, 0.01),
        ("S8", LOCAL, 0.01, 0.01),
        ("S6", "*EL FILE\nS", 0.052, 0.05),
        ("S6", PRINTED, 0.065, 0.05),
        ("S6", LOCAL, 0.065, 0.05),
        ("S4", "*EL FILE\nS", 0.01, 0.01),
        ("S4", PRINTED, 0.064, 0.01),
    ],
)
def test_other_elements(ccx, joint, element, output, toe, throat):
    for kind in ("strip", "single"):
        deck, spec = joint(kind, element, output)
        worst = errors(ccx(deck), spec)
        assert worst["toe"] < toe and worst.get("throat", 0) < throat
    warned = any("first-order" in warning for warning in weldscreen.screen(ccx(deck)).warnings)
    assert warned == (element == "S4")


def test_s8r_beside_s8(ccx, joint):
    deck, spec = joint("single")
    deck = deck.replace("TYPE=S8R, ELSET=WELD", "TYPE=S8, ELSET=WELD")
    assert max(errors(ccx(deck), spec).values()) < 0.01


def test_flipped_normals_change_nothing(ccx, joint):
    def flip(model):
        model.elements = [
            (n, flipped(e) if i % 3 else e) for i, (n, e) in enumerate(model.elements)
        ]

    deck, spec = joint("single", change=flip)
    assert max(errors(ccx(deck), spec).values()) < 0.01


def test_offset_sections(ccx, joint):
    """With the whole plate offset, a load across it has the same lever arm at each toe."""
    deck, _ = joint("strip")
    deck = deck.replace("PLATE, MATERIAL=STEEL, OFFSET=0.0", "PLATE, MATERIAL=STEEL, OFFSET=0.5")
    rows = named(weldscreen.screen(ccx(deck)).stresses, "toe1")
    assert set(rows[rows["step"] == 2]["sigma_perp"].round(0)) == {105, 75}


@pytest.mark.parametrize("output", ["*EL FILE\nS", PRINTED, LOCAL])
def test_tube_in_torsion_and_bending(ccx, joint, output):
    deck, spec = joint("tube", output=output)
    result = weldscreen.screen(ccx(deck))
    rows = result.stresses[result.stresses["step"] == 1]
    for probe in spec["probes"]:
        own = rows[np.isin(rows["element"], probe["elements"])]
        shear = np.abs(own["tau_par"] - own["tau_par_bending"])
        assert len(own) == 50
        assert shear == pytest.approx(abs(probe["expected"]["torsion"]["tw"]), rel=0.0101)
        assert np.ptp(own["tau_par"]) < 0.01  # one sense all the way round
    rows = named(result.stresses[result.stresses["step"] == 2], "toe2")
    cos = values(rows, "xyz") @ np.array(TURN)[:, 0] / 40
    ratio, bending = T_STIFF / 40, rows["sigma_perp_bending"]
    moment = (rows["sigma_perp"] - bending) * (1 + ratio**2 / 12) + bending * ratio / 3
    nominal = spec["probes"][0]["expected"]["bending"]["nominal"]
    assert moment @ cos / (cos @ cos) == pytest.approx(nominal, rel=0.01)
    [weld] = result.summary["welds"]
    assert weld["closed"] and weld["length"] == pytest.approx(2 * np.pi * (40 + LEG / 2), rel=1e-4)


def test_results_do_not_depend_on_numbering_or_orientation(ccx, joint):
    plain = weldscreen.screen(ccx(joint("single", nu=0.3, turn=None, seed=None)[0])).stresses
    turned = weldscreen.screen(ccx(joint("single", nu=0.3)[0])).stresses
    assert turned["location"].tolist() == plain["location"].tolist()
    assert values(turned) == pytest.approx(values(plain), abs=0.02)
    assert values(turned, "xyz") @ np.array(TURN) == pytest.approx(values(plain, "xyz"), abs=1e-6)


@pytest.mark.parametrize(
    ("tube", "throat", "line", "published"),
    [(6.3, 4.0, "toe1", 213), (3.3, 4.5, "toe1", 241), (3.3, 4.5, "toe2", 240)],
)
def test_specimen_against_table_b_3_2(ccx, tube, throat, line, published):
    """Yanchukovich (2021), Table B.3.2, plate model: 1 kN across the RHS."""
    rows = named(weldscreen.screen(ccx(specimen(tube, throat))).stresses, line)
    assert rows[rows["step"] == 2]["sigma_perp"].max() == pytest.approx(published, rel=0.15)


@pytest.mark.parametrize(("step", "degrees"), [(1, 0), (2, 90)])
def test_specimen_cracks_where_the_thesis_says(ccx, step, degrees):
    """Yanchukovich (2021), chapter 5. The toe elements nearest an axis are 5.6 degrees off it."""
    job = {"results": ccx(specimen()), "load": [{"step": step}]}
    rows = weldscreen.screen(job).locations
    worst = rows[rows["kind"] == "toe"][0]
    assert worst["thickness"] == 5 and worst["z"] == 0
    assert np.degrees(np.arctan2(abs(worst["y"]), abs(worst["x"]))) == pytest.approx(degrees, abs=6)
