import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from georisk_xl.footing.elements.limit_analysis import collapse, symmetric_pressure
from georisk_xl.footing.elements.lower_bound import safe_pressure
from georisk_xl.footing.elements.mesh import fan_mesh
from georisk_xl.footing.elements.strip import Strip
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


@pytest.mark.parametrize("bound", [collapse, safe_pressure])
def test_the_gradient_agrees_with_finite_differences(bound):
    mesh, rng = fan_mesh(0.5, 0.5, 0.4, bound is safe_pressure), np.random.default_rng(1)
    count = len(mesh.elements)
    strip = Strip(
        rng.uniform(15, 25, count),
        rng.uniform(0.45, 0.55, count),
        9.0,
        10.0,
        0.05 * (bound is collapse),
        8.0,
        0.05,
        5.0,
        0.4,
        12.0,
        0.4,
        8.0,
    )
    steps = Strip(
        rng.uniform(0, 0.5, count),
        rng.uniform(0, 0.005, count),
        0.5,
        0.5,
        0.004,
        1.0,
        0.004,
        1.0,
        0.01,
        0.5,
        0.004,
        0.5,
    )
    slopes = bound(mesh, strip, True).slopes
    for name, step in steps._asdict().items():
        if name == "kh" and bound is safe_pressure:
            continue
        moved = [strip._replace(**{name: getattr(strip, name) + sign * step}) for sign in (1, -1)]
        up, down = (bound(mesh.stretched(0.4, each.thickness), each).pressure for each in moved)
        assert np.sum(getattr(slopes, name) * step) == pytest.approx((up - down) / 2, rel=0.02, abs=0.01), (
            name
        )


@pytest.mark.parametrize(
    "strip",
    [
        Strip(20, 0.5, 9, 10),
        Strip(1, 0, 0, 0, rise=4),
        Strip(0, 0.6, 9, 5, thickness=0.6, c_2=20, weight_2=9),
    ],
)
def test_half_of_the_mesh_gives_the_pressure_of_the_whole(strip):
    mesh = fan_mesh(strip.phi, 0.7, strip.thickness or None)
    assert symmetric_pressure(mesh, strip) == pytest.approx(collapse(mesh, strip).pressure, rel=2e-4)


@settings(max_examples=12)
@given(
    st.floats(0.5, 60), st.just(0) | st.floats(2, 40), st.floats(0, 22), st.floats(0.5, 5), st.floats(0, 40)
)
def test_the_exact_capacity_lies_between_the_bounds(c, phi, gamma, breadth, q):
    def capacity(model, options=None):
        return call("GR_BEARING", c, phi, gamma, breadth, q, model, 0, options)

    assert (
        capacity("FELA", "bound=lower; mesh=coarse")
        < capacity("Exact")
        < capacity("FELA", "correct=no; mesh=coarse")
    )


@pytest.mark.parametrize(("c", "phi", "q"), [(30, 0, 0), (0, 30, 0), (10, 25, 15)])
def test_on_the_fine_mesh_the_bounds_are_within_a_tenth(c, phi, q):
    lower, upper = (
        call("GR_BEARING", c, phi, 18, 2, q, "FELA", 0, f"mesh=fine; {each}")
        for each in ("bound=lower", "correct=no")
    )
    assert lower < upper < 1.1 * lower


def test_the_lower_bound_is_never_corrected():
    assert nc(20, "bound=lower; correct=yes") == nc(20, "bound=lower; correct=no") < 1


def test_the_ground_fails_toward_its_weak_side():
    mesh = fan_mesh(0.4, 0.7)
    c = np.where(mesh.corners[:, :, 0].mean(axis=1) > 0, 10.0, 30.0)
    speeds = np.linalg.norm(collapse(mesh, Strip(c, 0.4, 0, 0)).velocities, axis=1)
    assert speeds[mesh.nodes[:, 0] > 1].sum() > 20 * speeds[mesh.nodes[:, 0] < -1].sum()


@pytest.mark.parametrize(("phi", "n_gamma"), [(5, 0.1134), (10, 0.4332), (30, 14.754)])  # Martin (2005)
def test_the_bounds_are_close_where_weight_alone_gives_strength(phi, n_gamma):
    lower, upper = (
        call("GR_BEARING", 0, phi, 1, 2, 0, "FELA", 0, f"mesh=fine; {bound}")
        for bound in ("bound=lower", "correct=no")
    )
    assert lower < n_gamma < upper < 1.1 * lower
