"""The lines of sharp notches on a solid's skin, with a row for each edge and its first node."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from weldscreen.mesh.chains import Chains, oriented, pair_up, preceding, touching
from weldscreen.mesh.edges import FLAT, FULL_TURN, SideFrames
from weldscreen.mesh.sides import element_of
from weldscreen.mesh.skin import Skin
from weldscreen.support.arrays import Array, dot, reject, unit
from weldscreen.welds.solids.creases import SHARP

CROSSED = 1.0  # degrees by which rounding may let a crack's faces pass through each other
CRACK = 45.0  # degrees: a notch that opens less is a root
CORNER = 40.0  # degrees by which a line may turn at one node and still be a straight notch


@dataclass(frozen=True)
class NotchLines:
    side: Array
    flanks: tuple[SideFrames, SideFrames]  # of that side, and of the other on its edge
    angle: Array  # degrees of air
    bisector: Array  # into the metal
    start: Array  # node
    ahead: Array  # the direction from there to the edge's end
    following: Array
    chains: Chains

    @cached_property
    def before(self) -> Array:
        return preceding(self.following)

    @cached_property
    def back(self) -> Array:
        """The edge that ends at each node; at a line's first node, the one that starts there."""
        return np.where(self.before >= 0, self.before, np.arange(len(self.side)))

    @property
    def trio(self) -> Array:
        """Each node between its two neighbours."""
        return np.column_stack([self.back, np.arange(len(self.side)), self.following])

    @property
    def inner(self) -> Array:
        """Whether none of that trio is an open line's end, which lies on a free surface."""
        return (self.before >= 0) & (self.before[self.back] >= 0) & (self.following >= 0)

    @property
    def opening(self) -> Array:
        """Degrees of air at each node."""
        return (self.angle + self.angle[self.back]) / 2

    @property
    def root(self) -> Array:
        return self.opening < CRACK

    @property
    def has_a_corner(self) -> Array:
        """In each node's trio."""
        turns = dot(self.ahead, self.ahead[self.back]) < np.cos(np.radians(CORNER))
        return np.asarray(turns[self.trio].any(axis=1))

    @cached_property
    def axes(self) -> tuple[Array, Array, Array]:
        """At each node: along the notch, along its bisector, and round it."""
        along = unit(self.ahead + self.ahead[self.back])
        radial = unit(reject(self.bisector + self.bisector[self.back], along))
        return along, radial, np.cross(along, radial)


def notch_lines(skin: Skin) -> NotchLines:
    edges, points = skin.edges, skin.mesh.points
    a, b = edges.pairs()
    # Mean normals are quick to compare, and turn by at least half of what the edge itself does.
    bent = dot(skin.normals[element_of(a)], skin.normals[element_of(b)]) < np.cos(
        np.radians(SHARP / 2)
    )
    a, b = a[bent], b[bent]
    angle = np.maximum((edges.angles(a, b) + CROSSED) % FULL_TURN - CROSSED, 0)
    a, b, angle = (values[angle < FLAT - SHARP] for values in (a, b, angle))
    own, other = edges.frames(a), edges.frames(b)
    bisector = -unit(own.inward + other.inward)
    start, end, following = _in_lines(np.column_stack(edges.nodes(a)), own.along, bisector)
    ahead, chains = unit(points[end] - points[start]), Chains.of(following, own.middle)
    return NotchLines(a, (own, other), angle, bisector, start, ahead, following, chains)


def _in_lines(ends: Array, along: Array, bisector: Array) -> tuple[Array, Array, Array]:
    """Each edge's start, end and follower. Where lines branch, the most alike go on."""
    i, j = touching(ends.ravel(), ends.ravel())
    i, j = i[i != j], j[i != j]
    alike = dot(bisector[i // 2], bisector[j // 2]) + np.abs(dot(along[i // 2], along[j // 2]))
    partner = pair_up(i, j, alike, ends.size)
    i = np.flatnonzero(partner >= 0)
    against = (i % 2 == partner[i] % 2).astype(int)
    forward = oriented(len(ends), i // 2, partner[i] // 2, against)[1] > 0
    head = 2 * np.arange(len(ends)) + forward
    return ends.ravel()[head ^ 1], ends.ravel()[head], partner[head] // 2
