"""The energy method under a history."""

import numpy as np
import pytest

import weldscreen
from weldscreen import damage


def test_energy_method_counts_a_uniaxial_history_as_rainflow_does():
    """With the code preset and K = 1, small ranges are the FAT 225 curve with no knee."""
    history = np.random.default_rng(3).normal(size=2000) * 20
    counted = weldscreen.rainflow(history, 2)[:, [0, 2]]
    once = weldscreen.rainflow(history, 1)[:, [0, 2]]
    expected = (counted[:, 1] @ counted[:, 0] ** 3 - once[:, 1] @ once[:, 0] ** 3) / 225**3 / 2e6
    assert damage("energy", [[[1, 0, 0]]], history=history, preset="code", notch_toe=1)[
        0
    ] == pytest.approx(expected)


@pytest.mark.parametrize("residual", ["yield", 40])
def test_energy_method_under_one_multiaxial_load_is_the_screening(residual):
    stress, options = [[[20, 8, -11, 14]]], dict(root=True, residual=residual)
    history = 0.5 + np.cos(np.arange(600) * np.pi / 10)
    counted = damage("energy", stress, history=history, repeats=1000, **options)
    assert counted == pytest.approx(
        damage("energy", stress, loads=[dict(step=1, min=-0.5, max=1.5, cycles=3e4)], **options)
    )
