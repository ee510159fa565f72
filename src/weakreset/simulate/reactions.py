"""Gillespie's direct method, for models in which nothing moves between events. It is exact.

Realisations run side by side in SIMD lanes. Events without draws, such as births and deaths,
never leave the vector code.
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
        flagged = spend(call, active, _sweep(model, call, w, active))
        while flagged:
            lane, flagged = random.pop_lane(flagged)
            _attend(model, call, w, lane)
            if not has_work(call, w, lane):
                active, waiting = retire(call, lane, active, waiting)


@inlined
def _sweep(model: Model, call: KernelCall, w: Walker, active: int) -> uint64:
    """Take every lane to its next event or sample. Returns the lanes that need more."""
    random.fill_exponential(w.step, w.words, w.rng, active)
    flagged = uint64(0)
    for lane in range(active):
        x, t = model.load(w.x, lane), w.t[lane]
        rates = model.rates(x, t)
        rate, sound = total(rates), is_sound(call, x, rates, t)
        arrival = t + w.step[lane] / rate if rate > 0 else math.inf
        # A wait that passes a sample is dropped, which is exact because it has no memory.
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
        for gap in range(model.BOUNDARIES):
            flag |= boundaries.has_landed(model, gap, before[gap], distances[gap])
        flagged |= uint64(flag) << uint64(lane)
    return flagged


@inlined
def _attend(model: Model, call: KernelCall, w: Walker, lane: int) -> None:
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
