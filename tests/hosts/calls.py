"""A call of each worksheet function, for every host to make."""

from tests.books import FOOTING

_CALLS = {
    "GR_BEARING": [20, 30, 18, 2, None, "Vesic"],
    "GR_FACTORS": [30],
    "GR_MECHANISM": [20, 30, 18, 2],
    "GR_DESIGN": ["M1", FOOTING, 3.8],
    "GR_FRAGILITY": ["M1", FOOTING, 700, -0.5],
    "GR_EQNORMAL": [15, "lognormal", 20, 4],
}


def arguments(name):
    return _CALLS.get(name, ["M1", FOOTING])


def as_typed(name, table, separator):
    """`table` is how the host refers to FOOTING."""

    def typed(arg):
        if arg is FOOTING:
            return table
        return f'"{arg}"' if isinstance(arg, str) else "" if arg is None else str(arg)

    return f"{name}({separator.join(map(typed, arguments(name)))})"
