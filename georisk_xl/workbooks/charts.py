"""Native charts, through openpyxl."""

from collections.abc import Sequence
from typing import Any

from openpyxl.chart import BarChart, ScatterChart
from openpyxl.chart.axis import ChartLines
from openpyxl.chart.data_source import (
    AxDataSource,
    NumData,
    NumDataSource,
    NumFmt,
    NumRef,
    NumVal,
    StrData,
    StrRef,
    StrVal,
)
from openpyxl.chart.marker import Marker
from openpyxl.chart.series import Series as NativeSeries
from openpyxl.chart.series import SeriesLabel
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import CharacterProperties, Paragraph, ParagraphProperties, RegularTextRun

from georisk_xl.cells.areas import Area
from georisk_xl.report.page import COLOURS
from georisk_xl.report.report import Chart

EMU = 12700  # to a point


def native_chart(chart: Chart, ranges: Sequence[tuple[Area, Area]]) -> Any:
    native = BarChart(gapWidth=60) if chart.bars else ScatterChart(scatterStyle="lineMarker")
    native.varyColors, native.roundedCorners = False, False
    native.title = _title(chart.title, 11, bold=True)
    for i, (series, (x, y)) in enumerate(zip(chart.series, ranges)):
        colour = COLOURS[i % len(COLOURS)]
        drawn = NativeSeries(idx=i, order=i, tx=SeriesLabel(v=series.name))
        if chart.bars:
            labels = StrData(len(series.x), [StrVal(j, str(label)) for j, label in enumerate(series.x)])
            drawn.cat, drawn.val = (
                AxDataSource(strRef=StrRef(x.reference, labels)),
                NumDataSource(_numbers(y, series.y)),
            )
            drawn.spPr, drawn.invertIfNegative = GraphicalProperties(solidFill=colour), False
        else:
            drawn.xVal, drawn.yVal, drawn.smooth = (
                AxDataSource(_numbers(x, series.x)),
                NumDataSource(_numbers(y, series.y)),
                False,
            )
            line = (
                LineProperties(w=EMU, solidFill=colour, prstDash="dash")
                if series.style == "dashed"
                else LineProperties(w=int(1.75 * EMU), solidFill=colour)
            )
            drawn.spPr = GraphicalProperties(
                ln=LineProperties(noFill=True) if series.style == "points" else line
            )
            marked = series.style in ("points", "marked")
            drawn.marker = (
                Marker(
                    "circle", 5, GraphicalProperties(solidFill=colour, ln=LineProperties(solidFill=colour))
                )
                if marked
                else Marker("none")
            )
        native.series.append(drawn)
    for axis, title in ((native.x_axis, chart.x_title), (native.y_axis, chart.y_title)):
        axis.title, axis.txPr, axis.delete, axis.tickLblPos = _title(title, 9), chart_font(9), False, "low"
        axis.majorGridlines = ChartLines(
            GraphicalProperties(ln=LineProperties(w=EMU // 2, solidFill="E0E0E0"))
        )
        axis.majorTickMark, axis.numFmt = "none", NumFmt("General", sourceLinked=False)
    native.x_axis.axPos = "b"
    if chart.bars:
        native.x_axis.majorGridlines = None
        native.y_axis.scaling.min = 0
    if chart.log_y:
        native.y_axis.scaling.logBase, native.y_axis.numFmt = 10, NumFmt("0E+00", sourceLinked=False)
        native.y_axis.scaling.min, native.y_axis.scaling.max = chart.decades or (None, None)
    if len(chart.series) > 1:
        native.legend.position, native.legend.overlay, native.legend.txPr = "b", False, chart_font(9)
    else:
        native.legend = None
    return native


def _numbers(area: Area, values: Sequence[Any]) -> NumRef:
    """With a copy of the values, which is all that a previewer reads."""
    return NumRef(
        area.reference,
        NumData("General", len(values), [NumVal(i, v=repr(float(value))) for i, value in enumerate(values)])
        if values
        else None,
    )


def chart_font(size: int) -> RichText:
    properties = CharacterProperties(sz=100 * size)
    return RichText(p=[Paragraph(pPr=ParagraphProperties(defRPr=properties), endParaRPr=properties, r=[])])


def _title(text: str, size: int, bold: bool = False) -> Title:
    properties = CharacterProperties(sz=100 * size, b=bold)
    return Title(
        Text(
            rich=RichText(
                p=[
                    Paragraph(
                        pPr=ParagraphProperties(defRPr=properties), r=[RegularTextRun(properties, text)]
                    )
                ]
            )
        ),
        overlay=False,
    )
