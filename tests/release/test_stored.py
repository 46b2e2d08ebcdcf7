"""format-1/ holds a job, its inputs, and the result folder that commit 16a152a wrote for it."""

import csv
import json
import shutil

import pytest
from matplotlib.image import imread

import weldscreen
from helpers import edit
from release.interface import HERE


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(HERE / "format-1", tmp_path / "copy") / "result"


def rows_of(folder):
    with (folder / "locations.csv").open() as file:
        return list(csv.DictReader(file))


def test_run_takes_it_as_input_with_all_that_it_said(folder, cli):
    was = json.loads((folder / "summary.json").read_text())
    assert cli("run", folder, "--out", folder.with_name("again"))[0] == 0
    now = json.loads((folder.with_name("again") / "summary.json").read_text())
    for key, count in was["from_model"].items():
        assert count > 0
        for before, after in zip(was[key][:count], now[key][:count], strict=True):
            assert before == after or before.items() <= after.items()
    for before, after in zip(was["welds"], now["welds"], strict=True):
        kept = set(before) - {"max_damage", "required_throat"}
        assert {key: after[key] for key in kept} == {key: before[key] for key in kept}


def test_its_stresses_give_the_damage_that_statics_does(folder):
    """Step 1 pulls the plate with 100 MPa, which on FAT 90 is a damage of (100 / 90)^3."""
    job = {"results": folder, "load": [{"step": 1}], "method": {"hot_spot": {}}}
    assert weldscreen.screen(job).max_damage == pytest.approx((100 / 90) ** 3, rel=2e-3)


def test_its_job_runs_and_may_replace_it(folder, cli):
    assert cli("run", folder.with_name("job.toml"), "--out", folder)[0] == 0


def test_explain(folder, cli):
    status, text = cli("explain", folder, "1")
    worst = rows_of(folder)[0]
    assert status == 0 and worst["location"] in text
    for method in ("energy", "hot_spot"):
        stored = f"{float(worst[f'damage_{method}']):.6g}"
        assert f"Damage by {method}: {stored}" in text or f"The result has {stored}," in text


def test_explain_shows_both_values_where_a_damage_has_changed(folder, cli):
    cli("run", folder.with_name("job.toml"), "--out", folder)
    assert "The result has" not in cli("explain", folder, "1")[1]
    stored = rows_of(folder)[0]["damage_energy"]
    edit(folder / "locations.csv", stored, "0.125", count=-1)
    status, text = cli("explain", folder, "1")
    assert status == 0 and "The result has 0.125, as weldscreen" in text
    assert f"its stresses now give {float(stored):.6g}" in text


def test_compare(folder, cli):
    cli("run", folder.with_name("job.toml"), "--out", folder.with_name("new"))
    status, text = cli("compare", folder, folder.with_name("new"))
    assert status == 0 and rows_of(folder)[0]["weld"] in text and "only in" not in text


def test_view(folder, cli):
    picture = folder.with_name("view.png")
    assert cli("view", folder, "--screenshot", picture)[0] == 0
    assert imread(picture)[..., :3].std() > 0.02
