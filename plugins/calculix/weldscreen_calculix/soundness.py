"""Whether a solved step can be a load, and the reasons to doubt it."""

from dataclasses import replace
from typing import Any

import numpy as np

from weldscreen.errors import InputError
from weldscreen.findings import Finding, Kind, Worded
from weldscreen.model import Step
from weldscreen.support.arrays import Array
from weldscreen_calculix import warnings
from weldscreen_calculix.binding import Solved
from weldscreen_calculix.cards import Card
from weldscreen_calculix.clamps import lost_clamp
from weldscreen_calculix.deck import Deck
from weldscreen_calculix.frd import REQUEST_STRESS, RUN_AGAIN, Frd
from weldscreen_calculix.loads import ALIASES
from weldscreen_calculix.steps import DeckStep


def named(kind: Kind, step: DeckStep, **details: Any) -> Finding:
    return replace(kind.of(f"Step {step.number} ({step.card.place})", **details), step=step.number)


def lost(step: DeckStep) -> Finding:
    assert step.lost
    card, why = step.lost
    return named(warnings.LOAD_LOST, step, load=card.keyword, where=card.place, why=why)


def load_step(
    frd: Frd, deck: Deck, solved: Solved | None, tied: Array, steps: list[DeckStep], step: DeckStep
) -> Step:
    """`tied` are the nodes that a tie has made unfit for loads."""
    before = max((own.number for own in steps[: step.number - 1] if own.static), default=0)
    pair = [before or step.number - 1, step.number]
    doubts = [
        named(warnings.INHERITED_LOAD, step, family=own, steps=pair, back=_age(own, steps, step))
        for own in step.inherited
    ]
    if prestress := next(filter(_is_a_prestress, deck.cards), None):
        doubts.append(named(warnings.INITIAL_STRESS, step, where=prestress.place))
    if step.lost:
        doubts.append(lost(step))
    if step.swinging:
        doubts.append(named(warnings.PEAKS_EARLIER, step, name=step.swinging))
    if step.nonlinear:
        doubts.append(named(warnings.NON_LINEAR, step, through=step.nonlinear))
    for kind, own in ((warnings.LOAD_UNTIES, steps[0]), (warnings.LOAD_ON_A_TIE, step)):
        if len(nodes := np.intersect1d(own.loaded, tied)):
            doubts.append(named(kind, step, count=len(nodes), node=deck.mesh.node_ids[nodes[0]]))
            break
    problem = _step_problem(frd, steps, step)
    angle = lost_clamp(solved, step) if solved and not problem else 0.0
    if angle is None:
        doubts.append(named(warnings.RENEWED_ROTATIONS, step))
    elif angle:
        cause = (
            f"in step {step.number} a clamped shell turns by {np.degrees(angle):.2g} degrees: "
            "after '*BOUNDARY, OP=NEW' in a later step, the solver loses a support's rotations"
        )
        problem = step.card.error(cause, warnings.KEEP_THE_CLAMPS)
    if not any(card.keyword == "BOUNDARY" for card in deck.cards):
        doubts.append(named(warnings.NO_SUPPORT, step))
    elif _drifts(frd, deck.mesh.points, step.number):
        doubts.append(named(warnings.DRIFTS, step))
    return Step(
        number=step.number,
        warnings=tuple(map(Worded.of, doubts)),
        problem=problem,
        on_a_preload=bool(before) and "PERTURBATION" in step.card.options,
    )


def _age(family: str, steps: list[DeckStep], step: DeckStep) -> int:
    """How many steps back a family of loads was last stated."""
    stating = (
        own.number
        for own in steps[: step.number - 1]
        if any(ALIASES.get(c.keyword, c.keyword) == family and c.text for c in own.cards)
    )
    return step.number - max(stating, default=0)


def _is_a_prestress(card: Card) -> bool:
    kind = card.options.get("TYPE")
    return card.keyword == "INITIALCONDITIONS" and kind in ("STRESS", "PLASTICSTRAIN")


def local_axes(step: DeckStep) -> InputError | None:
    request = step.stress_request
    if not request or request.options.get("GLOBAL") != "NO":
        return None
    cause = f"GLOBAL=NO puts the stresses of step {step.number} in local axes"
    return request.error(cause, "Write '*EL FILE, GLOBAL=YES' there, and solve again.")


def _step_problem(frd: Frd, steps: list[DeckStep], step: DeckStep) -> InputError | None:
    block, request = frd.last("STRESS", step.number), step.stress_request
    if block is None and request is None:
        return step.card.error(f"step {step.number} writes no stresses", REQUEST_STRESS)
    if block is None:
        return InputError(frd.path, f"the deck's step {step.number} is missing", RUN_AGAIN)
    if problem := local_axes(step):
        return problem
    if block.end == block.start:
        cause = f"the stresses of step {step.number} are empty, as NSET= makes them for shells"
        cure = "Write '*EL FILE' without NSET=, and solve again."
        return request.error(cause, cure) if request else InputError(frd.path, cause, cure)
    end = _end_time(steps[: step.number])
    if step.nonlinear and block.time < end * (1 - 1e-4):
        cause = f"step {step.number} stops at time {block.time:g}, before its end at {end:g}"
        return InputError(frd.path, cause, RUN_AGAIN)
    return None


def _end_time(steps: list[DeckStep]) -> float:
    """The total time at the end of these steps; NaN unless they are static and simply follow on."""
    total = 0.0
    for step in steps:
        card = step.procedure
        if not (card and step.static) or {"TIMERESET", "TOTALTIMEATSTART"} & set(card.options):
            return np.nan
        total += next(iter(card.fields().column(1)), 0.0) or 1.0
    return total


def _drifts(frd: Frd, points: Array, step: int) -> bool:
    """The solver ends without complaint on a model that is free to move. A sample shows it."""
    block = frd.last("DISP", step)
    if block is None or not len(frd.elements) or block.count != len(frd.nodes[0]):
        return False
    sample = np.arange(0, block.count, block.count // 2000 + 1)
    try:
        return bool(np.abs(frd.values(block, sample)).max() > 1e3 * np.ptp(points, axis=0).max())
    except InputError:  # what matters of a failed solution is reported with the stresses
        return False
