"""A small mesh for one variable, which is fine only where the data lie.

A likelihood is solved a thousand times, so its matrix must be small enough to be dense. Cells of a
high degree are a few standard deviations wide at the data, and widen away from them. The mesh ends
where a run is unlikely both to arrive and to come back in time. That chance is about exp(−∫ p dx),
summed over both directions, where p solves the Hamilton–Jacobi equation

    a p + κ p² + Σ r (E exp(pΔ) − 1) = s,

for jumps of the length Δ, and s is a few times the inverse of that time.
"""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from weakreset.data.grids import Array
from weakreset.errors import Unavailable
from weakreset.theory.scalar.basis import outcomes
from weakreset.theory.scalar.process import End, ScalarProcess
from weakreset.theory.scalar.weak_form import coefficients

DEGREE = 7
MAX_SIZE = 640  # of the matrix
_WIDTH, _FINER = 3.0, 0.75  # of a cell in standard deviations, and its factor at each level
_EXPONENT = 24.0  # of the chance of a round trip to the end of the mesh
_PROBES = 1.2 ** np.arange(90) - 1  # distances from the data, in standard deviations
_MOMENTA = 1.4 ** np.arange(-14, 22)  # values of p, in units of the inverse distance
_DRAW_NODES = 16
TOO_LARGE = f"its likelihood needs over {MAX_SIZE} states or basis functions"


class Needs(NamedTuple):
    """What a mesh must resolve."""

    places: Array
    widths: Array  # of the narrowest feature of the law at each
    spreads: Array  # of the whole law there, over the `horizon`
    horizon: float  # the time in which a run may leave the data and come back

    def are_met_by(self, other: "Needs") -> bool:
        """Whether a mesh that was made for the other will do, and is not far too fine."""
        widths, spreads = self.widths / other.widths, self.spreads.max() / other.spreads.max()
        has_moved = np.any(np.abs(self.places - other.places) > self.widths)
        return bool(widths.min() > 0.8 and widths.max() < 1.6 and spreads < 1.3 and not has_moved)


class Motion:
    """How a process moves from some places, to the accuracy that the choice of a mesh needs."""

    def __init__(self, scalar: ScalarProcess, x: Array, reach: float) -> None:
        """Jumps count as no longer than `reach`, since their variance may be infinite."""
        shift = 1.0 if scalar.integer else 1e-4 * reach
        both = np.concatenate([x, x + shift])
        a, kappa, _ = coefficients(scalar, both)
        source, rates, lengths = _moves(scalar, both)
        lengths = lengths.clip(-reach, reach)
        rate, mean, square = (np.bincount(source, rates * lengths**k, len(both)) for k in range(3))
        self.drift, self.kappa, self.rate, self.of_jumps = (
            term[: len(x)] for term in (a, kappa, rate, square)
        )
        self._decay, self._mean_decay = (
            np.maximum(f[: len(x)] - f[len(x) :], 0) / shift for f in (a, a + mean)
        )

    def travel(self, time: Array) -> Array:
        """How far the drift alone carries a run."""
        return self.drift * _remembered(self._decay, time)

    def spread(self, time: Array | float) -> Array:
        return np.sqrt((2 * self.kappa + self.of_jumps) * _remembered(2 * self._mean_decay, time))

    def width(self, time: Array | float, level: int) -> Array:
        """Diffusion sets it, unless jumps are frequent enough to blur each other.

        A mesh first leaves out what is far narrower than the whole law.
        """
        memory = _remembered(2 * self._mean_decay, time)
        jumps = (self.rate * memory / 8) ** 4
        blurred = self.of_jumps * memory * jumps / (1 + jumps)
        diffused = 2 * self.kappa * _remembered(2 * self._decay, time)
        return np.maximum(np.sqrt(diffused + blurred), self.spread(time) / 4 * 0.8**level)


def _remembered(decay: Array, time: Array | float) -> Array:
    """∫ exp(−decay t) dt over this time."""
    exponent = np.maximum(decay * time, 1e-12)
    return time * -np.expm1(-exponent) / exponent


def _moves(scalar: ScalarProcess, x: Array) -> tuple[Array, Array, Array]:
    """The index of its start, the rate and the length of every outcome of every jump."""
    found = [(np.zeros(0, int), np.zeros(0), np.zeros(0))]
    for jump in scalar.jumps:
        source, chance, after = outcomes(jump, x, _DRAW_NODES)
        rates = jump.rate(x[None])[source] * chance
        kept = np.isfinite(rates + after) & (rates > 0)
        found.append((source[kept], rates[kept], (after - x[source])[kept]))
    source, rates, lengths = map(np.concatenate, zip(*found, strict=True))
    return source, rates, lengths


