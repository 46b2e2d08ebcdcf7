"""From a model's results to the stresses at its locations."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from weldscreen.errors import InputError
from weldscreen.findings import unscreened
from weldscreen.job.settings import Settings
from weldscreen.model import Model
from weldscreen.stress.fillets import BENDING_AS_NOMINAL, Fillets, girth
from weldscreen.stress.joints.sites import with_sections
from weldscreen.stress.local import LocalStress, require_finite
from weldscreen.stress.peaks import without_idle_roots
from weldscreen.stress.rules import RULES
from weldscreen.stress.shells.balance import Balance
from weldscreen.stress.shells.centres import MendedStress
from weldscreen.stress.shells.plan import plan_shells
from weldscreen.stress.shells.stencil import Stencil
from weldscreen.stress.shells.throat import throat_factors
from weldscreen.stress.shells.uncertainty import (
    how_sure,
    of_a_restraint,
    of_a_short_span,
    without_forces,
)
from weldscreen.stress.solids.plan import SolidPlan
from weldscreen.stress.solids.stations import default_rules, too_coarse
from weldscreen.stress.solids.uncertainty import uncertainty
from weldscreen.support.arrays import Array, take
from weldscreen.support.progress import track
from weldscreen.welds.flags import Flag
from weldscreen.welds.layout import Layout
from weldscreen.welds.locations import Locations
from weldscreen.welds.sites import MakeUp, Reading
from weldscreen.welds.weld import Weld


def extract(
    settings: Settings, model: Model, layout: Layout, steps: Sequence[int]
) -> tuple[Layout, Locations, LocalStress]:
    """The stresses of these steps, and the layout without the sites where none can be taken."""
    scale = settings.mm_per_unit
    layout, solid_plan = _plan_solids(settings, model, layout)
    sites, solid, rule = layout.sites, layout.on_solid, _rules(settings, layout)
    distance = np.array([weld.toe_distance or 0.0 for weld in layout.welds])[sites.weld] / scale
    plan = plan_shells(model, layout.edges, sites, rule, distance, scale)
    lever, flags = plan.lever.copy(), plan.sites.flags.copy()
    if solid_plan:
        lever[solid], flags[solid] = solid_plan.lever, solid_plan.flags

    rows = _balanced(settings, layout, rule)
    balance = Balance(model, layout.edges, sites, rows, scale) if len(rows) else None
    stencil = Stencil(model.mesh, plan.terms, 2 * len(sites))
    mended = MendedStress(model, layout.edges, stencil.elements)
    read = _read(model, layout, (stencil, mended), solid_plan, balance, steps)
    rough = mended.is_rough(layout.elements, sites.line_index) & (sites.reading != Reading.THROAT)
    flags[rough] |= Flag.ROUGH
    membrane, bending = (settings.mpa_per_unit * part for part in read)
    bending[..., 0] -= lever[:, None] * membrane[..., 3]
    fillets, throat = _fillets(layout, membrane, bending, scale)
    total = membrane  # in place: with many steps, these are the largest arrays of a run
    total[..., :3] += bending
    total[~sites.root, :, 3] = 0.0  # a toe lies on a free surface
    sway = of_a_short_span(model, layout, total, bending, scale) if balance else 0.0
    total[fillets.location], bending[fillets.location] = fillets.throat_stress(throat)

    more = throat_factors(sites, layout.welds, scale)
    if balance:
        more["uncertainty"], flags = how_sure(model, layout, balance, flags, scale)
        more["uncertainty"] += sway
        restraint = of_a_restraint(fillets, throat, sites.weld[fillets.location])
        more["uncertainty"][fillets.location] += restraint * fillets.double
        layout = replace(layout, warnings=layout.warnings + without_forces(model, layout, balance))
    if layout.skin and solid_plan:
        sure = more.setdefault("uncertainty", np.full(len(sites), np.nan))
        sure[solid] = uncertainty(
            layout.skin, take(sites, solid), solid_plan.size, flags[solid], scale
        )
        sure[solid] += solid_plan.too_low
        flags[solid] &= ~(Flag.COARSE | Flag.TIED).value  # the uncertainty says by how much
    welds = _with_their_rules(layout, rule)
    layout = replace(layout, sites=replace(plan.sites, flags=flags), welds=welds)
    by_step = {name: np.broadcast_to(own[:, None], total.shape[:2]) for name, own in more.items()}
    stress = LocalStress(
        steps=tuple(steps), total=total, bending=bending, fillets=fillets, more=by_step
    )
    layout, stress, throat = without_idle_roots(layout, stress, fillets, throat)
    locations = layout.locations(model, scale)
    locations.thickness[(stress.fillets or fillets).location] = throat
    cure = "Check the solution, and the shape of the elements there."
    require_finite(stress, locations, model.path, cure)
    layout, stress = with_sections(settings, model, layout, stress)
    locations = replace(locations, flags=layout.sites.flags)
    return layout, locations, require_finite(stress, locations, model.path, cure)


def _read(
    model: Model,
    layout: Layout,
    on_shells: tuple[Stencil, MendedStress],
    solid_plan: SolidPlan | None,
    balance: Balance | None,
    steps: Sequence[int],
) -> tuple[Array, Array]:
    """Membrane (sites, steps, 4) and bending (sites, steps, 3), in the model's unit."""
    count, solid = len(layout.sites), layout.on_solid
    stencil, shell_stress = on_shells
    if len(stencil.elements) and model.shell_stress is None:
        raise InputError(model.path, "it holds no shell stresses", "Ask the solver to write them.")
    forces = np.flatnonzero(layout.sites.reading == Reading.LINE_FORCES)
    membrane, bending = np.zeros((count, len(steps), 4)), np.zeros((count, len(steps), 3))
    for k, step in enumerate(track(steps, "Reading stresses", len(steps))):
        if len(stencil.elements):
            mean, flexure = stencil.apply(shell_stress(step))
            membrane[:, k], bending[:, k] = mean[:count], flexure[:count]
            membrane[forces, k, 3] = mean[count + forces, 3]
        if balance:
            balance.apply(step, membrane[:, k], bending[:, k])
        if model.solid_stress and solid_plan:
            stress = model.solid_stress(step, solid_plan.elements)
            membrane[solid, k], bending[solid, k] = solid_plan.apply(stress)
    return membrane, bending


