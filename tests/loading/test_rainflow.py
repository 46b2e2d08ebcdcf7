"""Rainflow counting against ASTM E1049's example and against pyLife."""

import numpy as np
import pytest

from weldscreen import damage, rainflow

ASTM = [-2, 1, -3, 5, -1, 3, -4, 4, -2]
CUBES = {"curve": {"fat": 1}}  # 2e6 times the damage is the sum of the cubed ranges


def cubes(signal, repeats=1):
    return 2e6 * damage("nominal", [[[1, 0, 0]]], history=signal, repeats=repeats, **CUBES)[0]


def test_astm_e1049_example():
    counts = {}
    for span, _, count in rainflow(ASTM):
        counts[span] = counts.get(span, 0) + count
    assert counts == {3: 0.5, 4: 1.5, 6: 0.5, 8: 1.0, 9: 0.5}
    assert cubes(ASTM) == pytest.approx(1094)
    assert cubes(ASTM, 1001) - cubes(ASTM, 1000) == pytest.approx(3**3 + 4**3 + 7**3 + 9**3)


@pytest.mark.parametrize(
    ("signal", "expected"),
    [
        (np.repeat(ASTM, 3), 1094),
        (np.repeat(ASTM, 512), 1094),  # each plateau fills one of the kernel's blocks
        (np.array(ASTM, np.int8) * 25, 1094 * 25**3),  # ranges that int8 cannot hold
        (np.interp(np.arange(0, 8.001, 1 / 256), range(9), ASTM), 1094),
        ([7, 7, 7], 0),
        ([0, 2], 4),
    ],
)
def test_plateaus_integers_and_flat_signals(signal, expected):
    counted = rainflow(signal)
    assert cubes(signal) == pytest.approx(expected) == counted[:, 2] @ counted[:, 0] ** 3


def by_pylife(signal):
    counting = pytest.importorskip("pylife.stress.rainflow")
    detector = counting.FourPointDetector(recorder=counting.LoopValueRecorder()).process(signal)
    closed = np.abs(detector.recorder.values_to - detector.recorder.values_from)
    return closed, np.abs(np.diff(detector.residuals))


@pytest.mark.parametrize("seed", range(12))
def test_random_histories_equal_pylife(seed):
    rng = np.random.default_rng(seed)
    channels = rng.normal(size=(rng.integers(2, 3000), 1 + seed % 7)).cumsum(axis=0)
    channels = channels.round() if seed % 3 == 0 else channels
    factors, repeats = rng.integers(1, 5, channels.shape[1]), 1 + seed % 4
    closed, halves = by_pylife(np.tile(channels @ factors, repeats))
    counted = rainflow(channels @ factors, repeats)
    ours = np.repeat(counted[:, 0], (2 * counted[:, 2]).astype(int))
    assert np.sort(ours) == pytest.approx(np.sort(np.r_[closed, closed, halves[halves > 0]]))

    def miner(ranges):  # IIW FAT 90 at variable amplitude
        knee = 90 * 0.2 ** (1 / 3)
        return np.where(ranges > knee, (ranges / knee) ** 3, (ranges / knee) ** 5).sum() / 1e7

    stress = factors[None, :, None] * [1, 0, 0]
    options = dict(history=channels, repeats=repeats, corrections={"amplitude": "variable"})
    capped = np.maximum((np.r_[closed, halves] / 160) ** 5 - (np.r_[closed, halves] / 90) ** 3, 0)
    extra = capped @ np.r_[1 + 0 * closed, 0.5 + 0 * halves] / 2e6
    assert damage("hot_spot", stress, **options)[0] == pytest.approx(
        miner(closed) + miner(halves) / 2 + extra
    )


def test_nan_is_refused():
    with pytest.raises(ValueError, match="finite"):
        rainflow([0, np.nan, 1])
