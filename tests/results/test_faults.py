"""Kills, full disks and read-only installs."""

import errno
import json
import os
import subprocess
import sys

import numba
import pytest

from weldscreen.errors import InputError
from weldscreen.results import folder as module
from weldscreen.support.jit import kernel

WRITE = """
import json, os, sys
from pathlib import Path
from weldscreen.results.folder import write_folder

def write(stage):
    for name in ("a", "new"):
        (stage / name).write_text("2")
    summary = {"program": "weldscreen", "format_version": 1, "files": ["a", "new"]}
    (stage / "summary.json").write_text(json.dumps(summary))

left = int(sys.argv[2])
def kill(event, arguments):
    global left
    if event in ("open", "os.rename", "os.mkdir", "os.remove", "os.rmdir"):
        left -= 1
        if left == 0:
            os._exit(9)
sys.addaudithook(kill)
write_folder(Path(sys.argv[1]), write, [])
"""


def first(stage):
    for name in ("a", "old"):
        (stage / name).write_text("1")
    summary = {"program": "weldscreen", "format_version": 1, "files": ["a", "old"]}
    (stage / "summary.json").write_text(json.dumps(summary))


def full(stage):
    (stage / "a").write_text("half")
    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


def held(folder):
    return {p.name: p.read_text() for p in folder.iterdir() if p.is_file() and not p.suffix}


@pytest.mark.parametrize("shared", [False, True])
def test_a_kill_before_each_file_operation(tmp_path, shared):
    """The folder holds one whole run. Among other files, it may do so only after the next write."""
    whole = [{"a": "1", "old": "1"}, {"a": "2", "new": "2"}]
    for step in range(1, 100):
        folder = tmp_path / str(step) / "out"
        module.write_folder(folder, first, [])
        if shared:
            (folder / "notes.txt").write_text("mine")
        status = subprocess.run([sys.executable, "-c", WRITE, folder, str(step)]).returncode
        assert held(folder) in whole or (shared and not (folder / "summary.json").exists())
        with pytest.raises(InputError, match="No space left"):
            module.write_folder(folder, full, [])
        assert held(folder) in whole and os.listdir(folder.parent) == ["out"]
        assert len(os.listdir(folder)) == 3 + shared
        if status != 9:
            break
    assert status == 0 and step > 10 and held(folder) == whole[1]


def test_no_stale_export_survives(bracket, cli):
    cli("run", bracket / "job.toml", "--export", "frd")
    assert (bracket / "job.weldscreen/damage.frd").exists()
    cli("run", bracket / "job.toml")
    assert not (bracket / "job.weldscreen/damage.frd").exists()


def test_kernels_run_where_no_cache_can_be_written(monkeypatch):
    def refuse(locator):
        raise PermissionError

    monkeypatch.setattr(numba.core.caching._CacheLocator, "ensure_cache_path", refuse)
    with pytest.raises(RuntimeError, match="no locator"):
        numba.njit(lambda x: x + 1, cache=True)
    assert kernel(lambda x: x + 1)(1) == 2
