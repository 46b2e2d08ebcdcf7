"""Ranges so large that the metal yields in every cycle, which no S-N curve covers."""

import numpy as np

from weldscreen.methods.assessment import Case
from weldscreen.methods.signals import largest_range
from weldscreen.methods.table import takes
from weldscreen.support.arrays import Array, norm
from weldscreen.verdict.unseen import of_aluminium
from weldscreen.welds.flags import Flag

VALID_RANGE = 1.5  # yield strengths (EN 1993-1-9); in shear, over the root of three
SHARPEST_NOTCH = 225 / 36  # a root's notch stress over its throat's
WELDED_ALUMINIUM = 125.0  # MPa: the yield strength beside a weld in 6082, if the job gives none


def past_validity(case: Case) -> Array:
    """Flags. The range is also that from one spectrum or history to another."""
    valid, loading = VALID_RANGE * _yield_strength(case), case.loading
    stress, past = _structural_stress(case), np.zeros(len(valid), bool)
    each = np.eye(len(loading.steps))
    bound = 2 * norm(stress) @ (loading.highest(each) + loading.highest(-each))
    rows = np.flatnonzero(bound > valid)
    for signal in _signals(stress[rows]) if len(rows) else ():
        past[rows] |= loading.extent(signal) > valid[rows]
        doubtful = (np.abs(signal) @ loading.largest_ranges > valid[rows]) & ~past[rows]
        if doubtful.any() and any(len(history.channels) > 1 for history in loading.histories):
            past[rows[doubtful]] = largest_range(case, signal[doubtful]) > valid[rows[doubtful]]
    return np.where(past, Flag.PAST_YIELD, 0)


def _structural_stress(case: Case) -> Array:
    """A notch's own stress may yield. That beside it counts, or else the least that it can be."""
    local = takes(case, "peak_stress") | takes(case, "effective_notch")
    stress = case.raw_stress() / SHARPEST_NOTCH if local.any() else case.design_stress()
    if local.any() and not local.all():
        stress[~local] = case.at(np.flatnonzero(~local)).design_stress()
    beside = case.column("structural_perp")
    stress[..., 0] = np.where(local[:, None] & ~np.isnan(beside), beside, stress[..., 0])
    stress[..., 0] *= case.by_location(lambda weld: weld.misalignment.peek)[:, None]
    return stress


def _signals(stress: Array) -> list[Array]:
    """The components, and the stresses on planes between them. Shear is times the root of three."""
    perp, par, tau, tau_perp = np.moveaxis(stress, 2, 0)
    centre, half = (perp + par) / 2, (perp - par) / 2
    signals = [centre + np.cos(a) * half + np.sin(a) * tau for a in np.arange(8) * np.pi / 4]
    signals += [3**0.5 * tau, 3**0.5 * tau_perp, 3**0.5 * half]
    for sign in (1, -1):
        signals += [(perp + sign * tau_perp) / 2**0.5, 1.5**0.5 * (tau + sign * tau_perp)]
    return signals


def _yield_strength(case: Case) -> Array:
    assumed = ~case.by_location(lambda weld: weld.yield_strength.given) & of_aluminium(case)
    return np.where(assumed, WELDED_ALUMINIUM, case.by_location(lambda w: w.yield_strength.value))
