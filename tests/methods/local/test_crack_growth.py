"""Crack growth against Pedersen (2018), Eq. 11.1.9, and against quadrature."""

import numpy as np
import pytest
from scipy.integrate import quad

import weldscreen
from helpers import SAMPLES, refusal
from weldscreen.methods.local.crack_growth import geometry_factors, magnification

TABLE = """\
location,kind,step,sigma_perp,sigma_par,tau_par,tau_perp,thickness,sigma_perp_bending,sigma_par_bending,tau_par_bending
a,toe,1,120,0,0,0,20,40,0,0
"""
CONSTANT = [[0, 1.2, 0.9], [1, 1.2, 0.9]]  # so the range times its factor is 132 MPa


@pytest.fixture
def job(tmp_path):
    (tmp_path / "s.csv").write_text(TABLE)

    def job(**keys):
        load = {"step": 1, "max": 1, "cycles": 3e5}
        return {"results": tmp_path / "s.csv", "load": [load], "method": {"crack_growth": keys}}

    return job


@pytest.mark.parametrize(("a", "n"), [(5.21e-13, 3), (1e-15, 4.2)])
def test_constant_factor(job, a, n):
    def life(depth):
        return (
            2 / ((n - 2) * a * (132 * np.pi**0.5) ** n) * (depth ** (1 - n / 2) - 10 ** (1 - n / 2))
        )

    row = weldscreen.screen(
        job(factors=CONSTANT, constant=a, exponent=n, initial_depth=0.2, threshold=0)
    ).locations[0]
    assert 3e5 * row["life"] == pytest.approx(life(0.2), rel=1e-10)
    assert life(row["tolerable_depth"]) == pytest.approx(3e5, rel=1e-8)


def test_threshold(job):
    """The range of K is 63 at a depth of 0.0725 mm."""
    assert weldscreen.screen(job(factors=CONSTANT, initial_depth=0.072)).max_damage == 0
    assert weldscreen.screen(job(factors=CONSTANT, initial_depth=0.073)).max_damage > 0


def test_default_factors_against_quadrature(job):
    def slowness(depth):
        m, b = np.multiply(geometry_factors(depth / 20, 0.2), magnification(np.array(depth / 20)))
        return 1 / (5.21e-13 * ((80 * m + 40 * b) * (np.pi * depth) ** 0.5) ** 3)

    expected = quad(slowness, 0.1, 10, points=[0.6, 1.46], limit=200)[0]
    assert 3e5 / weldscreen.screen(job()).max_damage == pytest.approx(expected, rel=2e-3)
    # A shallow crack's limits: an edge crack has 1.12, and a half circle 1.04 x 2 / pi.
    assert [geometry_factors(0.0, s)[0] for s in (0, 1)] == pytest.approx(
        [1.12, 2.08 / np.pi], rel=0.01
    )


@pytest.mark.parametrize("depth", [0.3, 1.5, 3.0])
def test_default_factors_against_a_modelled_crack(ccx, gmsh, depth):
    """A straight crack at a stiffener's toe in a plate of 10, by ccx and the Peak Stress Method."""
    from tetrahedra import Tetrahedra, at, outline, prism

    crack = [(13 + depth / 200, 5), (13, 5 - depth), (13, 5)]
    prism(
        [
            outline(
                [
                    (-30, -5),
                    (60, -5),
                    (60, 5),
                    *crack,
                    (5, 13),
                    (5, 25),
                    (-5, 25),
                    (-5, 13),
                    (-13, 5),
                    (-30, 5),
                ]
            )
        ],
        1.6 * depth,
    )
    mesh = Tetrahedra.meshed(
        lambda x, y, z: min(max(depth / 5, 0.6 * np.hypot(x - 13, y - 5 + depth)), 2.5)
    )
    x, y, z = mesh.points.T
    given = np.column_stack([at(x, -30, 60), at(x, -30) & at(y, -5), at(z, 0, 1.6 * depth)])
    steps = [
        lambda p, s=s: np.where(given, np.outer(s, [1e-4, 0, 0]), np.nan) for s in (x, x * y / 5)
    ]
    frd = ccx(mesh.deck(steps))
    rows = weldscreen.screen({"results": frd, "method": {"peak_stress": {}}}).stresses
    model, far = weldscreen.read(frd), np.flatnonzero(x[mesh.cells].min(axis=1) > 40)
    factors = np.multiply(geometry_factors(depth / 10, 0), magnification(np.array(depth / 10)))
    for step in (1, 2):
        bending, membrane = np.polyfit(
            y[mesh.cells[far]].ravel() / 5, model.solid_stress(step, far)[..., 0].ravel(), 1
        )
        tip = rows[(rows["kind"] == "root") & (rows["step"] == step)]
        modelled = np.mean(tip["k_fe_1"] * tip["sigma_perp"] * tip["element_size"] ** 0.5)
        ratio = factors @ [membrane, bending] * (np.pi * depth) ** 0.5 / modelled
        assert 1 < ratio < 1.35  # on the safe side


def test_a_history_equals_its_load():
    keys = {"thickness": 20, "bending": [40, 0, 0]}
    load = weldscreen.damage(
        "crack_growth", [[[120, 0, 0]]], loads=[{"step": 1, "max": 1, "cycles": 1e5}], **keys
    )
    assert weldscreen.damage(
        "crack_growth", [[[120, 0, 0]]], history=[0, 1, 0], repeats=1e5, **keys
    ) == pytest.approx(load)


def test_refusals(job):
    assert "final depth" in refusal(job(initial_depth=10))
    assert "must cover" in refusal(job(factors=[[0.1, 1, 1], [0.5, 1, 1]]))


def test_sample_has_its_plot(tmp_path):
    folder = weldscreen.screen(SAMPLES / "bracket/local.toml").save(tmp_path / "out")
    assert "crack depth, mm" in (folder / "report.html").read_text(encoding="utf-8")


def test_a_crack_that_never_grows_is_tolerable_to_the_final_depth(job):
    assert weldscreen.screen(job(threshold=1e5)).locations["tolerable_depth"] == pytest.approx(10)
