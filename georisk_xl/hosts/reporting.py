"""A workbook to its PDF, for the command line and the Report buttons."""

import os
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

from georisk_xl.cells.book import Book
from georisk_xl.errors import UnusableFile
from georisk_xl.hosts.folders import opened_files_folder
from georisk_xl.hosts.headless.calculation import Calculation
from georisk_xl.hosts.headless.overrides import variable_cells
from georisk_xl.hosts.headless.package import Package
from georisk_xl.hosts.headless.reader import read_snapshot
from georisk_xl.hosts.headless.run import sheet_named
from georisk_xl.hosts.headless.trial import agree
from georisk_xl.hosts.saving import fingerprint, whole_file
from georisk_xl.printing.building import STALE
from georisk_xl.printing.calculation import calculation_of


def report_file(source: Path, output: Path, sheet: str | None = None, paper: str | None = None) -> list[str]:
    """Calculates the workbook as `run` does, and leaves it as it is. Gives any doubts about its numbers."""
    if output.suffix.casefold() != ".pdf":
        raise UnusableFile(f"{output} must end in .pdf. Give another name with -o.")
    book = read_snapshot(Package(source))
    stored = book.copy()
    means = {
        cells["Mean"]
        for name in book.sheets()
        if not book.is_results_sheet(name)
        for cells in variable_cells(book, name)
    }
    calculated = Calculation(book, means, stored).run()
    blocks = [book.array_at(cell) or cell for cell in calculated.ours]
    pairs = (
        pair
        for block in blocks
        for rows in zip(stored.values(block), book.values(block))
        for pair in zip(*rows)
    )
    doubts = [STALE] * (
        not stored.stale and any(isinstance(old, float) and not agree(old, new, 1e-4) for old, new in pairs)
    )
    if calculated.doubtful:
        doubts.append(
            "Some formulas could not be calculated here as Excel would, so these numbers may not be the workbook's. Press Report in Excel or LibreOffice."
        )
    pdf = calculation_of(
        book, sheet and sheet_named(book, sheet), paper, [(source.name, fingerprint(source))], doubts
    )
    with whole_file(output, replace=True) as file:
        file.write(pdf)
    return doubts


def press_report(book: Book, sheet: str) -> str:
    """An open workbook may have no folder yet, so the PDF goes into one of ours, and is opened."""
    pdf, folder = calculation_of(book, sheet, None), opened_files_folder() / "reports"
    folder.mkdir(parents=True, exist_ok=True)
    path = Path(tempfile.mkdtemp(dir=folder), "calculation.pdf")
    path.write_bytes(pdf)
    with suppress(OSError):  # there may be no viewer
        _open(path)
    return f"The calculation is in {path}. Save a copy with the job."


def _open(path: Path) -> None:
    if sys.platform == "win32":
        os.startfile(path)
    elif sys.platform == "darwin" or os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"):
        quiet = subprocess.DEVNULL
        subprocess.Popen(
            ["open" if sys.platform == "darwin" else "xdg-open", path],
            stdin=quiet,
            stdout=quiet,
            stderr=quiet,
        )
