"""Findings from a run's assessments as a whole, each with the damage it could hide."""

import numpy as np

from weldscreen.errors import some
from weldscreen.findings import Finding, distinct, unscreened, warnings
from weldscreen.loading.loads import Loading, equivalent_ranges
from weldscreen.methods.assessment import Assessment, Case
from weldscreen.methods.table import leading
from weldscreen.model import Model
from weldscreen.support.arrays import Array
from weldscreen.verdict.places import place_of, worst_by_weld
from weldscreen.verdict.unseen import THINNER_THROAT
from weldscreen.welds.flags import FLAG_MEANINGS, Flag

DISAGREEMENT = 3  # factor in damage, or 1.44 in stress: more than lies between usual curves
OF_AVERAGING = Flag.CROWDED | Flag.AVERAGED  # the solver can cure these

# The factor by which a flagged location's damage may be too low. Other flags err on the safe side.
MARGINS = {
    Flag.CROWDED: 8.0,  # half the stress
    Flag.AVERAGED: 8.0,
    Flag.LINEAR: 2.1,  # 22 % of it
    Flag.ROUGH: 2.4,  # a quarter
    Flag.COARSE: 2.0,  # a fifth, for these four
    Flag.TIED: 2.0,
    Flag.SKEWED: 2.0,
    Flag.KINKED: 2.0,
    Flag.WELD_END: 2.0,  # and for these three
    Flag.TIGHT: 2.0,
    Flag.UNCORRECTED: 2.0,
    Flag.ASSUMED: THINNER_THROAT,
    Flag.TURNING: 3.6,  # `principal`, on the tests of docs/multiaxial.md
    Flag.COVER: (90 / 45) ** 3,  # the class of a thick cover plate's end
    Flag.PAST_YIELD: np.inf,
}
ALONG_CHORDS = 2.0  # for `turning` by `energy`, which leaves a path's bulge out: IIW's factor
FILLET_EXPONENT, REFERENCE_THICKNESS = 0.3, 25.0  # IIW's thickness correction

# The class that an unscreened joint might have, on the plate's stress: a root's 36, with a throat
# of half the plate; and the same in aluminium.
WEAKEST_STEEL, WEAKEST_ALUMINIUM = 18.0, 6.0


def disagreement(assessments: dict[str, Assessment]) -> Array:
    damages = np.array([found.damage for found in assessments.values()])
    disagree = np.fmax.reduce(damages) > DISAGREEMENT * np.fmin.reduce(damages)
    return np.where(disagree, Flag.DISAGREE, 0)


def method_warnings(
    case: Case, assessments: dict[str, Assessment], passing: Array
) -> list[Finding]:
    """`passing` is the damage at the welds that are within the limit, and NaN at the others."""
    found = distinct([warning for own in assessments.values() for warning in own.warnings])
    thicker = np.fmax(case.locations.thickness / REFERENCE_THICKNESS, 1) ** (3 * FILLET_EXPONENT)
    if_thick = np.fmax.reduce(
        np.where(case.locations.kind == "toe", passing * thicker, 0), initial=0
    )
    return [f.up_to(if_thick) if f.kind is warnings.NO_THICKNESS_EXPONENT else f for f in found]


def last_warnings(case: Case, assessments: dict[str, Assessment]) -> list[Finding]:
    found = []
    if idle := [name for name in case.settings.listed_methods if name not in assessments]:
        found.append(warnings.IDLE_METHODS.of(", ".join(idle)))
    if not case.stress.total.any():
        found.append(warnings.NO_STRESS.of())
    elif empty := np.array(case.stress.steps)[~case.stress.total.any(axis=(0, 2))].tolist():
        found.append(warnings.STEP_WITHOUT_STRESS.of(some(empty)))
    return found


def _request(flag: Flag, model: Model | None) -> str:
    return model.unaveraged_cure if model and flag in OF_AVERAGING else ""


def flag_warnings(case: Case, flags: Array, model: Model | None) -> list[Finding]:
    return [
        warnings.FLAGGED.of(
            str(flag.name).lower(),
            count=len(rows),
            total=len(flags),
            example=case.locations.name[rows[0]],
            meaning=meaning,
            request=_request(flag, model),
        ).harmless()
        for flag, meaning in FLAG_MEANINGS.items()
        if len(rows := np.flatnonzero(flags & flag))
    ]


