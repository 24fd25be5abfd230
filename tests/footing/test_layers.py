import math
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import ndtri

from benchmarks import layers
from benchmarks.problems import rows
from tests.books import call, near, warned

SQUARE = "shape=square"
PAD = {"gamma": 18, "B": 2, "D": 1, "V": 600}
MODELS = ["EC7", "Hansen", "Vesic", "Meyerhof"]


def capacity(model="EC7", options=SQUARE, **typed):
    return dict(warned("GR_CAPACITY", model, rows(**PAD | typed), options)[0])


def pressure(model="EC7", options=SQUARE, **typed):
    return capacity(model, options, **typed)["Ultimate pressure (kPa)"]


def test_the_grid_of_limit_analysis():
    ratios, doubted = np.array([layers.by_formula("Hansen", case) for case in layers.cases()]).T
    outside = (ratios / layers.solved() < 0.6) | (ratios / layers.solved() > 1.05)
    assert outside.mean() < 0.05
    assert doubted[outside].all()


def test_sand_on_clay_is_below_limit_analysis_and_names_its_layer():
    found = capacity(options=None, phi=40, D=0, top_2=2, su_2=30)
    assert 0.7 * 315 < found["Ultimate pressure (kPa)"] < 315
    assert "Governs: bearing, punching into layer 2" in found


@pytest.mark.parametrize(("thickness", "nc"), [(1, 5.30), (0.5, 6.25), (0.2, 9.05)])
def test_a_thin_clay_squeezes_as_mandel_and_salencon_found(thickness, nc):
    assert pressure(options=None, su=20, D=0, thickness=thickness, su_2=2000) == pytest.approx(
        20 * nc, rel=0.035
    )


@settings(max_examples=40, derandomize=True, deadline=None)
@given(
    st.sampled_from(MODELS),
    st.sampled_from([{"su": 45}, {"phi": 33}, {"phi": 26, "c": 8}]),
    st.sampled_from([{}, {"su": 15}, {"su": 300}, {"phi": 40}, {"phi": 24}]),
    st.floats(0.2, 2.9),
    st.sampled_from([{}, {"water": 0.5, "gamma_sat": 20}, {"water": 1.7}, {"H": 60, "M": 90}, {"slope": 12}]),
)
def test_splitting_a_soil_changes_nothing(model, soil, below, split, extra):
    def of_layer(number, typed, top):
        return typed and {f"{key}_{number}": value for key, value in (typed | {"top": top}).items()}

    whole = pressure(model, **soil, **extra, **of_layer(2, below, 3))
    assert pressure(
        model, **soil, **extra, **of_layer(2, soil, split), **of_layer(3, below, 3)
    ) == pytest.approx(whole, rel=1e-6)


@pytest.mark.parametrize("extra", [{}, {"water": 0.3, "H": 50, "M": 60}])
@pytest.mark.parametrize(
    "soils",
    [{"su": 25, "phi_2": 36}, {"phi": 38, "su_2": 30}, {"phi": 28, "phi_2": 38}, {"phi": 38, "phi_2": 28}],
)
def test_bearing_is_continuous_through_the_base_and_out_of_reach(soils, extra):
    def factor(**typed):
        return capacity(**typed, **extra)["Safety factor in bearing"]

    upper, lower = ({key.removesuffix("_2"): value} for key, value in soils.items())
    assert factor(**soils, top_2=1) == pytest.approx(factor(**lower))
    assert factor(**soils, top_2=1 + 1e-6) == pytest.approx(factor(**lower), rel=1e-3)
    assert factor(**soils, top_2=30) == pytest.approx(factor(**upper))


def test_the_overburden_is_that_of_the_layers_above_and_they_need_only_their_weight():
    assert pressure(gamma=15, top_2=0.6, gamma_2=20, su_2=50) == pytest.approx(
        1.2 * (2 + math.pi) * 50 + 9 + 8
    )


def test_sliding_uses_the_soil_at_the_base():
    found = capacity(su=10, top_2=0.9, phi_2=30, top_3=1.1, su_3=40, H=50)
    assert found["Sliding resistance (kN)"] == pytest.approx(600 * math.tan(math.radians(30)))


