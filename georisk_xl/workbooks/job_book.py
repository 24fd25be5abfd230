"""The workbook of a job: from the tests and the reactions to a schedule of pads. Every arrow is a formula."""

from openpyxl import Workbook
from openpyxl.workbook.defined_name import DefinedName

from georisk_xl.analysis.building.neighbours import OVERLAP
from georisk_xl.analysis.building.pressures import BREADTHS, TARGETS
from georisk_xl.cells.areas import Area, column_letters
from georisk_xl.cells.book import WORKINGS
from georisk_xl.cells.values import Value
from georisk_xl.codes.actions import KINDS
from georisk_xl.report.report import Chart, Series
from georisk_xl.tables.actions import COLUMNS, SKIP
from georisk_xl.tables.headed import text_of
from georisk_xl.tables.load_header import OURS
from georisk_xl.workbooks.drafting import Draft, data_sheet, new_book
from georisk_xl.workbooks.job import Job
from georisk_xl.workbooks.job_choices import add_choices
from georisk_xl.workbooks.job_ground import SETTLES, add_ground
from georisk_xl.workbooks.job_plan import draw_plan
from georisk_xl.workbooks.site_data import add_data_sheets

_SPARE_FOOTINGS, _SPARE_ACTIONS, _SPARE_LOADS, _NOTES = 10, 5, 300, 16
_ORDER = ("Schedule", "Plan", "Choices", "Ground", "Actions", "Footings", "Loads", "Design chart")
_BUILDING = "GR_BUILDING(model,variables,actions,loads,footings,,{})"
# Until the ground and the loads are typed, there is nothing to calculate.
_HAS_GROUND = 'SUMPRODUCT((INDEX(variables,0,1)<>"")*(INDEX(variables,0,3)=""))=0'
_HAS_LOADS = "COUNT(loads)>0"


def job_book(job: Job, note: str) -> Workbook:
    book = new_book()
    count = len(job.footings) + _SPARE_FOOTINGS if job.footings else 50
    schedule = Draft(book, "Schedule", [12, 7, 7, 9, 10, 30, 56, 8, 16, 12], "Schedule of footings", note)
    work = Draft(book, WORKINGS, [14] * 4, "", "")
    add_choices(book, job)
    add_ground(book, work, job)
    _actions(book, job)
    _footings(book, job, count)
    _loads(book, job)
    _options(work, count)
    _schedule(schedule, work, job, count)
    _design_chart(book, work, job)
    if job.site:
        add_data_sheets(book, job.site)
    for place, name in enumerate(_ORDER):
        book.move_sheet(name, place - book.sheetnames.index(name))
    return book


def _actions(book: Workbook, job: Job) -> None:
    note = "A row a load case, by its name in the loads. Actions of one Group never act together. The kind skip leaves a case out."
    sheet = Draft(book, "Actions", [26, 10, 12, 8, 8, 8, 8, 10, 10, 66], "Actions", note)
    last = 4 + len(job.actions) + (_SPARE_ACTIONS if job.actions else 12)
    first_kind, last_kind = last + 4, last + 3 + len(KINDS)
    sheet.line("A4", COLUMNS, "header")
    for i, row in enumerate(range(5, last + 1)):
        name, kind, group, reverse = job.actions[i] if i < len(job.actions) else ("",) * 4
        for column, text in zip("ABHI", (name, kind, group, reverse)):
            sheet.text(f"{column}{row}", text, "input text")

        def usual(column: str, row: int = row) -> str:
            return f"INDEX(${column}${first_kind}:${column}${last_kind},MATCH(B{row},$B${first_kind}:$B${last_kind},0))"

        by_code = [
            f'IF(OR(code="ASD",code="AASHTO"),{usual(us)},{usual(europe)})' for europe, us in ("DH", "EI")
        ]
        for column, formula in zip("CDEFG", (usual("C"), *by_code, usual("F"), usual("G"))):
            sheet.put(
                f"{column}{row}",
                f'=IFERROR({formula},"")',
                "input text" if column == "C" else "input",
                "0.00",
            )
    sheet.choices(f"B5:B{last}", [*KINDS, SKIP])
    sheet.choices(f"I5:I{last}", ["yes", "no", "spectrum"])
    sheet.name("actions", f"A4:I{last}")
    sheet.put(
        f"A{last + 2}:J{last + 2}",
        "Defaults: the greatest value in 50 years over the characteristic value, and EN 1990's ψ",
        "heading",
    )
    sheet.line(f"A{last + 3}", [None, *COLUMNS[1:7], "US bias", "US COV", "Source"], "header")
    for row, (name, usually) in enumerate(KINDS.items(), first_kind):
        sheet.line(f"B{row}", [name, usually.distribution])
        sheet.line(f"D{row}", [*usually.europe, usually.psi0, usually.psi2, *usually.us], "input", "0.00")
        sheet.put(f"J{row}", usually.source, "note", indent=1)


