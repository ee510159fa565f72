"""The Galerkin basis for weak_form.py, and the average of each basis function after a jump.

On a cell of width h, the basis functions are φₖ = √((2k + 1)/h) Pₖ(ξ) for k = 0, …, degree, where
Pₖ is a Legendre polynomial and ξ runs from −1 to 1 across the cell. They vanish outside it.

The jump terms need E φ(y), the mean over the random landing point y. A discrete draw is summed over
its likely values. As φ is discontinuous, the last draw, if continuous, is integrated by Gauss
quadrature in pieces that each land within one cell. Other continuous draws use a fixed rule.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import legendre
from scipy import sparse

from weakreset.data.grids import Array
from weakreset.errors import Unavailable
from weakreset.model.distributions import (
    FAMILIES,
    FINEST_NODES,
    at_scores,
    chance_between,
    density,
    nodes,
    quantile,
)
from weakreset.model.switches import bisected, changes_sign
from weakreset.theory.scalar.process import Function, Jump, ScalarProcess

MAX_NODES = 2e7
_BLOCK = 512  # starting points whose jumps are cut in pieces at once
# Below this shape, the density of a draw has a pole at an end, which these knots approach.
_HAS_POLE, _TOWARDS_POLE = 1.0, 4.0 ** -np.arange(1, 17)
_gauss = cache(legendre.leggauss)

# A quadrature rule for many starting points: each node's owner (its start), value and weight.
Nodes = tuple[Array, Array, Array]


@dataclass(frozen=True)
class Basis:
    """Orthonormal Legendre polynomials on each cell, followed by one constant beyond each end.

    The two constants represent the states beyond an exit, and are not counted in `size`. An integer
    variable has unit cells and degree 0, so each basis function is the indicator of one state.
    """

    scalar: ScalarProcess
    edges: Array
    degree: int
    draw_nodes: int  # the number of nodes for a continuous draw that is not cut in pieces
    score: float = 7.0  # one that is, is followed as far into its tails as this normal score

    @property
    def size(self) -> int:
        return (len(self.edges) - 1) * (self.degree + 1)

    def quadrature(self, low: Array, high: Array, extra: int = 2) -> tuple[Array, Array]:
        """Gauss nodes and weights, as (interval, node)."""
        roots, weights = _gauss(1 if self.scalar.integer else self.degree + extra)
        half = (high - low)[:, None] / 2
        return low[:, None] + half * (roots + 1), half * weights

    def cell_of(self, x: Array) -> Array:
        return np.clip(np.searchsorted(self.edges, x, "right") - 1, 0, len(self.edges) - 2)

    def at(self, x: Array, order: int = 0, cells: Array | None = None) -> sparse.csr_array:
        """The derivative of this order of every basis function at each x, as (point, function).

        `cells` names the cell to use for each x, which picks the side at a face. Without it, a
        point on or beyond an exit belongs to that exit's constant. Other points outside the mesh
        are moved to its nearest end.
        """
        modes, (lower, upper) = np.arange(self.degree + 1), self.scalar.ends
        inside = np.clip(x, self.edges[0], self.edges[-1])
        cell = self.cell_of(inside) if cells is None else cells
        width = np.diff(self.edges)[cell, None]
        values = legendre.legvander(2 * (inside - self.edges[cell]) / width[:, 0] - 1, self.degree)
        if order:
            slopes = legendre.legder(np.eye(len(modes)), order)
            values = values[:, : len(slopes)] @ slopes * (2 / width) ** order
        values *= np.sqrt((2 * modes + 1) / width)
        columns = cell[:, None] * len(modes) + modes
        if cells is None:
            beyond = lower.exits & (x <= self.edges[0]), upper.exits & (x >= self.edges[-1])
            for side, exited in enumerate(beyond):
                values[exited], columns[exited] = modes == 0, self.size + side
        parts = values.ravel(), columns.ravel(), np.arange(len(x) + 1) * len(modes)
        return sparse.csr_array(parts, shape=(len(x), self.size + 2))

    def landing(self, jump: Jump, x: Array) -> sparse.csr_array:
        """E φ(y) for a jump from each x to a random y, as (point, basis function)."""
        if len(x) > _BLOCK and self._cuts_last_draw(jump):
            blocks = np.array_split(x, -(-len(x) // _BLOCK))
            return sparse.vstack([self.landing(jump, block) for block in blocks], format="csr")
        source, weight, after = outcomes(jump, x, self.draw_nodes, self._last_draw)
        kept = np.flatnonzero(np.isfinite(after))
        means = sparse.csr_array((weight[kept], (source[kept], kept)), shape=(len(x), len(after)))
        return means @ self.at(np.nan_to_num(after))

    def _last_draw(self, jump: Jump, rows: Array) -> Nodes | None:
        """The piecewise rule for the last draw, or None if the ordinary rule should be used."""
        return self._pieces(jump, rows) if self._cuts_last_draw(jump) else None

    def _cuts_last_draw(self, jump: Jump) -> bool:
        if not jump.draws or FAMILIES[jump.draws[-1][0]].discrete:
            return False
        return not self.scalar.integer or jump.switches is not None

    def cuts(self, jump: Jump) -> Array:
        """The cell edges, and the points from which a jump lands on an edge.

        The integrand of the jump term is smooth between these points, so Gauss quadrature applies.
        """
        rows = self.edges[None]
        for name, arguments in jump.draws:
            values = arguments(rows)
            if name != "choice":  # a spread of values smooths the integrand, so the median will do
                values = quantile(name, values, np.full((1, 1), 0.5))
            repeated = np.tile(rows, len(values))
            rows = np.vstack([repeated, values.ravel()])
        after = jump.after(rows).reshape(-1, len(self.edges))
        x = np.broadcast_to(self.edges, after.shape)
        return (
            self.edges if self.scalar.integer else np.union1d(self._split(x, after)[1], self.edges)
        )

    def _split(self, u: Array, y: Array) -> tuple[Array, Array, Array]:
        """Cut the intervals between the columns of u wherever y(u) meets a cell edge.

        y is interpolated linearly within each interval. Returns the row of each piece, and its
        lower and upper value of u.
        """
        u0, u1, y0, y1 = (np.nan_to_num(a).ravel() for v in (u, y) for a in (v[:, :-1], v[:, 1:]))
        first = np.searchsorted(self.edges, np.minimum(y0, y1), "right")
        crossed = np.maximum(np.searchsorted(self.edges, np.maximum(y0, y1), "left") - first, 0)
        widths = np.pad(np.diff(u), [(0, 0), (1, 1)])
        crossed[u1 - u0 < 1e-10 * np.maximum(widths[:, :-2], widths[:, 2:]).ravel()] = 0  # y jumps
        interval = np.repeat(np.arange(len(u0)), crossed + 1)
        rank = np.arange(len(interval)) - np.repeat(
            np.cumsum(crossed + 1) - crossed - 1, crossed + 1
        )
        u0, u1, y0, y1, first, crossed = (a[interval] for a in (u0, u1, y0, y1, first, crossed))
        edge = np.where(y1 > y0, first + rank - 1, first + crossed - rank) % len(self.edges)
        with np.errstate(all="ignore"):
            low = np.where(rank > 0, u0 + (u1 - u0) * (self.edges[edge] - y0) / (y1 - y0), u0)
        high = np.where(rank < crossed, np.roll(low, -1), u1)
        return interval // (u.shape[1] - 1), low, high

    def _pieces(self, jump: Jump, rows: Array) -> Nodes:
        """A quadrature rule for the continuous last draw, in pieces that each land in one cell."""
        name, function = jump.draws[-1]
        arguments = function(rows)
        knots = _knots(name, arguments, self.score)
        if not np.any(knots[:, -1] - knots[:, 0] > 1e-250):
            return np.arange(len(knots)), knots[:, 0], np.ones(len(knots))
        knots = _with_switch_zeros(jump.switches, rows, knots) if jump.switches else knots
        _require_affordable(knots.size * 8 * (self.degree + 1))
        owner, low, high = self._split(knots, _at_knots(jump.after, rows, knots))
        _require_affordable(len(owner) * (self.degree + 1) ** 2)
        roots, weights = _gauss(max(self.degree, 3))
        z = low[:, None] + (high - low)[:, None] * (roots + 1) / 2
        with np.errstate(all="ignore"):
            # Each piece gets its true chance, so the density only spreads that over its nodes.
            within = weights * density(name, arguments[:, owner, None], z)
            within = np.nan_to_num(within, posinf=0) + 1e-300 * weights
            chances = np.nan_to_num(chance_between(name, arguments[:, owner], low, high))
        chances += np.bincount(owner, chances)[owner] == 0  # from some states the law is a point
        share = (chances[:, None] * within / within.sum(axis=1, keepdims=True)).ravel()
        owner = np.repeat(owner, len(roots))
        return owner, z.ravel(), share / np.bincount(owner, share)[owner]


def _knots(name: str, arguments: Array, score: float) -> Array:
    """The values at which a continuous draw is first cut, for each column of its arguments."""
    if name == "uniform":
        return arguments.T
    first, last = np.where(FAMILIES[name].endless, [-score, score], [-7, 7])
    knots = at_scores(name, arguments[..., None], np.arange(first, last + 0.25, 0.5))
    shapes = {"gamma": arguments[:1], "weibull": arguments[:1], "beta": arguments}.get(name)
    if shapes is None or not np.any(shapes < _HAS_POLE):
        return knots
    if name == "beta":
        extra = np.tile([0, 1, *_TOWARDS_POLE, *(1 - _TOWARDS_POLE)], (len(knots), 1))
    else:
        extra = np.outer(arguments[1], [0, 16, 4, 1, *_TOWARDS_POLE])
    return np.sort(np.hstack([knots, extra]), axis=1)


def outcomes(
    jump: Jump, x: Array, count: int, last: Callable[[Jump, Array], Nodes | None] | None = None
) -> Nodes:
    """All outcomes of a jump from each x: the index of the start, probability and landing point.

    x may have a row for each of several variables. `count` is the number of nodes for a continuous
    draw. `last` may supply a rule for the last one.
    """
    rows, source, weight = np.atleast_2d(x), np.arange(x.shape[-1]), np.ones(x.shape[-1])
    for i, (name, arguments) in enumerate(jump.draws, 1):
        pieces = last(jump, rows) if last and i == len(jump.draws) else None
        owner, z, share = pieces or _draw_nodes(name, arguments(rows), count)
        rows, source = np.vstack([rows[:, owner], z]), source[owner]
        weight = weight[owner] * share
    return source, weight, jump.after(rows)


def _at_knots(function: Function, rows: Array, knots: Array) -> Array:
    """A function of the jump, evaluated with the last draw set to each of its knots."""
    values = function(np.vstack([np.repeat(rows, knots.shape[1], axis=1), knots.ravel()]))
    return values.reshape(*values.shape[:-1], *knots.shape)


def _with_switch_zeros(switches: Function, rows: Array, knots: Array) -> Array:
    """The knots of a draw, plus one just either side of the first and last zero of each switch.

    The landing point may have a discontinuity or a kink at such a zero, so no piece should span it.
    """
    grid = knots if knots.shape[1] > 2 else np.linspace(knots[:, 0], knots[:, 1], 17).T
    found, each = [knots], np.arange(len(knots))
    for k, crossed in enumerate(changes_sign(_at_knots(switches, rows, grid))):
        first, last = crossed.argmax(axis=1), crossed.shape[1] - 1 - crossed[:, ::-1].argmax(axis=1)
        for i in (first, last)[: min(crossed.sum(axis=1).max(), 2)]:
            ends = grid[each, i], grid[each, i + 1]
            zero = bisected(lambda z, k=k: switches(np.vstack([rows, z]))[k], *ends)
            margin = 1e-11 * (ends[1] - ends[0]) + 1e-12 * np.abs(zero)
            found += [
                np.where(crossed.any(axis=1), zero + d, knots[:, 0]) for d in (-margin, margin)
            ]
    return np.sort(np.column_stack(found).clip(knots[:, :1], knots[:, -1:]), axis=1)


def _draw_nodes(name: str, arguments: Array, count: int) -> Nodes:
    """The ordinary quadrature rule for a draw, for each column of its arguments."""
    if name in ("binomial", "poisson"):
        _require_affordable(arguments.shape[1] * np.nanmax(np.prod(arguments, axis=0)))
    with np.errstate(all="ignore"):
        values, weights = np.broadcast_arrays(*nodes(name, arguments, count))
    _require_affordable(values.size)
    value, owner = np.nonzero(weights > (1e-100 if count >= FINEST_NODES else 1e-18))
    return owner, values[value, owner], weights[value, owner]


def _require_affordable(count: float) -> None:
    if count > MAX_NODES:
        raise Unavailable("its jumps have too many outcomes to add up")
