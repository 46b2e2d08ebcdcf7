"""From a job's input, be it a model, a stress table or an earlier result, to a case."""

import os
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from weldscreen.errors import suggest
from weldscreen.job.schema import MM_PER, Job, geometry_keys
from weldscreen.job.units import unit_warnings
from weldscreen.loading.loads import build_loading
from weldscreen.methods.assessment import Case
from weldscreen.methods.table import AT_NODES, takes
from weldscreen.model import Model, Step
from weldscreen.parent.places import parent_metal
from weldscreen.results.folder import our_files
from weldscreen.results.stored import Stored
from weldscreen.solvers import adapter_for
from weldscreen.stress import table
from weldscreen.stress.at_nodes import nodal_stress
from weldscreen.stress.extract import extract
from weldscreen.stress.local import LocalStress
from weldscreen.support.arrays import stack, sum_by
from weldscreen.support.files import plain_name, require
from weldscreen.support.progress import busy
from weldscreen.welds.at_nodes import Nodal
from weldscreen.welds.layout import Layout, lay_out, obstacles
from weldscreen.welds.locations import Locations, Unscreened, Weld
from weldscreen.welds.solids.rounded_notches import rounded_notches
from weldscreen.welds.solids.sharp_notches import sharp_notches

ROOT_REACH = 2.0  # plate thicknesses from a toe to its root, at most
NEEDS = {
    "peak_stress": "It needs sharp notches in a mesh of quadratic tetrahedra.",
    "effective_notch": "It needs rounded notches in second-order solids, with "
    "mid-side nodes on them.",
    "parent": "Choose elements that are away from the welds.",
}


@dataclass(frozen=True)
class Source:
    case: Case
    model: Model | None
    warnings: list[str]
    unscreened: list[Unscreened]
    files: list[Path]
    earlier: dict[str, Any] = field(default_factory=dict)


def source_of(job: Job) -> Source:
    path = job.path(job.results)
    if os.path.isdir(path):
        return _from_folder(job, Stored(path))
    if path.name == "stresses.csv" and path.name in our_files(path.parent):
        return _from_folder(job, Stored(path.parent))
    return (
        _from_table(job) if plain_name(path).suffix.lower() in table.SUFFIXES else _from_model(job)
    )


def read_model(job: Job) -> Model:
    path = require(job.path(job.results))
    with busy(f"Reading {path.name}"):
        return adapter_for(path).read(path, job.read_options())


def model_warnings(
    job: Job, model: Model, layout: Layout, steps: list[Step], peak: float = np.nan
) -> list[str]:
    of_steps = [warning for step in steps for warning in step.warnings]
    units = unit_warnings(job, model, layout.elements, peak)
    return [*units, *model.warnings, *of_steps, *layout.warnings]


def _from_model(job: Job) -> Source:
    model = read_model(job)
    for problem in model.problems:
        raise problem
    loading = build_loading(job, model.steps)
    with busy("Finding the welds"):
        layout = lay_out(job, model)
    structural = bool(set(job.methods) - set(AT_NODES))
    with busy("Finding the nodes to assess"):
        groups = _at_nodes(job, model, layout)
    _check_weld_entries(job, layout.names + [name for group in groups for name in group.names])
    for problem in obstacles(model, layout) if layout.welds or not groups else ():
        raise problem
    layout, welds, locations, stresses = _without_taken_roots(layout, groups), [], [], []
    unscreened = layout.unscreened if structural else _left_to_others(job, model, layout)
    if structural and layout.welds:
        layout, places, stress = extract(job, model, layout, loading.steps)
        welds, locations, stresses, unscreened = (
            [*layout.welds],
            [places],
            [stress],
            layout.unscreened,
        )
    for group in groups:
        unscreened = unscreened + group.unscreened
        if group.welds:
            own, before = group.locations, sum(map(len, locations))
            following = np.where(own.following < 0, -1, own.following + before)
            locations.append(replace(own, weld=own.weld + len(welds), following=following))
            stresses.append(nodal_stress(job, model, layout.skin, group, loading.steps))
            welds += group.welds
    stress = LocalStress.stacked(stresses)
    case = Case(job=job, welds=welds, locations=stack(locations), stress=stress, loading=loading)
    used = [step for step in model.steps if step.number in loading.steps]
    peak = np.abs(loading.amplitude @ stress.total).max(initial=0.0)
    warnings = model_warnings(job, model, layout, used, peak) + [
        w for g in groups for w in g.warnings
    ]
    return Source(case, model, warnings, unscreened, [model.path, *model.files])


