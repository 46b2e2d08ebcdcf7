"""The energy method against its check values, hand calculations and its stated properties."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from weldscreen import energy_damage
from weldscreen.methods.energy.damage import kappa
from weldscreen.methods.energy.signs import _search, critical_signs, embed

CODE = dict(k_mean=0, k_comp=1)
PLAIN = dict(notch=1, residual=0)
TWO = [(40, 10, 0), (-20, 0, 25)]


def between(low, high):
    return dict(amplitudes=[[((high - low) / 2, 0, 0)]], means=[[((high + low) / 2, 0, 0)]])


def about_zero(*loads):
    return dict(amplitudes=[loads])


# The project's specification of the method lists these, computed before this code existed.
# Rows 1 to 3 are from Yanchukovich (2021), section 4.6.2 and Appendix C; 1 to 8 work by hand.
CHECKS = {
    1: (between(0, 225) | PLAIN, [2e6], [[0.120536]], [1], 1),
    2: (between(162, 324) | PLAIN, [2e6], [[0.124971]], [1], None),
    3: (between(132.3, 264.6) | PLAIN | dict(k_mean=1), [2e6], [[0.125024]], [1], None),
    4: (between(-300, -200) | PLAIN, [2e6], [[0.008571]], [1], 0.018963),
    5: (about_zero((450, 0, 0)) | dict(notch=1), [1e4], [[2.224819]], [1], 0.396496),
    6: (about_zero((45, 0, 0)) | CODE, [2e6], [[0.116630]], [0.946], 1.03444),
    7: (about_zero((0, 0, 50)) | CODE, [2e6], [[0.189583]], [1.3], 1.33080),
    8: (
        about_zero((40, 0, 0), (-30, 0, 0), (20, 0, 0), (10, 0, 0)) | CODE | dict(notch=1),
        [1e3, 1e4, 1e5, 1e6],
        [],
        [1, 1, 1, 1],
        0.00220322,
    ),
    9: (about_zero((45, 0, 0)), [2e6], [[0.216076]], [0.946], 2.60856),
    10: (about_zero((15, 0, 0, 15)) | CODE | dict(notch=5), [2e6], [[0.104057]], [0.9491], 0.86751),
    11: (
        about_zero(*TWO),
        [1e5, 2e6],
        [[0.383683], [0.221800, 0.139224]],
        [0.9599, 1.0725],
        1.90022,
    ),
    12: (about_zero(*TWO) | CODE, [1e5, 2e6], [[0.290709], [0.069405]], [0.9599, 1.0725], 0.572828),
}


@pytest.mark.parametrize("row", CHECKS)
def test_check_value(row):
    arguments, cycles, energies, constraints, damage = CHECKS[row]
    found = energy_damage(cycles=cycles, details=True, **arguments)
    for event, expected in enumerate(energies):
        values = found.energy[0, event]
        assert sorted(set(values[~np.isnan(values)].round(6))) == sorted(expected)
    assert found.constraint[0] == pytest.approx(constraints, abs=5e-5)
    if damage is not None:
        assert found.damage[0] == pytest.approx(damage, rel=2e-5)


def test_curve_constants_of_table_4_1():
    assert round(kappa(225, 3, 210000)) == 1913
    assert round(kappa(225 * 1.37, 3, 210000)) == 3591


def test_constraint_factor_in_equibiaxial_stress_is_that_of_eq_4_38():
    found = energy_damage([[(50, 50, 0)]], [1], notch=1, details=True)
    assert found.constraint[0, 0] == pytest.approx(1 - 0.3)


def test_threshold_by_hand():
    energy = 225**2 / (2 * 210000)
    arguments = between(0, 225) | PLAIN | dict(cycles=[2e6])
    assert energy_damage(**arguments, threshold=energy / 2).damage[0] == pytest.approx(0.5**1.5)
    assert energy_damage(**arguments, threshold=1.01 * energy).damage[0] == 0


def test_static_load_acts_as_a_mean():
    """Check value 2 again, with the mean of 243 MPa from a load that has no cycles."""
    amplitudes, means = [[(81, 0, 0), (0, 0, 0)]], [[(0, 0, 0), (243, 0, 0)]]
    found = energy_damage(amplitudes, [2e6, 0], means=means, details=True, **PLAIN)
    assert found.event_cycles.tolist() == [2e6]
    assert found.energy[0, 0, 0] == pytest.approx(0.124971, abs=1e-6)


def test_many_uniaxial_loads_equal_miner_on_the_summed_ranges():
    """With the code preset, K = 1 and uniaxial stress the method is FAT 225, by Eq. 4.42."""
    amplitudes = np.array([9, -7, 5, 11, -3, 8, 2, -6, 4, 10, -1, 12.0])
    cycles = 1e3 * 2.0 ** np.arange(12)
    ranges = 2 * np.cumsum(np.abs(amplitudes)[::-1])[::-1]
    expected = np.sum(np.diff(cycles, prepend=0) * (ranges / 225) ** 3 / 2e6)
    stress = np.zeros((1, 12, 3))
    stress[0, :, 0] = amplitudes
    assert energy_damage(stress, cycles, notch=1, **CODE).damage[0] == pytest.approx(expected)


def test_no_amplitude_does_no_damage():
    assert energy_damage(np.zeros((1, 11, 4)), np.arange(1, 12)).damage[0] == 0


def test_defaults_follow_a_slope_of_one_and_a_half_at_small_ranges():
    """Eq. 4.32's mean term is linear in the range, and damage goes as energy^1.5."""
    small, double = energy_damage([[(1e-3, 0, 0)], [(2e-3, 0, 0)]], [2e6]).damage
    assert np.log2(double / small) == pytest.approx(1.5, abs=1e-3)


