"""The test specimen of Yanchukovich (2021), chapter 5: a tube welded on an RHS 100 x 80 x 5.

Mid-surfaces in S8R, N and mm. The RHS runs along x with both ends held, and its top wall lies at
z = 0. The toes are one leg from the outer faces, and the tube is held by the weld row alone.
Run this file, with ccx on the path, to write the deck and its results again.
"""

import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))
from meshing import ShellMesh, Surface, graded, spaced, write_sample

LENGTH, WALL, FLAT, SIDE, BEND = 750.0, 5.0, 40.0, 60.0, 7.5  # FLAT is half the top's flat width
OUTER, HEIGHT = 21.2, 230.0
DEPTH = SIDE + 2 * BEND


def section(s: float) -> tuple[float, float]:
    """(y, z) round the RHS: s = 0 to 1 is the top, then a corner, a side, and so on up to 8."""
    part, f = divmod(s, 1)
    half = (FLAT, SIDE / 2)[int(part) // 2 % 2], (SIDE / 2, FLAT)[int(part) // 2 % 2]
    if part % 2:
        a, b = half[0] + BEND * np.sin(f * np.pi / 2), half[1] + BEND * np.cos(f * np.pi / 2)
    else:
        a, b = half[0] * (2 * f - 1), half[1] + BEND
    for _ in range(int(part) // 2):
        a, b = b, -a
    return a, b - DEPTH / 2


def add_rhs(mesh: ShellMesh, toe: float, size: float, count: int) -> None:
    """The RHS, with a ring of nodes of radius `toe` on its top. `count` elements span a quarter."""
    quarter = np.linspace(0, 1, count + 1)
    outer = graded(FLAT, LENGTH / 2, 2 * FLAT / count, 45.0)
    middle = FLAT * (2 * quarter - 1)

    def wall(x: float, s: float) -> tuple[float, ...]:
        return x, *section(s % 8)

    for xs in (-outer[::-1], outer):
        mesh.patch("RHS", WALL, wall, xs, quarter)
    parts = [np.linspace(k, k + 1, n + 1)[1:] for k, n in enumerate((2, 4, 2, 4, 2, 4, 2), 1)]
    mesh.patch("RHS", WALL, wall, np.r_[-outer[:0:-1], middle, outer[1:]], np.r_[1, *parts])

    def square(half: float, s: float) -> complex:
        side, f = divmod(s, 1)
        return half * (1 + (2 * f - 1) * 1j) * 1j ** int(side)

    def circle(radius: float, s: float) -> tuple[float, ...]:
        return radius * np.cos((s - 0.5) * np.pi / 2), radius * np.sin((s - 0.5) * np.pi / 2), 0.0

    def between(radius: float, half: float) -> Surface:
        def surface(f: float, s: float) -> np.ndarray:
            corner = square(half, s)
            return (1 - f) * np.array(circle(radius, s)) + f * np.array(
                [corner.real, corner.imag, 0]
            )

        return surface

    around = np.linspace(0, 4, 4 * count + 1)
    rows = np.linspace(0, 1, max(2, round(10 / size) + 1))
    mesh.patch("RHS", WALL, circle, [toe, toe + size], around)
    mesh.patch("RHS", WALL, between(toe + size, FLAT), rows, around)
    mesh.patch("RHS", WALL, between(toe, 0.45 * toe), rows[::-1], around)
    core = 0.45 * toe * (2 * quarter - 1)
    mesh.patch("RHS", WALL, lambda x, y: (x, y, 0.0), core, core)


def build(tube: float = 6.3, throat: float | None = 4.0, size: float = 5.0) -> str:
    """The deck. With no throat, the tube shares its nodes with the RHS and there is no weld row."""
    mesh, radius, count = ShellMesh(), OUTER - tube / 2, 2 * round(20 / size)
    leg = (throat or 0.0) * 2**0.5
    toe, foot, top = (OUTER + leg, WALL / 2 + leg, WALL / 2 + HEIGHT)
    if throat is None:
        toe, foot = radius, 0.0
    add_rhs(mesh, toe, size, count)
    angles = np.linspace(0, 2 * np.pi, 4 * count + 1)

    def cone(f: float, angle: float) -> tuple[float, ...]:
        r = toe + f * (radius - toe)
        return r * np.cos(angle), r * np.sin(angle), f * foot

    def cylinder(z: float, angle: float) -> tuple[float, ...]:
        return radius * np.cos(angle), radius * np.sin(angle), z

    heights = np.r_[spaced(foot, foot + 15, size)[:-1], graded(foot + 15, top, 8.0, 45.0)]
    mesh.patch("TUBE", tube, cylinder, heights, angles)
    if throat:
        mesh.patch("WELD", throat, cone, [0, 1], angles)

    xs = np.unique(np.array(mesh.points)[[nodes[0] for _, nodes in mesh.elements], 0].round(6))
    station = xs[np.argmin(np.abs(xs - 150))]

    def side_walls(p: np.ndarray) -> np.ndarray:
        return np.isclose(np.abs(p[:, 0]), station) & np.isclose(np.abs(p[:, 1]), FLAT + BEND)

    steps = {
        "vertical bending: 60 kN up, shared by the side walls on both sides of the tube": (
            mesh.line_load(side_walls, (0, 0, 6e4))
        ),
        "lateral: 1 kN across the RHS at the tube's top": (
            mesh.line_load(lambda p: np.isclose(p[:, 2], top), (0, 1e3, 0))
        ),
    }
    return mesh.deck("Tube on RHS", lambda p: np.isclose(np.abs(p[:, 0]), LENGTH / 2), steps)


if __name__ == "__main__":
    write_sample(Path(__file__).with_name("tube_on_rhs.inp"), build())
