import numpy as np
import pytest
from scipy import stats

from georisk_xl.errors import InputError
from tests.books import call, near, warned

HEADER = ["Location", "Depth", "Soil", "Quantity", "Value", "Unit", "Source", "Stratum", "Note"]


def table(quantity, values, location="A", soil="CLAY", note=None):
    return [
        [location, 1 + i, soil, quantity, value, None, None, None, note] for i, value in enumerate(values)
    ]


def found(rows, quantity, options=None, top=0, bottom=30):
    return dict(call("GR_PROPERTY", [HEADER, *rows], quantity, top, bottom, options))


def test_the_chosen_tests_give_what_the_fit_gives():
    rows = table("su", [40, 55, 47, 62, 300]) + table("su", [9, 8, 7], "B") + table("su", [5], soil="PEAT")
    chosen = found(rows, "su", "locations=a; soil=clay", bottom=4)
    assert [chosen[label] for label in ("Distribution", "Fitted mean", "Fitted SD", "DOF")] == call(
        "GR_FIT", [40, 55, 47, 62]
    )[0]
    with pytest.raises(InputError, match="has none of these tests"):
        found(rows, "su", "locations=C")


def test_a_result_below_a_limit_is_fitted_as_scipy_fits_it():
    known = [25, 31, 38, 44, 52, 29, 35, 61]
    centre, spread = stats.norm.fit(stats.CensoredData(np.log(known), left=np.log([20] * 3)))
    _, mean, sd, _ = call("GR_FIT", [*known, "<20", "<20", "<20"])[0]
    fitted = np.sqrt(np.log1p((sd / mean) ** 2))
    assert np.log(mean) - fitted**2 / 2 == near(centre, 1e-3)
    assert spread < fitted < 1.25 * spread


def test_a_field_vane_takes_bjerrums_factor():
    vanes = table("su", [40, 50, 60], note="field vane")
    assert found(vanes + table("LL", [80]), "su")["Mean"] == near(0.76 * 50, 0.005 * 50)
    assert "Bjerrum" in warned("GR_PROPERTY", [HEADER, *vanes], "su", 0, 9)[1]


def test_phi_from_n_keeps_to_its_range():
    assert found(table("N", [20, 90, 95, 99], soil="SAND"), "phi", "test=N; cov=1%")["Mean"] < 42
