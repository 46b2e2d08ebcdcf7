"""Meshes of flat plates that lie along the axes, and their CalculiX decks (mm, N, MPa)."""

from itertools import pairwise

import numpy as np


def at(**where):
    """A test for points on given planes: at(x=0, z=5)."""
    return lambda p: all(abs(p["xyz".index(k)] - v) < 1e-4 for k, v in where.items())


def write(cells, thickness, linear, fixed, steps, project=None, dat=False):
    """cells: (part, corner points). fixed: (test, first dof, last dof).
    steps: lists of (test for a free edge, function of a point giving force per length)."""
    ids, points = {}, []

    def node(p):
        key = tuple(np.round(p, 4) + 0.0)
        if key not in ids:
            points.append(np.asarray(p, float))
            ids[key] = len(points)
        return ids[key]

    elements, owners = [(part, [node(p) for p in c]) for part, c in cells], {}
    for part, c in elements:
        for a, b in zip(c, c[1:] + c[:1]):
            owners.setdefault((min(a, b), max(a, b)), []).append(part)
    middle = {}
    for (a, b), parts in ({} if linear else owners).items():
        p = (points[a - 1] + points[b - 1]) / 2
        middle[a, b] = node(project(p, parts) if project else p)
    out = ["*NODE, NSET=NALL"]
    out += [
        f"{i}, {p[0]:.10g}, {p[1]:.10g}, {p[2]:.10g}" for i, p in enumerate(np.round(points, 8), 1)
    ]
    last = None
    for number, (part, c) in enumerate(elements, 1):
        if not linear:
            c = c + [middle[min(a, b), max(a, b)] for a, b in zip(c, c[1:] + c[:1])]
        head = f"*ELEMENT, TYPE={ {3: 'S3', 4: 'S4', 6: 'S6', 8: 'S8R'}[len(c)] }, ELSET={part}"
        out += [head] * (head != last) + [", ".join(map(str, [number, *c]))]
        last = head
    out += ["*MATERIAL, NAME=STEEL", "*ELASTIC", "210000, 0.3"]
    for part, t in thickness.items():
        out += [f"*SHELL SECTION, ELSET={part}, MATERIAL=STEEL", f"{t:g}"]
    out += ["*BOUNDARY"]
    out += [f"{i}, {a}, {b}" for test, a, b in fixed for i, p in enumerate(points, 1) if test(p)]
    for loads in steps:
        force = np.zeros((len(points) + 1, 3))
        for test, line in loads:
            for (a, b), parts in owners.items():
                p, q = points[a - 1], points[b - 1]
                if len(parts) > 1 or not (test(p) and test(q)):
                    continue
                fp, fq = np.array(line(p), float), np.array(line(q), float)
                if linear:
                    force[[a, b]] += (
                        np.linalg.norm(q - p) / 6 * np.array([2 * fp + fq, fp + 2 * fq])
                    )
                else:
                    m = points[middle[a, b] - 1]
                    length = np.linalg.norm(m - p) + np.linalg.norm(q - m)
                    force[[a, middle[a, b], b]] += (
                        length / 6 * np.array([fp, 4 * np.array(line(m)), fq])
                    )
        out += ["*STEP", "*STATIC", "*CLOAD, OP=NEW"]
        out += [f"{i}, {k + 1}, {force[i, k]:.9g}" for i, k in np.argwhere(abs(force) > 1e-9)]
        out += ["*NODE FILE", "U", "*EL FILE", "S"]
        for part in thickness if dat else ():
            out += [f"*EL PRINT, ELSET={part}, GLOBAL=YES", "S"]
        out += ["*END STEP"]
    return "\n".join(out) + "\n"


def rectangle(part, x, y, z):
    """Two of x, y, z are (from, to), and one is a number."""
    return part, [v if isinstance(v, tuple) else (v, v) for v in (x, y, z)]


def axis(breaks, focus, size, largest):
    """Grid lines: `size` within 2.5 sizes of a focus interval, and growing beyond."""
    lines = [breaks[0]]
    for a, b in pairwise(breaks):
        s = np.linspace(a, b, 801)
        away = np.min([np.maximum(np.maximum(lo - s, s - hi), 0) for lo, hi in focus], axis=0)
        density = 1 / np.clip(size + 0.6 * (away - 2.5 * size), size, max(size, largest))
        count = np.r_[0, np.cumsum((density[1:] + density[:-1]) / 2 * np.diff(s))]
        lines += list(
            np.interp(np.linspace(0, count[-1], max(1, round(count[-1])) + 1), count, s)[1:]
        )
    return np.array(lines)


