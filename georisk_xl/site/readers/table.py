"""A table of tests in a CSV file or a workbook: a column a quantity, or the columns Quantity and Value."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

from georisk_xl.cells.spelling import keyword, number, split_unit
from georisk_xl.errors import InputError, UnusableFile
from georisk_xl.site.findings import QUANTITIES, UNKNOWN, Site, Test, bound_of, factor, is_marker, scaled_text
from georisk_xl.site.readers.columns import is_header, is_row_of_units, named, told_apart
from georisk_xl.site.readers.rows import Sheet, sheets_of
from georisk_xl.site.soils import principal_soil
from georisk_xl.site.spt import add_spt

_EMPTY = frozenset(("", "-", "—", "na", "n/a", "nan", "nr", "np", "#n/a", "null", "none", "dry"))
_SUMMARY = re.compile(
    r"(?i)(sub|grand )?totals?|sum|mean|average|avg|median|min(imum)?|max(imum)?|s\.?d\.?|std\.? ?(dev\w*)?|standard deviation|cov|count"
)
_NUMERIC = re.compile(r"[-+\d.,eE' \xa0−]*\d[-+\d.,eE' \xa0]*")
_IN_MPA = {"qc": 150, "fs": 5, "u2": 5}  # with no unit, these are MPa up to this value


def read(content: bytes, file: str, site: Site) -> None:
    """Adds the tests of each sheet that has a header with a depth."""
    sheets = [
        (sheet, top)
        for sheet in sheets_of(content, file, is_header)
        for top in [_header_row(sheet)]
        if top is not None
    ]
    if not sheets:
        raise UnusableFile(
            f"{file}, line 1: this is not AGS, GEF or BRO XML, and no header has Depth, so add one such as Depth (m), su (kPa)."
        )
    for sheet, top in sheets:
        if sheet.name not in ("Refusals", "Strata") or all(other.name != "Tests" for other, _ in sheets):
            try:
                _Table(sheet, top, file, site).read(sheet.name if len(sheets) > 1 else Path(file).stem)
            except InputError as error:
                raise UnusableFile(str(error)) from None


def _header_row(sheet: Sheet) -> int | None:
    return next((r for r, row in enumerate(sheet.rows[:40]) if is_header(row)), None)


class _Table:
    def __init__(self, sheet: Sheet, top: int, file: str, site: Site) -> None:
        self.sheet, self.file, self.site, self.header = sheet, file, site, sheet.rows[top]
        self.where, self.start = f"{sheet.place} {top + 1}", top + 1
        columns = [named(title) for title in self.header]
        if sheet.rows[top + 1 :] and is_row_of_units(units := sheet.rows[top + 1], columns):
            stated = [cell.strip("()[] ") for cell in units] + [""] * len(columns)
            columns = [
                column._replace(unit=self._agreed(column.name, [column.unit, unit], self.where))
                for column, unit in zip(columns, stated)
            ]
            self.start += 1
        self.columns = told_apart(columns, sheet.rows[self.start :], self.where, site, file)
        self.at = {column.name: c for c, column in reversed(list(enumerate(self.columns))) if column.name}
        self.depth = next(self.at[name] for name in ("depth", "from", "z") if name in self.at)
        self.measured = [c for c, column in enumerate(self.columns) if column.name in (*QUANTITIES, "value")]
        self.unit_columns = [c for c, column in enumerate(self.columns) if column.name == "unit"]
        self.scales: dict[tuple[str, str], float] = {}
        self.impossible, self.numbers = Counter[str](), Counter[str]()

    def read(self, location: str) -> None:
        depths = defaultdict[str, list[float]](list)
        for line, row in self._rows():
            where = f"{self.sheet.place} {line}"
            location = self._cell(row, "location") or location  # a name may stand once, over its rows
            results = list(self._results(row, where))
            if results and row[self.depth].casefold() in _EMPTY:
                self.site.left_out[f"rows of {self.file} with no depth"] += 1
            elif results:
                typed, unit = split_unit(
                    re.sub(
                        r"(?<=\d)(?=m$|ft$)",
                        " ",
                        re.split(r"(?<=\d)\s*(?:[-–]|to)\s*(?=\d)", row[self.depth])[0],
                    )
                )
                depth = _number(typed, where, "depth") * self._scale(
                    "depth", self._agreed("depth", [self.columns[self.depth].unit, unit], where), where
                )
                depths[location].append(depth)
                self._add(
                    row,
                    Test(
                        location,
                        round(abs(depth), 6),
                        self._soil(row),
                        "",
                        0.0,
                        self.file,
                        self._cell(row, "stratum"),
                    ),
                    results,
                )
        self._refuse_levels(depths)
        for name, count in self.impossible.items():
            if 2 * count > self.numbers[name]:
                unit = QUANTITIES[name].unit
                raise UnusableFile(
                    f"{self.where}: most values of {name} are not possible{f' in {unit}' if unit else ''}, so give their unit in the header, or rename the column."
                )

    def _rows(self) -> Iterator[tuple[int, list[str]]]:
        width = len(self.header)
        labels = [
            c
            for c in range(width)
            if c not in self.measured
            and self.columns[c].name in ("", "location", "soil", "stratum", "depth", "from", "z")
        ]
        labels = [c for c in labels if self.columns[c].name or c <= self.depth]
        for line, row in enumerate(self.sheet.rows[self.start :], self.start + 1):
            if any(row[width:]) and not self.sheet.name:
                raise UnusableFile(
                    f"{self.sheet.place} {line}: there are more values than headings, so fix the line."
                )
            row = row + [""] * (width - len(row))
            if any(row[c][:1].isalpha() and _SUMMARY.fullmatch(row[c].rstrip(": ")) for c in labels):
                self.site.left_out[f"rows of totals or means in {self.file}"] += 1
            elif any(row) and row[self.depth] != self.header[self.depth]:
                yield line, row

    def _cell(self, row: list[str], name: str) -> str:
        return row[self.at[name]] if name in self.at else ""

    def _soil(self, row: list[str]) -> str:
        described = self._cell(row, "soil") or self._cell(row, "stratum")
        return principal_soil(described, self._cell(row, "stratum")) if described else UNKNOWN

    def _results(self, row: list[str], where: str) -> Iterator[tuple[str, float | str]]:
        for c in self.measured:
            _, name, unit = self.columns[c]
            typed, units = row[c], [unit]
            if name == "value" and typed:
                _, name, unit = named(self._cell(row, "quantity"))
                units.append(unit)
                if name not in QUANTITIES:
                    self.site.left_out[f"rows of {self.file} with no known quantity"] += 1
                    continue
            if typed.casefold() in _EMPTY or is_marker(typed):
                self.site.left_out[f"void readings of {name}"] += bool(typed)
                continue
            if not _NUMERIC.fullmatch(typed) and name not in ("N", "N60"):
                typed, unit = split_unit(re.sub(r"(?<=\d)(?=[kMG]?Pa|[pkt]s[fi])", " ", typed))
                units.append(unit)
            unit = self._agreed(name, [*units, self._unit_beside(row, c, name, any(units), where)], where)
            scale = self._scale(name, unit, where)
            if not _NUMERIC.fullmatch(typed) or bound_of(typed):
                yield name, typed if name in ("N", "N60") else scaled_text(typed, scale)
                continue
            value = _number(typed, where, name)
            if not unit and value > _IN_MPA.get(name, 1e99):
                raise InputError(
                    where, f"{name} has no unit that fits it, so give one in the header, as in {name} (kPa)."
                )
            self.numbers[name] += 1
            self.impossible[name] += not QUANTITIES[name].low <= value * scale <= QUANTITIES[name].high
            yield name, round(value * scale, 9)

    def _unit_beside(self, row: list[str], c: int, name: str, has_one: bool, where: str) -> str:
        """A Unit column is for the column to its left, or for any other that it fits and that has no unit of its own."""
        if not self.unit_columns:
            return ""
        if c + 1 in self.unit_columns and (len(self.unit_columns) > 1 or len(self.measured) == 1):
            return row[c + 1]
        unit = row[self.unit_columns[0]] if len(self.unit_columns) == 1 else ""
        if not unit or len(self.measured) == 1:
            return unit
        fits = [
            other
            for other in self.measured
            if row[other] and factor(unit, QUANTITIES.get(self.columns[other].name, QUANTITIES["su"]).unit)
        ]
        if not fits:
            raise InputError(
                where, f'The unit "{unit}" fits no column, so give each column its unit in the header.'
            )
        return unit if c in fits and not has_one and name not in ("N", "N60") else ""

    def _agreed(self, name: str, units: list[str], where: str) -> str:
        stated = [unit for unit in units if unit.strip("-")]
        ours = QUANTITIES[name].unit if name in QUANTITIES else "m" if name != "value" else "kPa"
        if len(stated) > 1 and len({factor(unit, ours) for unit in stated}) > 1:
            raise InputError(where, f"{name} is given in both {' and '.join(stated)}, so keep one of them.")
        return stated[0] if stated else next(filter(None, units), "")

    def _scale(self, name: str, unit: str, where: str) -> float:
        if (name, unit) not in self.scales:
            ours = QUANTITIES[name].unit if name in QUANTITIES else "m"
            usual = "MPa" if name in _IN_MPA else ours
            if (scale := factor(unit.strip("-") or usual, ours)) is None:
                raise InputError(
                    where,
                    f'{name} has no unit that fits it ("{unit}"), so give one in the header, as in {name} ({ours or "-"}).',
                )
            if not unit and ours in ("kPa", "kN/m³", "m²/MN"):
                self.site.notes.append(f"{self.file} states no unit for {name}, so {usual} is taken.")
            self.scales[name, unit] = scale
        return self.scales[name, unit]

    def _add(self, row: list[str], test: Test, results: list[tuple[str, float | str]]) -> None:
        found, note = dict(results), self._cell(row, "note")
        blows, corrected, stated = found.get("N"), found.get("N60"), self._cell(row, "energy").rstrip("% ")
        energy = float(stated) if re.fullmatch(r"\d+\.?\d*", stated) else None
        if (
            isinstance(blows, float)
            and isinstance(corrected, float)
            and blows
            and 25 <= 60 * corrected / blows <= 100
        ):
            energy = 60 * corrected / blows
        for name, value in results:
            result = Test(test[0], test[1], test[2], name, value, test[5], test[6], note)
            if name == "N" or (name == "N60" and isinstance(value, str)):
                add_spt(self.site, result, energy if name == "N" else None)
            elif name != "N60" or energy is None or blows is None:
                self.site.add(result)

    def _refuse_levels(self, depths: dict[str, list[float]]) -> None:
        """A z is a depth only where it grows from near 0 down each hole."""
        if self.columns[self.depth].name != "z":
            return
        mapped = any(keyword(column.title) in ("x", "xm", "easting", "elevation") for column in self.columns)
        grows = all(0 <= run[0] <= 5 and all(a <= b for a, b in pairwise(run)) for run in depths.values())
        if mapped or not grows:
            raise UnusableFile(
                f'{self.where}: "{self.header[self.depth]}" may be a level. If it is the depth below the ground, head it Depth; if not, add that column.'
            )


def _number(typed: str, where: str, name: str) -> float:
    try:
        value = float(typed)
    except ValueError:
        return number(typed, where, name)
    return value if abs(value) < 1e300 else number(typed, where, name)
