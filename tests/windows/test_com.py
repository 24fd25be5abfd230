"""The real path as far as it goes without Excel: the add-in's VBA, xlwings' DLL, COM, and our server in its own process."""

import datetime
import subprocess
import sys
import time

import psutil
import pytest
from pyopenvba.interpreter._values import VBAArray, VBAErrorValue

from georisk_xl.functions.catalogue import CATALOGUE
from tests.books import R_AND_S, analysis_sheet, call, near, run, saved, template, workbook
from tests.excel_stand_in import UDFS, Com, to_com
from tests.hosts.calls import TABLES, arguments, as_typed
from tests.windows.com_excel import ComExcel

pytestmark = pytest.mark.xdist_group("com")
VALUE, NUM, NA = (VBAErrorValue(number) for number in (2015, 2036, 2042))


@pytest.fixture
def excel(add_in):
    return ComExcel(add_in)


@pytest.fixture(scope="module")
def calculating(add_in, tmp_path_factory):
    cells = {**TABLES, "K1": R_AND_S, "K5": "=L2-L3", "K6": "=NA()", "K7": datetime.date(1900, 1, 20)}
    cells["K8"] = [["Name", "Mean", "SD"], ["R", 10, "=NA()"], ["S", 5, 1]]
    excel = ComExcel(add_in)
    excel.open(run(tmp_path_factory.mktemp("com"), S=cells).output)
    return excel


def flat(value):
    return [item for row in value for item in flat(row)] if isinstance(value, list | tuple) else [value]


@pytest.mark.parametrize("name", CATALOGUE)
def test_each_function_gives_its_headless_value(calculating, name):
    expected = [to_com(NA) if item is None else item for item in flat(call(name, *arguments(name)))]
    assert flat(to_com(calculating.evaluate(as_typed(name, 'Range("{}")', ",")))) == [
        item if isinstance(item, str) else pytest.approx(item, rel=1e-9) for item in expected
    ]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ('GR_BETA("R-S",Range("K8:M10"))', VALUE),  # an error in SD must not make a constant
        ('GR_BEARING(20,30,18,2,Range("K6"))', VALUE),  # nor pass for an omitted argument
        ('GR_BETA("R^2+1",Range("K1:M3"))', NUM),
        ('GR_BEARING(Range("Z1"),30,18,2)', VALUE),
        ('GR_BEARING(20,30,18,2,Range("Z1"),,Range("Z3"))', near(1068.3594, 1e-3)),
        ('GR_BEARING(Range("K7"),30,18,2)', near(1068.3594, 1e-3)),  # a cell's date is its serial number
        ('GR_BETA(Range("K5"),Range("K1:M3"))', near(2, 1e-6)),  # the server calls back for the formula
    ],
)
def test_errors_empty_cells_dates_and_the_users_own_cells(calculating, formula, expected):
    assert calculating.evaluate(formula) == expected


def test_a_date_from_vba_is_no_number(calculating):
    calculating.evaluate("GR_FACTORS(30)")
    args = VBAArray([(0, 1)], items=["\t", datetime.date(1900, 1, 29)])
    assert (
        calculating.server(calculating.launches[0]).CallUDF(UDFS, "GR_FACTORS", args, calculating.book)
        == 2015
    )


def test_a_button_shows_its_progress_and_draws_across_processes(excel, tmp_path):
    book = excel.open(template("subset", tmp_path))
    excel.press("SS")
    assert excel.wait()[0].startswith("GeoRisk: ")
    assert ([sheet.Name for sheet in book.Worksheets], excel.dialogs()) == (["Subset", "Subset results"], [])
    assert excel.charts("Subset results") and Com(excel.vba.application).StatusBar is False


def test_stop_ends_a_run(excel, tmp_path):
    book = excel.open(saved(workbook(S=analysis_sheet("R-S", R_AND_S, method="MC", samples=2e9)), tmp_path))
    for button in ("MC", "stop"):
        excel.press(button)
    excel.wait()
    assert ([sheet.Name for sheet in book.Worksheets], excel.dialogs()) == (["S"], [])


def test_a_protected_workbook_gets_our_message_and_no_change(excel, tmp_path):
    book = excel.open(saved(workbook(S=analysis_sheet("R-S", R_AND_S)), tmp_path))
    book.Protect()
    excel.press("FORM")
    assert "The workbook is protected" in excel.dialogs()[0] and [
        sheet.Name for sheet in book.Worksheets
    ] == ["S"]


_CLIENT = """
import sys, psutil
from pathlib import Path
from tests.windows.com_excel import ComExcel
excel, before = ComExcel(Path(sys.argv[1])), psutil.Process().children()
excel.open(Path(sys.argv[2]))
excel.evaluate("GR_FACTORS(30)")
print(*(child.pid for child in psutil.Process().children() if child not in before), flush=True)
input()
excel.quit()
input()
"""


@pytest.mark.parametrize("ending", ["the add-in closes", "the client is killed"])
def test_ending_the_client_ends_the_server(add_in, tmp_path, ending):
    command = [sys.executable, "-c", _CLIENT, add_in, saved(workbook(S={}), tmp_path)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as client:
        servers = set(map(int, client.stdout.readline().split()))
        assert servers and servers <= set(psutil.pids())
        client.kill() if "killed" in ending else client.stdin.write(b"\n")
        deadline = time.monotonic() + 20
        while servers & set(psutil.pids()) and time.monotonic() < deadline:
            time.sleep(0.2)
        left, client_lives = servers & set(psutil.pids()), client.poll() is None
        client.kill()
    assert not left and client_lives == ("closes" in ending)
