"""The loads and supports in force, as they pass from step to step.

The rules are those of the solver's cloads.f, dloads.f, bodyadd.f, temperatures.f, boundarys.f,
steps.f and buckles.f: a load stays until a step states the same one again, or clears its family.
"""

from dataclasses import dataclass

import numpy as np

from weldscreen.support.arrays import Array, reject, unit
from weldscreen_calculix import scan
from weldscreen_calculix.cards import Card, Fields
from weldscreen_calculix.deck import SHELL_TYPES, Deck, whole
from weldscreen_calculix.surfaces import FIRST_EDGE, surface

MECHANICAL = ("CLOAD", "DLOAD", "TEMPERATURE")
FAMILIES = (*MECHANICAL, "BOUNDARY", "CFLUX", "DFLUX", "FILM", "RADIATE")  # that OP=NEW clears
ALIASES = {"DSLOAD": "DLOAD"}
THERMOMECHANICAL = ("COUPLEDTEMPERATURE-DISPLACEMENT", "UNCOUPLEDTEMPERATURE-DISPLACEMENT")
OF_HEAT = ("CFLUX", "DFLUX", "FILM", "RADIATE")
AT_NODES = ("CLOAD", "CFLUX")
BY_PERTURBATION = ("CLOAD", "TEMPERATURE")  # are cleared, while pressures and body forces stay
BODY_FORCES = ("GRAV", "CENTRIF", "NEWTON")
FROM_ELSEWHERE = {"USER", "SUBMODEL", "FILE"}  # options with which a line's value says nothing
TEMPERATURE_FREEDOMS = (0, 11)
FREEDOMS = np.arange(12)
WAYS = 2**20  # directions, faces or labels that one node or element can have
SAME_WAY = 5  # decimals to which two unit vectors agree


@dataclass(frozen=True)
class Stated:
    """Loads, each as one integer for its node or element and its direction."""

    keys: Array
    acts: Array  # whether it is other than zero

    @classmethod
    def of(cls, targets: Array, ways: Array | int, acts: Array) -> "Stated":
        return cls(targets.astype(np.int64) * WAYS + ways, acts)

    @classmethod
    def joined(cls, parts: list["Stated"]) -> "Stated":
        keys, acts = [np.zeros(0, np.int64)], [np.zeros(0, bool)]
        return cls(
            np.concatenate(keys + [p.keys for p in parts]),
            np.concatenate(acts + [p.acts for p in parts]),
        )

    def where(self, rows: Array) -> "Stated":
        return Stated(self.keys[rows], self.acts[rows])

    def last_of_each(self) -> "Stated":
        return self.where(len(self.keys) - 1 - np.unique(self.keys[::-1], return_index=True)[1])


NONE = Stated.joined([])


