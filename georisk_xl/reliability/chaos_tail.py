"""The failure probability of an expansion, with an interval that counts the expansion's own error."""

from dataclasses import dataclass, replace

import numpy as np

from georisk_xl.arrays import Array
from georisk_xl.reliability.chaos import Expansion
from georisk_xl.reliability.estimate import Estimate, binomial_estimate
from georisk_xl.reliability.limit_state import LimitState
from georisk_xl.reliability.subset import subset_simulation

_ENOUGH_FAILURES = 400


@dataclass(frozen=True, eq=False)
class Tail:
    estimate: Estimate
    plain: Array  # responses at plain Monte Carlo samples
    u: Array  # weighted samples, which reach the failure region
    responses: Array
    weights: Array


def sample_tail(expansion: Expansion, limit_state: LimitState, rng: np.random.Generator) -> Tail:
    surrogate, d = expansion.surrogate(limit_state), limit_state.dimension
    limit_state.expect("Sampling the expansion")
    u = rng.standard_normal((d, min(200_000, 4_000_000 // d))).T
    g, plain, _ = surrogate.run(u)
    responses, weights = plain, np.full(len(u), 1 / len(u))
    estimate = binomial_estimate(int((g <= 0).sum()), len(u))
    if (g <= 0).sum() < _ENOUGH_FAILURES:
        subsets = subset_simulation(surrogate, rng, len(u) // 8)
        u, responses = (
            np.concatenate([getattr(level, name) for level in subsets.levels]) for name in ("u", "response")
        )
        estimate, weights = subsets.estimate, np.concatenate(subsets.weights())
    trained = limit_state.margin(expansion.responses, expansion.u)
    if estimate.pf:
        # The error of the fit is judged at the runs nearest the limit state.
        nearest = np.argsort(np.abs(trained))[: max(len(trained) // 10, 5)]
        error = 2 * np.sqrt(np.mean((expansion.responses - expansion.left_out)[nearest] ** 2))
        low, high = sorted(
            float(weights @ (limit_state.margin(responses + shift, u) <= 0)) / estimate.pf
            for shift in (-error, error)
        )
        estimate = replace(
            estimate, low=estimate.low * min(low, 1), high=min(estimate.high * max(high, 1), 1)
        )
    if (failed := int((trained <= 0).sum())) < 5:
        warning = (
            f"Pf lies in a tail beyond what the expansion was trained on ({failed} of its {len(trained):,} runs failed), "
            "so Pf and its interval may be far off. The moments and Sobol indices are not affected. For Pf use IS, SS or AK-MCS."
        )
        estimate = replace(estimate, warnings=(*estimate.warnings, warning))
    return Tail(estimate, plain, u, responses, weights)
