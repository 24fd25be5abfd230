"""FORM by the ellipsoid approach: β is the least distance to the limit state (Low and Tang 1997)."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy.special import ndtr

from georisk_xl.arrays import Array
from georisk_xl.errors import ModelFailure, NeverFails, NoConvergence
from georisk_xl.reliability.design_point import DesignPoint, search
from georisk_xl.reliability.half_spaces import all_of, any_of, union_beta
from georisk_xl.reliability.jumps import jumps_near, nearest_by_trial
from georisk_xl.reliability.limit_state import LimitState

MATTERS = 2 * math.log(100)  # in β²: a point a hundred times less likely adds nothing
_MOST_RESTARTS = 8
_KINK = "The design point lies on a kink of the model, where FORM overstates Pf. Check it by IS or SS."
_NEVER_FAILS = (
    "No limit state was found: the model stays on one side of 0 as far out as β = 37. "
    "Check that it is ≤ 0 at failure (capacity / demand − 1), and check the bounds of the variables."
)


@dataclass(frozen=True)
class FormResult:
    points: tuple[DesignPoint, ...]  # the nearest first
    pf: float  # first order, over all the points
    warnings: tuple[str, ...]
    twin: LimitState | None = None  # the points lie on this, which is the model without its steps
    jumps: bool = False  # what they lie on has steps even so
    pooled: float | None = None  # the β of Pf, where that is the system's β
    modes: tuple[
        tuple[LimitState, "FormResult | None"], ...
    ] = ()  # the worst first; None where it adds nothing

    @property
    def stepped(self) -> bool:
        return self.jumps or self.twin is not None

    @property
    def point(self) -> DesignPoint:
        return self.points[0]

    @property
    def guess(self) -> Array:
        """Where to start on a like problem: a point, or one for each mode in the order of their names."""
        if not self.modes:
            return self.point.u
        ordered = sorted(self.modes, key=lambda pair: pair[0].name)
        return np.array([result.point.u if result else 0 * self.point.u for _, result in ordered])

    @property
    def beta(self) -> float:
        return self.points[0].beta if self.pooled is None else self.pooled


def form(limit_state: LimitState, start: Array | None = None) -> FormResult:
    """Find the design point, and any other that matters. `start` is a guess at it."""
    limit_state.expect("FORM")
    return (_through_steps if limit_state.may_jump else _form)(limit_state, start)


def _through_steps(limit_state: LimitState, start: Array | None) -> FormResult:
    """On the first of the model and its twins that is smooth. Steps that cancel, as in interpolation, need none."""
    states = [limit_state, *limit_state.twins]
    found: dict[LimitState, FormResult | NoConvergence | ModelFailure] = {}

    def attempt(state: LimitState) -> FormResult | NoConvergence | ModelFailure:
        if state not in found:
            try:
                found[state] = _form(state, start)
            except (NoConvergence, ModelFailure) as error:
                found[state] = error
            limit_state.calls += state.calls * (state is not limit_state)
        return found[state]

    guides = (result.point.u for result in map(attempt, states[::-1]) if isinstance(result, FormResult))
    centre = next(guides, np.zeros(limit_state.dimension))
    smooth = next((state for state in states if not jumps_near(state, centre)), None)
    chosen = smooth or next(
        (state for state in states[::-1] if isinstance(attempt(state), FormResult)), limit_state
    )
    result = attempt(chosen)
    if isinstance(result, NoConvergence) and not smooth and (point := nearest_by_trial(limit_state)):
        return FormResult((point,), point.pf, ("The model jumps, so its design point is rough.",), jumps=True)
    if not isinstance(result, FormResult):
        raise result
    return replace(result, twin=None if chosen is limit_state else chosen, jumps=not smooth)


def _form(limit_state: LimitState, start: Array | None) -> FormResult:
    origin = np.zeros((1, limit_state.dimension))
    if limit_state.pooled:
        return _pooled(limit_state, start)
    if limit_state.modes:
        return _system(limit_state, median_fails=limit_state(origin)[0] <= 0)
    points = _design_points(limit_state, start)
    if len(points) == 1:
        return FormResult(points, points[0].pf, (_KINK,) if points[0].corner else ())
    if (
        len(points) == 2
        and limit_state.hints.mirror is not None
        and (points[1].u == limit_state.hints.mirror * points[0].u).all()
    ):
        return FormResult(points, _union(points), ())
    warning = (
        f"There is a second design point, at β = {points[1].beta:.3f} beside {points[0].beta:.3f}. "
        "β is that of the nearest alone, and Pf counts all that were found. Check it by IS or SS."
    )
    return FormResult(points, _union(points), (warning,))


def _pooled(system: LimitState, start: Array | None) -> FormResult:
    """Each mode by itself, then the union of their tangent half-spaces."""
    origin, found = np.zeros((1, system.dimension)), list[tuple[LimitState, FormResult | None]]()
    guessed = start is not None and start.shape == (len(system.modes), system.dimension)
    by_name = enumerate(sorted(system.modes, key=lambda mode: mode.name))
    for i, mode in sorted(by_name, key=lambda pair: pair[1].hints.one_of_many):
        runs, known = mode.calls, [result.beta for _, result in found if result]
        try:
            if known and not mode.costly and _safe_within(mode, _horizon(min(known), mode.hints.one_of_many)):
                found.append((mode, None))
                continue
            points = _design_points(mode, start[i] if guessed and start is not None else None)
        except NeverFails:
            if mode(origin)[0] <= 0:
                raise
            found.append((mode, None))
        except NoConvergence:  # a mode of layers has kinks, where one soil passes another
            if mode.costly or not (point := nearest_by_trial(mode)):
                raise
            found.append((mode, _pooled_result((point,))))
        else:
            found.append((mode, _pooled_result(points if points[0].beta > 0 else points[:1])))
        system.calls += (mode.calls - runs) * (mode.costly == system.costly)
    found.sort(key=lambda pair: pair[1].beta if pair[1] else math.inf)
    every = tuple(point for _, result in found if result for point in result.points)
    if not every:
        raise NeverFails(_NEVER_FAILS)
    horizon = _horizon(min(point.beta for point in every))
    result = _pooled_result(tuple(point for point in every if point.beta < horizon))
    return replace(result, modes=tuple(found))


def _horizon(beta: float, near: bool = False) -> float:
    """Beyond this a point is 1e8 times less likely than the nearest; or 1,000 times."""
    return math.sqrt(max(beta, 0) ** 2 + (1.5 if near else 4) * MATTERS)


def _safe_within(mode: LimitState, radius: float) -> bool:
    """By probes on that sphere, and a descent along it while failure seems near."""
    probes, u = radius * _spokes(mode), np.zeros((1, mode.dimension))
    for _ in range(3):
        g, slope = mode.linearise(u)
        size = math.sqrt(slope[0] @ slope[0]) + 1e-300
        if g[0] - slope[0] @ u[0] < radius * size:
            return False
        probes = np.concatenate([probes, -radius / size * slope])
        margins = mode.model(probes).g
        if not 0 < margins.min() < 1:
            break
        u = probes = probes[margins.argmin(), None]
    return bool(margins.min() > 0)


def _pooled_result(points: tuple[DesignPoint, ...]) -> FormResult:
    points = tuple(sorted(points, key=lambda point: point.beta))
    first = points[0]
    warnings = (_KINK,) if first.corner else ()
    if len(points) == 1 or first.beta < -5:
        return FormResult(points, first.pf, warnings)
    betas, alphas = (
        np.array([[point.beta for point in points]]),
        np.array([[point.alpha for point in points]]),
    )
    beta = float(union_beta(betas, alphas)[0])
    return FormResult(points, float(ndtr(-beta)), warnings, pooled=beta)


def _system(system: LimitState, median_fails: bool) -> FormResult:
    """The far side of a system is either the union of its modes' far sides or their intersection."""
    if system.parallel == median_fails:
        found: list[DesignPoint] = []
        for mode in system.modes:
            with suppress(NeverFails):
                found += _design_points(mode, None)
        system.calls += sum(mode.calls for mode in system.modes)
        if not found:
            raise NeverFails(_NEVER_FAILS)
        points = tuple(sorted(found, key=lambda point: abs(point.beta)))
        return _system_result(points, _union(points))
    points = _design_points(system, None)
    side = -1 if median_fails else 1
    planes = [mode.linearise(points[0].u[None]) for mode in system.modes]
    planes = [
        (g / np.linalg.norm(slope), -slope / np.linalg.norm(slope)) for g, slope in planes if slope.any()
    ]
    normals = np.vstack([normal for _, normal in planes])
    beyond = all_of(
        side * normals, side * (np.concatenate([gap for gap, _ in planes]) + normals @ points[0].u)
    )
    return _system_result(points, 1 - beyond if median_fails else beyond)


