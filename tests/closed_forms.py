"""Small CalculiX shell decks of welded joints whose stresses follow from statics.

Units: N, mm, MPa. Each deck NAME.inp comes with NAME.json, the
closed-form stresses at the weld toes and in the throat for every step.

    strip    cantilever strip, transverse stiffener, two 45-degree fillet rows     nu = 0
    tee      the same strip without weld elements (moment jumps at the junction)   nu = 0
    gap      stiffener held only by the two fillet rows                            nu = 0
    single   stiffener held only by one fillet row: throat N, M and Q all known    nu = 0
    tube     tube held on a flange only by one fillet row                          nu = 0.3

The strips need nu = 0 for the closed form to hold at every point. With nu = 0.3 it holds
only for the mean over the width. Supports fix translations only and loads are consistent
nodal forces, so a rigid rotation of the deck changes nothing but the axes.

Probe convention: e points across the weld line, w along it, n is the element normal.
"top" is the +n face. sm/sb: membrane/bending stress along e (top = sm + sb).
tw: in-plane shear (e, w). tq: transverse shear (e, n), mean through the thickness.
"""

import json
import math
import random
from pathlib import Path

T_PLATE, T_STIFF, THROAT = 8.0, 6.0, 4.0
LEG = 10.0  # from the crossing of the mid-surfaces to each toe
HALF, WIDTH, HEIGHT = 60.0, 40.0, 50.0
X, Y, Z = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)


def dot(a, b):
    return sum(p * q for p, q in zip(a, b))


def rotation(axis, degrees):
    """Rotation matrix (rows) about an axis through the origin."""
    x, y, z = (c / math.sqrt(dot(axis, axis)) for c in axis)
    c, s = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    k = 1 - c
    return (
        (c + x * x * k, x * y * k - z * s, x * z * k + y * s),
        (x * y * k + z * s, c + y * y * k, y * z * k - x * s),
        (x * z * k - y * s, y * z * k + x * s, c + z * z * k),
    )


