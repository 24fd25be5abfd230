"""The table of actions: a row a load case, with its kind."""

from typing import NamedTuple

from georisk_xl.cells.block import Block
from georisk_xl.cells.spelling import keyword, number, shown, split_unit, suggestion
from georisk_xl.cells.values import Value, is_blank
from georisk_xl.codes.actions import KINDS, Action
from georisk_xl.errors import InputError
from georisk_xl.probability.distributions import Distribution, ParameterError
from georisk_xl.probability.parameters import distribution
from georisk_xl.tables.headed import NOTES, Headed, text_of
from georisk_xl.tables.variables import distribution_name

COLUMNS = ("Name", "Kind", "Distribution", "Bias", "COV", "Psi0", "Psi2", "Group", "Reverse")
SKIP = "skip"
_HEADERS = {keyword(title): title for title in COLUMNS} | {
    **dict.fromkeys(("action", "case", "loadcase"), "Name"),
    "type": "Kind",
    "dist": "Distribution",
    "ψ0": "Psi0",
    "ψ2": "Psi2",
    "reversible": "Reverse",
    "reverses": "Reverse",
}
_KINDS = {kind: kind for kind in (*KINDS, SKIP)} | {
    "permanent": "dead",
    "imposed": "live",
    "rooflive": "roof",
    "earthquake": "seismic",
    "ignore": SKIP,
}
_YES, _NO = ("yes", "y", "true", "1"), ("", "no", "n", "false", "0")


class LoadCase(NamedTuple):
    action: Action
    multiplier: Distribution | None  # of its characteristic forces; None where that is the constant `bias`
    bias: float
    unsigned: bool  # as a spectrum's results are
    where: str


def read_actions(block: Block, practice: str) -> list[LoadCase]:
    """`practice` chooses the defaults of Bias and COV."""
    table, cases = _headed(block), dict[str, LoadCase]()
    for r in range(table.top + 1, len(block.values)):
        if table.cell(r, "Name") is None and table.cell(r, "Kind") is None:
            continue
        case = _case(table, r, practice)
        if twin := cases.get(case.action.name.casefold()):
            raise InputError(
                case.where,
                f"The action {case.action.name} is repeated; see {twin.where}. Rename or remove one.",
            )
        cases[case.action.name.casefold()] = case
    if all(case.action.kind == SKIP for case in cases.values()):
        raise InputError(
            block.where(), "There is no action. Give each load case a row, with its Name and Kind."
        )
    return list(cases.values())


def _headed(block: Block) -> Headed:
    for r, row in enumerate(block.values[:10]):
        words = [keyword(split_unit(value)[0]) if isinstance(value, str) else "" for value in row]
        if not {"Name", "Kind"} <= {_HEADERS.get(word) for word in words}:
            continue
        columns: dict[str, int] = {}
        for c, word in enumerate(words):
            if word in _HEADERS and _HEADERS[word] not in columns:
                columns[_HEADERS[word]] = c
            elif word not in NOTES and not all(is_blank(line[c]) for line in block.values[r + 1 :]):
                raise InputError(
                    block.where(r, c),
                    f"The actions have a column {shown(row[c])}, which is not known or is repeated. {suggestion(word, COLUMNS)}",
                )
        return Headed(block, r, columns)
    raise InputError(block.where(), "The actions have no header of Name and Kind. Include it in the range.")


def _case(table: Headed, r: int, practice: str) -> LoadCase:
    name, typed, where = text_of(table.cell(r, "Name")), table.cell(r, "Kind"), table.where(r, "Name")
    if not name:
        raise InputError(where, "This action has no name. Type that of its load case.")
    kind = _KINDS.get(keyword(text_of(typed)))
    if kind is None:
        raise InputError(
            table.where(r, "Kind"),
            f"The kind of {name} is {shown(typed)}. Choose one of: {', '.join([*KINDS, SKIP])}.",
        )
    if kind == SKIP:
        return LoadCase(Action(name, kind), None, 1.0, False, where)
    usual = KINDS[kind]

    def entry(column: str, default: float, low: float, high: float) -> float:
        given = table.cell(r, column)
        value = default if given is None else number(given, table.where(r, column), column)
        if not low <= value <= high:
            raise InputError(
                table.where(r, column),
                f"{column} of {name} is {value:g}. Type a value from {low:g} to {high:g}.",
            )
        return value

    bias, cov = usual.us if practice == "US" else usual.europe
    bias, cov = entry("Bias", bias, 0.01, 5), entry("COV", cov, 0, 1.5)
    family = distribution_name(
        table.cell(r, "Distribution") or usual.distribution, table.where(r, "Distribution")
    )
    if family == "constant" and kind != "seismic" and table.cell(r, "COV"):
        raise InputError(table.where(r, "COV"), f"{name} is a constant, but has a COV. Clear one of them.")
    try:
        multiplier = (
            distribution(family, bias, bias * cov, None, None) if cov and family != "constant" else None
        )
    except ParameterError:
        raise InputError(
            table.where(r, "Distribution"),
            f"A {family} distribution needs more than a Bias and a COV. Choose normal, lognormal or gumbel.",
        ) from None
    reverse, group = (
        _reverse(table.cell(r, "Reverse"), table.where(r, "Reverse")),
        text_of(table.cell(r, "Group")).casefold(),
    )
    if kind == "dead" and (group or reverse != "no"):
        raise InputError(
            table.where(r, "Group" if group else "Reverse"),
            f"{name} is dead, so it always acts, and one way. Clear this cell.",
        )
    action = Action(
        name, kind, entry("Psi0", usual.psi0, 0, 1), entry("Psi2", usual.psi2, 0, 1), group, reverse == "yes"
    )
    return LoadCase(action, multiplier, bias, reverse == "spectrum", where)


def _reverse(value: Value, where: str) -> str:
    word = keyword(text_of(value))
    if word not in (*_YES, *_NO, "spectrum"):
        raise InputError(
            where, f"Reverse is {shown(value)}. Type yes or no; or spectrum, for forces that have no signs."
        )
    return "yes" if word in _YES else "no" if word in _NO else word
