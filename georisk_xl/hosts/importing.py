"""Site files to a workbook, for the command line and the Import buttons."""

import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path

from georisk_xl.hosts.folders import opened_files_folder
from georisk_xl.hosts.headless.storing import save_calculated
from georisk_xl.hosts.live.buttons import sentence
from georisk_xl.hosts.saving import refuse_existing, temporary_files, whole_file
from georisk_xl.site.files import read_site
from georisk_xl.workbooks.site_book import site_book

_NOTE = "Type in the shaded cells. The sheet Summary says what was read, and what was left out."


def import_files(paths: Sequence[Path], output: Path) -> list[str]:
    """Gives the summary. Never replaces a file."""
    refuse_existing(output)
    site = read_site(paths)
    with temporary_files(), tempfile.TemporaryDirectory() as folder:
        built = Path(folder, "site.xlsx")
        errors = save_calculated(site_book(site, _NOTE), built).errors
        with whole_file(output, replace=False) as file:
            file.write(built.read_bytes())
    return site.summary() + [
        f"The sheet Site has no full answer for its first choice of tests. {error[1]}" for error in errors[:1]
    ]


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
