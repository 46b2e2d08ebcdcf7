"""The commented job that `weldscreen init` writes."""

import json
from collections.abc import Sequence

from weldscreen.job.schema import Energy, Material
from weldscreen.model import Step


def quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def starter_job(
    results: str, units: tuple[str, str], steps: Sequence[Step], welds: Sequence[str]
) -> str:
    """A job that runs as it stands. What is commented out shows a default."""
    energy, material = Energy(), Material()
    parts = [
        f"""\
# Values in this file are mm and MPa, whatever the model's units. Paths are relative to it.
results = {quoted(results)}
length_unit = "{units[0]}"  # check: of the model, "mm", "m" or "in"
stress_unit = "{units[1]}"  # check: of the model, "MPa", "Pa" or "psi"

[material]
yield_strength = {material.yield_strength:g}
"""
    ]
    for step in steps:
        load = f"""\
[[load]]  # an independent load, between min and max times the step
name = "step {step.number}"
step = {step.number}
min = 0
max = 1
cycles = 2e6
"""
        if step.problem:
            load = "".join(f"# {line}\n" for line in [step.problem.cause, *load.splitlines()])
        parts.append(load)
    parts += [f"[[weld]]\nname = {quoted(name)}\n" for name in welds]
    parts.append(
        f"""\
# A [[weld]] can take these keys. For a set without WELD in its name, add one with `elements`.
# elements = "SET"  # its throat shells
# notch_toe = {energy.notch_toe:g}
# notch_root = {energy.notch_root:g}
# k_w = 1  # factor on the throat's stresses
# throat_bending = 1  # factor on their bending part
# yield_strength = {material.yield_strength:g}
# residual = "yield"

[method.energy]
preset = "thesis"  # "code" ignores mean stress and counts all compression, as design codes do
# curve = "characteristic"  # or "mean", to compare with tests
# residual = "yield"  # or MPa, or [perp, par]
# fat = {energy.fat:g}
# slope = {energy.slope:g}
"""
    )
    return "\n".join(parts)
