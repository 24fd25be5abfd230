"""Where Excel, xlwings or VBA is known to differ from the obvious. The stand-in has each habit."""

import re
import subprocess
import sys
import unicodedata
from pathlib import Path
from unittest import mock

import openpyxl
import pytest
from openpyxl.worksheet.formula import ArrayFormula

from georisk_xl.cells.areas import Area
from georisk_xl.cells.values import CellError
from georisk_xl.hosts import doctor
from georisk_xl.hosts.excel import install, macos
from georisk_xl.hosts.excel.book import ExcelBook
from georisk_xl.hosts.excel.build import binding_of, ribbon
from georisk_xl.reliability import workers
from tests.books import R_AND_S, analysis_sheet, near, run, saved, template, workbook
from tests.excel_stand_in import Com, Excel, OneBook
from tests.hosts.excel.test_add_in import NA, VALUE

BETA = 'GR_BETA(Range("E1"),Range("A1:C3"))'
# Each is in Microsoft's list of imageMso names.
IMAGES = """FileNew FileOpen FileSaveAsPdfOrXps TableInsertExcel ErrorChecking CalculateNow MacroPlay ShapeOval Filter ChartTrendline Help
CancelRequest ImportTextFile ChartTypeXYScatterInsertGallery ChartTypeColumnInsertGallery""".split()


@pytest.fixture
def margin(tmp_path):
    return run(tmp_path, S={"A1": R_AND_S, "E1": "=B2-B3", "E2": "=NA()"}).output


def test_cells_calculate_while_a_file_opens_and_the_toolbar_is_disabled(excel, margin):
    excel.open(margin)
    excel.opening = True
    assert excel.evaluate(BETA) == near(2, 1e-6)


def test_no_windows_code_is_compiled_on_a_mac(add_in):
    modules = Excel(add_in, mac=True).vba.interpreter
    assert not modules.module("Buttons").procedure("georiskpoll")
    assert not modules.module("Bridge").procedure("callpython")


def test_blanks_and_errors_are_read_without_applescript_which_confuses_them(add_in, margin):
    book = ExcelBook(Excel(add_in, mac=True).open(margin))
    with mock.patch.object(sys, "platform", "darwin"):
        assert book.values(Area("S", 2, 4, 2, 5)) == [[None, CellError.NA]]


def test_install_and_doctor_never_load_xlwings_and_its_exit_hooks(tmp_path):
    script = f"from georisk_xl.cli import main; import sys, georisk_xl.hosts.excel.__main__; main(['install', '--to', {str(tmp_path)!r}]); main(['doctor']); sys.exit('xlwings' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0


def test_the_host_takes_the_exit_hooks_away():
    script = "import atexit, sys, types, xlwings; m = sys.modules['xlwings._xlmac'] = types.ModuleType('m'); m.cleanup = atexit.register(lambda: print('ran')); import georisk_xl.hosts.excel.book"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout == b""


def test_python_fails_to_start_once_and_a_button_gives_the_reason(excel, margin):
    excel.open(margin)
    excel.refusal = "Could not create Python process.\nError message: Access is denied."
    assert [excel.evaluate(BETA), excel.evaluate(BETA), len(excel.launches)] == [VALUE, VALUE, 1]
    excel.press("check")
    assert "Access is denied" in excel.dialogs()[0]
    excel.refusal = ""
    excel.press("check")
    assert excel.evaluate(BETA) == near(2, 1e-6)


def test_the_doctor_knows_defenders_rule_and_a_broken_pywin32():
    assert "stops Office from starting Python" in dict(doctor.start_findings("1"))["Microsoft Defender"]
    allowed = dict(doctor.start_findings("0"))
    assert (allowed["Microsoft Defender"], "force-reinstall pywin32" in allowed["pywin32"]) == (
        "",
        sys.platform != "win32",
    )


def test_a_mac_workbook_is_found_whichever_way_its_accents_are_spelt(add_in, tmp_path, monkeypatch):
    excel = Excel(add_in, mac=True)
    book = excel.open(saved(workbook(S=analysis_sheet("R-S", R_AND_S)), tmp_path, "café.xlsx"))
    monkeypatch.setattr(macos.xlwings, "books", OneBook(book))
    monkeypatch.setattr(type(book), "name", unicodedata.normalize("NFD", "café.xlsx"))
    macos.press("FORM", "café.xlsx", "S!$A$1")
    assert book.sheets["S results"].range("B7").value == near(2, 1e-6)


