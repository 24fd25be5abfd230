"""Draws a results page in Calc."""

from __future__ import annotations

import base64
from typing import Any

import uno
from com.sun.star.awt import Point, Size
from com.sun.star.beans import PropertyValue
from com.sun.star.sheet.ConditionOperator import EQUAL
from com.sun.star.table import CellRangeAddress

from georisk_calc.charts import add_chart, hundredths
from georisk_calc.document import Document, format_key

_EVERYTHING = 1023  # all the CellFlags


def draw_page(document: Document, page: dict[str, Any]) -> None:
    model, name = document.model, page["name"]
    model.lockControllers()
    try:
        if not model.Sheets.hasByName(name):
            model.Sheets.insertNewByName(name, model.Sheets.Count)
        sheet = model.Sheets.getByName(name)
        _clear(sheet)
        _write_cells(document, sheet, page)
        for number, chart in enumerate(page["charts"], 1):
            add_chart(document, sheet, f"{name} chart {number}", chart, page)
        for row, title, png in page["pictures"]:
            _add_picture(model, sheet, row, title, base64.b64decode(png), page["picture_size"])
        _set_up_printing(model, sheet, page)
    finally:
        model.unlockControllers()
    model.CurrentController.ActiveSheet = sheet
    model.CurrentController.ShowGrid = False


def _clear(sheet: Any) -> None:
    for chart in sheet.Charts.ElementNames:
        sheet.Charts.removeByName(chart)
    for shape in list(sheet.DrawPage):
        sheet.DrawPage.remove(shape)
    sheet.merge(False)
    sheet.clearContents(_EVERYTHING)
    sheet.removeAllManualPageBreaks()


def _style(model: Any, family: str, name: str) -> Any:
    styles = model.StyleFamilies.getByName(family + "s")
    if not styles.hasByName(name):
        styles.insertByName(name, model.createInstance("com.sun.star.style." + family))
    return styles.getByName(name)


def _write_cells(document: Document, sheet: Any, page: dict[str, Any]) -> None:
    name, grid, formats = page["name"], page["grid"], document.model.NumberFormats
    document.write([name, 1, 1, len(grid), len(grid[0])], grid)
    for row, column, formula in page["formulas"]:
        cell = sheet.getCellByPosition(column - 1, row - 1)
        cell.setTokens(document.parser.parseFormula(formula[1:], cell.CellAddress))
    for area, pattern, style in page["styles"]:
        cells = document.cells(area)
        cells.NumberFormat = format_key(formats, pattern)
        cells.CharFontName, cells.CharHeight, cells.CharWeight = (
            "Calibri",
            style["size"],
            150 if style["bold"] else 100,
        )
        cells.CharColor, cells.CellBackColor = int(style["colour"], 16), int(style["fill"] or "-1", 16)
        cells.HoriJustify = uno.Enum("com.sun.star.table.CellHoriJustify", style["align"].upper())
        cells.VertJustify, cells.IsTextWrapped = 2, style["wrap"]
    for column, width in enumerate(page["widths"]):
        sheet.Columns.getByIndex(column).Width = hundredths(width)
    for row, height in enumerate(page["heights"]):
        sheet.Rows.getByIndex(row).Height = hundredths(height)
    for row in page["merged_rows"]:
        document.cells([name, row, 1, row, len(page["widths"])]).merge(True)
    alarm, status = _style(document.model, "CellStyle", "GeoRisk alarm"), sheet.getCellRangeByName("A3")
    alarm.CharColor, conditions = 0xC00000, status.ConditionalFormat
    conditions.clear()
    rule = {"Operator": EQUAL, "Formula1": f'"{page["alarm"]}"', "StyleName": alarm.Name}
    conditions.addNew(tuple(PropertyValue(Name=key, Value=value) for key, value in rule.items()))
    status.ConditionalFormat = conditions


def _add_picture(model: Any, sheet: Any, row: int, title: str, png: bytes, size: list[float]) -> None:
    context = uno.getComponentContext()
    stream = context.ServiceManager.createInstanceWithArguments(
        "com.sun.star.io.SequenceInputStream", (uno.ByteSequence(png),)
    )
    provider = context.ServiceManager.createInstance("com.sun.star.graphic.GraphicProvider")
    shape = model.createInstance("com.sun.star.drawing.GraphicObjectShape")
    shape.Graphic = provider.queryGraphic((PropertyValue(Name="InputStream", Value=stream),))
    sheet.DrawPage.add(shape)
    shape.Name, shape.Size = title, Size(*map(hundredths, size))
    shape.Position = Point(0, sheet.getCellByPosition(0, row - 1).Position.Y + hundredths(4))


def _set_up_printing(model: Any, sheet: Any, page: dict[str, Any]) -> None:
    style = _style(model, "PageStyle", "GeoRisk results")
    style.Width, style.Height, style.HeaderIsOn, style.FooterIsOn = 21000, 29700, False, False
    style.LeftMargin = style.RightMargin = style.TopMargin = style.BottomMargin = 1270
    style.ScaleToPagesX, style.ScaleToPagesY = 1, 0
    sheet.PageStyle = style.Name
    sheet.setPrintAreas(
        (CellRangeAddress(sheet.RangeAddress.Sheet, 0, 0, page["last_column"] - 1, len(page["heights"]) - 1),)
    )
    for row in page["breaks"]:
        sheet.Rows.getByIndex(row - 1).IsStartOfNewPage = True
