"""What the S-N methods share: the damage of one stress signal under the whole loading.

A signal is given by its factors, shape (locations, steps): its value for each step at factor 1.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from weldscreen.job.methods import CurveChoice, curve_of
from weldscreen.loading.loads import History
from weldscreen.loading.rainflow import history_damage, rainflow
from weldscreen.methods.assessment import Case, Note
from weldscreen.strength.corrections import QUALITY, RESIDUAL, corrected, thickness_factor
from weldscreen.strength.curves import REFERENCE, Curve
from weldscreen.strength.law import Law, cycle_damages, law_of
from weldscreen.support.arrays import Array
from weldscreen.support.compute import Task, map_blocks

TURNING = 0.1  # the ratio of a stress path's axes above which it is not proportional


@dataclass(frozen=True)
class Resistance:
    """Each location's corrected curve, and the factor on its stress."""

    curves: list[Curve]
    laws: list[Law]
    which: Array
    factor: Array
    allowed: float  # damage sum
    warnings: list[str]

    @property
    def slope(self) -> Array:
        return np.array([curve.slope for curve in self.curves])[self.which]

    @property
    def strength(self) -> Array:
        fat = np.array([curve.fat for curve in self.curves])[self.which]
        return fat / self.factor * self.allowed ** (1 / self.slope)

    def at(self, rows: Array) -> "Resistance":
        return replace(self, which=self.which[rows], factor=self.factor[rows])

    def with_rule(self, rule: int, *terms: Array | float) -> "Resistance":
        """With a rule for the mean stress, whose constants may differ by location."""
        rows = np.column_stack(np.broadcast_arrays(self.which, *terms, *[0.0] * (4 - len(terms))))
        kinds, which = np.unique(rows, axis=0, return_inverse=True)
        laws = [
            self.laws[int(k)]._replace(rule=rule, terms=tuple(own)) for k, *own in kinds.tolist()
        ]
        return replace(
            self, curves=[self.curves[int(k)] for k in kinds[:, 0]], laws=laws, which=which
        )

    def cycle(self, low: Array, high: Array) -> Array:
        """The damage of one cycle between two stresses, shape (locations, ...)."""
        out, factor = np.empty(low.shape), self.factor.reshape(-1, *[1] * (low.ndim - 1))
        for k, law in enumerate(self.laws):
            rows = self.which == k
            found = np.empty(low[rows].size)
            cycle_damages((factor * low)[rows].ravel(), (factor * high)[rows].ravel(), law, found)
            out[rows] = found.reshape(out[rows].shape) / self.allowed
        return out


def resistance(
    case: Case,
    default: CurveChoice | Curve,
    key: str = "",
    across: bool = True,
    size_effect: bool = True,
) -> Resistance:
    """A [[weld]] may give its own curve under `key`. Only normal stress `across` a toe is corrected
    for misalignment, quality and treatment. A local stress holds its own size effect.
    """
    job, shared = case.job, case.job.corrections
    at_toe = across and not case.root.any()
    kinds: dict[tuple[Curve, str], int] = {}
    rows = []
    for weld in case.welds:

        def own(key: str, default: object, name: str = weld.name) -> object:
            return job.weld_setting(name, key, default)

        choice = own(key, default) if key else default
        curve = choice if isinstance(choice, Curve) else curve_of(choice)  # type: ignore[arg-type]
        curve = corrected(
            curve,
            str(own("treatment", "none")) if at_toe else "none",
            bool(own("corrosion", False)),
        )
        quality = own("quality", 1.0)
        factor = own("misalignment", 1.0) / QUALITY.get(quality, quality) if at_toe else 1.0  # type: ignore[call-overload]
        which = kinds.setdefault((curve, str(own("residual_stress", "high"))), len(kinds))
        rows.append(
            (
                which,
                factor,
                own("thickness_exponent", curve.thickness_exponent) if size_effect else 0.0,
                curve.reference_thickness,
            )
        )
    which, factor, exponent, reference = np.array(rows, float)[case.locations.weld].T
    thickness, warnings = case.locations.thickness, []
    factor = (
        factor
        * thickness_factor(thickness, exponent, reference)
        * (shared.gamma_ff or 1)
        * (shared.gamma_mf or 1)
    )
    if (np.isnan(thickness) & (exponent > 0)).any():
        warnings.append(
            "The stress table has no thickness, so the thickness correction is left out."
        )
    if (
        at_toe
        and (
            (thickness > reference)
            & np.isnan(case.by_location("thickness_exponent", np.nan))
            & (exponent == 0)
        ).any()
    ):
        warnings.append(
            "Plates are over 25 mm thick, and no thickness_exponent is given in [corrections]."
        )
    warnings += [
        f"The curve {c.name} is not confirmed against the standard."
        for c, _ in kinds
        if not c.confirmed and across
    ]
    laws = [law_of(curve, case.constant_amplitude, RESIDUAL[residual]) for curve, residual in kinds]
    return Resistance(
        [c for c, _ in kinds], laws, which.astype(int), factor, shared.damage_sum or 1.0, warnings
    )