def mapped(rectangles, welds, size, largest):
    """A tensor grid, fine along the `welds` (segments)."""
    grid = []
    for k in range(3):
        marks = [v for _, box in rectangles for v in box[k]]
        focus = [sorted((a[k], b[k])) for a, b in welds]
        grid.append(axis(sorted({round(v, 6) for v in marks}), focus, size, largest))
    cells = []
    for part, box in rectangles:
        i, j = [k for k in range(3) if box[k][0] != box[k][1]]
        u, v = (
            grid[k][(grid[k] > box[k][0] - 1e-5) & (grid[k] < box[k][1] + 1e-5)] for k in (i, j)
        )
        for m, n in np.ndindex(len(u) - 1, len(v) - 1):
            c = np.tile([float(b[0]) for b in box], (4, 1))
            c[:, i], c[:, j] = u[[m, m + 1, m + 1, m]], v[[n, n, n + 1, n + 1]]
            cells.append((part, c))
    return cells


def free(rectangles, welds, size, largest, quads):
    """A gmsh mesh: `size` along the `welds`, and growing away from them."""
    import gmsh

    gmsh.initialize(readConfigFiles=False)
    gmsh.option.setNumber("General.Terminal", 0)
    occ, faces = gmsh.model.occ, []
    for _, box in rectangles:
        i, j = [k for k in range(3) if box[k][0] != box[k][1]]
        c = np.tile([float(b[0]) for b in box], (4, 1))
        c[:, i], c[:, j] = np.array(box[i])[[0, 1, 1, 0]], np.array(box[j])[[0, 0, 1, 1]]
        p = [occ.addPoint(*q) for q in c]
        loop = occ.addCurveLoop([occ.addLine(a, b) for a, b in zip(p, p[1:] + p[:1])])
        faces.append((2, occ.addPlaneSurface([loop])))
    _, pieces = occ.fragment(faces[:1], faces[1:])
    occ.synchronize()
    low, high = np.min(welds, axis=1), np.max(welds, axis=1)

    def local_size(dim, tag, x, y, z, _):
        p = np.array([x, y, z])
        away = np.sqrt(((p - np.clip(p, low, high)) ** 2).sum(axis=1).min())
        return float(np.clip(size + 0.6 * (away - 2 * size), size, max(size, largest)))

    gmsh.model.mesh.setSizeCallback(local_size)
    for key, value in dict(
        MeshSizeExtendFromBoundary=0,
        MeshSizeFromPoints=0,
        Algorithm=6,
        RecombineAll=quads,
        LcIntegrationPrecision=1e-3,
    ).items():
        gmsh.option.setNumber("Mesh." + key, value)
    gmsh.model.mesh.generate(2)
    tags, xyz, _ = gmsh.model.mesh.getNodes()
    point, cells = dict(zip(tags, xyz.reshape(-1, 3))), []
    for (part, box), own in zip(rectangles, pieces):
        i, j = [k for k in range(3) if box[k][0] != box[k][1]]
        for _, face in own:
            for kind, _, nodes in zip(*gmsh.model.mesh.getElements(2, face)):
                for row in nodes.reshape(-1, {2: 3, 3: 4}[kind]):
                    c = np.array([point[n] for n in row])
                    u, v = c[1] - c[0], c[2] - c[0]
                    cells.append((part, c if u[i] * v[j] > u[j] * v[i] else c[::-1]))
    gmsh.finalize()
    return cells


def build(rectangles, welds, thickness, fixed, steps, size, mesh="s8r", largest=32, **more):
    """mesh: s8r or s4 (mapped quads), s6 (free triangles), free8 (free quads, a few S6)."""
    if mesh in ("s8r", "s4"):
        cells = mapped(rectangles, welds, size, largest)
    else:
        cells = free(rectangles, welds, size, largest, mesh == "free8")
    return write(cells, thickness, mesh == "s4", fixed, steps, **more)
