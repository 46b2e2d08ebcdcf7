"""The history part of a deck: what each step is, asks for, and inherits from the steps before."""

from dataclasses import dataclass, field

import numpy as np

from weldscreen.support.arrays import Array
from weldscreen_calculix import scan
from weldscreen_calculix.cards import Card
from weldscreen_calculix.deck import Deck, Sets, whole

PROCEDURES = {
    *("STATIC", "FREQUENCY", "COMPLEXFREQUENCY", "BUCKLE", "DYNAMIC", "MODALDYNAMIC", "VISCO"),
    *("STEADYSTATEDYNAMICS", "HEATTRANSFER", "CFD", "ELECTROMAGNETICS", "SENSITIVITY", "GREEN"),
    *("COUPLEDTEMPERATURE-DISPLACEMENT", "UNCOUPLEDTEMPERATURE-DISPLACEMENT", "NOANALYSIS"),
    *("SUBSTRUCTUREGENERATE", "ROBUSTDESIGN", "CRACKPROPAGATION", "FEASIBLEDIRECTION"),
}
NONLINEAR = {
    *("PLASTIC", "CREEP", "HYPERELASTIC", "HYPERFOAM", "DEFORMATIONPLASTICITY", "USERMATERIAL"),
    *("CONTACTPAIR", "GAP", "MODELCHANGE"),
}
# A load's keyword: the family that OP=NEW clears, and the column of its value.
LOADS = {
    "CLOAD": ("CLOAD", 2),
    "DLOAD": ("DLOAD", 2),
    "DSLOAD": ("DLOAD", 2),
    "TEMPERATURE": ("TEMPERATURE", 1),
    "BOUNDARY": ("BOUNDARY", 3),
}


@dataclass
class DeckStep:
    number: int
    card: Card
    procedure: Card | None = None
    stress_request: Card | None = None  # the *EL FILE in force
    printed: dict[str, bool] = field(default_factory=dict)  # *EL PRINT set: in global axes?
    nonlinear: str = ""  # what makes it so
    inherited: list[str] = field(default_factory=list)  # families of loads that carry over
    renews_rotations: Card | None = None

    @property
    def static(self) -> bool:
        return self.procedure is not None and self.procedure.keyword == "STATIC"


def read_steps(deck: Deck) -> list[DeckStep]:
    groups: list[list[Card]] = [[]]
    for card in deck.cards:
        if card.keyword == "STEP":
            groups.append([])
        groups[-1].append(card)
    nonlinear = next(
        (f"*{c.keyword} ({c.place})" for c in deck.cards if c.keyword in NONLINEAR), ""
    )
    loads = _Loads(deck)
    loads.advance(groups[0])
    steps: list[DeckStep] = []
    large = ""
    for number, cards in enumerate(groups[1:], 1):
        step = DeckStep(number, cards[0])
        step.procedure = next((c for c in cards if c.keyword in PROCEDURES), None)
        if "NLGEOM" in step.card.options:  # it stays on until a step turns it off
            large = "" if step.card.options["NLGEOM"] == "NO" else f"NLGEOM ({step.card.place})"
        step.nonlinear = nonlinear or large
        _output_requests(step, cards, steps[-1] if steps else step)
        step.inherited = loads.advance(cards)
        step.renews_rotations = _renewed_rotations(cards) if steps else None
        steps.append(step)
    return steps


def _asks_for_stress(card: Card) -> bool:
    return b"S" in card.text.upper().replace(b"\n", b",").split(b",")


def _output_requests(step: DeckStep, cards: list[Card], before: DeckStep) -> None:
    """Requests carry over until a step makes its own."""
    files = [c for c in cards if c.keyword in ("ELFILE", "ELEMENTOUTPUT")]
    prints = [c for c in cards if c.keyword == "ELPRINT"]
    asking = next(filter(_asks_for_stress, reversed(files)), None)
    step.stress_request = asking if files else before.stress_request
    sets = {
        c.options.get("ELSET", ""): c.options.get("GLOBAL") == "YES"
        for c in filter(_asks_for_stress, prints)
    }
    step.printed = sets if prints else before.printed


def _renewed_rotations(cards: list[Card]) -> Card | None:
    held = [c for c in cards if c.keyword == "BOUNDARY"]
    if held and held[0].options.get("OP") == "NEW":
        for fields in map(Card.fields, held):
            last = np.maximum(fields.column(1), fields.column(2))
            if ((last > 3) & (fields.column(1) <= 6)).any():
                return held[0]
    return None


class _Loads:
    """The loads in force, each as one integer for its node or element and its direction."""

    def __init__(self, deck: Deck) -> None:
        self.deck = deck
        self.active: dict[str, Array] = {}
        self.codes: dict[str, int] = {}

    def advance(self, cards: list[Card]) -> list[str]:
        """Apply a step's cards. Returns the families with a load that the step did not restate."""
        inherited = []
        for family in ("CLOAD", "DLOAD", "TEMPERATURE", "BOUNDARY"):
            own = [c for c in cards if c.keyword in LOADS and LOADS[c.keyword][0] == family]
            none = np.zeros(0, np.int64)
            old = self.active.get(family, none)
            if own and own[0].options.get("OP") == "NEW":
                old = none
            stated = [self._keys(card) for card in own]
            old = np.setdiff1d(old, np.concatenate([none, *(keys for keys, _ in stated)]))
            if len(old):
                inherited.append(family)
            self.active[family] = np.concatenate([old, *(keys[acts] for keys, acts in stated)])
        return inherited

    def _code(self, word: str) -> int:
        return self.codes.setdefault(word, len(self.codes))

    def _words(self, card: Card, offsets: Array) -> tuple[list[str], Array]:
        """The distinct words at these offsets, and which stands at each."""
        if not len(offsets):
            return [], offsets
        text = np.frombuffer(card.text + b"\n", np.uint8)
        ends = np.flatnonzero((text == scan.COMMA) | (text == scan.NEWLINE))
        lengths = ends[np.searchsorted(ends, offsets)] - offsets
        span = np.arange(np.clip(lengths.max(), 1, 80))
        letters = text.take(offsets[:, None] + span, mode="clip") * (span < lengths[:, None])
        _, first, which = np.unique(letters.view(f"S{len(span)}").ravel(), True, True)
        return [card.word(at) for at in offsets[first]], which

    def _keys(self, card: Card) -> tuple[Array, Array]:
        """The loads that a card states, and whether each is other than zero."""
        fields = card.fields()
        family, column = LOADS[card.keyword]
        acts = fields.column(column) != 0
        direction = whole(fields.column(1)) % 64 if column > 1 and family != "DLOAD" else 0 * acts
        sets: Sets = self.deck.nodes
        if family == "DLOAD":
            sets = self.deck.elements
            labels, which = self._words(card, fields.offsets.take(fields.starts + 1, mode="clip"))
            direction = np.array([self._code(label) for label in labels], int)[which]
        named = fields.kinds[fields.starts] == scan.WORD
        targets = [sets.labels.find(whole(fields.values[fields.starts[~named]]))]
        lines = [np.flatnonzero(~named)]
        names, which = self._words(card, fields.offsets[fields.starts[named]])
        for line, name in zip(np.flatnonzero(named), np.array(names, object)[which]):
            # A name that is no set is a surface, which counts as one target.
            members = sets.members.get(name, np.array([2**31 + self._code(name)]))
            targets.append(members)
            lines.append(np.full(len(members), line))
        rows = np.concatenate(lines)
        return np.concatenate(targets) * 2**20 + direction[rows], acts[rows]
