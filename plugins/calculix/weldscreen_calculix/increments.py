"""The increments of a step in time, as the states of a history."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from weldscreen.findings import Finding, Worded
from weldscreen.model import INCREMENTS, Step
from weldscreen.support.arrays import Array
from weldscreen_calculix import scan, warnings
from weldscreen_calculix.cards import Card
from weldscreen_calculix.deck import Deck
from weldscreen_calculix.frd import Frd
from weldscreen_calculix.lost_loads import LOADS
from weldscreen_calculix.soundness import local_axes, lost, named
from weldscreen_calculix.steps import DeckStep
from weldscreen_calculix.vibration import wrongly_solved

ENOUGH = 0.97  # of the load's swing, which keeps 91 % of the damage on a slope of 3
STEEPEST = 5  # slope of an S-N curve


def increments_of(frd: Frd, deck: Deck, steps: list[DeckStep], step: DeckStep) -> list[Step]:
    """Their stresses are always the .frd's."""
    times = np.array([block.time for block in frd.series("STRESS", step.number)])
    problem, doubts = local_axes(step), _missed(deck, step, times) if len(times) > 1 else []
    if step.kind == "MODALDYNAMIC":
        problem = problem or wrongly_solved(deck, steps, step)
        doubts += [named(warnings.SUDDEN_LOAD, step)] * bool(step.inherited)
    if step.lost:
        doubts.append(lost(step))
    first = tuple(map(Worded.of, doubts))
    return [
        Step(number=step.number * INCREMENTS + k, problem=problem, warnings=first * (k == 1))
        for k in range(1, len(times) + 1)
    ]


def _missed(deck: Deck, step: DeckStep, times: Array) -> list[Finding]:
    """The last increment is always written, at the step's end."""
    period = step.procedure and next(iter(step.procedure.fields().column(1)), 0.0)
    start = times[-1] - (period if period and period > 0 else 1.0)
    each = (_share_written(own, start, times) for own in _courses(deck, step, start, times[-1]))
    if (share := min(each, default=1.0)) >= ENOUGH:
        return []
    kind = replace(warnings.INCREMENTS_MISS, margin=share**-STEEPEST if share else np.inf)
    return [named(kind, step, share=share)]


def _courses(deck: Deck, step: DeckStep, start: float, end: float) -> Iterator[Array]:
    """Of its loads, as rows of total time and level. In a static step, one with none is a ramp."""
    loads = [card for card in step.cards if card.keyword in LOADS and card.text]
    names = {card.options.get("AMPLITUDE") for card in loads}
    for card in deck.cards:
        if card.keyword == "AMPLITUDE" and card.options.get("NAME") in names and card.text:
            origin = 0.0 if card.options.get("TIME") == "TOTALTIME" else start
            yield np.add(_table(card), [origin, 0.0])
    if step.static and names == {None}:
        yield np.array([[start, 0.0], [end, 1.0]])


def _table(amplitude: Card) -> Array:
    fields = amplitude.fields()
    values = fields.values[fields.kinds == scan.NUMBER]
    shift = [np.nan_to_num(amplitude.number(own)) for own in ("SHIFTX", "SHIFTY")]
    return np.asarray(values[: len(values) // 2 * 2].reshape(-1, 2) + shift)


def _share_written(course: Array, start: float, times: Array) -> float:
    """Of its range, or of all its way up and down if that is less."""
    within = course[(course[:, 0] > start) & (course[:, 0] < times[-1]), 0]
    whole = np.asarray(np.interp(np.r_[start, within, times[-1]], *course.T))
    written = np.asarray(np.interp(np.r_[start, times], *course.T))
    if not np.ptp(whole):
        return 1.0
    way = np.abs(np.diff(written)).sum() / np.abs(np.diff(whole)).sum()
    return float(min(np.ptp(written[1:]) / np.ptp(whole), way))
