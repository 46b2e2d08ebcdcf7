"""The range of the principal stress (Gustafsson and Saarinen 2007, sections 4.1.4 and 5.3.3)."""

import numpy as np

from weldscreen.job.methods import Principal
from weldscreen.job.values import values_of
from weldscreen.methods.assessment import Assessment, Case, by_kind
from weldscreen.methods.cycles import Cycle, cycle_parts
from weldscreen.methods.directions import TURNING, main_swing
from weldscreen.methods.planes import NORMAL, critical_plane
from weldscreen.methods.resistance import resistance
from weldscreen.methods.signals import explain_cycles, history_parts
from weldscreen.support.arrays import Array
from weldscreen.welds.flags import Flag

INSTANTS = 360


def _largest(stress: Array) -> Array:
    """The principal stress of the largest magnitude, with its sign."""
    centre = (stress[..., 0] + stress[..., 1]) / 2
    radius = np.hypot((stress[..., 0] - stress[..., 1]) / 2, stress[..., 2])
    return centre + np.where(centre < 0, -radius, radius)


def _extremes(cycle: Cycle) -> tuple[Array, Array]:
    """Loads out of phase are followed through their cycle; others give a range tensor."""
    if cycle.swings.shape[1] == 1:
        swing = cycle.swings[:, 0, :3]
        opens = np.linalg.norm(np.cross(swing.real, swing.imag), axis=1) > 1e-9 * (
            np.abs(swing) ** 2
        ).sum(axis=1)
    else:
        opens = np.zeros(len(cycle.mean), bool)
    _, span, angle = critical_plane(NORMAL, cycle.swings)
    turn = np.radians(2 * angle)
    mean = (
        cycle.mean[:, :3] * np.column_stack([1 + np.cos(turn), 1 - np.cos(turn), 2 * np.sin(turn)])
    ).sum(axis=1) / 2
    low, high = np.where(opens, np.inf, mean - span / 2), np.where(opens, -np.inf, mean + span / 2)
    for phasor in np.exp(2j * np.pi * np.arange(INSTANTS) / INSTANTS) if opens.any() else ():
        now = _largest(cycle.mean[opens] + (cycle.swings[opens, 0] * phasor).real)
        low[opens], high[opens] = np.minimum(low[opens], now), np.maximum(high[opens], now)
    return low, high


def assess(case: Case) -> Assessment:
    options = case.settings.options("principal", Principal)

    def toes(case: Case) -> Assessment:
        stress, against, seen = case.design_stress()[..., :3], resistance(case, options.curve), []

        def damage_of(cycle: Cycle) -> Array:
            low, high = _extremes(cycle)
            seen.append((high[0] - low[0], (high[0] + low[0]) / 2, cycle.count))
            return against.cycle(low, high)

        parts = cycle_parts(case, stress, damage_of)
        if seen:
            explain_cycles(
                case,
                "Principal stress",
                "its range in each event or block",
                np.array(seen),
                against,
            )
        # Under a proportional history the axes stand still, and one direction's stress is counted.
        main, ratio = main_swing(case, stress)
        turn = np.arctan2(2 * main[:, 2], main[:, 0] - main[:, 1]) + np.pi * (
            main[:, 0] + main[:, 1] < 0
        )
        weights = np.column_stack([1 + np.cos(turn), 1 - np.cos(turn), 2 * np.sin(turn)]) / 2
        counted, fixed = np.zeros((len(stress), len(case.loading.histories))), ratio < 1e-6
        for rows, factors in (
            (fixed, weights[:, None] @ stress.transpose(0, 2, 1)),
            (~fixed, stress.transpose(0, 2, 1)),
        ):
            counted[rows] = history_parts(case, factors[rows], against.at(rows))[0]
        if counted.size:
            case.note(
                "Histories",
                "rainflow count of the principal stress of the largest magnitude",
                damage=counted.sum(axis=1),
            )
        return Assessment(
            parts=np.hstack([parts, counted]),
            strength=against.strength,
            slope=against.slope,
            flags=np.where(ratio > TURNING, Flag.TURNING, 0),
            settings=values_of(options),
            warnings=against.warnings,
        )

    return by_kind(case, toes, None)
