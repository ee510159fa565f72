"""Many copies of any model, which may share clocks, draws and noise, and may see each other.

All copies take common steps (group.py), which end at each sample, at each crossing of a boundary
(conditions.py) and at each event (instants.py). If nothing ties the copies together but their
shared clocks, they follow their own clocks within those steps instead (free_clocks.py).

`w` is a walker (walkers.py), and `seen` a model whose reductions are up to date.
"""

from weakreset.simulate.compile.jit import compiled, inlined
from weakreset.simulate.interface import KernelCall, Model
from weakreset.simulate.kernels import conditions, free_clocks, group, instants, step_rule
from weakreset.simulate.kernels.clocks import time_to_event
from weakreset.simulate.kernels.group import Copies, is_awake
from weakreset.simulate.kernels.walkers import (
    NEW,
    Walker,
    has_work,
    is_due,
    next_sample,
    take_sample,
)

_TIE_BREAKER = 1e-3  # of the longest step


@compiled
def advance(model: Model, call: KernelCall) -> None:
    for index in range(len(call.walkers)):
        w, field = call.walkers[index], call.fields[index]
        variables = len(model.load(field, 0))
        c = group.copies_of(model, call, field[:variables], field[variables:], 0)
        if w.status[0] == NEW:
            instants.begin(model, w, c)
        while has_work(call, w, 0):
            seen, rate = instants.settle(model, call, w, c)
            if not has_work(call, w, 0):
                break
            if is_due(next_sample(call, w, 0), w.t[0]):
                take_samples(model, call, w, c)
            else:
                step(seen, call, w, c, rate)
        model.store(w.x, 0, model.load(c.x, 0))


@inlined
def take_samples(model: Model, call: KernelCall, w: Walker, c: Copies) -> None:
    for copy in range(len(c.work)):
        take_sample(model, call, w, c.lane, copy, model.load(c.x, copy))
    w.sample[c.lane] += 1


@inlined
def next_stop(model: Model, call: KernelCall, w: Walker, c: Copies) -> float:
    """The next sample, timer or end of a pause, on which a step must land."""
    stop = next_sample(call, w, c.lane)
    for event in range(model.TIMERS):
        for copy in range(instants.timers_of(model, c, event)):
            stop = min(stop, c.timers[event, copy])
    if model.PAUSES:
        for copy in range(len(c.work)):
            if not is_awake(model, c, copy, w.t[c.lane]):
                stop = min(stop, c.wake[copy])
    return stop


@inlined
def step(seen: Model, call: KernelCall, w: Walker, c: Copies, rate: float) -> None:
    """`rate` is the total rate of the Poisson events that stop the group."""
    lane, t, stop = c.lane, w.t[c.lane], next_stop(seen, call, w, c)
    moves = seen.FORCED
    for copy in range(len(c.work)):
        moves |= is_awake(seen, c, copy, t)
    longest = step_rule.longest_step(seen, call, t) if moves else stop - t
    group.remember(seen, c)
    h = min(conditions.watch(seen, w, c, longest), time_to_event(w.hazard[lane], rate))
    if seen.RANKED and w.jumped[lane]:  # a jump may leave the copies tied, and all in the lead
        h, w.jumped[lane] = min(h, _TIE_BREAKER * longest), False
    if seen.BOUNDARIES or seen.STIFFENS:
        h = _safe_for_all(seen, c, t, longest, min(h, stop - t))
    h = min(max(h, 1e-15 * t), stop - t)  # a shorter step would be lost in the rounding of t
    if seen.FREE_CLOCKS:
        spent = free_clocks.move(seen, call, w, c, t, stop if h == stop - t else t + h)
    else:
        spent = group.move(seen, w, c, t, h)
    finish_step(seen, call, w, c, h, spent, stop)


@inlined
def _safe_for_all(seen: Model, c: Copies, t: float, longest: float, h: float) -> float:
    """h, or the least that the rules allow for any copy. The first loop vectorises."""
    is_short = False
    for copy in range(len(c.work)):
        x = seen.load(c.x, copy)
        own = min(h, step_rule.step_near_exits(seen, longest, x, t))
        if seen.COMMON_NOISE:  # a wall treats a partly common noise only roughly
            own = min(own, step_rule.step_near_walls(seen, longest, x, t))
        own = step_rule.stable_step(seen, own, x, t)
        c.work[copy] = own if is_awake(seen, c, copy, t) else h
        is_short |= c.work[copy] < h
    if is_short:
        for copy in range(len(c.work)):
            h = min(h, c.work[copy])
    return h


@inlined
def finish_step(
    seen: Model, call: KernelCall, w: Walker, c: Copies, h: float, spent: float, stop: float
) -> None:
    """The copies have moved for a time h, and `spent` so much hazard. Cut that at any crossing."""
    lane, t, crossed = c.lane, w.t[c.lane], False
    if seen.ENDS + seen.TRIGGERS:
        h, spent, crossed = conditions.cut_at_crossing(seen, w, c, h, spent)
    w.t[lane] = stop if h == stop - t else t + h
    w.hazard[lane] -= spent
    if seen.TRIGGERS:
        conditions.check_escapes(group.updated(seen, c, c.x, w.t[lane]), w, c, h)
    if seen.ENDS + seen.TRIGGERS and (crossed or w.t[lane] == stop):
        instant = step_rule.one_instant(seen, call, w.t[lane])
        conditions.finish_instant(seen, w, c, instant, step_rule.longest_step(seen, call, t))
