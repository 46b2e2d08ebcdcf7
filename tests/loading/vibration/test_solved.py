"""Vibration of a bracket that ccx solves.

The references are the closed form of a cantilever on a spring, the solver's own steady state and
modal dynamics, and its reactions.
"""

import re

import numpy as np
import pytest

import weldscreen
from helpers import ROOT, SAMPLES, named, refusal
from meshing import node_lines, set_lines, steel
from scenes import open_points, warned
from shaken import GRAVITY, force, gravity, model, modes, shells, step
from weldscreen.job.parse import load_settings
from weldscreen.model import Cell
from weldscreen.sources import source_of
from weldscreen_calculix.expansion import FRD_CELLS
from weldscreen_calculix.mass import _nodes_and_powers, integrated

MESH = shells()
BRACKET = model(MESH, poisson=0)
STATICS = step("*STATIC", gravity(0)) + step("*STATIC", gravity(2))
PUSH = step("*STATIC", "*DLOAD, OP=NEW", force(MESH, 10))
DAMPING = "*MODAL DAMPING\n1, 10, 0.02"
FLAT = {"psd": [[5, 0.01], [150, 0.01]], "hours": 1}
BASE = {"modes": 1, "direction": [1, 0, 0], "damping": 0.02}


def job(frd, *entries, **more):
    each = [{k: v for k, v in (BASE | own).items() if v is not None} for own in entries]
    return {"results": frd, "joints": {"type": "full_penetration"}, "vibration": each, **more}


def damage(frd, *entries, **more):
    return weldscreen.screen(job(frd, *entries, **more)).max_damage


def transfer(frd, entry, hertz):
    """By frequency, the complex sigma_perp at each location under an input of 1."""
    case = source_of(
        load_settings(job(frd, *(entry | {"dwell": [f, 1], "hours": 1} for f in hertz)))
    ).case
    perp = case.raw_stress()[..., 0]
    return np.array([perp[:, h.columns] @ h.linear.phasors[0] for h in case.loading.histories])


def response(step, **more):
    solved = dict.fromkeys(BASE) | {"response": step, "solved_for": 1, "unit": "g"}
    return solved | more


def steady(load, points=5):
    return step("*STEADY STATE DYNAMICS", f"5, 150, {points}, 3", DAMPING, load)


@pytest.fixture(scope="module")
def frd(ccx):
    return ccx(BRACKET + modes() + STATICS + PUSH)


def test_the_toe_meets_the_closed_form(frd):
    """Statics: g (5e-4 x 195 + 1.884e-6 x 200^2 / 2) / 240 is 5.5255 MPa. The first mode is at
    49.705 Hz by Rayleigh's quotient, which gives the amplitudes and 0.0466 an hour by Miles.
    """
    resonance = weldscreen.read(frd).modes[1].hertz[0]
    assert resonance == pytest.approx(49.705, rel=0.01)
    found = np.abs(transfer(frd, {"static": 2}, [0.1, 5, 25, resonance])).max(axis=1)
    assert found == pytest.approx([5.5255, 5.580, 7.319, 132.58], rel=0.01)
    assert damage(frd, FLAT | {"static": 2, "estimator": "narrow_band"}) == pytest.approx(
        0.0466, rel=0.02
    )
    pushed = transfer(frd, {"nodes": "tip", "static": 4}, [0.1])
    assert np.abs(pushed).max() == pytest.approx(200 / 240, rel=0.001)


def bricks():
    index, cells = {}, []
    ring = [(0, 0), (1, 0), (1, 1), (0, 1)]
    for i, j, k in np.ndindex(22, 2, 32):
        if k < 2 or i in (10, 11):
            own = [(i + a, j + b, k + c) for c in (0, 1) for a, b in ring]
            cells.append([index.setdefault(node, len(index)) + 1 for node in own])
    i, j, k = np.transpose(list(index))
    lines = [*node_lines(np.column_stack([3 * i, 15 * j, 4 * k + 5 * np.maximum(k - 12, 0)]))]
    lines += ["*ELEMENT, TYPE=C3D8I, ELSET=EVERYTHING"]
    lines += [",".join(map(str, [n, *cell])) for n, cell in enumerate(cells, 1)]
    lines += [*steel(), "*DENSITY", "7.85e-9", "*SOLID SECTION, ELSET=EVERYTHING, MATERIAL=STEEL"]
    held = np.flatnonzero((i == 0) | (i == 22))
    return "\n".join([*lines, *set_lines("NSET", "HELD", held), "*BOUNDARY", "HELD, 1, 3", ""])


