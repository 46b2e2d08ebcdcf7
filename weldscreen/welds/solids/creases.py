"""The edges at which a solid's skin turns, and those that are only a curve's facets."""

from dataclasses import dataclass

import numpy as np

from weldscreen.findings import Finding, Place, unscreened
from weldscreen.job.settings import Settings
from weldscreen.mesh.edges import FLAT
from weldscreen.mesh.plates import LIKE_SIZE, has_like_kink_beside, kinks
from weldscreen.mesh.shapes import Patches
from weldscreen.mesh.sides import element_of
from weldscreen.mesh.skin import Skin
from weldscreen.model import Model
from weldscreen.support.arrays import Array, components, dot, mask_of, norm
from weldscreen.welds.sets import named_lines

SHARP = 25.0  # degrees; faces that turn by more make a crease, whatever is beside them
SLIGHT = 8.0  # degrees; so does a concave turn by more, as at a butt weld's cap, if it stands alone
COARSEST_FACET = (
    1.4 * SHARP
)  # degrees; a turn up to this may show that the one beside it is a facet
ROUNDED = 3.0  # mm: a concave radius below this may be a rounded toe
STRAY = 2  # edges; so few tight ones are the mesher's, and no corner


@dataclass(frozen=True)
class Creases:
    """Every edge between two faces of the skin."""

    a: Array  # its two sides
    b: Array
    kink: Array  # degrees between the faces' mean normals
    angle: Array  # degrees of air between the faces at the edge: under 180 is concave
    sharp: Array  # it is a crease
    entry: Array  # the job's [[weld]] whose node set holds it, or -1

    @property
    def slit(self) -> Array:
        """Whether the two faces all but lie on each other, as at a crack's tip."""
        return np.abs(self.angle - FLAT) > FLAT - SHARP

    @property
    def re_entrant(self) -> Array:
        return self.sharp & ~self.slit & (self.angle < FLAT)


def creases_of(settings: Settings, model: Model, skin: Skin) -> Creases:
    """An edge between a [[weld]]'s nodes is a crease, however smooth it is."""
    a, b = skin.edges.pairs()
    kink, angle = kinks(skin.edges, a, b, skin.normals), np.full(len(a), FLAT)
    turning = kink > SLIGHT / 2  # the others count as flat, which saves measuring most
    angle[turning] = skin.edges.angles(a[turning], b[turning])
    sharp = np.abs(angle - FLAT) > SHARP
    apart = sharp | _is_lone_slight_turn(skin, a, b, angle)
    panel = panels_between(skin, a, b, apart)
    sharp |= apart & (panel[element_of(a)] != panel[element_of(b)])  # a mere dent parts nothing
    entry = np.full(len(a), -1)
    for index, nodes in named_lines(settings, model):
        entry[skin.edges.between(a, nodes)] = index
    return Creases(a, b, kink, angle, sharp | (entry >= 0), entry)


def panels_between(skin: Skin, a: Array, b: Array, cut: Array) -> Array:
    """By face, a label of the piece of skin that the `cut` edges leave it in."""
    return components(len(skin.owner), element_of(a[~cut]), element_of(b[~cut]))


def _is_lone_slight_turn(skin: Skin, a: Array, b: Array, angle: Array) -> Array:
    concave = np.flatnonzero((angle < FLAT - SLIGHT / LIKE_SIZE) & (angle > FLAT - COARSEST_FACET))
    alone = ~has_like_kink_beside(skin.edges, a[concave], b[concave], FLAT - angle[concave])
    return mask_of(concave[alone & (angle[concave] < FLAT - SLIGHT)], len(a))


def rounded_corners(skin: Skin, creases: Creases, scale: float) -> list[Finding]:
    """Concave curves so tight that they may be toes, though they have no crease."""
    smooth = np.flatnonzero(~creases.sharp & (creases.kink > SLIGHT))
    first, second = element_of(creases.a[smooth]), element_of(creases.b[smooth])
    step = Patches.of(skin.mesh, second).centre()[0] - Patches.of(skin.mesh, first).centre()[0]
    tight = norm(step) * scale < ROUNDED * np.radians(creases.kink[smooth])
    concave = dot(step, skin.normals[first] - skin.normals[second]) > 0
    if len(faces := first[tight & concave]) <= STRAY:
        return []
    return [unscreened.ROUNDED_CORNER.of(place=Place.of(skin.mesh, faces), radius=ROUNDED)]
