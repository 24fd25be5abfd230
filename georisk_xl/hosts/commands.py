"""What each command of the command line does. A docstring is its help. Each imports what it needs, to start quickly."""

import argparse
import glob
import json
import sys
from collections.abc import Callable
from pathlib import Path

from georisk_xl.errors import GeoRiskError, InputError
from georisk_xl.hosts import console
from georisk_xl.hosts.folders import TEMPLATES, cores, template_path
from georisk_xl.hosts.saving import whole_file


def demo(args: argparse.Namespace) -> int:
    """Run a whole job on an invented site and building, and save its workbook and its PDF."""
    from georisk_xl.hosts.demo import worked_example

    printed, calculated = worked_example(args.output or Path("demo.results.xlsx"))
    print(printed)
    return int(not calculated)


def new(args: argparse.Namespace) -> int:
    """Copy a template; with no name, list them."""
    if not args.template:
        print("\n".join(f"{name:18}{purpose}" for name, purpose in TEMPLATES.items()))
        return 0
    source = template_path(args.template)
    target = args.output or Path(source.name)
    with whole_file(target, replace=False) as file:
        file.write(source.read_bytes())
    print(f"Saved {target}.")
    return 0


def run(args: argparse.Namespace) -> int:
    """Recalculate a workbook, run its analysis sheets, and save the result."""
    from georisk_xl.hosts.headless.run import run_workbook

    if args.workers is not None and args.workers < 1:
        raise InputError("", "--workers must be 1 or more.")
    overrides = {}
    for assignment in args.set:
        name, equals, value = assignment.partition("=")
        if not equals or not name.strip():
            raise InputError("", f"--set {assignment} is not NAME=VALUE. Type as in --set load=800.")
        overrides[name.strip()] = value.strip() or None
    overrides |= {key: value for key in ("method", "seed") if (value := getattr(args, key))}
    with console.progress_bar() as progress:
        done = run_workbook(
            args.book,
            args.output,
            sheet=args.sheet,
            overrides=overrides,
            workers=args.workers or cores(),
            scheduler=args.scheduler,
            progress=progress,
        )
    warnings = done.warnings + [
        f"{analysis['sheet']}: {warning}" for analysis in done.analyses for warning in analysis["warnings"]
    ]
    for line in [
        *(f"Warning: {warning}" for warning in warnings),
        *(f"Error: {error['message']}" for error in done.errors),
    ]:
        print(line, file=sys.stderr)
    print(
        json.dumps({"cells": done.cells, "analyses": done.analyses, "errors": done.errors})
        if args.json
        else console.summary(done)
    )
    return int(bool(done.errors))


def import_(args: argparse.Namespace) -> int:
    """Read AGS, GEF, BRO XML, CSV or .xlsx files into a workbook that goes from their tests to the reliability of a pad."""
    from georisk_xl.hosts.importing import import_files

    files = _expanded(args.files)
    return _draft(
        import_files,
        files,
        args.output or Path(f"{files[0].stem}{'-site' * (files[0].suffix.lower() == '.xlsx')}.xlsx"),
    )


def project(args: argparse.Namespace) -> int:
    """Read site files and structural reactions into one calculated workbook, with a ground model and a sized schedule."""
    from georisk_xl.hosts.importing import project_files

    files = _expanded(args.files)
    return _draft(project_files, files, args.output or Path(f"{files[0].stem}-project.xlsx"))


def _draft(make: Callable[..., list[str]], files: list[Path], output: Path) -> int:
    with console.progress_bar(" steps") as progress:
        summary = make(files, output, progress)
    print("\n".join([*summary, f"Saved {output}."]))
    return 0


def report(args: argparse.Namespace) -> int:
    """Write a workbook's calculation as a PDF."""
    from georisk_xl.hosts.reporting import report_file

    output = args.output or args.book.with_suffix(".pdf")
    for doubt in report_file(args.book, output, args.sheet, args.paper):
        print(f"Warning: {doubt}", file=sys.stderr)
    print(f"Saved {output}.")
    return 0


def install(args: argparse.Namespace) -> int:
    """Put the add-in in place, and point it at this Python."""
    from georisk_xl.hosts.doctor import isolation_problem
    from georisk_xl.hosts.excel import install as excel
    from georisk_xl.hosts.libreoffice import install as libreoffice

    if problem := not args.to and isolation_problem():
        raise GeoRiskError(problem)
    what = (
        libreoffice.install(args.to) if args.libreoffice else " and ".join(map(str, excel.install(args.to)))
    )
    print(
        f"Saved {what}." if args.to else f"Installed {what}. Restart the program, and look for GeoRisk in it."
    )
    return 0


def uninstall(args: argparse.Namespace) -> int:
    """Remove what install put in place."""
    from georisk_xl.hosts.excel import install as excel
    from georisk_xl.hosts.libreoffice import install as libreoffice

    removed = list(map(str, excel.uninstall()))
    if libreoffice.uninstall():
        removed.append("the extension for LibreOffice")
    print(f"Removed {' and '.join(removed)}." if removed else "No add-in was installed.")
    return 0


def doctor(args: argparse.Namespace) -> int:
    """Name what is missing, and the remedy."""
    from georisk_xl.hosts.doctor import diagnose

    status = 0
    for subject, problem in diagnose(args.excel):
        print(f"PROBLEM  {subject}: {problem}" if problem else f"ok       {subject}")
        status |= bool(problem)
    return status


def _expanded(paths: list[Path]) -> list[Path]:
    """cmd and PowerShell pass a pattern such as *.gef as it is."""
    files = []
    for path in paths:
        if path.exists() or not set("*?") & set(str(path)):
            files.append(path)
        elif matches := sorted(glob.glob(str(path).replace("[", "[[]"))):  # noqa: PTH207 - it may be absolute
            files += map(Path, matches)
        else:
            raise InputError("", f"No file matches {path}. Check the folder and the pattern.")
    return files
