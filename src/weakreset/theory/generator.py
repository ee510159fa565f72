"""The generator of a one-variable process as a sparse matrix, and the equations solved with it.

The generator, or backward operator, is

    L f = a f′ + κ f″ + Σ r (E f(y) − f),

with drift a, diffusion coefficient κ, and a sum over jumps of rate r that land at a random point y.
It is discretised by a discontinuous Galerkin scheme, with upwind fluxes for the drift and symmetric
interior penalties for the diffusion. The scheme is stable without noise, and imposes a boundary
value only where the process can leave, so κ = 0 is no special case.

The basis functions φ are orthonormal polynomials of degree p on each cell (see basis.py), so there
is no mass matrix, and Qᵢⱼ = B(φᵢ, φⱼ). For a test function v, the weak form B(v, f) is the sum of

    each cell:              ∫ v (a f′ + κ f″)                                       `_flow`
    each interior face:     κ {v} [f′] + (w⁺ v₋ + w⁻ v₊ − κ {v′} − σ [v]) [f]       `_faces`
    each exit:              ((n w)⁺ v − n κ v′ + σ v) (g − f)                       `_faces`
    each wall or open end:  −n κ v f′                                               `_faces`
    each jump:              ∫ v r (E f(y) − f)                                      `_jumps`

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
values of g have columns of their own, which become `DiscreteGenerator.exits`. A wall reflects, by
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

import math
from collections.abc import Callable
from functools import cache, cached_property
from typing import TypeAlias

import numpy as np
from numpy.polynomial import Polynomial
from scipy import sparse
from scipy.sparse import csgraph
from scipy.sparse.linalg import splu

from weakreset.data.grids import Array
from weakreset.errors import Unavailable
from weakreset.theory.balance import birth_death_law, diffusion_law
from weakreset.theory.basis import Basis
from weakreset.theory.scalar import Jump

Matrix: TypeAlias = sparse.csr_array


class DiscreteGenerator:
    """The discretised generator. Functions and densities are vectors of coefficients in `basis`.

    The mean of a function under a density (a `law`) is the dot product of the two vectors.

        matrix          Q, the generator with f = 0 beyond the exits
        exits           the rate of leaving through the lower and the upper end, as two functions
        starts          the initial densities, one in each row
        starts_outside  for each of those, the probability of starting beyond each exit
        reachable       whether each cell can be reached from any of the starts
        one             the function that is 1 on the reachable cells
    """

    def __init__(self, basis: Basis, starts: list[Jump]) -> None:
        self.basis, self.scalar, size = basis, basis.scalar, basis.size
        full = sum((_jumps(basis, jump) for jump in self.scalar.jumps), _flow(basis))
        initial = sparse.vstack([basis.landing(start, np.zeros(1)) for start in starts]).toarray()
        self.starts, self.starts_outside = initial[:, :size], initial[:, size:]
        # Unreachable cells may hold traps, which would make the equations singular. Their rows are
        # replaced by a plain decay.
        self.links = _links(full[:size, :size], basis.degree + 1)
        self.reachable = _reachable(self.links, self.masses(np.abs(self.starts).sum(axis=0)) > 0)
        keep = _diagonal(np.repeat(self.reachable, basis.degree + 1))
        self.matrix = keep @ full[:size, :size] - (sparse.eye_array(size) - keep) / self.scalar.time
        self.exits = (keep @ full[:size, size:]).toarray()
        self.one = keep @ self.power(0, 0.0)

    def power(self, k: int, centre: float) -> Array:
        """The coefficients of (u − centre)ᵏ, where u is the coordinate of the `ScalarProcess`."""
        edges = self.basis.edges
        x, weights = (a.ravel() for a in self.basis.quadrature(edges[:-1], edges[1:]))
        return (self.basis.at(x).T @ (weights * (x - centre) ** k))[: self.basis.size]

    def masses(self, law: Array) -> Array:
        """The probability in each cell."""
        return law[:: self.basis.degree + 1] * np.sqrt(np.diff(self.basis.edges))

    def density(self, law: Array, x: Array) -> Array:
        """The probability density at the points x, with both in the model's own units."""
        edges, x = self.basis.edges, self.scalar.coordinate(x)
        values = (
            self.basis.at(x, cells=self.basis.cell_of(x))[:, : len(law)] @ law / self.scalar.unit
        )
        return np.where((edges[0] <= x) & (x <= edges[-1]), np.maximum(values, 0), 0.0)

    def cumulative(self, law: Array, x: Array) -> Array:
        """The probability of lying below each value x of the variable."""
        basis, edges, x = self.basis, self.basis.edges, self.scalar.coordinate(x)
        x = np.clip(np.ceil(x - 1e-6) - 0.5 if self.scalar.integer else x, edges[0], edges[-1])
        cells = basis.cell_of(x)
        masses = self.masses(law)
        nodes, weights = basis.quadrature(edges[cells], x)
        values = (
            basis.at(nodes.ravel(), cells=np.repeat(cells, nodes.shape[1]))[:, : len(law)] @ law
        )
        return (np.cumsum(masses) - masses)[cells] + (weights * values.reshape(nodes.shape)).sum(1)

    @cached_property
    def accumulated(self) -> Callable[[Array], Array]:
        """A solver of −Q F = f: F is the mean time integral of f until exit, from each start."""
        return _solver(-self.matrix)

    @cached_property
    def stationary(self) -> Array:
        """The long-time density from the first start. With exits, it is quasi-stationary."""
        return (
            self._inverse_iteration(self.starts[0])
            if self._zero_flux_law is None
            else self._zero_flux_law
        )

    @property
    def unmixed(self) -> float:
        """The total variation distance between `stationary` and the result from a uniform start.

        Both starts lead to the same communicating class of cells, so the distance should be zero.
        It is large if transitions between wells are so rare that rounding hides them from the
        solve.
        """
        if self._zero_flux_law is not None:
            return 0.0
        _, classes = csgraph.connected_components(self.links, connection="strong")
        masses, edges = self.masses(self.stationary), self.basis.edges
        main_class = classes == classes[masses.argmax()]
        # If the probability is shared between classes, the law really does depend on the start.
        if masses[main_class].sum() < 1 - 1e-6:
            return 0.0
        main_class &= (edges[1:] >= self.scalar.region[0]) & (edges[:-1] <= self.scalar.region[1])
        uniform = self.one * np.repeat(main_class, self.basis.degree + 1)
        return (
            float(np.abs(self.masses(self._inverse_iteration(uniform)) - masses).sum() / 2)
            if main_class.any()
            else 0.0
        )

    @cached_property
    def _zero_flux_law(self) -> Array | None:
        """The stationary density in closed form (see balance.py), or None if there is none."""
        if self.exits.any():
            return None
        if self.scalar.integer:
            return birth_death_law(self.basis, self.matrix, self.reachable)
        with np.errstate(all="ignore"):
            start = int(self.masses(self.starts[0]).argmax())
            return None if self.scalar.jumps else diffusion_law(self.basis, start)

    @cached_property
    def _resolvent(self) -> Callable[[Array], Array]:
        """A solver for s − Qᵀ. The tiny shift s makes it invertible when Q has the eigenvalue 0."""
        return _solver(1e-9 / self.scalar.time * sparse.eye_array(self.basis.size) - self.matrix.T)

    def _inverse_iteration(self, law: Array) -> Array:
        """The slowest-decaying mode of Qᵀ that `law` contains, normalised to probability 1."""
        change = math.inf
        for _ in range(2000):
            previous, law = law, self._resolvent(law)
            law /= law @ self.one
            earlier, change = change, np.abs(law - previous).max() / np.abs(law).max()
            # On a fine mesh, rounding keeps the change from falling all the way.
            if change < 1e-11 or earlier <= change < 1e-5:
                return law
        raise Unavailable("the law does not settle")

    def evolve(self, law: Array, times: Array, effort: int) -> Array:
        """The density exp(t Qᵀ) law at each of the times, as (time, coefficient).

        Each step applies an L-stable Padé approximant of order 7. There are at least 20 × `effort`
        steps in all.
        """
        identity = sparse.eye_array(self.basis.size)

        @cache
        def stepper(h: float) -> list[tuple[complex, Callable[[Array], Array]]]:
            return [(r, _solver(h * self.matrix.T - pole * identity)) for r, pole in _pade()]

        laws: list[Array] = []
        for span in np.diff(times, prepend=0.0):
            # The first interval gets several steps, to damp the finest modes of a point start.
            fraction = max(span / times[-1], 0 if laws else 0.2) if span > 0 else 0
            steps = math.ceil(fraction * 20 * effort - 1e-6)
            for _ in range(steps):
                # Rounding the step lets equal intervals share one factorisation.
                terms = stepper(float(f"{span / steps:.10g}"))
                law = sum((2 * (r * solve(law)).real for r, solve in terms), np.zeros(len(law)))
            laws.append(law)
        return np.array(laws)


