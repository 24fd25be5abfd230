"""Graded meshes of six-node triangles under a footing of unit breadth, centred on x = 0, with y upward."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from georisk_xl.arrays import Array

DENSITIES = {"coarse": 0.7, "medium": 1.0, "fine": 1.5}
GAUSS_POINTS = np.eye(3) / 2 + 1 / 6  # of a triangle, barycentric
_EDGE = np.array([0.5, 0.0])
_ON_LINE = 1e-9


@dataclass(frozen=True, eq=False)
class Mesh:
    """Six-node triangles, with lengths in breadths."""

    nodes: Array
    elements: Array  # three corners anticlockwise, then the middles of the sides opposite them
    outer: Array  # the nodes on the far boundary

    @cached_property
    def corners(self) -> Array:
        """x and y of each element's corners."""
        return self.nodes[self.elements[:, :3]]

    @cached_property
    def areas(self) -> Array:
        """The area of each element."""
        return _signed_areas(self.corners)

    @cached_property
    def under_footing(self) -> Array:
        """Whether each node lies on the base."""
        return (self.nodes[:, 1] > -_ON_LINE) & (np.abs(self.nodes[:, 0]) < 0.5 + _ON_LINE)

    @cached_property
    def surface_shares(self) -> Array:
        """Each node's share of the length of ground beside the footing."""
        shares = np.zeros(len(self.nodes))
        for side in range(3):
            first, second, middle = self.elements[:, [(side + 1) % 3, (side + 2) % 3, side + 3]].T
            free = (self.nodes[middle, 1] > -_ON_LINE) & ~self.under_footing[middle]
            for nodes, share in ((first, 1 / 6), (second, 1 / 6), (middle, 2 / 3)):
                np.add.at(
                    shares, nodes[free], share * np.abs(self.nodes[first, 0] - self.nodes[second, 0])[free]
                )
        return shares

    @cached_property
    def base_shares(self) -> Array:
        """Each element's share of the footing's base."""
        x = self.corners[..., 0]
        lengths = np.abs(np.roll(x, -1, axis=1) - np.roll(x, -2, axis=1))
        return (lengths * self.under_footing[self.elements[:, 3:]]).sum(axis=1)

    def stretched(self, interface: float, to: float) -> "Mesh":
        """The same elements, with the upper layer made that thick."""
        if to == interface:
            return self
        x, y = self.nodes.T
        moved = np.where(y > -interface, y * to / interface, y + interface - to)
        return Mesh(np.column_stack([x, moved]), self.elements, self.outer)

    def shape_slopes(self, points: Array) -> Array:
        """The gradient of each shape function at barycentric points: (element, point, node, x or y)."""
        sides = np.roll(self.corners, -2, axis=1) - np.roll(self.corners, -1, axis=1)
        linear = sides[:, :, ::-1] * [-1, 1] / (2 * self.areas[:, None, None])
        weights = np.zeros((len(points), 6, 3))
        for i in range(3):
            j, k = (i + 1) % 3, (i + 2) % 3
            weights[:, i, i], weights[:, 3 + i, j], weights[:, 3 + i, k] = (
                4 * points[:, i] - 1,
                4 * points[:, k],
                4 * points[:, j],
            )
        return np.einsum("pni,eid->epnd", weights, linear)


def _signed_areas(corners: Array) -> Array:
    first, second = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    return (first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]) / 2


@lru_cache(maxsize=16)
def fan_mesh(
    phi: float,
    density: float,
    interface: float | None = None,
    boxed: bool = False,
    shallow: bool = False,
    doublings: int = 0,
) -> Mesh:
    """Rays from each edge of the footing, crossed by copies of Prandtl's slip surface at every scale.

    Its sides follow the slip lines of shallow and deep mechanisms alike. The copies crowd near the
    edge, where weight acts, and near Prandtl's own. The far boundary is twice his size.

    With an `interface` at that depth, the mesh reaches farther and follows it. `boxed` fills it out to a rectangle.
    Each of the `doublings` adds rings around a layered mesh, to twice its size.
    `shallow` flattens the copies within the same boundary, for ground whose only strength comes from its weight.
    """
    wedge, fan, passive, inner, outer = (max(round(count * density), 1) for count in (6, 8, 2, 12, 4))
    theta = np.pi / 4 + phi / 2
    under = np.linspace(0, theta, wedge, endpoint=False)
    turned = np.linspace(0, np.pi / 2, fan + 1)
    radius = 0.5 / np.cos(theta) * np.exp(turned * np.tan(phi))
    spiral = _EDGE - radius[:, None] * np.column_stack([np.cos(theta + turned), np.sin(theta + turned)])
    toe = np.array([2 * spiral[-1, 0] - 0.5, 0.0])
    surface = np.vstack(
        [
            np.column_stack([0 * under, -0.5 * np.tan(under)]),
            spiral[:-1],
            np.linspace(spiral[-1], toe, passive + 1),
        ]
    )
    t, s = np.linspace(0, 1, inner + 1), np.linspace(0, 1, outer + 1)
    lift = surface * [0, _shallow_depth(phi, boxed) - 1 if shallow else 0]
    near = _EDGE + (1 - (1 - t**2) * (1 - 0.7 * t**2))[:, None, None] * (surface + lift - _EDGE)
    growth = (1 + 0.1 * s + 0.9 * s**3.5)[:, None, None]
    far = growth * surface[wedge:] + (2 - growth) * lift[wedge:]
    if interface is not None:  # a footing that punches through moves much more ground
        widest = max(5.0, (interface + 2) / -surface[:, 1].min())
        rings = round(max(7 * density, density * np.log(widest) / 0.23))
        added = doublings * max(round(3 * density), 2)
        sizes = [*np.geomspace(1, widest, rings + 1), *widest * np.geomspace(1, 2**doublings, added + 1)[1:]]
        far = np.array(sizes)[:, None, None] * surface[wedge:]
    parts = [_triangles(near), _triangles(far), *([_filled_out(far[-1])] if boxed else [])]
    return _mirrored(np.vstack(parts) if interface is None else _cut(np.vstack(parts), -interface))


