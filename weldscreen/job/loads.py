"""The job's keys for loads, spectra and histories."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from weldscreen.job.base import Name, Notch, Number, Positive, Section, StepNumber

Pair = Annotated[list[StepNumber], Field(min_length=2, max_length=2)]
FileName = Annotated[str, Field(min_length=1)]


class Load(Section):
    name: Name | None = None
    step: StepNumber | None = None
    steps: Pair | None = None
    min: Number = 0.0
    max: Number = 1.0
    cycles: Positive = 2e6
    phase: Annotated[float, Field(ge=-360, le=360)] | None = None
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


class Spectrum(Section):
    name: Name | None = None
    step: StepNumber
    blocks: list[Annotated[list[Number], Field(min_length=3, max_length=3)]] | None = None
    file: FileName | None = None
    sheet: Name | None = None
    matrix: Literal["range_mean", "from_to"] | None = None
    shape: Literal["gaussian", "p_type"] | None = None
    p: Annotated[float, Field(ge=0, le=1)] = 0.0
    length: Annotated[float, Field(ge=10, le=1e12)] = 1e6
    min: Number = -1.0
    max: Number = 1.0
    cycles: Positive = 2e6
    scale: Number = 1.0
    repeats: Positive = 1.0

    @property
    def label(self) -> str:
        return self.name or self.file or f"spectrum of step {self.step}"

    @property
    def unused(self) -> set[str]:
        of_shapes = {"p", "length", "min", "max", "cycles"}
        return {"gaussian": {"p"}, "p_type": set()}.get(self.shape or "", of_shapes)

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if sum(map(bool, (self.blocks, self.file, self.shape))) != 1:
            raise ValueError("a spectrum needs one of blocks, file and shape")
        if not self.shape and self.given("p", "length", "min", "max", "cycles"):
            raise ValueError("p, length, min, max and cycles go with shape")
        if not self.file and self.given("matrix", "sheet"):
            raise ValueError("matrix and sheet go with file")
        if (self.shape == "p_type") != self.given("p") or self.min >= self.max:
            raise ValueError('p goes with shape = "p_type", and min must be below max')
        if any(cycles < 0 for _, _, cycles in self.blocks or ()):
            raise ValueError("a block is [min, max, cycles], and its cycles cannot be negative")
        return self


class History(Section):
    name: Name | None = None
    file: FileName | None = None
    sheet: Name | None = None
    channels: dict[str, StepNumber] | None = None
    scale: Number | dict[str, Number] = 1.0
    steps: Pair | None = None
    increments: Annotated[int, Field(ge=1)] | None = None
    repeats: Positive = 1.0

    @property
    def label(self) -> str:
        states = "steps {} to {}".format(*self.steps) if self.steps else f"step {self.increments}"
        return self.name or self.file or states

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if sum(map(bool, (self.file, self.steps, self.increments))) != 1:
            raise ValueError("a history needs one of file, steps and increments")
        if bool(self.file) != bool(self.channels) or (
            not self.file and self.given("scale", "sheet")
        ):
            raise ValueError("file needs channels = { COLUMN = STEP }; scale and sheet need file")
        if isinstance(self.scale, dict) and not set(self.scale) <= set(self.channels or ()):
            raise ValueError("scale names a column that is not among the channels")
        return self
