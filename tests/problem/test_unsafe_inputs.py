"""Inputs that could give a plausible, unsafe number. Each is right, warned of or refused."""

import math

import numpy as np
import pytest
from scipy import stats

from benchmarks.problems import rows
from georisk_xl import GeoRiskError
from tests.books import call, near, warned

PAD = {"phi": ("lognormal", 33, 0.07), "gamma": 18, "B": 2, "D": 1, "V": ("normal", 800, 80)}
CODED = {"phi": ("lognormal", 32, 0.07, 28), "gamma": 19, "B": 2, "D": 1, "V_dead": 600, "V_live": 290}
SQUARE = "shape=square"
KINKED = rows(
    su=("lognormal", 56, 0.2),
    gamma=18,
    B=2,
    D=1.1,
    L=8.2,
    V_dead=("normal", 1087, 108.7),
    V_live=("gumbel", 466, 0.34),
    H_live=("normal", 155, 35.65),
    M_live=("gumbel", 353, 0.2),
)


def test_a_negative_gumbel_has_its_long_tail_on_its_own_side():
    table = rows(**PAD, delta=30, H=("gumbel", -150, 0.3))
    assert call("GR_BETA", "EC7", table, None, SQUARE) == near(3.50, 0.005)


@pytest.mark.parametrize("side", [1, -1])
def test_a_live_moment_that_reverses_is_tried_both_ways(side):
    table = rows(**CODED, M_dead=150 * side, M_live=("normal", 0, 90, 150))
    assert call("GR_EUROCODE", "EC7", table, None, SQUARE)[3][1] == near(1.87, 0.005)


WARNED = {
    "a left-over characteristic value": (
        "EC7",
        CODED | {"V_dead": ("normal", 1200, 120, 600)},
        SQUARE,
        "unsafe side",
    ),
    "a rough base": ("EC7", PAD | {"delta": 45, "H": 50}, SQUARE, "delta is above phi"),
    "a heavy soil": ("EC7", PAD | {"gamma": 41.8}, SQUARE, "Soil weighs"),
    "a large eccentricity": ("EC7", PAD | {"M": 560}, SQUARE, "6.5.4"),
    "an option of elements": ("Exact", PAD, "mesh=fine", "mesh does nothing"),
    "an option of settlement": ("Exact", PAD, "preloaded=yes", "preloaded does nothing"),
    "a soft layer": (
        "EC7",
        PAD | {"thickness": 1, "E": 4e4, "E_2": 2e3, "nu": 0.3, "limit": 0.025},
        SQUARE,
        "softer layer",
    ),
    "Meyerhof's shape factors": ("Meyerhof", PAD | {"H": 50}, SQUARE, "shape factors"),
    "Burland on clay": (
        "Burland",
        {"su": 60, "N": ("lognormal", 12, 0.3), "B": 2, "V": 300, "limit": 0.025},
        SQUARE,
        "sand and gravel",
    ),
    "a capital Q": (
        "M1",
        {"c": 20, "phi": PAD["phi"], "gamma": 18, "B": 2, "load": ("gumbel", 2000, 0.2), "Q": 200},
        None,
        "If it is a load",
    ),
    "an earthquake": (
        "M2",
        {
            "c": 0,
            "phi": ("lognormal", 33, 0.08),
            "gamma": 18,
            "B": 2.4,
            "load": ("gumbel", 400, 0.15),
            "kh": 0.05,
        },
        None,
        "overstates",
    ),
    "a model factor of 1": (
        "M1",
        {
            "c": 0,
            "phi": ("lognormal", 33, 0.08),
            "gamma": 18,
            "B": 2.4,
            "load": 400,
            "model_factor": ("lognormal", 1, 0.15),
        },
        None,
        "overstates",
    ),
}


@pytest.mark.parametrize(("model", "table", "options", "words"), WARNED.values(), ids=WARNED)
def test_check_warns(model, table, options, words):
    said = call("GR_CHECK", model, rows(**table), None, options)
    assert said.startswith("Warning") and words in said


def test_a_blank_unit_beside_us_units_is_named():
    table = [["Name", "Mean", "COV", "Unit"], ["phi", 33, 0.07], ["B", 6, None, "ft"], ["V", 200, 0.1, "kip"]]
    table += [["gamma", 120, None, "pcf"], ["D", 3]]
    assert "D has no unit, so it is taken in m" in warned("GR_BETA", "EC7", table, None, SQUARE)[1]