@pytest.mark.parametrize(
    "wrong",
    [
        dict(amplitudes=[[(np.nan, 0, 0)]]),
        dict(amplitudes=[(1, 0, 0)]),
        dict(cycles=[-1]),
        dict(cycles=[1, 2]),
        dict(notch=0),
        dict(means=[[(1, 0, 0)], [(1, 0, 0)]]),
        dict(residual=[np.nan, 1]),
        dict(criterion="tresca"),
    ],
)
def test_bad_arrays_are_refused(wrong):
    with pytest.raises(ValueError, match="must|does not fit"):
        energy_damage(**dict(amplitudes=[[(1, 0, 0)]], cycles=[1]) | wrong)


seeded = settings(max_examples=300, derandomize=True, deadline=None, database=None)
stress_values = st.integers(-4, 4).map(lambda i: 15.0 * i) | st.floats(-90, 90).map(
    lambda x: round(x, 3)
)


@st.composite
def cases(draw, most=10):
    loads, components = draw(st.integers(1, most)), draw(st.sampled_from([3, 4]))
    amplitudes = draw(
        arrays(float, (1, loads, components), elements=stress_values, fill=st.nothing())
    )
    cycles = draw(st.lists(st.integers(1, 10**7), min_size=loads, max_size=loads, unique=True))
    options = draw(st.sampled_from([{}, CODE, dict(criterion="energy")]))
    return amplitudes, np.array(cycles, float), options


@seeded
@given(cases(), st.sampled_from(["yield", 0.0, (-500.0, 900.0)]))
def test_damage_is_finite_not_negative_and_linear_in_cycles(case, residual):
    amplitudes, cycles, options = case
    options = options | dict(means=amplitudes[:, ::-1], residual=residual)
    damage = energy_damage(amplitudes, cycles, **options).damage[0]
    assert 0 <= damage < np.inf
    assert energy_damage(amplitudes, 7 * cycles, **options).damage[0] == pytest.approx(7 * damage)


@seeded
@given(cases(), st.randoms(use_true_random=False))
def test_order_and_direction_of_loads_do_not_matter(case, random):
    amplitudes, cycles, options = case
    order = random.sample(range(len(cycles)), len(cycles))
    signs = np.array([random.choice([-1, 1]) for _ in cycles])[:, None]
    changed = energy_damage((signs * amplitudes)[:, order], cycles[order], **options).damage[0]
    assert changed == pytest.approx(energy_damage(amplitudes, cycles, **options).damage[0])


def criterion_of(sums, total_energy=False):
    perp, par, tau, tq = np.moveaxis(sums, -1, 0)
    if total_energy:  # Eq. 4.7 to 4.9, times 2 E
        mises2 = perp**2 + par**2 - perp * par + 3 * tau**2
        return 2 * 1.3 / 3 * mises2 + 0.4 / 3 * (perp + par) ** 2 + tq**2
    return perp**2 + par**2 - perp * par + 3 * tau**2 + tq**2


def all_sums(amplitudes):
    return np.array(list(itertools.product([1, -1], repeat=len(amplitudes)))) @ amplitudes


@seeded
@given(st.integers(0, 2**32), st.integers(1, 6), st.sampled_from([{}, CODE]))
def test_damage_is_continuous_through_first_yield(seed, loads, options):
    amplitudes = np.random.default_rng(seed).normal(size=(loads, 4)) * [1, 1, 1, 0]
    amplitudes *= 355 / np.sqrt(criterion_of(all_sums(amplitudes)).max())
    pair = [amplitudes * (1 - 1e-13), amplitudes * (1 + 1e-13)]
    found = energy_damage(pair, 10.0 ** np.arange(loads), notch=1, **options)
    assert found.plastic.tolist() == [False, True]
    assert found.damage[0] == pytest.approx(found.damage[1], rel=1e-4)


@st.composite
def awkward_amplitudes(draw):
    """Zero, parallel, coplanar, nearly parallel and very unequal amplitudes."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    loads, rank = draw(st.integers(1, 12)), draw(st.integers(1, 4))
    mix = (
        rng.integers(-2, 3, (loads, rank))
        if draw(st.booleans())
        else rng.normal(size=(loads, rank))
    )
    basis = (
        np.eye(4)[rng.permutation(4)[:rank]] if draw(st.booleans()) else rng.normal(size=(rank, 4))
    )
    noise = draw(st.sampled_from([0, 0, 1e-15, 1e-12, 1e-9, 1e-6]))
    amplitudes = mix @ basis + noise * rng.normal(size=(loads, 4))
    amplitudes *= 10.0 ** (draw(st.sampled_from([0, 0, 2, 8])) * rng.uniform(-1, 1, (loads, 1)))
    return amplitudes * [1, 1, 1, draw(st.sampled_from([0, 1]))]


@settings(seeded, max_examples=3000)
@given(awkward_amplitudes(), st.booleans())
def test_sign_search_equals_enumeration(amplitudes, total_energy):
    largest = criterion_of(all_sums(amplitudes), total_energy).max()
    vectors, signs = np.empty_like(amplitudes), np.empty(len(amplitudes))
    embed(amplitudes, total_energy, 0.3, vectors)
    critical_signs(vectors, signs)
    assert criterion_of(signs @ amplitudes, total_energy) == pytest.approx(largest, rel=1e-11)
    assert np.sum(np.square(_search(vectors))) == pytest.approx(largest, rel=1e-11)
