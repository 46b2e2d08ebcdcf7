"""Sonsino's effective equivalent stress hypothesis (Gustafsson and Saarinen 2007, Eq. 2.12 to
2.16).
"""

import numpy as np

from weldscreen.job.methods import Eesh, curve_of
from weldscreen.job.values import values_of
from weldscreen.methods.assessment import Assessment, Blind, Case, by_kind
from weldscreen.methods.classes import notch_factors_by_step, of_notch
from weldscreen.methods.cycles import Cycle, cycle_parts
from weldscreen.methods.energy.notch import notch_stresses
from weldscreen.methods.resistance import NO_MEAN, resistance, with_credit_across_toes
from weldscreen.strength.curves import NOTCH_CLASS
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
    case.require_constant_amplitude("eesh")
    if len(case.loading.groups) > 1:
        cause = "eesh needs the phase between the loads, so it takes no independent ones"
        raise case.settings.error(
            "method.eesh", cause, "Give all loads the same cycles, and a phase."
        )

    return by_kind(case, lambda case: with_credit_across_toes(case, _toes), None)


def _toes(case: Case) -> Assessment:
    options = case.settings.options("eesh", Eesh)
    notch = notch_factors_by_step(case, NOTCH_CLASS, lambda: options.notch_toe)
    against = resistance(case, of_notch(curve_of(options.curve), root=False), NO_MEAN)
    stress = notch_stresses(case.design_stress(), notch, case.settings.material.poisson)
    largest = notch.max(axis=1)
    g = (1 + largest) / (1 + (largest + 1) / 2)

    def damage_of(cycle: Cycle) -> Array:
        perp, par, tau = np.moveaxis(cycle.swings[:, 0, :3], 1, 0)
        normal = np.abs(perp) ** 2 + np.abs(par) ** 2 - (perp * par.conj()).real
        in_phase = 2 * np.sqrt(normal + 3 * options.size_factor**2 * np.abs(tau) ** 2)
        shift = (perp - par) * tau.conj()
        phase = np.degrees(np.arctan2(np.abs(shift.imag), np.abs(shift.real)))
        aligned = mean_shear(np.abs(perp - par), np.abs(tau))
        ratio = np.where(
            aligned > 0, mean_shear(perp - par, tau) / np.maximum(aligned, 1e-300), 1.0
        )
        span = in_phase * ratio * np.sqrt(g ** (1 - (phase / 90 - 1) ** 2))
        damage = against.cycle(0 * span, span)
        case.note(
            cycle.name,
            "range = von_mises x F_ratio x sqrt(G^(1 - (phase / 90 - 1)^2)), on notch stresses",
            K=largest,
            von_mises=in_phase,
            phase=phase,
            F_ratio=ratio,
            G=g,
            range=span,
            curve=against.curves[against.which[0]].name,
            factor_on_stress=against.factor,
            cycles=cycle.count,
            damage=cycle.count * damage,
        )
        return damage

    blind = Blind.ALONG | Blind.SHEAR_ON_ITS_CLASS
    return against.assessment(cycle_parts(case, stress, damage_of), values_of(options), blind)
