"""What holds a deck's nodes, and which of them are loaded."""

from itertools import pairwise

import numpy as np

from weldscreen.model import Supports
from weldscreen.support.arrays import Array
from weldscreen_calculix import scan
from weldscreen_calculix.cards import Card
from weldscreen_calculix.deck import Deck, whole
from weldscreen_calculix.surfaces import surface

FREEDOMS = np.arange(1, 7)


def read_supports(deck: Deck) -> Supports:
    """A support is sure if it is there from the first step on, and no later step renews them."""
    count, step = len(deck.mesh.points), 0
    first, later, renewed = *np.zeros((2, count, 6), bool), False
    bound, turned = np.zeros((2, count + 1), bool)
    for card in deck.cards:
        step += card.keyword == "STEP"
        if card.keyword == "BOUNDARY":
            (later if step > 1 else first)[_held(deck, card)] = True
            renewed |= step > 1 and card.options.get("OP") == "NEW"
        elif card.keyword == "TRANSFORM":
            turned[_named(deck, card.options.get("NSET"))] = True
        else:
            bound[constrained(deck, card)] = True
    held = first & (later if renewed else True) & ~turned[:-1, None]
    bound[:-1] |= turned[:-1] & (first | later).any(axis=1)
    return Supports(held, first | later | bound[:-1, None], _cut_faces(deck))


def _cut_faces(deck: Deck) -> Array:
    cut = np.zeros(len(deck.mesh.points), int)
    ties = (c for c in deck.cards if c.keyword == "TIE" and "CYCLICSYMMETRY" in c.options)
    faces = (surface(deck, card.word(at)) for card in ties for at in card.fields().offsets[:2])
    for number, face in enumerate(filter(None, faces), 1):
        cut[face.nodes] = number
    return cut


def loaded_nodes(deck: Deck) -> Array:
    """Those with a force or a moment of their own, in any step."""
    cards = (card for card in deck.cards if card.keyword == "CLOAD")
    each = (deck.nodes.first_fields(card, card.fields())[0] for card in cards)
    return np.unique(np.concatenate([np.zeros(0, int), *each]))


def _held(deck: Deck, card: Card) -> tuple[Array, Array]:
    fields = card.fields()
    nodes, line = deck.nodes.first_fields(card, fields)
    low = fields.column(1)[line, None]
    high = np.fmax(fields.column(2)[line, None], low)
    row, freedom = np.nonzero((low <= FREEDOMS) & (high >= FREEDOMS))
    return nodes[row], freedom


def _named(deck: Deck, name: str | None) -> Array:
    return deck.nodes.members.get(name or "", np.zeros(0, int))


def lead_a_distribution(deck: Deck, nodes: Array) -> Array:
    """Whether each is the reference node of a distributing coupling."""
    leading = [
        card.number("REFNODE")
        for card, kind in pairwise(deck.cards)
        if card.keyword == "COUPLING" and kind.keyword == "DISTRIBUTING"
    ]
    return np.isin(deck.mesh.node_ids[nodes], leading)


def constrained(deck: Deck, card: Card) -> Array:
    """The nodes that a card joins to others; -1 stands for none."""
    cells, options = deck.mesh.cells, card.options
    if card.keyword == "RIGIDBODY":
        elements = deck.elements.members.get(options.get("ELSET", ""), np.zeros(0, int))
        return np.r_[_named(deck, options.get("NSET")), cells[elements].ravel()]
    if card.keyword in ("EQUATION", "MPC"):
        fields = card.fields()
        place = np.arange(len(fields.values)) - np.repeat(fields.starts, fields.counts)
        in_a_term = (place % 3 == 0) & (np.repeat(fields.counts, fields.counts) > 1)
        is_a_node = (fields.kinds == scan.NUMBER) & (in_a_term | (card.keyword == "MPC"))
        return deck.nodes.labels.find(whole(fields.values[is_a_node]))
    names: set[str | None] = {options.get("SURFACE")} if card.keyword == "COUPLING" else set()
    if card.keyword == "CONTACTPAIR":
        names = {card.word(at) for at in card.fields().offsets[:2]}
    found = filter(None, (surface(deck, name) for name in names))
    return np.concatenate([np.zeros(0, int), *(own.nodes for own in found)])
