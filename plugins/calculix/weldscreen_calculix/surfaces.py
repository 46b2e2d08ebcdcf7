"""What a deck's *SURFACE cards name."""

from dataclasses import dataclass

import numpy as np

from weldscreen.mesh.solids import FAMILIES
from weldscreen.support.arrays import Array, mask_of, stack
from weldscreen_calculix.cards import Card
from weldscreen_calculix.deck import Deck
from weldscreen_calculix.expansion import CORNERS

BOTTOM, TOP, FIRST_EDGE = 0, 1, 2  # of a shell's faces, which the deck counts from S1
FACE_LETTERS = {"N": BOTTOM, "P": TOP}  # of SNEG and SPOS


@dataclass(frozen=True)
class Faces:
    """A shell's are those of the solid that it becomes, and all are in the order of `FAMILIES`."""

    element: Array
    face: Array


@dataclass(frozen=True)
class Surface:
    nodes: Array
    elements: Array
    faces: Faces | None  # None for a surface of nodes


def surface(deck: Deck, name: str | None) -> Surface | None:
    """Every card of that name adds to it. The solver prefers faces to nodes of the same name."""
    cards = [c for c in deck.cards if c.keyword == "SURFACE" and c.options.get("NAME") == name]
    mesh = deck.mesh
    if of_faces := [card for card in cards if card.options.get("TYPE") != "NODE"]:
        faces = stack([_faces(deck, card) for card in of_faces])
        return Surface(nodes_on(deck, faces), np.unique(faces.element), faces)
    if not cards:
        return None
    nodes = np.unique(np.concatenate([deck.nodes.first_fields(c, c.fields())[0] for c in cards]))
    touched = mask_of(nodes, len(mesh.points) + 1)[mesh.cells].any(axis=1)
    return Surface(nodes, np.flatnonzero(touched), None)


def _faces(deck: Deck, card: Card) -> Faces:
    fields = card.fields()
    element, line = deck.elements.first_fields(card, fields)
    text = np.frombuffer(card.text + b"  ", np.uint8)
    letter = text[fields.offsets.take(fields.starts + 1, mode="clip") + 1].astype(int)
    face = letter - ord("1")
    for upper, number in FACE_LETTERS.items():
        face[(letter == ord(upper)) | (letter == ord(upper.lower()))] = number
    return Faces(element, face[line])


def nodes_on(deck: Deck, faces: Faces) -> Array:
    cells, types = deck.mesh.cells[faces.element], deck.mesh.cell_types[faces.element]
    on, slot, edge = cells >= 0, np.arange(cells.shape[1]), faces.face - FIRST_EDGE
    for cell, corners in CORNERS.items():
        rows = (types == cell) & (edge >= 0) & (edge < corners)
        k = edge[rows, None]
        on[rows] &= (slot == k) | (slot == (k + 1) % corners) | (slot == corners + k)
    for cell, family in FAMILIES.items():
        for number, face in enumerate(family.faces):
            on[(types == cell) & (faces.face == number)] &= np.isin(slot, family.face_nodes(face))
    return np.unique(cells[on])
