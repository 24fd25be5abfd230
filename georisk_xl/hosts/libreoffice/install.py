"""Adds the extension to LibreOffice, and takes it away."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from georisk_xl.errors import GeoRiskError, UnusableFile
from georisk_xl.hosts.libreoffice.build import IDENTIFIER, build_extension

EXTENSION = "GeoRisk.oxt"


def unopkg() -> str | None:
    """LibreOffice's extension manager."""
    usual = [
        Path(os.environ.get("PROGRAMFILES", "/opt"), "LibreOffice", "program"),
        Path("/Applications/LibreOffice.app/Contents/MacOS"),
    ]
    folders = [
        Path(office).resolve().parent
        for office in filter(None, map(shutil.which, ("soffice", "libreoffice")))
    ]
    return shutil.which("unopkg") or shutil.which("unopkg", path=os.pathsep.join(map(str, folders + usual)))


def office_environment() -> dict[str, str]:
    """On Linux LibreOffice takes the first python3 on the PATH for its own, and fails in a virtual environment."""
    return dict(os.environ) | (
        {"PATH": os.pathsep.join([os.defpath, os.environ.get("PATH", "")])} if sys.platform == "linux" else {}
    )


def _manage(command: str, *args: str) -> subprocess.CompletedProcess[str]:
    program = unopkg()
    if program is None:
        raise GeoRiskError(
            "LibreOffice was not found. Install it, or write the extension with --to FOLDER and add it in its Extension Manager."
        )
    shared = ["--shared"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []  # it refuses root otherwise
    return subprocess.run(
        [program, command, *shared, *args],
        capture_output=True,
        text=True,
        errors="replace",
        env=office_environment(),
        stdin=subprocess.DEVNULL,
    )


def _refusal(result: subprocess.CompletedProcess[str]) -> GeoRiskError:
    cause = " ".join((result.stderr or result.stdout).split())[:300]
    return GeoRiskError(
        f"LibreOffice refused ({cause}). Close it and try again. On Linux it also needs its Python support, python3-uno."
    )


def install(folder: Path | None) -> str:
    """Gives what was installed."""
    if folder:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            build_extension(folder / EXTENSION, sys.executable)
        except OSError as error:
            raise UnusableFile(
                f"{folder / EXTENSION} was not written: {error.strerror}. Give another folder with --to."
            ) from None
        return str(folder / EXTENSION)
    with tempfile.TemporaryDirectory() as scratch:
        result = _manage("add", "--force", install(Path(scratch)))
    if result.returncode:
        raise _refusal(result)
    return "the extension for LibreOffice"


def installed_build() -> str | None:
    """The installed extension's version, which names the Python that it was built for."""
    listed = _manage("list", IDENTIFIER).stdout if unopkg() else ""
    found = re.search(r"Version: (\S+)", listed)
    return found[1] if found else None


def uninstall() -> bool:
    if installed_build() is None:
        return False
    if (result := _manage("remove", IDENTIFIER)).returncode:
        raise _refusal(result)
    return True
