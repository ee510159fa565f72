"""The first correction to linear noise, about a stable fixed point x*.

Let A, B and C be the first three moments of the jumps per unit time, with the drift and the
diffusion included. J, H and Y are the first three derivatives of A, and a comma marks a derivative
of B. 𝒥 applies J to each index of a tensor and adds the results. Repeated indices are summed.
Closing the moment equations one order beyond linear noise gives, in turn,

    𝒥Σ + B = 0
    J m + ½ H:Σ = 0
    𝒥K + C + cyc[B_ij,l Σ_lk + H_ilm Σ_lj Σ_mk] = 0
    δJ = H·m + ½ Y:Σ
    𝒥Σ₂ + W + Wᵀ + B_,l m_l + ½ B_,lm Σ_lm = 0,   with W = δJ Σ + ½ H:K.

The mean is x* + m, the covariance Σ + Σ₂, and the third cumulant K. The diffusion approximation
lacks C, so it can get even the sign of K wrong. With R = (iω − J)⁻¹ and R₂ = (iω − 𝒥)⁻¹ on a pair
of indices, the spectrum to one loop is X + X†, where

    X = R [Σ + Σ₂ + ½ H:R₂K + (δJ + ½ H:R₂P) R Σ],   P_lmq = H_lpq Σ_pm + H_mpq Σ_pl + B_lm,q.

On a lattice, J and Σ depend on the wavenumber. The pair of indices carries q and k − q, and each
contraction with H is averaged over q. See van Kampen, Stochastic Processes in Physics and
Chemistry, on the higher orders of the system-size expansion.
"""

import math
from functools import cached_property
from itertools import combinations_with_replacement, permutations
from typing import NamedTuple

import numpy as np
import sympy

from weakreset.caching import cached_on_owner
from weakreset.data.grids import Array
from weakreset.data.series import Doubt
from weakreset.errors import Unavailable
from weakreset.model.algebra import derivative
from weakreset.model.expressions import CORNERS
from weakreset.model.process import kramers_moyal, third_moments
from weakreset.model.source import ArrayFunction
from weakreset.model.system import System
from weakreset.theory.expansions.linear_noise import LinearNoise, laplacian
from weakreset.theory.problem import HEAVY_TAILED

MAX_VARIABLES, MAX_SITES = 10, 4096
_LARGE = 0.3  # a relative correction to the variance, from which the terms beyond it count too

Entries = dict[tuple[int, ...], sympy.Expr]  # of a tensor, where they are not 0


class Mode(NamedTuple):
    """What belongs to one wavenumber k. The last two have a first axis over q."""

    jacobian: Array
    covariance: Array  # Σ
    correction: Array  # Σ₂
    pair_jacobians: Array  # 𝒥 on a pair of indices, as matrices
    sources: Array  # K and P, as (q, pair, 2n)

    @property
    def third(self) -> Array:
        """K, averaged over q."""
        n = len(self.jacobian)
        return self.sources[..., :n].mean(axis=0).reshape(n, n, n)


def too_many_variables(system: System) -> str | None:
    return (
        f"it is solved for at most {MAX_VARIABLES} variables"
        if len(system.state) > MAX_VARIABLES
        else None
    )


