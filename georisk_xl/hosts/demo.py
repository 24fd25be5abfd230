"""The worked example: the whole job, on an invented site and building."""

import csv
import tempfile
from pathlib import Path
from typing import Any

from georisk_xl.errors import UnusableFile
from georisk_xl.hosts.console import as_table
from georisk_xl.hosts.headless.package import Package
from georisk_xl.hosts.headless.reader import read_snapshot
from georisk_xl.hosts.importing import project_files
from georisk_xl.hosts.reporting import report_file
from georisk_xl.hosts.saving import temporary_files, whole_file
from georisk_xl.printing.common import named
from georisk_xl.workbooks import invented

_STORY = "An invented office of 15 columns stands on made ground, sand and clay. From five boreholes and its reactions:"
_SHOWN = (0, 1, 3, 4, 5, 7, 8)  # columns of the schedule


def write_inputs(folder: Path) -> list[Path]:
    (site := folder / "Invented office.ags").write_text(invented.site_file(), encoding="utf-8")
    tables: dict[Path, list[Any]] = {
        folder / "reactions.csv": invented.reactions(),
        folder / "joints.csv": [["Joint", "X (m)", "Y (m)"], *invented.places()],
    }
    for path, rows in tables.items():
        with path.open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)
    return [site, *tables]


def worked_example(output: Path) -> tuple[str, bool]:
    """What to print, and whether every footing passes."""
    if output.suffix.casefold() != ".xlsx":
        raise UnusableFile(f"{output} must end in .xlsx. Give another name with -o.")
    with temporary_files(), tempfile.TemporaryDirectory() as folder:
        built = Path(folder, "job.xlsx")
        project_files(write_inputs(Path(folder)), built)
        with whole_file(output, replace=True) as file:
            file.write(built.read_bytes())
    report_file(output, pdf := output.with_suffix(".pdf"))
    schedule = named(read_snapshot(Package(output)), "schedule")
    lines = [
        _STORY,
        "",
        as_table([[row[c] for c in _SHOWN] for row in schedule]),
        "",
        f"Saved the workbook: {output.resolve()}",
        f"Saved the calculation: {pdf.resolve()}",
    ]
    return "\n".join(lines), all(row[3] == "PASS" for row in schedule[1:])
