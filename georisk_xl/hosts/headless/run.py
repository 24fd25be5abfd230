"""Calculates a workbook, runs its analysis sheets, and saves it."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import Any

from georisk_xl.analysis.methods import with_known_method
from georisk_xl.analysis.sheet import analysis_of, blocks_on
from georisk_xl.cells.book import MARKER
from georisk_xl.cells.spelling import suggestion
from georisk_xl.cells.values import CellError, Grid, Value
from georisk_xl.errors import GeoRiskError, InputError, Stopped, UnusableFile
from georisk_xl.hosts.folders import runs_folder
from georisk_xl.hosts.headless.calculation import Calculation
from georisk_xl.hosts.headless.labels import label_of
from georisk_xl.hosts.headless.overrides import apply_overrides, variable_cells
from georisk_xl.hosts.headless.package import Package, check_writable
from georisk_xl.hosts.headless.reader import read_snapshot
from georisk_xl.hosts.headless.results import draw_page
from georisk_xl.hosts.headless.writer import recalculate_on_opening, write_cells
from georisk_xl.hosts.saving import fingerprint
from georisk_xl.hosts.snapshot import SheetCells, Snapshot
from georisk_xl.reliability.limit_state import Progress
from georisk_xl.reliability.workers import Workers
from georisk_xl.report.layout import lay_out, results_name
from georisk_xl.report.presenter import present
from georisk_xl.tables.options import DEFAULTS


@dataclass
class WorkbookRun:
    """`cells`, `analyses` and `errors` are what `--json` prints."""

    output: Path
    cells: dict[str, Any] = field(default_factory=dict)
    analyses: list[dict[str, Any]] = field(default_factory=list)
    errors: list[dict[str, str]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)  # about cells; an analysis holds its own
    labels: dict[str, str] = field(default_factory=dict)  # what the sheet calls each of `cells`

    def add_error(self, place: object, message: str) -> None:
        self.errors.append(
            {
                "cell": str(place),
                "message": message if message.startswith(f"{place}:") else f"{place}: {message}",
            }
        )


def run_workbook(
    book: str | os.PathLike[str],
    output: str | os.PathLike[str] | None = None,
    *,
    sheet: str | None = None,
    overrides: Mapping[str, Any] | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> WorkbookRun:
    """Do what `georisk-xl run` does. `overrides` are as for `--set`, with `method` and `seed` among them.

    Raises GeoRiskError where the call or the file is unusable; a failed cell or analysis is in `errors`.
    """
    source = Path(book)
    run = WorkbookRun(Path(output) if output else source.with_suffix(f".results{source.suffix}"))
    as_found, package = fingerprint(run.output), Package(source)
    if run.output.suffix.casefold() != source.suffix.casefold():
        raise UnusableFile(
            f"{run.output} must end in {source.suffix}, as the workbook does. Give another name with -o."
        )
    check_writable(run.output)
    snapshot = read_snapshot(package)
    stored = snapshot.copy()
    sheet = sheet and sheet_named(snapshot, sheet)
    assignments = {
        name: float(value) if type(value) is int else value for name, value in (overrides or {}).items()
    }
    settings, changed = apply_overrides(snapshot, assignments, sheet)
    for key, value in settings.items():
        with_known_method(DEFAULTS.with_typed(key, [value], ""))
    means = {
        cells["Mean"]
        for name in snapshot.sheets()
        if not snapshot.is_results_sheet(name)
        for cells in variable_cells(snapshot, name)
    }
    calculated = Calculation(snapshot, means | changed, stored).run()
    run.cells = {str(cell): _for_json(grid) for cell, grid in calculated.ours.items()}
    run.labels = {str(cell): label_of(snapshot, cell) for cell in calculated.ours}
    run.warnings = [f"{cell}: {warning}" for cell, warning in calculated.warnings]
    for cell, message in calculated.errors:
        run.add_error(cell, message)
    write_cells(package, stored.cells, snapshot)
    if calculated.doubtful:
        recalculate_on_opening(package)
    if package.was_strict:
        run.warnings.append(f"{source.name} is Strict Open XML. {run.output.name} is an ordinary workbook.")
    with Workers(workers, scheduler, runs_folder()) as pool:
        for name in [sheet] if sheet else snapshot.sheets():
            _analyse(
                run, package, snapshot, name, settings, bool(sheet or "method" in settings), pool, progress
            )
    if not run.analyses and not run.errors and (sheet or settings.keys() - {"seed"}):
        raise InputError(
            sheet,
            "There is no analysis sheet to take these settings. Give a sheet the labels Model, Variables and Settings.",
        )
    if not (run.cells or run.analyses or run.errors):
        run.warnings.append(
            "There is no GR_ formula, and no sheet with all of the labels Model, Variables and Settings."
        )
    if fingerprint(run.output) not in (as_found, ""):
        edited, names = run.output, (run.output.with_stem(f"{run.output.stem} ({n})") for n in count(2))
        run.output = next(name for name in names if not name.exists())
        run.add_error(
            edited.name,
            f"This file was saved during the run, so it is left as it is. The results, of the earlier inputs, are in {run.output.name}. Run it again.",
        )
    package.save(run.output)
    return run


def _analyse(
    run: WorkbookRun,
    package: Package,
    book: Snapshot,
    sheet: str,
    settings: Mapping[str, Value],
    asked: bool,
    pool: Workers,
    progress: Progress | None,
) -> None:
    """A sheet that was `asked` for needs no Settings block. A failure leaves the previous results as they were."""
    place: object = sheet
    try:
        blocks = blocks_on(book, sheet, needs_settings=not asked)
        if blocks is None:
            return
        place = blocks.model.where()
        report = present(analysis_of(blocks, book, sheet, settings).run(pool, progress))
    except Stopped:
        raise
    except GeoRiskError as error:
        run.add_error(error.where if isinstance(error, InputError) and error.where else place, str(error))
        return
    page = lay_out(report, results_name(book, sheet))
    draw_page(package, page)
    book.cells[page.name] = SheetCells({(1, 1): MARKER, (2, 1): report.title})
    run.analyses.append(report.summary)


def sheet_named(book: Snapshot, typed: str) -> str:
    for name in book.sheets():
        if name.casefold() == typed.casefold():
            return name
    raise InputError("", f'There is no sheet "{typed}". {suggestion(typed, book.sheets())}')


def _for_json(grid: Grid) -> Any:
    rows = [[str(value) if isinstance(value, CellError) else value for value in row] for row in grid]
    return rows[0][0] if len(rows) == len(rows[0]) == 1 else rows
