"""The likelihood of a series of one variable, from its generator Q and the basis φ.

If the values are exact, each row has the density φ(before)ᵀ exp(QΔ) φ(after). Rows are then
independent, and may use different meshes. If they are noisy, one law is advanced by exp(QΔ) from
row to row, and multiplied by the density of each observation.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.polynomial.legendre import leggauss

from weakreset.data.grids import Array, in_ranges
from weakreset.errors import Unavailable
from weakreset.fit.likelihoods import BAND, FLOOR, Forecast, Terms
from weakreset.fit.likelihoods.discretised import (
    Discretised,
    Evolution,
    bins_of,
    scalar_of,
    stationary_law,
    total_of,
)
from weakreset.fit.likelihoods.mesh import TOO_LARGE, Motion, Needs, stays_positive
from weakreset.fit.observation import Observation
from weakreset.fit.question import Question
from weakreset.model.process import Process
from weakreset.model.system import Values
from weakreset.theory.scalar.basis import Basis

_SMALL = 128  # a mesh of this size is not worth splitting
_BLOCK = 4096  # rows whose laws are held at once
_WINDOW = leggauss(36)  # over a noise that is too narrow for the nodes of a cell

Laws = Iterator[tuple[Array, Basis, Array]]  # some entries of the data, and the law before each


class _Series(ABC):
    def __init__(self, question: Question, process: Process) -> None:
        self.question, self.process, times = question, process, question.data.times
        self.z, self.stretch = question.straightened
        self.span = times[-1] - times[0]
        # A stationary start is like a very long gap.
        self.gaps = np.diff(times, prepend=times[0] - 1e3 * self.span * question.is_stationary)
        self.typical = float(np.quantile(np.diff(np.unique(times)), 0.5, method="nearest"))
        scalar = scalar_of(process, question.values({}))
        self.is_count = scalar.integer
        self.is_positive = scalar.ends[0].position >= 0 or stays_positive(scalar, 1.0)

    def states(self, values: Values) -> tuple[Array, Array, Array]:
        """Where each entry puts the variable, the sd of that, and the slope of its observation."""
        x, sds, slopes = np.empty((3, len(self.z)))
        for observation, rows in self.question.of_columns:
            z = self.z[rows] + 0.5 * (observation.noise == "poisson")
            x[rows] = observation.inverse(z, values, self.is_positive)
            _, variance, slopes[rows] = observation.linearised(x[None, rows], values)
            sds[rows] = np.sqrt(np.abs(variance)) / np.abs(slopes[rows])
        return x, sds, slopes

    def floor(self, x: Array) -> float:
        return FLOOR if self.is_count else FLOOR / _extent(x)

    @abstractmethod
    def laws(self, values: Values, level: int) -> Laws: ...

    def forecast(self, values: Values, level: int) -> Forecast:
        found = np.zeros((2 + len(BAND), len(self.z)))
        for rows, basis, laws in self.laws(values, level):
            x, chances = bins_of(basis)
            for i, observation in enumerate(self.question.observations):
                own = self.question.data.columns[rows] == i
                arguments = observation, self.z[rows[own]], x, laws[own] @ chances, values
                found[:, rows[own]] = _forecast(*arguments, is_count=self.is_count)
        below, up_to, *band = found[:, self.question.counts]
        return Forecast(below, up_to, np.array(band))


def _extent(x: Array) -> float:
    return float(np.ptp(x) or np.abs(x).max() or 1.0)


def _forecast(
    observation: Observation, z: Array, x: Array, chances: Array, values: Values, *, is_count: bool
) -> Array:
    """The fields of a `Forecast` as rows, from the chances (entry, bin) of the bins at x."""
    is_whole = observation.noise == "poisson" or (is_count and not observation.noise)
    smaller = z - 1e-6 * np.maximum(np.abs(z), 1e-3) * is_whole
    below, up_to = (
        (chances * observation.cumulative(y[:, None], x[None], values)).sum(1) for y in (smaller, z)
    )
    centre, variance, _ = observation.linearised(x[None], values)
    grid = centre + np.outer([-3, -1.5, 0, 1.5, 3], np.sqrt(np.abs(variance)))
    grid = np.unique(grid[np.isfinite(grid)])
    grid = np.unique(np.round(grid)) if observation.noise == "poisson" else grid
    cumulative = chances @ observation.cumulative(grid[None], x[:, None], values)
    band = [grid[(cumulative < level).sum(axis=1).clip(0, len(grid) - 1)] for level in BAND]
    return np.array([below, up_to, *observation.restored(np.array(band))])


class ExactSeries(_Series):
    def __init__(self, question: Question, process: Process) -> None:
        super().__init__(question, process)
        self._parts: dict[int, list[tuple[Array, Discretised]]] = {}  # by level
        self._values_of_basis: dict[int, tuple[Basis, Array, Array, Array]] = {}

    def near(self, values: Values, level: int) -> Terms:
        needs = partial(self._needs, values, self.states(values)[0], level)
        parts = self._parts.get(level)
        if not (parts and all(mesh.suits(values, needs(rows)) for rows, mesh in parts)):
            rows, self._values_of_basis = np.flatnonzero(self.question.counts), {}
            parts = self._parts[level] = self._split(rows, values, needs, level)
        return partial(self._terms, parts)

    def _needs(self, values: Values, x: Array, level: int, rows: Array) -> Needs:
        """Fine cells lie at both ends of each step, and on the way that the drift takes."""
        before, after, gaps = x[np.maximum(rows - 1, 0)], x[rows], np.tile(self.gaps[rows], 2)
        places = np.append(before, after)
        motion = Motion(scalar_of(self.process, values), places, 3 * _extent(x))
        # While the model is far off, a coarse mesh shows the way as well as a fine one.
        steps = np.abs(np.diff(x)) / np.sqrt(self.gaps[1:].clip(0, self.typical))
        least = np.median(steps) * np.sqrt(gaps.clip(0, self.typical)) / 4 * 0.5**level
        widths = np.maximum(motion.width(gaps, level), 1.0 if self.is_count else least)
        way = motion.travel(gaps)[: len(rows)].clip(*np.sort([0 * before, after - before], axis=0))
        spreads = motion.spread(gaps)
        return Needs(
            np.append(places, before + way * (not self.is_count) / 2),
            np.append(widths, np.maximum(widths[: len(rows)], np.abs(way) / 4)),
            np.append(spreads, spreads[: len(rows)]) + 1e-300,
            gaps.max(),
        )

    def _split(
        self, rows: Array, values: Values, needs: partial[Needs], level: int
    ) -> list[tuple[Array, Discretised]]:
        """Rows are parted by their gaps or their places, for as long as that makes less work."""

        def mesh_for(rows: Array) -> Discretised | None:
            try:
                return Discretised(self.process, values, needs(rows), level)
            except Unavailable as error:
                if error.message != TOO_LARGE or len(rows) == 1:
                    raise
                return None

        def parts_of(rows: Array, mesh: Discretised | None) -> list[tuple[Array, Discretised]]:
            if mesh and (mesh.size <= _SMALL or len(rows) == 1):
                return [(rows, mesh)]
            gaps = np.log(self.gaps[rows])
            is_first = gaps < (gaps.min() + gaps.max()) / 2
            if np.ptp(gaps) < 2:
                is_first = np.argsort(np.argsort(self.z[rows], kind="stable")) < len(rows) // 2
            halves = [(half, mesh_for(half)) for half in (rows[is_first], rows[~is_first])]
            if mesh and sum(m.size**3 if m else np.inf for _, m in halves) > 0.7 * mesh.size**3:
                return [(rows, mesh)]
            return [part for half in halves for part in parts_of(*half)]

        return parts_of(rows, mesh_for(rows))

    def _advanced(
        self, parts: list[tuple[Array, Discretised]], values: Values, x: Array
    ) -> Iterator[tuple[Array, Basis, Array, Array]]:
        """Some rows, with their basis, their laws, and the basis functions at their values."""
        for rows, mesh in parts:
            basis, matrix = mesh.at(values)
            evolution = Evolution(matrix, self.typical)
            for block in (rows[r.start : r.stop] for r in in_ranges(len(rows), _BLOCK)):
                before, after = self._ends(basis, block, x)
                laws = evolution.advanced(before, self.gaps[block] * (block > 0))
                if block[0] == 0:
                    laws[0] = stationary_law(basis, matrix, x[0], self.typical)
                yield block, basis, laws, after

    def _ends(self, basis: Basis, rows: Array, x: Array) -> tuple[Array, Array]:
        known = self._values_of_basis.get(rows[0])
        if not (known and known[0] is basis and np.array_equal(known[1], x[rows])):
            before, after = (basis.at(x[i]).toarray() for i in (np.maximum(rows - 1, 0), rows))
            known = self._values_of_basis[rows[0]] = basis, x[rows], before, after
        return known[2:]

    def _terms(self, parts: list[tuple[Array, Discretised]], values: Values) -> Array:
        (x, _, slopes), densities = self.states(values), np.zeros(len(self.z))
        for rows, _, laws, after in self._advanced(parts, values, x):
            densities[rows] = np.einsum("ij,ij->i", laws, after)
        if self.is_count:  # an observable may have a value that no count gives
            densities, slopes = densities * (np.abs(x - np.round(x)) < 1e-3), 1 + 0 * slopes
        terms = np.log((np.maximum(densities, 0) + self.floor(x)) / np.abs(slopes))
        return terms[self.question.counts]

    def laws(self, values: Values, level: int) -> Laws:
        self.near(values, level)
        found = self._advanced(self._parts[level], values, self.states(values)[0])
        return ((rows, basis, laws) for rows, basis, laws, _ in found)


class NoisySeries(_Series):
    def __init__(self, question: Question, process: Process) -> None:
        super().__init__(question, process)
        self._meshes: dict[int, Discretised] = {}

    def near(self, values: Values, level: int) -> Terms:
        return partial(self._terms, *self._mesh(values, level))

    def _mesh(self, values: Values, level: int) -> tuple[Discretised, Array]:
        """With it comes whether each noise is too narrow for its nodes."""
        needs, mesh = self._needs(values, level), self._meshes.get(level)
        if not (mesh and mesh.suits(values, needs)):
            mesh = self._meshes[level] = Discretised(self.process, values, needs, level)
        is_narrow = self.states(values)[1] < 0.7 * needs.widths
        return mesh, is_narrow & (not self.is_count)

    def _needs(self, values: Values, level: int) -> Needs:
        (x, sds, _), scalar = self.states(values), scalar_of(self.process, values)
        low, high = (end.position for end in scalar.ends)
        extent = _extent(x)
        x = np.clip(x, max(low, 1e-2 * extent if self.is_positive else low), high)
        motion = Motion(scalar, np.round(x) if self.is_count else x, 3 * extent)
        after = np.append(self.gaps[1:], np.inf)
        gaps = np.where(self.gaps > 0, self.gaps, self.typical)
        gaps = np.minimum(gaps, np.where(after > 0, after, self.typical))
        # A noise smooths the law, but over many rows the model's own motion narrows it again.
        blur = np.minimum(np.minimum(sds, extent) / 2, 2 * motion.spread(self.typical))
        least = 1.0 if self.is_count else extent / 40 * 0.6**level
        widths = np.maximum(np.hypot(motion.width(gaps, level), blur), least)
        horizon = max(self.gaps[0], self.span)
        return Needs(x, widths, np.hypot(motion.spread(horizon), np.minimum(sds, extent)), horizon)

    def _filtered(
        self, mesh: Discretised, is_narrow: Array, values: Values
    ) -> Iterator[tuple[Basis, Array, float]]:
        """For each entry, the law before it and its log-density."""
        (basis, matrix), x = mesh.at(values), self.states(values)[0]
        evolution, floor, one = Evolution(matrix, self.typical), self.floor(x), total_of(basis)
        law = one * (np.arange(len(one)) < basis.size)  # flat, if the first row sets the state
        if self.question.is_stationary:
            law = stationary_law(basis, matrix, float(np.median(mesh.needs.places)), self.typical)
        for i, (at, weights, factors, scale) in enumerate(self._rules(basis, is_narrow, values)):
            if i and self.gaps[i]:
                law = evolution.advanced(law[None], self.gaps[i : i + 1])[0]
            if not i or self.gaps[i]:
                chances = weights * (at @ law + floor)
            weighted = chances * factors
            weighted = weighted if weighted.sum() > 0 else np.abs(weighted)
            total = weighted.sum()
            yield basis, law, np.log(total) + scale
            chances = weighted / total
            law = chances @ at

    def _rules(
        self, basis: Basis, is_narrow: Array, values: Values
    ) -> Iterator[tuple[Array, Array, Array, float]]:
        """For each entry, a quadrature rule: the basis at its nodes, and its weights.

        With them come the densities of the observation there, and the logarithm of their unit.
        Entries of the same time share the rule of the most precise one.
        """
        (x, sds, _), edges, times = self.states(values), basis.edges, self.question.data.times
        nodes, weights = (a.ravel() for a in basis.quadrature(edges[:-1], edges[1:], 9))
        beyond = edges[[0, -1]] + np.array([-0.5, 0.5]) * self.is_count
        exits = beyond[[end.exits for end in basis.scalar.ends]]
        nodes, weights = np.append(nodes, exits), np.append(weights, np.ones(len(exits)))
        shared = basis.at(nodes).toarray()
        leaders = np.lexsort([sds, times])[np.searchsorted(times, times)]
        for block in map(np.array, in_ranges(len(x), _BLOCK // 8)):
            wide, narrow = block[~is_narrow[leaders[block]]], block[is_narrow[leaders[block]]]
            rules: dict[int, Any] = {}
            for i, *rest in zip(wide, *self._factors(wide, nodes[None], values), strict=True):
                rules[i] = shared, weights, *rest
            if len(narrow):
                centres, reach = (
                    x[leaders[narrow]].clip(*edges[[0, -1]]),
                    7.5 * sds[leaders[narrow]],
                )
                low, high = np.clip([centres - reach, centres + reach], *edges[[0, -1]])[..., None]
                own = low + (high - low) * (_WINDOW[0] + 1) / 2
                at = basis.at(own.ravel()).toarray().reshape(*own.shape, -1)
                parts = at, (high - low) / 2 * _WINDOW[1], *self._factors(narrow, own, values)
                rules |= dict(zip(narrow, zip(*parts, strict=True), strict=True))
            yield from (rules[i] for i in block)

    def _factors(self, rows: Array, nodes: Array, values: Values) -> tuple[Array, Array]:
        """`nodes` is (entry, node), or has one line for all."""
        logs = np.empty((len(rows), nodes.shape[1]))
        for i, observation in enumerate(self.question.observations):
            own = self.question.data.columns[rows] == i
            x = nodes[own] if len(nodes) > 1 else nodes
            logs[own] = observation.log_density(self.z[rows[own], None], x, values)
        scales = logs.max(axis=1)
        return np.exp(logs - scales[:, None]), scales

    def _terms(self, mesh: Discretised, is_narrow: Array, values: Values) -> Array:
        terms = [term for *_, term in self._filtered(mesh, is_narrow, values)]
        return (terms + self.stretch)[self.question.counts]

    def laws(self, values: Values, level: int) -> Laws:
        found = self._filtered(*self._mesh(values, level), values)
        for rows in in_ranges(len(self.z), _BLOCK):
            bases, laws, _ = zip(*(next(found) for _ in rows), strict=True)
            yield np.array(rows), bases[0], np.array(laws)
