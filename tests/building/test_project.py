"""The whole job, as a user runs it."""

import csv
import hashlib
import re
import shutil

import openpyxl
import pytest
from pypdf import PdfReader

from georisk_xl import run_workbook
from georisk_xl.cli import main
from georisk_xl.hosts.demo import write_inputs
from tests.books import call, near, template, warned
from tests.building import exports
from tests.site_files import written

CLAY = "Depth,Soil,su (kPa)\n1,clay,80\n2,clay,95\n3,clay,88\n4,clay,102\n"


def named(path, name):
    book = openpyxl.load_workbook(path, data_only=True)
    sheet, address = next(book.defined_names[name].destinations)
    found = book[sheet][address]
    if not isinstance(found, tuple):
        return found.value
    return [
        [cell.value for cell in row] for row in found if any(cell.value not in (None, "") for cell in row)
    ]


def project(folder, *files):
    assert main(["project", *map(str, files), "-o", str(folder / "job.xlsx")]) == 0
    return folder / "job.xlsx"


def table(folder, name, rows):
    with (folder / name).open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    return folder / name


def pages(book, *flags):
    assert main(["report", str(book), *flags]) == 0
    return [
        " ".join(page.extract_text().replace("\u200b", "").split())
        for page in PdfReader(book.with_suffix(".pdf")).pages
    ]


@pytest.fixture(scope="module")
def job(tmp_path_factory):
    folder = tmp_path_factory.mktemp("job")
    return project(folder, *reversed(write_inputs(folder)))


def test_the_proposals(job):
    assert [row[1:] for row in named(job, "layers")[1:4]] == [
        [0, "MADE GROUND"],
        [0.9, "SAND"],
        [5.1, "CLAY"],
    ]
    means = {row[0]: row[2] for row in named(job, "variables")}
    assert (means["D"], means["height"], means["water"]) == (1.2, 1.2, 2.6)
    assert [(row[1], row[8]) for row in named(job, "actions")[1:]] == [
        ("dead", None),
        ("live", None),
        ("snow", None),
        *[("wind", "yes")] * 2,
    ]
    strengths = [row[4] for row in named(job, "tests") if row[3] == "su"]
    assert means["su_3"] == pytest.approx(sum(strengths) / len(strengths), rel=0.01)


def test_the_named_tables_give_the_schedule(job):
    tables = [named(job, name) for name in ("variables", "actions", "loads", "footings")]
    expected = warned("GR_BUILDING", named(job, "model"), *tables, None, "step=0.1")[0]
    assert [row[1] for row in named(job, "schedule")] == [row[1] for row in expected]


@pytest.mark.parametrize(
    "change",
    [{"Ground!B8": 2.0}, {"Tests!E2": None, "Tests!E3": 2}, {"target_beta": 3.8}, {"Loads!E2": 2000}],
)
def test_a_change_moves_the_sizes(job, change, tmp_path):
    found = run_workbook(job, tmp_path / "out.xlsx", overrides=change)
    assert (found.errors, [text for text in found.warnings if "headless" in text]) == ([], [])
    assert named(found.output, "concrete") > named(job, "concrete")


def test_the_pdf_holds_the_workbooks_numbers(job):
    found = pages(job)
    text = " ".join(found)
    for name, b, length, verdict, used, _, _, beta, settled, _ in named(job, "schedule")[1:]:
        assert re.search(
            rf"{name} \d+ {b:.2f} {length:.2f} {verdict} {used:.2f} .{{20,140}} {beta:.2f} {settled:.1f} ",
            text,
        )
    assert all(f"Page {i} of {len(found)}" in page for i, page in enumerate(found, 1))
    assert hashlib.sha256((job.parent / "reactions.csv").read_bytes()).hexdigest() in text
    assert all(words in text for words in ("6.5.2", "6.5.3", "Annex D", "Design chart", "Frost"))


def test_stale_numbers_are_calculated_again_and_text_stays_text(job, tmp_path):
    book = openpyxl.load_workbook(job)
    book["Choices"]["B5"] = "#panic() *Château* $x$ <b>"
    book["Loads"]["E2"] = 3000
    book.save(tmp_path / "edited.xlsx")
    found = pages(tmp_path / "edited.xlsx", "--paper", "letter")
    assert "#panic() *Château* $x$ <b>" in found[0]
    assert float(re.search(r"A1 \d+ ([\d.]+)", " ".join(found))[1]) > named(job, "schedule")[1][1] + 0.5
    assert PdfReader(tmp_path / "edited.pdf").pages[0].mediabox.height == 792


