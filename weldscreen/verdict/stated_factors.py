"""Whether the factors that a job states for its modes fit its static step."""

import numpy as np

from weldscreen.findings import Finding, vibration
from weldscreen.methods.assessment import Case
from weldscreen.support.arrays import TINY

ALIKE = 0.8  # cosine between two patterns of stress, from which one is a multiple of the other
SHARES = 0.7, 1.4  # of the static stress, as far as modes that were left out explain it
LEAST_SHARE = 0.2  # of the static stress; with less, the factors may be those of another axis
MOST_LOCATIONS = 5000


def against_the_static_step(case: Case) -> list[Finding]:
    found = []
    for history in case.loading.histories:
        for name, factors in history.shaking.stated.items() if history.shaking else ():
            rows = np.arange(0, len(case.locations), len(case.locations) // MOST_LOCATIONS + 1)
            stress = case.at(rows).raw_stress()[:, history.columns]
            modal, static = np.einsum("ks,lsc->klc", factors, stress).reshape(2, -1)
            product, sizes = modal @ static, np.linalg.norm(modal) * np.linalg.norm(static)
            share = product / max(static @ static, TINY)
            is_a_multiple = abs(product) > ALIKE * sizes
            if (is_a_multiple and not SHARES[0] < share < SHARES[1]) or (
                static.any() and share < LEAST_SHARE
            ):
                found.append(vibration.STATIC_DISAGREES.of(name, share=share))
    return found
