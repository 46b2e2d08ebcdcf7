"""A result folder in a pyvista window, or as a picture."""

import os
import subprocess
import sys
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from weldscreen.errors import InputError, suggest
from weldscreen.model import Model
from weldscreen.output import scene
from weldscreen.output.terminal import number
from weldscreen.results.stored import Stored
from weldscreen.support.arrays import Array
from weldscreen.welds.weld import PARENT_METAL

LABELS = 5
RANKING = "ranking"  # in place of a method: each location by the first one that takes it
SIZE = (1280, 800)
FINELY_DRAWN = 20_000  # elements, up to which curved ones are subdivided
SEE_THROUGH = 0.2  # opacity
WELD_RADIUS = 0.002  # of the model's diagonal: some 4 pixels across, in the first view
FAILING_RADIUS = 2.0  # times that, so that a safe toe never hides a failing root beside it
MARKED = "squares: not screened    balls: doubtful"
PROBE = "import pyvista as p; v = p.Plotter(off_screen=True); v.add_mesh(p.Cube()); v.screenshot()"


@dataclass(frozen=True)
class Shown:
    """A result, from a folder or from a run."""

    summary: dict[str, Any]
    grid: Any  # None without a mesh
    lines: Any
    names: Array  # of the locations, worst first

    @classmethod
    def of(cls, run: Stored) -> "Shown":
        if (lines := run.data("welds.vtp")) is None:
            cause = "its stress table gave no positions"
            raise InputError(run.folder, cause, "Add the columns x, y and z.")
        return cls(run.summary, run.data("damage.vtu"), lines, run.table.text("location"))

    @property
    def limit(self) -> float:
        return scene.usable(self.summary.get("limit"))

    @property
    def methods(self) -> list[str]:
        """The ranking comes first, unless it is the first method's alone."""
        methods = list(self.summary["settings"]["method"])
        same = np.array_equal(self.lines["damage"], self.lines[_field(methods[0])], equal_nan=True)
        return methods if same else [RANKING, *methods]

    def method(self, wanted: str | None, source: Path | str) -> str:
        if wanted and wanted not in self.methods:
            cause = f"this run has no method '{wanted}'"
            raise InputError(source, cause, suggest(wanted, self.methods))
        return wanted or self.methods[0]

    def title(self, method: str) -> str:
        largest = self.summary["max_damage_by_method"].get(method, self.summary["max_damage"])
        verdict = f"; verdict: {self.summary['verdict']}" if "verdict" in self.summary else ""
        return f"{method}: largest damage {number(largest or 0.0)}, limit {self.limit:g}{verdict}"

    def marks(self) -> dict[str, Array]:
        """Positions, by what they mark."""
        doubtful = [k for k, weld in enumerate(self.summary["welds"], 1) if weld.get("doubtful")]
        welds, first = np.unique(self.lines["weld"], return_index=True)
        at_welds = np.asarray(self.lines.points)[first[np.isin(welds, doubtful)]]
        found = {"not screened": scene.marks_of(self.summary), "doubtful": at_welds}
        return {name: own for name, own in found.items() if len(own)}


def _colours() -> Any:
    from matplotlib.colors import ListedColormap

    return ListedColormap(scene.palette()[1:])


