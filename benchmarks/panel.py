"""A stiffened panel of any size in S8R: a deck with a web on every 25th line of elements."""

from pathlib import Path

import numpy as np

from weldscreen.model import Cell, Mesh, Model, Step

SIZE, PITCH, WEB = 10.0, 25, 8
SLOTS = np.array([(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1)])


def panel(shells: int, bays: int = 0) -> Model:
    """About so many shells, with no stresses. Without `bays` it is square in plan."""
    bays = bays or max(1, round((shells / (PITCH * (PITCH + WEB))) ** 0.5))
    n = bays * PITCH
    m = round(shells / (n + bays * WEB))

    def grid(a: int, b: int) -> np.ndarray:
        return 2 * np.indices((a, b)).reshape(2, -1).T[:, None] + SLOTS

    plate = np.pad(grid(n, m), ((0, 0), (0, 0), (0, 1)))
    web = np.pad(grid(m, WEB), ((0, 0), (0, 0), (1, 0)))
    webs = [web + np.array([2 * (k * PITCH + PITCH // 2), 0, 0]) for k in range(bays)]
    lattice = np.concatenate([plate, *webs])
    shape = tuple(lattice.max(axis=(0, 1)) + 1)
    keys, cells = np.unique(
        np.ravel_multi_index(lattice.reshape(-1, 3).T, shape), return_inverse=True
    )
    on_plate = np.arange(len(lattice)) < len(plate)
    return Model(
        path=Path("panel.frd"),
        mesh=Mesh(
            points=np.column_stack(np.unravel_index(keys, shape)) * SIZE / 2,
            node_ids=np.arange(1, len(keys) + 1),
            cells=cells.reshape(-1, 8).astype(np.int32),
            cell_types=np.full(len(lattice), Cell.QUAD8, np.uint8),
            element_ids=np.arange(1, len(lattice) + 1),
        ),
        thickness=np.where(on_plate, 10.0, 8.0),
        element_sets={"DECK": np.flatnonzero(on_plate), "WEB": np.flatnonzero(~on_plate)},
        steps=(Step(number=1),),
    )


def write_deck(model: Model, path: Path) -> None:
    """The panel held along its edges, under four loads: two pressures and two accelerations."""
    mesh = model.mesh
    edge = ((mesh.points[:, :2] == 0) | (mesh.points[:, :2] == mesh.points[:, :2].max(axis=0))).any(
        axis=1
    )
    with path.open("w") as file:
        file.write("*NODE, NSET=NALL\n")
        np.savetxt(file, np.column_stack([mesh.node_ids, mesh.points]), "%d, %g, %g, %g")
        for name, rows in model.element_sets.items():
            file.write(f"*ELEMENT, TYPE=S8R, ELSET={name}\n")
            np.savetxt(file, np.column_stack([rows, mesh.cells[rows]]) + 1, "%d", ", ")
        file.write("*NSET, NSET=HELD\n")
        np.savetxt(file, mesh.node_ids[edge], "%d")
        file.write("*MATERIAL, NAME=STEEL\n*ELASTIC\n210000, 0.3\n*DENSITY\n7.85e-9\n")
        for name, rows in model.element_sets.items():
            file.write(
                f"*SHELL SECTION, ELSET={name}, MATERIAL=STEEL\n{model.thickness[rows[0]]}\n"
            )
        file.write("*BOUNDARY\nHELD, 1, 3\n")
        for load in (
            "DECK, P, 0.005",
            "WEB, P, 0.05",
            "WEB, GRAV, 5e5, 0, 1, 0",
            "WEB, GRAV, 1e5, 0, 0, 1",
        ):
            file.write(f"*STEP\n*STATIC\n*DLOAD, OP=NEW\n{load}\n*EL FILE\nS\n*END STEP\n")
