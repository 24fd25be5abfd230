"""Expected values are those of Massih et al. (2008), of closed forms, or solved with SciPy's SLSQP."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.solver import m1_by_slsqp
from georisk_xl import GeoRiskError
from georisk_xl.footing.solvers import multiblock
from georisk_xl.footing.solvers.least_pressure import least_pressure
from georisk_xl.footing.solvers.mechanisms import mechanism
from tests.books import call


@pytest.mark.parametrize(
    ("blocks", "expected"), [(8, 1076.11), (10, 1071.03), (12, 1068.3594), (14, 1066.78), (20, 1064.61)]
)
def test_m1_falls_as_blocks_are_added(blocks, expected):
    assert call("GR_BEARING", 20, 30, 18, 2, 0, "M1", 0, f"blocks={blocks}") == pytest.approx(
        expected, rel=1e-5
    )


@pytest.mark.parametrize(("kh", "load"), [(0, 2138.63), (0.1, 1597.60), (0.15, 1368.34), (0.3, 838.75)])
def test_m2_falls_with_kh(kh, load):
    assert 2 * call("GR_BEARING", 20, 30, 18, 2, 0, "M2", kh) == pytest.approx(load, rel=1e-5)


def test_the_default_model_is_m2_only_where_kh_acts():
    assert call("GR_BEARING", 20, 30, 18, 2, None, None, [0, 0.1])[0] == pytest.approx(
        [1068.3594, 798.80], rel=1e-5
    )


def test_factors_match_the_published_table():
    angles = [[0], [10], [20], [30], [40], [45]]
    nc, nq, n_gamma = np.transpose(call("GR_FACTORS", angles, "M1", 0, "blocks=14"))
    assert nc == pytest.approx([5.1451, 8.354, 14.86, 30.227, 75.701, 134.832], rel=1e-4, abs=5e-3)
    assert nq == pytest.approx([1, 2.473, 6.409, 18.451, 64.521, 135.832], rel=1e-4, abs=5e-4)
    assert n_gamma == pytest.approx([0, 0.709, 4.485, 21.509, 119.844, 326.593], rel=1e-4, abs=1e-3)
    assert np.array(call("GR_FACTORS", angles, "M2"))[:, 2] == pytest.approx(
        [0, 0.8464, 4.6715, 21.915, 121.29, 330.16], rel=1e-4, abs=1e-4
    )


@pytest.mark.parametrize(
    ("model", "n_gamma"),
    [("Prandtl", 0), ("Vesic", 22.40), ("Meyerhof", 15.67), ("Hansen", 15.07), ("EC7", 20.09)],
)
def test_closed_forms_give_the_textbook_factors(model, n_gamma):
    assert call("GR_FACTORS", 30, model)[0] == pytest.approx([30.14, 18.40, n_gamma], abs=5e-3)
    assert call("GR_BEARING", 50, 0, 18, 2, 10, model) == pytest.approx((math.pi + 2) * 50 + 10)


def test_a_closed_form_refuses_kh():
    with pytest.raises(GeoRiskError, match="Vesic cannot take a seismic"):
        call("GR_BEARING", 20, 30, 18, 2, 0, "Vesic", 0.1)


@pytest.mark.parametrize(("c", "phi", "q"), [(12.3, 21, 0), (0, 35, 0), (5, 40, 20), (60, 4, 10)])
def test_m1_agrees_with_a_general_optimiser_on_the_hodograph(c, phi, q):
    assert call("GR_BEARING", c, phi, 18, 2, q) == pytest.approx(m1_by_slsqp(c, phi, 18, 2, q), rel=2e-5)


@given(
    st.floats(0, 100), st.floats(0, 50), st.floats(0, 60), st.floats(0, 50), st.floats(0, 0.5), st.booleans()
)
def test_the_shipped_tables_agree_with_the_direct_solver(c, phi, weight, q, share, symmetric):
    phi, c = math.radians(round(phi, 3)), round(c, 3) + 0.01
    kh, q = (0, q) if symmetric else (share * math.tan(phi), 0)
    soil = [np.array([value], float) for value in (c, phi, weight, q)]
    fast = (
        multiblock.m1_capacity(*soil, 12) if symmetric else multiblock.m2_capacity(*soil, np.array([kh]), 12)
    )
    direct = least_pressure(mechanism(symmetric, 12), np.array([[c, q, weight, phi, math.atan(kh)]]))[0]
    assert fast == pytest.approx(direct, rel=1e-6)


@given(
    st.floats(1, 100), st.floats(1, 50), st.floats(0, 25), st.floats(0.2, 10), st.sampled_from(["M1", "M2"])
)
def test_an_upper_bound_lies_above_prandtl_and_scales_with_the_soil(c, phi, gamma, breadth, model):
    capacity = call("GR_BEARING", c, phi, gamma, breadth, 0, model)
    assert capacity > call("GR_BEARING", c, phi, gamma, breadth, 0, "Prandtl")
    assert call("GR_BEARING", 2 * c, phi, gamma, 2 * breadth, 0, model) == pytest.approx(
        2 * capacity, rel=1e-6
    )


def test_the_weightless_mechanism_reaches_as_far_as_prandtls():
    x, y = np.transpose(call("GR_MECHANISM", 20, 30, 0, 1))
    assert x.max() - 0.5 == pytest.approx(math.sqrt(3) * math.exp(math.pi / 2 / math.sqrt(3)), rel=0.02)
    assert (x.min(), y.max()) == (-x.max(), 0)


@pytest.mark.parametrize(
    ("phi", "factors"),
    [(0, (5.71, 1, 0)), (20, (17.69, 7.44, 4.4)), (30, (37.16, 22.46, 20.1)), (40, (95.66, 81.27, 121.5))],
)
def test_terzaghis_factors_are_those_that_coduto_tabulates(phi, factors):
    assert call("GR_FACTORS", phi, "Terzaghi")[0] == pytest.approx(factors, rel=2e-3, abs=0.01)
