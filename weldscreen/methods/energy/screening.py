"""The energy method with a job's settings."""

from typing import Any

import numpy as np

from weldscreen.job.methods import MEAN_OVER_CHARACTERISTIC, Energy
from weldscreen.loading.loads import History
from weldscreen.methods.assessment import Assessment, Case
from weldscreen.methods.directions import axis_ratio
from weldscreen.methods.energy import EnergyDamage, energy_damage
from weldscreen.methods.energy.damage import Constants, kappa
from weldscreen.methods.energy.histories import history_damage
from weldscreen.methods.energy.notch import notch_stresses
from weldscreen.support.arrays import Array
from weldscreen.support.compute import map_blocks
from weldscreen.welds.locations import Flag

AXES = ("perp", "par", "tau")
ELASTIC = (
    "the midpoint is moved until the reversal is within yield (Eq. 4.14 to 4.16); "
    "the mean's part is k_mean x the least stress above zero x the strain path (Eq. 4.32); "
)


def assess(case: Case) -> Assessment:
    job, loading = case.job, case.loading
    options = job.method.energy or Energy()
    stress, notch = case.design_stress(), notch_factors(case, options)
    fat = options.fat * (MEAN_OVER_CHARACTERISTIC if options.curve == "mean" else 1.0)
    keys = {"k_plastic", "slope", "threshold", "criterion"}
    given: dict[str, Any] = options.weights() | options.model_dump(include=keys)
    given |= job.material.model_dump(include={"young", "poisson"}) | {
        "fat": fat,
        "residual": residual_stress(case, options),
        "yield_strength": case.by_location("yield_strength", job.material.yield_strength),
        "details": case.notes is not None,
    }
    case.note(
        "Notch stress and curve",
        "perp' = K perp; par' = par + nu (K - 1) perp; tau' = (K + 1) tau / 2 (Eq. 4.1 to 4.3)",
        K=notch[:, -1],
        nu=given["poisson"],
        E=given["young"],
        fy=given["yield_strength"],
        kappa=kappa(fat, options.slope, given["young"]),
        **{key: given[key] for key in ("k_mean", "k_comp", "k_plastic", "slope", "threshold")},
    )
    parts, plastic, warnings = [], np.zeros(len(stress), bool), _warnings(case, given["residual"])
    if loading.events:
        found = _loads(case, stress, notch, given)
        parts += list(found.event_damage.T[found.event_cycles > 0])
        plastic |= found.plastic
    static = loading.static @ stress
    for spectrum in loading.spectra:
        damage, unit = (
            np.zeros((len(spectrum.blocks), len(stress))),
            stress[:, spectrum.column, None],
        )
        for row, (span, mean, cycles) in zip(damage, spectrum.blocks):
            means = mean * unit + static[:, None]
            found = energy_damage(
                span / 2 * unit, [cycles], means=means, notch=notch[:, -1:], **given
            )
            row[:], plastic = found.damage, plastic | found.plastic
        table = dict(zip(("range", "mean", "cycles"), spectrum.blocks.T)) | {"damage": damage[:, 0]}
        case.note(
            f"Spectrum {spectrum.name}", "each block as one load, in factors of its step", table
        )
        parts.append(damage.sum(axis=0))
    for history in loading.histories:
        out = _history(case, history, notch_stresses(stress, notch[:, -1], given["poisson"]), given)
        parts.append(history.repeats * out[:, 0])
        plastic |= out[:, 2] > given["yield_strength"]
    turning = (axis_ratio(case, stress) > 0.1) if loading.histories else False
    return Assessment(
        parts=np.column_stack(parts),
        strength=fat,
        slope=options.slope,
        flags=np.where(plastic, Flag.PLASTIC, 0) | np.where(turning, Flag.TURNING, 0),
        settings=options.model_dump() | options.weights(),
        warnings=warnings,
    )


def _loads(case: Case, stress: Array, notch: Array, given: dict[str, Any]) -> EnergyDamage:
    """Loads in phase or in opposite phase are one. Others are independent, as the method has it."""
    loading = case.loading
    merged: list[tuple[Any, Array]] = []
    for rows in loading.groups:
        phasors = loading.phasors[rows]
        turned = phasors * np.exp(-1j * np.radians(loading.loads[rows[0]].phase or 0.0))
        in_line = np.abs(turned.imag).max() <= 1e-9 * np.abs(turned).max()
        merged += (
            [(rows, turned.real.sum(axis=0))]
            if in_line
            else [([i], loading.amplitude[i]) for i in rows]
        )
    merged += [([i], loading.amplitude[i]) for i in np.flatnonzero(loading.cycles == 0)]
    means = np.array([loading.mean[rows].sum(axis=0) for rows, _ in merged])
    factors = np.column_stack([notch[:, rows].max(axis=1) for rows, _ in merged])
    found = energy_damage(
        np.array([amplitude for _, amplitude in merged]) @ stress,
        [loading.cycles[rows[0]] for rows, _ in merged],
        means=None if np.isnan(given["residual"]).all() else means @ stress,
        notch=factors,
        **given,
    )
    names = np.array([" + ".join(loading.loads[i].label for i in rows) for rows, _ in merged])
    _explain(case, found, names, factors[0], given)
    return found


