"""A square plate of 200 mm, 5 mm thick, with a hole of 20 mm, in S8R.

Run this file, with ccx on the path, to write the deck and its results again.
"""

import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))
from meshing import ShellMesh, write_sample


def surface(out: float, turn: float) -> tuple[float, float, float]:
    c, s = np.cos(turn), np.sin(turn)
    radius = 10 * (10 / max(abs(c), abs(s))) ** out
    return radius * c, radius * s, 0.0


def build() -> str:
    """Step 1 is 100 MPa along x, from equal forces on both ends. Two corners are held."""
    mesh = ShellMesh()
    mesh.patch("PLATE", 5, surface, np.linspace(0, 1, 17) ** 1.3, np.linspace(0, 2 * np.pi, 49))
    forces = {}
    for side in (-1, 1):
        forces |= mesh.line_load(lambda p, s=side: np.isclose(p[:, 0], 100 * s), (side * 1e5, 0, 0))
    corners = [mesh.node((x, y, 0)) + 1 for x, y in ((-100, -100), (100, -100), (100, 100))]
    extra = f"*BOUNDARY\n{corners[1]}, 2, 3\n{corners[2]}, 3, 3"
    return mesh.deck(
        "Plate with a hole",
        lambda p: p[:, :2].sum(axis=1) < -199.9,
        {"100 MPa": forces},
        extra=extra,
    )


if __name__ == "__main__":
    write_sample(Path(__file__).with_name("plate.inp"), build())
