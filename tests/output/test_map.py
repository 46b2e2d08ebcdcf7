"""The weld map in real Chromium, and the tutorial that uses it."""

import shutil
import tomllib

import numpy as np
import pytest

import tutorial
import weldscreen
from helpers import SAMPLES, named
from meshing import ShellMesh
from tutorial import save, set_field

JOB = """\
# Mine, with a # and "quotes"
results = "frame.frd.gz"

[[weld]]  # the first
name = "POST-CHORD.3"
legs = [
  4,  # on the chord
  5,
]  # measured
misalignment = 1.2
[weld.curve]
fat = 80

[[weld]]
name = "TUBE-CHORD"
exclude = true

[report]
project = '''
[[weld]]
name = "no weld"'''

[method.hot_spot]  # a code check"""


@pytest.fixture
def job(tmp_path):
    for name in ("frame.frd.gz", "frame.inp.gz"):
        shutil.copy(SAMPLES / "frame" / name, tmp_path)
    (tmp_path / "my.toml").write_text(JOB)
    return tmp_path / "my.toml"


def row(name):
    return f"#list tbody tr:has(td:text-is('{name}'))"


def click_in_the_view(page, colour):
    """On the first pixel of a colour."""
    x, y = page.evaluate(
        """colour => {
          const view = document.getElementById("view"), scale = view.clientWidth / view.width;
          const { data } = view.getContext("2d").getImageData(0, 0, view.width, view.height);
          const at = new Uint32Array(data.buffer).indexOf(pixel(colour) >>> 0);
          return [at % view.width * scale, Math.floor(at / view.width) * scale];
        }""",
        colour,
    )
    page.click("#view", position={"x": x, "y": y})


def test_three_welds_are_changed_and_all_else_stays(job, page, cli):
    assert cli("init", job)[0] == 0 and job.read_text() == JOB
    before = {own["name"]: own for own in weldscreen.screen(job).summary["welds"]}
    page.goto(job.with_suffix(".welds.html").as_uri())
    click_in_the_view(page, "#0072b2")  # a double fillet
    clicked = page.inner_text("#picked")
    assert before[clicked]["type"] == "double_fillet"
    set_field(page, "type", "full penetration")
    page.click(row("POST-CHORD.3"))
    set_field(page, "throat", 4.5)
    set_field(page, "curve", "EC3 71")
    page.click(row("CHORD-END.2"), modifiers=["Control"])
    set_field(page, "side", "outside")
    set_field(page, "exclude", "no, exclude")
    page.click("#undo")
    page.click(row("TUBE-CHORD.1"))
    set_field(page, "exclude", "yes")
    save(page, job)

    old, new = tomllib.loads(JOB), tomllib.loads(text := job.read_text())
    assert {entry.pop("name"): entry for entry in new.pop("weld")} == {
        "POST-CHORD.3": {"misalignment": 1.2, "throat": 4.5, "curve": "EC3 71", "side": "outside"},
        "TUBE-CHORD": {"exclude": True},
        clicked: {"type": "full_penetration"},
        "CHORD-END.2": {"side": "outside"},
        "TUBE-CHORD.1": {"exclude": False},
    }
    assert new == {key: own for key, own in old.items() if key != "weld"}
    assert all(own in text for own in ("# Mine", "# the first", "# measured", "# a code check"))
    after = {own["name"]: own for own in weldscreen.screen(job).summary["welds"]}
    made = [
        {name: (own["type"], own.get("throat")) for name, own in each.items()}
        for each in (before, after)
    ]
    changed = {name: own for name, own in made[1].items() if made[0].get(name) != own}
    assert changed.keys() == {clicked, "POST-CHORD.3", "TUBE-CHORD.1"}
    assert changed["POST-CHORD.3"][1] == 4.5 and changed[clicked][0] == "full_penetration"


def test_a_typed_throat_goes_to_the_weld_that_it_was_typed_for(job, page, cli):
    """With no Enter between, and with a decimal comma."""
    assert cli("init", job)[0] == 0
    page.goto(job.with_suffix(".welds.html").as_uri())
    typed = {"POST-CHORD.1": "3,5", "POST-CHORD.2": "4 mm", "POST-CHORD.4": "8"}
    for name, throat in typed.items():
        page.click(row(name))
        page.click("#throat")
        page.keyboard.type(throat)
    save(page, job)
    added = {own["name"]: own["throat"] for own in tomllib.loads(job.read_text())["weld"][2:]}
    assert added == {"POST-CHORD.1": 3.5, "POST-CHORD.4": 8}


@pytest.fixture(scope="module")
def two_tubes(ccx):
    """A tube of 40 by 8 mm on each face of a disc. The upper one has a torque of 1 kNm."""
    mesh, angles = ShellMesh(), np.linspace(0, 2 * np.pi, 25)
    mesh.patch("DISC", 16, lambda r, a: (r * np.cos(a), r * np.sin(a), 0), [20, 40, 60, 80], angles)
    for name, way in (("UPPER", 1), ("LOWER", -1)):
        heights = way * np.linspace(0, 80, 9)
        mesh.patch(name, 8, lambda a, z: (40 * np.cos(a), 40 * np.sin(a), z), angles, heights)
    shares = mesh.line_load(lambda p: p[:, 2] == 80, (1, 0, 0))
    twist = {n: own[0] * np.cross([0, 0, 1e6 / 40**2], mesh.points[n]) for n, own in shares.items()}
    return ccx(mesh.deck("tubes", lambda p: np.hypot(*p.T[:2]) > 79.9, {"twist": twist}))