def _explain(
    case: Case, found: EnergyDamage, names: Array, factors: Array, given: dict[str, Any]
) -> None:
    if found.signs is None:
        return
    assert found.energy_parts is not None
    assert found.energy is not None and found.midpoints is not None
    assert found.constraint is not None and found.notch_amplitudes is not None
    for j in np.flatnonzero(found.event_cycles):
        signed, loads = found.notch_amplitudes[0, j, j:], slice(j, len(found.event_cycles))
        table = {"load": names[loads], "K": factors[loads], "sign": found.signs[0, j, j:]}
        perp, par, tau = signed.sum(axis=0)
        case.note(
            f"Event {j + 1}: signed notch amplitudes",
            "the signs that give the largest sum A (section 4.3)"
            + "; perp is the part of (perp, tau_perp) along that of A (Eq. 4.10)"
            * bool(case.root[0]),
            table | dict(zip(AXES, signed.T)),
            cycles=found.event_cycles[j],
            A=[perp, par, tau],
            von_mises=np.sqrt(perp**2 + par**2 - perp * par + 3 * tau**2),
        )
        used = ~np.isnan(found.energy[0, j])
        plastic = perp**2 + par**2 - perp * par + 3 * tau**2 > given["yield_strength"][0] ** 2
        parts = zip(
            ("W+", "W-", "P" if plastic else "of W+, mean"), found.energy_parts[0, j, used].T
        )
        case.note(
            f"Event {j + 1}: energy"
            + (", past yield" if plastic else " about each fitted midpoint"),
            "W+ and W- are the work of the principal stresses in tension and in compression; "
            + ("P is the work outside the yield surface (Eq. 4.25); " if plastic else ELASTIC)
            + f"W = (sqrt(W+) + k_comp sqrt(W-))^2{' + k_plastic P' * bool(plastic)} (Eq. 4.28); "
            "N = ((W / rho - threshold) / kappa)^(-slope / 2) (Eq. 4.39); "
            "damage = cycles x the mean of 1 / N",
            dict(zip(AXES, found.midpoints[0, j, used].T))
            | dict(parts)
            | {"W": found.energy[0, j, used]},
            rho=found.constraint[0, j],
            damage=found.event_damage[0, j],
        )


def _count(
    factors: Array, means: Array, residual: Array, strength: Array, channels: Array, c: Constants
) -> tuple[Array]:
    out = np.zeros((len(factors), 3))
    history_damage(factors, channels, means, residual, strength, c, out)
    return (out,)


def _history(case: Case, history: History, notch: Array, given: dict[str, Any]) -> Array:
    numbers = [given[key] for key in ("k_mean", "k_comp", "k_plastic", "young", "poisson")]
    numbers += [
        kappa(given["fat"], given["slope"], given["young"]),
        given["slope"],
        given["threshold"],
    ]
    constants = Constants._make([*map(float, numbers), given["criterion"] == "energy"])
    rows = (
        notch[:, history.columns],
        case.loading.static @ notch,
        given["residual"],
        given["yield_strength"],
    )
    [[out]] = map_blocks([(_count, rows, (history.channels, constants))], "Wang-Brown counting")
    case.note(
        f"History {history.name}",
        "Wang-Brown reversals of the notch stress, each half a cycle by Eq. 4.28 and 4.39",
        reversals=out[:, 1],
        largest_amplitude=out[:, 2],
        damage_of_one_pass=out[:, 0],
        repeats=history.repeats,
    )
    return out


def _warnings(case: Case, residual: Array) -> list[str]:
    loading = case.loading
    warnings = [
        f"The static load '{load.label}' has no effect where the residual stress is at yield. "
        "Set residual in [method.energy] or [[weld]] to let mean stress count."
        for load in loading.loads
        if load.static and np.isnan(residual).any()
    ]
    shared = np.count_nonzero(loading.amplitude, axis=0) > 1
    if shared.any() and not any(load.steps for load in loading.loads):
        warnings.append(
            f"Several loads use step {loading.steps[np.argmax(shared)]}. They are taken to act at "
            "the same time; blocks that follow each other are a [[spectrum]]."
        )
    if case.job.corrections.model_fields_set:
        warnings.append("[corrections] does not apply to the energy method.")
    return warnings


def residual_stress(case: Case, options: Energy) -> Array:
    """(locations, 2), NaN for "at yield"."""
    given = (case.job.weld_setting(weld.name, "residual", options.residual) for weld in case.welds)
    pairs = [[np.nan, np.nan] if value == "yield" else value for value in given]
    return np.array(pairs, float)[case.locations.weld]


def notch_factors(case: Case, options: Energy) -> Array:
    """(locations, loads + 1); the last is for spectra and histories.

    A weld's or a load's own factor holds; of both, the larger.
    """
    factors = []
    for key in ("notch_root", "notch_toe"):
        of_loads = np.array(
            [*(getattr(load, key) or np.nan for load in case.loading.loads), np.nan]
        )
        own = np.fmax(case.by_location(key, np.nan)[:, None], of_loads)
        factors.append(np.where(np.isnan(own), getattr(options, key), own))
    return np.where(case.root[:, None], *factors)
