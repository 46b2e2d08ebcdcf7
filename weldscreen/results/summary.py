"""summary.json."""

import math
import platform
from dataclasses import asdict
from datetime import UTC, datetime
from importlib.metadata import version
from typing import Any

import numpy as np

from weldscreen.job.loads import Load
from weldscreen.job.schema import Job
from weldscreen.loading.loads import Loading, equivalent_loads
from weldscreen.results.folder import FORMAT_VERSION
from weldscreen.results.run import Run
from weldscreen.strength.curves import REFERENCE

MOST_HOT_SPOTS, MOST_SHARES = 1000, 10
PACKAGES = ("weldscreen", "numpy", "scipy", "numba")
LOAD_SLOPES = (3, 4, 5)


def summarize(run: Run) -> dict[str, Any]:
    case = run.case
    worst = np.full(len(case.welds), np.nan)
    np.fmax.at(worst, case.locations.weld, run.damage)
    counts = np.bincount(case.locations.weld, minlength=len(worst))
    rows = np.flatnonzero(run.table["hot_spot"])[:MOST_HOT_SPOTS]
    spots = {
        name: column[rows].tolist()
        for name, column in run.table.items()
        if name != "hot_spot" and not name.startswith("share_")
    }
    names, shares = zip(*run.shares(run.ranking[rows]).items())
    leading = np.argsort(-np.array(shares), axis=0, kind="stable")[:MOST_SHARES].T
    spots["shares"] = [{names[k]: shares[k][i] for k in row} for i, row in enumerate(leading)]
    summary = {
        "format_version": FORMAT_VERSION,
        "program": "weldscreen",
        "version": version("weldscreen"),
        "created": datetime.now(UTC).strftime("%Y-%m-%d %H:%M UTC"),
        "method": run.method,
        "max_damage": run.max_damage,
        "max_damage_by_method": {
            name: np.fmax.reduce(found.damage) for name, found in run.assessments.items()
        },
        "welds": [
            {
                "name": w.name,
                "length": w.length,
                "max_damage": d,
                "locations": n,
                "closed": w.closed,
            }
            | w.facts
            | {
                key: v
                for a in run.assessments.values()
                for key, v in a.weld_facts.get(k, {}).items()
            }
            for k, (w, d, n) in enumerate(zip(case.welds, worst.tolist(), counts.tolist()))
        ],
        "hot_spots": [dict(zip(spots, row)) for row in zip(*spots.values())],
        "equivalent_loads": _equivalent_loads(case.loading),
        "settings": settings(run),
        "defaults": defaults_used(run),
        "warnings": run.warnings,
        "not_screened": [asdict(item) for item in run.unscreened],
        "from_model": run.from_model,
        "mm_per_unit": run.scale,
        "job": case.job.written(),
        "geometry": run.geometry,
        "inputs": [{"name": i.path.name, "bytes": i.size, "sha256": i.sha256} for i in run.inputs],
        "versions": {"python": platform.python_version()}
        | {name: version(name) for name in PACKAGES},
    }
    return json_ready(summary)


def json_ready(value: Any) -> Any:
    """JSON has no NaN and no infinity: both become null."""
    if isinstance(value, dict):
        return {key: json_ready(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [json_ready(item) for item in value]
    if isinstance(value, np.generic):
        value = value.item()
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _equivalent_loads(loading: Loading) -> list[dict[str, Any]]:
    """By step: the range of its factor that does the same damage in 2e6 cycles."""
    ranges = equivalent_loads(loading, np.array(LOAD_SLOPES), REFERENCE)
    return [
        {"step": step, "cycles": REFERENCE, **{f"slope_{m}": r for m, r in zip(LOAD_SLOPES, row)}}
        for step, row in zip(loading.steps, ranges.tolist())
        if any(row)
    ]


def _load_settings(load: Load) -> dict[str, Any]:
    unused = ({"min", "max"} if load.steps else set()) | ({"cycles"} if load.static else set())
    return {"name": load.label} | load.model_dump(exclude_none=True, exclude=unused)


def settings(run: Run) -> dict[str, Any]:
    """The job as it was run, with every default filled in."""
    job = run.case.job
    return job.model_dump(exclude_none=True, warnings=False) | {
        "load": [_load_settings(load) for load in job.load or run.case.loading.loads],
        "spectrum": [
            {"name": s.label} | s.model_dump(exclude_none=True, exclude=s.unused)
            for s in job.spectrum
        ],
        "history": [
            {"name": h.label}
            | h.model_dump(exclude_none=True, exclude=set() if h.file else {"scale"})
            for h in job.history
        ],
        "method": {name: found.settings for name, found in run.assessments.items()},
    }


def defaults_used(run: Run) -> list[str]:
    """The keys of `settings` that the user did not write."""
    job: Job = run.case.job

    def missing(used: Any, given: Any, prefix: str) -> list[str]:
        if isinstance(used, dict):
            items = ((key, value, given.get(key) if given else None) for key, value in used.items())
        elif isinstance(used, list) and used and isinstance(used[0], dict):
            items = (
                (str(i + 1), value, given[i] if given else None) for i, value in enumerate(used)
            )
        else:
            return [prefix] if given is None and used != [] else []
        return [name for k, v, g in items for name in missing(v, g, f"{prefix}.{k}".lstrip("."))]

    return missing(settings(run), job.model_dump(exclude_unset=True, warnings=False), "")
