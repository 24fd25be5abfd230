"""A failure probability together with its uncertainty."""

import math
from dataclasses import dataclass

from scipy.special import betaincinv, ndtri

Z95 = 1.959964


@dataclass(frozen=True)
class Estimate:
    """`pf` is None where no failure was seen: then only `high` is known."""

    pf: float | None
    cov: float | None
    low: float  # the 95% interval
    high: float
    warnings: tuple[str, ...] = ()

    @property
    def beta(self) -> float | None:
        return -float(ndtri(self.pf)) if self.pf is not None and 0 < self.pf < 1 else None


def binomial_estimate(failures: int, samples: int) -> Estimate:
    """With the exact interval of Clopper and Pearson."""
    if not failures:
        return no_failure(-math.expm1(math.log(0.05) / samples), f"in {samples:,} samples")
    pf = failures / samples
    low = float(betaincinv(failures, samples - failures + 1, 0.025))
    high = float(betaincinv(failures + 1, samples - failures, 0.975)) if failures < samples else 1.0
    return Estimate(pf, math.sqrt((1 - pf) / failures), low, high)


def lognormal_estimate(
    pf: float, cov: float, warnings: tuple[str, ...] = (), quantile: float = Z95
) -> Estimate:
    """For an unbiased estimate that is positive and skewed."""
    spread = math.sqrt(math.log1p(cov**2))
    centre = float(pf) * math.exp(spread**2 / 2)
    return Estimate(
        pf, cov, centre * math.exp(-quantile * spread), min(centre * math.exp(quantile * spread), 1), warnings
    )


def no_failure(bound: float, where: str) -> Estimate:
    warning = f"No failure was seen {where}, so Pf is only known to be below about {bound:.2g}."
    return Estimate(None, None, 0.0, bound, (warning,))


def missed_target(cov: float | None, target: float | None) -> tuple[str, ...]:
    if cov is None or target is None or cov <= target:
        return ()
    return (
        f"The budget was spent with the COV of Pf at {cov:.0%}, above the target of {target:.0%}. Raise samples.",
    )
