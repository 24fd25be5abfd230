"""The project's tasks. Each sets up what it needs in .venv, so Python 3.11 is all that a machine needs.

install     put the add-in into Excel; with --libreoffice, into Calc; with --to FOLDER, only write it there
demo        run a whole job on an invented site and building
test        run the tests; further arguments go to pytest. With --wine, those for Windows, under Wine
lint        ruff, mypy, and the direction of imports
bench       run the benchmarks named, or list them
validate    reproduce the papers' tables, and rewrite them in docs/validation.md
templates   rebuild the templates and the reference page
tables      rebuild the tables of Exact, M1 and M2 from their solvers
"""

import argparse
import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = "Scripts" if sys.platform == "win32" else "bin"
PIP = "-m", "pip", "install", "--quiet", "--disable-pip-version-check"

# name: (extras to install, commands); the arguments go to the last command
TASKS = {
    "demo": ("", ["georisk-xl demo"]),
    "test": ("test", ["python -m pytest --numprocesses auto --maxprocesses 4"]),
    "lint": (
        "lint",
        [
            "ruff check .",
            "ruff format --check .",
            *(f"mypy --platform {name}" for name in ("linux", "win32", "darwin")),
            "lint-imports",
        ],
    ),
    "bench": ("bench", ["python -m benchmarks"]),
    "validate": ("bench", ["python -m benchmarks papers fields lines bounds hard simulation"]),
    "templates": ("", ["python -m templates.build", "python -m templates.reference"]),
    "tables": (
        "",
        [
            f"python -m georisk_xl.footing.{name}"
            for name in (
                "solvers.exact_table",
                "solvers.multiblock",
                "settlement.rigid_footing",
            )
        ],
    ),
}


def run(program: str, *args: str, environment: Path = ENVIRONMENT) -> None:
    if status := subprocess.call([str(environment / PROGRAMS / program), *args], cwd=ROOT):
        raise SystemExit(status)


def create(environment: Path) -> None:
    if not any((environment / PROGRAMS).glob("pip*")):
        venv.create(environment, with_pip=True, symlinks=sys.platform != "win32")


def set_up(extra: str) -> None:
    """Again only when pyproject.toml has changed."""
    stamp, wanted = (
        ENVIRONMENT / f"installed-{extra}",
        hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest(),
    )
    if stamp.exists() and stamp.read_text() == wanted:
        return
    create(ENVIRONMENT)
    run("python", *PIP, "--editable", f".[{extra}]" if extra else ".")
    stamp.write_text(wanted)


def lasting_environment() -> Path:
    """Outside the clone, so that the add-in still works when the clone is moved or deleted."""
    folders = {
        "win32": os.environ.get("LOCALAPPDATA") or Path.home() / "AppData/Local",
        "darwin": Path.home() / "Library/Application Support",
    }
    data = folders.get(sys.platform) or os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share"
    return Path(data, "georisk-xl", "environment")


def install(*args: str) -> None:
    parser = argparse.ArgumentParser(prog="python tasks.py install")
    parser.add_argument("--libreoffice", action="store_true", help="into LibreOffice, in place of Excel")
    parser.add_argument("--to", type=Path, metavar="FOLDER", help="only write the add-in there")
    asked, environment = parser.parse_args(args), lasting_environment()
    if not (asked.libreoffice or asked.to or sys.platform in ("win32", "darwin")):
        raise SystemExit("Excel runs on Windows and macOS only. Add --libreoffice, or --to FOLDER.")
    print(f"Installing GeoRisk XL in {environment}. This takes a minute or two.", flush=True)
    create(environment)
    run("python", *PIP, ".", environment=environment)
    # pip ignores a changed clone whose version is the same.
    run("python", *PIP, "--force-reinstall", "--no-deps", ".", environment=environment)
    flags = ["--libreoffice"] if asked.libreoffice else []
    flags += ["--to", str(asked.to.resolve())] if asked.to else []
    run("georisk-xl", "install", *flags, environment=environment)
    command = environment / PROGRAMS / "georisk-xl"
    healthy = subprocess.call([str(command), "doctor"]) == 0
    if asked.to:
        dialog = "LibreOffice's Extension Manager" if asked.libreoffice else "Excel's Add-ins dialog"
        print(f"\nNext: add the file in {asked.to} with {dialog}. Until then doctor calls it not installed.")
    elif healthy:
        start = (
            "LibreOffice Calc, open the GeoRisk menu" if asked.libreoffice else "Excel, open the GeoRisk tab"
        )
        print(f"\nNext: start {start}, and choose New from template.")
    else:
        raise SystemExit(f'\nNext: fix each PROBLEM above, then run "{command}" doctor.')
    print(f'The command line is "{command}".')


def main(name: str = "", *args: str) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        raise SystemExit("GeoRisk XL needs Python 3.11 or later.")
    if name == "install":
        return install(*args)
    if name == "test" and "--wine" in args:
        create(ENVIRONMENT)
        return run("python", str(ROOT / ".ci" / "wine.py"), *(arg for arg in args if arg != "--wine"))
    if name not in TASKS:
        raise SystemExit(__doc__)
    extra, commands = TASKS[name]
    set_up(extra)
    for command in commands:
        run(*command.split(), *(args if command == commands[-1] else ()))
    return None


if __name__ == "__main__":
    main(*sys.argv[1:])