def _at_nodes(job: Job, model: Model, layout: Layout) -> list[Nodal]:
    """The locations of the methods that have their own."""
    found: dict[str, list[Nodal]] = {name: [] for name in AT_NODES if name in job.methods}
    if layout.skin and job.method.peak_stress:
        found["peak_stress"] = [sharp_notches(job, model, layout.skin)]
    if layout.skin and (notch := job.method.effective_notch):
        found["effective_notch"] = [rounded_notches(job, model, layout.skin, notch.radius)]
    if job.method.parent:
        welds = [layout.locations(model, MM_PER[job.length_unit])]
        welds += [group.locations for groups in found.values() for group in groups]
        found["parent"] = parent_metal(job, model, layout, job.method.parent, welds)
    for name, groups in found.items():
        if not any(group.welds for group in groups):
            notes = [note for group in groups for note in group.unscreened]
            reasons = "".join(f"; {note.what}: {note.reason}" for note in notes[:3])
            raise job.error(
                f"method.{name}", f"the model has no place for it{reasons}", NEEDS[name]
            )
    return [group for groups in found.values() for group in groups]


def _without_taken_roots(layout: Layout, groups: list[Nodal]) -> Layout:
    """A root that a local approach assesses, as a crack or a keyhole, is not missing."""
    roots = [group.locations.position[group.locations.kind == "root"] for group in groups]
    if not sum(map(len, roots)):
        return layout
    from scipy.spatial import KDTree

    sites = layout.sites
    near = KDTree(np.concatenate(roots)).query(sites.position)[0] < ROOT_REACH * sites.thickness
    mostly = sum_by(sites.weld, np.where(near, 1.0, -1.0) * layout.on_solid, len(layout.welds)) > 0
    taken = {f"the root of {layout.welds[k].name}" for k in np.flatnonzero(mostly)}
    return replace(layout, unscreened=[n for n in layout.unscreened if n.what not in taken])


def _left_to_others(job: Job, model: Model, layout: Layout) -> list[Unscreened]:
    """What is not screened when every method has locations of its own."""
    left = ~layout.on_solid | (job.method.peak_stress is None)
    reason = "no method that the job lists takes it; add one such as [method.hot_spot]"
    notes = layout.without(model, left, "weld", reason).unscreened
    # What only keeps a structural stress from being taken does not matter here.
    taken = ("a re-entrant edge",) * bool(job.method.peak_stress)
    taken += ("a concave corner",) * bool(job.method.effective_notch)
    return [note for note in notes if not note.what.startswith(taken)]


def case_of(job: Job, welds: list[Weld], locations: Locations, stress: LocalStress) -> Case:
    _check_weld_entries(job, [weld.name for weld in welds], from_table=True)
    loading = build_loading(job, [Step(number=number) for number in stress.steps])
    case = Case(job=job, welds=welds, locations=locations, stress=stress, loading=loading)
    for name in set(job.methods) & set(AT_NODES):
        if not takes(case, name).any():
            cause = "these stresses have no location of the kind that it takes"
            raise job.error(f"method.{name}", cause, "Point results at the solver's file.")
    return case


def _from_table(job: Job) -> Source:
    path, warnings = require(job.path(job.results)), []
    if job.stress_unit != "MPa":
        warnings.append(
            f'A stress table is in MPa: stress_unit = "{job.stress_unit}" is not applied.'
        )
    if geometry_keys(job.written()):
        warnings.append(
            "A stress table holds finished stresses: the job's keys for finding and "
            "excluding welds do not apply."
        )
    return Source(case_of(job, *table.read_stresses(path)), None, warnings, [], [path])


def _from_folder(job: Job, stored: Stored) -> Source:
    """An earlier run's stresses and mesh, with what it warned of and left out."""
    was = stored.summary.get("geometry", {})
    for key, value in geometry_keys(job.written()).items():
        if value != was.get(key):
            cause = "this changes the welds or their stresses, which the earlier run has fixed"
            raise job.error(key, cause, "Point results at the solver's file.")
    case, model = case_of(job, *stored.stresses()), stored.model()
    if model and not np.isin(case.locations.element, model.mesh.element_ids).all():
        model = None  # the table was edited
    earlier = {"geometry": was, "scale": stored.summary["mm_per_unit"]}
    return Source(
        case, model, stored.warnings, stored.unscreened, [stored.folder / "stresses.csv"], earlier
    )


def _check_weld_entries(job: Job, names: list[str], from_table: bool = False) -> None:
    used = {entry.label for name in names for entry in job.entries_for(name)}
    for entry in job.weld:
        if entry.label not in used and not (entry.exclude and from_table):
            cause = (
                "no edge joins two of these nodes"
                if entry.nodes
                else "no weld of this name was found"
            )
            raise job.error(f"weld '{entry.label}'", cause, suggest(entry.label, names))
