"""The multiaxial criteria, against published values and their own equations."""

import numpy as np
import pytest

import weldscreen
from helpers import EIGHTY, life
from weldscreen import damage
from weldscreen.methods import planes


def test_principal_stress():
    """Table D2 has 144,676 for a range rounded to 192 MPa."""
    exact = 61 + np.hypot(61, 116)
    for low in (0, -0.5):
        assert life("principal", 122, 116, low=low, curve="EC3 80") == pytest.approx(
            2e6 * (80 / exact) ** 3, 1e-4
        )
    t = np.linspace(0, 2 * np.pi, 3601)
    sigma, tau = 63 * (1 + np.cos(t)), 61.5 * (1 + np.sin(t))
    angle = np.linspace(0, np.pi, 3601)[:, None]
    on_planes = np.ptp(sigma * np.cos(angle) ** 2 + tau * np.sin(2 * angle), axis=1).max()
    span = max(np.ptp(sigma / 2 + np.hypot(sigma / 2, tau)), on_planes)
    assert life("principal", 126, 123, 90, curve="EC3 80") == pytest.approx(
        2e6 * (80 / span) ** 3, 1e-3
    )
    history = np.column_stack([sigma, tau])
    counted = damage(
        "principal", [[[1, 0, 0], [0, 0, 1]]], history=history, repeats=1e6, curve="EC3 80"
    )
    assert 1e6 / counted[0] == pytest.approx(2e6 * (80 / span) ** 3, 1e-5)


def test_modified_wohler():
    assert life("modified_wohler", 122, 116, **EIGHTY) == pytest.approx(
        91316, abs=1
    )  # Eq. 4.8 to 4.12
    assert life("modified_wohler", sigma=160, **EIGHTY) == pytest.approx(2e6 / 8)
    assert life("modified_wohler", tau=160, **EIGHTY) == pytest.approx(2e6 / 32)
    knee = 80 * 0.4 ** (1 / 3)
    assert life("modified_wohler", sigma=knee / 2, **EIGHTY) == pytest.approx(5e6 * 32)
    rho = 126 / 123  # out of phase, the plane is the toe's
    expected = 2e6 * ((80 - 40 * rho) / 123) ** (5 - 2 * rho)
    assert life("modified_wohler", 126, 123, 90, **EIGHTY) == pytest.approx(expected, 1e-4)


def test_findley_closed_forms():
    def range_of(n):
        return 97 * (2e6 / n) ** (1 / 3)

    assert range_of(life("findley", tau=100, stress_relieved=True)) == pytest.approx(100)
    assert range_of(life("findley", tau=100)) == pytest.approx(100 + 0.6 * 355)
    for relieved, largest in (
        (True, 200),
        (False, 355),
    ):  # the largest of a sin 2x + b (1 + cos 2x)
        expected = 0.3 * largest + np.hypot(100, 0.3 * largest)
        assert range_of(life("findley", 200, stress_relieved=relieved)) == pytest.approx(
            expected, 1e-4
        )
    assert life("findley") == np.inf


@pytest.mark.parametrize("groups", [1, 3])
@pytest.mark.parametrize("criterion", [planes.FINDLEY, planes.SHEAR, planes.NORMAL])
def test_plane_search_equals_a_fine_grid(criterion, groups):
    rng = np.random.default_rng(groups)
    swings = rng.normal(size=(300, groups, 3)) + 1j * rng.normal(
        size=(300, groups, 3)
    ) * rng.integers(2, size=(300, 1, 1))
    extra = rng.uniform(0, 4, 300)
    shear, normal, _ = planes.critical_plane(criterion, swings, extra)
    a = np.radians(np.arange(0, 90.1 if criterion == planes.FINDLEY else 180, 0.5))[:, None, None]
    perp, par, tau = np.moveaxis(swings, 2, 0)
    if criterion == planes.FINDLEY:
        ways = np.radians(np.arange(0, 180, 2))[:, None, None, None]
        along = np.cos(ways) * perp * np.sin(a) * np.cos(a) + np.sin(ways) * tau * np.cos(a)
        grid = 2 * np.abs(along).sum(axis=-1).max(axis=0) + extra * np.cos(a[..., 0]) ** 2
    elif criterion == planes.SHEAR:
        grid, normal = (
            2 * np.abs((par - perp) / 2 * np.sin(2 * a) + tau * np.cos(2 * a)).sum(axis=-1),
            0,
        )
    else:
        grid = 2 * np.abs(perp * np.cos(a) ** 2 + par * np.sin(a) ** 2 + tau * np.sin(2 * a)).sum(
            axis=-1
        )
    assert shear + normal == pytest.approx(grid.max(axis=0), rel=1e-3)


def test_eesh():
    def range_of(phase):
        return 200 * (2e6 / life("eesh", 100, 80, phase)) ** (1 / 3)

    x, y, t = 250, 0.3 * 150, 1.75 * 80
    assert range_of(0) == pytest.approx(np.sqrt(x * x + y * y - x * y + 3 * t * t))
    a = np.linspace(0, np.pi, 20000, endpoint=False)  # Eq. 2.15, by summation
    in_phase, shifted = (
        np.abs(t * z * np.cos(2 * a) - (x - y) / 2 * np.sin(2 * a)).mean() for z in (1, 1j)
    )
    assert range_of(90) / range_of(0) == pytest.approx(
        shifted / in_phase * np.sqrt(3.5 / 2.75), 1e-6
    )
    with pytest.raises(weldscreen.InputError, match="needs the phase"):
        damage("eesh", [[[1, 0, 0], [0, 0, 1]]], loads=[dict(step=1), dict(step=2)])
