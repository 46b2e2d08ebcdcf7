"""Decks as PrePoMax and FreeCAD write them, and what the solver really does with them."""

import re

import numpy as np
import pytest

import weldscreen
from helpers import edit, named, refusal
from meshing import ShellMesh, history, node_lines, set_lines, spaced, steel
from weldscreen_calculix.binding import Solved
from weldscreen_calculix.deck import read_deck
from weldscreen_calculix.expansion import join_meshes
from weldscreen_calculix.frd import Frd
from weldscreen_calculix.ties import _reaches, read_pairs

OUTPUT = "*NODE FILE\nU\n*EL FILE\nS"
WEB_TOE = 6 * 15 * 50 / 6**2  # MPa from statics, under 15 N/mm on the web's top
FULL = {"joints": {"type": "full_penetration"}}


def tee(foot=0.0, size=5.0, web="WEB"):
    mesh = ShellMesh()
    mesh.patch("PLATE", 8, lambda x, y: (x, y, 0), spaced(-60, 60, 5), spaced(0, 40, 5))
    heights = spaced(foot, foot + 50, 5)
    mesh.patch(web, 6, lambda y, z: (0, y, z), spaced(0, 40, size), heights)
    return mesh


def push(mesh):
    top = max(point[2] for point in mesh.points)
    return mesh.line_load(lambda p: p[:, 2] == top, (600, 0, 0))


def bend(mesh):
    return mesh.line_load(lambda p: p[:, 0] == 60, (0, 0, -640))


def deck_of(mesh, *loads, extra=(), output=OUTPUT):
    steps = {str(k): load for k, load in enumerate(loads)}
    return mesh.deck("T", lambda p: p[:, 0] <= -55, steps, 0, output, "\n".join(extra))


def web_toe(result, step=1):
    rows = named(result.stresses, "toe")
    return np.abs(rows[(rows["step"] == step) & (rows["thickness"] == 6)]["sigma_perp"]).mean()


def codes(result):
    return {point["id"].partition(":")[0] for point in result.summary["open_points"]}


def tie(mesh, foot, options="", face="S3", split=False):
    web = [i for i, (name, _) in enumerate(mesh.elements) if name == "WEB"]
    row = [i for i in web if face != "S3" or mesh.points[mesh.elements[i][1][0]][2] == foot]
    parts = np.array_split(row, 1 + split)
    lines = [line for k, own in enumerate(parts) for line in set_lines("ELSET", f"F{k}", own)]
    lines += [line for k in range(len(parts)) for line in ("*SURFACE, NAME=EDGE", f"F{k}, {face}")]
    return [*lines, "*SURFACE, NAME=FACE", "PLATE, SPOS", f"*TIE, NAME=T1{options}", "EDGE, FACE"]


# Ties.


def test_a_surface_that_is_named_twice_is_extended(ccx):
    mesh = tee(4.0, 4.0)
    result = weldscreen.screen(ccx(deck_of(mesh, push(mesh), extra=tie(mesh, 4.0, split=True))))
    assert [(w["name"], round(w["length"])) for w in result.summary["welds"]] == [("WEB-PLATE", 40)]
    assert not result.summary["not_screened"]
    assert web_toe(result) == pytest.approx(WEB_TOE, rel=0.02)


def test_a_tie_out_of_tolerance_is_no_joint(ccx):
    mesh = tee(4.3, 4.0)
    text = refusal(ccx(deck_of(mesh, bend(mesh), extra=tie(mesh, 4.3))))
    assert "left 21 nodes of tie T1 loose" in text and "POSITION TOLERANCE" in text
    cured = deck_of(mesh, push(mesh), extra=tie(mesh, 4.3, ", POSITION TOLERANCE=0.5, ADJUST=NO"))
    result = weldscreen.screen(ccx(cured))
    assert web_toe(result) == pytest.approx(WEB_TOE, rel=0.02)
    assert not any("loose" in warning for warning in result.warnings)


