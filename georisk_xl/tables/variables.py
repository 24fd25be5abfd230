"""Reads the variables table, as people type it."""

import difflib
import math
import re
from collections.abc import Callable
from functools import lru_cache

from georisk_xl import limits
from georisk_xl.cells.block import Block
from georisk_xl.cells.book import Book
from georisk_xl.cells.spelling import keyword, number, shown, split_unit, suggestion, tidy
from georisk_xl.cells.values import CellError, Value, is_blank
from georisk_xl.errors import InputError
from georisk_xl.probability.parameters import DISTRIBUTIONS
from georisk_xl.tables.variable import Row, Variable

_HEADERS = {
    "Name": "name names variable variables variablename var parameter parameters symbol",
    "Distribution": "distribution distributions dist distr distributiontype type pdf",
    "Mean": "mean meanvalue average avg μ mu meanμ",
    "SD": "sd std stdev stddev stddeviation standarddeviation standarddev σ sigma sdσ",
    "COV": "cov cv coefficientofvariation coeffofvariation coefofvariation coeffofvar",
    "Min": "min minimum lower lowerbound lowerlimit",
    "Max": "max maximum upper upperbound upperlimit",
    "Lx": "lx ax",
    "Ly": "ly ay",
    "Characteristic": "characteristic characteristicvalue char xk",
    "Theta x": "thetax θx thetah θh",
    "Theta y": "thetay θy thetav θv thetaz θz",
    "DOF": "dof degreesoffreedom df",
    "Cell": "cell inputcell",
    "Unit": "unit units",
    "Notes": "note notes comment comments description remark remarks source reference meaning no id",
}
_DISTANCES = ("Lx", "Ly", "Theta x", "Theta y")
_COLUMNS = {word: column for column, words in _HEADERS.items() for word in words.split()}
_SPELLINGS = {
    "normal": "n norm gauss gaussian",
    "lognormal": "ln logn lognorm lognormal",
    "uniform": "u unif rectangular",
    "triangular": "tri triang triangle",
    "exponential": "exp expon expd",
    "gumbel": "gumbelmax ev1 evi extremevalue1 extremevaluei extremevaluetypei extremevaluetype1",
    "frechet": "ev2 evii extremevalue2 extremevalueii extremevaluetypeii extremevaluetype2",
    "truncated normal": "truncnormal truncnorm normaltruncated",
    "constant": "constant const deterministic fixed none",
}
_DISTRIBUTIONS = {keyword(name): name for name in DISTRIBUTIONS} | {
    word: name for name, words in _SPELLINGS.items() for word in words.split()
}


def header_columns(row: tuple[Value, ...] | list[Value]) -> dict[int, str]:
    return {
        i: column for i, value in enumerate(row) if isinstance(value, str) and (column := column_name(value))
    }


def is_header(row: tuple[Value, ...] | list[Value]) -> bool:
    return _is_header(tuple(row))


@lru_cache(maxsize=256)
def _is_header(row: tuple[Value, ...]) -> bool:
    return {"Name", "Mean"} <= set(header_columns(row).values())


@lru_cache(maxsize=1024)
def column_name(header: str) -> str | None:
    return _COLUMNS.get(keyword(header)) or _COLUMNS.get(keyword(split_unit(header)[0]))


def distribution_name(value: Value, where: object) -> str:
    word = keyword(value).removesuffix("distribution") if isinstance(value, str) else None
    if word not in _DISTRIBUTIONS:
        raise InputError(
            where,
            f"Distribution is {shown(value)}, which is not known. {suggestion(str(value), DISTRIBUTIONS)}",
        )
    return _DISTRIBUTIONS[word]


def read_variables(
    block: Block, book: Book | None, has_direction: Callable[[str], bool] = lambda name: False
) -> tuple[tuple[Variable, ...], tuple[str, ...]]:
    """The variables, and any warnings. `has_direction` says by its name if a row is a force or a moment."""
    top = next((r for r, row in enumerate(block.values) if is_header(list(row))), None)
    # An Excel table's name leaves out its header.
    if top is None and book and block.area and block.area.top > 1:
        taller = block.area._replace(top=block.area.top - 1)
        block = Block([*book.values(taller.sized(1, taller.shape[1])), *block.values], taller)
        top = 0 if is_header(list(block.values[0])) else None
    if top is None:
        raise InputError(
            block.where(),
            "The variables table has no header row with Name and Mean. Include the header in the range.",
        )
    columns, warnings = _read_header(block, top)
    titles, places = (
        {column: str(block.values[top][c]) for column, c in columns.items()},
        tuple(columns.items()),
    )
    headers, variables = tuple(titles.items()), dict[str, Variable]()
    for r in range(top + 1, len(block.values)):
        line = block.values[r]
        typed: dict[str, Value] = {
            column: value
            for column, c in places
            if (value := line[c]) is not None and (type(value) is float or not _is_void(value))
        }
        if typed.keys() <= {"Notes", "Unit"}:
            continue
        row = Row(block.area.cell(r, 0) if block.area else f"{block.label}, row {r + 1}", places)
        directed = isinstance(name := typed.get("Name"), str) and has_direction(split_unit(name)[0])
        if _needs_book(typed.get("COV"), titles.get("COV", "")):
            variable = _read_row(row, typed, titles, book, directed)
        else:  # as the user types, only one row changes
            variable = _remembered_row(row, headers, directed, tuple(typed), *typed.values())
        if twin := variables.get(variable.key):
            raise InputError(
                row.where(),
                f"The name {variable.name} is repeated; see {twin.row.where()}. Rename or remove one (letter case does not count).",
            )
        variables[variable.key] = variable
        if len(variables) > limits.VARIABLES:
            raise InputError(block.where(), f"There are over {limits.VARIABLES} variables. Use fewer.")
    if not variables:
        raise InputError(
            block.where(), "The variables table has no rows. Type a row for each variable under the header."
        )
    return tuple(variables.values()), warnings


