"""Native charts in Calc."""

from __future__ import annotations

from typing import Any

import uno
from com.sun.star.awt import Rectangle, Size
from com.sun.star.chart.ChartAxisLabelPosition import OUTSIDE_START
from com.sun.star.chart.ChartLegendPosition import BOTTOM
from com.sun.star.drawing import LineDash
from com.sun.star.drawing.LineStyle import DASH, NONE, SOLID

from georisk_calc.document import Document, format_key


def hundredths(points: float) -> int:
    """Of a millimetre."""
    return round(points * 2540 / 72)


def add_chart(document: Document, sheet: Any, name: str, chart: dict[str, Any], page: dict[str, Any]) -> None:
    top = sheet.getCellByPosition(0, chart["row"] - 1).Position.Y + hundredths(4)
    frame = Rectangle(hundredths(chart["left"]), top, *map(hundredths, page["chart_size"]))
    x, y = chart["ranges"][0]
    first = document.cells([x[0], x[1] - 1, x[2], y[3], y[4]])  # with its header, and the categories of bars
    sheet.Charts.addNewByName(name, frame, (first.RangeAddress,), True, True)
    native = sheet.Charts.getByName(name).EmbeddedObject
    native.lockControllers()
    try:
        if not chart["bars"]:
            native.setDiagram(native.createInstance("com.sun.star.chart.XYDiagram"))
        kind = native.FirstDiagram.CoordinateSystems[0].ChartTypes[0]
        colours = [int(colour, 16) for colour in page["colours"]] * len(chart["series"])
        kind.setDataSeries(
            tuple(_series(document, native, areas, chart["bars"]) for areas in chart["ranges"])
        )
        for drawn, series, colour in zip(kind.DataSeries, chart["series"], colours):
            drawn.Color = colour
            if not chart["bars"]:
                _style_line(drawn, series["style"], colour)
        _label(native, chart)
    finally:
        native.unlockControllers()


def _series(document: Document, native: Any, areas: list[Any], bars: bool) -> Any:
    services = uno.getComponentContext().ServiceManager

    def sequence(area: list[Any], role: str) -> Any:
        data = native.DataProvider.createDataSequenceByRangeRepresentation(document.cells(area).AbsoluteName)
        data.Role = role
        return data

    def labelled(area: list[Any], role: str) -> Any:
        data = services.createInstance("com.sun.star.chart2.data.LabeledDataSequence")
        data.setValues(sequence(area, role))
        if role == "values-y":
            data.setLabel(sequence([area[0], area[1] - 1, area[2], area[1] - 1, area[2]], "label"))
        return data

    series = services.createInstance("com.sun.star.chart2.DataSeries")
    series.setData((*([] if bars else [labelled(areas[0], "values-x")]), labelled(areas[1], "values-y")))
    return series


def _style_line(series: Any, style: str, colour: int) -> None:
    series.LineStyle = {"points": NONE, "dashed": DASH}.get(style, SOLID)
    series.LineWidth = hundredths(1 if style == "dashed" else 1.75)
    series.LineDash = LineDash(Dashes=1, DashLen=150, Distance=100)
    symbol = series.Symbol
    symbol.Style = uno.Enum(
        "com.sun.star.chart2.SymbolStyle", "STANDARD" if style in ("points", "marked") else "NONE"
    )
    symbol.StandardSymbol, symbol.Size, symbol.FillColor = 8, Size(170, 170), colour  # a circle
    series.Symbol = symbol


def _label(native: Any, chart: dict[str, Any]) -> None:
    native.HasMainTitle, native.HasLegend = True, len(chart["series"]) > 1
    native.Title.String, native.Title.CharHeight, native.Title.CharWeight = chart["title"], 11, 150
    if native.HasLegend:
        native.Legend.Alignment, native.Legend.CharHeight = BOTTOM, 9
        native.Legend.LineStyle, native.Legend.FillColor = NONE, 0xFFFFFF
    diagram = native.Diagram
    diagram.HasXAxisTitle = diagram.HasYAxisTitle = diagram.HasYAxisGrid = True
    diagram.HasXAxisGrid = not chart["bars"]
    diagram.XAxisTitle.String, diagram.YAxisTitle.String = chart["x_title"], chart["y_title"]
    diagram.Wall.FillColor = 0xFFFFFF
    for axis, grid in ((diagram.XAxis, diagram.XMainGrid), (diagram.YAxis, diagram.YMainGrid)):
        axis.CharHeight, axis.LabelPosition, grid.LineColor = 9, OUTSIDE_START, 0xE0E0E0
    if chart["decades"]:
        axis = diagram.YAxis
        axis.Logarithmic, axis.LinkNumberFormatToSource = True, False
        axis.Min, axis.Max = chart["decades"]
        axis.NumberFormat = format_key(native.NumberFormats, "0E+00")
