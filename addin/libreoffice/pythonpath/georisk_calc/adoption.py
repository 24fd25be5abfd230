"""Makes the GR_ formulas of a file from another program call this extension."""

from __future__ import annotations

import re
from typing import Any

from georisk_calc.document import formula_cells
from georisk_calc.engine import BINDING

# Quoted text; or a call as Excel leaves it, with or without its add-in, or as Calc saved it.
_CALL = re.compile(
    r"""("[^"]*")|(?<![\w.])(?:(?:\[\d+\]|'[^']*')[!#]\$*)?(?:_xludf\.)?(?:GR_|GEORISK\.FUNCTIONS\.)(\w+)(?=\()""",
    re.IGNORECASE,
)


def _respelled(match: re.Match[str]) -> str:
    known = match[2] and match[2].lower() in BINDING["functions"]
    return f"GeoRisk.Functions.{match[2].lower()}" if known else match[0]


def adopt(model: Any) -> None:
    """Calc's import leaves such a call as an unknown name, until its formula is set again."""
    modified, automatic, changed = model.isModified(), model.isAutomaticCalculationEnabled(), False
    model.enableAutomaticCalculation(False)
    try:
        for sheet in model.Sheets:
            for row, column, text, array in formula_cells(sheet):
                new = _CALL.sub(_respelled, text)
                if new == text:
                    continue
                changed = True
                if array is not None:
                    array.setArrayFormula(new[1:-1])
                else:
                    sheet.getCellByPosition(column, row).setFormula(new)
    finally:
        model.enableAutomaticCalculation(automatic)
    if changed:
        model.calculateAll()
    model.setModified(modified)
