"""Joints of hollow sections, and the published formulas for their stress concentrations."""

from itertools import pairwise

import numpy as np

from decks import at, build, rectangle, write


def post(part, c, low, high):
    """The four walls of an upright tube of half width c, and their weld lines."""
    faces = [rectangle(part, s, (-c, c), (low, high)) for s in (-c, c)]
    faces += [rectangle(part, (-c, c), s, (low, high)) for s in (-c, c)]
    return faces, [[(x[0], y[0], low), (x[1], y[1], low)] for _, (x, y, _) in faces]


def on_plate(size=10, t=10, tube_t=10, width=120, plate=280, height=200, stress=10, **more):
    """A tube (mid-surface width) on a plate with pinned edges, pushed sideways at its top.
    `stress` is the tube's nominal bending stress at its foot."""
    c, a = width / 2, plate / 2
    faces, welds = post("TUBE", c, 0, height)
    faces += [rectangle("PLATE", (-a, a), (-a, a), 0)]
    force = stress * 4 / 3 * tube_t * width**2 / height
    fixed = [(lambda p: max(abs(p[0]), abs(p[1])) > a - 1e-4, 1, 3)]
    steps = [
        [
            (
                lambda p: at(z=height, y=c)(p) or at(z=height, y=-c)(p),
                lambda p: (force / 2 / width, 0, 0),
            )
        ]
    ]
    return build(faces, welds, {"PLATE": t, "TUBE": tube_t}, fixed, steps, size, largest=40, **more)


def rhs_joint(size=10, b0=200, beta=0.5, two_gamma=20, tau=0.8, stress=10, **more):
    """Step 1: brace axial, with end moments that cancel the chord's bending at the brace's faces.
    Step 2: brace in-plane bending. `stress` is the brace's nominal stress, N/A or M/W."""
    t0 = b0 / two_gamma
    t1, a, half = tau * t0, (b0 - t0) / 2, 3 * b0
    c, top = (beta * b0 - t1) / 2, a + 3 * beta * b0
    faces, welds = post("BRACE", c, a, top)
    faces += [rectangle("CHORD", (-half, half), (-a, a), s) for s in (-a, a)]
    faces += [rectangle("CHORD", (-half, half), s, (-a, a)) for s in (-a, a)]
    fixed = [(at(x=-half), 2, 3), (at(x=half), 2, 3), (at(x=-half, y=a, z=-a), 1, 1)]
    slope = stress * 8 * c * t1 / 2 * (half - c) / (16 / 3 * a**3)
    axial = [(at(z=top), lambda p: (0, 0, stress * t1))]
    axial += [(at(x=s * half), lambda p, s=s: (-s * slope * p[2], 0, 0)) for s in (-1, 1)]
    bending = [(at(z=top), lambda p: (0, 0, stress * t1 * p[0] / (beta * b0 / 2)))]
    return build(
        faces, welds, {"CHORD": t0, "BRACE": t1}, fixed, [axial, bending], size, largest=90, **more
    )


def cidect(beta, g, tau):
    """CIDECT Design Guide 8, for full penetration; g is 2 gamma. Line A is on the brace."""
    b, k = beta, tau**0.75
    axial = dict(
        A=(0.013 + 0.693 * b - 0.278 * b * b) * g ** (0.790 + 1.898 * b - 2.109 * b * b),
        B=(0.143 - 0.204 * b + 0.064 * b * b) * g ** (1.377 + 1.715 * b - 1.103 * b * b) * k,
        C=(0.077 - 0.129 * b + 0.061 * b * b - 0.0003 * g)
        * g ** (1.565 + 1.874 * b - 1.028 * b * b)
        * k,
        D=(0.208 - 0.387 * b + 0.209 * b * b) * g ** (0.925 + 2.398 * b - 1.881 * b * b) * k,
    )
    bending = dict(
        A=(0.390 - 1.054 * b + 1.115 * b * b) * g ** (-0.154 + 4.555 * b - 3.809 * b * b),
        B=(-0.011 + 0.085 * b - 0.073 * b * b) * g ** (1.722 + 1.151 * b - 0.697 * b * b) * k,
        C=(0.952 - 3.062 * b + 2.382 * b * b + 0.0228 * g)
        * g ** (-0.690 + 5.817 * b - 4.685 * b * b)
        * k,
        D=(-0.054 + 0.332 * b - 0.258 * b * b) * g ** (2.084 - 1.062 * b + 0.527 * b * b) * k,
    )
    return axial, bending


