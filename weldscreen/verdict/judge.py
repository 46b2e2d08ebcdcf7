"""All checks on a run's assessments, in their order."""

from dataclasses import dataclass

import numpy as np

from weldscreen.findings import Finding, distinct
from weldscreen.job.values import Key
from weldscreen.methods.assessment import Assessment, Case
from weldscreen.methods.resistance import ADVERSE, LEAST_STEEL, resistance
from weldscreen.methods.table import ranked
from weldscreen.model import Model
from weldscreen.strength.curves import Curve
from weldscreen.stress.elsewhere import Elsewhere
from weldscreen.support.arrays import Array
from weldscreen.verdict import doubts, relief, unseen, unused
from weldscreen.verdict.between_parts import between_parts
from weldscreen.verdict.by_the_code import named_code
from weldscreen.verdict.elsewhere import points_elsewhere
from weldscreen.verdict.families import on_other_curves
from weldscreen.verdict.modelling import modelling_points
from weldscreen.verdict.points import Verdict, idle_accepts, verdict_of
from weldscreen.verdict.standing import Standing
from weldscreen.verdict.stated_factors import against_the_static_step
from weldscreen.verdict.validity import past_validity
from weldscreen.verdict.what_ifs import what_ifs


@dataclass(frozen=True, kw_only=True)
class Judgement:
    flags: Array
    warnings: list[Finding]  # the source's first
    unscreened: list[Finding]  # the same
    unused: list[Key]  # the settings that had no effect, given or not
    verdict: Verdict


def judge(
    case: Case,
    assessments: dict[str, Assessment],
    model: Model | None,
    of_source: tuple[list[Finding], list[Finding]],
    elsewhere: Elsewhere | None,
    limit: float,
) -> Judgement:
    """`of_source` holds the warnings and the unscreened joints that came with the stresses."""
    damage, weld = ranked(case, assessments).damage, case.locations.weld
    # A doubt about a weld that fails anyway hides nothing.
    in_passing_welds = (np.bincount(weld, damage > limit, len(case.welds)) == 0)[weld]
    flags: Array = case.locations.flags | doubts.disagreement(assessments) | past_validity(case)
    for found in assessments.values():
        flags = flags | found.flags

    idle = unused.unused(case.settings)  # the checks below read settings too, and must not count
    unjudged = unseen.with_each_stress(case, assessments, damage)
    mattering = {name: np.where(own > limit, own, 0.0) for name, own in unjudged.items()}
    each = {name: found.damage for name, found in assessments.items()} | unjudged
    standing = Standing.of(each, in_passing_welds, limit)
    passing = standing.damage
    flags = flags | unseen.unseen_flags(mattering)
    code = named_code(case, unseen.usual_code(case, assessments))
    warnings = [
        *doubts.method_warnings(case, assessments, passing),
        *unused.unused_keys(case, idle),
        *case.loading.doubts,
        *against_the_static_step(case),
        *doubts.of_the_jobs_file(case),
        *unused.idle_loads(case, assessments),
        *unused.spectra_without_means(case, assessments),
        *relief.relieved(case, assessments, limit),
        *what_ifs(case, code, standing, limit),
        *between_parts(case, assessments, passing, limit),
        *on_other_curves(case, assessments),
        *doubts.flag_warnings(case, flags, model),
        *doubts.last_warnings(case, assessments),
    ]
    unscreened = doubts.not_ranked(case, damage)
    of_model = doubts.under_this_loading(case, [*of_source[0], *of_source[1]], *_at_worst(case))
    findings = [
        *doubts.over_the_limit(case, assessments, in_passing_welds, limit),
        *doubts.flag_points(case, flags, passing, model, limit),
        *unseen.unseen_points(case, mattering, in_passing_welds),
        *modelling_points(case, assessments, standing, limit),
        *distinct(warnings),
        *of_model,
        *unscreened,
        *(points_elsewhere(case, elsewhere, code, limit) if elsewhere else ()),
    ]
    largest, accepted = np.fmax.reduce(passing, initial=0.0), case.settings.accepted
    verdict = verdict_of(findings, np.nanmax(damage), largest, limit, accepted)
    return Judgement(
        flags=flags,
        warnings=[*of_source[0], *distinct(warnings), *idle_accepts(verdict, accepted)],
        unscreened=[*of_source[1], *unscreened],
        unused=[setting.key for setting in idle],
        verdict=verdict,
    )


def _at_worst(case: Case) -> tuple[float, bool]:
    """The largest factor of the corrections on damage, and whether the metal may be aluminium."""
    against = resistance(case, Curve(name="", fat=1.0), ADVERSE)
    light = case.settings.material.young < LEAST_STEEL or bool(unseen.of_aluminium(case).any())
    return float((against.strength**-3).max()), light