def _shallow_depth(phi: float, boxed: bool) -> float:
    """As a share of Prandtl's. Each line was chosen by trial against Exact: the lower bound wants less flattening."""
    return min(0.15 + 2 * phi, 1) if boxed else min(0.08 + 1.3 * phi, 0.75)


def _filled_out(boundary: Array) -> Array:
    """The triangles between a boundary that runs from the axis to the surface, and a rectangle around it."""
    corner = 1.15 * np.array([boundary[:, 0].max(), boundary[:, 1].min()])
    shares = boundary / corner
    outer = boundary / shares.max(axis=1, keepdims=True)
    outer[np.abs(shares[:, 0] - shares[:, 1]).argmin()] = corner
    return _triangles(np.array([boundary, outer]))


def _cut(triangles: Array, level: float) -> Array:
    """Split along a level, so that no element lies in two layers. Corners close to it move onto it."""
    triangles = triangles.copy()
    triangles[np.abs(triangles[..., 1] - level) < 0.004 * -level, 1] = level
    sides = np.sign(triangles[..., 1] - level)
    crossed = (sides.min(axis=1) < 0) & (sides.max(axis=1) > 0)

    def meeting(a: Array, b: Array) -> Array:
        return a + (b - a) * (level - a[1]) / (b[1] - a[1])

    pieces = []
    for corners, side in zip(triangles[crossed], sides[crossed]):
        a, b, c = np.roll(
            corners, -int(np.argmax(side == -side.sum())), axis=0
        )  # a is alone, or on the level
        if side.sum() == 0:
            pieces += [[a, b, meeting(b, c)], [a, meeting(b, c), c]]
        else:
            pieces += [
                [a, meeting(a, b), meeting(a, c)],
                [meeting(a, b), b, c],
                [meeting(a, b), c, meeting(a, c)],
            ]
    cut = np.vstack([triangles[~crossed], np.reshape(pieces, (-1, 3, 2))])
    return cut[np.abs(_signed_areas(cut)) > 1e-14]


@lru_cache(maxsize=16)
def box_mesh(density: float) -> Mesh:
    """A layer 7.5 breadths wide and 3 deep (15 m by 6 m under 2 m, as Ahmed and Soubra), fanned at the edges."""
    sides = [max(round(count * density), 1) for count in (3, 2, 3)]
    corners = np.array([[0, 0], [0, -0.5], [1, -0.5], [1, 0]])
    square = np.vstack(
        [
            *(
                np.linspace(a, b, count, endpoint=False)
                for a, b, count in zip(corners, corners[1:], (sides[0], 2 * sides[1], sides[2]))
            ),
            corners[-1:],
        ]
    )
    inner, outer = round(6 * density), round(7 * density)
    near = _EDGE + (np.linspace(0, 1, inner + 1) ** 1.8)[:, None, None] * (square - _EDGE)
    start = square[sides[0] :]
    growth = (np.geomspace(1, 9, outer + 1) - 1) / 8
    far = start + growth[:, None, None] * start * [2.75, 5]
    return _mirrored(np.vstack([_triangles(near), _triangles(far)]))


def _triangles(grid: Array) -> Array:
    """Each cell of a grid of points cut in two. Alternating the diagonals keeps the soil from locking."""
    a, b, c, d = (
        corner.reshape(-1, 2) for corner in (grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:])
    )
    even = (np.indices(grid[1:, 1:, 0].shape).sum(axis=0) % 2 == 0).reshape(-1, 1)
    triangles = np.vstack(
        [np.stack([a, b, np.where(even, c, d)], axis=1), np.stack([np.where(even, a, b), c, d], axis=1)]
    )
    return triangles[np.abs(_signed_areas(triangles)) > 1e-14]


def _mirrored(half: Array) -> Mesh:
    corners = np.vstack([half, half * [-1, 1]])
    corners = np.where((_signed_areas(corners) < 0)[:, None, None], corners[:, ::-1], corners)
    points = np.concatenate(
        [corners, (np.roll(corners, -1, axis=1) + np.roll(corners, -2, axis=1)) / 2], axis=1
    ).reshape(-1, 2)
    # An odd offset keeps round coordinates from falling on either side of a rounding boundary.
    _, first, elements = np.unique(
        np.round(points * 1e7 + 0.1234), axis=0, return_index=True, return_inverse=True
    )
    nodes, elements = points[first], elements.reshape(-1, 6)
    middles = elements[:, 3:]
    exposed = (np.bincount(middles.ravel(), minlength=len(nodes))[middles] == 1) & (
        nodes[middles, 1] < -_ON_LINE
    )
    outer = np.zeros(len(nodes), bool)
    for side in range(3):
        outer[elements[exposed[:, side]][:, [(side + 1) % 3, (side + 2) % 3, side + 3]]] = True
    return Mesh(nodes, elements, outer)
