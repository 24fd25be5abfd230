"""Functions of one soil, with no probability."""

from typing import Annotated

import numpy as np

from georisk_xl import limits
from georisk_xl.analysis.methods import read_settings
from georisk_xl.arrays import Array
from georisk_xl.cells.block import Block
from georisk_xl.cells.spelling import either
from georisk_xl.errors import InputError
from georisk_xl.footing.footing import BaseConditions
from georisk_xl.functions.arguments import (
    Caller,
    OptionList,
    numbers_in,
)
from georisk_xl.problem.builtin.models import bearing_names
from georisk_xl.problem.builtin.quantities import QUANTITIES, check_degrees, check_value, looks_like_radians
from georisk_xl.problem.builtin.strip_formula import BearingFormula

Cohesion = Annotated[Block, "Cohesion, kPa"]
Friction = Annotated[Block, "Friction angle, degrees"]
UnitWeight = Annotated[Block, "Unit weight, kN/m3"]
Breadth = Annotated[Block, "Breadth of the footing, m"]
Surcharge = Annotated[Block | None, "Surcharge beside the footing, kPa; 0 if left out"]
BearingModel = Annotated[Block | None, f"{either(bearing_names())}; M1 if left out, or M2 where kh > 0"]
Seismic = Annotated[Block | None, "Horizontal seismic coefficient; 0 if left out"]


def GR_BEARING(
    caller: Caller,
    c: Cohesion,
    phi: Friction,
    gamma: UnitWeight,
    B: Breadth,
    q: Surcharge = None,
    model: BearingModel = None,
    kh: Seismic = None,
    options: OptionList = None,
) -> Array:
    """Ultimate bearing pressure of a strip footing, kPa. Ranges broadcast and spill."""
    soil = _soil(c=c, phi=phi, gamma=gamma, b=B, q=q, kh=kh)
    return _formula(caller, model, options, soil[-1], kh)(*soil)


def GR_FACTORS(
    caller: Caller, phi: Friction, model: BearingModel = None, kh: Seismic = None, options: OptionList = None
) -> Array:
    """Bearing capacity factors Nc, Nq and N-gamma, each minimised by itself: one row for each angle."""
    angles, seismic = (array.reshape(-1, 1) for array in np.broadcast_arrays(*_soil(phi=phi, kh=kh)))
    c, q, gamma = np.eye(3)
    return _formula(caller, model, options, seismic, kh)(c, angles, gamma, 2.0, q, seismic)


def GR_MECHANISM(
    caller: Caller,
    c: Cohesion,
    phi: Friction,
    gamma: UnitWeight,
    B: Breadth,
    q: Surcharge = None,
    model: BearingModel = None,
    kh: Seismic = None,
    options: OptionList = None,
) -> Array:
    """x and y of the critical mechanism, in m, for a scatter chart. Exact gives its net of characteristics, and a closed form Prandtl's mechanism."""
    soil = _soil(c=c, phi=phi, gamma=gamma, b=B, q=q, kh=kh)
    formula = _formula(caller, model, options, soil[-1], kh)
    if any(array.size > 1 for array in soil):
        raise InputError(
            "",
            "A mechanism is drawn for one soil. Give single cells.",
        )
    cohesion, friction, weight, breadth, surcharge, seismic = (array.item() for array in soil)
    method = formula.method
    if method.outline is None:
        raise InputError(
            "", "A mechanism is drawn for one soil, and not by finite elements. Use Exact, M1 or M2."
        )
    base = BaseConditions.of_strip(cohesion, friction, weight, breadth, surcharge, seismic)
    return method.outline(base, method.tuning) * breadth


def _soil(**blocks: Block | None) -> list[Array]:
    arrays = []
    for key, block in blocks.items():
        quantity = QUANTITIES[key]
        values = (
            numbers_in(block, quantity.name, 0.0 if key in ("q", "kh") else None)
            if block
            else np.zeros((1, 1))
        )
        for extreme in (values.argmin(), values.argmax()) if block else ():
            assert block
            check_value(quantity, values.flat[extreme], block.where(*divmod(int(extreme), values.shape[1])))
        if block and key == "phi" and looks_like_radians(values.min()):
            check_degrees("phi", values.max(), block.where())
        arrays.append(values)
    try:
        shape = np.broadcast_shapes(*(array.shape for array in arrays))
    except ValueError:
        raise InputError(
            "", "The ranges differ in size. Give them one size, or use one row against one column."
        ) from None
    if np.prod(shape) > limits.RANGE_CELLS:
        raise InputError("", f"The result would have over {limits.RANGE_CELLS:,} cells. Use smaller ranges.")
    return arrays


def _formula(
    caller: Caller, model: Block | None, options: Block | None, seismic: Array, kh: Block | None
) -> BearingFormula:
    formula = BearingFormula.read(
        model, options, bool(seismic.any()), kh.where() if kh else "", read_settings
    )
    if options and options.single and not options.area:  # a range may be shared with other functions
        caller.settings(options, {*formula.method.options, "shape", "mode", "bound"} - {"surface"})
    return formula
