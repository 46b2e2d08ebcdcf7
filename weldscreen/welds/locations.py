"""Welds and their locations, as every later stage sees them."""

from dataclasses import dataclass, field
from enum import IntEnum, IntFlag, auto
from typing import Any

import numpy as np

from weldscreen.model import Mesh
from weldscreen.support.arrays import Array, unit


class Flag(IntFlag):
    """A condition of the stress rule that fails at a location."""

    CROWDED = auto()
    AVERAGED = auto()
    LINEAR = auto()
    COARSE = auto()
    BOTH_FACES = auto()
    PLASTIC = auto()
    SHORT = auto()
    TIED = auto()
    DOUBTFUL = auto()
    SKEWED = auto()
    ASSUMED = auto()
    TURNING = auto()
    DISAGREE = auto()
    KINKED = auto()
    MILD = auto()


OF_METHODS = Flag.PLASTIC | Flag.TURNING | Flag.DISAGREE
FLAG_MEANINGS = {
    Flag.CROWDED: "the toe element reaches to another junction, where the solver's averaging "
    "spoils the stress. Put two elements between the welds.",
    Flag.AVERAGED: "there is no second row of elements to extrapolate from, so the stress is the "
    "solver's average, which can be 50 % low.",
    Flag.LINEAR: "first-order elements read 13 to 22 % low where the stress rises steeply toward "
    "the toe. Prefer second-order ones.",
    Flag.COARSE: "the element is longer than its stress rule allows, so a steep rise of stress "
    "is missed. Refine the mesh there.",
    Flag.SHORT: "the plate ends or meets another before the toe distance or a read-out point, so "
    "the stress is taken at the toe or the junction itself.",
    Flag.TIED: "the toe crosses the elements of a tied plate, so its stress is extrapolated from "
    "one and two element lengths away, and misses a steep rise.",
    Flag.DOUBTFUL: "the geometry leaves open whether this is a weld, or which plate runs through. "
    "It is assessed; exclude it in the job if it is none.",
    Flag.TURNING: "the stress is not proportional, so its principal axes turn. Methods that follow "
    "one stress or ignore the path are then less safe; `principal` by up to seven times in life.",
    Flag.KINKED: "the notch line has a corner here, so the field is not that of a straight notch.",
    Flag.MILD: "the notch is so mild that its stress would be unsafe, so least_factor times the "
    "structural stress counts.",
    Flag.DISAGREE: "the methods' damages differ by more than a factor of three.",
    Flag.SKEWED: "the plates meet more than 30 degrees off square, but the root's stress is that "
    "of a square joint.",
    Flag.ASSUMED: "the weld is not modelled. Unless the job says otherwise, its root is that of a "
    "single fillet on the worse side, which is often far too safe. Set type and throat in "
    "[joints] or [[weld]].",
    Flag.BOTH_FACES: "the geometry does not show which face the weld sits on, so both faces are "
    "assessed. It shows where a plate runs on under a throat that leans toward it.",
    Flag.PLASTIC: "the notch stress amplitude exceeds yield. The method only estimates low-cycle "
    "fatigue; check the loads and their units.",
}


def flag_words(flags: Array) -> Array:
    """Each location's flags as lower-case words."""
    values, which = np.unique(flags, return_inverse=True)
    words = [" ".join(str(flag.name).lower() for flag in Flag(int(value))) for value in values]
    return np.array(words, str)[which]


@dataclass(frozen=True, kw_only=True)
class Weld:
    name: str
    length: float = np.nan  # mm
    closed: bool = False
    facts: dict[str, Any] = field(default_factory=dict)  # for the summary

    @property
    def description(self) -> str:
        words = [
            self.facts.get("joint"),
            "closed" * self.closed,
            "doubtful" * self.facts.get("doubtful", 0),
        ]
        return ", ".join(filter(None, words))


@dataclass(frozen=True, kw_only=True)
class Unscreened:
    """Something that looks like a weld, or is part of one, and was not assessed."""

    what: str
    reason: str
    elements: tuple[int, ...] = ()  # the user's numbers of a few of its elements
    position: tuple[float, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Locations:
    """One row a location. Those of a line stand together, in order along the weld."""

    name: Array
    weld: Array  # index of its Weld
    kind: Array  # "toe", "root" or "parent"
    element: Array  # the user's number; 0 if unknown
    position: Array  # (locations, 3), in the model's units
    thickness: Array  # mm
    following: Array  # the next location along the line, or -1
    flags: Array

    def __len__(self) -> int:
        return len(self.name)


class Reading(IntEnum):
    """How a site's stress is taken."""

    TOE = auto()
    TIED_TOE = auto()  # inside an element of the plate that another is tied to
    SOLID_TOE = auto()
    THROAT = auto()
    LINE_FORCES = auto()  # a root, from the edge of the abutting plate
    SOLID_ROOT = auto()


@dataclass(frozen=True, kw_only=True)
class Sites:
    """Where in the mesh each location is.

    The weld axes are n, the normal of the face; w along the weld; and e = w x n across it, which
    at a toe points away from the weld. On a solid, `element` and its corners are of the skin.
    """

    weld: Array
    line: Array  # its name within the weld, such as "toe1"
    label: Array  # its name within the line
    order: Array  # rises along the line
    closed: Array  # whether the line is
    reading: Array
    element: Array
    face: Array  # +1 top, -1 bottom
    edge: Array  # the element's edge that lies on the toe, or -1
    corners: Array  # (sites, 2); the same twice at a weld's end
    along: Array  # (sites, 2, 3): w at each corner, or twice the same
    normal: Array
    position: Array
    thickness: Array
    through: Array  # from a junction to the surface of the other plate
    on_plate_edge: Array  # a toe on the narrow face of a solid plate
    flags: Array

    def __len__(self) -> int:
        return len(self.weld)

    @classmethod
    def of(cls, **columns: Any) -> "Sites":
        """Sites from columns, of which single values hold for all."""
        count = len(columns["weld"])
        corners = np.zeros((count, 2), int)
        given: dict[str, Any] = {
            "edge": -1,
            "through": 0.0,
            "on_plate_edge": False,
            "corners": corners,
            **columns,
        }
        return cls(**{k: np.full(count, v) if np.ndim(v) == 0 else v for k, v in given.items()})

    @property
    def root(self) -> Array:
        return self.reading >= Reading.THROAT

    @property
    def following(self) -> Array:
        """Once the sites are in order: the next one along each line, or -1."""
        rows = np.arange(len(self))
        last = np.append((self.line[1:] != self.line[:-1]) | (np.diff(self.weld) != 0), True)[rows]
        first = np.maximum.accumulate(np.where(np.roll(last, 1), rows, 0))
        return np.where(last, np.where(self.closed, first, -1), rows + 1)

    @property
    def across(self) -> Array:
        return unit(np.cross(self.along.sum(axis=1), self.normal))


def unscreened(mesh: Mesh, what: str, reason: str, elements: Array) -> Unscreened:
    if not len(elements):
        return Unscreened(what=what, reason=reason)
    first = elements[np.argmin(mesh.element_ids[elements])]
    nodes = mesh.cells[first][mesh.cells[first] >= 0]
    return Unscreened(
        what=what,
        reason=reason,
        elements=tuple(np.unique(mesh.element_ids[elements])[:10].tolist()),
        position=tuple(mesh.points[nodes].mean(axis=0).tolist()),
    )


def flags_of(words: Array) -> Array:
    """The reverse of `flag_words`."""
    padded = " " + np.strings.upper(words) + " "
    return np.sum(
        [flag * (np.strings.find(padded, f" {flag.name} ") >= 0) for flag in Flag], axis=0
    )
