"""The job's keys and loads that had no effect."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from weldscreen.findings import Finding, Place, warnings
from weldscreen.job.resolve import WELD_DEFAULTS
from weldscreen.job.settings import Settings
from weldscreen.job.values import Key, Setting, settings_of
from weldscreen.methods.assessment import Assessment, Case

FOR_THE_OUTPUT = ("name", "export")
NO_EFFECT = {
    "quality": (1.0, "VD"),
    "gamma_mf": (1.0,),
    "gamma_ff": (1.0,),
    "damage_sum": (1.0,),
    "penetration": (0.0,),
}


def unused(settings: Settings) -> list[Setting]:
    """Given or not. To be called before anything but the stages has read the settings."""
    return [s for s in settings.each() if not s.used and s.name not in FOR_THE_OUTPUT]


def unused_keys(case: Case, idle: list[Setting]) -> list[Finding]:
    settings = case.settings
    exclusions = [settings_of(entry)["exclude"] for entry in settings.entries]
    excluded = {k for k, exclude in enumerate(exclusions) if exclude.peek and exclude.used}
    methods = ", ".join(settings.methods)
    return [
        (warnings.OVERRULED_KEY if _is_overruled(case, s, idle) else warnings.UNUSED_KEY).of(
            _path(settings, s.key), Place(name="the job"), methods=methods
        )
        for s in idle
        if s.given and not _asks_for_nothing(s) and not (s.of_one_weld and s.key[1] in excluded)
    ]


def _is_overruled(case: Case, setting: Setting, idle: list[Setting]) -> bool:
    """Whether a key for several welds would have acted on one that has its own."""
    unused = {own.key for own in idle}
    for weld in (case.settings.weld(own.name) for own in case.welds):
        entries = [settings_of(entry).get(setting.name) for entry in weld.entries]
        holds = setting.key[0] == "joints" or any(own is setting for own in entries)
        own = getattr(weld, setting.name, None)
        if holds and isinstance(own, Setting) and own.of_one_weld and own.key not in unused:
            return True
    return False


def _asks_for_nothing(setting: Setting) -> bool:
    """Whether a key only spells out that there is no such correction, as corrosion = false does."""
    if setting.key[0] not in ("weld", "joints", "corrections"):
        return setting.peek == setting.default
    return setting.peek in NO_EFFECT.get(
        setting.name, (WELD_DEFAULTS.get(setting.name, setting.default),)
    )


def _path(settings: Settings, key: Key) -> str:
    """Such as weld.POST-CHORD.curve: an entry goes by its name, which outlasts its place."""
    lists: dict[str | int, Sequence[Any]] = {
        "weld": settings.entries,
        "line": settings.lines,
        "load": settings.loads,
        "spectrum": settings.spectra,
        "history": settings.histories,
        "vibration": settings.vibrations,
    }
    return ".".join(lists[key[0]][part].label if isinstance(part, int) else part for part in key)


def idle_loads(case: Case, assessments: dict[str, Assessment]) -> list[Finding]:
    loading = case.loading
    found = [
        warnings.PHASE_OF_ONE_LOAD.of(loading.loads[rows[0]].label)
        for rows in loading.groups
        if len(rows) == 1 and len(loading.groups) > 1 and loading.loads[rows[0]].phase is not None
    ]
    if not any(own.counts_the_mean for own in assessments.values()):
        static = (loading.loads[k] for k in np.flatnonzero(loading.cycles == 0))
        found += [warnings.STATIC_LOAD_WITHOUT_MEAN.of(load.label) for load in static]
    return found


def spectra_without_means(case: Case, assessments: dict[str, Assessment]) -> list[Finding]:
    """Where the mean counts. A column that was not read may hold any mean."""
    at_yield = case.by_location(lambda weld: not weld.residual.given).all()
    counts = any(
        own.counts_the_mean and not (at_yield and own.settings.get("residual") == "yield")
        for own in assessments.values()
    )
    if not counts and not case.by_location(lambda weld: weld.treatment.peek == "hfmi").any():
        return []
    return [
        warnings.MEAN_NOT_READ.of(spectrum.name, columns=", ".join(spectrum.without_mean))
        if spectrum.without_mean
        else warnings.SPECTRUM_WITHOUT_MEAN.of(spectrum.name)
        for spectrum in case.loading.spectra
        if spectrum.without_mean is not None
    ]
