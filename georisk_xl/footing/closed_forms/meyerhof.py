"""Meyerhof (1963)."""

import numpy as np

from georisk_xl.footing.closed_forms.shared import (
    Factors,
    weightless,
)
from georisk_xl.footing.footing import Base

_TEN_DEGREES = np.pi / 18
INCLINED_PAD = (
    "Meyerhof's shape factors are kept here under an inclined load, so that the capacity has no jump at H = 0. "
    "Many manuals set them to 1, which gives less. Compare with Hansen or EC7."
)


def factors(base: Base) -> Factors:
    _, nc, nq = weightless(base.phi)
    n, setting = (nc, nq, (nq - 1) * np.tan(1.4 * base.phi)), base.setting
    if setting is None:
        return Factors(n)
    root = np.tan(np.pi / 4 + base.phi / 2)
    wide, deep = root**2 * setting.aspect, root * setting.embedment
    frictional = 0.1 * np.minimum(base.phi / _TEN_DEGREES, 1)  # he gives φ = 0 and φ > 10° alone
    angle = np.arctan2(setting.shear, setting.normal)
    tilt, i_gamma = (1 - angle / (np.pi / 2)) ** 2, np.maximum(1 - angle / (base.phi + 1e-100), 0) ** 2
    shape, depth = 1 + frictional * wide, 1 + frictional * deep
    return Factors(n, (1 + 0.2 * wide, shape, shape), (1 + 0.2 * deep, depth, depth), (tilt, tilt, i_gamma))
