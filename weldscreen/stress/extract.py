"""From a model's results to the stresses at its locations."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from weldscreen.errors import InputError
from weldscreen.job.schema import MM_PER, MPA_PER, Job
from weldscreen.model import Model
from weldscreen.stress.fillets import Fillets
from weldscreen.stress.local import LocalStress
from weldscreen.stress.rules import RULES
from weldscreen.stress.shells.plan import plan_shells
from weldscreen.stress.shells.stencil import Stencil
from weldscreen.stress.solids import SolidPlan, default_rules, too_coarse
from weldscreen.support.arrays import Array, take
from weldscreen.support.progress import track
from weldscreen.welds.layout import Layout, obstacles
from weldscreen.welds.locations import Locations, Reading


def extract(
    job: Job, model: Model, layout: Layout, steps: Sequence[int]
) -> tuple[Layout, Locations, LocalStress]:
    """The stresses of these steps, and the layout without the sites where none can be taken."""
    scale = MM_PER[job.length_unit]
    layout, solid_plan = _plan_solids(job, model, layout)
    sites, solid, rule = layout.sites, layout.on_solid, _rules(job, layout)

    def fact(key: str, default: object) -> Array:
        return np.array([weld.facts.get(key, default) for weld in layout.welds])[sites.weld]

    plan = plan_shells(model, layout.edges, sites, rule, fact("toe_distance", 0.0) / scale, scale)
    stencil, count = Stencil(model.mesh, plan.terms, 2 * len(sites)), len(sites)
    if len(stencil.elements) and model.shell_stress is None:
        raise InputError(model.path, "it holds no shell stresses", "Ask the solver to write them.")
    forces = np.flatnonzero(sites.reading == Reading.LINE_FORCES)
    total, bending = np.zeros((count, len(steps), 4)), np.zeros((count, len(steps), 3))
    for k, step in enumerate(track(steps, "Reading stresses", len(steps))):
        if model.shell_stress and len(stencil.elements):
            membrane, flexure = stencil.apply(model.shell_stress(step, stencil.elements))
            total[:, k], bending[:, k] = membrane[:count], flexure[:count]
            total[forces, k, 3] = membrane[count + forces, 3]
        if model.solid_stress and solid_plan:
            stress = model.solid_stress(step, solid_plan.elements)
            total[solid, k], bending[solid, k] = solid_plan.apply(stress)
    total, bending = MPA_PER[job.stress_unit] * total, MPA_PER[job.stress_unit] * bending
    if solid_plan:
        plan.lever[solid], plan.sites.flags[solid] = solid_plan.lever, solid_plan.flags
    bending[..., 0] -= plan.lever[:, None] * total[..., 3]
    fillets = Fillets(
        location=forces,
        membrane=total[forces],
        bending=bending[forces, :, 0],
        plate=sites.thickness[forces] * scale,
        through=sites.through[forces] * scale,
        double=fact("type", "")[forces] == "double_fillet",
    )
    total[..., :3] += bending
    total[~sites.root, :, 3] = 0.0  # a toe lies on a free surface
    throat = fact("throat", np.nan)[forces]
    total[forces], bending[forces] = fillets.throat_stress(throat)

    used = [set[str]() for _ in layout.welds]
    for name in np.unique(rule[~sites.root]):
        for k in np.unique(sites.weld[(rule == name) & ~sites.root]):
            used[k].add(name)
    welds = [
        replace(w, facts=w.facts | {"stress": " ".join(sorted(u))})
        for w, u in zip(layout.welds, used)
    ]
    layout = replace(layout, sites=plan.sites, welds=welds)
    locations = layout.locations(model, scale)
    locations.thickness[forces] = throat
    if len(bad := np.argwhere(~(np.abs(total) < 1e25))):
        cause = f"the stress at {locations.name[bad[0, 0]]} is not a finite number"
        cure = "Check the solution, and the shape of the elements there."
        raise InputError(model.path, cause, cure, f"step {steps[bad[0, 1]]}")
    return (
        layout,
        locations,
        LocalStress(steps=tuple(steps), total=total, bending=bending, fillets=fillets),
    )


def _rules(job: Job, layout: Layout) -> Array:
    """Each site's rule. A shell's stress is linear through its thickness as it is."""
    sites, solid = layout.sites, layout.on_solid
    given = np.array([job.weld_setting(weld.name, "stress", "") for weld in layout.welds], object)
    rule = given[sites.weld]
    if layout.skin and solid.any():
        defaults = default_rules(layout.skin, take(sites, solid), MM_PER[job.length_unit])
        rule[solid] = np.where(rule[solid] == "", defaults, rule[solid])
    at_toe = np.isin(rule, ["", *(name for name, one in RULES.items() if not one.points)])
    at_toe &= rule != "section_forces"
    rule[at_toe] = np.where(solid[at_toe], "linearised", "corner")
    return rule.astype(str)


def _plan_solids(job: Job, model: Model, layout: Layout) -> tuple[Layout, SolidPlan | None]:
    skin = layout.skin
    while skin and (solid := layout.on_solid).any():
        sites, unfit = take(layout.sites, solid), np.zeros(len(solid), bool)
        unfit[solid] = too_coarse(model, skin, sites)
        reason = "the mesh is too coarse there: use second-order elements of one plate thickness"
        if not unfit.any():
            plan = SolidPlan(
                model, skin, sites, _rules(job, layout)[solid], MM_PER[job.length_unit]
            )
            if not plan.lost.any():
                return layout, plan
            unfit[solid] = plan.lost
            reason = "a read-out point lies outside the mesh, or in a pyramid"
        layout = layout.without(model, unfit, "a part of weld", reason)
    for problem in obstacles(model, layout):
        raise problem
    return layout, None
