"""What every library solves: Vesic's formula, with c and φ each the mean of one layer or of ten."""

import numpy as np

PRESSURES = {1: 400.0, 10: 850.0}  # by layers, for a β near 3
SAMPLES, IMPORTANCE_SAMPLES, LEVEL_SAMPLES, POPULATION, DESIGN_SIZE = 100_000, 10_000, 10_000, 100_000, 200


def targets(size: int) -> list[float]:
    return np.linspace(3.8, 3.0, size).tolist()


def levels(size: int) -> list[float]:
    return np.linspace(400, 1100, 15 * size).tolist()
