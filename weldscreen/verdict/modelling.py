"""Where the mesh, or what is assumed of a weld, could turn a pass into a failure."""

from dataclasses import replace

import numpy as np

from weldscreen.findings import Finding, warnings
from weldscreen.methods.assessment import Assessment, Case
from weldscreen.methods.resistance import ADVERSE, resistance
from weldscreen.methods.signals import signal_damage
from weldscreen.strength.curves import Curve
from weldscreen.stress.fillets import ROOT2, SMALLEST, Fillets
from weldscreen.support.arrays import Array, rank_within, take
from weldscreen.verdict.places import place_of, worst_by_weld
from weldscreen.verdict.standing import Standing
from weldscreen.verdict.unseen import usual_class, usual_code
from weldscreen.welds.flags import Flag

FEW = 20  # locations of a weld


def modelling_points(
    case: Case, assessments: dict[str, Assessment], standing: Standing, limit: float
) -> list[Finding]:
    passing = standing.damage
    in_throats = _through_the_throats(case, usual_code(case, assessments), passing)
    crossing = case.locations.flags & Flag.CROSSING != 0
    checks = {
        warnings.UNCERTAIN: _on_a_finer_mesh(case, standing),
        warnings.WORSE_MAKE_UP: _with_one_fillet(case, standing),
        warnings.BY_THE_THROAT: _by_the_throat(case, standing),
        warnings.THROAT_TOO_LARGE: _with_weldable_throats(case, standing),
        warnings.BYPASSED_THROAT: in_throats * ~crossing,
        warnings.MAY_BE_CUT: in_throats * crossing,
    }
    return [
        kind.of(name, place_of(case, row), found=passing[row], other=damage[row])
        for kind, damage in checks.items()
        for name, row in worst_by_weld(case, damage, limit)
    ]


def _worst_locations(case: Case, rows: Array, size: Array) -> Array:
    """Of each weld, those of the rows with the largest size. A long history is slow to count."""
    few = FEW if case.loading.histories else len(rows)
    return rows[rank_within(case.locations.weld[rows], -size[rows]) < few]


def _on_a_finer_mesh(case: Case, standing: Standing) -> Array:
    more = np.nan_to_num(case.column("uncertainty")).max(axis=1)
    rows, damage = np.flatnonzero((more > 0) & standing.passing), np.zeros(len(more))
    if len(rows := _worst_locations(case, rows, standing.damage * (1 + more) ** 3)):
        own = case.at(rows)
        raised = replace(own, stress=own.stress.scaled(1 + more[rows]))
        damage[rows] = standing.at(rows).as_in(raised)
    return damage


def _with_one_fillet(case: Case, standing: Standing) -> Array:
    """Roots whose type is assumed, as a single fillet with the whole moment of its offset."""
    assumed = np.array(["type" in (weld.assumed or ()) for weld in case.welds])
    open_to_doubt = assumed[case.locations.weld] & case.root & standing.passing
    open_to_doubt &= np.isnan(case.column("shear_notch")[:, 0])  # its section has tried that
    fillets = _fillets_at(case, open_to_doubt)
    if fillets is None:
        return np.zeros(len(open_to_doubt))
    never = np.zeros(len(fillets.location), bool)
    worse = replace(fillets, double=never, restrained=never)
    return _by_the_formula(case, standing, worse, case.locations.thickness[fillets.location])


def _by_the_throat(case: Case, standing: Standing) -> Array:
    """Double fillets that take their section by default, by the nominal stress of the codes."""
    by_section = ~np.isnan(case.column("shear_notch")[:, 0]) & standing.passing
    fillets = _fillets_at(case, by_section & ~case.by_location(lambda w: w.root_stress.given))
    if fillets is None or not fillets.double.any():
        return np.zeros(len(by_section))
    fillets = take(fillets, fillets.double)
    given = case.at(fillets.location).by_location
    depth = given(
        lambda weld: np.inf if weld.penetration.peek == "full" else weld.penetration.peek or 0
    )
    throat = case.locations.thickness[fillets.location] + depth / ROOT2
    return _by_the_formula(case, standing, fillets, throat)


def _with_weldable_throats(case: Case, standing: Standing) -> Array:
    """Roots whose throat is more than can be laid on their plate, as after a slip in typing."""
    given = case.by_location(lambda weld: weld.throat.given or weld.legs.given)
    damage = np.zeros(len(given))
    if (fillets := _fillets_at(case, given & standing.passing)) is None:
        return damage
    most = np.maximum(np.ceil(fillets.weldable[1]), SMALLEST)
    large = case.locations.thickness[fillets.location] > most
    return (
        _by_the_formula(case, standing, take(fillets, large), most[large])
        if large.any()
        else damage
    )


def _fillets_at(case: Case, chosen: Array) -> Fillets | None:
    fillets = case.stress.fillets
    if fillets is None or not chosen[fillets.location].any():
        return None
    return take(fillets, chosen[fillets.location])


def _by_the_formula(case: Case, standing: Standing, fillets: Fillets, throat: Array) -> Array:
    rows, damage = fillets.location, np.zeros(len(case.locations))
    total, bending = fillets.throat_stress(throat)
    own = case.at(rows)
    own = replace(own, stress=replace(own.stress, total=total, bending=bending))
    damage[rows] = standing.at(rows).as_in(own)
    return damage


def _through_the_throats(case: Case, code: Curve, passing: Array) -> Array:
    """At toes of plates that run on past a weld: the root's damage, if they end there."""
    factor, damage = np.nan_to_num(case.column("throat_factor")), np.zeros(len(passing))
    if len(rows := np.flatnonzero(factor.any(axis=1) & ~np.isnan(passing))):
        own = case.at(rows)
        membrane = own.raw_stress()[..., 0] - own.bending("throat_factor")[..., 0]
        against = resistance(own, usual_class("root", code), ADVERSE)
        damage[rows] = signal_damage(own, factor[rows] * membrane, against)[0].sum(axis=1)
    return damage
