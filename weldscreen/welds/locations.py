"""Welds and their locations, as every later stage sees them."""

from dataclasses import dataclass, field
from enum import IntFlag, auto

import numpy as np

from weldscreen.support.arrays import Array


class Flag(IntFlag):
    """A condition of the stress rule that fails at a location."""

    CROWDED = auto()
    AVERAGED = auto()
    LINEAR = auto()
    COARSE = auto()
    BOTH_FACES = auto()
    PLASTIC = auto()


FLAG_MEANINGS = {
    Flag.CROWDED: "the toe element reaches to another junction, where the solver's averaging "
    "spoils the stress. Put two elements between the welds.",
    Flag.AVERAGED: "there is no second row of elements to extrapolate from, so the stress is the "
    "solver's average, which can be 50 % low.",
    Flag.LINEAR: "first-order elements read 13 to 22 % low where the stress rises steeply toward "
    "the toe. Prefer second-order ones.",
    Flag.COARSE: "the toe element is longer than 10 mm and than two plate thicknesses, so a steep "
    "rise of stress is missed. Refine to about 5 mm.",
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
    facts: dict[str, str | float | bool] = field(default_factory=dict)  # for the summary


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
    kind: Array  # "toe" or "root"
    element: Array  # the user's number; 0 if unknown
    position: Array  # (locations, 3), in the model's units
    thickness: Array  # mm
    following: Array  # the next location along the line, or -1
    flags: Array

    def __len__(self) -> int:
        return len(self.name)


@dataclass(frozen=True, kw_only=True)
class Sites:
    """Where on a shell each location is. A toe's stress is the mean over two corners.

    The weld axes are n, the normal of the face; w along the weld; and e = w x n across it, which
    at a toe points away from the weld.
    """

    weld: Array
    line: Array  # its name within the weld, such as "toe1"
    label: Array  # its name within the line
    order: Array  # rises along the line
    closed: Array  # whether the line is
    root: Array  # bool
    element: Array
    face: Array  # +1 top, -1 bottom
    edge: Array  # the element's edge that lies on the toe, or -1
    corners: Array  # (sites, 2); the same twice at a weld's end
    along: Array  # (sites, 2, 3): w at each corner, or twice at a root's centroid
    position: Array
    flags: Array

    def __len__(self) -> int:
        return len(self.weld)