@pytest.mark.parametrize("seed", range(12))
def test_the_nodes_that_we_take_for_loose_are_on_the_solvers_list(ccx, seed):
    """A web's edge on a curved, twisted plate, at gaps about the tolerance and partly beside it."""
    rng, mesh = np.random.default_rng(seed), ShellMesh(quadratic=seed % 3 > 0)
    radius, rise, slant = rng.uniform(150, 900), rng.uniform(0, 0.01), rng.uniform(0, 0.3)

    def height(y):
        return -((y - 20) ** 2) / (2 * radius)

    mesh.patch("PLATE", 8, lambda x, y: (x, y, height(y)), spaced(-60, 60, 8), spaced(0, 40, 7))
    web = lambda y, z: (slant * y, y, z + height(y) + rise * y)  # noqa: E731
    mesh.patch("WEB", 6, web, spaced(-5, 47, 3), spaced(4, 24, 5))
    first = sum(name == "PLATE" for name, _ in mesh.elements)
    options = rng.choice(["", ", POSITION TOLERANCE=0.15"]) + rng.choice(["", ", ADJUST=NO"])
    lines = [*set_lines("ELSET", "F", range(first, len(mesh.elements), 4)), "*SURFACE, NAME=EDGE"]
    lines += ["F, S3", "*SURFACE, NAME=FACE", "PLATE, S2", f"*TIE, NAME=T1{options}", "EDGE, FACE"]
    path = ccx(deck_of(mesh, bend(mesh), extra=lines))
    listed = path.with_name("model_WarnNodeMissTiedContact.nam").read_text().split()[1:]

    frd, deck = Frd(path), read_deck(path.with_suffix(".inp"))
    solved = Solved(deck, frd, join_meshes(frd, deck, np.ones(len(mesh.points), bool)).rows)
    reach, _ = _reaches(read_pairs(deck), solved)[0]
    loose = reach.too_far | reach.beside
    at = frd.nodes[1][np.isin(frd.nodes[0], np.array(listed, int))]
    nearest = np.linalg.norm(at[:, None] - deck.mesh.points[reach.node], axis=2).argmin(axis=1)
    assert 0 < loose.sum() < len(loose)
    assert set(reach.node[loose]) == set(reach.node[nearest])


def test_a_web_that_is_tied_by_its_whole_face_is_not_assessed(ccx):
    mesh = tee(4.0, 4.0)
    lines = tie(mesh, 4.0, ", POSITION TOLERANCE=6, ADJUST=NO", face="S2")
    assert "tie the plate's edge" in refusal(ccx(deck_of(mesh, bend(mesh), extra=lines)))
    lines = tie(mesh, 4.0, ", POSITION TOLERANCE=0.5, ADJUST=NO", face="S2")
    result = weldscreen.screen(ccx(deck_of(mesh, bend(mesh), extra=lines)))
    assert any("hinge" in point["reason"] for point in result.summary["open_points"])


@pytest.mark.parametrize(("order", "code"), [(1, "load-on-a-tie"), (-1, "load-unties")])
def test_a_force_on_a_ties_dependent_nodes(ccx, order, code):
    mesh = tee(4.0, 4.0)
    loads = [bend(mesh), mesh.line_load(lambda p: p[:, 2] == 4, (0, 0, 640))][::order]
    frd = ccx(deck_of(mesh, *loads, extra=tie(mesh, 4.0)))
    assert code in codes(weldscreen.screen({"results": frd, "load": [{"step": 2, "max": 0.1}]}))


# PrePoMax.


def as_prepomax(mesh, *loads, freedoms="1, 6", system="MM_TON_S_C", output=OUTPUT):
    """With a selection for each section, and supports that are renewed in each step."""
    text = deck_of(mesh, *loads, output=output).replace("*BOUNDARY\nHELD, 1, 3\n", "")
    text = text.replace("*STATIC", f"*Static\n*Boundary, op=New\n*Boundary\nHELD, {freedoms}, 0")
    text = text.replace(
        "*HEADING\nT", f"*Heading\nHash: a, Date: 01/01/2026, Unit system: {system}"
    )
    for k, name in enumerate(mesh.thickness, 1):
        own = f"Internal_Selection-1_Shell_Section-{k}"
        text = text.replace(
            f"*SHELL SECTION, ELSET={name},",
            f"*Elset, Elset={own}\n{name}\n*Shell section, Elset={own},",
        )
    return text


