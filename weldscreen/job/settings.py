"""What the stages get in place of the job: its values, resolved once. They are mm and MPa."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, TypeVar, cast

from weldscreen.errors import InputError
from weldscreen.job.base import Section, StressRule, WeldType, listed
from weldscreen.job.loads import History, Load, Spectrum
from weldscreen.job.methods import Corrections, OwnCurve
from weldscreen.job.schema import (
    MM_PER,
    MPA_PER,
    Accept,
    Joints,
    Line,
    Material,
    Shells,
    TopKeys,
    WeldEntry,
)
from weldscreen.job.values import Setting, settings_of
from weldscreen.job.vibration import Vibration

Options = TypeVar("Options", bound=Section)


@dataclass(frozen=True, kw_only=True)
class WeldSettings:
    """All that holds for one weld: from its own [[weld]], else from that of the name which it is a
    numbered part of, else from the section for all welds, else the default.

    A value of None has no default here, since the geometry or the method decides it.
    """

    entries: tuple[WeldEntry, ...]  # that hold for it, its own first

    exclude: Setting[bool]
    type: Setting[WeldType | None]
    side: Setting[Literal["outside", "inside"] | list[float] | None]
    throat: Setting[float | None]
    legs: Setting[list[float] | None]
    penetration: Setting[float | Literal["full"] | None]
    root_stress: Setting[Literal["section", "formula"] | None]
    toe_distance: Setting[float]
    stress: Setting[StressRule | None]

    k_w: Setting[float]
    throat_bending: Setting[float]
    notch_toe: Setting[float | Literal["section"] | None]
    notch_root: Setting[float | Literal["section"] | None]
    curve: Setting[str | OwnCurve | None]
    curve_root: Setting[str | OwnCurve | None]
    curve_nominal: Setting[str | OwnCurve | None]
    curve_shear: Setting[str | OwnCurve | None]
    curve_parallel: Setting[str | OwnCurve | None]
    yield_strength: Setting[float]
    residual: Setting[Literal["yield"] | list[float] | None]

    thickness_exponent: Setting[float | None]
    misalignment: Setting[float]
    quality: Setting[float | str]
    treatment: Setting[str]
    corrosion: Setting[bool]
    residual_stress: Setting[str]

    @property
    def by_its_legs(self) -> bool:
        """Whether `legs` gives its size, which a throat of its own overrules."""
        for keys in map(settings_of, self.entries):
            if keys["legs"].given or keys["throat"].given:
                return keys["legs"].given
        return self.legs.given


@dataclass(frozen=True)
class Origin:
    """The job's file, if there is one: what its paths start from, and what its errors name."""

    file: Path | None
    results: str  # as written; the first of several
    encoding: str = ""  # of the file, if that is a guess

    @property
    def name(self) -> str:
        return (self.file or Path(self.results)).name

    def error(self, place: str, cause: str, cure: str) -> InputError:
        return InputError(self.file or self.results, cause, cure, place)

    def path(self, name: str) -> Path:
        if any(character < " " for character in name):
            cause = f"a backslash in the path {name!r} was read as an escape"
            raise self.error("", cause, "Write it with forward slashes, or in single quotes.")
        folder = self.file.parent if self.file else Path()
        exact = folder / os.path.expanduser(name)
        return exact if os.path.exists(exact) else folder / name.replace("\\", "/")


@dataclass(frozen=True, kw_only=True)
class Record:
    """The job as plain data, for the summary."""

    written: dict[str, Any]  # the keys that were given, with the methods in their order
    given: dict[str, Any]  # the same, with no method added and with keys that are None
    filled: dict[str, Any]  # with the defaults
    geometry: dict[str, Any]  # the written keys that decide the welds and their stresses


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Each section is `Resolved`: typed as the job's own, frozen, and aware of what is read."""

    origin: Origin
    top: TopKeys
    material: Material
    shells: Shells
    joints: Joints
    corrections: Corrections
    entries: tuple[WeldEntry, ...]
    lines: tuple[Line, ...]
    loads: tuple[Load, ...]
    spectra: tuple[Spectrum, ...]
    histories: tuple[History, ...]
    vibrations: tuple[Vibration, ...]
    methods: Mapping[str, Section]  # in order: the first that takes a location ranks it
    listed_methods: tuple[str, ...]  # those of them that the job names
    named_welds: Mapping[str, WeldSettings]  # by an entry's name, in lower case
    numbered_welds: Mapping[str, WeldSettings]  # the same, for its numbered parts
    other_welds: WeldSettings
    accepted: tuple[Accept, ...]
    record: Record

    def weld(self, name: str) -> WeldSettings:
        own = self.named_welds.get(name.casefold())
        return own or self.numbered_welds.get(whole_of(name.casefold()), self.other_welds)

    def each(self) -> Iterator[Setting]:
        """Every value of the job that a stage may use, given or not."""
        single = self.top, self.material, self.shells, self.joints, self.corrections
        listed = (
            *self.entries,
            *self.lines,
            *self.loads,
            *self.spectra,
            *self.histories,
            *self.vibrations,
            *self.methods.values(),
        )
        for section in (*single, *listed):
            yield from settings_of(section).values()

    def options(self, method: str, section: type[Options]) -> Options:
        """A listed method's keys. `section` is their class in `job/methods.py`."""
        return cast(Options, self.methods[method])

    @property
    def results(self) -> Path:
        """The first, if there are several."""
        return self.all_results[0]

    @property
    def all_results(self) -> list[Path]:
        return list(map(self.origin.path, listed(self.top.results)))

    @property
    def mm_per_unit(self) -> float:
        return MM_PER[self.top.length_unit]

    @property
    def mpa_per_unit(self) -> float:
        return MPA_PER[self.top.stress_unit]

    def error(self, place: str, cause: str, cure: str) -> InputError:
        return self.origin.error(place, cause, cure)


def whole_of(name: str) -> str:
    """The name that a weld is a numbered part of, as A for A.2; else an empty one."""
    whole, _, part = name.rpartition(".")
    return whole if part.isdigit() else ""
