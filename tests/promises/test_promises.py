"""What commits 2aa57db and 9330d54 offered keeps working, and what they stored opens whole. The folders hold their own output."""

import inspect
import json
import shutil
from pathlib import Path

import openpyxl
import pytest

import georisk_xl
from tests.promises import practice_surface, surface

RELEASED = Path(__file__).with_name("released")
ANSWERS = json.loads((RELEASED / "answers.json").read_text(encoding="ascii"))
PRACTICE = RELEASED.with_name("released-practice")
PRACTICE_ANSWERS = json.loads((PRACTICE / "answers.json").read_text(encoding="ascii"))
_WORDING = ("warnings", "message")  # may be improved
_INPUT_FILL = "00FFFBE6"  # of the cells that a user types in


def assert_kept(now, then, rel=1e-5, path=""):
    """A later release may add keys, but neither drop nor change one."""
    if isinstance(then, dict):
        assert then.keys() <= now.keys(), path
        for key in then.keys() - _WORDING:
            assert_kept(now[key], then[key], rel, f"{path}/{key}")
    elif isinstance(then, list):
        assert len(now) == len(then), path
        for i, pair in enumerate(zip(now, then)):
            assert_kept(*pair, rel, f"{path}/{i}")
    elif isinstance(then, float):
        assert now == pytest.approx(then, rel=rel, abs=1e-9), path
    elif str(then).startswith("Check: "):  # a sheet's GR_CHECK line, which may gain a warning
        assert now == then or now.startswith("Check: Warning: "), path
    else:
        assert now == then, path


@pytest.mark.parametrize("name", ANSWERS["calls"])
def test_a_call_gives_what_it_gave(name):
    assert_kept(surface.call(name), ANSWERS["calls"][name], 1e-3 if "FELA" in name else 1e-5)


@pytest.mark.parametrize("name", ANSWERS["analyses"])
def test_an_analysis_gives_what_it_gave(name):
    now, then = surface.analysis(name), ANSWERS["analyses"][name]
    assert isinstance(now["calls"], int)  # a search may become shorter
    assert_kept(now | {"calls": then["calls"]}, then, 1e-3)


def test_each_command_and_flag_ends_as_it_did(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert {line: surface.command(*line.split())[0] for line in ANSWERS["commands"]} == ANSWERS["commands"]


def test_the_python_names(tmp_path):
    assert {"GeoRiskError", "__version__", "analyse", "run_workbook", "worksheet_function"} <= set(
        georisk_xl.__all__
    )
    assert {"book", "output", "sheet", "overrides", "workers", "scheduler", "progress"} <= set(
        inspect.signature(georisk_xl.run_workbook).parameters
    )
    run = georisk_xl.run_workbook(RELEASED / "footing.xlsx", tmp_path / "out.xlsx", overrides={"load": 500})
    assert {"cells", "analyses", "errors", "warnings", "output"} <= set(dir(run))
    with pytest.raises(georisk_xl.GeoRiskError):
        georisk_xl.worksheet_function("GR_BEARING", -1, 30, 18, 2)


@pytest.mark.parametrize("name", PRACTICE_ANSWERS["calls"])
def test_a_call_of_practice_gives_what_it_gave(name):
    assert_kept(
        practice_surface.call(name), PRACTICE_ANSWERS["calls"][name], 1e-3 if "layers" in name else 1e-4
    )


@pytest.mark.parametrize(
    ("folder", "answers", "name"),
    [(RELEASED, ANSWERS, name) for name in surface.WORKBOOKS]
    + [(PRACTICE, PRACTICE_ANSWERS, name) for name in practice_surface.WORKBOOKS],
    ids=[*surface.WORKBOOKS, *practice_surface.WORKBOOKS],
)
def test_a_saved_workbook_opens_whole(folder, answers, name, tmp_path):
    def users_own(path):
        book = openpyxl.load_workbook(path)
        return book.sheetnames, {
            (sheet.title, cell.coordinate): getattr(cell.value, "text", cell.value)
            for sheet in book
            if not sheet.title.endswith(" results")
            for row in sheet
            for cell in row
            if cell.data_type == "f" or cell.fill.fgColor.rgb == _INPUT_FILL
        }

    now, then = surface.as_json(folder / f"{name}.xlsx", tmp_path / "out.xlsx"), answers["workbooks"][name]
    for found in (*now["analyses"], *then["analyses"]):
        found.pop("calls", None)
    assert_kept(now, then, 1e-4)
    # The same sheets, so the old results sheet was known for what it is, and replaced.
    assert users_own(tmp_path / "out.xlsx") == users_own(folder / f"{name}.xlsx")


@pytest.mark.parametrize(
    ("folder", "answers"), [(RELEASED, ANSWERS), (PRACTICE, PRACTICE_ANSWERS)], ids=["2aa57db", "9330d54"]
)
def test_a_finished_run_is_not_made_again(folder, answers, tmp_path, monkeypatch):
    runs = shutil.copytree(folder / "runs", tmp_path / "runs")
    monkeypatch.setenv("GEORISK_XL_RUNS", str(runs))
    now = surface.as_json(folder / "finished.xlsx", tmp_path / "out.xlsx", "--workers", "1")
    assert_kept(now, answers["workbooks"]["finished"])
    assert [file.read_bytes() for file in runs.iterdir()] == [
        file.read_bytes() for file in (folder / "runs").iterdir()
    ]
