"""From a workbook to the PDF of whatever it calculates."""

from collections.abc import Sequence
from datetime import date, timedelta
from itertools import pairwise

from georisk_xl.analysis.sheet import analysis_of, blocks_on
from georisk_xl.cells.areas import Area
from georisk_xl.cells.book import Book
from georisk_xl.cells.spelling import keyword
from georisk_xl.cells.values import is_blank
from georisk_xl.errors import InputError
from georisk_xl.printing.building import building_parts
from georisk_xl.printing.common import calls_of, closing, named
from georisk_xl.printing.document import FIELDS, PAPERS, Part, typeset
from georisk_xl.printing.one_problem import analysis_parts, evidence_parts
from georisk_xl.tables.headed import text_of

_LABELS = {keyword(name): name for name in FIELDS} | {
    "project": "Job",
    "checkedby": "Checked",
    "rev": "Revision",
}


def calculation_of(
    book: Book,
    sheet: str | None,
    paper: str | None,
    files: Sequence[tuple[str, str]] = (),
    doubts: Sequence[str] = (),
) -> bytes:
    """Of the building, or else the evidence, or else the analysis; that of `sheet` first. `doubts` are about the workbook's numbers."""
    sheets = [
        name
        for name in sorted(book.sheets(), key=lambda name: name != sheet)
        if not book.is_results_sheet(name)
    ]
    parts = [*_parts(book, sheets, sheet, list(doubts)), *closing(book, files)]
    fields = _title_block(book, [name for name in ("Choices", sheets[0]) if name in sheets])
    typed = keyword(paper or next((text_of(row[0]) for row in named(book, "paper")), "A4"))
    if typed not in PAPERS:
        raise InputError("", f'The paper "{typed}" is not known. Choose A4 or Letter.')
    return typeset(parts, fields.get("Job") or "Calculation", fields, typed)


def _parts(book: Book, sheets: Sequence[str], asked: str | None, doubts: list[str]) -> list[Part]:
    own_analysis = (
        asked in sheets
        and blocks_on(book, sheets[0], needs_settings=True)
        and calls_of(book, "GR_BUILDING", sheets[1:])
    )
    for function, parts in (
        (("GR_BUILDING", building_parts), ("GR_UPDATE", evidence_parts)) if not own_analysis else ()
    ):
        if calls := calls_of(book, function, sheets):
            if len({call.args[:3] for _, call in calls}) > 1:
                doubts.append(
                    f"The workbook has other calls of {function}. Only that in {calls[0][0]} is printed."
                )
            return list(parts(book, *calls[0], doubts))
    analyses = {name: blocks for name in sheets if (blocks := blocks_on(book, name))}
    for name, blocks in analyses.items():
        others = [
            f"Only the sheet {name} is printed. For another, choose it with --sheet, or press Report on it."
        ] * (len(analyses) > 1)

        return list(analysis_parts(book, analysis_of(blocks, book, name, {}), doubts + others))
    raise InputError(
        "",
        "There is nothing to print: no GR_BUILDING, no GR_UPDATE, and no sheet with the labels Model and Variables. Start from a template.",
    )


def _title_block(book: Book, sheets: Sequence[str]) -> dict[str, str]:
    """Each field is in the cell to the right of its label, in the first rows of a sheet."""
    fields: dict[str, str] = {}
    for sheet in sheets:
        for row in book.values(Area(sheet, 1, 1, 10, 20)):
            for label, value in pairwise(row):
                if isinstance(label, str) and (name := _LABELS.get(keyword(label))) and not is_blank(value):
                    is_serial = name == "Date" and isinstance(value, float) and 20_000 < value < 100_000
                    fields.setdefault(
                        name,
                        str(date(1899, 12, 30) + timedelta(int(text_of(value).split(".")[0])))
                        if is_serial
                        else text_of(value),
                    )
    return {"Date": date.today().isoformat()} | fields
