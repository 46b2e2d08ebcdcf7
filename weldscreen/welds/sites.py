"""Where in the mesh each location is, and how its stress is taken."""

from dataclasses import dataclass, field
from enum import IntEnum, auto
from typing import Any

import numpy as np

from weldscreen.findings import Finding, Place
from weldscreen.mesh.sides import side_of
from weldscreen.mesh.walk import Start
from weldscreen.support.arrays import Array, unit
from weldscreen.welds.weld import Weld


class Reading(IntEnum):
    """How a site's stress is taken."""

    TOE = auto()
    TIED_TOE = auto()  # inside an element of the plate that another is tied to
    SOLID_TOE = auto()
    THROAT = auto()
    LINE_FORCES = auto()  # a root, from the edge of the abutting plate
    SOLID_ROOT = auto()


class MakeUp(IntEnum):
    """How the fillet of a root in solids shares its plate's force."""

    NONE = 0
    DOUBLE = auto()
    SINGLE = auto()
    RESTRAINED = auto()  # a single one on a closed section, which is fused in the model
    LAP = auto()
    # From a cut through the foot of the joint, parallel to the other plate.
    ALL_OF_A_FOOT = auto()
    END_OF_A_FOOT = auto()  # by the lever rule, with another weld at the cut's far end
    SECTOR_OF_A_FOOT = auto()  # of a round part
    SINGLE_AT_ITS_FOOT = auto()  # all of it, with its moment
    THROAT = auto()  # from a cut through the bead itself, in whose axes the site then is


CORNER = "-corner"  # ends the label of a root's site at a node between long elements
AHEAD = "-ahead"  # ends the label of a site beyond a weld's end
AT_ROOTS = (Reading.THROAT, Reading.LINE_FORCES, Reading.SOLID_ROOT)
ON_SOLIDS = (Reading.SOLID_TOE, Reading.SOLID_ROOT)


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
    on_plate_edge: Array  # a toe on a plate's narrow face, which is IIW's type b
    abuts: Array  # a toe on the plate that ends at a found weld
    flags: Array
    # On solids.
    start: Array  # of the plate's free face; at a toe, its position
    room: Array  # on that face, up to the next crease
    mirrored: Array  # the plate's middle is a plane of symmetry
    throat: Array
    make_up: Array
    whole_at: Array  # how far from its end a fused lap has all of its force
    spliced: Array  # the plate under such a lap ends first, so it hands over its shear too
    unwelded: Array  # the length of fused joint between stitches, over theirs
    counts_from: Array  # times its line's root, from which a foot is kept; 0 keeps any
    too_low: Array  # the share by which the model's geometry may understate a root's stress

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
            "abuts": False,
            "corners": corners,
            "start": columns["position"],
            "room": np.inf,
            "mirrored": False,
            "throat": np.nan,
            "make_up": MakeUp.NONE,
            "whole_at": 0.0,
            "spliced": False,
            "unwelded": 0.0,
            "counts_from": 0.0,
            "too_low": 0.0,
            **columns,
        }
        return cls(**{k: np.full(count, v) if np.ndim(v) == 0 else v for k, v in given.items()})

    @property
    def root(self) -> Array:
        return np.isin(self.reading, AT_ROOTS)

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

    @property
    def side(self) -> Array:
        """The side that lies on the toe, or -1."""
        return np.where(self.edge >= 0, side_of(self.element, self.edge), -1)

    @property
    def on_an_edge(self) -> Array:
        """Whether each stands for a whole edge, and not for the corner at a line's end."""
        return self.corners[:, 0] != self.corners[:, 1]

    @property
    def ahead(self) -> Array:
        """Whether each lies just beyond a weld's end, with its axes turned."""
        return np.strings.endswith(self.label, AHEAD)

    @property
    def at_a_corner(self) -> Array:
        return np.strings.endswith(self.label, CORNER)

    @property
    def line_index(self) -> Array:
        """A number that the sites of one line of one weld share."""
        return np.unique(np.strings.add(self.weld.astype(str), self.line), return_inverse=True)[1]

    @property
    def away_from_weld(self) -> Start:
        return Start(self.element, self.position, self.normal, self.across)


@dataclass(frozen=True)
class NoWeld:
    """The concave edges, or boundaries between parts, that one rule takes for no weld."""

    rule: str
    length: float  # mm
    place: Place


@dataclass(frozen=True)
class Found:
    """What one way of finding welds returns. `sites.weld` counts its own welds."""

    welds: list[Weld]
    sites: Sites
    unscreened: list[Finding]
    no_welds: list[NoWeld] = field(default_factory=list)
