"""Runs the manual's examples. Those that start with pip or tasks.py are what .ci/run does."""

import doctest
import json
import os
import re
import shlex
import socket
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from georisk_xl.cli import main
from georisk_xl.hosts.demo import write_inputs
from georisk_xl.hosts.excel import install
from georisk_xl.hosts.libreoffice import install as libreoffice
from georisk_xl.workbooks.invented import site_file
from templates.reference import PAGE, reference
from tests.books import run, stored, template
from tests.site_files import written

ROOT = Path(__file__).parents[1]
PAGES = {path.name: path for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}


def text(name):
    return PAGES[name].read_text(encoding="utf-8")


def commands(name):
    blocks = re.findall(r"```sh\n(.*?)```", text(name), re.DOTALL)
    return [
        shlex.split(line, comments=True)
        for block in blocks
        for line in block.splitlines()
        if not line.startswith("python tasks.py")
    ]


@pytest.fixture(autouse=True)
def _on_a_machine_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(install, "installed_files", lambda: [tmp_path / "XLSTART" / "GeoRisk.xlam"])
    # The real extension manager is tried in tests/hosts/libreoffice.
    monkeypatch.setattr(libreoffice, "_manage", lambda *args: subprocess.CompletedProcess(args, 0, "", ""))
    monkeypatch.setenv("PATH", os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]]))


@pytest.mark.parametrize("name", [name for name in PAGES if commands(name)])
def test_commands(name, tmp_path):
    written(tmp_path, "site.ags", site_file())
    write_inputs(tmp_path)
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = str(probe.getsockname()[1])
    servers = []
    try:
        for words in commands(name):
            program, *args = (word.replace("HOST", "127.0.0.1").replace("8786", port) for word in words)
            if program == "dask":
                local = [
                    "--dashboard-address",
                    "127.0.0.1:0",
                    *["--host", "127.0.0.1"] * (args[0] == "worker"),
                ]
                servers.append(psutil.Popen([program, *args[:-1], *local]))
            else:
                assert (program, main(args)) == ("georisk-xl", 0), words
    finally:
        for server in servers:
            for process in [*server.children(recursive=True), server]:
                process.kill()
            server.wait()


@pytest.mark.parametrize("name", [name for name in PAGES if "| Formula |" in text(name)])
def test_formulas(name, tmp_path):
    lines = (
        re.search(r"^\| Name \| Distribution.*?\n\n", text(name), re.DOTALL | re.MULTILINE)[0]
        .strip()
        .splitlines()
    )
    cells = [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines if "---" not in line]
    table = [
        [float(cell) if re.fullmatch(r"[\d.]+", cell) else cell or None for cell in row] for row in cells
    ]
    examples = re.findall(r"^\| `(=.*?)` \| (\S+) \|", text(name), re.MULTILINE)
    sheet = stored(run(tmp_path, S={"A1": table, "I1": [[formula] for formula, _ in examples]}).output, "S")
    shown = [
        cell.value if isinstance(cell.value, str) else f"{cell.value:.{len(expected.partition('.')[2])}f}"
        for cell, (_, expected) in zip(sheet["I"], examples)
    ]
    assert shown == [expected for _, expected in examples]


def test_the_workflow_and_the_python_examples(tmp_path):
    Path(template("subset", tmp_path)).rename("design.xlsx")
    for step in re.findall(r"- run: ((?!pip).*)", text("headless.md")):
        subprocess.run(step, shell=True, check=True)
    assert json.loads(Path("results.json").read_text())["analyses"][0]["method"] == "SS"
    results = doctest.testfile(str(PAGES["headless.md"]), module_relative=False, encoding="utf-8")
    assert (results.failed, results.attempted) == (0, 6)


def test_the_reference_is_that_of_the_catalogue():
    assert reference(page := PAGE.read_text(encoding="utf-8")) == page, "run: python tasks.py templates"


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    for target, anchor in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", text(name)):
        assert (PAGES[name].parent / target).exists(), target
        assert not anchor or f"# {anchor.replace('-', ' ')}\n" in text(Path(target).name).lower(), anchor
