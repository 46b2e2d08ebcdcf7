"""Files that Code_Aster wrote, against the statics and closed forms that came with them."""

import h5py
import numpy as np
import pytest

import weldscreen
from helpers import SHARED, refusal
from weldscreen.job.parse import load_settings
from weldscreen.job.resolve import read_options
from weldscreen.model import SOLIDS
from weldscreen.results.fields import mesh_grid
from weldscreen_code_aster import read
from weldscreen_code_aster.med import NODES, Med

MED = SHARED / "med"
BEAM = MED / "adapy/static_shell_cantilever_code_aster.rmed"
THICKNESS = {f"elMyBeam_e{k}_top_fl_sh": 13.5 for k in (1, 2, 4, 5)} | {"elMyBeam_e3_web_sh": 8.6}
SI = {"length_unit": "m", "stress_unit": "Pa"}
SHELLS = {"thickness": THICKNESS, "reference_vector": [1, 0, 0]}

pytestmark = pytest.mark.skipif(not MED.is_dir(), reason="the public MED files are not here")


def model_of(path, **job):
    return read(path, read_options(load_settings({"results": path, **SI, **job})))


def without(path, tmp_path, *endings):
    copy = tmp_path / path.name
    copy.write_bytes(path.read_bytes())
    with h5py.File(copy, "r+") as file:
        for name in [name for name in file["CHA"] if name.endswith(endings)]:
            del file["CHA"][name]
    return copy


def test_each_file_is_read_or_refused(cli, tmp_path):
    paths = [*MED.glob("*/*.*med"), *MED.glob("*/*.lui")]
    assert len(paths) == 11
    for path in paths:
        status, text = cli("inspect", path)
        cause = {"barreau2.med": "MED 2", "01_exemple.lui": "no installed adapter"}.get(path.name)
        assert (status == 2 and cause in text) if cause else status == 0
        assert cli("run", path, "--out", tmp_path)[0] in (0, 2)
        if not cause:
            model = weldscreen.read(path)
            solids = np.flatnonzero(np.isin(model.mesh.cell_types, SOLIDS))
            if len(solids) and "profile" not in path.name:
                assert np.abs(model.solid_stress(model.steps[-1].number, solids)).max() > 0


@pytest.mark.parametrize("dropped", [(), ("EFGE_ELNO",)])
def test_i_beam(tmp_path, dropped):
    """From EFGE_ELNO, and from SIEF_ELGA."""
    model = model_of(without(BEAM, tmp_path, *dropped), shells=SHELLS)
    assert not model.problems and not model.warnings
    assert (len(model.mesh.points), len(model.element_sets), len(model.node_sets)) == (403, 5, 1)
    assert (model.mesh.cells[0] + 1).tolist() == [1, 72, 201, 13]
    first = model.shell_stress(1, np.array([0]))[0, 0, :, 0] / 1e6
    assert first == pytest.approx([-232.92, -159.70], abs=0.005)

    corners = model.mesh.points[model.mesh.cells]
    cut = np.flatnonzero(np.isclose(corners[..., 0].mean(axis=1), 1.45))
    faces, t = model.shell_stress(1, cut)[:, :4].mean(axis=1), model.thickness[cut]
    width = np.linalg.norm(np.ptp(corners[cut, :, 1:], axis=1), axis=1)
    normal = np.cross(corners[cut, 2] - corners[cut, 0], corners[cut, 3] - corners[cut, 1])
    up = normal[:, 2] / np.linalg.norm(normal, axis=1)
    own_moment = up * (faces[:, 1, 0] - faces[:, 0, 0]) * t**2 / 12
    moment = width @ (faces[..., 0].mean(1) * t * corners[cut, :, 2].mean(1) + own_moment)
    assert len(cut) == 12
    assert (width * t) @ faces[..., 5].mean(1) == pytest.approx(-79254, abs=3 if dropped else 1)
    assert moment == pytest.approx(60411, abs=1)


def test_i_beam_has_just_its_two_web_to_flange_welds():
    summary = weldscreen.screen({"results": BEAM, "shells": SHELLS, **SI}).summary
    assert [(w["joint"], w["length"]) for w in summary["welds"]] == [("T", pytest.approx(3000))] * 2
    assert all(weld["name"].startswith("elMyBeam_e3_web_sh-") for weld in summary["welds"])
    assert summary["not_screened"] == []


