"""The weld schedule: a row for each weld, with what it is, how near to failing, and the cure."""

from typing import Any

import numpy as np

from weldscreen.job.settings import WeldSettings
from weldscreen.results.run import Run, life_of
from weldscreen.support.arrays import Array, least
from weldscreen.welds.weld import Weld

NOT_WELDABLE = "full penetration, or less load"


def schedule(run: Run) -> dict[str, Array]:
    """Its columns, with the worst weld first. Parent metal counts as a toe."""
    welds, locations, first = run.case.welds, run.case.locations, run.ranked
    worth, found = run.case.loading.worth, dict[str, Array]()
    for kind, rows in (("toe", ~run.case.root), ("root", run.case.root)):
        rows = np.flatnonzero(rows & ~np.isnan(run.damage))
        worst = np.append(rows, -1)[least(locations.weld[rows], -run.damage[rows], len(welds))]
        own = first.at(worst)
        names = [name or f"{fat:.4g} MPa" for name, fat in zip(own.curve, np.ravel(own.strength))]
        found |= {
            f"{kind}_class": np.where(worst >= 0, names, ""),
            f"{kind}_utilisation": np.where(worst >= 0, own.utilisation, np.nan),
            f"{kind}_damage": np.where(worst >= 0, own.damage, np.nan),
            f"{kind}_slope": np.where(np.array(own.curve) != "", own.slope, np.nan),
        }
    damage, limit = np.fmax(found["toe_damage"], found["root_damage"]), run.judgement.verdict.limit
    toe_slope, root_slope = found.pop("toe_slope"), found.pop("root_slope")
    own_points, of_all = _open_points(run)
    is_open = np.array(list(map(bool, own_points))) | of_all | np.isnan(damage)
    sizes = [_size_that_passes(run.case.settings.weld(weld.name), weld) for weld in welds]
    each = zip(sizes, found["toe_damage"], toe_slope, found["root_damage"], root_slope)
    columns: dict[str, Any] = {
        "weld": [weld.name for weld in welds],
        "joint": [weld.description for weld in welds],
        "type": [weld.type or "" for weld in welds],
        "length": [weld.length for weld in welds],
        "throat": np.array([weld.throat for weld in welds], float),
        "assumed": [" ".join(weld.assumed or ()) for weld in welds],
        **found,
        "damage": damage,
        "life": life_of(damage),
        **({f"life_{worth[0]}": worth[1] * life_of(damage)} if worth else {}),
        "required_throat": np.array([weld.required_throat for weld in welds], float),
        "to_pass": [_to_pass(limit, *own) for own in each],
        "verdict": np.select([damage > limit, is_open], ["fail", "open"], "pass"),
        "open_points": [" ".join(dict.fromkeys(codes)) for codes in own_points],
    }
    order = np.argsort(-np.nan_to_num(damage), kind="stable")
    return {name: np.asarray(own)[order] for name, own in columns.items()}


def _open_points(run: Run) -> tuple[list[list[str]], bool]:
    """The codes of each weld's, and whether any other is open, which may concern every weld."""
    index = {weld.name: k for k, weld in enumerate(run.case.welds)}
    found, of_all = [list[str]() for _ in run.case.welds], False
    for point in run.judgement.verdict.open_points:
        parts = point.finding.subject.split(":")  # such as METHOD:WELD
        names = (":".join(parts[k:]) for k in range(len(parts)))
        if (name := next((own for own in names if own in index), None)) is None:
            of_all = True
        else:
            found[index[name]].append(point.finding.code)
    return found, of_all


def _size_that_passes(own: WeldSettings, weld: Weld) -> str:
    """For a damage of 1. Given legs keep their ratio."""
    if (needed := weld.required_throat) is None:
        return ""
    if np.isnan(needed):
        return NOT_WELDABLE
    if own.by_its_legs and own.legs.peek and weld.throat:
        legs = np.ceil(10 * np.array(own.legs.peek) * needed / weld.throat) / 10
        return "legs of {:g} and {:g} mm".format(*legs)
    return f"a throat of {needed:g} mm"


def _to_pass(
    limit: float, size: str, toe: float, toe_slope: float, root: float, root_slope: float
) -> str:
    cures = [f"toe: {_less_stress(toe, limit, toe_slope)}, or a higher class"] * bool(toe > limit)
    if root > limit:
        cures.append(
            f"root: {size if size and limit == 1 else _less_stress(root, limit, root_slope)}"
        )
    return "; ".join(cures)


def _less_stress(damage: float, limit: float, slope: float) -> str:
    """On an S-N curve, damage falls at least as fast as along its first slope."""
    if not (np.isfinite(slope) and damage > 0):
        return "less stress"
    return f"{np.ceil(100 * (1 - (limit / damage) ** (1 / slope))):.0f} % less stress"
