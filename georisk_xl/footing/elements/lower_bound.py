"""Finite element lower-bound limit analysis of a rough rigid strip (Lysmer 1970; Makrodimopoulos and Martin 2006).

Stresses are linear in each element, and may jump across its sides. Beyond the rectangular mesh they go on
unchanged along each normal, so the field is admissible in the whole half-space. The unknowns are
what the footing adds to the ground's own hydrostatic stress, which leaves weight only in the yield condition.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import sparse

from georisk_xl.arrays import Array
from georisk_xl.footing.elements import cones
from georisk_xl.footing.elements.mesh import Mesh
from georisk_xl.footing.elements.strip import NO_SLOPES, Collapse, Strip

_ON_LINE = 1e-7
_PRECISION = cones.Precision(
    1e-7, 1e-7
)  # some rows of equilibrium repeat others, which needs more regularisation


class _Statics(NamedTuple):
    """The unknowns are σx, σy and τ at each corner, with tension positive; then one σx for all the ground below."""

    balance: sparse.csr_array  # rows that must be 0
    forces: Array  # V and H on the footing
    stresses: sparse.csr_array  # σx, σy and τ at each point where yield is checked
    corners: Array  # whose soil and depth each of those points has


def _rows(columns: Array, values: Array, size: int) -> sparse.csr_array:
    columns, values = np.broadcast_arrays(columns, values)
    width = columns.shape[-1]
    rows = sparse.csr_array(
        (values.ravel(), columns.ravel(), np.arange(0, columns.size + 1, width)),
        shape=(columns.size // width, size),
        copy=True,
    )
    rows.data[np.abs(rows.data) < 1e-13] = 0
    rows.eliminate_zeros()
    return rows


@lru_cache(maxsize=4)
def _statics(mesh: Mesh) -> _Statics:
    count = 3 * len(mesh.elements)
    size, own = 3 * count + 1, np.arange(count).reshape(-1, 3)
    # Side k lies opposite corner k.
    ends, points = (
        np.stack([np.roll(own, -1, axis=1).ravel(), np.roll(own, -2, axis=1).ravel()], axis=1),
        mesh.corners.reshape(-1, 2),
    )
    along = points[ends[:, 1]] - points[ends[:, 0]]
    lengths, outward = np.linalg.norm(along, axis=1), along[:, ::-1] * [1, -1]
    slopes = outward.reshape(-1, 3, 2) / lengths.reshape(-1, 3).max(axis=1)[:, None, None]
    parts = [
        _rows(np.hstack([3 * own + a, 3 * own + b]), np.hstack([slopes[..., 0], slopes[..., 1]]), size)
        for a, b in ((0, 2), (2, 1))
    ]
    middles = mesh.elements[:, 3:].ravel()
    order = np.argsort(middles, kind="stable")
    shared = np.flatnonzero(np.diff(middles[order]) == 0)
    here, there = order[shared], order[shared + 1]
    normal = (outward / lengths[:, None])[here]
    for mine, theirs in zip(ends[here].T, ends[there].T[::-1]):
        for a, b in ((0, 2), (2, 1)):
            parts.append(
                _rows(
                    np.column_stack([3 * mine + a, 3 * mine + b, 3 * theirs + a, 3 * theirs + b]),
                    np.hstack([normal, -normal]),
                    size,
                )
            )
    x, y = mesh.nodes[middles].T
    top, bottom, wall = y > -_ON_LINE, y < y.min() + _ON_LINE, np.abs(x) > x.max() - _ON_LINE
    under = top & (np.abs(x) < 0.5)
    free = np.concatenate(
        [3 * ends[top & ~under].ravel() + 1, 3 * ends[(top & ~under) | bottom | wall].ravel() + 2]
    )
    parts.append(_rows(np.unique(free)[:, None], np.ones(1), size))
    forces, moment = np.zeros((2, size)), np.zeros(size)
    np.add.at(forces[0], 3 * ends[under] + 1, -lengths[under, None] / 2)
    np.add.at(forces[1], 3 * ends[under] + 2, lengths[under, None] / 2)
    np.add.at(
        moment, 3 * ends[under] + 1, lengths[under, None] * (points[ends[under], 0] + 2 * x[under, None]) / 6
    )
    stresses, corners = _beyond(ends[wall].ravel(), ends[bottom].ravel(), points, size)
    return _Statics(
        sparse.vstack([*parts, sparse.csr_array(moment[None])], format="csr"), forces, stresses, corners
    )


def _beyond(wall: Array, bottom: Array, points: Array, size: int) -> tuple[sparse.csr_array, Array]:
    """The mesh's own corners; then the ground beside it, under it, and off its two lower corners."""
    off = bottom[[points[bottom, 0].argmin(), points[bottom, 0].argmax()]]
    last = size - 1
    blocks = [sparse.eye_array(last, size, format="csr")]
    for sx, sy, kept in (
        (3 * wall, wall, 0),
        (np.full(len(bottom), last), 3 * bottom + 1, 1),
        (np.full(2, last), off, 0),
    ):
        blocks.append(_rows(np.column_stack([sx, sy, sy])[..., None], np.array([[1.0], [kept], [0]]), size))
    return sparse.vstack(blocks, format="csr"), np.concatenate([np.arange(len(points)), wall, bottom, off])


