"""Frequency and steady-state steps: their blocks, and what the solver gets wrong in them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from weldscreen.errors import InputError
from weldscreen.findings import Worded
from weldscreen.model import INCREMENTS, Cell, Inertia, Modes, Response
from weldscreen.support.arrays import TINY, Array, Labels
from weldscreen.support.files import beside
from weldscreen_calculix import warnings
from weldscreen_calculix.dat import participation_in
from weldscreen_calculix.deck import SHELL_TYPES, Deck
from weldscreen_calculix.expansion import face_slots
from weldscreen_calculix.frd import REQUEST_STRESS, RUN_AGAIN, Block, Frd
from weldscreen_calculix.mass import Masses
from weldscreen_calculix.plain_loads import made_of, plain_load
from weldscreen_calculix.soundness import local_axes, named
from weldscreen_calculix.steps import DeckStep
from weldscreen_calculix.supports import constrained, lead_a_distribution

FREQUENCY, STEADY_STATE = "FREQUENCY", "STEADYSTATEDYNAMICS"
NODAL_OUTPUT = ("NODEFILE", "NODEOUTPUT")
RIGID_FREEDOMS = 6
SAMPLE = 2000  # nodes, by whose stresses a resonance is followed
FEW_ELEMENTS = 0.05  # of all; so many may be a helper with next to no mass
NEAR_A_PEAK = 0.2  # of the largest response


@dataclass(frozen=True)
class Harmonic:
    """A mode, or one part of a steady state."""

    stress: Block
    displacement: Block | None

    @property
    def omega(self) -> float:
        return 2 * np.pi * self.stress.time


def harmonics(frd: Frd, steps: list[DeckStep]) -> dict[int, Harmonic]:
    """By the number of their `Step`."""
    found: dict[int, Harmonic] = {}
    for step in steps:
        suffixes = {FREQUENCY: [""], STEADY_STATE: ["", "I"]}.get(step.kind, [])
        each = zip(*(_blocks(frd, step.number, suffix) for suffix in suffixes))
        parts = (part for together in each for part in together)
        found |= {step.number * INCREMENTS + k: part for k, part in enumerate(parts, 1)}
    return found


def _blocks(frd: Frd, step: int, suffix: str) -> Iterator[Harmonic]:
    stresses, moves = (frd.series(name + suffix, step) for name in ("STRESS", "DISP"))
    for k, stress in enumerate(stresses):
        yield Harmonic(stress, moves[k] if len(moves) == len(stresses) else None)


def _hertz(frd: Frd, step: DeckStep) -> Array:
    blocks = frd.series("STRESS", step.number) or frd.series("DISP", step.number)
    return np.array([block.time for block in blocks])


def _has_shells(deck: Deck) -> bool:
    return bool(np.isin(deck.types, SHELL_TYPES).any())


def _without_stresses(frd: Frd, step: DeckStep) -> InputError | None:
    if frd.series("STRESS", step.number):
        return local_axes(step)
    if step.stress_request:
        return InputError(frd.path, f"the deck's step {step.number} is missing", RUN_AGAIN)
    return step.card.error(f"step {step.number} writes no stresses", REQUEST_STRESS)


def read_modes(masses: Masses, steps: list[DeckStep]) -> dict[int, Modes]:
    return {
        step.number: Modes(
            hertz=_hertz(masses.frd, step),
            inertia=partial(_inertia, masses, step),
            shapes=partial(_shapes, masses, step),
            supports=step.supports,
            made_of=made_of(masses.deck),
            unit_mass=True,
            on_a_preload="PERTURBATION" in step.card.options
            and any(own.static for own in steps[: step.number]),
            problem=_without_stresses(masses.frd, step) or _unfit_modes(masses, step),
        )
        for step in steps
        if step.kind == FREQUENCY
    }


def _unfit_modes(masses: Masses, step: DeckStep) -> InputError | None:
    if any(card.keyword == "CYCLICSYMMETRYMODEL" for card in masses.deck.cards):
        cause = "a cyclic sector's modes do not add up to the response of the whole"
        return step.card.error(cause, "Solve the modes of the whole model.")
    cards = masses.deck.cards
    if any(card.keyword == "TRANSFORM" for card in cards):
        for card in (c for c in cards if c.keyword in NODAL_OUTPUT):
            if card.options.get("GLOBAL") == "NO":
                cause = "GLOBAL=NO puts the modes' displacements in local axes"
                return card.error(cause, "Write GLOBAL=YES there, and solve again.")
    numbers = [block.mode for block in masses.frd.series("STRESS", step.number)]
    if missing := sorted(set(range(1, max(numbers) + 1)) - set(numbers)):
        cause = f"step {step.number} does not write mode {missing[0]}, and every low mode counts"
        return step.card.error(cause, "Give *FREQUENCY the number of modes alone, with no bounds.")
    return None


def _solved_nodes(masses: Masses) -> Array:
    """For each of the deck's nodes, two of the .frd's: on a shell's faces, or itself twice."""
    frd, mesh = masses.frd, masses.deck.mesh
    pairs = np.repeat(Labels(frd.nodes[0]).find(mesh.node_ids)[:, None], 2, axis=1)
    shells = np.isin(masses.deck.types, SHELL_TYPES) & (masses.rows >= 0)
    for cell in map(Cell, np.unique(mesh.cell_types[shells])):
        own = shells & (mesh.cell_types == cell)
        pairs[mesh.cells[own, : cell.nodes]] = frd.cells[masses.rows[own]][:, face_slots(cell)]
    return pairs


