"""The throat that would just pass, for fillets whose stress comes from line forces."""

from dataclasses import replace

import numpy as np

from weldscreen.methods.assessment import Case, Method
from weldscreen.support.arrays import Array, rank_within, take

SMALLEST, LARGEST, STEP = 1.0, 60.0, 0.1  # mm
WATCHED = 8  # of each weld's roots, how many the search follows at a time


def with_required_throats(case: Case, assess: Method, damage: Array) -> Case:
    """Add `required_throat` to those welds: the least with no root's damage above 1.

    The search follows the worst roots alone. Its answer is then tried on all, and any that fail
    join them. It is None where no throat up to LARGEST will do.
    """
    fillets = case.stress.fillets
    if fillets is None or np.isnan(damage[fillets.location]).all():
        return case
    welds, weld = np.unique(case.locations.weld[fillets.location], return_inverse=True)

    def damage_with(throat: Array, chosen: Array) -> Array:
        own = take(fillets, chosen)
        total, bending = own.throat_stress(throat[weld[chosen]])
        stress = replace(case.stress, total=total, bending=bending, more={})
        return assess(
            replace(case, locations=take(case.locations, own.location), stress=stress)
        ).damage

    watched = rank_within(weld, -np.nan_to_num(damage[fillets.location])) < WATCHED
    while True:
        low, high = (
            np.full(len(welds), round(a / STEP)) for a in (SMALLEST - STEP, LARGEST + STEP)
        )
        while (high - low > 1).any():
            middle = np.where(high - low > 1, (low + high) // 2, high)
            fails = np.bincount(weld[watched], damage_with(middle * STEP, watched) > 1) > 0
            low, high = (
                np.where(fails & (middle < high), middle, low),
                np.where(fails, high, middle),
            )
        possible = high * STEP < LARGEST + STEP / 2
        missed = (
            (damage_with(high * STEP, np.ones(len(weld), bool)) > 1) & possible[weld] & ~watched
        )
        if not missed.any():
            break
        watched |= missed
    required = dict(
        zip(welds.tolist(), np.where(possible, np.round(high * STEP, 6), np.nan).tolist())
    )
    sized = [
        replace(w, required_throat=required[k]) if k in required else w
        for k, w in enumerate(case.welds)
    ]
    return replace(case, welds=sized)
