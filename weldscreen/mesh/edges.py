"""Which shells meet at an edge, and at what angles.

A side is one element's edge, numbered 4 * element + k for the edge from corner k to the next.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from weldscreen.errors import InputError
from weldscreen.mesh.shapes import Patches, corner_counts
from weldscreen.model import Model
from weldscreen.support.arrays import Array, dot, least, norm, ranges, reject, unit

MOST_ON_AN_EDGE = 64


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
    """The open space on one face of each side, up to the next shell round the edge."""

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
            element = model.mesh.element_ids[self.sides[self._first[np.argmax(self._count)]] // 4]
            cause = f"over {MOST_ON_AN_EDGE} shells share one edge of element {element}"
            raise InputError(model.path, cause, "Remove the duplicate elements.")
        self._edge = np.full(4 * len(self.corners), -1, np.int32)
        self._edge[self.sides] = np.cumsum(new) - 1

    def sides_of(self, elements: Array) -> Array:
        """All sides of these elements, but for those that are collapsed to a point."""
        sides = ranges(4 * elements, self.corners[elements])[0]
        return sides[np.not_equal(*self.nodes(sides))]

    def nodes(self, sides: Array) -> tuple[Array, Array]:
        element, k = np.divmod(sides, 4)
        cells = self.mesh.cells
        return cells[element, k], cells[element, (k + 1) % self.corners[element]]

    def edge(self, sides: Array) -> Array:
        return self._edge[sides]

    def count(self, sides: Array) -> Array:
        """How many shells share each side's edge."""
        return np.where(self._edge[sides] >= 0, self._count[self._edge[sides]], 0)

    def first_sides(self, counts: Callable[[Array], Array]) -> Array:
        """One side of each edge whose count of shells passes a test."""
        return self.sides[self._first[counts(self._count)]]

    def pairs(self) -> tuple[Array, Array]:
        """The two sides of each edge that has just two."""
        first = self._first[self._count == 2]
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
        return np.where(self.count(sides) == 2, found, -1)

    def frames(self, sides: Array) -> SideFrames:
        patches = Patches.of(self.mesh, sides // 4)
        points = patches.edge(sides % 4)
        along = unit(points[:, 2] - points[:, 0])
        normal = unit(reject(patches.normal(patches.natural(4 + sides % 4)), along))
        return SideFrames(points, along, np.cross(normal, along), normal)

    def angles(self, sides: Array, others: Array) -> Array:
        """Degrees from each side's element, over its top face, to the other's: 180 is flat."""
        own, inward = self.frames(sides), self.frames(others).inward
        return np.degrees(np.arctan2(dot(inward, own.normal), dot(inward, own.inward))) % 360

    def wedges(self, sides: Array, among: Array | None = None) -> tuple[Wedges, Wedges]:
        """The wedges on the top and on the bottom face, bounded by the elements marked `among`."""
        i, other = self.others(sides)
        if among is not None:
            i, other = i[among[other // 4]], other[among[other // 4]]
        angle = self.angles(sides[i], other)
        # Two elements with the same sense of normal run along their common edge in opposite ways.
        alike = np.where(self.nodes(sides[i])[0] == self.nodes(other)[0], -1, 1)

        def nearest(opening: Array, face: int) -> Wedges:
            best = least(i, opening, len(sides))  # -1 picks the value that is appended
            columns = ((other, -1), (face * alike, 0), (opening, 360.0))
            return Wedges(*(np.append(values, none)[best] for values, none in columns))

        return nearest(angle, 1), nearest(360 - angle, -1)
