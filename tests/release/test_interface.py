"""A program written against a release keeps working. interface-1.json is commit 16a152a's."""

import json

import pytest

import weldscreen
from release.interface import HERE, PARTS, REQUIRED


@pytest.mark.parametrize("part", PARTS)
@pytest.mark.parametrize("release", sorted(HERE.glob("interface-*.json")), ids=lambda p: p.stem)
def test_nothing_that_was_released_is_gone(release, part):
    released, now = set(json.loads(release.read_text())[part]), set(PARTS[part]())
    assert released and not {word for word in released - now if not word.startswith(REQUIRED)}
    for word in (word for word in now - released if word.startswith(REQUIRED)):
        owner = word.removeprefix(REQUIRED).rpartition(".")[0]
        assert not released & {owner, f"{owner}: object"}, word


def test_version_and_help(cli):
    assert cli("--version") == (0, f"{weldscreen.__version__}\n")
    assert cli("--help")[0] == 0


def test_the_released_exit_statuses(cli, tmp_path):
    """On the FAT 90 curve, a range of 180 MPa for 2e6 cycles is a damage of 8."""
    header = "location,kind,step,sigma_perp,sigma_par,tau_par,tau_perp\n"
    (tmp_path / "s.csv").write_text(header + "a,toe,1,180,0,0,0\n")
    (job := tmp_path / "job.toml").write_text('results = "s.csv"\n[method.hot_spot]\n')
    assert cli("run", job)[0] == 0
    assert cli("run", job, "--max-damage", 8.1)[0] == 0
    assert cli("run", job, "--max-damage", 7.9)[0] == 1
    assert cli("run", tmp_path / "none.toml")[0] == 2