def _is_void(value: Value) -> bool:
    return value is None or (isinstance(value, str) and tidy(value) in ("", "-", "—"))


def _read_header(block: Block, top: int) -> tuple[dict[str, int], tuple[str, ...]]:
    header = block.values[top]
    known = header_columns(list(header))
    columns: dict[str, int] = {}
    for c, column in known.items():
        if column in columns and column != "Notes":
            raise InputError(
                block.where(top, c),
                f"This is a second {column} column; see {block.where(top, columns[column])}. Rename or remove one.",
            )
        columns[column] = c
    warnings = []
    for c, title in enumerate(header) if len(known) < len(header) else ():
        below = [row[c] for row in block.values[top + 1 :] if not is_blank(row[c])] if c not in known else []
        if not below:
            continue
        near = [
            _COLUMNS[word] for word in difflib.get_close_matches(keyword(str(title)), _COLUMNS, cutoff=0.75)
        ]
        near = [column for column in near if column not in columns and column != "Notes"]
        numeric = any(isinstance(value, float) for value in below)
        spells_distributions = "Distribution" not in columns and any(
            keyword(str(value)) in _DISTRIBUTIONS for value in below
        )
        if (
            isinstance(title, CellError)
            or (title and near)
            or spells_distributions
            or (numeric and not {"SD", "COV"} & columns.keys())
        ):
            remedy = f"Did you mean {near[0]}?" if title and near else f"Use one of: {', '.join(_HEADERS)}."
            raise InputError(
                block.where(top, c), f"The column's header is {shown(title)}, which is not known. {remedy}"
            )
        if numeric:
            warnings.append(
                f"{block.where(top, c)}: The numbers in the column headed {shown(title)} are not used."
            )
    return columns, tuple(warnings)


def _needs_book(cov: Value, header: str) -> bool:
    """Whether the meaning of a COV depends on its cell's format."""
    return isinstance(cov, float) and (cov > 1 or "%" in header)


@lru_cache(maxsize=4096, typed=True)
def _remembered_row(
    row: Row,
    headers: tuple[tuple[str, str], ...],
    has_direction: bool,
    columns: tuple[str, ...],
    *values: Value,
) -> Variable:
    return _read_row(row, dict(zip(columns, values)), dict(headers), None, has_direction)


