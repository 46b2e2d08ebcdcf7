"""A tube of 100 x 8 mm on a flange 20 mm thick, in S8R, with no weld elements.

Run this file, with ccx on the path, to write the deck and its results again.
"""

import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))
from meshing import ShellMesh, write_sample

MIDDLE, LENGTH = 46.0, 100.0


def build() -> str:
    """Step 1 is a torque of 1 kN m. The flange is held at its rim."""
    mesh, turns = ShellMesh(), np.linspace(0, 2 * np.pi, 25)
    mesh.patch(
        "FLANGE",
        20,
        lambda r, t: (r * np.cos(t), r * np.sin(t), 0),
        np.linspace(MIDDLE, 110, 6),
        turns,
    )
    mesh.patch(
        "TUBE",
        8,
        lambda z, t: (MIDDLE * np.cos(t), MIDDLE * np.sin(t), z),
        np.linspace(0, LENGTH, 11),
        turns,
    )
    shares = mesh.line_load(lambda p: np.isclose(p[:, 2], LENGTH), (1e6 / MIDDLE**2, 0, 0))
    forces = {
        node: share[0] * np.cross((0, 0, 1), mesh.points[node]).round(9)
        for node, share in shares.items()
    }
    return mesh.deck(
        "Tube in torsion", lambda p: np.hypot(p[:, 0], p[:, 1]) > 109.9, {"1 kN m": forces}
    )


if __name__ == "__main__":
    write_sample(Path(__file__).with_name("tube.inp"), build())
