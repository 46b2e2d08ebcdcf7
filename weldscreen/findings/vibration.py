"""Doubts about vibration."""

from weldscreen.findings import Kind

_MORE_MODES = "Solve for modes up to {wanted:.0f} Hz."

TOO_FEW_MODES = Kind(
    "too-few-modes",
    "The modes of '{subject}' end at {last:.4g} Hz, and its input reaches {top:.4g} Hz: a "
    "resonance may be missing, or one of an equal pair",
    _MORE_MODES,
)
FEW_MODES = Kind(
    "few-modes",
    "The modes of '{subject}' end at {last:.4g} Hz, less than twice its input's {top:.4g} Hz",
    _MORE_MODES,
    margin=10.0,  # the next mode may triple its static part
)
NO_STATIC_STEP = Kind(
    "no-static-step",
    "'{subject}' has no static step for the modes that were left out, which may hold most of a "
    "weld's stress",
    "Solve {load} in a static step, and name it: static = STEP.",
)
STATIC_STEP_ADVISED = Kind(
    "static-step-advised",
    "'{subject}' has no static step for the modes that were left out; the others hold {share:.0%} "
    "of the mass",
    "Solve {load} in a static step, and name it: static = STEP.",
    margin=3.0,
)
_USE_THE_MODES = "Name its modes and a static step, in place of response."
RESPONSE_OF_SOME = Kind(
    "response-of-some-modes",
    "The solver's steady state behind '{subject}' has nothing for the modes that were left out, "
    "which may hold most of a weld's stress",
    _USE_THE_MODES,
)
RESPONSE_OF_MOST = Kind(
    "response-of-most-modes",
    "The solver's steady state behind '{subject}' has nothing for the modes that were left out",
    _USE_THE_MODES,
    margin=3.0,
)
STATIC_DISAGREES = Kind(
    "static-step-disagrees",
    "At the welds, the modes of '{subject}' add up to {share:.3g} times the stress of its "
    "static step",
    "Check participation, modal_mass, and the size, unit and sign of solved_for.",
)
SHORT_RECORD = Kind(
    "short-record",
    "The record of '{subject}' is short beside the time in which a resonance builds up, so it "
    "matters whether its repeats follow each other at once",
    "Write looped = true if they do, and looped = false if the model comes to rest between them.",
)
NEAR_A_RESONANCE = Kind(
    "near-a-resonance",
    "'{subject}' misses the mode at {hertz:.4g} Hz by {gap:.1%}, less than a model's frequencies "
    "are good for",
    "Check that frequency by a test, or let the input reach it.",
    margin=100.0,  # at 2 % of damping, the amplitude is 2.7 times that at 5 % off
)
OTHER_PRELOAD = Kind(
    "other-preload",
    "Of the modes and the static step of '{subject}', only one is solved on the preload",
    "Write '*STEP, PERTURBATION' for both.",
    margin=5.0,
)
HIGH_DAMPING = Kind(
    "high-damping",
    "'{subject}' has a damping ratio of {ratio:g}, and welded metal has 0.005 to 0.05",
    "Give the ratio, and not per cent.",
)
ODD_LEVEL = Kind(
    "odd-level",
    "The PSD of '{subject}' has {rms:.3g} g rms, which is unlike a shaker's or a vehicle's",
    "Check its unit, and confirm its level with the key rms.",
)
ODD_DENSITY = Kind(
    "odd-density",
    "The modulus and the density behind '{subject}' give a speed of sound of {speed:.3g} m/s, and "
    "metals have about 5,000",
    "Check the density's unit: steel has 7.85e-9 with mm and MPa, and 7850 with m and Pa.",
)
NEAR_NYQUIST = Kind(
    "near-nyquist",
    "'{subject}' excites a mode of {hertz:.4g} Hz, which its {rate:.4g} samples a second blur",
    "Measure it at a higher rate.",
)
ENDS_HIGH = Kind(
    "record-ends-high",
    "'{subject}' ends far from where it starts, and the drop before its next repeat is not counted",
    "End it at its first value, as a shock does.",
)
ODD_MASS = Kind(
    "odd-mass",
    "The point masses behind '{subject}' are {times:.3g} times the mass of the elements",
    "Check their unit: it is the tonne with mm and MPa, and the kg with m and Pa.",
)
ACROSS_SYMMETRY = Kind(
    "across-symmetry",
    "'{subject}' shakes across what may be a plane of symmetry, where half a model lacks the modes "
    "that move",
    "Solve the whole model, or the half with antisymmetric supports.",
)
SPARSE_FREQUENCIES = Kind(
    "sparse-frequencies",
    "The response of '{subject}' turns by {turn:.0f} degrees from one frequency to the next, so a "
    "resonance is not resolved",
    "Solve 40 or more points between eigenfrequencies, or use the modes.",
)
SHORT_SIGNAL = Kind(
    "short-signal",
    "The synthetic history of '{subject}' lasts {seconds:.3g} s, short for its lowest mode",
    "Split its band, or solve fewer modes.",
    margin=2.0,
)
MARCHED_COARSELY = Kind(
    "marched-coarsely",
    "'{subject}' is so long that it is marched with {samples:.0f} samples in its shortest period",
    "Cut it into shorter records with window, or solve fewer modes.",
    margin=2.0,
)
