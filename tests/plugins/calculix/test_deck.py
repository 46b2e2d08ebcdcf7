"""Decks as people write them, and decks that must not be screened. All are solved by ccx."""

import gzip
import re
from pathlib import Path

import numpy as np
import pytest

import weldscreen
from helpers import PRINTED, edit, refusal, values
from meshing import solve
from weldscreen_calculix.deck import read_deck

UNTIDY = """\
** sets may stand before what they hold
*Elset, elset = Odd, generate
1, 3, 2
*node, Nset=first
  1, 0, 0
** a comment among the nodes
  2, 1.d1, 0., 0.

*INCLUDE, INPUT=parts/More.inp
*element, type=s4, elset=a
1, 1, 2, 5, 4
2, 2, 3,
   6, 5
*ELEMENT,TYPE=S3,ELSET=B
3, 4, 5, 7,
*ELSET,ELSET=ALL
A, b
*ELSET,ELSET=NESTED
odd
*ELSET,ELSET=odd
2
*NSET,NSET=Ends,GENERATE
6,2000000000
*Material, Name=Steel
*Elastic
2.1+5, .3
*Shell Section, Elset=all, Material=steel
8
*Shell Section, Elset=B, Material=steel, Offset=-0.5
2.5
"""


@pytest.fixture
def untidy(tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts/More.inp").write_text("3,20\n*NODE\n4,,10\n*include,input=parts/last.inp\n")
    (tmp_path / "parts/last.inp").write_text("5,10,10,0\n6,20,10,0\n7,0,+2.0E1,0")
    (tmp_path / "a.inp").write_text(UNTIDY)
    return tmp_path / "a.inp"


def test_untidy_deck(untidy):
    deck = read_deck(untidy)
    assert deck.mesh.points[:, :2].ravel().tolist() == [
        0,
        0,
        10,
        0,
        20,
        0,
        0,
        10,
        10,
        10,
        20,
        10,
        0,
        20,
    ]
    assert (deck.mesh.cells + 1).tolist() == [[1, 2, 5, 4], [2, 3, 6, 5], [4, 5, 7, 0]]
    sets = {k: (v + 1).tolist() for k, v in (deck.elements.members | deck.nodes.members).items()}
    assert sets == {
        **{"A": [1, 2], "B": [3], "ALL": [1, 2, 3], "ODD": [1, 2, 3], "NESTED": [1, 3]},
        **{"FIRST": [1, 2, 3], "ENDS": [6, 7]},
    }
    assert deck.thickness.tolist() == [8, 8, 2.5] and deck.offset.tolist() == [0, 0, -0.5]
    assert deck.young.tolist() == [210000] * 3


def test_the_solver_reads_the_untidy_deck_alike(untidy, need):
    need("ccx")
    edit(untidy, "6,2000000000", "6,7")
    prints = "*EL PRINT,ELSET=NESTED\nEVOL\n*EL FILE\nS\n"
    untidy.write_text(
        f"{untidy.read_text()}*BOUNDARY\nFIRST,1,6\n*STEP\n*STATIC\n{prints}*END STEP\n"
    )
    assert weldscreen.read(solve(untidy)).problems == ()  # types, places and thicknesses match
    rows = re.findall(r"(?m)^ +(\d+) +\d\.\d+E", untidy.with_suffix(".dat").read_text())
    assert rows == ["1", "3"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1.d1", "ten", r"a.inp, line 7: 'TEN' under \*NODE is not a number"),
        ("3, 4, 5, 7,", "3, 4, 5, 9", "line 15: element 3 uses node 9"),
        ("3, 4, 5, 7,", "3, 4, 5", "fewer than 3 nodes"),
        ("3, 4, 5, 7,", "2, 4, 5, 7", "element 2 is defined twice"),
        ("A, b", "A, bb", "line 17: the element set 'BB' is not defined. Did you mean 'B'"),
        ("parts/More.inp", "gone.inp", "line 9: the included file 'gone.inp' is missing"),
        ("parts/More.inp", "a.inp", "includes itself"),
        ("2.5", "0", "no positive thickness"),
        ("type=s4,", "", "lacks TYPE="),
    ],
)
def test_faulty_deck(untidy, old, new, message):
    edit(untidy, old, new)
    with pytest.raises(weldscreen.InputError, match=message):
        read_deck(untidy)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (
            dict(output="*EL FILE, OUTPUT=2D\nS"),
            r"model.inp, line \d+: .*OUTPUT=2D.*Write OUTPUT=3D",
        ),
        (dict(output="*EL FILE, GLOBAL=NO\nS"), r"model.inp, line \d+: GLOBAL=NO.*GLOBAL=YES"),
        (dict(output="*EL FILE, NSET=NALL\nS"), "without NSET="),
        (dict(output="*NODE FILE\nU"), r"line \d+: step 1 writes no stresses.*\*EL FILE"),
        (dict(output="*NODE PRINT, NSET=FIXED\nU"), r"writes no stresses.*\*EL FILE"),
        (dict(element="S4R"), r"element \d+ at weld WELD.1: S4R .*TYPE=S8R"),
        (dict(element="S3"), "S3 .*TYPE=S6"),
    ],
)
def test_unfit_output_is_refused_with_its_cure(ccx, joint, cli, options, message):
    frd = ccx(joint("strip", size=10, **options)[0])
    assert re.search(message, refusal(frd))
    status, text = cli("inspect", frd)
    assert status == 0 and re.search(message, text)


