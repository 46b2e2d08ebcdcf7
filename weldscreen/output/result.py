"""The result that `weldscreen.screen` returns."""

import json
import os
from collections.abc import Iterable
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from weldscreen.errors import InputError
from weldscreen.output.export import Writer, exporter
from weldscreen.output.pages import environment
from weldscreen.output.report import records, write_report
from weldscreen.output.terminal import MOST_ROWS
from weldscreen.results.fields import cell_fields, damage_grid, save_vtk, weld_lines
from weldscreen.results.folder import SUMMARY, write_folder
from weldscreen.results.run import Run
from weldscreen.results.schedule import schedule
from weldscreen.results.summary import summarize
from weldscreen.stress.table import stress_columns
from weldscreen.support.arrays import Array
from weldscreen.support.progress import busy
from weldscreen.tables.writing import write_table

if TYPE_CHECKING:
    import pyvista

IN_A_NOTEBOOK = (
    "weld",
    "verdict",
    "type",
    "throat",
    "toe_utilisation",
    "root_utilisation",
    "damage",
    "to_pass",
)


def _structured(columns: dict[str, Array]) -> Array:
    return np.asarray(np.rec.fromarrays(list(columns.values()), names=list(columns)))  # type: ignore[call-overload]


def _relative(path: Path, start: Path) -> str:
    try:
        return Path(os.path.relpath(path.resolve(), start.resolve())).as_posix()
    except ValueError:  # on another drive
        return path.resolve().as_posix()


class Result:
    """A finished screening. Its tables are NumPy structured arrays, which pandas accepts."""

    def __init__(self, run: Run) -> None:
        self._run = run

    def __repr__(self) -> str:
        count = len(self._run.damage)
        return f"<weldscreen.Result: {count} locations, max_damage {self.max_damage:.4g}>"

    def _repr_html_(self) -> str:
        welds = records(self._schedule, slice(MOST_ROWS))
        template = environment().get_template("pages/result.html.jinja")
        return str(
            template.render(
                summary=self.summary, welds=welds, columns=IN_A_NOTEBOOK, most=MOST_ROWS
            )
        )

    @cached_property
    def _schedule(self) -> dict[str, Array]:
        return schedule(self._run)

    def plot(self, method: str | None = None, screenshot: str | PathLike[str] | None = None) -> Any:
        """Show the welds in 3D as `weldscreen view` does: in a window, a notebook or a .png file.

        Examples
        --------
        >>> result = weldscreen.screen(samples / "bracket/job.toml")
        >>> result.plot(screenshot=scratch / "damage.png")
        >>> (scratch / "damage.png").is_file()
        True
        """
        from weldscreen.output import viewer

        run, data = self._run, self.to_pyvista()
        grid, lines = (data, weld_lines(run)) if run.model else (None, data)
        shown = viewer.Shown(self.summary, grid, lines, run.table["location"])
        method = shown.method(method, "method")
        if screenshot is None:
            return viewer.Viewer(shown, method, off_screen=False).plotter.show()
        viewer.take_a_picture(shown, lambda: run.model, method, Path(screenshot))
        return None

    @cached_property
    def locations(self) -> Array:
        """The rows of locations.csv, worst first."""
        return _structured(self._run.table)

    @property
    def hot_spots(self) -> Array:
        """The rows of `locations` that are distinct peaks along their weld."""
        return self.locations[self.locations["hot_spot"] == 1]

    @cached_property
    def stresses(self) -> Array:
        """The rows of stresses.csv."""
        return _structured(self._stress_columns())

    @cached_property
    def summary(self) -> dict[str, Any]:
        """The contents of summary.json."""
        return summarize(self._run)

    @property
    def max_damage(self) -> float:
        return self._run.max_damage

    @property
    def verdict(self) -> str:
        """One of "pass", "fail" and "open". The summary has the `open_points`."""
        return self._run.judgement.verdict.state

    @property
    def warnings(self) -> list[str]:
        return [finding.text for finding in self._run.judgement.warnings]

    def to_pyvista(self) -> "pyvista.DataSet":
        """The user's mesh with the fields of damage.vtu; from a stress table, the weld lines.

        Examples
        --------
        >>> grid = weldscreen.screen(samples / "bracket/job.toml").to_pyvista()
        >>> grid.n_cells, "damage" in grid.cell_data
        (888, True)
        """
        run = self._run
        if run.model:
            return damage_grid(run, run.model.mesh)
        if not self._has_positions:
            cause = "the table gives no positions to draw"
            raise InputError(run.case.settings.origin.results, cause, "Add the columns x, y and z.")
        return weld_lines(run)

    def save(self, folder: str | PathLike[str], export: Iterable[str] = ()) -> Path:
        """Write the result folder, replacing an earlier result in it, and return its path.

        `export` adds formats to the job's: "frd", "med", "xdmf", "vtk" or "msh".

        Examples
        --------
        >>> folder = weldscreen.screen(samples / "bracket/job.toml").save(scratch / "out")
        >>> (folder / "report.html").is_file()
        True
        """
        settings, model = self._run.case.settings, self._run.model
        formats = dict(
            map(
                exporter, [*settings.top.export, *([export] if isinstance(export, str) else export)]
            )
        )
        if formats and not model:
            cause = "a stress table has no mesh to export"
            raise InputError(settings.origin.results, cause, "Screen the solver's results instead.")
        inputs = [item.path for item in self._run.inputs if item.path.parent != settings.results]
        with busy("Writing the result"):
            write_folder(
                Path(folder), lambda stage: self._write(stage, formats, Path(folder)), inputs
            )
        return Path(folder)

    @property
    def _has_positions(self) -> bool:
        return bool(np.isfinite(self._run.case.locations.position).all(axis=1).any())

    def _stress_columns(self) -> dict[str, Array]:
        case = self._run.case
        return stress_columns(case.welds, case.locations, case.stress)

    def _write(self, folder: Path, formats: dict[str, Writer], final: Path) -> None:
        run = self._run
        for name, columns in (("locations", run.table), ("stresses", self._stress_columns())):
            numbers = columns["element"]
            if not numbers.all():  # 0 is unknown
                numbers = np.where(numbers > 0, numbers.astype(str), "")
            write_table(folder / f"{name}.csv", columns | {"element": numbers})
        if run.model:
            save_vtk(damage_grid(run, run.model.mesh), folder / "damage.vtu")
            for name, write in formats.items():
                write(folder / name, run.model.mesh, cell_fields(run, run.model.mesh))
        if self._has_positions:
            save_vtk(weld_lines(run), folder / "welds.vtp")
        write_table(folder / "schedule.csv", self._schedule)
        write_report(folder / "report.html", run, self.summary, self._schedule)
        files = {
            "files": sorted([SUMMARY, *(path.name for path in folder.iterdir())]),
            "job_folder": _relative(run.case.settings.origin.path("."), final),
        }
        text = json.dumps(self.summary | files, indent=1, ensure_ascii=False, allow_nan=False)
        (folder / SUMMARY).write_text(text + "\n", encoding="utf-8")
