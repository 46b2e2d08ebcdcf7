"""Multiaxial criteria on a free surface, each as a uniaxial stress (Pedersen 2018, section 6.4)."""

from collections.abc import Iterator

import numpy as np

from weldscreen.job.methods import Parent
from weldscreen.loading.rainflow import rainflow
from weldscreen.methods import planes
from weldscreen.methods.assessment import Case
from weldscreen.methods.directions import main_swing, normal_stress, principal_weights, worst_signal
from weldscreen.methods.resistance import Resistance
from weldscreen.methods.signals import explain_cycles, explain_signal, history_parts
from weldscreen.support.arrays import Array, dot, norm, unit

WITH_MEAN = ("findley", "dang_van", "sines", "crossland")
# Components whose length is the von Mises stress, and the one that gives it a sign.
MISES = np.array([[0.5, 0.5, 0], [0.75**0.5, -(0.75**0.5), 0], [0, 0, 3**0.5]]).T
SIGN = MISES @ [1, 1e-6, 1e-6]
EQUATIONS = {
    "signed_von_mises": "von Mises stress, with the sign of the hydrostatic stress",
    "findley": "amplitude = max (tau_a + k sigma_max) / ((k + sqrt(1 + k^2)) / 2) (Eq. 6.4.5)",
    "dang_van": "amplitude = r tau_a + (3 - 1.5 r) hydrostatic_max, r = 1 / "
    "shear_ratio (Eq. 6.4.8)",
    "sines": "amplitude = sqrt(3 J2_a) + 3 M hydrostatic_mean (Eq. 6.4.7)",
    "crossland": "amplitude = r sqrt(J2_a) + (3 - sqrt(3) r) hydrostatic_max, r = 1 / shear_ratio",
}


def _cycles(case: Case, stress: Array) -> Iterator[tuple[int, Array, Array, float]]:
    """Each event and block: its part, mean (locations, 3), swings (locations, groups, 3), count."""
    loading = case.loading
    for k, event in enumerate(loading.events):
        yield k, event.mean @ stress, event.groups @ stress, event.cycles
    for k, spectrum in enumerate(loading.spectra, len(loading.events)):
        one = stress[:, spectrum.column]
        for span, mean, count in spectrum.blocks:
            yield k, loading.static @ stress + mean * one, span / 2 * one[:, None] + 0j, count


def _extreme(swings: Array) -> Array:
    """The state of largest von Mises stress that the swings reach, by ascent from several
    starts.
    """
    vectors, best = swings @ MISES, np.zeros((len(swings), 3))
    for start in (*np.eye(3), *np.moveaxis(vectors.real + vectors.imag, 1, 0)):
        direction = np.broadcast_to(start, best.shape)
        for _ in range(2 if swings.shape[1] == 1 and not swings.imag.any() else 12):
            phase = np.exp(-1j * np.angle(dot(vectors, direction[:, None])))
            direction = unit(reached := (vectors * phase[..., None]).real.sum(axis=1))
        best = np.where((norm(reached) > norm(best))[:, None], reached, best)
    return best @ np.linalg.inv(MISES)


def peak_stress(case: Case, stress: Array) -> Array:
    """The largest von Mises stress; of a history, where one of its channels has an extreme."""
    loading, peak = case.loading, np.zeros(len(stress))
    states = [np.zeros((0, len(loading.steps)))]
    for event in loading.events:
        mean, swing = event.mean @ stress, _extreme(event.groups @ stress)
        peak = np.max([peak, norm((mean + swing) @ MISES), norm((mean - swing) @ MISES)], axis=0)
    each = np.eye(len(loading.steps))
    for spectrum in loading.spectra:
        span, mean, _ = spectrum.blocks.T
        ends = (mean - span / 2).min(), (mean + span / 2).max()
        states.append(np.outer(ends, each[spectrum.column]))
    for history in loading.histories:
        own, channels = each[history.columns], history.channels
        if len(channels):
            own = channels[:, np.r_[channels.argmin(axis=1), channels.argmax(axis=1)]].T @ own
        states.append(own)
    for state in np.concatenate(states) + loading.static:
        peak = np.maximum(peak, norm(state @ stress @ MISES))
    return peak


