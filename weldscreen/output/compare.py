"""Two runs, weld by weld."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from rich.console import Console

from weldscreen.output.terminal import assumptions, number, print_list, print_table
from weldscreen.results.stored import Stored
from weldscreen.support.arrays import Labels, sum_by
from weldscreen.welds.names import natural_order

NEAR = 0.25  # of a weld's size: a weld of the other run this near is the same one


@dataclass(frozen=True)
class Pair:
    a: dict[str, Any] | None
    b: dict[str, Any] | None
    moved: bool = False  # only the name ties the two

    @property
    def damages(self) -> list[float]:
        return [
            np.nan if weld is None or weld["max_damage"] is None else weld["max_damage"]
            for weld in (self.a, self.b)
        ]


def _places(run: Stored) -> tuple[np.ndarray, np.ndarray]:
    """Each weld's centre, and its size."""
    names = np.array([weld["name"] for weld in run.summary["welds"]])
    weld = Labels(names).find(run.table.text("weld"))
    points = np.column_stack([run.table.numbers(axis, blank=True) for axis in "xyz"])
    counts = np.maximum(np.bincount(weld, minlength=len(names)), 1)
    centres = sum_by(weld, points, len(names)) / counts[:, None]
    return centres, np.sqrt(
        sum_by(weld, ((points - centres[weld]) ** 2).sum(axis=1), len(names)) / counts
    )


def pair_welds(a: Stored, b: Stored) -> list[Pair]:
    """By place first, since a new weld renumbers its namesakes; then by name, for those that
    moved.
    """
    from scipy.spatial import KDTree

    welds, (here, size), (there, _) = (
        [run.summary["welds"] for run in (a, b)],
        _places(a),
        _places(b),
    )
    names = [[weld["name"] for weld in own] for own in welds]
    partner: dict[int, int] = {}
    if placed := bool(np.isfinite(here).all() and np.isfinite(there).all()):
        near = KDTree(there).query_ball_point(here, NEAR * size)
        gaps = (
            (np.linalg.norm(here[i] - there[j]), names[0][i] != names[1][j], i, j)
            for i, found in enumerate(near)
            for j in found
        )
        taken = set()
        for _, _, i, j in sorted(gaps):
            if (
                i not in partner
                and j not in taken
                and natural_order(names[0][i])[0] == natural_order(names[1][j])[0]
            ):
                partner[i] = j
                taken.add(j)
    left = {names[1][j]: j for j in sorted(set(range(len(names[1]))) - set(partner.values()))}
    moved = set()
    for i, name in enumerate(names[0]):
        if i not in partner and name in left:
            partner[i] = left.pop(name)
            if placed and not np.allclose(here[i], there[partner[i]]):
                moved.add(i)
    pairs = [
        Pair(weld, welds[1][partner[i]] if i in partner else None, i in moved)
        for i, weld in enumerate(welds[0])
    ]
    pairs += [Pair(None, welds[1][j]) for j in left.values()]
    return sorted(pairs, key=lambda pair: -np.nan_to_num(pair.damages).max())


def print_comparison(out: Console, a: Stored, b: Stored) -> None:
    rows, pairs = [], pair_welds(a, b)
    for pair in pairs:
        (before, after), names = pair.damages, [weld["name"] for weld in (pair.a, pair.b) if weld]
        ratio = after / before if before else (np.inf if after else 1.0)
        change = "worse" if ratio > 1.05 else "better" if ratio < 1 / 1.05 else ""
        change = "only in B" if pair.a is None else "only in A" if pair.b is None else change
        change = ", ".join(filter(None, [change, "moved" * pair.moved]))
        cells = (
            number(None if np.isnan(value) else float(value)) for value in (before, after, ratio)
        )
        rows.append([" -> ".join(dict.fromkeys(names)), *cells, change])
    for letter, run in (("A", a), ("B", b)):
        summary = run.summary
        counts = f"{len(summary['warnings'])} warnings, {len(summary['not_screened'])} not screened"
        out.print(
            f"{letter}: {run.folder}, largest damage {number(summary['max_damage'])} "
            f"by {summary['method']}; {counts}",
            soft_wrap=True,
        )
    print_table(out, ["weld", " damage A", " damage B", " B / A", "change"], rows)
    if any(pair.moved for pair in pairs):
        out.print(
            "A weld that has moved is paired by its name alone. Numbered names follow position, "
            "so in a turned or shifted model the two may be different welds.",
            style="bold yellow",
            soft_wrap=True,
        )
    first, second = ([line.replace("*", "") for line in assumptions(run.summary)] for run in (a, b))
    differ = [f"A {line}" for line in first if line not in second] + [
        f"B {line}" for line in second if line not in first
    ]
    print_list(out, "The settings differ", differ, "bold yellow")
