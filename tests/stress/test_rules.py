"""The stress rules on fields that are known exactly, and the flags where they fail."""

from dataclasses import replace

import numpy as np
import pytest

import weldscreen
from bracket.generate import build as bracket
from helpers import PRINTED, TURN, layout_of, model_of, values
from joints import tee_with_fillets
from weldscreen.job.parse import load_settings
from weldscreen.stress.extract import extract
from weldscreen.support.tensors import from_axes
from weldscreen.welds.flags import flag_words


def extracted(mesh, averaged, seed=3):
    """Apply the rules to sigma_xx = 100 - 2 |x|, sigma_yy = 30, sigma_xy = 7, in a turned model."""
    model, turn = model_of(mesh, seed, TURN), np.array(TURN)

    def field(step, elements):
        x = (model.mesh.points @ turn)[model.mesh.cells[elements], 0]
        local = np.zeros((*x.shape, 2, 6)) + np.array([0, 30, 0, 7, 0, 0])
        local[..., 0] = (100 - 2 * np.abs(x))[..., None]
        return from_axes(local, turn.T)

    model = replace(model, shell_stress=field, averaged=np.full(len(model.thickness), averaged))
    _, locations, stress = extract(
        load_settings({"results": "m.frd"}), model, layout_of(model), [1]
    )
    on_plate = np.abs(locations.position @ turn)[:, 2] < 1e-9
    on_plate &= np.strings.startswith(locations.name, "WELD")
    return (
        locations.name[on_plate],
        stress.total[on_plate, 0],
        flag_words(locations.flags[on_plate]),
    )


@pytest.mark.parametrize("quadratic", [True, False])
@pytest.mark.parametrize("averaged", [True, False])
def test_axes_beside_and_ahead_of_a_weld(quadratic, averaged):
    names, stress, flags = extracted(tee_with_fillets(quadratic=quadratic, overhang=20), averaged)
    ahead = np.strings.endswith(names, "ahead")
    assert ahead.sum() == 4
    assert stress[~ahead] == pytest.approx(np.tile([80, 30, 7, 0], ((~ahead).sum(), 1)))
    assert stress[ahead] == pytest.approx(np.tile([30, 80, -7, 0], (4, 1)))
    assert set(flags) == {"" if quadratic else "linear"}


@pytest.mark.parametrize(
    ("quadratic", "averaged", "expected"),
    [(True, True, "crowded"), (True, False, ""), (False, True, "averaged linear")],
)
def test_one_element_between_two_junctions_is_flagged(quadratic, averaged, expected):
    mesh = tee_with_fillets(quadratic=quadratic)
    mesh.patch("RIB", 5, lambda y, z: (15, y, z), np.arange(0, 41, 5), [0, -5])
    names, _, flags = extracted(mesh, averaged)
    beside_rib = np.strings.startswith(names, "WELD.2")
    assert {tuple(set(flags[rows])) for rows in (beside_rib, ~beside_rib)} == {
        (expected,),
        ("" if quadratic else "linear",),
    }


def test_long_toe_elements_are_flagged():
    assert set(extracted(tee_with_fillets(xs=[-40, -10, 0, 10, 40]), False)[2]) == {"coarse"}


def test_mid_side_rule_agrees_with_the_integration_points_on_a_mixed_mesh(ccx):
    """Two routes through the solver's output. Open ends are singular, and left out."""
    averaged, own = (weldscreen.screen(ccx(bracket(o))).stresses for o in ("*EL FILE\nS", PRINTED))
    inner = np.strings.isdigit([name.split(":")[2] for name in own["location"]])
    averaged, own = values(averaged[inner]), values(own[inner])
    assert 0 < np.abs(averaged - own).max() < 0.05 * np.abs(own).max()
