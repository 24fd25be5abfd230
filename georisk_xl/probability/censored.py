"""A normal sample in which some values are known only to lie below or above a limit."""

from collections.abc import Callable

import numpy as np
from scipy.special import log_ndtr

from georisk_xl.arrays import Array


def completed(limits: Array, sides: Array, sd_of: Callable[[float], float]) -> tuple[Array, Array, float]:
    """Each value's expectation at the greatest likelihood, its variance, and the sample's SD (Dempster et al. 1977).

    `sides` is −1 below a limit, +1 above it, and 0 for an exact value. `sd_of` turns the sample's own variance into
    the SD to work with, so that a known spread or a prior can take part.
    """
    values, variances = limits, np.zeros(len(limits))
    mean, sd = float(limits.mean()), sd_of(float(limits.var())) or 1e-3 * (abs(limits).max() or 1)
    for _ in range(2000):
        z = sides * (limits - mean) / sd
        hazard = np.exp(-(z**2) / 2 - log_ndtr(-z)) / np.sqrt(2 * np.pi)
        values = np.where(sides, mean + sides * sd * hazard, limits)
        variances = np.where(sides, sd**2 * np.maximum(1 + z * hazard - hazard**2, 0), 0)
        new_mean, new_sd = float(values.mean()), sd_of(float(values.var() + variances.mean()))
        settled = abs(new_mean - mean) + abs(new_sd - sd) < 1e-10 * sd
        mean, sd = new_mean, new_sd
        if settled:
            break
    return values, variances, sd
