"""Passage times that are too long for a linear solver, found without any subtraction.

The backward equation −L u = f is nearly singular when the exit is rare: its smallest eigenvalue is
1/T, which rounding swamps once T exceeds about 10¹⁰ of the model's own times. Both methods here add
only positive numbers, so their relative error does not grow with T.

For a count, states are eliminated one by one. Each pivot is the sum of the rates that leave its
state, and never a difference. This is the algorithm of Grassmann, Taksar and Heyman.

For a diffusion without jumps, with the drift a and the diffusion coefficient κ, let Φ = ∫ a/κ,
m = exp(Φ)/κ, and let S₋(x) and S₊(x) be the integrals of exp(−Φ) from x to the lower and the upper
exit. Then

    u(x) = [S₊(x) ∫_{y<x} S₋ f m dy + S₋(x) ∫_{y>x} S₊ f m dy] / (S₋ + S₊).

An end that is no exit has S = ∞. The sums are taken in logarithms. See Gardiner, Stochastic
Methods.
"""

from collections.abc import Callable
from contextlib import suppress

import numpy as np
from numpy.lib.stride_tricks import as_strided

from weakreset.data.grids import Array
from weakreset.errors import Unavailable
from weakreset.model.distributions import FAMILIES, FINEST_NODES
from weakreset.theory.scalar.balance import sums_from
from weakreset.theory.scalar.basis import outcomes
from weakreset.theory.scalar.process import Jump, ScalarProcess
from weakreset.theory.scalar.refine import ACCEPTABLE, TARGET, mesh_at

_LEVELS = 6
_MAX_BAND = 4e7  # numbers in the banded matrix of rates
_MAX_UPDATES = 3e9  # of the elimination, which take some seconds


def long_passage(scalar: ScalarProcess, starts: list[Jump]) -> tuple[Array, Array] | None:
    """The results for each start and their relative errors, or None if neither method applies.

    The rows are ⟨T⟩, ⟨T²⟩/⟨T⟩², and the chances of the lower and the upper exit. The domain is
    widened and the mesh refined until they settle. Those that do not are NaN.
    """
    draws = [name for jump in (*scalar.jumps, *starts) for name, _ in jump.draws]
    if not all(FAMILIES[name].discrete for name in draws) or (scalar.jumps and not scalar.integer):
        return None
    solve = _count if scalar.integer else _diffusion
    values = errors = np.full((4, len(starts)), np.nan)
    with np.errstate(all="ignore"), suppress(Unavailable):
        for level in range(_LEVELS):
            previous, values = values, solve(scalar, starts, level)
            errors = np.abs(values - previous) / (np.abs(values) + 1e-300)
            errors[2:] *= np.minimum(100 * values[2:], 1)  # a small chance needs fewer digits
            if np.all(errors < TARGET):
                break
    return np.where(errors < ACCEPTABLE, values, np.nan), errors


def _results(weights: Array, solve: Callable[[Array], Array], one: Array, exits: Array) -> Array:
    """`weights` holds the chance of each state for each start, and `exits` that of each exit."""
    mean = solve(one)
    scale = mean.max()  # so that the square does not overflow
    time = weights @ mean
    square = weights @ solve(2 * mean / scale) / time * (scale / time)
    return np.array([time, square, *(exits @ weights.T)])


def _count(scalar: ScalarProcess, starts: list[Jump], level: int) -> Array:
    states = mesh_at(scalar, level)[:-1] + 0.5
    size, (lower, upper) = len(states), (end.exits for end in scalar.ends)

    def landings(jump: Jump, x: Array) -> tuple[Array, Array, Array]:
        """With the far tails of the draws, which may be the likeliest way out.

        Exits are −1 and size.
        """
        source, chance, after = outcomes(jump, x, FINEST_NODES)
        known = np.isfinite(after)
        target = np.clip(np.round(after[known] - states[0]), -1 * lower, size - 1 + upper)
        return source[known], target.astype(int), chance[known]

    moves = [(np.zeros(0, int), np.zeros(0, int), np.zeros(0))]
    for jump in scalar.jumps:
        source, target, chance = landings(jump, states)
        moves.append((source, target, chance * np.fmax(jump.rate(states[None]), 0)[source]))
    source, target, rate = (np.concatenate(column) for column in zip(*moves, strict=True))
    exits = np.array([np.bincount(source, rate * (target == end), size) for end in (-1, size)])
    inner = (target >= 0) & (target < size) & (target != source) & (rate > 0)
    solve = _eliminated(source[inner], target[inner], rate[inner], exits.sum(axis=0))
    weights = np.zeros((len(starts), size + 2))
    for row, start in zip(weights, starts, strict=True):
        _, first, chance = landings(start, np.zeros(1))
        np.add.at(row, first + 1, chance)
    results = _results(weights[:, 1:-1], solve, np.ones(size), np.array(list(map(solve, exits))))
    results[2:] += weights[:, [0, -1]].T
    return results


