"""A file is written whole or not at all, and never over the user's own work."""

import errno
import os

import openpyxl
import pytest

from georisk_xl import run_workbook
from georisk_xl.cli import main
from tests.books import R_AND_S, analysis_sheet, saved, workbook
from tests.site_files import AGS, written


def test_an_edit_saved_during_a_run_is_kept(tmp_path):
    path = saved(workbook(S=analysis_sheet("R-S", R_AND_S, method="FORM")), tmp_path)

    def edit(*_):
        saved(workbook(Mine={"A1": "an edit"}), tmp_path)

    done = run_workbook(path, path, progress=edit)
    assert openpyxl.load_workbook(path)["Mine"]["A1"].value == "an edit"
    assert (
        done.output != path and done.output.exists() and "saved during the run" in done.errors[0]["message"]
    )


@pytest.mark.parametrize("command", [["new", "pad"], ["import", "site.ags"]])
def test_a_command_that_is_cut_short_leaves_no_file(command, tmp_path, monkeypatch):
    def interrupted(_):
        raise KeyboardInterrupt

    monkeypatch.chdir(tmp_path)
    written(tmp_path, "site.ags", AGS)
    monkeypatch.setattr(os, "fsync", interrupted)
    assert main([*command, "-o", "out.xlsx"]) == 130
    assert [path.name for path in tmp_path.iterdir()] == ["site.ags"]


def test_a_full_temporary_disk_gets_a_message(tmp_path, monkeypatch, capsys):
    def full(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(openpyxl.Workbook, "save", full)
    assert main(["import", str(written(tmp_path, "site.ags", AGS)), "-o", str(tmp_path / "out.xlsx")]) == 2
    assert "disk may be full" in capsys.readouterr().err
