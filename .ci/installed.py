"""Installs the package outside the checkout, from a wheel and from a git URL, and uses it as a newcomer would.

It needs only Python and git. The git URL holds what is committed.
"""

import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def check(folder: Path) -> None:
    programs = folder / "env" / ("Scripts" if sys.platform == "win32" else "bin")

    def run(program: str, *args: object) -> str:
        return subprocess.run(
            [programs / program, *map(str, args)],
            cwd=folder,
            check=True,
            stdout=subprocess.PIPE,
            encoding="utf-8",
        ).stdout

    venv.create(folder / "env", with_pip=True)
    run("python", "-m", "pip", "wheel", "--quiet", "--no-deps", ROOT)
    for name, source in (("wheel", next(folder.glob("*.whl"))), ("git", f"git+{ROOT.as_uri()}")):
        run("python", "-m", "pip", "install", "--quiet", "--no-compile", source)
        if run("georisk-xl", "demo").count("PASS") != 15:
            raise SystemExit(f"The demo from the {name} did not size its footings.")
        (folder / "tests.csv").write_text("Depth,Soil,su (kPa)\n1,clay,80\n2,clay,95\n3,clay,88\n")
        (folder / "loads.csv").write_text("Name,Case,V\nA1,Dead,600\nA1,Live,200\n")
        run("georisk-xl", "project", "tests.csv", "loads.csv", "-o", f"job-{name}.xlsx")
        run("georisk-xl", "report", f"job-{name}.xlsx")
        for line in run("georisk-xl", "new").splitlines():
            run("georisk-xl", "new", line.split()[0], "-o", f"{name}-{line.split()[0]}.xlsx")
        run("georisk-xl", "install", "--to", name)
        run("georisk-xl", "install", "--libreoffice", "--to", name)
        print(
            f"From the {name}: the demo, a project, its report, {len(list(folder.glob(name + '-*.xlsx')))} templates and both add-ins."
        )
        run("python", "-m", "pip", "uninstall", "--quiet", "--yes", "georisk-xl")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="new user é ") as scratch:
        check(Path(scratch))
