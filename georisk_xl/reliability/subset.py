"""Subset simulation (Au and Beck 2001), with all the chains of a level advanced together."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from georisk_xl.arrays import Array
from georisk_xl.reliability.estimate import Estimate, binomial_estimate, lognormal_estimate, no_failure
from georisk_xl.reliability.limit_state import LimitState

_RAREST = 1e-16
_TARGET_ACCEPTANCE = 0.44


@dataclass(frozen=True, eq=False)
class Level:
    """Samples of the region that the level before marked off."""

    u: Array
    g: Array
    response: Array
    ancestors: Array  # for each sample, the one of the first level that it descends from
    probability: float  # of that region
    threshold: float  # that it marks off for the next; 0 at the last level
    acceptance: float


@dataclass(frozen=True)
class SubsetResult:
    estimate: Estimate
    levels: list[Level]

    def weights(self) -> list[Array]:
        """The probability that each sample stands for: a level speaks for what the next leaves out."""
        last = self.levels[-1]
        return [
            ((level.g > level.threshold) | (level is last)) * level.probability / len(level.g)
            for level in self.levels
        ]


def subset_simulation(
    limit_state: LimitState, rng: np.random.Generator, samples: int, p0: float = 0.1, adaptive: bool = True
) -> SubsetResult:
    """By adaptive conditional sampling (Papaioannou et al. 2015), or else modified Metropolis-Hastings."""
    limit_state.expect("Subset simulation, level 1", samples)
    u = rng.standard_normal((samples, limit_state.dimension))
    g, response, _ = limit_state.run(u)
    ancestors, probability, acceptance = np.arange(samples), 1.0, 1.0
    step = 0.6
    levels: list[Level] = []
    while True:
        threshold = _threshold(g, p0)
        levels.append(Level(u, g, response, ancestors, probability, threshold, acceptance))
        seeds = np.flatnonzero(g <= threshold)
        if threshold == 0 or len(seeds) == samples or probability < _RAREST:
            return SubsetResult(_estimate(levels), levels)
        probability *= len(seeds) / samples
        limit_state.expect(f"Subset simulation, level {len(levels) + 1}", samples - len(seeds))
        seeds = rng.permutation(seeds)
        chains: list[tuple[Array, ...]] = [(u[seeds], g[seeds], response[seeds], ancestors[seeds])]
        spread = _spread(u[seeds])
        accepted, left = 0, samples - len(seeds)
        while left:
            now, now_g, now_response, family = (array[:left].copy() for array in chains[-1])
            proposal = (
                _conditional(now, np.minimum(step * spread, 1), rng) if adaptive else _metropolis(now, rng)
            )
            moved = np.arange(len(now)) if adaptive else np.flatnonzero((proposal != now).any(axis=1))
            if moved.size:
                runs = limit_state.run(proposal if adaptive else proposal[moved])
                inside = runs.g <= threshold
                moved = moved[inside]
                now[moved], now_g[moved], now_response[moved] = (
                    proposal[moved],
                    runs.g[inside],
                    runs.response[inside],
                )
            step = min(
                step * math.exp((len(moved) / len(now) - _TARGET_ACCEPTANCE) / math.sqrt(len(chains))), 3
            )
            accepted, left = accepted + len(moved), left - len(now)
            chains.append((now, now_g, now_response, family))
        u, g, response, ancestors = (np.concatenate(arrays) for arrays in zip(*chains))
        acceptance = accepted / (samples - len(seeds))


def _threshold(g: Array, p0: float) -> float:
    """The p0 quantile, or the value just under a plateau that holds it."""
    rank = max(round(p0 * len(g)), 1)
    threshold = float(np.partition(g, rank - 1)[rank - 1])
    if threshold > 0 and np.count_nonzero(g <= threshold) > (1 + p0) / 2 * len(g) and (g < threshold).any():
        threshold = float(g[g < threshold].max())
    return max(threshold, 0.0)


def _spread(seeds: Array) -> Array:
    """Steps by dimension follow the seeds' spread, where there are seeds enough to tell it."""
    count, d = seeds.shape
    return np.clip(seeds.std(axis=0), 0.1, 1) if count >= 25 * d else np.ones(d)


def _conditional(now: Array, sigma: Array, rng: np.random.Generator) -> Array:
    return np.sqrt(1 - sigma**2) * now + sigma * rng.standard_normal(now.shape)


def _metropolis(now: Array, rng: np.random.Generator) -> Array:
    """Component by component, from a uniform proposal of half-width 1."""
    candidate = now + rng.uniform(-1, 1, now.shape)
    return np.where(rng.random(now.shape) < np.exp((now**2 - candidate**2) / 2), candidate, now)


def _estimate(levels: list[Level]) -> Estimate:
    """The variance comes from the families of the first level (Chan and Lai 2013).

    Samples with different ancestors are nearly independent, so this counts the correlation within
    chains, between chains and between levels.
    """
    last = levels[-1]
    samples, failed = len(last.g), last.g <= 0
    if len(levels) == 1:
        return binomial_estimate(int(failed.sum()), samples)
    if not failed.any():
        return no_failure(
            last.probability * (1 if last.probability < _RAREST else 30 / samples), f"in {len(levels)} levels"
        )
    shares = np.bincount(last.ancestors[failed]) / failed.sum()
    families = 1 / float(shares @ shares)
    independent = sum((1 / np.mean(level.g <= level.threshold) - 1) / samples for level in levels)
    variance = max((1 / families - 1 / samples) / max(1 - 1 / families, 0.5), independent)
    warnings = []
    if families < 6:
        warnings.append(
            f"The failed samples descend from only about {families:.0f} of the first level, so the interval is rough. Raise samples."
        )
    if min(level.acceptance for level in levels) < 0.05:
        warnings.append(
            "The chains hardly moved, so Pf may be far off. Raise samples, or check the model for jumps."
        )
    quantile = float(stdtrit(max(families - 1, 2), 0.975))
    return lognormal_estimate(
        last.probability * float(failed.mean()), math.sqrt(variance), tuple(warnings), quantile
    )
