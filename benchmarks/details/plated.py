"""Attachments on a strip that is pulled with 100 MPa, and a straight T."""

from decks import at, build, rectangle

NOMINAL = 100.0


def _pulled(faces, welds, thickness, half, t, size, mesh, **more):
    held = [(at(x=-half), 1, 3), (at(x=half), 3, 3)]
    steps = [[(at(x=half), lambda _: (NOMINAL * t, 0, 0))]]
    return build(faces, welds, thickness, held, steps, size or t, mesh, largest=3.2 * t, **more)


def _strip(half, width):
    return rectangle("PLATE", (-half, half), (-width / 2, width / 2), 0)


def _both_faces(part, x, y, height):
    return [rectangle(part, x, y, z) for z in ((0, height), (-height, 0))]


def gusset(length=120, t=10, size=None, mesh="s8r", **more):
    a, width = length / 2, 16 * t
    half = a + 1.25 * width
    faces = [_strip(half, width), *_both_faces("GUSSET", (-a, a), 0, 6 * t)]
    welds = [[(-a, 0, 0), (a, 0, 0)]]
    return _pulled(faces, welds, {"PLATE": t, "GUSSET": t}, half, t, size, mesh, **more)


def edge_gusset(length=140, t=10, own_t=10, width=80, size=None, mesh="s8r", **more):
    a, b, half = length / 2, width / 2, length / 2 + 2.5 * width
    faces = [_strip(half, width)]
    faces += [rectangle("GUSSET", (-a, a), y, 0) for y in ((b, b + 50), (-b - 50, -b))]
    welds = [[(-a, y, 0), (a, y, 0)] for y in (-b, b)]
    return _pulled(faces, welds, {"PLATE": t, "GUSSET": own_t}, half, t, size, mesh, **more)


def stiffener(t=10, width=80, size=None, mesh="s8r", **more):
    b = width / 2
    faces = [_strip(2 * width, width), *_both_faces("RIB", 0, (-b, b), 5 * t)]
    welds = [[(0, -b, 0), (0, b, 0)]]
    return _pulled(faces, welds, {"PLATE": t, "RIB": t}, 2 * width, t, size, mesh, **more)


def cruciform(t=10, width=80, size=None, mesh="s8r", **more):
    across, half = (-width / 2, width / 2), 2 * width
    faces = [rectangle("LEFT", (-half, 0), across, 0), rectangle("RIGHT", (0, half), across, 0)]
    faces.append(rectangle("CROSS", 0, across, (-5 * t, 5 * t)))
    welds = [[(0, y, 0) for y in across]]
    return _pulled(faces, welds, {"LEFT": t, "RIGHT": t, "CROSS": t}, half, t, size, mesh, **more)


def cover(length=320, t=10, size=None, mesh="s8r", **more):
    """Cover plates of 0.8 t on both faces, drawn with their plate as one thicker shell."""
    a, b, c, half = length / 2, 6 * t, 4 * t, length / 2 + 18 * t
    faces = [rectangle("PLATE", x, (-b, b), 0) for x in ((-half, -a), (a, half))]
    faces += [rectangle("PLATE", (-a, a), y, 0) for y in ((-b, -c), (c, b))]
    faces.append(rectangle("COVER", (-a, a), (-c, c), 0))
    welds = [[(x, -c, 0), (x, c, 0)] for x in (-a, a)] + [[(-a, y, 0), (a, y, 0)] for y in (-c, c)]
    return _pulled(faces, welds, {"PLATE": t, "COVER": 2.6 * t}, half, t, size, mesh, **more)


def five_attachments(size, mesh):
    """A short and a long gusset, a stiffener, a box and an edge gusset, on a strip of 8 mm."""
    faces = [_strip(560, 128), rectangle("EDGE", (320, 432), (64, 112), 0)]
    faces += _both_faces("SHORT", (-440, -392), 0, 48) + _both_faces("LONG", (-280, -120), 0, 48)
    faces += _both_faces("RIB", 0, (-64, 64), 40)
    faces += [rectangle("BOX", x, (-32, 32), (0, 56)) for x in (128, 192)]
    faces += [rectangle("BOX", (128, 192), y, (0, 56)) for y in (-32, 32)]
    welds = [
        [(x[0], y[0], 0), (x[1], y[0] if part == "EDGE" else y[1], 0)]
        for part, (x, y, _) in faces[1:]
    ]
    thickness = {"PLATE": 8, "EDGE": 8, "SHORT": 8, "LONG": 6, "RIB": 10, "BOX": 5}
    return _pulled(faces, welds, thickness, 560, 8, size, mesh)


def tee(t=10, size=None, mesh="s8r", **more):
    """The web is pulled, so that by statics the plate's mean bending stress there is 100 MPa."""
    a, b = 12 * t, 8 * t
    faces = [_strip(a, 2 * b), rectangle("WEB", 0, (-b, b), (0, 8 * t))]
    held = [(at(x=-a), 1, 3), (at(x=a), 3, 3)]
    steps = [[(at(z=8 * t), lambda _: (0, 0, NOMINAL * t * t / 3 / a))]]
    welds = [[(0, -b, 0), (0, b, 0)]]
    return build(faces, welds, {"PLATE": t, "WEB": t}, held, steps, size or t, mesh, **more)