def clamped(mesh, text):
    """At one row of nodes at each end, where only the rotations make it a clamp."""
    ends = "\n".join(set_lines("NSET", "HELD", mesh.nodes(lambda p: np.abs(p[:, 0]) == 60)))
    return re.sub(r"\*NSET, NSET=HELD\n[^*]*", ends + "\n", text)


def test_lost_clamps_are_refused_and_each_cure_works(ccx):
    mesh = tee()
    press = mesh.line_load(lambda p: p[:, 2] == 50, (0, 0, -2000))
    exact = 6 * (2000 * 120 / 8) / (40 * 8**2)

    def plate_toes(*texts):
        frds = [ccx(clamped(mesh, text)) for text in texts]
        rows = named(weldscreen.screen({"results": frds, **FULL}).stresses, "toe")
        return np.abs(rows[rows["thickness"] == 8]["sigma_perp"])

    two = ccx(clamped(mesh, as_prepomax(mesh, press, press)))
    assert "in step 2 a clamped shell turns" in refusal(two)
    assert weldscreen.screen({"results": two, "load": [{"step": 1}]}).max_damage > 0
    apart = as_prepomax(mesh, press), as_prepomax(mesh, press) + "** again\n"
    assert plate_toes(*apart) == pytest.approx(exact, rel=0.02)
    start, _, rest = as_prepomax(mesh, press, press).rpartition("*Boundary, op=New\n")
    assert plate_toes(start + rest) == pytest.approx(exact, rel=0.02)
    shifts = weldscreen.screen(ccx(as_prepomax(mesh, push(mesh), push(mesh), freedoms="1, 3")))
    assert web_toe(shifts, 2) == pytest.approx(WEB_TOE, rel=0.01)


def test_clamps_that_cannot_be_checked_leave_the_verdict_open(ccx):
    mesh = tee()
    frd = ccx(clamped(mesh, as_prepomax(mesh, push(mesh), push(mesh), output="*EL FILE\nS")))
    result = weldscreen.screen({"results": frd, "load": [{"step": 2, "max": 0.1}]})
    assert result.verdict == "open" and "renewed-rotations" in codes(result)


def test_welds_are_named_by_parts_and_released_names_still_work(ccx):
    mesh = tee()
    frd = ccx(as_prepomax(mesh, push(mesh), freedoms="1, 3"))
    assert [w["name"] for w in weldscreen.screen(frd).summary["welds"]] == ["WEB-PLATE"]
    former = "INTERNAL_SELECTION-1_SHELL_SECTION-2-INTERNAL_SELECTION-1_SHELL_SECTION-1"
    for name in (former, "WEB-PLATE"):
        welds = weldscreen.screen({"results": frd, "weld": [{"name": name, "throat": 5}]})
        assert [(w["name"], w["throat"]) for w in welds.summary["welds"]] == [(name, 5)]


def test_two_parts_of_one_section_meet_in_a_weld(ccx):
    mesh = ShellMesh()
    mesh.patch("FOOT", 6, lambda x, y: (x, y, 0), spaced(-60, 0, 5), spaced(0, 40, 5))
    mesh.patch("UPRIGHT", 6, lambda y, z: (0, y, z), spaced(0, 40, 5), spaced(0, 50, 5))
    text = as_prepomax(mesh, push(mesh), freedoms="1, 3").replace("Section-2", "Section-1")
    (weld,) = weldscreen.screen(ccx(text)).summary["welds"]
    assert (weld["name"], weld["joint"]) == ("FOOT-UPRIGHT", "corner")


