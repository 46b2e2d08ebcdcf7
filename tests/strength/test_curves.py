"""The design curves and their corrections, against the figures of their sources."""

import numpy as np
import pytest

from helpers import life
from weldscreen.strength.curves import named_curve


def cycles_at(span, curve, amplitude="variable", corrections=(), **options):
    corrections = {"amplitude": amplitude, **dict(corrections)}
    return life("nominal", span, curve=curve, corrections=corrections, **options)


IIW, EC3 = 90 * 0.2 ** (1 / 3), 90 * 0.4 ** (1 / 3)  # the knees


@pytest.mark.parametrize(
    ("curve", "span", "constant", "variable"),
    [
        ("iiw fat 90", 180, 2.5e5, 2.5e5),
        ("IIW FAT90", 0.9 * IIW, 1e7 / 0.9**22, 1e7 / 0.9**5),
        ("IIW FAT125", 320, 2e6 / 32, 2e6 / 32),  # capped by FAT 160
        ("IIW FAT80 shear", 40, 6.4e7, 6.4e7),
        ("EN 1993-1-9 90", 0.9 * EC3, np.inf, 5e6 / 0.9**5),
        ("EC3 90", 0.404 * 90, np.inf, np.inf),
        ("EC3 90", 0.406 * 90, np.inf, 5e6 * (EC3 / 0.406 / 90) ** 5),
        ("EC3 100 shear", 45.6, np.inf, np.inf),
        ("EC3 100 shear", 50, 6.4e7, 6.4e7),
        ("DNV D", 100, 10**6.164, 10**6.164),
        ("DNV D air", 10, 10**10.606, 10**10.606),
        ("DNV D cathodic", 100, 10**5.764, 10**5.764),
        ("DNV D cathodic", 60, 10**15.606 / 60**5, 10**15.606 / 60**5),
        ("DNV D free corrosion", 10, 10**8.687, 10**8.687),
        ("DNV B1", 200, 10**15.117 / 200**4, 10**15.117 / 200**4),
        ({"fat": 100, "slope": 4, "knee": 3.2e7}, 25, np.inf, 3.2e7 * 2**7),
    ],
)
def test_curves(curve, span, constant, variable):
    assert [cycles_at(span, curve, kind) for kind in ("constant", "variable")] == pytest.approx(
        [constant, variable]
    )


@pytest.mark.parametrize(
    ("name", "at_1e7"), [("B1", 106.97), ("C", 73.10), ("F", 41.52), ("W3", 21.05)]
)
def test_dnv_knees_are_the_tabulated_ones(name, at_1e7):
    assert named_curve(f"DNV {name}").knee_range == pytest.approx(at_1e7, rel=2e-3)


@pytest.mark.parametrize(
    ("corrections", "factor"),
    [
        ({}, 1),
        ({"thickness_exponent": 0.3}, 0.5**0.3),
        ({"misalignment": 1.25, "gamma_mf": 1.15, "gamma_ff": 1.1}, 1 / (1.25 * 1.15 * 1.1)),
        ({"quality": "VC", "treatment": "tig"}, 1.3),  # one credit, by section 8.6
        ({"corrosion": True}, 0.7),
        ({"residual_stress": "low"}, 1.2),
        ({"residual_stress": "medium"}, 1),
        ({"damage_sum": 0.5}, 0.5 ** (1 / 3)),
    ],
)
def test_corrections_by_pedersen_chapter_8(corrections, factor):
    assert cycles_at(120, "EC3 90", corrections=corrections, thickness=50) == pytest.approx(
        2e6 * (0.75 * factor) ** 3
    )


def test_corrections_that_change_the_shape_or_that_the_code_requires():
    assert cycles_at(10, "EC3 90", corrections={"corrosion": True}) == pytest.approx(2e6 * 6.3**3)
    assert cycles_at(270, "EC3 90", corrections={"treatment": "hfmi"}) == pytest.approx(2e6 / 32)
    assert cycles_at(
        144, "EC3 90", corrections={"residual_stress": "low"}, low=-0.5
    ) == pytest.approx(2e6)
    assert cycles_at(100, "DNV D", thickness=50) == pytest.approx(10**6.164 / 2**0.6)
