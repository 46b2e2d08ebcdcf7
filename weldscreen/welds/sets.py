"""The members of the sets that a job names."""

from collections.abc import Mapping

import numpy as np

from weldscreen.errors import suggest
from weldscreen.job.schema import WeldEntry
from weldscreen.job.settings import Settings
from weldscreen.model import Model
from weldscreen.support.arrays import Array, mask_of


def members(settings: Settings, names: list[str], sets: Mapping[str, Array], place: str) -> Array:
    """Of the sets that the job names at a place, in any letter case."""
    by_case = {name.casefold(): name for name in sets}
    parts = [np.zeros(0, int)]
    for name in names:
        if name not in sets and name.casefold() not in by_case:
            cause = f"the model has no such set as '{name}'"
            raise settings.error(place, cause, suggest(name, sets))
        parts.append(sets[name if name in sets else by_case[name.casefold()]])
    return np.unique(np.concatenate(parts)).astype(np.int64)


def element_mask(settings: Settings, names: list[str], model: Model, place: str) -> Array:
    return mask_of(members(settings, names, model.element_sets, place), len(model.thickness))


def node_mask(settings: Settings, names: list[str], model: Model, place: str) -> Array:
    return mask_of(members(settings, names, model.node_sets, place), len(model.mesh.points))


def shells_in(settings: Settings, names: list[str], model: Model, place: str) -> Array:
    """The elements of sets that must hold shells, and nothing else."""
    elements = members(settings, names, model.element_sets, place)
    others = elements[~model.is_shell[elements]]
    if len(others) or not len(elements):
        cause = f"element {model.mesh.element_ids[others[0]]} is no shell" if len(others) else ""
        raise settings.error(place, cause or "the set is empty", "Name a set of shell elements.")
    return elements


def place_of(entry: WeldEntry, key: str) -> str:
    """A [[weld]]'s key, as an error names it."""
    return f"weld '{entry.label}', {key}"


def named_lines(settings: Settings, model: Model) -> list[tuple[int, Array]]:
    """For each [[weld]] with `nodes`: its index, and a mask of those nodes."""
    return [
        (index, node_mask(settings, entry.nodes, model, place_of(entry, "nodes")))
        for index, entry in enumerate(settings.entries)
        if entry.nodes
    ]