def test_a_factor_that_would_raise_the_resistance_is_refused():
    with pytest.raises(GeoRiskError, match="divides"):
        call("GR_EUROCODE", "EC7", rows(**CODED), None, "DA2.bearing=0.5")


def test_a_correlations_scatter_counts_in_the_characteristic_strength():
    def lognormal(mean, cov):
        spread = math.sqrt(math.log1p(cov**2))
        return math.log(mean) - spread**2 / 2, spread

    (strength, own), (factor, added) = lognormal(80, 0.1), lognormal(1, 0.3)
    alone = stats.lognorm(own, scale=math.exp(strength)).ppf(0.05)
    product = stats.lognorm(math.hypot(own, added), scale=math.exp(strength + factor)).ppf(0.05)
    loads = {key: value for key, value in CODED.items() if key != "phi"}
    scattered = rows(su=("lognormal", 80, 0.1, alone), strength_factor=("lognormal", 1, 0.3), **loads)
    joined = rows(su=("lognormal", 80, 0.3, product), **loads)
    first, second = (call("GR_EUROCODE", "EC7", table, None, SQUARE)[2][1] for table in (scattered, joined))
    assert first == pytest.approx(second, rel=1e-4)


def test_check_samples_at_the_breadth_of_the_design():
    assert "At B = 1.974" in (said := call("GR_CHECK", "EC7", KINKED, None, "beta=3.8")) and "3.56" in said


def test_a_design_by_sampling_meets_its_target_by_another_sampler():
    breadth, warnings = warned("GR_DESIGN", "EC7", KINKED, 3.8, None, "method=IS")
    table = [["B", None, breadth] if row[0] == "B" else row for row in KINKED]
    assert (call("GR_BETA", "EC7", table, None, "method=SS; samples=20000"), warnings) == (
        near(3.8, 0.05),
        "",
    )
    assert (
        call("GR_SCHEDULE", "EC7", KINKED, [["Name", "L"], ["F1", 8.2]], 3.8, None, "method=IS")[1][2]
        == breadth
    )


def test_check_names_the_row_of_a_schedule_that_sampling_doubts():
    said = call("GR_CHECK", "EC7", KINKED, None, "beta=3.8", [["Name", "L"], ["F1", 8.2]])
    assert '"F1"' in said and "sampling gives" in said


def test_a_strong_crust_on_soft_clay_stays_under_a_known_mechanism():
    table = rows(su=100, su_2=10, thickness=4, B=2, gamma=19, V=100)
    assert 400 < call("GR_CAPACITY", "FELA", table)[0][1] < 451.1


@pytest.mark.parametrize("seed", range(6))
def test_noisy_cone_readings_never_pass_for_independent_tests(seed):
    rng, depths = np.random.default_rng(seed), 1 + 0.02 * np.arange(150)
    soil = np.linalg.cholesky(np.exp(-2 * abs(depths[:, None] - depths) / 1.5)) @ rng.standard_normal(150)
    readings = 50 * np.exp(0.2 * soil + 0.1 * rng.standard_normal(150))
    assert call("GR_FIT", readings[:, None], None, depths[:, None])[0][3] < 16


def test_an_eccentric_circle_bears_on_the_rectangle_of_equal_area():
    steps = dict(call("GR_CAPACITY", "EC7", rows(phi=30, gamma=18, B=4, V=1000, M=500), "shape=circle"))
    # API RP 2GEO: A′ = 2 (R² acos(e/R) − e √(R² − e²)), and L′/B′ = √((R + e)/(R − e)).
    assert steps["B′ (m)"] * steps["L′ (m)"] == pytest.approx(8.608437) == steps["A′ (m²)"]
    assert steps["L′ (m)"] / steps["B′ (m)"] == pytest.approx(math.sqrt(2.5 / 1.5))


@pytest.mark.parametrize("name", ["Cs", "Mz", "gammaw"])
def test_a_suggestion_never_crosses_meanings(name):
    assert "Did you mean" not in call("GR_CHECK", "EC7", rows(**PAD, **{name: 0.3}))


def test_rows_fills_a_fixed_range_and_never_cuts_a_table():
    whole = call("GR_CAPACITY", "EC7", rows(**PAD))
    assert call("GR_CAPACITY", "EC7", rows(**PAD), "rows=40") == whole + [["", ""]] * (40 - len(whole))
    with pytest.raises(GeoRiskError, match="Raise it"):
        call("GR_CAPACITY", "EC7", rows(**PAD), "rows=3")
