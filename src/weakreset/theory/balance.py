"""Stationary laws without a flux, which are products and so stay right behind any barrier.

    a diffusion:            p ∝ exp(∫ a/κ) / κ
    a birth–death process:  p(n + 1)/p(n) = up(n)/down(n + 1)

A linear solve would lose the share of each well once a switch is rarer than its rounding.
"""

from functools import cache

import numpy as np
from numpy.polynomial import legendre
from scipy import sparse

from weakreset.data.grids import Array
from weakreset.theory.basis import Basis
from weakreset.theory.scalar import ScalarProcess

# A cell is integrated in pieces that shrink towards its ends, where there may be a thin layer.
_PIECES = np.concatenate([[0], 8.0 ** np.arange(-6, 0), [0.5], 1 - 8.0 ** np.arange(-1, -7, -1)])
_BARRIER = 30.0  # in the logarithm of the density


def diffusion_law(basis: Basis, start: int) -> Array | None:
    """The law on the cells about `start` that have noise. None if it piles up where that ends."""
    scalar, coarse = basis.scalar, basis.edges
    edges = np.append((coarse[:-1, None] + np.diff(coarse)[:, None] * _PIECES).ravel(), coarse[-1])
    start = start * len(_PIECES) + len(_PIECES) // 2
    u, weights = basis.quadrature(edges[:-1], edges[1:], 4)
    a, kappa, _ = scalar.coefficients(u.ravel()[None]).reshape(3, *u.shape)
    open_faces = scalar.coefficients(edges[None])[1] > 0
    noisy = np.all((kappa > 0) & np.isfinite(a / kappa), axis=1)
    if not noisy[start]:
        return None
    stretch = np.cumsum(~np.append(False, noisy[:-1] & noisy[1:] & open_faces[1:-1]))
    pieces = np.flatnonzero(stretch == stretch[start])
    slope, half = (a / kappa)[pieces], np.diff(edges)[pieces, None] / 2
    at_left = _sums_from((slope * weights[pieces]).sum(axis=1), start - pieces[0])[:-1]
    logarithm = at_left[:, None] + half * slope @ _integrator(u.shape[1]) - np.log(kappa[pieces])
    masses = np.zeros(u.shape)
    masses[pieces] = weights[pieces] * _weights(scalar, u[pieces], logarithm)
    masses /= masses.sum()
    for piece, face in ((pieces[0], pieces[0]), (pieces[-1], pieces[-1] + 1)):
        if not (open_faces[face] and face in (0, len(u))) and not masses[piece].sum() < 1e-10:
            return None
    held = masses > 0
    return (basis.at(u[held]).T @ masses[held])[: basis.size]


def birth_death_law(basis: Basis, generator: sparse.csr_array, reachable: Array) -> Array | None:
    """None unless the reachable states are a row of neighbours, with steps both ways."""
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
    """exp(logarithm), up to a factor, and without what lies behind a high barrier at an open end.

    A cooling law in T⁴ runs away for negative T. No run gets there, so the law should not either.
    """
    shape, u, logarithm = u.shape, u.ravel(), logarithm.ravel().copy()
    low, high = np.clip(scalar.region, u[0], u[-1])
    first, last = np.searchsorted(u, low, "right") - 1, np.searchsorted(u, high)
    peak = logarithm[first : last + 1].max()
    for outside in (np.arange(first)[::-1], np.arange(last + 1, len(u))):
        if len(outside) and logarithm[outside].min() < peak - _BARRIER:
            logarithm[outside[logarithm[outside].argmin() + 1 :]] = -np.inf
    return np.exp(logarithm - logarithm.max()).reshape(shape)


def _sums_from(rises: Array, start: int) -> Array:
    """The level at each edge, summed outwards from `start` so that no far cell swamps it."""
    return np.concatenate([-np.cumsum(rises[:start][::-1])[::-1], [0], np.cumsum(rises[start:])])


@cache
def _integrator(count: int) -> Array:
    """Takes a row of values at the Gauss nodes to its integral from −1 up to each node."""
    roots = legendre.leggauss(count)[0]
    coefficients = np.linalg.inv(legendre.legvander(roots, count - 1))
    return legendre.legval(roots, legendre.legint(coefficients, lbnd=-1))
