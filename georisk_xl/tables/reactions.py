"""From a structural program's axes and signs to V, H, M, HL and ML."""

import numpy as np

from georisk_xl.arrays import Array
from georisk_xl.errors import InputError

_AXES = "XYZ"
# By the vertical axis: that along B, that along L, and +1 where B × L is the vertical axis.
_ACROSS = {"Z": (0, 1, 1), "Y": (0, 2, -1), "X": (1, 2, 1)}


def upward_axis(
    dead: Array, on_support: bool, typed: str | None, where: str, warnings: list[str]
) -> tuple[str, int]:
    """The vertical axis, and +1 if it points up. `dead` holds the rows of dead load, FX to MZ."""
    totals = dead[:, :3].sum(axis=0) * (-1 if on_support else 1)
    second, largest = np.argsort(np.abs(totals))[1:]
    shown = _AXES[largest] if abs(totals[largest]) > 2 * abs(totals[second]) else None
    axis = typed[-1] if typed else shown
    if axis is None:
        raise InputError(
            where,
            "The dead load does not show which axis of the reactions is vertical. Give the option vertical, as in vertical=Z.",
        )
    if typed and typed[0] in "+-":
        sign = 1 if typed[0] == "+" else -1
    else:
        sign = int(np.sign(totals[_AXES.index(axis)])) if axis == shown else -1 if on_support else 1
    if shown and (shown != axis or totals[largest] * sign < 0):
        warnings.append(
            f"{where}: vertical is {typed}, but the dead load then does not press down. Check the option."
        )
    elif sign < 0 and not on_support and not (typed or "").startswith("-"):
        warnings.append(
            f"{where}: The dead load's reactions are negative, so {axis} is taken to point down. If they are forces on the supports, head them PX, PY and PZ."
        )
    return axis, sign


def on_footing(rows: Array, axis: str, sign: int, on_support: bool) -> tuple[Array, Array]:
    """The five forces of each row, and the torsion. A reaction acts on the structure, and the axes are right-handed."""
    reactions, up, (b, length, hand) = -rows if on_support else rows, _AXES.index(axis), _ACROSS[axis]
    v = sign * reactions[:, up]
    h, hl = -reactions[:, b], -reactions[:, length]
    m, ml = -hand * sign * reactions[:, 3 + length], hand * sign * reactions[:, 3 + b]
    return np.column_stack([v, h, m, hl, ml]) + 0.0, reactions[:, 3 + up]
