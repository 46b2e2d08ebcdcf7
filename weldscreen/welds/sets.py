"""Which elements are throats: the sets that the job names, and those with WELD in their name."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from weldscreen.errors import suggest
from weldscreen.job.schema import Job, WeldEntry
from weldscreen.mesh.edges import Edges
from weldscreen.model import Model
from weldscreen.support.arrays import Array, mask_of
from weldscreen.welds.tagged.strips import share_of_plate

MOST_PLATE = 0.1  # the share of a throat set's elements that may look like a plate's


def members(job: Job, entry: WeldEntry, key: str, sets: Mapping[str, Array]) -> Array:
    return union(job, getattr(entry, key), sets, f"weld '{entry.label}', {key}")


def union(job: Job, names: list[str], sets: Mapping[str, Array], place: str) -> Array:
    """The members of the sets that the job names at a place, in any letter case."""
    by_case = {name.casefold(): name for name in sets}
    parts = [np.zeros(0, int)]
    for name in names:
        if name not in sets and name.casefold() not in by_case:
            cause = f"the model has no such set as '{name}'"
            raise job.error(place, cause, suggest(name, sets))
        parts.append(sets[name if name in sets else by_case[name.casefold()]])
    return np.unique(np.concatenate(parts)).astype(np.int64)


def shells_of(job: Job, entry: WeldEntry, key: str, model: Model) -> Array:
    elements = members(job, entry, key, model.element_sets)
    others = elements[~model.is_shell[elements]]
    if len(others) or not len(elements):
        cause = f"element {model.mesh.element_ids[others[0]]} is no shell" if len(others) else ""
        cure = "Name a set of shell elements."
        raise job.error(f"weld '{entry.label}', {key}", cause or "the set is empty", cure)
    return elements


@dataclass(frozen=True)
class ThroatGroups:
    group: Array  # for each element, its index in `names`, or -1
    names: list[str]
    rejected: list[tuple[str, str, Array]]  # a set with WELD in its name, why not, its elements


def throat_groups(job: Job, model: Model, edges: Edges) -> ThroatGroups:
    """The job's sets come first. Of the others, an element goes to the smallest that holds it."""
    shell = model.is_shell
    named = [(e, shells_of(job, e, "elements", model)) for e in job.weld if e.elements]
    toes = {name.casefold() for entry in job.weld for name in entry.toe_elements or ()}
    found = [
        (name, np.asarray(elements, np.int64))
        for name, elements in model.element_sets.items()
        if "WELD" in name.upper() and name.casefold() not in toes
    ]
    found.sort(key=lambda item: (len(item[1]), len(item[0]), item[0]))
    everything = np.concatenate([np.zeros(0, int), *(elements for _, elements in named + found)])
    any_throat = mask_of(everything, len(shell))
    groups = ThroatGroups(np.full(len(shell), -1), [], [])

    def is_plate(own: Array, whole: Array) -> bool:
        return share_of_plate(edges, own, mask_of(whole, len(shell)), any_throat) > MOST_PLATE

    def assign(name: str, elements: Array) -> None:
        known = [other.casefold() for other in groups.names]
        if name.casefold() not in known:
            groups.names.append(name)
        groups.group[elements] = [*known, name.casefold()].index(name.casefold())

    for entry, elements in named:
        place = f"weld '{entry.label}', elements"
        if (taken := groups.group[elements]).max() >= 0:
            cause = f"these elements already belong to weld '{groups.names[taken.max()]}'"
            raise job.error(place, cause, "Put each throat element in one [[weld]].")
        if is_plate(elements, elements):
            cause = "these shells run straight through a junction, so they are plates, not throats"
            raise job.error(place, cause, "Name the throat shells alone, or use toe_elements.")
        assign(entry.label, elements)
    for name, elements in found:
        left = elements[groups.group[elements] < 0]
        if len(others := left[~shell[left]]):
            groups.rejected.append((name, "these elements are not shells", others))
        left = left[shell[left]]
        if len(left) and is_plate(left, elements[shell[elements]]):
            why = "these shells run straight through a junction: they are plates, not throats"
            groups.rejected.append((name, why, left))
        elif len(left):
            assign(name, left)
    return groups
