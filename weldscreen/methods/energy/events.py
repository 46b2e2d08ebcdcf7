"""Events: which loads act together, and how often (section 4.6.3)."""

import numpy as np

from weldscreen.support.arrays import Array


def loading_events(cycles: Array) -> tuple[Array, Array]:
    """The loads in order of cycles, fewest first, and each event's count (Table 4.2).

    Event j holds load j and all after it. Loads with equal cycles keep their order.
    """
    order = np.argsort(cycles, kind="stable")
    return order, np.diff(cycles[order], prepend=0.0)
