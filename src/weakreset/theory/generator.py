"""The backward operator of a line as a sparse matrix, and the equations that are solved with it.

A continuous variable gets a discontinuous Galerkin scheme: upwind for the drift, and symmetric
interior penalties for the noise. It needs no noise to be stable, and imposes a boundary value
only where the process can leave, so D = 0 is no special case. For an integer variable the same
assembly gives the master equation. The transpose moves densities, and conserves probability.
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
    """A function is its coefficients in the basis, and so is a density."""

    def __init__(self, basis: Basis, starts: list[Jump]) -> None:
        self.basis, self.scalar, size = basis, basis.scalar, basis.size
        full = sum((_jumps(basis, jump) for jump in self.scalar.jumps), _flow(basis))
        origins = sparse.vstack([basis.landing(start, np.zeros(1)) for start in starts]).toarray()
        self.starts, self.starts_outside = origins[:, :size], origins[:, size:]
        # What cannot be reached may hold traps, which would make the equations singular.
        self.links = _links(full[:size, :size], basis.degree + 1)
        self.reachable = _reachable(self.links, self.masses(np.abs(self.starts).sum(axis=0)) > 0)
        keep = _diagonal(np.repeat(self.reachable, basis.degree + 1))
        self.matrix = keep @ full[:size, :size] - (sparse.eye_array(size) - keep) / self.scalar.time
        self.exits = (keep @ full[:size, size:]).toarray()  # the rates out of each end
        self.one = keep @ self.power(0, 0.0)

    def power(self, k: int, centre: float) -> Array:
        """The function (u − centre)ᵏ."""
        edges = self.basis.edges
        x, weights = (a.ravel() for a in self.basis.quadrature(edges[:-1], edges[1:]))
        return (self.basis.at(x).T @ (weights * (x - centre) ** k))[: self.basis.size]

    def masses(self, law: Array) -> Array:
        """The probability in each cell."""
        return law[:: self.basis.degree + 1] * np.sqrt(np.diff(self.basis.edges))

    def density(self, law: Array, x: Array) -> Array:
        """At the values x of the variable, per unit of x."""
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
        """Maps f to its mean integral until the exit, as a function of the start: −Q u = f."""
        return _solver(-self.matrix)

    @cached_property
    def stationary(self) -> Array:
        """The long-time law from the start, given survival."""
        return self._settled(self.starts[0]) if self._balanced is None else self._balanced

    @property
    def unmixed(self) -> float:
        """The share of that law that changes with the start, although it should not.

        It is large if wells exchange more rarely than the rounding of the solve can show.
        """
        if self._balanced is not None:
            return 0.0
        _, classes = csgraph.connected_components(self.links, connection="strong")
        masses, edges = self.masses(self.stationary), self.basis.edges
        home = classes == classes[masses.argmax()]
        if masses[home].sum() < 1 - 1e-6:  # here the start does decide
            return 0.0
        home &= (edges[1:] >= self.scalar.region[0]) & (edges[:-1] <= self.scalar.region[1])
        even = self.one * np.repeat(home, self.basis.degree + 1)
        return (
            float(np.abs(self.masses(self._settled(even)) - masses).sum() / 2)
            if home.any()
            else 0.0
        )

    @cached_property
    def _balanced(self) -> Array | None:
        if self.exits.any():
            return None
        if self.scalar.integer:
            return birth_death_law(self.basis, self.matrix, self.reachable)
        with np.errstate(all="ignore"):
            start = int(self.masses(self.starts[0]).argmax())
            return None if self.scalar.jumps else diffusion_law(self.basis, start)

    @cached_property
    def _resolvent(self) -> Callable[[Array], Array]:
        return _solver(1e-9 / self.scalar.time * sparse.eye_array(self.basis.size) - self.matrix.T)

    def _settled(self, law: Array) -> Array:
        """Inverse iteration."""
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
        """The density at each of the times, by an L-stable Padé approximant of order 7."""
        identity = sparse.eye_array(self.basis.size)

        @cache
        def stepper(h: float) -> list[tuple[complex, Callable[[Array], Array]]]:
            return [(r, _solver(h * self.matrix.T - pole * identity)) for r, pole in _pade()]

        laws: list[Array] = []
        for span in np.diff(times, prepend=0.0):
            # Leaving a point start takes several steps, to damp its finest modes.
            share = max(span / times[-1], 0 if laws else 0.2) if span > 0 else 0
            steps = math.ceil(share * 20 * effort - 1e-6)
            for _ in range(steps):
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
    """exp(z) ≈ 2 Re Σ residue / (z − pole)."""
    top, bottom = (
        Polynomial([math.comb(n, k) * math.factorial(7 - k) * sign**k for k in range(n + 1)])
        for n, sign in ((3, 1), (4, -1))
    )
    poles = map(complex, bottom.roots())
    return [(complex(top(z) / bottom.deriv()(z)), z) for z in poles if z.imag > 0]


def _diagonal(values: Array) -> Matrix:
    index = np.arange(values.size + 1)  # `diags_array` is several times slower
    return Matrix((values.ravel().astype(float), index[:-1], index), shape=(values.size,) * 2)


def _links(generator: Matrix, modes: int) -> Matrix:
    """The graph of which cell leads to which."""
    pairs = tuple(index // modes for index in generator.nonzero())
    return Matrix((np.ones(len(pairs[0])), pairs), shape=(generator.shape[0] // modes,) * 2)


def _reachable(links: Matrix, starts: Array) -> Array:
    distances = csgraph.dijkstra(links, indices=np.flatnonzero(starts), min_only=True)
    return np.isfinite(distances) if starts.any() else starts


def _jumps(basis: Basis, jump: Jump) -> Matrix:
    cuts = basis.cuts(jump)
    x, weights = (a.ravel() for a in basis.quadrature(cuts[:-1], cuts[1:]))
    rates = np.maximum(np.nan_to_num(jump.rate(x[None])), 0)
    here, there = basis.at(x, cells=basis.cell_of(x)), basis.landing(jump, x)
    total = there[:, : basis.size : basis.degree + 1] @ np.sqrt(np.diff(basis.edges))
    total += there[:, basis.size :].sum(axis=1)  # 1, but for the outcomes that were too rare
    return here.T @ _diagonal(weights * rates) @ (there - _diagonal(total) @ here)


def _coefficients(basis: Basis, x: Array) -> Array:
    a, kappa, slope = np.nan_to_num(basis.scalar.coefficients(x[None]), posinf=0, neginf=0)
    return np.array([a, np.maximum(kappa, 0), np.where(kappa >= 0, slope, 0)])


def _flow(basis: Basis) -> Matrix:
    """The drift and the noise."""
    edges, ends, widths = basis.edges, basis.scalar.ends, np.diff(basis.edges)
    if basis.scalar.integer:
        return Matrix((basis.size + 2, basis.size + 2))
    x, weights = (a.ravel() for a in basis.quadrature(edges[:-1], edges[1:]))
    cells = np.repeat(np.arange(len(widths)), len(x) // len(widths))
    (a, kappa, _), at_edges = _coefficients(basis, x), _coefficients(basis, edges)
    for end, i, out in zip(ends, (0, -1), (-1, 1), strict=True):
        if end.kind == "open" or (end.kind == "wall" and at_edges[1, i] == 0):
            # What drifts into an end that it cannot pass comes to rest in the last cell.
            a = np.where(out * a > 0, a * np.minimum(np.abs(x - edges[i]) / widths[i], 1), a)
    value, slope, curvature = (basis.at(x, order, cells) for order in range(3))
    inner = _diagonal(weights * a) @ slope + _diagonal(weights * kappa) @ curvature
    return value.T @ inner + _faces(basis, *at_edges)


def _faces(basis: Basis, a: Array, kappa: Array, kappa_slope: Array) -> Matrix:
    """The terms that tie each cell to its neighbours, and the outer cells to the ends."""
    edges, ends, widths = basis.edges, basis.scalar.ends, np.diff(basis.edges)
    face, last = np.arange(len(edges)), len(widths)

    def trace(cells: Array, order: int) -> Matrix:
        exists = (cells >= 0) & (cells < last)
        return _diagonal(exists) @ basis.at(edges, order, np.clip(cells, 0, last - 1))

    left, right, left_slope, right_slope = (trace(c, n) for n in (0, 1) for c in (face - 1, face))
    outside = Matrix(([-1.0, 1.0], ([0, last], [basis.size, basis.size + 1])), shape=left.shape)
    exits = np.array([ends[0].exits, *[False] * (last - 1), ends[1].exits])
    inner = (face > 0) & (face < last)
    step = _diagonal(inner | exits) @ (right - left + outside)
    kink = _diagonal(~exits) @ (right_slope - left_slope)
    noise = _diagonal(kappa * np.where(inner, 0.5, 1.0))
    narrowest = np.minimum(np.append(widths[0], widths), np.append(widths, widths[-1]))
    penalty = _diagonal(4 * (basis.degree + 1) ** 2 * kappa / narrowest)
    wind = a - kappa_slope
    upwind = _diagonal(np.maximum(wind, 0)) @ left + _diagonal(np.minimum(wind, 0)) @ right
    tests = upwind - noise @ (left_slope + right_slope) - penalty @ step
    return (left + right).T @ noise @ kink + tests.T @ step
