"""The likelihood of noisy values of one variable, by a filter.

One law is advanced by exp(QΔ) from row to row, and multiplied by the density of each observation.
"""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.polynomial.legendre import leggauss

from weakreset.data.grids import Array, in_ranges
from weakreset.fit.likelihoods import Terms
from weakreset.fit.likelihoods.discretised import (
    Discretised,
    Evolution,
    scalar_of,
    stationary_law,
    total_of,
)
from weakreset.fit.likelihoods.mesh import Motion, Needs
from weakreset.fit.likelihoods.series import BLOCK, Laws, Series, extent_of
from weakreset.fit.question import Question
from weakreset.model.process import Process
from weakreset.model.system import Values
from weakreset.theory.scalar.basis import Basis

_WINDOW = leggauss(36)  # over a noise that is too narrow for the nodes of a cell


class NoisyValues(Series):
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
        extent = extent_of(x)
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
        for block in map(np.array, in_ranges(len(x), BLOCK // 8)):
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
        for rows in in_ranges(len(self.z), BLOCK):
            bases, laws, _ = zip(*(next(found) for _ in rows), strict=True)
            yield np.array(rows), bases[0], np.array(laws)
