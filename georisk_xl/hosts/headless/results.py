"""Draws a results page as a sheet of the file."""

from itertools import groupby

from lxml import etree
from lxml.builder import ElementMaker
from openpyxl.xml.functions import tostring

from georisk_xl.cells.areas import Area, column_letters
from georisk_xl.hosts.headless.package import MAIN, OFFICE_TYPE, RELATION, Element, Package
from georisk_xl.hosts.headless.reader import sheet_parts
from georisk_xl.hosts.headless.styles import E, Styles
from georisk_xl.hosts.headless.writer import drop_calculation_chain, store_value
from georisk_xl.report.page import (
    CHANGED,
    CHART_POINTS,
    PICTURE_POINTS,
    ROW_POINTS,
    STYLES,
    WIDTHS,
    Page,
    points_of,
)
from georisk_xl.workbooks.charts import EMU, native_chart

_DRAWINGML = "http://schemas.openxmlformats.org/drawingml/2006/"
_SPACES = {
    "xdr": _DRAWINGML + "spreadsheetDrawing",
    "a": _DRAWINGML + "main",
    "c": _DRAWINGML + "chart",
    "r": RELATION,
}
X, A, C = (ElementMaker(namespace=_SPACES[prefix], nsmap=_SPACES) for prefix in ("xdr", "a", "c"))
_ID = f"{{{RELATION}}}id"
_BEFORE_NAMES = [MAIN + tag for tag in ("sheets", "functionGroups", "externalReferences")]


def draw_page(package: Package, page: Page) -> None:
    """A sheet of that name is replaced where it stands; a new one goes last, so that no index moves."""
    workbook = package.edit(package.workbook)
    part = sheet_parts(package).get(page.name)
    if part:
        package.unlink(part)
        drop_calculation_chain(package)
    else:
        part, identifier = package.add(
            "xl/worksheets/sheet{}.xml",
            b"",
            OFFICE_TYPE + "spreadsheetml.worksheet+xml",
            package.workbook,
            RELATION + "/worksheet",
        )
        sheets = workbook.find(MAIN + "sheets")
        sheets.append(
            E.sheet(
                {_ID: identifier},
                name=page.name,
                sheetId=str(max(int(sheet.get("sheetId")) for sheet in sheets) + 1),
            )
        )
    sheet = _worksheet(page, Styles(package))
    if page.charts or page.pictures:
        sheet.append(E.drawing({_ID: _add_drawing(package, part, page)}))
    package.replace(part, etree.tostring(sheet, xml_declaration=True, encoding="UTF-8", standalone=True))
    _set_print_area(
        workbook,
        list(sheet_parts(package)).index(page.name),
        Area(page.name, 1, 1, page.last_row, page.last_column),
    )


def _worksheet(page: Page, styles: Styles) -> Element:
    rows = {
        number: E.row(r=str(number), ht=f"{page.heights.get(number, ROW_POINTS):g}", customHeight="1")
        for number in range(1, max(page.last_row, page.cells[-1].row) + 1)
    }
    for number, cells in groupby(page.cells, lambda cell: cell.row):
        for cell in cells:
            element = E.c(
                *([E.f(cell.formula[1:])] if cell.formula else []),
                r=f"{column_letters(cell.column)}{number}",
                s=styles.index(STYLES[cell.style], cell.format),
            )
            store_value(element, cell.value, calculated=bool(cell.formula))
            rows[number].append(element)
    merged = [E.mergeCell(ref=Area("", row, 1, row, len(WIDTHS)).address) for row in page.merged_rows]
    breaks = [E.brk(id=str(row - 1), max="16383", man="1") for row in page.breaks]
    return E.worksheet(
        E.sheetPr(E.pageSetUpPr(fitToPage="1")),
        E.dimension(ref=Area("", 1, 1, len(rows), max(cell.column for cell in page.cells)).address),
        E.sheetViews(E.sheetView(showGridLines="0", workbookViewId="0")),
        E.cols(
            *(
                E.col(min=str(i), max=str(i), width=f"{width + 0.7:g}", customWidth="1")
                for i, width in enumerate(WIDTHS, 1)
            )
        ),
        E.sheetData(*rows.values()),
        *([E.mergeCells(*merged, count=str(len(merged)))] if merged else []),
        E.conditionalFormatting(
            E.cfRule(
                E.formula(f'"{CHANGED}"'), type="cellIs", operator="equal", priority="1", dxfId=styles.alarm()
            ),
            sqref="A3",
        ),
        E.pageMargins(left="0.5", right="0.5", top="0.5", bottom="0.5", header="0.3", footer="0.3"),
        E.pageSetup(paperSize="9", orientation="portrait", fitToHeight="0"),
        *(
            [E.rowBreaks(*breaks, count=str(len(breaks)), manualBreakCount=str(len(breaks)))]
            if breaks
            else []
        ),
    )


