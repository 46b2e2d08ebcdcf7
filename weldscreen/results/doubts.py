"""The findings that come from a run's assessments as a whole."""

import numpy as np

from weldscreen.findings import Finding, distinct, unscreened, warnings
from weldscreen.methods.assessment import Assessment, Case
from weldscreen.methods.table import leading, ranked
from weldscreen.model import Model
from weldscreen.support.arrays import Array
from weldscreen.welds.flags import FLAG_MEANINGS, Flag
from weldscreen.welds.locations import Locations

DISAGREEMENT = 3  # factor in damage, or 1.44 in stress: more than lies between usual curves
OF_AVERAGING = Flag.CROWDED | Flag.AVERAGED  # the solver can cure these


def all_flags(case: Case, assessments: dict[str, Assessment]) -> Array:
    damages = np.array([found.damage for found in assessments.values()])
    disagree = np.fmax.reduce(damages) > DISAGREEMENT * np.fmin.reduce(damages)
    flags: Array = case.locations.flags | np.where(disagree, Flag.DISAGREE, 0)
    for found in assessments.values():
        flags = flags | found.flags
    return flags


def method_warnings(
    case: Case, assessments: dict[str, Assessment], flags: Array, model: Model | None
) -> list[Finding]:
    found = distinct([warning for own in assessments.values() for warning in own.warnings])
    found += _flag_warnings(case.locations, flags, model)
    if idle := [name for name in case.settings.listed_methods if name not in assessments]:
        found.append(warnings.IDLE_METHODS.of(", ".join(idle)))
    if not case.stress.total.any():
        found.append(warnings.NO_STRESS.of())
    return found


def _flag_warnings(locations: Locations, flags: Array, model: Model | None) -> list[Finding]:
    return [
        warnings.FLAGGED.of(
            str(flag.name).lower(),
            count=len(rows),
            total=len(flags),
            example=locations.name[rows[0]],
            meaning=meaning,
            request=model.unaveraged_cure if model and flag in OF_AVERAGING else "",
        )
        for flag, meaning in FLAG_MEANINGS.items()
        if len(rows := np.flatnonzero(flags & flag))
    ]


def not_ranked(case: Case, assessments: dict[str, Assessment]) -> list[Finding]:
    """The locations that have stresses, and no damage by a method that ranks."""
    lead = leading(case, case.settings.methods)
    return [
        unscreened.ROOTS_WITHOUT_METHOD.of(name)
        if name
        else unscreened.LOCATIONS_WITHOUT_METHOD.of(count=int(np.sum(lead == "")))
        for name in sorted(set(lead[np.isnan(ranked(case, assessments).damage)]))
    ]