@pytest.mark.parametrize(
    ("system", "per_mpa", "per_newton"), [("M_KG_S_C", 1e6, 1), ("M_TON_S_C", 1e3, 1e-3)]
)
def test_units_come_from_the_heading(ccx, copied, system, per_mpa, per_newton):
    mesh = tee()
    load = {node: force * per_newton for node, force in push(mesh).items()}
    held = "\n".join(set_lines("NSET", "HELD", mesh.nodes(lambda p: p[:, 0] <= -55)))
    mesh.points = [point / 1000 for point in mesh.points]
    mesh.thickness = {name: t / 1000 for name, t in mesh.thickness.items()}
    text = as_prepomax(mesh, load, freedoms="1, 3", system=system)
    text = text.replace("*NSET, NSET=HELD", held).replace("210000,", f"{2.1e5 * per_mpa:g},")
    result = weldscreen.screen(frd := copied(ccx(text)))
    assert web_toe(result) == pytest.approx(WEB_TOE, rel=0.01)
    assert not any("unit" in warning for warning in result.warnings)
    assert "other-units" in codes(weldscreen.screen({"results": frd, "length_unit": "mm"}))


@pytest.mark.parametrize("name", ["Welded_plate", "WELDMENT"])
def test_a_plate_with_weld_in_its_name_is_no_throat(ccx, name):
    mesh = tee(web=name)
    result = weldscreen.screen(ccx(deck_of(mesh, push(mesh))))
    assert [weld["name"] for weld in result.summary["welds"]] == [f"{name.upper()}-PLATE"]
    assert web_toe(result) == pytest.approx(WEB_TOE, rel=0.01)


def test_a_decimal_comma_is_named(ccx, copied):
    mesh = tee()
    frd = copied(ccx(deck_of(mesh, push(mesh))))
    edit(frd, "0.00000E+00", "0,00000E+00", -1)
    assert "decimal comma" in refusal(frd)


# Other kinds of step and model.


@pytest.mark.parametrize("procedure", ["COUPLED", "UNCOUPLED"])
def test_a_steady_thermomechanical_step_is_a_load(ccx, procedure):
    mesh = tee()
    heat = "*EXPANSION\n1e-5\n*CONDUCTIVITY\n50\n*SPECIFIC HEAT\n5e8\n*DENSITY\n8e-9\n*ELASTIC"
    start = ["*INITIAL CONDITIONS, TYPE=TEMPERATURE", "NALL, 300"]
    step = f"*{procedure} TEMPERATURE-DISPLACEMENT, STEADY STATE\n*BOUNDARY\nHELD, 11, 11, 300"
    text = deck_of(mesh, push(mesh), extra=start).replace("*ELASTIC", heat)
    result = weldscreen.screen(ccx(text.replace("*STATIC", step)))
    assert web_toe(result) == pytest.approx(WEB_TOE, rel=0.01)


@pytest.mark.parametrize(
    ("values", "doubted"),
    [("0,0, 0.5,1, 1,0.1", True), ("0,1, 1,0.1", True), ("0,0, 1,0.1", False)],
)
def test_a_load_that_peaks_within_its_step(ccx, values, doubted):
    mesh = tee()
    text = deck_of(mesh, push(mesh), extra=["*AMPLITUDE, NAME=A", values])
    result = weldscreen.screen(ccx(text.replace("*CLOAD, OP=NEW", "*CLOAD, AMPLITUDE=A")))
    assert ("peaks-earlier" in codes(result)) == doubted