def test_the_weld_behind_a_plate_is_not_picked(two_tubes, page, cli, tmp_path):
    assert cli("init", two_tubes, "--out", tmp_path / "two.toml")[0] == 0
    page.goto((tmp_path / "two.welds.html").as_uri())
    click_in_the_view(page, "#e69f00")  # a single fillet, seen from above
    assert page.inner_text("#picked") == "UPPER-DISC"
    heights = [float(page.inner_text(row(f"{n}-DISC")).split(",")[-1]) for n in ("UPPER", "LOWER")]
    assert heights[0] > 0 > heights[1]


@pytest.mark.parametrize("by", ["formula", "section"])
def test_a_fillet_inside_a_tube_has_its_own_lever_arm(two_tubes, by):
    """Statics: T / (2 pi r^2 a), at the throat's radius of 34.2 mm."""
    joints = {"type": "single_fillet", "side": "inside", "throat": 5, "root_stress": by}
    rows = named(weldscreen.screen({"results": two_tubes, "joints": joints}).stresses, "root")
    statics = 1e6 / (2 * np.pi * 34.2**2 * 5)
    assert np.abs(rows["tau_par"]).max() == pytest.approx(statics, rel=0.05)


def test_a_throat_that_every_weld_overrules_holds_nothing_open(two_tubes):
    own = [{"name": f"{name}-DISC", "throat": 8} for name in ("UPPER", "LOWER")]
    found = weldscreen.screen({"results": two_tubes, "joints": {"throat": 3}, "weld": own}).summary
    assert "overruled-key" in str(found["warning_details"])
    assert "joints.throat" not in str(found["open_points"])


def test_a_reinforcement_shows_once_it_is_a_throat(two_tubes, page, cli, tmp_path):
    job = tmp_path / "two.toml"
    job.write_text(f"results = '{two_tubes}'\n[joints]\ntype = 'full_penetration'\nthroat = 8\n")
    assert cli("init", job)[0] == 0
    page.goto(job.with_suffix(".welds.html").as_uri())
    page.click(row("UPPER-DISC"))
    set_field(page, "type", "double fillet")
    assert page.input_value("#throat") == "8"


def test_a_welds_own_throat_overrules_its_groups_legs(job):
    group = [{"name": "POST-CHORD", "legs": [6, 6]}, {"name": "POST-CHORD.1", "throat": 3}]
    result = weldscreen.screen({"results": job.with_name("frame.frd.gz"), "weld": group})
    throats = {own["name"]: own.get("throat") for own in result.summary["welds"]}
    assert (throats["POST-CHORD.1"], throats["POST-CHORD.2"]) == pytest.approx((3, 6 / 2**0.5))


def test_names_with_markup_stay_text(bracket, page, cli):
    name = '</script><img id=mine src=x onerror="alert(1)">\\'
    job = bracket / "<i id=mine>.toml"
    job.write_text(f"results = 'bracket.frd.gz'\n[[weld]]\nname = '{name}'\nelements = 'WELD_FOOT'")
    assert cli("init", job)[0] == 0
    page.goto(job.with_suffix(".welds.html").as_uri())
    page.fill("#filter", "script")
    page.click("#list tbody tr")
    assert page.inner_text("#picked") == f"{name}.1" and page.locator("#mine").count() == 0
    assert page.is_disabled("#throat")
    set_field(page, "curve", "IIW FAT71")
    save(page, job)
    assert tomllib.loads(job.read_text())["weld"][1] == {"name": f"{name}.1", "curve": "IIW FAT71"}


def test_no_other_file_is_replaced(job, cli):
    job.with_suffix(".welds.html").write_text("mine")
    assert cli("init", job)[0] == 2 and job.with_suffix(".welds.html").read_text() == "mine"


def test_the_tutorial(tmp_path, page, cli, monkeypatch):
    monkeypatch.chdir(tmp_path)
    report, pages = tmp_path / "frame.weldscreen/report.html", []

    def look(section):
        if section in (1, 4, 5):
            page.goto(report.as_uri())
            page.set_viewport_size({"width": 390, "height": 800})
            assert page.evaluate("document.documentElement.scrollWidth") <= 390
            page.set_viewport_size({"width": 1280, "height": 800})
            pages.append(page.pdf(prefer_css_page_size=True).count(b"/Type /Page\n"))
        if section == 4:
            assert "Transport frame" in page.inner_text(".block")
            assert "root: a throat of 4" in (report.parent / "schedule.csv").read_text()

    given = tutorial.follow(tmp_path, page, cli, look)
    assert [status for status, _ in given] == [0] * len(given)
    verdicts = [text.split("Verdict: ")[1][:4] for _, text in given if "Verdict: " in text]
    assert verdicts == ["fail", "fail", "pass"]
    assert min(pages) > 2 and max(pages) <= 8 and (tmp_path / "damage.png").is_file()