def _add_drawing(package: Package, sheet: str, page: Page) -> str:
    part, identifier = package.add(
        "xl/drawings/drawing{}.xml", b"", OFFICE_TYPE + "drawing+xml", sheet, RELATION + "/drawing"
    )
    drawing = X.wsDr()
    for placed in page.charts:
        native = native_chart(placed.chart, placed.ranges)
        content = tostring(native._write())
        chart = package.add(
            "xl/charts/chart{}.xml", content, OFFICE_TYPE + "drawingml.chart+xml", part, RELATION + "/chart"
        )[1]
        frame = X.graphicFrame(
            X.nvGraphicFramePr(
                X.cNvPr(id=str(len(drawing) + 2), name=placed.chart.title), X.cNvGraphicFramePr()
            ),
            X.xfrm(A.off(x="0", y="0"), A.ext(cx="0", cy="0")),
            A.graphic(A.graphicData(C.chart({_ID: chart}), uri=_SPACES["c"])),
        )
        drawing.append(_anchored(frame, placed.row, placed.left, CHART_POINTS))
    for row, title, png in page.pictures:
        image = package.add("xl/media/image{}.png", png, "image/png", part, RELATION + "/image")[1]
        picture = X.pic(
            X.nvPicPr(X.cNvPr(id=str(len(drawing) + 2), name=title, descr=title), X.cNvPicPr()),
            X.blipFill(A.blip({f"{{{RELATION}}}embed": image}), A.stretch(A.fillRect())),
            X.spPr(A.prstGeom(A.avLst(), prst="rect")),
        )
        drawing.append(_anchored(picture, row, 0, PICTURE_POINTS))
    package.replace(part, etree.tostring(drawing, xml_declaration=True, encoding="UTF-8", standalone=True))
    return identifier


def _anchored(shape: Element, row: int, left: float, size: tuple[float, float]) -> Element:
    column, widths = 0, [points_of(width) for width in WIDTHS]
    while left >= widths[column]:
        left, column = left - widths[column], column + 1
    corner = X(
        "from",
        X.col(str(column)),
        X.colOff(str(int(left * EMU))),
        X.row(str(row - 1)),
        X.rowOff(str(4 * EMU)),
    )
    return X.oneCellAnchor(
        corner, X.ext(cx=str(int(size[0] * EMU)), cy=str(int(size[1] * EMU))), shape, X.clientData()
    )


def _set_print_area(workbook: Element, index: int, area: Area) -> None:
    names = workbook.find(MAIN + "definedNames")
    if names is None:
        [child for child in workbook if child.tag in _BEFORE_NAMES][-1].addnext(names := E.definedNames())
    for old in names.xpath("*[@name='_xlnm.Print_Area' and @localSheetId=$index]", index=str(index)):
        names.remove(old)
    names.append(E.definedName(area.reference, name="_xlnm.Print_Area", localSheetId=str(index)))
