"""The house style of the templates and of an imported workbook."""

from collections.abc import Sequence
from typing import Any
from weakref import WeakKeyDictionary

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.chart.data_source import StrRef
from openpyxl.chart.label import DataLabelList
from openpyxl.chart.layout import Layout, ManualLayout
from openpyxl.chart.legend import LegendEntry
from openpyxl.chart.marker import Marker
from openpyxl.chart.series import SeriesLabel
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, OneCellAnchor, TwoCellAnchor
from openpyxl.drawing.xdr import XDRPositiveSize2D
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.formula import ArrayFormula

from georisk_xl.analysis.methods import METHODS
from georisk_xl.cells.areas import Area, column_letters
from georisk_xl.cells.book import WORKINGS
from georisk_xl.cells.values import Value
from georisk_xl.probability.parameters import DISTRIBUTIONS
from georisk_xl.problem.builtin.quantities import QUANTITIES
from georisk_xl.report.page import STYLES, Style
from georisk_xl.report.report import Chart, Series
from georisk_xl.workbooks.charts import EMU, chart_font, native_chart

_STYLES = STYLES | {
    "input": Style(colour="0000FF", fill="FFFBE6", align="right"),
    "input text": Style(colour="0000FF", fill="FFFBE6"),
    "wrapped": Style(size=9, colour="595959", wrap=True),
    "paragraph": Style(wrap=True),
    "verdict": Style(True, 14, "1E6B30", "E2EFDA"),
}
_ALARM, _ALARM_FILL = Font(color="C00000", bold=True), PatternFill(bgColor="FCE4D6")
MODEL_FACTOR = ("model_factor", "lognormal", 1, None, 0.15)  # JCSS Probabilistic Model Code, part 3.7
LAYERED_SCATTER = 0.23  # that 15%, with the 17% of EC7 on layers against limit analysis
_DATA: WeakKeyDictionary[Workbook, dict[str, Sequence[Sequence[Value]]]] = WeakKeyDictionary()
_PRINTED_ROWS = 120
_THIN = Side(style="thin", color="D0D0D0")
UNITS = {quantity.name: quantity.unit for quantity in QUANTITIES.values()}
COLUMNS = ("Name", "Distribution", "Mean", "SD", "COV", "Min", "Max")


def new_book() -> Workbook:
    book = Workbook()
    book.remove(book.active)
    book.properties.creator = "GeoRisk XL"
    return book


def data_sheet(
    book: Workbook, name: str, header: Sequence[str], rows: Sequence[Sequence[Value]], widths: Sequence[float]
) -> None:
    """A long table of plain values. Its rows are kept apart, for `save_calculated` to write: openpyxl is too slow."""
    sheet = book.create_sheet(name)
    for column, (title, width) in enumerate(zip(header, widths), 1):
        cell = sheet.cell(1, column, ILLEGAL_CHARACTERS_RE.sub(" ", title))
        cell.font, cell.data_type = Font(name="Calibri", size=11, bold=True), "s"
        cell.alignment = Alignment(horizontal="center")
        sheet.column_dimensions[column_letters(column)].width = width
    sheet.freeze_panes, sheet.print_title_rows = "A2", "1:1"
    sheet.sheet_properties.pageSetUpPr.fitToPage, sheet.page_setup.fitToHeight, sheet.page_setup.paperSize = (
        True,
        0,
        9,
    )
    if len(rows) > _PRINTED_ROWS:  # a cone's readings would fill sixty pages
        sheet.print_area = f"A1:{column_letters(len(header))}{_PRINTED_ROWS}"
        sheet.oddFooter.center.text = f"The first {_PRINTED_ROWS - 1} of {len(rows):,} rows"
    data_rows(book)[name] = rows


def data_rows(book: Workbook) -> dict[str, Sequence[Sequence[Value]]]:
    return _DATA.setdefault(book, {})


