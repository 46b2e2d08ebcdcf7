"""Step 2: effective notch stress."""

import numpy as np

from weldscreen.support.arrays import Array
from weldscreen.support.jit import kernel


@kernel
def notch_stress(structural: Array, factors: Array, poisson: float, out: Array) -> None:
    """Effective notch stress of each load, MPa (Yanchukovich 2021, Eq. 4.1 to 4.3).

    Rows are (perp, par, tau_par, tau_perp). The notch restrains contraction along the weld, which
    adds to the parallel stress.
    """
    for i in range(len(structural)):
        k, perp = factors[i], structural[i, 0]
        out[i, 0] = k * perp
        out[i, 1] = structural[i, 1] + poisson * perp * (k - 1)
        out[i, 2] = 0.5 * (k + 1) * structural[i, 2]
        out[i, 3] = k * structural[i, 3]


def notch_stresses(structural: Array, factors: Array, poisson: float) -> Array:
    """The same for (locations, n, 4), with factors by location or by both."""
    rows = np.array(structural.reshape(-1, 4), float, order="C")
    each = np.broadcast_to(factors.reshape(len(structural), -1), structural.shape[:2])
    notch_stress(rows, each.astype(float).ravel(), float(poisson), rows)
    return rows.reshape(structural.shape)
