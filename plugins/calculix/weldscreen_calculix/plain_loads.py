"""A static step's load, where it is one that can stand for a vibration's."""

import zlib

import numpy as np

from weldscreen.model import PlainLoad
from weldscreen.support.arrays import Array, sum_by, unit
from weldscreen_calculix.cards import Card
from weldscreen_calculix.deck import Deck, whole
from weldscreen_calculix.mass import has_mass
from weldscreen_calculix.steps import DeckStep

OTHER_LOADS = ("DSLOAD", "TEMPERATURE")
NOT_PLAIN = {"AMPLITUDE", "LOADCASE"}  # options
OF_THE_MODEL = ("DENSITY", "MASS", "ELASTIC", "SPRING")
AXES = np.arange(1, 4)


def plain_load(deck: Deck, step: DeckStep) -> PlainLoad | None:
    cards = [c for c in step.cards if c.keyword in ("CLOAD", "DLOAD", *OTHER_LOADS) and c.text]
    if step.inherited or any(c.keyword in OTHER_LOADS or NOT_PLAIN & set(c.options) for c in cards):
        return None
    gravity = _gravity(deck, [card for card in cards if card.keyword == "DLOAD"])
    forces = _forces(deck, [card for card in cards if card.keyword == "CLOAD"])
    if gravity is None or forces is None:
        return None
    nodes = np.flatnonzero(forces.any(axis=1))
    if gravity.any() == bool(len(nodes)) or not np.isin(step.loaded, nodes).all():
        return None
    return PlainLoad(
        gravity=gravity,
        nodes=nodes,
        forces=forces[nodes],
        supports=step.supports,
        made_of=made_of(deck),
    )


def made_of(deck: Deck) -> str:
    """A checksum of what two decks of one mesh must share to vibrate alike, in any spelling."""
    values = {
        (card.keyword, *(f"{own:.3e}" for own in card.fields().column(0)[-1:]))
        for card in deck.cards
        if card.keyword in OF_THE_MODEL
    }
    counts = [int(np.strings.startswith(deck.types, own).sum()) for own in ("MASS", "SPRING")]
    return str(zlib.crc32(repr((sorted(values), counts)).encode()))


def _gravity(deck: Deck, cards: list[Card]) -> Array | None:
    """None unless it is the same on all of the mass, and there is no other such load."""
    total = np.zeros((len(deck.types), 3))
    for card in cards:
        fields = card.fields()
        if card.text.upper().count(b",GRAV,") != len(fields.starts):
            return None
        elements, line = deck.elements.first_fields(card, fields)
        way = unit(np.nan_to_num(np.column_stack([fields.column(k) for k in (3, 4, 5)])))
        total += sum_by(elements, (fields.column(2)[:, None] * way)[line], len(total))
    total = total[has_mass(deck)]
    return total[0] if np.allclose(total, total[0], 0, 1e-6 * np.abs(total).max()) else None


def _forces(deck: Deck, cards: list[Card]) -> Array | None:
    """By node. None if there is a moment, or if some nodes have axes of their own."""
    total = np.zeros((len(deck.mesh.points), 3))
    turned = {c.options.get("NSET", "") for c in deck.cards if c.keyword == "TRANSFORM"}
    for card in cards:
        fields = card.fields()
        nodes, line = deck.nodes.first_fields(card, fields)
        axis, size = (
            whole(fields.column(1))[line, None],
            np.nan_to_num(fields.column(2))[line, None],
        )
        if size[axis > AXES[-1]].any() or any(
            np.isin(nodes, deck.nodes.members.get(name, ())).any() for name in turned
        ):
            return None
        total += sum_by(nodes, size * (axis == AXES), len(total))
    return total
