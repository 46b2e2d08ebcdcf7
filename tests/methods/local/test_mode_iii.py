"""The mode III notch stress against equilibrium, a fine finite-element solution and hand sums."""

import numpy as np
import pytest
from matplotlib.tri import LinearTriInterpolator, Triangulation
from scipy.integrate import quad
from scipy.sparse import coo_array
from scipy.sparse.linalg import spsolve

import weldscreen
from helpers import SAMPLES, named
from weldscreen.methods.local import mode_iii

# t_b, t_c, the legs and R_t, from Table 4.1 of van Essen (2021).
GEOMETRIES = {
    "Sonsino": (10, 25, 9, 44.45),
    "Seeger": (8, 20, 6.3, 54),
    "Yousefi": (8, 25, 10, 42.45),
    "Amstutz": (7.7, 25, 9, 42.15),
    "extreme": (24, 4, 4, 50),  # from Table 3.1; the logarithm's base matters most here
}
DEPTHS = np.linspace(0.05, 0.95, 19)


@pytest.mark.parametrize(("ratio", "carried"), [(0, 0), (0.24, 0), (0.1, 0.2)])
def test_force_and_moment(ratio, carried):
    """Eq. 3.25 and 3.26. C_bw is a pure moment, which the weld carries."""

    def integral(weight, end=1.0):
        return quad(
            lambda x: weight(x) * mode_iii.distribution(x, 0.8, ratio, carried),
            0,
            end,
            epsabs=1e-13,
            epsrel=1e-13,
        )[0]

    assert mode_iii.exponent(5, 5) == pytest.approx(0.8)
    assert integral(lambda x: 1) == pytest.approx(1 - ratio, abs=1e-12)
    assert integral(lambda x: x) == pytest.approx(1 / 2 - 2 * ratio / 3 - carried / 6, abs=1e-12)
    assert integral(lambda x: 10, 0.1) == pytest.approx(
        mode_iii.mean_over(0.1, 0.8, ratio, carried)
    )


def twisted(gmsh, wall, flange, leg, radius):
    """The shear under the toe over tau_s, from div(r^3 grad twist) = 0 on a fine mesh."""
    inner, toe, top = radius - wall, flange / 2 + leg, flange / 2 + leg + 5 * wall
    rim = radius + 21 * leg
    corners = [
        (inner, 0),
        (rim, 0),
        (rim, flange / 2),
        (radius + leg, flange / 2),
        (radius, toe),
        (radius, top),
        (inner, top),
    ]
    from tetrahedra import outline

    gmsh.model.occ.addPlaneSurface([outline(corners)])
    gmsh.model.occ.synchronize()
    gmsh.model.mesh.setSizeCallback(
        lambda dim, tag, r, z, *_: wall / 400 + 0.02 * np.hypot(r - radius, z - toe)
    )
    gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
    gmsh.model.mesh.generate(2)
    tags, xyz, _ = gmsh.model.mesh.getNodes()
    points = xyz.reshape(-1, 3)[np.argsort(tags), :2]
    cells = gmsh.model.mesh.getElementsByType(2)[1].reshape(-1, 3).astype(int) - 1
    basis = np.concatenate([np.ones((len(cells), 3, 1)), points[cells]], axis=2)
    slopes, weight = (
        np.linalg.inv(basis)[:, 1:],
        np.abs(np.linalg.det(basis)) / 2 * points[cells, 0].mean(axis=1) ** 3,
    )
    local = weight[:, None, None] * slopes.transpose(0, 2, 1) @ slopes
    matrix = coo_array((local.ravel(), (np.repeat(cells, 3), np.tile(cells, 3).ravel()))).tocsr()
    twist = np.isclose(points[:, 1], top).astype(float)
    free = np.flatnonzero((twist == 0) & (points[:, 1] > 1e-9))
    twist[free] = spsolve(matrix[free][:, free], -(matrix @ twist)[free])
    nominal = twist @ matrix @ twist * 4 * radius / (radius**4 - inner**4)
    r = radius - DEPTHS * wall
    return (
        r
        * LinearTriInterpolator(Triangulation(*points.T, cells), twist).gradient(r, toe + 0 * r)[1]
        / nominal
    )


@pytest.mark.parametrize("source", GEOMETRIES)
def test_against_finite_elements(gmsh, source):
    wall, flange, leg, radius = GEOMETRIES[source]
    expected = twisted(gmsh, wall, flange, leg, radius)

    def error(cross):
        carried = mode_iii.load_carrying(np.array(wall), cross, leg, leg, radius)
        return np.abs(mode_iii.distribution(DEPTHS, 0.8, wall / 2 / radius, carried) / expected - 1)

    # The cross plate whose natural logarithm is the true one's common logarithm.
    other = 2 * (wall * ((flange / 2 + leg) / wall) ** (1 / np.log(10)) - leg)
    assert error(flange).max() < error(other).max()
    assert source == "extreme" or error(flange).max() < 0.1


def test_by_hand_with_walker():
    """Eq. 2.7 and 4.4, at t 24, t_c 4, legs 4 and R 50; rho* is 1."""
    carried = mode_iii.load_carrying(np.array(24.0), 4, 4, 4, 50)
    keys = {
        "cross_thickness": 4,
        "leg": 4,
        "radius": 50,
        "curve": {"fat": 100, "slope": 5},
        "thickness": 24,
    }
    effective = 50 * (24**0.2 + (carried - 1 / 3) * 23 / 24) - 12 / 24
    for low, walker, factor in ((0, 1, 1), (0, 0.5, 1), (-1, 0.5, 2**0.5), (-2, 0.5, 6**0.5)):
        load = {"step": 1, "min": low, "max": 1, "cycles": 2e6}
        found = weldscreen.damage(
            "mode_iii", [[[0, 0, 50]]], bending=[0, 0, 12], loads=[load], walker=walker, **keys
        )
        assert found == pytest.approx((factor * effective / 100) ** 5)


def test_sample_meets_statics_and_warns_outside_the_fit():
    result = weldscreen.screen(SAMPLES / "tube_in_torsion/job.toml")
    rows = named(result.stresses, "toe3")
    membrane = np.abs(rows["tau_par"] - rows["tau_par_bending"])
    assert membrane == pytest.approx(1e6 / (2 * np.pi * 46**2 * 8), rel=0.02)
    assert not any("fitted" in warning for warning in result.warnings)
    keys = {"curve": {"fat": 160}, "cross_thickness": 30, "leg": 8}
    job = {"results": SAMPLES / "tube_in_torsion/tube.frd.gz", "method": {"mode_iii": keys}}
    assert any("cross_thickness from 4 to 24" in w for w in weldscreen.screen(job).warnings)
