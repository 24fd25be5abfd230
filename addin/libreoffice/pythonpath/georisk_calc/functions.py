"""The worksheet functions. Each passes its arguments to the engine."""

from __future__ import annotations

import struct
from typing import Any

import unohelper
from com.sun.star.lang import Locale, XServiceName
from com.sun.star.sheet import XAddIn
from GeoRisk import XFunctions

from georisk_calc.document import ERROR_CODES, area_of
from georisk_calc.engine import BINDING, ENGINE


def _sent(model: Any, value: Any) -> Any:
    if hasattr(value, "RangeAddress"):
        return {"area": area_of(model, value.RangeAddress)}
    rows = value if isinstance(value, tuple) else [[value]]
    return None if value is None else [[None if item == "" else item for item in row] for row in rows]


def _shown(item: Any) -> Any:
    """Calc keeps an error as a NaN that carries its code."""
    return (
        struct.unpack("<d", struct.pack("<Q", 0x7FF8 << 48 | ERROR_CODES.get(item[0], 519)))[0]
        if isinstance(item, list)
        else item
    )


def _method(name: str) -> Any:
    def calculate(self: Any, model: Any, *args: Any) -> Any:
        grid = ENGINE.call(
            "calculate", ENGINE.document(model), f"GR_{name.upper()}", [_sent(model, arg) for arg in args]
        )
        return tuple(tuple(map(_shown, row)) for row in grid)

    return calculate


class Functions(unohelper.Base, XFunctions, XAddIn, XServiceName):
    """Calc takes the names and descriptions from CalcAddIns.xcu, but insists on XAddIn."""

    def __init__(self, context: Any) -> None:
        self.locale = Locale("en", "US", "")

    def getServiceName(self) -> str:
        return "GeoRisk.Functions"

    def setLocale(self, locale: Any) -> None:
        self.locale = locale

    def getLocale(self) -> Any:
        return self.locale

    def getDisplayFunctionName(self, name: str) -> str:
        return f"GR_{name.upper()}"

    def _unsaid(self, *_: Any) -> str:
        return ""

    getProgrammaticFuntionName = getFunctionDescription = getDisplayArgumentName = _unsaid
    getArgumentDescription = getProgrammaticCategoryName = getDisplayCategoryName = _unsaid


for _name in BINDING["functions"]:
    setattr(Functions, _name, _method(_name))
