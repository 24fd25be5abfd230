import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from georisk_xl import analyse
from georisk_xl.footing.footing import BaseConditions
from georisk_xl.footing.solvers import exact_table as exact
from georisk_xl.footing.solvers.characteristics import net_pressures
from tests.books import FOOTING, call, near

MARTIN = dict(zip(range(5, 55, 5), [0.1134, 0.4332, 1.181, 2.839, 6.491, 14.75, 34.48, 85.57, 234.2, 742.9]))
SAND = [
    ["Name", "Distribution", "Mean", "COV"],
    ["c", None, 0],
    ["phi", "lognormal", 33, 0.08],
    ["gamma", "normal", 18, 0.05],
    ["B", None, 2.43],
    ["load", "gumbel", 400, 0.15],
]


def some(high):
    return st.just(0.0) | st.floats(1e-3, high)


SOILS = st.tuples(some(200), some(59), some(25), st.floats(0.1, 30), some(100))


def pressure(c, phi, gamma, breadth, q, model="Exact"):
    return call("GR_BEARING", c, phi, gamma, breadth, q, model)


@pytest.mark.parametrize("phi", MARTIN)
def test_n_gamma_is_martins(phi):
    assert call("GR_FACTORS", phi, "Exact")[0][2] == pytest.approx(MARTIN[phi], rel=1e-3)


@pytest.mark.parametrize(
    ("soil", "solved"),
    [
        ((20, 30, 18, 2, 0), 1030.74),
        ((0, 30, 18, 2, 18), 724.99),
        ((0, 35, 18, 1.5, 9), 921.64),
        ((10, 25, 19, 2, 19), 626.67),
        ((5, 40, 20, 3, 0), 3313.04),
        ((0, 20, 10, 4, 5), 111.40),
    ],
)
def test_cohesion_surcharge_and_weight_together(soil, solved):
    assert pressure(*soil) == pytest.approx(solved, rel=1e-3)


@pytest.mark.parametrize("phi", [0, 1e-6, 10, 35, 60])
def test_weightless_soil_is_prandtls(phi):
    tan = np.tan(np.radians(phi))
    nq = np.exp(np.pi * tan) * np.tan(np.radians(45 + phi / 2)) ** 2
    assert pressure(7, phi, 0, 2, 11) == pytest.approx(
        7 * ((nq - 1) / tan if phi else 2 + np.pi) + 11 * nq, rel=1e-6
    )


@pytest.mark.parametrize(("phi", "widest"), [(0, 8), (13, 1e4), (33.3, 1e6), (57, 1e5)])
def test_the_table_is_the_solvers(phi, widest):
    ratios, angle = np.geomspace(0.1, widest, 70), np.radians(phi)
    assert exact.capacity(BaseConditions(1.0, angle, 0.0, 0.0, rise=ratios)) == pytest.approx(
        net_pressures(angle, ratios), rel=4e-4
    )


@given(SOILS)
def test_it_lies_between_the_sum_of_its_terms_and_m1(soil):
    c, phi, gamma, breadth, q = soil
    if not 0.15 < phi < 0.9:  # taken for radians
        terms = np.dot(call("GR_FACTORS", phi, "Exact")[0], [c, q, gamma * breadth / 2])
        assert terms * (1 - 1e-9) - 1e-9 <= pressure(*soil) <= pressure(*soil, "M1") * (1 + 1e-9) + 1e-9


@given(SOILS, st.integers(0, 4), st.floats(1e-3, 1))
def test_it_rises_with_each_input(soil, which, step):
    more = np.add(soil, step * np.eye(5)[which]).tolist()
    if not any(0.15 < phi < 0.9 for phi in (soil[1], more[1])):
        assert pressure(*more) >= pressure(*soil) * (1 - 1e-12)


def test_many_samples_give_what_each_gives_alone():
    c, phi = np.random.default_rng(1).uniform(0, [[50], [1]], (2, 9000))
    assert exact.capacity(BaseConditions(c, phi, 18.0, 5.0))[::999] == pytest.approx(
        [float(exact.capacity(BaseConditions(*soil, 18.0, 5.0))) for soil in zip(c[::999], phi[::999])],
        rel=1e-11,
    )


def test_the_net_of_weightless_soil_is_prandtls():
    x, y = np.array(call("GR_MECHANISM", 20, 30, 0, 2, 0, "Exact")).T
    assert x.max() == pytest.approx(1 + 2 * np.sqrt(3) * np.exp(np.pi / 2 / np.sqrt(3)), rel=0.02)
    assert y[np.abs(x) < 0.01].min() == pytest.approx(-np.sqrt(3), rel=0.02)


@given(SOILS)
def test_a_net_is_drawn_for_any_soil(soil):
    if not 0.15 < soil[1] < 0.9:
        x, y = np.array(call("GR_MECHANISM", *soil, "Exact")).T
        assert (len(x), y.max(), x.max()) == (448, near(0, 1e-9), near(-x.min(), 1e-9))


def test_m1_on_sand_is_warned_of_and_exact_designs_it():
    warning = call("GR_CHECK", "M1", SAND)
    assert "β = 3.80, where the exact solution gives 2.76" in warning
    assert any(text in warning for text in analyse("M1", SAND, method="SS")["warnings"] if "exact" in text)
    assert call("GR_DESIGN", "Exact", SAND, 3.8) == near(
        2.98, 0.01
    )  # FORM on a spline of Martin's Nγ gives the same


@pytest.mark.parametrize(
    ("model", "table"),
    [("Exact", SAND), ("Hansen", SAND), ("M1", FOOTING), ("M1", [*SAND, ["model_factor", None, 0.7]])],
)
def test_no_warning_where_the_model_is_near_or_allowed_for(model, table):
    assert "exact" not in call("GR_CHECK", model, table)
