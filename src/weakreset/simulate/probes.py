"""The states at which the error of a step is measured, drawn from pilot paths."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from weakreset.model.runtime import Array
from weakreset.model.switches import bisected, changes_sign
from weakreset.simulate.arrays import ArrayModel, stacked

_CROSSINGS = 48  # of all switches together; more are represented by these
_OFFSETS = np.append(
    0.0, 2.0 ** np.arange(-44, 0.5)
)  # from a crossing, in intervals between samples
_AFTER_JUMPS = 1024


class Paths(NamedTuple):
    times: Array  # from 0, and irregular, so that no period can hide between them
    x: Array  # (variable, time, path), and NaN once a path has ended


class Probes(NamedTuple):
    x: Array  # (variable, probe)
    t: Array
    interval: Array  # the index of the sample time that ends the interval in which it lies
    duration: Array  # the time that an average path spends at such states
    scheduled: Array  # whether that time comes in one piece, like a pulse in t


def joined(parts: list[Probes]) -> Probes:
    return Probes(*(np.concatenate(columns, axis=-1) for columns in zip(*parts, strict=True)))


def along(paths: Paths) -> Probes:
    """Each sample stands for the interval that follows it."""
    index, path = np.nonzero(np.isfinite(paths.x[:, :-1]).all(axis=0))
    duration = np.diff(paths.times)[index] / paths.x.shape[2]
    return Probes(paths.x[:, index, path], paths.times[index], index + 1, duration, index < 0)


def near_switches(model: ArrayModel, paths: Paths, rng: np.random.Generator) -> Probes:
    """States ever closer to a switch's zero, on the straight line between two samples."""
    variables, _, width = paths.x.shape
    rows = np.vstack([paths.x.reshape(variables, -1), np.repeat(paths.times, width)])

    def switches(at: Array) -> Array:
        return stacked(model.switches(tuple(at[:-1]), at[-1]), at.shape[1])

    # A path that has ended is held at its last state for one more interval, to see what ended it.
    earlier, later = rows[:, :-width], rows[:, width:]
    later = np.where(np.isnan(later), earlier, later)
    crossed = changes_sign(np.stack([switches(earlier), switches(later)], axis=-1))[..., 0]
    switch, sample, weight = _some(crossed & np.isfinite(earlier).all(axis=0), rng)
    start, change = earlier[:, sample], (later - earlier)[:, sample]
    each = switch, np.arange(len(switch))
    zero = np.zeros(len(switch))
    if len(switch):
        zero = bisected(lambda share: switches(start + share * change)[each], zero, zero + 1)
    waited = np.vstack([start[:-1], start[-1] + change[-1]])
    scheduled = np.sign(switches(waited)[each]) != np.sign(switches(start)[each])

    edges = np.clip(zero[:, None] + np.append(-_OFFSETS[:0:-1], _OFFSETS), 0, 1)
    crossing, piece = np.nonzero(np.diff(edges))
    lengths = np.diff(edges)[crossing, piece]
    share = edges[crossing, piece] + lengths * rng.uniform(size=len(piece))
    at = start[:, crossing] + share * change[:, crossing]
    duration = lengths * (change[-1] * weight / width)[crossing]
    return Probes(at[:-1], at[-1], sample[crossing] // width + 1, duration, scheduled[crossing])


def _some(crossed: Array, rng: np.random.Generator) -> tuple[Array, Array, Array]:
    """A few of each switch's crossings: its row, their columns, and how many each stands for."""
    quota = max(2, _CROSSINGS // max(int(crossed.any(axis=1).sum()), 1))
    kept = np.zeros_like(crossed)
    for row, found in zip(kept, crossed, strict=True):
        row[rng.permutation(np.flatnonzero(found))[:quota]] = True
    switch, sample = np.nonzero(kept)
    return switch, sample, crossed.sum(axis=1)[switch] / kept.sum(axis=1)[switch]


def after_jumps(
    model: ArrayModel, probes: Probes, rng: np.random.Generator
) -> Iterator[tuple[Array, Array]]:
    """States and times after one event and after two, however rare these events are."""
    x, t = probes.x, probes.t
    for _ in range(2 if model.EVENTS and len(t) else 0):
        (rates,), landed = model.rates(tuple(x), t), []
        for event in range(model.EVENTS):
            possible = np.flatnonzero((rates[event] > 0) | (event < model.TIMERS))
            chosen = rng.permutation(possible)[: max(4, _AFTER_JUMPS // 2 // model.EVENTS)]
            with suppress(ValueError):  # a draw with bad arguments, which the real run reports
                shared = model.share(event, t[chosen], rng, len(chosen))
                after = model.jump(event, tuple(x[:, chosen]), t[chosen], shared, rng, len(chosen))
                for wall in range(model.GAPS - model.WALLS, model.GAPS):
                    depth = np.maximum(-model.gaps(after, t[chosen])[wall], 0)
                    after = model.pushed(wall, after, depth)
                landed.append(stacked((*after, t[chosen]), len(chosen)))
        rows = np.hstack([*landed, np.empty((len(x) + 1, 0))])
        gaps = stacked(model.gaps(tuple(rows[:-1]), rows[-1]), rows.shape[1])
        rows = rows[:, np.isfinite(rows).all(0) & (gaps[: model.GAPS - model.WALLS] > 0).all(0)]
        x, t = rows[:-1], rows[-1]
        yield x, t
