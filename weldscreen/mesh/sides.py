"""A side is one element's edge. It is one integer, so that sides index arrays and sort.

    3 ───── 2 ───── 2
    │               │       corners, and edge k from corner k to the next;
    3    element    1       a triangle has no edge 3
    │               │
    0 ───── 0 ───── 1

Two elements that share an edge each have their own side on it. -1 is no side, and its element is
-1 too.
"""

from weldscreen.support.arrays import Array

SIDES_PER_ELEMENT = 4


def side_of(element: Array, edge: Array | int) -> Array:
    return SIDES_PER_ELEMENT * element + edge


def element_of(side: Array) -> Array:
    return side // SIDES_PER_ELEMENT


def edge_of(side: Array) -> Array:
    """Which of its element's edges a side is."""
    return side % SIDES_PER_ELEMENT