def test_unfit_elements_away_from_the_welds_do_no_harm(ccx, joint):
    deck, _ = joint("strip", "S4", turn=None, seed=None)
    header = "*ELEMENT, TYPE=S4, ELSET=PLATE\n"
    row = deck.split(header)[1].split("\n")[0]
    deck = deck.replace(f"{header}{row}\n", f"{header.replace('S4', 'S4R')}{row}\n{header}")
    assert weldscreen.screen(ccx(deck)).max_damage > 0


@pytest.mark.parametrize("output", ["*EL FILE\nS", "*ELEMENT OUTPUT\nS"])
def test_composite_at_a_weld_is_refused(ccx, joint, output):
    deck, _ = joint("single", size=10, output=output)
    layers = "*SHELL SECTION, ELSET=STIFFENER, COMPOSITE\n3.,,STEEL\n3.,,STEEL"
    deck = re.sub(r"\*SHELL SECTION, ELSET=STIFFENER.*\n.*", layers, deck)
    assert "COMPOSITE" in refusal(ccx(deck))


@pytest.fixture
def frd(ccx, joint, copied):
    return copied(ccx(joint("single", output=PRINTED, turn=None, seed=None)[0]))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("\n4.000000000000e+00\n", "\n4.1\n", "has another thickness"),
        (
            "STIFFENER, MATERIAL=STEEL, OFFSET=0.0",
            "STIFFENER, MATERIAL=STEEL, OFFSET=0.5",
            "elsewhere",
        ),
        ("\n1, -6.5", "\n1, -6.6", "element 1 lies elsewhere"),
        ("TYPE=S8R, ELSET=WELD", "TYPE=S4, ELSET=WELD", "is of another type"),
        ("ELSET=PLATE\n1, ", "ELSET=PLATE\n9999, ", "element 9999 is not in the results"),
        ("** stiffener\n*STEP\n", "", "the results have a step 3, and the deck has 2"),
    ],
)
def test_deck_that_does_not_match(frd, old, new, message):
    edit(frd.with_suffix(".inp"), old, new)
    assert re.search(f"does not match model.frd: .*{message}", refusal(frd))


def test_missing_step(frd):
    deck = frd.with_suffix(".inp")
    deck.write_text(deck.read_text() + "*STEP\n*STATIC\n*CLOAD, OP=NEW\n*END STEP\n")
    assert "the deck's step 4 is missing" in refusal(frd)
    assert weldscreen.screen({"results": frd, "load": [{"step": 3}]}).max_damage > 0
    assert "no static step 5" in refusal({"results": frd, "load": [{"step": 5}]})


