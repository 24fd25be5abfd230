"""With no `fails`, failure is ≤ 0. A factor of safety or a utilisation read so gives a plausible wrong β."""

from collections.abc import Mapping

import numpy as np

from georisk_xl.arrays import Array
from georisk_xl.errors import InputError, ModelFailure, NeverFails, NoConvergence
from georisk_xl.formulas.program import Program
from georisk_xl.problem.problem import Problem
from georisk_xl.reliability.form import form
from georisk_xl.reliability.limit_state import LimitState

_FLOOR = 0.01  # of its mean: under this, a positive variable has as good as vanished
_RADII = np.array([0.0, 1.5, 3.0, 4.5])
_DOUBTFUL, _ABSURD = 4.5, 8.0  # the β of a quotient's zero
_READINGS = 'For a factor of safety add the option "fails=<1", and for a utilisation "fails=>1".'


def refuse_ratio(
    problem: Problem, program: Program, row: int, where: str, called: str, quotient: bool, difference: bool
) -> list[str]:
    """Refuses an output that reaches 0 only as a positive variable does; warns of one that may be a ratio."""
    floors, dimension = _floors(problem), problem.joint.dimension

    def state(floors: Mapping[str, float]) -> LimitState:
        def output(u: Array) -> Array:
            values = problem.values(u)
            floored = {key: np.maximum(values[key], floor) for key, floor in floors.items()}
            return program({**values, **floored}, len(u))[row]

        return LimitState.of(output, dimension)

    if _soon_fails(state(floors)):
        return []
    try:
        free = form(state({}))
    except NeverFails:
        if difference or (not quotient and len(program.outputs) > 1):
            return []  # a margin that is safe within its bounds: each method reports it in its own way
        raise NeverFails(
            f"{where}: {called} never reaches 0, so it is a ratio and not a margin. {_READINGS}".lstrip(": ")
        ) from None
    except (NoConvergence, ModelFailure):
        free = None
    at_failure = problem.values(free.point.u[None]) if free else {}
    vanished = [
        problem.by_key[key].name for key, floor in floors.items() if free and at_failure[key][0] <= floor
    ]
    if vanished or (quotient and not free):
        try:
            beta = form(state(floors)).beta
        except NeverFails:
            beta = np.inf
        except (NoConvergence, ModelFailure):
            beta = 0.0 if _fails_within(state(floors), _ABSURD) else np.inf  # it met a pole, as of TAN
        if beta > (_ABSURD if quotient else 37):
            how = f"only as {vanished[0]} turns 0 or negative" if vanished else "nowhere within reach"
            raise InputError(
                where,
                f'{called} reaches 0 {how}, so it is a ratio and not a margin. {_READINGS} If 0 is failure, add "fails=<0".',
            )
    if quotient and (not free or free.beta > _DOUBTFUL):
        return [
            f'{where}: {called} is a quotient, and is taken to fail at 0. {_READINGS} If 0 is failure, add "fails=<0".'.lstrip(
                ": "
            )
        ]
    return []


def _fails_within(limit_state: LimitState, radius: float) -> bool:
    ways = np.random.default_rng(0).standard_normal((4096, limit_state.dimension))
    ways *= np.linspace(0, radius, len(ways))[:, None] / np.linalg.norm(ways, axis=1, keepdims=True)
    return bool((limit_state.model(ways).g <= 0).any())


def _soon_fails(limit_state: LimitState) -> bool:
    """Down the slope from the origin: enough for most margins, at the cost of two runs."""
    try:
        slope = limit_state.linearise(np.zeros((1, limit_state.dimension)))[1][0]
    except ModelFailure:
        return True  # the method will say so
    way = -slope / (np.linalg.norm(slope) or 1)
    return bool((limit_state.model(_RADII[:, None] * way).g <= 0).any())


def _floors(problem: Problem) -> dict[str, float]:
    return {v.key: _FLOOR * v.mean for v in problem.random if v.marginal and 0 < v.marginal.sd <= v.mean}


def shows_a_margin(problem: Problem, u: Array, quotient: bool) -> bool:
    """Whether a design point settles it: no positive variable has vanished there, and a quotient's is near."""
    values = problem.values(u[None])
    near = not quotient or u @ u <= _DOUBTFUL**2
    return bool(near) and all(values[key][0] > floor for key, floor in _floors(problem).items())
