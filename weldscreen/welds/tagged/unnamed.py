"""Throat rows that no set names, known by their shape."""

import numpy as np

from weldscreen.mesh.plates import Plates
from weldscreen.model import Model
from weldscreen.support.arrays import Array, least, sum_by
from weldscreen.welds.names import Parts
from weldscreen.welds.sets import ThroatGroups

WIDEST = 3.5  # thicknesses of its thickest plate


def add_unnamed_throats(model: Model, plates: Plates, parts: Parts, groups: ThroatGroups) -> None:
    """A throat is a narrow panel, joined on both sides, that runs through no junction.

    It leans over a plate that runs on under it, or stands between two lapped plates.
    """
    edges, panel, seams = plates.edges, plates.panel, plates.seams
    count, t = panel.max() + 1, model.thickness
    unshared = edges.sides[edges.count(edges.sides) != 2]
    rim = np.r_[unshared, seams.a[~seams.one_part], seams.b[~seams.one_part]]
    own, length, shared = panel[rim // 4], edges.frames(rim).length, edges.count(rim)
    top, bottom = edges.wedges(rim)
    narrow = np.minimum(top.angle, bottom.angle)

    def total(where: Array) -> Array:
        return sum_by(own, length * where, count)

    thickest = np.zeros(count)
    np.maximum.at(thickest, own, np.where(shared > 1, t[top.side // 4], 0))
    i, other = edges.others(rim)
    straight = np.bincount(i, np.abs(edges.angles(rim[i], other) - 180) < 10, len(rim)) > 0
    joined, square = total(shared > 1), np.abs(narrow - 90) < 10
    width = 2 * sum_by(panel, plates.area, count) / np.maximum(joined, 1e-300)
    leans = total((shared > 2) & (narrow > 15) & (narrow < 75)) > 0.3 * joined
    laps = (total((shared == 3) & square) > 0.4 * joined) & (
        total((shared == 2) & square) > 0.4 * joined
    )
    throat = (total(shared == 1) < 0.75 * joined) & (total(straight & (shared > 2)) < 0.2 * joined)
    throat &= (leans & (width <= WIDEST * thickest)) | (laps & (width <= 2 * thickest))

    elements = np.flatnonzero(throat[panel] & model.is_shell & (groups.group < 0))
    part = parts.index[elements]
    for first in (k for k in least(part, elements, len(parts.names)) if k >= 0):
        groups.group[elements[part == part[first]]] = len(groups.names)
        groups.names.append(f"{parts.names[part[first]]}-throat")
