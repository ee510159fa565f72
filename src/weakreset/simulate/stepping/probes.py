"""Probes: the states at which the error of a step is measured, taken from pilot paths.

Some lie along the paths. Others are added where a few paths would miss trouble: just after each
event, and close to each zero of a switch. A switch is a subexpression whose zero may mark a narrow
pulse or edge, such as t − 900 in exp(−(t − 900)²/w²): see model/switches.py. Each probe is weighted
by the time that an average path spends at such states.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np

from weakreset.model.runtime import Array
from weakreset.model.switches import bisected, changes_sign
from weakreset.simulate.stepping.arrays import ArrayModel, States, after_event, stacked

_CROSSINGS = 48  # about so many zero crossings are examined, shared among the switches
# Distances from a zero crossing, as fractions of the segment on which it lies.
_OFFSETS = np.append(0.0, 2.0 ** np.arange(-44, 0.5))
_AFTER_JUMPS = 512  # about so many jumps are examined, shared among the events
_PIECES = 64  # of the way to a boundary
_OUT_OF_REACH = 25.0  # e-folds. Only a weighted ensemble climbs higher, and only to a threshold
_UNLIKELY = 15.0  # no run climbs so many e-folds higher than the easiest way out demands


class Paths(NamedTuple):
    times: Array  # they start at 0, and are irregular so that no periodic term is aliased
    x: Array  # (variable, time, path), and NaN once a path has ended


class Probes(NamedTuple):
    x: Array  # (variable, probe)
    t: Array
    interval: Array  # the index of the sample time that ends the interval in which it lies
    duration: Array  # the time that an average path spends at such states
    scheduled: Array  # whether every path meets such states at the same time, as at a pulse in t


class Segments(NamedTuple):
    """Straight pieces of path. Each end has a row for each variable, and then one for t."""

    earlier: Array
    later: Array
    interval: Array
    number: Array  # how many such pieces an average path has


class Climb(NamedTuple):
    """States on the way to a boundary, at which the drift opposes the passage."""

    x: Array
    t: Array
    heights: Array  # the share of ∫ drift/D dx that belongs to each, in e-folds


def joined(parts: list[Probes]) -> Probes:
    return Probes(*(np.concatenate(columns, axis=-1) for columns in zip(*parts, strict=True)))


def along(paths: Paths) -> Probes:
    """A probe at each sample of each path, which represents the interval up to the next sample."""
    index, path = np.nonzero(np.isfinite(paths.x[:, :-1]).all(axis=0))
    duration = np.diff(paths.times)[index] / paths.x.shape[2]
    return Probes(paths.x[:, index, path], paths.times[index], index + 1, duration, index < 0)


def between_samples(paths: Paths) -> Segments:
    """The segments that join successive samples of each path."""
    variables, _, width = paths.x.shape
    rows = np.vstack([paths.x.reshape(variables, -1), np.repeat(paths.times, width)])
    earlier, later = rows[:, :-width], rows[:, width:]
    # A path that has ended is held at its last state for one more interval, to see what ended it.
    later, index = np.where(np.isnan(later), earlier, later), np.arange(earlier.shape[1])
    return Segments(earlier, later, index // width + 1, np.full(len(index), 1 / width))


def near_switches(model: ArrayModel, segments: Segments, rng: np.random.Generator) -> Probes:
    """Probes at geometrically shrinking distances from the zeros of switches on these segments.

    Whatever the width of a feature at such a zero, some of the probes fall within it.
    """
    earlier, later = segments.earlier, segments.later

    def switches(at: Array) -> Array:
        return stacked(model.switches(tuple(at[:-1]), at[-1]), at.shape[1])

    crossed = changes_sign(np.stack([switches(earlier), switches(later)], axis=-1))[..., 0]
    switch, sample, weight = _sampled_crossings(
        crossed & np.isfinite(earlier + later).all(axis=0), rng
    )
    start, change = earlier[:, sample], (later - earlier)[:, sample]
    each = switch, np.arange(len(switch))
    zero = np.zeros(len(switch))
    if len(switch):
        zero = bisected(lambda share: switches(start + share * change)[each], zero, zero + 1)
    # A crossing is scheduled if the passage of time alone, at a fixed state, would cause it.
    time_advanced = np.vstack([start[:-1], start[-1] + change[-1]])
    scheduled = np.sign(switches(time_advanced)[each]) != np.sign(switches(start)[each])

    edges = np.clip(zero[:, None] + np.append(-_OFFSETS[:0:-1], _OFFSETS), 0, 1)
    crossing, piece = np.nonzero(np.diff(edges))
    lengths = np.diff(edges)[crossing, piece]
    share = edges[crossing, piece] + lengths * rng.uniform(size=len(piece))
    at = start[:, crossing] + share * change[:, crossing]
    duration = lengths * (change[-1] * weight * segments.number[sample])[crossing]
    return Probes(
        at[:-1], at[-1], segments.interval[sample][crossing], duration, scheduled[crossing]
    )


def _sampled_crossings(crossed: Array, rng: np.random.Generator) -> tuple[Array, Array, Array]:
    """A random few of the true entries in each row of `crossed`, indexed by (switch, segment).

    Returns their rows, their columns, and the number of crossings that each represents.
    """
    quota = max(2, _CROSSINGS // max(int(crossed.any(axis=1).sum()), 1))
    kept = np.zeros_like(crossed)
    for row, found in zip(kept, crossed, strict=True):
        row[rng.permutation(np.flatnonzero(found))[:quota]] = True
    switch, sample = np.nonzero(kept)
    return switch, sample, crossed.sum(axis=1)[switch] / kept.sum(axis=1)[switch]


def after_jumps(
    model: ArrayModel, probes: Probes, time: float, rng: np.random.Generator
) -> Segments:
    """Segments that start where each event takes the probes, and follow the drift for `time`.

    Every event is tried, however rare it is. Jumps that end the run are left out.
    """
    x, t, (rates,) = probes.x, probes.t, model.rates(tuple(probes.x), probes.t)
    found = [(np.empty((len(x) + 1, 0)), np.empty(0, int), np.empty(0))]
    if len(t):
        for event in range(model.EVENTS):
            with suppress(ValueError):  # a draw with bad arguments, which the real run reports
                if event < model.TIMERS:
                    rates[event] = 1 / np.mean(model.wait(event, tuple(x), t, rng, len(t)))
                possible = np.flatnonzero(rates[event] > 0)
                chosen = rng.permutation(possible)[: max(4, _AFTER_JUMPS // model.EVENTS)]
                now, size = t[chosen], len(chosen)
                after = after_event(model, event, x[:, chosen], now, rng)
                counts = (rates[event] * probes.duration)[chosen] * len(possible) / max(size, 1)
                found.append((stacked((*after, now), size), probes.interval[chosen], counts))
    rows, interval, count = (np.concatenate(parts, axis=-1) for parts in zip(*found, strict=True))
    distances = stacked(model.distances(tuple(rows[:-1]), rows[-1]), len(count))[: model.ENDS]
    alive = np.isfinite(rows).all(axis=0) & (distances > 0).all(axis=0)
    slopes = stacked((*model.drift(tuple(rows[:-1]), rows[-1]), 1.0), len(count))
    return Segments(rows[:, alive], (rows + time * slopes)[:, alive], interval[alive], count[alive])


def starts_of(segments: Segments) -> Probes:
    """Probes at the starts of the segments, with zero duration."""
    rows, interval = segments.earlier, segments.interval
    return Probes(rows[:-1], rows[-1], interval, 0 * segments.number, interval < 0)


def climbs(model: ArrayModel, usual: Probes, time: float, rng: np.random.Generator) -> list[Climb]:
    """For each boundary that a run may meet, the way there from the bulk, along the noise."""
    found = []
    if model.NOISE_TERMS:
        for i in range(model.BOUNDARIES - model.WALLS):
            if not model.is_joint(i):
                climb = _climb(model, usual, i, time, rng)
                if climb and (i < model.THRESHOLDS or climb.heights.sum() < _OUT_OF_REACH):
                    found.append(climb)
    highest = min((climb.heights.sum() for climb in found), default=0) + _UNLIKELY
    kept = (Climb(*(a[..., climb.heights.cumsum() <= highest] for a in climb)) for climb in found)
    return [climb for climb in kept if len(climb.t)]


def _climb(
    model: ArrayModel, usual: Probes, boundary: int, time: float, rng: np.random.Generator
) -> Climb | None:
    """The way is travelled at an even pace in this `time`, so durations measure its length.

    There is none if it leads against the drift through a zero of the noise, which no run can pass.
    """

    def of_boundary(function: Callable[..., States], x: Array, t: Array) -> Array:
        return stacked(function(tuple(x), t), len(t))[boundary]

    distances = of_boundary(model.distances, usual.x, usual.t)
    start = np.argsort(distances)[3 * len(distances) // 4]
    times = np.median(usual.t) + np.linspace(0, time, _PIECES + 1)
    states = [usual.x[:, [start]]]
    for left in range(_PIECES, 0, -1):
        x, t = states[-1], times[[-left]]
        slopes = (
            of_boundary(partial(model.distance_noise, k), x, t)
            * stacked(model.noise(k, tuple(x), t), 1)
            for k in range(model.NOISE_TERMS)
        )
        direction = sum(slopes, 0 * x) / of_boundary(model.distance_variances, x, t)
        states.append(x - direction * of_boundary(model.distances, x, t) / left)
    x = np.hstack(states)
    noise = np.sqrt(of_boundary(model.distance_variances, x, times))
    # Within half a piece of a zero, the noise is at most a third of that on its far side.
    vanishes = noise[1:-1] <= np.minimum(noise[:-2], noise[2:])
    vanishes &= 3 * noise[1:-1] < np.maximum(noise[:-2], noise[2:])
    if np.any(vanishes & (of_boundary(model.approach_speeds, x, times)[1:-1] < 0)):
        return None
    way = Paths(times, x[..., None])
    at = joined([along(way), near_switches(model, between_samples(way), rng)])
    pull = -of_boundary(model.approach_speeds, at.x, at.t)
    heights = 2 * pull / of_boundary(model.distance_variances, at.x, at.t)
    heights *= at.duration * distances[start] / time
    uphill = np.flatnonzero(np.isfinite(heights) & (heights > 0))
    uphill = uphill[np.argsort(at.t[uphill])]
    return Climb(at.x[:, uphill], at.t[uphill], heights[uphill])
