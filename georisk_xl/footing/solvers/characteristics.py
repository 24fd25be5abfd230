"""A rough rigid strip by the method of stress characteristics (Sokolovskii 1965; Martin 2005).

With p the mean stress less q + γz, and θ the major stress's angle from the vertical,

    dp ± 2 s dθ = ∓ G dx   along   dx/dz = tan(θ ± ε),   ε = π/4 − φ/2,

where s = s₀ + G z + p tan φ, s₀ = c + q tan φ, and G = γ tan φ + dc/dz. Here s₀ = G = 1, so that a footing's
breadth is F = G B / s₀. One net then holds every footing: any line that leaves the edge or the base bounds the
rigid wedge of that footing whose axis lies where θ = 0 on it.
"""

import math
from dataclasses import dataclass

import numpy as np

from georisk_xl.arrays import Array

_X, _Z, _P, _THETA = range(4)
_GROWTH, _MOST_LINES = 0.06, 1300


@dataclass(frozen=True, eq=False)
class Net:
    """The edge is at x = 0, with the footing to its left and z downward.

    nodes[:, n, j] is the nth node of the α line that starts from the jth point of the free surface.
    The β line numbered i ≥ 0 holds the nodes with n − j = i: first those of the fan, then those from the base.
    """

    phi: float
    fan: int
    nodes: Array

    def beta_line(self, number: int) -> Array:
        """The nodes along one characteristic of the second family."""
        j = np.arange(max(number - self.fan, 0), self.nodes.shape[2])
        return self.nodes[:, number + j, j]

    def footings(self) -> tuple[Array, Array, Array]:
        """The number of each β line that reaches an axis, with its footing's breadth and net pressure."""
        j = np.arange(self.nodes.shape[2])
        on_base = self._loads(self.nodes[:, self.fan + 2 * j, j])
        found = []
        for number in range(self.fan + len(j)):
            line = self.beta_line(number)
            past = int(np.argmax(line[_THETA] > 0))
            if 2 <= past < line.shape[1] - 1:
                near = slice(past - 2, past + 2)
                loads = on_base[max(number - self.fan, 0)] + self._loads(line[:, : past + 2])
                weights = _weights_at_zero(line[_THETA, near])
                half = -weights @ line[_X, near]
                found.append((number, 2 * half, weights @ loads[near] / half))
        numbers, breadths, pressures = np.array(found).T
        return numbers.astype(int), breadths, pressures

    def _loads(self, path: Array) -> Array:
        """The upward force on a path, from its start to each node."""
        x, z, p, theta = path
        radius = (1 + z + p * math.tan(self.phi)) * math.cos(self.phi)
        normal, shear = p + radius * np.cos(2 * theta), radius * np.sin(2 * theta)
        parts = (shear[1:] + shear[:-1]) * np.diff(z) - (normal[1:] + normal[:-1]) * np.diff(x)
        return np.concatenate([[0.0], np.cumsum(parts / 2)])


def _weights_at_zero(at: Array) -> Array:
    """Lagrange's."""
    return np.array([np.prod([b / (b - a) for b in at if b != a]) for a in at])


def march(phi: float, surface: Array, fan: int) -> Net:
    """`surface` are the rising distances from the edge, from 0, at which the α lines start."""
    tan, count, rough = math.tan(phi), len(surface), -(math.pi / 4 + phi / 2)
    nodes = np.full((4, fan + 2 * count - 1, count), np.nan)
    passive = math.cos(phi) / (1 - math.sin(phi))
    nodes[:, 0] = np.broadcast_arrays(surface, 0.0, passive, math.pi / 2)
    turned = np.linspace(0, math.pi / 2 - rough, fan + 1)
    growth = np.expm1(2 * tan * turned) / tan if tan else 2 * turned
    nodes[:, : fan + 1, 0] = np.broadcast_arrays(
        0.0, 0.0, passive + (1 + passive * tan) * growth, math.pi / 2 - turned
    )
    for n in range(1, nodes.shape[1]):
        first = max((n - fan) // 2 + 1, 1)
        if first < count:
            nodes[:, n, first:] = _crossing(phi, nodes[:, n - 1, first:], nodes[:, n - 1, first - 1 : -1])
        if n > fan and (n - fan) % 2 == 0:
            nodes[:, n, first - 1] = _on_base(phi, nodes[:, n - 1, first - 1], rough)
    return Net(phi, fan, nodes)


def _crossing(phi: float, a: Array, b: Array) -> Array:
    """Where the α line through each of `a` meets the β line through each of `b`, by the midpoint rule."""
    tan, spread = math.tan(phi), math.pi / 4 - phi / 2
    s_a, s_b = 1 + a[_Z] + a[_P] * tan, 1 + b[_Z] + b[_P] * tan
    theta, s = (a[_THETA] + b[_THETA]) / 2, (s_a + s_b) / 2
    for _ in range(200):
        way_a, way_b = (a[_THETA] + theta) / 2 + spread, (b[_THETA] + theta) / 2 - spread
        along = ((b[_X] - a[_X]) * np.cos(way_b) - (b[_Z] - a[_Z]) * np.sin(way_b)) / np.sin(way_a - way_b)
        x, z = a[_X] + along * np.sin(way_a), a[_Z] + along * np.cos(way_a)
        from_a = a[_P] + (s_a + s) * a[_THETA] - (x - a[_X])
        from_b = b[_P] - (s_b + s) * b[_THETA] + (x - b[_X])
        before, theta = theta, (from_a - from_b) / (s_a + s_b + 2 * s)
        p = from_a - (s_a + s) * theta
        last, s = s, 1 + z + p * tan
        if max(np.abs(theta - before).max(), np.abs(s / last - 1).max()) < 1e-9:
            break
    return np.array([x, z, p, theta])


def _on_base(phi: float, a: Array, theta: float) -> Array:
    """Full friction acts there, so the β lines touch the base."""
    tan, turn = math.tan(phi), theta - a[_THETA]
    x = a[_X] - a[_Z] * math.tan((a[_THETA] + theta) / 2 + math.pi / 4 - phi / 2)
    p = (a[_P] - (2 + a[_Z] + a[_P] * tan) * turn - (x - a[_X])) / (1 + tan * turn)
    return np.array([x, 0.0, p, theta])


def graded_net(phi: float, widest: float, fineness: float = 1) -> Net:
    """A net that holds footings up to about `widest`, or as far as its lines reach.

    Where φ is small, θ turns within a thin layer under the base, so the lines must stay close together.
    """
    tan, surface = math.tan(phi), [0.0]
    farthest = 1 + 2 * widest * math.exp(math.pi / 2 * tan) / math.tan(math.pi / 4 - phi / 2)

    def spacing(x: float) -> float:
        return _GROWTH / fineness * math.hypot(0.05, x) / (1 + x / (2 + 12 * x * tan))

    while surface[-1] < farthest and len(surface) <= _MOST_LINES * fineness:
        surface.append(surface[-1] + spacing(surface[-1] + spacing(surface[-1]) / 2))
    return march(phi, np.array(surface), round(100 * fineness))


def net_pressures(phi: float, breadths: Array) -> Array:
    """(q_u − q) / s₀ at each F, extrapolated from two nets. NaN beyond their reach."""
    from scipy.interpolate import CubicSpline

    def on_net(fineness: int) -> Array:
        _, solved, pressures = graded_net(phi, breadths.max(), fineness).footings()
        return np.exp(CubicSpline(np.log(solved), np.log(pressures), extrapolate=False)(np.log(breadths)))

    return (4 * on_net(2) - on_net(1)) / 3
