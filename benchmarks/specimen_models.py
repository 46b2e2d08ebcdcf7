"""The specimen's toe stress in each way of modelling it, at three mesh sizes. Needs ccx and
gmsh.
"""

import sys
import tempfile
from pathlib import Path

import gmsh
import numpy as np

import weldscreen

sys.path.insert(0, str(Path(__file__).parents[1] / "sample_models"))
from meshing import solve
from tube_on_rhs import generate as shell
from tube_on_rhs_solid import generate as solid

TOE = 6.3 / 2 + 4 * 2**0.5  # from the tube's mid-surface
RULES = ["corner", "iiw_a_fine", "iiw_a_coarse", "dnv", "section_forces"]
MODELS = {
    "shells, weld row": (lambda h: shell.build(size=h), (8, 5, 2.5), {}, RULES),
    "shells, no weld, toe at the junction": (
        lambda h: shell.build(throat=None, size=h),
        (8, 5, 2.5),
        {},
        RULES[:3],
    ),
    "shells, no weld, `toe_distance = 8.8`": (
        lambda h: shell.build(throat=None, size=h),
        (8, 5, 2.5),
        {"toe_distance": TOE},
        RULES[:1],
    ),
    "tetrahedra": (lambda h: solid.build(size=h), (5, 3, 1.6), {}, [*RULES[1:], "linearised"]),
}

gmsh.initialize()
gmsh.option.setNumber("General.Terminal", 0)
with tempfile.TemporaryDirectory() as folder:
    for name, (build, sizes, joints, rules) in MODELS.items():
        found: dict[str, list[str]] = {rule: [] for rule in rules}
        for size in sizes:
            deck = Path(folder, "model.inp")
            deck.write_text(build(size))
            results = solve(deck)
            for rule in rules:
                rows = weldscreen.screen(
                    {"results": results, "joints": joints | {"stress": rule}}
                ).stresses
                rows = rows[(rows["step"] == rows["step"].max()) & (rows["kind"] == "toe")]
                worst = max(
                    rows[np.isclose(rows["thickness"], 5, 0.02)], key=lambda row: row["sigma_perp"]
                )
                found[rule].append(f"{worst['sigma_perp']:.0f}{'*' * ('coarse' in worst['flags'])}")
        for rule, cells in found.items():
            print(
                f"| {name}: {', '.join(map(str, sizes))} mm | `{rule}` | {' | '.join(cells)} |",
                flush=True,
            )
