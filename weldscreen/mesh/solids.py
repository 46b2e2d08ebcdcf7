"""The geometry of solid elements: their faces, and the element and weights at a point."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from weldscreen.mesh.boxes import Boxes, bounds
from weldscreen.model import Cell, Mesh
from weldscreen.support.arrays import Array, least


@dataclass(frozen=True)
class Family:
    """A shape in VTK's node order. The second-order cell adds a node on each edge."""

    cells: tuple[Cell, Cell]
    corners: list[tuple[float, ...]]  # natural coordinates
    edges: list[tuple[int, int]]
    faces: list[tuple[int, ...]]
    simplex: int  # how many of the coordinates sum to at most 1

    def face_nodes(self, face: tuple[int, ...]) -> list[int]:
        """A face's corners, then its mid-sides."""
        edges = [set(edge) for edge in self.edges]
        sides = zip(face, face[1:] + face[:1])
        return [*face, *(len(self.corners) + edges.index(set(side)) for side in sides)]

    def basis(self, cell: Cell) -> tuple[Array, Array]:
        """The monomials' powers, and their coefficients in each node's shape function."""
        corners = np.array(self.corners, float)
        nodes = np.concatenate([corners, corners[self.edges].mean(axis=1)])[: cell.nodes]
        order = 1 + self.cells.index(cell)
        degrees = (
            [sum(p[: self.simplex]), *p[self.simplex :]] for p in product(range(3), repeat=3)
        )
        keep = [max(d) <= order and d.count(2) <= 1 for d in degrees]
        powers = np.array(list(product(range(3), repeat=3)))[keep]
        return powers, np.linalg.inv(np.prod(nodes[:, None] ** powers, axis=2))


def _ring(*nodes: int) -> list[tuple[int, int]]:
    return list(zip(nodes, nodes[1:] + nodes[:1]))


_TRIANGLE, _SQUARE = [(0, 0), (1, 0), (0, 1)], [(0, 0), (1, 0), (1, 1), (0, 1)]
TETRAHEDRON = Family(
    (Cell.TET4, Cell.TET10),
    [*((*p, 0) for p in _TRIANGLE), (0, 0, 1)],
    [*_ring(0, 1, 2), (0, 3), (1, 3), (2, 3)],
    [(0, 2, 1), (0, 1, 3), (1, 2, 3), (2, 0, 3)],
    3,
)
WEDGE = Family(
    (Cell.WEDGE6, Cell.WEDGE15),
    [(*p, z) for z in (0, 1) for p in _TRIANGLE],
    [*_ring(0, 1, 2), *_ring(3, 4, 5), (0, 3), (1, 4), (2, 5)],
    [(0, 2, 1), (3, 4, 5), (0, 1, 4, 3), (1, 2, 5, 4), (2, 0, 3, 5)],
    2,
)
BRICK = Family(
    (Cell.HEX8, Cell.HEX20),
    [(*p, z) for z in (0, 1) for p in _SQUARE],
    [*_ring(0, 1, 2, 3), *_ring(4, 5, 6, 7), (0, 4), (1, 5), (2, 6), (3, 7)],
    [(0, 3, 2, 1), (4, 5, 6, 7), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7)],
    1,
)
PYRAMID = Family(  # it has faces, but no polynomial shape functions
    (Cell.PYRAMID5, Cell.PYRAMID13),
    [*((*p, 0) for p in _SQUARE), (0.5, 0.5, 1)],
    [*_ring(0, 1, 2, 3), (0, 4), (1, 4), (2, 4), (3, 4)],
    [(0, 3, 2, 1), (0, 1, 4), (1, 2, 4), (2, 3, 4), (3, 0, 4)],
    0,
)
FAMILIES = {cell: f for f in (TETRAHEDRON, WEDGE, BRICK, PYRAMID) for cell in f.cells}
OUTSIDE = 0.05  # of an element's size, by which a point may miss it
CONVERGED = 1e-3  # of that size: a larger last step of Newton's method has found nothing
POINTS_AT_ONCE = 4000  # which bounds the memory for their candidates


class Locator:
    """Finds points in a mesh's solids."""

    def __init__(self, mesh: Mesh) -> None:
        self.mesh = mesh
        usable = [cell for cell, family in FAMILIES.items() if family is not PYRAMID]
        self.elements = np.flatnonzero(np.isin(mesh.cell_types, usable))
        low, high = bounds(mesh.points, mesh.cells[self.elements])
        margin = OUTSIDE * (high - low).max(axis=1, keepdims=True)
        self.boxes = Boxes(low - margin, high + margin)

    def locate(self, points: Array) -> tuple[Array, Array]:
        """Each point's element, or -1, and the weights of that element's nodes."""
        element, weights = (
            np.full(len(points), -1),
            np.zeros((len(points), self.mesh.cells.shape[1])),
        )
        for rows in np.array_split(np.arange(len(points)), len(points) // POINTS_AT_ONCE + 1):
            i, found = self.boxes.meeting(points[rows])
            found = self.elements[found]
            miss, shapes = np.empty(len(i)), np.zeros((len(i), weights.shape[1]))
            for cell in map(Cell, np.unique(types := self.mesh.cell_types[found])):
                own = types == cell
                nodes = self.mesh.points[self.mesh.cells[found[own], : cell.nodes]]
                miss[own], shapes[own, : cell.nodes] = _invert(cell, nodes, points[rows][i[own]])
            near = np.flatnonzero(miss < OUTSIDE)
            best = least(i[near], miss[near], len(rows))
            chosen = near[best[best >= 0]]
            element[rows[best >= 0]], weights[rows[best >= 0]] = found[chosen], shapes[chosen]
        return element, weights


def _invert(cell: Cell, nodes: Array, targets: Array) -> tuple[Array, Array]:
    """By Newton's method: how far outside its element each target is, and the nodes' weights."""
    family = FAMILIES[cell]
    powers, coefficients = family.basis(cell)

    def shapes(natural: Array) -> Array:
        table = np.stack([natural**0, natural, natural * natural], axis=2)
        r, s, t = (table[:, k, powers[:, k]] for k in range(3))
        return (r * s * t) @ coefficients

    def position(natural: Array) -> Array:
        return (shapes(natural)[:, None] @ nodes)[:, 0]

    natural = np.tile(np.mean(family.corners, axis=0), (len(nodes), 1))
    for _ in range(5):  # central differences are exact for these polynomials
        a, b, c = (position(natural + h) - position(natural - h) for h in np.eye(3) / 2)
        inverse = np.stack([np.cross(b, c), np.cross(c, a), np.cross(a, b)], axis=1)
        volume = np.einsum("ij,ij->i", a, inverse[:, 0])[:, None]
        step = (inverse @ (targets - position(natural))[..., None])[..., 0]
        step /= np.where(volume == 0, 1e-30, volume)
        natural = np.clip(natural + step, -1, 2)
    total = natural[:, : family.simplex].sum(axis=1)
    outside = np.max([-natural.min(axis=1), natural.max(axis=1) - 1, total - 1], axis=0)
    return np.where(np.abs(step).max(axis=1) < CONVERGED, outside, np.inf), shapes(natural)