@pytest.mark.parametrize(
    "program", [exports.etabs, exports.sap2000, exports.staad, exports.robot, exports.rfem]
)
def test_each_export_as_a_file_and_no_stiffness(program, tmp_path):
    site, books = written(tmp_path, "site.csv", CLAY), []
    for name, rows in (("theirs", program()), ("ours", exports.plain())):
        (tmp_path / name).mkdir()
        books.append(project(tmp_path / name, site, table(tmp_path, f"{name}.csv", rows)))
    theirs, ours = (named(book, "schedule")[1:] for book in books)
    assert [(row[0], row[1], row[8]) for row in theirs] == [(row[0], row[1], "NOT CHECKED") for row in ours]


def test_either_part_alone_leaves_the_other_to_be_typed(tmp_path):
    loads = table(tmp_path, "loads.csv", [["Name", "Case", "V"], ["=F1", "Dead", 600]])
    book = shutil.move(project(tmp_path, loads), tmp_path / "loads.xlsx")
    assert named(book, "verdict") == "NO ANSWER"
    typed = run_workbook(book, overrides={"Ground!B18": "su", "Ground!I18": 90}).output
    assert named(typed, "schedule")[1][::3][:2] == ["=F1", "PASS"]
    book = project(tmp_path, written(tmp_path, "site.csv", CLAY))
    assert named(book, "verdict") == "NO ANSWER"
    cells = {"Loads!A2": "F1", "Loads!B2": "G", "Loads!C2": 600, "Actions!A5": "G", "Actions!B5": "dead"}
    assert named(run_workbook(book, overrides=cells).output, "verdict") == "PASS"


def test_pads_that_overlap_fail_the_job(job, tmp_path):
    moved = run_workbook(job, tmp_path / "out.xlsx", overrides={"Footings!B6": 1}).output
    assert named(moved, "verdict") == "FAIL"
    assert "cannot be built" in pages(moved)[0]


@pytest.mark.parametrize(("name", "cell"), [("pad", "reliability_index"), ("reuse", "reliability_index")])
def test_a_pad_prints_its_own_beta(name, cell, tmp_path):
    book = tmp_path / f"{name}.xlsx"
    text = " ".join(pages(type(book)(template(name, tmp_path))))
    assert f"{named(book, cell):.4g}" in text
    assert "Annex D" in text


def test_an_analysis_sheet_prints_what_run_gives(tmp_path):
    template("subset", tmp_path)
    beta = run_workbook(tmp_path / "subset.xlsx").analyses[0]["beta"]
    assert f"{beta:.4g}" in pages(tmp_path / "subset.xlsx")[0]


def test_a_design_chart_against_closed_forms():
    ground = [["Name", "Mean"], ["su", 70], ["N", 20], ["limit", 0.025]]
    _, (_, allowed, *_, half, whole, _) = warned("GR_PRESSURES", "EC7, Burland", ground, 2, None, "code=ASD")[
        0
    ]
    assert allowed == near(1.2 * 5.1416 * 70 / 3, 0.01)
    assert (2 * half, whole) == pytest.approx((25 / (2**0.7 * 1.71 / 20**1.4),) * 2, rel=1e-5)
    pressure = call("GR_PRESSURES", "EC7", ground[:2], 2, None, "live=0")[1][3]
    assert pressure == pytest.approx(1.2 * 5.1416 * 70 / 1.38, rel=1e-3)


@pytest.mark.parametrize(
    "text", ["A;Dead;1.150\nA;LIVE;1.347,5\nB;live;20,5", 'A;Dead;"1,150"\nA;Live;"1,347.5"\nB;Live;20.5']
)
def test_marks_of_thousands_follow_the_files_decimal_mark(text, tmp_path):
    book = project(tmp_path, written(tmp_path, "loads.csv", "Name;Case;V\n" + text))
    assert [row[2] for row in named(book, "loads")[1:]] == [1150, 1347.5, 20.5]
    assert len(named(book, "actions")) == 3
