"""A ladder frame of RHS, tubes, gussets and stiffeners, with no weld elements and no weld sets.

gmsh meshes the mid-surfaces freely with S8R and S6, in N and mm. `geometry` also lists the welds
that the drawing has, for the tests to look for.
Run this file, with gmsh installed and ccx on the path, to write the deck and its results again.
"""

import sys
from pathlib import Path

import gmsh
import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))
from meshing import STRESS, ShellMesh, write_sample

LENGTH, SPAN, POST, GUSSET, RADIUS = 1000.0, 300.0, 150.0, 60.0, 22.0
WIDE, HIGH, SQUARE = 95.0, 75.0, 50.0
THICKNESS = {"CHORD": 5, "TUBE": 4, "POST": 4, "GUSSET": 6, "STIFFENER": 6, "END": 12}
occ = gmsh.model.occ


def polygon(*corners: tuple) -> list:
    points = [occ.addPoint(*corner) for corner in corners]
    lines = [occ.addLine(a, b) for a, b in zip(points, points[1:] + points[:1])]
    return [(2, occ.addPlaneSurface([occ.addCurveLoop(lines)]))]


def hollow(section: int, at: tuple, turn: tuple | None, along: tuple) -> list:
    """The walls that a flat section's outline sweeps."""
    if turn:
        occ.rotate([(2, section)], 0, 0, 0, *turn, np.pi / 2)
    occ.translate([(2, section)], *at)
    outline = [(1, abs(tag)) for tag in occ.getCurveLoops(section)[1][0]]
    occ.remove([(2, section)])
    return [entity for entity in occ.extrude(outline, *along) if entity[0] == 2]


def geometry() -> tuple[dict[str, list], list[tuple]]:
    """The surfaces by section, and each weld's centre and length."""
    parts: dict[str, list] = {name: [] for name in THICKNESS}
    welds = []
    top = HIGH / 2

    def rhs(a: float, b: float, radius: float) -> tuple[int, float]:
        tag = occ.addRectangle(-a / 2, -b / 2, 0, a, b, roundedRadius=radius)
        return tag, 2 * (a + b) - (8 - 2 * np.pi) * radius

    for y in (0.0, SPAN):
        section, girth = rhs(HIGH, WIDE, 7.5)
        parts["CHORD"] += hollow(section, (0, y, 0), (0, 1, 0), (LENGTH, 0, 0))
        for x in (0.0, LENGTH):
            parts["END"] += polygon(
                *((x, y + a, b) for a, b in ((-75, -65), (75, -65), (75, 65), (-75, 65)))
            )
            welds.append(((x, y, 0), girth))
        for x in (140.0, 380.0, 620.0, 860.0):
            section, girth = rhs(SQUARE, SQUARE, 6.0)
            parts["POST"] += hollow(section, (x, y, top), None, (0, 0, POST))
            welds.append(((x, y, top), girth))
            for way in (-1, 1):
                wall = x + way * SQUARE / 2
                parts["GUSSET"] += polygon(
                    (wall, y, top), (wall + way * GUSSET, y, top), (wall, y, top + GUSSET)
                )
                welds += [
                    ((wall + way * GUSSET / 2, y, top), GUSSET),
                    ((wall, y, top + GUSSET / 2), GUSSET),
                ]
        for x in (260.0, 500.0, 740.0):
            parts["STIFFENER"] += polygon(
                *((x, y + a, -top - b) for a, b in ((-25, 0), (25, 0), (25, 40), (-25, 40)))
            )
            welds.append(((x, y, -top), 50.0))
    for x in (260.0, 500.0, 740.0):
        section = occ.addDisk(0, 0, 0, RADIUS, RADIUS)
        parts["TUBE"] += hollow(section, (x, WIDE / 2, 0), (1, 0, 0), (0, SPAN - WIDE, 0))
        welds += [((x, y, 0), 2 * np.pi * RADIUS) for y in (WIDE / 2, SPAN - WIDE / 2)]
    return parts, welds


def shells(
    size: float = 24.0, order: int = 2, quadrangles: bool = True
) -> tuple[ShellMesh, list[tuple]]:
    """The mesh and the known welds. gmsh must be initialised."""
    parts, welds = geometry()
    pieces = occ.fragment([surface for surfaces in parts.values() for surface in surfaces], [])[1]
    occ.synchronize()
    options = {"MeshSizeMax": size, "MeshSizeFromCurvature": 0, "MinimumCirclePoints": 9}
    options |= {"MeshSizeExtendFromBoundary": 0, "MinimumCurvePoints": 2, "ElementOrder": order}
    options |= {
        "RecombineAll": quadrangles,
        "RecombinationAlgorithm": 0,
        "SecondOrderIncomplete": 1,
    }
    for name, value in options.items():
        gmsh.option.setNumber(f"Mesh.{name}", value)
    gmsh.model.mesh.generate(2)
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    points, mesh = dict(zip(tags, coordinates.reshape(-1, 3))), ShellMesh(order == 2)
    mesh.thickness = THICKNESS
    for name, own in zip((key for key in parts for _ in parts[key]), pieces):
        for surface in own:
            for elements, nodes in zip(*gmsh.model.mesh.getElements(*surface)[1:]):
                for row in nodes.reshape(len(elements), -1):
                    mesh.elements.append((name, [mesh.node(points[tag]) for tag in row]))
    return mesh, welds


def build(mesh: ShellMesh) -> str:
    def posts(p: np.ndarray) -> np.ndarray:
        return np.isclose(p[:, 2], HIGH / 2 + POST) & (p[:, 1] < SPAN / 2)

    def feet(p: np.ndarray) -> np.ndarray:
        return (p[:, 2] < -64) & np.isclose(np.abs(p[:, 0] - LENGTH / 2), LENGTH / 2)

    steps = {
        "payload: 10 kN down on one row of posts": mesh.line_load(posts, (0, 0, -1e4)),
        "sway: 1 kN across them": mesh.line_load(posts, (0, 1e3, 0)),
    }
    return mesh.deck("Frame", feet, steps, output=f"*NODE FILE\nU\n{STRESS}")


if __name__ == "__main__":
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    write_sample(Path(__file__).with_name("frame.inp"), build(shells()[0]), packed_deck=True)
