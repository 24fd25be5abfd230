"""The commands of the ribbon and of the menu."""

from abc import abstractmethod

from georisk_xl.analysis.sheet import read_analysis
from georisk_xl.cells.areas import Area
from georisk_xl.cells.book import Book
from georisk_xl.cells.spelling import keyword
from georisk_xl.cells.values import Grid, Value, is_blank
from georisk_xl.errors import GeoRiskError, InputError
from georisk_xl.hosts.live.check import check_sheet
from georisk_xl.hosts.live.job import Job
from georisk_xl.report.layout import lay_out, results_name
from georisk_xl.report.page import Page
from georisk_xl.report.report import Report

_STARTER: list[list[Value]] = [
    ["Variables"],
    ["Name", "Distribution", "Mean", "SD", "COV", "Min", "Max", "Lx", "Ly"],
    ["c", "lognormal", 20.0, 4.0],
    ["phi", "beta", 30.0, 3.0, None, 0.0, 45.0],
    ["gamma", None, 18.0],
    ["B", None, 2.0],
    ["load", None, 700.0],
]


class LiveBook(Book):
    """A workbook that is open in a spreadsheet program."""

    @abstractmethod
    def recalculate(self) -> None:
        """Bring the values up to date, where calculation is manual."""

    @abstractmethod
    def write(self, area: Area, grid: Grid) -> None: ...

    @abstractmethod
    def draw(self, page: Page) -> None:
        """A sheet of that name is redrawn where it stands, so that formulas that read it still do."""

    def protection(self, results_sheet: str) -> str:
        """What keeps that sheet from being drawn: "workbook", "sheet" or nothing."""
        return ""

    @abstractmethod
    def reopened(self) -> "LiveBook | None":
        """The same workbook as it is now, with nothing remembered. None if it was closed."""


class Buttons:
    """Each method gives the text of a dialog, which is empty where there is nothing to say."""

    def __init__(self) -> None:
        self._running: tuple[Job, LiveBook] | None = None

    def press(self, button: str, book: LiveBook, cell: Area) -> str:
        """`button` is insert, check, report, run (the sheet's own method), or the name of a method."""
        try:
            if button == "insert":
                _insert_table(book, cell)
                return ""
            book.recalculate()
            if button == "check":
                return check_sheet(book, cell.sheet)
            if button == "report":
                from georisk_xl.hosts.reporting import press_report  # kept out of a cell's start-up

                return press_report(book, cell.sheet)
            if self._running:
                return "An analysis is still running. Wait for it, or press Stop."
            analysis = read_analysis(book, cell.sheet, {} if button == "run" else {"method": button})
            _refuse_protected(book, cell.sheet)
            self._running = Job(analysis), book
        except Exception as error:
            return sentence(error)
        return ""

    def stop(self) -> None:
        if self._running:
            self._running[0].stop()

    def poll(self) -> tuple[str, str]:
        """The status bar's text, which is empty once the run is over; and the dialog's."""
        if self._running is None:
            return "", ""
        job, book = self._running
        if not job.done:
            return job.status, ""
        self._running = None
        try:
            if report := job.report():
                _draw(book.reopened(), report)
        except Exception as error:
            return "", sentence(error)
        return "", ""


def _draw(book: LiveBook | None, report: Report) -> None:
    if book is None:
        raise GeoRiskError("The workbook was closed during the run. Open it, and run again.")
    if report.sheet not in book.sheets():
        raise InputError(report.sheet, "This sheet was renamed or deleted during the run. Run it again.")
    _refuse_protected(book, report.sheet)
    book.draw(lay_out(report, results_name(book, report.sheet)))


def _refuse_protected(book: LiveBook, sheet: str) -> None:
    name = results_name(book, sheet)
    if part := book.protection(name):
        what = f'The sheet "{name}"' if part == "sheet" else "The workbook"
        raise GeoRiskError(
            f"{what} is protected, so the results cannot be written. Nothing was changed. Unprotect it on the Review tab, and run again."
        )


def sentence(error: Exception) -> str:
    """A user sees no traceback, even where the fault is ours or the host's."""
    if isinstance(error, GeoRiskError):
        return str(error)
    return f"GeoRisk XL could not finish ({type(error).__name__}: {error}). Check that the workbook is not protected, and run georisk-xl doctor."


def _insert_table(book: LiveBook, cell: Area) -> None:
    labelled = any(
        isinstance(value, str) and keyword(value) == "model" for value in book.filled(cell.sheet).values()
    )
    model: list[list[Value]] = [] if labelled else [["Model", "M1"], []]
    rows, width = model + _STARTER, len(_STARTER[1])
    area, formulas = cell.sized(len(rows), width), book.formulas(cell.sheet)
    if not all(is_blank(value) for row in book.values(area) for value in row) or any(
        place in formulas for place in area.places()
    ):
        raise InputError(
            area,
            "The table needs these cells, and they are not empty. Select a cell with room below it and to its right.",
        )
    book.write(area, [[*row, *[None] * (width - len(row))] for row in rows])
