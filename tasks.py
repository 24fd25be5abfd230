"""The project's tasks. Each sets up what it needs in .venv, so Python 3.11 is all that a machine needs.

demo        calculate the worked example
test        run the tests; further arguments go to pytest
lint        ruff, mypy, and the direction of imports
bench       run the benchmarks named, or list them
validate    reproduce the papers' tables, and rewrite them in docs/validation.md
templates   rebuild the templates and the reference page
tables      rebuild the tables of M1 and M2 from the direct solver
"""

import hashlib
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if sys.platform == "win32" else "bin")

# name: (extras to install, commands); the arguments go to the last command
TASKS = {
    "demo": ("", ["georisk-xl demo"]),
    "test": ("test", ["python -m pytest --numprocesses auto --maxprocesses 4"]),
    "lint": ("lint", ["ruff check .", "ruff format --check .", "mypy", "lint-imports"]),
    "bench": ("bench", ["python -m benchmarks"]),
    "validate": ("bench", ["python -m benchmarks papers fields hard simulation"]),
    "templates": ("", ["python -m templates.build", "python -m templates.reference"]),
    "tables": ("", ["python -m georisk_xl.footing.multiblock"]),
}


def run(program: str, *args: str) -> None:
    if status := subprocess.call([str(PROGRAMS / program), *args], cwd=ROOT):
        raise SystemExit(status)


def set_up(extra: str) -> None:
    """Again only when pyproject.toml has changed."""
    stamp, wanted = (
        ENVIRONMENT / f"installed-{extra}",
        hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest(),
    )
    if stamp.exists() and stamp.read_text() == wanted:
        return
    if not any(PROGRAMS.glob("pip*")):
        venv.create(ENVIRONMENT, with_pip=True, symlinks=sys.platform != "win32")
    run(
        "python",
        "-m",
        "pip",
        "install",
        "--quiet",
        "--disable-pip-version-check",
        "--editable",
        f".[{extra}]" if extra else ".",
    )
    stamp.write_text(wanted)


def main(name: str = "", *args: str) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        raise SystemExit("GeoRisk XL needs Python 3.11 or later.")
    if name not in TASKS:
        raise SystemExit(__doc__)
    extra, commands = TASKS[name]
    set_up(extra)
    for command in commands:
        run(*command.split(), *(args if command == commands[-1] else ()))


if __name__ == "__main__":
    main(*sys.argv[1:])
