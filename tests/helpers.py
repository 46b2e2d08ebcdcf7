"""Paths and small tools that several test files use."""

from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import closed_forms
import weldscreen
from weldscreen.job.parse import load_settings
from weldscreen.model import Cell, Mesh, Model, Step
from weldscreen.welds.search import lay_out

ROOT = Path(__file__).parents[1]
SAMPLES = ROOT / "sample_models"
SHARED = ROOT.parent / "shared" / "data"
TURN = closed_forms.rotation((1, 2, 3), 40)
PRINTED = "*EL FILE\nS\n*EL PRINT, ELSET=EALL, GLOBAL=YES\nS"
COMPONENTS = ["sigma_perp", "sigma_par", "tau_par", "tau_perp"]
CELLS = {3: Cell.TRI3, 4: Cell.QUAD4, 6: Cell.TRI6, 8: Cell.QUAD8}


def edit(path, old, new, count=1):
    data = path.read_bytes()
    assert old.encode() in data
    path.write_bytes(data.replace(old.encode(), new.encode(), count))


def refusal(job):
    with pytest.raises(weldscreen.InputError) as caught:
        weldscreen.screen(job)
    assert caught.value.file and caught.value.cause and caught.value.cure
    return str(caught.value)


def values(rows, names=COMPONENTS):
    return np.column_stack([rows[name] for name in names])


def named(rows, part):
    return rows[np.strings.find(rows["location"], part) >= 0]


def flipped(nodes):
    """The same element with the opposite normal."""
    c = 3 if len(nodes) in (3, 6) else 4
    return [nodes[0], *nodes[c - 1 : 0 : -1], *nodes[c:][::-1]]


def model_of(mesh, seed=None, turn=None, **more):
    """A Model without stresses from a ShellMesh. A seed shuffles its order, corners and normals."""
    rng = np.random.default_rng(seed)
    elements, points = list(mesh.elements), np.array(mesh.points)
    new = np.arange(len(points))
    if seed is not None:
        new = rng.permutation(len(points))
        elements = [elements[i] for i in rng.permutation(len(elements))]
    cells = np.full((len(elements), 8), -1)
    for row, (_, nodes) in zip(cells, elements):
        if seed is not None:
            c = 3 if len(nodes) in (3, 6) else 4
            nodes = np.roll(np.reshape(nodes, (-1, c)), rng.integers(c), axis=1).ravel().tolist()
            nodes = flipped(nodes) if rng.integers(2) else nodes
        row[: len(nodes)] = new[nodes]
    names = np.array([name for name, _ in elements])
    return Model(
        path=Path("model.frd"),
        mesh=Mesh(
            points=points[np.argsort(new)] @ np.transpose(np.eye(3) if turn is None else turn),
            node_ids=np.arange(1, len(points) + 1),
            cells=cells,
            cell_types=np.array([CELLS[len(nodes)] for _, nodes in elements], np.uint8),
            element_ids=np.arange(1, len(elements) + 1),
        ),
        thickness=np.array([mesh.thickness[name] for name in names], float),
        steps=(Step(number=1),),
        element_sets={name: np.flatnonzero(names == name) for name in mesh.thickness},
        **more,
    )


def locations_of(layout):
    return layout.locations(SimpleNamespace(mesh=layout.edges.mesh), 1.0)


def layout_of(model, **job):
    return lay_out(load_settings({"results": "model.frd", **job}), model)


def far_stress(frd):
    """The mean sigma_xx of step 1 at a solid's far end."""
    model = weldscreen.read(frd)
    x = model.mesh.points[model.mesh.cells[:, :4], 0].min(axis=1)
    return model.solid_stress(1, np.flatnonzero(x > 0.7 * x.max()))[..., 0].mean()


EIGHTY = dict(fat_normal=80, fat_shear=80)


def life(method, sigma=0.0, tau=0.0, phase=0, par=0.0, low=0, **options):
    loads = [dict(step=k, min=low, max=low + 1, cycles=1, phase=p) for k, p in ((1, 0), (2, phase))]
    found = weldscreen.damage(method, [[[sigma, par, 0], [0, 0, tau]]], loads=loads, **options)[0]
    return 1 / found if found else np.inf
