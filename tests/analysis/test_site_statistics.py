import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats
from scipy.signal import lfilter

from georisk_xl import analyse
from georisk_xl.errors import InputError
from georisk_xl.probability.sample import prior_between
from georisk_xl.probability.student import LogStudent, Student
from tests.books import call, near

HEADER = ["Name", "Distribution", "Mean", "SD", "DOF"]
EIGHT = [31, 35, 28, 33, 36, 30, 34, 32]


def figures(*args):
    return dict(call("GR_STATISTICS", *args))


@pytest.mark.parametrize(
    ("count", "known", "unknown"),
    [
        (3, 1.89, 3.37),
        (4, 1.83, 2.63),
        (5, 1.80, 2.33),
        (6, 1.77, 2.18),
        (8, 1.74, 2.00),
        (10, 1.72, 1.92),
        (20, 1.68, 1.76),
        (30, 1.67, 1.73),
    ],
)
def test_the_characteristic_value_has_the_kn_of_en_1990(count, known, unknown):
    values = 100 + np.arange(count)
    label, mean = "Characteristic value: 5% of a point, normal", values.mean()
    assert (mean - figures(values)[label]) / values.std(ddof=1) == near(unknown, 0.02)
    assert (mean - figures(values, None, "cov=10%")[label]) / (0.1 * mean) == near(known, 0.02)


def test_eight_tests_turn_a_margin_of_3_8_into_2_6():
    table = [HEADER, ["R", *call("GR_FIT", EIGHT, "normal")[0]]]
    limit = np.mean(EIGHT) - 3.8 * np.std(EIGHT, ddof=1)
    assert call("GR_BETA", f"R-{limit}", table) == near(
        stats.norm.isf(stats.t.sf(3.8 / math.sqrt(9 / 8), 7)), 1e-5
    )


@pytest.mark.parametrize("count", [5, 30])
def test_the_value_at_one_percent_is_undercut_one_percent_of_the_time(count):
    rng, chances = np.random.default_rng(count), []
    for _ in range(4000):
        _, mean, sd, dof = call("GR_FIT", rng.lognormal(4, 0.3, count))[0]
        lowest = LogStudent(mean, sd, dof=dof).from_normal(np.array([stats.norm.ppf(0.01)]))[0]
        chances.append(stats.norm.cdf(math.log(lowest), 4, 0.3))
    assert np.mean(chances) == pytest.approx(0.01, rel=0.15)


@given(st.floats(1, 500), st.floats(-7, 7))
def test_students_t_is_scipys(dof, z):
    t = Student(0, 1, dof=dof).from_normal(np.array([z]))
    assert stats.t.sf(abs(t), dof) == pytest.approx(stats.norm.sf(abs(z)), rel=1e-7)
    assert Student(0, 1, dof=dof).to_normal(t) == near(z, 1e-6)


def cone(rng, theta, kind):
    depths, white = np.arange(1, 1001) * 0.02, rng.standard_normal(3000)
    if kind == "smooth":
        weights = np.exp(-2 * math.pi * (np.arange(-200, 201) * 0.02 / theta) ** 2)
        field = np.convolve(white, weights / np.linalg.norm(weights), "same")[1000:2000]
    else:
        rho = math.exp(-0.04 / theta)
        field = (
            lfilter([math.sqrt(1 - rho**2)], [1, -rho], white)[2000:]
            + 0.25 * (kind == "noisy") * white[:1000]
        )
    return 10 + 0.2 * depths + field, depths


@pytest.mark.parametrize("kind", ["markov", "noisy", "smooth"])
@pytest.mark.parametrize("theta", [0.3, 1.0])
def test_the_scale_of_fluctuation_lies_in_its_interval(kind, theta):
    rng = np.random.default_rng(1)
    found = [figures(*cone(rng, theta, kind)) for _ in range(50)]
    assert (
        np.mean([each["Its 95% interval, from"] < theta < each["Its 95% interval, to"] for each in found])
        >= 0.9
    )
    assert np.median([each["Scale of fluctuation (m)"] for each in found]) == pytest.approx(theta, rel=0.3)
    assert np.mean([each["Trend: rise per metre"] for each in found]) == near(0.2, 0.02)


def test_close_readings_do_not_count_as_independent_in_any_order():
    values, depths = cone(np.random.default_rng(2), 1.0, "markov")
    assert call("GR_FIT", values, None, depths, "theta=1")[0][3] == near(20, 0.1)
    mixed = np.random.default_rng(0).permutation(1000)
    assert call("GR_FIT", values[mixed], None, depths[mixed])[0] == pytest.approx(
        call("GR_FIT", values, None, depths)[0]
    )
    assert call("GR_FIT", EIGHT, None, [1, 2, 3, 4, 1, 2, 3, 4]) == call("GR_FIT", [None, *EIGHT, ""])


def test_the_options_of_a_fit():
    mean, sd = np.mean(EIGHT), np.std(EIGHT, ddof=1)

    def fit(options):
        return call("GR_FIT", EIGHT, "normal", None, options)[0][2:]

    left = integrate.quad(lambda gap: 2 * (1 - gap / 3) * math.exp(-2 * gap / 0.8) / 3, 0, 3)[0]
    assert fit("average=3; theta=0.8") == pytest.approx([sd * math.sqrt(left + 1 / 8), 7])
    assert fit("cov=0.1") == [pytest.approx(0.1 * mean * math.sqrt(9 / 8)), ""]
    assert fit("error=3%")[0] == pytest.approx(math.sqrt(sd**2 * 9 / 8 - (0.03 * mean) ** 2))
    variance, dof = prior_between(0.05 * mean, 0.15 * mean)
    assert np.sqrt(stats.invgamma(dof / 2, scale=dof * variance / 2).interval(0.9)) / mean == pytest.approx(
        [0.05, 0.15]
    )
    assert (
        fit("prior=phi")
        == fit("prior=5%-15%")
        == pytest.approx([math.sqrt((dof * variance + 7 * sd**2) / (dof + 7) * 9 / 8), dof + 7])
    )


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (([20, "soft", 30, 25],), 'column 2: .*"soft"'),
        (([20, 30],), "too few values"),
        (([20, 0, 30],), "column 2: A test is 0"),
        (([20, 25, 30], None, [1, 2]), "2 depths for 3 values"),
        ((EIGHT, None, None, "average=2"), "needs a scale of fluctuation"),
    ],
)
def test_what_cannot_be_fitted_is_named(args, message):
    with pytest.raises(InputError, match=message):
        call("GR_FIT", *args)


def test_what_needs_moments_refuses_or_warns():
    table = [HEADER, ["R", "lognormal", 10, 2, 4], ["S", "normal", 5, 1]]
    assert "no mean or variance" in str(analyse("R-S", table, method="MC", samples=10000)["warnings"])
    with pytest.raises(InputError, match="nataf"):
        call("GR_BETA", "R-S", table, 0.3, "correlation=nataf")
