"""The built .xlam, and its VBA in pyopenvba's interpreter. None of this has run in Excel."""

import re
import zipfile
from dataclasses import replace
from unittest import mock

import pytest
from lxml import etree
from oletools.olevba import VBA_Parser
from pyopenvba.interpreter._values import VBAErrorValue
from pypdf import PdfReader

from georisk_xl import run_workbook
from georisk_xl.functions.catalogue import CATALOGUE
from georisk_xl.hosts import reporting
from georisk_xl.hosts.demo import write_inputs
from georisk_xl.hosts.excel import install, trial
from georisk_xl.hosts.excel.build import binding_of, build_add_in, launcher, vba_modules
from georisk_xl.hosts.folders import TEMPLATES
from georisk_xl.hosts.headless.package import Package
from georisk_xl.hosts.headless.reader import read_snapshot
from tests.books import R_AND_S, analysis_sheet, call, near, run, saved, template, workbook
from tests.excel_stand_in import Com, Excel, to_com
from tests.hosts.calls import TABLES, arguments, as_typed
from tests.site_files import AGS, written

VALUE, NUM, NA = (VBAErrorValue(number) for number in (2015, 2036, 2042))


@pytest.fixture
def sheet(excel, tmp_path):
    cells = {
        **TABLES,
        "K1": R_AND_S,
        "K5": "=L2-L3",
        "K6": "=NA()",
        "K8": [["Name", "Mean", "SD"], ["R", 10, "=NA()"], ["S", 5, 1]],
    }
    return excel.open(run(tmp_path, S=cells).output).sheets["S"]


def test_an_independent_reader_finds_each_module(add_in):
    found = {name.rsplit(".")[0]: code for _, _, name, code in VBA_Parser(str(add_in)).extract_macros()}
    for name, source in vba_modules(binding_of(add_in)).items():
        assert source.strip() in found[name[:-4]]
        assert max(map(len, source.splitlines())) < 1023
    assert b"William" not in zipfile.ZipFile(add_in).read("docProps/core.xml")


def test_the_ribbon_is_linked_and_each_callback_exists(add_in, excel):
    archive = zipfile.ZipFile(add_in)
    target = etree.fromstring(archive.read("_rels/.rels")).xpath(
        "*[contains(@Type, '2007/relationships/ui/extensibility')]/@Target"
    )
    ribbon = etree.fromstring(archive.read(target[0]))
    assert ribbon.tag == "{http://schemas.microsoft.com/office/2009/07/customui}customUI"
    allowed = {"tab": {"id", "label"}, "group": {"id", "label"}, "menu": {"id", "label", "size", "imageMso"}}
    allowed["menuSeparator"] = {"id", "title"}
    allowed["button"] = allowed["menu"] | {"tag", "onAction", "supertip", "getVisible"}
    assert all(set(part.attrib) <= allowed.get(etree.QName(part).localname, set()) for part in ribbon.iter())
    assert len(set(ids := ribbon.xpath("//@id"))) == len(ids)
    assert all(
        excel.vba.interpreter.module("Buttons").procedure(name.lower())
        for name in ribbon.xpath("//@onAction | //@getVisible")
    )
    assert {
        "insert",
        "check",
        "FORM",
        "MC",
        "SS",
        "AK-MCS",
        "SPCE",
        "stop",
        "project",
        "report",
        *TEMPLATES,
    } - {"eurocode", "schedule", "site"} <= set(ribbon.xpath("//@tag"))