def _system_result(points: tuple[DesignPoint, ...], pf: float) -> FormResult:
    warning = (
        f"More than one mode matters, so Pf ({pf:.3g}) is not Φ(−β) ({points[0].pf:.3g}): "
        "β is the distance to the nearest point alone."
    )
    return FormResult(points, pf, (warning,) if abs(pf - points[0].pf) > 0.1 * pf else ())


def _union(points: tuple[DesignPoint, ...]) -> float:
    side = math.copysign(1, points[0].beta)
    beyond = any_of(
        side * np.array([point.alpha for point in points]), np.abs([point.beta for point in points])
    )
    return beyond if side > 0 else 1 - beyond


def _design_points(limit_state: LimitState, start: Array | None) -> tuple[DesignPoint, ...]:
    origin = np.zeros(limit_state.dimension)
    start = start if start is not None and start.shape == origin.shape else None
    if limit_state.costly:
        return _with_mirror_images(limit_state, _costly_points(limit_state, start))
    starts = np.array([origin] if start is None else [origin, start])
    g, gradients = limit_state.linearise(starts)
    side = 1.0 if g[0] > 0 else -1.0
    points: list[DesignPoint] = []
    trouble: NoConvergence | ModelFailure = NeverFails()
    try:
        point = search(limit_state, starts[-1], (float(g[-1]), gradients[-1]))
        if point.beta * side > -1e-9:
            points.append(point)
    except (NoConvergence, ModelFailure) as error:
        trouble = error
    tried: list[Array] = []
    while len(tried) < _MOST_RESTARTS:
        known = len(points)
        for probe in _unexplained_crossings(limit_state, points, side):
            if any(probe @ other > 0.9 * math.sqrt((probe @ probe) * (other @ other)) for other in tried):
                continue
            tried.append(probe)
            with suppress(NoConvergence, ModelFailure):
                _add(points, search(limit_state, _crossing(limit_state, probe, side)), side)
            if len(points) > known or len(tried) == _MOST_RESTARTS:
                break
        if len(points) == known:
            break
    if not points:
        if tried and isinstance(trouble, NeverFails):
            raise NoConvergence(
                "The model fails, but has no slope that leads to a design point. Use method SS or MC."
            )
        raise NeverFails(_NEVER_FAILS) if isinstance(trouble, NeverFails) else trouble
    if side > 0:
        _add_reflections(limit_state, points)
    nearest = abs(points[0].beta)
    if any(np.linalg.norm(_crossing(limit_state, probe, side)) < nearest - 0.01 for probe in tried):
        raise NoConvergence(
            "The model fails nearer than any design point that was found; it may jump. Use method SS or MC."
        )
    return tuple(point for point in points if point.beta**2 < nearest**2 + MATTERS)


