"""Finite element upper-bound limit analysis of a rough rigid strip (Makrodimopoulos and Martin 2007).

Velocities are quadratic, so strain rates are linear, and the flow rule met at each corner is met
everywhere: the result is a strict upper bound. The footing may settle, slide and tilt.
"""

from functools import lru_cache

import numpy as np
from scipy import sparse

from georisk_xl.arrays import Array
from georisk_xl.footing.elements import cones
from georisk_xl.footing.elements.mesh import Mesh
from georisk_xl.footing.elements.strip import NO_SLOPES, Collapse, Strip

_SMALL_PHI = np.radians(3)


@lru_cache(maxsize=4)
def _kinematics(mesh: Mesh) -> tuple[sparse.csr_array, sparse.csr_array, Array]:
    """Nodal velocities from the unknowns; strain rates at the corners from them; and each corner's scale.

    The last three unknowns are the footing's slide, rise and tilt.
    """
    free = np.flatnonzero(~mesh.outer & ~mesh.under_footing)
    footing, last = np.flatnonzero(mesh.under_footing), 2 * len(free)
    rows = np.concatenate(
        [(2 * free[:, None] + [0, 1]).ravel(), 2 * footing, 2 * footing + 1, 2 * footing + 1]
    )
    columns = np.concatenate([np.arange(last), np.repeat([last, last + 1, last + 2], len(footing))])
    values = np.concatenate([np.ones(last + 2 * len(footing)), mesh.nodes[footing, 0]])
    nodal = sparse.csr_array((values, (rows, columns)), shape=(mesh.nodes.size, last + 3))
    size = np.repeat(np.sqrt(mesh.areas), 3)
    slopes = mesh.shape_slopes(np.eye(3)).reshape(-1, 6, 2) * size[:, None, None]
    rates = np.stack([slopes, slopes * [1, -1], slopes[:, :, ::-1]], axis=1)  # volume, εx − εy, γxy
    dofs = np.repeat((2 * mesh.elements[:, :, None] + [0, 1]).reshape(-1, 12), 9, axis=0)
    strain = (
        sparse.csr_array(
            (rates.ravel(), dofs.ravel(), np.arange(0, rates.size + 1, 12)),
            shape=(len(dofs), mesh.nodes.size),
        )
        @ nodal
    )
    strain.data[np.abs(strain.data) < 1e-12] = 0
    strain.eliminate_zeros()
    return nodal, strain, size


def _programme(mesh: Mesh, strip: Strip, unit: float) -> cones.Programme:
    """The least power that the footing must supply, at unit power of its load."""
    nodal, strain, size = _kinematics(mesh)
    c, phi, weight, rise = strip.by_element(strip.in_upper(mesh))
    cohesion = np.repeat(c, 3) + np.repeat(rise, 3) * _depths(mesh)
    sin, corners, unknowns = np.repeat(np.sin(phi), 3), len(size), strain.shape[1]
    lifting = np.kron(_weights(mesh, weight) + strip.q * mesh.surface_shares, [-strip.kh, 1]) @ nodal / unit
    lifting[-3] -= strip.shear / unit
    load = sparse.csr_array(
        ([strip.kh + strip.tilt, -1.0], ([0, 0], [unknowns - 3, unknowns - 2])), shape=(1, unknowns)
    )
    dissipation = size / 3 * cohesion * np.repeat(np.cos(phi), 3) / unit  # for each unit of shear rate
    if explicit := bool(phi.min() < _SMALL_PHI):
        shear = sparse.csr_array(
            (np.ones(corners), (3 * np.arange(corners), np.arange(corners))), shape=(3 * corners, corners)
        )
        deviatoric = sparse.diags_array(np.tile([0.0, 1, 1], corners)) @ strain
        matrix = sparse.block_array(
            [[load, None], [strain[::3], sparse.diags_array(-sin)], [-deviatoric, -shear]]
        )
        cost = np.concatenate([lifting, dissipation])
    else:  # the shear rate follows from the volume rate, which makes a smaller programme
        scale = np.ones((corners, 3))
        scale[:, 0] = 1 / sin
        matrix = sparse.vstack([load, -sparse.diags_array(scale.ravel()) @ strain])
        cost = lifting + (dissipation / sin) @ strain[::3]
    return cones.Programme(
        cost, sparse.csc_matrix(matrix), np.eye(1, matrix.shape[0])[0], 1 + explicit * corners
    )


def _depths(mesh: Mesh) -> Array:
    """At which each corner takes a strength that rises linearly, so that its power is integrated exactly."""
    levels = mesh.corners[..., 1]
    return -(levels + levels.sum(axis=1, keepdims=True)).ravel() / 4


