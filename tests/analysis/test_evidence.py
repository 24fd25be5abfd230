import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from benchmarks.problems import rows
from georisk_xl.errors import InputError
from tests.books import call, near, run, warned

R_AND_S = rows(R=("normal", 10, 2), S=("normal", 4, 0.8))
CLAY = {"su": ("lognormal", 70, 0.3), "B": 2, "V": ("gumbel", 500, 0.15)}
RESISTANCE = 4 * 1.2 * (2 + math.pi)  # over su


def update(model, table, *evidence, names=(), options=None):
    lines = [
        ["Observed", "Value", "SD", *names],
        *([*line, *[None] * (3 + len(names) - len(line))] for line in evidence),
    ]
    found, warnings = warned("GR_UPDATE", model, table, lines, None, options)
    return dict(found) | {"warnings": warnings}


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.floats(6, 11), st.floats(0.02, 3), st.integers(1, 20))
def test_the_conjugate_normal(value, sd, count):
    variance = 1 / (1 / 4 + count / sd**2)
    mean = variance * (10 / 4 + count * value / sd**2)
    found = update("R-S", R_AND_S, *[("R", value, sd)] * count)
    assert found["β"] == near((mean - 4) / math.sqrt(variance + 0.64), 0.02)
    assert [found["Mean of R"], found["SD of R"]] == pytest.approx([mean, math.sqrt(variance)], rel=0.01)


def by_quadrature(likelihood, pf_given):
    z = np.linspace(-9, 9, 400_001)
    spread = math.sqrt(math.log1p(0.09))
    x = np.exp(spread * (z - spread / 2))
    weights = stats.norm.pdf(z) * likelihood(x)
    return stats.norm.isf(weights @ pf_given(x) / weights.sum())


def load_exceeds(resistance):
    scale = 75 * math.sqrt(6) / math.pi
    return stats.gumbel_r.sf(resistance, 500 - np.euler_gamma * scale, scale)


@pytest.mark.parametrize(
    ("evidence", "likelihood"),
    [
        ([("survived", None, None, 700)], lambda su: RESISTANCE * su > 700),
        ([("survived", None, None, 1150)], lambda su: RESISTANCE * su > 1150),
        ([("failed", None, None, 1200)], lambda su: RESISTANCE * su < 1200),
        ([("failed", None, None, 520)], lambda su: RESISTANCE * su < 520),
        ([("capacity", 1500, 150)], lambda su: stats.norm.pdf(RESISTANCE * su, 1500, 150)),
        ([("capacity", 1200, 2)], lambda su: stats.norm.pdf(RESISTANCE * su, 1200, 2)),
        (
            [("survived", None, None, 1000), ("failed", None, None, 1100)],
            lambda su: abs(RESISTANCE * su - 1050) < 50,
        ),
        (
            [("su", 55, 12), ("survived", None, None, 800)],
            lambda su: stats.norm.pdf(su, 55, 12) * (RESISTANCE * su > 800),
        ),
    ],
)
def test_a_pad_against_quadrature(evidence, likelihood):
    found = update("EC7", rows(**CLAY), *evidence, names=["V"], options="shape=square")
    assert found["β"] == near(
        by_quadrature(lambda x: likelihood(70 * x), lambda x: load_exceeds(RESISTANCE * 70 * x)), 0.02
    )
    assert found["Sampling error of β"] < 0.01


def test_a_measured_settlement_against_quadrature():
    def settled(n, v):
        return 1.71 / n**1.4 * 2**0.7 * v / 4

    table = rows(N=("lognormal", 12, 0.3), B=2, V=("gumbel", 500, 0.15), **{"limit (mm)": 20})
    expected = by_quadrature(
        lambda x: stats.norm.pdf(settled(12 * x, 300), 5, 1), lambda x: load_exceeds(20 / settled(12 * x, 1))
    )
    assert update("Burland", table, ("settlement", 5, 1, 300), names=["V"], options="shape=square")[
        "β"
    ] == near(expected, 0.02)


def test_a_precise_capacity_on_a_curved_ridge():
    """The product of the two is then known, so only the load is left."""
    table = rows(**CLAY, model_factor=("normal", 1, 0.15))
    found = update("EC7", table, ("capacity", 1100, 1), options="shape=square")
    assert found["β"] == near(stats.norm.isf(load_exceeds(1100)), 0.02)


def test_a_light_load_and_the_order_of_rows_change_nothing():
    light = update("EC7", rows(**CLAY), ("survived", None, None, 20), names=["V"], options="shape=square")
    assert light["β"] == near(light["β before"], 1e-6)
    assert update("R-S", R_AND_S, ("R", 9, 1), ("S", 5, 2)) == update(
        "R-S", R_AND_S, ("S", 5, 2), ("R", 9, 1)
    )


def test_the_load_that_is_now_allowed():
    found = update("R-S", rows(R=("normal", 10, 2), S=4), ("R", 12, 2), options="beta=3; solve_for=S")
    assert found["S for β = 3"] == near(11 - 3 * math.sqrt(2), 0.03)


def test_your_own_cells(tmp_path):
    sheet = {
        "A1": R_AND_S,
        "H1": "=C2/C3",
        "J1": [["Observed", "S"], ["survived", 7]],
        "M1": '=INDEX(GR_UPDATE(H1,A1:F3,J1:K2,,"fails=<1"),1,2)',
    }
    by_expression = update("R-S", R_AND_S, ("survived", None, None, 7), names=["S"])["β"]
    assert run(tmp_path, S=sheet).cells["S!M1"] == near(by_expression, 0.02)


def test_evidence_that_the_variables_make_unlikely_is_warned_of():
    assert "very unlikely" in update("R-S", R_AND_S, ("R", 2, 0.5))["warnings"]
    assert "very unlikely" in update("R-S", R_AND_S, ("survived", None, None, 18), names=["S"])["warnings"]
    assert update("R-S", R_AND_S, ("R", 8, 0.5))["warnings"] == ""


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (["survived", None, None], "does not say what V then was"),
        (["survived", 700, None], "Type the load under its row's name"),
        (["su", 60, None], "needs its error"),
        (["settlement", 0.01, 0.002], "gives no settlement"),
        (["B", 2, 0.1], "is a constant"),
    ],
)
def test_what_is_refused(line, message):
    with pytest.raises(InputError, match=message):
        call("GR_UPDATE", "EC7", rows(**CLAY), [["Observed", "Value", "SD"], line])
