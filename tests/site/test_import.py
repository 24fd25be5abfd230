import math

import openpyxl
import pytest

from georisk_xl import limits, run_workbook
from georisk_xl.cli import main
from georisk_xl.errors import UnusableFile
from georisk_xl.site.files import read_site
from tests.books import call, near
from tests.site_files import AGS, GEF, SAMPLE, group, written


def read(folder, name, text, encoding="utf-8"):
    return read_site([written(folder, name, text, encoding)])


def test_one_row_a_test_with_its_soil_and_in_our_units(tmp_path):
    site = read(tmp_path, "a.ags", AGS)
    assert [test[1:5] for test in site.tests] == [
        (0.5, "MADE GROUND", "N", 0),
        *((depth, "SAND", "N", blows) for depth, blows in ((1, 14), (2, 18), (3, 22), (3.5, 17))),
        (2, "SAND", "phi", 34),
        (5, "CLAY", "su", 120),
        (5, "CLAY", "gamma", near(2 * 9.80665, 1e-6)),
    ]
    assert site.tests[-1].stratum == "LC"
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
        [test[:6] for test in wide.tests]
        == [test[:6] for test in long.tests]
        == [("h", 6.096, "Unknown", "N", 12, "h.csv"), ("h", 3.048, "Unknown", "su", 50, "h.csv")]
    )
    assert len(wide.refusals) == 1


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.ags", AGS.replace('"MPa"', '"m"'), 'the unit of TRIT_CU is "m"'),
        ("c.gef", GEF.replace("CPT-Report", "BORE-Report"), "is a borehole log"),
        ("c.csv", "Depth,n (%)\n1,35", "n \\(%\\)"),
        ("c.xml", "<a>\n<b></a>", "line 2: this cannot be read"),
        ("c.csv", "Depth,qc\n1,5000", "line 2: qc has no unit that fits"),
        ("c.csv", "a,b\n1,2", "no header has Depth"),
    ],
)
def test_a_damaged_file_gets_a_sentence_with_its_line(name, text, message, tmp_path):
    with pytest.raises(UnusableFile, match=message):
        read(tmp_path, name, text)


def test_too_many_tests_are_refused(tmp_path):
    with pytest.raises(UnusableFile, match="over 100,000 tests"):
        read(tmp_path, "c.csv", "Depth,N\n" + "1,2\n" * limits.TESTS)


def test_an_untidy_line_is_named_and_the_rest_is_read(tmp_path):
    site = read(tmp_path, "a.ags", AGS.replace('"3.5","17",""', '"3.5","17"'))
    assert len(site.tests) == len(read(tmp_path, "a.ags", AGS).tests) - 1
    assert "line 20 of a.ags" in site.notes[0]
    for text in ('Dense 6" SAND', "Dense\r\nSAND"):
        found = read(tmp_path, "a.ags", AGS.replace("Dense brown clayey SAND", text))
        assert found.tests == read(tmp_path, "a.ags", AGS).tests


def test_ags3_with_a_dictionary_and_a_continued_row(tmp_path):
    text = """"**DICT"
"*DICT_TYPE","*DICT_GRP"
"GROUP","MINE"

"**GEOL"
"*HOLE_ID","*GEOL_TOP","*GEOL_BASE",
"*GEOL_DESC"
"<UNITS>","m","m",""
"BH1","0","6","Loose silty"
"<CONT>","","","SAND"

"**ISPT"
"*HOLE_ID","*ISPT_TOP","*ISPT_NVAL"
"<UNITS>","m",""
"BH1","2","9"
"""
    assert [test[:5] for test in read(tmp_path, "old.ags", text).tests] == [("BH1", 2, "SAND", "N", 9)]