def _count(factors: Array, channels: Array, repeats: float, law: Law) -> tuple[Array, Array]:
    damage, span = np.empty((2, len(factors)))
    history_damage(factors, channels, repeats, law, damage, span)
    return damage, span


class _Counts(Sequence[Task]):
    """A task for each history and curve, built only when its turn comes."""

    def __init__(self, case: Case, factors: Array, against: Resistance, with_mean: bool) -> None:
        self.case, self.against, self.with_mean = case, against, with_mean
        self.factors = factors * against.factor[:, None, None]
        self.groups = [(k, np.flatnonzero(against.which == k)) for k in np.unique(against.which)]

    def __len__(self) -> int:
        return len(self.case.loading.histories) * len(self.groups)

    def __getitem__(self, index: int) -> Task:  # type: ignore[override]
        history = self.case.loading.histories[index // len(self.groups)]
        k, rows = self.groups[index % len(self.groups)]
        own, channels = self.factors[rows][..., history.columns], history.channels
        static = (self.factors[rows] @ self.case.loading.static)[..., None]
        if self.with_mean and static.any() and len(channels):
            own, channels = (
                np.concatenate([own, static], axis=2),
                np.vstack([channels, 1 + 0 * channels[0]]),
            )
        elif self.with_mean:
            own = own + static
        return _count, [own], (channels, history.repeats, self.against.laws[k])


def history_parts(case: Case, factors: Array, against: Resistance) -> tuple[Array, Array]:
    """Damage by history, and the largest range, of one signal or a principal stress.

    `factors` is (locations, 1 or 3, steps).
    """
    with_mean = factors.shape[1] > 1 or any(law.rule for law in against.laws)
    tasks = _Counts(case, factors, against, with_mean)
    parts, span = np.zeros((len(factors), len(case.loading.histories))), np.zeros(len(factors))
    for index, (damage, largest) in enumerate(
        map_blocks(tasks, "Rainflow counting") if len(tasks) else ()
    ):
        rows = tasks.groups[index % len(tasks.groups)][1]
        parts[rows, index // len(tasks.groups)] = damage / against.allowed
        span[rows] = np.maximum(span[rows], largest / against.factor[rows])
    return parts, span


def swing(signal: Array, groups: Array) -> Array:
    """A signal's amplitude in an event: its groups of loads in their worst combination."""
    return np.abs(signal @ groups.T).sum(axis=1)


def signal_damage(case: Case, signal: Array, against: Resistance) -> tuple[Array, Array]:
    """Damage (locations, parts), and the largest range."""
    loading, parts, span = case.loading, [], np.zeros(len(signal))
    for event in loading.events:
        amplitude, mean = swing(signal, event.groups), signal @ event.mean
        parts.append(event.cycles * against.cycle(mean - amplitude, mean + amplitude))
        span = np.maximum(span, 2 * amplitude)
    for spectrum in loading.spectra:
        unit, static, total = (
            signal[:, spectrum.column, None],
            (signal @ loading.static)[:, None],
            np.zeros(len(signal)),
        )
        for blocks in np.array_split(
            spectrum.blocks, len(spectrum.blocks) * len(signal) // 2**22 + 1
        ):
            ranges, means, cycles = blocks.T
            total += (
                against.cycle(
                    static + unit * (means - ranges / 2), static + unit * (means + ranges / 2)
                )
                @ cycles
            )
        parts.append(total)
        span = np.maximum(span, np.abs(unit[:, 0]) * spectrum.blocks[:, 0].max())
    counted, largest = history_parts(case, signal[:, None], against)
    return np.column_stack([*parts, counted]), np.maximum(span, largest)


def power_sum(case: Case, signal: Array, exponent: float, threshold: float = 0.0) -> Array:
    """By part, the sum of range^exponent over the cycles above a threshold."""
    law = Law(1.0, float(exponent), 0.0, 0.0, 1.0, max(float(threshold), 1e-9), 0.0, 0)
    plain = Resistance([], [law], np.zeros(len(signal), int), np.ones(len(signal)), 1.0, [])
    return REFERENCE * signal_damage(case, signal, plain)[0]


def normal_stress(angles: Array) -> Array:
    """Weights of (perp, par, tau) for the normal stress in a direction."""
    return np.stack([np.cos(angles) ** 2, np.sin(angles) ** 2, np.sin(2 * angles)], axis=-1)


def principal_weights(stress: Array) -> Array:
    """The same, in the direction of each stress's principal value of the largest magnitude."""
    perp, par, tau = (stress * np.where(stress[:, :2].sum(axis=1, keepdims=True) < 0, -1, 1)).T
    return normal_stress(0.5 * np.arctan2(2 * tau, perp - par))


def explain_signal(
    case: Case, title: str, equation: str, signal: Array, against: Resistance
) -> None:
    """For a single location: its cycles, each with its damage on the corrected curve."""
    if case.notes is None:
        return
    loading, rows = case.loading, []
    for event in loading.events:
        rows.append([[2 * swing(signal, event.groups)[0], signal[0] @ event.mean, event.cycles]])
    shift = [0, signal[0] @ loading.static, 0]
    for spectrum in loading.spectra:
        unit = signal[0, spectrum.column]
        rows.append(spectrum.blocks * [abs(unit), unit, 1] + shift)
    rows += [
        rainflow(history.signals(signal[0]), history.repeats) + shift
        for history in loading.histories
    ]
    explain_cycles(case, title, equation, np.concatenate(rows), against, by_step=signal[0].tolist())


def explain_cycles(
    case: Case, title: str, equation: str, cycles: Array, against: Resistance, **more: object
) -> None:
    """`cycles` has rows of (range, mean, count)."""
    if case.notes is None:
        return
    ranges, means, counts = cycles[np.argsort(-cycles[:, 0], kind="stable")].T
    one = against.cycle((means - ranges / 2)[None], (means + ranges / 2)[None])[0]
    curve, law = against.curves[against.which[0]], against.laws[against.which[0]]
    with np.errstate(divide="ignore"):
        table = {
            "range": ranges,
            "mean": means,
            "cycles": counts,
            "N": 1 / one,
            "damage": counts * one,
        }
        levels = against.strength[0] * np.geomspace(20, 0.02, 300)
        line = np.column_stack([1 / against.cycle(0 * levels[None], levels[None])[0], levels])
    values = {
        **more,
        "curve": f"{curve.name} ({curve.edition})",
        "FAT": curve.fat,
        "slope": curve.slope,
        **(
            {"knee_range": law.knee, "second_slope": law.second_slope}
            if law.knee > law.cutoff
            else {}
        ),
        **({"no_damage_below": law.cutoff} if law.cutoff else {}),
        "factor_on_stress": against.factor[0],
        "allowed_sum": against.allowed,
        "damage": counts @ one,
    }
    formula = (
        "N = 2e6 (FAT / (factor range))^slope x allowed_sum, with the second slope below the knee"
    )
    case.notes.append(Note(title, f"{equation}; {formula}", values, table, line))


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


def component_damage(case: Case, title: str, signal: Array, against: Resistance) -> Array:
    explain_signal(case, title, "ranges of this stress", signal, against)
    return signal_damage(case, signal, against)[0]