def _add_reflections(limit_state: LimitState, points: list[DesignPoint]) -> None:
    """A force that may act either way has a design point on each side, often too near for the probes to tell."""
    for i, fold in limit_state.hints.folds.items():
        for point in list(points):
            start = point.u.copy()
            start[i] = 2 * fold - start[i]
            unknown = all(np.linalg.norm(start - other.u) > 0.1 for other in points)
            if unknown and start @ start < points[0].beta ** 2 + 2 * MATTERS:
                with suppress(NoConvergence, ModelFailure):
                    _add(points, search(limit_state, start), 1.0)


def _costly_points(limit_state: LimitState, start: Array | None) -> list[DesignPoint]:
    """With no probes: a search from each of the model's own starts, first on its guide."""
    aside, mirror = np.zeros(limit_state.dimension), limit_state.hints.mirror
    if mirror is not None and mirror.min() < 0:  # a symmetric start would stay symmetric
        aside[mirror.argmin()] = 0.5
    starts = [aside if start is None else start, *limit_state.hints.starts]
    rough = (
        _on_guide(limit_state, [starts[0], *(aside + other for other in starts[1:])])
        if start is None or limit_state.hints.starts
        else []
    )
    guided, points, trouble = bool(rough) and limit_state.hints.span is not None, list[DesignPoint](), None
    for u in [point.u for point in rough] or starts:
        try:
            point = search(limit_state, u, guided=guided)
        except NeverFails:
            continue
        except (NoConvergence, ModelFailure) as error:
            if rough or u is starts[0]:
                raise
            trouble = error
        else:
            points = _distinct([*points, point], mirror)
    if not points:
        raise trouble or NeverFails(_NEVER_FAILS)
    if points[0].beta > 0 and not limit_state.hints.one_step:
        _add_reflections(limit_state, points)
    return points


