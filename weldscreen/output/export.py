"""The damage fields in other programs' formats."""

from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np

from weldscreen.errors import InputError, suggest
from weldscreen.model import Cell, Mesh
from weldscreen.solvers import writers
from weldscreen.support.arrays import Array

Writer = Callable[[Path, Mesh, Mapping[str, Array]], None]

# Of meshio's formats, those that keep cell fields and NaN: suffix, and its name and options.
MESHIO_FORMATS: dict[str, tuple[str, dict]] = {
    "xdmf": ("xdmf", {}),
    "vtk": ("vtk42", {}),
    "msh": ("gmsh22", {"binary": True}),
}
MESHIO_CELLS = {
    Cell.POINT: "vertex",
    Cell.LINE2: "line",
    Cell.LINE3: "line3",
    Cell.TRI3: "triangle",
    Cell.TRI6: "triangle6",
    Cell.QUAD4: "quad",
    Cell.QUAD8: "quad8",
    Cell.TET4: "tetra",
    Cell.TET10: "tetra10",
    Cell.PYRAMID5: "pyramid",
    Cell.PYRAMID13: "pyramid",  # meshio 5.3 cannot hold these two, so they lose their mid-sides
    Cell.WEDGE15: "wedge",
    Cell.WEDGE6: "wedge",
    Cell.HEX8: "hexahedron",
    Cell.HEX20: "hexahedron20",
}
CORNERS_ONLY = {Cell.PYRAMID13: 5, Cell.WEDGE15: 6}


def _through_meshio(path: Path, mesh: Mesh, fields: Mapping[str, Array]) -> None:
    import meshio

    rows = {Cell(kind): mesh.cell_types == kind for kind in np.unique(mesh.cell_types)}
    cells = [
        (MESHIO_CELLS[cell], mesh.cells[chosen, : CORNERS_ONLY.get(cell, cell.nodes)])
        for cell, chosen in rows.items()
    ]
    data = {
        name: [v[chosen].astype(float) for chosen in rows.values()] for name, v in fields.items()
    }
    if path.suffix == ".msh":
        tags = [np.ones(len(block), int) for _, block in cells]
        data |= {"gmsh:physical": tags, "gmsh:geometrical": tags}
    name, options = MESHIO_FORMATS[path.suffix[1:]]
    meshio.write(path, meshio.Mesh(mesh.points, cells, cell_data=data), name, **options)


def exporter(name: str) -> tuple[str, Writer]:
    """A format's file name in the result folder, and its writer."""
    known: dict[str, Writer] = dict.fromkeys(MESHIO_FORMATS, _through_meshio) | writers()
    suffix = name.lower().lstrip(".")
    if suffix not in known:
        raise InputError(
            "export", f"'{name}' is no format that can be written", suggest(name, known)
        )
    return f"damage.{suffix}", known[suffix]
