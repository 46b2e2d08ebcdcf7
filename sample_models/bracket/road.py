"""Writes road.csv: a minute of seeded, filtered noise in kN. It stands in for a measurement."""

from pathlib import Path

import numpy as np
from scipy import signal

noise = np.random.default_rng(1).normal(size=(3000, 3))
forces = signal.sosfiltfilt(signal.butter(2, [0.3, 5], "band", fs=50, output="sos"), noise, axis=0)
forces = forces / forces.std(axis=0) * [0.8, 0.4, 2.0] + [0, 0, 5]
table = np.column_stack([np.arange(len(forces)) / 50, forces])
header = "time [s],pull [kN],sway [kN],weight [kN]"
np.savetxt(Path(__file__).with_name("road.csv"), table, "%.3f", ",", header=header, comments="")
