"""Drift and noise interrupted by events: a jump diffusion. An SDE is the case without events.

Between events, the state follows dx = a dt + Σ bₖ dWₖ by the scheme of step.py. Steps end on each
sample and on each event, whose times come from clocks.py.

Realisations run side by side in SIMD lanes, each at its own time. `w` is the record that holds
them: see walkers.py. A lane in which something happens is handled alone, here or, if the model has
a `when`, an `at` or a `pause`, by protocols.py.
"""

from numpy import uint64

from weakreset.simulate import random
from weakreset.simulate.compile.jit import compiled, inlined
from weakreset.simulate.interface import KernelCall, Model, State
from weakreset.simulate.kernels import boundaries, clocks, protocols, step_rule
from weakreset.simulate.kernels.step import after_noise, before_noise, with_noise
from weakreset.simulate.kernels.walkers import (
    NEW,
    RUNNING,
    Walker,
    enter,
    fail,
    has_work,
    is_due,
    is_sound,
    next_sample,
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
            if model.INSTANTS:
                protocols.handle_lane(model, call, w, lane)
            else:
                _handle_lane(model, call, w, lane)
            if not has_work(call, w, lane):
                active, waiting = retire(call, lane, active, waiting)


@inlined
def _step_lanes(model: Model, call: KernelCall, w: Walker, active: int) -> uint64:
    """Take one step in every lane, in loops that vectorise.

    Returns a bit mask of the lanes that must be handled: those that have reached a sample or an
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
        if model.INSTANTS:
            w.t_before[lane], w.hazard_before[lane] = w.t[lane], w.hazard[lane]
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
        arrived = h == w.stop[lane] - t
        w.t[lane] = end = w.stop[lane] if arrived else t + h
        flag = arrived | (w.hazard[lane] <= clocks.SPENT)
        flag |= not is_sound(call, x, model.rates(x, end), end)
        flag |= protocols.has_come_close(model, start, x, t, end, h)
        flagged |= uint64(flag) << uint64(lane)
    return flagged


@inlined
def _step_length(model: Model, call: KernelCall, w: Walker, lane: int, x: State) -> float:
    t = w.t[lane]
    longest = step_rule.longest_step(model, call, t)
    h = min(longest, w.stop[lane] - t)
    if model.EVENTS > model.TIMERS:
        h = min(h, clocks.time_to_event(w.hazard[lane], total(model.rates(x, t))))
    h = min(h, step_rule.step_near_exits(model, longest, x, t))
    h = min(h, step_rule.step_near_walls(model, longest, x, t))
    if model.INSTANTS:  # a shorter step would be lost in the rounding of t
        h = min(max(h, 1e-15 * t), w.stop[lane] - t)
    return step_rule.stable_step(model, h, x, t)


@inlined
def _handle_lane(model: Model, call: KernelCall, w: Walker, lane: int) -> None:
    """Start a new lane or test its boundaries, then apply its due events and take its sample."""
    x, t, h = model.load(w.x, lane), w.t[lane], w.step[lane]
    if w.status[lane] == NEW:
        w.status[lane] = RUNNING
        clocks.start_clocks(model, w, lane, x)
        x = boundaries.confine(model, x, t)
        boundaries.land(model, w, lane, model.distances(x, t), model.distances(x, t))
    elif model.BOUNDARIES:
        start = model.load(w.before, lane)
        x = boundaries.reflect(model, start, x, t, h, w.rng, lane, 0.0)
        if model.ENDS > 0:
            before, after = model.distances(start, t - h), model.distances(x, t)
            variances = model.distance_variances(start, t - h)
            wall = boundaries.wall_reach(model, start, t - h)
            instant = step_rule.one_instant(model, call, t)
            boundaries.cross(model, w, lane, h, before, after, variances, wall, instant)
    while w.status[lane] == RUNNING:
        rates = model.rates(x, t)
        if not is_sound(call, x, rates, t):
            fail(call, w, lane, x, rates)
            break
        due = clocks.due_event(model, w, lane, rates)
        if due < 0 or call.budget[0] <= 0:
            break
        distances = model.distances(x, t)
        x = boundaries.confine(model, model.jump(due, x, t, (0.0,), w.rng, lane), t)
        if model.TIMERS and due < model.TIMERS:
            w.timers[due, lane] = clocks.next_firing(model, w, lane, due, x, t)
            call.budget[0] -= 1  # otherwise endless waits of length 0 could not be interrupted
        boundaries.land(model, w, lane, distances, model.distances(x, t))
    if w.status[lane] == RUNNING and is_due(next_sample(call, w, lane), t):
        take_sample(model, call, w, lane, 0, x)
        w.sample[lane] += 1
    model.store(w.x, lane, x)
    w.stop[lane] = max(t, next_sample(call, w, lane))
    for event in range(model.TIMERS):
        w.stop[lane] = min(w.stop[lane], w.timers[event, lane])