class Model:
    """A profile in the (a, z) plane swept along y (a = x) or round the z axis (a = radius)."""

    def __init__(self, etype, size, nu, radius=None):
        self.etype, self.size, self.nu, self.radius = etype, size, nu, radius
        self.quadratic = etype in ("S6", "S8", "S8R")
        sweep = 2 * math.pi * radius if radius else WIDTH
        self.nw = max(2, round(sweep / size))
        self.xyz, self.index = [], {}
        self.elements = []  # (section name, node indices)
        self.sections = {}  # name -> (thickness, offset)
        self.fixed, self.steps, self.probes = set(), [], []

    def node(self, p, j):
        """Node at profile point p and sweep station j (counted in half elements)."""
        if self.radius:
            j %= 2 * self.nw
        key = (round(p[0], 6), round(p[1], 6), j)
        if key not in self.index:
            self.index[key] = len(self.xyz)
            if self.radius:
                phi = math.pi * j / self.nw
                self.xyz.append((p[0] * math.cos(phi), p[0] * math.sin(phi), p[1]))
            else:
                self.xyz.append((p[0], WIDTH * (j / (2 * self.nw) - 0.5), p[1]))
        return self.index[key]

    def line(self, p):
        return [self.node(p, j) for j in range(0, 2 * self.nw + 1, 1 if self.quadratic else 2)]

    def band(self, name, thickness, p, q, rows=None, offset=0.0):
        """Mesh the profile segment p -> q; returns element indices row by row."""
        self.sections[name] = (thickness, offset)
        rows = rows or max(1, round(math.dist(p, q) / self.size))
        if self.etype in ("S3", "S6"):
            cells = [
                [(0, 0), (2, 0), (2, 2), (1, 0), (2, 1), (1, 1)],
                [(0, 0), (2, 2), (0, 2), (1, 1), (1, 2), (0, 1)],
            ]
        else:
            cells = [[(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1)]]
        out = []
        for i in range(rows):
            out.append([])
            for j in range(self.nw):
                for cell in cells:
                    nodes = []
                    for di, dj in cell if self.quadratic else cell[: len(cell) // 2]:
                        s = (2 * i + di) / (2 * rows)
                        point = (p[0] + s * (q[0] - p[0]), p[1] + s * (q[1] - p[1]))
                        nodes.append(self.node(point, 2 * j + dj))
                    out[-1].append(len(self.elements))
                    self.elements.append((name, nodes))
        return out

    def clamp(self, row):
        self.fixed.update(n for e in row for n in self.elements[e][1])

    def step(self, name, line_loads):
        """line_loads: (profile point, force per mm); the force may be a function of xyz."""
        forces = {}
        weights = (1 / 6, 2 / 3, 1 / 6) if self.quadratic else (0.5, 0.5)
        k = len(weights) - 1
        for p, f in line_loads:
            edge = (2 * math.pi * p[0] if self.radius else WIDTH) / self.nw
            nodes = self.line(p)
            for j in range(self.nw):
                for n, w in zip(nodes[k * j : k * j + k + 1], weights):
                    value = f(self.xyz[n]) if callable(f) else f
                    old = forces.get(n, (0.0, 0.0, 0.0))
                    forces[n] = tuple(o + w * edge * v for o, v in zip(old, value))
        self.steps.append((name, line_loads, forces))

    def probe(self, name, kind, row, p, direction, expected):
        """A toe (row of elements touching profile point p) or a throat (row, centroid p)."""
        on_toe = set(self.line(p)) if kind == "toe" else set()
        self.probes.append(
            dict(
                name=name,
                kind=kind,
                elements=row,
                point=p,
                direction=direction,
                expected=expected,
                nodes=sorted(on_toe),
                thickness=self.sections[self.elements[row[0]][0]][0],
            )
        )

    def statics(self, p, e, t, beyond):
        """Stresses at profile point p from the line loads on the +e side of it."""
        n = (-e[1], e[0])
        out = {}
        for name, loads, _ in self.steps:
            normal = moment = shear = along = 0.0
            for q, f in loads:
                if beyond(q):
                    f = f((q[0], 0.0, q[1])) if callable(f) else f
                    r, g = (q[0] - p[0], q[1] - p[1]), (f[0], f[2])
                    normal += dot(g, e)
                    shear += dot(g, n)
                    moment += dot(r, n) * dot(g, e) - dot(r, e) * dot(g, n)
                    along += f[1]
            if along:  # a force along the weld also bends the strip in its plane
                out[name] = {"mean_tw": along / t}
            else:
                out[name] = {"sm": normal / t, "sb": 6 * moment / t**2, "tq": shear / t}
        return out


def strip_joint(kind, etype, size, nu, split=0.0):
    m = Model(etype, size, 0.0 if nu is None else nu)
    leg = 0.0 if kind == "tee" else LEG
    tip, top = (HALF, 0.0), (0.0, HEIGHT)
    root = m.band("PLATE", T_PLATE, (-HALF - 5, 0.0), (-HALF, 0.0), rows=1)
    m.clamp(root[0])
    left = m.band("PLATE", T_PLATE, (-HALF, 0.0), (-leg, 0.0))
    right = m.band("PLATE", T_PLATE, (leg, 0.0), tip)
    web = m.band("STIFFENER", T_STIFF, (0.0, leg), top)
    welds = {}
    if leg:
        tag = "_UNDER" if split else ""
        m.band("PLATE" + tag, T_PLATE + split, (-leg, 0.0), (0.0, 0.0))
        m.band("PLATE" + tag, T_PLATE + split, (0.0, 0.0), (leg, 0.0))
        foot = 0.0 if kind == "strip" else leg / 2  # gap under the stiffener
        m.band("STIFFENER" + tag, T_STIFF + split, (0.0, foot), (0.0, leg))
        for name, side in (("left", -1), ("right", 1))[: 1 if kind == "single" else 2]:
            welds[name] = side, m.band("WELD", THROAT, (side * leg, 0.0), (0.0, leg), rows=1)[0]
    if kind in ("strip", "tee"):
        m.step("tension", [(tip, (800.0, 0.0, 0.0))])
        m.step("bending", [(tip, (0.0, 0.0, -16.0))])
    else:  # balanced by loads on the plate, so both fillets carry the same share
        m.step(
            "pull",
            [(top, (0.0, 0.0, 40.0)), (tip, (0.0, 0.0, -20.0)), ((-HALF, 0.0), (0.0, 0.0, -20.0))],
        )
        inertia = WIDTH**3 / 12 + (0 if m.quadratic else WIDTH**3 / (6 * m.nw**2))

        def reaction(p):  # half the force and half its moment about x
            return 0.0, -20.0, 20.0 * WIDTH * HEIGHT * p[1] / inertia

        m.step("along", [(top, (0.0, 40.0, 0.0)), (tip, reaction), ((-HALF, 0.0), reaction)])
    m.step("stiffener", [(top, (15.0, 0.0, 0.0))])

    def on_top(q):
        return q == top

    for name, row, p, e, t, beyond in (
        ("plate_left", left[-1], (-leg, 0.0), (1.0, 0.0), T_PLATE, lambda q: q[0] >= 0),
        ("plate_right", right[0], (leg, 0.0), (1.0, 0.0), T_PLATE, lambda q: q == tip),
        ("stiffener", web[0], (0.0, leg), (0.0, 1.0), T_STIFF, on_top),
    ):
        m.probe(name, "toe", row, p, e, m.statics(p, e, t, beyond))
    for name, (side, row) in welds.items():
        p, e = (side * leg / 2, leg / 2), (-side * math.sqrt(0.5), math.sqrt(0.5))
        if kind == "single":
            expected = m.statics(p, e, THROAT, on_top)
        elif kind == "gap":  # the triangle is a closed frame: only these shares are determinate
            expected = {"pull": {"force_z": 20.0}, "along": {"mean_tw": 20.0 / THROAT}}
        else:
            expected = {}
        m.probe("throat_" + name, "throat", row, p, e, expected)
    return m


def tube_joint(etype, size, nu, split=0.0, radius=40.0, length=100.0):
    m = Model(etype, size, 0.3 if nu is None else nu, radius)
    tag = "_UNDER" if split else ""
    toe, top = radius + LEG, (radius, length)
    m.band("PLATE" + tag, T_PLATE + split, (radius, 0.0), (toe, 0.0))
    flange = m.band("PLATE", T_PLATE, (toe, 0.0), (toe + 20, 0.0))
    m.clamp(m.band("PLATE", T_PLATE, (toe + 20, 0.0), (toe + 25, 0.0), rows=1)[0])
    m.band("TUBE" + tag, T_STIFF + split, (radius, LEG / 2), (radius, LEG))
    tube = m.band("TUBE", T_STIFF, (radius, LEG), top)
    weld = m.band("WELD", THROAT, (toe, 0.0), (radius, LEG), rows=1)[0]
    torque, moment = 3.0e6, 3.0e6
    flow, peak = torque / (2 * math.pi * radius**2), moment / (math.pi * radius**2)
    m.step("torsion", [(top, lambda p: (-flow * p[1] / radius, flow * p[0] / radius, 0.0))])
    m.step("bending", [(top, lambda p: (0.0, 0.0, peak * p[0] / radius))])

    def shear(r, t):
        return torque / (2 * math.pi * r * r * t)

    # Torsion: thin-wall formula. Bending: local wall bending at the toe is not determinate;
    # only the section moment is. "nominal" = M / (pi R^2 t) equals the cosine amplitude of
    # sm (1 + t^2 / 12 R^2) - sb t / 3 R.
    m.probe(
        "tube",
        "toe",
        tube[0],
        (radius, LEG),
        (0.0, 1.0),
        {"torsion": {"tw": shear(radius, T_STIFF)}, "bending": {"nominal": peak / T_STIFF}},
    )
    m.probe(
        "flange",
        "toe",
        flange[0],
        (toe, 0.0),
        (1.0, 0.0),
        {"torsion": {"tw": -shear(toe, T_PLATE)}},
    )
    mid = radius + LEG / 2
    m.probe(
        "throat",
        "throat",
        weld,
        (mid, LEG / 2),
        (-math.sqrt(0.5), math.sqrt(0.5)),
        {"torsion": {"tw": shear(mid, THROAT)}},
    )
    return m


def build(kind, etype="S8R", size=5.0, nu=None, split=0.0):
    if kind == "tube":
        return tube_joint(etype, size, nu, split)
    return strip_joint(kind, etype, size, nu, split)


OUTPUT = "*NODE FILE\nU\n*EL FILE\nS\n*EL PRINT, ELSET=EALL, GLOBAL=YES\nS"


def write(m, path, rot=None, seed=None, output=OUTPUT):
    """Write PATH.inp and PATH.json; a seed scrambles ids and each element's first corner."""
    rot = rot or (X, Y, Z)
    rng = random.Random(seed)

    def ids(count):
        return list(range(1, count + 1)) if seed is None else rng.sample(range(1, 7 * count), count)

    def turn(v):
        return [dot(row, v) for row in rot]

    def num(v):  # the solver reads at most 20 characters of a number
        return f"{v:.12e}"

    nid, eid = ids(len(m.xyz)), ids(len(m.elements))
    lines = ["*HEADING", Path(path).name, "*NODE, NSET=NALL"]
    lines += [", ".join([str(i), *map(num, turn(p))]) for i, p in zip(nid, m.xyz)]
    for section in m.sections:
        lines.append(f"*ELEMENT, TYPE={m.etype}, ELSET={section}")
        for i, (name, nodes) in zip(eid, m.elements):
            if name == section:
                c = 3 if m.etype in ("S3", "S6") else 4
                k = 0 if seed is None else rng.randrange(c)
                nodes = nodes[k:c] + nodes[:k] + nodes[c + k :] + nodes[c : c + k]
                lines.append(", ".join(map(str, [i, *(nid[n] for n in nodes)])))
    lines += ["*ELSET, ELSET=EALL", *m.sections, "*NSET, NSET=FIXED"]
    lines += [str(nid[n]) for n in sorted(m.fixed)]
    lines += ["*MATERIAL, NAME=STEEL", "*ELASTIC", f"210000., {m.nu}"]
    for name, (thickness, offset) in m.sections.items():
        lines += [f"*SHELL SECTION, ELSET={name}, MATERIAL=STEEL, OFFSET={offset}", num(thickness)]
    lines += ["*BOUNDARY", "FIXED, 1, 3"]
    for name, _, forces in m.steps:
        lines += [f"** {name}", "*STEP", "*STATIC", "*CLOAD, OP=NEW"]
        for n, f in forces.items():
            lines += [
                f"{nid[n]}, {d}, {num(v)}" for d, v in enumerate(turn(f), 1) if abs(v) > 1e-12
            ]
        lines += [output, "*END STEP"]
    Path(f"{path}.inp").write_text("\n".join(lines) + "\n")
    probes = [
        dict(p, elements=[eid[e] for e in p["elements"]], nodes=[nid[n] for n in p["nodes"]])
        for p in m.probes
    ]
    Path(f"{path}.json").write_text(
        json.dumps(
            dict(
                element_type=m.etype,
                size=m.size,
                nu=m.nu,
                young=210000.0,
                revolved=bool(m.radius),
                rotation=rot,
                steps=[s[0] for s in m.steps],
                probes=probes,
            ),
            indent=1,
        )
    )
