"""The edges of a solid's skin that may be toes, and those that end an unfused gap."""

from dataclasses import dataclass

import numpy as np

from weldscreen.findings import Finding
from weldscreen.job.settings import Settings
from weldscreen.mesh.edges import FLAT
from weldscreen.mesh.rays import Rays
from weldscreen.mesh.shapes import Patches
from weldscreen.mesh.sides import element_of
from weldscreen.mesh.skin import Skin
from weldscreen.model import Model
from weldscreen.support.arrays import Array, components, mask_of, take
from weldscreen.welds.solids.creases import Creases, creases_of, panels_between, rounded_corners
from weldscreen.welds.solids.faces import Flanks, is_a_welds_face, twins, width_of_plate_edges

WIDEST_GAP = 0.3  # of the metal's depth behind a face; a wider space is open to the welder
PARALLEL = 0.95  # cosine; a mesher leaves the faces of a gap within 18 degrees of each other


@dataclass(frozen=True)
class Notches:
    """Both sides of each edge that may be a toe: rows k and k + half are one edge's."""

    side: Array
    entry: Array  # the job's [[weld]] whose node set holds it, or -1
    depth: Array  # of the metal under it
    weld_face: Array
    panel: Array  # a weld's faces count as one
    narrow: Array  # the width of a plate's edge face that it is on, or NaN

    @property
    def twin(self) -> Array:
        return twins(len(self.side))

    @property
    def at_a_bead(self) -> Array:
        return self.weld_face | self.weld_face[self.twin]


@dataclass(frozen=True)
class Survey:
    notches: Notches
    gap_ends: Array  # sides at the ends of unfused gaps
    panels: Array  # by face: the surface, divided at its creases
    unscreened: list[Finding]


def survey(settings: Settings, model: Model, skin: Skin) -> Survey:
    creases, find = creases_of(settings, model, skin), settings.joints.find
    panels = panels_between(skin, creases.a, creases.b, creases.sharp)
    rows = np.flatnonzero(creases.re_entrant | (creases.entry >= 0))
    side = np.r_[creases.a[rows], creases.b[rows]]
    centre, normal = Patches.of(skin.mesh, element_of(side)).centre()
    behind, ahead = skin.through_metal(centre, -normal), skin.through_air(centre, normal)

    either_faces_a_gap = faces_a_gap(ahead, behind.distance).reshape(2, -1).any(axis=0)
    in_gap = either_faces_a_gap & (creases.entry[rows] < 0)
    gap_ends = np.r_[creases.a[rows[in_gap]], creases.a[creases.slit]]
    rows, side, behind = rows[~in_gap], side[np.tile(~in_gap, 2)], take(behind, np.tile(~in_gap, 2))

    flanks = Flanks.of(skin, creases, panels, rows, behind)
    weld_face = is_a_welds_face(flanks)
    notches = Notches(
        side=side,
        entry=np.tile(creases.entry[rows], 2),
        depth=behind.distance,
        weld_face=weld_face,
        panel=_joined_over_ridges(creases, panels, flanks.panel[weld_face])[flanks.panel],
        narrow=width_of_plate_edges(flanks, weld_face),
    )
    rounded = rounded_corners(skin, creases, settings.mm_per_unit) if find else []
    return Survey(take(notches, (notches.entry >= 0) | find), gap_ends, panels, rounded)


def faces_a_gap(ahead: Rays, depth: Array) -> Array:
    """Whether each face looks across an unfused gap, and so has no toe.

    ██████████
    ──────────  <- gap
    ██████████
    """
    return (ahead.distance < WIDEST_GAP * depth) & (ahead.cosine > PARALLEL)


def _joined_over_ridges(creases: Creases, panels: Array, of_welds: Array) -> Array:
    """New labels for the panels: a weld's faces that meet at a convex edge share one."""
    count, a, b = panels.max() + 1, panels[element_of(creases.a)], panels[element_of(creases.b)]
    is_weld = mask_of(of_welds, count)
    ridge = is_weld[a] & is_weld[b] & (creases.angle > FLAT)
    return components(count, a[ridge], b[ridge])