def _fillets(
    layout: Layout, membrane: Array, bending: Array, scale: float
) -> tuple[Fillets, Array]:
    """The roots whose stress comes from line forces, and the throat of each."""
    sites, welds = layout.sites, layout.welds
    rows = np.flatnonzero(np.isin(sites.reading, [Reading.LINE_FORCES, Reading.SOLID_ROOT]))
    own, solid = take(sites, rows), layout.on_solid[rows]

    def of_welds(values: list[Any]) -> Array:
        return np.array(values, float)[own.weld]

    double = of_welds([weld.type == "double_fillet" for weld in welds]) > 0
    closed = of_welds([weld.closed for weld in welds]) > 0
    no_moment = (own.make_up >= MakeUp.LAP) & (own.make_up != MakeUp.SINGLE_AT_ITS_FOOT)
    throat = np.where(solid, own.throat * scale, of_welds([weld.throat for weld in welds]))
    # A fillet inside a tube is shorter than the wall, and has a shorter lever arm.
    inside = np.minimum(girth(welds, own.weld, own.thickness * scale, throat), 1.0)[:, None, None]
    fillets = Fillets(
        location=rows,
        membrane=membrane[rows] / inside ** np.array([2, 0, 2, 1]),
        bending=bending[rows, :, 0],
        twist=bending[rows, :, 2] * solid[:, None],
        plate=own.thickness * scale,
        through=own.through * scale,
        double=np.where(solid, own.make_up == MakeUp.DOUBLE, double),
        restrained=np.where(solid, own.make_up == MakeUp.RESTRAINED, closed),
        bends=np.select([no_moment | own.at_a_corner, solid], [0.0, BENDING_AS_NOMINAL], 1.0),
    )
    return fillets, throat


def _rules(settings: Settings, layout: Layout) -> Array:
    """Each site's rule. A shell's stress is linear through its thickness as it is."""
    sites, solid = layout.sites, layout.on_solid
    rule = np.array([_rule_of(settings, weld) for weld in layout.welds], object)[sites.weld]
    if layout.skin and solid.any():
        defaults = default_rules(layout.skin, take(sites, solid), settings.mm_per_unit)
        rule[solid] = np.where(np.isin(rule[solid], ["", "nodal_forces"]), defaults, rule[solid])
    at_toe = np.isin(rule, ["", *(name for name, one in RULES.items() if not one.points)])
    at_toe &= (rule != "section_forces") & (rule != "nodal_forces")
    rule[at_toe] = np.where(solid[at_toe], "linearised", "corner")
    return rule.astype(str)


def _rule_of(settings: Settings, weld: Weld) -> str:
    """As given; else from the forces, for a weld between shells that is read at its junction."""
    given, at_the_junction = settings.weld(weld.name).stress, weld.toe_distance == 0
    if given.peek == "nodal_forces" and weld.toe_distance:
        cause = "nodal_forces reads at the junction, and toe_distance elsewhere"
        raise settings.error(f"weld '{weld.name}', stress", cause, "Remove one of the two.")
    return given.given_or("nodal_forces" if at_the_junction else "")


def _balanced(settings: Settings, layout: Layout, rule: Array) -> Array:
    """The sites whose stress comes from nodal forces. Only `corner` keeps roots from that."""
    sites = layout.sites
    plain = np.array([settings.weld(weld.name).stress.peek == "corner" for weld in layout.welds])
    roots = (sites.reading == Reading.LINE_FORCES) & ~plain[sites.weld]
    return np.flatnonzero(roots | ((sites.reading == Reading.TOE) & (rule == "nodal_forces")))


def _with_their_rules(layout: Layout, rule: Array) -> list[Weld]:
    sites, used = layout.sites, [set[str]() for _ in layout.welds]
    for name in np.unique(rule[~sites.root]):
        for k in np.unique(sites.weld[(rule == name) & ~sites.root]):
            used[k].add(name)
    return [replace(weld, stress=" ".join(sorted(own))) for weld, own in zip(layout.welds, used)]


def _plan_solids(
    settings: Settings, model: Model, layout: Layout
) -> tuple[Layout, SolidPlan | None]:
    """Leave out sites until a plan holds for all the others. Each that goes may change a rule."""
    skin = layout.skin
    while skin and (solid := layout.on_solid).any():
        sites, unfit = take(layout.sites, solid), np.zeros(len(solid), bool)
        unfit[solid], why = too_coarse(model, skin, sites), unscreened.TOO_COARSE
        if not unfit.any():
            rule = _rules(settings, layout)[solid]
            given = np.array([settings.weld(weld.name).stress.given for weld in layout.welds])
            plan = SolidPlan(model, skin, sites, rule, ~given[sites.weld], settings.mm_per_unit)
            if not plan.lost.any():
                return layout, plan
            unfit[solid], why = plan.lost, unscreened.READ_OUT_LOST
        layout = layout.without(model, unfit, why)
    for problem in layout.obstacles(model):
        raise problem
    return layout, None
