"""A result folder, opened again."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from weldscreen.errors import InputError
from weldscreen.model import Mesh, Model
from weldscreen.results.folder import SUMMARY, read_summary
from weldscreen.stress.local import LocalStress
from weldscreen.stress.table import read_stresses
from weldscreen.support.arrays import ranges
from weldscreen.support.files import require
from weldscreen.tables.reading import Table, read_table
from weldscreen.welds.locations import OF_METHODS, Locations, Unscreened, Weld

RESULTS = {"name", "length", "closed", "max_damage", "locations", "required_throat"}


@dataclass(frozen=True)
class Stored:
    folder: Path

    @cached_property
    def summary(self) -> dict[str, Any]:
        summary = read_summary(self.folder)
        if missing := {"files", "welds", "job", "inputs", "settings", "hot_spots"} - set(summary):
            raise InputError(
                self.folder / SUMMARY, f"it lacks '{min(missing)}'", "Run the job again."
            )
        return summary

    def file(self, name: str) -> Path | None:
        return require(self.folder / name) if name in self.summary["files"] else None

    @cached_property
    def table(self) -> Table:
        """locations.csv."""
        self.summary  # noqa: B018  (it says first if this is no result folder)
        return read_table(require(self.folder / "locations.csv"), ["location", "weld", "damage"])

    @property
    def unscreened(self) -> list[Unscreened]:
        """What the model's welds lacked; not what a method left out."""
        notes = self.summary["not_screened"][: self.summary["from_model"]["not_screened"]]
        return [
            Unscreened(
                what=n["what"],
                reason=n["reason"],
                elements=tuple(n["elements"]),
                position=tuple(n["position"]),
            )
            for n in notes
        ]

    @property
    def warnings(self) -> list[str]:
        return self.summary["warnings"][: self.summary["from_model"]["warnings"]]

    def stresses(self) -> tuple[list[Weld], Locations, LocalStress]:
        known = {weld["name"]: weld for weld in self.summary["welds"]}
        welds, locations, stress = read_stresses(require(self.folder / "stresses.csv"))

        def restored(weld: Weld) -> Weld:
            was = known.get(weld.name, {})
            facts = {key: value for key, value in was.items() if key not in RESULTS}
            return replace(
                weld,
                length=was.get("length") or np.nan,
                closed=was.get("closed", False),
                facts=facts,
            )

        return (
            list(map(restored, welds)),
            replace(locations, flags=locations.flags & ~OF_METHODS.value),
            stress,
        )

    def data(self, name: str) -> Any:
        """A VTK file of the folder, or None if the run had no such."""
        import pyvista

        if (path := self.file(name)) is None:
            return None
        with pyvista.vtk_verbosity("off"):
            data = pyvista.read(path)
        if "damage" not in data.array_names:
            raise InputError(path, "the file is damaged", "Run the job again.")
        return data

    def model(self) -> Model | None:
        """The mesh alone."""
        import pyvista

        if (grid := self.data("damage.vtu")) is None:
            return None
        counts = np.diff(pyvista.convert_array(grid.GetCells().GetOffsetsArray()))
        cells = np.full((grid.n_cells, counts.max()), -1, np.int32)
        column, row = ranges(0 * counts, counts)
        cells[row, column] = grid.cell_connectivity
        ids = {
            "node_ids": np.array(grid.point_data["node"]),
            "element_ids": np.array(grid.cell_data["element"]),
        }
        mesh = Mesh(
            points=np.array(grid.points), cells=cells, cell_types=np.array(grid.celltypes), **ids
        )
        return Model(path=self.folder, mesh=mesh, thickness=np.full(grid.n_cells, np.nan), steps=())