def _weights(mesh: Mesh, weight: Array) -> Array:
    """Each node's share, which for these elements falls wholly to the middles."""
    return np.bincount(
        mesh.elements[:, 3:].ravel(), np.repeat(2 * weight * mesh.areas / 3, 3), len(mesh.nodes)
    )


def _scaling(mesh: Mesh, strip: Strip) -> tuple[float, cones.Precision]:
    upper = strip.in_upper(mesh)
    c = strip.by_element(upper)[0]
    unit = float(np.mean(c) + strip.q + strip.weight + strip.rise) or 1.0
    # Velocities soar at the edge of a footing on sand, and a looser residual then stops percents too high.
    return unit, cones.Precision(1e-6 if c[upper].mean() > 0.2 * unit else 1e-8)


def symmetric_pressure(mesh: Mesh, strip: Strip) -> float:
    """On uniform layers under a vertical load, half of the mesh gives the same pressure in a third of the time."""
    half = Mesh(
        mesh.nodes,
        mesh.elements[mesh.corners[..., 0].mean(axis=1) > 0],
        mesh.outer | (mesh.nodes[:, 0] < -1e-9),
    )
    unit, precision = _scaling(half, strip)
    cost, matrix, bounds, equalities = _programme(half, strip, unit)
    nodal = _kinematics(half)[0]
    held = np.append(nodal[2 * np.flatnonzero(np.abs(mesh.nodes[:, 0]) < 1e-9)].indices, nodal.shape[1] - 1)
    free = np.setdiff1d(np.arange(len(cost)), held)
    found = cones.solve(cones.Programme(cost[free], matrix[:, free], bounds, equalities), precision)
    return max(2 * unit * found.cost, 0.0) if found and found.cost < np.inf else np.nan


def collapse(mesh: Mesh, strip: Strip, by_thickness: bool = False) -> Collapse:
    """The mesh must follow the strip's interface."""
    nodal, strain, size = _kinematics(mesh)
    upper = strip.in_upper(mesh)
    c, phi, weight, rise = strip.by_element(upper)
    unit, precision = _scaling(mesh, strip)
    programme = _programme(mesh, strip, unit)
    found = cones.solve(programme, precision)
    if found is None or not 0 < found.cost < np.inf:
        return Collapse(0.0 if found and found.cost <= 0 else np.nan, NO_SLOPES, np.zeros_like(mesh.nodes))
    pressure, unknowns = found.cost * unit, strain.shape[1]
    cohesion, sin, cos = (
        np.repeat(c, 3) + np.repeat(rise, 3) * _depths(mesh),
        np.repeat(np.sin(phi), 3),
        np.repeat(np.cos(phi), 3),
    )
    if programme.equalities > 1:
        rate, stress = (
            found.x[unknowns:],
            -unit * found.z[1 : programme.equalities],
        )  # the mean stress, times size / 3
    else:
        rate, stress = strain[::3] @ found.x / sin, (unit * found.z[1::3] - size / 3 * cohesion * cos) / sin
    velocities, slide = (nodal @ found.x[:unknowns]).reshape(-1, 2), found.x[unknowns - 3]
    by_corner, lift = size / 3 * cos * rate, velocities @ [-strip.kh, 1]
    by_c, by_phi = (
        each.reshape(-1, 3).sum(axis=1)
        for each in (by_corner, rate * (stress * cos - size / 3 * cohesion * sin))
    )
    by_weight = 2 / 3 * mesh.areas * lift[mesh.elements[:, 3:]].sum(axis=1)
    sideways = (_weights(mesh, weight) + strip.q * mesh.surface_shares) @ velocities[:, 0]
    slopes = Strip(
        c=by_c * upper,
        phi=by_phi * upper,
        weight=float(by_weight @ upper),
        q=float(mesh.surface_shares @ lift),
        kh=float(-sideways - pressure * slide),
        rise=float((by_corner * _depths(mesh)) @ np.repeat(upper, 3)),
        tilt=float(-pressure * slide),
        shear=float(-slide),
        c_2=by_c * ~upper,
        phi_2=by_phi * ~upper,
        weight_2=float(by_weight @ ~upper),
    )
    if by_thickness:
        thicker = strip._replace(thickness=strip.thickness * (1 + 1e-6))
        moved = _programme(mesh.stretched(strip.thickness, thicker.thickness), thicker, unit)
        slopes = slopes._replace(
            thickness=unit
            * (moved.lagrangian(found) - programme.lagrangian(found))
            / (1e-6 * strip.thickness)
        )
    return Collapse(pressure, slopes, velocities)