def test_copies_of_a_cyclic_sector_change_nothing(ccx):
    """An eighth of a tube on a disc, in bricks, under its own spin."""
    index, cells = {}, []
    ring = [(0, 0), (1, 0), (1, 1), (0, 1)]
    for i, j, k in np.ndindex(10, 6, 10):
        if k < 2 or i in (4, 5):
            own = [(i + a, j + b, k + c) for c in (0, 1) for a, b in ring]
            cells.append([index.setdefault(node, len(index)) + 1 for node in own])
    i, j, k = np.transpose(list(index))
    radius, angle = 30 + 4 * i, np.radians(7.5 * j)
    lines = node_lines(np.column_stack([radius * np.cos(angle), radius * np.sin(angle), 4 * k]))
    lines += ["*ELEMENT, TYPE=C3D8I, ELSET=EALL"]
    lines += [",".join(map(str, [n, *cell])) for n, cell in enumerate(cells, 1)]
    for name, side in (("A", 0), ("B", 6)):
        lines += set_lines("NSET", name, np.flatnonzero(j == side))
        lines += [f"*SURFACE, NAME=S{name}, TYPE=NODE", name]
    lines += [*steel(), "*DENSITY", "7.85e-9", "*SOLID SECTION, ELSET=EALL, MATERIAL=STEEL"]
    lines += ["*TIE, NAME=T, CYCLIC SYMMETRY, POSITION TOLERANCE=0.01", "SA, SB"]
    step = history(np.flatnonzero((i == 0) & (j > 0) & (j < 6)), {"spin": {}}, OUTPUT)
    found = []
    for copies in (1, 8):
        model = [f"*CYCLIC SYMMETRY MODEL, N=8, NGRAPH={copies}, TIE=T, ELSET=EALL", "0,0,0,0,0,1"]
        text = "\n".join(lines + model + step)
        frd = ccx(text.replace("*CLOAD, OP=NEW", "*DLOAD\nEALL, CENTRIF, 1e6, 0, 0, 0, 0, 0, 1"))
        found.append(weldscreen.screen(frd).stresses["sigma_perp"])
    assert np.abs(found[0]).max() > 1 and found[1] == pytest.approx(found[0], abs=1e-3)


@pytest.mark.parametrize("degrees", [2, 15])
def test_a_narrow_sector_keeps_its_roots(degrees, ccx):
    """A tube of 8 mm on a held disc pulls with 40 MPa. Statics: 320 N/mm in two throats of 4."""
    index, cells, pulled = {}, [], []
    ring = [(0, 0), (1, 0), (1, 1), (0, 1)]
    for i, j, k in np.ndindex(22, 2, 18):
        if k < 3 or i in (10, 11):
            own = [(i + a, j + b, k + c) for c in (0, 1) for a, b in ring]
            cells.append([index.setdefault(node, len(index)) + 1 for node in own])
            pulled += [f"{len(cells)}, P2, -40"] * (k == 17)
    i, j, k = np.transpose(list(index))
    radius, angle = 56 + 4 * i, np.radians(degrees / 2 * j)
    lines = node_lines(np.column_stack([radius * np.cos(angle), radius * np.sin(angle), 4 * k]))
    lines += ["*ELEMENT, TYPE=C3D8I, ELSET=EALL"]
    lines += [",".join(map(str, [n, *cell])) for n, cell in enumerate(cells, 1)]
    for name, side in (("A", 0), ("B", 2)):
        lines += set_lines("NSET", name, np.flatnonzero(j == side))
        lines += [f"*SURFACE, NAME=S{name}, TYPE=NODE", name]
    lines += [*steel(), "*SOLID SECTION, ELSET=EALL, MATERIAL=STEEL"]
    lines += ["*TIE, NAME=T, CYCLIC SYMMETRY, POSITION TOLERANCE=0.01", "SA, SB"]
    lines += [f"*CYCLIC SYMMETRY MODEL, N={360 // degrees}, TIE=T", "0,0,0,0,0,1"]
    text = "\n".join(lines + history(np.flatnonzero((k == 0) & (j == 1)), {"pull": {}}, OUTPUT))
    frd = ccx(text.replace("*CLOAD, OP=NEW", "\n".join(["*DLOAD", *pulled])))
    rows = weldscreen.screen({"results": frd, "joints": {"type": "double_fillet", "throat": 4}})
    roots = named(rows.stresses, "root")
    assert np.median(np.hypot(roots["sigma_perp"], roots["tau_perp"])) == pytest.approx(40, rel=0.1)


