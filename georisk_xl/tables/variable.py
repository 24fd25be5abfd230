"""One checked row of the variables table."""

from dataclasses import dataclass, replace
from functools import cached_property

from georisk_xl.cells.areas import Area
from georisk_xl.cells.spelling import variable_key
from georisk_xl.cells.values import Value
from georisk_xl.errors import InputError
from georisk_xl.probability.distributions import Distribution, Mirrored, ParameterError
from georisk_xl.probability.parameters import DISTRIBUTIONS, distribution
from georisk_xl.probability.student import LogStudent, Student


@dataclass(frozen=True)
class Row:
    """Where a variable was typed."""

    start: Area | str  # the row's first cell, or the argument's label
    columns: tuple[tuple[str, int], ...]

    def cell(self, column: str) -> Area | None:
        offset = dict(self.columns).get(column)
        return self.start.cell(0, offset) if isinstance(self.start, Area) and offset is not None else None

    def where(self, column: str = "Name") -> str:
        return str(self.cell(column) or self.cell("Name") or self.start)


@dataclass(frozen=True)
class Variable:
    name: str
    row: Row
    kind: str  # a distribution, or "constant"
    given_mean: float | None
    sd: float | None = None
    cov: float | None = None
    low: float | None = None
    high: float | None = None
    lx: float | None = None
    ly: float | None = None
    unit: str = ""
    link: Value = None  # what the Cell column holds
    characteristic: float | None = None
    dof: float | None = None
    by_theta: bool = False  # lx and ly are still scales of fluctuation, as typed
    known_as: str = ""  # a built-in model's key for it
    scale: float = 1.0  # from its unit to that model's
    has_direction: bool = False  # a force or a moment, whose sign is only its direction

    def __hash__(self) -> int:
        return hash((self.name, self.given_mean, self.sd, self.cov))  # quick, and enough to tell rows apart

    @cached_property
    def key(self) -> str:
        return self.known_as or variable_key(self.name)

    @cached_property
    def marginal(self) -> Distribution | None:
        if self.kind == "constant":
            return None
        mean = self.given_mean
        if mean is None and self.kind == "uniform" and self.low is not None and self.high is not None:
            mean = (self.low + self.high) / 2
        sd = self.sd if self.cov is None or mean is None else abs(mean) * self.cov
        if sd == 0 and mean == 0 and self.cov:
            raise InputError(
                self.row.where("COV"),
                f"{self.name}: a COV gives no spread where Mean is 0. Type an SD, or make it a constant.",
            )
        mirrored = self.has_direction and self.is_skewed and mean is not None and mean < 0
        try:
            known = distribution(self.kind, abs(mean or 0) if mirrored else mean, sd, self.low, self.high)
            if self.dof is not None:
                known = (LogStudent if known.positive else Student)(known.mean, known.sd, dof=self.dof)
            return Mirrored.of(known) if mirrored else known
        except ParameterError as error:
            column = {"mean": "Mean", "sd": "SD" if self.cov is None else "COV", "low": "Min", "high": "Max"}[
                error.field
            ]
            raise InputError(self.row.where(column), f"{self.name}: {error}") from None

    @property
    def mean(self) -> float:
        return self.marginal.mean if self.marginal else self.given_mean or 0.0

    @property
    def is_skewed(self) -> bool:
        """With a long tail on one side, and no bounds that say which."""
        return self.kind not in ("constant", "normal") and not DISTRIBUTIONS[self.kind].bounded

    @property
    def spread_follows(self) -> bool:
        return self.kind != "constant" and bool(DISTRIBUTIONS[self.kind].spread_follows)

    def with_mean(self, mean: float) -> "Variable":
        """Keeps the spread as it was typed, SD or COV. A shape that its bounds fix moves whole."""
        if self.spread_follows and self.low is not None and self.high is not None:
            shift = mean - self.mean
            return replace(
                self, given_mean=mean, sd=None, cov=None, low=self.low + shift, high=self.high + shift
            )
        if self.spread_follows and DISTRIBUTIONS[self.kind].positive:
            return replace(self, given_mean=mean, sd=None, cov=None)
        return replace(self, given_mean=mean)

    def at_level(self, mean: float) -> "Variable":
        """As `with_mean`, but a spread in proportion to a mean of 0 leaves a constant."""
        vanishes = mean == 0 and (self.cov or self.kind == "exponential")
        return (self.fixed() if vanishes else self).with_mean(mean)

    def fixed(self) -> "Variable":
        kept = {name: getattr(self, name) for name in ("unit", "link", "characteristic", "known_as", "scale")}
        return Variable(self.name, self.row, "constant", self.mean, **kept)
