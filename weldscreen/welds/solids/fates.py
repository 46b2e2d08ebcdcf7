"""What becomes of each edge that may be a toe. None is dropped without a rule."""

from enum import IntEnum, auto

import numpy as np

from weldscreen.mesh.edges import FLAT
from weldscreen.mesh.rays import Rays
from weldscreen.support.arrays import Array, dot, unit
from weldscreen.welds.solids.creases import LEVEL, SHARP, SLIGHT
from weldscreen.welds.solids.faces import LEANING
from weldscreen.welds.solids.flanks import Origin
from weldscreen.welds.solids.shapes import Shapes

WIDEST_GAP = 5.0  # mm; no fillet bridges a wider space
GAP_SHARE = 0.5  # of the metal's depth behind a face, for thin sheet
PARALLEL = 0.985  # cosine; faces that are over 10 degrees apart make a wedge, and no gap
ROUNDED = 3.0  # mm: a concave radius below this is a rounded toe or a tool's, and no bead
CONCAVE_BEAD = 1.5  # of the thinner plate: the longest leg of a concave fillet
ROLLED = 2.0  # of the thinner plate: an I-section's root radius is larger than this
BENT_WALL = 1.25  # of the plate; in a bend it is no deeper, and a bead adds more
FOLLOWS = 0.85  # cosine; a bend's two faces are within a facet's 30 degrees of each other
UNBENT = 0.996  # cosine, of 5 degrees
LEAST_BEND = 40.0  # degrees; at less, a cap adds no more depth than that
EVEN_WALL = 1.1  # of the plate, which then holds in its place
WIDEST_TURN = 150.0  # degrees; a curve that turns by more is a groove or a slot
BROAD = 2.5  # times its depth, for the root of the area of a butt-welded plate's face
LONG_BUTT = 3.0  # times that depth, for a butt weld that meets a fillet
STILL_FLUSH = 200.0  # degrees of air, up to which two parts lie in one face


class Fate(IntEnum):
    TOE = 0
    # Listed as not screened.
    ROUNDED = auto()
    RADIUS = auto()
    # Plainly no weld.
    GAP = auto()
    CURVE = auto()
    BEND = auto()
    OUTLINE = auto()
    ROLLED = auto()
    ON_BEADS = auto()
    END_OF_JOINT = auto()
    CONTACT = auto()
    UNFUSED = auto()
    REPEATED = auto()


RULES = {
    Fate.GAP: "the end of an unfused gap, which is a root and no toe",
    Fate.CURVE: "a facet of a bore or of another curve",
    Fate.BEND: "the inside of a bend, where the wall keeps its thickness",
    Fate.OUTLINE: "a curve in a plate's outline",
    Fate.ROLLED: f"a radius of over {ROLLED:g} times the thinner plate, as of a rolled section",
    Fate.ON_BEADS: "an edge between two faces of beads",
    Fate.END_OF_JOINT: "a boundary between parts that runs over plates' edges, or along a ridge",
    Fate.CONTACT: "the outline of a contact that can open",
    Fate.UNFUSED: "where two bodies touch that beads join",
}


def faces_a_gap(ahead: Rays, depth: Array, scale: float) -> Array:
    """Whether each face looks across an unfused gap, and so has no toe. `scale` is mm per unit.

    ██████████
    ──────────  <- gap
    ██████████
    """
    narrow = ahead.distance < np.minimum(WIDEST_GAP / scale, GAP_SHARE * depth)
    return narrow & (ahead.cosine > PARALLEL)


def of_notches(shapes: Shapes, weld_face: Array, notch: Array, scale: float) -> tuple[Array, Array]:
    """By flank, and the same for its twin. Also which faces are then still a weld's."""
    flanks = shapes.flanks
    curved = (flanks.origin == Origin.CURVE) & (shapes.profile.turn > SLIGHT)
    curved |= _is_hollow(shapes) & (weld_face | (flanks.angle > FLAT - SHARP))
    curved = shapes.along_its_strip(curved) & notch & ~weld_face[flanks.twin]
    fate = np.zeros(len(flanks), int)
    for own, holds in _rules_of_curves(shapes, weld_face, scale):
        applies = curved | (weld_face & (flanks.angle > LEANING) & (own is Fate.BEND))
        fate[(fate == Fate.TOE) & applies & shapes.on_its_face(holds, applies)] = own
    weld_face = weld_face & ~shapes.on_its_face(fate != Fate.TOE, notch & (flanks.angle > LEANING))
    fate[weld_face & weld_face[flanks.twin]] = Fate.ON_BEADS
    return np.maximum(fate, fate[flanks.twin]), weld_face


