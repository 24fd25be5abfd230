"""From the rows of a table to its layers; and where those layers may lie."""

from typing import Any, NamedTuple

import numpy as np

from georisk_xl.footing.footing import Footing, Ground, Soil, Stiffness, larger
from georisk_xl.problem.builtin.quantities import OF_STRENGTH, SUFFIXES
from georisk_xl.problem.problem import Problem, Values
from georisk_xl.tables.variable import Variable

_STRENGTH_KEYS = [[stem + suffix for stem in (*OF_STRENGTH, "gamma", "gamma_sat")] for suffix in SUFFIXES]
_STIFFNESS_KEYS = [[stem + suffix for stem in Stiffness._fields] for suffix in SUFFIXES]
_TOP_KEYS = [f"top{suffix}" for suffix in SUFFIXES[1:]]
_NO_SOIL = Soil()
LEVEL = 1e-9  # m: depths this close are the same


def ground_of(x: Values, depth: Any) -> Ground:
    """In a sample where two tops cross, the layer between them is not there."""
    layers = [_soil(x, 0, 0.0, _NO_SOIL)]
    for i, key in enumerate(_TOP_KEYS, 1):
        top = depth + x["thickness"] if i == 1 and "thickness" in x else x.get(key)
        if top is None:
            break
        layers.append(_soil(x, i, larger(top, layers[-1].top), layers[-1]))
    surcharge = larger(x.get("q", 0.0), 0.0)
    return Ground(
        tuple(layers), x.get("water"), surcharge, x.get("kh", 0.0), x.get("slope", 0.0), x.get("setback", 0.0)
    )


def _soil(x: Values, i: int, top: Any, above: Soil) -> Soil:
    """A constant φ of 0 is undrained, with c as su. Weight and Poisson's ratio default to those of the layer above."""
    c, phi, su, gradient, factor, gamma, gamma_sat = map(x.get, _STRENGTH_KEYS[i])
    has_strength = phi is not None or su is not None
    if phi is None and su is not None:
        c, phi, su = su, 0.0, None
    undrained = isinstance(phi, float) and phi == 0
    c, phi = 0.0 if c is None else c, 0.0 if phi is None else phi
    if factor is not None:
        c, phi = (c * factor, phi) if undrained else (c, phi * factor)
        su = None if su is None else su * factor
    if gamma is None:
        gamma, gamma_sat = above.gamma, above.gamma_sat if gamma_sat is None else gamma_sat
    stiffness = _NO_SOIL.stiffness
    if "limit" in x:
        stiffness = Stiffness(*map(x.get, _STIFFNESS_KEYS[i]))
        if stiffness.nu is None and i:
            stiffness = stiffness._replace(nu=above.stiffness.nu)
    gradient = 0.0 if gradient is None else larger(gradient, 0.0)
    return Soil(c, phi, larger(gamma, 0.0), gamma_sat, gradient, undrained, has_strength, top, stiffness, su)


def layer_at_base(footing: Footing) -> int:
    """The index of the layer that the base lies on, in a footing of plain numbers."""
    return max(
        i for i, soil in enumerate(footing.ground.layers) if not i or soil.top <= footing.depth + LEVEL
    )


class Span(NamedTuple):
    """The least and the greatest depth of a layer's top below the base."""

    least: float
    most: float


def _ends(row: Variable | None, z: float) -> tuple[float, float]:
    if row is None:
        return 0.0, 0.0
    values = [*row.marginal.from_normal(np.array([-z, z]))] if row.marginal else [row.mean]
    values += [] if row.characteristic is None else [row.characteristic]
    return min(values) * row.scale, max(values) * row.scale


def spans(problem: Problem, z: float = 6.0) -> list[Span]:
    """By layer, within z standard deviations."""
    rows, found = problem.by_key, [Span(-np.inf, -np.inf)]
    shallowest, deepest = _ends(rows.get("d"), z)
    for key in _TOP_KEYS:
        if key == "top_2" and "thickness" in rows:
            found.append(Span(*_ends(rows["thickness"], z)))
        elif key in rows:
            high, low = _ends(rows[key], z)
            found.append(Span(high - deepest, low - shallowest))
        else:
            break
    return found
