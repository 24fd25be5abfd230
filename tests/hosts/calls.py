"""A call of each worksheet function, for every host to make."""

from benchmarks.problems import PAD, rows
from tests.books import FOOTING

_CODED, _CASES = rows(**PAD), [["Name", "B"], ["F1", 2.2], ["F2", 2.5]]
_TESTS = [[31], [None], [35], [28]]
_LOG = [["Depth", "Quantity", "Value"], [1, "su", 40], [2, "su", "<30"], [3, "su", 55], [4, "su", 47]]
TABLES = {"A1": FOOTING, "AD21": _CODED, "AD41": _CASES, "AD51": _TESTS, "AD61": _LOG}
_PLACES = {
    id(FOOTING): "A1:I6",
    id(_CODED): "AD21:AI31",
    id(_CASES): "AD41:AE43",
    id(_TESTS): "AD51:AD54",
    id(_LOG): "AD61:AF65",
}
_CALLS = {
    "GR_PROPERTY": [_LOG, "su", 0, 5],
    "GR_FIT": [_TESTS],
    "GR_STATISTICS": [_TESTS],
    "GR_EUROCODE": ["EC7", _CODED],
    "GR_SCHEDULE": ["EC7", _CODED, _CASES, 3.8],
    "GR_BEARING": [20, 30, 18, 2, None, "Vesic"],
    "GR_FACTORS": [30],
    "GR_MECHANISM": [20, 30, 18, 2],
    "GR_DESIGN": ["M1", FOOTING, 3.8],
    "GR_FRAGILITY": ["M1", FOOTING, 700, -0.5],
    "GR_EQNORMAL": [15, "lognormal", 20, 4],
}


def arguments(name):
    return _CALLS.get(name, ["M1", FOOTING])


def as_typed(name, reference, separator):
    """`reference` is how the host refers to an address on a sheet that holds TABLES."""

    def typed(arg):
        if id(arg) in _PLACES:
            return reference.format(_PLACES[id(arg)])
        return f'"{arg}"' if isinstance(arg, str) else "" if arg is None else str(arg)

    return f"{name}({separator.join(map(typed, arguments(name)))})"