def test_water_energy_and_remoulded_strengths(tmp_path):
    text = (
        group("ISPT", "LOCA_ID ISPT_TOP ISPT_NVAL ISPT_ERAT", ["", "m", "", "%"], ["B", 2, 20, 75])
        + group("WSTG", "LOCA_ID WSTG_DPTH", ["", "m"], ["B", 4])
        + group(
            "WSTD",
            "LOCA_ID WSTG_DPTH WSTD_NMIN WSTD_POST",
            ["", "m", "", "m"],
            ["B", 4, 5, 3.5],
            ["B", 4, 20, 2.8],
        )
        + group("TRIG", f"{SAMPLE} TRIG_COND", ["", "m", "", "", ""], ["B", 3, "1", "1", "REMOULDED"])
        + group("TRIT", f"{SAMPLE} TRIT_CU", ["", "m", "", "", "kPa"], ["B", 3, "1", "1", 12])
    )
    site = read(tmp_path, "a.ags", text)
    assert {test.quantity: test.value for test in site.tests} == {"N": 20, "N60": 25, "water": 2.8}
    assert "remoulded" in " ".join(site.summary())


def test_a_workbook_with_a_unit_column_and_a_row_of_means(tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ["Log 1"],
        ["Depth (m)", "su", "Unit"],
        [1, 800, "psf"],
        [2, "<20", "kPa"],
        ["Mean", 30, "kPa"],
    ):
        book.active.append(row)
    book.save(tmp_path / "log.xlsx")
    assert [test.value for test in read_site([tmp_path / "log.xlsx"]).tests] == [near(38.304, 1e-3), "<20"]


def test_what_an_spt_result_counts_as(tmp_path):
    site = read(tmp_path, "h.csv", "Depth,N\n1,WOH\n2,50+\n3,50/40mm\n4,63\n")
    assert [test.value for test in site.tests] == [0, 63]
    assert [test.value for test in site.refusals] == ["50+", "50/40mm"]


@pytest.mark.parametrize("prefix", ["", "ns12:"])
def test_bro_xml_under_any_prefix_gets_its_behaviour_type(prefix, tmp_path):
    def record(depth):
        values = [-999999] * 25
        values[0], values[1], values[3], values[18] = depth, depth, 0.6, 0.03
        return ",".join(map(str, values))

    text = (
        f'<r xmlns{":ns12" if prefix else ""}="urn:x"><{prefix}broId>CPT1</{prefix}broId><{prefix}conePenetrometerSurvey><{prefix}cptResult>'
        f"<{prefix}values>{record(3)};{record(3.5)};</{prefix}values></{prefix}cptResult></{prefix}conePenetrometerSurvey></r>"
    )
    cones = [test[:5] for test in read(tmp_path, "c.xml", text).tests if test.quantity == "qc"]
    assert cones == [("CPT1", depth, "CLAY", "qc", 600) for depth in (3, 3.5)]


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
        "Stratum",
        "Note",
    ]
    assert (tests["A2"].value, tests["A2"].data_type) == ("=B1", "s")
    found = run_workbook(out, overrides={"from_depth": 1.5, "Site!C21": 2})
    assert found.warnings
    assert all("Few tests" in warning for warning in found.warnings)
    angles = [
        20 + math.sqrt(15.4 * min(blows * min(math.sqrt(100 / stress), 1.7), 30))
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
    assert found.cells["Site!C32"] == near(call("GR_BETA", "EC7", table, None, "shape=square"), 1e-4)


def test_the_check_line_says_when_close_readings_are_worth_little(tmp_path):
    rows = "".join(f"{1 + i / 50},{60 + i % 3}\n" for i in range(6))
    assert (
        main(["import", str(written(tmp_path, "a.csv", "Depth,su\n" + rows)), "-o", str(tmp_path / "a.xlsx")])
        == 0
    )
    said = [
        run_workbook(tmp_path / "a.xlsx", overrides={"fit_options": options}).cells["Site!A34"]
        for options in ("theta=2", "theta=2; COV=30%")
    ]
    assert ["under three" in line for line in said] == [True, False]
