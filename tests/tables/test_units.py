import pytest
from scipy import constants

from benchmarks.problems import rows
from georisk_xl.errors import InputError
from georisk_xl.problem.builtin.quantities import scale_of
from tests.books import call, near

FT, KIP = constants.foot, constants.pound_force
KSF = KIP / FT**2
US = {  # name: unit, its size, and the row in it
    "c": ("psf", KSF / 1000, ("lognormal", 200, 0.3)),
    "phi": ("deg", 1, ("normal", 30, 2.5)),
    "gamma": ("pcf", KSF / FT / 1000, ("normal", 120, 5)),
    "B": ("ft", FT, 7),
    "L": ("in", FT / 12, 108),
    "water": ("ft", FT, ("normal", 3, 1)),
    "D": ("ft", FT, 4),
    "V": ("kips", KIP, ("gumbel", 250, 0.15)),
    "M": ("kip·ft", KIP * FT, ("normal", 80, 20)),
    "E": ("tsf", 2 * KSF, ("lognormal", 300, 0.3)),
    "nu": ("-", 1, 0.3),
    "limit": ("in", FT / 12, 1),
}


def in_si(size, entry):
    if not isinstance(entry, tuple):
        return size * entry
    return entry[0], size * entry[1], entry[2] * (size if entry[0] == "normal" else 1)


TYPED = rows(**{f"{name} ({unit})": entry for name, (unit, _, entry) in US.items()})
SI = rows(**{name: in_si(size, entry) for name, (_, size, entry) in US.items()})


@pytest.mark.parametrize("model", ["EC7", "Elastic"])
def test_us_units_give_the_same_beta_and_answers_come_back_in_them(model):
    assert call("GR_BETA", model, TYPED) == near(call("GR_BETA", model, SI), 1e-6)
    assert call("GR_DESIGN", model, TYPED, 2) * FT == near(call("GR_DESIGN", model, SI, 2), 1e-5)
    assert call("GR_FRAGILITY", model, TYPED, 400) == pytest.approx(
        call("GR_FRAGILITY", model, SI, 400 * KIP), rel=1e-5
    )
    assert call("GR_FORM", model, TYPED)[1][1] * KSF / 1000 == near(call("GR_FORM", model, SI)[1][1], 1e-3)


def test_a_settlement_comes_back_in_the_unit_of_the_limit():
    label, value = call("GR_CAPACITY", "Elastic", TYPED)[0]
    assert (label, value * FT / 12) == (
        "Settlement (in)",
        pytest.approx(call("GR_CAPACITY", "Elastic", SI)[0][1]),
    )


@pytest.mark.parametrize(
    ("unit", "ours", "size"),
    [
        ("t/m²", "kPa", constants.g),
        ("psi", "kPa", constants.psi / 1000),
        ("N/mm2", "kPa", 1000),
        ("kN m-2", "kPa", 1),
        ("Mg/m3", "kN/m³", constants.g),
        ("kip/ft", "kN/m", KIP / FT),
        ("kip-ft/ft", "kN·m/m", KIP),
        ("kNm", "kN·m", 1),
        ("psf/ft", "kPa/m", KSF / FT / 1000),
    ],
)
def test_units_as_people_type_them(unit, ours, size):
    assert scale_of("x", unit, ours, "") == pytest.approx(size)


@pytest.mark.parametrize(
    ("unit", "ours", "message"),
    [
        ("ton", "kN", "short, long or metric"),
        ("kPa", "m", "another kind"),
        ("kN·m", "kN/m", "another kind"),
        ("kN", "kN·m/m", "another kind"),
        ("cubit", "m", "not a known"),
    ],
)
def test_a_wrong_unit_is_refused(unit, ours, message):
    with pytest.raises(InputError, match=message):
        scale_of("x", unit, ours, "")


def test_an_expression_takes_numbers_as_typed():
    assert call(
        "GR_BETA", "R-S", rows(**{"R (MPa)": ("normal", 10, 2), "S (kPa)": ("normal", 5, 1.5)})
    ) == near(2, 1e-6)