@pytest.mark.parametrize("case", ["shells", "a force", "solids"])
def test_the_transfer_is_the_solvers_steady_state(ccx, case):
    load, entry, unit = gravity(0, -GRAVITY), {}, "g"
    if case == "a force":
        load, entry, unit = force(MESH), {"nodes": "TIP"}, "N"
    before = [force(MESH, 0)] * (unit == "N")
    frd = ccx((bricks() if case == "solids" else BRACKET) + modes(10, *before) + steady(load))
    hertz = weldscreen.read(frd).responses[2].hertz.tolist()
    ours, theirs = transfer(frd, entry, hertz), transfer(frd, response(2, unit=unit), hertz)
    worst = np.abs(theirs).max(axis=0).argmax()
    assert ours[:, worst] == pytest.approx(theirs[:, worst], rel=1e-3)


def test_a_steady_state_gives_the_modes_damage_if_it_is_dense(ccx, frd):
    dense, sparse = (ccx(BRACKET + modes() + steady(gravity(0, -2 * GRAVITY), n)) for n in (40, 5))
    entry = response(2, solved_for=2, **FLAT)
    result = weldscreen.screen(job(dense, entry))
    assert result.max_damage == pytest.approx(damage(frd, FLAT), rel=0.02)
    assert not open_points(result)
    assert "sparse-frequencies" in str(open_points(weldscreen.screen(job(sparse, entry))))
    assert "past the 5 to 150 Hz" in refusal(job(sparse, entry | {"psd": [[5, 1], [200, 1]]}))


def test_a_marched_shock_meets_modal_dynamics(ccx, tmp_path):
    time = np.arange(401) * 5e-4
    pulse = np.sin(np.pi * time / 0.03) * (time < 0.03)
    table = np.column_stack([time, pulse])
    amplitude = "*AMPLITUDE, NAME=A\n" + "".join(f"{t:.6e}, {a:.6e}\n" for t, a in table)
    cards = "*MODAL DYNAMIC\n5e-4, 0.2", DAMPING, gravity(0, -GRAVITY, ", AMPLITUDE=A")
    frd = ccx(BRACKET + amplitude + modes() + step(*cards, options=", INC=1000"))
    np.savetxt(tmp_path / "a.csv", table, delimiter=",", header="time,a [g]", comments="")
    shock = job(frd, {"history": tmp_path / "a.csv", "channel": "a"})
    signals = []
    for own in (shock, shock | {"vibration": [], "history": [{"increments": 2}]}):
        case = source_of(load_settings(own)).case
        signals.append(case.loading.histories[0].signals(case.raw_stress()[..., 0]))
    ours, theirs = signals
    assert np.abs(theirs).max() == pytest.approx(8.013, rel=0.01)
    peaks = [np.abs(own).max(axis=0).argmax() for own in signals]
    finer = round(peaks[0] / (peaks[1] + 1))
    assert ours[:, ::finer][:, 1:401] == pytest.approx(theirs, abs=0.002 * 8)


def test_participation_is_the_reaction_over_the_eigenvalue(ccx):
    printed = "*NODE PRINT, NSET=HELD, TOTALS=ONLY\nRF"
    frd = ccx(model(MESH, point_masses=True) + modes(6, printed))
    rows = re.findall(r"total force.*\n\s*(.*)", frd.with_suffix(".dat").read_text())
    found = weldscreen.read(frd).modes[1]
    reactions = np.array([row.split() for row in rows], float)
    expected = -reactions / (2 * np.pi * found.hertz[:, None]) ** 2
    assert found.inertia().participation == pytest.approx(
        expected, abs=3e-3 * np.abs(expected).max()
    )
    assert found.inertia().mass == pytest.approx(5e-4 + 7.85e-9 * 40 * (140 * 8 + 200 * 6))


