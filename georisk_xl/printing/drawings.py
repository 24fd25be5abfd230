"""The drawings of a calculation. Lengths on the page are in mm."""

import math
from collections.abc import Mapping, Sequence
from itertools import groupby

import numpy as np

from georisk_xl.analysis.building.neighbours import Placed
from georisk_xl.analysis.building.schedule import BANDS
from georisk_xl.analysis.calculation import figure
from georisk_xl.footing.footing import Footing, Soil
from georisk_xl.printing.document import WIDTH, Drawing, Shape
from georisk_xl.report.page import COLOURS
from georisk_xl.report.report import Series
from georisk_xl.site.findings import Stratum
from georisk_xl.site.soils import SOIL_COLOURS, colour_group

_GREY, _BLUE, _CONCRETE, _MOST_HOLES = "595959", "1F78B4", "D9D9D9", 40


def _box(left: float, top: float, right: float, bottom: float, colour: str, pen: float = 0.0) -> Shape:
    return Shape("area", [(left, top), (right, top), (right, bottom), (left, bottom)], colour, pen)


def _label(
    x: float, y: float, text: str, anchor: str = "left", size: float = 8.0, colour: str = "000000"
) -> Shape:
    return Shape("text", [(x, y)], colour, size, text, anchor)


def _tint(colour: str) -> str:
    return "".join(f"{round(0.35 * part + 0.65 * 255):02X}" for part in bytes.fromhex(colour))


def _dimension(start: tuple[float, float], end: tuple[float, float], text: str) -> list[Shape]:
    level = start[1] == end[1]
    ticks = [
        Shape("line", [(x - (not level), y - level), (x + (not level), y + level)], size=0.4)
        for x, y in (start, end)
    ]
    x, y = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
    return [
        Shape("line", [start, end], size=0.4),
        *ticks,
        _label(x, y + 2.2, text, "center") if level else _label(x + 1.5, y, text),
    ]


def _steps(low: float, high: float, most: int = 7) -> list[float]:
    rough = (high - low) / most
    step = next(
        size * 10 ** math.floor(math.log10(rough))
        for size in (1, 2, 5, 10)
        if size * 10 ** math.floor(math.log10(rough)) >= rough
    )
    return [step * i for i in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]


def _strength(soil: Soil) -> str:
    if not soil.has_strength:
        return ""
    drained = [f"φ′ {soil.phi:.1f}°", *[f"c′ {figure(soil.c)} kPa"] * bool(soil.c)]
    su = soil.c if soil.undrained else soil.short_term_su
    return ", ".join(
        [*([] if soil.undrained else drained), *([] if su is None else [f"su {figure(round(su, 1))} kPa"])]
    )


def _layers(
    footing: Footing,
    names: Sequence[str],
    left: float,
    right: float,
    top: float,
    scale: float,
    deepest: float,
) -> list[Shape]:
    """With their mean strengths at the left, and the water."""
    layers, shapes, labels, free = footing.ground.layers, list[Shape](), list[Shape](), top
    for i, (soil, bottom) in enumerate(zip(layers, [*(soil.top for soil in layers[1:]), deepest])):
        if soil.top >= min(bottom, deepest):
            continue
        name = names[i] if i < len(names) else ""
        colour = SOIL_COLOURS[
            colour_group(
                name or ("CLAY" if soil.undrained else "SAND" if soil.has_strength else "MADE GROUND")
            )
        ]
        y = top + soil.top * scale
        shapes += [
            _box(left, y, right, top + min(bottom, deepest) * scale, _tint(colour)),
            Shape("line", [(left, y), (right, y)], _GREY, 0.4),
        ]
        free = max(y + 1.9, free + 3.0 * bool(labels))
        labels.append(
            _label(
                left + 1,
                free,
                "; ".join(
                    filter(
                        None,
                        (f"{i + 1}: {name[:24].capitalize()} from {figure(soil.top)} m", _strength(soil)),
                    )
                ),
                size=7.5,
            )
        )
    if footing.ground.water is not None and (water := max(footing.ground.water, 0)) < deepest:
        shapes.append(Shape("dashed", [(left, top + water * scale), (right, top + water * scale)], _BLUE))
        labels.append(
            _label(right - 1, top + water * scale + 1.9, f"Water at {figure(water)} m", "right", 7.5, _BLUE)
        )
    return shapes + labels