def test_on_a_mac_the_templates_are_inside_excels_sandbox(tmp_path, monkeypatch):
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    with mock.patch.object(sys, "platform", "darwin"):
        folder = Path(binding_of(install.install(None)[0]).templates)
        assert (folder / "footing.xlsx").is_relative_to(
            tmp_path / "Library/Group Containers/UBF8T346G9.Office"
        )
        assert (folder / "footing.xlsx").exists()
        install.uninstall()
    assert not folder.exists()


def test_an_argument_that_is_not_yet_calculated_never_reaches_python(excel, margin):
    excel.open(margin)
    excel.uncalculated = {"E1"}
    assert (excel.evaluate(BETA), excel.launches) == (NA, [])


def test_number_formats_do_not_pass_through_the_users_locale(excel, tmp_path):
    book = excel.open(saved(workbook(S=analysis_sheet("R-S", R_AND_S)), tmp_path))
    excel.press("FORM")
    excel.wait()
    assert book.sheets["S results"].range("B7").number_format == "0.000"


def test_windows_gets_at_most_61_workers(monkeypatch):
    monkeypatch.setattr(workers, "ProcessPoolExecutor", lambda count, *_: count)
    with mock.patch.object(sys, "platform", "win32"):
        assert workers.Workers(128)._start() == 61


def test_a_long_array_formula_is_respelled(excel, tmp_path):
    book, tail = workbook(S={}), "+0" * 130
    book["S"]["A1"] = ArrayFormula("A1:C1", f"=_xludf.GR_FACTORS(30{tail})")
    sheet = excel.open(saved(book, tmp_path)).sheets[0]
    excel.vba.run("Adopt", excel.book)
    assert sheet.range("B1").formula == f"=GR_FACTORS(30{tail})"


def test_each_image_of_the_ribbon_exists():
    assert set(re.findall(r'imageMso="(\w+)"', ribbon())) <= set(IMAGES)


def test_an_array_formula_is_found_whole_during_a_calculation(excel, margin):
    sheet = excel.open(margin).sheets[0]
    sheet.range("G1:G2").formula_array = "=B2:B3*{1;2}"
    sheet.range("E1").formula = "=G1-G2/2"
    excel.caller = sheet.range("Z9").api.inner
    assert excel.evaluate(BETA) == near(2, 1e-6)


def test_names_tables_hidden_rows_and_iteration_are_read(excel, tmp_path):
    book = workbook(S={"A1": R_AND_S, "E1": '=SUBTOTAL(109,B2:B3)-demand+0*SUM(Loads[SD])*LEN("a""\\")'})
    book["S"].add_table(openpyxl.worksheet.table.Table(displayName="Loads", ref="A1:C3"))
    book["S"].row_dimensions[3].hidden = True
    book.defined_names["demand"] = openpyxl.workbook.defined_name.DefinedName("demand", attr_text="S!$B$3")
    live = ExcelBook(excel.open(saved(book, tmp_path)))
    assert (live.table("loads").columns, live.iterates()) == (("Name", "Mean", "SD"), False)
    assert excel.evaluate(BETA) == near(2, 1e-6)


@pytest.mark.parametrize("length", [5, 200])
def test_beta_of_a_chain_takes_few_com_calls(excel, tmp_path, length):
    chain = [["=B2-B3", 0], *([f"=G{i}+H{i}+I{i}", 0, f"=H{i}*2"] for i in range(1, length))]
    excel.open(run(tmp_path, S={"A1": R_AND_S, "G1": chain, "E1": f"=G{length}"}).output)
    Com.calls.clear()
    assert excel.evaluate(BETA) == near(2, 1e-6)
    assert 0 < len(Com.calls) <= 10, Com.calls


def test_a_results_sheet_takes_few_com_calls(excel, tmp_path):
    book = excel.open(template("subset", tmp_path))
    Com.calls.clear()
    excel.press("SS")
    excel.wait()
    calls = [call for call in Com.calls if not re.search("GeoRisk(Chart|Series|Axes|Poll)|StatusBar", call)]
    assert len(calls) <= 60, " ".join(calls)
    assert "Subset results" in book.sheet_names
