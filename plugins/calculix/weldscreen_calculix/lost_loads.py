"""Loads that a deck states, and that stress nothing. The solver says no word of them."""

import re
from collections.abc import Iterator
from difflib import get_close_matches
from itertools import chain, pairwise

import numpy as np

from weldscreen.model import SOLIDS
from weldscreen.support.arrays import Array, mask_of
from weldscreen_calculix import scan
from weldscreen_calculix.cards import Card
from weldscreen_calculix.deck import Deck, whole
from weldscreen_calculix.loads import (
    BODY_FORCES,
    FREEDOMS,
    OF_HEAT,
    TEMPERATURE_FREEDOMS,
    THERMOMECHANICAL,
    WAYS,
    Loads,
)
from weldscreen_calculix.mass import SECTIONS
from weldscreen_calculix.supports import constrained, lead_a_distribution
from weldscreen_calculix.surfaces import Faces, nodes_on

TELLING = 0.01  # of a card's forces; less may be rounding in a direction that is held
FLAT = 1e-6  # of a face's size, by which it may leave a plane that is square to an axis
SHIFTS = np.array([1, 2, 3])  # as the solver numbers them
FIELD_WIDTH = 20  # characters of a number that the solver reads
LONG_NUMBER = re.compile(rb"[-+.\d]{15,}[eEdD][-+]?0*[1-9]\d*")
LOADS = ("CLOAD", "DLOAD", "DSLOAD", "TEMPERATURE", "BOUNDARY")
SCALE_A_LOAD = ("AMPLITUDE", "DENSITY", "EXPANSION", "MASS")
MISSPELT = 0.8  # likeness of two keywords; of the solver's own, only *BOUNDARYF is so alike
STAYS = " (a support stays, also at zero, until '*BOUNDARY, OP=NEW')"
LEADING_NODES = ("REFNODE", "ROTNODE", "NODE")  # options


def lost_load(deck: Deck, loads: Loads, cards: list[Card], kind: str) -> tuple[Card, str] | None:
    """Of a step's cards, which `loads` has just applied: the first such, and why it is lost.

    `kind` is the keyword of its procedure.
    """
    return next(
        chain(_lost_to_the_step(deck, loads, cards, kind), _each_lost(deck, loads, cards)), None
    )


def _lost_to_the_step(
    deck: Deck, loads: Loads, cards: list[Card], kind: str
) -> Iterator[tuple[Card, str]]:
    """Cards that the solver misreads, or that do nothing in this kind of step or at their place."""
    for card in (*cards, *(own for own in deck.cards if own.keyword in SCALE_A_LOAD)):
        if why := _misread(card):
            yield card, why
    if kind in THERMOMECHANICAL and (
        name := _lacking(deck, "EXPANSION", np.arange(len(deck.types)))
    ):
        procedure = next(card for card in cards if card.keyword == kind)
        yield procedure, f"the material {name} has no *EXPANSION"
    supports = [card for card in cards if card.keyword == "BOUNDARY"]
    if kind == "STATIC":
        for card in cards:
            if card.keyword in OF_HEAT and card.text:
                yield card, "a static step solves for no heat"
        heated = 0 in loads.at_nodes("BOUNDARY", acting=True)[1]
        for card in supports:
            if heated and np.isin(card.fields().column(1), TEMPERATURE_FREEDOMS).any():
                yield card, "this step takes temperatures from *TEMPERATURE alone"
    renew = [card for card in supports if card.options.get("OP") == "NEW"]
    if renew and renew[0] is not supports[0]:
        yield renew[0], "OP=NEW counts only on a step's first such card"


def _each_lost(deck: Deck, loads: Loads, cards: list[Card]) -> Iterator[tuple[Card, str]]:
    held = np.zeros((len(deck.mesh.points), len(FREEDOMS)), bool)
    for acting in (True, False):
        held[loads.at_nodes("BOUNDARY", acting)] = True
    for card in (card for card in cards if card.text):
        yield from _lost(deck, loads, card, held)


def _misread(card: Card) -> str:
    """Why the solver takes a card for another than it is meant to be."""
    if card.keyword not in (*LOADS, *SCALE_A_LOAD, "BOUNDARYF"):
        alike = get_close_matches(card.keyword, LOADS, 1, MISSPELT)
        return f"the solver knows only *{alike[0]}" if alike else ""
    numbers = (own[0].decode() for own in LONG_NUMBER.finditer(card.text))
    cut = next((own for own in numbers if len(own) > FIELD_WIDTH), None)
    return f"the solver reads only {FIELD_WIDTH} characters of {cut}" if cut else ""


