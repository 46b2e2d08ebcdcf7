"""A result folder in a pyvista window, or as a picture."""

import os
import subprocess
import sys
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from weldscreen.errors import InputError, suggest
from weldscreen.output.scene import colour_range, surface
from weldscreen.output.terminal import number
from weldscreen.results.stored import Stored

LABELS = 5
RANKING = "ranking"  # in place of a method: each location by the first one that takes it
SIZE = (1280, 800)
PROBE = "import pyvista as p; v = p.Plotter(off_screen=True); v.add_mesh(p.Cube()); v.screenshot()"


class Viewer:
    """The key m changes the method, and a click near a weld names its location."""

    def __init__(self, run: Stored, method: str | None, off_screen: bool) -> None:
        import pyvista

        self.run, self.methods = run, _methods(run)
        self.grid, self.lines = run.data("damage.vtu"), _lines(run)
        self.plotter = pyvista.Plotter(
            off_screen=off_screen, window_size=list(SIZE), title="weldscreen"
        )
        self.plotter.set_background("white")
        if self.grid is not None:
            with warnings.catch_warnings(action="ignore"):  # of a default that pyvista will change
                level = 2 if self.grid.n_cells < 20_000 else 1
                self.grid = self.grid.extract_surface(nonlinear_subdivision=level)
        self.drawn, welds = self.lines, run.summary["welds"]
        parts = np.array([weld.get("joint") == "parent metal" for weld in welds])
        if self.grid is not None and parts.any():  # the mesh shows those; their dots would hide it
            self.drawn = self.lines.extract_points(~parts[self.lines["weld"] - 1])
        self.show(_method(run, method))
        self.plotter.view_vector((1, -1, 0.8), (0, 0, 1))
        self.plotter.add_key_event("m", self.next_method)
        if not off_screen:
            self.plotter.enable_surface_point_picking(
                self.pick, show_message=False, show_point=False, left_clicking=True
            )

    def show(self, method: str) -> None:
        self.method, field, plotter = method, _field(method), self.plotter
        largest = _largest(self.run, method)
        scale = {
            "cmap": "viridis",
            "log_scale": True,
            "clim": colour_range(largest),
            "nan_color": "lightgrey",
        }
        bar = {
            "title": "damage\n",
            "fmt": "%.2g",
            "vertical": True,
            "n_labels": 4,
            "color": "black",
            "position_y": 0.3,
        }
        for data, name, style in (
            (self.grid, "model", {"ambient": 0.35, "diffuse": 0.7}),
            (self.drawn, "welds", {"line_width": 4, "point_size": 10, "lighting": False}),
        ):
            if data is not None and data.n_points:
                values = np.maximum(data[field], scale["clim"][0])  # type: ignore[index]
                plotter.add_mesh(
                    data.copy(deep=False),
                    scalars=values,
                    name=name,
                    scalar_bar_args=bar,
                    reset_camera=False,
                    **scale,
                    **style,
                )
        points, labels = _labels(self.run, self.lines, method)
        if labels:
            plotter.add_point_labels(
                points,
                labels,
                name="hot",
                always_visible=True,
                font_size=14,
                shape_color="white",
                shape_opacity=0.8,
                point_color="red",
                point_size=8,
                reset_camera=False,
            )
        hint = "" if plotter.off_screen else "\nm: next method    click: the nearest location"
        plotter.add_text(
            f"{method}: largest damage {number(largest)}{hint}",
            name="title",
            font_size=11,
            color="black",
        )

    def next_method(self) -> None:
        self.show(self.methods[(self.methods.index(self.method) + 1) % len(self.methods)])

    def pick(self, point: Any) -> str:
        nearest = int(np.argmin(np.linalg.norm(self.lines.points - point, axis=1)))
        name = self.run.table.text("location")[self.lines["rank"][nearest] - 1]
        damages = ", ".join(
            f"{m} {number(float(self.lines[_field(m)][nearest]))}" for m in self.methods
        )
        text = f"{name}, element {self.lines['element'][nearest]}: {damages}"
        self.plotter.add_text(
            text, position="lower_left", name="picked", font_size=11, color="black"
        )
        self.plotter.add_points(
            self.lines.points[[nearest]],
            name="mark",
            color="red",
            point_size=14,
            reset_camera=False,
            pickable=False,
        )
        print(text, flush=True)
        return text


def _methods(run: Stored) -> list[str]:
    """The ranking comes first, unless it is the first method's alone."""
    methods = list(run.summary["settings"]["method"])
    whole, first = (run.table.numbers(_field(m), blank=True) for m in (RANKING, methods[0]))
    return methods if np.array_equal(whole, first, equal_nan=True) else [RANKING, *methods]