class Loads:
    def __init__(self, deck: Deck, model_cards: list[Card]) -> None:
        self._deck = deck
        self._codes: dict[object, int] = {}
        self._in_force = dict.fromkeys(FAMILIES, NONE)
        self._initial = np.zeros((len(deck.mesh.points), 3))  # temperature and two gradients
        for card in model_cards:
            if card.keyword == "INITIALCONDITIONS" and card.options.get("TYPE") == "TEMPERATURE":
                nodes, values = self._temperatures(card)
                self._initial[nodes] = values
        self.advance(model_cards)

    def advance(self, cards: list[Card]) -> list[str]:
        """Apply a step's cards. Returns the families with a load that the step did not restate."""
        if any(c.keyword == "STEP" and "PERTURBATION" in c.options for c in cards):
            self.clear(BY_PERTURBATION)
        inherited = []
        for family in FAMILIES:
            own = [c for c in cards if ALIASES.get(c.keyword, c.keyword) == family]
            old = NONE if own and own[0].options.get("OP") == "NEW" else self._in_force[family]
            new = Stated.joined([self._stated(family, card) for card in own])
            if family in ("TEMPERATURE", "BOUNDARY"):  # the others add up within a step
                new = new.last_of_each()
            old = old.where(~np.isin(old.keys, new.keys))
            # FIXED holds a node where the step before has left it.
            if old.acts.any() or any("FIXED" in card.options for card in own):
                inherited.append(family)
            self._in_force[family] = Stated.joined([old, new])
        return inherited

    def clear(self, families: tuple[str, ...]) -> None:
        self._in_force |= dict.fromkeys(families, NONE)

    def heat(self) -> None:
        """A step has solved for temperatures, which the next takes as its load."""
        nodes = np.arange(len(self._initial))
        self._in_force["TEMPERATURE"] = Stated.of(nodes, 0, np.ones(len(nodes), bool))

    def at_nodes(self, family: str, acting: bool) -> tuple[Array, Array]:
        """The nodes and directions of a family's entries that are, or are not, other than zero."""
        own = self._in_force[family]
        return np.divmod(own.keys[own.acts == acting], WAYS)

    def states_nothing(self, card: Card) -> bool:
        return not len(self._stated(ALIASES.get(card.keyword, card.keyword), card).keys)

    def pressed_by(self, card: Card) -> tuple[Array, Array]:
        """The solids and their faces on which a card puts a pressure."""
        own = self._stated("DLOAD", card)
        element, face = np.divmod(own.keys[own.acts], WAYS)
        on_a_solid = (element >= 0) & (face < len(FREEDOMS)) & ~self._is_shell(element)
        return element[on_a_solid], face[on_a_solid]

    def numbers_of(self, nodes: Array) -> Array:
        return self._deck.mesh.node_ids[nodes].astype(np.int64)

    def _stated(self, family: str, card: Card) -> Stated:
        fields, unknown = card.fields(), not FROM_ELSEWHERE.isdisjoint(card.options)
        if family == "TEMPERATURE":
            nodes, values = self._temperatures(card)
            if "FILE" in card.options:
                return Stated.of(
                    np.arange(len(self._initial)), 0, np.ones(len(self._initial), bool)
                )
            scaled = "AMPLITUDE" in card.options
            return Stated.of(
                nodes, 0, (values != self._initial[nodes]).any(axis=1) | unknown | scaled
            )
        if family == "BOUNDARY":
            return self._supports(card, fields, unknown or "FIXED" in card.options)
        acts = (fields.column(2) != 0) | unknown
        if family in AT_NODES:
            nodes, line = self._deck.nodes.first_fields(card, fields)
            return Stated.of(nodes, whole(fields.column(1))[line] % WAYS, acts[line])
        return self._on_elements(card, fields, acts)

    def _temperatures(self, card: Card) -> tuple[Array, Array]:
        fields = card.fields()
        nodes, line = self._deck.nodes.first_fields(card, fields)
        order = np.argsort(line, kind="stable")
        return nodes[order], np.column_stack([fields.column(k) for k in (1, 2, 3)])[line[order]]

    def _supports(self, card: Card, fields: Fields, unknown: bool) -> Stated:
        nodes, line = self._deck.nodes.first_fields(card, fields)
        nodes, line = nodes[order := np.argsort(line, kind="stable")], line[order]
        low = fields.column(1)[line, None]
        row, freedom = np.nonzero(
            (low <= FREEDOMS) & (np.fmax(fields.column(2)[line, None], low) >= FREEDOMS)
        )
        thermal = np.isin(freedom, TEMPERATURE_FREEDOMS)
        at_rest = np.where(thermal, self._initial[nodes[row], 0], 0.0)
        acts = (fields.column(3)[line[row]] != at_rest) | unknown
        return Stated.of(nodes[row], np.where(thermal, 0, freedom), acts)

    def _on_elements(self, card: Card, fields: Fields, acts: Array) -> Stated:
        labels, label = _words(card, fields.offsets.take(fields.starts + 1, mode="clip"))
        body = np.array([own.startswith(BODY_FORCES) for own in labels], bool)[label]
        named = fields.kinds[fields.starts] == scan.WORD
        lines = np.flatnonzero(~named & ~body)
        elements = self._deck.elements.labels.find(whole(fields.values[fields.starts[lines]]))
        lines, elements = lines[elements >= 0], elements[elements >= 0]
        parts = [Stated.of(elements, self._faces(labels, label[lines], elements), acts[lines])]
        ways: Array | int
        for line in np.flatnonzero(named | body):
            name = card.word(fields.offsets[fields.starts[line]])
            if body[line]:
                values = np.array([fields.column(k)[line] for k in range(3, 9)])
                targets, ways = (
                    np.array([-1]),
                    self._code((name, *_body(labels[label[line]], values))),
                )
            elif name in self._deck.elements.members:
                targets = self._deck.elements.members[name]
                ways = self._faces(labels, np.full(len(targets), label[line]), targets)
            elif (found := surface(self._deck, name)) and found.faces:
                targets, ways = found.faces.element, found.faces.face
            else:
                continue
            parts.append(Stated.of(targets, ways, np.full(len(targets), acts[line])))
        return Stated.joined(parts)

    def _faces(self, labels: list[str], label: Array, elements: Array) -> Array:
        """By load, as `Faces` counts them. A pressure on a shell itself is on its first."""
        of_solids, of_shells = np.zeros((2, len(labels)), int)
        for k, word in enumerate(labels):
            digits = [int(letter) - 1 for letter in word if letter.isdigit()]
            of_solids[k] = digits[0] if digits else self._code(word)
            of_shells[k] = FIRST_EDGE + of_solids[k] if word.startswith("EDNOR") else 0
        return np.where(self._is_shell(elements), of_shells[label], of_solids[label])

    def _is_shell(self, elements: Array) -> Array:
        return np.isin(self._deck.types[elements], SHELL_TYPES)

    def _code(self, what: object) -> int:
        """A number that no face has."""
        return self._codes.setdefault(what, len(FREEDOMS) + len(self._codes))


def _body(label: str, values: Array) -> tuple[object, ...]:
    """With its set's name, what makes a body force the same one: its direction, or its axis."""
    if label.startswith("CENTRIF"):
        axis = unit(values[3:])
        return "CENTRIF", *axis.round(SAME_WAY), *reject(values[:3], axis).round(SAME_WAY)
    return label[:4], *unit(values[:3]).round(SAME_WAY)


def _words(card: Card, offsets: Array) -> tuple[list[str], Array]:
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