def _eliminated(
    source: Array, target: Array, rate: Array, leaving: Array
) -> Callable[[Array], Array]:
    """A solver of −Q u = f, for these rates between the states and these rates of exit."""
    size, leaving = len(leaving), leaving.copy()
    down, up = (int(step.max(initial=0)) for step in (source - target, target - source))
    if size * (down + up + 1) > _MAX_BAND or size * (down + 1) * (up + 1) > _MAX_UPDATES:
        raise Unavailable("its master equation is too large")
    # Only the band is stored. This view of it is indexed like the whole matrix.
    band = np.zeros(size * (down + up + 1) + size)
    rates = as_strided(band[down:], (size, size), (8 * (down + up), 8))
    np.add.at(rates, (source, target), rate)
    pivots = np.empty(size)
    into, out_of = ([slice(max(k - width, 0), k) for k in range(size)] for width in (up, down))
    for k in reversed(range(size)):
        pivots[k] = rates[k, out_of[k]].sum() + leaving[k]
        if not pivots[k] > 0:
            raise Unavailable("some of its states never reach an exit")
        shares = rates[into[k], k] / pivots[k]
        rates[into[k], out_of[k]] += np.outer(shares, rates[k, out_of[k]])
        leaving[into[k]] += shares * leaving[k]

    def solve(f: Array) -> Array:
        u = f.copy()
        for k in reversed(range(size)):
            u[into[k]] += rates[into[k], k] * (u[k] / pivots[k])
        for k in range(size):
            u[k] = (u[k] + rates[k, out_of[k]] @ u[out_of[k]]) / pivots[k]
        return u

    return solve


def _diffusion(scalar: ScalarProcess, starts: list[Jump], level: int) -> Array:
    """The midpoint rule on two meshes, with its leading error removed (Richardson)."""
    options = [outcomes(start, np.zeros(1), 1)[1:] for start in starts]
    edges = mesh_at(scalar, level)
    places = np.concatenate([x for _, x in options]).clip(edges[0], edges[-1])
    edges = np.union1d(edges, places)
    weights = np.zeros((len(starts), len(edges)))
    for row, (chance, x) in zip(weights, options, strict=True):
        np.add.at(row, np.searchsorted(edges, x.clip(edges[0], edges[-1])), chance)
    coarse, fine = (_by_midpoints(scalar, edges, weights, 128 * 2**level * k) for k in (1, 2))
    return (4 * fine - coarse) / 3


def _by_midpoints(scalar: ScalarProcess, coarse: Array, starts: Array, pieces: int) -> Array:
    """Each cell is cut into so many pieces. `starts` gives weights to the edges of the cells."""
    # The even entries are the edges of the pieces, and the odd ones their midpoints.
    x = np.interp(
        np.arange(2 * pieces * (len(coarse) - 1) + 1) / 2 / pieces, np.arange(len(coarse)), coarse
    )
    a, kappa, _ = scalar.coefficients(((x[:-1] + x[1:]) / 2)[None])
    diffusion = scalar.coefficients(x[None, 1::2])[1]
    if not (np.all(kappa > 0) and np.all(diffusion > 0)):
        raise Unavailable("its noise vanishes somewhere")
    # Φ is summed outwards from a start, so that the huge values far away do not swamp it there.
    rises, first = a / kappa * np.diff(x), 2 * pieces * int(starts.sum(axis=0).argmax())
    phi = sums_from(rises, first)[1::2]
    widths = np.log(np.diff(x[::2]))
    scale, speed = widths - phi, widths + phi - np.log(diffusion)

    def sums(terms: Array, side: int) -> Array:
        """The logarithm of the integral from one end up to each edge."""
        order = 1 if side == 0 else -1
        return np.logaddexp.accumulate(np.append(-np.inf, terms[::order]))[::order]

    def at_midpoints(logarithms: Array) -> Array:
        return np.logaddexp(logarithms[:-1], logarithms[1:]) - np.log(2)

    # A constant in place of S = ∞ cancels from the formula, if the total is taken to be that too.
    exits = [end.exits for end in scalar.ends]
    lower, upper = (
        sums(scale, side) if exits[side] else np.zeros(len(scale) + 1) for side in (0, 1)
    )
    total = lower[-1] if all(exits) else 0.0

    def solve(f: Array) -> Array:
        source = speed + at_midpoints(np.log(f))
        below, above = sums(at_midpoints(lower) + source, 0), sums(at_midpoints(upper) + source, 1)
        return np.exp(np.logaddexp(upper + below, lower + above) - total)

    weights, one = np.zeros((len(starts), len(lower))), np.ones(len(lower))
    weights[:, ::pieces] = starts
    chances = np.exp([upper - total, lower - total]) if all(exits) else np.outer(exits, one)
    return _results(weights, solve, one, chances)