def edges_for(scalar: ScalarProcess, needs: Needs, anchors: Array, level: int) -> Array:
    """`anchors` are places at which the law may have a kink, and which so become edges."""
    if not (np.isfinite(needs.places + needs.spreads).all() and needs.widths.min() > 0):
        raise Unavailable("its noise vanishes or has no value at some of the data")
    (low, at_zero), (high, _) = (_reach(scalar, needs, side, level) for side in (-1, 1))
    if scalar.integer:
        if high - low > MAX_SIZE:
            raise Unavailable(TOO_LARGE)
        return np.arange(math.floor(low + 0.5), math.ceil(high + 0.5)) - 0.5 + np.zeros(1)
    places, widths = needs.places, needs.widths
    if at_zero:  # the law may be a power there
        places, widths = np.append(places, low), np.append(widths, max(low, places.min() / 300))
    stops = [low]
    for x in np.sort(anchors):
        if stops[-1] + 1e-3 * widths.min() < x < high - 1e-3 * widths.min():
            stops.append(x)
    sizes, growth = _WIDTH * _FINER**level * widths, 1.0 * 0.85**level
    parts = [_marched(*ends, places, sizes, growth) for ends in pairwise([*stops, high])]
    edges = np.concatenate([*parts, [high]])
    if (len(edges) - 1) * (DEGREE + 1) > MAX_SIZE:
        raise Unavailable(TOO_LARGE)
    return edges


def _marched(low: float, high: float, places: Array, sizes: Array, growth: float) -> Array:
    """The lower edges of cells as wide as each place's size, plus a growth with the distance."""
    edges = [low]
    while edges[-1] < high and len(edges) <= MAX_SIZE // DEGREE:
        ahead = places - edges[-1]
        allowed = (sizes + growth * np.abs(ahead)) / np.where(ahead > 0, 1 + growth, 1)
        edges.append(edges[-1] + np.maximum(allowed, sizes).min())
    steps = np.arange(len(edges))
    count = np.interp(high, edges, steps)
    shares = np.linspace(0, count, max(math.ceil(count - 0.2), 1), endpoint=False)
    return np.interp(shares, steps, edges)


def _reach(scalar: ScalarProcess, needs: Needs, side: int, level: int) -> tuple[float, bool]:
    """The end of the mesh on this side (−1 or 1), and whether a natural boundary lies beyond."""
    outermost = int(np.argmax(side * needs.places))
    start, end = needs.places[outermost], scalar.ends[side > 0]
    if is_natural := end.kind == "open" and side < 0 <= start and stays_positive(scalar, start):
        end = End(-0.5 * scalar.integer, "wall")
    room, unit = side * (end.position - start), needs.widths[outermost]
    if end.kind == "passed" or room <= 0:
        return end.position, False
    distances = unit * _PROBES
    if math.isfinite(room):
        distances = -room * np.expm1(-distances / room)
        distances = distances[distances < 0.999 * room]
    x = np.round(start + side * distances) if scalar.integer else start + side * distances
    momenta = _momenta(scalar, x, _MOMENTA / (distances + unit)[:, None], 12 / needs.horizon)
    exponents = np.append(0, np.cumsum(np.diff(distances) * np.minimum(momenta[1:], momenta[:-1])))
    least = min(3 * needs.spreads[outermost], 12 * unit)
    is_far = (exponents > _EXPONENT * (1 + level / 4)) & (distances > least)
    if is_far.any() and room - distances[is_far.argmax()] > unit * (not is_natural):
        return x[is_far.argmax()] + side * 0.5 * scalar.integer, is_natural
    return end.position if math.isfinite(room) else x[-1], is_natural


def _momenta(scalar: ScalarProcess, x: Array, trials: Array, rate: float) -> Array:
    """The sum of |p| for both directions at each x, rounded down to its `trials`."""
    (a, kappa, _), (source, rates, lengths) = coefficients(scalar, x), _moves(scalar, x)
    total = np.zeros(len(x))
    for p in (trials, -trials):
        energy = a[:, None] * p + kappa[:, None] * p**2
        gains = np.expm1(np.minimum(p[source] * lengths[:, None], 200))
        np.add.at(energy, source, rates[:, None] * gains)
        total += np.where(energy < rate, trials, 0).max(axis=1)
    return total


def stays_positive(scalar: ScalarProcess, size: float) -> bool:
    """Whether nothing carries a run below zero, judged close to it for a variable of this size."""
    x = np.array([0.0 if scalar.integer else 1e-12 * size])
    (a,), (kappa,), _ = coefficients(scalar, x)
    (scale,) = coefficients(scalar, np.array([size]))[1]
    pushes_out = a < -1e-6 * abs(coefficients(scalar, np.array([size]))[0, 0])
    return kappa <= 1e-9 * scale and not pushes_out and bool(np.all(x + _moves(scalar, x)[2] >= 0))
