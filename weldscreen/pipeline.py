"""The stages, strung together."""

import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from weldscreen.errors import InputError, suggest
from weldscreen.job.parse import JobLike, load_job
from weldscreen.job.schema import MM_PER, Job, geometry_keys
from weldscreen.job.units import unit_warnings
from weldscreen.loading.loads import build_loading
from weldscreen.methods.assessment import Assessment, Case, Note
from weldscreen.methods.sizing import with_required_throats
from weldscreen.methods.table import METHODS
from weldscreen.model import Model, Step
from weldscreen.output.explain import calculation
from weldscreen.output.folder import our_files
from weldscreen.output.result import Result
from weldscreen.output.run import Run
from weldscreen.output.starter import starter_job
from weldscreen.output.stored import Stored
from weldscreen.solvers import adapter_for
from weldscreen.stress import table
from weldscreen.stress.extract import extract
from weldscreen.stress.local import LocalStress
from weldscreen.support.arrays import Array
from weldscreen.support.compute import on_cluster
from weldscreen.support.files import Input, plain_name, require
from weldscreen.support.progress import busy
from weldscreen.welds.layout import Layout, lay_out, obstacles
from weldscreen.welds.locations import FLAG_MEANINGS, Flag, Locations, Unscreened, Weld, flags_of


def read(path: str | PathLike[str]) -> Model:
    """The model in a solver's results file, or the one that a job file names.

    What prevents screening but not reading, such as a missing deck, is in `Model.problems`.
    """
    return _read(load_job(path))


def screen(job_or_results: JobLike, *, client: Any = None) -> Result:
    """Screen a model for weld fatigue. Nothing is written until `Result.save`.

    The argument is a job file, a mapping with a job's keys, a solver's results file or a stress
    table. Without loads, each static step is an independent load from 0 to 1, with 2e6 cycles.
    Histories are counted on a Dask `client`, if one is given. Bad input raises `InputError`.
    """
    job = load_job(job_or_results)
    source = _source(job)
    case = source.case
    with on_cluster(client):
        assessments = {name: METHODS[name](case) for name in job.methods}
        first = assessments[job.methods[0]].damage
        case = with_required_throats(case, METHODS[job.methods[0]], first)
    if np.isnan(first).all():
        cause = "it covers only toes, and there are only roots"
        raise job.error(f"method.{job.methods[0]}", cause, "List another method first.")
    flags: Array = case.locations.flags | _disagreement(assessments)
    warnings = source.warnings
    for found in assessments.values():
        flags, warnings = flags | found.flags, warnings + found.warnings
    warnings = [*source.warnings, *dict.fromkeys(warnings[len(source.warnings) :])]
    warnings += _flag_warnings(case.locations, flags, source.model)
    unscreened = source.unscreened
    if np.isnan(first).any():
        reason = f"{job.methods[0]}, which ranks the locations, covers only toes"
        unscreened = [*unscreened, Unscreened(what="every root", reason=reason)]
    if not case.stress.total.any():
        warnings.append("Every stress at the welds is zero. Check the loads and the supports.")
    return Result(
        Run(
            case=case,
            model=source.model,
            assessments=assessments,
            flags=flags,
            warnings=warnings,
            unscreened=unscreened,
            from_model={"warnings": len(source.warnings), "not_screened": len(source.unscreened)},
            inputs=_inputs(source),
            geometry=source.earlier.get("geometry", geometry_keys(job.written())),
            scale=source.earlier.get("scale", MM_PER[job.length_unit]),
        )
    )


@dataclass(frozen=True)
class _Source:
    case: Case
    model: Model | None
    warnings: list[str]
    unscreened: list[Unscreened]
    files: list[Path]
    earlier: dict[str, Any] = field(default_factory=dict)


def _source(job: Job) -> _Source:
    path = job.path(job.results)
    if os.path.isdir(path):
        return _from_folder(job, Stored(path))
    if path.name == "stresses.csv" and path.name in our_files(path.parent):
        return _from_folder(job, Stored(path.parent))
    return (
        _from_table(job) if plain_name(path).suffix.lower() in table.SUFFIXES else _from_model(job)
    )


def _inputs(source: _Source) -> list[Input]:
    paths = filter(None, [source.case.job.source, *source.files, *source.case.loading.files])
    with busy("Taking checksums"), ThreadPoolExecutor() as pool:
        return list(pool.map(Input.of, dict.fromkeys(paths)))


def _read(job: Job) -> Model:
    path = require(job.path(job.results))
    with busy(f"Reading {path.name}"):
        return adapter_for(path).read(path, job.read_options())


def _model_warnings(
    job: Job, model: Model, layout: Layout, steps: list[Step], peak: float = np.nan
) -> list[str]:
    of_steps = [warning for step in steps for warning in step.warnings]
    units = unit_warnings(job, model, layout.elements, peak)
    return [*units, *model.warnings, *of_steps, *layout.warnings]


def _from_model(job: Job) -> _Source:
    model = _read(job)
    for problem in model.problems:
        raise problem
    loading = build_loading(job, model.steps)
    with busy("Finding the welds"):
        layout = lay_out(job, model)
    _check_weld_entries(job, layout.names)
    for problem in obstacles(model, layout):
        raise problem
    layout, locations, stress = extract(job, model, layout, loading.steps)
    case = Case(job=job, welds=layout.welds, locations=locations, stress=stress, loading=loading)
    used = [step for step in model.steps if step.number in loading.steps]
    peak = np.abs(loading.amplitude @ stress.total).max(initial=0.0)
    return _Source(
        case,
        model,
        _model_warnings(job, model, layout, used, peak),
        layout.unscreened,
        [model.path, *model.files],
    )


