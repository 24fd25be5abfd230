"""Functions of test results."""

from typing import Annotated

from georisk_xl.analysis import site_statistics, soil_property
from georisk_xl.cells.block import Block
from georisk_xl.cells.values import Value
from georisk_xl.errors import InputError
from georisk_xl.functions.arguments import Caller, OptionList, number_in
from georisk_xl.problem.unused_options import OF_PROPERTY, OF_TESTS
from georisk_xl.tables.tests import read_sample
from georisk_xl.tables.variables import distribution_name

Results = Annotated[Block, "The results of tests on one soil; blanks are skipped, and <20 or >130 is a limit"]
Depths = Annotated[Block | None, "The depth of each, m, so that close readings do not count as independent"]


def GR_FIT(
    caller: Caller,
    values: Results,
    distribution: Annotated[Block | None, "lognormal or normal; lognormal if left out"] = None,
    depths: Depths = None,
    options: OptionList = None,
) -> list[list[Value]]:
    """One row for a variables table: Distribution, Mean, SD and DOF of the next value, widened as few tests require."""
    kind = "lognormal"
    if distribution and distribution.filled():
        kind = distribution_name(distribution.filled()[0][2], distribution.where())
        if kind not in ("normal", "lognormal"):
            raise InputError(
                distribution.where(), f"GR_FIT cannot widen a {kind} distribution. Use lognormal or normal."
            )
    return [
        site_statistics.fitted_row(
            read_sample(values, depths),
            kind == "lognormal",
            caller.settings(options, OF_TESTS),
            caller.warnings,
        )
    ]


def GR_STATISTICS(
    caller: Caller, values: Results, depths: Depths = None, options: OptionList = None
) -> list[list[Value]]:
    """Rows of label and value: count, mean, SD, COV, EN 1990's characteristic values, trend, scale of fluctuation, and the fit of each distribution."""
    return [
        [*row]
        for row in site_statistics.statistics(
            read_sample(values, depths), caller.settings(options, OF_TESTS), caller.warnings
        )
    ]


def GR_PROPERTY(
    caller: Caller,
    tests: Annotated[Block, "The table of an import's sheet Tests, with its header"],
    quantity: Annotated[Block, "The property wanted, such as phi, su, N, qc, mv or gamma"],
    top: Annotated[Block, "The depth from which tests are chosen, m"],
    bottom: Annotated[Block, "The depth to which they are chosen, m"],
    options: OptionList = None,
) -> list[list[Value]]:
    """Rows of label and value for one layer's tests: Distribution, Fitted mean, Fitted SD, DOF, the characteristic value, the correlation's scatter and any warnings; then their statistics."""
    settings = caller.settings(options, (*OF_TESTS, *OF_PROPERTY))
    wanted = soil_property.quantity_named(str(quantity.values[0][0]).strip(), quantity.where())
    depths = number_in(top, "The top"), number_in(bottom, "The bottom")
    sample = soil_property.chosen_sample(tests, wanted, *depths, settings, caller.warnings)
    if settings.points:
        caller.warnings.clear()  # the fit's own cell gives them
        return soil_property.points(sample)
    return soil_property.property_rows(sample, wanted, settings, caller.warnings)
