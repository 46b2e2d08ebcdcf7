"""Welds that are modelled as strips of throat shells: their toes and their root side."""

from dataclasses import dataclass, replace

import numpy as np

from weldscreen.mesh.chains import oriented
from weldscreen.mesh.edges import Edges, Wedges
from weldscreen.support.arrays import Array, dot, stack, sum_by, take
from weldscreen.welds.locations import Flag
from weldscreen.welds.toes import Toes

ACUTE = 80.0  # degrees: a narrower wedge beside a throat can only be its inside
TELLING = 10.0  # degrees by which the wedges on a throat's faces must differ to show the root


@dataclass(frozen=True)
class Strips:
    """Throat elements, split into connected strips."""

    element: Array
    strip: Array
    sense: Array  # +-1: times its normal, each element of a strip faces the same way
    rim: Array  # sides on the strips' outlines
    rim_row: Array  # the row in `element` of each

    @property
    def count(self) -> int:
        return int(self.strip.max(initial=-1)) + 1


def split_strips(edges: Edges, group: Array) -> Strips:
    """Split the elements with a group >= 0. Fillets that touch only on a plate stay apart."""
    element = np.flatnonzero(group >= 0)
    sides = edges.sides_of(element)
    row, other = np.searchsorted(element, sides // 4), edges.across(sides)
    inner = (other >= 0) & (group[other // 4] == group[sides // 4])
    a, b = row[inner], np.searchsorted(element, other[inner] // 4)
    flipped = edges.nodes(sides[inner])[0] == edges.nodes(other[inner])[0]
    strip, sense = oriented(len(element), a, b, flipped)
    return Strips(element, strip, sense, sides[~inner], row[~inner])


@dataclass(frozen=True)
class Throats:
    strips: Strips
    root_face: Array  # by strip, times `sense`; 0 where the geometry does not tell
    attached: Array  # by rim side: whether it lies on a plate
    bare: Array  # by rim side: the plate ends there, with nothing beyond the toe
    toes: Toes  # `weld` is the strip
    toe_rim: Array  # the rim side of each


def read_throats(edges: Edges, strips: Strips, plates: Array) -> Throats:
    """Where a plate runs on under a throat, the narrower of the two wedges is the root's.

    The toe is in the other wedge. At a plate that ends on the throat, it is on the face that
    continues the throat's outer face.
    """
    top, bottom = edges.wedges(strips.rim, among=plates)
    strip, sense = strips.strip[strips.rim_row], strips.sense[strips.rim_row]
    attached, single = top.side >= 0, top.side == bottom.side
    acute = np.minimum(top.angle, bottom.angle) < ACUTE
    tells = np.where(single, acute, np.abs(top.angle - bottom.angle) > TELLING)
    votes = tells * edges.frames(strips.rim).length * sense * np.sign(bottom.angle - top.angle)
    lead, cast = (sum_by(strip, v, strips.count) for v in (votes, np.abs(votes)))
    root_face = np.where(np.abs(lead) > 0.8 * cast, np.sign(lead), 0).astype(int)
    bare = single & acute & (root_face[strip] != 0)
    flags = np.where(root_face[strip] == 0, Flag.BOTH_FACES, 0)

    def outer(wedges: Wedges, face: int) -> tuple[Toes, Array]:
        rows = np.flatnonzero(attached & ~bare & (root_face[strip] * sense != face))
        return take(Toes(wedges.side, wedges.face, strip, flags), rows), rows

    (upper, upper_rim), (lower, lower_rim) = outer(top, 1), outer(bottom, -1)
    toe_rim = np.r_[upper_rim, lower_rim]
    return Throats(strips, root_face, attached, bare, stack([upper, lower]), toe_rim)


def renumbered(throats: Throats, weld: Array) -> Toes:
    """The toes, with each strip's weld in place of the strip."""
    return replace(throats.toes, weld=weld[throats.toes.weld])


def share_of_plate(edges: Edges, elements: Array, members: Array, any_throat: Array) -> float:
    """The share of these elements that run straight through a junction, as no throat does.

    `members` marks the whole set that they are from. A row on each face of a crossing plate is
    the exception.
    """
    sides = edges.sides_of(elements)
    sides = sides[edges.count(sides) > 2]
    i, other = edges.others(sides)
    straight = dot(edges.frames(sides[i]).inward, edges.frames(other).inward) < -0.985
    crossing = (edges.count(sides[i]) == 4) & any_throat[other // 4]
    crowded = np.bincount(i, members[other // 4], len(sides)) > 1
    through = np.bincount(i, straight & ~crossing, len(sides)) > 0
    return len(np.unique(sides[crowded | through] // 4)) / max(len(elements), 1)
