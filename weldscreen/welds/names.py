"""Names of parts and of welds, which follow the geometry and not the numbering."""

from dataclasses import dataclass

import numpy as np

from weldscreen.mesh.chains import rank_within, spatial_rank
from weldscreen.model import Model
from weldscreen.support.arrays import Array, sum_by


@dataclass(frozen=True)
class Parts:
    index: Array  # for each element; in the order of the names
    names: list[str]


def parts_of(model: Model) -> Parts:
    """The solver's sections, or else for each element the largest set of one thickness."""
    thickness = np.nan_to_num(model.thickness)
    sets = dict(model.parts)
    if not sets:
        uniform = [
            (n, e) for n, e in model.element_sets.items() if len(e) and not np.ptp(thickness[e])
        ]
        sets = dict(sorted(uniform, key=lambda item: (len(item[1]), item[0])))
    names = sorted({*sets, "part"})
    index, place = np.full(len(thickness), names.index("part")), {n: i for i, n in enumerate(names)}
    for name, elements in sets.items():
        index[elements] = place[name]
    return Parts(index, names)


def numbered(stems: list[str], weld: Array, points: Array, sizes: Array) -> list[str]:
    """Each weld's stem, numbered in order of x, y and z where several share it.

    The points, with their sizes, are of the welds' pieces.
    """
    group = np.unique(np.array(stems, str), return_inverse=True)[1]
    total = np.maximum(sum_by(weld, sizes, len(stems)), 1e-300)
    centres = sum_by(weld, sizes[:, None] * points, len(stems)) / total[:, None]
    order, rank = np.argsort(group, kind="stable"), np.zeros(len(stems), int)
    for rows in np.split(order, np.flatnonzero(np.diff(group[order])) + 1):
        rank[rows] = spatial_rank(centres[rows], 2e-3)
    several = np.bincount(group)[group] > 1
    return [
        s + (f".{r + 1}" if n else "") for s, r, n in zip(stems, rank_within(group, rank), several)
    ]


def natural_order(name: str) -> tuple[str, int]:
    whole, _, part = name.rpartition(".")
    return (whole, int(part)) if whole and part.isdecimal() else (name, 0)
