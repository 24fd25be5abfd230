"""FELA on a strip that is buried, wet, pushed or on two layers."""

import math

import numpy as np
import pytest

from georisk_xl import GeoRiskError, analyse
from georisk_xl.footing.elements import bias
from georisk_xl.footing.elements.strip import Strip
from georisk_xl.hosts.python import block
from georisk_xl.problem.reading import read_problem
from georisk_xl.reliability.form import form
from georisk_xl.tables.options import Options
from tests.books import call

HEADER = ["Name", "Distribution", "Mean", "COV", "Theta x", "Theta y"]


def table(**rows):
    """A number is a constant; a tuple is a lognormal's mean and COV, and then its scales of fluctuation."""
    typed = [
        [name, "lognormal", *row] if isinstance(row, tuple) else [name, None, row]
        for name, row in rows.items()
    ]
    return [HEADER, *(row + [None] * (len(HEADER) - len(row)) for row in typed)]


def problem_of(rows, **options):
    return read_problem(block("FELA"), block(rows), None, Options(mesh="coarse", **options), None)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (
            table(su=10, B=2, V=50, H=10),
            10 * (1 + math.pi / 2 + math.acos(0.5) + math.sqrt(0.75)),
        ),  # Green (1954)
        (table(su=10, su_gradient=30, B=2, V=50), 104.2),  # Davis and Booker (1973), rough, at kB/su = 6
        (table(su=40, su_2=10, thickness=1, B=2, V=50), 2.55 * 40),
    ],
)
def test_known_capacities_are_met_and_lie_between_the_bounds(rows, expected):
    found = dict(call("GR_CAPACITY", "FELA", rows))
    assert found["Ultimate pressure (kPa)"] == pytest.approx(expected, rel=0.02)
    assert (
        found["Ultimate pressure, lower bound (kPa)"]
        < expected
        < found["Ultimate pressure, upper bound (kPa)"]
    )


def test_a_buried_wet_eccentric_strip_has_exacts_beta_between_its_bounds():
    rows = table(phi=(32, 0.08), c=2, gamma=19, B=2, D=1, water=(1.5, 0.3), V=(600, 0.15), M=(60, 0.2))
    found, exact = analyse("FELA", rows, mesh="coarse"), call("GR_BETA", "Exact", rows)
    assert found["beta"] == pytest.approx(exact, abs=0.05)
    assert found["bounds"]["lower"]["beta"] < exact < found["bounds"]["upper"]["beta"]
    assert call("GR_BETA", "FELA", rows, None, "bound=lower; mesh=coarse") == pytest.approx(
        found["bounds"]["lower"]["beta"], abs=0.01
    )


def test_an_inclined_load_has_the_beta_of_greens_formula_and_slides_too():
    rows = table(su=(50, 0.2), B=2, V=(260, 0.1), H=(40, 0.2))
    green = "B*su*(1+PI()/2+ACOS(MIN(H/B/su,0.95))+SQRT(1-MIN(H/B/su,0.95)^2))/V-1"
    found, exact = analyse("FELA", rows, mesh="coarse"), call("GR_BETA", green, rows)
    modes, bounds = found["modes"], found["bounds"]
    assert exact - 0.05 < bounds["lower"]["beta"] < exact < bounds["upper"]["beta"]
    assert modes["sliding"] == pytest.approx(call("GR_BETA", "EC7", rows, None, "mode=sliding"), abs=1e-3)


def test_a_field_slides_on_its_mean_along_the_base():
    uniform, field = (table(su=(50, 0.2, *thetas), B=2, V=400, H=60) for thetas in ((), (1e5, 1e5)))
    assert call("GR_BETA", "FELA", field, None, "mode=sliding; mesh=coarse; correct=no") == pytest.approx(
        call("GR_BETA", "EC7", uniform, None, "mode=sliding"), abs=0.01
    )


