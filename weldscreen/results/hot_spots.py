"""Hot spots: the distinct peaks of damage along each line."""

import numpy as np

from weldscreen.mesh.chains import Chains
from weldscreen.support.arrays import Array, mask_of
from weldscreen.support.jit import kernel
from weldscreen.welds.locations import Locations

DIP = 0.9  # two peaks are distinct if the damage between them falls below this share of both
NEAREST, MOST_SCATTERED = 60, 50_000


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


def _summits(points: Array, damage: Array) -> Array:
    """Of points on a surface, those of the worst that have no worse one among their nearest."""
    from scipy.spatial import KDTree

    order = np.argsort(-damage, kind="stable")
    rank, worst = np.argsort(order), order[:MOST_SCATTERED]
    near = KDTree(points).query(points[worst], k=range(1, min(len(points), NEAREST) + 1))[1]
    return mask_of(worst[rank[near].min(axis=1) >= rank[worst]], len(points))


def hot_spots(locations: Locations, damage: Array, scattered: Array | bool = False) -> Array:
    """Whether each location is one. A place with no damage is none.

    Those that are `scattered` cover a surface, and form no lines.
    """
    chains = Chains.of(locations.following, np.arange(len(damage), dtype=float)[:, None])
    order = np.lexsort((chains.station, chains.line))
    bounds = np.append(0, np.cumsum(np.bincount(chains.line)))
    marked, peak = np.zeros((2, len(damage)), bool)
    _all_peaks(np.nan_to_num(damage[order]), bounds, chains.closed, marked)
    peak[order] = marked
    rows = np.flatnonzero(scattered)
    if len(rows) and len(rows := rows[np.isfinite(locations.position[rows]).all(axis=1)]):
        peak[rows] = _summits(locations.position[rows], damage[rows])
    return peak & (damage > 0)
