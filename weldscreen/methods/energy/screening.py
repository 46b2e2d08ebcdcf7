"""The energy method with a job's settings."""

import numpy as np

from weldscreen.job.schema import MEAN_OVER_CHARACTERISTIC, Energy
from weldscreen.methods.assessment import Assessment, Case
from weldscreen.methods.energy import energy_damage
from weldscreen.support.arrays import Array
from weldscreen.welds.locations import Flag


def assess(case: Case) -> Assessment:
    job, loading = case.job, case.loading
    options = job.method.energy or Energy()
    stress, residual = case.design_stress(), residual_stress(case, options)
    at_yield = np.isnan(residual[:, 0])
    weights = options.weights()
    found = energy_damage(
        loading.amplitude @ stress,
        loading.cycles,
        means=None if at_yield.all() else loading.mean @ stress,
        notch=notch_factors(case, options),
        residual=residual,
        yield_strength=case.by_location("yield_strength", job.material.yield_strength),
        k_mean=weights["k_mean"],
        k_comp=weights["k_comp"],
        k_plastic=options.k_plastic,
        fat=options.fat * (MEAN_OVER_CHARACTERISTIC if options.curve == "mean" else 1.0),
        slope=options.slope,
        threshold=options.threshold,
        criterion=options.criterion,
        young=job.material.young,
        poisson=job.material.poisson,
    )
    warnings = [
        f"The static load '{load.label}' has no effect where the residual stress is at yield. "
        "Set residual in [method.energy] or [[weld]] to let mean stress count."
        for load in loading.loads
        if load.static and at_yield.any()
    ]
    shared = np.count_nonzero(loading.amplitude, axis=0) > 1
    if shared.any() and not any(load.steps for load in loading.loads):
        warnings.append(
            f"Several loads use step {loading.steps[np.argmax(shared)]}. They are taken to act at "
            "the same time, not one after another."
        )
    return Assessment(
        damage=found.damage,
        flags=np.where(found.plastic, Flag.PLASTIC, 0),
        settings=options.model_dump() | weights,
        warnings=warnings,
    )


def residual_stress(case: Case, options: Energy) -> Array:
    """(locations, 2), NaN for "at yield"."""
    given = (case.job.weld_setting(weld.name, "residual", options.residual) for weld in case.welds)
    pairs = [[np.nan, np.nan] if value == "yield" else value for value in given]
    return np.array(pairs, float)[case.locations.weld]


def notch_factors(case: Case, options: Energy) -> Array:
    """(locations, loads). A weld's or a load's own factor holds; of both, the larger."""
    factors = []
    for key in ("notch_root", "notch_toe"):
        of_loads = np.array([getattr(load, key) or np.nan for load in case.loading.loads])
        own = np.fmax(case.by_location(key, np.nan)[:, None], of_loads)
        factors.append(np.where(np.isnan(own), getattr(options, key), own))
    return np.where(case.root[:, None], *factors)
