"""The reasons to doubt a result. An adapter declares those of its solver itself."""

from weldscreen.findings import REASON, SENTENCE, Finding, Kind, Worded

_SENTENCE_AND_CLAUSE = "{reason}; {cure_as_clause}."

# The model and its units.
UNITS = Kind(
    "units",
    'in "{length}" and "{stress}", {signs}',
    "Check length_unit and stress_unit.{advice}",
    "Check length_unit and stress_unit: {reason}.{advice}",
)
OTHER_MODULUS = Kind(
    "other-modulus",
    "The model's Young's modulus at a weld is {model:.0f} MPa, but [material] has {job:.0f}",
    "The default curves and notch factors are for steel.",
)
NO_STRESS = Kind(
    "no-stress", "Every stress at the welds is zero", "Check the loads and the supports."
)
OF_ADAPTER = Kind("adapter", "{text}", "", REASON)
EARLIER = Kind("earlier-warning", "{text}", "", REASON)

# Stress tables.
TABLE_IN_MEGAPASCALS = Kind(
    "table-in-megapascals",
    'A stress table is in MPa: stress_unit = "{subject}" is not applied',
    "Convert the table, and remove that key.",
    SENTENCE,
)
TABLE_HAS_NO_GEOMETRY = Kind(
    "table-has-no-geometry",
    "A stress table holds finished stresses: the job's keys for finding and excluding welds do "
    "not apply",
    "Remove them, or point results at the solver's file.",
    SENTENCE,
)
TABLE_HAS_NO_THICKNESS = Kind(
    "table-has-no-thickness",
    "The stress table has no thickness, so the thickness correction is left out",
    "Add the column thickness, in mm.",
    SENTENCE,
)

# Welds and locations.
WIDE_THROAT = Kind(
    "wide-throat", "Weld {subject} is too wide for a throat", "If it is a plate, rename its set."
)
SIDE_NAMES_NO_FACE = Kind(
    "side-names-no-face",
    "The side in [joints] names neither face of {subject}, so the worse counts",
    "Give those welds their own side.",
    SENTENCE,
)
FLAGGED = Kind(
    "flag",
    "Flag '{subject}' at {count} of {total} locations, such as {example}: {meaning}",
    "{request}",
    "{reason} {cure}",
)
NOTCH_ENDS_LEFT_OUT = Kind(
    "notch-ends-left-out",
    "peak_stress leaves out the two nodes at each end of an open notch line",
    "Check the ends by another method.",
    SENTENCE,
)
THIN_FOR_RADIUS = Kind(
    "thin-for-radius",
    "A plate is under 5 mm thick: IIW then asks for radius = 0.05",
    "Round its notches to that radius.",
    SENTENCE,
)

# Curves and corrections.
NO_THICKNESS_EXPONENT = Kind(
    "no-thickness-exponent",
    "Plates are over 25 mm thick, and no thickness_exponent is given in [corrections]",
    "Give the exponent of your design code, or 0 for none.",
    SENTENCE,
)
CURVE_NOT_CONFIRMED = Kind(
    "curve-not-confirmed",
    "The curve {subject} is not confirmed against the standard",
    "Check it against your copy.",
    SENTENCE,
)
CORRECTION_IGNORED = Kind(
    "correction-ignored",
    "{method} does not take the correction {subject}",
    "Remove it, or list a method that takes it.",
    SENTENCE,
)

# Single methods.
IDLE_METHODS = Kind(
    "idle-methods", "There is no location for {subject} to assess", "Remove them.", SENTENCE
)
ENERGY_IGNORES_CORRECTIONS = Kind(
    "energy-ignores-corrections",
    "[corrections] does not apply to the energy method",
    "List a code check beside it.",
    SENTENCE,
)
STATIC_LOAD_AT_YIELD = Kind(
    "static-load-at-yield",
    "The static load '{subject}' has no effect where the residual stress is at yield",
    "Set residual in [method.energy] or [[weld]] to let mean stress count.",
)
LOADS_SHARE_A_STEP = Kind(
    "loads-share-a-step",
    "Several loads use step {subject}. They are taken to act at the same time",
    "Blocks that follow each other are a [[spectrum]].",
    _SENTENCE_AND_CLAUSE,
)
FINDLEY_AT_YIELD = Kind(
    "findley-at-yield",
    "As welded, findley gives no life above {cycles:.2g} cycles, however small the load",
    "Use another method for longer lives.",
    SENTENCE,
)
MODE_III_UNDER_NORMAL_STRESS = Kind(
    "mode-iii-under-normal-stress",
    "mode_iii counts shear alone, but the normal stress is large",
    "List a method for normal stress beside it.",
    SENTENCE,
)
MODE_III_OUTSIDE_FIT = Kind(
    "mode-iii-outside-fit",
    "mode_iii was fitted for a {subject} from {low} to {high} mm, and this is outside",
    "Check the toe by another method.",
    SENTENCE,
)
PEAK_STRESS_RELIEVED = Kind(
    "peak-stress-relieved",
    "At {count:,} of the peak_stress locations, less shear would give more damage, since the curve "
    "for mixed modes is the stronger: {of_opening:.3g} for {damage:.3g} at {subject}",
    "Set opening_floor = true to count that.",
)
PEAK_STRESS_TOO_THIN = Kind(
    "peak-stress-too-thin",
    "The curves of peak_stress hold from 2 mm of thickness on",
    "Check thinner plates by another method.",
    SENTENCE,
)
NO_MILD_NOTCH_CHECK = Kind(
    "no-mild-notch-check",
    "No plate was found beside {subject}, so it has no mild-notch check",
    "Check its structural stress by hand.",
    SENTENCE,
)
NO_NOTCH_FACTOR = Kind(
    "no-notch-factor",
    "No notch factor is given for {subject}: there is next to no structural stress across the toe",
    "Take it from a load across the toe.",
    SENTENCE,
)
PARENT_PAST_YIELD = Kind(
    "parent-past-yield",
    "Parent metal passes its yield strength at {where}, with up to {peak:.0f} MPa at {subject}. "
    "The curves are for elastic stress, and static strength is not checked",
    "Check the loads, and the static strength there.",
    SENTENCE,
)
SIGNED_VON_MISES = Kind(
    "signed-von-mises",
    "The signed von Mises stress jumps where the hydrostatic stress changes sign, so it can be far "
    "off under shear",
    "Check the worst places by another criterion.",
)


def of_adapter(text: str) -> Finding:
    """The finding behind one of an adapter's warnings, which may be plain text."""
    return text.finding if isinstance(text, Worded) else OF_ADAPTER.of(text=text)
