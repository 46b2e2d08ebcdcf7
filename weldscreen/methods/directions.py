"""The directions in which a stress swings, and the worst signal among them."""

import numpy as np

from weldscreen.loading.loads import History
from weldscreen.methods.assessment import Case
from weldscreen.methods.resistance import Resistance
from weldscreen.methods.signals import explain_signal, signal_damage
from weldscreen.support.arrays import Array

TURNING = 0.1  # the ratio of a stress path's axes above which it is not proportional


def normal_stress(angles: Array) -> Array:
    """Weights of (perp, par, tau) for the normal stress in a direction."""
    return np.stack([np.cos(angles) ** 2, np.sin(angles) ** 2, np.sin(2 * angles)], axis=-1)


def principal_weights(stress: Array) -> Array:
    """The same, in the direction of each stress's principal value of the largest magnitude."""
    perp, par, tau = (stress * np.where(stress[:, :2].sum(axis=1, keepdims=True) < 0, -1, 1)).T
    return normal_stress(0.5 * np.arctan2(2 * tau, perp - par))


def covariance(case: Case, stress: Array) -> Array:
    """Of the swings of stress components (locations, steps, n), over the whole loading."""
    loading, steps = case.loading, len(case.loading.steps)
    swings = np.concatenate([np.zeros((0, steps)), *(event.groups for event in loading.events[:1])])
    rows = [swings.real, swings.imag]
    for spectrum in loading.spectra:
        rows.append(np.eye(1, steps, spectrum.column) * spectrum.blocks[:, 0].max() / 2)
    measured = [history for history in loading.histories if len(history.channels)]
    if measured:
        rows.append(_swings_of(measured, steps))
    paths = [np.concatenate(rows) @ stress]
    for history in (history for history in loading.histories if not len(history.channels)):
        states = stress[:, history.columns]
        paths.append((states - states.mean(axis=1, keepdims=True)) * (2 / states.shape[1]) ** 0.5)
    path = np.concatenate(paths, axis=1)
    return path.transpose(0, 2, 1) @ path


def _swings_of(histories: list[History], steps: int) -> Array:
    """Amplitudes by step whose squares add up to the histories' mean covariance."""
    total = np.zeros((steps, steps))
    for history in histories:
        np.add.at(total, np.ix_(history.columns, history.columns), history.covariance)
    sizes, directions = np.linalg.eigh(2 * total / len(histories))
    return (directions * np.sqrt(np.maximum(sizes, 0))).T


def main_swing(case: Case, stress: Array) -> tuple[Array, Array]:
    """The direction in which the components swing most, and the next swing's ratio to it."""
    sizes, directions = np.linalg.eigh(covariance(case, stress))
    return directions[..., -1], np.sqrt(
        np.maximum(sizes[:, -2], 0) / np.maximum(sizes[:, -1], 1e-300)
    )


def axis_ratio(case: Case, stress: Array) -> Array:
    """0 where the stress is proportional, 1 where its path is a circle in von Mises's measure."""
    perp, par, tau, tau_perp = np.moveaxis(stress, 2, 0)
    return main_swing(
        case, np.stack([perp - par / 2, 0.75**0.5 * par, 3**0.5 * tau, tau_perp], axis=2)
    )[1]


def worst_signal(
    case: Case, components: Array, first: Array, others: Array, turning: Array, against: Resistance
) -> tuple[Array, Array]:
    """The damage and the factors of the worst of several sums of components (locations, steps, n).

    Every location tries its own weights `first`; those that are `turning` try all `others` too.
    """
    signal = np.einsum("lsc,lc->ls", components, first)
    parts, rows = signal_damage(case, signal, against)[0], np.flatnonzero(turning)
    for weights in others if len(rows) else ():
        trial = components[rows] @ weights
        found = signal_damage(case, trial, against.at(rows))[0]
        worse = found.sum(axis=1) > parts[rows].sum(axis=1)
        parts[rows[worse]], signal[rows[worse]] = found[worse], trial[worse]
    return parts, signal


def resultant_damage(case: Case, stress: Array, against: Resistance) -> tuple[Array, Array]:
    """In a throat, the worst direction in the plane of sigma_perp and tau_perp."""
    across = stress[..., [0, 3]]
    direction, ratio = main_swing(case, across)
    angles = np.radians(np.arange(0, 180, 10))
    others = np.column_stack([np.cos(angles), np.sin(angles)])
    direction *= np.where(direction[:, :1] < 0, -1, 1)
    parts, signal = worst_signal(case, across, direction, others, ratio > 0.01, against)
    explain_signal(
        case,
        "Resultant stress in the throat",
        "range of sqrt(sigma_perp^2 + tau_perp^2)",
        signal,
        against,
    )
    return parts, signal
