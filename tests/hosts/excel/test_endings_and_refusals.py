"""More habits of Excel and xlwings, each of which the stand-in has: ending, protection, dialogs, and macOS."""

import gc
import re
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import pytest

from benchmarks.problems import ROUGH_FIELDS
from georisk_xl.cells.areas import Area
from georisk_xl.cli import main
from georisk_xl.errors import GeoRiskError
from georisk_xl.hosts import importing
from georisk_xl.hosts.excel import __main__ as started
from georisk_xl.hosts.excel import install, macos, trial
from georisk_xl.hosts.excel.book import ExcelBook
from georisk_xl.hosts.excel.build import launcher
from tests.books import R_AND_S, analysis_sheet, call, near, saved, template, workbook
from tests.excel_stand_in import Com
from tests.site_files import AGS, GEF, written

SANDBOX = "Library/Group Containers/UBF8T346G9.Office"


def test_python_holds_nothing_of_excel_after_a_refusal_and_ends_with_it(excel, tmp_path):
    excel.open(saved(workbook(S={"A1": '=GR_BETA("R-S",C1:C2)'}), tmp_path))
    gc.collect()
    before = set(Com.held)
    gc.disable()
    try:
        for button in ("check", "run"):
            excel.press(button)
        assert set(Com.held) <= before
    finally:
        gc.enable()
    excel.quit()
    assert excel.ended == 1


@pytest.mark.parametrize("part", ["workbook", "results"])
def test_a_run_on_a_protected_workbook_gives_our_message_and_changes_nothing(excel, tmp_path, part):
    book = excel.open(saved(workbook(S=analysis_sheet("R-S", R_AND_S)), tmp_path))
    if part == "results":
        excel.press("FORM")
        excel.wait()
        book.sheets["S"].api.Activate()
    (book.sheets["S results"] if part == "results" else book).api.Protect()
    before = {sheet.name: sheet.used_range.value for sheet in book.sheets}
    excel.press("MC")
    excel.wait()
    (said,) = excel.dialogs()
    assert "is protected" in said and "Unprotect" in said
    assert {sheet.name: sheet.used_range.value for sheet in book.sheets} == before


def test_a_very_long_text_is_written_with_no_error_box(excel, tmp_path):
    book = excel.open(saved(workbook(S={}), tmp_path))
    ExcelBook(book).write(Area("S", 1, 1, 1, 2), [["long " * 2000, 1.0]])
    assert book.sheets[0].range("A1").value.startswith("long long") and excel.dialogs() == []


def test_an_error_in_a_macro_reaches_python_and_opens_no_box(excel, tmp_path):
    live = ExcelBook(excel.open(saved(workbook(S={}), tmp_path)))
    for use in (
        lambda: live.values(Area.at("Gone", 1, 1)),
        lambda: live.write(Area.at("Gone", 1, 1), [[1.0]]),
    ):
        with pytest.raises(GeoRiskError, match="Excel refused"):
            use()
    assert excel.dialogs() == []


def test_a_dialog_keeps_its_greek_letters(excel, tmp_path):
    excel.open(saved(workbook(S={}), tmp_path))
    excel.vba.run("GeoRiskSay", "β ≤ 0")
    assert excel.dialogs() == ["β ≤ 0"]


def test_links_are_repointed_once_a_workbook_has_left_protected_view(excel, tmp_path):
    excel.open(saved(workbook(S={}), tmp_path))
    excel.links, excel.leaving_protected_view = ["C:\\Ann\\georisk.xlam"], True
    source = "Dim one As New Watcher\n" + "".join(
        f"Sub On{event}()\none.Host_Workbook{event} ActiveWorkbook\nEnd Sub\n"
        for event in ("Open", "Activate")
    )
    excel.vba.add_module(source, name="Events")
    excel.vba.run("OnOpen")
    excel.leaving_protected_view = False
    excel.vba.run("OnActivate")
    excel.vba.run("OnActivate")
    assert (len(excel.relinked), excel.dialogs()) == (1, [])
    excel.leaving_protected_view = True
    excel.press("check")
    assert "Edit Links" in excel.dialogs()[0]


