"""Which shells meet at an edge, and at what angles."""

from dataclasses import dataclass

import numpy as np

from weldscreen.errors import InputError
from weldscreen.mesh.shapes import FIRST_MID_SIDE, Patches, corner_counts
from weldscreen.mesh.sides import SIDES_PER_ELEMENT, edge_of, element_of, side_of
from weldscreen.model import Model
from weldscreen.support.arrays import Array, dot, least, norm, ranges, reject, unit

FREE, SHARED = 1, 2  # shells on an edge; more make it a junction
MOST_ON_AN_EDGE = 64  # more are duplicates, whose pairs would fill the memory
SQUARE, FLAT, FULL_TURN = 90.0, 180.0, 360.0  # degrees between shells


@dataclass(frozen=True)
class SideFrames:
    """Geometry of sides. Directions are unit vectors at the side's middle."""

    points: Array  # (sides, 3, 3): start, middle, end
    along: Array
    inward: Array  # into the element
    normal: Array  # the element's own

    @property
    def middle(self) -> Array:
        return self.points[:, 1]

    @property
    def length(self) -> Array:
        """Arc length by Huygens's rule, which is within 0.01 % up to a 45 degree arc."""
        start, middle, end = np.moveaxis(self.points, 1, 0)
        return (4 * (norm(middle - start) + norm(end - middle)) - norm(end - start)) / 3

    @property
    def end_tangents(self) -> Array:
        """(sides, 2, 3): the direction at the start and at the end."""
        start, middle, end = np.moveaxis(self.points, 1, 0)
        return unit(np.stack([4 * middle - 3 * start - end, 3 * end + start - 4 * middle], axis=1))


@dataclass(frozen=True)
class Wedges:
    """The open space on one face of each side, up to the next shell round the edge.

             │ next shell
      wedge  │
    ─────────┴─────────
       side
    """

    side: Array  # the next shell's side; -1 if there is none
    face: Array  # its face that looks into the wedge: +1 top, -1 bottom
    angle: Array  # degrees; 360 if there is none


class Edges:
    """The edges of a model's shells."""

    def __init__(self, model: Model, among: Array | bool = True) -> None:
        self.mesh = model.mesh
        self.corners = corner_counts(model.mesh.cell_types)
        self.elements = model.is_shell & among
        sides = self.sides_of(np.flatnonzero(self.elements))
        start, end = self.nodes(sides)
        key = np.minimum(start, end).astype(np.int64) * len(model.mesh.points) + np.maximum(
            start, end
        )
        order = np.argsort(key, kind="stable")
        self.sides = sides[order]  # those of one edge stand together
        new = np.diff(key[order], prepend=-1) != 0
        self._first = np.flatnonzero(new)
        self._count = np.diff(self._first, append=len(order))
        if self._count.max(initial=0) > MOST_ON_AN_EDGE:
            element = model.mesh.element_ids[
                element_of(self.sides[self._first[np.argmax(self._count)]])
            ]
            cause = f"over {MOST_ON_AN_EDGE} shells share one edge of element {element}"
            raise InputError(model.path, cause, "Remove the duplicate elements.")
        self._edge = np.full(SIDES_PER_ELEMENT * len(self.corners), -1, np.int32)
        self._edge[self.sides] = np.cumsum(new) - 1

    def sides_of(self, elements: Array) -> Array:
        """All sides of these elements, but for those that are collapsed to a point."""
        sides = ranges(side_of(elements, 0), self.corners[elements])[0]
        return sides[np.not_equal(*self.nodes(sides))]

    def nodes(self, sides: Array) -> tuple[Array, Array]:
        """Where each side starts, and where it ends."""
        element, k, cells = element_of(sides), edge_of(sides), self.mesh.cells
        return cells[element, k], cells[element, (k + 1) % self.corners[element]]

    def between(self, sides: Array, nodes: Array) -> Array:
        """Whether both ends of each side are among the marked nodes."""
        return np.all(nodes[np.array(self.nodes(sides))], axis=0)

    def normals_agree(self, sides: Array, others: Array) -> Array:
        """+1 where neighbours' normals are on one face, as their sides run both ways; else -1."""
        return np.where(self.nodes(sides)[0] == self.nodes(others)[0], -1, 1)

    def edge(self, sides: Array) -> Array:
        """A number that all sides on one edge have."""
        return self._edge[sides]

    def count(self, sides: Array) -> Array:
        """How many shells share each side's edge."""
        return np.where(self._edge[sides] >= 0, self._count[self._edge[sides]], 0)

    def is_free(self, sides: Array) -> Array:
        return self.count(sides) == FREE

    def is_shared(self, sides: Array) -> Array:
        """By just two shells."""
        return self.count(sides) == SHARED

    def is_junction(self, sides: Array) -> Array:
        return self.count(sides) > SHARED

    def free_sides(self) -> Array:
        return self.sides[self._first[self._count == FREE]]

    def junction_sides(self) -> Array:
        """One side of each junction."""
        return self.sides[self._first[self._count > SHARED]]

    def plain_sides(self) -> Array:
        """One side of each edge that is no junction."""
        return self.sides[self._first[self._count <= SHARED]]

    def pairs(self) -> tuple[Array, Array]:
        """The two sides of each edge that has just two."""
        first = self._first[self._count == SHARED]
        return self.sides[first], self.sides[first + 1]

    def others(self, sides: Array) -> tuple[Array, Array]:
        """Pairs (i, side) for every other side on the edge of sides[i]."""
        found, i = ranges(self._first[self._edge[sides]], self.count(sides))
        other = self.sides[found]
        keep = other != sides[i]
        return i[keep], other[keep]

    def across(self, sides: Array) -> Array:
        """The one other side on each side's edge; -1 at free edges and junctions."""
        i, other = self.others(sides)
        found = np.full(len(sides), -1)
        found[i] = other
        return np.where(self.is_shared(sides), found, -1)

    def frames(self, sides: Array) -> SideFrames:
        patches = Patches.of(self.mesh, element_of(sides))
        points = patches.edge(edge_of(sides))
        along = unit(points[:, 2] - points[:, 0])
        normal = unit(
            reject(patches.normal(patches.natural(FIRST_MID_SIDE + edge_of(sides))), along)
        )
        return SideFrames(points, along, np.cross(normal, along), normal)

    def angles(self, sides: Array, others: Array) -> Array:
        """Degrees from each side's element, over its top face, to the other's: 180 is flat."""
        own, inward = self.frames(sides), self.frames(others).inward
        return np.degrees(np.arctan2(dot(inward, own.normal), dot(inward, own.inward))) % FULL_TURN

    def wedges(self, sides: Array, among: Array | None = None) -> tuple[Wedges, Wedges]:
        """The wedges on the top and on the bottom face, bounded by the elements marked `among`."""
        i, other = self.others(sides)
        if among is not None:
            i, other = i[among[element_of(other)]], other[among[element_of(other)]]
        angle = self.angles(sides[i], other)
        alike = self.normals_agree(sides[i], other)

        def nearest(opening: Array, face: int) -> Wedges:
            best = least(i, opening, len(sides))  # -1 picks the value that is appended
            columns = ((other, -1), (face * alike, 0), (opening, FULL_TURN))
            return Wedges(*(np.append(values, none)[best] for values, none in columns))

        return nearest(angle, 1), nearest(FULL_TURN - angle, -1)