def _shapes(masses: Masses, step: DeckStep, nodes: Array, turning: float = np.nan) -> Array:
    """At the deck's nodes. One that leads a rigid body or a coupling moves with its nodes. One that
    stands for a rigid body's rotation has no shift, and gets `turning`.
    """
    frd, deck, pairs = masses.frd, masses.deck, _solved_nodes(masses)
    found = np.full((len(_hertz(frd, step)), len(nodes), 3), np.nan)
    if not (blocks := frd.series("DISP", step.number)):
        return found

    def at(solved: Array) -> Array:
        return np.array([frd.values(block, solved) for block in blocks])

    if (written := pairs[nodes, 0] >= 0).any():
        found[:, written] = at(pairs[nodes[written]].ravel()).reshape(len(blocks), -1, 2, 3).mean(2)
    for card in (card for card in deck.cards if card.keyword in ("RIGIDBODY", "COUPLING")):
        numbers = deck.mesh.node_ids[nodes]
        found[:, numbers == card.number("ROTNODE")] = turning
        led = constrained(deck, card)
        led = np.unique(pairs[led[led >= 0]])
        for k in np.flatnonzero(~written & (numbers == card.number("REFNODE"))):
            offsets = frd.nodes[1][led[led >= 0]] - deck.mesh.points[nodes[k]]
            found[:, k] = _shift_of_a_rigid_body(offsets, at(led[led >= 0]))
    return found


def _shift_of_a_rigid_body(offsets: Array, moves: Array) -> Array:
    """(modes, 3), at the point that the offsets are from; NaN if they do not hold it."""
    turns = np.cross(np.eye(3), offsets[:, None]).mT / (np.abs(offsets).max(initial=0.0) or 1.0)
    motions = np.concatenate([np.broadcast_to(np.eye(3), turns.shape), turns], axis=2)
    fitted, _, rank, _ = np.linalg.lstsq(
        motions.reshape(-1, RIGID_FREEDOMS), moves.reshape(len(moves), -1).T, rcond=1e-6
    )
    return fitted[:3].T if rank == RIGID_FREEDOMS else np.full((len(moves), 3), np.nan)


def _inertia(masses: Masses, step: DeckStep) -> Inertia:
    """The solver's own factors are wrong at shells' junctions, so they are the second choice."""
    frd, deck, density = masses.frd, masses.deck, masses.density
    speeds = np.sqrt(deck.young[density > 0] / density[density > 0])
    speeds = speeds[speeds > 0] if (speeds > 0).any() else np.array([np.nan])
    usual, fastest = np.quantile(speeds, [0.5, 1 - FEW_ELEMENTS], method="higher")
    speed = float(fastest if fastest > 2 * usual else usual)  # one material may be far too light
    blocks, at_nodes, (nodes, points) = (
        frd.series("DISP", step.number),
        masses.at_nodes,
        masses.points,
    )
    may_be_dropped = bool(lead_a_distribution(deck, nodes).any())
    doubts = (Worded.of(named(warnings.MASS_ON_A_COUPLING, step)),) * may_be_dropped
    if at_nodes is not None and blocks and blocks[0].count == len(at_nodes):
        factors = np.array([at_nodes @ frd.values(b, np.arange(len(at_nodes))) for b in blocks])
        factors += points @ _shapes(masses, step, nodes, turning=0.0) if len(nodes) else 0.0
        if np.isfinite(factors).all():
            mass = float(at_nodes.sum() + points.sum())
            carried = float(points.sum() / at_nodes.sum())
            return Inertia(
                participation=factors, mass=mass, carried=carried, wave_speed=speed, warnings=doubts
            )
    printed = participation_in(beside(frd.path, ".dat"), _hertz(frd, step))
    is_spoilt = _has_shells(deck) or bool(len(nodes))
    doubts += (Worded.of(named(warnings.PRINTED_FACTORS, step)),) * is_spoilt
    return Inertia(participation=printed, mass=np.nan, wave_speed=speed, warnings=doubts)


