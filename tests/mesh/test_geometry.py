"""Sides, edges, rays and walks, on shapes whose measures are plain."""

from pathlib import Path

import numpy as np
import pytest

from helpers import model_of
from joints import tee
from weldscreen.mesh.edges import Edges
from weldscreen.mesh.sides import edge_of, element_of, side_of
from weldscreen.mesh.skin import skin_of
from weldscreen.mesh.walk import Start, walk
from weldscreen.model import Cell, Mesh, Model


def test_a_side_is_its_element_and_edge():
    sides = side_of(np.array([0, 5]), np.array([3, 2]))
    assert (element_of(sides).tolist(), edge_of(sides).tolist()) == ([0, 5], [3, 2])
    assert element_of(np.array([-1])) == -1


def test_a_tees_edges():
    """The plate is 80 by 40 and the web 40 by 40, so 240 + 120 mm of edges are free."""
    edges = Edges(model_of(tee(), seed=3))
    assert edges.frames(edges.free_sides()).length.sum() == pytest.approx(360)
    assert edges.frames(edges.junction_sides()).length.sum() == pytest.approx(40)
    wedges = edges.wedges(edges.sides[edges.is_junction(edges.sides)])
    assert set(np.round([wedge.angle for wedge in wedges]).ravel()) == {90, 180}


def test_a_walk_ends_at_a_junction():
    model = model_of(tee())
    first = np.zeros(2, int)  # the element at x = -40, y = 0
    start = Start(first, *(np.tile(v, (2, 1)) for v in ([-39.0, 2, 0], [0, 0, 1], [1, 0, 0])))
    found = walk(Edges(model), model.thickness, start, np.array([27.0, 60.0]))
    assert found.reached.tolist() == [True, False]
    assert found.position[:, 0] == pytest.approx([-12, 0])


def test_rays_through_a_brick():
    square = [(0, 0), (2, 0), (2, 3), (0, 3)]
    mesh = Mesh(
        points=np.array([(*corner, z) for z in (0, 5.0) for corner in square]),
        node_ids=np.arange(8),
        cells=np.arange(8)[None],
        cell_types=np.array([Cell.HEX8]),
        element_ids=np.array([1]),
    )
    skin = skin_of(Model(path=Path("m"), mesh=mesh, thickness=np.array([np.nan]), steps=()))
    assert skin.through_metal(np.ones((3, 3)), np.eye(3)).distance == pytest.approx([1, 2, 4])
    outside, ways = np.tile([1.0, 1, 7], (2, 1)), np.array([[0.0, 0, -1], [0, 0, 1]])
    assert skin.through_air(outside, ways).distance == pytest.approx([2, np.inf])
