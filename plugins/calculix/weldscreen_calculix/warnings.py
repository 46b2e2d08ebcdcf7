"""The reasons to doubt a CalculiX result. A step's have its name and place as their subject."""

from weldscreen.findings import SENTENCE, Kind

DAT_NOT_USED = Kind(
    "dat-not-used",
    "{subject} is not used: it lacks a step, or its axes are an *ORIENTATION's",
    "{request}",
    margin=0.0,
)
NOT_STATIC = Kind(
    "step-not-static",
    "{subject} is not static, and is no load",
    "Solve each load in a static step, or name its modes in [[vibration]].",
    SENTENCE,
    margin=0.0,
)
STEADY_STATE = Kind(
    "step-steady-state",
    "{subject} is a steady state under vibration, and is no load",
    "To count it, name it in [[vibration]] response.",
)
PRINTED_FACTORS = Kind(
    "printed-participation",
    "{subject} takes its participation factors from the .dat, where shells' junctions or "
    "bound point masses spoil them",
    "Write U for all nodes. If some mass cannot be followed, give participation: minus each "
    "mode's total reaction, over its eigenvalue.",
)
MASS_ON_A_COUPLING = Kind(
    "mass-on-a-coupling",
    "{subject} has a point mass on a *DISTRIBUTING coupling's node, which the solver may drop",
    "Use *KINEMATIC, or put the mass on the structure's own nodes.",
)
SUDDEN_LOAD = Kind(
    "sudden-load",
    "{subject} keeps an earlier step's load, which acts in it as if it were applied at once",
    "Clear that load with OP=NEW.",
)
TRANSIENT = Kind(
    "step-transient",
    "{subject} is transient, and is no load",
    "To count it, name it in [[history]] increments.",
)
PEAKS_EARLIER = Kind(
    "peaks-earlier",
    "{subject} follows the *AMPLITUDE {name}, which rises and falls, and only its end is a load",
    "Solve the peak as a step of its own; or with NLGEOM, count it by [[history]] increments.",
)
LOAD_LOST = Kind(
    "load-lost",
    "{subject} does not get its *{load} ({where}) as it is written, since {why}",
    "Correct the deck, and solve again.",
)
INCREMENTS_MISS = Kind(
    "increments-miss-the-load",
    "{subject} is written at times that hold only {share:.0%} of its load's swing",
    "Write more increments, with *TIME POINTS at the load's peaks. The state before the first is "
    "not among them, so give a ramp as a [[load]].",
)
INHERITED_LOAD = Kind(
    "inherited-load",
    "{subject} still carries the *{family} of an earlier step, so it is no independent load",
    "If that is a preload, take the change between the two as a load, with steps = {steps}. "
    "If it is not meant, write '*{family}, OP=NEW' in the step.",
    only_if_scaled=True,
)
NON_LINEAR = Kind(
    "step-non-linear",
    "{subject} is non-linear through {through}. Screening scales and adds its last increment as if "
    "it were linear",
    "Take solved states as they are, with steps = [A, B].",
    SENTENCE,
    only_if_scaled=True,
)
INITIAL_STRESS = Kind(
    "initial-stress",
    "{subject} holds the stress of *INITIAL CONDITIONS ({where}), so it is no independent load",
    "Take the change between two steps as a load, with steps = [A, B].",
    only_if_scaled=True,
)
KEEP_THE_CLAMPS = (
    "Solve each load as an analysis of one step, and list the files: results = [...]. Or hold only "
    "U1 to U3, on two rows of nodes. Or state the supports once, with no OP=NEW in later steps."
)
RENEWED_ROTATIONS = Kind(
    "renewed-rotations",
    "{subject} holds rotations after '*BOUNDARY, OP=NEW', which CalculiX loses on shells. Its "
    "displacements do not show whether it did",
    KEEP_THE_CLAMPS,
)
TIE_MISSES = Kind(
    "tie-misses-nodes",
    "The solver left {count} nodes of tie {subject} loose: they lie beside the master's faces or "
    "up to {gap:.3g} off them, and the tolerance is {tolerance:.3g}",
    "If they are welded, give the tie a larger POSITION TOLERANCE, and solve again.",
)
TIE_BINDS_SIDES = Kind(
    "tie-binds-sides",
    "Tie {subject} also binds {count} nodes on the sides of its solid, so the load goes round the "
    "toe, whose stress is far too low",
    "Leave in its first surface only the faces that lie on the master, and solve again.",
)
_LOAD_OTHER_NODES = "Load other nodes, such as the master's or the next row, and solve again."
LOAD_ON_A_TIE = Kind(
    "load-on-a-tie",
    "{subject} loads {count} dependent nodes of a tie of shells, such as {node}, and the solver "
    "drops those loads",
    _LOAD_OTHER_NODES,
)
LOAD_UNTIES = Kind(
    "load-unties",
    "{subject} is solved with a loose tie: the first step loads {count} of its dependent nodes, "
    "such as {node}, and the solver does not bind a shell's loaded nodes",
    _LOAD_OTHER_NODES,
)
NO_SUPPORT = Kind(
    "no-support",
    "{subject} has no *BOUNDARY, so nothing holds the model",
    "Add the supports, and solve again.",
    SENTENCE,
)
DRIFTS = Kind(
    "model-drifts",
    "{subject} moves the model by over 1000 times its size, so it is probably not held and its "
    "stresses are not to be trusted",
    "Check *BOUNDARY and that the parts share nodes.",
)
