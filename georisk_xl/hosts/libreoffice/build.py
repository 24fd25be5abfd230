"""Builds GeoRisk.oxt for one Python, from the sources in addin/libreoffice and the catalogue."""

import json
import struct
import zipfile
import zlib
from pathlib import Path
from xml.sax.saxutils import escape

from georisk_xl.functions.catalogue import CATALOGUE, Function
from georisk_xl.hosts.folders import TEMPLATE_GROUPS, shipped
from georisk_xl.version import __version__

IDENTIFIER = "georisk-xl"
_MENU = (
    ("Project...", "project"),
    ("Report", "report"),
    ("Import site files...", "import"),
    ("Insert variables table", "insert"),
    ("Check", "check"),
    None,
    ("Run", "run"),
    ("FORM", "FORM"),
    ("Monte Carlo", "MC"),
    ("Subset simulation", "SS"),
    ("AK-MCS", "AK-MCS"),
    ("SPCE", "SPCE"),
    ("Stop", "stop"),
    None,
    ("Help", "new:help"),
)


def build_extension(path: Path, python: str) -> None:
    sources = shipped("addin") / "libreoffice"
    fields = {
        "version": build_number(python),
        "functions": "".join(map(_described, CATALOGUE.values())),
        "menu": _menu(),
    }
    binding = {"python": python, "functions": list(map(_method, CATALOGUE.values()))}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in sorted(sources.rglob("*")):
            if file.suffix in (".py", ".xml", ".xcu"):
                text = file.read_text(encoding="utf-8")
                archive.writestr(
                    file.relative_to(sources).as_posix(),
                    text if file.suffix == ".py" else text.format(**fields),
                )
        archive.writestr("pythonpath/georisk_calc/pipe.py", Path(__file__).with_name("pipe.py").read_bytes())
        archive.writestr("pythonpath/georisk_calc/binding.json", json.dumps(binding))
        archive.writestr("functions.rdb", _type_library())


def build_number(python: str) -> str:
    """Our version and a checksum of the Python's path, by which `doctor` sees that either has changed."""
    return f"{__version__}.{zlib.crc32(python.encode()) % 10**6}"


def _method(function: Function) -> str:
    """Calc may save a call as GEORISK.FUNCTIONS.<method>, so these names are part of the stored format."""
    return function.name.removeprefix("GR_").lower()


def _node(name: str, inside: str = "", **properties: str) -> str:
    values = "".join(
        f'<prop oor:name="{key}"><value{"" if key in ("URL", "Category") else " xml:lang=" + repr("en-US")}>{escape(value)}</value></prop>'
        for key, value in properties.items()
    )
    return f'<node oor:name="{name}" oor:op="replace">{values}{inside}</node>'


def _described(function: Function) -> str:
    arguments = "".join(
        _node(a.name, DisplayName=a.name, Description=a.description) for a in function.arguments
    )
    return _node(
        _method(function),
        f'<node oor:name="Parameters">{arguments}</node>',
        DisplayName=function.name,
        Description=function.description,
        Category="Add-In",
        CompatibilityName=function.name,
    )


def _menu() -> str:
    def items(entries: list[tuple[str, str] | None]) -> str:
        return "".join(
            _node(f"m{i:02}", Title=entry[0], URL=f"service:GeoRisk.Commands?{entry[1]}")
            if entry
            else _node(f"m{i:02}", URL="private:separator")
            for i, entry in enumerate(entries, 1)
        )

    def submenu(name: str, title: str, nodes: str) -> str:
        return _node(name, f'<node oor:name="Submenu">{nodes}</node>', Title=title)

    templates = "".join(
        submenu(
            f"m{i:02}",
            title,
            items([(f"{name}: {purpose}", f"new:{name}") for name, purpose in group.items()]),
        )
        for i, (title, group) in enumerate(TEMPLATE_GROUPS.items())
    )
    return submenu("m00", "New from template", templates) + items(list(_MENU))


def _type_library() -> bytes:
    """The interface GeoRisk.XFunctions, in the UNOIDL format. Its compiler comes only with the SDK."""

    def number(value: int) -> bytes:
        return struct.pack("<I", value)

    def text(value: str) -> bytes:
        return number(len(value)) + value.encode("ascii")

    def method(function: Function) -> bytes:
        # Calc fills the first with the document. Only a range type tells where an argument lies.
        parameters = {"document": "com.sun.star.beans.XPropertySet"}
        parameters |= {
            a.name: "com.sun.star.table.XCellRange" if a.name == "variables" else "any"
            for a in function.arguments
        }
        listed = b"".join(b"\0" + text(name) + text(kind) for name, kind in parameters.items())
        return text(_method(function)) + text("[][]any") + number(len(parameters)) + listed + number(0)

    interface = b"\5" + number(1) + text("com.sun.star.uno.XInterface") + number(0) + number(0)
    interface += number(len(CATALOGUE)) + b"".join(map(method, CATALOGUE.values()))
    names, start = b"GeoRisk\0XFunctions\0", 16
    module_at = start + len(names) + len(interface)
    module = b"\0" + number(1) + number(start + len(b"GeoRisk\0")) + number(start + len(names))
    root = number(start) + number(module_at)
    return b"UNOIDL\xff\0" + number(module_at + len(module)) + number(1) + names + interface + module + root
