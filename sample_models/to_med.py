"""Writes a ccx shell solution in the form of Code_Aster's results, with medcoupling.

Code_Aster itself is not run. The layout follows real files: EFGE_ELNO in each element's user frame,
with quadratic shells as COQUE_3D's seven- and nine-node cells. Nothing here uses weldscreen, so the
file is an independent test of its reader.
"""

from pathlib import Path

import medcoupling as mc
import numpy as np

from meshing import ShellMesh

PRINTED = "*EL FILE\nS, NOE\n*EL PRINT, ELSET=EALL, GLOBAL=YES\nS"
FORCES = ["NXX", "NYY", "NXY", "MXX", "MYY", "MXY", "QX", "QY"]
QUAD = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (0, -1), (1, 0), (0, 1), (-1, 0), (0, 0)])
TRIANGLE = np.array([(0, 0), (6, 0), (0, 6), (3, 0), (3, 3), (0, 3), (2, 2)]) / 6


def read_dat(path: Path) -> list[dict[int, list]]:
    """For each step and element, the stress tensors at its integration points."""
    steps: list[dict[int, list]] = []
    for line in path.read_text().splitlines():
        if line.startswith(" stresses"):
            steps.append({})
        elif line.strip():
            element, _, xx, yy, zz, xy, xz, yz = map(float, line.split())
            steps[-1].setdefault(int(element), []).append(
                [[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]]
            )
    return steps


def section_forces(
    tensors: np.ndarray, corners: np.ndarray, t: float, vector: np.ndarray
) -> np.ndarray:
    """The eight forces at each node of a flat S8R or S6."""
    if len(corners) == 4:
        normal = np.cross(corners[2] - corners[0], corners[3] - corners[1])
        layers, heights, weights = tensors.reshape(2, 4, 3, 3), np.array([-1, 1]) / 3**0.5, [1, 1]
        points, nodes = np.array([(-1, -1), (1, -1), (-1, 1), (1, 1)]) / 3**0.5, QUAD
    else:
        normal = np.cross(corners[1] - corners[0], corners[2] - corners[0])
        layers, heights = tensors.reshape(3, 3, 3, 3), np.array([-1, 0, 1]) * 0.6**0.5
        weights, points, nodes = (
            np.array([5, 8, 5]) / 9,
            np.array([(1, 1), (4, 1), (1, 4)]) / 6,
            TRIANGLE,
        )
    normal /= np.linalg.norm(normal)
    x = vector - vector @ normal * normal
    x /= np.linalg.norm(x)
    axes = np.array([x, np.cross(normal, x), normal])
    local = axes @ layers @ axes.T
    force = np.tensordot(weights, local, 1) * t / 2
    moment = np.tensordot(weights * heights, local, 1) * t * t / 4
    in_plane = (slice(None), [0, 1, 0], [0, 1, 1])
    values = np.hstack([force[in_plane], moment[in_plane], force[:, :2, 2]])

    def terms(at: np.ndarray) -> np.ndarray:
        return np.column_stack([np.ones(len(at)), at, at.prod(axis=1)])[:, : len(points)]

    return terms(nodes) @ np.linalg.solve(terms(points), values)


def write(path: Path, mesh: ShellMesh, steps: list[dict[int, list]], vectors: dict) -> None:
    """In m and Pa, from a mesh and stresses in mm and MPa. `vectors` is VECTEUR by section."""
    rows = sorted(range(len(mesh.elements)), key=lambda i: len(mesh.elements[i][1]))
    points, cells = list(mesh.points), mc.MEDCouplingUMesh("MAIL", 2)
    cells.allocateCells()
    corners = {}
    for i in rows:
        nodes = mesh.elements[i][1]
        corners[i] = np.array([points[n] for n in nodes[: len(nodes) // 2]])
        points.append(corners[i].mean(axis=0))
        kind = mc.NORM_QUAD9 if len(nodes) == 8 else mc.NORM_TRI7
        cells.insertNextCell(kind, [*nodes, len(points) - 1])
    cells.setCoords(mc.DataArrayDouble(np.array(points) / 1000))
    whole = mc.MEDFileUMesh()
    whole.setMeshAtLevel(0, cells)
    whole.setRenumFieldArr(0, mc.DataArrayInt([i + 1 for i in rows]))
    groups = []
    for name in mesh.thickness:
        groups.append(
            mc.DataArrayInt([k for k, i in enumerate(rows) if mesh.elements[i][0] == name])
        )
        groups[-1].setName(name)
    whole.setGroupsAtLevel(0, groups)
    whole.write33(str(path), 2)
    for number, tensors in enumerate(steps, 1):
        values = []
        for i in rows:
            name = mesh.elements[i][0]
            section = mesh.thickness[name], np.array(vectors[name], float)
            values.append(section_forces(np.array(tensors[i + 1]), corners[i], *section))
        in_si = np.concatenate(values) * [1e3, 1e3, 1e3, 1, 1, 1, 1e3, 1e3]
        array = mc.DataArrayDouble(in_si.astype(np.float32).astype(float))  # it packs better
        array.setInfoOnComponents(FORCES)
        field = mc.MEDCouplingFieldDouble(mc.ON_GAUSS_NE, mc.ONE_TIME)
        field.setName("resu____EFGE_ELNO")
        field.setMesh(cells)
        field.setArray(array)
        field.setTime(float(number), number, number)
        state = mc.MEDFileField1TS()
        state.setFieldNoProfileSBT(field)
        state.write(str(path), 0)
