"""Calibrate K_FE for CalculiX's C3D10. Usage: python benchmarks/peak_stress.py

A notched prism is given the displacements of Williams' field on its outer faces, so its intensity
factors are known exactly. K_FE follows at every location, on meshes of several sizes.
"""

import sys
import tempfile
from pathlib import Path

import gmsh
import numpy as np

import weldscreen
from weldscreen.methods.local.williams import eigenvalue

sys.path.insert(0, str(Path(__file__).parents[1] / "sample_models"))
from meshing import solve
from tetrahedra import Tetrahedra, at, outline, prism

RADIUS, LENGTH, POISSON = 10.0, 30.0, 0.3
SHEAR, KAPPA = 210000 / (2 + 2 * POISSON), 3 - 4 * POISSON


def field(mode: int, half: float, points: np.ndarray) -> np.ndarray:
    """The displacements at an intensity factor of 1, from the complex potentials A z^x and B
    z^x.
    """
    x, z = eigenvalue(mode, half), points[:, 0] + 1j * points[:, 1] + 1e-30
    size = 1 / (x * (2 * np.pi) ** 0.5)
    if mode == 3:
        return np.outer((z**x).imag * size / SHEAR, [0, 0, 1])
    sign = 1 if mode == 1 else -1
    ratio = -(x * np.cos(2 * half) + sign * np.cos(2 * x * half))  # B / A, for free flanks
    a = size / (x + ratio + sign) * (1 if mode == 1 else 1j)
    u = (KAPPA * a * z**x - z * np.conj(a * x * z ** (x - 1)) - np.conj(a * ratio * z**x)) / (
        2 * SHEAR
    )
    return np.column_stack([u.real, u.imag, 0 * u.real])


def calibration(opening: float, size: float, folder: Path) -> np.ndarray:
    half = np.pi - np.radians(max(opening, 0.5)) / 2
    corners = [(RADIUS * np.cos(t), RADIUS * np.sin(t)) for t in np.linspace(-half, half, 9)]
    prism([outline([(0, 0), *corners])], LENGTH)
    mesh = Tetrahedra.meshed(lambda x, y, z: max(size, 0.8 * np.hypot(x, y) - size))
    r, theta = np.hypot(*mesh.points[:, :2].T), np.arctan2(mesh.points[:, 1], mesh.points[:, 0])
    sector = (theta + half) % (half / 4) - half / 8
    outer = (r * np.cos(sector) > RADIUS * np.cos(half / 8) - 1e-4) | at(
        mesh.points[:, 2], 0, LENGTH
    )
    modes = [m for m in (1, 2, 3) if m != 2 or opening <= 100]
    steps = [lambda p, m=m: np.where(outer[:, None], field(m, half, p), np.nan) for m in modes]
    (folder / "notch.inp").write_text(mesh.deck(steps))
    rows = weldscreen.screen(
        {"results": solve(folder / "notch.inp"), "method": {"peak_stress": {}}}
    ).stresses
    found = np.full((len(rows) // len(modes), 3), np.nan)
    for step, mode in enumerate(modes, 1):
        own = rows[rows["step"] == step]
        peak = np.abs(own[("sigma_perp", "tau_perp", "tau_par")[mode - 1]])
        found[:, mode - 1] = 1 / (peak * own["element_size"] ** (1 - eigenvalue(mode, half)))
    return found


gmsh.initialize()
gmsh.option.setNumber("General.Terminal", 0)
with tempfile.TemporaryDirectory() as scratch:
    for opening in (0, 45, 90, 120, 135, 150):
        values = np.concatenate(
            [calibration(opening, d, Path(scratch)) for d in (2.2, 1.8, 1.5, 1.2, 1.0)]
        )
        cells = [
            ""
            if np.isnan(k).all()
            else f"{k.mean():.3f} ± {k.std() / k.mean():.0%} "
            f"({k.min() / k.mean() - 1:+.0%}, {k.max() / k.mean() - 1:+.0%})"
            for k in values.T
        ]
        print(f"| {opening} | {len(values)} | {' | '.join(cells)} |".replace("%", " %"), flush=True)
