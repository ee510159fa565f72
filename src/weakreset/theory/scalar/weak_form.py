"""The generator of a one-variable process as a matrix.

The generator, or backward operator, is

    L f = a f′ + κ f″ + Σ r (E f(y) − f),

with drift a, diffusion coefficient κ, and a sum over jumps of rate r that land at a random point y.
It is discretised by a discontinuous Galerkin scheme, with upwind fluxes for the drift and symmetric
interior penalties for the diffusion. The scheme is stable without noise, and imposes a boundary
value only where the process can leave, so κ = 0 is no special case.

The basis functions φ are orthonormal polynomials of degree p on each cell (see basis.py), so there
is no mass matrix, and Qᵢⱼ = B(φᵢ, φⱼ). For a test function v, the weak form B(v, f) is the sum of

    each cell:              ∫ v (a f′ + κ f″)                                       `flow`
    each interior face:     κ {v} [f′] + (w⁺ v₋ + w⁻ v₊ − κ {v′} − σ [v]) [f]       `_faces`
    each exit:              ((n w)⁺ v − n κ v′ + σ v) (g − f)                       `_faces`
    each wall or open end:  −n κ v f′                                               `_faces`
    each jump:              ∫ v r (E f(y) − f)                                      `jumps`

in which

    f₋, f₊    are the limits of f at a face, from the left and from the right,
    [f], {f}  are the discontinuity f₊ − f₋ and the average (f₋ + f₊)/2,
    w         is a − κ′, the velocity when the diffusion is written as (κ f′)′,
    w⁺, w⁻    are max(w, 0) and min(w, 0),
    σ         is the penalty 4 (p + 1)² κ/h, with h the width of the narrower cell at the face,
    n         is the outward normal: −1 at the lower end and +1 at the upper end,
    g         is the value of f beyond an exit, that is, beyond a threshold or an absorbing level.

Integrating κ v f″ by parts turns the first two lines into the textbook form,

    Σ ∫ (w v f′ − κ v′ f′) + Σ ((w⁺ v₋ + w⁻ v₊) [f] − κ {f′} [v] − κ {v′} [f] − σ [v] [f]).

At an exit, f = g is imposed weakly, and a jump that lands on or beyond it has f(y) = g. The two
values of g have columns of their own, which give `Generator.exits`. A wall reflects, by
the weak condition κ f′ = 0, and a jump that would cross it lands on it. An open end is where an
infinite domain has been truncated, and is treated as a wall. At an open end, or at a wall where
κ = 0, an outward drift is also tapered linearly to zero across the last cell.

Q acts on functions, and its transpose evolves densities. Since B(v, 1) = 0 when g = 1, probability
is lost only through the exits. An integer variable has only the jump terms, and the transpose of Q
is then its master equation.

See Gardiner, Stochastic Methods, for the operator; Hesthaven and Warburton, Nodal Discontinuous
Galerkin Methods (2008), for the scheme; and Arnold, SIAM J. Numer. Anal. 19, 742 (1982), for the
interior penalty.
"""

from typing import Any, NamedTuple

import numpy as np

from weakreset.data.grids import Array
from weakreset.theory.markov import Matrix
from weakreset.theory.scalar.basis import Basis
from weakreset.theory.scalar.process import Jump, ScalarProcess


class Moves(NamedTuple):
    """What a jump does to the basis, whatever its rate."""

    x: Array
    weights: Array
    here: Any  # φ(x)
    change: Any  # E φ(y) − φ(x)


