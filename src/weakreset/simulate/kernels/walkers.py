"""The bookkeeping of a realisation in progress, which all kernels share.

A walker, `w` in the kernels, is a NumPy record that holds a realisation's state, time, clocks and
random stream. A lane is one slot of a loop that the compiler vectorises (SIMD), and each field of
the record has one 64-bit entry per lane.

Between calls, each realisation is stored in its own record of one lane. Kernels that vectorise over
realisations copy up to `LANES` of them into one wide record, in which each field is contiguous, and
copy each back when it has finished. The other kernels work on lane 0 of the stored record.
"""

import math
from typing import Any

import numpy as np
from numpy import uint64

from weakreset.simulate.compile.jit import compiled, inlined
from weakreset.simulate.interface import KernelCall, Model, State

Walker = Any  # a record of the type that `layout` returns

LANES = 64  # at most 64, since a set of lanes is stored as the bits of one word
MAX_EVENTS = 1e10  # in one realisation; more means that a rate has run away

# A walker's status. PASSED means that it met a threshold, and those after ABSORBED are failures.
NEW, RUNNING, PASSED, ABSORBED, NOT_FINITE, NEGATIVE_RATE, RUNAWAY = range(7)
BAD_WAIT, BAD_PAUSE, ENDLESS = range(7, 10)


def layout(variables: int, timers: int, noise_terms: int, rows: int, lanes: int) -> np.dtype:
    """The record type of a walker with so many lanes."""

    def field(kind: str, *rows: int) -> tuple[str, tuple[int, ...]]:
        return kind, (*(max(count, 1) for count in rows), lanes)

    fields = {
        "rng": field("u8", 4),
        "x": field("f8", variables),
        "t": field("f8"),
        "stop": field("f8"),  # the next sample or timer, on which a step must land
        "hazard": field("f8"),  # the integrated rate still to go until the next event
        "timers": field("f8", timers),  # the time at which each `wait` clock next fires
        "phase": field("f8"),  # this realisation's shift of the sample times
        "sample": field("i8"),  # the number of samples taken so far
        "status": field("i8"),
        "cause": field("i8"),  # the index of the boundary or event that caused the status
        "index": field("i8"),  # its position in `KernelCall.walkers`
        "logged": field("i8"),  # the number of its entries in `KernelCall.log`
        "jumped": field("i8"),  # whether it has started or jumped since its last step
        "rows": field("f8", rows),  # for protocols.py, those of `group.Copies`
        # Scratch space for one step.
        "before": field("f8", variables),  # the state at its start
        "t_before": field("f8"),  # for protocols.py, which may take it again
        "hazard_before": field("f8"),
        "step": field("f8"),  # its length, or in reactions.py a unit exponential variate
        "spent": field("f8"),  # the hazard that it has used before the noise
        "variates": field("f8", noise_terms),  # its unit normals
        "words": field("u8"),  # raw random bits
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
    """The first event whose cumulative rate exceeds `position`, found without a branch."""
    event, reached = 0, 0.0
    for i in range(len(rates) - 1):
        reached += rates[i]
        event += reached <= position
    return event


@inlined
def is_sound(call: KernelCall, x: State, rates: State, t: float) -> bool:
    """Whether the state is finite, and the rates are neither negative nor impossibly high."""
    sound = is_finite(x) & (total(rates) * max(t, call.horizon) <= call.most_events)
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
def has_work(call: KernelCall, w: Walker, lane: int) -> bool:
    """Whether the walker has not ended, has samples to take in this call, and has budget left."""
    unfinished = w.status[lane] <= RUNNING and w.sample[lane] - call.first < len(call.times) - 1
    return unfinished and call.budget[0] > 0


@inlined
def spend(call: KernelCall, lanes: int, flagged: uint64) -> uint64:
    """Charge one step of each lane to the budget, and return the mask of lanes to handle.

    That is `flagged`, or all lanes once the budget is used up, so that all of them are retired.
    """
    call.budget[0] -= lanes
    return flagged if call.budget[0] > 0 else ~uint64(0) >> uint64(LANES - lanes)


@inlined
def take_sample(model: Model, call: KernelCall, w: Walker, lane: int, site: int, x: State) -> None:
    for i in range(len(x)):
        call.samples[w.index[lane], w.sample[lane] - call.first, i, site] = x[i]


@compiled
def refill(call: KernelCall, lane: int, active: int, waiting: int) -> tuple[int, int]:
    """Put the next waiting walker into a free lane. If none is left, move the last lane there.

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
    """Fill the lanes at the start of a call. Returns the same pair as `refill`."""
    active = waiting = 0
    while active < LANES and waiting < len(call.walkers):
        active, waiting = refill(call, active, active + 1, waiting)
    return active, waiting


@compiled
def retire(call: KernelCall, lane: int, active: int, waiting: int) -> tuple[int, int]:
    """Copy a lane's walker back to its own record, and refill the lane."""
    index = call.lanes[0].index[lane]
    for word in range(len(call.lane_words)):
        call.words[index, word] = call.lane_words[word, lane]
    return refill(call, lane, active, waiting)