def flag_points(
    case: Case, flags: Array, passing: Array, model: Model | None, limit: float
) -> list[Finding]:
    found = []
    for flag in MARGINS:
        could_be, word = np.zeros(len(flags)), str(flag.name).lower()
        if len(rows := np.flatnonzero(flags & flag)):
            could_be[rows] = _could_be(case, flag, rows, passing[rows])
        details = {"flag": word, "meaning": FLAG_MEANINGS[flag], "request": _request(flag, model)}
        found += [
            warnings.FLAGGED_WELD.of(
                f"{word}:{name}", place_of(case, row), found=passing[row], **details
            )
            for name, row in worst_by_weld(case, could_be, limit)
        ]
    return found


def _could_be(case: Case, flag: Flag, rows: Array, damage: Array) -> Array:
    applies = ~np.isnan(damage)
    if flag is Flag.TURNING:
        methods = list(case.settings.methods)
        lead = leading(case, methods)[rows]
        applies &= np.isin(lead, ["principal", "energy"]) & ("iiw_interaction" not in methods)
        damage = np.where(lead == "energy", ALONG_CHORDS / MARGINS[flag], 1.0) * damage
    if flag in Flag.COARSE | Flag.LINEAR:  # an uncertainty says more
        applies &= np.isnan(case.column("uncertainty")[rows, 0])
    margin = MARGINS[flag]
    if flag is Flag.ASSUMED:
        weld = case.locations.weld[rows]
        # A result folder holds no line forces, with which to try another make-up.
        untried = np.array(["type" in (w.assumed or ()) for w in case.welds])[weld] & applies
        if case.stress.fillets is None and untried.any():
            return np.where(untried, np.inf, 0.0)
        applies &= np.array([w.assumed is None or "throat" in w.assumed for w in case.welds])[weld]
    return np.where(applies, margin if np.isinf(margin) else margin * damage, 0.0)


def over_the_limit(
    case: Case, assessments: dict[str, Assessment], in_passing_welds: Array, limit: float
) -> list[Finding]:
    """Where a method fails a weld that the ranking passes."""
    return [
        warnings.METHOD_OVER_LIMIT.of(
            f"{method}:{name}", place_of(case, row), method=method, found=own.damage[row]
        )
        for method, own in assessments.items()
        for name, row in worst_by_weld(case, np.where(in_passing_welds, own.damage, 0.0), limit)
    ]


def not_ranked(case: Case, damage: Array) -> list[Finding]:
    """The locations that have stresses, and no damage by a method that ranks."""
    lead = leading(case, case.settings.methods)
    return [
        unscreened.ROOTS_WITHOUT_METHOD.of(name)
        if name
        else unscreened.LOCATIONS_WITHOUT_METHOD.of(count=int(np.sum(lead == "")))
        for name in sorted(set(lead[np.isnan(damage)]))
    ]


def under_this_loading(
    case: Case, findings: list[Finding], worsening: float, aluminium: bool
) -> list[Finding]:
    """The model's findings, with what the job's loading makes of them.

    `worsening` is the factor that the job's corrections put on damage, at most.
    """
    loading, weakest = case.loading, WEAKEST_ALUMINIUM if aluminium else WEAKEST_STEEL
    factors = equivalent_ranges(loading)

    def judged(finding: Finding) -> Finding:
        if finding.kind.only_if_scaled and not _lies_within_a_pair(loading, finding):
            scaled = loading.scaled_steps
            return (
                finding
                if scaled & {finding.step} or (scaled and finding.step is None)
                else finding.up_to(0.0)
            )
        if finding.stress is not None and set(loading.steps) <= set(finding.stress):
            span = factors @ [finding.stress[step] for step in loading.steps]
            return finding.up_to(worsening * (span / weakest) ** 3)
        return finding

    return list(map(judged, findings))


def _lies_within_a_pair(loading: Loading, finding: Finding) -> bool:
    """Whether a load that a step still carries is from after the state that it is compared with."""
    since = (finding.step or 0) - finding.details.get("back", np.inf)
    pairs = (sorted(load.steps) for load in loading.loads if load.steps)
    return any(first < since and last == finding.step for first, last in pairs)


def of_the_jobs_file(case: Case) -> list[Finding]:
    origin = case.settings.origin
    return [warnings.ENCODING_GUESSED.of(origin.name, encoding=origin.encoding)] * bool(
        origin.encoding
    )