def chs_joint(size=20, diameter=480, beta=0.5, gamma=12, tau=0.5, alpha=12, stress=10, dat=False):
    import gmsh

    t0 = diameter / 2 / gamma
    t1, half = tau * t0, alpha * diameter / 4
    R, r, top = (diameter - t0) / 2, (beta * diameter - t1) / 2, diameter / 2 + 3 * beta * diameter
    count = 4 * round(np.pi * r / size / 2)
    angle = 2 * np.pi * np.arange(count) / count
    line = np.c_[r * np.cos(angle), R * np.arcsin(r * np.sin(angle) / R)]  # on the unrolled chord
    away = (np.roll(line, -1, 0) - np.roll(line, 1, 0))[:, ::-1] * [1, -1]
    away /= np.linalg.norm(away, axis=1)[:, None]

    def rolled(q):
        return np.c_[q[:, 0], R * np.sin(q[:, 1] / R), R * np.cos(q[:, 1] / R)]

    def band(part, a, b):
        return [
            (part, np.array([a[i], b[i], b[(i + 1) % count], a[(i + 1) % count]]))
            for i in range(count)
        ]

    offsets = size * np.arange(3)
    rings = [line + d * away for d in offsets]
    cells = [c for a, b in pairwise(rings) for c in band("CHORD", rolled(a), rolled(b))]

    gmsh.initialize(readConfigFiles=False)
    gmsh.option.setNumber("General.Terminal", 0)
    geo = gmsh.model.geo

    def loop(corners, divisions):
        p = [geo.addPoint(*q, 0) for q in corners]
        lines = [geo.addLine(a, b) for a, b in zip(p, p[1:] + p[:1])]
        for one, n in zip(lines, divisions):
            geo.mesh.setTransfiniteCurve(one, n + 1)
        return geo.addCurveLoop(lines)

    w = np.pi * R
    outer = loop([(-half, -w), (half, -w), (half, w), (-half, w)], [2 * round(alpha), 16] * 2)
    geo.addPlaneSurface([outer, loop(rings[-1], [1] * count)])
    geo.addPlaneSurface([loop(line, [1] * count)])
    geo.synchronize()
    gmsh.model.mesh.setSizeCallback(
        lambda d, t, x, y, z, _: float(
            np.clip(1.3 * size + 0.35 * (abs(np.hypot(x, y) - r) - offsets[-1]), size, 0.42 * R)
        )
    )
    for key, value in dict(
        MeshSizeExtendFromBoundary=0, MeshSizeFromPoints=0, RecombineAll=1
    ).items():
        gmsh.option.setNumber("Mesh." + key, value)
    gmsh.model.mesh.generate(2)
    tags, xyz, _ = gmsh.model.mesh.getNodes()
    point = dict(zip(tags, xyz.reshape(-1, 3)[:, :2]))
    for kind, _, nodes in zip(*gmsh.model.mesh.getElements(2)):
        for row in nodes.reshape(-1, {2: 3, 3: 4}[kind]):
            q = np.array([point[n] for n in row])
            u, v = q[1] - q[0], q[2] - q[0]
            cells.append(("CHORD", rolled(q if u[0] * v[1] > u[1] * v[0] else q[::-1])))
    gmsh.finalize()

    foot, rise = rolled(line), [0]
    rise += [rise[-1] + size * k for k in (1, 2, 3)]
    while rise[-1] < 0.75 * (top - R):
        rise.append(rise[-1] + min(1.5 * (rise[-1] - rise[-2]), r))
    rise, kept = np.array(rise), rise[3]
    share = np.clip(
        (rise - kept) / (rise[-1] - kept), 0, 1
    )  # from the saddle curve to the flat top
    levels = [
        foot + np.outer(h + s * (top - foot[:, 2] - rise[-1]), [0, 0, 1])
        for h, s in zip(rise, share)
    ]
    cells += [c for a, b in pairwise(levels) for c in band("BRACE", b, a)]
    thickness = {"CHORD": t0, "BRACE": t1}

    def project(p, parts):
        p = p.copy()
        if "BRACE" in parts:
            p[:2] *= r / np.hypot(*p[:2])
            if "CHORD" in parts:
                p[2] = np.sqrt(R * R - p[1] ** 2)
        elif "CHORD" in parts:
            p[1:] *= R / np.hypot(*p[1:])
        return p

    outside = r + t1 / 2
    steps = [
        [(at(z=top), f)]
        for f in (
            lambda p: (0, 0, stress * t1),
            lambda p: (0, 0, stress * t1 * p[0] / outside),
            lambda p: (0, 0, stress * t1 * p[1] / outside),
        )
    ]
    return write(
        cells, thickness, False, [(at(x=-half), 1, 3), (at(x=half), 1, 3)], steps, project, dat=dat
    )


def efthymiou(beta, gamma, tau, alpha=12):
    """By step, member and place, for fixed chord ends and alpha >= 12 (Eq. 1-4, 8-11)."""
    b, g, t = beta, gamma, tau
    out_of_plane = g * t * b * (1.7 - 1.05 * b**3)
    return {
        (1, "chord", "saddle"): g * t**1.1 * (1.11 - 3 * (b - 0.52) ** 2),
        (1, "chord", "crown"): g**0.2 * t * (2.65 + 5 * (b - 0.65) ** 2)
        + t * b * (0.25 * alpha - 3),
        (1, "brace", "saddle"): 1.3
        + g * t**0.52 * alpha**0.1 * (0.187 - 1.25 * b**1.1 * (b - 0.96)),
        (1, "brace", "crown"): 3
        + g**1.2 * (0.12 * np.exp(-4 * b) + 0.011 * b * b - 0.045)
        + b * t * (0.1 * alpha - 1.2),
        (2, "chord", "crown"): 1.45 * b * t**0.85 * g ** (1 - 0.68 * b),
        (2, "brace", "crown"): 1 + 0.65 * b * t**0.4 * g ** (1.09 - 0.77 * b),
        (3, "chord", "saddle"): out_of_plane,
        (3, "brace", "saddle"): t**-0.54
        * g**-0.05
        * (0.99 - 0.47 * b + 0.08 * b**4)
        * out_of_plane,
    }
