import math
import sys

import openpyxl
import pytest

from georisk_xl import limits, run_workbook
from georisk_xl.cli import main
from georisk_xl.errors import UnusableFile
from georisk_xl.site.files import read_site
from tests.books import call, near
from tests.site_files import AGS, GEF, written


def read(folder, name, text, encoding="utf-8"):
    return read_site([written(folder, name, text, encoding)])


def test_one_row_a_test_with_its_soil_and_in_our_units(tmp_path):
    site = read(tmp_path, "a.ags", AGS)
    assert [test[1:5] for test in site.tests] == [
        (0.5, "MADE GROUND", "N", 0),
        *((depth, "SAND", "N", blows) for depth, blows in ((1, 14), (2, 18), (3, 22), (3.5, 17))),
        (2, "SAND", "phi", 34),
        (5, "LC", "su", 120),
        (5, "LC", "gamma", near(2 * 9.80665, 1e-6)),
    ]
    assert [test.value for test in site.refusals] == ["N=50 (25/50 for 40mm)"]
    assert "Left out rows with no value for ISPT_NVAL: 1." in site.summary()


@pytest.mark.parametrize(("ending", "encoding"), [("\n", "utf-8-sig"), ("\r", "cp1252"), ("\r\n", "utf-16")])
def test_endings_and_encodings_read_as_clean(ending, encoding, tmp_path):
    for name, text in (("a.ags", AGS), ("c.gef", GEF)):
        untidy = text.replace("\r\n", "\n").replace("\n", ending)
        assert read(tmp_path, name, untidy, encoding) == read(tmp_path, name, text)


def test_a_cones_voids_stay_out(tmp_path):
    assert [test[:5] for test in read(tmp_path, "c.gef", GEF).tests] == [
        ("Sondé", depth, soil, quantity, value)
        for quantity, readings in (
            ("qc", ((1, "SAND", 10000), (1.2, "SAND", 800), (1.3, "CLAY", 700))),
            ("fs", ((1, "SAND", 50), (1.1, "SAND", 55), (1.3, "CLAY", 40))),
        )
        for depth, soil, value in readings
    ]


def test_a_csv_in_either_layout(tmp_path):
    wide = read(tmp_path, "h.csv", "Borehole 1\nDepth (ft);su (MPa);N\n10;0,05;>50\n20;;12\n")
    long = read(tmp_path, "h.csv", "Depth,Quantity,Value,Unit\n3.048,cu,50,kPa\n6.096,SPT,12,\n")
    assert (
        wide.tests
        == long.tests
        == [("h", 6.096, "Unknown", "N", 12, "h.csv"), ("h", 3.048, "Unknown", "su", 50, "h.csv")]
    )
    assert len(wide.refusals) == 1


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.ags", '"**PROJ"\n"*PROJ_ID"\n', "line 1: this is AGS3"),
        ("a.ags", AGS.replace('"3.5","17",""', '"3.5","17"'), "line 20: this line does not fit"),
        ("a.ags", AGS[: AGS.index("Dense") + 3], "line 9: this is not a whole line"),
        ("a.ags", AGS.replace('"MPa"', '"m"'), 'the unit of TRIT_CU is "m"'),
        ("c.gef", GEF.replace("1.2;0.8;9999", "1.2;0.8"), "line 15: this is not a line of 3"),
        ("c.xml", "<a>\n<b></a>", "line 2: this cannot be read"),
        ("c.csv", "Depth,qc\n1,5000", "line 2: qc has no unit that fits"),
        ("c.csv", "a,b\n1,2", "no header has Depth"),
    ],
)
def test_a_damaged_file_gets_a_sentence_with_its_line(name, text, message, tmp_path):
    with pytest.raises(UnusableFile, match=message):
        read(tmp_path, name, text)


def test_too_many_tests_and_a_missing_extra_are_refused(tmp_path, monkeypatch):
    with pytest.raises(UnusableFile, match="over 100,000 tests"):
        read(tmp_path, "c.csv", "Depth,N\n" + "1,2\n" * limits.TESTS)
    monkeypatch.setitem(sys.modules, "pygef", None)
    with pytest.raises(UnusableFile, match=r"georisk-xl\[site\]"):
        read(tmp_path, "c.gef", GEF)


def test_the_workbook_goes_from_the_tests_to_beta(tmp_path):
    out = tmp_path / "out.xlsx"
    assert [main(["import", str(written(tmp_path, "a.ags", AGS)), "-o", str(out)]) for _ in range(2)] == [
        0,
        2,
    ]
    tests = openpyxl.load_workbook(out)["Tests"]
    assert [cell.value for cell in tests[1]] == [
        "Location",
        "Depth",
        "Soil",
        "Quantity",
        "Value",
        "Unit",
        "Source",
    ]
    assert (tests["A2"].value, tests["A2"].data_type) == ("=B1", "s")
    found = run_workbook(out, overrides={"from_depth": 1.5})
    assert found.warnings
    assert all("Few tests" in warning for warning in found.warnings)
    angles = [
        20 + math.sqrt(15.4 * blows * min(math.sqrt(100 / stress), 1.7))
        for blows, stress in ((18, 38), (22, 47.19), (17, 51.785))
    ]
    table = [
        ["Name", "Distribution", "Mean", "SD", "DOF", "COV"],
        ["phi", *call("GR_FIT", angles)[0]],
        ["strength_factor", "lognormal", 1, None, None, 0.095],
        *([name, None, value] for name, value in (("gamma", 19), ("water", 2), ("B", 2.5), ("D", 1))),
        ["V_dead", "normal", 300, 30],
        ["V_live", "gumbel", 100, 25],
        ["gamma_footing", None, 22],
        ["model_factor", "lognormal", 1, 0.15],
    ]
    assert found.cells["Site!C29"] == near(call("GR_BETA", "EC7", table, None, "shape=square"), 1e-4)


def test_the_check_line_says_when_close_readings_are_worth_little(tmp_path):
    rows = "".join(f"{1 + i / 50},{60 + i % 3}\n" for i in range(6))
    assert (
        main(["import", str(written(tmp_path, "a.csv", "Depth,su\n" + rows)), "-o", str(tmp_path / "a.xlsx")])
        == 0
    )
    said = [
        run_workbook(tmp_path / "a.xlsx", overrides={"fit_options": options}).cells["Site!A31"]
        for options in ("theta=2", "theta=2; COV=30%")
    ]
    assert ["under three" in line for line in said] == [True, False]
