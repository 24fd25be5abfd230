"""The net of characteristics under one footing, as a polyline for a chart."""

import math
from functools import lru_cache

import numpy as np

from georisk_xl.arrays import Array
from georisk_xl.footing.footing import BaseConditions
from georisk_xl.footing.solvers.characteristics import Net, march

_LINES, _FAN = 24, 24
_ALPHAS, _BETAS = (12, 17, 21), 4  # those drawn


def outline(base: BaseConditions) -> Array:
    """For a unit breadth centred on x = 0, with y upward. The first 80 rows are the zone's boundary."""
    tan = math.tan(base.phi)
    ratio = (2 * base.weight * tan + base.rise) / (base.c + base.q * tan + 1e-200)
    return _drawn(float(base.phi), min(max(ratio, 1e-6), 10 + 500 * tan))  # beyond, the net hardly changes


@lru_cache(maxsize=32)
def _drawn(phi: float, breadth: float) -> Array:
    net, wedge, half = _fitted(phi, breadth)

    def points(nodes: Array) -> Array:
        return np.column_stack([0.5 + nodes[0] / (2 * half), -nodes[1] / (2 * half)])

    def alpha(j: int) -> Array:
        """From the surface, to the base or the wedge."""
        end = min(wedge + j, _FAN + 2 * j)
        steps = np.append(np.arange(int(end) + 1), end)
        nodes = net.nodes[:2, : _FAN + 2 * j + 1, j]
        return points(np.array([np.interp(steps, np.arange(len(row)), row) for row in nodes]))

    first = max(math.ceil(wedge) - _FAN, 0)
    side = np.array([alpha(j)[-1] for j in range(_LINES, first - 1, -1)])
    edge = np.array([[0.5, 0.0]])
    boundary = np.vstack([edge, _evenly(alpha(_LINES), 27), _evenly(side, 11), edge])
    lines = [_evenly(alpha(j), 20) for j in _ALPHAS]
    lines += [
        _evenly(points(net.beta_line(int(i))), 8) for i in np.linspace(0, wedge, _BETAS, endpoint=False)
    ]
    inside = np.vstack([np.vstack([line, line[::-1]]) for line in lines])
    return np.vstack([boundary, boundary * [-1, 1], inside * [-1, 1], inside])


def _fitted(phi: float, breadth: float) -> tuple[Net, float, float]:
    """The net whose last α line ends on the axis; the number of the β line there; and half the breadth."""
    reach, slope, last = math.log(breadth), 1.0, None
    for _ in range(12):
        net = march(phi, math.exp(reach) * np.linspace(0, 1, _LINES + 1) ** 2, _FAN)
        x, _, _, theta = net.nodes[:, :, -1]
        past = int(np.argmax(theta < 0))
        place = past - theta[past] / (theta[past] - theta[past - 1])
        half = -float(np.interp(place, np.arange(len(x)), x))
        miss = math.log(2 * half / breadth)
        if abs(miss) < 0.01:
            break
        slope = min(max((miss - last[1]) / (reach - last[0]), 0.5), 3) if last else slope
        last, reach = (reach, miss), reach - miss / slope
    return net, place - _LINES, half


def _evenly(line: Array, count: int) -> Array:
    lengths = np.append(0, np.cumsum(np.linalg.norm(np.diff(line, axis=0), axis=1)))
    return np.column_stack([np.interp(np.linspace(0, lengths[-1], count), lengths, row) for row in line.T])
