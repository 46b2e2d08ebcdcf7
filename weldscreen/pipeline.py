"""The stages, strung together."""

from concurrent.futures import Future, ThreadPoolExecutor
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from weldscreen.errors import InputError, suggest
from weldscreen.job.parse import JobLike, load_job
from weldscreen.job.schema import MM_PER, geometry_keys
from weldscreen.methods.assessment import Assessment, Case, Note
from weldscreen.methods.sizing import with_required_throats
from weldscreen.methods.table import METHODS, assess, leading, ranked, takes
from weldscreen.model import Model
from weldscreen.output.explain import calculation
from weldscreen.output.result import Result
from weldscreen.output.starter import starter_job
from weldscreen.results.run import Run
from weldscreen.results.stored import Stored
from weldscreen.sources import Source, case_of, model_warnings, read_model, source_of
from weldscreen.support.arrays import Array
from weldscreen.support.compute import on_cluster
from weldscreen.support.files import Input, existing
from weldscreen.support.progress import busy
from weldscreen.welds.layout import Layout, lay_out, obstacles
from weldscreen.welds.locations import FLAG_MEANINGS, Flag, Locations, Unscreened, flags_of


def read(path: str | PathLike[str]) -> Model:
    """The model in a solver's results file, or the one that a job file names.

    What prevents screening but not reading, such as a missing deck, is in `Model.problems`.
    """
    return read_model(load_job(path))


def screen(job_or_results: JobLike, *, client: Any = None) -> Result:
    """Screen a model for weld fatigue. Nothing is written until `Result.save`.

    The argument is a job file, a mapping with a job's keys, a solver's results file or a stress
    table. Without loads, each static step is an independent load from 0 to 1, with 2e6 cycles.
    Histories are counted on a Dask `client`, if one is given. Bad input raises `InputError`.
    """
    job = load_job(job_or_results)
    with ThreadPoolExecutor() as pool:  # a large file's checksum is taken while it is read
        results = existing(job.path(job.results))
        early = {results: pool.submit(Input.of, results)} if results else {}
        source = source_of(job)
    case = source.case
    with on_cluster(client):
        assessments = {name: assess(case, name) for name in _applicable(case)}
        first, lead = ranked(case, assessments).damage, leading(case, job.methods)
        if lead[0]:  # fillets come first
            case = with_required_throats(case, METHODS[lead[0]], first)
    if np.isnan(first).all():
        cause = "it does not cover this kind of location, and there is no other"
        raise job.error(f"method.{job.methods[0]}", cause, "List another method first.")
    flags: Array = case.locations.flags | _disagreement(assessments)
    warnings = source.warnings
    for found in assessments.values():
        flags, warnings = flags | found.flags, warnings + found.warnings
    warnings = [*source.warnings, *dict.fromkeys(warnings[len(source.warnings) :])]
    warnings += _flag_warnings(case.locations, flags, source.model)
    unscreened = source.unscreened
    for name in sorted(set(lead[np.isnan(first)])):
        what, reason = "every root", f"{name}, which ranks the locations, covers only toes"
        if not name:
            what, reason = (
                f"{np.sum(lead == ''):,} locations",
                "no method that the job lists takes them",
            )
        unscreened = [*unscreened, Unscreened(what=what, reason=reason)]
    if idle := [name for name in job.method.listed if name not in assessments]:
        warnings.append(f"There is no location for {', '.join(idle)} to assess.")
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
            inputs=_inputs(source, early),
            geometry=source.earlier.get("geometry", geometry_keys(job.written())),
            scale=source.earlier.get("scale", MM_PER[job.length_unit]),
        )
    )


def _applicable(case: Case) -> list[str]:
    """The job's methods, without those for welds where there is only parent metal."""
    return [name for name in case.job.methods if takes(case, name).any()] or [*case.job.methods]


def _inputs(source: Source, early: dict[Path, Future[Input]]) -> list[Input]:
    paths = filter(None, [source.case.job.source, *source.files, *source.case.loading.files])
    with busy("Taking checksums"), ThreadPoolExecutor() as pool:
        futures = [early.get(path) or pool.submit(Input.of, path) for path in dict.fromkeys(paths)]
        return [future.result() for future in futures]


def explain(
    folder: Path, location: str
) -> tuple[Case, int, dict[str, tuple[list[Note], float]], int]:
    """A stored location's case, row, calculation by each method, and flags."""
    stored = Stored(folder)
    home = folder / stored.summary["job_folder"]
    job = load_job(
        stored.summary["job"] | {"results": str(folder.resolve())}, as_if_at=home / "job.toml"
    )
    case, names = case_of(job, *stored.stresses()), stored.table.text("location")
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
    methods = {name: calculation(case, row, name) for name in _applicable(case)}
    for name, (_, damage) in methods.items():
        was = stored.table.numbers(f"damage_{name}", blank=True)[line]
        if not np.isclose(damage, was, rtol=1e-9, atol=0, equal_nan=True):
            cause = f"its stresses now give {damage:.6g} by {name}, but {was:.6g} is stored"
            raise InputError(
                folder, cause, "The files or the program have changed: run the job again."
            )
    return case, row, methods, int(flags_of(stored.table.text("flags"))[line])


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
    model = read_model(job)
    layout = lay_out(job, model)
    problems = [*model.problems, *(step.problem for step in model.steps if step.problem)]
    if not model.steps:
        problems.append(
            InputError(model.path, "it holds no static step", "Solve one for each load.")
        )
    problems += [] if model.problems else obstacles(model, layout)
    return model, layout, problems, model_warnings(job, model, layout, list(model.steps))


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