def test_weights():
    for name, weight in (("shell", 153400.93), ("solid", 149109.40)):
        med = Med(MED / f"adapy/static_{name}_cantilever_code_aster.rmed")
        field = next(field for field in med.fields if "REAC" in field.name)
        reactions = med.rows(field, 1, NODES, np.arange(len(med.mesh.points)), ["DZ"])
        assert reactions.sum() == pytest.approx(weight, abs=0.01)


def test_the_corrupt_field_is_never_used(tmp_path):
    path = without(BEAM, tmp_path, "EFGE_ELNO", "SIEF_ELGA")
    assert "corrupt when printed directly" in refusal({"results": path, "shells": SHELLS})
    pair = {"top_field": "result__SIGM_ELNO", "bottom_field": "result__SIEF_ELNO"}
    assert "corrupt when printed directly" in refusal({"results": BEAM, "shells": SHELLS | pair})


def test_thickness_and_axes_are_never_guessed():
    assert "no thickness is known for 360 shells" in refusal(BEAM)
    assert "reference_vector" in refusal({"results": BEAM, "shells": {"thickness": THICKNESS}})
    wrong = SHELLS | {"reference_vector": [0, 1, 0]}
    assert "normal to 120 shells" in refusal({"results": BEAM, "shells": wrong})
    turned = model_of(BEAM, shells=SHELLS | {"reference_vector": [0, 1, 1]})
    assert "do not fit the displacements" in turned.warnings[0]


@pytest.mark.parametrize("dropped", [(), ("_ELNO",)])
def test_solid_cantilever(tmp_path, dropped):
    """The volume integral of the shear stress is -W L / 2."""
    model = model_of(
        without(MED / "adapy/static_solid_cantilever_code_aster.rmed", tmp_path, *dropped)
    )
    volumes = np.abs(mesh_grid(model.mesh).compute_cell_sizes()["Volume"])
    shear = model.solid_stress(1, np.arange(420))[..., 5].mean(axis=1)
    assert volumes @ shear == pytest.approx(-223664.10, rel=1e-5)


def test_component_order_on_the_orthotropic_cube():
    stress = model_of(MED / "meshio/box.med").solid_stress(1, np.array([0]))[0]
    assert stress[:, 3:] == pytest.approx(np.tile([1202.6, 0, 569.752], (8, 1)), abs=1e-6)


def test_three_forms_of_a_solids_stress_agree(tmp_path):
    path = MED / "salome/Barreau_Elga_V11.rmed"
    model = model_of(path)
    bricks = np.flatnonzero(np.isin(model.mesh.cell_types, SOLIDS))
    own = model.solid_stress(1, bricks)
    nodal = model_of(without(path, tmp_path, "_ELNO")).solid_stress(1, bricks)
    nodes, total = model.mesh.cells[bricks], np.zeros((216, 6))
    np.add.at(total, nodes, own)
    close = dict(abs=1e-9 * np.abs(own).max())
    assert nodal == pytest.approx((total / np.bincount(nodes.ravel())[:, None])[nodes], **close)
    path = (tmp_path / "points.rmed", without(path, tmp_path, "_ELNO", "_NOEU").read_bytes())
    path[0].write_bytes(path[1])
    assert model_of(path[0]).solid_stress(1, bricks) == pytest.approx(own, **close)


def test_profiles_and_order_numbers():
    model = model_of(MED / "medpro/box_shell_beam_profile.rmed")
    bricks = np.flatnonzero(np.isin(model.mesh.cell_types, SOLIDS))
    assert len(model.steps) == 3
    assert np.isfinite(model.solid_stress(2, bricks[[0, 1, 4, 5, 6, 7]])).all()
    with pytest.raises(weldscreen.InputError, match="is missing"):
        model.solid_stress(2, bricks[[2]])


def test_quadratic_solids_have_their_mid_side_nodes_in_place():
    grid = mesh_grid(model_of(MED / "salome/tutorial_3.01.med").mesh).extract_cells_by_type(
        [24, 25, 27]
    )
    assert (grid.linear_copy().compute_cell_sizes()["Volume"] > 0).all()
    for i in range(0, grid.n_cells, 7):
        for edge in grid.get_cell(i).edges:
            assert edge.points[2] == pytest.approx(
                edge.points[:2].mean(axis=0), abs=1e-7
            )  # float32