@pytest.mark.parametrize("cell", FRD_CELLS[1:7])
def test_the_mass_of_each_solid(cell):
    """A stretched and sheared cell has the volume and the centroid that geometry gives it."""
    cell, change = Cell(cell), np.array([[10, 1, 0], [0, 7, 2], [3, 0, 30]])
    points = _nodes_and_powers(cell)[0] @ change
    share, corners = {"TET": (1 / 6, 4), "WED": (1 / 2, 6), "HEX": (1, 8)}[cell.name[:3]]
    masses = integrated(cell, points[None], np.ones((1, cell.nodes, 1))).ravel()
    assert masses.sum() == pytest.approx(share * np.linalg.det(change))
    assert masses @ points / masses.sum() == pytest.approx(points[:corners].mean(axis=0))


def test_without_displacements_the_printed_factors_count(ccx, frd):
    bare = ccx((BRACKET + modes() + STATICS).replace("*NODE FILE\nU\n", ""))
    result = weldscreen.screen(job(bare, FLAT | {"static": 2}))
    assert result.max_damage == pytest.approx(damage(frd, FLAT | {"static": 2}), rel=0.05)
    assert "printed-participation" in warned(result)


def test_a_mass_and_a_force_on_a_rigid_body(ccx):
    """Statics: 0.5 kg, 40 above the top, bends the foot with its weight times 240."""
    ref, rot = len(MESH.points) + 1, len(MESH.points) + 2
    body = f"*NODE, NSET=R\n{ref}, 0, 0, 240\n*NODE\n{rot}, 0, 0, 0\n"
    body += f"*ELEMENT, TYPE=MASS, ELSET=M\n9001, {ref}\n*MASS, ELSET=M\n5e-4\n"
    body += set_of_the_top() + f"*RIGID BODY, NSET=CAP, REF NODE={ref}, ROT NODE={rot}\n"
    frd = ccx(BRACKET + body + modes())
    statics = 5.5255 + GRAVITY * 5e-4 * 240 / 240
    assert np.abs(transfer(frd, {}, [0.1])).max() == pytest.approx(statics, rel=0.02)
    assert np.abs(transfer(frd, {"nodes": "R"}, [0.1])).max() == pytest.approx(1.0, rel=0.03)


def set_of_the_top():
    return "\n".join([*set_lines("NSET", "CAP", MESH.nodes(lambda p: p[:, 2] > 189)), ""])


def test_a_steady_state_under_a_force_lacks_its_static_part(ccx):
    frd = ccx(BRACKET + modes(10, force(MESH, 0)) + steady(force(MESH)))
    result = weldscreen.screen(job(frd, response(2, unit="N", **FLAT)))
    assert "response-of-some-modes" in str(open_points(result))


@pytest.mark.parametrize("factor", [1, -1, 0.1])
def test_stated_factors_are_held_against_the_static_step(frd, factor):
    stated = factor * weldscreen.read(frd).modes[1].inertia().participation
    result = weldscreen.screen(job(frd, FLAT | {"static": 2, "participation": stated}))
    assert ("static-step-disagrees" in warned(result)) == (factor != 1)


def test_modal_line_forces_hold_the_inertia(frd):
    """The forces of all shells on each free node add up to nothing."""
    found = weldscreen.read(job(frd, FLAT))
    elements, cells = np.arange(len(found.mesh.cells)), found.mesh.cells
    forces = found.shell_forces(1_000_005, elements).values[..., 2]  # the upright bounces
    total = np.bincount(cells.ravel(), forces.ravel())
    free = np.abs(found.mesh.points[:, 0]) < 59
    held_share = abs(total[~free].sum())
    assert held_share > 0 and abs(total[free].sum()) < 1e-3 * held_share


def test_the_static_step_holds_the_modes_that_are_left_out(ccx):
    """Along z the first mode is the fifth. Statics: the upright's weight over its section."""
    frd, upright = ccx(BRACKET + modes(3) + STATICS), {"direction": [0, 0, 1]}
    case = source_of(load_settings(job(frd, FLAT | upright))).case
    on_it = np.strings.find(case.locations.name, "toe3") >= 0
    found = np.abs(transfer(frd, upright | {"static": [2, 3]}, [5]))[0, on_it]
    assert found == pytest.approx(GRAVITY * (5e-4 + 7.85e-9 * 240 * 200) / 240, rel=0.03)
    assert "no-static-step" in str(open_points(weldscreen.screen(job(frd, FLAT | upright))))


