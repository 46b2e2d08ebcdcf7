"""The job's keys for methods, curves and corrections."""

from math import inf
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Discriminator, Field, PrivateAttr, Tag, model_validator

from weldscreen.job.base import Notch, NotNegative, Positive, Residual, Section, Strength
from weldscreen.strength.curves import Curve, named_curve

PRESETS = {"thesis": {"k_mean": 0.5, "k_comp": 0.6}, "code": {"k_mean": 0.0, "k_comp": 1.0}}
MEAN_OVER_CHARACTERISTIC = 1.37  # Yanchukovich 2021, section 4.6.2

Slope = Annotated[float, Field(ge=1, le=30)]
Cycles = Annotated[float, Field(ge=1e3, le=1e15)]
Factor = Annotated[float, Field(ge=0.1, le=10)]


class OwnCurve(Section):
    fat: Strength
    slope: Slope = 3.0
    knee: Cycles | None = None
    slope2: Slope | None = None
    cutoff: Cycles | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.slope2 and not self.knee:
            raise ValueError("slope2 needs a knee")
        return self


def curve_of(choice: str | OwnCurve) -> Curve:
    if isinstance(choice, str):
        return named_curve(choice)
    return Curve(
        name=f"own FAT{choice.fat:g}",
        fat=choice.fat,
        slope=choice.slope,
        knee=choice.knee or inf,
        constant_slope=choice.slope2 or inf,
        variable_slope=choice.slope2 or 2 * choice.slope - 1,
        cutoff=choice.cutoff or inf,
    )


CurveChoice = Annotated[
    Annotated[str, AfterValidator(lambda name: named_curve(name).name), Tag("name")]
    | Annotated[OwnCurve, Tag("own")],
    Discriminator(lambda value: "name" if isinstance(value, str) else "own"),
]


class WeldCorrections(Section):
    """Of one weld, or of all in [corrections]."""

    thickness_exponent: Annotated[float, Field(ge=0, le=1)] | None = None
    misalignment: Annotated[float, Field(ge=1, le=10)] | None = None
    quality: Factor | Literal["VE", "VD", "VC", "VB"] | None = None
    treatment: Literal["none", "grinding", "tig", "hfmi"] | None = None
    corrosion: bool | None = None
    residual_stress: Literal["high", "medium", "low"] | None = None


class Corrections(WeldCorrections):
    gamma_mf: Factor | None = None
    gamma_ff: Factor | None = None
    damage_sum: Annotated[float, Field(ge=0.01, le=10)] | None = None
    amplitude: Literal["constant", "variable"] | None = None


class Energy(Section):
    preset: Literal["thesis", "code"] = "thesis"
    k_mean: NotNegative | None = None
    k_comp: NotNegative | None = None
    k_plastic: NotNegative = 2.0
    fat: Strength = 225.0
    slope: Slope = 3.0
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


class HotSpot(Section):
    curve: CurveChoice = "IIW FAT90"
    curve_root: CurveChoice | None = None
    curve_shear: CurveChoice | None = None
    curve_parallel: CurveChoice | None = None


class Nominal(Section):
    curve: CurveChoice
    curve_root: CurveChoice | None = None
    curve_shear: CurveChoice | None = None
    stress: Literal["total", "membrane"] = "total"


class Principal(Section):
    curve: CurveChoice = "IIW FAT90"


class MasterCurve(Section):
    deviations: Literal[-3, -2, -1, 0, 1, 2, 3] = -3
    material: Literal["steel", "aluminium"] = "steel"

    @model_validator(mode="after")
    def _known(self) -> Self:
        if self.material == "aluminium" and self.deviations > 0:
            raise ValueError("aluminium has no curve above the mean")
        return self


class Classes(Section):
    fat_normal: Strength = 90.0
    fat_shear: Strength = 80.0
    slope_shear: Slope = 5.0


class Interaction(Classes):
    fat_root: Strength = 36.0


class IiwInteraction(Interaction):
    form: Literal["damage_sum", "gough_pollard"] = "damage_sum"


class Bsk99(Section):
    fat_normal: Strength = 90.0
    fat_parallel: Strength | None = None
    fat_root: Strength = 36.0


class Findley(Section):
    k: Annotated[float, Field(ge=0, le=2)] = 0.3
    fat: Strength = 97.0
    slope: Slope = 3.0
    stress_relieved: bool = False


class Eesh(Section):
    curve: CurveChoice = "IIW FAT200"
    notch_toe: Notch = 2.5
    size_factor: Positive = 1.0


class Methods(Section):
    energy: Energy | None = None
    hot_spot: HotSpot | None = None
    nominal: Nominal | None = None
    master_curve: MasterCurve | None = None
    ec3_interaction: Interaction | None = None
    iiw_interaction: IiwInteraction | None = None
    bsk99: Bsk99 | None = None
    principal: Principal | None = None
    modified_wohler: Classes | None = None
    findley: Findley | None = None
    eesh: Eesh | None = None
    _order: tuple[str, ...] = PrivateAttr(())

    @model_validator(mode="wrap")
    @classmethod
    def _remember_order(cls, data: Any, handler: Any) -> Self:
        methods = handler(data)
        if isinstance(data, dict):
            methods._order = tuple(name for name in data if data[name] is not None)
        return methods

    @property
    def listed(self) -> tuple[str, ...]:
        return self._order
