"""The functions whose headless answers are known to be Excel's. Any other is calculated, but with a warning."""

from georisk_xl.cells.areas import Area
from georisk_xl.formulas.engine_fixes import PLAIN_FORMAT, REPLACED
from georisk_xl.formulas.scalar_functions import SCALAR_FUNCTIONS
from georisk_xl.formulas.syntax import OPERATORS, Call, Literal, Matrix, Node, Word, walk
from georisk_xl.functions.catalogue import CATALOGUE

# Trusted whatever their arguments, so a formula that calls no others needs no closer look.
ALWAYS_TRUSTED = frozenset(OPERATORS).union(SCALAR_FUNCTIONS, CATALOGUE)
_TRUSTED = frozenset(
    """IF IFS IFERROR IFNA CHOOSE SWITCH AND OR NOT TRUE FALSE LET SINGLE ANCHORARRAY
    ISNUMBER ISTEXT ISBLANK ISERROR ISERR ISNA SUM SUMSQ SUMPRODUCT PRODUCT AVERAGE MIN MAX MEDIAN COUNT COUNTA
    STDEV STDEV.S STDEVP STDEV.P VAR VAR.S VARP VAR.P SUMIF SUMIFS COUNTIF COUNTIFS AVERAGEIF MAXIFS MINIFS
    INDEX MATCH VLOOKUP HLOOKUP XLOOKUP OFFSET INDIRECT ROW COLUMN ROWS COLUMNS TRANSPOSE SEQUENCE
    FORECAST FORECAST.LINEAR SLOPE INTERCEPT TREND LINEST CONCATENATE LEN LEFT RIGHT MID UPPER LOWER TRIM""".split()
).union(ALWAYS_TRUSTED, REPLACED)


def untrusted(tree: Node) -> set[str]:
    nodes = list(walk(tree))
    local = {node.name.upper() for node in nodes if isinstance(node, Word)}
    return {node.name for node in nodes if isinstance(node, Call) and not _is_trusted(node)} - local


def _is_trusted(call: Call) -> bool:
    match call.name, call.args:
        case "TEXT", (_, Literal(str(pattern))):
            return bool(PLAIN_FORMAT.fullmatch(pattern))
        case "SUBTOTAL", (Literal(), *areas):
            return all(isinstance(area, Area) for area in areas)
        case "LEFT" | "RIGHT" | "MID", (_, *counts):
            return all(isinstance(count, Literal) for count in counts)
        case "IFS" | "SWITCH", _:
            return not any(isinstance(node, Area) and node.size > 1 for node in walk(call))
        case "INDEX", (Matrix(rows), _):
            return 1 in (len(rows), len(rows[0]))
        case "LINEST", (_, Area() as known, *_):
            return 1 in known.shape
        case "SUMPRODUCT", args:
            return not any(
                isinstance(arg, Literal) or (isinstance(arg, Area) and arg.size == 1) for arg in args
            )
        case "INDIRECT", args:
            return len(args) == 1
    return call.name in _TRUSTED
