"""The job file's keys. Values are mm and MPa, whatever the model's units."""

import os
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PrivateAttr, model_validator

from weldscreen.errors import InputError
from weldscreen.job.base import (
    Name,
    Names,
    Notch,
    NotNegative,
    Number,
    Positive,
    Residual,
    Section,
    Strength,
    StressRule,
    Vector,
    listed,
)
from weldscreen.job.loads import History, Load, Spectrum
from weldscreen.job.methods import Corrections, CurveChoice, Methods, WeldCorrections
from weldscreen.model import ReadOptions

MM_PER = {"mm": 1.0, "m": 1000.0, "in": 25.4}
MPA_PER = {"MPa": 1.0, "Pa": 1e-6, "psi": 0.006894757293168361}
MOST_LOADS = 200


class Material(Section):
    yield_strength: Strength = 355.0
    tensile_strength: Strength | None = None
    young: Annotated[float, Field(ge=1e3, le=1e6)] = 210000.0
    poisson: Annotated[float, Field(ge=0, le=0.5)] = 0.3


class Shells(Section):
    thickness: Positive | dict[str, Positive] | None = None
    offset: Number | dict[str, Number] | None = None
    reference_vector: Vector | dict[str, Vector] | None = None
    top_field: Name | None = None
    bottom_field: Name | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        fields = {self.top_field, self.bottom_field}
        if fields != {None} and (None in fields or len(fields) == 1):
            raise ValueError("top_field and bottom_field go together, and name two fields")
        return self


class WeldOptions(Section):
    """What can be said of one weld, or of all in [joints]."""

    type: Literal["double_fillet", "single_fillet", "full_penetration"] | None = None
    side: Literal["outside", "inside"] | Vector | None = None
    throat: Annotated[float, Field(ge=0.1, le=200)] | None = None
    toe_distance: Annotated[float, Field(ge=0, le=500)] | None = None
    stress: StressRule | None = None


# The section that gives a [[weld]] key's value for all welds.
SHARED_IN = dict.fromkeys(WeldOptions.model_fields, "joints") | dict.fromkeys(
    WeldCorrections.model_fields, "corrections"
)


class Joints(WeldOptions):
    find: bool = True
    through: Annotated[list[Name], BeforeValidator(listed)] = []
    exclude: list[Annotated[list[Name], Field(min_length=2, max_length=2)]] = []


class WeldEntry(WeldOptions, WeldCorrections):
    name: Name | None = None
    elements: Names | None = None
    nodes: Names | None = None
    exclude: bool | None = None
    toe_elements: Names | None = None
    toe_nodes: Names | None = None
    toe_face: Literal["top", "bottom", "both"] | None = None
    notch_toe: Notch | None = None
    notch_root: Notch | None = None
    curve: CurveChoice | None = None
    curve_root: CurveChoice | None = None
    curve_nominal: CurveChoice | None = None
    k_w: Positive | None = None
    throat_bending: NotNegative | None = None
    yield_strength: Strength | None = None
    residual: Residual | None = None

    @property
    def label(self) -> str:
        return self.name or (self.elements or self.nodes or self.toe_elements or [""])[0]

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if not self.label:
            raise ValueError("a weld needs a name, elements, nodes or toe_elements")
        if self.nodes and (self.elements or self.toe_elements):
            raise ValueError("nodes does not go with elements or toe_elements")
        if (self.toe_nodes or self.toe_face) and not self.toe_elements:
            raise ValueError("toe_nodes and toe_face need toe_elements")
        return self


def geometry_keys(written: dict[str, Any]) -> dict[str, Any]:
    """Of a job's written keys, those that decide the welds and their stresses."""
    own = {
        *WeldOptions.model_fields,
        "elements",
        "nodes",
        "exclude",
        "toe_elements",
        "toe_nodes",
        "toe_face",
    }
    keys = {name: written.get(name) for name in ("joints", "shells", "result_name")}
    for key in ("elements", "exclude"):
        keys[f"method.parent, {key}"] = written.get("method", {}).get("parent", {}).get(key)
    for entry in written.get("weld", ()):
        keys |= {
            f"weld '{WeldEntry(**entry).label}', {key}": entry[key] for key in own & set(entry)
        }
    return {name: value for name, value in keys.items() if value}


