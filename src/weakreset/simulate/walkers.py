"""The bookkeeping of a realisation in progress, which all kernels share.

A walker is a record of 64-bit fields, each with one entry per lane. A realisation at rest has a
record of one lane to itself. Kernels that vectorise over realisations copy `LANES` of them into
one wide record, where each field is contiguous.
"""

import math
from typing import Any

import numpy as np
from numpy import uint64

from weakreset.simulate.compiled import KernelCall, Model, State, compiled, inlined

Walker = Any  # a record of the type that `layout` returns

LANES = 64  # at most the bits of a word, since a set of lanes is a mask
MAX_EVENTS = 1e10  # in one realisation; more means that a rate has run away
GROWTH = 1 / 40  # a step, as a share of the time from the start or from a pulse

NEW, RUNNING, PASSED, ABSORBED, NOT_FINITE, NEGATIVE_RATE, RUNAWAY, BAD_WAIT = range(8)


def layout(variables: int, timers: int, noise_terms: int, lanes: int) -> np.dtype:
    def field(kind: str, *rows: int) -> tuple[str, tuple[int, ...]]:
        return kind, (*(max(count, 1) for count in rows), lanes)

    fields = {
        "rng": field("u8", 4),
        "x": field("f8", variables),
        "t": field("f8"),
        "stop": field("f8"),  # the next sample or timer, on which a step must land
        "hazard": field("f8"),  # the integrated rate still to go until the next event
        "timers": field("f8", timers),
        "phase": field("f8"),  # this realisation's shift of the sample times
        "sample": field("i8"),  # how many it has taken
        "status": field("i8"),
        "cause": field("i8"),  # the boundary or event behind the status
        "index": field("i8"),  # its place in the call
        # Scratch space for one step.
        "before": field("f8", variables),
        "step": field("f8"),
        "variates": field("f8", noise_terms),
        "words": field("u8"),
    }
    return np.dtype([(name, *spec) for name, spec in fields.items()], align=True)


@inlined
def total(numbers: State) -> float:
    result = 0.0
    for i in range(len(numbers)):
        result += numbers[i]
    return result


@inlined
def is_finite(x: State) -> bool:
    return abs(total(x)) < math.inf


@inlined
def pick(rates: State, position: float) -> int:
    """The event whose share of the total rate holds `position`, without a branch."""
    event, reached = 0, 0.0
    for i in range(len(rates) - 1):
        reached += rates[i]
        event += reached <= position
    return event


@inlined
def is_sound(call: KernelCall, x: State, rates: State, t: float) -> bool:
    sound = is_finite(x) & (total(rates) * max(t, call.horizon) <= MAX_EVENTS)
    for i in range(len(rates)):
        sound &= rates[i] >= call.least_rate
    return sound


@compiled
def fail(call: KernelCall, w: Walker, lane: int, x: State, rates: State) -> None:
    """Record why `is_sound` does not hold."""
    w.status[lane] = RUNAWAY if is_finite(x) and is_finite(rates) else NOT_FINITE
    for event in range(len(rates)):
        if rates[event] > rates[w.cause[lane]] and w.status[lane] == RUNAWAY:
            w.cause[lane] = event
        if rates[event] < call.least_rate and w.status[lane] == RUNAWAY:
            w.status[lane], w.cause[lane] = NEGATIVE_RATE, event


@inlined
def next_sample(call: KernelCall, w: Walker, lane: int) -> float:
    return call.times[w.sample[lane] - call.first] + w.phase[lane]


@inlined
def is_due(time: float, t: float) -> bool:
    """Whether `time` has come, allowing for rounding: 3 × 0.1 must count as 0.3."""
    return time <= t * (1 + 1e-12)


@inlined
def time_from_instants(model: Model, call: KernelCall, t: float) -> float:
    """How far t is from the start, or from the nearest time at which a term may change abruptly."""
    distance = t
    for i in range(len(call.instants) if model.FORCED else 0):
        distance = min(distance, abs(t - call.instants[i]))
    return distance


@inlined
def longest_step(model: Model, call: KernelCall, t: float) -> float:
    """Steps grow in proportion to that distance, from the first to the longest."""
    graded = GROWTH * time_from_instants(model, call, t)
    return min(call.dt, max(call.first_step, graded))


@inlined
def has_work(call: KernelCall, w: Walker, lane: int) -> bool:
    unfinished = w.status[lane] <= RUNNING and w.sample[lane] - call.first < len(call.times) - 1
    return unfinished and call.budget[0] > 0


@inlined
def spend(call: KernelCall, lanes: int, flagged: uint64) -> uint64:
    """Pay for one step of so many lanes. Without budget all are flagged, and so go back to rest."""
    call.budget[0] -= lanes
    return flagged if call.budget[0] > 0 else ~uint64(0) >> uint64(LANES - lanes)


@inlined
def take_sample(model: Model, call: KernelCall, w: Walker, lane: int, site: int, x: State) -> None:
    for i in range(len(x)):
        call.samples[w.index[lane], w.sample[lane] - call.first, i, site] = x[i]


@compiled
def next_firing(model: Model, w: Walker, lane: int, event: int, x: State, t: float) -> float:
    """The next time on an event's `wait` clock."""
    wait = model.wait(event, x, t, w.rng, lane)
    if not wait >= 0:
        w.status[lane], w.cause[lane] = BAD_WAIT, event
        return math.inf
    return t + wait


@compiled
def refill(call: KernelCall, lane: int, active: int, waiting: int) -> tuple[int, int]:
    """Put the next waiting walker into a free lane, or else close the gap with the last lane.

    Returns the new number of active lanes, and the index of the next walker to try.
    """
    while waiting < len(call.walkers) and not has_work(call, call.walkers[waiting], 0):
        waiting += 1
    fresh = waiting < len(call.walkers)
    for word in range(len(call.lane_words)):
        row = call.lane_words[word]
        row[lane] = call.words[waiting, word] if fresh else row[active - 1]
    return (active, waiting + 1) if fresh else (active - 1, waiting)


@compiled
def enter(call: KernelCall) -> tuple[int, int]:
    """Fill the lanes at the start of a call."""
    active = waiting = int(np.int64(0))  # numba would compile `refill` once more for a literal
    while active < LANES and waiting < len(call.walkers):
        active, waiting = refill(call, active, active + 1, waiting)
    return active, waiting


@compiled
def retire(call: KernelCall, lane: int, active: int, waiting: int) -> tuple[int, int]:
    """Put a lane's walker back to rest, and refill the lane."""
    index = call.lanes[0].index[lane]
    for word in range(len(call.lane_words)):
        call.words[index, word] = call.lane_words[word, lane]
    return refill(call, lane, active, waiting)