def test_a_mac_workbook_is_held_by_name_and_not_by_position():
    class Books(list):
        def __iter__(self):
            return (SimpleNamespace(by_position=True, name=name) for name in super().__iter__())

        def __getitem__(self, name):
            return name

    assert macos._book_named(Books(["first.xlsx", "mine.xlsx"]), "mine.xlsx") == "mine.xlsx"


def test_on_a_mac_an_import_is_put_where_excel_may_read(tmp_path, monkeypatch):
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    with (
        mock.patch.object(importing, "import_files", lambda *_: []),
        mock.patch.object(sys, "platform", "darwin"),
    ):
        path, _ = importing.press_import([str(written(tmp_path, "a.ags", AGS))])
    assert Path(path).is_relative_to(tmp_path / SANDBOX)


@pytest.mark.skipif(sys.platform == "win32", reason="it runs the script's own shell command")
def test_a_mac_button_says_so_when_automation_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(macos, "press", mock.Mock(side_effect=RuntimeError("Command failed: OSERROR: -1743")))
    with pytest.raises(SystemExit, match="Privacy & Security") as stop:
        started.main("press", "FORM\tbook.xlsx\tS!A1")
    shell = re.search(r'set launching to "(.*)"\n', launcher(install.this_binding()).decode())[1].replace(
        '\\"', '"'
    )
    for name, script in (("python", f"echo '{stop.value}' >&2; exit 1"), ("osascript", 'echo "$@"')):
        written(tmp_path, name, f"#!/bin/sh\n{script}\n").chmod(0o755)
    shown = subprocess.run(
        ["/bin/sh", "-c", shell, "sh", tmp_path / "python", "FORM"],
        env={"PATH": f"{tmp_path}:/usr/bin:/bin"},
        capture_output=True,
        text=True,
    )
    assert "display alert" in shown.stdout and "Privacy & Security" in shown.stdout


def test_the_trial_waits_while_excel_is_busy_drawing(excel, tmp_path, monkeypatch):
    def sleep(_):
        if excel.timers:
            Com(excel.vba.application).Run(excel.timers.pop())

    monkeypatch.setattr(trial.time, "sleep", sleep)
    book = excel.open(template("subset", tmp_path))
    monkeypatch.setattr(Com, "busy", True)
    assert trial.try_button(book)[1] == ""


def test_on_a_mac_the_trial_uses_the_users_own_excel(monkeypatch):
    monkeypatch.setattr(trial.xlwings, "apps", mock.Mock(active="the user's"))
    with mock.patch.object(sys, "platform", "darwin"):
        assert trial.excel_to_try() == "the user's"


def test_check_names_the_button_for_a_cell_that_would_take_minutes(excel, tmp_path):
    excel.open(
        saved(
            workbook(
                S={
                    "A1": R_AND_S,
                    "E1": '=GR_PF("R-S+0*SIN(R)^2*EXP(S)",A1:C3,,"method=MC; samples=2e9; seed=5")',
                }
            ),
            tmp_path,
        )
    )
    excel.press("check")
    assert "over a minute" in excel.dialogs()[0] and "Monte Carlo" in excel.dialogs()[0]
    assert "over a minute" in call(
        "GR_CHECK", "FELA", ROUGH_FIELDS["Clay"], None, "method=MC; samples=100000"
    )
    assert call("GR_PF", "R-S", R_AND_S, None, "method=MC") == near(0.02275, 2e-3)


def test_import_expands_a_pattern_that_the_shell_did_not(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name in ("a", "b"):
        written(tmp_path, f"{name}.gef", GEF.replace("Sondé", name))
    assert [main(["import", "*.gef"]), main(["import", "*.ags"])] == [0, 2]
    assert "2 locations" in capsys.readouterr().out and (tmp_path / "a.xlsx").exists()
