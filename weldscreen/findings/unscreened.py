"""The reasons why something that looks like a weld, or is part of one, was not assessed."""

from dataclasses import replace

from weldscreen.findings import REASON, REASON_AND_CURE, SENTENCE_AND_CURE, Kind

_WELD, _JOINT, _SET = "weld {subject}", "joint {subject}", "set {subject}"
_ROOT, _TOE, _PART = "the root of {subject}", "a toe of weld {subject}", "a part of weld {subject}"
_NOTCH = "the notch {subject}"
_BY_HAND = "If it is a weld, check it by other means."
_TAKE_BACK = "To assess it, remove that key."


def _kind(code: str, what: str, reason: str, cure: str, line: str = REASON) -> Kind:
    """It matters where the model has enough stress."""
    return Kind(code, reason, cure, line, what, by_stress=True)


def _unknown(code: str, what: str, reason: str, cure: str, line: str = REASON) -> Kind:
    """It always matters, since the model's stress there says nothing of the real joint's."""
    return Kind(code, reason, cure, line, what)


def _harmless(code: str, what: str, reason: str, cure: str) -> Kind:
    return Kind(code, reason, cure, REASON, what, margin=0.0)


# The job's own choice.
WELD_EXCLUDED = _harmless("weld-excluded", _WELD, "the job excludes it", _TAKE_BACK)
JOINT_EXCLUDED = _harmless("joint-excluded", _JOINT, "the job excludes it", _TAKE_BACK)
NOTCH_EXCLUDED = _harmless("notch-excluded", _NOTCH, "the job excludes it", _TAKE_BACK)
FINDING_OFF = _harmless(
    "finding-off",
    "joints that the job does not name",
    "find is false",
    "To assess them, remove that key.",
)

# What the results or the adapter lack.
UNASSESSED = _kind("unassessed", "{subject}", "{why}", _BY_HAND)  # in the adapter's words
NO_TRANSVERSE_SHEAR = _kind(
    "no-transverse-shear",
    _ROOT,
    "the results hold no transverse shear",
    "{request}",
    SENTENCE_AND_CURE,
)
NO_SOLID_STRESS = _unknown(
    "no-solid-stress",
    _WELD,
    "the results hold no stresses for solids",
    "Ask the solver to write them.",
)
NO_PLATE = _unknown("no-plate", _WELD, "it has no plate to read", _BY_HAND)
SHELLS_ON_SOLIDS = _kind(
    "shells-on-solids",
    "shells that share nodes with solids",
    "a solid's nodes take no moment, so such a joint is a hinge; and a shell that lies on a solid "
    "is not assessed",
    "Tie the faces of the shell's edge to the solid.",
)

# Rows of throat shells, and toes that the job names.
SET_OF_NO_SHELLS = _kind(
    "set-of-no-shells",
    _SET,
    "these elements are not shells",
    "Rename the set: WELD in a name stands for throat shells.",
)
# The joints of such plates are found like any others.
SET_OF_PLATES = _harmless(
    "set-of-plates",
    _SET,
    "these shells are wide, or run straight through a junction: they are plates, not throats",
    "Rename the set, or leave only throat shells in it.",
)
SET_BETWEEN_THROATS = _kind(
    "set-between-throats",
    _SET,
    "these shells touch only other throats, so they count as a plate",
    "Rename the set.",
    REASON_AND_CURE,
)
THROAT_DETACHED = _unknown(
    "throat-detached",
    _WELD,
    "its throat shares no edge with a plate",
    "Make the meshes match.",
    "{reason}: {cure_as_clause}",
)
TOE_DETACHED = _unknown(
    "toe-detached",
    _TOE,
    "this edge of the throat shares no nodes with a plate",
    "Make the meshes match.",
)
TOE_AT_PLATE_END = _kind(
    "toe-at-plate-end",
    _TOE,
    "the plate ends at this toe, so no element lies beyond it",
    "Model the plate beyond the toe.",
)
ELEMENTS_OFF_TOE = _kind(
    "elements-off-toe",
    "toe elements of weld {subject}",
    "they do not touch a toe",
    "Take them out of the set, or name the toe's nodes with toe_nodes.",
)
TOE_NOT_NAMED = _kind("toe-not-named", _TOE, "toe_elements leaves it out", "Add it to that set.")
ONLY_NAMED_TOES = _kind(
    "only-named-toes",
    "the root and any other toes of {subject}",
    "toe_elements names toes alone",
    "Name the weld's throat shells with elements, or its line with nodes.",
)

