import math
from dataclasses import replace

import numpy as np
import pytest
import skfem
from hypothesis import given
from hypothesis import strategies as st
from skfem.helpers import ddot, sym_grad, trace

from georisk_xl.footing.elements.mesh import DENSITIES, box_mesh
from georisk_xl.footing.elements.mohr_coulomb import return_stress
from georisk_xl.footing.elements.settlement import Ground, settle


def ground(mesh, pressure, psi=20, weight=18.0, **changes):
    uniform = (
        np.full(len(mesh.elements), value) for value in (60e3, 20.0, math.radians(30), math.radians(psi))
    )
    return replace(Ground(*uniform, 0.3, weight, 0.0, pressure), **changes)


def modulus_at(x, y):
    return 60e3 * (1 - 0.4 * y + 0.1 * np.abs(x))


def settlement_by_scikit_fem(pressure, nu=0.3):
    """Half of the layer on a graded grid of its own, pushed down by a unit under the footing."""
    near = np.linspace(0, 1, 25) ** 3
    mesh = skfem.MeshQuad.init_tensor(
        np.unique(np.r_[0.5 - 0.5 * near[::2], 0.5 + 3.25 * near]), -3 * near[::-1]
    )
    basis = skfem.Basis(mesh, skfem.ElementVector(skfem.ElementQuad2()))

    @skfem.BilinearForm
    def elasticity(u, v, w):
        strain, virtual = sym_grad(u), sym_grad(v)
        return (
            modulus_at(*w.x)
            / (1 + nu)
            * (ddot(strain, virtual) + nu / (1 - 2 * nu) * trace(strain) * trace(virtual))
        )

    stiffness, footing = elasticity.assemble(basis), basis.get_dofs(lambda x: (x[1] > -1e-12) & (x[0] < 0.5))
    sides = basis.get_dofs(lambda x: np.isclose(x[0], 0) | np.isclose(x[0], 3.75)).all("u^1")
    moved = basis.zeros()
    moved[footing.all("u^2")] = -1
    fixed = np.unique(np.r_[footing.all(), sides, basis.get_dofs(lambda x: np.isclose(x[1], -3)).all()])
    moved = skfem.solve(*skfem.condense(stiffness, x=moved, D=fixed))
    return pressure / (2 * moved @ stiffness @ moved)


def test_elastic_settlement_agrees_with_scikit_fem():
    mesh = box_mesh(1.0)
    layered = ground(mesh, 500, modulus=modulus_at(*mesh.corners.mean(axis=1).T), elastic=True)
    assert settle(mesh, layered).value == pytest.approx(settlement_by_scikit_fem(500), rel=0.01)


def test_associated_weightless_soil_collapses_near_prandtls_load():
    mesh = box_mesh(DENSITIES["fine"])
    found = settle(mesh, ground(mesh, 900, psi=30, weight=0.0))
    assert found.value == math.inf
    assert found.carried == pytest.approx(602.79, rel=0.08)


def test_yielding_adds_to_the_elastic_settlement_and_more_so_without_dilation():
    mesh = box_mesh(0.7)
    elastic, dilating, level = (
        settle(mesh, ground(mesh, 450, **how)).value for how in ({"elastic": True}, {}, {"psi": 5})
    )
    assert 0 < elastic < dilating < level < math.inf


@pytest.mark.parametrize("name", ["modulus", "c", "phi", "pressure", "nu"])
def test_the_adjoint_agrees_with_finite_differences(name):
    mesh = box_mesh(0.7)
    base = ground(mesh, 400, psi=25)
    value = getattr(base, name)
    step = 1e-3 * value * np.random.default_rng(0).uniform(0.5, 1, np.shape(value))
    up, down = (settle(mesh, replace(base, **{name: value + sign * step})).value for sign in (1, -1))
    assert np.sum(settle(mesh, base, [name]).slopes[name] * step) == pytest.approx((up - down) / 2, rel=0.02)


@given(st.lists(st.floats(-500, 200), min_size=4, max_size=4), st.floats(0.05, 0.8), st.floats(0, 1))
def test_a_returned_stress_obeys_mohr_coulomb(trial, phi, dilation):
    x, y, z, xy = return_stress(
        np.array([trial]), np.array([20.0]), np.array([phi]), np.array([phi * dilation]), 0.3
    )[0][0]
    low, _, high = np.linalg.eigvalsh([[x, xy, 0], [xy, y, 0], [0, 0, z]])
    assert high - low + (high + low) * math.sin(phi) <= 40 * math.cos(phi) + 1e-6