class Viewer:
    """The key m changes the method, t lets one see through, and a click names a location."""

    def __init__(self, run: Stored | Shown, method: str | None, off_screen: bool) -> None:
        import pyvista

        self.run = shown = run if isinstance(run, Shown) else Shown.of(run)
        self.methods, self.lines = shown.methods, shown.lines
        self.plotter = pyvista.Plotter(
            off_screen=off_screen, window_size=list(SIZE), title="weldscreen"
        )
        self.plotter.set_background("white")
        self.drawn, self.parent = self.lines, None
        self.radius = WELD_RADIUS * (self.lines if shown.grid is None else shown.grid).length
        if shown.grid is not None:
            self._draw_the_model(shown.grid)
        for name, points in shown.marks().items():
            spheres = name == "doubtful"
            style = {"color": scene.MARKS, "render_points_as_spheres": spheres, "pickable": False}
            self.plotter.add_points(points, point_size=14, label=name, **style)
        if shown.marks():
            self.plotter.add_text(MARKED, position="lower_right", font_size=9, color=scene.MARKS)
        self.show(shown.method(method, "method"))
        self.plotter.view_vector((1, -1, 0.8), (0, 0, 1))
        self.plotter.camera.zoom(1.2)
        self.plotter.add_key_event("m", self.next_method)
        self.plotter.add_key_event("t", self.see_through)
        if not off_screen:
            self.plotter.enable_surface_point_picking(
                self.pick, show_message=False, show_point=False, left_clicking=True
            )

    def _draw_the_model(self, grid: Any) -> None:
        """In grey. Parent metal is coloured on it, since its dots would hide it."""
        with warnings.catch_warnings(action="ignore"):  # of a default that pyvista will change
            level = 2 if grid.n_cells < FINELY_DRAWN else 1
            skin = grid.extract_surface(nonlinear_subdivision=level)
        edges = skin.extract_feature_edges(manifold_edges=False)
        if edges.n_points:
            self.plotter.add_mesh(edges, color=scene.EDGES, name="edges", pickable=False)
        welds = self.run.summary["welds"]
        parts = np.flatnonzero([weld.get("joint") == PARENT_METAL for weld in welds]) + 1
        if len(parts):
            self.drawn = self.lines.extract_points(~np.isin(self.lines["weld"], parts))
            self.parent = skin.extract_cells(np.isin(skin["weld"], parts))
            skin = skin.extract_cells(~np.isin(skin["weld"], parts))
        if skin.n_cells:
            self.plotter.add_mesh(skin, color=scene.MODEL, name="model", ambient=0.45, diffuse=0.55)

    def see_through(self) -> None:
        if model := self.plotter.actors.get("model"):
            model.prop.opacity = 1.0 if model.prop.opacity < 1 else SEE_THROUGH
            self.plotter.render()

    def _tubes(self, field: str) -> Any:
        """The welds with a body of their own: the two plates of a corner would hide a line."""
        import pyvista

        lines = self.drawn.extract_surface() if self.parent is not None else self.drawn.copy()
        if not lines.n_points:
            return None
        failing = lines[field] > self.run.limit
        worse = np.log10(np.clip(lines[field] / self.run.limit, 1, scene.ABOVE)) / 2  # outermost
        lines["radius"] = (self.radius or 1.0) * np.where(failing, FAILING_RADIUS + worse, 1.0)
        dotted = np.union1d(np.flatnonzero(failing), lines.verts[1::2])
        dots = pyvista.PolyData(lines.points[dotted])
        dots.point_data.update({name: lines[name][dotted] for name in (field, "radius")})
        ball = pyvista.Sphere(radius=1.0, theta_resolution=8, phi_resolution=5)
        bodies = [dots.glyph(orient=False, scale="radius", geom=ball)] if len(dotted) else []
        if lines.n_lines:
            bodies.append(lines.tube(scalars="radius", absolute=True, n_sides=6))
        return pyvista.merge(bodies, merge_points=False)

    def show(self, method: str) -> None:
        self.method, field, plotter = method, _field(method), self.plotter
        low, high = scene.colour_range(self.run.limit)
        scale = {"cmap": _colours(), "n_colors": scene.SHADES, "log_scale": True}
        scale |= {"clim": (low, high), "nan_color": scene.EDGES}
        bar = {"title": "damage\n", "fmt": "%.2g", "vertical": True, "n_labels": 4}
        bar |= {"color": "black", "position_y": 0.3}
        for data, name, style in (
            (self.parent, "parent", {"ambient": 0.35, "diffuse": 0.7}),
            (self._tubes(field), "welds", {"lighting": False}),
        ):
            if data is not None and data.n_points:
                plotter.add_mesh(
                    data.copy(deep=False),
                    scalars=np.maximum(data[field], low),
                    name=name,
                    scalar_bar_args=bar,
                    reset_camera=False,
                    **scale,
                    **style,
                )
        points, labels = _labels(self.run, method)
        if labels:
            plotter.add_point_labels(
                points,
                labels,
                name="hot",
                always_visible=True,
                font_size=14,
                shape_color="white",
                shape_opacity=0.8,
                point_color="black",
                point_size=8,
                reset_camera=False,
            )
        hint = (
            ""
            if plotter.off_screen
            else "\nm: next method    t: see through    click: the nearest location"
        )
        plotter.add_text(
            self.run.title(method) + hint,
            name="title",
            font_size=11,
            color="black",
        )

    def next_method(self) -> None:
        self.show(self.methods[(self.methods.index(self.method) + 1) % len(self.methods)])

    def pick(self, point: Any) -> str:
        nearest = int(np.argmin(np.linalg.norm(self.lines.points - point, axis=1)))
        name = self.run.names[self.lines["rank"][nearest] - 1]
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


