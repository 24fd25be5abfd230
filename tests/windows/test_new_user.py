"""A new user's first hour, by the command line in processes of its own."""

import json
import os
import subprocess
import sys
from pathlib import Path

from tests.books import analysis_sheet, saved, workbook
from tests.problem.test_random_soil import QUICK, fields
from tests.site_files import GEF, written


def test_install_doctor_demo_import_run_and_uninstall(tmp_path):
    roaming = tmp_path / "Zoë Ørsted" / "Roaming"
    roaming.mkdir(parents=True)

    def georisk(*words):
        command, environment = (
            [sys.executable, "-m", "georisk_xl", *words],
            os.environ | {"APPDATA": str(roaming)},
        )
        done = subprocess.run(
            command, cwd=roaming, env=environment, stdin=subprocess.PIPE, capture_output=True
        )
        assert b"Traceback" not in done.stderr
        return done.returncode, done.stdout.decode("mbcs", "replace")

    add_in = Path(roaming, "Microsoft", "Excel", "XLSTART", "GeoRisk.xlam")
    assert georisk("install")[0] == 0 and add_in.exists()
    problems = [line for line in georisk("doctor")[1].splitlines() if not line.startswith("ok")]
    assert all(line.startswith("PROBLEM  Excel: It was not found") for line in problems)
    assert georisk("demo")[0] == 0
    for name in ("sondé 1", "sondé 2"):
        written(roaming, f"{name}.gef", GEF.replace("Sondé", name))
    assert "2 locations" in georisk("import", "*.gef")[1]
    saved(
        workbook(S=analysis_sheet("FELA", fields(20, 4), method="MC", samples=10, **QUICK)), roaming, "é.xlsx"
    )
    status, printed = georisk("run", "é.xlsx", "--workers", "2", "--json")
    assert (status, json.loads(printed)["analyses"][0]["calls"]) == (0, 10)
    assert georisk("uninstall")[0] == 0 and not add_in.exists()


def test_a_workbook_that_another_program_has_open_is_left_whole(tmp_path, capsys):
    import win32file

    from georisk_xl.cli import main

    path = saved(workbook(S={"A1": "=GR_BEARING(20,30,18,2)"}), tmp_path)
    before = path.read_bytes()
    lock = win32file.CreateFile(
        str(path), win32file.GENERIC_READ, win32file.FILE_SHARE_READ, None, win32file.OPEN_EXISTING, 0, None
    )
    assert main(["run", str(path), "-o", str(path)]) == 2
    lock.Close()
    assert "Close it" in capsys.readouterr().err and path.read_bytes() == before
