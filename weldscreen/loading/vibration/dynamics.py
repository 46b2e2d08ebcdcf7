"""What vibration needs of a model, as plain numbers that a result folder can keep."""

from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from weldscreen.job.settings import Settings
from weldscreen.job.vibration import Vibration
from weldscreen.support.arrays import Array

GRAVITY = 9810.0  # mm/s2


@dataclass(frozen=True, kw_only=True)
class ModalFacts:
    """In the model's units."""

    hertz: Array
    participation: Array | None = None  # (modes, 3)
    mass: float | None = None
    wave_speed: float | None = None
    carried: float = 0.0  # as in `Inertia`
    mirrored: Array | None = None  # by axis, whether a plane of symmetry may be square to it
    unit_mass: bool = False
    on_a_preload: bool = False
    at_nodes: dict[str, Array] = field(default_factory=dict)  # by set: its mean shift, (modes, 3)
    under_steps: dict[str, Array] = field(default_factory=dict)  # by step: its forces' work


@dataclass(frozen=True, kw_only=True)
class StaticFacts:
    gravity: Array
    force: Array  # the resultant
    on_a_preload: bool


@dataclass(frozen=True, kw_only=True)
class ResponseFacts:
    hertz: Array
    largest_turn: float
    last_mode: float | None = None  # Hz
    modes: Array | None = None  # Hz
    damping: Array | None = None  # by mode
    wave_speed: float | None = None
    share_of_the_mass: float | None = None  # in its modes, under gravity
    gravity: float | None = None  # the size of its load, where that is plain
    force: float | None = None


@dataclass(frozen=True, kw_only=True)
class Dynamics:
    """By step."""

    mm_per_unit: float
    mpa_per_unit: float
    modes: dict[int, ModalFacts] = field(default_factory=dict)
    static: dict[int, StaticFacts] = field(default_factory=dict)
    responses: dict[int, ResponseFacts] = field(default_factory=dict)
    otherwise_loaded: list[int] = field(default_factory=list)  # by their deck, than `static` may be
    warnings: tuple[str, ...] = ()

    @property
    def one_g(self) -> float:
        return GRAVITY / self.mm_per_unit

    @property
    def one_newton(self) -> float:
        return 1 / (self.mpa_per_unit * self.mm_per_unit**2)

    def record(self) -> dict[str, Any]:
        return {key: own for key, own in _plain(asdict(self)).items() if key != "warnings"}

    @classmethod
    def unknown(cls, settings: Settings) -> "Dynamics":
        """As of a stress table, whose job states the frequencies and the factors."""
        return cls(mm_per_unit=settings.mm_per_unit, mpa_per_unit=settings.mpa_per_unit)

    @classmethod
    def from_record(cls, record: dict[str, Any]) -> "Dynamics":
        kinds = {"modes": ModalFacts, "static": StaticFacts, "responses": ResponseFacts}
        by_step: dict[str, Any] = {
            name: {int(step): kind(**_arrays(own)) for step, own in record[name].items()}
            for name, kind in kinds.items()
        }
        return cls(**(record | by_step))


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {str(key): _plain(own) for key, own in value.items()}
    return value.tolist() if isinstance(value, np.ndarray) else value


def _arrays(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _arrays(own) for key, own in value.items()}
    return np.array(value, float) if isinstance(value, list) else value


def place_of(entry: Vibration) -> str:
    return f"vibration '{entry.label}'"
