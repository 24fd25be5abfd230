"""What the families of functions share. An annotation is what the function wizard shows."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from typing import Annotated

import numpy as np

from georisk_xl import limits
from georisk_xl.analysis.duration import refuse_to_wait
from georisk_xl.analysis.methods import read_settings
from georisk_xl.arrays import Array
from georisk_xl.cells.block import Block
from georisk_xl.cells.book import Book
from georisk_xl.cells.spelling import number
from georisk_xl.cells.values import Value, is_blank
from georisk_xl.errors import InputError
from georisk_xl.problem.problem import Problem
from georisk_xl.problem.reading import read_problem
from georisk_xl.problem.unused_options import OF_FUNCTIONS, unused, unused_by_method
from georisk_xl.tables.options import DEFAULTS, MEANINGS, Options

OptionList = Annotated[Block | None, "Text such as method=IS; seed=1, or a range of keys and values"]
LimitModel = Annotated[
    Block,
    "A built-in name such as M1, an expression such as R-S, or your own cell; it fails at 0 or less, or as the option fails says",
]
Variables = Annotated[Block, "The variables table, with its header row"]
Target = Annotated[Block, "The reliability index to reach, such as 3.8; with two models, one for each"]
Cases = Annotated[
    Block,
    "A header of Name and names of variables, then a row a footing; a value replaces that variable's mean",
]
Correlation = Annotated[Block | None, "The correlation matrix; no correlation if left out"]


@dataclass
class Caller:
    book: Book | None
    warnings: list[str] = field(default_factory=list)
    thorough: bool = False  # for the Check button: it may take longer, to check the answer too
    impatient: bool = False  # for Check, which warns of a slow cell in place of calculating it
    options: Options = DEFAULTS  # once they are read

    def problem(
        self,
        model: Block,
        variables: Block,
        correlation: Block | None,
        options: Block | None,
        varied: Callable[[Options], Collection[str]] = lambda options: (),
        takes: Collection[str] = (),
        repeats: int = 1,
    ) -> Problem:
        """`takes` are the options that only some functions read. `repeats` is about how often it solves the problem."""
        settings = self.options = read_settings(options)
        problem = read_problem(model, variables, correlation, settings, self.book, varied(settings))
        if options and settings.places:
            self.warnings += unused_by_method(settings)
            if options.single and not options.area:  # a range may be shared with other functions
                self.warnings += unused(settings, set(OF_FUNCTIONS) - set(takes), "in this function")
        if self.impatient and repeats:
            refuse_to_wait(problem, repeats)
        return problem

    def settings(self, options: Block | None, takes: Collection[str]) -> Options:
        """For a function that has no variables table."""
        settings = self.options = read_settings(options)
        self.warnings += unused(settings, {*MEANINGS, "factors"} - {*takes, "rows"}, "in this function")
        return settings


def numbers_in(block: Block, what: str, empty: float | None = None) -> Array:
    def read(value: Value, r: int, c: int) -> float:
        return empty if empty is not None and is_blank(value) else number(value, block.where(r, c), what)

    return np.array(
        [
            row
            if all(type(value) is float for value in row)
            else [read(value, r, c) for c, value in enumerate(row)]
            for r, row in enumerate(block.values)
        ]
    )


def number_in(block: Block, what: str) -> float:
    if not block.single:
        raise InputError(block.where(), f"{what} is a range. Give one cell.")
    return float(numbers_in(block, what).item())


def levels_in(block: Block, what: str) -> Array:
    if len(block.values) * len(block.values[0]) > limits.LEVELS:
        raise InputError(block.where(), f"There are over {limits.LEVELS:,} values. Use fewer.")
    return numbers_in(block, what)