def sector(nodes, elements, kind, section):
    """A twelfth of a spinning drum. Its nodes are (radius, sixths of its angle, z)."""
    radius, j, z = np.transpose(nodes)
    angle = np.radians(5 * j)
    lines = node_lines(np.column_stack([radius * np.cos(angle), radius * np.sin(angle), z]))
    lines += [f"*ELEMENT, TYPE={kind}, ELSET=EALL"]
    lines += [",".join(map(str, [n, *cell])) for n, cell in enumerate(elements, 1)]
    for name, side in (("A", 0), ("B", 6)):
        lines += set_lines("NSET", name, np.flatnonzero((j == side) & (radius <= 108)))
        lines += [f"*SURFACE, NAME=S{name}, TYPE=NODE", name]
    lines += [*steel(), "*DENSITY", "7.85e-9", section]
    lines += ["*TIE, NAME=T, CYCLIC SYMMETRY, POSITION TOLERANCE=0.01", "SA, SB"]
    lines += ["*CYCLIC SYMMETRY MODEL, N=12, TIE=T", "0,0,0,0,0,1"]
    lines += history(np.flatnonzero((z == 0) & (j == 4)), {"spin": {}}, OUTPUT)
    return "\n".join(lines).replace(
        "*CLOAD, OP=NEW", "*DLOAD\nEALL, CENTRIF, 1e6, 0, 0, 0, 0, 0, 1"
    )


@pytest.mark.parametrize("rib", [0, 2])
def test_a_toe_on_a_sectors_cut_is_listed(rib, ccx):
    index, cells = {}, []
    for i, j, k in np.ndindex(10, 6, 8):
        if i < 2 or j == rib:
            own = [
                (i + a, j + b, k + c) for c in (0, 1) for a, b in [(0, 0), (1, 0), (1, 1), (0, 1)]
            ]
            cells.append([index.setdefault(node, len(index)) + 1 for node in own])
    nodes = [(100 + 4 * i, j, 6 * k) for i, j, k in index]
    frd = ccx(sector(nodes, cells, "C3D8I", "*SOLID SECTION, ELSET=EALL, MATERIAL=STEEL"))
    listed = [own["code"] for own in weldscreen.screen(frd).summary["not_screened"]]
    assert ("corner-on-a-cut" in listed) == (rib == 0)


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("", ""),
        ("*BOUNDARY\nEND, 1, 1\n", "held against it"),
        ("*CLOAD\nEND, 5, 100\n", "no moment"),
        (f"*CLOAD\nEND, 2, {2500:.18e}\n", "only 20 characters"),
        ("*CFLUX\nEND, 11, 100\n", "no heat"),
        ("*BOUNDARY\nEND, 5, 5, 0.01\n", "move no element"),
        ("*CLAOD\nEND, 2, 100\n", "knows only *CLOAD"),
        ("*DLOAD\nEALL, GRAV, 9810, 0, 0, 1\n", "STEEL has no *DENSITY"),
    ],
)
def test_loads_that_are_lost_on_solids(more, words, ccx):
    index, cells = {}, []
    for i, j, k in np.ndindex(9, 2, 6):
        if k < 1 or i == 4:
            own = [
                (i + a, j + b, k + c) for c in (0, 1) for a, b in [(0, 0), (1, 0), (1, 1), (0, 1)]
            ]
            cells.append([index.setdefault(node, len(index)) + 1 for node in own])
    points = 8.0 * np.array(list(index))
    lines = [*node_lines(points), "*ELEMENT, TYPE=C3D8I, ELSET=EALL"]
    lines += [",".join(map(str, [n, *cell])) for n, cell in enumerate(cells, 1)]
    lines += set_lines("NSET", "END", np.flatnonzero(points[:, 0] == 72))
    lines += ["*MATERIAL, NAME=OTHER", "*ELASTIC", "7e4, 0.3", "*DENSITY", "2.7e-9"]
    lines += [*steel(), "*SOLID SECTION, ELSET=EALL, MATERIAL=STEEL"]
    lines += history(np.flatnonzero(points[:, 0] == 0), {"pull": {}}, OUTPUT)
    pull = more + f"*DLOAD\n{len(cells)}, P4, -140"
    result = weldscreen.screen(ccx("\n".join(lines).replace("*CLOAD, OP=NEW", pull)))
    assert ("load-lost" in codes(result)) == bool(words) and words in " ".join(result.warnings)