@pytest.mark.parametrize(
    "ground",
    [
        {"phi": ("lognormal", 35, 0.06), "top_2": ("normal", 2.6, 0.3), "su_2": ("lognormal", 45, 0.22)},
        {
            "su": ("lognormal", 35, 0.2),
            "top_2": ("normal", 0.95, 0.15),
            "phi_2": ("lognormal", 34, 0.06),
            "H": 40,
        },
    ],
)
def test_form_agrees_with_sampling_where_a_boundary_is_random(ground):
    table = rows(**PAD | ground | {"V": ("gumbel", 800, 0.11)})
    sampled = -ndtri(warned("GR_PF", "EC7", table, None, "shape=square; method=MC; samples=400000")[0])
    assert warned("GR_BETA", "EC7", table, None, SQUARE)[0] == near(sampled, 0.2)
    assert warned("GR_BETA", "EC7", table, None, "shape=square; method=IS")[0] == near(sampled, 0.05)


def test_a_clay_with_two_strengths_takes_the_worse_term():
    for su in (30, 400):
        assert pressure(su=su, c=3, phi=24) == min(pressure(su=su), pressure(c=3, phi=24))
    typed = {"gamma": 18, "B": 2, "D": 1, "V_dead": 500}
    short, long, both = (
        np.array([row[1] for row in warned("GR_EUROCODE", "EC7", rows(**typed, **soil), None, SQUARE)[0][1:]])
        for soil in ({"su": 60}, {"phi": 24}, {"su": 60, "phi": 24})
    )
    assert both == pytest.approx(np.maximum(short, long))


@pytest.mark.parametrize(
    ("model", "typed", "symbol", "value"),
    [
        ("Vesic", {"slope": 15}, "gq", 0.536),
        ("EC7", {"slope": 15, "setback": 5}, "gγ", 0.768),
        ("Hansen", {"slope": 15}, "gq", 0.487),
        ("EC7", {"tilt": 10}, "bq", 0.809),
        ("EC7", {"kh": 0.2}, "zγ", (1 - 0.2 * 3**0.5) ** 0.35),
    ],
)
def test_the_published_factors(model, typed, symbol, value):
    assert capacity(model, phi=30, **typed)[symbol] == near(value, 1e-3)


def test_an_undrained_slope_loses_its_weight_term():
    beta = math.radians(20)
    expected = (2 + math.pi - 2 * beta) * 50 - 18 * 2 * math.sin(beta)
    assert pressure("Vesic", None, su=50, D=0, slope=20) == pytest.approx(expected)


def test_kh_gives_h_unless_a_row_has_the_structures_share():
    assert capacity(phi=35, kh=0.1, height=2) == pytest.approx(capacity(phi=35, kh=0.1, H=60, M=120))
    table = rows(**PAD, phi=("lognormal", 35, 0.06), kh=0.1, H=20)
    assert "structure's share" in call("GR_CHECK", "EC7", table, None, SQUARE)


@pytest.mark.parametrize(
    ("model", "typed", "said"),
    [
        ("EC7", {"top_2": 2}, "Add phi_2 or su_2"),
        ("EC7", {"su_3": 30, "top_3": 4}, "Add top_2"),
        ("EC7", {"top_2": 3, "su_2": 30, "top_3": 2, "su_3": 9}, "Number the layers from the ground down"),
        ("EC7", {"thickness": 1}, "Warning: .*as if the upper soil had no end"),
        ("EC7", {"slope": 33}, "cannot stand"),
        ("EC7", {"slope": 10}, "stability is not checked.*takes Vesic's"),
        ("FELA", {"top_2": 2, "su_2": 30, "L": 3}, "Use Vesic, Meyerhof, Hansen, EC7 or Terzaghi"),
        ("Exact", {"su_gradient": 2, "su": 30, "H": 9, "L": 3}, "No model takes it"),
    ],
)
def test_what_is_refused_or_warned_of(model, typed, said):
    assert re.search(said, call("GR_CHECK", model, rows(**PAD, phi=("lognormal", 33, 0.06), **typed)))


def test_a_schedule_on_layers_is_its_rows_one_by_one():
    ground = {"phi": ("lognormal", 34, 0.06), "top_2": 2.5, "su_2": ("lognormal", 60, 0.2)}
    cases = [["Name", "V", "D"], *([f"F{i}", 400 + 90 * i, 1 if i < 5 else 2.7] for i in range(9))]
    found = warned("GR_SCHEDULE", "EC7", rows(**PAD, **ground), cases, 3.8, None, SQUARE)[0]
    for (_, v, d), line in zip(cases[1::4], found[1::4]):
        alone = rows(**PAD | ground | {"V": v, "D": d})
        assert line[2] == near(warned("GR_DESIGN", "EC7", alone, 3.8, None, SQUARE)[0], 1e-3)
