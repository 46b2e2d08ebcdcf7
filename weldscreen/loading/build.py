"""From a job's loads, spectra and histories to factors on the solved steps."""

from collections.abc import Sequence

import numpy as np

from weldscreen.errors import InputError, some
from weldscreen.job import loads as keys
from weldscreen.job.schema import MOST_LOADS
from weldscreen.job.settings import Settings
from weldscreen.job.values import resolved, settings_of
from weldscreen.loading.duty import history_of
from weldscreen.loading.histories import History
from weldscreen.loading.loads import Loading, Spectrum
from weldscreen.loading.rainflow import rainflow
from weldscreen.loading.spectra import blocks_of
from weldscreen.loading.units import conversion
from weldscreen.loading.vibration.build import groups_of
from weldscreen.loading.vibration.dynamics import Dynamics, place_of
from weldscreen.model import INCREMENTS, Step
from weldscreen.support.arrays import Array
from weldscreen.support.files import require
from weldscreen.support.progress import track


def build_loading(
    settings: Settings,
    steps: Sequence[Step],
    more: tuple[History, ...] = (),
    dynamics: Dynamics | None = None,
) -> Loading:
    """The job's loading, or else each static step as a load from 0 to 1.

    Any `more` histories are over all the steps.
    """
    known, others = (
        {step.number: step for step in steps},
        settings.spectra or settings.histories or settings.vibrations or more,
    )
    loads = sorted(
        settings.loads if settings.loads or others else _each_step(settings, known), key=_order
    )
    states = [_states_of(settings, history, list(known)) for history in settings.histories]
    dynamics = dynamics or Dynamics.unknown(settings)
    shaken = groups_of(settings, dynamics, known)
    wanted = [
        *((place_of(own.entries[0]), own.steps) for own in shaken),
        *((f"load '{load.label}'", _steps_of(load)) for load in loads),
        *((f"spectrum '{spectrum.label}'", [spectrum.step]) for spectrum in settings.spectra),
        *((f"history '{history.label}'", own) for history, own in zip(settings.histories, states)),
    ]
    for place, numbers in wanted:
        _require_steps(settings, known, place, numbers)
    compared = [(f"load '{load.label}'", load.steps) for load in loads if load.steps]
    compared += [
        (f"history '{history.label}'", own)
        for history, own in zip(settings.histories, states)
        if history.steps
    ]
    for place, numbers in compared:
        _require_states(settings, place, [known[number] for number in numbers])
    if not others and all(load.static for load in loads):
        raise settings.error("load", "every load has min = max", "Give a load that varies.")

    used = sorted(known if more else {number for _, numbers in wanted for number in numbers})
    column = {number: k for k, number in enumerate(used)}
    low, high = _ends_of(loads, column)
    each = track(zip(settings.histories, states), "Reading histories", len(states))
    read = [history_of(settings, h, np.array([column[n] for n in own])) for h, own in each]
    spectra = tuple(_spectrum(settings, own, column[own.step]) for own in settings.spectra)
    _require_one_unit(settings, [history for history, _ in read], spectra, used)
    read += [(own.history(np.array([column[n] for n in own.steps])), own.files) for own in shaken]
    files = [require(settings.origin.path(own.file)) for own in settings.spectra if own.file]
    return Loading(
        steps=tuple(used),
        loads=tuple(loads),
        amplitude=(high - low) / 2,
        mean=(high + low) / 2,
        cycles=np.array([0.0 if load.static else load.cycles for load in loads]),
        spectra=spectra,
        histories=(*(history for history, _ in read), *more),
        dynamics=dynamics if shaken else None,
        files=(*files, *(file for _, own in read for file in own)),
        worth=next(iter((settings.top.worth or {}).items()), None),
        unused_steps=tuple(
            number
            for number, step in known.items()
            if number < INCREMENTS
            and number not in column
            and not step.problem
            and number not in {increment // INCREMENTS for increment in used}
        ),
    )


def _ends_of(loads: list[keys.Load], column: dict[int, int]) -> Array:
    """(2, loads, steps): the factors at each load's two ends. Loads add up, so a state that several
    pairs of steps share, as a preload, counts in the first alone.
    """
    ends, seen = np.zeros((2, len(loads), len(column))), set[int]()
    for i, load in enumerate(loads):
        first, last = (column[_steps_of(load)[k]] for k in (0, -1))
        ends[0, i, first], ends[1, i, last] = (1, 1) if load.steps else (load.min, load.max)
        for shared in sorted(seen.intersection(load.steps or ()))[:1]:
            ends[:, i, column[shared]] -= 1
        seen.update(load.steps or ())
    return ends


def _each_step(settings: Settings, known: dict[int, Step]) -> list[keys.Load]:
    static = [number for number in known if number < INCREMENTS]
    if not 0 < len(static) <= MOST_LOADS:
        cause = f"it holds {len(static)} static steps, and a run takes 1 to {MOST_LOADS} as loads"
        cure = "Solve a static step for each load, or choose in a job: `weldscreen init`."
        raise InputError(settings.results, cause, cure)
    return [resolved(keys.Load(step=number), ("load", k), set()) for k, number in enumerate(static)]


def _require_steps(
    settings: Settings, known: dict[int, Step], place: str, numbers: list[int]
) -> None:
    for number in numbers:
        if number not in known:
            several = len(settings.all_results) > 1
            holder = "the results have" if several else f"{settings.results.name} has"
            cause = f"{holder} no static step {number}"
            static = (step for step in known if step < INCREMENTS)
            raise settings.error(place, cause, f"Its steps are: {some(static, 30)}.")
        if problem := known[number].problem:
            raise problem


def _require_states(settings: Settings, place: str, steps: list[Step]) -> None:
    changes = [step.number for step in steps if step.on_a_preload]
    if 0 < len(changes) < len(steps):
        cause = f"step {changes[0]} is a perturbation, which holds the change from a preload alone"
        cure = f"Give it as a load of its own, step = {changes[0]}, and the preload with min = max."
        raise settings.error(place, cause, cure)


def _steps_of(load: keys.Load) -> list[int]:
    return load.steps or [load.step or 0]


def _order(load: keys.Load) -> tuple:
    cycles, *notches = (
        settings_of(load)[key].peek or 0 for key in ("cycles", "notch_toe", "notch_root")
    )
    return not load.static, cycles, sorted(_steps_of(load)), load.max - load.min, notches


def _states_of(settings: Settings, history: keys.History, known: list[int]) -> list[int]:
    if history.channels:
        return list(history.channels.values())
    if history.steps:
        states = [number for number in known if history.steps[0] <= number <= history.steps[1]]
    else:
        states = [number for number in known if number // INCREMENTS == history.increments]
    if len(states) < 2:
        cause = f"the results hold {len(states)} of these states, which is no history"
        raise settings.error(
            f"history '{history.label}'", cause, "Write stresses at every increment."
        )
    return sorted(states)


def _require_one_unit(
    settings: Settings, histories: list[History], spectra: tuple[Spectrum, ...], steps: list[int]
) -> None:
    """Files that drive one step in different units, at one scale, cannot both be meant."""
    drives = [
        (f"history '{own.name}'", column, trace.unit, scale, "Say with the key unit")
        for own in histories
        for column, trace, scale in zip(own.columns, own.traces, own.scales)
    ]
    drives += [
        (
            f"spectrum '{own.name}'",
            own.column,
            own.unit,
            given.scale,
            "Convert by scale to the unit",
        )
        for own, given in zip(spectra, settings.spectra)
    ]
    seen: dict[tuple[int, float], str] = {}
    for place, column, unit, scale, cure in (own for own in drives if own[2].strip("-")):
        if (conversion(unit, first := seen.setdefault((column, abs(scale)), unit)) or 1) != 1:
            cause = f"it drives step {steps[column]} in {unit}, and another in {first}"
            raise settings.error(place, cause, f"{cure} which the step was solved for.")


def _spectrum(settings: Settings, given: keys.Spectrum, column: int) -> Spectrum:
    """Blocks in the job follow each other in their order. A file's may be a count in any order, so
    all that is sure is one cycle from its lowest level to its highest.
    """
    found = blocks_of(settings.origin, given)
    blocks = found.blocks
    span, mean, _ = blocks.T
    levels = np.column_stack([mean - span / 2, mean + span / 2]).ravel()
    levels = levels if given.blocks else np.array([levels.min(), levels.max()])
    cycles = rainflow(np.r_[np.roll(levels, -levels.argmax()), levels.max()])
    listed = np.isin(
        *(np.round(own[:, :2] @ [1, 1j] / (np.ptp(levels) or 1), 6) for own in (cycles, blocks))
    )
    between = cycles[~listed] * [1, 1, given.repeats]
    return Spectrum(
        name=given.label,
        column=column,
        blocks=blocks,
        repeats=given.repeats,
        between=between,
        without_mean=found.without_mean,
        unit=found.unit,
        doubts=found.doubts,
    )
