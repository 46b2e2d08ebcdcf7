"""Exported files, opened by the programs that they are for."""

import hashlib
import re
import subprocess

import numpy as np
import pytest
import pyvista

import weldscreen
from helpers import SAMPLES
from weldscreen.model import Cell, Mesh
from weldscreen.output.export import exporter
from weldscreen.results.fields import mesh_grid

FORMATS = ["frd", "med", "xdmf", "vtk", "msh"]


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    def checksums():
        return [
            hashlib.sha256(p.read_bytes()).digest() for p in (SAMPLES / "bracket").glob("bracket.*")
        ]

    before, result = checksums(), weldscreen.screen(SAMPLES / "bracket/job.toml")
    folder = result.save(tmp_path_factory.mktemp("export") / "out", FORMATS)
    assert checksums() == before
    return folder, result.to_pyvista()


def same(ids, values, grid, name="damage"):
    expected = grid[name][np.argsort(grid["element"])]
    return np.array_equal(np.ravel(values)[np.argsort(np.ravel(ids))], expected, equal_nan=True)


def in_vtk(path):
    if path.suffix == ".vtk":
        return pyvista.read(path)
    from vtkmodules.vtkIOXdmf2 import vtkXdmfReader

    reader = vtkXdmfReader()
    reader.SetFileName(str(path))
    reader.Update()
    return pyvista.wrap(reader.GetOutputDataObject(0))


@pytest.mark.parametrize("suffix", ["xdmf", "vtk"])
def test_formats_that_vtk_reads(exported, suffix):
    folder, grid = exported
    data = in_vtk(folder / f"damage.{suffix}")
    assert data.area == pytest.approx(grid.area)
    for name in ("damage", "life", "relative_damage"):
        assert same(data["element"], data[name], grid, name)


def test_msh_opens_in_gmsh(exported, gmsh):
    folder, grid = exported
    gmsh.open(str(folder / "damage.msh"))
    names = [gmsh.view.option.getString(tag, "Name") for tag in gmsh.view.getTags()]
    views = dict(zip(names, (gmsh.view.getModelData(tag, 0)[2] for tag in gmsh.view.getTags())))
    assert same(views["element"], views["damage"], grid)


def test_med_conforms(exported, need):
    need("medconforme")
    path = exported[0] / "damage.med"
    report = subprocess.run(["medconforme", path], capture_output=True, check=True).stdout
    assert report.count(b" conforme ") == 2 and b"non conforme" not in report
    dump = subprocess.run(["mdump", path, "NODALE", "FULL_INTERLACE", "0"], capture_output=True)
    assert dump.returncode == 0 and b"relative_damage" in dump.stdout and not dump.stderr


def test_med_opens_in_medcoupling(exported):
    mc = pytest.importorskip("medcoupling")
    folder, grid = exported
    data = mc.MEDFileData(str(folder / "damage.med"))
    mesh = data.getMeshes()[0]
    for name in ("damage", "life", "relative_damage"):
        field = data.getFields()[name][0].field(mesh)
        field.checkConsistencyLight()
        ids = mesh.getNumberFieldAtLevel(0).toNumPyArray()
        assert same(ids, field.getArray().toNumPyArray(), grid, name)


def one_of_each_solid():
    """Unit cells in VTK's own node order."""
    from vtkmodules.vtkCommonDataModel import vtkGenericCell

    types = [cell for cell in Cell if cell.name[:3] in ("TET", "HEX", "WED", "PYR")]
    points, cells = [], np.full((len(types), 20), -1)
    for row, cell in zip(cells, types):
        generic = vtkGenericCell()
        generic.SetCellType(cell)
        row[: cell.nodes] = len(points) + np.arange(cell.nodes)
        at = np.reshape(generic.GetParametricCoords()[: 3 * cell.nodes], (-1, 3))
        points += at.tolist()
    numbers = np.arange(1, len(points) + 1)
    mesh = Mesh(
        points=np.array(points),
        node_ids=numbers,
        cells=cells,
        cell_types=np.array(types, np.uint8),
        element_ids=numbers[: len(types)],
    )
    return mesh, dict.fromkeys(["damage", "life", "relative_damage"], np.ones(len(types)))


@pytest.mark.parametrize("suffix", FORMATS[:4])
def test_solids_keep_their_shape(tmp_path, suffix):
    mesh, fields = one_of_each_solid()
    name, write = exporter(suffix)
    write(tmp_path / name, mesh, fields)
    expected = sorted(abs(mesh_grid(mesh).linear_copy().compute_cell_sizes()["Volume"]))
    if suffix == "med":
        solids = pytest.importorskip("medcoupling").ReadMeshFromFile(str(tmp_path / name))
        solids.convertQuadraticCellsToLinear()
        volumes = solids.getMeasureField(False).getArray().toNumPyArray()
        assert sorted(volumes) == pytest.approx(expected) and min(volumes) > 0
    if suffix in ("med", "frd"):
        back = weldscreen.read(tmp_path / name).mesh
        for cell in (Cell.TET10, Cell.HEX20, Cell.WEDGE15):
            rows = (m.cells[m.cell_types == cell][0, : cell.nodes] for m in (back, mesh))
            assert np.array_equal(*rows)
    else:
        volumes = in_vtk(tmp_path / name).linear_copy().compute_cell_sizes()["Volume"]
        assert sorted(abs(volumes)) == pytest.approx(expected)  # VTK's wedge changed its sense


def test_frd_opens_in_pyvista_frd_reader(exported):
    reader = pytest.importorskip("pyvista_frd")
    folder, grid = exported
    frd = reader.read(folder / "damage.frd")
    assert frd.n_cells == grid.n_cells and frd.points == pytest.approx(grid.points)
    assert frd["DAMAGE"].max() == pytest.approx(np.nanmax(grid["damage"]), rel=1e-5)
    assessed = np.unique(grid.extract_cells(grid["damage"] >= 0)["vtkOriginalPointIds"])
    assert np.flatnonzero(frd["DAMAGE"] != -1).tolist() == assessed.tolist()
    assert (frd["LIFE"] * frd["DAMAGE"])[assessed] == pytest.approx(1, rel=2e-5)


def test_frd_opens_in_cgx(exported, need, tmp_path):
    need("cgx")
    need("xvfb-run")
    folder, grid = exported
    (tmp_path / "a.frd").write_bytes((folder / "damage.frd").read_bytes())
    (tmp_path / "a.fbd").write_text("read a.frd\nds 1 e 1\nsend all frd ds1\nquit\n")
    command = ["xvfb-run", "-a", "cgx", "-b", "a.fbd"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert re.search(rf"n:{grid.n_points} .* e:{grid.n_cells} ", run.stdout)
    largest = float(re.search(r"max:(\S+) at node", run.stdout)[1])
    assert largest == pytest.approx(np.nanmax(grid["damage"]), rel=1e-5)


def test_exports_of_an_earlier_run_do_not_outlive_it(cli, tmp_path):
    job = SAMPLES / "bracket/job.toml"
    assert cli("run", job, "--out", tmp_path, "--export", "xdmf,MED")[0] == 0
    assert {"damage.xdmf", "damage.h5", "damage.med"} < {path.name for path in tmp_path.iterdir()}
    assert cli("run", job, "--out", tmp_path)[0] == 0
    assert [path.name for path in tmp_path.glob("damage.*")] == ["damage.vtu"]
    status, text = cli("run", job, "--out", tmp_path, "--export", "xmdf")
    assert status == 2 and "Did you mean 'xdmf'" in text