def section(footing: Footing, names: Sequence[str] = (), thickness: float | None = None) -> Drawing:
    """Along B, to scale, from a footing of plain numbers."""
    b, d, height, middle = footing.breadth, footing.depth, 50.0, 0.62 * WIDTH
    thickness = thickness or min(b / 4, 0.6)
    deepest = max(
        d + max(b, 1.5), *(soil.top + 0.5 for soil in footing.ground.layers if soil.top < d + 2.5 * b)
    )
    scale = min((height - 6) / (deepest + max(thickness - d, 0)), 60 / b)
    top = 6 + max(thickness - d, 0) * scale
    half, base = b * scale / 2, top + d * scale
    slab, column = base - thickness * scale, min(0.2 * scale, half / 3)
    outline = [
        (-half, base),
        (half, base),
        (half, slab),
        (column, slab),
        (column, min(slab, top) - 4),
        (-column, min(slab, top) - 4),
        (-column, slab),
        (-half, slab),
    ]
    across = (
        "a circle"
        if footing.circle
        else "a strip"
        if footing.length is None
        else f"L = {footing.length:.2f} m"
    )
    shapes = [
        *_layers(footing, names, 0, WIDTH, top, scale, (height - top) / scale),
        Shape("area", [(middle + x, y) for x, y in outline], _CONCRETE, 0.7),
        *_dimension((middle - half, base + 2.5), (middle + half, base + 2.5), f"B = {b:.2f} m; {across}"),
        *(_dimension((middle + half + 3, top), (middle + half + 3, base), f"D = {d:.2f} m") if d else ()),
    ]
    return Drawing(WIDTH, height, shapes)


def ground(footing: Footing, names: Sequence[str], strata: Sequence[Stratum]) -> Drawing:
    """The model, beside the log of each hole."""
    holes = list(dict.fromkeys(stratum.location for stratum in strata))[:_MOST_HOLES]
    deepest = max(footing.depth + 5, footing.ground.layers[-1].top + 2)
    top, height, right = 5.0, 80.0, 95.0 if holes else WIDTH
    scale, pitch = (height - top - 8) / deepest, min((WIDTH - right - 4) / max(len(holes), 1), 14)
    shapes = [_label(6, top + z * scale, f"{z:g}", "right", 7) for z in _steps(0, deepest)] + [
        _label(8, 2, "Depth in m, and the model at its means", size=7)
    ]
    shapes += _layers(footing, names, 8, right, top, scale, deepest)
    shown = [stratum for stratum in strata if stratum.location in holes and stratum.top < deepest]
    for stratum in shown:
        x = right + 4 + holes.index(stratum.location) * pitch
        shapes.append(
            _box(
                x,
                top + stratum.top * scale,
                x + 0.7 * pitch,
                top + min(stratum.base, deepest) * scale,
                SOIL_COLOURS[colour_group(stratum.soil)],
            )
        )
    if pitch >= 9:
        shapes += [
            _label(right + 4 + (i + 0.35) * pitch, 2, hole[:7], "center", 7) for i, hole in enumerate(holes)
        ]
    elif holes:
        shapes.append(_label(right + 4, 2, f"The logs of {len(holes)} holes", size=7))
    base = top + footing.depth * scale
    shapes += [
        Shape("dashed", [(right - 25, base), (min(right + 4 + len(holes) * pitch, WIDTH), base)], size=0.9),
        _label(right - 1, base - 1.9, f"Base at {figure(footing.depth)} m", "right", 7.5),
    ]
    groups = dict.fromkeys(colour_group(stratum.soil) for stratum in shown)
    return Drawing(
        WIDTH,
        height,
        shapes + _legend({name.capitalize(): SOIL_COLOURS[name] for name in groups}, height - 3),
    )


def _legend(colours: Mapping[str, str], y: float) -> list[Shape]:
    shapes, x = [], 8.0
    for name, colour in colours.items():
        shapes += [_box(x, y - 1, x + 3, y + 1, colour), _label(x + 4, y, name, size=7.5)]
        x += 9 + 1.35 * len(name)
    return shapes


