"""From integration points to nodes."""

from itertools import product

import numpy as np

from weldscreen.support.arrays import Array


def extrapolation(nodes: Array, points: Array, corners: int) -> Array:
    """Weights (node, point) of the least-squares fit that is linear in each direction.

    It takes those terms that both the corners and the points can tell apart, so it serves any cell.
    """
    powers: list[tuple[int, ...]] = []

    def terms(at: Array, chosen: list[tuple[int, ...]]) -> Array:
        return np.prod(at[:, None] ** np.array(chosen), axis=2)

    for power in sorted(product((0, 1), repeat=nodes.shape[1]), key=sum):
        more = [*powers, power]
        ranks = (np.linalg.matrix_rank(terms(at, more), 1e-6) for at in (nodes[:corners], points))
        if min(ranks) == len(more):
            powers = more
    return terms(nodes, powers) @ np.linalg.pinv(terms(points, powers))
