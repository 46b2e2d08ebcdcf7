"""The reasons to doubt a result. An adapter declares those of its solver itself.

A margin of 2 stands for a quarter more stress, where a method is used just outside its range.
"""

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
STEP_WITHOUT_STRESS = Kind(
    "step-without-stress",
    "These steps have no stress at any weld: {subject}",
    "Check their loads and supports.",
    margin=0.0,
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
TABLE_IN_MILLIMETRES = Kind(
    "table-in-millimetres",
    'A stress table\'s thickness is in mm: length_unit = "{subject}" holds for its positions alone',
    "Check that the thickness is in mm.",
    margin=3.5,  # a plate of 100 mm, at an exponent of 0.3
)
TABLE_HAS_NO_GEOMETRY = Kind(
    "table-has-no-geometry",
    "A stress table holds finished stresses: the job's keys for finding and excluding welds do "
    "not apply",
    "Remove them, or point results at the solver's file.",
    SENTENCE,
    margin=0.0,
)
TABLE_HAS_NO_THICKNESS = Kind(
    "table-has-no-thickness",
    "The stress table has no thickness, so the thickness correction is left out",
    "Add the column thickness, in mm.",
    SENTENCE,
    margin=3.5,  # a plate of 100 mm, at an exponent of 0.3
)
TABLE_TOO_THIN = Kind(
    "thickness-not-in-millimetres",
    "The stress table has a thickness of {thinnest:g}, which is read as mm whatever length_unit is",
    "Give it in mm.",
    margin=3.5,
)

# Welds and locations.
OTHER_UNITS = Kind(
    "other-units",
    'The job says {key} = "{given}", which is used, but {subject} states "{stated}"',
    "Remove that key, unless the model was built in other units than it states.",
)
WIDE_THROAT = Kind(
    "wide-throat", "Weld {subject} is too wide for a throat", "If it is a plate, rename its set."
)
SIDE_NAMES_NO_FACE = Kind(
    "side-names-no-face",
    "The side in [joints] names neither face of {subject}, so the worse counts",
    "Give those welds their own side.",
    SENTENCE,
    margin=0.0,
)
NO_LONGER_FOUND = Kind(
    "weld-not-found",
    "The job names {subject}, but that part has no such weld. If the job is from the first "
    "release, its other numbers may now stand for other welds",
    "Check the names with `weldscreen inspect`.",
)
FLAGGED = Kind(
    "flag",
    "Flag '{subject}' at {count} of {total} locations, such as {example}: {meaning}",
    "Mend the cause, or judge those locations by other means. {request}",
    "{reason} {request}",
)
NOTCH_ENDS_LEFT_OUT = Kind(
    "notch-ends-left-out",
    "peak_stress leaves out the two nodes at each end of an open notch line",
    "Check the ends by another method.",
    SENTENCE,
    margin=2.0,
)
THIN_FOR_RADIUS = Kind(
    "thin-for-radius",
    "A plate is under 5 mm thick: IIW then asks for radius = 0.05",
    "Round its notches to that radius.",
    SENTENCE,
    margin=2.0,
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
    margin=0.0,
)
CURVES_FOR_STEEL = Kind(
    "curves-for-steel",
    "[material] has a Young's modulus of {young:.0f} MPa, but the curves are for steel",
    "Give the metal's own curves, such as IIW FAT36 aluminium.",
)
ONE_CREDIT = Kind(
    "one-credit",
    "{subject} and the treatment {treatment} are credits for one thing, so only {which} counts",
    "Remove one.",
    SENTENCE,
    margin=0.0,
)
BSK_ON_ONE_STRESS = Kind(
    "bsk-on-one-stress",
    "bsk99's limit of 1.1 is for combined stresses, and lets a single one exceed its class by 10 %",
    "Check that stress alone too, as by nominal.",
    margin=1.1**3,
)
DNV_WORSE_OF_TWO = Kind(
    "dnv-worse-of-two",
    "On DNV's curves, the worse counts of the method's own rule and of DNV's stress range, whose "
    "formulas are not confirmed against the standard",
    "Check them against your copy.",
    SENTENCE,
    margin=0.0,
)

# The job as a whole.
OVERRULED_KEY = Kind(
    "overruled-key",
    "The key {subject} has no effect, since the welds that take it have their own",
    "Remove it.",
    margin=0.0,
)
UNUSED_KEY = Kind(
    "unused-key",
    "The key {subject} is given, but has no effect on this input with the methods {methods}",
    "List a method that takes it, give it where it applies, or remove it.",
)
PHASE_OF_ONE_LOAD = Kind(
    "phase-of-one-load",
    "The phase of the load '{subject}' has no effect, since no other load has its cycles",
    "Give loads that act in step the same cycles.",
    margin=0.0,
)
STATIC_LOAD_WITHOUT_MEAN = Kind(
    "static-load-without-mean",
    "The static load '{subject}' has no effect, since no listed method counts mean stress here",
    "Remove it, or give a rule for the mean.",
    SENTENCE,
    margin=0.0,
)
SPECTRUM_WITHOUT_MEAN = Kind(
    "spectrum-without-mean",
    "The spectrum '{subject}' gives no mean, so it is taken as 0, and here the mean counts",
    "Add the column mean.",
    margin=1.6**5,  # the largest credit for a low residual stress, on a slope of 5
)
MEAN_NOT_READ = Kind(
    "mean-not-read",
    "The spectrum '{subject}' has no column mean, which counts here. Not read: {columns}",
    "Name the column of the means so, or add one.",
)
MISSPELT_COLUMN = Kind(
    "misspelt-column",
    "The stress table's column '{subject}' is not read",
    "Name it '{meant}', or remove it.",
)
COLUMN_FOR_THE_JOB = Kind(
    "column-for-the-job",
    "The stress table's column '{subject}' is not read",
    "Give classes and corrections in the job's [[weld]], and remove the column.",
)
NOT_CONSTANT = Kind(
    "not-constant",
    "The job says that the amplitude is constant, which gives {found:.3g} at {at}. It is variable "
    "there, which gives {other:.3g}",
    "Remove amplitude from [corrections].",
)
ACCEPTS_NOTHING = Kind(
    "accepts-nothing",
    "[[accept]] names the point '{subject}', which this run does not have",
    "Check its id, or remove it.",
    margin=0.0,
)
UNSEEN_STRESS = Kind(
    "unseen-stress",
    "No listed method judges {component} here on its own curve. With it, on the weld's class or "
    "the usual one, the damage would be {damage:.3g}",
    "List [method.hot_spot]; for tau_par, your code's interaction method, with the class in "
    "[[weld]].",
)
METHOD_OVER_LIMIT = Kind(
    "method-over-limit",
    "{method} gives a damage of {found:.3g}, at a weld that the ranking passes",
    "Decide which method governs. If it is this one, list it first.",
)
CONSTANT_BY_CHANCE = Kind(
    "constant-by-chance",
    "Independent loads count as one constant amplitude, which gives {found:.3g} at "
    "{at}. As variable amplitude they give {other:.3g}",
    "Say which it is, with amplitude in [corrections].",
)
LIMIT_BESIDE_SHEAR = Kind(
    "limit-beside-shear",
    "The normal stress at {at} is under its fatigue limit and adds nothing, while shear does "
    "damage. That gives {found:.3g}, and without that limit {other:.3g}",
    "Say whether the limit holds, with amplitude in [corrections].",
)
IN_STEP_BY_DEFAULT = Kind(
    "in-step-by-default",
    "Loads with no phase act in step, since another of their cycles has one, which gives "
    "{found:.3g} at {at}. As independent loads they give {other:.3g}",
    "Give each of them its phase, or other cycles.",
)
BETWEEN_BLOCKS = Kind(
    "between-blocks",
    "A spectrum's blocks have different means, and alone give {found:.3g} at {at}. With the larger "
    "cycles from block to block they give {other:.3g}",
    "Add those cycles as blocks, or write the loading as a history.",
)
TREATMENT_OUT_OF_RANGE = Kind(
    "treatment-out-of-range",
    "A treatment or a good quality has its whole credit at {at}, outside the range that IIW gives "
    "for it. That gives {found:.3g}, and as welded {other:.3g}",
    "Give the weld the class that your code allows there, in place of the treatment.",
)
OVER_THE_HIGHEST_CLASS = Kind(
    "over-the-highest-class",
    "A treatment or quality raises the class at {at} past 112, which is IIW's highest for it. "
    "That gives {found:.3g}, and class 112 gives {other:.3g}",
    "Give the weld that class, in place of the treatment.",
)
CREDIT_OF_ANOTHER_CODE = Kind(
    "credit-of-another-code",
    "A class of another code has IIW's credit for a low residual stress at {at}, where that "
    "code gives less. That gives {found:.3g}, and with no credit {other:.3g}",
    'Set residual_stress = "high" for that weld.',
)
SHEAR_UNDER_TENSION = Kind(
    "shear-under-tension",
    "Shear has the credit for a low residual stress at {at}, under a tension across the weld of "
    "over 0.2 times yield. That gives {found:.3g}, and without that credit {other:.3g}",
    'Set residual_stress = "high" for that weld.',
)
BETWEEN_PARTS = Kind(
    "between-parts",
    "The loads, each spectrum and each history act alone, which gives {found:.3g} at {at}. If they "
    "take turns {turns:.3g} times, the cycles from one to another make that {other:.3g}",
    "Write what follows each other as one history, or add those cycles as a load.",
)
ENCODING_GUESSED = Kind(
    "encoding-guessed",
    "{subject} is not UTF-8, and was taken as {encoding}, so its names may be garbled",
    "Save it as UTF-8.",
    margin=0.0,
)
ROWS_SKIPPED = Kind(
    "rows-skipped",
    "In {subject}, some rows were not taken for samples: {rows}",
    "Remove them to silence this.",
    SENTENCE,
    margin=0.0,
)
BLOCK_SKIPPED = Kind(
    "block-skipped",
    "In {subject}, a row has a block's numbers, but is not labelled as the others are: {rows}",
    "Label all blocks with words, or all with numbers; or remove it.",
)
FOOTER_MAY_SCALE = Kind(
    "footer-may-scale",
    "{subject} ends with '{words}', but its numbers are taken as written",
    "Give scale or repeats as that line says, and remove the line.",
)
COUNTS_NOT_READ = Kind(
    "counts-not-read",
    "In {subject}, the column '{column}' may count or scale the cycles, and is not read",
    "Put each block's whole cycles and its load in their own columns, and remove that one.",
)
COLUMNS_NOT_READ = Kind(
    "columns-not-read",
    "In {subject}, these columns of numbers have no effect: {columns}",
    "If they scale a block's cycles or its load, multiply them in; else remove them.",
    SENTENCE,
    margin=0.0,
)
MAY_BE_BINS = Kind(
    "may-be-bins",
    "No two rows of {subject} overlap, as with the classes of a histogram, but each is read as a "
    "cycle's two ends",
    "If they are classes of range, give each one's upper edge in a column range.",
)
WORTH_MORE = Kind(
    "worth-more-than-listed",
    "The events of {subject} last {listed:.4g} hours, and the job's worth is {worth:.4g}",
    "worth only names the life; to count more, give repeats. If the rest is idle, list that too.",
)
PAUSES = Kind(
    "time-has-pauses",
    "The time of {subject} stands still for {seconds:.4g} s, which do not count for its duration",
    "",
    SENTENCE,
    margin=0.0,
)
SLOW_CLOCK = Kind(
    "slow-clock",
    "{subject} has {step:.3g} s from sample to sample, which is unusual, and decides its damage",
    "If its time is in seconds, confirm that with the key rate; else head it such as time [ms].",
)
UNIT_NOT_STATED = Kind(
    "unit-not-stated",
    "{subject} states no unit that was understood, so it is taken to be in {unit}",
    "",
    SENTENCE,
    margin=0.0,
)
CHANNEL_UNREAD = Kind(
    "channel-unread",
    "Channel {subject} cannot be read ({where}): {why}",
    "Mend it.",
    SENTENCE,
    margin=0.0,
)
NO_DATA_MARK = Kind(
    "no-data-mark",
    "Channel {subject} holds {mark:g} in {count} samples, as programs write for a missing value",
    "Mend the gap, or leave it out with window.",
)
SPIKES = Kind(
    "spikes",
    "Channel {subject} has {count} spikes, such as {value:.4g} at sample {at}, which are counted",
    "If they are no loads, remove them.",
    margin=0.0,
)
DRIFT = Kind(
    "drift",
    "The level of channel {subject} drifts by {drift:.3g}, which is counted as a load",
    "If the sensor drifted, remove the trend.",
    margin=0.0,
)
SAMPLED_SLOWLY = Kind(
    "sampled-slowly",
    "Channel {subject} has about {each:.1f} samples in a cycle, so they miss its peaks",
    "Sample at ten times its highest frequency, or resample it with a sinc filter.",
    margin=2.0,
)
UNUSED_STEPS = Kind(
    "unused-steps",
    "No load, spectrum or history uses the solved {subject}",
    "Give each a load, if it acts in service.",
    SENTENCE,
    margin=0.0,
)
STRESS_ELSEWHERE = Kind(
    "stress-elsewhere",
    "No weld is assessed or listed near {at} on {subject}, and no support or load is known there. "
    "A toe would have a damage of {damage:.3g} there{more}",
    "If there is a weld, name its nodes in a [[weld]]. If there is none, accept this point, or "
    "list [method.parent].",
)
UNCERTAIN = Kind(
    "uncertain",
    "The damage is {found:.3g}, but with the stress that a finer mesh may give it is {other:.3g}",
    "Mesh there with second-order elements about as long as the plate is thick. If they are so "
    "already, the weld needs a margin.",
)
THROAT_TOO_LARGE = Kind(
    "throat-too-large",
    "Its throat is over 1.5 times its plate, and the root has a damage of {found:.3g}. With the "
    "largest usual throat it has {other:.3g}",
    "Check the throat, which is in mm.",
)
WORSE_MAKE_UP = Kind(
    "worse-make-up",
    "The weld's type is assumed, and its root has a damage of {found:.3g}. As a single fillet that "
    "bears the whole moment of its offset, it has {other:.3g}",
    "Give its type in [joints] or [[weld]].",
)
BY_THE_THROAT = Kind(
    "by-the-throat",
    "The root has a damage of {found:.3g} by its cross-section, and of {other:.3g} by the nominal "
    "stress in its throat, which the codes ask for",
    'Say which counts, with root_stress = "section" or "formula".',
)
BYPASSED_THROAT = Kind(
    "bypassed-throat",
    "The plate runs on under the throat shells to the other plate, and takes their load. If the "
    "throats bore it, the root's damage would be {other:.3g}",
    "End the plate at the toe, or accept this for a weld with full penetration.",
)
MAY_BE_CUT = Kind(
    "may-be-cut",
    "Two plates cross, and the model does not show which is cut. If it is this one, which is taken "
    "to run through, its root's damage is {other:.3g}",
    "Name the plate that runs through, with through in [joints].",
)
NO_NODAL_FORCES = Kind(
    "no-nodal-forces",
    "{count} of the welds, such as {example}, are read from the elements' stresses, which are less "
    "sure than nodal forces. The results hold none for them, or too few digits",
    "{request}",
    margin=0.0,
)
NO_SECTION = Kind(
    "no-section",
    "No cross-section is solved for {subject}, or for a part of it: {cause}. The structural rule "
    "holds there",
    "Judge it by that rule, or model its notches in solids.",
    SENTENCE,
    margin=0.0,
)
CURVE_OF_ANOTHER_RADIUS = Kind(
    "curve-of-another-radius",
    "The curve of section_notch has the class {fat:g}, and is used on notches of radius {subject} "
    "mm, whose usual class is {usual:g}",
    "Name one of IIW's notch curves, which then follows the radius.",
)
READ_AT_THE_TOE = Kind(
    "read-at-the-toe",
    "toe_distance reads the stress away from the junction. A shell model has no weld to stiffen "
    "it, so at the true toe of a hollow section that is 8 to 45 % low",
    "Remove toe_distance, or model the weld in solids.",
    margin=6.0,
)
PRELOAD_LEFT_OUT = Kind(
    "preload-left-out",
    "A load that never returns to zero does not act under the spectra and histories, which gives "
    "{found:.3g} at {at}. With its mean under them they give {other:.3g}",
    "Give its lasting part as a static load, with min = max.",
)
LOAD_MAY_DWELL = Kind(
    "load-may-dwell",
    "The loads are no mean under the spectra and histories, which gives {found:.3g} at {at}. If "
    "they stand at one end meanwhile, the credit for a low mean falls, and that gives {other:.3g}",
    "If they do, give that level as a static load, with min = max, or put it in the history.",
)
SEVERAL_RESULTS = Kind(
    "several-results",
    "{subject} holds several results, and the steps are counted on through them: {order}",
    "To use only one of them, name it in result_name.",
    margin=0.0,
)
OF_ANOTHER_FAMILY = Kind(
    "curve-of-another-family",
    "The job has a curve of the family {family}, but {subject} is on one for steel in air",
    "Give it a curve of that family.",
)
OF_ANOTHER_STRESS = Kind(
    "curve-of-another-stress",
    "{subject} is {curve}, which is a curve for {stress} stress",
    "Name one for the other stress: `weldscreen curves` lists them.",
)
FLAGGED_WELD = Kind(
    "flagged",
    "The damage is {found:.3g}, with the flag '{flag}': {meaning}",
    "Mend the cause, or judge the weld by other means. {request}",
)
EARLIER_KEY_DROPPED = Kind(
    "earlier-key-dropped",
    "The job that made this result folder gave {subject}, and this one does not, so the default "
    "holds",
    "Give it again: a folder passes on its stresses, and not its job.",
)
LESS_LOAD_MORE_DAMAGE = Kind(
    "less-load-more-damage",
    "{less}, {subject} gives more damage: {other:.3g} for {found:.3g} at {at}. The published "
    "method lowers the damage so",
    "Check that location by another method.",
)
SHAKEDOWN = Kind(
    "shakedown",
    "{less}, {subject} gives more damage: {other:.3g} for {found:.3g} at {at}. The method takes "
    "the rarest load to come first, which lowers the residual stress, and the damage, for all "
    "others",
    "Set shakedown = false in [method.energy] to give no such credit.",
)

# Single methods.
IDLE_METHODS = Kind(
    "idle-methods",
    "There is no location for {subject} to assess",
    "Remove them.",
    SENTENCE,
    margin=0.0,
)
ENERGY_IGNORES_PHASE = Kind(
    "energy-ignores-phase",
    "energy takes loads whose phases differ by other than 0 or 180 degrees as independent, so a "
    "history of the same loads gives less damage",
    "Write them as a history.",
    SENTENCE,
    margin=0.0,
)
STATIC_LOAD_AT_YIELD = Kind(
    "static-load-at-yield",
    "The static load '{subject}' has no effect where the residual stress is at yield",
    "Set residual in [method.energy] or [[weld]] to let mean stress count.",
    margin=0.0,
)
LOADS_SHARE_A_STEP = Kind(
    "loads-share-a-step",
    "Several loads use step {subject}. They are taken to act at the same time",
    "Blocks that follow each other are a [[spectrum]].",
    _SENTENCE_AND_CLAUSE,
    margin=0.0,
)
FINDLEY_AT_YIELD = Kind(
    "findley-at-yield",
    "As welded, findley gives no life above {cycles:.2g} cycles, however small the load",
    "Use another method for longer lives.",
    SENTENCE,
    margin=0.0,
)
MODE_III_UNDER_NORMAL_STRESS = Kind(
    "mode-iii-under-normal-stress",
    "mode_iii counts shear alone, but the normal stress is large",
    "List a method for normal stress beside it.",
    SENTENCE,
    margin=0.0,
)
MODE_III_OUTSIDE_FIT = Kind(
    "mode-iii-outside-fit",
    "mode_iii was fitted for a {subject} from {low} to {high} mm, and this is outside",
    "Check the toe by another method.",
    SENTENCE,
    margin=2.0,
)
PEAK_STRESS_RELIEVED = Kind(
    "peak-stress-relieved",
    "At {count:,} of the peak_stress locations, less shear would give more damage, since the curve "
    "for mixed modes is the stronger: {of_opening:.3g} for {found:.3g} at {at}",
    "Set opening_floor = true to count that.",
)
PEAK_STRESS_FOR_STEEL = Kind(
    "peak-stress-for-steel",
    "A weld has a class for aluminium, but the curves of peak_stress are for steel",
    "Use another method.",
)
PEAK_STRESS_TOO_THIN = Kind(
    "peak-stress-too-thin",
    "The curves of peak_stress hold from 2 mm of thickness on",
    "Check thinner plates by another method.",
    SENTENCE,
    margin=2.0,
)
NO_MILD_NOTCH_CHECK = Kind(
    "no-mild-notch-check",
    "No plate was found beside {subject}, so it has no mild-notch check",
    "Check its structural stress by hand.",
    SENTENCE,
    margin=4.1,  # the least notch factor of 1.6, cubed
)
NO_NOTCH_FACTOR = Kind(
    "no-notch-factor",
    "No notch factor is given for {subject}: there is next to no structural stress across the toe",
    "Take it from a load across the toe.",
    SENTENCE,
    margin=0.0,
)
PARENT_PAST_YIELD = Kind(
    "parent-past-yield",
    "Parent metal passes its yield strength at {where}, with up to {peak:.0f} MPa at {subject}. "
    "The curves are for elastic stress, and static strength is not checked",
    "Check the loads, and the static strength there.",
    SENTENCE,
    margin=0.0,
)
SIGNED_VON_MISES = Kind(
    "signed-von-mises",
    "The signed von Mises stress jumps where the hydrostatic stress changes sign, so it can be far "
    "off under shear",
    "Check the worst places by another criterion.",
    margin=0.0,
)


def of_adapter(text: str) -> Finding:
    """The finding behind one of an adapter's warnings, which may be plain text."""
    return text.finding if isinstance(text, Worded) else OF_ADAPTER.of(text=text)