def test_the_cut_of_a_sector_of_shells_is_a_hinge(ccx):
    index = {}
    sides = [[(100, j), (100, j + 1)] for j in range(6)] + [
        [(100, 2), (110, 2)],
        [(110, 2), (120, 2)],
    ]
    cells = [
        [
            index.setdefault(own, len(index)) + 1
            for own in ((*a, z), (*b, z), (*b, z + 10), (*a, z + 10))
        ]
        for a, b in sides
        for z in (0, 10, 20)
    ]
    frd = ccx(sector(list(index), cells, "S4", "*SHELL SECTION, ELSET=EALL, MATERIAL=STEEL\n8"))
    assert "hinge" in str(weldscreen.screen(frd).summary["open_points"])


def test_a_force_on_an_earlier_steps_support_is_lost(ccx):
    mesh = tee()
    text = deck_of(mesh, push(mesh))
    assert "load-lost" not in codes(weldscreen.screen(ccx(text)))
    loaded = re.findall(r"^(\d+), *(\d),", text.partition("*CLOAD")[2].partition("*")[0], re.M)
    stops = "*BOUNDARY\n" + "".join(f"{node}, {way}, {way}\n" for node, way in loaded)
    assert "load-lost" in codes(weldscreen.screen(ccx(text.replace("*CLOAD", stops + "*CLOAD"))))


@pytest.mark.parametrize(
    ("before", "load"),
    [
        ("*NODE\n90000, 0, 0, 500\n", "*CLOAD\n90000, 1, 1000\n"),
        ("", "*TEMPERATURE\nNALL, 80\n"),
        ("", "*BOUNDARY\nNALL, 11, 11, 80\n"),
    ],
)
def test_a_load_on_nothing_is_lost(before, load, ccx):
    mesh = tee()
    cold = "*INITIAL CONDITIONS, TYPE=TEMPERATURE\nNALL, 0\n"
    text = deck_of(mesh, push(mesh)).replace("*STEP", before + cold + "*STEP")
    assert "load-lost" in codes(
        weldscreen.screen(ccx(text.replace("*END STEP", load + "*END STEP")))
    )


@pytest.mark.parametrize(
    ("amplitude", "increment", "missed"),
    [(", AMPLITUDE=A", 0.125, False), (", AMPLITUDE=A", 0.2, True), ("", 0.5, True)],
)
def test_increments_that_miss_the_loads_swing(amplitude, increment, missed, ccx):
    mesh = tee()
    swing = "*AMPLITUDE, NAME=A\n0, 0, 0.25, 1, 0.75, -1, 1, 0\n*STEP, NLGEOM"
    text = deck_of(mesh, push(mesh)).replace("*STEP", swing)
    text = text.replace("*STATIC", f"*STATIC, DIRECT\n{increment}, 1")
    frd = ccx(text.replace("*CLOAD, OP=NEW", "*CLOAD" + amplitude))
    result = weldscreen.screen({"results": frd, "history": [{"increments": 1}]})
    found = [own["code"] for own in result.summary["warning_details"]]
    assert ("increments-miss-the-load" in found) == missed


def test_an_orthotropic_modulus_shows_other_units(ccx):
    mesh = tee()
    constants = "*ELASTIC, TYPE=ENGINEERING CONSTANTS\n210,210,210,0.3,0.3,0.3,81,81\n81"
    text = re.sub(r"\*ELASTIC\n.*", constants, deck_of(mesh, push(mesh)))
    assert "units" in codes(weldscreen.screen(ccx(text)))


def test_a_preload_is_not_taken_off_a_perturbation(ccx):
    mesh = tee()
    text = deck_of(mesh, push(mesh))
    frd = ccx(text + "\n" + text[text.index("*STEP") :].replace("*STEP", "*STEP, PERTURBATION"))
    assert "step 2 is a perturbation" in refusal({"results": frd, "load": [{"steps": [1, 2]}]})