class _Soil(NamedTuple):
    """At each point where yield is checked."""

    elements: Array
    upper: Array
    depths: Array  # in the upper layer, and in the lower
    c: Array
    phi: Array
    overburden: Array


def _soil(mesh: Mesh, strip: Strip) -> _Soil:
    corners, upper = _statics(mesh).corners, strip.in_upper(mesh)
    c, phi, _, rise = (each[corners // 3] for each in strip.by_element(upper))
    depth = -mesh.corners[..., 1].ravel()[corners]
    first = np.minimum(depth, strip.thickness or np.inf)
    overburden = strip.q + 2 * strip.weight * first + 2 * strip.weight_2 * (depth - first)
    return _Soil(
        corners // 3, upper[corners // 3], np.array([first, depth - first]), c + rise * depth, phi, overburden
    )


def _programme(mesh: Mesh, strip: Strip, unit: float) -> cones.Programme:
    statics, soil = _statics(mesh), _soil(mesh, strip)
    sin, (vertical, horizontal) = np.sin(soil.phi), statics.forces
    first = 3 * np.arange(len(sin))[:, None, None]
    signs = (
        np.array([[1.0, 1], [-1, 1], [-1, -1]]) * np.stack([sin, 0 * sin + 1, 0 * sin + 1], axis=1)[..., None]
    )
    yielding = _rows(first + np.array([[0, 1], [0, 1], [2, 2]]), signs, 3 * len(sin)) @ statics.stresses
    matrix = sparse.vstack(
        [sparse.csr_array((horizontal - strip.tilt * vertical)[None]), statics.balance, yielding]
    )
    equalities, bounds = 1 + statics.balance.shape[0], np.zeros(matrix.shape[0])
    bounds[0] = (strip.shear + strip.tilt * strip.q) / unit
    bounds[equalities::3] = 2 * (soil.c * np.cos(soil.phi) + soil.overburden * sin) / unit
    return cones.Programme(-vertical, sparse.csc_matrix(matrix), bounds, equalities)


def safe_pressure(mesh: Mesh, strip: Strip, by_thickness: bool = False) -> Collapse:
    """The mesh must be boxed, and follow the strip's interface. There is no kh."""
    statics, soil = _statics(mesh), _soil(mesh, strip)
    unit = float(np.mean(soil.c) + strip.q + strip.weight) or 1.0
    programme = _programme(mesh, strip, unit)
    found = cones.solve(programme, _PRECISION)
    if found is None or not np.isfinite(found.cost):
        return Collapse(0.0 if found and found.cost > 0 else np.nan, NO_SLOPES)
    pressure, sin, cos = strip.q - unit * found.cost, np.sin(soil.phi), np.cos(soil.phi)
    rate, stresses = (
        2 * found.z[programme.equalities :: 3],
        unit * (statics.stresses @ found.x).reshape(-1, 3),
    )
    by_phi = rate * ((soil.overburden - (stresses[:, 0] + stresses[:, 1]) / 2) * cos - soil.c * sin)
    c, phi, c_2, phi_2 = (
        np.bincount(soil.elements, each * layer, len(mesh.elements))
        for layer in (soil.upper, ~soil.upper)
        for each in (rate * cos, by_phi)
    )
    weight, weight_2 = (2 * soil.depths @ (rate * sin)).tolist()
    push = float(found.z[0])
    by_q, by_rise = (
        float(1 + rate @ sin + push * strip.tilt),
        float((rate * cos * soil.upper) @ soil.depths[0]),
    )
    slopes = Strip(c, phi, weight, by_q, 0.0, by_rise, push * pressure, push, 0.0, c_2, phi_2, weight_2)
    if by_thickness:
        thicker = strip._replace(thickness=strip.thickness * (1 + 1e-6))
        moved = _programme(mesh.stretched(strip.thickness, thicker.thickness), thicker, unit)
        slopes = slopes._replace(
            thickness=unit
            * (programme.lagrangian(found) - moved.lagrangian(found))
            / (1e-6 * strip.thickness)
        )
    return Collapse(pressure, slopes)
