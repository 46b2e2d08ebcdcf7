"""What the modes, or a steady state, may not hold of a vibration."""

import numpy as np

from weldscreen.findings import Finding, vibration, warnings
from weldscreen.job.vibration import Vibration
from weldscreen.loading.vibration.dynamics import Dynamics, ResponseFacts
from weldscreen.loading.vibration.inputs import Recorded
from weldscreen.loading.vibration.transfer import AsSolved, ByModes, Transfer, unit_of
from weldscreen.support.arrays import TINY, Array

# The highest mode, over the top of the band.
TOO_FEW, FEW, ENOUGH = 1.2, 2.0, 4.0
MOST_OF_THE_MASS = 0.6
FREQUENCY_ERROR = 0.05  # of a good model
AT_RESONANCE = 0.25  # of the damping ratio, by which a frequency is off: 3 % of the amplitude
EXCITED = 1e-3  # of the largest static part of any mode
FAITHFUL = 0.4  # of its rate, up to which a record is made finer with no loss
A_DROP = 0.8  # of its range; the two ends of a random record are never so far apart
MOST_DAMPING = 0.1
MOST_CARRIED = 200.0  # times its own mass, that a structure bears; kg for t gives 1,000 times more
USUAL_LEVELS = 0.02, 40.0  # g rms
SPEED_OF_SOUND = 2500.0, 7500.0  # m/s; a third of steel's density, or four times it
LARGEST_TURN = 45.0  # degrees; a PSD's damage was 1 % off at 41, and 8 % at 61


def doubts_of(
    entry: Vibration, transfer: Transfer, dynamics: Dynamics, band: tuple[float, float]
) -> list[Finding]:
    name = entry.label
    if isinstance(transfer, AsSolved):
        return _of_a_response(name, transfer.facts, dynamics, band)
    hertz, damping = transfer.hertz, transfer.damping
    found = _left_out(entry, transfer, dynamics, band[1])
    size = np.abs(transfer.loads) / hertz**2
    excited = size > EXCITED * size.max()
    found += _missed(name, hertz[excited], damping[excited], band)
    facts, static = transfer.facts, [dynamics.static.get(step) for step in entry.static or ()]
    if any(own and own.on_a_preload != facts.on_a_preload for own in static):
        found.append(vibration.OTHER_PRELOAD.of(name))
    if facts.carried > MOST_CARRIED:
        found.append(vibration.ODD_MASS.of(name, times=facts.carried))
    if facts.mirrored is not None and np.any(facts.mirrored * np.array(entry.direction)):
        found.append(vibration.ACROSS_SYMMETRY.of(name))
    return found + _slips(name, damping[hertz < FEW * band[1]], facts.wave_speed, dynamics)


def _slips(name: str, damping: Array, speed: float | None, dynamics: Dynamics) -> list[Finding]:
    """Of per cent for a ratio, and of the density's unit."""
    ratio = damping.max(initial=0.0)
    found = [vibration.HIGH_DAMPING.of(name, ratio=ratio)] if ratio > MOST_DAMPING else []
    speed = (speed or np.nan) * dynamics.mm_per_unit / 1000
    if speed < SPEED_OF_SOUND[0] or speed > SPEED_OF_SOUND[1]:
        found.append(vibration.ODD_DENSITY.of(name, speed=speed))
    return found


def _of_a_response(
    name: str, facts: ResponseFacts, dynamics: Dynamics, band: tuple[float, float]
) -> list[Finding]:
    """The solver adds up its modes, and nothing for those that were left out."""
    found = [vibration.SPARSE_FREQUENCIES.of(name, turn=facts.largest_turn)]
    found = found * (facts.largest_turn > LARGEST_TURN)
    last, share, top = facts.last_mode or 0.0, facts.share_of_the_mass or 0.0, band[1]
    if facts.modes is not None and facts.damping is not None:
        found += _slips(name, facts.damping[facts.modes < FEW * top], facts.wave_speed, dynamics)
        found += _missed(name, facts.modes, facts.damping, band)
    if last:
        found += _too_few(name, last, top)
    enough = share >= MOST_OF_THE_MASS and last >= ENOUGH * top
    return [*found, (vibration.RESPONSE_OF_MOST if enough else vibration.RESPONSE_OF_SOME).of(name)]


def _too_few(name: str, last: float, top: float) -> list[Finding]:
    kind = vibration.TOO_FEW_MODES if last < TOO_FEW * top else vibration.FEW_MODES
    return [kind.of(name, last=last, top=top, wanted=ENOUGH * top)] * (last < FEW * top)


def of_a_record(entry: Vibration, transfer: ByModes, record: Recorded, top: float) -> list[Finding]:
    """`top` is the highest frequency at which it would excite a mode."""
    name, hertz, values, found = entry.label, transfer.hertz, record.values, []
    if not entry.rate and record.rate < 2 * hertz.min():  # it could excite no mode
        found.append(warnings.SLOW_CLOCK.of(name, step=1 / record.rate))
    blurred = (hertz > FAITHFUL * record.rate) & (hertz < (1 + FREQUENCY_ERROR) * top)
    if blurred.any():
        found.append(vibration.NEAR_NYQUIST.of(name, hertz=hertz[blurred][0], rate=record.rate))
    jump = abs(values[-1] - values[0]) / max(np.ptp(values), TINY)
    if (entry.repeats or 1) > 1 and not entry.looped and jump > A_DROP:
        found.append(vibration.ENDS_HIGH.of(name))
    return found


def odd_level(entry: Vibration, rms: float) -> list[Finding]:
    usual = entry.rms or unit_of(entry).endswith("N") or USUAL_LEVELS[0] < rms < USUAL_LEVELS[1]
    return [] if usual else [vibration.ODD_LEVEL.of(entry.label, rms=rms)]


def _left_out(entry: Vibration, transfer: ByModes, dynamics: Dynamics, top: float) -> list[Finding]:
    name, last = entry.label, float(transfer.hertz.max())
    found = _too_few(name, last, top)
    if not len(transfer.static):
        load = "the force" if entry.nodes else "gravity in its direction"
        mass = np.nan if entry.nodes else transfer.facts.mass or np.nan
        share = ((transfer.loads / dynamics.one_g) ** 2).sum() / mass
        enough = share >= MOST_OF_THE_MASS and last >= ENOUGH * top
        kind = vibration.STATIC_STEP_ADVISED if enough else vibration.NO_STATIC_STEP
        found.append(kind.of(name, load=load, share=share))
    return found


def _missed(name: str, hertz: Array, damping: Array, band: tuple[float, float]) -> list[Finding]:
    """The mode that is nearest to the band, if it lies just outside."""
    gap = np.abs(np.clip(hertz, *band) / hertz - 1)
    rows = np.flatnonzero((gap > AT_RESONANCE * damping) & (gap < FREQUENCY_ERROR))
    return [
        vibration.NEAR_A_RESONANCE.of(name, hertz=hertz[k], gap=gap[k])
        for k in rows[np.argsort(gap[rows])[:1]]
    ]