# Welds that are found between shells.
_NAME_IT = 'To assess it, add [[weld]] name = "{subject}"'
FOLD = _kind(
    "fold",
    _JOINT,
    "doubtful: a sharp fold within one part, taken for a bend",
    _NAME_IT,
    SENTENCE_AND_CURE,
)
FLUSH = replace(
    _kind(
        "flush",
        _JOINT,
        "doubtful: two parts of one thickness meet in one plane or at a slight kink, which may "
        "be a butt weld",
        _NAME_IT,
        SENTENCE_AND_CURE,
    ),
    times_as_strong=71 / 18,  # a butt weld's class
)
OUTLINE_NOTCH = replace(
    _kind(
        "outline-notch",
        "sharp corners in the outline of {subject}",
        "doubtful: an in-plane gusset of the same section may end there",
        "Give a gusset a section of its own, or name its weld by nodes in a [[weld]].",
        SENTENCE_AND_CURE,
    ),
    times_as_strong=50 / 18,  # such a gusset's class
)
UNTIED_EDGE = _unknown(
    "untied-edge",
    _JOINT,
    "doubtful: this edge lies on another plate, but shares no nodes and no tie with it",
    _NAME_IT,
    SENTENCE_AND_CURE,
)
LAP_ROOT = _kind(
    "lap-root",
    _ROOT,
    "a lap's forces do not pass through its edge",
    "Model the fillet as a row of shells.",
    REASON_AND_CURE,
)
TIED_PAST_THE_EDGE = _unknown(
    "tied-past-the-edge",
    _WELD,
    "its tie also binds nodes inside the plate, so the load goes round the toe and the root",
    "Let the parts share their nodes, or tie the plate's edge and not its whole face.",
    REASON_AND_CURE,
)
TIE_OFF_EDGES = _kind(
    "tie-off-edges",
    "tie {subject}",
    "{count} of its nodes are not on the edge of a shell that lies on another",
    "If it stands for a weld, let the parts share their nodes there.",
)

