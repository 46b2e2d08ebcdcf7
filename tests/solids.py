"""Solid joints for ccx: a profile in the x-z plane, swept 20 mm along y by gmsh."""

import numpy as np

from meshing import STRESS, history, node_lines, set_lines, steel

# By the solver's type: gmsh's, its order, and its nodes in the solver's order.
TYPES = {
    "C3D4": (4, 1, range(4)),
    "C3D10": (11, 2, [*range(8), 9, 8]),
    "C3D8": (5, 1, range(8)),
    "C3D20": (17, 2, [*range(9), 11, 13, 9, 16, 18, 19, 17, 10, 12, 14, 15]),
    "C3D6": (6, 1, range(6)),
    "C3D15": (18, 2, [*range(7), 9, 7, 12, 14, 13, 8, 10, 11]),
}


def swept(gmsh, loops, element, size, loads, sets=()):
    """Held at its least x. `loads` are pairs of a place and a force, spread over its nodes."""
    geo, (code, order, nodes) = gmsh.model.geo, TYPES[element]
    curves = []
    for loop in loops:
        points = [geo.addPoint(x, 0, z, size) for x, z in loop]
        curves.append(
            geo.addCurveLoop([geo.addLine(a, b) for a, b in zip(points, points[1:] + points[:1])])
        )
    layers = {} if code in (4, 11) else {"numElements": [4], "recombine": True}
    geo.extrude([(2, geo.addPlaneSurface(curves))], 0, 20, 0, **layers)
    geo.synchronize()
    options = {"ElementOrder": order, "SecondOrderIncomplete": 1, "RecombineAll": code in (5, 17)}
    for name, value in (options | {"RecombinationAlgorithm": 3}).items():
        gmsh.option.setNumber(f"Mesh.{name}", value)
    gmsh.model.mesh.generate(3)
    tags, xyz, _ = gmsh.model.mesh.getNodes()
    cells = gmsh.model.mesh.getElementsByType(code)[1].reshape(-1, len(nodes))[:, list(nodes)]
    used, cells = np.unique(cells, return_inverse=True)
    points = xyz.reshape(-1, 3)[np.argsort(tags)][np.searchsorted(np.sort(tags), used)]
    steps = {}
    for k, (where, force) in enumerate(loads):
        loaded = np.flatnonzero(where(points))
        at = points[loaded]
        # Even shares, corrected so that they act at the middle of the loaded face.
        arms = np.column_stack([np.ones(len(at)), at - (at.min(axis=0) + at.max(axis=0)) / 2])
        shares = np.linalg.pinv(arms.T, 1e-9)[:, 0]
        steps[str(k)] = dict(zip(loaded.tolist(), shares[:, None] * np.array(force)))
    rows = (
        ",".join(map(str, [i, *row + 1])) for i, row in enumerate(cells.reshape(-1, len(nodes)), 1)
    )
    rows = (
        ",".join(f[:16]) + (",\n" + ",".join(f[16:]) if f[16:] else "")
        for f in (r.split(",") for r in rows)
    )
    return "\n".join(
        [
            *(*node_lines(points), f"*ELEMENT, TYPE={element}, ELSET=BODY", *rows, *steel(0)),
            "*SOLID SECTION, ELSET=BODY, MATERIAL=STEEL",
            *(
                line
                for name, where in sets
                for line in set_lines("NSET", name, np.flatnonzero(where(points)))
            ),
            *history(np.flatnonzero(np.isclose(points[:, 0], points[:, 0].min())), steps, STRESS),
        ]
    )
