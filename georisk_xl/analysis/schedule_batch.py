"""Footings that differ only in their means, solved as one batch."""

from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

import numpy as np

from georisk_xl.arrays import Array
from georisk_xl.probability.distributions import Distribution, Gumbel, Lognormal, Mirrored, Normal, Uniform
from georisk_xl.problem.builtin.modes import folds_of
from georisk_xl.problem.builtin.rows import is_plain
from georisk_xl.problem.problem import Problem, Values
from georisk_xl.reliability.batch import Mode, Solved, batch_design, batch_form

Transform = Callable[[Array, Array], Array]  # problems (n,) and normals (n, k) to values


class Design(NamedTuple):
    breadth: float
    mode: str


def likeness(problem: Problem) -> Hashable:
    """Equal for problems that can share a batch; None for one that must go alone."""
    options, breadth = problem.options, problem.by_key.get("b")
    usual = (options.method, options.target, problem.model.key_of(options.solve_for)) == ("FORM", "beta", "b")
    if (
        not usual
        or not breadth
        or breadth.marginal
        or not problem.random
        or (breadth.low, breadth.high) != (None, None)
    ):
        return None
    modes = tuple(problem.model.safeties(problem))
    if not modes or (problem.pairs and options.correlation == "nataf"):
        return None
    return (
        modes,
        tuple(variable.key for variable in problem.random),
        tuple(key for key, value in problem.constants.items() if value == 0 and key.startswith("phi")),
    )


class Batch:
    """`problems` give the values, and `check` gives the modes: it is the first of them, or a part of its model."""

    def __init__(self, problems: Sequence[Problem]) -> None:
        self.first, self.count = problems[0], len(problems)
        columns = {
            key: np.array([problem.constants[key] for problem in problems]) for key in self.first.constants
        }
        self.breadths = columns.pop("b")
        self.shared = {
            key: float(column[0]) for key, column in columns.items() if (column == column[0]).all()
        }
        self.own = {key: column for key, column in columns.items() if key not in self.shared}
        self.transforms = {
            variable.key: transform_of(
                [m for problem in problems if (m := problem.by_key[variable.key].marginal)]
            )
            for variable in self.first.random
        }
        self.folds = np.full((self.count, self.first.joint.dimension), np.nan)
        for row, problem in zip(self.folds, problems):
            for i, fold in folds_of(problem).items():
                row[i] = fold
        self._solved: dict[str, Solved] = {}

    def betas(self) -> list[float | None]:
        found = self._as_given(self.first)
        return [beta if sure else None for beta, sure in zip(found.beta.tolist(), found.trusted)]

    def designs(self, check: Problem, target: float) -> list[Design | None]:
        names, scale = list(check.model.safeties(check)), check.by_key["b"].scale
        breadths, found = batch_design(
            lambda rows, at: self._solve(check, rows, at), self.breadths, self._as_given(check), target
        )
        return [
            Design(breadth / scale, names[mode]) if sure else None
            for breadth, mode, sure in zip(breadths.tolist(), found.governing, found.trusted)
        ]

    def meets(self, check: Problem, target: float, breadths: Sequence[float]) -> Array:
        found = self._solve(check, np.arange(self.count), np.array(breadths) * check.by_key["b"].scale)
        return found.beta > target - 0.02

    def _as_given(self, check: Problem) -> Solved:
        if check.model.title not in self._solved:
            self._solved[check.model.title] = self._solve(check, np.arange(self.count), self.breadths)
        return self._solved[check.model.title]

    def _solve(self, check: Problem, chosen: Array, breadths: Array) -> Solved:
        def mode(safety: Callable[[Values], Array]) -> Mode:
            def margin(rows: Array, u: Array) -> Array:
                x = self._values(chosen[rows], u) | {"b": breadths[rows, None]}
                return np.log(np.maximum(safety(x), 1e-12)) + np.zeros(u.shape[:2])

            return margin

        modes = [mode(safety) for safety in check.model.safeties(check).values()]
        return batch_form(modes, self.folds[chosen], pooled=not is_plain(check))

    def _values(self, rows: Array, u: Array) -> dict[str, Array | float]:
        z, scales = self.first.joint.correlated(u), self.first.scales
        random = {
            key: each(rows, z[..., i]) * scales.get(key, 1)
            for i, (key, each) in enumerate(self.transforms.items())
        }
        return {**self.shared, **{key: column[rows, None] for key, column in self.own.items()}, **random}


def transform_of(marginals: Sequence[Distribution]) -> Transform:
    first = marginals[0]

    def shared(rows: Array, z: Array) -> Array:
        return first.from_normal(z.ravel()).reshape(z.shape)

    if all(marginal == first for marginal in marginals):
        return shared
    if any(isinstance(marginal, Mirrored) for marginal in marginals):
        signs = np.array([[-1.0 if isinstance(marginal, Mirrored) else 1.0] for marginal in marginals])
        unsigned = transform_of([getattr(marginal, "original", marginal) for marginal in marginals])
        return lambda rows, z: signs[rows] * unsigned(rows, signs[rows] * z)
    means, sds = np.array([(marginal.mean, marginal.sd) for marginal in marginals]).T[..., None]
    if type(first) is Lognormal:
        spread = np.sqrt(np.log1p((sds / means) ** 2))
        return lambda rows, z: means[rows] * np.exp(spread[rows] * (z - spread[rows] / 2))
    if type(first) in (Normal, Gumbel, Uniform) or (
        first.positive and np.allclose(sds / means, first.sd / first.mean, 1e-12, 0)
    ):
        return lambda rows, z: means[rows] + sds[rows] / first.sd * (shared(rows, z) - first.mean)
    return lambda rows, z: np.array([marginals[row].from_normal(line) for row, line in zip(rows.tolist(), z)])
