"""Chaining pieces into lines, in an order that no numbering decides."""

from dataclasses import dataclass

import numpy as np

from weldscreen.support.arrays import Array, components, join, least


def pair_up(before: Array, after: Array, score: Array, count: int) -> Array:
    """Each piece's follower, or -1, from candidate pairs: both must be the other's best."""
    pairs = np.arange(len(score))
    mutual = (least(before, -score, count)[before] == pairs) & (
        least(after, -score, count)[after] == pairs
    )
    following = np.full(count, -1)
    following[before[mutual]] = after[mutual]
    return following


def touching(start: Array, end: Array) -> tuple[Array, Array]:
    """Pairs of pieces of which the second starts at the node where the first ends."""
    return join(end, start)


def preceding(following: Array) -> Array:
    before = np.full(len(following), -1)
    before[following[following >= 0]] = np.flatnonzero(following >= 0)
    return before


def oriented(count: int, a: Array, b: Array, flipped: Array) -> tuple[Array, Array]:
    """The connected groups of two-faced pieces, and the +-1 that turns each group's the same way.

    Each piece's two faces are nodes of a graph, joined to the matching faces of its neighbours.
    """
    links = np.r_[2 * a, 2 * a + 1], np.r_[2 * b + flipped, 2 * b + 1 - flipped]
    faces = components(2 * count, *links).reshape(-1, 2)
    group = np.unique(faces.min(axis=1), return_inverse=True)[1]
    return group, np.where(faces[:, 0] <= faces[:, 1], 1, -1)


def spatial_rank(points: Array, tolerance: float = 1e-6) -> Array:
    """Rank by x, then y, then z. Coordinates within this share of their span count as equal."""
    if not len(points):
        return np.zeros(0, int)
    order = np.argsort(points, axis=0)
    gaps = np.diff(np.take_along_axis(points, order, 0), axis=0, prepend=-np.inf)
    levels = np.empty(points.shape, int)
    np.put_along_axis(
        levels, order, np.cumsum(gaps > tolerance * np.ptp(points, axis=0).max(), 0), 0
    )
    return np.argsort(np.lexsort([*points.T[::-1], *levels.T[::-1]]))


@dataclass(frozen=True)
class Chains:
    line: Array  # for each piece
    station: Array  # its place in its line, from 0
    closed: Array  # for each line

    @classmethod
    def of(cls, following: Array, points: Array) -> "Chains":
        """A closed line starts at the piece that is first in `spatial_rank`."""
        linked = np.flatnonzero(following >= 0)
        line = components(len(following), linked, following[linked])
        count = line.max(initial=-1) + 1
        closed = np.bincount(line, following < 0, count) == 0
        back = preceding(following)
        back[least(line, spatial_rank(points), count)[closed]] = -1
        station = (back >= 0).astype(int)
        while len(active := np.flatnonzero(back >= 0)):  # each pass doubles the reach
            station[active] += station[back[active]]
            back[active] = back[back[active]]
        return cls(line, station, closed)