def test_the_mesh_follows_a_thickness_far_from_its_mean():
    problem = problem_of(
        table(phi=36, gamma=19, su_2=25, thickness=(1.5, 0.3), B=1.5, D=0.5, V=220), correct=False
    )
    u = np.array([[-3.0]])
    thin = Strip(
        0,
        math.radians(36),
        14.25,
        9.5,
        thickness=problem.values(u)["thickness"][0] / 1.5,
        c_2=25,
        weight_2=14.25,
    )
    assert problem.limit_state().run(u).response[0] == pytest.approx(bias.bound(thin, 0.7), rel=0.01)


def test_a_runs_gradient_reaches_every_row():
    rows = table(
        su=(60, 0.2, 10, 3),
        su_2=(25, 0.2, 10, 3),
        thickness=(1, 0.1),
        B=(2, 0.02),
        D=(1, 0.1),
        gamma=18,
        V=(200, 0.1),
        H=(30, 0.2),
        M=(20, 0.2),
    )
    problem = problem_of(rows, correct=False, terms=4, mode="bearing")
    state = problem.limit_state()
    u = np.full((1, state.dimension), 0.1)
    gradient = state.linearise(u)[1][0]
    for group in problem.joint.groups.values():
        step = 0.03 * np.eye(state.dimension)[group.start]
        assert gradient[group.start] == pytest.approx(
            np.diff(np.log1p(state(np.vstack([u - step, u + step]))))[0] / 0.06, rel=0.03, abs=3e-4
        )


def test_a_lower_layer_that_the_median_mechanism_never_reaches_is_found():
    rows = table(su=(50, 0.05), su_2=(90, 0.8), thickness=1.8, B=2, V=390)
    point = form(problem_of(rows, correct=False).limit_state()).point
    upper_alone = call("GR_BETA", "Exact", table(su=(50, 0.05), B=2, V=390))
    assert point.beta < upper_alone - 2
    assert abs(point.alpha[1]) > 0.9


@pytest.mark.parametrize(
    ("model", "rows", "options", "message"),
    [
        ("FELA", table(su=(50, 0.2), thickness=1, B=2, V=200), None, "Add su_2 or phi_2"),
        ("FELA", table(su=(50, 0.2), su_2=20, B=2, V=200), None, "or the thickness of the first"),
        ("FELA", table(su=(50, 0.2), kh=0.1, B=2, V=200), "bound=lower", "no lower bound"),
        ("FELA", table(su=(50, 0.2), B=2, L=3, V=200), None, "cannot take L"),
        ("M1", table(su=(50, 0.2), su_2=20, thickness=1, B=2, V=200), None, "Use Exact, .* or FELA"),
        ("M1", table(su=(50, 0.2), B=2, V=200), "bound=lower", "gives no lower bound"),
        ("su-20", table(su=(50, 0.2)), "bound=lower", "Remove the option"),
    ],
)
def test_what_cannot_be_used_is_refused(model, rows, options, message):
    with pytest.raises(GeoRiskError, match=message):
        call("GR_BETA", model, rows, None, options)


def test_a_mirror_image_is_on_the_limit_state_and_counted_in_silence():
    state = problem_of(table(su=(50, 0.3, 4, 4), B=2, V=260), correct=False).limit_state()
    result = form(state)
    first, image = result.points
    assert np.linalg.norm(first.u - image.u) > 1
    assert state(np.array([first.u, image.u])) == pytest.approx(0, abs=0.01)
    assert 1.2 * first.pf < result.pf < 2 * first.pf
    assert not result.warnings


def test_by_default_the_terms_leave_beta_where_more_would():
    rows = table(phi=(34, 0.1, 20, 1), gamma=18, q=10, B=2, V=900)
    few, default, many = (problem_of(rows, terms=terms) for terms in (100, None, 3000))
    betas = [form(each.model.on_mesh(each, 0.7).limit_state()).beta for each in (few, default, many)]
    assert betas[1] == pytest.approx(betas[2], abs=0.005)
    assert betas[0] > betas[2] + 0.02