def _read_row(
    row: Row,
    typed: dict[str, Value],
    headers: dict[str, str],
    book: Book | None,
    has_direction: bool,
) -> Variable:
    title = typed.get("Name")
    if not isinstance(title, str):
        raise InputError(row.where(), f"Name is {shown(title)}. Type a name, or clear the row.")
    name, unit = split_unit(title)
    units = [unit, tidy(str(typed.get("Unit", "")))]

    def read(column: str) -> float | None:
        value = typed.get(column)
        if value is None or (type(value) is float and math.isfinite(value)):
            return value
        if isinstance(value, str) and column != "COV":
            bare, after = split_unit(
                re.sub(r"(?<=\d)(?=[kMG]?Pa|[kM]N|deg|[cm]?m\b|ft|in\b|kip|[pkt]s[fi]|pcf)", " ", value)
            )
            if after and after != "%":
                value = bare
                _expect_metres(column, after, row)
                units.append("" if column in _DISTANCES else after)
        return number(value, row.where(column), f"{name}: {column}")

    mean, sd, cov, low, high, lx, ly = (
        read(column) for column in ("Mean", "SD", "COV", "Min", "Max", "Lx", "Ly")
    )
    # Released tables may have notes under this header.
    worded = isinstance(note := typed.get("Characteristic"), str) and tidy(note)[:1].isalpha()
    characteristic = None if worded else read("Characteristic")
    across, down = "Lx", "Ly"
    if by_theta := bool(typed.keys() & {"Theta x", "Theta y"}):
        if lx is not None or ly is not None:
            raise InputError(row.where("Lx"), f"{name} has both Lx or Ly and a Theta. Keep one pair.")
        across, down = "Theta x", "Theta y"
        lx, ly = read(across), read(down)
    for column, value in (("SD", sd), ("COV", cov), (across, lx), (down, ly)):
        if value is not None and (value < 0 or (value == 0 and column in _DISTANCES)):
            raise InputError(row.where(column), f"{name}: {column} is {value:g}. Type a value above 0.")
        if value is not None:
            _expect_metres(column, split_unit(headers[column])[1], row)
    if sd is not None and ("%" in headers["SD"] or "%" in str(typed["SD"])):
        raise InputError(
            row.where("SD"),
            f"{name}: SD is given in percent. Type it under COV, or give the SD in the variable's unit.",
        )
    if cov is not None:
        cov = _fraction(cov, typed["COV"], "%" in headers["COV"], row, book)
    if sd is not None and cov is not None and mean is not None:
        if abs(sd - abs(mean) * cov) > 0.01 * sd:
            raise InputError(
                row.where("SD"),
                f"{name}: SD is {sd:g}, but Mean × COV is {abs(mean) * cov:g}. Clear one of SD and COV.",
            )
        cov = None
    if keyword(header_unit := split_unit(headers["Mean"])[1]) not in _COLUMNS:
        units.append(header_unit)
    stated = list(dict.fromkeys(unit for unit in units if unit))
    kind = _kind(name, row, typed, sd, cov)
    if kind == "constant":
        if mean is None:
            raise InputError(row.where("Mean"), f"{name}: Mean is empty. Type its value.")
        if not (mean if low is None else low) <= mean <= (mean if high is None else high):
            raise InputError(
                row.where("Mean"),
                f"{name}: Mean {mean:g} is not between Min and Max. Change the Mean or the bounds.",
            )
        sd = cov = lx = ly = None
    if (lx is None) != (ly is None):
        raise InputError(
            row.where(across if lx is None else down),
            f"{name}: a random field needs both {across} and {down}. Type both, or clear both.",
        )
    dof = read("DOF") if kind != "constant" else None
    if dof is not None and (dof < 1 or lx or kind not in ("normal", "lognormal")):
        raise InputError(
            row.where("DOF"),
            f"{name}: DOF is 1 or more, and is for a normal or lognormal variable that is no field. Change it, or clear it.",
        )
    variable = Variable(
        name,
        row,
        kind,
        mean,
        sd,
        cov,
        low,
        high,
        lx,
        ly,
        "; ".join(stated),
        typed.get("Cell"),
        characteristic,
        dof if dof and dof < 1e7 else None,
        by_theta,
        has_direction=has_direction,
    )
    _ = variable.marginal  # refuse bad parameters here, at the border
    return variable


def _expect_metres(column: str, unit: str, row: Row) -> None:
    if column in _DISTANCES and unit not in ("", "m"):
        raise InputError(row.where(column), f"{column} is in {unit}. Give it in m.")


def _kind(name: str, row: Row, typed: dict[str, Value], sd: float | None, cov: float | None) -> str:
    spread = sd if cov is None else cov
    if "Distribution" not in typed:
        if not spread and typed.keys() & {"Min", "Max", *_DISTANCES} and spread != 0:
            raise InputError(
                row.where("Distribution"),
                f"{name} has bounds or distances, but no distribution and no spread. Choose a distribution, or clear them.",
            )
        return "normal" if spread else "constant"
    kind = distribution_name(typed["Distribution"], row.where("Distribution"))
    if kind == "constant" and spread:
        raise InputError(
            row.where("Distribution"),
            f"{name} is called constant but has a spread. Clear the spread, or choose a distribution.",
        )
    return (
        "constant" if spread == 0 and (kind == "constant" or not DISTRIBUTIONS[kind].spread_follows) else kind
    )


def _fraction(cov: float, typed: Value, percent_header: bool, row: Row, book: Book | None) -> float:
    """A COV as a fraction, however its percent sign was given."""
    if cov == 0 or "%" in str(typed) or (cov <= 1 and not percent_header):
        return cov
    cell = row.cell("COV")
    if book and cell and isinstance(typed, float) and book.shows_percent(cell) and cov <= 5:
        return cov
    if not percent_header:
        raise InputError(
            row.where("COV"), f"COV is {cov:g}. Did you mean {cov:g}%? Type {cov:g}% or {cov / 100:g}."
        )
    if cov < 1:
        raise InputError(
            row.where("COV"),
            f"COV is {cov:g} under a header in percent, which may mean {cov:g}% or {100 * cov:g}%. Type it with a % sign.",
        )
    return cov / 100