class NextOrder:
    """Everything is in the units of `noise.scales`.

    `shape` is that of the lattice, if there is one.
    """

    def __init__(self, noise: LinearNoise, shape: list[int]) -> None:
        self.noise, self.size = noise, len(noise.centre)
        self.shape = shape[: noise.dynamics.system.dimensions]
        if math.prod(self.shape) > MAX_SITES:
            raise Unavailable(f"it is solved on at most {MAX_SITES} sites")
        if noise.frozen(self.shape).any():
            raise Unavailable("it is not solved for a conserved quantity whose start is drawn")
        tensors = _tensors(noise.dynamics.system)
        self.h, self.y, self.b1, self.b2, self.c = (self._evaluated(*tensor) for tensor in tensors)
        self.jacobians, self.covariances = self._linear(self._laplacians(None))
        site = self.covariances.mean(axis=0)
        self.shift = -np.linalg.solve(self.jacobians[0], np.tensordot(self.h, site) / 2)
        self.delta_j = self.h @ self.shift + np.tensordot(self.y, site) / 2
        self.delta_b = self.b1 @ self.shift + np.tensordot(self.b2, site) / 2

    @cached_property
    def uniform(self) -> Mode:
        """The only mode of a model without a lattice."""
        return self.mode(0.0)

    def mode(self, k: float) -> Mode:
        """The mode with the wavenumber k along the first axis."""
        n, h, b1 = self.size, self.h, self.b1
        (j3,), (s3,) = self._linear(laplacian(np.array([k])))
        j1, s1, (j2, s2) = self.jacobians, self.covariances, self._linear(self._laplacians(k))
        forcing = self.c + np.einsum("ijl,lk->ijk", b1, s3)
        forcing = forcing + np.einsum("jkl,qli->qijk", b1, s1) + np.einsum("kil,qlj->qijk", b1, s2)
        forcing += np.einsum("ilm,qlj,mk->qijk", h, s2, s3) + np.einsum(
            "jlm,lk,qmi->qijk", h, s3, s1
        )
        forcing += np.einsum("klm,qli,qmj->qijk", h, s1, s2)
        pair = _kronecker_sum(j1, j2)
        third = -np.linalg.solve(_kronecker_sum(pair, j3[None]), forcing.reshape(len(pair), -1, 1))
        response = np.einsum("lpr,qpm->qlmr", h, s2) + np.einsum("mpr,qpl->qlmr", h, s1) + b1
        sources = np.concatenate(
            [a.reshape(len(pair), n * n, n) for a in (third, response)], axis=2
        )
        w = self.delta_j @ s3 + h.reshape(n, -1) @ sources[..., :n].mean(axis=0) / 2
        return Mode(j3, s3, _lyapunov(j3[None], w + w.T + self.delta_b)[0], pair, sources)

    def spectrum(self, mode: Mode, omega: float) -> Array:
        """The matrix of the spectra of all variables."""
        n, identity = self.size, np.eye(self.size**2)
        pairs = np.linalg.solve(1j * omega * identity - mode.pair_jacobians, mode.sources)
        loops = self.h.reshape(n, -1) @ pairs.mean(axis=0) / 2
        r = np.linalg.inv(1j * omega * np.eye(n) - mode.jacobian)
        feedback = (self.delta_j + loops[:, n:]) @ r @ mode.covariance
        x = r @ (mode.covariance + mode.correction + loops[:, :n] + feedback)
        return (x + x.conj().T).real

    def doubts(self, gradient: Array, modes: list[Mode]) -> list[Doubt]:
        """A warning if the correction to an observable's variance is not small."""
        first, second = (
            sum(gradient @ part @ gradient for part in parts)
            for parts in zip(*(m[1:3] for m in modes), strict=True)
        )
        if abs(second) <= _LARGE * first:
            return []
        note = f"its correction to the variance is over {_LARGE:.0%}, so later terms count too. "
        return [Doubt("invalid", note + "Rely on jump or exact.")]

    def _evaluated(
        self, entries: list[tuple[int, ...]], formula: ArrayFunction, upper: int, rank: int
    ) -> Array:
        """A tensor whose first `upper` indices are components, and whose others are derivatives."""
        values, scales = formula(self.noise.centre, self.noise.dynamics.values), self.noise.scales
        if not np.isfinite(values).all():
            raise Unavailable(f"the model is not smooth at its fixed point, or {HEAVY_TAILED}")
        tensor = np.zeros((self.size,) * rank)
        for index, value in zip(entries, values, strict=True):
            scaled = (
                value * np.prod(scales[list(index[upper:])]) / np.prod(scales[list(index[:upper])])
            )
            for head in permutations(index[:upper]):
                for tail in permutations(index[upper:]):
                    tensor[head + tail] = scaled
        return tensor

    def _laplacians(self, k: float | None) -> Array:
        """The Laplacian's eigenvalue for each wave q of the lattice, or for each k − q."""
        waves = [2 * np.pi * np.fft.fftfreq(length) for length in self.shape]
        if waves and k is not None:
            waves[0] = k - waves[0]
        return np.ravel(sum(np.meshgrid(*map(laplacian, waves)), np.zeros(())))

    def _linear(self, laplacians: Array) -> tuple[Array, Array]:
        jacobians = self.noise.jacobians(np.where(laplacians > -1e-14, 0, laplacians))
        return jacobians, _lyapunov(jacobians, self.noise.covariance)


def _kronecker_sum(a: Array, b: Array) -> Array:
    """a ⊗ 1 + 1 ⊗ b, for each pair of matrices along the first axis."""
    m, n = a.shape[-1], b.shape[-1]
    total = np.einsum("qik,jl->qijkl", a, np.eye(n)) + np.einsum("ik,qjl->qijkl", np.eye(m), b)
    return total.reshape(-1, m * n, m * n)


def _lyapunov(jacobians: Array, source: Array) -> Array:
    """Σ from JΣ + ΣJᵀ + source = 0, for many small J at once."""
    solved = np.linalg.solve(_kronecker_sum(jacobians, jacobians), -source.reshape(1, -1, 1))
    return solved.reshape(jacobians.shape)


@cached_on_owner
def _tensors(system: System) -> list[tuple[list[tuple[int, ...]], ArrayFunction, int, int]]:
    """For H, Y, B′, B″ and C: the sorted indices that are not 0, their values, and their shape."""
    process, state = kramers_moyal(system), system.state
    if any(
        part.has(*state) for part in sympy.Tuple(process.drift, process.covariance).atoms(*CORNERS)
    ):
        raise Unavailable("it needs a drift and a noise without kinks or steps")

    def derivatives(entries: Entries, upper: int) -> Entries:
        pairs = (
            (index, i)
            for index in entries
            for i in range(index[-1] if index[upper:] else 0, len(state))
        )
        found = {
            (*index, i): derivative(entries[index], state[i])
            for index, i in pairs
            if entries[index].has(state[i])
        }
        return {index: entry for index, entry in found.items() if entry != 0}

    h = derivatives(derivatives({(i,): a for i, a in enumerate(process.drift)}, 1), 1)
    b1 = derivatives(
        {i: process.covariance[i] for i in combinations_with_replacement(range(len(state)), 2)}, 2
    )
    tensors = (
        (h, 1, 3),
        (derivatives(h, 1), 1, 4),
        (b1, 2, 3),
        (derivatives(b1, 2), 2, 4),
        (third_moments(system), 3, 3),
    )
    return [
        (list(entries), ArrayFunction(list(entries.values()), state), upper, rank)
        for entries, upper, rank in tensors
    ]
