"""The specimen of Yanchukovich (2021) as quadratic tetrahedra, with its fillet and an unfused root.

Half of it, x >= 0, under the lateral force, in N and mm. The RHS's top face lies at z = 0.
Run this file, with gmsh installed and ccx on the path, to write the deck and its results again.
"""

import sys
from pathlib import Path

import gmsh
import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))
from meshing import STRESS, history, node_lines, set_lines, steel, write_sample
from tetrahedra import Tetrahedra

OUTER, HEIGHT, HALF, GAP = 21.2, 230.0, 375.0, 0.3
occ = gmsh.model.occ


def geometry(tube: float, throat: float) -> None:
    walls = [
        occ.addRectangle(
            inset, inset - 50, 0, 80 - 2 * inset, 100 - 2 * inset, roundedRadius=10 - inset
        )
        for inset in (0, 5)
    ]
    ring = occ.cut([(2, walls[0])], [(2, walls[1])])[0]
    occ.rotate(ring, 0, 0, 0, 0, 1, 0, np.pi / 2)
    rhs = [entity for entity in occ.extrude(ring, HALF, 0, 0) if entity[0] == 3]
    leg, inner = throat * 2**0.5, OUTER - tube
    outline = [
        (OUTER, 0),
        (OUTER + leg, 0),
        (OUTER, leg),
        (OUTER, HEIGHT),
        (inner, HEIGHT),
        (inner, GAP),
        (OUTER, GAP),
    ]
    points = [occ.addPoint(0, -r, z) for r, z in outline]
    lines = [occ.addLine(a, b) for a, b in zip(points, points[1:] + points[:1])]
    section = occ.addPlaneSurface([occ.addCurveLoop(lines)])
    pipe = [e for e in occ.revolve([(2, section)], 0, 0, 0, 0, 0, 1, np.pi) if e[0] == 3]
    occ.fuse(rhs, pipe)
    occ.synchronize()


def build(tube: float = 6.3, throat: float = 4.0, size: float = 3.0) -> str:
    """The deck. gmsh must be initialised."""
    gmsh.clear()
    geometry(tube, throat)

    def local_size(x: float, y: float, z: float) -> float:
        radius = np.hypot(x, y)
        away = max(np.hypot(radius - OUTER - 3, z - 3) - 12, 0)
        return min(size + 0.5 * away, 10.0 if z > 0 else 30.0)

    mesh = Tetrahedra.meshed(local_size, MinimumCirclePoints=8, HighOrderOptimize=1)
    points = mesh.points
    top = np.flatnonzero(np.isclose(points[:, 2], HEIGHT))
    force = dict.fromkeys(top.tolist(), np.array([0, 500 / len(top), 0]))
    return "\n".join(
        [
            *("*HEADING", "Tube on RHS, solid", *node_lines(points)),
            "*ELEMENT, TYPE=C3D10, ELSET=SPECIMEN",
            *(",".join(map(str, [i, *row + 1])) for i, row in enumerate(mesh.cells, 1)),
            *(*steel(), "*SOLID SECTION, ELSET=SPECIMEN, MATERIAL=STEEL"),
            *set_lines("NSET", "MIRROR", np.flatnonzero(np.abs(points[:, 0]) < 1e-6)),
            *("*BOUNDARY", "MIRROR, 1, 1"),
            *history(
                np.flatnonzero(np.isclose(points[:, 0], HALF)), {"half of 1 kN": force}, STRESS
            ),
        ]
    )


if __name__ == "__main__":
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    write_sample(Path(__file__).with_name("specimen.inp"), build(), packed_deck=True)
