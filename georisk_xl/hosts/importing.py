"""Site files to a workbook, for the command line and the Import buttons."""

import itertools
import shutil
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

from openpyxl import Workbook

from georisk_xl.hosts.folders import opened_files_folder
from georisk_xl.hosts.headless.calculation import Calculated
from georisk_xl.hosts.headless.storing import save_calculated
from georisk_xl.hosts.live.buttons import sentence
from georisk_xl.hosts.saving import refuse_existing, temporary_files, whole_file
from georisk_xl.reliability.limit_state import Progress
from georisk_xl.site.files import read_site
from georisk_xl.workbooks.site_book import site_book

_NOTE = "Type in the shaded cells. The sheet Summary says what was read, and what was left out."


def import_files(paths: Sequence[Path], output: Path, progress: Progress | None = None) -> list[str]:
    """Gives the summary. Never replaces a file."""
    refuse_existing(output)
    stage = stages(progress, len(paths) + 2)
    site = read_site(paths, lambda file: stage(f"Reading {file}"))
    stage("Calculating and saving")
    errors = save_new(site_book(site, _NOTE), output).errors
    stage("Done")
    return site.summary() + [
        f"The sheet Site has no full answer for its first choice of tests. {error[1]}" for error in errors[:1]
    ]


def stages(progress: Progress | None, count: int) -> Callable[[str], None]:
    """Tells of each stage as it starts."""
    done = itertools.count()
    return lambda stage: progress(stage, next(done), count - 1) if progress else None


def save_new(book: Workbook, output: Path) -> Calculated:
    """With its values stored; whole, or not at all."""
    with temporary_files(), tempfile.TemporaryDirectory() as folder:
        built = Path(folder, "built.xlsx")
        calculated = save_calculated(book, built)
        with whole_file(output, replace=False) as file:
            file.write(built.read_bytes())
    return calculated


def press_import(paths: Sequence[str]) -> tuple[str, str]:
    """A workbook to open as a new, unsaved one, or nothing; and the text of the dialog."""
    try:
        folder = opened_files_folder() / "imported"
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True, exist_ok=True)
        output = Path(tempfile.mkdtemp(dir=folder), f"{Path(paths[0]).stem}.xlsx")
        summary = "\n".join(import_files([Path(path) for path in paths], output))
    except Exception as error:
        return "", sentence(error)
    return str(output), summary if len(summary) < 900 else summary[:900] + "... See the sheet Summary."
