"""A bearing model as a function of plain numbers, as GR_BEARING calls it."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from georisk_xl.arrays import Array
from georisk_xl.cells.block import Block
from georisk_xl.cells.spelling import shown, suggestion
from georisk_xl.errors import InputError
from georisk_xl.footing.bearing.method import BearingMethod
from georisk_xl.footing.bearing.rigid_blocks import M1_OR_M2
from georisk_xl.footing.footing import BaseConditions, Number
from georisk_xl.problem.builtin.input_errors import refuse_kh, refuse_options
from georisk_xl.problem.builtin.model import tuned, tuning_of
from georisk_xl.problem.builtin.models import bearing_names, model_named
from georisk_xl.tables.options import Options, read_options


@dataclass(frozen=True)
class BearingFormula:
    method: BearingMethod

    @classmethod
    def read(
        cls,
        model: Block | None,
        options: Block | None,
        seismic: bool,
        where: object,
        reader: Callable[[Block | None], Options] = read_options,
    ) -> "BearingFormula":
        method: BearingMethod | None = M1_OR_M2
        filled = model.filled() if model else []
        if filled:
            named = model_named(str(filled[0][2]))
            method = named.bearing if named else None
        if method is None or len(filled) > 1:
            raise InputError(
                model and model.where(),
                f"The model {shown(filled[0][2])} is not known. {suggestion(str(filled[0][2]), bearing_names())}",
            )
        refuse_kh(method, str(where) if seismic else None)
        settings = reader(options)
        for key in ("shape", "mode"):
            if settings.where(key) and getattr(settings, key) not in ("strip", "all", "bearing"):
                raise InputError(
                    settings.where(key),
                    f"This is the bearing of a strip, so it cannot take {key}. Use GR_CAPACITY.",
                )
        refuse_options(method, method.name, replace(settings, surface="probabilistic"))
        return cls(tuned(method, tuning_of(settings)))

    def __call__(
        self, c: Number, phi: Number, gamma: Number, breadth: Number, q: Number = 0.0, kh: Number = 0.0
    ) -> Array:
        return self.method.capacity(BaseConditions.of_strip(c, phi, gamma, breadth, q, kh))