def test_dat_of_another_run_is_refused(frd, ccx):
    deck = frd.with_suffix(".inp").read_text()
    other = ccx(deck.replace("\n4.000000000000e+00\n", "\n4.04\n"))
    frd.with_suffix(".dat").write_bytes(other.with_suffix(".dat").read_bytes())
    assert "are not those of model.frd" in refusal(frd)


def test_dat_that_is_cut_off_or_packed_or_absent(frd):
    dat, expected = frd.with_suffix(".dat"), values(weldscreen.screen(frd).stresses)
    data = dat.read_bytes()
    dat.write_bytes(data[:-3])
    assert "cut off" in refusal(frd)
    dat.write_bytes(data[: len(data) // 2])
    assert "model.dat is not used" in weldscreen.screen(frd).warnings[0]
    dat.unlink()
    assert weldscreen.read(frd).averaged.all()
    frd.with_suffix(".dat.gz").write_bytes(gzip.compress(data.replace(b"\n", b"\r\n")))
    assert (values(weldscreen.screen(frd).stresses) == expected).all()


def test_dat_for_some_elements_or_in_other_axes(ccx, joint):
    expected = values(weldscreen.screen(ccx(joint("strip", output=PRINTED)[0])).stresses)
    deck, _ = joint(
        "strip", output="*EL FILE\nS\n*EL PRINT, ELSET=WELD\nS\n*EL PRINT, ELSET=PLATE\nS"
    )
    deck = deck.replace("*MATERIAL", "*ORIENTATION, NAME=O\n1, 1, 0, 0, 1, 1\n*MATERIAL")
    frd = ccx(deck.replace("PLATE, MATERIAL=STEEL", "PLATE, ORIENTATION=O, MATERIAL=STEEL"))
    model = weldscreen.read(frd)
    assert np.flatnonzero(~model.averaged).tolist() == model.element_sets["WELD"].tolist()
    assert values(weldscreen.screen(frd).stresses) == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize(
    ("old", "new", "numbers"),
    [
        ("*STATIC", "*STATIC, TIME RESET", [1, 2, 3]),
        ("*STATIC", "*STATIC, TOTAL TIME AT START=0", [1, 2, 3]),
        ("** bending", "*STEP\n*FREQUENCY\n1\n*END STEP", [1, 3, 4]),
        ("** bending", "*STEP\n*BUCKLE\n1\n*END STEP", [1, 3, 4]),
    ],
)
def test_load_cases_are_keyed_by_step(ccx, joint, old, new, numbers):
    deck, _ = joint("strip", output=PRINTED, size=10)
    deck = deck.replace("*ELASTIC", "*DENSITY\n7.85e-9\n*ELASTIC")
    expected = weldscreen.screen(ccx(deck)).stresses
    found = weldscreen.screen(ccx(deck.replace(old, new))).stresses
    assert sorted(set(found["step"])) == numbers
    assert values(found) == pytest.approx(values(expected), abs=0.01)


def step_warnings(frd):
    return {step.number: " ".join(step.warnings) for step in weldscreen.read(frd).steps}


@pytest.mark.parametrize(
    ("first", "second", "carried"),
    [
        ("*CLOAD\n5,1,1.", "*CLOAD\n5,2,1.", "CLOAD"),
        ("*CLOAD\n5,1,1.", "*CLOAD\n5,1,2.", None),
        ("*CLOAD\nFIXED,1,1.", "*CLOAD\nNALL,1,0.\n90,2,1.", None),
        ("*CLOAD\n5,1,1.", "*cload, op=new\n5,2,1.", None),
        ("*DLOAD\nPLATE,P,1.", "*CLOAD, OP=NEW\n5,2,1.", "DLOAD"),
        ("*DLOAD\nPLATE,P,1.", "*DLOAD\nEALL,P,2.", None),
        ("*DLOAD\nPLATE,GRAV,1.,0,0,1", "*DLOAD\nPLATE,P,2.", "DLOAD"),
        ("*BOUNDARY\n200,3,3,0.1", "*CLOAD\n5,2,1.", "BOUNDARY"),
    ],
)
def test_loads_that_carry_over(frd, first, second, carried):
    deck = frd.with_suffix(".inp")
    steps = [f"*STEP\n*STATIC\n{loads}\n*EL FILE\nS\n*END STEP\n" for loads in (first, second, "")]
    deck.write_text(deck.read_text().split("*STEP")[0] + "".join(steps))
    warnings = {
        step.number: " ".join(own for own in step.warnings if "does not get its" not in own)
        for step in weldscreen.read(frd).steps
    }  # node 5 is held
    assert warnings[1] == ""
    assert f"*{carried}, OP=NEW" in warnings[2] if carried else warnings[2] == ""
    reported = weldscreen.screen({"results": frd, "load": [{"step": 2}]}).warnings
    assert any("still carries" in warning for warning in reported) == bool(carried)


def test_a_load_from_between_a_pair_of_steps_is_an_open_point(ccx, joint):
    deck = joint("strip", size=10)[0].split("*STEP")[0]
    loads = ("*DLOAD\nPLATE,P,0.01", "*CLOAD\nNALL,3,0.1", "*CLOAD\nNALL,1,0.1")
    frd = ccx(deck + "".join(f"*STEP\n*STATIC\n{own}\n*EL FILE\nS\n*END STEP\n" for own in loads))
    for last in (2, 3):
        points = weldscreen.screen({"results": frd, "load": [{"steps": [1, last]}]}).summary
        assert ("inherited-load" in str(points["open_points"])) == (last == 3)


def test_non_linear_step_warns_and_uses_its_last_increment(ccx, joint, copied):
    deck, _ = joint("strip", size=10)
    frd = copied(
        ccx(deck.replace("** stiffener\n*STEP\n*STATIC", "*STEP, NLGEOM\n*STATIC\n0.5, 1"))
    )
    assert [bool(text) for text in step_warnings(frd).values()] == [False, False, True]
    result = weldscreen.screen(frd)
    assert "non-linear through NLGEOM" in result.warnings[0]
    assert result.stresses[result.stresses["step"] == 3]["sigma_perp"].max() == pytest.approx(
        100, 0.01
    )
    data = frd.read_bytes()
    frd.write_bytes(data[: data.rfind(b"    1PSTEP", 0, data.rfind(b" -4  STRESS"))] + b" 9999\n")
    assert "stops at time 2.5" in refusal(frd)


def test_model_that_is_not_held_warns(ccx, joint):
    deck, _ = joint("strip", size=10, output="*NODE FILE\nU\n*EL FILE\nS")
    assert "not held" in step_warnings(ccx(deck.replace("FIXED, 1, 3", "FIXED, 1, 1")))[2]


EXAMPLES = "/usr/share/doc/calculix-ccx-test/examples/test"


def test_every_shell_deck_of_the_solvers_own_tests(need, cli, tmp_path):
    """Each is solved with stress output added, and must then match its own results."""
    need("ccx")
    need(EXAMPLES)
    matched = 0
    for source in sorted(Path(EXAMPLES).glob("*.inp*")):
        data = source.read_bytes()
        data = gzip.decompress(data) if source.suffix == ".gz" else data
        if not re.search(rb"(?im)^\*element.*type *= *S[3468]", data):
            continue
        deck = tmp_path / source.name.removesuffix(".gz")
        deck.write_bytes(re.sub(rb"(?im)^\*end ?step", b"*EL FILE\nS\n*END STEP", data))
        frd = solve(deck, check=False)
        status, text = cli("run", frd)
        assert status in (0, 2) and "does not match" not in text, text
        matched += not weldscreen.read(frd).problems if b"9999" in frd.read_bytes()[-9:] else 0
    assert matched >= 15
