"""Stationary distributions in closed form, for processes that have no probability flux.

    a diffusion:            p ∝ exp(∫ a/κ) / κ
    a birth–death process:  p(n + 1)/p(n) = up(n)/down(n + 1)

Here a is the drift, κ the diffusion coefficient, and up and down are the rates of the two steps.
Both formulas are summed in logarithms, so the weights of the wells are right however high the
barrier between them. A linear solve loses those weights once the rate of crossing falls below its
rounding error. See Gardiner, Stochastic Methods, on potential solutions and birth–death processes.
"""

from functools import cache

import numpy as np
from numpy.polynomial import legendre
from scipy import sparse

from weakreset.data.grids import Array
from weakreset.theory.scalar.basis import Basis
from weakreset.theory.scalar.process import ScalarProcess

# A cell is integrated in pieces that shrink towards its ends, to resolve boundary layers.
_PIECES = np.concatenate([[0], 8.0 ** np.arange(-6, 0), [0.5], 1 - 8.0 ** np.arange(-1, -7, -1)])
_BARRIER = 30.0  # a drop in the log density that no run is taken to cross


def diffusion_law(basis: Basis, start: int) -> Array | None:
    """The stationary density on the interval around the cell `start` in which κ > 0.

    Returns None if there is no noise at the start, or if probability piles up where the noise ends.
    """
    scalar, coarse = basis.scalar, basis.edges
    edges = np.append((coarse[:-1, None] + np.diff(coarse)[:, None] * _PIECES).ravel(), coarse[-1])
    start = start * len(_PIECES) + len(_PIECES) // 2
    u, weights = basis.quadrature(edges[:-1], edges[1:], 4)
    a, kappa, _ = scalar.coefficients(u.ravel()[None]).reshape(3, *u.shape)
    at_faces = scalar.coefficients(edges[None])
    noisy_faces = at_faces[1] > 0
    noisy = np.all((kappa > 0) & np.isfinite(a / kappa), axis=1)
    if not noisy[start]:
        return None
    stretch = np.cumsum(~np.append(False, noisy[:-1] & noisy[1:] & noisy_faces[1:-1]))
    pieces = np.flatnonzero(stretch == stretch[start])
    slope, half = (a / kappa)[pieces], np.diff(edges)[pieces, None] / 2
    at_left = sums_from((slope * weights[pieces]).sum(axis=1), start - pieces[0])[:-1]
    logarithm = at_left[:, None] + half * slope @ _integrator(u.shape[1]) - np.log(kappa[pieces])
    masses = np.zeros(u.shape)
    masses[pieces] = weights[pieces] * _weights(scalar, u[pieces], logarithm)
    for piece, face, inwards in ((pieces[0], pieces[0], 1), (pieces[-1], pieces[-1] + 1, -1)):
        fades = not at_faces[1, face] > 1e-3 * kappa[piece].max()
        if (face in (0, len(u)) and not fades) or masses[piece].sum() < 1e-10 * masses.sum():
            continue
        # Where the noise fades, the density is a power of the distance, and may have a pole. The
        # masses of the shrinking pieces then form a geometric series, whose rest is in the last.
        last, near, far = masses[piece + inwards * np.arange(3)].sum(axis=1)
        is_pushed_in = inwards * at_faces[0, face] > 0
        if not (fades and is_pushed_in and face % len(_PIECES) == 0 and near < 0.999 * far):
            return None
        masses[piece] *= near**2 / (far - near) / last
    masses /= masses.sum()
    occupied = masses > 0
    return (basis.at(u[occupied]).T @ masses[occupied])[: basis.size]


def birth_death_law(basis: Basis, generator: sparse.csr_array, reachable: Array) -> Array | None:
    """The stationary probability of each state, by detailed balance.

    Returns None unless the reachable states form a chain of neighbours with steps in both
    directions.
    """
    states = np.flatnonzero(reachable)
    rates = generator[states][:, states]
    source, target = rates.nonzero()
    up, down = rates.diagonal(1), rates.diagonal(-1)
    if np.abs(source - target).max(initial=0) > 1 or not (np.all(up > 0) and np.all(down > 0)):
        return None
    logarithm = np.append(0.0, np.cumsum(np.log(up / down)))
    law = np.zeros(len(reachable))
    law[states] = _weights(basis.scalar, basis.edges[states] + 0.5, logarithm)
    return law / law.sum()


def _weights(scalar: ScalarProcess, u: Array, logarithm: Array) -> Array:
    """exp(logarithm) up to a factor, set to zero behind any high barrier outside the region.

    For example, a cooling law in T⁴ runs away at negative T, where the formula for the density
    diverges. No run gets there, so the density should leave that part out.
    """
    shape, u, logarithm = u.shape, u.ravel(), logarithm.ravel().copy()
    low, high = np.clip(scalar.region, u[0], u[-1])
    first, last = np.searchsorted(u, low, "right") - 1, np.searchsorted(u, high)
    peak = logarithm[first : last + 1].max()
    for outside in (np.arange(first)[::-1], np.arange(last + 1, len(u))):
        if len(outside) and logarithm[outside].min() < peak - _BARRIER:
            logarithm[outside[logarithm[outside].argmin() + 1 :]] = -np.inf
    return np.exp(logarithm - logarithm.max()).reshape(shape)


def sums_from(increments: Array, start: int) -> Array:
    """Cumulative sums that are 0 at `start` and run outwards, so huge far terms cost no digits."""
    return np.concatenate(
        [-np.cumsum(increments[:start][::-1])[::-1], [0], np.cumsum(increments[start:])]
    )


@cache
def _integrator(count: int) -> Array:
    """The matrix that takes values at the Gauss nodes to their integral from −1 to each node."""
    roots = legendre.leggauss(count)[0]
    coefficients = np.linalg.inv(legendre.legvander(roots, count - 1))
    return legendre.legval(roots, legendre.legint(coefficients, lbnd=-1))
