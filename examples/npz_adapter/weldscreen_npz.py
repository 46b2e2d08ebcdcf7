"""A whole adapter, for four-node shells and their stresses in a NumPy archive."""

from pathlib import Path

import numpy as np

from weldscreen.model import Cell, Mesh, Model, ReadOptions, Step

SUFFIXES = (".npz",)


def read(path: Path, options: ReadOptions) -> Model:
    data = dict(np.load(path))
    points, cells, stress = data["points"], data["cells"], data["stress"]  # (step, cell, 4, 2, 6)
    mesh = Mesh(
        points=points,
        node_ids=np.arange(1, len(points) + 1),
        cells=cells,
        cell_types=np.full(len(cells), Cell.QUAD4),
        element_ids=np.arange(1, len(cells) + 1),
    )
    return Model(
        path=path,
        mesh=mesh,
        thickness=data["thickness"],
        element_sets={"WELD": data["throats"]},
        steps=tuple(Step(number=n + 1) for n in range(len(stress))),
        shell_stress=lambda step, elements: stress[step - 1, elements],
    )