# Solids.
ROUNDED_CORNER = _kind(
    "rounded-corner",
    "a concave corner",
    "it is rounded, to under {radius:g} mm",
    "If it is a toe, name its line by nodes.",
    REASON_AND_CURE,
)
DOUBTFUL_RADIUS = replace(
    _kind(
        "doubtful-radius",
        "a concave radius",
        "doubtful: it is too wide for a fillet, or no plate lies beside it",
        "If it is a weld, name its toes by nodes.",
        SENTENCE_AND_CURE,
    ),
    times_as_strong=36 / 18,  # the root of a fillet that large
)
# The notch of a sharp corner is in its elements' stress.
INSIDE_A_SECTION = replace(
    _kind(
        "inside-a-section",
        _JOINT,
        "doubtful: a corner with no bead inside a closed section, which no welder reaches",
        _NAME_IT,
        SENTENCE_AND_CURE,
    ),
    times_as_strong=90 / 18,  # a toe's class; the root is that of the weld outside
)
MACHINED_CORNER = replace(
    _kind(
        "machined-corner",
        _JOINT,
        "doubtful: a corner between thick parts of one piece, taken to be machined",
        _NAME_IT,
        SENTENCE_AND_CURE,
    ),
    times_as_strong=36 / 18,
)
FASTENER = _kind(
    "fastener",
    _JOINT,
    "doubtful: a round head that is tied over a hole, taken for a bolt's",
    _NAME_IT,
    SENTENCE_AND_CURE,
)
UNTIED_BODY = _unknown(
    "untied-body",
    _JOINT,
    "doubtful: one body ends on another, but shares no nodes and no tie with it",
    _NAME_IT,
    SENTENCE_AND_CURE,
)
TIE_WITHOUT_OUTLINE = _kind(
    "tie-without-outline",
    "tie {subject}",
    "no edge of a solid was found at which its faces end on each other",
    "If it stands for a weld, name its toes by nodes.",
    REASON_AND_CURE,
)
SHARED_EDGE = _kind(
    "shared-edge",
    "solids that meet in a line",
    "they share an edge and no face",
    "If it is a weld, model its throat.",
    REASON_AND_CURE,
)
CORNER_ON_A_CUT = _kind(
    "corner-on-a-cut",
    "an edge of the sector's cut",
    "it may be a toe in the whole model",
    "Cut the sector square through its plates, clear of the welds.",
    REASON_AND_CURE,
)
NO_ROOT_GAP = _kind(
    "no-root-gap",
    _ROOT,
    "no plate was found that ends there and brings its force",
    'If it has no root, write type = "full_penetration".',
    REASON_AND_CURE,
)
FUSED_BEYOND_BEADS = _kind(
    "fused-beyond-its-beads",
    _ROOT,
    "the parts are also fused along corners with no bead, which take load off this one",
    "Model the gap, or tie the parts by their beads alone. If those corners are welded too, give "
    "them a type.",
    REASON_AND_CURE,
)
GAP_WITHOUT_ROOT = _kind(
    "gap-without-root",
    "the end of an unfused gap",
    "it is no fillet's root, as in a butt weld with partial penetration",
    "Check it by peak_stress, or by other means.",
    REASON_AND_CURE,
)
TOO_COARSE = _kind(
    "too-coarse",
    _PART,
    "the mesh is too coarse there",
    "Use second-order elements of one plate thickness.",
    "{reason}: {cure_as_clause}",
)
READ_OUT_LOST = _kind(
    "read-out-lost",
    _PART,
    "a read-out point lies outside the mesh, or in a pyramid",
    "Mesh the plate there with tetrahedra, wedges or bricks, or choose another stress rule.",
)

# The notches of the local approaches.
NOTCH_TOO_SHORT = _kind(
    "notch-too-short", _NOTCH, "it has fewer than five nodes", "Refine the mesh along it."
)
NOTCH_NOT_IN_TETRAHEDRA = _kind(
    "notch-not-in-tetrahedra",
    _NOTCH,
    "peak_stress needs quadratic tetrahedra",
    "Mesh the notch with those.",
)
NOTCH_IN_NARROW_GAP = _kind(
    "notch-in-narrow-gap",
    _NOTCH,
    "it is a corner of a narrow gap",
    "Let the gap's faces meet in a tip.",
    REASON_AND_CURE,
)
NOTCH_TOO_COARSE = _kind(
    "notch-too-coarse",
    _NOTCH,
    "the elements are larger than the notch's characteristic size",
    "Refine the mesh there.",
)
OTHER_RADIUS = _kind(
    "other-radius",
    _NOTCH,
    "its radius is {measured:.2g} mm, not {radius:g}",
    "Round it to the reference radius.",
)
RADIUS_TOO_COARSE = _kind(
    "radius-too-coarse",
    _NOTCH,
    "its elements are longer than its radius allows",
    "Use elements of a quarter of the radius.",
)

# What the job's methods leave.
WELD_WITHOUT_METHOD = _kind(
    "weld-without-method",
    _WELD,
    "no method that the job lists takes it",
    "Add one such as [method.hot_spot].",
    REASON_AND_CURE,
)
ROOT_WITHOUT_METHOD = replace(WELD_WITHOUT_METHOD, code="root-without-method", what=_ROOT)
LOCATIONS_WITHOUT_METHOD = _unknown(
    "locations-without-method",
    "{count:,} locations",
    "no method that the job lists takes them",
    "Add one such as [method.hot_spot].",
)
# Such roots are judged by another method, or else as stresses that no method sees.
ROOTS_WITHOUT_METHOD = _harmless(
    "roots-without-method",
    "every root",
    "{subject}, which ranks the locations, covers only toes",
    "List a method that covers roots, such as hot_spot, first.",
)

# From a result folder that holds only the words.
EARLIER_JOINT = _kind(
    "earlier-unscreened", "{subject}", "{text}", "Run the job on the solver's file."
)