def test_metres_give_the_same(ccx, frd):
    small = shells()
    text = model(small, poisson=0)
    nodes = "\n".join(node_lines(np.array(small.points)))
    text = text.replace(nodes, "\n".join(node_lines(np.array(small.points) / 1000)))
    text = re.sub(r"(SECTION.*\n)(\d)", r"\g<1>0.00\2", text).replace("210000", "2.1e11")
    text = re.sub(r"(DENSITY\n)(.*)", lambda m: f"{m[1]}{float(m[2]) * 1e12}", text)
    pushed = step("*STATIC", "*DLOAD, OP=NEW", force(small, 10))
    metric = ccx(text + modes() + step("*STATIC", gravity(0, 9.81)) + pushed)
    for ours, theirs in (({"static": 2}, {}), ({"nodes": "TIP", "static": 3}, {"static": 4})):
        found = damage(metric, FLAT | ours, length_unit="m", stress_unit="Pa")
        assert found == pytest.approx(damage(frd, FLAT | ours | theirs), rel=0.01)


def test_a_result_folder_takes_another_input(frd, tmp_path, cli):
    first = weldscreen.screen(
        job(frd, FLAT | {"static": [2, 3]}, FLAT | {"nodes": "TIP", "static": 4})
    )
    first.save(tmp_path / "out")
    sweep = {"sweep": [[5, 1], [140, 1]], "octaves_per_minute": 1, "damping": 0.01}
    for other in (
        sweep | {"static": [2, 3], "direction": [1, 0, 1]},
        sweep | {"nodes": "TIP", "static": 4},
    ):
        assert damage(tmp_path / "out", other) == pytest.approx(damage(frd, other), rel=1e-9)
    status, text = cli("explain", tmp_path / "out", 1)
    assert status == 0 and "hours_to_failure" in text and "dirlik" in text


def test_modes_and_gravity_in_two_files(ccx, frd):
    files = [ccx(BRACKET + modes()), ccx(BRACKET + step("*STATIC", gravity(0)))]
    entry = FLAT | {"static": 2}
    assert damage(files, entry) == pytest.approx(damage(frd, entry), rel=1e-4)


def test_init_writes_a_job_that_runs(frd, copied, cli):
    frd = copied(frd)
    assert "49.591" in cli("inspect", frd)[1]
    assert cli("init", frd)[0] == 0
    summary = weldscreen.screen(frd.with_suffix(".toml")).summary
    assert len(summary["vibrations"]) == 2 and summary["method"] == "hot_spot"


def test_the_sample(tmp_path):
    result = weldscreen.screen(SAMPLES / "shaken_bracket/job.toml")
    along = result.summary["vibrations"][0]
    assert result.verdict != "open" and not warned(result) & {"step-not-static", "unused-key"}
    assert along["shares"][0]["mode"] == 1 and along["shares"][0]["share"] > 0.95
    assert along["hours_to_failure"] == pytest.approx(5 / along["damage"])
    assert len(named(result.locations, "root"))
    result.save(tmp_path)
    assert "stress PSD" in (tmp_path / "report.html").read_text()


def test_modes_of_code_aster():
    """Their frequencies are those of its own message file."""
    frd = ROOT / "tests/data/aster/f_tee_modes.rmed.gz"
    units = {"length_unit": "m", "stress_unit": "Pa"}
    entry = {"dwell": [415.3, 1], "hours": 1}
    assert "participation" in refusal(job(frd, entry, **units))
    entry["participation"] = [0.3, 0, 0, 0]
    result = weldscreen.screen(job(frd, entry, **units))
    assert result.summary["dynamics"]["modes"]["1"]["hertz"] == pytest.approx(
        [415.3, 1647.5, 1822.9, 2210.9], abs=0.1
    )
    first = result.stresses[result.stresses["step"] == 1_000_001]
    amplitude = np.abs(first["sigma_perp"]).max() * 0.3 * 9.81 / (2 * np.pi * 415.3) ** 2 / 0.04
    found = transfer_of_job(job(frd, entry, **units))
    assert found == pytest.approx(amplitude, rel=0.001)


