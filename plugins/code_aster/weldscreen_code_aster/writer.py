"""Cell fields on a mesh, as a MED 3.3 file, which Salome 8 and later read."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from weldscreen.model import Mesh
from weldscreen.support.arrays import Array
from weldscreen_code_aster.cells import TYPES
from weldscreen_code_aster.med import IN_CELLS, NO_PROFILE

MESH = "weldscreen"
FLOAT64 = 6


def _group(parent: h5py.Group, name: str, **attributes: Any) -> h5py.Group:
    """The library finds a field's steps by their order of creation."""
    group = parent.create_group(name, track_order=name.islower())
    for key, value in attributes.items():
        if isinstance(value, str):
            group.attrs.create(key, np.bytes_(value), dtype=f"S{len(value) + 1}")
        else:
            group.attrs[key] = np.int32(value) if isinstance(value, int) else value
    return group


def _dataset(parent: h5py.Group, name: str, values: Array) -> None:
    dataset = parent.create_dataset(name, data=values.ravel(order="F"))
    dataset.attrs.update(CGT=np.int32(1), NBR=np.int32(len(values)))


def write_med(path: Path, mesh: Mesh, fields: Mapping[str, Array]) -> None:
    """Fields lie on the cells of the dimensions that were assessed; NaN marks the rest of those."""
    blocks = {
        name: rows
        for name, kind in TYPES.items()
        if kind.nodes == kind.cell.nodes
        and len(rows := np.flatnonzero(mesh.cell_types == kind.cell))
    }
    with path.open("w+b") as stream, h5py.File(stream, "w", libver=("earliest", "v108")) as file:
        _group(file, "INFOS_GENERALES", MAJ=3, MIN=3, REL=1)
        _write_mesh(file, mesh, blocks)
        _group(file.create_group(f"FAS/{MESH}"), "FAMILLE_ZERO", NUM=0)
        assessed = {
            TYPES[n].dimension for n, r in blocks.items() if (fields["damage"][r] >= 0).any()
        }
        for name, values in fields.items():
            names = {"NOM": name[:16].ljust(16), "UNI": " " * 16, "UNT": ""}
            field = _group(file.require_group("CHA"), name, MAI=MESH, NCO=1, TYP=FLOAT64, **names)
            step = _group(field, f"{1:020}" * 2, NDT=1, NOR=1, PDT=0.0, RDT=-1, ROR=-1)
            for kind, rows in blocks.items():
                if TYPES[kind].dimension in assessed:
                    support = _group(step, IN_CELLS + kind, GAU="", PFL=NO_PROFILE)
                    block = _group(support, NO_PROFILE, GAU="", NBR=len(rows), NGA=1)
                    block["CO"] = values[rows].astype(float)


def _write_mesh(file: h5py.File, mesh: Mesh, blocks: dict[str, Array]) -> None:
    root = _group(
        file.create_group("ENS_MAA"),
        MESH,
        DES="Weld fatigue damage",
        DIM=max(TYPES[name].dimension for name in blocks),
        ESP=3,
        NOM="".join(axis.ljust(16) for axis in "XYZ"),
        UNI=" " * 48,
        UNT="",
        **{"NXI": -1, "NXT": -1, "REP": 0, "SRT": 0, "TYP": 0},
    )
    none = dict.fromkeys(("NDT", "NOR", "NXI", "NXT", "PVI", "PVT"), -1)
    step = _group(root, f"{-1:020}" * 2, CGT=1, PDT=-1.0, **none)
    nodes = _group(step, "NOE", CGS=1, CGT=1, PFL=NO_PROFILE)
    _dataset(nodes, "COO", mesh.points.astype(float))
    _dataset(nodes, "NUM", mesh.node_ids.astype(np.int32))
    cells = _group(step, "MAI", CGT=1)
    for name, rows in blocks.items():
        kind = TYPES[name]
        block = _group(cells, name, CGS=1, CGT=1, GEO=kind.code, PFL=NO_PROFILE)
        _dataset(block, "NOD", mesh.cells[rows][:, np.argsort(kind.order)].astype(np.int32) + 1)
        _dataset(block, "NUM", mesh.element_ids[rows].astype(np.int32))
        _dataset(block, "FAM", np.zeros(len(rows), np.int32))
