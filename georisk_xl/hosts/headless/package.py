"""A workbook file as its parts (ECMA-376 part 2). A part that is not changed is saved byte for byte."""

import os
import posixpath
import zipfile
import zlib
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from lxml import etree

from georisk_xl import limits
from georisk_xl.errors import UnusableFile
from georisk_xl.hosts.headless.strict import is_strict, transitional
from georisk_xl.hosts.saving import whole_file

Element = Any
MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
RELATION = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
OFFICE_TYPE = "application/vnd.openxmlformats-officedocument."
_RELS = "http://schemas.openxmlformats.org/package/2006/relationships"
_TYPES, _TYPES_PART = "{http://schemas.openxmlformats.org/package/2006/content-types}", "[Content_Types].xml"
_OLE_SIGNATURE = bytes.fromhex("d0cf11e0")
_RESAVE = "Save it as .xlsx or .xlsm in Excel."


class Package:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.parts = _read_parts(path)
        self.was_strict = is_strict(self.parts)
        if self.was_strict:
            self.parts = transitional(self.parts)
        self._trees: dict[str, Element] = {}
        self._changed: set[str] = set()
        self.workbook = next((part for _, kind, part in self.relations("") if kind == "officeDocument"), "")
        if self.workbook.endswith(".bin"):
            raise UnusableFile(f"{path} is a binary .xlsb workbook. {_RESAVE}")
        if self.workbook not in self.parts or self.read(self.workbook).tag != MAIN + "workbook":
            raise UnusableFile(f"{path} is not an ordinary Excel workbook. {_RESAVE}")

    def read(self, part: str) -> Element:
        if part not in self._trees:
            try:
                tree = etree.fromstring(
                    self.parts[part], etree.XMLParser(resolve_entities=False, no_network=True)
                )
            except (etree.XMLSyntaxError, KeyError):
                raise self.damaged(part) from None
            if tree.getroottree().docinfo.doctype:
                raise self.damaged(part)
            self._trees[part] = tree
        return self._trees[part]

    def damaged(self, part: str) -> UnusableFile:
        return UnusableFile(
            f"{self.path} is damaged: its part {part} cannot be read. Open it in Excel, let Excel repair it, and save it."
        )

    def edit(self, part: str) -> Element:
        self._changed.add(part)
        return self.read(part)

    def relations(self, source: str) -> Iterator[tuple[str, str, str]]:
        """The id, kind and part of each relationship within the file."""
        for relation in self.read(_rels_of(source)) if _rels_of(source) in self.parts else ():
            if relation.get("TargetMode") != "External" and relation.get("Target"):
                target = posixpath.normpath(
                    posixpath.join("/", posixpath.dirname(source), unquote(relation.get("Target")))
                )
                yield relation.get("Id"), relation.get("Type", "").rsplit("/", 1)[-1], target.lstrip("/")

    def related(self, source: str, kind: str) -> list[str]:
        return [part for _, found, part in self.relations(source) if found == kind and part in self.parts]

    def add(
        self, pattern: str, content: bytes, content_type: str, source: str, relation_type: str
    ) -> tuple[str, str]:
        """A new part under the first free name of the pattern. Gives its name and its relationship's id."""
        taken = {name.casefold() for name in self.parts}
        part = next(name for number in count(1) if (name := pattern.format(number)).casefold() not in taken)
        self.parts[part] = content
        etree.SubElement(
            self.edit(_TYPES_PART), _TYPES + "Override", PartName="/" + part, ContentType=content_type
        )
        self.parts.setdefault(_rels_of(source), f'<Relationships xmlns="{_RELS}"/>'.encode())
        relations = self.edit(_rels_of(source))
        used = {relation.get("Id") for relation in relations}
        identifier = next(name for number in count(1) if (name := f"rId{number}") not in used)
        target = posixpath.relpath("/" + part, "/" + posixpath.dirname(source))
        etree.SubElement(
            relations, f"{{{_RELS}}}Relationship", Id=identifier, Type=relation_type, Target=target
        )
        return part, identifier

    def unlink(self, source: str, part: str | None = None) -> None:
        """Drop one relationship of a part, or all; and with them each part that nothing else uses."""
        dropped = {
            identifier: target for identifier, _, target in self.relations(source) if part in (None, target)
        }
        for relation in list(self.edit(_rels_of(source))) if _rels_of(source) in self.parts else ():
            if part is None or relation.get("Id") in dropped:
                relation.getparent().remove(relation)
        for target in set(dropped.values()):
            if not any(target == used for owner in ["", *self.parts] for _, _, used in self.relations(owner)):
                self.unlink(target)
                for name in (target, _rels_of(target)):
                    self.parts.pop(name, None)
                    self._trees.pop(name, None)
                    self._changed.discard(name)
                for override in self.edit(_TYPES_PART).xpath("*[@PartName=$name]", name="/" + target):
                    override.getparent().remove(override)

    def replace(self, part: str, content: bytes) -> None:
        self.parts[part] = content
        self._trees.pop(part, None)
        self._changed.discard(part)

    def save(self, path: Path) -> None:
        check_writable(path)
        with whole_file(path, replace=True) as file, zipfile.ZipFile(file, "w") as archive:
            for part, content in self.parts.items():
                if part in self._changed:
                    content = etree.tostring(
                        self._trees[part], xml_declaration=True, encoding="UTF-8", standalone=True
                    )
                archive.writestr(zipfile.ZipInfo(part), content, zipfile.ZIP_DEFLATED)


def check_writable(path: Path) -> None:
    if not path.parent.is_dir() or (path.exists() and not path.is_file()):
        raise UnusableFile(
            f"{path} cannot be written: it is not a file in an existing folder. Give another name with -o."
        )
    if path.exists() and not (os.access(path, os.W_OK) and path.stat().st_mode & 0o222):
        raise UnusableFile(f"{path} is read-only. Allow writing to it, or give another name with -o.")
    for lock in (f"~${path.name}", f".~lock.{path.name}#"):
        if path.exists() and path.with_name(lock).exists():
            raise UnusableFile(
                f"{path} is open in a spreadsheet program (its lock file is {lock}). Close it, or give another name with -o."
            )


def _rels_of(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", name + ".rels")


def _read_parts(path: Path) -> dict[str, bytes]:
    try:
        with path.open("rb") as file:
            if file.read(4) == _OLE_SIGNATURE:
                if path.suffix.casefold() != ".xls":
                    raise UnusableFile(
                        f"{path} is encrypted, or in the old .xls format. Save a copy as .xlsx with no password."
                    )
                raise UnusableFile(f"{path} is in the old .xls format. {_RESAVE}")
            with zipfile.ZipFile(file) as archive:
                # zipfile never unpacks more than an entry declares.
                if sum(entry.file_size for entry in archive.infolist()) > limits.UNPACKED_BYTES:
                    raise UnusableFile(
                        f"{path} unpacks to over {limits.UNPACKED_BYTES // 10**6:,} MB. Move the analysis to a smaller workbook."
                    )
                return {
                    entry.filename: archive.read(entry) for entry in archive.infolist() if not entry.is_dir()
                }
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError):
        raise UnusableFile(f"{path} is damaged, or is not an .xlsx or .xlsm workbook. {_RESAVE}") from None
    except OSError as error:
        raise UnusableFile(
            f"{path} cannot be read: {error.strerror}. Check the name, and that no program locks it."
        ) from None