def _footings(book: Workbook, job: Job, count: int) -> None:
    sheet = Draft(
        book,
        "Footings",
        [18, 10, 10, 10, 10, 10, 10],
        "Footings",
        "B lies along x. A footing with no B is sized, and one with a B is judged.",
    )
    sheet.sheet.page_setup.orientation, sheet.sheet.page_setup.fitToHeight, sheet.sheet.print_title_rows = (
        "portrait",
        0,
        "4:4",
    )
    sheet.put("A4", "Name", "header")
    sheet.line("B4", ["x", "y", "B", "L", "D", "height"], "header right")
    sheet.put(
        "A3", "All in m. A D here replaces that of the sheet Choices, and the height follows it.", "note"
    )
    for i, row in enumerate(range(5, 5 + count)):
        name, *lengths = job.footings[i] if i < len(job.footings) else [None]
        sheet.text(f"A{row}", text_of(name), "input text")
        sheet.line(f"B{row}", [*lengths, *[None] * (5 - len(lengths)), f'=IF(F{row}="","",F{row})'], "input")
    sheet.name("footings", f"A4:G{4 + count}")


def _loads(book: Workbook, job: Job) -> None:
    header: list[Value] = job.loads[0] if job.loads else ["Name", "Case", *OURS]
    width = len(header) if job.loads else 14  # room to paste a program's table
    data_sheet(book, "Loads", list(map(text_of, header)), job.loads[1:], [13] * width)
    rows = len(job.loads) + _SPARE_LOADS if job.loads else 5000
    book.defined_names["loads"] = DefinedName(
        "loads", attr_text=f"Loads!$A$1:${column_letters(width)}${rows}"
    )


def _options(work: Draft, count: int) -> None:
    """The notes read rows 2 to 9, and the table rows 4 to 10."""
    chosen = {
        "code": "code",
        "combination": "combination",
        "beta": "target_beta",
        "step": "size_step",
        "aspect": "aspect",
    }
    options = [
        ("notes", "yes"),
        ("rows", _NOTES),
        *((key, f'=IF({name}="","",{name})') for key, name in chosen.items()),
        ('=more_options&""',),
        ("rows", count + 1),
    ]
    for row, option in enumerate(options, 2):
        work.line(f"A{row}", option)


def _schedule(sheet: Draft, work: Draft, job: Job, count: int) -> None:
    ready = f"AND({_HAS_LOADS},IFERROR({_HAS_GROUND},TRUE))"
    work.put("A11", f"={ready}")
    work.array(f"D2:M{2 + count}", f'=IF(A11,{_BUILDING.format("A4:B10")},"")')
    waiting = '"Type the ground on the sheet Ground, and the loads on the sheet Loads."'
    work.array(
        f"N2:N{1 + _NOTES}", f'=IF(A11,{_BUILDING.format("A2:B9")},IF(ROW(O2:O{1 + _NOTES})=2,{waiting},""))'
    )
    sheet.put(
        "A3",
        '="Job: "&Choices!B5&"      By: "&Choices!B6&"      Checked: "&Choices!B7&"      Revision: "&Choices!B9',
    )
    first, last = 8, 7 + count
    sheet.put("A5:F5", '="Concrete, for pads "&pad_thickness&" m thick (m³)"', "answer label")
    sheet.put("G5", f"=SUMPRODUCT(B{first}:B{last},C{first}:C{last})*pad_thickness", "answer label", "0.0")
    sheet.name("concrete", "G5")
    for r, row in enumerate(range(first - 1, last + 1)):
        for c, (column, pattern) in enumerate(
            zip("ABCDEFGHIJ", (None, "0.00", "0.00", None, "0.00", None, None, "0.00", "0.0", "0.00"))
        ):
            source = f"Workings!{column_letters(4 + c)}{2 + r}"
            style = (
                ("header right" if pattern else "header")
                if r == 0
                else "note"
                if column == "G"
                else "number"
                if pattern
                else "text"
            )
            missing = f'IF(ISERROR(Workings!$D${2 + r}),"","–")'
            sheet.put(
                f"{column}{row}", f"=IFERROR({source},{missing})", style, pattern, indent=int(column in "DF")
            )
    sheet.alarm(f"A{first}:J{last}", f'AND($A{first}<>"",$D{first}<>"PASS")')
    sheet.name("schedule", f"A{first - 1}:J{last}")
    listed, passed = f'SUMPRODUCT(--(A{first}:A{last}<>""))', f'COUNTIF(D{first}:D{last},"PASS")'
    unsettled = f'IF({SETTLES},"",". Settlement is NOT CHECKED")'
    overlap = f'LEFT(Workings!N2,{len(OVERLAP)})="{OVERLAP}"'
    sheet.verdict(
        "A4:J4",
        f"AND({passed}/{listed}=1,NOT({overlap}))",
        f'IF({listed}=0,Workings!N2,{passed}&" of "&{listed}&" footings pass, to "&code&IF({overlap},", but some overlap, so these pads cannot be built","")&{unsettled})',
    )
    sheet.put(
        "A6",
        '=IF(IFERROR(Workings!N2,"")="OK","Inputs: OK","Inputs: read the warnings below the schedule.")'
        + '&" The sheet Choices has our doubts."' * bool(job.ground.doubts or job.doubts),
        "note",
    )
    sheet.alarm("A6", 'LEFT(A6,10)<>"Inputs: OK"')
    sheet.put(f"A{last + 1}:J{last + 1}", "Warnings", "heading")
    for i in range(_NOTES):
        sheet.put(f"A{last + 2 + i}", f'=IFERROR(Workings!N{2 + i},"")', "note")
    setup = sheet.sheet
    setup.page_setup.fitToHeight, setup.freeze_panes, setup.print_title_rows = (
        int(count < 35),
        f"A{first}",
        f"{first - 1}:{first - 1}",
    )
    plan = Draft(sheet.book, "Plan", [12] * 12, "Plan", "From x and y on the sheet Footings. B lies along x.")
    draw_plan(plan, work, first, count, len(job.footings), "A4:L33")
    plan.sheet.print_area = "A1:L34"


