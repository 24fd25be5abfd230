"""A call of each worksheet function, for every host to make."""

from benchmarks.problems import PAD, rows
from tests.books import FOOTING

_CODED, _CASES = rows(**PAD), [["Name", "B"], ["F1", 2.2], ["F2", 2.5]]
_TESTS = [[31], [None], [35], [28]]
_LOG = [["Depth", "Quantity", "Value"], [1, "su", 40], [2, "su", "<30"], [3, "su", 55], [4, "su", 47]]
_GROUND = rows(phi=("lognormal", 34, 0.07, 31), gamma=18, D=1, N=("lognormal", 20, 0.3), limit=0.025)
_ACTIONS = [["Name", "Kind"], ["G", "dead"], ["Q", "live"]]
_LOADS = [["Name", "Case", "V"], ["F1", "G", 600], ["F1", "Q", 200], ["F2", "G", 900]]
_PLACED = [["Name", "x", "y"], ["F1", 0, 0], ["F2", 7, 0]]
_EVIDENCE = [["Observed", "Value", "SD"], ["c", 22, 3]]
_BUILDING = ["EC7, Burland", _GROUND, _ACTIONS, _LOADS]
TABLES = {
    "A1": FOOTING,
    "AD21": _CODED,
    "AD41": _CASES,
    "AD51": _TESTS,
    "AD61": _LOG,
    "AD71": _GROUND,
    "AD81": _ACTIONS,
    "AD86": _LOADS,
    "AD91": _PLACED,
    "AD96": _EVIDENCE,
}
_PLACES = {
    id(FOOTING): "A1:I6",
    id(_CODED): "AD21:AI31",
    id(_CASES): "AD41:AE43",
    id(_TESTS): "AD51:AD54",
    id(_LOG): "AD61:AF65",
    id(_GROUND): "AD71:AI76",
    id(_ACTIONS): "AD81:AE83",
    id(_LOADS): "AD86:AF89",
    id(_PLACED): "AD91:AF93",
    id(_EVIDENCE): "AD96:AF97",
}
_CALLS = {
    "GR_BUILDING": _BUILDING,
    "GR_COMBINATIONS": [_ACTIONS],
    "GR_CALCULATION": [*_BUILDING, "F1"],
    "GR_DISTORTION": [*_BUILDING, _PLACED],
    "GR_PRESSURES": ["EC7", _GROUND, 2],
    "GR_UPDATE": ["M1", FOOTING, _EVIDENCE],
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
