"""A footing's section, drawn to scale by a scatter chart whose points are formulas."""

from collections.abc import Callable, Sequence
from typing import Any

from georisk_xl.cells.areas import column_letters
from georisk_xl.problem.builtin.quantities import SUFFIXES
from georisk_xl.report.report import DECIMAL
from georisk_xl.workbooks.drafting import Draft

Points = Sequence[tuple[Any, Any]]
_WIDE, _ABOVE = 1.9, 0.22  # the frame, in its own depth
_GREY, _BLUE, _BROWN = "595959", "1F78B4", "8C6D31"


def draw_section(
    sheet: Draft, work: Draft, mean: Callable[[str], str], rows: str, address: str, corner: str
) -> None:
    """`mean` gives the formula of a row's mean, and `rows` holds their names. The points are worked out on `work`, from `corner`."""
    start = work.area(corner)
    names = ["B", "D", "water", "Frame", *(f"top{suffix}" for suffix in SUFFIXES[1:])]
    cell = {name: f"${column_letters(start.left + 1)}${start.top + i}" for i, name in enumerate(names)}
    b, d, frame = cell["B"], cell["D"], cell["Frame"]
    formulas = {name: mean(name) for name in names} | {
        "water": f"MAX({mean('water')},0)",
        "top_2": f"IF({mean('thickness')}>0,{d}+{mean('thickness')},{mean('top_2')})",
        "Frame": f"MAX({d}+{b},1.2*MAX({cell['top_2']}:{cell['top_10']}),1.1*{cell['water']},1)",
    }
    for i, name in enumerate(names):
        work.line(start.cell(i, 0).address, [name, f"={formulas[name]}"], "number", DECIMAL)
    half, base, water = f"{b}/2/{frame}", f"-{d}/{frame}", f"-{cell['water']}/{frame}"
    top, left, wet = f"{base}+MIN(0.25*{b},0.6)/{frame}", f"-{half}", f'COUNTIF({rows},"water")'
    tops = [f"-{cell[name]}/{frame}" for name in names[4:]]
    boundaries = [(x, y) for y in (0, *tops) for x in (-_WIDE, _WIDE, -_WIDE)]
    lines: dict[str, tuple[str, Points]] = {
        "Layers": (_BROWN, boundaries),
        "Water": (_BLUE, [(-_WIDE, water), (f"IF({wet}>0,1,-1)*{_WIDE}", water)]),
        "Footing": (
            "000000",
            [
                (half, base),
                (half, top),
                (0.04, top),
                (0.04, 0.12),
                (-0.04, 0.12),
                (-0.04, top),
                (left, top),
                (left, base),
                (half, base),
            ],
        ),
        "Breadth": (
            _GREY,
            [
                (x, f"{base}-{y}")
                for x, y in (
                    (left, 0.02),
                    (left, 0.06),
                    (left, 0.04),
                    (half, 0.04),
                    (half, 0.02),
                    (half, 0.06),
                )
            ],
        ),
        "Depth": (
            _GREY,
            [(f"{half}+{x}", y) for x, y in ((0.1, 0), (0.1, base), (0.08, base), (0.12, base))],
        ),
    }
    labels = [
        (f'"B = "&FIXED({b},2)', 0, f"{base}-0.04", "b"),
        (f'"D = "&FIXED({d},2)', f"{half}+0.1", f"{base}/2", "r"),
        (f'IF({wet}>0,"Water at "&FIXED({cell["water"]},2)," ")', 1.5, water, "t"),
    ]
    for suffix, y in zip(SUFFIXES, [0, *tops]):
        su, phi, depth = mean("su" + suffix), mean("phi" + suffix), cell.get("top" + suffix)
        soil = f'IF({phi}>0,": φ′ "&ROUND({phi},1),"")&IF({su}>0,": su "&ROUND({su},1),"")'
        text = f'IF({depth}>0,"From "&FIXED({depth},2)&{soil}," ")' if depth else f'"Layer 1"&{soil}'
        labels.append((text, -_WIDE, f"{y}-0.05", "r"))
    row, ranges = len(names) + 1, {}

    def place(name: str, first: str, points: Points) -> None:
        nonlocal row
        work.put(start.cell(row, 0).address, first)
        ranges[name] = start.cell(row, 1).sized(len(points), 2).address
        for point in points:
            work.line(
                start.cell(row, 1).address,
                [f"={value}" if isinstance(value, str) else value for value in point],
                "number",
                DECIMAL,
            )
            row += 1

    for name, (_, points) in lines.items():
        place(name, name, points)
    first_label = row
    for i, (text, x, y, _) in enumerate(labels):
        place(f"Label {i}", f"={text}", [(x, y)])
    chart = sheet.lines(work, ("Section along B, to scale", "", ""), ranges, address, dashed=("Water",))
    for series, (colour, _) in zip(chart.series, lines.values()):
        series.spPr.ln.solidFill, series.spPr.ln.w = colour, 19050 if colour == "000000" else 9525
    for i, (series, (*_, side)) in enumerate(zip(chart.series[len(lines) :], labels)):
        sheet.label_points(series, start.cell(first_label + i, 0), side)
    chart.legend = None
    sheet.to_scale(chart, (-_WIDE, _WIDE), (-1.0, _ABOVE), 700, 280)
