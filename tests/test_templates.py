import zipfile

import openpyxl
import pytest

from georisk_xl import run_workbook
from georisk_xl.hosts.folders import TEMPLATES, template_path
from templates.build import build
from tests.books import near, stored

QUICK_FIELDS = {"mesh": "coarse", "method": "FORM"}


@pytest.mark.parametrize("name", TEMPLATES)
def test_a_template_calculates_with_no_error_cell_and_no_bare_chart(name, tmp_path):
    found = run_workbook(
        template_path(name),
        tmp_path / "out.xlsx",
        overrides=QUICK_FIELDS if name.startswith("field") else None,
    )
    book = openpyxl.load_workbook(found.output, data_only=True)
    assert found.errors == []
    assert [cell.coordinate for sheet in book for row in sheet for cell in row if cell.data_type == "e"] == []
    assert all(
        chart.series and all(axis.title or axis.delete for axis in (chart.x_axis, chart.y_axis))
        for sheet in book
        for chart in sheet._charts
    )
    assert found.cells or found.analyses or name == "help"


@pytest.mark.parametrize("name", TEMPLATES)
def test_a_shipped_template_is_what_its_code_builds(name, tmp_path):
    def entries(path):
        return [
            getattr(cell.value, "text", cell.value)
            for sheet in openpyxl.load_workbook(path)
            for row in sheet
            for cell in row
        ]

    build(name, tmp_path / "built.xlsx")
    built = [
        pytest.approx(entry, rel=1e-4, abs=1e-6) if isinstance(entry, float) else entry
        for entry in entries(tmp_path / "built.xlsx")
    ]
    assert built == entries(template_path(name)), "run: python tasks.py templates"
    assert (
        zipfile.ZipFile(tmp_path / "built.xlsx").namelist() == zipfile.ZipFile(template_path(name)).namelist()
    )


def test_the_stored_answers_are_the_reference_values():
    assert stored(template_path("footing"), "Footing")["L6"].value == near(3.237, 1e-3)
    assert stored(template_path("seismic"), "Footing")["L6"].value == near(2.050, 1e-3)
    sheet = stored(template_path("low-tang"), "Low and Tang")
    assert [sheet[cell].value for cell in ("M13", "M14", "M9")] == near([4.208, 4.208, 0], 1e-3)


JUDGED = ["building", "reuse", "pad", "eurocode", "schedule", "site", "footing", "seismic", "own-model"]


def named(path, name):
    book = openpyxl.load_workbook(path, data_only=True)
    sheet, address = next(book.defined_names[name].destinations)
    return book[sheet][address].value


@pytest.mark.parametrize("name", JUDGED)
def test_a_worked_example_passes_with_no_warning(name):
    sheet = openpyxl.load_workbook(template_path(name), data_only=True).worksheets[0]
    (inputs,) = [cell.value for row in sheet for cell in row if str(cell.value).startswith("Inputs: ")]
    assert named(template_path(name), "verdict") == "PASS"
    assert inputs == "Inputs: OK" or (name == "own-model" and "More than one mode" in inputs)


@pytest.mark.parametrize(
    ("name", "change"), [("pad", {"B": 1.6}), ("eurocode", {"B": 1.6}), ("footing", {"load": 900})]
)
def test_a_narrow_footing_fails(name, change, tmp_path):
    assert (
        named(run_workbook(template_path(name), tmp_path / "out.xlsx", overrides=change).output, "verdict")
        == "FAIL"
    )


def test_a_schedules_answers_stay_beside_their_rows(tmp_path):
    """An empty row, as an inserted one is at first, moves every later footing up in the table of answers."""
    emptied = {f"Schedule!{column}9": None for column in "JKLMNO"}
    after = stored(
        run_workbook(template_path("schedule"), tmp_path / "out.xlsx", overrides=emptied).output, "Schedule"
    )
    before = stored(template_path("schedule"), "Schedule")
    assert [cell.value for cell in after[12][15:20]] == pytest.approx(
        [cell.value for cell in before[12][15:20]]
    )


def test_the_pad_goes_from_sand_to_clay_by_its_note(tmp_path):
    found = run_workbook(
        template_path("pad"), tmp_path / "out.xlsx", overrides={"Pad!A8": "su", "Pad!C8": 150}
    )
    assert found.errors == []
    assert stored(found.output, "Pad")["H8"].value == "kPa"