def sag_of(shapes: Shapes) -> Array:
    """How far a profile's middle lies under its chord."""
    flanks, end = shapes.flanks, shapes.profile.position
    outward = np.cross(end - flanks.position, flanks.along)
    offset = (flanks.position + end) / 2 - shapes.middle
    return dot(offset, unit(outward))


def _is_hollow(shapes: Shapes) -> Array:
    """Whether a profile is as concave as an arc of SHARP degrees."""
    return shapes.ends & (sag_of(shapes) > shapes.width * np.radians(SHARP) / 8)


def _rules_of_curves(shapes: Shapes, weld_face: Array, scale: float) -> list[tuple[Fate, Array]]:
    """In their order. A concave curve to which none applies is a bead."""
    plates, twin, turn = shapes.plates, shapes.flanks.twin, shapes.total_turn
    ends_at_a_plate = (shapes.far >= 0) & ~weld_face[twin[shapes.far]]  # and not at its own facet
    other = np.where(ends_at_a_plate, twin[shapes.far], twin)
    thinner = np.minimum(plates.depth[twin], plates.depth[other])
    open_ended = shapes.beyond.angle > FLAT + LEVEL
    turn = np.where(open_ended, FLAT - shapes.flanks.angle + shapes.profile.turn, turn)
    radius = shapes.width / np.radians(np.maximum(turn, SLIGHT))
    leg = radius * np.tan(np.radians(np.clip(turn, SLIGHT, WIDEST_TURN)) / 2)
    thicker = np.maximum(plates.depth[twin], plates.depth[other])
    depth = shapes.behind.distance
    keeps_its_depth = (depth < BENT_WALL * thicker) & (thicker < BENT_WALL * depth)
    keeps_its_depth &= (shapes.behind.cosine > FOLLOWS) & ~_has_a_plates_back(shapes, other)
    bends = (turn > LEAST_BEND) | ((turn > SHARP) & (depth < EVEN_WALL * thicker))
    on_edges = plates.on_an_edge & ~plates.low
    return [
        (Fate.BEND, keeps_its_depth & (thicker < BENT_WALL * thinner) & bends),
        (Fate.OUTLINE, on_edges[twin] & on_edges[other]),
        (Fate.ROUNDED, np.maximum(radius, leg) * scale < ROUNDED),
        (Fate.ROLLED, (leg > ROLLED * thinner) & (turn < WIDEST_TURN)),
        (Fate.RADIUS, (leg > CONCAVE_BEAD * thinner) | (turn > WIDEST_TURN) | ~weld_face),
    ]


def _has_a_plates_back(shapes: Shapes, other: Array) -> Array:
    """Whether the face behind a flank is that of a plate beside it, which so runs on unbent."""
    normal = shapes.flanks.normal
    return np.maximum(*(-dot(shapes.back, normal[k]) for k in (shapes.flanks.twin, other))) > UNBENT


def of_flush_edges(shapes: Shapes, weld_face: Array, at_a_notch: Array) -> Array:
    """Of boundaries between parts that are no notch. Some touch one, at the end of its joint."""
    flanks, plates = shapes.flanks, shapes.plates
    shortest = np.where(np.bincount(shapes.strip, at_a_notch)[shapes.strip] > 0, LONG_BUTT, 1.0)
    broad = (
        ~plates.on_an_edge
        & (plates.extent > BROAD * plates.depth)
        & (shapes.span > shortest * plates.depth)
    )
    broad = shapes.along_its_strip(broad) & ~weld_face
    is_a_butt = flanks.either(broad) & ~flanks.either(weld_face) & (flanks.angle < STILL_FLUSH)
    return np.where(is_a_butt, Fate.TOE, Fate.END_OF_JOINT)
