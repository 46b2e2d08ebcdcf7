"""Runs as processes of their own: side by side, with nowhere to print, and interrupted."""

import csv
import json
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from scenes import screened, write_table

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and /dev")


def start(*arguments, **streams):
    command = [sys.executable, "-m", "weldscreen", *map(str, arguments)]
    return subprocess.Popen(command, text=True, **{"stderr": subprocess.PIPE} | streams)


@pytest.fixture
def table(tmp_path):
    return write_table(tmp_path / "s.csv", [[[90]]])


def test_results_saved_at_once_never_mix(tmp_path):
    results = [screened(tmp_path, [[[span]]] * 500, "hot_spot") for span in (50, 100, 150, 200)]
    for _ in range(3):
        with ThreadPoolExecutor(4) as pool:
            list(pool.map(lambda result: result.save(tmp_path / "out"), results))
        summary = json.loads((tmp_path / "out/summary.json").read_text())
        with (tmp_path / "out/locations.csv").open() as file:
            assert float(next(csv.DictReader(file))["damage"]) == pytest.approx(
                summary["max_damage"]
            )
        assert sorted(path.name for path in (tmp_path / "out").iterdir()) == sorted(
            {"summary.json", *summary["files"]}
        )
    assert {path.name for path in tmp_path.iterdir()} == {"out", "stresses.csv"}


@posix
@pytest.mark.parametrize(("limit", "status"), [(100, 0), (0.01, 1)])
def test_a_closed_pipe_leaves_the_status_alone(limit, status, table):
    run = start("run", table, "--max-damage", limit, stdout=subprocess.PIPE)
    run.stdout.close()
    assert "Traceback" not in run.stderr.read() and run.wait() == status
    run.stderr.close()


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a full device")
def test_a_full_device_leaves_the_status_alone(table):
    with open("/dev/full", "w") as full:
        run = start("run", table, "--max-damage", 100, stdout=full)
        errors = run.communicate()[1]
    assert run.returncode == 0 and "could not be printed" in errors and "Traceback" not in errors


@posix
@pytest.mark.parametrize("delay", [0.05, 0.15, 0.3, 0.6])
def test_an_interrupt_prints_no_traceback(delay, table):
    """From the moment that our code runs. The child waits after the run, so it cannot end first."""
    script = (
        "import time, weldscreen.__main__ as m; print(flush=True); exit(m.main() or time.sleep(60))"
    )
    command = [sys.executable, "-c", script, "run", table]
    run = subprocess.Popen(command, text=True, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    run.stdout.readline()
    time.sleep(delay)
    run.send_signal(signal.SIGINT)
    errors = run.communicate(timeout=60)[1]
    assert "Traceback" not in errors and run.returncode == 130