def _largest(mean: Array, swings: Array, weights: Array) -> Array:
    return mean @ weights + np.abs(swings @ weights).sum(axis=1)


def _findley(mean: Array, swings: Array, ratio: float) -> Array:
    """Planes every 3 degrees about the surface's normal, each tilted to its worst."""
    k = (2 * ratio - 1) / np.sqrt(1 - (2 * ratio - 1) ** 2)
    worst = np.zeros(len(mean))
    for angle in np.radians(np.arange(0, 180, 3)):
        normal, s = normal_stress(angle), np.sin(2 * angle)
        turned = swings @ np.column_stack([normal, 0 * normal, [-s / 2, s / 2, np.cos(2 * angle)]])
        shear, term, _ = planes.critical_plane(
            planes.FINDLEY, turned, 2 * k * _largest(mean, swings, normal)
        )
        worst = np.maximum(worst, shear + term)
    return worst / (k + np.sqrt(1 + k * k))


def _extremes(
    options: Parent, mean: Array, swings: Array, sensitivity: float
) -> tuple[Array, Array]:
    """The two uniaxial stresses that a cycle is equal to."""
    r, hydrostatic = 1 / options.shear_ratio, np.array([1, 1, 0]) / 3
    if options.criterion == "signed_von_mises":
        low, high = (mean + sign * _extreme(swings) for sign in (-1, 1))
        return np.copysign(norm(low @ MISES), low @ SIGN), np.copysign(
            norm(high @ MISES), high @ SIGN
        )
    if options.criterion == "findley":
        amplitude = _findley(mean, swings, options.shear_ratio)
    elif options.criterion == "dang_van":
        shear = np.maximum(
            planes.critical_plane(planes.SHEAR, swings)[0],
            planes.critical_plane(planes.NORMAL, swings)[1] / 2,
        )
        amplitude = r * shear / 2 + (3 - 1.5 * r) * _largest(mean, swings, hydrostatic)
    elif options.criterion == "sines":
        amplitude = norm(_extreme(swings) @ MISES) + 3 * sensitivity * mean @ hydrostatic
    else:
        amplitude = r * norm(_extreme(swings) @ MISES) / 3**0.5 + (3 - 3**0.5 * r) * _largest(
            mean, swings, hydrostatic
        )
    amplitude = np.maximum(amplitude, 0) * swings.any(axis=(1, 2))
    return -amplitude, amplitude


def damage(
    case: Case, options: Parent, stress: Array, against: Resistance, sensitivity: float
) -> Array:
    if options.criterion in ("principal", "normal"):
        every = np.full(len(stress), options.criterion == "normal")
        others = normal_stress(np.radians(np.arange(0, 180, 5)))
        first = principal_weights(main_swing(case, stress)[0])
        parts, signal = worst_signal(case, stress, first, others, every, against)
        plane = (
            "the plane of most damage (Eq. 6.4.3)"
            if every[0]
            else "the plane of the main swing's largest principal stress"
        )
        explain_signal(case, "Normal stress", f"on {plane}", signal, against)
        return parts
    if options.criterion in WITH_MEAN and case.loading.histories:
        cause = f"{options.criterion} takes loads and spectra, but no history"
        raise case.settings.error("method.parent, criterion", cause, 'Use "normal".')
    parts, rows = np.zeros((len(stress), case.loading.parts)), []
    for k, mean, swings, count in _cycles(case, stress):
        low, high = _extremes(options, mean, swings, sensitivity)
        parts[:, k] += count * against.cycle(low, high)
        rows.append([[abs(high - low)[0], (high + low)[0] / 2, count]])
    if histories := case.loading.histories:
        factors = np.swapaxes(stress @ np.column_stack([MISES, SIGN]), 1, 2)
        parts[:, -len(histories) :] = history_parts(case, factors, against)[0]
        for history in histories if case.notes is not None else ():
            paths = history.signals(factors[0]) + (factors[0] @ case.loading.static)[:, None]
            rows.append(
                rainflow(np.copysign(norm(paths[:3].T), paths[3]), history.repeats).tolist()
            )
    if case.notes is not None:
        cycles = np.concatenate([np.reshape(row, (-1, 3)) for row in rows])
        explain_cycles(
            case, "Equivalent uniaxial stress", EQUATIONS[options.criterion], cycles, against
        )
    return parts
