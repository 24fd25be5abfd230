import numpy as np
import pytest

from georisk_xl.footing.limit_analysis import collapse
from georisk_xl.footing.mesh import fan_mesh
from tests.books import call


def nc(phi, options=None):
    return call("GR_BEARING", 1, phi, 0, 1, 0, "FELA", 0, options) / call("GR_FACTORS", phi, "Prandtl")[0][0]


@pytest.mark.parametrize("phi", [0, 30])
def test_the_strict_bound_lies_above_prandtl_and_converges(phi):
    coarse, medium, fine = (nc(phi, f"correct=no; mesh={mesh}") for mesh in ("coarse", "medium", "fine"))
    assert 1 < fine < medium < coarse
    assert medium < 1.06
    assert fine < 1.03


@pytest.mark.parametrize("phi", [0, 10, 20, 30, 40])
def test_corrected_nc_is_prandtls(phi):
    assert nc(phi) == pytest.approx(1, rel=0.02)


def test_corrected_n_gamma_is_that_of_the_method_of_characteristics():
    assert call("GR_BEARING", 0, 30, 1, 2, 0, "FELA") == pytest.approx(14.75, rel=0.04)


def test_an_inclined_load_on_weightless_clay_gives_greens_solution():
    from scipy.optimize import brentq

    exact = brentq(lambda v: 1 + np.pi - np.arcsin(0.15 * v) + np.sqrt(1 - (0.15 * v) ** 2) - v, 1, 6)
    assert call("GR_BEARING", 1, 0, 0, 1, 0, "FELA", 0.15) == pytest.approx(exact, rel=0.02)


def test_the_gradient_agrees_with_finite_differences():
    mesh, rng = fan_mesh(0.5, 0.7), np.random.default_rng(1)
    count = len(mesh.elements)
    soil = [rng.uniform(15, 25, count), rng.uniform(0.45, 0.55, count), 9.0, 10.0, 0.1]
    found = collapse(mesh, *soil)
    steps = [rng.uniform(0, 0.5, count), rng.uniform(0, 0.005, count), 0.5, 0.5, 0.004]
    for i, (slope, step) in enumerate(
        zip([found.by_c, found.by_phi, found.by_weight, found.by_q, found.by_kh], steps)
    ):
        up, down = (
            collapse(mesh, *soil[:i], soil[i] + sign * step, *soil[i + 1 :]).pressure for sign in (1, -1)
        )
        assert np.sum(slope * step) == pytest.approx((up - down) / 2, rel=0.01)


def test_the_ground_fails_toward_its_weak_side():
    mesh = fan_mesh(0.4, 0.7)
    c = np.where(mesh.corners[:, :, 0].mean(axis=1) > 0, 10.0, 30.0)
    speeds = np.linalg.norm(collapse(mesh, c, np.full(len(c), 0.4), 0, 0, 0).velocities, axis=1)
    assert speeds[mesh.nodes[:, 0] > 1].sum() > 20 * speeds[mesh.nodes[:, 0] < -1].sum()
