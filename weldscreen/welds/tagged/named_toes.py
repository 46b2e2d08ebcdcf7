"""Toes whose elements the job names outright."""

import numpy as np

from weldscreen.mesh.edges import Edges
from weldscreen.model import Model
from weldscreen.support.arrays import Array, mask_of, stack, take
from weldscreen.welds.locations import Flag
from weldscreen.welds.toes import Toes

KINK = 20.0  # degrees


def named_toes(
    model: Model, edges: Edges, elements: Array, nodes: Array | None, face: str | None
) -> Toes:
    """The toe edges of these elements, all with weld 0.

    A toe edge joins two of `nodes`. Without nodes, it is an edge on a junction, a kink or a step
    in thickness. The face is the one that the joined part rises from, unless `face` says.
    """
    sides = edges.sides_of(elements)
    top, bottom = edges.wedges(sides)
    rises = [wedges.angle < 180 - KINK for wedges in (top, bottom)]
    if nodes is not None:
        on_toe = np.all(
            mask_of(nodes, len(model.mesh.points))[np.array(edges.nodes(sides))], axis=0
        )
    else:
        other = edges.across(sides)
        steps = ~np.isclose(model.thickness[other // 4], model.thickness[sides // 4], rtol=1e-3)
        folds = (rises[0] | rises[1] | steps) & ~np.isin(other // 4, elements)
        on_toe = (edges.count(sides) > 2) | ((other >= 0) & folds)
    untold = ~(rises[0] | rises[1]) & (face is None)
    parts = []
    for sign, name, rising in ((1, "top", rises[0]), (-1, "bottom", rises[1])):
        chosen = (rising | untold) if face is None else face in (name, "both")
        toes = Toes(
            sides, np.full(len(sides), sign), 0 * sides, np.where(untold, Flag.BOTH_FACES, 0)
        )
        parts.append(take(toes, np.flatnonzero(on_toe & chosen)))
    return stack(parts)
