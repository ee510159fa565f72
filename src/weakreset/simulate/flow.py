"""Drift and noise interrupted by events: a jump diffusion. An SDE is the case without events.

Between events, the state follows dx = a dt + Σ bₖ dWₖ by the scheme of step.py. The total rate r of
the events is integrated along with it, and the next event comes when

    ∫ r(x, t) dt = E,   with E a unit exponential variate.

The walker's `hazard` is the part of E that remains. A step is at most hazard/r long, so the steps
converge on the time of the event as in Newton's method, and reach it at once if r is constant.
Steps also end on each sample and on each firing of a `wait` clock. For such jump-adapted schemes,
see Platen and Bruti-Liberati, Numerical Solution of Stochastic Differential Equations with Jumps in
Finance (2010).

Realisations run side by side in SIMD lanes, each at its own time. `w` is the record that holds
them: see walkers.py.
"""

import math

from numpy import uint64

from weakreset.simulate import boundaries, random
from weakreset.simulate.interface import KernelCall, Model, State
from weakreset.simulate.jit import compiled, inlined
from weakreset.simulate.step import after_noise, before_noise, stable_step, with_noise
from weakreset.simulate.walkers import (
    NEW,
    RUNNING,
    Walker,
    enter,
    fail,
    has_work,
    is_due,
    is_sound,
    longest_step,
    next_firing,
    next_sample,
    pick,
    retire,
    spend,
    take_sample,
    total,
)

SPENT = 1e-9  # once the remaining hazard is this small, the event is due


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
    """Take one step in every lane, in loops that vectorise.

    Returns a bit mask of the lanes that need `_handle_lane`: those that have reached a sample or an
    event, may have touched a boundary, or have failed.

    A step is one long chain of operations, each waiting for the last. In several short loops, the
    CPU can work on the next lanes meanwhile.
    """
    for k in range(model.NOISE_TERMS):
        random.fill_normal(w.variates[k], w.words, w.rng, active)
    for lane in range(active):
        start = model.load(w.x, lane)
        model.store(w.before, lane, start)
        w.step[lane] = _step_length(model, call, w, lane, start)
    if model.NOISE_TERMS:
        for lane in range(active):
            x, w.spent[lane] = before_noise(model, model.load(w.x, lane), w.t[lane], w.step[lane])
            model.store(w.x, lane, x)
        for lane in range(active):
            x = with_noise(model, model.load(w.x, lane), w.t[lane], w.step[lane], w.variates, lane)
            model.store(w.x, lane, x)
    for lane in range(active):
        x, spent = after_noise(model, model.load(w.x, lane), w.t[lane], w.step[lane])
        model.store(w.x, lane, x)
        w.hazard[lane] -= w.spent[lane] + spent
    flagged = uint64(0)
    for lane in range(active):
        start, x, t, h = model.load(w.before, lane), model.load(w.x, lane), w.t[lane], w.step[lane]
        distances, variances = model.distances(start, t), model.distance_variances(start, t)
        arrived = h == w.stop[lane] - t
        w.t[lane] = t = w.stop[lane] if arrived else t + h
        flag = arrived | (w.hazard[lane] <= SPENT) | (not is_sound(call, x, model.rates(x, t), t))
        after = model.distances(x, t)
        for i in range(model.BOUNDARIES):
            flag |= boundaries.may_have_touched(distances[i], after[i], h * variances[i])
        flagged |= uint64(flag) << uint64(lane)
    return flagged


@inlined
def _step_length(model: Model, call: KernelCall, w: Walker, lane: int, x: State) -> float:
    t = w.t[lane]
    longest = longest_step(model, call, t)
    h = min(longest, w.stop[lane] - t)
    if model.EVENTS > model.TIMERS:
        h = min(h, time_to_event(w.hazard[lane], total(model.rates(x, t))))
    for i in range(model.BOUNDARIES):
        distance, variance = model.distances(x, t)[i], model.distance_variances(x, t)[i]
        h = min(h, boundaries.careful_step(longest, distance, variance))
    for i in range(model.ENDS):
        h = min(h, boundaries.approach_step(model, longest, x, t, i))
    return stable_step(model, min(h, boundaries.solitary_step(model, longest, x, t)), x, t)


@inlined
def time_to_event(hazard: float, rate: float) -> float:
    """The time in which a constant rate would use up the remaining hazard."""
    return max(hazard, 0.0) / rate if rate > 0 else math.inf


@inlined
def _handle_lane(model: Model, call: KernelCall, w: Walker, lane: int) -> None:
    """Start a new lane or test its boundaries, then apply its due events and take its sample."""
    x, t, h = model.load(w.x, lane), w.t[lane], w.step[lane]
    if w.status[lane] == NEW:
        w.status[lane], w.hazard[lane] = RUNNING, random.exponential(w.rng, lane)
        for event in range(model.TIMERS):
            w.timers[event, lane] = next_firing(model, w, lane, event, x, t)
        x = boundaries.confine(model, x, t)
        boundaries.land(model, w, lane, model.distances(x, t), model.distances(x, t))
    elif model.BOUNDARIES:
        start = model.load(w.before, lane)
        x = boundaries.reflect(model, start, x, t, h, w.rng, lane, 0.0)
        if model.ENDS > 0:
            before, after = model.distances(start, t - h), model.distances(x, t)
            variances = model.distance_variances(start, t - h)
            wall = boundaries.wall_reach(model, start, t - h)
            boundaries.cross(model, call, w, lane, h, before, after, variances, wall)
    while w.status[lane] == RUNNING:
        rates = model.rates(x, t)
        if not is_sound(call, x, rates, t):
            fail(call, w, lane, x, rates)
            break
        due = _due_event(model, w, lane, rates)
        if due < 0 or call.budget[0] <= 0:
            break
        distances = model.distances(x, t)
        x = boundaries.confine(model, model.jump(due, x, t, (0.0,), w.rng, lane), t)
        if model.TIMERS and due < model.TIMERS:
            w.timers[due, lane] = next_firing(model, w, lane, due, x, t)
            call.budget[0] -= 1  # otherwise endless waits of length 0 could not be interrupted
        boundaries.land(model, w, lane, distances, model.distances(x, t))
    if w.status[lane] == RUNNING and is_due(next_sample(call, w, lane), t):
        take_sample(model, call, w, lane, 0, x)
        w.sample[lane] += 1
    model.store(w.x, lane, x)
    w.stop[lane] = max(t, next_sample(call, w, lane))
    for event in range(model.TIMERS):
        w.stop[lane] = min(w.stop[lane], w.timers[event, lane])


@inlined
def _due_event(model: Model, w: Walker, lane: int, rates: State) -> int:
    """The index of an event that happens now, or −1. A Poisson event also renews the hazard."""
    for event in range(model.TIMERS):
        if is_due(w.timers[event, lane], w.t[lane]):
            return event
    if w.hazard[lane] > SPENT or total(rates) <= 0:
        return -1
    w.hazard[lane] += random.exponential(w.rng, lane)  # any overshoot counts towards the next
    return choose(rates, w, lane)


@inlined
def choose(rates: State, w: Walker, lane: int) -> int:
    """Draw the index of an event, with a probability in proportion to its rate."""
    return pick(rates, total(rates) * random.uniform(w.rng, lane)) if len(rates) > 1 else 0