@pytest.mark.parametrize("name", CATALOGUE)
def test_each_function_goes_through_vba_and_xlwings(excel, sheet, name):
    expected = call(name, *arguments(name))
    found = to_com(excel.evaluate(as_typed(name, 'Range("{}")', ",")))
    if isinstance(expected, list):
        expected = tuple(tuple(to_com(NA) if item is None else item for item in row) for row in expected)
        expected = expected[0] if len(expected) == 1 else expected
    assert found == expected


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ('GR_BETA("R-S",Range("K8:M10"))', VALUE),  # an error in SD must not make a constant
        ('GR_BETA(Range("K6"),Range("K1:M3"))', VALUE),
        ('GR_BETA("R^2+1",Range("K1:M3"))', NUM),
        ('GR_BEARING(Range("Z1"),30,18,2)', VALUE),
        ('GR_BEARING(20,30,18,2,Range("Z1"),Range("Z2"),Range("Z3"))', near(1068.3594, 1e-3)),
        ('GR_BETA("M1",Range("A:I"),Range("Z1"),Range("Z1:AA2"))', near(3.237, 1e-3)),
        ('GR_BETA(Range("K5"),Range("K1:M3"))', near(2, 1e-6)),
    ],
)
def test_errors_empty_cells_and_references_arrive_as_they_are(excel, sheet, formula, expected):
    assert excel.evaluate(formula) == expected


def test_editing_a_cell_of_the_chain_changes_beta(excel, sheet):
    sheet.range("N1:N2").formula_array = "=L2:L3*{1;2}"
    for formula, beta in (("=L2-L3+2.5", 3), ("=N1-N2/2", 2)):
        sheet.range("K5").formula = formula
        assert excel.evaluate('GR_BETA(Range("K5"),Range("K1:M3"))') == near(beta, 1e-6)


def test_a_function_reads_the_workbook_that_calls_it(excel, sheet, tmp_path):
    excel.caller = sheet.range("Z9").api.inner
    excel.open(saved(workbook(S={"K1": R_AND_S, "K5": "=L2-L3+99"}), tmp_path, "other.xlsx"))
    cells = 'Workbooks("book.results.xlsx").Sheets(1).Range'
    assert excel.evaluate(f'GR_BETA({cells}("K5"),{cells}("K1:M3"))') == near(2, 1e-6)


def test_the_wizard_gets_a_description_of_each_argument(excel):
    excel.vba.run("DescribeFunctions")
    assert excel.described == {
        name: tuple(a.description for a in function.arguments) for name, function in CATALOGUE.items()
    }
    assert (
        max(
            len(text)
            for function in CATALOGUE.values()
            for text in (function.description, *excel.described[function.name])
        )
        <= 255
    )


def test_the_command_is_fixed_whatever_the_path_or_the_workbook(tmp_path):
    python = "C:\\Users\\Zoë Ørsted\\地盤\\pythonw.exe"
    binding = replace(install.this_binding(), python=python)
    build_add_in(tmp_path / "GeoRisk.xlam", binding)
    excel = Excel(tmp_path / "GeoRisk.xlam")
    planted = {
        "xlwings.conf": {"A1": [["Interpreter_Win", "evil.exe"], ["PYTHONPATH", "."]]},
        "udfs.py": {"A1": "raise SystemExit"},
    }
    excel.open(saved(workbook(**planted), tmp_path))
    assert excel.evaluate("GR_BEARING(20,30,18,2)") == near(1068.36, 0.01)
    assert excel.launches == [f'"{python}" -I -m georisk_xl.hosts.excel serve $(CLSID)']
    assert (
        "".join(
            map(chr, map(int, re.search(r"character id \{(.*)\}", launcher(binding).decode())[1].split(",")))
        )
        == python
    )


def test_a_cell_can_call_no_function_that_takes_a_command(add_in):
    modules = [source for name, source in vba_modules(binding_of(add_in)).items() if name.endswith(".bas")]
    public = {
        name
        for source in modules
        for name in re.findall(r"^(?:Public )?Function (\w+)", source, re.MULTILINE)
    }
    assert public == {
        *CATALOGUE,
        *(
            f"GeoRisk{name}"
            for name in (
                "Outline",
                "Formulas",
                "Values",
                "Format",
                "HiddenRows",
                "Requests",
                "Trouble",
                "Protected",
            )
        ),
        "HasSpills",
    }
    assert not any("Volatile" in source for source in vba_modules(binding_of(add_in)).values())