def _on_guide(limit_state: LimitState, starts: list[Array]) -> list[DesignPoint]:
    points: list[DesignPoint] = []
    with suppress(NoConvergence):
        if guide := limit_state.hints.guide and limit_state.hints.guide():
            guide.progress = lambda stage, runs, expected: limit_state.report(runs)
            for start in starts:
                with suppress(NoConvergence, ModelFailure):
                    points.append(search(guide, start))
            limit_state.calls += guide.calls
    return _distinct(points, limit_state.hints.mirror)


def _distinct(points: list[DesignPoint], mirror: Array | None) -> list[DesignPoint]:
    """Those that matter, the nearest first, without repeats or mirror images."""
    kept: list[DesignPoint] = []
    for point in sorted(points, key=lambda point: point.beta):
        images = [point.alpha] if mirror is None else [point.alpha, mirror * point.alpha]
        new = all(image @ other.alpha < 0.95 for image in images for other in kept)
        if not kept or (new and kept[0].beta > 0 and point.beta**2 < kept[0].beta ** 2 + MATTERS):
            kept.append(point)
    return kept


def _with_mirror_images(limit_state: LimitState, points: list[DesignPoint]) -> tuple[DesignPoint, ...]:
    if (mirror := limit_state.hints.mirror) is None:
        return tuple(points)
    images = [DesignPoint(mirror * point.u, point.beta, mirror * point.alpha) for point in points]
    return (
        *points,
        *(image for image, point in zip(images, points) if np.linalg.norm(image.u - point.u) > 0.3),
    )


def _add(points: list[DesignPoint], new: DesignPoint, side: float) -> None:
    if new.beta * side > 0 and all(np.linalg.norm(new.u - point.u) > 0.05 for point in points):
        points.append(new)
        points.sort(key=lambda point: abs(point.beta))


def _unexplained_crossings(limit_state: LimitState, points: list[DesignPoint], side: float) -> Array:
    """Probes on a sphere that lie across the limit state, but well short of every known tangent plane."""
    spokes = _spokes(limit_state)
    if points:
        nearest = points[0]
        probes = math.sqrt(nearest.beta**2 + MATTERS) * np.concatenate([spokes, -side * nearest.alpha[None]])
        for point in points:
            probes = probes[side * (probes @ point.alpha) < 0.8 * abs(point.beta)]
    else:
        probes = np.concatenate([radius * spokes for radius in (1, 2, 3, 4.5, 6, 8, 12, 20)])
    if not len(probes):
        return probes
    g = side * limit_state.model(probes).g  # a NaN out here is the sampling methods' to report
    limit_state.calls += len(probes)
    crossed = np.flatnonzero(g <= 0)
    return probes[crossed[np.argsort(g[crossed])]] if points else probes[crossed]


def _spokes(limit_state: LimitState) -> Array:
    span = limit_state.hints.span
    return (
        directions(limit_state.dimension) if span is None or not len(span) else directions(len(span)) @ span
    )


@lru_cache(maxsize=32)
def directions(d: int) -> Array:
    if d == 2:
        angles = np.arange(8) * np.pi / 4
        return np.column_stack([np.cos(angles), np.sin(angles)])
    corners = np.random.default_rng(0).choice([-1.0, 1.0], (min(2 * d - 2, 16), d)) / math.sqrt(d)
    half = np.unique(np.vstack([np.eye(d), corners * np.sign(corners[:, :1])]), axis=0)
    return np.vstack([half, -half])


def _crossing(limit_state: LimitState, probe: Array, side: float) -> Array:
    """The first point across the limit state on the way out to a probe."""
    way = np.linspace(0, 1, 17)[1:, None] * probe
    limit_state.calls += len(way)
    return way[np.argmax(side * limit_state.model(way).g <= 0)]
