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


def spatial_rank(points: Array) -> Array:
    """Rank by x, then y, then z. Coordinates that differ by rounding alone count as equal."""
    if not len(points):
        return np.zeros(0, int)
    grid = 1e-5 * np.pi * (np.ptp(points, axis=0).max() or 1.0)  # pi: off every round number
    cells = np.round((points - points.min(axis=0)) / grid)
    return np.argsort(np.lexsort(cells.T[::-1]))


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


def rank_within(groups: Array, *keys: Array) -> Array:
    """Each item's place, from 0, among its group when sorted by the keys, first key first."""
    order = np.lexsort((*keys[::-1], groups))
    rank = np.empty(len(groups), int)
    rank[order] = np.arange(len(groups)) - np.searchsorted(groups[order], groups[order])
    return rank
