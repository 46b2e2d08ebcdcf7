"""Which of many boxes a line segment or a point meets."""

import numpy as np

from weldscreen.support.arrays import Array
from weldscreen.support.jit import kernel

FAN = 8  # boxes in each box of the tree: few enough to test quickly, and the tree stays shallow


@kernel
def _meets(box: Array, start: Array, step: Array) -> bool:
    near, far = 0.0, 1.0
    for k in range(3):
        if step[k] == 0:
            if not box[0, k] <= start[k] <= box[1, k]:
                return False
        else:
            a, b = (box[0, k] - start[k]) / step[k], (box[1, k] - start[k]) / step[k]
            near, far = max(near, min(a, b)), min(far, max(a, b))
    return near <= far


@kernel
def _search(boxes: Array, levels: Array, starts: Array, steps: Array, out: Array) -> int:
    """Count the pairs (segment, leaf), and keep as many as `out` holds."""
    count, stack = 0, np.empty((FAN * len(levels), 2), np.int64)
    for i in range(len(starts)):
        stack[0, 0], stack[0, 1], depth = len(levels) - 2, 0, 1
        while depth:
            depth -= 1
            level, k = stack[depth, 0], stack[depth, 1]
            if not _meets(boxes[levels[level] + k], starts[i], steps[i]):
                continue
            if level == 0:
                if count < len(out):
                    out[count, 0], out[count, 1] = i, k
                count += 1
                continue
            for child in range(FAN * k, min(FAN * k + FAN, levels[level] - levels[level - 1])):
                stack[depth, 0], stack[depth, 1] = level - 1, child
                depth += 1
    return count


class Boxes:
    """A tree of bounding boxes, whose leaves are in the order of a k-d tree."""

    def __init__(self, low: Array, high: Array) -> None:
        from scipy.spatial import cKDTree

        self._order = cKDTree(low + high, leafsize=FAN, compact_nodes=False).indices
        levels = [np.stack([low, high], axis=1)[self._order]]
        while len(levels[-1]) > 1:
            (low, high), firsts = np.moveaxis(levels[-1], 1, 0), np.arange(0, len(levels[-1]), FAN)
            bounds = np.minimum.reduceat(low, firsts), np.maximum.reduceat(high, firsts)
            levels.append(np.stack(bounds, axis=1))
        self._boxes, self._levels = np.concatenate(levels), np.cumsum([0, *map(len, levels)])

    def meeting(self, starts: Array, steps: Array | None = None) -> tuple[Array, Array]:
        """Pairs (i, box) for the segments from starts[i] to starts[i] + steps[i], or for points."""
        starts = np.array(starts, float, order="C")
        steps = np.zeros_like(starts) if steps is None else np.array(steps, float, order="C")
        pairs = np.empty((16 * len(starts), 2), np.int64)
        arguments = self._boxes, self._levels, starts, steps
        count = _search(*arguments, pairs) if len(self._boxes) else 0
        if count > len(pairs):
            pairs = np.empty((count, 2), np.int64)
            _search(*arguments, pairs)
        return pairs[:count, 0], self._order[pairs[:count, 1]]


def bounds(points: Array, cells: Array) -> tuple[Array, Array]:
    """The lowest and the highest coordinates of each cell's nodes."""
    low, high = points[cells[:, 0]], points[cells[:, 0]]
    for column in cells.T[1:]:
        at = points[np.where(column < 0, cells[:, 0], column)]
        np.minimum(low, at, out=low)
        np.maximum(high, at, out=high)
    return low, high