def transfer_of_job(own):
    case = source_of(load_settings(own)).case
    return np.abs(case.raw_stress()[..., 0] @ case.loading.histories[0].linear.phasors[0]).max()


TURNED = "*TRANSFORM, NSET=TIP\n0, 1, 0, -1, 0, 0\n"
RAMP = "*AMPLITUDE, NAME=A\n0, 0.1, 200, 1\n"
PRELOAD = step("*STATIC", "*CLOAD\nTIP, 3, -600")
PERTURBED = step("*FREQUENCY", "10", options=", PERTURBATION")
FREE = BRACKET.replace("*BOUNDARY\nHELD, 1, 3", "")
POINTS = model(MESH, point_masses=True)


@pytest.mark.parametrize(
    ("deck", "entry", "words"),
    [
        (BRACKET + step("*FREQUENCY", "5, 100, 5000"), {}, "does not write mode 1"),
        (FREE + modes(), {}, "free to move"),
        (BRACKET + PRELOAD.replace("600", "6000") + PERTURBED, {"modes": 2}, "buckles"),
        (POINTS + modes() + STATICS.replace("EVERYTHING", "EALL"), {"static": 2}, "point masses"),
        (BRACKET + modes() + STATICS.replace(", OP=NEW", ""), {"static": 3}, "OP=NEW"),
        (BRACKET + modes() + STATICS + PUSH, {"static": 3}, "in its direction"),
        (BRACKET + modes() + STATICS + PUSH, {"static": 4}, "in its direction"),
        (BRACKET + modes() + STATICS + PUSH, {"modes": 2}, "no frequency step"),
        (BRACKET + modes() + STATICS + PUSH, {"static": 2, "solved_for": 2}, "by the deck"),
        (BRACKET + modes() + STATICS + PUSH, {"nodes": "HELD", "static": 4}, "other nodes"),
        (BRACKET + modes() + steady(force(MESH)), response(2), "with zeros"),
        (
            BRACKET + modes() + step("*STATIC", "*BOUNDARY\nTIP, 1, 1", gravity(0)),
            {"static": 2},
            "other supports",
        ),
        (BRACKET + TURNED + modes().replace("NODE FILE", "NODE FILE, GLOBAL=NO"), {}, "local axes"),
        (BRACKET + modes() + steady(gravity(0, 2 * GRAVITY)), response(2), "solved for 2 g"),
        (
            BRACKET + RAMP + modes() + steady(gravity(0, options=", AMPLITUDE=A")),
            response(2),
            "no one size",
        ),
        (POINTS + modes() + steady(gravity(0)), response(2), "MASS elements"),
        (
            BRACKET + modes() + step("*STATIC", force(MESH), "*CLOAD\nTIP, 5, 70"),
            {"nodes": "TIP", "static": 2, "solved_for": 1},
            "no moment",
        ),
        (bricks() + modes() + steady("*BOUNDARY\nHELD, 1, 1, 0.01"), response(2), "by a length"),
        (
            BRACKET
            + "*AMPLITUDE, NAME=A\n0, 1, 1e5, 1\n"
            + modes()
            + steady("*BASE MOTION, DOF=1, AMPLITUDE=A"),
            response(2),
            "wrong on shells",
        ),
    ],
    ids=range(19),
)
def test_traps_are_refused(ccx, deck, entry, words):
    assert words in refusal(job(ccx(deck), FLAT | entry))


