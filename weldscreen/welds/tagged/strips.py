"""Strips of throat shells: their toes, and which face is the root's."""

from dataclasses import dataclass

import numpy as np

from weldscreen.mesh.chains import oriented
from weldscreen.mesh.edges import Edges, Wedges
from weldscreen.mesh.sides import element_of
from weldscreen.support.arrays import Array, stack, sum_by, take
from weldscreen.welds.flags import Flag
from weldscreen.welds.toes import Toes

ACUTE = 80.0  # degrees: a narrower wedge beside a throat can only be its inside
TELLING = 10.0  # degrees by which the wedges on a throat's faces must differ to show the root
CLEAR_LEAD = 0.8  # of the telling length; with nine tenths for one face, the rest are the ends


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

    @property
    def rim_strip(self) -> Array:
        return self.strip[self.rim_row]


def split_strips(edges: Edges, group: Array) -> Strips:
    """Split the elements with a group >= 0. Fillets that touch only on a plate stay apart."""
    element = np.flatnonzero(group >= 0)
    sides = edges.sides_of(element)
    row, other = np.searchsorted(element, element_of(sides)), edges.across(sides)
    inner = (other >= 0) & (group[element_of(other)] == group[element_of(sides)])
    a, b = row[inner], np.searchsorted(element, element_of(other[inner]))
    flipped = edges.normals_agree(sides[inner], other[inner]) < 0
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

               /│
        toe   / │
        ─────/──┴───
              root
    """
    top, bottom = edges.wedges(strips.rim, among=plates)
    strip, sense = strips.rim_strip, strips.sense[strips.rim_row]
    attached, plate_ends = top.side >= 0, top.side == bottom.side
    acute = np.minimum(top.angle, bottom.angle) < ACUTE
    tells = np.where(plate_ends, acute, np.abs(top.angle - bottom.angle) > TELLING)
    votes = tells * edges.frames(strips.rim).length * sense * np.sign(bottom.angle - top.angle)
    root_face = _face_with_a_clear_lead(strips, votes)
    bare = plate_ends & acute & (root_face[strip] != 0)
    flags = np.where(root_face[strip] == 0, Flag.BOTH_FACES, 0)

    def outer(wedges: Wedges, face: int) -> tuple[Toes, Array]:
        rows = np.flatnonzero(attached & ~bare & (root_face[strip] * sense != face))
        return take(Toes(wedges.side, wedges.face, strip, flags), rows), rows

    (upper, upper_rim), (lower, lower_rim) = outer(top, 1), outer(bottom, -1)
    toe_rim = np.r_[upper_rim, lower_rim]
    return Throats(strips, root_face, attached, bare, stack([upper, lower]), toe_rim)


def _face_with_a_clear_lead(strips: Strips, votes: Array) -> Array:
    """By strip, +-1 or else 0. Each rim side votes with its length, and the sign of a face."""
    lead, cast = (sum_by(strips.rim_strip, v, strips.count) for v in (votes, np.abs(votes)))
    return np.where(np.abs(lead) > CLEAR_LEAD * cast, np.sign(lead), 0).astype(int)