class Job(Section):
    results: Annotated[str, Field(min_length=1)]
    deck: Annotated[str, Field(min_length=1)] | None = None
    result_name: Name | None = None
    export: Annotated[list[Name], BeforeValidator(listed)] = []
    length_unit: Literal["mm", "m", "in"] = "mm"
    stress_unit: Literal["MPa", "Pa", "psi"] = "MPa"
    material: Material = Material()
    shells: Shells | None = None
    joints: Joints = Joints()
    weld: list[WeldEntry] = []
    load: Annotated[list[Load], Field(max_length=MOST_LOADS)] = []
    spectrum: list[Spectrum] = []
    history: list[History] = []
    corrections: Corrections = Corrections()
    method: Methods = Methods()
    _source: Path | None = PrivateAttr(None)

    @property
    def source(self) -> Path | None:
        """The job file, if there is one."""
        return self._source

    def path(self, name: str) -> Path:
        """A path of the job, which is relative to the job file."""
        if any(character < " " for character in name):
            cause = f"a backslash in the path {name!r} was read as an escape"
            raise self.error("", cause, "Write it with forward slashes, or in single quotes.")
        folder = self._source.parent if self._source else Path()
        exact = folder / os.path.expanduser(name)
        return exact if os.path.exists(exact) else folder / name.replace("\\", "/")

    @property
    def methods(self) -> tuple[str, ...]:
        """The first that takes a location ranks it. Parent metal alone leaves the default on."""
        default = "hot_spot" if self.history or self.spectrum else "energy"
        listed = self.method.listed
        return listed if set(listed) - {"parent"} else (default, *listed)

    def written(self) -> dict[str, Any]:
        """The keys that were given, with the methods in their order."""
        keys = self.model_dump(exclude_unset=True, exclude_none=True, warnings=False)
        return keys | {
            "method": {name: keys.get("method", {}).get(name, {}) for name in self.methods}
        }

    def read_options(self) -> ReadOptions:
        shells, scale = self.shells or Shells(), MM_PER[self.length_unit]

        def in_model_units(mm: Any) -> Any:
            return (
                {k: v / scale for k, v in mm.items()} if isinstance(mm, dict) else mm and mm / scale
            )

        return ReadOptions(
            deck=self.path(self.deck) if self.deck else None,
            result_name=self.result_name,
            increments=any(history.increments for history in self.history),
            thickness=in_model_units(shells.thickness),
            offset=in_model_units(shells.offset),
            reference_vector=shells.reference_vector,
            face_fields=(shells.bottom_field, shells.top_field or "")
            if shells.bottom_field
            else None,
        )

    def error(self, place: str, cause: str, cure: str) -> InputError:
        return InputError(self._source or self.results, cause, cure, place)

    @cached_property
    def _entries(self) -> dict[str, WeldEntry]:
        return {entry.label.casefold(): entry for entry in self.weld}

    def entries_for(self, weld: str) -> list[WeldEntry]:
        """The entries of a weld's own name, and of the name that it is a numbered part of."""
        whole, _, part = weld.casefold().rpartition(".")
        names = [weld.casefold(), whole] if part.isdigit() else [weld.casefold()]
        return [self._entries[name] for name in names if name in self._entries]

    def weld_setting(self, weld: str, key: str, default: Any = None) -> Any:
        """A key's value for a weld: from its entries, else from a shared section, else the
        default.
        """
        sources = [
            *self.entries_for(weld),
            *([getattr(self, SHARED_IN[key])] if key in SHARED_IN else []),
        ]
        values = (getattr(source, key) for source in sources)
        return next((value for value in values if value is not None), default)