def plan(pads: Sequence[Placed], bands: Sequence[int], circles: bool) -> Drawing:
    """To scale, with each pad in the colour of its band of β."""
    points, sides = (
        np.array([(pad.x, pad.y) for pad in pads]),
        np.array([(pad.breadth, pad.length) for pad in pads]),
    )
    low, high = (points - sides / 2).min(axis=0), (points + sides / 2).max(axis=0)
    scale = float(min((WIDTH - 16) / (high - low)[0], 105 / (high - low)[1], 15))
    left, height = (WIDTH - scale * (high - low)[0]) / 2, float(scale * (high - low)[1]) + 16
    shapes, labels = list[Shape](), list[Shape]()
    for pad, band in zip(pads, bands):
        x, y = float(left + (pad.x - low[0]) * scale), float(2 + (high[1] - pad.y) * scale)
        wide, tall, colour = pad.breadth * scale / 2, pad.length * scale / 2, _tint(BANDS[band][2])
        rim = [
            (x + wide * math.cos(i * math.pi / 12), y + wide * math.sin(i * math.pi / 12)) for i in range(24)
        ]
        shapes.append(
            Shape("area", rim, colour, 0.4)
            if circles
            else _box(x - wide, y - tall, x + wide, y + tall, colour, 0.4)
        )
        labels.append(
            _label(
                x,
                y,
                pad.name if len(pad.name) < 9 else pad.name[:7] + "…",
                "center",
                7.5 if len(pads) < 80 else 4.5,
            )
        )
    bar = _steps(0, 30 / scale, 2)[1]
    shapes += _dimension((WIDTH - 8 - bar * scale, height - 7), (WIDTH - 8, height - 7), f"{bar:g} m")
    return Drawing(
        WIDTH,
        height,
        shapes
        + labels * (len(pads) <= 400)
        + _legend({label: _tint(colour) for _, label, colour in BANDS}, height - 5),
    )


def chart(lines: Sequence[Series], x_title: str, y_title: str, highest: float | None = None) -> Drawing:
    """From zero up. A line ends where it leaves the frame."""
    xs = [float(x) for line in lines for x in line.x]
    low, high, highest = min(xs), max(xs), highest or 1.05 * max(y for line in lines for y in line.y)
    left, right, top, bottom = 16.0, WIDTH - 42, 7.0, 74.0

    def at(x: float, y: float) -> tuple[float, float]:
        return left + (x - low) / (high - low) * (right - left), bottom - y / highest * (bottom - top)

    shapes = [_label(0, 2, y_title), _label((left + right) / 2, bottom + 8, x_title, "center")]
    for x in _steps(low, high, 10):
        shapes += [
            Shape("line", [at(x, 0), at(x, highest)], _CONCRETE, 0.4),
            _label(at(x, 0)[0], bottom + 3, f"{x:g}", "center"),
        ]
    for y in _steps(0, highest):
        shapes += [
            Shape("line", [at(low, y), at(high, y)], _CONCRETE, 0.4),
            _label(left - 2, at(low, y)[1], f"{y:g}", "right"),
        ]
    for i, line in enumerate(lines):
        kind, colour, pen = (
            "dashed" if line.style == "dashed" else "line",
            "000000" if i == 0 else COLOURS[(i - 1) % len(COLOURS)],
            1.6 if i == 0 else 1.0,
        )
        fine = np.linspace(float(line.x[0]), float(line.x[-1]), 200)
        points = zip(fine.tolist(), np.interp(fine, [float(x) for x in line.x], line.y).tolist())
        for inside, run in groupby(points, lambda point: point[1] <= highest):
            if inside and len(placed := [at(*point) for point in run]) > 1:
                shapes.append(Shape(kind, placed, colour, pen))
        shapes += [
            Shape(kind, [(right + 3, top + 5 * i + 2), (right + 11, top + 5 * i + 2)], colour, pen),
            _label(right + 12, top + 5 * i + 2, line.name),
        ]
    return Drawing(WIDTH, bottom + 11, shapes)
