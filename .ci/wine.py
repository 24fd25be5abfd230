"""Runs the tests that touch the platform on a Windows Python under Wine: `python tasks.py test --wine`.

It needs Wine, MinGW and micromamba, and keeps what it sets up in .venv/wine. The Windows user's name has accents and a space.
"""

import hashlib
import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PREFIX = ROOT / ".venv" / "wine"
USER = "Zoë Ørsted"
PYTHON = PREFIX / "drive_c" / "users" / USER / "My Python"
WINDOWS_PYTHON = f"C:\\users\\{USER}\\My Python"
COMPILER = "x86_64-w64-mingw32-gcc"
TESTS = [
    "tests/windows",
    "tests/test_cli.py",
    "tests/hosts/test_install.py",
    "tests/hosts/test_saving.py",
    "tests/hosts/headless/test_files.py",
    "tests/site",
    "tests/promises",
]
# pip reads markers for this machine, so what only Windows needs is named here.
_ALSO = ["pywin32", "colorama", "tzdata", "pytest", "pytest-xdist", "hypothesis", "psutil", "xlsxwriter"]
# Wheels written in Rust need this, and Wine 8 lacks it.
_RANDOM = """#include <windows.h>
BOOLEAN NTAPI SystemFunction036(PVOID, ULONG);
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T size) { return SystemFunction036(data, size); }
"""
# Wine can lose an empty message on a pipe, and a pool of processes then waits for ever.
_NO_EMPTY_MESSAGES = """from concurrent.futures.process import _ThreadWakeup
_ThreadWakeup.wakeup = lambda self: self._closed or self._writer.send_bytes(b"!")
"""
ENVIRONMENT = {
    **{
        key: value
        for key, value in os.environ.items()
        if not key.startswith(("PYTHON", "VIRTUAL_ENV", "TMP", "TEMP"))
    },
    "USER": USER,
    "LC_ALL": "C.UTF-8",
    "WINEPREFIX": str(PREFIX),
    "WINEDEBUG": "-all",
    "WINEDLLOVERRIDES": "ucrtbase=n,b;mscoree=;mshtml=",  # Wine's own C runtime lacks what NumPy needs
    "WINEPATH": f"{WINDOWS_PYTHON};{WINDOWS_PYTHON}\\Library\\bin",
}


def wine(*command: str) -> int:
    """Through pipes, since Python under Wine does not start with its output on a file."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(["wine", *command], cwd=ROOT, env=ENVIRONMENT, **pipes) as process:
        for line in process.stdout:
            print(line.decode("cp1252", "replace").rstrip(), flush=True)
    return process.returncode


def set_up() -> None:
    project = (ROOT / "pyproject.toml").read_bytes()
    stamp, wanted = (
        PREFIX / "ready",
        hashlib.sha256(project + repr((_ALSO, _RANDOM, str(ROOT))).encode()).hexdigest(),
    )
    if stamp.exists() and stamp.read_text() == wanted:
        return
    shutil.rmtree(PREFIX, ignore_errors=True)
    PREFIX.mkdir(parents=True)
    quiet = {"stdout": subprocess.DEVNULL, "check": True}
    subprocess.run(["wine", "wineboot", "--init"], env=ENVIRONMENT, stderr=subprocess.DEVNULL, **quiet)
    made = PREFIX / "python"  # micromamba takes no space in a path
    conda = [
        "micromamba",
        "create",
        "--yes",
        "--quiet",
        "--always-copy",
        "--root-prefix",
        PREFIX / "packages",
    ]
    subprocess.run(
        [*conda, "--prefix", made, "--platform", "win-64", "--channel", "conda-forge", "python=3.11"], **quiet
    )
    shutil.rmtree(PREFIX / "packages")
    made.rename(PYTHON)
    listed, packages = tomllib.loads(project.decode())["project"], PYTHON / "Lib" / "site-packages"
    pip = [
        sys.executable,
        "-m",
        "pip",
        "install",
        "--quiet",
        "--disable-pip-version-check",
        "--target",
        packages,
    ]
    wheels = [
        "--platform",
        "win_amd64",
        "--python-version",
        "3.11",
        "--only-binary",
        ":all:",
        "--no-warn-conflicts",
    ]
    subprocess.run([*pip, *wheels, *listed["dependencies"], *_ALSO], **quiet)
    for dll in packages.glob("xlwings*.dll"):  # where a real installation puts them
        dll.rename(PYTHON / dll.name)
    (packages / "georisk_xl.pth").write_text(f"Z:{ROOT}\n", encoding="cp1252")
    library = [
        "-shared",
        "-x",
        "c",
        "-",
        "-o",
        PREFIX / "drive_c/windows/system32/bcryptprimitives.dll",
        "-ladvapi32",
    ]
    subprocess.run([COMPILER, *library], input=_RANDOM.encode(), check=True)
    stamp.write_text(wanted)


def main(*args: str) -> int:
    if missing := [program for program in ("wine", COMPILER, "micromamba") if not shutil.which(program)]:
        print(f"Skipped the tests under Wine, as these programs are missing: {', '.join(missing)}.")
        return int(bool(os.environ.get("GEORISK_XL_NEEDS_WINE") or os.environ.get("CI")))
    set_up()
    (PYTHON / "Lib" / "site-packages" / "sitecustomize.py").write_text(_NO_EMPTY_MESSAGES)
    tests = args or ("--numprocesses", "2", "--dist", "loadgroup", *TESTS)
    try:
        return wine(f"{WINDOWS_PYTHON}\\python.exe", "-m", "pytest", "-q", "-p", "no:cacheprovider", *tests)
    finally:
        subprocess.run(["wineserver", "--kill"], env=ENVIRONMENT)  # of this prefix alone


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
