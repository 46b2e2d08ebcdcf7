"""Sonsino's effective equivalent stress hypothesis (Gustafsson and Saarinen 2007, Eq. 2.12 to
2.16).
"""

import numpy as np

from weldscreen.job.methods import Eesh
from weldscreen.job.values import values_of
from weldscreen.methods.assessment import Assessment, Case, by_kind
from weldscreen.methods.cycles import Cycle, cycle_parts
from weldscreen.methods.energy.notch import notch_stresses
from weldscreen.methods.resistance import resistance
from weldscreen.support.arrays import Array


def mean_shear(difference: Array, tau: Array) -> Array:
    """Eq. 2.15: the shear amplitude's mean over all planes, from complex perp - par and tau.

    The amplitude traces an ellipse, so this is an elliptic integral.
    """
    from scipy.special import ellipe

    xx, yy, xy = np.abs(difference / 2) ** 2, np.abs(tau) ** 2, (difference / 2 * tau.conj()).real
    radius = np.hypot((xx - yy) / 2, xy)
    major = (xx + yy) / 2 + radius
    return (
        2 / np.pi * np.sqrt(major) * ellipe(np.minimum(2 * radius / np.maximum(major, 1e-300), 1))
    )


def assess(case: Case) -> Assessment:
    """G is raised to its bracket, the reading of Eq. 2.16 that leaves in-phase stress unchanged."""
    options = case.settings.options("eesh", Eesh)
    case.require_constant_amplitude("eesh")
    if len(case.loading.groups) > 1:
        cause = "eesh needs the phase between the loads, so it takes no independent ones"
        raise case.settings.error(
            "method.eesh", cause, "Give all loads the same cycles, and a phase."
        )

    def toes(case: Case) -> Assessment:
        notch, against = (
            case.by_location(lambda weld: weld.notch_toe.given_or(options.notch_toe)),
            resistance(case, options.curve),
        )
        stress = notch_stresses(case.design_stress(), notch, case.settings.material.poisson)
        g = (1 + notch) / (1 + (notch + 1) / 2)

        def damage_of(cycle: Cycle) -> Array:
            perp, par, tau = np.moveaxis(cycle.swings[:, 0, :3], 1, 0)
            normal = np.abs(perp) ** 2 + np.abs(par) ** 2 - (perp * par.conj()).real
            in_phase = 2 * np.sqrt(normal + 3 * options.size_factor**2 * np.abs(tau) ** 2)
            difference = perp - par
            phase = np.degrees(
                np.arctan2(
                    *np.abs([(difference * tau.conj()).imag, (difference * tau.conj()).real])
                )
            )
            aligned = mean_shear(np.abs(difference), np.abs(tau))
            ratio = np.where(
                aligned > 0, mean_shear(difference, tau) / np.maximum(aligned, 1e-300), 1.0
            )
            span = in_phase * ratio * np.sqrt(g ** (1 - (phase / 90 - 1) ** 2))
            damage = against.cycle(cycle.mean[:, 0] - span / 2, cycle.mean[:, 0] + span / 2)
            case.note(
                cycle.name,
                "range = von_mises x F_ratio x sqrt(G^(1 - (phase / 90 - 1)^2)), on notch stresses",
                K=notch,
                von_mises=in_phase,
                phase=phase,
                F_ratio=ratio,
                G=g,
                range=span,
                curve=against.curves[against.which[0]].name,
                cycles=cycle.count,
                damage=cycle.count * damage,
            )
            return damage

        return Assessment(
            parts=cycle_parts(case, stress, damage_of),
            strength=against.strength,
            slope=against.slope,
            settings=values_of(options),
            warnings=against.warnings,
        )

    return by_kind(case, toes, None)
