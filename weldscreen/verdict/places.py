"""A location as the place of a finding."""

import numpy as np

from weldscreen.findings import Place
from weldscreen.methods.assessment import Case
from weldscreen.support.arrays import Array, least


def place_of(case: Case, row: int) -> Place:
    locations = case.locations
    element, position = int(locations.element[row]), locations.position[row]
    return Place(
        elements=(element,) if element else (),
        position=tuple(position.tolist()) if np.isfinite(position).all() else (),
        name=str(locations.name[row]),
    )


def worst_by_weld(case: Case, damage: Array, limit: float) -> list[tuple[str, int]]:
    """Each weld with a damage over the limit, and its worst row. To accept one accepts no other."""
    rows, weld = np.flatnonzero(damage > limit), case.locations.weld
    worst = least(weld[rows], -damage[rows], len(case.welds))
    return [(case.welds[weld[row]].name, row) for row in rows[worst[worst >= 0]].tolist()]
