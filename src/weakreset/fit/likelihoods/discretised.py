"""The generator of one variable on a small mesh, at any parameter values near those of the mesh.

A law is a row of coefficients, of which the last two are the chances of having taken each exit.
"""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np
import sympy
from scipy import linalg

from weakreset.data.grids import Array
from weakreset.errors import Unavailable
from weakreset.fit.likelihoods.mesh import DEGREE, Needs, edges_for
from weakreset.model.process import Process
from weakreset.model.system import THRESHOLDS, Values
from weakreset.theory.scalar.basis import Basis
from weakreset.theory.scalar.from_model import ends_of, scalar_at
from weakreset.theory.scalar.process import End, ScalarProcess
from weakreset.theory.scalar.weak_form import Moves, WeakForm

_DRAW_NODES = 32
_BINS = 48  # in each cell, over which a forecast adds up a law


def scalar_of(process: Process, values: Values) -> ScalarProcess:
    levels = {side: values.get(name.name) for side, name in THRESHOLDS.items()}
    thresholds = {side: End(x, "passed") for side, x in levels.items() if x is not None}
    is_count = process.system.variables[0].integer and bool(process.events)
    return scalar_at(process, values, ends_of(process.system, values, thresholds), is_count)


class Discretised:
    """The mesh follows its anchors: the ends, fixed landings and corners of the model."""

    def __init__(self, process: Process, values: Values, needs: Needs, level: int) -> None:
        self.process, self.needs, self._level = process, needs, level
        scalar = scalar_of(process, values)
        self._region = needs.places.min(), needs.places.max() + needs.widths.max()
        self._corners: tuple[bytes, list[float]] = b"", []
        self._anchors = self._anchors_of(scalar)
        self._edges = edges_for(scalar, needs, self._anchors, level)
        self.size = (len(self._edges) - 1) * (1 if scalar.integer else DEGREE + 1)
        self._form: WeakForm | None = None
        self._moves: dict[int, tuple[list[float], Moves]] = {}

    def suits(self, values: Values, needs: Needs) -> bool:
        anchors = self._anchors_of(scalar_of(self.process, values))
        if len(anchors) != len(self._anchors) or not needs.are_met_by(self.needs):
            return False
        return bool(np.all(np.abs(anchors - self._anchors) < 1e-3 * needs.widths.min()))

    def _anchors_of(self, scalar: ScalarProcess) -> Array:
        found = [end.position for end in scalar.ends if end.kind != "open"]
        if scalar.integer:
            return np.array(found)
        for event, jump in zip(self.process.events, scalar.jumps, strict=True):
            if not (jump.draws or event.after[0].has(*self.process.system.state)):
                found.append(jump.after(np.zeros((1, 1))).item())
        # The search is slow, and its zeros stay put unless the parameters change a switch.
        sample = scalar.switches(np.linspace(*self._region, 5)[None]).tobytes()
        if sample != self._corners[0]:
            self._corners = sample, replace(scalar, region=self._region).zeros(scalar.switches)
        return np.array(found + self._corners[1])

    def at(self, values: Values) -> tuple[Basis, Array]:
        """The basis, which stays the same object while the mesh does, and the generator."""
        scalar = replace(scalar_of(self.process, values), region=self._region)
        edges, anchors = self._edges, self._anchors_of(scalar)
        if len(anchors) == len(self._anchors) > 0 and not scalar.integer:
            order = np.argsort(self._anchors)
            edges = edges + np.interp(edges, self._anchors[order], (anchors - self._anchors)[order])
        if self._form is None or not np.array_equal(edges, self._form.basis.edges):
            self._form, self._moves = WeakForm(self._basis(scalar, edges), dense=True), {}
        form = self._form
        matrix = form.flow(replace(scalar, ends=form.basis.scalar.ends))
        for i, jump in enumerate(scalar.jumps):
            key = [values[name] for name in self._read_by_moves[i]]
            if i not in self._moves or self._moves[i][0] != key:
                self._moves[i] = key, form.moves(jump)
            matrix += form.jumps(jump, self._moves[i][1])
        matrix[self.size :] = 0
        return form.basis, matrix

    def _basis(self, scalar: ScalarProcess, edges: Array) -> Basis:
        lower, upper = (
            end if abs(end.position - x) < 1e-9 * np.ptp(edges) else End(x, "open")
            for end, x in zip(scalar.ends, edges[[0, -1]], strict=True)
        )
        degree, nodes = 0 if scalar.integer else DEGREE, _DRAW_NODES * (1 + self._level)
        return Basis(replace(scalar, ends=(lower, upper)), edges, degree, nodes)

    @cached_property
    def _read_by_moves(self) -> list[list[str]]:
        """For each event, the parameters that decide where it lands."""
        found = []
        for event in self.process.events:
            arguments = (a for draw in event.shared_draws + event.draws for a in draw.arguments)
            read = sympy.Tuple(*event.after, *arguments).free_symbols
            found.append(sorted(name.name for name in read & self.process.system.parameters))
        return found


