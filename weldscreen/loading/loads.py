"""Independent constant-amplitude loads."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from weldscreen.errors import InputError, some
from weldscreen.job.schema import MOST_LOADS, Job, Load
from weldscreen.model import Step
from weldscreen.support.arrays import Array


@dataclass(frozen=True, kw_only=True)
class Loading:
    """Loads in order of cycles, fewest first, and then of step, whatever the job's order."""

    steps: tuple[int, ...]  # those that some load uses
    loads: tuple[Load, ...]
    amplitude: Array  # (loads, steps): factors on the steps
    mean: Array  # (loads, steps)
    cycles: Array  # (loads,); 0 for a static load


def build_loading(job: Job, steps: Sequence[Step]) -> Loading:
    """The job's loads, or else each step as a load from 0 to 1."""
    results = job.path(job.results)
    if not steps:
        raise InputError(results, "it holds no static step", "Solve a static step for each load.")
    if not job.load and len(steps) > MOST_LOADS:
        cause = f"its {len(steps)} steps are more than the {MOST_LOADS} loads that a run takes"
        raise InputError(results, cause, "Choose the loads in a job: `weldscreen init`.")
    loads = sorted(job.load or [Load(step=step.number) for step in steps], key=_order)
    known = {step.number: step for step in steps}
    for load in loads:
        for number in _steps_of(load):
            if number not in known:
                cause = f"{results.name} has no static step {number}"
                raise job.error(f"load '{load.label}'", cause, f"Its steps are: {some(known, 30)}.")
            if problem := known[number].problem:
                raise problem
    if all(load.static for load in loads):
        raise job.error("load", "every load has min = max", "Give a load that varies.")
    used = sorted({number for load in loads for number in _steps_of(load)})
    low, high = np.zeros((2, len(loads), len(used)))
    for i, load in enumerate(loads):
        columns = [used.index(number) for number in _steps_of(load)]
        low[i, columns[0]], high[i, columns[-1]] = (1, 1) if load.steps else (load.min, load.max)
    return Loading(
        steps=tuple(used),
        loads=tuple(loads),
        amplitude=(high - low) / 2,
        mean=(high + low) / 2,
        cycles=np.array([0.0 if load.static else load.cycles for load in loads]),
    )


def _steps_of(load: Load) -> list[int]:
    return load.steps or [load.step or 0]


def _order(load: Load) -> tuple:
    notches = load.notch_toe or 0, load.notch_root or 0
    return not load.static, load.cycles, sorted(_steps_of(load)), load.max - load.min, notches
