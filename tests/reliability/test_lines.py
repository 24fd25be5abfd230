import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.stats import norm

from georisk_xl.reliability.form import form
from georisk_xl.reliability.limit_state import Hints, LimitState, Runs
from georisk_xl.reliability.lines import line_sampling


def estimate_of(state, seed=1, lines=2000, target_cov=None):
    return line_sampling(state, np.random.default_rng(seed), form(state), lines, target_cov).estimate


@settings(max_examples=15)
@given(st.floats(-3, 7).filter(lambda beta: abs(beta) > 0.01), st.integers(1, 30))
def test_a_flat_limit_state_is_exact_on_either_side_of_the_median(beta, d):
    found = estimate_of(LimitState.of(lambda u: beta - u.sum(axis=1) / math.sqrt(d), d), lines=20)
    assert found.pf == pytest.approx(norm.sf(beta), rel=3e-3)


@pytest.mark.parametrize(
    ("g", "pf"),
    [
        (lambda u: 3 - abs(u[:, 0]), 2 * norm.sf(3)),
        (lambda u: abs(u[:, 0] - 3) - 0.4, norm.sf(2.6) - norm.sf(3.4)),
        (
            lambda u: 3 - u[:, 0] + 0.3 * u[:, 1] ** 2,
            quad(lambda v: norm.pdf(v) * norm.sf(3 + 0.3 * v * v), -9, 9)[0],
        ),
        (
            lambda u: 4 - u[:, 0] - 0.25 * u[:, 1] ** 2,
            quad(lambda v: norm.pdf(v) * norm.sf(4 - 0.25 * v * v), -9, 9)[0],
        ),
    ],
    ids=["two sides", "a band", "convex", "two design points"],
)
def test_curved_and_split_regions_agree_with_quadrature(g, pf):
    found = estimate_of(LimitState.of(g, 2), lines=5000)
    assert found.pf == pytest.approx(pf, rel=max(3 * found.cov, 2e-3))
    assert found.cov < 0.04


def weaker_side(d=40):
    """Like a footing on a field: a run gives its slopes, and the ground fails to the left or to the right."""
    bends = np.append([0, 0], np.full(d - 2, 0.001))

    def model(u):
        either = np.hypot(u[:, 1], 0.3)
        response = np.exp(0.75 - 0.2 * u[:, 0] - 0.1 * either - u**2 @ bends)
        slopes = -2 * bends * u
        slopes[:, 0], slopes[:, 1] = -0.2, -0.1 * u[:, 1] / either
        return Runs(response - 1, response, response[:, None] * slopes)

    mirror = np.where(np.arange(d) == 1, -1.0, 1.0)
    return LimitState(
        d, model, lambda response, u: response - 1, costly=True, ratio=True, hints=Hints(mirror=mirror)
    )


def test_a_costly_line_takes_about_one_run_and_the_interval_is_honest():
    rng = np.random.default_rng(0)
    pf = norm.sf(
        (0.75 - 0.1 * np.hypot(rng.standard_normal(10**6), 0.3) - 0.001 * rng.chisquare(38, 10**6)) / 0.2
    ).mean()
    states = [weaker_side() for _ in range(100)]
    found = [estimate_of(state, seed, 1000, 0.1) for seed, state in enumerate(states)]
    assert sum(each.low < pf < each.high for each in found) >= 90
    assert np.mean([each.pf for each in found]) == pytest.approx(pf, rel=0.02)
    assert max(state.calls for state in states) < 60


def test_a_run_that_collapses_is_followed_back_to_the_surface():
    def model(u):
        settlement = np.where(
            u[:, 0] + 0.2 * u[:, 1] ** 2 < 3.05, np.exp(u[:, 0] + 0.1 * u[:, 1] ** 2), np.inf
        )
        slopes = np.where(np.isfinite(settlement), settlement, 0)[:, None] * np.column_stack(
            [0 * u[:, 0] + 1, 0.2 * u[:, 1]]
        )
        return Runs(margin(settlement, u), settlement, slopes)

    def margin(settlement, u):
        return math.exp(2.5) / settlement - 1

    pf = quad(lambda v: norm.pdf(v) * norm.sf(min(2.5 - 0.1 * v * v, 3.05 - 0.2 * v * v)), -9, 9)[0]
    found = estimate_of(LimitState(2, model, margin, costly=True, ratio=True), lines=4000)
    assert found.pf == pytest.approx(pf, rel=3 * found.cov)
