"""Small shell joints for the tests of tagging and finding."""

import numpy as np

from meshing import ShellMesh, spaced

WIDTH = spaced(0, 40, 5)


def fillet(mesh, side, name="WELD", rows=1, ys=WIDTH, leg=10):
    def surface(f, y):
        return side * leg * (1 - f), y, leg * f

    mesh.patch(name, 4, surface, np.linspace(0, 1, rows + 1), ys)


def tee(quadratic=True, overhang=0, xs=None, foot=0):
    """A plate at z = 0, and a web at x = 0 from y = 0 to 40."""
    mesh = ShellMesh(quadratic)
    xs = spaced(-40, 40, 5) if xs is None else xs
    mesh.patch("PLATE", 8, lambda x, y: (x, y, 0), xs, spaced(-overhang, 40 + overhang, 5))
    mesh.patch("WEB", 6, lambda y, z: (0, y, z), WIDTH, spaced(foot, 40, 5))
    return mesh


def tee_with_fillets(rows=1, **options):
    mesh = tee(**options)
    for side in (-1, 1):
        fillet(mesh, side, rows=rows)
    return mesh
