"""The command line. Exit status: 0; 1 where a cell or an analysis failed; 2 where the call or the file is unusable."""

import argparse
import errno
import os
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from georisk_xl.errors import GeoRiskError, Stopped
from georisk_xl.hosts import commands, console
from georisk_xl.hosts.saving import is_full_disk
from georisk_xl.version import __version__

_INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    console.spell_out_what_cannot_be_encoded()
    args = _parser().parse_args(argv)
    try:
        status = int(args.command(args))
        sys.stdout.flush()
        return status

    except (KeyboardInterrupt, Stopped):
        print("Stopped. No workbook was changed.", file=sys.stderr)
        return _INTERRUPTED
    except GeoRiskError as error:
        print(error, file=sys.stderr)
        return 2
    except OSError as error:
        if isinstance(error, BrokenPipeError) or (error.errno == errno.EINVAL and not error.filename):
            # A closed pipe, as after `| head`; Windows calls it EINVAL. The work is saved before anything is printed.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 1
        remedy = (
            "The disk is full: free some space." if is_full_disk(error) else "Check the disk and the folder."
        )
        print(f"A file could not be used ({error}). {remedy}", file=sys.stderr)
        return 2


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="georisk-xl", description="Reliability analysis and design of footings, in a spreadsheet."
    )
    parser.add_argument("--version", action="version", version=f"georisk-xl {__version__}")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(function: Callable[[argparse.Namespace], int]) -> argparse.ArgumentParser:
        sub = subparsers.add_parser(
            function.__name__.rstrip("_"), help=function.__doc__, description=function.__doc__
        )
        sub.set_defaults(command=function)
        return sub

    command(commands.demo).add_argument(
        "-o", "--output", type=Path, metavar="OUT", help="where to save it; demo.results.xlsx"
    )
    project = command(commands.project)
    project.add_argument(
        "files", nargs="+", type=Path, metavar="FILE", help="site files and reactions, in any order"
    )
    project.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="OUT",
        help="where to save it; FILE-project.xlsx, after the first",
    )
    report = command(commands.report)
    report.add_argument("book", type=Path, metavar="BOOK", help="an .xlsx or .xlsm workbook")
    report.add_argument("-o", "--output", type=Path, metavar="OUT", help="where to save it; BOOK.pdf")
    report.add_argument("--sheet", metavar="S", help="print this analysis sheet")
    report.add_argument(
        "--paper", type=str.lower, choices=["a4", "letter"], help="the workbook's choice, or A4"
    )
    new = command(commands.new)
    new.add_argument("template", nargs="?", metavar="TEMPLATE")
    new.add_argument("-o", "--output", type=Path, metavar="OUT", help="where to save it; TEMPLATE.xlsx")
    run = command(commands.run)
    run.add_argument("book", type=Path, metavar="BOOK", help="an .xlsx or .xlsm workbook")
    run.add_argument("-o", "--output", type=Path, metavar="OUT", help="where to save it; BOOK.results.xlsx")
    run.add_argument("--sheet", metavar="S", help="run this analysis sheet alone")
    run.add_argument(
        "--method",
        metavar="M",
        help="a method such as FORM, MC, SS or AK-MCS, in place of the sheet's",
    )
    run.add_argument("--seed", metavar="N", help="in place of the sheet's")
    run.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="a variable (load=800, c.COV=25%%), a cell (Sheet1!B2=3), a defined name or a setting",
    )
    run.add_argument("--workers", type=int, metavar="N", help="processes for finite element runs; one a core")
    run.add_argument("--scheduler", metavar="ADDRESS", help="a Dask scheduler for finite element runs")
    run.add_argument("--json", action="store_true", help="print the results as JSON")
    importing = command(commands.import_)
    importing.add_argument("files", nargs="+", type=Path, metavar="FILE")
    importing.add_argument(
        "-o", "--output", type=Path, metavar="OUT", help="where to save it; the first FILE, as .xlsx"
    )
    install = command(commands.install)
    install.add_argument("--libreoffice", action="store_true", help="into LibreOffice, in place of Excel")
    install.add_argument("--to", type=Path, metavar="FOLDER", help="only write the add-in there")
    command(commands.uninstall)
    command(commands.doctor).add_argument(
        "--excel", action="store_true", help="also try each function and a button in Excel"
    )
    return parser
