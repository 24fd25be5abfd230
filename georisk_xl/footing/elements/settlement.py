"""Settlement of a rough rigid strip on elasto-plastic Mohr-Coulomb soil, by plane-strain finite elements.

Lengths are in breadths. The ground starts at rest, with K0 = 1 − sin φ, on a rough rigid base between
smooth sides. Derivatives come from the adjoint of the whole loading history.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from georisk_xl.arrays import Array
from georisk_xl.footing.elements.mesh import GAUSS_POINTS, Mesh
from georisk_xl.footing.elements.mohr_coulomb import elasticity, return_stress

_STEPS = 4
_SMALLEST_STEP = 1 / 256
_TOLERANCE = 1e-6  # of the load
_STALLED_TOLERANCE = 3e-3  # with ψ well below φ, points flip between loading and unloading for ever
_COLLAPSED_STIFFNESS = 0.1  # of the first
_PIVOTING: dict[str, Any] = {"diag_pivot_thresh": 0.001, "options": {"SymmetricMode": True}}


@dataclass(frozen=True, eq=False)
class Ground:
    """The first four are by element. With `elastic` the soil never yields."""

    modulus: Array
    c: Array
    phi: Array
    psi: Array
    nu: float
    weight: float  # ½ γ B
    q: float
    pressure: float
    elastic: bool = False


class Settlement(NamedTuple):
    """Of the centre, in breadths: infinite at collapse, and NaN where the solver merely failed."""

    value: float
    slopes: dict[str, Any]  # by field of Ground
    carried: float  # the highest pressure that was in equilibrium
    displacements: Array  # by node


class _State(NamedTuple):
    share: float  # of the load
    unknowns: Array
    stress: Array
    yielding: Array
    tangent: Array


class _Factors(NamedTuple):
    lu: Any
    places: Array  # of each unknown, in the order of the factors

    def solve(self, forces: Array, transposed: str = "N") -> Array:
        ordered = np.empty_like(forces)
        ordered[self.places] = forces
        return self.lu.solve(ordered, transposed)[self.places]


class _Assembly:
    """The last three unknowns are the footing's slide, rise and tilt."""

    def __init__(self, mesh: Mesh) -> None:
        base = mesh.outer & (mesh.nodes[:, 1] < mesh.nodes[:, 1].min() + 1e-9)
        free = ~np.column_stack([mesh.outer, base]) & ~mesh.under_footing[:, None]
        self.size = int(free.sum()) + 3
        self.numbers = np.full(free.shape, -1)
        self.numbers[free], self.numbers[mesh.under_footing] = (
            np.arange(self.size - 3),
            [self.size - 3, self.size - 2],
        )
        self.arms = mesh.nodes[:, 0] * mesh.under_footing
        slopes = mesh.shape_slopes(GAUSS_POINTS)
        local = np.zeros((len(slopes), 3, 4, 13))
        local[:, :, 0, 0:12:2] = local[:, :, 3, 1:12:2] = slopes[..., 0]
        local[:, :, 1, 1:12:2] = local[:, :, 3, 0:12:2] = slopes[..., 1]
        local[..., 12] = np.einsum("epsn,en->eps", local[..., 1:12:2], self.arms[mesh.elements])
        tilts = np.where(mesh.under_footing[mesh.elements].any(axis=1), self.size - 1, -1)
        dofs = np.column_stack([self.numbers[mesh.elements].reshape(-1, 12), tilts])
        self.local = local
        self.weights = np.repeat(mesh.areas / 3, 3)
        self.depths = -(GAUSS_POINTS @ mesh.corners)[..., 1].ravel()
        rows, columns = np.broadcast_arrays(np.arange(local.size // 13)[:, None], np.repeat(dofs, 12, axis=0))
        self.strain = sparse.csr_array(
            (local.reshape(-1, 13)[columns >= 0], (rows[columns >= 0], columns[columns >= 0])),
            shape=(len(rows), self.size),
        )
        self.strain_transposed = self.strain.T.tocsr()
        rows, columns = (index.ravel() for index in np.broadcast_arrays(dofs[:, :, None], dofs[:, None]))
        self.kept = np.flatnonzero((rows >= 0) & (columns >= 0))
        rows, columns = rows[self.kept], columns[self.kept]
        # The order that keeps the factors sparse is found once, on any matrix of this pattern.
        sample = sparse.csc_array((np.where(rows == columns, self.size, 1e-3), (rows, columns)))
        self.places = splu(sample, permc_spec="MMD_AT_PLUS_A", **_PIVOTING).perm_c.astype(np.int64)
        entries, self.slots = np.unique(
            self.places[columns] * self.size + self.places[rows], return_inverse=True
        )
        self.pattern = entries % self.size, np.searchsorted(entries, np.arange(self.size + 1) * self.size)

    def strains(self, unknowns: Array) -> Array:
        return (self.strain @ unknowns).reshape(-1, 4)

    def forces(self, stress: Array) -> Array:
        return self.strain_transposed @ (stress * self.weights[:, None]).ravel()

    def factorised(self, moduli: Array) -> _Factors:
        weighted = (moduli * self.weights[:, None, None]).reshape(-1, 3, 4, 4) @ self.local
        blocks = self.local.reshape(-1, 12, 13).mT @ weighted.reshape(-1, 12, 13)
        matrix = sparse.csc_array(
            (np.bincount(self.slots, blocks.ravel()[self.kept]), *self.pattern), shape=(self.size, self.size)
        )
        return _Factors(splu(matrix, permc_spec="NATURAL", relax=1, panel_size=2, **_PIVOTING), self.places)

    def nodal(self, unknowns: Array) -> Array:
        return np.append(unknowns, 0)[self.numbers] + np.outer(self.arms, [0, unknowns[-1]])


_assembly = lru_cache(maxsize=4)(_Assembly)


class _Loading:
    def __init__(self, mesh: Mesh, ground: Ground) -> None:
        self.assembly, self.ground = _assembly(mesh), ground
        self.modulus, self.c, self.phi, self.psi = (
            np.repeat(values, 3)
            for values in (ground.modulus, ground.c, ground.phi, np.minimum(ground.psi, ground.phi))
        )
        self.elastic = self.modulus[:, None, None] * elasticity(ground.nu)
        at_rest = 1 - np.sin(self.phi)
        # These stresses are in balance with the weight, so only changes from them are assembled.
        self.rest = -(ground.q + 2 * ground.weight * self.assembly.depths)[:, None] * np.column_stack(
            [at_rest, np.ones_like(at_rest), at_rest, 0 * at_rest]
        )
        self.load = np.zeros(self.assembly.size)
        self.load[-2] = -max(ground.pressure - ground.q, 1e-9)

    def start(self) -> _State:
        return _State(0.0, np.zeros(self.assembly.size), self.rest, np.zeros(0, int), np.zeros((0, 4, 4)))

    def state(self, before: _State, share: float, unknowns: Array) -> _State:
        trial = before.stress + self.modulus[:, None] * (
            self.assembly.strains(unknowns - before.unknowns) @ elasticity(self.ground.nu)
        )
        if self.ground.elastic:
            return before._replace(share=share, unknowns=unknowns, stress=trial)
        return _State(share, unknowns, *return_stress(trial, self.c, self.phi, self.psi, self.ground.nu))

    def residual(self, state: _State) -> Array:
        return state.share * self.load - self.assembly.forces(state.stress - self.rest)

    def stiffness(self, state: _State, damping: float = 1e-7) -> _Factors:
        moduli = self.elastic.copy()
        moduli[state.yielding] = ((1 - damping) * state.tangent + damping * np.eye(4)) @ moduli[
            state.yielding
        ]
        return self.assembly.factorised(moduli)

    def balance(self, before: _State, share: float, guess: Array) -> _State | None:
        """Newton's method. Where a full step does not help, the tangent is blended with the elastic one."""
        state = self.state(before, share, guess)
        residual, damping, scale = self.residual(state), 1e-7, abs(self.load[-2])
        best, least, stalled = state, np.inf, 0
        while stalled < 8:
            size = float(np.linalg.norm(residual))
            if size < _TOLERANCE * scale:
                return state
            stalled = 0 if size < 0.8 * least else stalled + 1
            if size < least:
                best, least = state, size
            step = self.stiffness(state, damping).solve(residual)
            trials = []
            for length in (1, 0.5, 0.25, 0.1):
                trial = self.state(before, share, state.unknowns + length * step)
                trials.append((np.linalg.norm(new := self.residual(trial)), length, trial, new))
                if trials[-1][0] < size:
                    break
            _, length, state, residual = min(trials, key=lambda trial: trial[0])
            damping = (
                max(damping / 5, 1e-7)
                if length == 1
                else min(max(3 * damping, 1e-3), 0.1)
                if length < 0.3
                else damping
            )
            if not abs(state.unknowns[-2]) < 1e3 * scale / self.modulus.min():
                break
        # Beyond collapse the imbalance is small at each node, but it does work on the mechanism.
        moved = best.unknowns - before.unknowns
        settled = abs(self.residual(best) @ moved) < _STALLED_TOLERANCE * (share - before.share) * abs(
            self.load @ moved
        )
        return best if settled and least < _STALLED_TOLERANCE * scale else None

    def history(self) -> list[_State]:
        """Steps up to the full load, halved where they fail; short of it where even the smallest fails."""
        states, size = [self.start()], 1.0 if self.ground.elastic else 1 / _STEPS
        rate = self.stiffness(states[0]).solve(self.load)
        while states[-1].share < 1 and size >= _SMALLEST_STEP:
            last = states[-1]
            size = min(size, 1 - last.share)
            state = self.balance(last, last.share + size, last.unknowns + size * rate)
            if state is None:
                size /= 2
            else:
                states.append(state)
                rate = (state.unknowns - last.unknowns) / size
        return states

    def adjoints(self, states: list[_State]) -> list[Array]:
        """For each step, the settlement that a unit force out of balance would cause by the end."""
        adjoints, later = [], np.zeros_like(self.rest)
        source = np.zeros(self.assembly.size)
        source[-2] = -1
        for state in states[:0:-1]:

            def back(values: Array, state: _State = state) -> Array:
                values = values.copy()
                values[state.yielding] = np.einsum("nij,ni->nj", state.tangent, values[state.yielding])
                return values

            lost = np.einsum("nij,ni->nj", self.elastic, back(later) - later)
            adjoints.append(self.stiffness(state).solve(source - self.assembly.forces(lost), "T"))
            later, source = back(self.assembly.strains(adjoints[-1]) + later), 0 * source
        return adjoints[::-1]

    def imbalance(self, states: list[_State], adjoints: list[Array]) -> tuple[float, Array]:
        """The adjoints' work on the load, and by element on the stresses, with the given displacements."""
        state, outside, inside = self.start(), 0.0, np.zeros(len(self.rest))
        for target, adjoint in zip(states[1:], adjoints):
            state = self.state(state, target.share, target.unknowns)
            outside += target.share * float(adjoint @ self.load)
            inside += self.assembly.weights * (
                self.assembly.strains(adjoint) * (state.stress - self.rest)
            ).sum(axis=1)
        return outside, inside.reshape(-1, 3).sum(axis=1)


def settle(mesh: Mesh, ground: Ground, wanted: Collection[str] = ()) -> Settlement:
    """`wanted` names the fields of Ground by which to differentiate."""
    loading = _Loading(mesh, ground)
    states = loading.history()
    last = states[-1]
    carried, displacements = ground.q - last.share * loading.load[-2], loading.assembly.nodal(last.unknowns)
    if last.share < 1:
        stiffnesses = np.diff([state.share for state in states]) / -np.diff(
            [state.unknowns[-2] for state in states]
        )
        first = -1 / loading.stiffness(states[0]).solve(loading.load)[-2]
        collapsed = len(states) == 1 or stiffnesses[-2:].min() < _COLLAPSED_STIFFNESS * first
        return Settlement(np.inf if collapsed else np.nan, dict.fromkeys(wanted, 0.0), carried, displacements)
    slopes = {}
    if wanted:
        adjoints = loading.adjoints(states)
        outside, inside = loading.imbalance(states, adjoints)
        for name in wanted:
            value = getattr(ground, name)
            step = 1e-6 * (float(np.mean(value)) or 1.0)
            new_outside, new_inside = _Loading(mesh, replace(ground, **{name: value + step})).imbalance(
                states, adjoints
            )
            by_element = (inside - new_inside) / step
            slopes[name] = by_element if np.ndim(value) else by_element.sum() + (new_outside - outside) / step
    return Settlement(-float(last.unknowns[-2]), slopes, carried, displacements)
