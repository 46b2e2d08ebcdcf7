"""Hot spots: the distinct peaks of damage along each line."""

import numpy as np

from weldscreen.support.arrays import Array
from weldscreen.support.jit import kernel
from weldscreen.welds.chains import Chains
from weldscreen.welds.locations import Locations

DIP = 0.9  # two peaks are distinct if the damage between them falls below this share of both


@kernel
def _peaks(values: Array, closed: bool, out: Array) -> None:
    """Walk a line, a closed one from its lowest point, and mark the top of each hill."""
    count = len(values)
    start = np.argmin(values) if closed else 0
    top, valley, rising = start, values[start], True
    for k in range(1, count):
        i = (start + k) % count
        if rising and values[i] > values[top]:
            top = i
        elif rising and values[i] < DIP * values[top]:
            out[top], valley, rising = True, values[i], False
        elif not rising and DIP * values[i] > valley:
            top, rising = i, True
        elif not rising:
            valley = min(valley, values[i])
    out[top] = True


@kernel
def _all_peaks(values: Array, bounds: Array, closed: Array, out: Array) -> None:
    for line in range(len(closed)):
        start, end = bounds[line], bounds[line + 1]
        _peaks(values[start:end], closed[line], out[start:end])


def hot_spots(locations: Locations, damage: Array) -> Array:
    """Whether each location is one. A place with no damage is none."""
    chains = Chains.of(locations.following, np.arange(len(damage), dtype=float)[:, None])
    order = np.lexsort((chains.station, chains.line))
    bounds = np.append(0, np.cumsum(np.bincount(chains.line)))
    marked, peak = np.zeros((2, len(damage)), bool)
    _all_peaks(np.nan_to_num(damage[order]), bounds, chains.closed, marked)
    peak[order] = marked
    return peak & (damage > 0)
