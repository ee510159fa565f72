"""Gillespie's direct method, which is exact for models in which nothing changes between events.

With the rates rᵢ(x) and their sum r, the wait for the next event is exponential with mean 1/r, and
that event is the i-th with probability rᵢ/r. See Gillespie, Exact stochastic simulation of coupled
chemical reactions (1977).

Realisations run side by side in SIMD lanes, and `w` is the record that holds them: see walkers.py.
Events without random draws, such as births and deaths, are applied within the vectorised loop.
"""

import math

from numpy import uint64

from weakreset.simulate import boundaries, random
from weakreset.simulate.compiled import KernelCall, Model, compiled, inlined
from weakreset.simulate.walkers import (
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
    while active:
        flagged = spend(call, active, _step_lanes(model, call, w, active))
        while flagged:
            lane, flagged = random.pop_lane(flagged)
            _handle_lane(model, call, w, lane)
            if not has_work(call, w, lane):
                active, waiting = retire(call, lane, active, waiting)


@inlined
def _step_lanes(model: Model, call: KernelCall, w: Walker, active: int) -> uint64:
    """Take every lane to its next event or sample, in a loop that vectorises.

    Returns a bit mask of the lanes that need `_handle_lane`: those that have reached a sample or a
    boundary, have an event with random draws, or have failed.
    """
    random.fill_exponential(w.step, w.words, w.rng, active)
    flagged = uint64(0)
    for lane in range(active):
        x, t = model.load(w.x, lane), w.t[lane]
        rates = model.rates(x, t)
        rate, sound = total(rates), is_sound(call, x, rates, t)
        arrival = t + w.step[lane] / rate if rate > 0 else math.inf
        # A wait that passes a sample time is drawn anew from there. That is exact, because the
        # exponential distribution has no memory.
        happens = sound & (arrival < w.stop[lane])
        chosen = pick(rates, rate * random.uniform(w.rng, lane))
        event = chosen if happens else -1
        t = min(arrival, w.stop[lane]) if sound else t
        before = model.distances(x, t)
        if model.BOUNDARIES:
            model.store(w.before, lane, x)
        x = model.fixed_jump(event, x, t)
        model.store(w.x, lane, x)
        w.t[lane], w.cause[lane] = t, event
        flag, distances = (not happens) | model.has_draws(event), model.distances(x, t)
        for boundary in range(model.BOUNDARIES):
            flag |= boundaries.has_landed(model, boundary, before[boundary], distances[boundary])
        flagged |= uint64(flag) << uint64(lane)
    return flagged


@inlined
def _handle_lane(model: Model, call: KernelCall, w: Walker, lane: int) -> None:
    """Apply a lane's event if it has draws, test its boundaries, and take a due sample."""
    x, t, event = model.load(w.x, lane), w.t[lane], w.cause[lane]
    if model.has_draws(event):
        x = model.jump(event, x, t, (0.0,), w.rng, lane)
    x = boundaries.confine(model, x, t)
    model.store(w.x, lane, x)
    w.status[lane] = RUNNING
    boundaries.land(
        model, w, lane, model.distances(model.load(w.before, lane), t), model.distances(x, t)
    )
    if w.status[lane] != RUNNING:
        return
    rates = model.rates(x, t)
    if not is_sound(call, x, rates, t):
        fail(call, w, lane, x, rates)
    elif next_sample(call, w, lane) <= t:
        take_sample(model, call, w, lane, 0, x)
        w.sample[lane] += 1
    w.stop[lane] = next_sample(call, w, lane)