def read_responses(
    frd: Frd, deck: Deck, steps: list[DeckStep], modes: dict[int, Modes]
) -> dict[int, Response]:
    found = {}
    for step in (step for step in steps if step.kind == STEADY_STATE):
        own = modes.get(max((k for k in modes if k < step.number), default=0))
        found[step.number] = Response(
            hertz=_hertz(frd, step),
            largest_turn=partial(_largest_turn, frd, step.number),
            modes=own,
            damping=_damping(steps[: step.number], own.hertz) if own else None,
            load=partial(plain_load, deck, step),
            problem=_without_stresses(frd, step) or _unfit_response(frd, deck, steps, step),
        )
    return found


def _damping(steps: list[DeckStep], hertz: Array) -> Array:
    """By mode, as the last *MODAL DAMPING of these steps gives it."""
    cards = [card for step in steps for card in step.cards if card.keyword == "MODALDAMPING"]
    found, omega = np.zeros(len(hertz)), 2 * np.pi * np.maximum(hertz, TINY)
    for card in cards[-1:]:
        rows = np.nan_to_num([card.fields().column(k) for k in range(4)]).T
        for first, last, ratio, of_the_stiffness in rows:
            if "RAYLEIGH" in card.options:
                return np.asarray(ratio / (2 * omega) + of_the_stiffness * omega / 2)
            found[max(int(first) - 1, 0) : int(last or first)] = ratio
    return found


def _largest_turn(frd: Frd, step: int) -> float:
    sample = np.unique(frd.cells[:: len(frd.cells) // SAMPLE + 1, 0])
    each = zip(frd.series("STRESS", step), frd.series("STRESSI", step))
    stress = np.array([np.ravel([frd.values(part, sample) for part in own]) for own in each])
    size = np.linalg.norm(stress, axis=1)
    near = np.maximum(size[1:], size[:-1]) > NEAR_A_PEAK * size.max()
    cosine = (stress[1:] * stress[:-1]).sum(axis=1)[near] / (size[1:] * size[:-1])[near]
    return float(np.degrees(np.arccos(np.clip(cosine.min(initial=1.0), -1, 1))))


def _unfit_response(
    frd: Frd, deck: Deck, steps: list[DeckStep], step: DeckStep
) -> InputError | None:
    if len(frd.series("STRESSI", step.number)) != len(frd.series("STRESS", step.number)):
        cause = f"step {step.number} has no imaginary stresses, as with HARMONIC=NO"
        return step.card.error(cause, "Solve it for a harmonic load.")
    for card in (
        c for c in step.cards if c.keyword in ("CLOAD", "DLOAD") and "AMPLITUDE" in c.options
    ):
        cause = f"the load of step {step.number} follows an *AMPLITUDE, so it has no one size"
        return card.error(cause, "Solve it for a constant load, and give the profile in the job.")
    problem = wrongly_solved(deck, steps, step)
    if not problem and len(np.setdiff1d(step.loaded, _forced(deck, [step]))):
        cause = f"step {step.number} moves its supports by a length, which is no force and no g"
        return step.card.error(cause, "Load it by GRAV of the opposite sign, or use the modes.")
    return problem


def wrongly_solved(deck: Deck, steps: list[DeckStep], step: DeckStep) -> InputError | None:
    """Loads that the solver's modal procedures get wrong without a word."""
    in_shells = deck.mesh.cells[np.isin(deck.types, SHELL_TYPES)]
    forced = _forced(deck, [step])
    moved = np.setdiff1d(step.loaded, forced)
    if len(in_shells) and (len(moved) or any(c.keyword == "BASEMOTION" for c in step.cards)):
        cause = f"step {step.number} moves the supports, for which the solver is wrong on shells"
        return step.card.error(cause, "Load it by GRAV of the opposite sign, or use the modes.")
    by_gravity = any(c.keyword == "DLOAD" and b"GRAV" in c.text.upper() for c in step.cards)
    if by_gravity and (deck.types == "MASS").any():
        cause = f"in step {step.number} the solver does not let GRAV act on MASS elements"
        return step.card.error(cause, "Use the modes, or model those masses as dense solids.")
    modal = max((own.number for own in steps[: step.number] if own.kind == FREQUENCY), default=0)
    unknown = np.setdiff1d(forced, _forced(deck, steps[:modal]))
    if modal and step.kind == STEADY_STATE and np.isin(unknown, in_shells).any():
        cause = (
            f"the solver loses the *CLOAD of step {step.number} on shells, as step {modal} lacks it"
        )
        return step.card.error(cause, "Write the same *CLOAD in the frequency step, with zeros.")
    return None


def _forced(deck: Deck, steps: list[DeckStep]) -> Array:
    cards = (card for step in steps for card in step.cards if card.keyword == "CLOAD")
    each = (deck.nodes.first_fields(card, card.fields())[0] for card in cards)
    return np.concatenate([np.zeros(0, int), *each])
