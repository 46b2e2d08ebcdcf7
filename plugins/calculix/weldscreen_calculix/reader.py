"""A Model from the results and their deck."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from weldscreen.errors import InputError
from weldscreen.findings import Worded
from weldscreen.model import Cell, Limitation, Mesh, Model, ReadOptions, Step
from weldscreen.support.arrays import mask_of
from weldscreen.support.files import beside, plain_name, read_utf8, require
from weldscreen_calculix import prepomax, warnings
from weldscreen_calculix.binding import Solved
from weldscreen_calculix.dat import Dat
from weldscreen_calculix.deck import Deck, read_deck
from weldscreen_calculix.equilibrium import Equilibrium
from weldscreen_calculix.expansion import FRD_CELLS, SWAPPED, join_meshes, mismatch
from weldscreen_calculix.frd import STATIC, Frd
from weldscreen_calculix.increments import increments_of
from weldscreen_calculix.mass import Masses
from weldscreen_calculix.plain_loads import plain_load
from weldscreen_calculix.soundness import load_step, named
from weldscreen_calculix.steps import THERMOMECHANICAL, DeckStep, read_steps
from weldscreen_calculix.stress import Stresses
from weldscreen_calculix.supports import loaded_nodes, read_supports
from weldscreen_calculix.ties import read_pairs, read_ties
from weldscreen_calculix.unassessed import unassessed
from weldscreen_calculix.vibration import (
    STEADY_STATE,
    harmonics,
    read_modes,
    read_responses,
)

PRINT_STRESS = (
    "Add the lines '*EL PRINT, ELSET=<the elements near the welds>, GLOBAL=YES' and 'S' to the "
    "first step, and keep the .dat file."
)
IN_TIME = ("STATIC", "DYNAMIC", "MODALDYNAMIC", "VISCO", *THERMOMECHANICAL)
LEFT_OUT = dict.fromkeys(IN_TIME, warnings.TRANSIENT) | {STEADY_STATE: warnings.STEADY_STATE}
UNFIT = {
    "S4R": ("S4R has one integration point and shows no bending", "S8R"),
    "S3": ("S3 is 11 to 21 % off at a toe at best", "S6"),
    "C3D8R": ("C3D8R has one integration point and shows no bending", "C3D20R"),
}
# The opening angle and K_FE of the three modes for C3D10, from benchmarks/peak_stress.py.
PEAK_STRESS = (
    (0.0, 1.028, 1.661, 1.324),
    (45.0, 0.905, 1.764, 1.268),
    (90.0, 0.899, 2.565, 1.374),
    (120.0, 1.035, 2.565, 1.552),  # mode II has no singularity from 102.5 degrees on
    (135.0, 1.180, 2.565, 1.693),
    (150.0, 1.417, 2.565, 1.883),
)


def _deck_of(path: Path, options: ReadOptions) -> Path | None:
    return require(options.deck) if options.deck else beside(path, ".inp")


def read_units(path: Path, options: ReadOptions) -> tuple[str, str] | None:
    deck = _deck_of(path, options)
    return prepomax.stated_units(read_utf8(deck)) if deck else None


def read_model(path: Path, options: ReadOptions) -> Model:
    frd, deck_path = Frd(path), _deck_of(path, options)
    if deck_path is None:
        return _without_deck(frd)
    deck = read_deck(deck_path)
    deck_steps = read_steps(deck)
    static = [step for step in deck_steps if step.static]
    pairs, solved, problems = read_pairs(deck), None, []
    dependent = np.concatenate([np.zeros(0, int), *(pair.dependent.nodes for pair in pairs)])
    try:
        expansion = join_meshes(frd, deck, mask_of(dependent, len(deck.mesh.points)))
        _check_steps(frd, deck, deck_steps)
        solved = Solved(deck, frd, expansion.rows)
    except InputError as problem:
        problems.append(problem)
    ties = read_ties(deck, pairs, solved)
    steps = tuple(
        load_step(frd, deck, solved, ties.unfit_for_loads, deck_steps, own) for own in static
    )
    left_out = [
        named(LEFT_OUT.get(step.kind, warnings.NOT_STATIC), step)
        for step in deck_steps
        if not step.static
    ]
    increments = _increments(frd, deck, deck_steps) if options.increments else ()
    vibrating = harmonics(frd, deck_steps) if options.modes else {}
    if options.modes:
        steps = tuple(replace(s, load=plain_load(deck, own)) for s, own in zip(steps, static))
    names, counts = np.unique(deck.types, return_counts=True)
    model = Model(
        path=path,
        mesh=deck.mesh,
        thickness=deck.thickness,
        steps=(*steps, *increments, *(Step(number=number) for number in vibrating)),
        other_steps=tuple(step.number for step in deck_steps if not step.static),
        element_sets=deck.elements.members,
        node_sets=deck.nodes.members,
        unaveraged_cure=PRINT_STRESS,
        peak_stress_constants=PEAK_STRESS,
        young=deck.young,
        element_types=dict(zip(names.tolist(), counts.tolist())),
        parts=prepomax.parts(deck),
        sections=deck.sections,
        ties=ties.ties,
        limitations=_limitations(deck),
        unassessed=(*ties.unassessed, *unassessed(deck)),
        problems=tuple(problems),
        warnings=tuple(map(Worded.of, [*ties.warnings, *([] if increments else left_out)])),
        files=tuple(deck.files),
    )
    if problems:
        return model
    usable = [step for step, found in zip(static, steps) if found.problem is None]
    printed = any(step.printed for step in usable) and not (increments or vibrating)
    dat_path = beside(path, ".dat") if printed else None
    dat = Dat(dat_path) if dat_path else None
    stress = Stresses(frd, deck, expansion.rows, dat, usable)
    stress.harmonics, masses = vibrating, Masses(frd, deck, expansion.rows)
    modes = read_modes(masses, deck_steps)
    if dat_path and not stress.printed.any() and np.isfinite(expansion.thickness).any():
        unused = warnings.DAT_NOT_USED.of(dat_path.name, request=PRINT_STRESS)
        model = replace(model, warnings=(*model.warnings, Worded.of(unused)))
    return replace(
        model,
        thickness=expansion.thickness,
        shell_stress=stress.shell,
        solid_stress=stress.solid,
        shell_forces=Equilibrium(stress, masses).forces,
        modes=modes,
        responses=read_responses(frd, deck, deck_steps, modes),
        supports=lambda: read_supports(deck),
        loaded=lambda: loaded_nodes(deck),
        averaged=~stress.printed,
        files=(*model.files, *([dat_path] if dat_path and stress.printed.any() else [])),
    )


def _without_deck(frd: Frd) -> Model:
    """The .frd's own mesh, in which shells look like solids: enough to inspect, not to screen."""
    ids, points = frd.nodes
    types, cells = FRD_CELLS[frd.elements[:, 1]], frd.cells.copy()
    for cell, order in SWAPPED.items():
        if (chosen := types == cell).any():
            cells[chosen, : len(order)] = cells[chosen][:, order]
    numbers = frd.elements[:, 0].astype(np.int64)
    stressed = {b.step for b in frd.blocks if b.name == "STRESS" and b.kind == STATIC}
    deck = plain_name(frd.path).with_suffix(".inp").name
    cause = f"its deck {deck} is not beside it, and only the deck holds sets, sections and loads"
    cure = 'Put the deck there, or name it in a job: deck = "...".'
    kinds, counts = np.unique(types, return_counts=True)
    return Model(
        path=frd.path,
        mesh=Mesh(points=points, node_ids=ids, cells=cells, cell_types=types, element_ids=numbers),
        thickness=np.full(len(types), np.nan),
        steps=tuple(Step(number=number) for number in sorted(stressed)),
        element_types={Cell(kind).name: int(count) for kind, count in zip(kinds, counts)},
        problems=(InputError(frd.path, cause, cure),),
    )


def _limitations(deck: Deck) -> tuple[Limitation, ...]:
    found = [
        Limitation(
            elements=np.flatnonzero(deck.types == name),
            cause=cause,
            cure=f"Mesh with second-order elements, '*ELEMENT, TYPE={better}', and solve again.",
        )
        for name, (cause, better) in UNFIT.items()
    ]
    layered = Limitation(
        elements=np.flatnonzero(deck.composite),
        cause="a COMPOSITE shell is written as separate layers",
        cure="Give it a plain '*SHELL SECTION, ELSET=..., MATERIAL=...', and solve again.",
    )
    return tuple(limitation for limitation in (*found, layered) if len(limitation.elements))


def _check_steps(frd: Frd, deck: Deck, steps: list[DeckStep]) -> None:
    last = max((block.step for block in frd.blocks if block.kind == STATIC), default=0)
    if last > len(steps):
        raise mismatch(frd, deck, f"the results have a step {last}, and the deck has {len(steps)}")


def _increments(frd: Frd, deck: Deck, steps: list[DeckStep]) -> tuple[Step, ...]:
    in_time = (step for step in steps if step.kind in IN_TIME)
    return tuple(own for step in in_time for own in increments_of(frd, deck, steps, step))
