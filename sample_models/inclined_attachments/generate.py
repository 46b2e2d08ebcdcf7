"""A plate 8 mm thick with an attachment on each face, at 45 degrees to the load, with sharp toes.

It is like the specimen of Vecchiato et al. (2021), whose other dimensions are ours: a plate 24 mm
wide, attachments 8 mm thick, and legs of 6 mm. This is the half at y >= 0.
Run this file, with gmsh installed and ccx on the path, to write the deck and its results again.
"""

import sys
from pathlib import Path

import gmsh
import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))
from meshing import write_sample
from tetrahedra import Tetrahedra, at, outline

END, WIDTH, ROOT2 = 45.0, 24.0, 2**0.5


def build(size: float = 1.0) -> str:
    """Step 1 stretches the plate as 100 MPa would without the attachments."""
    occ = gmsh.model.occ
    profile = [(-10, 4), (10, 4), (4, 10), (4, 16), (-4, 16), (-4, 10)]
    face = occ.addPlaneSurface([outline([(ROOT2 * x - WIDTH / 2, y) for x, y in profile])])
    rib = [entity for entity in occ.extrude([(2, face)], WIDTH, 0, WIDTH) if entity[0] == 3]
    occ.fuse([(3, occ.addBox(-END, 0, 0, 2 * END, 4, WIDTH))], rib)

    def local_size(x: float, y: float, z: float) -> float:
        across = abs(x - z + WIDTH / 2) / ROOT2
        lower, upper = np.hypot(across - 10, y - 4), np.hypot(across - 4, y - 10)
        return min(max(size, lower), max(1.6, upper), 7.0)

    def stretch(points: np.ndarray) -> np.ndarray:
        (x, y, z), motion = points.T, np.full(points.shape, np.nan)
        motion[at(x, -END, END), 0] = x[at(x, -END, END)] * 100 / 210000
        motion[at(y, 0), 1] = motion[at(x, -END) & at(y, 0) & at(z, 0), 2] = 0
        return motion

    return Tetrahedra.meshed(local_size).deck([stretch])


if __name__ == "__main__":
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    write_sample(Path(__file__).with_name("plate.inp"), build(), packed_deck=True)
