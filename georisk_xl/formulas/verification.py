"""A compiled chain is trusted only if it gives what the sheet shows, from what the sheet holds."""

from collections.abc import Sequence

import numpy as np

from georisk_xl.cells.areas import Area
from georisk_xl.cells.spelling import shown
from georisk_xl.cells.values import CellError
from georisk_xl.errors import InputError
from georisk_xl.formulas.builder import TEXT, Slot
from georisk_xl.formulas.chain import Chain

_ITERATED = 0.02  # a spreadsheet stops iterating well short of where we do


def verify(chain: Chain, outputs: Sequence[Area]) -> None:
    book, builder = chain.book, chain.builder
    held = {str(cell): builder.number(book.value(cell)) for cell in chain.inputs}
    program = builder.program([chain.varying[cell] for cell in chain.order], coded=True)
    calculated = dict(zip(chain.order, program(held, 1)[:, 0].tolist()))
    sizes = [abs(value) for value in calculated.values() if abs(value) < TEXT]
    relative, absolute = 1e-7, 1e-11 * float(np.median(sizes or [0]))
    for cell in chain.circular:
        if np.isnan(calculated.get(cell, 0)):
            raise InputError(
                cell,
                "The circular chain through this cell does not converge at the sheet's own values. Fix it so that it settles.",
            )
        relative, absolute = _ITERATED, max(absolute, _ITERATED * abs(calculated.get(cell, 0)))

    def differs(cell: Area) -> bool:
        ours, theirs = calculated[cell], book.value(cell)
        if ours >= TEXT:
            # LibreOffice shows a logical as a number, and "" as an empty cell.
            spelt = builder.spellings.get(ours)
            return ours != builder.coded(theirs) and spelt != ("" if theirs is None else theirs)
        number = builder.number(theirs)
        assert not isinstance(number, Slot)
        return not (
            abs(ours - number) <= absolute + relative * abs(number) or (ours != ours and number != number)
        )

    compiled = [cell for cell in outputs if cell in calculated]
    # A verdict could agree by luck, so all that leads to it must agree too.
    verdict = any(calculated[cell] >= TEXT for cell in compiled)
    if any(map(differs, chain.order if verdict else compiled)):
        cell = next(filter(differs, chain.order))
        ours = builder.spellings.get(calculated[cell], calculated[cell])
        raise InputError(
            cell,
            f"The sheet shows {shown(book.value(cell))} here, but the compiled formula gives {shown(CellError.NUM if ours != ours else ours)}. Recalculate the workbook, or write this formula another way.",
        )
