"""The history part of a deck: what each step is, asks for, and inherits from the steps before."""

import zlib
from dataclasses import dataclass, field

import numpy as np

from weldscreen.support.arrays import Array
from weldscreen_calculix import scan
from weldscreen_calculix.cards import Card
from weldscreen_calculix.deck import Deck
from weldscreen_calculix.loads import FREEDOMS, MECHANICAL, OF_HEAT, THERMOMECHANICAL, Loads
from weldscreen_calculix.lost_loads import lost_load

PROCEDURES = {
    *("STATIC", "FREQUENCY", "COMPLEXFREQUENCY", "BUCKLE", "DYNAMIC", "MODALDYNAMIC", "VISCO"),
    *("STEADYSTATEDYNAMICS", "HEATTRANSFER", "CFD", "ELECTROMAGNETICS", "SENSITIVITY", "GREEN"),
    *(*THERMOMECHANICAL, "NOANALYSIS"),
    *("SUBSTRUCTUREGENERATE", "ROBUSTDESIGN", "CRACKPROPAGATION", "FEASIBLEDIRECTION"),
}
NONLINEAR = {
    *("PLASTIC", "CREEP", "HYPERELASTIC", "HYPERFOAM", "DEFORMATIONPLASTICITY", "USERMATERIAL"),
    *("CONTACTPAIR", "GAP", "MODELCHANGE", "RADIATE"),
}
ROTATIONS = (4, 5, 6)


@dataclass
class DeckStep:
    number: int
    card: Card
    cards: list[Card]  # all of its own
    procedure: Card | None = None
    stress_request: Card | None = None  # the *EL FILE in force
    printed: dict[str, bool] = field(default_factory=dict)  # *EL PRINT set: in global axes?
    nonlinear: str = ""  # what makes it so
    inherited: list[str] = field(default_factory=list)  # families of loads that carry over
    loaded: Array = field(default_factory=lambda: np.zeros(0, int))  # with a force, or moved
    lost: tuple[Card, str] | None = None  # a load of its own that stresses nothing, and why
    # The nodes and axes of rotations that are held since a later step renewed the supports.
    renewed: Array = field(default_factory=lambda: np.zeros((0, 2), int))
    supports: str = ""  # a checksum of the nodes and directions that are held
    swinging: str = ""  # the name of an amplitude of its loads that rises and falls
    turns_a_support: bool = False  # one of them is held at another angle than zero

    @property
    def kind(self) -> str:
        return self.procedure.keyword if self.procedure else ""

    @property
    def static(self) -> bool:
        steady = self.procedure is not None and "STEADYSTATE" in self.procedure.options
        return self.kind == "STATIC" or (self.kind in THERMOMECHANICAL and steady)


def read_steps(deck: Deck) -> list[DeckStep]:
    groups: list[list[Card]] = [[]]
    for card in deck.cards:
        if card.keyword == "STEP":
            groups.append([])
        groups[-1].append(card)
    nonlinear = next(
        (f"*{c.keyword} ({c.place})" for c in deck.cards if c.keyword in NONLINEAR), ""
    )
    loads, renewed = Loads(deck, groups[0]), False
    swings = {c.options.get("NAME") for c in deck.cards if c.keyword == "AMPLITUDE" and _turns(c)}
    steps: list[DeckStep] = []
    large = ""
    for number, cards in enumerate(groups[1:], 1):
        step = DeckStep(number, cards[0], cards)
        step.procedure = next((c for c in cards if c.keyword in PROCEDURES), None)
        if "NLGEOM" in step.card.options:  # it stays on until a step turns it off
            large = "" if step.card.options["NLGEOM"] == "NO" else f"NLGEOM ({step.card.place})"
        step.nonlinear = nonlinear or large
        step.swinging = next(
            (n for c in cards if (n := c.options.get("AMPLITUDE", "")) in swings), ""
        )
        _output_requests(step, cards, steps[-1] if steps else step)
        supports = next((c for c in cards if c.keyword == "BOUNDARY"), None)
        renewed |= bool(steps and supports and supports.options.get("OP") == "NEW")
        _apply_loads(deck, step, loads, renewed)
        steps.append(step)
    return steps


def _turns(amplitude: Card) -> bool:
    """On its way from no load."""
    fields = amplitude.fields()
    levels = np.r_[0.0, fields.values[fields.kinds == scan.NUMBER][1::2]]
    return bool((np.diff(levels) > 0).any() and (np.diff(levels) < 0).any())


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


def _apply_loads(deck: Deck, step: DeckStep, loads: Loads, renewed: bool) -> None:
    cards = step.cards
    heats = step.kind in (*THERMOMECHANICAL, "HEATTRANSFER")
    if step.kind in ("BUCKLE", "STEADYSTATEDYNAMICS"):
        loads.clear(MECHANICAL)
    if heats:
        loads.clear(("TEMPERATURE",))
    inherited = [family for family in loads.advance(cards) if heats or family not in OF_HEAT]
    step.inherited = inherited if step.number > 1 else []
    step.loaded = np.union1d(
        *(loads.at_nodes(own, acting=True)[0] for own in ("CLOAD", "BOUNDARY"))
    )
    step.lost = lost_load(deck, loads, cards, step.kind)
    if step.kind in ("STATIC", "FREQUENCY"):
        nodes, freedom = loads.at_nodes("BOUNDARY", acting=False)
        held = np.unique(loads.numbers_of(nodes) * len(FREEDOMS) + freedom)
        step.supports = str(zlib.crc32(held.astype(np.int64).tobytes()))
    if renewed:
        nodes, freedom = loads.at_nodes("BOUNDARY", acting=False)
        held = np.isin(freedom, ROTATIONS)
        step.renewed = np.column_stack([nodes[held], freedom[held] - ROTATIONS[0]])
        step.turns_a_support = np.isin(loads.at_nodes("BOUNDARY", True)[1], ROTATIONS).any().item()
    if heats:
        loads.heat()
    if step.kind == "BUCKLE" and "PERTURBATION" in step.card.options:
        loads.clear(MECHANICAL)