def _case_of(job: Job, welds: list[Weld], locations: Locations, stress: LocalStress) -> Case:
    _check_weld_entries(job, [weld.name for weld in welds], from_table=True)
    loading = build_loading(job, [Step(number=number) for number in stress.steps])
    return Case(job=job, welds=welds, locations=locations, stress=stress, loading=loading)


def _from_table(job: Job) -> _Source:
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
    return _Source(_case_of(job, *table.read_stresses(path)), None, warnings, [], [path])


def _from_folder(job: Job, stored: Stored) -> _Source:
    """An earlier run's stresses and mesh, with what it warned of and left out."""
    was = stored.summary.get("geometry", {})
    for key, value in geometry_keys(job.written()).items():
        if value != was.get(key):
            cause = "this changes the welds or their stresses, which the earlier run has fixed"
            raise job.error(key, cause, "Point results at the solver's file.")
    case, model = _case_of(job, *stored.stresses()), stored.model()
    if model and not np.isin(case.locations.element, model.mesh.element_ids).all():
        model = None  # the table was edited
    earlier = {"geometry": was, "scale": stored.summary["mm_per_unit"]}
    return _Source(
        case, model, stored.warnings, stored.unscreened, [stored.folder / "stresses.csv"], earlier
    )


def explain(
    folder: Path, location: str
) -> tuple[Case, int, dict[str, tuple[list[Note], float]], int]:
    """A stored location's case, row, calculation by each method, and flags."""
    stored = Stored(folder)
    home = folder / stored.summary["job_folder"]
    job = load_job(
        stored.summary["job"] | {"results": str(folder.resolve())}, as_if_at=home / "job.toml"
    )
    case, names = _case_of(job, *stored.stresses()), stored.table.text("location")
    known = {item["sha256"] for item in stored.summary["inputs"]}
    for path in case.loading.files:
        if Input.of(path).sha256 not in known:
            raise InputError(
                path, "it has changed since this result was made", "Run the job again."
            )
    spots = stored.summary["hot_spots"]
    if location not in names and location.isdecimal() and 0 < int(location) <= len(spots):
        location = spots[int(location) - 1]["location"]
    if location not in names or location not in case.locations.name:
        cure = f"{suggest(location, names[:20_000].tolist())} A hot spot's number serves too."
        raise InputError(folder, f"it has no location '{location}'", cure)
    row, line = int(np.argmax(case.locations.name == location)), np.argmax(names == location)
    methods = {name: calculation(case, row, name) for name in job.methods}
    for name, (_, damage) in methods.items():
        was = stored.table.numbers(f"damage_{name}", blank=True)[line]
        if not np.isclose(damage, was, rtol=1e-9, atol=0, equal_nan=True):
            cause = f"its stresses now give {damage:.6g} by {name}, but {was:.6g} is stored"
            raise InputError(
                folder, cause, "The files or the program have changed: run the job again."
            )
    return case, row, methods, int(flags_of(stored.table.text("flags"))[line])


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


def _disagreement(assessments: dict[str, Assessment]) -> Array:
    damages = np.array([found.damage for found in assessments.values()])
    return np.where(np.fmax.reduce(damages) > 3 * np.fmin.reduce(damages), Flag.DISAGREE, 0)


def _flag_warnings(locations: Locations, flags: Array, model: Model | None) -> list[str]:
    warnings = []
    for flag, meaning in FLAG_MEANINGS.items():
        if len(rows := np.flatnonzero(flags & flag)):
            cure = model.unaveraged_cure if model and flag in Flag.CROWDED | Flag.AVERAGED else ""
            where = f"{len(rows)} of {len(flags)} locations, such as {locations.name[rows[0]]}"
            warnings.append(f"Flag '{str(flag.name).lower()}' at {where}: {meaning} {cure}".strip())
    return warnings


def inspect(path: Path) -> tuple[Model, Layout, list[InputError], list[str]]:
    """A model, its welds, what prevents screening it, and the warnings that a run would give."""
    job = load_job(path)
    model = _read(job)
    layout = lay_out(job, model)
    problems = [*model.problems, *(step.problem for step in model.steps if step.problem)]
    if not model.steps:
        problems.append(
            InputError(model.path, "it holds no static step", "Solve one for each load.")
        )
    problems += [] if model.problems else obstacles(model, layout)
    return model, layout, problems, _model_warnings(job, model, layout, list(model.steps))


def write_starter(results: Path, target: Path) -> None:
    """Write a job for a results file. An existing file is never replaced."""
    model, layout, problems, _ = inspect(results)
    if not model.steps:
        raise problems[0]
    try:
        name = model.path.resolve().relative_to(target.resolve().parent).as_posix()
    except ValueError:
        name = model.path.resolve().as_posix()
    text = starter_job(name, model, layout.welds)
    try:
        with target.open("x", encoding="utf-8") as file:
            file.write(text)
    except OSError as error:
        cause = f"the job cannot be written ({error.strerror})"
        raise InputError(target, cause, "Choose another name with --out.") from None
