"""The most general kernel, for one system or for copies. It has what the faster ones lack.

That is `when` and `at` clocks, pauses, the choice of an extreme copy, copies that see each other,
and the state at a passage or at each event. All copies take common steps (copies.py), which end at
every event, so that a step and an event each cost O(N). Poisson events share one hazard, as in
flow.py.

At one instant, events fire one at a time, and each sees what the earlier ones did. Conditions that
have turned true go first, then the `wait` and `at` clocks, each in the order of the model file.
Pauses begin when no event is left, and a sample is taken last.

`w` is a walker (walkers.py), and `seen` a model whose reductions are up to date.
"""

import math

from weakreset.simulate import boundaries, conditions, random
from weakreset.simulate.copies import Copies, copies_of, is_awake, remember, updated
from weakreset.simulate.flow import SPENT, choose, time_to_event
from weakreset.simulate.interface import KernelCall, ProtocolModel, State
from weakreset.simulate.jit import compiled, inlined
from weakreset.simulate.step import stable_step
from weakreset.simulate.walkers import (
    BAD_PAUSE,
    ENDLESS,
    NEW,
    RUNNING,
    Walker,
    fail,
    has_work,
    is_due,
    is_sound,
    longest_step,
    next_firing,
    next_sample,
    one_instant,
    take_sample,
    total,
)

_TIE_BREAKER = 1e-3  # of the longest step


@compiled
def advance(model: ProtocolModel, call: KernelCall) -> None:
    for index in range(len(call.walkers)):
        w, c = call.walkers[index], copies_of(model, call, index)
        if w.status[0] == NEW:
            _begin(model, w, c)
        while has_work(call, w, 0):
            seen, rate = _settle(model, call, w, c)
            if not has_work(call, w, 0):
                break
            if is_due(next_sample(call, w, 0), w.t[0]):
                for copy in range(len(c.work)):
                    take_sample(model, call, w, 0, copy, model.load(c.x, copy))
                w.sample[0] += 1
            else:
                _step(seen, call, w, c, rate)
        model.store(w.x, 0, model.load(c.x, 0))


@compiled
def _begin(model: ProtocolModel, w: Walker, c: Copies) -> None:
    w.status[0], w.hazard[0], w.jumped[0] = RUNNING, random.exponential(w.rng, 0), True
    for copy in range(len(c.work)):
        model.store(c.x, copy, boundaries.confine(model, model.load(c.x, copy), 0.0))
    seen = updated(model, c, c.x, 0.0)
    for event in range(model.TIMERS):
        c.timers[event] = math.inf
        for copy in range(1 if model.hits(event) else len(c.work)):
            c.timers[event, copy] = next_timer(seen, w, event, model.load(c.x, copy), -1.0)


@compiled
def next_timer(model: ProtocolModel, w: Walker, event: int, x: State, last: float) -> float:
    """When a `wait` or `at` clock fires next. `last` is when it was last due, or −1."""
    if model.is_scheduled(event):
        return model.scheduled_after(event, last * (1 + 1e-12))
    return next_firing(model, w, 0, event, x, max(last, 0.0))


@inlined
def _step(seen: ProtocolModel, call: KernelCall, w: Walker, c: Copies, rate: float) -> None:
    """`rate` is the total rate of Poisson events."""
    t, stop, moving = w.t[0], next_sample(call, w, 0), seen.FORCED
    remember(seen, c)
    for copy in range(len(c.work)):
        if is_awake(seen, c, copy, t):
            moving = True
        else:
            stop = min(stop, c.wake[copy])
        for event in range(seen.TIMERS):
            stop = min(stop, c.timers[event, copy])
    longest = longest_step(seen, call, t) if moving else stop - t
    h = min(conditions.safe_step(seen, w, c, longest), time_to_event(w.hazard[0], rate))
    if seen.RANKED and w.jumped[0]:  # a jump may leave the copies tied, and all of them in the lead
        h, w.jumped[0] = min(h, _TIE_BREAKER * longest), False
    h = min(max(h, 1e-15 * t), stop - t)
    for copy in range(len(c.work) if seen.STIFFENS else 0):
        if is_awake(seen, c, copy, t):
            h = stable_step(seen, h, seen.load(c.x, copy), t)
    taken, spent, crossed = conditions.step_to_crossing(seen, w, c, t, h)
    w.t[0], w.hazard[0] = stop if taken == stop - t else t + taken, w.hazard[0] - spent
    if seen.TRIGGERS:
        conditions.check_escapes(updated(seen, c, c.x, w.t[0]), w, c, taken)
    if seen.BOUNDARIES > seen.WALLS and (crossed or w.t[0] == stop):
        conditions.finish_instant(seen, w, c, one_instant(seen, call, w.t[0]), longest)