def _lost(deck: Deck, loads: Loads, card: Card, held: Array) -> Iterator[tuple[Card, str]]:
    if card.keyword in LOADS and loads.states_nothing(card):
        yield card, "its sets are empty"
    elif card.keyword == "CLOAD":
        nodes, way, size, force = _forces(deck, card)
        total = np.bincount(force, size)
        for lost, why in (
            (held[nodes, way % held.shape[1]], f"its nodes are all held in its direction{STAYS}"),
            (~_are_joined(deck, nodes), "its nodes belong to no element and no constraint"),
            (_turns_nothing(deck, nodes, way), "its nodes take no moment in that direction"),
        ):
            if ((np.bincount(force, size * ~lost) == 0) & (total > TELLING * total.sum())).any():
                yield card, why
    elif card.keyword in ("DLOAD", "DSLOAD"):
        element, face = loads.pressed_by(card)
        if len(element) and _is_held_across(deck, nodes_on(deck, Faces(element, face)), held):
            yield card, f"its faces are all held against it{STAYS}"
        if name := _without_density(deck, card):
            yield card, f"the material {name} has no *DENSITY"
    elif card.keyword == "BOUNDARY" and np.nan_to_num(card.fields().column(3)).any():
        nodes, way = loads.at_nodes("BOUNDARY", acting=True)
        nodes, way = nodes[way > 0], way[way > 0]
        lost = ~_are_joined(deck, nodes) | _turns_nothing(deck, nodes, way)
        if len(nodes) and (lost | lead_a_distribution(deck, nodes)).all():
            yield card, "its nodes move no element in that direction"
    elif card.keyword == "TEMPERATURE":
        heated = mask_of(loads.at_nodes("TEMPERATURE", acting=True)[0], len(deck.mesh.points) + 1)
        inside = (heated[deck.mesh.cells] | (deck.mesh.cells < 0)).all(axis=1)
        touched = heated[deck.mesh.cells].any(axis=1)
        if name := _lacking(deck, "EXPANSION", np.flatnonzero(inside if inside.any() else touched)):
            yield card, f"the material {name} has no *EXPANSION"


def _forces(deck: Deck, card: Card) -> tuple[Array, Array, Array, Array]:
    """By entry: its node, direction and size, and a number for each set's, or all others' force."""
    fields = card.fields()
    nodes, line = deck.nodes.first_fields(card, fields)
    way, size = whole(fields.column(1))[line] % WAYS, np.abs(np.nan_to_num(fields.column(2)))[line]
    of_a_set = np.where(fields.kinds[fields.starts] == scan.WORD, np.arange(len(fields.starts)), -1)
    return nodes, way, size, np.unique(of_a_set[line] * WAYS + way, return_inverse=True)[1]


def _are_joined(deck: Deck, nodes: Array) -> Array:
    joined = mask_of(deck.mesh.cells, len(deck.mesh.points) + 1)
    for card in deck.cards if not joined[nodes].all() else ():
        joined[constrained(deck, card)] = True
        if card.keyword in ("RIGIDBODY", "COUPLING", "PRE-TENSIONSECTION"):
            numbers = [card.number(own) for own in LEADING_NODES]
            joined[:-1] |= np.isin(deck.mesh.node_ids, numbers)
    return np.asarray(joined[nodes])


def _turns_nothing(deck: Deck, nodes: Array, way: Array) -> Array:
    """Whether each entry is a moment on a solid's node, or on a coupling that does not list it."""
    if not (moment := way > SHIFTS[-1]).any():
        return moment
    mesh, count = deck.mesh, len(deck.mesh.points) + 1
    solid = np.isin(mesh.cell_types, SOLIDS)
    lost = (mask_of(mesh.cells[solid], count) & ~mask_of(mesh.cells[~solid], count))[nodes]
    for card, kind in pairwise(deck.cards):
        if card.keyword == "COUPLING":
            leads = mesh.node_ids[nodes] == card.number("REFNODE")
            first, last = (kind.fields().column(k) for k in (0, 1))
            listed = ((first <= way[:, None]) & (np.fmax(first, last) >= way[:, None])).any(axis=1)
            lost = np.where(leads, (kind.keyword == "DISTRIBUTING") & ~listed, lost)
    return np.asarray(moment & lost)


def _without_density(deck: Deck, card: Card) -> str:
    """The name of such a material, if the card puts a body force on it."""
    lines = (line.split(",") for line in card.text.decode(errors="replace").upper().splitlines())
    if not any(own.encode() in card.text.upper() for own in BODY_FORCES):
        return ""
    names = {own[0] for own in lines if len(own) > 1 and own[1].startswith(BODY_FORCES)}
    sets = [deck.elements.members[name] for name in names & set(deck.elements.members)]
    return _lacking(deck, "DENSITY", np.concatenate([np.zeros(0, int), *sets]))


def _lacking(deck: Deck, keyword: str, elements: Array) -> str:
    """The name of a material of some elements that has no such card."""
    having, name = set[str](), ""
    for card in deck.cards:
        name = card.options.get("NAME", "") if card.keyword == "MATERIAL" else name
        having |= {name} if card.keyword == keyword else set()
    for card in (card for card in deck.cards if card.keyword in SECTIONS):
        material = card.options.get("MATERIAL", "")
        own = deck.elements.members.get(card.options.get("ELSET", ""), ())
        if material and material not in having and np.isin(own, elements).any():
            return material
    return ""


def _is_held_across(deck: Deck, nodes: Array, held: Array) -> bool:
    extent = np.ptp(deck.mesh.points[nodes], axis=0)
    across = extent <= FLAT * extent.max()
    return bool(held[nodes][:, SHIFTS[across] if across.sum() == 1 else SHIFTS].all())
