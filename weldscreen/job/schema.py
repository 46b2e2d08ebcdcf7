"""The job file's keys. Values are mm and MPa, whatever the model's units."""

from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PrivateAttr,
    model_validator,
)

from weldscreen.errors import InputError
from weldscreen.model import ReadOptions

MM_PER = {"mm": 1.0, "m": 1000.0, "in": 25.4}
MPA_PER = {"MPa": 1.0, "Pa": 1e-6, "psi": 0.006894757293168361}
MOST_LOADS = 200
PRESETS = {"thesis": {"k_mean": 0.5, "k_comp": 0.6}, "code": {"k_mean": 0.0, "k_comp": 1.0}}
MEAN_OVER_CHARACTERISTIC = 1.37  # Yanchukovich 2021, section 4.6.2


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e12


def _residual(value: Any) -> Any:
    pair = [value, value] if _is_number(value) else value
    if value == "yield" or (
        isinstance(pair, list) and len(pair) == 2 and all(map(_is_number, pair))
    ):
        return pair
    raise ValueError('it must be "yield", a stress in MPa, or two stresses [perp, par]')


def _listed(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


Number = Annotated[float, Field(gt=-1e20, lt=1e20)]
Positive = Annotated[float, Field(ge=1e-9, lt=1e20)]
NotNegative = Annotated[float, Field(ge=0, lt=1e20)]
Notch = Annotated[float, Field(ge=1, le=100)]
Strength = Annotated[float, Field(ge=1, le=1e4)]  # the upper bound catches pascals and psi
Name = Annotated[str, Field(min_length=1, max_length=200)]
Names = Annotated[list[Name], Field(min_length=1), BeforeValidator(_listed)]
Vector = Annotated[list[Number], Field(min_length=3, max_length=3)]
StepNumber = Annotated[int, Field(ge=0, lt=2**31)]
StressRule = Literal[
    "corner",
    "iiw_a_fine",
    "iiw_a_fine_quadratic",
    "iiw_a_coarse",
    "iiw_b_fine",
    "iiw_b_coarse",
    "dnv",
    "section_forces",
    "linearised",
]
Residual = Annotated[Literal["yield"] | list[float], BeforeValidator(_residual)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, frozen=True, allow_inf_nan=False)

    def given(self, *keys: str) -> bool:
        """Whether the user wrote any of these keys."""
        return not self.model_fields_set.isdisjoint(keys)


class Material(Section):
    yield_strength: Strength = 355.0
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


WELD_OPTIONS = frozenset(WeldOptions.model_fields)


class Joints(WeldOptions):
    find: bool = True
    exclude: list[Annotated[list[Name], Field(min_length=2, max_length=2)]] = []


class WeldEntry(WeldOptions):
    name: Name | None = None
    elements: Names | None = None
    nodes: Names | None = None
    exclude: bool | None = None
    toe_elements: Names | None = None
    toe_nodes: Names | None = None
    toe_face: Literal["top", "bottom", "both"] | None = None
    notch_toe: Notch | None = None
    notch_root: Notch | None = None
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


class Load(Section):
    name: Name | None = None
    step: StepNumber | None = None
    steps: Annotated[list[StepNumber], Field(min_length=2, max_length=2)] | None = None
    min: Number = 0.0
    max: Number = 1.0
    cycles: Positive = 2e6
    notch_toe: Notch | None = None
    notch_root: Notch | None = None

    @property
    def label(self) -> str:
        if self.name:
            return self.name
        return f"steps {self.steps[0]} to {self.steps[1]}" if self.steps else f"step {self.step}"

    @property
    def static(self) -> bool:
        return self.min == self.max

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.step is None) == (self.steps is None):
            raise ValueError("a load needs either step = N or steps = [A, B]")
        if self.steps and (self.given("min", "max") or self.steps[0] == self.steps[1]):
            raise ValueError("steps = [A, B] names two different steps, and takes no min or max")
        if self.min > self.max:
            raise ValueError(f"min ({self.min:g}) is above max ({self.max:g})")
        return self


class Energy(Section):
    preset: Literal["thesis", "code"] = "thesis"
    k_mean: NotNegative | None = None
    k_comp: NotNegative | None = None
    k_plastic: NotNegative = 2.0
    fat: Strength = 225.0
    slope: Annotated[float, Field(ge=1, le=30)] = 3.0
    curve: Literal["characteristic", "mean"] = "characteristic"
    threshold: Annotated[float, Field(ge=0, le=2)] = 0.0  # an energy density, not a stress
    criterion: Literal["von_mises", "energy"] = "von_mises"
    notch_toe: Notch = 2.5
    notch_root: Notch = 5.0
    residual: Residual = "yield"

    def weights(self) -> dict[str, float]:
        """k_mean and k_comp: as given, or else the preset's."""
        given = self.model_dump(include={"k_mean", "k_comp"}, exclude_none=True)
        return PRESETS[self.preset] | given


class Methods(Section):
    energy: Energy | None = None


class Job(Section):
    results: Annotated[str, Field(min_length=1)]
    deck: Annotated[str, Field(min_length=1)] | None = None
    result_name: Name | None = None
    export: Annotated[list[Name], BeforeValidator(_listed)] = []
    length_unit: Literal["mm", "m", "in"] = "mm"
    stress_unit: Literal["MPa", "Pa", "psi"] = "MPa"
    material: Material = Material()
    shells: Shells | None = None
    joints: Joints = Joints()
    weld: list[WeldEntry] = []
    load: Annotated[list[Load], Field(max_length=MOST_LOADS)] = []
    method: Methods = Methods()
    _source: Path | None = PrivateAttr(None)

    @property
    def source(self) -> Path | None:
        """The job file, if there is one."""
        return self._source

    def path(self, name: str) -> Path:
        """A path of the job, which is relative to the job file."""
        folder = self._source.parent if self._source else Path()
        exact = folder / Path(name).expanduser()
        return exact if exact.exists() else folder / name.replace("\\", "/")

    def read_options(self) -> ReadOptions:
        shells, scale = self.shells or Shells(), MM_PER[self.length_unit]

        def in_model_units(mm: Any) -> Any:
            return (
                {k: v / scale for k, v in mm.items()} if isinstance(mm, dict) else mm and mm / scale
            )

        return ReadOptions(
            deck=self.path(self.deck) if self.deck else None,
            result_name=self.result_name,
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
        """A key's value for a weld: from its entries, else from [joints], else the default."""
        sources = [*self.entries_for(weld), *([self.joints] if key in WELD_OPTIONS else [])]
        values = (getattr(source, key) for source in sources)
        return next((value for value in values if value is not None), default)
