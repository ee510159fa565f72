"""The equations that are solved with the generator of weak_form.py, as a sparse matrix."""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from weakreset.data.grids import Array
from weakreset.errors import Unavailable
from weakreset.theory.markov import Generator, Matrix, Nodes, Solve
from weakreset.theory.scalar.balance import birth_death_law, diffusion_law
from weakreset.theory.scalar.basis import Basis
from weakreset.theory.scalar.process import Jump
from weakreset.theory.scalar.weak_form import WeakForm, coefficients, diagonal

_FAR = 3.0  # widths of the region of interest, within which a tail that dies out is cut
_ATOM = 1e-7  # of that width. A smaller cell would gain nothing but rounding error


class DiscreteGenerator(Generator):
    """The discretised generator. Functions and densities are vectors of coefficients in `basis`.

    `reachable` says whether each cell can be reached from any of the starts. `one` is 0 elsewhere.
    """

    def __init__(self, basis: Basis, starts: list[Jump]) -> None:
        self.basis, self.scalar, size = basis, basis.scalar, basis.size
        form = WeakForm(basis)
        jumps = (form.jumps(jump, form.moves(jump)) for jump in self.scalar.jumps)
        full = sum(jumps, form.flow(self.scalar))
        initial = sparse.vstack([basis.landing(start, np.zeros(1)) for start in starts]).toarray()
        # The outcome that lies beyond the lower and the upper end.
        outcomes = np.eye(3)[[end.way for end in self.scalar.ends]]
        self.starts, self.starts_outside = initial[:, :size], initial[:, size:] @ outcomes
        self.time = self.scalar.time
        # Unreachable cells may hold traps, which would make the equations singular. Their rows are
        # replaced by a plain decay.
        self.links = _links(full[:size, :size], basis.degree + 1)
        self.reachable = _reachable(self.links, self.masses(np.abs(self.starts).sum(axis=0)) > 0)
        keep = diagonal(np.repeat(self.reachable, basis.degree + 1))
        self.matrix = keep @ full[:size, :size] - (sparse.eye_array(size) - keep) / self.scalar.time
        self.exits = (keep @ full[:size, size:]).toarray() @ outcomes
        self.one = keep @ self.project(np.ones_like)

    @cached_property
    def nodes(self) -> tuple[Array, Array, Matrix]:
        """A quadrature rule for the whole mesh: its nodes in u and weights, and the basis there."""
        edges = self.basis.edges
        u, weights = (a.ravel() for a in self.basis.quadrature(edges[:-1], edges[1:], 8))
        return u, weights, self.basis.at(u)[:, : self.basis.size]

    def project(self, function: Callable[[Array], Array]) -> Array:
        """The coefficients of a function of u, the coordinate of the `ScalarProcess`."""
        u, weights, at = self.nodes
        return at.T @ (weights * function(u))

    def values(self, observable: Callable[[Array], Array]) -> Array:
        """Those of a function of the state at the `nodes`, and 0 where no run can be."""
        u = self.nodes[0]
        cells = self.basis.cell_of(u)
        for cell, wall in self.atoms.items():
            u = np.where(cells == cell, wall, u)
        return np.where(self.reachable[cells], observable(self.scalar.position(u)[None]), 0.0)

    @cached_property
    def atoms(self) -> dict[int, float]:
        """The cells that stand for a wall, by their index, and its place.

        Runs that a drift presses against a wall collect in its cell, which refinement makes tiny.
        """
        widths, found = np.diff(self.basis.edges), {}
        for end, cell, normal in zip(self.scalar.ends, (0, len(widths) - 1), (-1, 1), strict=True):
            if end.kind == "wall" and widths[cell] < _ATOM * np.ptp(self.scalar.region):
                a, kappa, _ = coefficients(self.scalar, np.array([end.position]))[:, 0]
                if kappa == 0 and normal * a > 0 and not self.scalar.integer:
                    found[cell] = end.position
        return found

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
    def accumulated(self) -> Solve:
        """Rounding makes Q leak, which would swamp a rare exit. But −Q 1 is known: the exit rates.

        So F is sought as c 1 + v, where v has no mean in one cell of the bulk. Its column of −Q
        gives way to the exit rates, and its unknown to c.
        """
        if not self.exits.any():  # every run ends at its start, or an exit is too rare to see
            return self.solver(-self.matrix)
        wells = self.basis.cell_of(np.array(self.scalar.wells))
        cells = [*wells[self.reachable[wells]], self.masses(self.starts.sum(axis=0)).argmax()]
        home = np.arange(len(self.one)) == cells[0] * (self.basis.degree + 1)
        leaving = Matrix(self.exits.sum(axis=1, keepdims=True)) @ Matrix(1.0 * home[None])
        solve = self.solver(leaving - self.matrix @ diagonal(~home))

        def accumulate(f: Array) -> Array:
            v = solve(f)
            constant, v[home] = v[home][0], 0
            return v + np.multiply.outer(self.one, constant)

        return accumulate

    @cached_property
    def stationary(self) -> Array:
        """The long-time density from the first start. With exits, it is quasi-stationary."""
        if self._zero_flux_law is not None:
            return self._zero_flux_law
        law = self.slowest_mode(self.starts[0])
        is_open = any(end.kind == "open" for end in self.scalar.ends)
        return self._with_true_tails(law) if is_open and not self.exits.any() else law

    def _with_true_tails(self, law: Array) -> Array:
        """The stationary law, with even its tiniest entries right to rounding.

        A solve leaves errors of 10⁻¹⁶ of the peak everywhere, which x² magnifies far out. A
        correction by its own residual removes them: see Skeel, Math. Comp. 35, 817 (1980). The peak
        is held fixed, which makes the equations regular.
        """
        free = np.arange(len(law)) != self.masses(law).argmax() * (self.basis.degree + 1)
        forward, polished = self.matrix.T.tocsr()[free], law.copy()
        with suppress(Unavailable):  # there may be several traps
            solve = self.solver(forward[:, free])
            for _ in range(4):
                polished[free] -= solve(forward @ polished)
        polished /= polished @ self.one
        return polished if np.abs(self.masses(polished - law)).sum() < 1e-3 else law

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
            float(np.abs(self.masses(self.slowest_mode(uniform)) - masses).sum() / 2)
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

    def weighted_nodes(self, observable: Callable[[Array], Array]) -> Nodes:
        (_, weights, at), values = self.nodes, self.values(observable)
        shares = np.maximum(weights * (at @ self.trimmed), 0)
        values = np.where(np.isfinite(values) | (shares > 0), values, 0)
        centred = values - np.average(values, weights=shares)
        return Nodes(at, shares / shares.sum(), at.T @ (weights * centred))

    @cached_property
    def trimmed(self) -> Array:
        """`stationary` with its far tails set to zero where they hold nothing but rounding error.

        The weight x⁴ in the kurtosis would magnify that error. A tail is cut if it dies out within
        three widths of the region of interest, though never where a jump can land. It is also cut
        if it levels off at a tiny value towards an open end. A closed form needs neither.
        """
        law = self.stationary
        if self._zero_flux_law is not None:
            return law
        edges, cells = self.basis.edges, law.reshape(len(self.basis.edges) - 1, -1).copy()
        first, last = np.flatnonzero(np.abs(self.masses(law)) > 1e-12)[[0, -1]]
        (low, high), margin = self.scalar.region, _FAR * np.ptp(self.scalar.region)
        lowest, highest = self.scalar.landings(self.basis.score)
        if edges[first] > low - margin:
            cells[:first][edges[1 : first + 1] < lowest] = 0
        if edges[last + 1] < high + margin:
            cells[last + 1 :][edges[last + 1 : -1] > highest] = 0
        densities = np.abs(self.masses(law)) / np.diff(edges)
        for end, outwards in zip(self.scalar.ends, (-1, 1), strict=True):
            # Rounding can drive a tiny spurious flux, which leaves a flat density out to the end.
            outer, plateau = densities[::outwards], densities[::outwards][-5:-1]
            if (
                end.kind == "open"
                and not self.scalar.integer
                and plateau.max() < min(2 * plateau.min(), 1e-8 * densities.max())
            ):
                cells[::outwards][np.flatnonzero(outer > 4 * plateau.max())[-1] + 1 :] = 0
        return cells.ravel()


def _links(generator: Matrix, modes: int) -> Matrix:
    """The directed graph with an edge from each cell to every cell that it leads to."""
    pairs = tuple(index // modes for index in generator.nonzero())
    return Matrix((np.ones(len(pairs[0])), pairs), shape=(generator.shape[0] // modes,) * 2)


def _reachable(links: Matrix, starts: Array) -> Array:
    distances = csgraph.dijkstra(links, indices=np.flatnonzero(starts), min_only=True)
    return np.isfinite(distances) if starts.any() else starts
