"""Monte Carlo, importance sampling and subset simulation. benchmarks/ repeats these over 200 seeds."""

import numpy as np
import pytest
from scipy.special import ndtr

from benchmarks.hard import verdict
from benchmarks.problems import HARD, M1_AT_325, VESIC
from georisk_xl import GeoRiskError, analyse
from tests.books import R_AND_S, call, holds, near


@pytest.mark.parametrize(
    "settings",
    [
        {"method": "MC", "samples": 100_000},
        {"method": "IS"},
        {"method": "SS"},
        {"method": "SS", "sampler": "MMH"},
    ],
)
def test_the_intervals_hold_the_exact_value_and_the_cov_is_the_real_scatter(settings):
    runs = [analyse(*VESIC[:2], seed=seed, chaos=False, **settings) for seed in range(20)]
    estimates, stated = np.array([run["pf"] for run in runs]), np.mean([run["cov"] for run in runs])
    assert sum(holds(run, VESIC.pf) for run in runs) >= 17
    assert estimates.mean() == pytest.approx(VESIC.pf, rel=3 * stated / np.sqrt(20))
    assert 0.6 < estimates.std() / estimates.mean() / stated < 1.5


@pytest.mark.parametrize("method", ["MC", "IS", "SS", "AK-MCS", "SPCE"])
def test_the_seed_alone_decides_the_numbers(method):
    first, again, other = (analyse("R-S", R_AND_S, method=method, seed=seed) for seed in (3, 3, 4))
    assert first == again
    assert first["pf"] != other["pf"]


def test_the_samples_of_subset_simulation_give_moments_and_sobol_indices_for_no_more_runs():
    found, bare = (analyse(*M1_AT_325[:2], method="SS", chaos=chaos) for chaos in (True, False))
    assert found["calls"] == bare["calls"]
    assert [found["mean"], found["sd"]] == pytest.approx([1145.02, 415.76], rel=0.005)
    assert found["sobol"] == near({"c": 0.1029, "phi": 0.8905}, 0.005)


def test_no_failure_gives_a_bound_and_never_zero():
    found = analyse("R+10-S", R_AND_S, method="MC", samples=1000)
    assert "pf" not in found
    assert found["interval"][1] == pytest.approx(3 / 1000, rel=0.01)
    with pytest.raises(GeoRiskError, match="No failure was seen"):
        call("GR_PF", "R+10-S", R_AND_S, None, "method=MC; samples=1000")


def test_a_spent_budget_is_a_warning():
    assert (
        "budget was spent"
        in analyse("R-S", R_AND_S, method="MC", samples=2000, target_cov=0.01)["warnings"][0]
    )


@pytest.mark.parametrize("method", ["IS", "SS"])
def test_a_median_that_fails_gives_a_probability_above_a_half(method):
    assert analyse("S-R", R_AND_S, method=method)["pf"] == near(ndtr(2), 0.004)


@pytest.mark.parametrize("method", ["MC", "SS", "AK-MCS", "PCE", "SPCE"])
def test_a_nan_is_reported_with_its_inputs(method):
    with pytest.raises(GeoRiskError, match=r"no number at R = [\d.]+, S = [\d.]+"):
        analyse("SQRT(R-9)+4-S", R_AND_S, method=method)


@pytest.mark.parametrize("name", HARD)
def test_on_a_hard_problem_a_method_is_right_or_says_otherwise(name):
    verdicts = {method: verdict(HARD[name], method, 2) for method in ("FORM", "SORM", "IS", "SS")}
    assert "WRONG" not in verdicts.values()
    assert {"right", "near"} & set(verdicts.values())
