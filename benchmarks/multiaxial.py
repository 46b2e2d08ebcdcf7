"""Writes docs/multiaxial.md and its plot: each method against the published tests in tests/data."""

import csv
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import weldscreen

ROOT = Path(__file__).parents[1]
GROUPS = {
    "one stress": ("#999999", "s"),
    "in phase": ("#0072B2", "o"),
    "out of phase": ("#D55E00", "^"),
}
PATHS = dict.fromkeys("ABC", "one stress") | dict.fromkeys("DE", "in phase") | {"F": "out of phase"}
LOADINGS = {
    "normal": "one stress",
    "shear": "one stress",
    "in-phase": "in phase",
    "out-of-phase": "out of phase",
}

HEADER = """\
| method | median ratio | Archer's | Bäckström's | scatter | within a factor of 3 | unsafe |
|---|---|---|---|---|---|---|
"""
PAGE = """\
# Multiaxial methods against tests

`python benchmarks/multiaxial.py` writes this page. It predicts {count} published failures: Archer's
(1987) beams and the hollow sections of Bäckström et al., as tabulated by Gustafsson and Saarinen
(2007). Run-outs are left out, and so are Archer's tests at two frequencies, whose phase is not
given.

Nothing is tuned. The classes are those that the source uses: 80 in normal stress and 80 in shear
for Archer, 45 and 100 for Bäckström. The notch factor is 225 over the normal class, and for
`findley` the hot-spot factor is 90 over it. Archer's stress ratio is not given, and is taken as 0;
his steel's yield strength as 355 MPa, like Bäckström's. All curves are design curves, so a good
method predicts lives about two to three times too short, and is seldom unsafe.

![Predicted against tested life for each method](images/multiaxial.png)

The ratio is predicted over tested life. Scatter is the standard deviation of its logarithm, as a
factor. Unsafe is a ratio above 1.

{tables}
With six tests out of phase, those figures are rough. Class 45 is far below what Bäckström's joints
bore, so much of the scatter lies between the two series and not within either. `principal` depends
on the stress ratio out of phase: the source finds it 6.8 times unsafe on Archer's beam 16 (Table
D2).

## Which method to use when

| need | method |
|---|---|
| to find where to look in a whole structure | `energy`; its `"code"` preset compares with a code |
| a code check where one stress dominates | `hot_spot` |
| a Eurocode 3 check under normal stress and shear | `ec3_interaction` |
| an IIW check under both, and wherever locations are flagged `turning` | `iiw_interaction` |
| a second opinion at constant amplitude | `modified_wohler` or `eesh` |
| only where the axes stand still | `principal` |
| only at short lives, since as welded it gives no long ones | `findley` |
| only to follow that Swedish code | `bsk99` |
"""


def tests() -> list[tuple]:
    """Group, classes, the two ranges, their two stress ratios, and the life."""

    def rows(name: str) -> list[dict]:
        return list(csv.DictReader((ROOT / "tests/data" / name).read_text().splitlines()))

    def ranges(row: dict) -> tuple[float, float]:
        return float(row["sigma_range"]), float(row["tau_range"])

    archer = (
        row for row in rows("archer.csv") if row["loading"] in LOADINGS and row["runout"] == "0"
    )
    return [
        *(
            (LOADINGS[r["loading"]], (80, 80), ranges(r), (0, 0), float(r["cycles"]))
            for r in archer
        ),
        *(
            (
                PATHS[r["load_path"]],
                (45, 100),
                ranges(r),
                (float(r["r_sigma"] or -1), float(r["r_tau"] or -1)),
                float(r["cycles"]),
            )
            for r in rows("backstrom.csv")
        ),
    ]


def methods(normal: float, shear: float) -> dict[str, tuple[str, dict]]:
    classes, notch = {"fat_normal": normal, "fat_shear": shear}, {"notch_toe": 225 / normal}
    curve = {"curve": f"IIW FAT{normal}"}
    return {
        "energy": ("energy", notch),
        "energy, code preset": ("energy", notch | {"preset": "code"}),
        "hot_spot": ("hot_spot", curve),
        "principal": ("principal", curve),
        "ec3_interaction": ("ec3_interaction", classes),
        "iiw_interaction": ("iiw_interaction", classes),
        "iiw, Gough-Pollard": ("iiw_interaction", classes | {"form": "gough_pollard"}),
        "bsk99": ("bsk99", {"fat_normal": normal}),
        "modified_wohler": ("modified_wohler", classes),
        "findley": ("findley", {}),
        "eesh": ("eesh", notch),
    }


def predicted(name: str, group: str, classes: tuple, ranges: tuple, ratios: tuple) -> float:
    method, options = methods(*classes)[name]
    sigma = ranges[0] * (90 / classes[0] if method == "findley" else 1)
    loads = [
        {"step": k, "min": r / (1 - r), "max": 1 / (1 - r), "cycles": 1, "phase": phase}
        for k, r, phase in zip((1, 2), ratios, (0, 90 * (group == "out of phase")))
    ]
    return (
        1
        / weldscreen.damage(method, [[[sigma, 0, 0], [0, 0, ranges[1]]]], loads=loads, **options)[0]
    )


def main() -> None:
    data, names = tests(), list(methods(80, 80))
    group, tested = np.array([test[0] for test in data]), np.array([test[4] for test in data])
    lives = {name: np.array([predicted(name, *test[:4]) for test in data]) for name in names}
    figure, axes = plt.subplots(
        3, 4, figsize=(11, 8.2), sharex=True, sharey=True, layout="constrained"
    )
    ends, tables = np.array([5e2, 2e7]), ""
    for ax, name in zip(axes.flat, names):
        ax.fill_between(ends, ends / 3, ends * 3, color="#eeeeee", label="within a factor of 3")
        ax.loglog(ends, ends, "k", lw=0.8)
        for label, (colour, marker) in GROUPS.items():
            ax.loglog(
                tested[group == label],
                lives[name][group == label],
                marker,
                color=colour,
                ms=5,
                label=label,
            )
        ax.set(title=name, xlim=(5e3, 2e7), ylim=ends)
    axes.flat[-1].axis("off")
    axes.flat[-1].legend(*axes.flat[0].get_legend_handles_labels(), loc="center", frameon=False)
    figure.supxlabel("tested life, cycles")
    figure.supylabel("predicted life, cycles (unsafe above the line)")
    figure.savefig(ROOT / "docs/images/multiaxial.png", dpi=90)
    archer = np.array([test[1] == (80, 80) for test in data])
    for label in GROUPS:
        own = group == label
        tables += f"## {label.capitalize()}: {own.sum()} tests\n\n{HEADER}"
        for name in names:
            ratio = lives[name] / tested
            medians = (f"{np.median(ratio[own & rows]):.2f}" for rows in (own, archer, ~archer))
            logs = np.log(ratio[own])
            shares = (f"{x.mean():.0%}" for x in (np.abs(logs) <= np.log(3), logs > 0))
            cells = [name, *medians, f"{np.exp(logs.std(ddof=1)):.1f}", *shares]
            tables += f"| {' | '.join(cells)} |\n"
        tables += "\n"
    (ROOT / "docs/multiaxial.md").write_text(
        PAGE.format(count=len(data), tables=tables.rstrip("\n") + "\n"), "utf-8"
    )


if __name__ == "__main__":
    main()
