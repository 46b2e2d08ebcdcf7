"""Takes from a model what the job's vibrations need of it."""

from typing import Any

import numpy as np

from weldscreen.errors import some, suggest
from weldscreen.job.settings import Settings
from weldscreen.job.vibration import Vibration
from weldscreen.loading.vibration.dynamics import (
    Dynamics,
    ModalFacts,
    ResponseFacts,
    StaticFacts,
    place_of,
)
from weldscreen.model import SOLIDS, SURFACES, Model, Modes, PlainLoad, Response
from weldscreen.support.arrays import Array, mask_of, norm

IN_A_PLANE = 1e-4  # of the model's length
FEWEST_NODES = 3  # on a plane of symmetry; fewer only keep the model from drifting


def dynamics_of(settings: Settings, model: Model) -> Dynamics:
    """Of the steps that the job's vibrations name."""
    entries, steps = settings.vibrations, {step.number: step for step in model.static_steps}
    loads = {
        number: own
        for entry in entries
        for number in entry.static or ()
        if number in steps and (own := steps[number].load)
    }
    modes, responses, doubts = {}, {}, list[str]()
    for entry in entries:
        if entry.response:
            found = _named(settings, entry, entry.response, model.responses, "steady-state")
            responses[entry.response] = _response_facts(found)
        elif entry.modes and entry.modes not in modes:
            own_modes = _named(settings, entry, entry.modes, model.modes, "frequency")
            users = [own for own in entries if own.modes == entry.modes]
            modes[entry.modes] = _modal_facts(settings, model, own_modes, users, loads, doubts)
    static = {
        number: StaticFacts(
            gravity=own.gravity,
            force=own.forces.sum(axis=0),
            on_a_preload=steps[number].on_a_preload,
        )
        for number, own in loads.items()
    }
    return Dynamics(
        mm_per_unit=settings.mm_per_unit,
        mpa_per_unit=settings.mpa_per_unit,
        modes=modes,
        static=static,
        responses=responses,
        otherwise_loaded=[k for k, step in steps.items() if model.loaded and not step.load],
        warnings=tuple(doubts),
    )


def _response_facts(response: Response) -> ResponseFacts:
    modes, load = response.modes, response.load()
    gravity = float(norm(load.gravity)) if load else 0.0
    force = float(norm(load.forces.sum(axis=0))) if load else 0.0
    in_one_direction = load and np.isclose(force, norm(load.forces).sum())
    share, inertia = None, modes.inertia() if modes and modes.inertia else None
    if load and gravity and inertia:
        share = float(((inertia.participation @ load.gravity / gravity) ** 2).sum() / inertia.mass)
    return ResponseFacts(
        hertz=response.hertz,
        largest_turn=response.largest_turn(),
        last_mode=float(modes.hertz.max()) if modes and len(modes.hertz) else None,
        modes=modes.hertz if modes else None,
        damping=response.damping,
        wave_speed=inertia.wave_speed if inertia else None,
        share_of_the_mass=share,
        gravity=gravity or None,
        force=force if force and in_one_direction else None,
    )


def _named(settings: Settings, entry: Vibration, step: int, among: Any, kind: str) -> Any:
    if step not in among:
        cure = f"Those that are: {some(among)}." if among else "Solve one."
        raise settings.error(place_of(entry), f"step {step} is no {kind} step", cure)
    if among[step].problem:
        raise among[step].problem
    return among[step]


def _modal_facts(
    settings: Settings,
    model: Model,
    modes: Modes,
    entries: list[Vibration],
    loads: dict[int, PlainLoad],
    doubts: list[str],
) -> ModalFacts:
    at_nodes, under_steps = {}, {}
    for entry in entries:
        for step in (k for k in entry.static or () if k in loads):
            if loads[step].supports != modes.supports:
                cause = f"step {step} has other supports than the modes of step {entry.modes}"
                raise settings.error(place_of(entry), cause, "Solve both with the same.")
            if loads[step].made_of != modes.made_of:
                cause = f"step {step} has other masses or stiffness than step {entry.modes}"
                cure = "Give both decks the same *DENSITY, *MASS, *ELASTIC and *SPRING."
                raise settings.error(place_of(entry), cause, cure)
    for entry in (entry for entry in entries if entry.nodes):
        nodes = _node_set(settings, model, entry)
        shapes = modes.shapes(nodes) if modes.shapes else np.array(np.nan)
        if not np.isfinite(shapes).all():
            cause = f"the results do not hold the modes' displacements at the nodes {entry.nodes}"
            raise settings.error(
                place_of(entry),
                cause,
                "Write U for all nodes, or choose nodes of shells or solids. A moment is no input.",
            )
        at_nodes[str(entry.nodes).casefold()] = shapes.mean(axis=1)
        for step, load in ((k, loads[k]) for k in entry.static or () if k in loads):
            if not np.isin(load.nodes, nodes).all():
                cause = f"step {step} has forces on other nodes than {entry.nodes}"
                raise settings.error(place_of(entry), cause, "Load those nodes alone in it.")
            own = shapes[:, np.searchsorted(nodes, load.nodes)]
            under_steps[str(step)] = np.einsum("mnx,nx->m", own, load.forces)
    inertia = modes.inertia() if modes.inertia else None
    if inertia and any(not (entry.nodes or entry.participation) for entry in entries):
        doubts += inertia.warnings
    return ModalFacts(
        hertz=modes.hertz,
        participation=inertia.participation if inertia else None,
        mass=inertia.mass if inertia else None,
        wave_speed=inertia.wave_speed if inertia else None,
        carried=inertia.carried if inertia else 0.0,
        mirrored=_mirrored(model),
        unit_mass=modes.unit_mass,
        on_a_preload=modes.on_a_preload,
        at_nodes=at_nodes,
        under_steps=under_steps,
    )


def _mirrored(model: Model) -> Array:
    """By axis: whether an end of the model is held along it alone, beside supports elsewhere."""
    found, points = np.zeros(3, bool), model.mesh.points
    held = model.supports().held[:, :3] if model.supports else np.zeros((len(points), 3), bool)
    sheets = np.isin(model.mesh.cell_types, (*SURFACES, *SOLIDS))
    meshed = mask_of(model.mesh.cells[sheets], len(points) + 1)[:-1]
    points, held = points[meshed], held[meshed]
    for axis in np.flatnonzero(held.any(axis=0)):
        at, slides = points[:, axis], held[:, axis] & (held.sum(axis=1) == 1)
        for end in (at.min(), at.max()):
            there = np.abs(at - end) <= IN_A_PLANE * np.ptp(at)
            found[axis] |= (slides & there).sum() >= FEWEST_NODES and (held[:, axis] & ~there).any()
    return found


def _node_set(settings: Settings, model: Model, entry: Vibration) -> Array:
    sets, name = {k.casefold(): own for k, own in model.node_sets.items()}, str(entry.nodes)
    if not len(nodes := np.unique(sets.get(name.casefold(), np.zeros(0, int)))):
        cause = f"the model has no node set '{name}'"
        raise settings.error(place_of(entry), cause, suggest(name, model.node_sets))
    return nodes