def _design_chart(book: Workbook, work: Draft, job: Job) -> None:
    note = "The column's unfactored load over the area of a square pad, kPa. The load is central and vertical, and 30% of it is live."
    sheet = Draft(book, "Design chart", [10] + [15] * 7, "Design chart", note)
    last = 4 + len(BREADTHS)
    for row, breadth in enumerate(BREADTHS, 5):
        sheet.put(f"A{row}", breadth, "input", "0.0")
    sheet.put("A4", "B (m)", "header right")
    options = '"code="&code&"; "&more_options'
    work.array(
        f"AR2:AY{2 + len(BREADTHS)}",
        f"=IF(IFERROR({_HAS_GROUND},TRUE),GR_PRESSURES(model,variables,'Design chart'!A5:A{last},,{options}),\"\")",
    )
    for r, row in enumerate(range(4, last + 1)):
        for c in range(1, 8):
            source = f"Workings!{column_letters(44 + c)}{2 + r}"
            sheet.put(
                f"{column_letters(c + 1)}{row}",
                f'=IFERROR({source},"–")',
                "number" if r else "header right",
                "0",
            )
    settles = range(2 + len(TARGETS), 8) if job.ground.stiffnesses else ()
    columns = [*range(1, 2 + len(TARGETS)), *settles]
    breadths = sheet.area(f"A5:A{last}")
    ranges = [
        _below_the_top(work, breadths, c)
        if c in settles
        else (breadths, breadths.cell(0, c).sized(len(BREADTHS), 1))
        for c in columns
    ]
    chart = sheet.chart(
        Chart(
            "Allowable pressure",
            "B (m)",
            "Pressure (kPa)",
            [Series("", (), (), "dashed" if c in settles else "line") for c in columns],
        ),
        ranges,
        f"A{last + 2}:H{last + 24}",
    )
    for series, c in zip(chart.series, columns):
        sheet.name_series(series, sheet.area("A4").cell(0, c))
    chart.series[0].spPr.ln.solidFill, chart.series[0].spPr.ln.w = "000000", 34000
    sheet.sheet.page_setup.orientation = "portrait"


def _below_the_top(work: Draft, breadths: Area, column: int) -> tuple[Area, Area]:
    """A curve of settlement, less its points that lie far above those of strength: they would flatten the chart."""
    count, start = breadths.shape[0], work.area("BA2").cell(0, 2 * column)
    top = f"1.6*MAX({breadths.cell(0, 1).sized(count, 1 + len(TARGETS)).reference})"
    for i in range(count):
        point = [breadths.cell(i, c).reference for c in (0, column)]
        for c, own in enumerate(point):
            work.put(
                start.cell(i, c).address,
                f"=IF({point[1]}>{top},{start.cell(i + 1, c).address},{own})" if i < count - 1 else f"={own}",
            )
    return start.sized(count, 1), start.cell(0, 1).sized(count, 1)
