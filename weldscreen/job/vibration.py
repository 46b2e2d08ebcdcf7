"""The job's keys for vibration."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from weldscreen.job.base import Name, NotNegative, Number, Positive, StepNumber, listed
from weldscreen.job.loads import OF_A_FILE, FileName, FromAFile, Window

Point = Annotated[list[NotNegative], Field(min_length=2, max_length=2)]
Profile = Annotated[list[Point], Field(min_length=2)]
Vector = Annotated[list[Number], Field(min_length=3, max_length=3)]
Ratio = Annotated[float, Field(ge=1e-4, le=0.5)]
Estimator = Literal["blend", "narrow_band", "dirlik", "tovo_benasciutti"]
INPUTS = ("psd", "file", "sweep", "dwell", "history")
# The keys that go with some kinds of input alone.
ONLY_WITH = {
    "hours": ("psd", "file", "sweep", "dwell"),
    "phase": ("dwell",),
    "repeats": ("sweep", "history"),
    **dict.fromkeys(("estimator", "rms"), ("psd", "file")),
    **dict.fromkeys(("octaves_per_minute", "hertz_per_second"), ("sweep",)),
    **dict.fromkeys(("channel", *OF_A_FILE), ("file", "history")),
    **dict.fromkeys(("rate", "window", "looped"), ("history",)),
}
OF_MODES = ("static", "damping", "frequencies", "participation", "modal_mass", "history")


class Vibration(FromAFile):
    name: Name | None = None
    group: Name | None = None
    modes: StepNumber | None = None
    response: StepNumber | None = None
    direction: Vector | None = None
    nodes: Name | None = None
    static: Annotated[list[StepNumber], BeforeValidator(listed), Field(max_length=3)] | None = None
    solved_for: Number | None = None
    damping: Ratio | list[Ratio] | list[Point] | None = None
    frequencies: list[Positive] | None = None
    participation: list[Number] | list[Vector] | None = None
    modal_mass: Positive | list[Positive] | None = None
    psd: Profile | None = None
    sweep: Profile | None = None
    dwell: Annotated[list[Positive], Field(min_length=2, max_length=2)] | None = None
    phase: Number | None = None
    history: FileName | None = None
    channel: Name | None = None
    unit: Literal["g", "m/s2", "mm/s2", "N", "kN"] | None = None
    rate: Positive | None = None
    window: Window | None = None
    looped: bool | None = None
    rms: Positive | None = None
    octaves_per_minute: Positive | None = None
    hertz_per_second: Positive | None = None
    hours: Positive | None = None
    repeats: Positive | None = None
    estimator: Estimator = "blend"

    @property
    def label(self) -> str:
        source = f"step {self.modes or self.response}"
        return self.name or self.file or self.history or f"vibration of {source}"

    @property
    def input(self) -> str:
        """The key that states it."""
        return next(key for key in INPUTS if getattr(self, key))

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if sum(bool(getattr(self, key)) for key in INPUTS) != 1:
            raise ValueError("a vibration needs one of psd, file, sweep, dwell and history")
        for key, inputs in ONLY_WITH.items():
            if self.given(key) and self.input not in inputs:
                raise ValueError(f"{key} goes with {' or '.join(inputs)}")
        self._check_the_structure()
        self._check_the_input()
        return self

    def _check_the_structure(self) -> None:
        if (self.modes is None) == (self.response is None):
            raise ValueError("a vibration needs either modes = STEP or response = STEP")
        if self.response:
            if given := [key for key in (*OF_MODES, "direction", "nodes") if self.given(key)]:
                raise ValueError(f"{given[0]} goes with modes; a response is solved for its load")
            if not (self.solved_for and self.unit):
                raise ValueError("a response needs solved_for and unit: the load that it is of")
            return
        if not (self.damping and any(self.direction or ())):
            raise ValueError("modes need a direction, such as [1, 0, 0], and a damping ratio")
        if self.unit and bool(self.nodes) != self.unit.endswith("N"):
            raise ValueError(
                "a force has nodes and the unit N or kN; the base's motion has neither"
            )
        if self.given("solved_for") and not (self.solved_for and len(self.static or ()) == 1):
            raise ValueError("solved_for is the load of one static step, and is not zero")
        if self.nodes and self.participation:
            raise ValueError("participation is for the base's motion, and not for a force")

    def _check_the_input(self) -> None:
        if self.input in ("psd", "file", "dwell") and not self.hours:
            raise ValueError("give the hours for which it acts")
        if self.sweep and bool(self.octaves_per_minute) == bool(self.hertz_per_second):
            raise ValueError("a sweep needs either octaves_per_minute or hertz_per_second")
        if self.hours and self.repeats:
            raise ValueError("give either hours or repeats")
        if self.history and not self.channel:
            raise ValueError('name the history\'s column: channel = "NAME"')
        if self.window and self.window[0] >= self.window[1]:
            raise ValueError("a window is [start, end], in seconds")
