"""A job's values, each of which knows whether it was given, and whether anything used it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar, cast, overload

from pydantic import BaseModel

T = TypeVar("T")
Given = TypeVar("Given")
Default = TypeVar("Default")
S = TypeVar("S", bound=BaseModel)
Key = tuple[str | int, ...]  # the way to a value in the job, such as ("weld", 0, "curve")


@dataclass(frozen=True, eq=False)
class Setting(Generic[T]):
    """One value. To read `value` is to use it; `peek` is for checks and messages alone."""

    key: Key
    peek: T
    given: bool  # else it is assumed
    uses: set[Key] = field(default_factory=set, repr=False)  # shared by all of one job
    default: Any = None  # that its section declares

    @property
    def value(self) -> T:
        self.mark_used()
        return self.peek

    def mark_used(self) -> None:
        self.uses.add(self.key)

    @property
    def name(self) -> str:
        return str(self.key[-1])

    @property
    def used(self) -> bool:
        return self.key in self.uses

    @property
    def of_one_weld(self) -> bool:
        """Whether a [[weld]] gives it, and not a section that holds for all."""
        return self.given and self.key[0] == "weld"

    @overload
    def given_or(self: "Setting[Given | None]", default: Default) -> Given | Default: ...
    @overload
    def given_or(self, default: Default) -> T | Default: ...
    def given_or(self, default: Any) -> Any:
        """For a key whose default depends on the geometry or on the method."""
        return self.value if self.given else default


def dotted(key: Key) -> str:
    """Such as weld.1.curve, counting from 1."""
    return ".".join(str(part + 1) if isinstance(part, int) else part for part in key)


class Resolved:
    """A section of the job with its settings as attributes. To read one is to use it.

    It stands in for the section's own class, whose properties it offers too, so that each key is
    declared, and typed, only there.
    """

    def __init__(self, section: type[BaseModel], settings: Mapping[str, Setting]) -> None:
        vars(self).update(_section=section, _settings=settings)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        if name in self._settings:
            return self._settings[name].value
        derived = getattr(self._section, name)
        if not isinstance(derived, property):
            raise AttributeError(f"{name} is no setting")
        return derived.__get__(self)

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError("settings are frozen")


def resolved(section: S, at: Key, uses: set[Key]) -> S:
    """A section's stand-in. A key that is set to None counts as not given."""
    settings = {
        name: Setting(
            key=(*at, name),
            peek=value,
            given=name in section.model_fields_set and value is not None,
            uses=uses,
            default=type(section).model_fields[name].default,
        )
        for name, value in section
    }
    return cast(S, Resolved(type(section), settings))


def settings_of(section: BaseModel) -> Mapping[str, Setting]:
    """The settings behind a resolved section's attributes."""
    return cast(Resolved, section)._settings


def values_of(section: BaseModel, with_none: bool = False) -> dict[str, Any]:
    """A resolved section as plain data, for a reader. This uses nothing."""
    values = {name: setting.peek for name, setting in settings_of(section).items()}
    return {
        name: value.model_dump(exclude_none=True) if isinstance(value, BaseModel) else value
        for name, value in values.items()
        if with_none or value is not None
    }
