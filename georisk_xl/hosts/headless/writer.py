"""Stores new values in the sheets' own XML, leaving all else as it was."""

import re
from bisect import bisect

from lxml import etree

from georisk_xl.cells.areas import Area, Place, column_letters, column_number
from georisk_xl.cells.values import CellError, Value
from georisk_xl.hosts.headless.package import MAIN, OFFICE_TYPE, RELATION, Element, Package
from georisk_xl.hosts.headless.reader import cell_elements, sheet_parts
from georisk_xl.hosts.snapshot import SheetCells, Snapshot

_DYNAMIC = "{http://schemas.microsoft.com/office/spreadsheetml/2017/dynamicarray}"
_DYNAMIC_EXTENSION = "{bdbb8cdc-fa1e-496e-a857-3c3f30c029c3}"
_LIBREOFFICE_SPELLING = re.compile(
    r'("[^"]*")|\b(?:GEORISK\.FUNCTIONS\.(?:GR_)?|_xludf\.GR_)(\w+)(?=\()', re.IGNORECASE
)
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def write_cells(package: Package, before: dict[str, SheetCells], book: Snapshot) -> None:
    """Write what differs from the cells as they were read."""
    for name, part in sheet_parts(package).items():
        old, new = before[name], book.cells[name]
        places = {
            place
            for place in old.values.keys() | new.values.keys()
            if _differs(old.values.get(place), new.values.get(place))
        }
        places |= {place for place in new.dynamic if old.arrays.get(place) != new.arrays.get(place)}
        places |= {
            place
            for place, text in old.formulas.items()
            if place not in new.formulas or _portable(text) != text
        }
        if not part or not places:
            continue
        sheet = _Sheet(package.edit(part))
        for place in sorted(places):
            cell = sheet.cell(place)
            formula = cell.find(MAIN + "f")
            if formula is not None and place not in new.formulas:
                _drop_formula(package, sheet, place, new)
                formula = None
            elif formula is not None:
                formula.text = formula.text and _portable(formula.text)
                if place in new.dynamic and place in new.arrays:
                    _unshare(sheet, place, new)
                    formula.attrib.update({"t": "array", "ref": new.arrays[place].address})
                    cell.set("cm", cell.get("cm") or _dynamic_mark(package))
            store_value(cell, new.values.get(place), calculated=formula is not None or place in new.arrays)
        sheet.fit_dimension()


def recalculate_on_opening(package: Package) -> None:
    workbook = package.edit(package.workbook)
    if workbook.find(MAIN + "calcPr") is None:
        earlier = [MAIN + tag for tag in ("sheets", "functionGroups", "externalReferences", "definedNames")]
        list(workbook.iterchildren(*earlier))[-1].addnext(etree.Element(MAIN + "calcPr"))
    workbook.find(MAIN + "calcPr").set("fullCalcOnLoad", "1")


def _differs(old: Value, new: Value) -> bool:
    return old != new or type(old) is not type(new)


def _portable(formula: str) -> str:
    """Excel finds the add-in by the plain spelling, but not by those left by LibreOffice or by its own lack of it."""
    return _LIBREOFFICE_SPELLING.sub(lambda match: match[1] or f"GR_{match[2].upper()}", formula)


def store_value(cell: Element, value: Value, calculated: bool = False) -> None:
    """Text goes in as text, so it is never read as a formula."""
    for child in cell.findall(MAIN + "v") + cell.findall(MAIN + "is"):
        cell.remove(child)
    for attribute in ("t", "vm"):
        cell.attrib.pop(attribute, None)
    if value is None:
        return
    element = etree.Element(MAIN + ("is" if isinstance(value, str) and not calculated else "v"))
    cell.insert(int(cell.find(MAIN + "f") is not None), element)
    if isinstance(value, str):
        cell.set("t", "str" if calculated else "inlineStr")
        text = (
            element
            if calculated
            else etree.SubElement(
                element, MAIN + "t", {"{http://www.w3.org/XML/1998/namespace}space": "preserve"}
            )
        )
        text.text = writable(value)
    elif isinstance(value, CellError):
        cell.set("t", "e")
        # The newer errors need rich-value parts; a reader without those sees #VALUE!.
        element.text = str(CellError.VALUE if value in (CellError.SPILL, CellError.CALC) else value)
    elif isinstance(value, bool):
        cell.set("t", "b")
        element.text = str(int(value))
    else:
        element.text = repr(value).removesuffix(".0")


def writable(text: str) -> str:
    return _UNWRITABLE.sub(lambda match: f"_x{ord(match[0]):04X}_", text[:32767])


