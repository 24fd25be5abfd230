import json
import os
import signal
import subprocess
import sys

import pytest

from georisk_xl.cli import main
from georisk_xl.hosts.folders import TEMPLATES
from tests.books import R_AND_S, analysis_sheet, near, saved, workbook


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_demo_prints_the_answer(capsys, tmp_path):
    assert main(["demo"]) == 0
    assert capsys.readouterr().out.count("PASS") == 15
    assert (tmp_path / "demo.results.pdf").read_bytes().startswith(b"%PDF")
    assert (tmp_path / "demo.results.xlsx").exists()


def test_new_lists_copies_and_never_overwrites(capsys):
    assert [main(["new"]), main(["new", "footing"]), main(["new", "footing"]), main(["new", "foting"])] == [
        0,
        0,
        2,
        2,
    ]
    out, err = capsys.readouterr()
    assert all(name in out for name in TEMPLATES)
    assert "already exists" in err
    assert "Did you mean footing?" in err


def test_run_prints_only_json_and_leaves_the_book_alone(tmp_path, capsys):
    book = saved(
        workbook(S=analysis_sheet("R-S", R_AND_S, method="FORM") | {"F1": '=GR_BETA("R-S",A4:C6)'}), tmp_path
    )
    before = book.read_bytes()
    assert (
        main(
            [
                "run",
                "book.xlsx",
                "--json",
                "--method",
                "mc",
                "--seed",
                "5",
                "--set",
                "R=7.5",
                "--set",
                "samples=200000",
            ]
        )
        == 0
    )
    printed = json.loads(capsys.readouterr().out)
    assert (printed["cells"], printed["errors"]) == ({"S!F1": near(1, 1e-6)}, [])
    assert {key: printed["analyses"][0][key] for key in ("sheet", "method", "calls", "pf", "mean", "sd")} == {
        "sheet": "S",
        "method": "MC",
        "calls": 200_000,
        "pf": near(0.1587, 0.003),
        "mean": near(2.5, 0.02),
        "sd": near(2.5, 0.02),
    }
    assert book.read_bytes() == before
    assert (tmp_path / "book.results.xlsx").exists()


def test_a_failed_cell_is_status_one_with_its_place_and_remedy(tmp_path, capsys):
    saved(workbook(S={"A1": [*R_AND_S[:2], ["S", 5, -1]], "F1": '=GR_BETA("R-S",A1:C3)'}), tmp_path)
    assert main(["run", "book.xlsx"]) == 1
    assert "S!F1: S!C3: S: SD is -1. Type a value above 0." in capsys.readouterr().err


@pytest.mark.parametrize(
    "args",
    [
        ["missing.xlsx"],
        ["book.xlsx", "--sheet", "T"],
        ["book.xlsx", "--method", "XY"],
        ["book.xlsx", "--set", "R"],
        ["book.xlsx", "-o", "no/out.xlsx"],
    ],
)
def test_an_unusable_call_is_status_two(tmp_path, capsys, args):
    book = saved(workbook(S=analysis_sheet("R-S", R_AND_S, method="FORM")), tmp_path)
    assert main(["run", *args]) == 2
    assert len(capsys.readouterr().err.splitlines()) == 1
    assert list(tmp_path.iterdir()) == [book]


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_shows_progress_and_ctrl_c_harms_no_file(tmp_path):
    import pty
    import termios

    book = saved(workbook(S=analysis_sheet("R-S", R_AND_S, method="MC", samples=2e9)), tmp_path)
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 120))
    with subprocess.Popen(
        [sys.executable, "-m", "georisk_xl", "run", book],
        stderr=terminal,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(terminal)
        shown = b""
        while b"Monte Carlo" not in shown:
            shown += os.read(screen, 1000)
        process.send_signal(signal.SIGINT)
    assert process.returncode == 130
    assert list(tmp_path.iterdir()) == [book]


def test_results_are_printed_with_their_labels_through_a_legacy_pipe(tmp_path):
    cells = {
        "A1": R_AND_S,
        "A5": "Index β ≥ 0:",
        "C5": '=GR_BETA("R-S",A1:C3)',
        "A6": '=GR_CHECK("R-S",A1:C3)',
        "E1": "Pf",
        "E2": '=GR_PF("R-S",A1:C3)',
    }
    command = [sys.executable, "-m", "georisk_xl", "run", saved(workbook(S=cells), tmp_path)]
    printed = subprocess.run(
        command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp1252"}
    ).stdout
    assert {b"Index beta >= 0 (S!C5): 2", b"Pf (S!E2): 0.02275", b"S!A6: OK"} <= set(printed.splitlines())


def test_a_reader_that_leaves_early_causes_no_traceback():
    command = [sys.executable, "-m", "georisk_xl", "new"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.stderr.read() == b""