class WeakForm:
    """It holds what depends on the mesh alone, so that a fit can try many processes on one mesh.

    Its matrices are sparse, unless they are `dense`, which is faster for a small mesh.
    """

    def __init__(self, basis: Basis, *, dense: bool = False) -> None:
        self.basis, self._is_dense = basis, dense
        if basis.scalar.integer:
            return
        edges, last = basis.edges, len(basis.edges) - 1
        self._x, self._weights = (a.ravel() for a in basis.quadrature(edges[:-1], edges[1:]))
        cells, face = np.repeat(np.arange(last), len(self._x) // last), np.arange(len(edges))
        self._in_cells = [self._stored(basis.at(self._x, order, cells)) for order in range(3)]
        self._traces = [self._trace(cells, n) for n in (0, 1) for cells in (face - 1, face)]
        ends = [-1.0, 1.0], ([0, last], [basis.size, basis.size + 1])
        self._outside = self._stored(Matrix(ends, shape=(len(edges), basis.size + 2)))

    def _stored(self, matrix: Matrix) -> Any:
        return matrix.toarray() if self._is_dense else matrix

    def _trace(self, cells: Array, order: int) -> Any:
        """The limit at each face from within the given cell, or zero if there is no such cell."""
        edges = self.basis.edges
        nearest = np.clip(cells, 0, len(edges) - 2)
        return _scaled(cells == nearest, self._stored(self.basis.at(edges, order, nearest)))

    def moves(self, jump: Jump) -> Moves:
        basis, cuts = self.basis, self.basis.cuts(jump)
        x, weights = (a.ravel() for a in basis.quadrature(cuts[:-1], cuts[1:]))
        here = self._stored(basis.at(x, cells=basis.cell_of(x)))
        there = self._stored(basis.landing(jump, x))
        # The outcomes add up to 1, less those dropped as too rare. Using the same total for the
        # loss term conserves probability.
        total = there[:, : basis.size : basis.degree + 1] @ np.sqrt(np.diff(basis.edges))
        total += there[:, basis.size :].sum(axis=1)
        return Moves(x, weights, here, there - _scaled(total, here))

    def jumps(self, jump: Jump, moves: Moves) -> Any:
        """The term ∫ v r (E f(y) − f), for one jump."""
        # A rate such as 1/(1 + n) is infinite at n = −1, which a mesh may hold but no run reaches.
        rates = np.maximum(_finite(jump.rate(moves.x[None])), 0)
        return _scaled(moves.weights * rates, moves.here).T @ moves.change

    def flow(self, scalar: ScalarProcess) -> Any:
        """The drift and diffusion terms: the cell integrals, plus `_faces`."""
        edges, widths = self.basis.edges, np.diff(self.basis.edges)
        if scalar.integer:
            return self._stored(Matrix((self.basis.size + 2, self.basis.size + 2)))
        x, shift = self._x, 1e-11 * (scalar.region[1] - scalar.region[0])
        found = coefficients(scalar, np.concatenate([x, edges, edges - shift, edges + shift]))
        (a, kappa, _), at_edges = found[:, : len(x)], found[:, len(x) :].reshape(3, 3, -1)
        for end, i, normal in zip(scalar.ends, (0, -1), (-1, 1), strict=True):
            if end.kind == "open" or (end.kind == "wall" and at_edges[1, 0, i] == 0):
                # Taper an outward drift, so that probability collects in the last cell.
                tapered = a * np.minimum(np.abs(x - edges[i]) / widths[i], 1)
                a = np.where(normal * a > 0, tapered, a)
        value, slope, curvature = self._in_cells
        applied = _scaled(self._weights * a, slope) + _scaled(self._weights * kappa, curvature)
        return value.T @ applied + self._faces(at_edges[:, 0], at_edges[1, 1:])

    def _faces(self, at_edges: Array, sides: Array) -> Any:
        """The terms at interior faces and at the two ends.

        It takes a, κ and κ′ there, and κ on both `sides`. Each intermediate matrix has a row for
        each face and a column for each basis function.
        """
        (a, kappa, kappa_slope), ends = at_edges, self.basis.scalar.ends
        (left, right, left_slope, right_slope), widths = self._traces, np.diff(self.basis.edges)
        exits = np.array([ends[0].exits, *[False] * (len(widths) - 1), ends[1].exits])
        inner = np.array([False, *[True] * (len(widths) - 1), False])
        value_jump = _scaled(inner | exits, right - left + self._outside)
        slope_jump = _scaled(~exits, right_slope - left_slope)
        # Where κ has a step, κ times the density is continuous, so each side has its own κ.
        has_step = inner & (np.abs(sides[1] - sides[0]) > 1e-4 * sides.max(axis=0))
        on_left, on_right = np.where(has_step, sides, kappa)
        mean = np.where(inner, 0.5, 1.0)  # of two traces. An end has only one
        narrowest = np.minimum(np.append(widths[0], widths), np.append(widths, widths[-1]))
        penalty = 4 * (self.basis.degree + 1) ** 2 * (inner | exits) / narrowest
        velocity = a - kappa_slope
        tests = _scaled(np.maximum(velocity, 0), left) + _scaled(np.minimum(velocity, 0), right)
        tests -= _scaled(mean, _scaled(on_left, left_slope) + _scaled(on_right, right_slope))
        left, right = _scaled(on_left, left), _scaled(on_right, right)
        tests -= _scaled(penalty, right - left)
        return _scaled(mean, left + right).T @ slope_jump + tests.T @ value_jump


def coefficients(scalar: ScalarProcess, x: Array) -> Array:
    """a, κ and κ′ at x. Values that are not finite, and a negative κ, are replaced by zero."""
    a, kappa, slope = _finite(scalar.coefficients(x[None]))
    return np.array([a, np.maximum(kappa, 0), np.where(kappa >= 0, slope, 0)])


def diagonal(values: Array) -> Matrix:
    index = np.arange(values.size + 1)  # `diags_array` is several times slower
    return Matrix((values.ravel().astype(float), index[:-1], index), shape=(values.size,) * 2)


def _scaled(factors: Array, rows: Any) -> Any:
    return factors[:, None] * rows if isinstance(rows, np.ndarray) else diagonal(factors) @ rows


def _finite(values: Array) -> Array:
    return np.where(np.isfinite(values), values, 0.0)