def _solver(matrix: Matrix) -> Callable[[Array], Array]:
    try:
        return splu(sparse.csc_array(matrix)).solve
    except RuntimeError:
        raise Unavailable(
            "its equations are singular, since some runs are trapped for ever"
        ) from None


@cache
def _pade() -> list[tuple[complex, complex]]:
    """The residues and poles of the (3, 4) Padé approximant of exp(z), one of each conjugate pair.

    For real z, exp(z) ≈ 2 Re Σ residue / (z − pole).
    """
    numerator, denominator = (
        Polynomial([math.comb(n, k) * math.factorial(7 - k) * sign**k for k in range(n + 1)])
        for n, sign in ((3, 1), (4, -1))
    )
    poles = map(complex, denominator.roots())
    return [(complex(numerator(z) / denominator.deriv()(z)), z) for z in poles if z.imag > 0]


def _diagonal(values: Array) -> Matrix:
    index = np.arange(values.size + 1)  # `diags_array` is several times slower
    return Matrix((values.ravel().astype(float), index[:-1], index), shape=(values.size,) * 2)


def _links(generator: Matrix, modes: int) -> Matrix:
    """The directed graph with an edge from each cell to every cell that it leads to."""
    pairs = tuple(index // modes for index in generator.nonzero())
    return Matrix((np.ones(len(pairs[0])), pairs), shape=(generator.shape[0] // modes,) * 2)


def _reachable(links: Matrix, starts: Array) -> Array:
    distances = csgraph.dijkstra(links, indices=np.flatnonzero(starts), min_only=True)
    return np.isfinite(distances) if starts.any() else starts


def _jumps(basis: Basis, jump: Jump) -> Matrix:
    """The term ∫ v r (E f(y) − f) of the weak form, for one jump."""
    cuts = basis.cuts(jump)
    x, weights = (a.ravel() for a in basis.quadrature(cuts[:-1], cuts[1:]))
    rates = np.maximum(np.nan_to_num(jump.rate(x[None])), 0)
    here, there = basis.at(x, cells=basis.cell_of(x)), basis.landing(jump, x)
    # The outcomes add up to 1, less those dropped as too rare. Using the same total for the loss
    # term conserves probability.
    total = there[:, : basis.size : basis.degree + 1] @ np.sqrt(np.diff(basis.edges))
    total += there[:, basis.size :].sum(axis=1)
    return here.T @ _diagonal(weights * rates) @ (there - _diagonal(total) @ here)


def _coefficients(basis: Basis, x: Array) -> Array:
    """a, κ and κ′ at x. Values that are not finite, and a negative κ, are replaced by zero."""
    a, kappa, slope = np.nan_to_num(basis.scalar.coefficients(x[None]), posinf=0, neginf=0)
    return np.array([a, np.maximum(kappa, 0), np.where(kappa >= 0, slope, 0)])


def _flow(basis: Basis) -> Matrix:
    """The drift and diffusion terms of the weak form: the cell integrals, plus `_faces`."""
    edges, ends, widths = basis.edges, basis.scalar.ends, np.diff(basis.edges)
    if basis.scalar.integer:
        return Matrix((basis.size + 2, basis.size + 2))
    x, weights = (a.ravel() for a in basis.quadrature(edges[:-1], edges[1:]))
    cells = np.repeat(np.arange(len(widths)), len(x) // len(widths))
    (a, kappa, _), at_edges = _coefficients(basis, x), _coefficients(basis, edges)
    for end, i, normal in zip(ends, (0, -1), (-1, 1), strict=True):
        if end.kind == "open" or (end.kind == "wall" and at_edges[1, i] == 0):
            # Taper an outward drift, so that probability collects in the last cell.
            a = np.where(normal * a > 0, a * np.minimum(np.abs(x - edges[i]) / widths[i], 1), a)
    value, slope, curvature = (basis.at(x, order, cells) for order in range(3))
    applied = _diagonal(weights * a) @ slope + _diagonal(weights * kappa) @ curvature
    return value.T @ applied + _faces(basis, *at_edges)


def _faces(basis: Basis, a: Array, kappa: Array, kappa_slope: Array) -> Matrix:
    """The terms of the weak form at interior faces and at the two ends, given a, κ and κ′ there.

    Each intermediate matrix has a row for each face and a column for each basis function.
    """
    edges, ends, widths = basis.edges, basis.scalar.ends, np.diff(basis.edges)
    face, last = np.arange(len(edges)), len(widths)

    def trace(cells: Array, order: int) -> Matrix:
        """The limit at each face from within the given cell, or zero if there is no such cell."""
        exists = (cells >= 0) & (cells < last)
        return _diagonal(exists) @ basis.at(edges, order, np.clip(cells, 0, last - 1))

    left, right, left_slope, right_slope = (trace(c, n) for n in (0, 1) for c in (face - 1, face))
    outside = Matrix(([-1.0, 1.0], ([0, last], [basis.size, basis.size + 1])), shape=left.shape)
    exits = np.array([ends[0].exits, *[False] * (last - 1), ends[1].exits])
    inner = (face > 0) & (face < last)
    value_jump = _diagonal(inner | exits) @ (right - left + outside)
    slope_jump = _diagonal(~exits) @ (right_slope - left_slope)
    # Times the sum of two traces, this gives κ times their average. An end has only one trace.
    noise = _diagonal(kappa * np.where(inner, 0.5, 1.0))
    narrowest = np.minimum(np.append(widths[0], widths), np.append(widths, widths[-1]))
    penalty = _diagonal(4 * (basis.degree + 1) ** 2 * kappa / narrowest)
    velocity = a - kappa_slope
    upwind = _diagonal(np.maximum(velocity, 0)) @ left + _diagonal(np.minimum(velocity, 0)) @ right
    tests = upwind - noise @ (left_slope + right_slope) - penalty @ value_jump
    return (left + right).T @ noise @ slope_jump + tests.T @ value_jump