@inlined
def _settle(
    model: ProtocolModel, call: KernelCall, w: Walker, c: Copies
) -> tuple[ProtocolModel, float]:
    """Fire every event of this instant. Returns the updated model, and the total Poisson rate."""
    t, count, fired, rate = w.t[0], len(c.work), 0, 0.0
    seen = updated(model, c, c.x, t)
    while w.status[0] == RUNNING and call.budget[0] > 0:
        call.budget[0] -= count
        event, copy = conditions.triggered(seen, w, c)
        if event < 0 and w.status[0] == RUNNING:
            event, copy, rate = _due_event(seen, call, w, c, True)
        if event < 0:
            break
        if fired == 0:
            _log(call, w, c)
        _fire(seen, w, c, event, copy)
        seen, fired = updated(model, c, c.x, t), fired + 1
        if event < model.TIMERS:
            x, due = model.load(c.x, copy), c.timers[event, copy]
            c.timers[event, copy] = next_timer(seen, w, event, x, due)
        if fired > 100 * (count * model.EVENTS + 10):
            w.status[0], w.cause[0] = ENDLESS, event
    if fired:
        w.jumped[0] = True
        _log(call, w, c)
    if fired and model.PAUSES:
        _begin_pauses(model, c, t)
        rate = _due_event(seen, call, w, c, False)[2] if w.status[0] == RUNNING else 0.0
    return seen, rate


@inlined
def _due_event(
    seen: ProtocolModel, call: KernelCall, w: Walker, c: Copies, take: bool
) -> tuple[int, int, float]:
    """A timer or a Poisson event that is due, or −1; its copy; and the total Poisson rate.

    Without `take`, only the rate is found.
    """
    t, count, rate = w.t[0], len(c.work), 0.0
    for event in range(seen.TIMERS if take else 0):
        for copy in range(count):
            if is_due(c.timers[event, copy], t):
                return event, copy, rate
    for copy in range(-1, count):
        x, rates = seen.load(c.x, max(copy, 0)), _rates(seen, c, copy, t)
        if not is_sound(call, x, rates, t):
            fail(call, w, 0, x, rates)
            return -1, 0, rate
        rate += total(rates)
    if not take or w.hazard[0] > SPENT or rate <= 0:
        return -1, 0, rate
    w.hazard[0] += random.exponential(w.rng, 0)
    position, copy = rate * random.uniform(w.rng, 0), -1
    while copy < count - 1 and position >= total(_rates(seen, c, copy, t)):
        position, copy = position - total(_rates(seen, c, copy, t)), copy + 1
    return choose(_rates(seen, c, copy, t), w, 0), max(copy, 0), rate


@inlined
def _rates(seen: ProtocolModel, c: Copies, copy: int, t: float) -> State:
    """Those of a copy's own clocks, or for the copy −1 those of the shared clocks."""
    x = seen.load(c.x, max(copy, 0))
    if copy < 0:
        return seen.shared_rates(x, t)
    return seen.rates(x, t) if is_awake(seen, c, copy, t) else seen.no_rates()


@compiled
def _fire(seen: ProtocolModel, w: Walker, c: Copies, event: int, owner: int) -> None:
    """Apply an event to the copy that owns its clock, or to those that a shared clock hits."""
    t, wanted, first, stop = w.t[0], seen.hits(event), 0, len(c.work)
    if wanted == 0 or seen.chooses(event):
        first = _best(seen, c, event, t) if wanted else owner
        wanted, stop = 1, first + 1
    shared = seen.share(event, t, w.rng, 0)
    for copy in range(first, stop):
        left = stop - copy  # selection sampling, as in particles.py
        if wanted == left or (wanted > 0 and left * random.uniform(w.rng, 0) < wanted):
            wanted -= 1
            if is_awake(seen, c, copy, t):
                x, pause = seen.jump_and_pause(event, seen.load(c.x, copy), t, shared, w.rng, 0)
                seen.store(c.x, copy, boundaries.confine(seen, x, t))
                c.pause[copy] = max(c.pause[copy], pause)
                if not pause >= 0:
                    w.status[0], w.cause[0] = BAD_PAUSE, event


@inlined
def _best(seen: ProtocolModel, c: Copies, event: int, t: float) -> int:
    """The first of the waking copies with the largest merit."""
    best, largest = 0, -math.inf
    for copy in range(len(c.work)):
        merit = seen.merit(event, seen.load(c.x, copy), t)
        if merit > largest and is_awake(seen, c, copy, t):
            best, largest = copy, merit
    return best


@inlined
def _begin_pauses(model: ProtocolModel, c: Copies, t: float) -> None:
    for copy in range(len(c.work)):
        if c.pause[copy] > 0:
            for event in range(model.TIMERS):
                if not (model.hits(event) or model.is_scheduled(event)):
                    c.timers[event, copy] += c.pause[copy]
            c.wake[copy], c.pause[copy] = t + c.pause[copy], 0.0


@compiled
def _log(call: KernelCall, w: Walker, c: Copies) -> None:
    """Record the time and the state, from the first sample on and for as long as there is room."""
    log = call.log[w.index[0]]
    if w.sample[0] > 0 and w.logged[0] < len(log):
        for copy in range(len(c.work)):
            log[w.logged[0], -1, copy] = w.t[0]
            for i in range(len(c.x)):
                log[w.logged[0], i, copy] = c.x[i, copy]
        w.logged[0] += 1
