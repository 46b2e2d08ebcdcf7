"""A measured record through the modes, in time."""

import numpy as np

from weldscreen.loading.vibration.transfer import ByModes
from weldscreen.support.arrays import Array

PER_PERIOD, TOO_FEW = 40, 15  # samples; 40 lose 0.9 % of the damage, and 10 lose 13 %
MOST_NUMBERS = 5e7  # channels times samples
OF_THE_POWER = 0.995  # of a record, below the frequency that counts as its top
# Of a record's power, with which a mode swings: it must then be solved, or at least well sampled.
IN_ITS_BAND, EXCITED = 0.2, 0.01
DECAYED = 3.0  # time constants of the slowest mode, for which it rings on after the record
MARGIN = 16  # samples, that the filter which makes a record finer looks ahead
LONG_ENOUGH = 10  # times the ringing; a record's start from rest then costs under a tenth
LONGEST_RING = 300  # of its periods


def top_of(values: Array, rate: float, damping: float, share: float) -> float:
    """Hz: below it is nearly all of the power, and above it a mode would swing with under a
    `share` of that. Its ends are joined by a straight line first, or they would seem a jump.
    """
    level = values - np.linspace(values[0], values[-1], len(values))
    power = np.cumsum(np.abs(np.fft.rfft(level, 2 * len(level))) ** 2)
    line = np.arange(len(power))
    above, below = (np.interp(line * (1 + way * damping), line, power) for way in (1, -1))
    resonant = np.flatnonzero((above - below) / (2 * damping) ** 2 > share * power[-1])
    most = int(np.searchsorted(power, OF_THE_POWER * power[-1]))
    return max(most, int(resonant.max(initial=1))) * rate / (2 * len(level))


def shortest_period(transfer: ByModes, top: float, rate: float) -> float:
    """Of the motion, in samples of the record."""
    excited = transfer.hertz[transfer.hertz < min(2 * top, rate / 2)]
    return rate / float(excited.max(initial=top))


def finer_by(period: float, numbers: int) -> int:
    return int(np.clip(np.ceil(PER_PERIOD / period), 1, max(MOST_NUMBERS // numbers, 1)))


def ringing(transfer: ByModes, rate: float) -> int:
    """The samples for which the modes swing on."""
    periods = np.minimum(DECAYED / (2 * np.pi * transfer.damping), LONGEST_RING)
    return int((periods / transfer.hertz).max() * rate) + 1


def looped(transfer: ByModes, values: Array, rate: float, finer: int, lead: int) -> Array:
    """One pass of a record that has followed itself for a `lead` of samples."""
    passes = values[np.arange(-lead, len(values) + MARGIN) % len(values)]
    return marched(transfer, passes, rate, finer, 0)[:, lead * finer : (lead + len(values)) * finer]


def marched(transfer: ByModes, values: Array, rate: float, finer: int, tail: int) -> Array:
    """(its steps, samples), exact for an input that is straight between the finer samples.

    The model starts at rest under the first value, and the last stays on for a `tail` of samples.
    """
    from scipy import signal

    change = np.pad(values - values[0], (0, tail), "edge")
    if finer > 1:
        change = signal.resample_poly(change, finer, 1, window=("kaiser", 8.0), padtype="edge")
    found = np.empty((len(transfer.steps), len(change)))
    turns = 2 * np.pi * transfer.hertz / (rate * finer)  # radians from sample to sample
    at_rest = transfer.loads / (2 * np.pi * transfer.hertz) ** 2
    for k, (turn, damping) in enumerate(zip(turns, transfer.damping)):
        b, a, _ = signal.cont2discrete(([1.0], [1.0, 2 * damping, 1.0]), turn, "foh")
        found[k] = at_rest[k] * (values[0] + signal.lfilter(b.ravel(), a, change))
        found[k] -= transfer.static_parts[k] * (values[0] + change)
    found[len(turns) :] = np.outer(transfer.static, values[0] + change)
    return found