class _Sheet:
    def __init__(self, root: Element) -> None:
        self.root, self.cells = root, cell_elements(root)
        self.data = root.find(MAIN + "sheetData")
        self.rows = {int(row.get("r")): row for row in self.data.iterchildren(MAIN + "row")}
        self.numbers = sorted(self.rows)

    def cell(self, place: Place) -> Element:
        if place not in self.cells:
            number, column = place
            row = self._row(number)
            row.attrib.pop("spans", None)
            cell = self.cells[place] = etree.Element(MAIN + "c", r=f"{column_letters(column)}{number}")
            if (
                style := row.get("s")
                if row.get("customFormat") in ("1", "true")
                else self._column_style(column)
            ):
                cell.set("s", style)
            earlier = next(
                (
                    c
                    for c in row.iterchildren(MAIN + "c", reversed=True)
                    if column_number(c.get("r").rstrip("0123456789")) < column
                ),
                None,
            )
            row.insert(0, cell) if earlier is None else earlier.addnext(cell)
        return self.cells[place]

    def _row(self, number: int) -> Element:
        if number not in self.rows:
            position = bisect(self.numbers, number)
            row = self.rows[number] = etree.Element(MAIN + "row", r=str(number))
            self.rows[self.numbers[position - 1]].addnext(row) if position else self.data.insert(0, row)
            self.numbers.insert(position, number)
        return self.rows[number]

    def _column_style(self, column: int) -> str | None:
        columns = self.root.iterfind(f"{MAIN}cols/{MAIN}col")
        return next(
            (item.get("style") for item in columns if int(item.get("min")) <= column <= int(item.get("max"))),
            None,
        )

    def fit_dimension(self) -> None:
        """Streaming readers, such as pandas', stop at the stated dimension."""
        rows, columns = zip(*self.cells)
        for dimension in self.root.iterfind(MAIN + "dimension"):
            dimension.set("ref", Area("", min(rows), min(columns), max(rows), max(columns)).address)


def _unshare(sheet: _Sheet, place: Place, cells: SheetCells) -> None:
    """Give each cell that shares this cell's formula a formula of its own."""
    formula = sheet.cells[place].find(MAIN + "f")
    index = formula.get("si") if formula.get("t") == "shared" else None
    for other, cell in sheet.cells.items() if index else ():
        for member in cell.iterfind(f"{MAIN}f[@si='{int(index or 0)}']"):
            member.attrib.clear()
            member.text = _portable(cells.formulas.get(other, "=")[1:])


def _drop_formula(package: Package, sheet: _Sheet, place: Place, cells: SheetCells) -> None:
    _unshare(sheet, place, cells)
    cell = sheet.cells[place]
    cell.remove(cell.find(MAIN + "f"))
    cell.attrib.pop("cm", None)
    drop_calculation_chain(package)


def drop_calculation_chain(package: Package) -> None:
    """Excel rebuilds a missing chain, but calls the file damaged if the chain names a cell with no formula."""
    for part in package.related(package.workbook, "calcChain"):
        package.unlink(package.workbook, part)


def _dynamic_mark(package: Package) -> str:
    """The index of the cell metadata that makes an array formula spill ([MS-XLSX], XLDAPR)."""
    parts = package.related(package.workbook, "sheetMetadata")
    if not parts:
        empty = f'<metadata xmlns="{MAIN[1:-1]}" xmlns:xda="{_DYNAMIC[1:-1]}"/>'.encode()
        name = "xl/metadata{}.xml" if "xl/metadata.xml" in package.parts else "xl/metadata.xml"
        parts = [
            package.add(
                name,
                empty,
                OFFICE_TYPE + "spreadsheetml.sheetMetadata+xml",
                package.workbook,
                RELATION + "/sheetMetadata",
            )[0]
        ]
    root = package.read(parts[0])
    kinds = [kind.get("name") for kind in root.iter(MAIN + "metadataType")]
    for index, record in enumerate(root.iterfind(f"{MAIN}cellMetadata/{MAIN}bk/{MAIN}rc"), 1):
        if "XLDAPR" in kinds and record.get("t") == str(kinds.index("XLDAPR") + 1):
            return str(index)
    package.edit(parts[0])

    def section(tag: str, position: int, **attributes: str) -> Element:
        found = None if attributes else root.find(MAIN + tag)
        if found is None:
            root.insert(position, found := etree.Element(MAIN + tag, attributes))
        found.set("count", str(len(found) + 1))
        return found

    flags = dict.fromkeys(
        "copy pasteAll pasteValues merge splitFirst rowColShift clearFormats clearComments assign coerce cellMeta".split(),
        "1",
    )
    etree.SubElement(
        section("metadataTypes", 0),
        MAIN + "metadataType",
        {"name": "XLDAPR", "minSupportedVersion": "120000", **flags},
    )
    position = sum(
        child.tag not in (MAIN + "cellMetadata", MAIN + "valueMetadata", MAIN + "extLst") for child in root
    )
    extensions = etree.SubElement(
        etree.SubElement(section("futureMetadata", position, name="XLDAPR"), MAIN + "bk"), MAIN + "extLst"
    )
    etree.SubElement(
        etree.SubElement(extensions, MAIN + "ext", uri=_DYNAMIC_EXTENSION),
        _DYNAMIC + "dynamicArrayProperties",
        fDynamic="1",
        fCollapsed="0",
    )
    records = section("cellMetadata", position + 1)
    etree.SubElement(etree.SubElement(records, MAIN + "bk"), MAIN + "rc", t=str(len(kinds) + 1), v="0")
    return str(len(records))
