"""Prandtl (1921) and Reissner (1924): the exact solution for a strip on weightless soil."""

from georisk_xl.footing.bearing.closed_form import (
    PRANDTL_FORMULAS,
    Author,
    CapacityFactors,
    Corrections,
    closed_form,
    nc_nq,
)
from georisk_xl.footing.footing import BaseConditions, Number


def capacity_factors(phi: Number) -> CapacityFactors:
    """Nc and Nq, for any φ. Nγ is 0."""
    nc, nq, _ = nc_nq(phi)
    return CapacityFactors(nc, nq, 0.0)


def _uncorrected(base: BaseConditions, n: CapacityFactors) -> Corrections:
    return Corrections()


PRANDTL = closed_form(
    "Prandtl",
    Author(capacity_factors, _uncorrected, _uncorrected, PRANDTL_FORMULAS, {"Nc": "π + 2"}),
    "Prandtl (1921)",
    has_weight=False,
)