@pytest.mark.parametrize(
    ("deck", "entry", "code"),
    [
        (BRACKET + modes(2) + STATICS, {}, "too-few-modes"),
        (BRACKET.replace("7.85e-09", "7.85e-06") + modes(30) + STATICS, {}, "odd-density"),
        (BRACKET + modes() + STATICS + PUSH, {"damping": 0.5}, "high-damping"),
        (BRACKET + modes() + STATICS + PUSH, {"psd": [[5, 1e-7], [150, 1e-7]]}, "odd-level"),
        (BRACKET + modes() + STATICS + PUSH, {"psd": None, "dwell": [48, 1]}, "near-a-resonance"),
        (
            BRACKET + PRELOAD + PERTURBED + step("*STATIC", "*CLOAD, OP=NEW", gravity(0)),
            {"modes": 2, "static": 3, "hours": 5},
            "other-preload",
        ),
    ],
    ids=range(6),
)
def test_traps_hold_the_verdict_open(ccx, deck, entry, code):
    result = weldscreen.screen(job(ccx(deck), FLAT | {"static": 2} | entry))
    assert code in str(open_points(result))


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        ("1, 10, 0.02", "1, 10, 2", "high-damping"),
        ("DAMPING\n1, 10, 0.02", "DAMPING, RAYLEIGH\n,, 0, 0.02", "high-damping"),
        ("7.85e-09", "7.85e-12", "odd-density"),
    ],
)
def test_a_steady_state_has_the_guards_of_modes(ccx, old, new, code):
    frd = ccx((BRACKET + modes() + steady(gravity(0))).replace(old, new))
    assert code in str(open_points(weldscreen.screen(job(frd, response(2, **FLAT)))))


def test_modes_and_gravity_from_two_decks(ccx, frd):
    alone, light = (ccx(own + STATICS) for own in (BRACKET, BRACKET.replace("7.85e-09", "2.7e-09")))
    entry, modal = FLAT | {"static": 2}, ccx(BRACKET + modes())
    assert damage([modal, alone], entry) == pytest.approx(damage(frd, entry), rel=1e-3)
    assert "other masses" in refusal(job([modal, light], entry))


@pytest.mark.parametrize(("per_second", "code"), [(1, "too-few-modes"), (1000, "slow-clock")])
def test_a_weak_tone_above_the_modes_and_a_time_in_milliseconds(ccx, tmp_path, per_second, code):
    """The tone has 0.25 % of the power, and at a resonance would swing five times as far."""
    time = np.arange(8001) / 8000
    record = np.sin(2 * np.pi * 5 * time) + 0.05 * np.sin(2 * np.pi * 1000 * time)
    table = np.column_stack([per_second * time, record])
    np.savetxt(tmp_path / "a.csv", table, delimiter=",", header="time,a [g]", comments="")
    entry = {"history": tmp_path / "a.csv", "channel": "a", "damping": 0.005, "static": 2}
    result = weldscreen.screen(job(ccx(BRACKET + modes(2) + STATICS), entry))
    assert code in str(open_points(result))


def test_dwells_of_a_group_neither_merge_nor_cancel_by_chance(frd):
    """Two like sines have |cos|^3 of their sum's damage: in the mean over a beat, 4 / (3 pi)."""

    def both(hertz, *phases):
        each = zip((25, hertz), (1, -1), phases or (None, None))
        shared = {"group": "g", "hours": 1, "static": 2}
        dwells = [
            shared | {"name": f"d{k}", "dwell": [f, 8], "direction": [k, 0, 0], "phase": phase}
            for f, k, phase in each
        ]
        return job(frd, *dwells, shared | {"psd": [[20, 1e-9], [2000, 1e-9]]})

    assert "Give each a phase" in refusal(both(25))
    in_step, beating = (
        weldscreen.screen(own).max_damage for own in (both(25, 0, 180), both(25.01))
    )
    assert beating == pytest.approx(4 / (3 * np.pi) * in_step, rel=0.1)


def test_half_a_model_is_not_shaken_across_its_symmetry(ccx):
    cut = MESH.nodes(lambda p: p[:, 1] == p[:, 1].min())
    half = "\n".join([*set_lines("NSET", "CUT", cut), "*BOUNDARY", "CUT, 2, 2", ""])
    frd = ccx(BRACKET + half + modes())
    for direction in ([1, 0, 0], [0, 1, 0]):
        found = open_points(weldscreen.screen(job(frd, FLAT | {"direction": direction})))
        assert ("across-symmetry" in str(found)) == direction[1]