class Draft:
    def __init__(self, book: Workbook, name: str, widths: Sequence[float], title: str, subtitle: str) -> None:
        self.book, self.sheet, self.widths = book, book.create_sheet(name), widths
        for column, width in enumerate(widths, 1):
            self.sheet.column_dimensions[column_letters(column)].width = width
        self.sheet.sheet_view.showGridLines = False
        self.sheet.sheet_properties.pageSetUpPr.fitToPage = True
        self.sheet.page_setup.orientation, self.sheet.page_setup.paperSize = "landscape", 9
        self.sheet.page_margins.left = self.sheet.page_margins.right = 0.4
        self.sheet.page_margins.top = self.sheet.page_margins.bottom = 0.5
        self.put("A1", title, "title")
        self.put("A2", subtitle, "note")
        self.sheet.row_dimensions[1].height = 24
        if name == WORKINGS:  # it is for formulas and charts, and would only print as pages of bare numbers
            self.sheet.sheet_state = "hidden"

    def area(self, address: str) -> Area:
        area = Area.parse(self.sheet.title, address)
        assert area
        return area

    def put(
        self, address: str, value: Any, style: str = "text", pattern: str | None = None, indent: int = 0
    ) -> None:
        """The value goes in the first cell, and the style over the whole range."""
        look = _STYLES[style]
        for i, place in enumerate(self.area(address).places()):
            cell = self.sheet.cell(*place, value=None if i else value)
            cell.font = Font(name="Calibri", size=look.size, bold=look.bold, color=look.colour)
            cell.alignment = Alignment(
                horizontal=look.align, vertical="center", wrap_text=look.wrap, indent=indent
            )
            cell.number_format = pattern or "General"
            if look.fill:
                cell.fill = PatternFill("solid", fgColor=look.fill)
            if style.startswith("input"):
                cell.border = Border(_THIN, _THIN, _THIN, _THIN)

    def text(self, address: str, words: str, style: str = "text") -> None:
        """Words from a user's file, which stay text whatever they start with."""
        self.put(address, ILLEGAL_CHARACTERS_RE.sub(" ", words) or None, style)
        if words:
            self.sheet[self.area(address).cell().address].data_type = "s"

    def merged(self, address: str, value: Any, style: str) -> None:
        self.put(address, value, style)
        self.sheet.merge_cells(address)

    def line(
        self, address: str, values: Sequence[Any], style: str = "text", pattern: str | None = None
    ) -> None:
        for i, value in enumerate(values):
            self.put(self.area(address).cell(0, i).address, value, style, pattern)

    def array(self, address: str, formula: str, pattern: str | None = None) -> None:
        """Of fixed size, which every version of Excel and LibreOffice can calculate."""
        self.put(address, ArrayFormula(address, formula), "number", pattern)

    def name(self, name: str, address: str) -> None:
        self.book.defined_names[name] = DefinedName(name, attr_text=self.area(address).reference)

    def choices(self, address: str, choices: Sequence[str], strict: bool = True) -> None:
        validation = DataValidation(
            type="list", formula1=f'"{",".join(choices)}"', allow_blank=True, showErrorMessage=strict
        )
        validation.add(address)
        self.sheet.add_data_validation(validation)

    def variables(
        self,
        top: int,
        rows: Sequence[Sequence[Any]],
        extra: Sequence[str] = (),
        units: dict[str, str] = UNITS,
    ) -> str:
        """The label at row `top`, and the table under it, with `extra` columns. Gives the table's address."""
        header = [*COLUMNS, *extra, "Unit"]
        last, bottom = column_letters(len(header)), top + 1 + len(rows)
        self.put(f"A{top}:{last}{top}", "Variables", "heading")
        for column, title in enumerate(header, 1):
            words = title in ("Name", "Distribution", "Unit")
            self.put(f"{column_letters(column)}{top + 1}", title, "header" if words else "header right")
            for r, row in enumerate(rows, top + 2):
                value = (
                    units.get(row[0]) or None
                    if title == "Unit"
                    else row[column - 1]
                    if column <= len(row)
                    else None
                )
                style = "text" if title == "Name" else "input text" if words else "input"
                self.put(f"{column_letters(column)}{r}", value, style, "0%" if title == "COV" else None)
        for r in range(top + 1, bottom + 1):
            self.sheet[f"{last}{r}"].alignment = Alignment(horizontal="left", vertical="center", indent=1)
        self.choices(f"B{top + 2}:B{bottom}", list(DISTRIBUTIONS))
        return f"A{top + 1}:{last}{bottom}"

    def correlation(self, top: int, names: Sequence[str], rho: float, last: str = "C") -> str:
        self.put(f"A{top}:{last}{top}", "Correlation", "heading")
        self.line(f"A{top + 1}", [None, *names], "header right")
        self.line(f"A{top + 2}", [names[0]])
        self.line(f"A{top + 3}", [names[1]])
        self.line(f"B{top + 2}", [1, f"=B{top + 3}"], "number")
        self.put(f"B{top + 3}", rho, "input")
        self.put(f"C{top + 3}", 1, "number")
        return f"A{top + 1}:C{top + 3}"

    def settings(self, top: int, rows: Sequence[Sequence[Any]], last: str) -> None:
        """A row is a key, its value and a note; or a sweep and its values."""
        self.put(f"A{top}:{last}{top}", "Settings", "heading")
        for r, (key, value, *rest) in enumerate(rows, top + 1):
            self.put(f"A{r}", key)
            self.put(f"B{r}", value, "input text")
            if key == "sweep":
                self.line(f"C{r}", rest, "input", "0%" if "COV" in value else None)
            elif rest:
                self.put(f"C{r}", " " + rest[0], "note")
            if key == "method":
                self.choices(f"B{r}", list(METHODS))

    def chart(self, chart: Chart, ranges: Sequence[tuple[Area, Area]], address: str) -> Any:
        native, (_, top, left, bottom, right) = native_chart(chart, ranges), self.area(address)
        native.anchor = TwoCellAnchor(
            "twoCell", AnchorMarker(left - 1, 0, top - 1, 0), AnchorMarker(right, 0, bottom, 0)
        )
        self.sheet.add_chart(native)
        return native

    def lines(
        self,
        data: "Draft",
        titles: tuple[str, str, str],
        lines: dict[str, str],
        address: str,
        dashed: Sequence[str] = (),
        points: Sequence[str] = (),
        **kind: bool,
    ) -> Any:
        """A chart of named two-column ranges on `data`. A range of one row is a point."""
        areas = [data.area(address) for address in lines.values()]
        series = [
            Series(
                name,
                (),
                (),
                "points" if area.shape[0] == 1 or name in points else "dashed" if name in dashed else "line",
            )
            for name, area in zip(lines, areas)
        ]
        ranges = [(area.sized(area.shape[0], 1), area.cell(0, 1).sized(area.shape[0], 1)) for area in areas]
        return self.chart(Chart(titles[0], titles[1], titles[2], series, **kind), ranges, address)

    @staticmethod
    def name_series(series: Any, name: Area) -> None:
        series.tx = SeriesLabel(strRef=StrRef(name.reference))

    def label_points(self, series: Any, name: Area, position: str) -> None:
        """Shows a cell's text beside a series of one point, in place of its marker."""
        self.name_series(series, name)
        series.marker = Marker("none")
        shown = dict.fromkeys(
            ("showVal", "showCatName", "showLegendKey", "showPercent", "showBubbleSize"), False
        )
        series.dLbls = DataLabelList(showSerName=True, dLblPos=position, txPr=chart_font(9), **shown)

    @staticmethod
    def hide_from_legend(chart: Any, indices: Sequence[int]) -> None:
        chart.legend.legendEntry = [LegendEntry(idx=i, delete=True) for i in indices]

    def to_scale(
        self, chart: Any, x: tuple[float, float], y: tuple[float, float], width: float, height: float
    ) -> None:
        """With no axes, and one scale on both. The size is in points."""
        for axis, ends in ((chart.x_axis, x), (chart.y_axis, y)):
            axis.scaling.min, axis.scaling.max = ends
            axis.delete, axis.majorGridlines, axis.title = True, None, None
        self.fix_size(chart, width, height)
        scale = min(0.96 * width / (x[1] - x[0]), 0.78 * height / (y[1] - y[0]))
        wide, tall = scale * (x[1] - x[0]) / width, scale * (y[1] - y[0]) / height
        chart.layout = Layout(ManualLayout("inner", "edge", "edge", x=(1 - wide) / 2, y=0.11, w=wide, h=tall))

    @staticmethod
    def fix_size(chart: Any, width: float, height: float) -> None:
        chart.anchor = OneCellAnchor(chart.anchor._from, XDRPositiveSize2D(width * EMU, height * EMU))

    def signatures(self, *boxes: tuple[str, str, str]) -> None:
        for label, at, entry in boxes:
            self.put(at, label, "text" if at.startswith("A") else "number")
            self.merged(entry, None, "input text")

    def verdict(self, address: str, passes: str, reason: str) -> None:
        """PASS or FAIL in the first cell, by the condition `passes`; then the text that the formula `reason` gives."""
        area = self.area(address)
        first = area.cell().address
        self.put(first, f'=IFERROR(IF({passes},"PASS","FAIL"),"NO ANSWER")', "verdict")
        rest = area._replace(left=area.left + 1).address
        self.merged(rest, f'=IFERROR({reason},"See the line Inputs, or press Check.")', "answer label")
        self.sheet.row_dimensions[area.top].height = 22
        self.name("verdict", first)
        failed = FormulaRule(
            [f'{area.cell().reference.split("!")[1]}<>"PASS"'], font=_ALARM, fill=_ALARM_FILL
        )
        self.sheet.conditional_formatting.add(address, failed)

    def inputs(self, address: str, check: str) -> None:
        """The line of a GR_CHECK, labelled so that its OK is not read as the verdict."""
        self.merged(address, f'="Inputs: "&{check}', "wrapped")
        first = self.area(address).cell().address
        self.alarm(first, f'{first}<>"Inputs: OK"')

    def alarm(self, address: str, condition: str) -> None:
        self.sheet.conditional_formatting.add(address, FormulaRule([condition], font=_ALARM))

    def beta_verdict(self, address: str, beta: str, target: str) -> None:
        self.verdict(address, f"{beta}>={target}", f'"β is "&FIXED({beta},2)&", and the target is "&{target}')

    def mirror(self, address: str, source: Area, pattern: str | None = None) -> None:
        """Plain copies of an array formula. They keep their stored values in a LibreOffice that lacks the extension."""
        target = self.area(address)
        for row, column in target.places():
            copied = source.cell(row - target.top, column - target.left).reference.replace("$", "")
            self.put(f"{column_letters(column)}{row}", "=" + copied, "number", pattern)


def with_unit(label: str, unit_cell: str, usual: str) -> str:
    """A formula for a label that follows a row's unit. `label` is a formula's text."""
    return f'={label}&" ("&IF({unit_cell}="","{usual}",{unit_cell})&")"'
