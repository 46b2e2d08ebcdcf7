"""The examples, run as a user would."""

import os
import shutil
import subprocess
import sys
import tomllib

import numpy as np
import pytest

import weldscreen
from helpers import ROOT, SAMPLES, model_of
from joints import tee_with_fillets

EXAMPLES = ROOT / "examples"


def python(*arguments, **options):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False, **options)


def test_gate(need, tmp_path):
    need("ccx")
    deck, job = (
        shutil.copy(SAMPLES / "bracket" / n, tmp_path) for n in ("bracket.inp", "job.toml")
    )
    assert python(EXAMPLES / "gate.py", deck, job, 10).returncode == 0
    assert python(EXAMPLES / "gate.py", deck, job, 0.1).returncode == 1
    (tmp_path / "bracket.inp").write_text("*STEP\n*STATIC\n*CLOAD\nNONE,1,1\n*END STEP\n")
    assert python(EXAMPLES / "gate.py", deck, job, 10).returncode == 2


def test_sweep_follows_the_slope_of_the_curve():
    run = python(EXAMPLES / "sweep.py", SAMPLES / "bracket/bracket.frd.gz")
    damage = np.array([float(line.split()[1]) for line in run.stdout.splitlines()])
    assert damage[1:] / damage[:-1] == pytest.approx([8, 8], rel=1e-4)


def test_third_party_adapter(tmp_path):
    """Installed as pip would: the module, and metadata with its entry point."""
    folder = EXAMPLES / "npz_adapter"
    [(group, entries)] = tomllib.loads((folder / "pyproject.toml").read_text())["project"][
        "entry-points"
    ].items()
    metadata = tmp_path / "weldscreen_npz-1.0.dist-info"
    metadata.mkdir()
    (metadata / "METADATA").write_text("Name: weldscreen-npz\nVersion: 1.0\n")
    lines = [f"[{group}]", *(f"{name} = {target}" for name, target in entries.items())]
    (metadata / "entry_points.txt").write_text("\n".join(lines))
    model = model_of(tee_with_fillets(quadratic=False))
    stress = np.zeros((1, len(model.thickness), 4, 2, 6))
    stress[:, model.element_sets["PLATE"], ..., 0] = 90
    arrays = dict(points=model.mesh.points, cells=model.mesh.cells[:, :4], stress=stress)
    np.savez(
        tmp_path / "a.npz", thickness=model.thickness, throats=model.element_sets["WELD"], **arrays
    )
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(tmp_path), str(folder)])}
    assert python("-m", "weldscreen", "run", tmp_path / "a.npz", env=environment).returncode == 0
    worst = weldscreen.screen(tmp_path / "a.weldscreen/stresses.csv").max_damage
    assert worst == pytest.approx(2.60856, rel=1e-5)  # the method's check value 9
