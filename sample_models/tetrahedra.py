"""Decks of quadratic tetrahedra from gmsh's current model, loaded by displacements."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import gmsh
import numpy as np

from meshing import STRESS, node_lines, steel

# From the points (n, 3), their displacements; NaN leaves one free.
Motion = Callable[[np.ndarray], np.ndarray]


@dataclass(frozen=True)
class Tetrahedra:
    points: np.ndarray
    cells: np.ndarray

    @classmethod
    def meshed(cls, size: Callable[[float, float, float], float], **more: float) -> "Tetrahedra":
        gmsh.model.occ.synchronize()
        gmsh.model.mesh.setSizeCallback(lambda dim, tag, x, y, z, given: size(x, y, z))
        options = {"MeshSizeExtendFromBoundary": 0, "MeshSizeFromPoints": 0, "ElementOrder": 2}
        for name, value in (options | more).items():
            gmsh.option.setNumber(f"Mesh.{name}", value)
        gmsh.model.mesh.generate(3)
        tags, coordinates, _ = gmsh.model.mesh.getNodes()
        cells = gmsh.model.mesh.getElementsByType(11)[1].reshape(-1, 10)[:, [*range(8), 9, 8]]
        used, cells = np.unique(cells, return_inverse=True)
        points = coordinates.reshape(-1, 3)[np.argsort(tags)][np.searchsorted(np.sort(tags), used)]
        gmsh.clear()
        return cls(points, cells.reshape(-1, 10))

    def deck(self, steps: Sequence[Motion], poisson: float = 0.3) -> str:
        lines = [
            *node_lines(self.points),
            "*ELEMENT, TYPE=C3D10, ELSET=BODY",
            *(",".join(map(str, [i, *row + 1])) for i, row in enumerate(self.cells, 1)),
            *steel(poisson),
            "*SOLID SECTION, ELSET=BODY, MATERIAL=STEEL",
        ]
        for step in steps:
            motion = step(self.points)
            held = np.argwhere(~np.isnan(motion))
            lines += ["*STEP", "*STATIC", "*BOUNDARY, OP=NEW"]
            lines += [f"{n + 1},{k + 1},{k + 1},{motion[n, k]:.9e}" for n, k in held]
            lines += [STRESS, "*END STEP"]
        return "\n".join([*lines, ""])


def outline(corners: Sequence[Sequence[float]], z: float = 0.0) -> int:
    """A closed polygon in a plane of constant z, as a curve loop."""
    occ = gmsh.model.occ
    points = [occ.addPoint(x, y, z) for x, y in corners]
    return occ.addCurveLoop([occ.addLine(a, b) for a, b in zip(points, points[1:] + points[:1])])


def prism(loops: Sequence[int], length: float) -> None:
    gmsh.model.occ.extrude([(2, gmsh.model.occ.addPlaneSurface(list(loops)))], 0, 0, length)


def at(values: np.ndarray, *levels: float) -> np.ndarray:
    return np.isclose(values[:, None], levels, atol=1e-5).any(axis=1)