def _field(method: str) -> str:
    return "damage" if method == RANKING else f"damage_{method}"


def _largest(run: Stored, method: str) -> float:
    return run.summary["max_damage_by_method"].get(method, run.summary["max_damage"]) or 0.0


def _method(run: Stored, method: str | None) -> str:
    methods = _methods(run)
    if method and method not in methods:
        raise InputError(run.folder, f"this run has no method '{method}'", suggest(method, methods))
    return method or methods[0]


def _lines(run: Stored) -> Any:
    if (lines := run.data("welds.vtp")) is None:
        raise InputError(
            run.folder, "its stress table gave no positions", "Add the columns x, y and z."
        )
    return lines


def _labels(run: Stored, lines: Any, method: str) -> tuple[np.ndarray, list[str]]:
    """The worst places that are far enough apart to be read."""
    damage, chosen = np.nan_to_num(lines[_field(method)]), list[int]()
    while len(chosen) < LABELS and damage.max() > 0:
        chosen.append(int(np.argmax(damage)))
        damage = np.where(
            np.linalg.norm(lines.points - lines.points[chosen[-1]], axis=1) > 0.2 * lines.length,
            damage,
            0,
        )
    names = run.table.text("location")[lines["rank"][chosen] - 1]
    values = lines[_field(method)][chosen].tolist()
    return lines.points[chosen], [f"{name}: {number(value)}" for name, value in zip(names, values)]


def view(run: Stored, method: str | None, screenshot: Path | None) -> None:
    method, lines = _method(run, method), _lines(run)
    if screenshot is None:
        if sys.platform == "linux" and not {"DISPLAY", "WAYLAND_DISPLAY"} & {
            k for k, v in os.environ.items() if v
        }:
            raise InputError(
                run.folder, "there is no display to open a window on", "Add --screenshot FILE.png."
            )
        Viewer(run, method, off_screen=False).plotter.show()
        return
    if screenshot.suffix.lower() != ".png" or not screenshot.parent.is_dir():
        raise InputError(
            screenshot, "this is no .png file in a folder that exists", "Choose another name."
        )
    # Without OpenGL, VTK crashes rather than fails, so another process tries it first.
    if subprocess.run([sys.executable, "-c", PROBE], capture_output=True, check=False).returncode:
        _without_opengl(run, lines, method, screenshot)
        return
    import pyvista

    with pyvista.vtk_verbosity("off"):
        plotter = Viewer(run, method, off_screen=True).plotter
        plotter.screenshot(screenshot)
        plotter.close()


def _without_opengl(run: Stored, lines: Any, method: str, path: Path) -> None:
    """The far triangles first, then the near ones, and the welds over all."""
    from matplotlib.collections import PolyCollection
    from matplotlib.colors import LogNorm
    from matplotlib.figure import Figure

    axes = np.array([[1, 1, 0], [-0.4, 0.4, 1], [1, -1, 0.8]])
    axes /= np.linalg.norm(axes, axis=1, keepdims=True)
    figure = Figure(figsize=(SIZE[0] / 100, SIZE[1] / 100), layout="constrained")
    ax, largest = figure.subplots(), _largest(run, method)
    if model := run.model():
        shape = surface(model)
        seen = (shape.points @ axes.T)[shape.corners]
        seen = seen[np.argsort(seen[..., 2].mean(axis=1))]
        normal = np.cross(seen[:, 1] - seen[:, 0], seen[:, 2] - seen[:, 0])
        light = 0.5 + 0.4 * np.abs(normal @ [0.3, 0.5, 0.8]) / np.maximum(
            np.linalg.norm(normal, axis=1), 1e-300
        )
        ax.add_collection(
            PolyCollection(
                list(seen[..., :2]), color=np.repeat(light[:, None], 3, axis=1), linewidths=0.3
            )
        )
    damage, norm = lines[_field(method)], LogNorm(*colour_range(largest), clip=True)
    order = np.argsort(np.nan_to_num(damage))
    x, y = (lines.points[order] @ axes[:2].T).T
    dots = ax.scatter(
        x,
        y,
        c=np.maximum(damage[order], norm.vmin or 0),
        norm=norm,
        s=14,
    )
    for point, label in zip(*_labels(run, lines, method)):
        ax.annotate(f"  {label}", tuple(point @ axes[:2].T), parse_math=False)
    ax.set(aspect="equal", title=f"{method}: largest damage {number(largest)}")
    ax.axis("off")
    figure.colorbar(dots, label="damage", shrink=0.5)
    figure.savefig(path, dpi=100)
