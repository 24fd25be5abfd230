"""Site files and reactions to a workbook, for the command line and the Import and Project buttons."""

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
from georisk_xl.workbooks.job import read_job, structural_sheets
from georisk_xl.workbooks.job_book import job_book
from georisk_xl.workbooks.site_book import site_book

_NOTE = "Type in the shaded cells. The sheet Summary says what was read, and what was left out."


_JOB_NOTE = (
    "The sheets Choices, Ground, Actions and Footings hold the inputs. Change any of them, and this follows."
)
_QUICK_TO_READ = 300_000  # bytes: a larger table is not read twice to look for reactions


def import_files(paths: Sequence[Path], output: Path, progress: Progress | None = None) -> list[str]:
    """Gives the summary. Never replaces a file. With reactions among the files, it makes a project."""
    refuse_existing(output)
    if any(
        structural_sheets(path)[0]
        for path in paths
        if path.is_file() and path.stat().st_size < _QUICK_TO_READ
    ):
        return project_files(paths, output, progress)
    stage = stages(progress, len(paths) + 2)
    site = read_site(paths, lambda file: stage(f"Reading {file}"))
    stage("Calculating and saving")
    errors = save_new(site_book(site, _NOTE), output).errors
    stage("Done")
    return site.summary() + [
        f"The sheet Site has no full answer for its first choice of tests. {error[1]}" for error in errors[:1]
    ]


def project_files(paths: Sequence[Path], output: Path, progress: Progress | None = None) -> list[str]:
    """Gives the verdict and our doubts. Never replaces a file."""
    refuse_existing(output)
    stage = stages(progress, len(paths) + 2)
    job = read_job(paths, lambda file: stage(f"Reading {file}"))
    stage("Calculating and saving")
    calculated = save_new(job_book(job, _JOB_NOTE), output)
    stage("Done")
    table = next((grid for grid in calculated.ours.values() if list(grid[0][:2]) == ["Name", "B"]), [])
    verdicts = [row[3] for row in table[1:] if row[0] != ""]
    found = [f"{verdicts.count('PASS')} of {len(verdicts)} footings are sized, and pass."] if verdicts else []
    faults = [f"There is no schedule yet. {error[1]}" for error in calculated.errors[:1] if not verdicts]
    return [*found, *faults, *job.ground.doubts, *job.doubts, *(job.site.summary()[:1] if job.site else ())]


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


def press_import(paths: Sequence[str], project: bool = False) -> tuple[str, str]:
    """A workbook to open as a new, unsaved one, or nothing; and the text of the dialog."""
    try:
        folder = opened_files_folder() / "imported"
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True, exist_ok=True)
        output = Path(tempfile.mkdtemp(dir=folder), f"{Path(paths[0]).stem}.xlsx")
        summary = "\n".join(
            (project_files if project else import_files)([Path(path) for path in paths], output)
        )
    except Exception as error:
        return "", sentence(error)
    return str(output), summary if len(summary) < 900 else summary[
        :900
    ] + f"... See the sheet {'Choices' if project else 'Summary'}."