def _field(method: str) -> str:
    return "damage" if method == RANKING else f"damage_{method}"


def _labels(run: Shown, method: str) -> tuple[np.ndarray, list[str]]:
    """The worst places that are far enough apart to be read."""
    lines = run.lines
    damage, chosen = np.nan_to_num(lines[_field(method)]), list[int]()
    while len(chosen) < LABELS and damage.max() > 0:
        chosen.append(int(np.argmax(damage)))
        damage = np.where(
            np.linalg.norm(lines.points - lines.points[chosen[-1]], axis=1) > 0.2 * lines.length,
            damage,
            0,
        )
    names = run.names[lines["rank"][chosen] - 1]
    values = lines[_field(method)][chosen].tolist()
    return lines.points[chosen], [f"{name}: {number(value)}" for name, value in zip(names, values)]


def view(run: Stored, method: str | None, screenshot: Path | None) -> None:
    shown = Shown.of(run)
    method = shown.method(method, run.folder)
    if screenshot is None:
        if sys.platform == "linux" and not {"DISPLAY", "WAYLAND_DISPLAY"} & {
            k for k, v in os.environ.items() if v
        }:
            raise InputError(
                run.folder, "there is no display to open a window on", "Add --screenshot FILE.png."
            )
        Viewer(shown, method, off_screen=False).plotter.show()
    else:
        take_a_picture(shown, run.model, method, screenshot)


def take_a_picture(
    run: Shown, model: Callable[[], Model | None], method: str, screenshot: Path
) -> None:
    if screenshot.suffix.lower() != ".png" or not screenshot.parent.is_dir():
        raise InputError(
            screenshot, "this is no .png file in a folder that exists", "Choose another name."
        )
    # Without OpenGL, VTK crashes rather than fails, so another process tries it first.
    if subprocess.run([sys.executable, "-c", PROBE], capture_output=True, check=False).returncode:
        _without_opengl(run, model(), method, screenshot)
        return
    import pyvista

    with pyvista.vtk_verbosity("off"):
        plotter = Viewer(run, method, off_screen=True).plotter
        plotter.screenshot(screenshot)
        plotter.close()


def _without_opengl(run: Shown, model: Model | None, method: str, path: Path) -> None:
    """The far triangles first, then the near ones, and the welds over all."""
    from matplotlib.collections import PolyCollection
    from matplotlib.colors import LogNorm
    from matplotlib.figure import Figure

    axes = np.array([[1, 1, 0], [-0.4, 0.4, 1], [1, -1, 0.8]])
    axes /= np.linalg.norm(axes, axis=1, keepdims=True)
    figure = Figure(figsize=(SIZE[0] / 100, SIZE[1] / 100), layout="constrained")
    ax, lines = figure.subplots(), run.lines
    if model:
        shape = scene.surface(model)
        seen = (shape.points @ axes.T)[shape.corners]
        seen = seen[np.argsort(seen[..., 2].mean(axis=1))]
        normal = np.cross(seen[:, 1] - seen[:, 0], seen[:, 2] - seen[:, 0])
        light = 0.68 + 0.25 * np.abs(normal @ [0.3, 0.5, 0.8]) / np.maximum(
            np.linalg.norm(normal, axis=1), 1e-300
        )
        ax.add_collection(
            PolyCollection(
                list(seen[..., :2]), color=np.repeat(light[:, None], 3, axis=1), linewidths=0.3
            )
        )
    damage, norm = lines[_field(method)], LogNorm(*scene.colour_range(run.limit), clip=True)
    order = np.argsort(np.nan_to_num(damage))
    x, y = (lines.points[order] @ axes[:2].T).T
    dots = ax.scatter(
        x,
        y,
        c=np.maximum(damage[order], norm.vmin or 0),
        norm=norm,
        cmap=_colours(),
        s=14,
    )
    for name, points in run.marks().items():
        marker = "D" if name == "doubtful" else "x"
        ax.scatter(*(points @ axes[:2].T).T, color=scene.MARKS, marker=marker, label=name)
        ax.legend(loc="lower right")
    for point, label in zip(*_labels(run, method)):
        ax.annotate(f"  {label}", tuple(point @ axes[:2].T), parse_math=False)
    ax.set(aspect="equal", title=run.title(method))
    ax.axis("off")
    figure.colorbar(dots, label="damage", shrink=0.5)
    figure.savefig(path, dpi=100)
