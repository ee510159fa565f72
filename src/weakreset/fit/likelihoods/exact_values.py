"""The likelihood of exact values: each row has the density φ(before)ᵀ exp(QΔ) φ(after).

Q is the generator, and φ the basis. The rows are independent, and so may use different meshes.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from weakreset.data.grids import Array, in_ranges
from weakreset.errors import Unavailable
from weakreset.fit.likelihoods import Terms
from weakreset.fit.likelihoods.discretised import (
    Discretised,
    Evolution,
    scalar_of,
    stationary_law,
)
from weakreset.fit.likelihoods.mesh import TOO_LARGE, Motion, Needs
from weakreset.fit.likelihoods.series import BLOCK, Laws, Series, extent_of
from weakreset.fit.question import Question
from weakreset.model.process import Process
from weakreset.model.system import Values
from weakreset.theory.scalar.basis import Basis

_SMALL = 128  # a mesh of this size is not worth splitting


class ExactValues(Series):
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
        motion = Motion(scalar_of(self.process, values), places, 3 * extent_of(x))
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
            for block in (rows[r.start : r.stop] for r in in_ranges(len(rows), BLOCK)):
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
