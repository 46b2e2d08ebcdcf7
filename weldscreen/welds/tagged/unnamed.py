"""Throat rows that no set names, known by their shape."""

from dataclasses import dataclass, replace

import numpy as np

from weldscreen.mesh.edges import FLAT, FREE, SHARED, SQUARE
from weldscreen.mesh.parts import Parts
from weldscreen.mesh.plates import Plates
from weldscreen.mesh.sides import element_of
from weldscreen.model import Model
from weldscreen.support.arrays import TINY, Array, least, sum_by
from weldscreen.welds.tagged.groups import ThroatGroups

ABOUT = 10.0  # degrees by which a modeller's straight or square angle may be off
LEANING = (15.0, 75.0)  # degrees between a fillet's throat and its plate; nominally 45
ON_A_PLATE = 3  # shells on the edge where a row stands on a plate that runs on

# In thicknesses of the thickest plate that a row is joined to.
WIDEST_FILLET = 3.5  # from toe to toe, between the plates' mid-surfaces; wider is a knee plate
WIDEST_LAP = 2.0  # the mid-surfaces of lapped plates are one thickness apart

# As shares of the length along which a panel is joined. Each of a row's long edges has half.
LEANING_SHARE = 0.3  # most of one long edge
SQUARE_SHARE = 0.4  # nearly all of one
MOST_FREE = 0.75  # a row's free ends are shorter than its long edges
MOST_THROUGH = 0.2  # under half of one


@dataclass(frozen=True)
class _Rims:
    """The sides on the panels' outlines."""

    panel: Array
    length: Array
    shells: Array  # on its edge
    wedge: Array  # degrees to the nearest of the others
    runs_through: Array  # another shell goes straight on
    panels: int

    def total(self, where: Array) -> Array:
        """By panel, the length of the sides that are marked."""
        return sum_by(self.panel, self.length * where, self.panels)

    @property
    def joined(self) -> Array:
        return self.total(self.shells > FREE)


def with_unnamed_throats(
    model: Model, plates: Plates, parts: Parts, groups: ThroatGroups
) -> ThroatGroups:
    """Each part's throats become a group, PART-throat."""
    is_throat = _is_throat(model, plates)
    elements = np.flatnonzero(is_throat[plates.panel] & model.is_shell & (groups.group < 0))
    part, group, names = parts.index[elements], groups.group.copy(), list(groups.names)
    for first in (k for k in least(part, elements, len(parts.names)) if k >= 0):
        group[elements[part == part[first]]] = len(names)
        names.append(f"{parts.names[part[first]]}-throat")
    return replace(groups, group=group, names=tuple(names))


def _is_throat(model: Model, plates: Plates) -> Array:
    """By panel: a throat is narrow, joined on both sides, and runs through no junction."""
    rims, thickest = _rims(model, plates)
    width = 2 * sum_by(plates.panel, plates.area, rims.panels) / np.maximum(rims.joined, TINY)
    held = rims.total(rims.shells == FREE) < MOST_FREE * rims.joined
    ends = rims.total(rims.runs_through & (rims.shells > SHARED)) < MOST_THROUGH * rims.joined
    fillet = _leans_over_a_plate(rims) & (width <= WIDEST_FILLET * thickest)
    lap = _joins_lapped_plates(rims) & (width <= WIDEST_LAP * thickest)
    return held & ends & (fillet | lap)


def _leans_over_a_plate(rims: _Rims) -> Array:
    """Whether a plate runs on under the panel.

         /│
    ────/─┴────
    """
    leans = (rims.shells > SHARED) & (rims.wedge > LEANING[0]) & (rims.wedge < LEANING[1])
    return rims.total(leans) > LEANING_SHARE * rims.joined


def _joins_lapped_plates(rims: _Rims) -> Array:
    """Whether the panel stands square on one plate, and on the end of another.

    ─────┐
    ─────┴─────
    """
    square, enough = np.abs(rims.wedge - SQUARE) < ABOUT, SQUARE_SHARE * rims.joined
    stands = rims.total((rims.shells == ON_A_PLATE) & square) > enough
    return stands & (rims.total((rims.shells == SHARED) & square) > enough)


def _rims(model: Model, plates: Plates) -> tuple[_Rims, Array]:
    """The outlines, and the thickest plate that each panel is joined to."""
    edges, seams, count = plates.edges, plates.seams, plates.panel.max() + 1
    unshared = edges.sides[~edges.is_shared(edges.sides)]
    rim = np.r_[unshared, seams.a[~seams.one_part], seams.b[~seams.one_part]]
    top, bottom = edges.wedges(rim)
    i, other = edges.others(rim)
    straight = np.abs(edges.angles(rim[i], other) - FLAT) < ABOUT
    rims = _Rims(
        panel=plates.panel[element_of(rim)],
        length=edges.frames(rim).length,
        shells=edges.count(rim),
        wedge=np.minimum(top.angle, bottom.angle),
        runs_through=np.bincount(i, straight, len(rim)) > 0,
        panels=count,
    )
    thickest = np.zeros(count)
    beside = np.where(rims.shells > FREE, model.thickness[element_of(top.side)], 0)
    np.maximum.at(thickest, rims.panel, beside)
    return rims, thickest
