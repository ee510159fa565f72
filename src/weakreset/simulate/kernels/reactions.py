"""Gillespie's direct method, which is exact for models in which nothing changes between events.

With the rates rᵢ(x) and their sum r, the wait for the next event is exponential with mean 1/r, and
that event is the i-th with probability rᵢ/r. See Gillespie, Exact stochastic simulation of coupled
chemical reactions (1977).

Realisations run side by side in SIMD lanes, and `w` is the record that holds them: see walkers.py.
Events without random draws, such as births and deaths, are applied within the vectorised loop.
"""

import math

from numpy import uint64

from weakreset.simulate import random
from weakreset.simulate.compile.jit import compiled, inlined
from weakreset.simulate.interface import KernelCall, Model
from weakreset.simulate.kernels import boundaries
from weakreset.simulate.kernels.walkers import (
    LANES,
    NEW,
    RUNNING,
    Walker,
    enter,
    fail,
    has_work,
    is_sound,
    next_sample,
    pick,
    retire,
    spend,
    take_sample,
    total,
)


@compiled
def advance(model: Model, call: KernelCall) -> None:
    w = call.lanes[0]
    active, waiting = enter(call)
    flagged = ~uint64(0) >> uint64(LANES - active) if active else uint64(0)
    while active:
        while flagged:
            lane, flagged = random.pop_lane(flagged)
            while lane < active:  # a walker that takes over the lane may have an event pending too
                _handle_lane(model, call, w, lane)
                if has_work(call, w, lane):
                    break
                active, waiting = retire(call, lane, active, waiting)
        flagged = spend(call, active, _step_lanes(model, call, w, active)) if active else flagged


@inlined
def _step_lanes(model: Model, call: KernelCall, w: Walker, active: int) -> uint64:
    """Draw every lane's next event, in a loop that vectorises, and apply it if nothing intervenes.

    Otherwise it is left pending, with its index in `cause` and its time in `hazard`. Returns a bit
    mask of the lanes that need `_handle_lane`: those, and any that have met a boundary or failed.
    """
    random.fill_exponential(w.step, w.words, w.rng, active)
    flagged = uint64(0)
    for lane in range(active):
        x, t = model.load(w.x, lane), w.t[lane]
        rates = model.rates(x, t)
        rate, sound = total(rates), is_sound(call, x, rates, t)
        arrival = t + w.step[lane] / rate if rate > 0 else math.inf
        chosen = pick(rates, rate * random.uniform(w.rng, lane))
        happens = sound & (arrival < w.stop[lane]) & (not model.has_draws(chosen))
        t, before = arrival if happens else t, model.distances(x, t)
        if model.BOUNDARIES:
            model.store(w.before, lane, x)
        x = model.fixed_jump(chosen if happens else -1, x, t)
        model.store(w.x, lane, x)
        w.t[lane], w.hazard[lane] = t, arrival
        w.cause[lane] = chosen if sound & (not happens) else -1
        flag, distances = not happens, model.distances(x, t)
        for boundary in range(model.BOUNDARIES):
            flag |= boundaries.has_landed(model, boundary, before[boundary], distances[boundary])
        flagged |= uint64(flag) << uint64(lane)
    return flagged


@inlined
def _handle_lane(model: Model, call: KernelCall, w: Walker, lane: int) -> None:
    """Take the samples before a pending event, apply it, and test the boundaries.

    A sample draws no random number, so looking at a path does not change it.
    """
    x = model.load(w.x, lane)
    if w.status[lane] == NEW:
        w.status[lane], w.cause[lane] = RUNNING, -1
        model.store(w.before, lane, x)
    while w.cause[lane] >= 0 and has_work(call, w, lane):
        w.t[lane] = min(next_sample(call, w, lane), w.hazard[lane])
        if next_sample(call, w, lane) <= w.hazard[lane]:
            take_sample(model, call, w, lane, 0, x)
            w.sample[lane] += 1
        else:
            x, w.cause[lane] = model.jump(w.cause[lane], x, w.t[lane], (0.0,), w.rng, lane), -1
    if w.cause[lane] >= 0:
        return
    x, t = boundaries.confine(model, x, w.t[lane]), w.t[lane]
    model.store(w.x, lane, x)
    before = model.distances(model.load(w.before, lane), t)
    boundaries.land(model, w, lane, before, model.distances(x, t))
    rates = model.rates(x, t)
    if w.status[lane] == RUNNING and not is_sound(call, x, rates, t):
        fail(call, w, lane, x, rates)
    w.stop[lane] = next_sample(call, w, lane)