def test_point_masses_in_kilograms(ccx):
    heavy = re.sub(r"(\*MASS.*\n)(.*)", lambda at: f"{at[1]}{1000 * float(at[2])}", POINTS)
    assert "odd-mass" in str(open_points(weldscreen.screen(job(ccx(heavy + modes()), FLAT))))


def test_each_axis_of_a_psd_table_has_its_own_frequencies(frd, tmp_path):
    (tmp_path / "p.csv").write_text("Frequency,Z,Frequency,X\n1,0.5,5,0.01\n4,0.5,150,0.01\n")
    table = {"file": tmp_path / "p.csv", "channel": "X", "hours": 1, "static": 2}
    assert damage(frd, table) == pytest.approx(damage(frd, FLAT | {"static": 2}))


def test_slips_in_what_a_job_says_of_the_modes(frd):
    own, entry = weldscreen.read(frd).modes[1], FLAT | {"static": 2}
    assert "not rad/s" in refusal(job(frd, entry | {"frequencies": list(2 * np.pi * own.hertz)}))
    for axis in range(3):
        factors = own.inertia().participation[:, axis].tolist()
        found = open_points(weldscreen.screen(job(frd, entry | {"participation": factors})))
        assert ("static-step-disagrees" in str(found)) == (axis != 0)


def recorded(path, time, values, **more):
    np.savetxt(
        path, np.column_stack([time, values]), delimiter=",", header="time,a [g]", comments=""
    )
    return {"history": path, "channel": "a", "static": 2} | more


def test_records_that_do_not_hold_what_is_meant(frd, tmp_path):
    time, path = np.arange(400) / 104, tmp_path / "a.csv"
    blurred = recorded(path, time, np.sin(2 * np.pi * 49.7 * time))
    assert "near-nyquist" in str(open_points(weldscreen.screen(job(frd, blurred))))
    later = recorded(tmp_path / "b.csv", time + 0.01, np.sin(time), group="g")
    assert "different times" in refusal(job(frd, blurred | {"group": "g"}, later))
    sawtooth = recorded(path, time / 350, time, repeats=100, looped=False)
    assert "record-ends-high" in str(open_points(weldscreen.screen(job(frd, sawtooth))))


def test_a_stiffer_part_has_the_same_stress_at_its_resonance(frd):
    """Its static stress under 1 g is that of statics, and so is the amplification of 1 / (2 z)."""
    hertz = weldscreen.read(frd).modes[1].hertz
    found = [
        np.abs(transfer(frd, {"static": 2, "frequencies": list(k * hertz)}, [k * hertz[0]])).max()
        for k in (1, 1.2)
    ]
    assert found[1] == pytest.approx(found[0], rel=1e-3)


def test_a_weak_band_under_a_slow_swell_is_marched_finely(frd, tmp_path):
    """The same signal, sampled at 2.8 and at 40 times the first mode."""
    hertz = np.arange(40, 60, 0.25)
    phases, found = np.random.default_rng(0).random(len(hertz)), []
    for rate in (140, 2000):
        time = np.arange(4 * rate) / rate
        band = np.sin(2 * np.pi * (np.outer(time, hertz) + phases)).sum(axis=1) / len(hertz) ** 0.5
        values = 4 * np.sin(np.pi * time) + 0.2 * band
        entry = recorded(tmp_path / f"{rate}.csv", time, values, repeats=1000, looped=True)
        found.append(damage(frd, entry))
    assert found[0] == pytest.approx(found[1], rel=0.03)


def test_a_point_mass_on_a_distributing_coupling(ccx):
    cards = ["*NODE", "90000, 33, 15, 240", "*ELEMENT, TYPE=MASS, ELSET=LOAD", "90000, 90000"]
    cards += ["*MASS, ELSET=LOAD", "1e-3", "*SURFACE, NAME=TOP", "100, S2", "101, S2"]
    cards += [
        "*COUPLING, REF NODE=90000, SURFACE=TOP, CONSTRAINT NAME=C",
        "*DISTRIBUTING",
        "1, 3",
        "",
    ]
    result = weldscreen.screen(job(ccx(bricks() + "\n".join(cards) + modes()), FLAT))
    assert "mass-on-a-coupling" in str(open_points(result))
