"""A slice of a cruciform joint in plane strain, with toes and roots rounded to 1 mm.

The plates are 12 mm thick, and the fillets have legs of 8.5 mm. This is the half at x >= 0.
Run this file, with gmsh installed and ccx on the path, to write the deck and its results again.
"""

import sys
from pathlib import Path

import gmsh
import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))
from meshing import write_sample
from tetrahedra import Tetrahedra, at, outline, prism

HALF, END, TALL, SLICE = 6.0, 60.0, 40.0, 0.6


def build(gap: bool = True, size: float = 0.2, leg: float = 8.5) -> str:
    """With a `gap`, the fillets carry the load. Step 1 is about 100 MPa in the plate along x."""
    occ = gmsh.model.occ
    upper = [(END, HALF), (HALF + leg, HALF), (HALF, HALF + leg), (HALF, TALL), (0, TALL)]
    prism([outline([*upper, *((x, -y) for x, y in upper[::-1])])], SLICE)
    occ.synchronize()
    toes = [(x, sign * y) for x, y in upper[1:3] for sign in (1, -1)]
    boxes = [(x - 0.1, y - 0.1, -1, x + 0.1, y + 0.1, 1) for x, y in toes]
    occ.fillet([1], [gmsh.model.getEntitiesInBoundingBox(*box, 1)[0][1] for box in boxes], [1.0])
    roots = [(HALF, HALF - 1), (HALF, 1 - HALF)] * gap  # keyholes, which leave the throat whole
    if gap:
        holes = [(3, occ.addCylinder(x, y, 0, 0, 0, SLICE, 1)) for x, y in roots]
        slot = (3, occ.addBox(HALF - 0.05, 1 - HALF, 0, 0.1, 2 * HALF - 2, SLICE))
        occ.cut(occ.getEntities(3)[:1], [*holes, slot])
    notches = np.array(toes + roots)

    def local_size(x: float, y: float, z: float) -> float:
        away = np.hypot(*(notches - (x, y)).T) - np.array([0.5] * 4 + [1.0] * len(roots))
        return min(size + 0.5 * max(away.min(), 0), 2.5)

    def stretch(points: np.ndarray) -> np.ndarray:
        (x, y, z), motion = points.T, np.full(points.shape, np.nan)
        motion[at(x, 0, END), 0] = x[at(x, 0, END)] * 100 / 230000
        motion[at(z, 0, SLICE), 2] = motion[at(x, 0) & at(y, TALL), 1] = 0
        return motion

    return Tetrahedra.meshed(local_size).deck([stretch])


if __name__ == "__main__":
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    write_sample(Path(__file__).with_name("joint.inp"), build(), packed_deck=True)