class Evolution:
    """exp(Qt) for many times, which share the squares exp(Qh), exp(2Qh), exp(4Qh) and so on."""

    def __init__(self, matrix: Array, typical: float) -> None:
        """A `typical` time takes one of the squares alone."""
        stiffness = 2 * typical * np.abs(matrix).sum(axis=1).max()
        if not stiffness < 1e13:
            raise Unavailable("its rates are too fast for the times between the data")
        self._matrix, self._step = matrix, typical / 2 ** math.ceil(math.log2(max(stiffness, 64)))
        small = matrix * self._step
        square = small @ small
        self._squares = [
            np.eye(len(small)) + small + square / 2 + square @ (small / 6 + square / 24)
        ]

    def advanced(self, laws: Array, times: Array) -> Array:
        """Each law after its own time."""
        steps = np.floor(times / self._step + 1e-6).astype(np.int64)
        rest, laws = (times - steps * self._step)[:, None], laws.copy()
        if np.abs(rest).max() > 1e-6 * self._step:
            term = laws
            for order in range(1, 5):
                laws = laws + (term := term @ self._matrix * (rest / order))
        digits = int(np.bitwise_or.reduce(steps))
        while len(self._squares) < digits.bit_length():
            self._squares.append(self._squares[-1] @ self._squares[-1])
        for k in (k for k in range(digits.bit_length()) if digits >> k & 1):
            rows = slice(None) if len(steps) == 1 else np.flatnonzero(steps >> k & 1)
            laws[rows] = laws[rows] @ self._squares[k]
        return laws


def total_of(basis: Basis) -> Array:
    """The function 1, beyond the exits too."""
    one = np.zeros(basis.size + 2)
    one[: basis.size : basis.degree + 1], one[basis.size :] = np.sqrt(np.diff(basis.edges)), 1
    return one


def stationary_law(basis: Basis, matrix: Array, near: float, time: float) -> Array:
    """That of runs from `near` that have not ended, by inverse iteration. `time` is short."""
    is_alive = np.diag(matrix) != 0
    law, one = basis.at(np.array([near])).toarray()[0] * is_alive, total_of(basis)[is_alive]
    shifted = 1e-8 / time * np.eye(is_alive.sum()) - matrix[is_alive][:, is_alive].T
    factors, alive = linalg.lu_factor(shifted, check_finite=False), law[is_alive]
    for _ in range(6):
        alive = linalg.lu_solve(factors, alive, check_finite=False)
        alive /= alive @ one
    law[is_alive] = alive
    return law


def bins_of(basis: Basis) -> tuple[Array, Array]:
    """Many narrow bins and the exits: their places, and what takes a law to their chances."""
    count, cells = 1 if basis.scalar.integer else _BINS, np.arange(len(basis.edges))
    edges = np.interp(np.arange(cells[-1] * count + 1) / count, cells, basis.edges)
    x, beyond = (edges[1:] + edges[:-1]) / 2, edges[[0, -1]] + np.array([-0.5, 0.5]) * (count == 1)
    chances = basis.at(x).toarray() * np.diff(edges)[:, None]
    return np.append(x, beyond), np.vstack([chances, np.eye(2, basis.size + 2, basis.size)]).T
