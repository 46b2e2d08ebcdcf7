"""The weld map in real Chromium, and the tutorial that uses it."""

import shutil
import tomllib

import pytest

import tutorial
import weldscreen
from helpers import SAMPLES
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
