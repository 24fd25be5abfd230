"""The macOS branch of the VBA and of the Python. xlwings' Windows engine stands in for its macOS one."""

import pytest

from georisk_xl.hosts.excel import macos
from tests.books import R_AND_S, analysis_sheet, near, run, saved, workbook
from tests.excel_stand_in import Excel, OneBook, to_com
from tests.hosts.excel.test_add_in import NA, VALUE


@pytest.fixture
def excel(add_in):
    return Excel(add_in, mac=True)


def test_calculate_fills_in_cells_that_read_each_other_and_keeps_no_answer(excel, tmp_path):
    book = excel.open(run(tmp_path, S={"A1": R_AND_S, "E1": "=B2-B3", "E2": "=NA()"}).output)
    beta = 'GR_BETA(Range("E1"),Range("A1:C3"))'
    formulas = [
        beta,
        f'GR_DESIGN("R-S",Range("A1:C3"),{beta},,"solve_for=R")',
        'GR_FACTORS(30,"Vesic")',
        'GR_FACTORS(Range("E2"))',
        'GR_CHECK("R-φ",Range("A1:C3"))',
    ]
    passes = []
    excel.on_calculate = lambda: passes.append([excel.evaluate(formula) for formula in formulas])
    assert macos.calculate_cells(book) == ""
    found = passes[-1]
    assert [*found[:2], *to_com(found[2])[0], found[3]] == [
        near(2, 1e-6),
        near(10, 1e-5),
        near(30.14, 0.01),
        near(18.40, 0.01),
        near(22.40, 0.01),
        VALUE,
    ]
    assert '"φ" is not in the variables table' in found[4]
    assert excel.evaluate(beta) == NA


def test_a_button_hands_its_request_to_the_launcher_and_the_process_draws_the_report(
    excel, tmp_path, monkeypatch
):
    book = excel.open(saved(workbook(S=analysis_sheet("R-S", R_AND_S)), tmp_path))
    excel.press("FORM")
    assert excel.launches == ["FORM\tbook.xlsx\tS!$A$1"]
    monkeypatch.setattr(macos.xlwings, "books", OneBook(book))
    macos.press(*excel.launches[0].split("\t"))
    assert (book.sheets["S results"].range("B7").value, excel.dialogs()) == (near(2, 1e-6), [])
