"""The Check button: in words, what is wrong on a sheet. A cell itself can show only an error value."""

from georisk_xl.analysis.sheet import analysis_of, blocks_on
from georisk_xl.cells.book import WORKINGS, Book
from georisk_xl.cells.values import CellError
from georisk_xl.errors import GeoRiskError
from georisk_xl.formulas.syntax import Unsupported
from georisk_xl.functions.call_arguments import argument_of
from georisk_xl.functions.catalogue import calculate, calls_in

_LONGEST = 900  # a message box in Excel holds about 1,024 characters


def check_sheet(book: Book, sheet: str) -> str:
    findings: dict[str, str] = {}  # each message once, with the first cell to give it
    calls, blocks = list(calls_in(book, sheet)), None
    if (
        sheet != WORKINGS
        and WORKINGS in book.sheets()
        and any(f"{WORKINGS}!" in text for text in book.formulas(sheet).values())
    ):
        calls += calls_in(book, WORKINGS)
    for cell, call in calls:
        try:
            outcome = calculate(
                call.name,
                [argument_of(book, cell, arg) for arg in call.args],
                book,
                thorough=True,
                impatient=True,
            )
        except Unsupported:
            if isinstance(book.value(cell), CellError):
                findings.setdefault(
                    "It shows an error. Put each argument in a cell of its own, and check again.", str(cell)
                )
            continue
        for message in (
            [str(outcome.error)] if outcome.error else [f"Warning: {text}" for text in outcome.warnings]
        ):
            findings.setdefault(message, str(cell))
    try:
        if blocks := blocks_on(book, sheet):
            problem = analysis_of(blocks, book, sheet, {}).problem
            _ = problem.joint  # refuses a bad correlation
            for warning in (*problem.model.cautions(problem, None, None), *problem.warnings):
                findings.setdefault(f"Warning: {warning}", "")
    except GeoRiskError as error:
        findings.setdefault(str(error), "")
    lines = [f"{cell}: {message}" if cell else message for message, cell in findings.items()]
    if lines:
        lines.sort(key=lambda line: "Warning: " in line)
        text = "\n\n".join(lines)
        return text if len(text) <= _LONGEST else text[:_LONGEST] + "..."
    return (
        f"{sheet}: OK."
        if calls or blocks
        else f"{sheet} has no GR_ formula, and no Model and Variables labels. There is nothing to check."
    )