def test_a_colleagues_link_and_other_spellings_are_repointed(excel, tmp_path, add_in):
    sheet = excel.open(
        saved(
            workbook(
                S={"A1": '=GEORISK.FUNCTIONS.BETA("GEORISK.FUNCTIONS.",B1:C2)', "A3": "=_xludf.GR_PF(1,2)"}
            ),
            tmp_path,
        )
    ).sheets[0]
    excel.links = ["C:\\Users\\Ann\\XLSTART\\georisk.xlam", "C:\\NotGeoRisk.xlam"]
    excel.vba.run("Adopt", excel.book)
    assert excel.relinked == [(excel.links[0], str(add_in))]
    assert [sheet.range(cell).formula for cell in ("A1", "A3")] == [
        '=GR_BETA("GEORISK.FUNCTIONS.",B1:C2)',
        "=GR_PF(1,2)",
    ]


def test_a_run_reports_progress_and_writes_to_the_workbook_that_started_it(excel, tmp_path):
    started = excel.open(template("subset", tmp_path))
    excel.press("SS")
    other = excel.open(template("low-tang", tmp_path))
    assert excel.wait()[0].startswith("GeoRisk: ")
    assert (started.sheet_names, other.sheet_names, excel.dialogs()) == (
        ["Subset", "Subset results"],
        ["Low and Tang"],
        [],
    )
    assert Com(excel.vba.application).StatusBar is False


def test_stop_ends_a_run_and_writes_nothing(excel, tmp_path):
    book = excel.open(saved(workbook(S=analysis_sheet("R-S", R_AND_S, method="MC", samples=2e9)), tmp_path))
    for button in ("MC", "FORM", "stop"):
        excel.press(button)
    excel.wait()
    assert (book.sheet_names, excel.dialogs()) == (
        ["S"],
        ["An analysis is still running. Wait for it, or press Stop."],
    )


def test_insert_check_and_a_refusal_in_a_dialog(excel, tmp_path):
    sheet = excel.open(saved(workbook(S={}), tmp_path)).sheets[0]
    for button in ("FORM", "insert", "check", "insert"):
        excel.press(button)
    sheet.range("D5").value = -4
    excel.press("check")
    for shown, expected in zip(
        excel.dialogs(),
        ["not an analysis sheet", "S: OK.", "S!A1:I7: The table needs these cells", "S!D5: c: SD is -4"],
        strict=True,
    ):
        assert expected in shown


def test_the_trial_of_a_button_passes_on_the_stand_in(excel, tmp_path, monkeypatch):
    monkeypatch.setattr(
        trial.time, "sleep", lambda _: excel.timers and Com(excel.vba.application).Run(excel.timers.pop())
    )
    assert trial.try_button(excel.open(template("subset", tmp_path)))[1] == ""


def test_the_trial_of_the_functions_notices_a_wrong_cell(excel, tmp_path):
    headless = run_workbook(trial.write_trial(tmp_path))
    assert not headless.errors
    book = excel.open(headless.output)
    for cell, value in headless.cells.items():
        book.sheets[0].range(cell.split("!")[1]).value = value
    book.sheets[0].range("H4").value = 9.0
    findings = dict(trial.try_functions(book, read_snapshot(Package(headless.output))))
    assert findings.keys() == CATALOGUE.keys()
    assert [problem[:26] for problem in findings.values() if problem] == ["Trial!H4 shows 9.0, not 3."]


def test_import_opens_a_new_workbook_and_says_what_it_read(excel, sheet, tmp_path):
    excel.chosen_files = [str(written(tmp_path, "a.ags", AGS))]
    excel.press("", "GeoRiskImport")
    assert "Read 8 tests" in excel.dialogs()[-1]
    assert excel.evaluate('ActiveWorkbook.Sheets("Tests").Range("E3").Value2') == 14


def test_project_opens_a_job_and_report_prints_it(excel, sheet, tmp_path):
    excel.chosen_files = list(map(str, write_inputs(tmp_path)))
    excel.press("project", "GeoRiskImport")
    assert "15 of 15 footings are sized" in excel.dialogs()[-1]
    with mock.patch.object(reporting, "_open") as opened:
        excel.press("report")
    assert "15 of 15 footings pass" in PdfReader(opened.call_args[0][0]).pages[0].extract_text()
