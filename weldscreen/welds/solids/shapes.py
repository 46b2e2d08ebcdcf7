r"""What is measured of each flank, square to its edge.

    │ <- beyond its far edge
    o
     \  <- the flank, with its width and its middle
──────o─────── <- its twin
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from weldscreen.mesh.edges import FLAT, FULL_TURN
from weldscreen.mesh.profiles import Profiles
from weldscreen.mesh.rays import Rays
from weldscreen.mesh.shapes import area_vectors
from weldscreen.mesh.skin import Skin
from weldscreen.model import Model
from weldscreen.support.arrays import Array, dot, mask_of, norm, stack, sum_by, take
from weldscreen.welds.solids import facets
from weldscreen.welds.solids.creases import Creases, panels_between
from weldscreen.welds.solids.flanks import Flanks, Origin
from weldscreen.welds.solids.plates import Plates, plates_under


@dataclass(frozen=True)
class Shapes:
    """By flank, unless it says otherwise."""

    flanks: Flanks
    panels: Array  # by face: the skin, divided at its creases
    area: Array  # by face: its panel's
    strip: Array
    profile: Profiles  # from its edge to the next crease
    far: Array  # the row of the same face at that crease, if it may be a toe; else -1
    beyond: Flanks  # the face on the other side of that crease
    middle: Array  # of its profile
    behind: Rays  # through the metal from there
    back: Array  # the normal of the face that this meets
    plates: Plates

    @property
    def width(self) -> Array:
        return self.profile.length

    @property
    def ends(self) -> Array:
        """Whether its profile meets a crease."""
        return self.profile.side >= 0

    @property
    def panel(self) -> Array:
        return self.panels[self.flanks.face]

    @cached_property
    def span(self) -> Array:
        """The length of its strip."""
        return np.bincount(self.strip, self.flanks.length)[self.strip]

    @cached_property
    def total_turn(self) -> Array:
        """Degrees from its twin to the face beyond it."""
        first, last = take(self.flanks, self.flanks.twin), self.beyond.normal
        turn = np.degrees(np.arctan2(dot(last, first.inward), dot(last, first.normal)))
        roughly = (FLAT - self.flanks.angle) + self.profile.turn + (FLAT - self.beyond.angle)
        return turn + FULL_TURN * np.round((roughly - turn) / FULL_TURN)

    @cached_property
    def _face(self) -> Array:
        """Its panel; but only its strip, where a break in a toe lets that run into its twin's."""
        flanks, count = self.flanks, self.panels.max() + 1
        creased = flanks.origin <= Origin.CURVE
        leaks = mask_of(self.panel[creased & (self.panel == self.panel[flanks.twin])], count)
        return np.where(leaks[self.panel], count + self.strip, self.panel)

    def on_its_face(self, true: Array, among: Array) -> Array:
        """Whether something holds along most of the edges of its face that `among` marks."""
        return facets.mostly(self._face, true, self.flanks.length * among)

    def along_its_strip(self, true: Array) -> Array:
        return facets.mostly(self.strip, true, self.flanks.length)


def shapes_of(model: Model, skin: Skin, creases: Creases, flanks: Flanks) -> Shapes:
    panels = panels_between(skin, creases.a, creases.b, creases.sharp)
    areas = norm(area_vectors(skin.mesh, np.arange(len(panels))))
    area, strip = sum_by(panels, areas, panels.max() + 1)[panels], flanks.strips(skin)
    surface, sides = skin.surface, len(skin.surface.neighbours)
    stops = mask_of(np.r_[creases.a[creases.sharp], creases.b[creases.sharp]], sides)
    profile = surface.follow(flanks.away, stops, np.inf)
    half = surface.follow(flanks.away, stops, profile.length / 2)
    middle, normal = skin.on_faces(half.face, half.position)
    behind = skin.through_metal(middle, -normal)

    row = np.full(sides + 1, -1)
    row[flanks.side[~flanks.foreign]] = np.flatnonzero(~flanks.foreign)
    far = row[profile.side]
    return Shapes(
        flanks=flanks,
        panels=panels,
        area=area,
        strip=strip,
        profile=profile,
        far=far,
        beyond=_beyond(skin, flanks, profile, far),
        middle=middle,
        behind=behind,
        back=skin.normals[behind.face],
        plates=plates_under(model, skin, flanks, panels, area, profile.length, strip),
    )


def _beyond(skin: Skin, flanks: Flanks, profile: Profiles, far: Array) -> Flanks:
    """Where the profile meets no crease, the flank's own side stands in."""
    own = np.where(profile.side >= 0, profile.side, flanks.side)
    other = np.where(skin.surface.neighbours[own] >= 0, skin.surface.neighbours[own], own)
    plain = Flanks.on(skin, other, skin.edges.angles(own, other), Origin.CREASE)
    rows = np.arange(len(flanks))
    return take(stack([flanks, plain]), np.where(far >= 0, flanks.twin[far], len(flanks) + rows))
