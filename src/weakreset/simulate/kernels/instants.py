"""What happens to a group of copies at one instant.

Events fire one at a time, and each sees what the earlier ones did. Conditions that have turned true
go first, then the `wait` and `at` clocks, each in the order of the model file, and then Poisson
events, which all share the walker's hazard. Pauses begin when no event is left.

`seen` is a model whose reductions are up to date.
"""

import math

from weakreset.simulate import random
from weakreset.simulate.compile.jit import compiled, inlined
from weakreset.simulate.interface import KernelCall, Model, State
from weakreset.simulate.kernels import boundaries, conditions
from weakreset.simulate.kernels.clocks import BEFORE_THE_START, SPENT, choose, next_firing
from weakreset.simulate.kernels.group import Copies, is_awake, updated
from weakreset.simulate.kernels.walkers import (
    BAD_PAUSE,
    ENDLESS,
    RUNNING,
    Walker,
    fail,
    is_due,
    is_sound,
    total,
)


@compiled
def begin(model: Model, w: Walker, c: Copies) -> None:
    """Start all the clocks."""
    lane = c.lane
    w.status[lane], w.hazard[lane], w.jumped[lane] = RUNNING, random.exponential(w.rng, lane), True
    for copy in range(len(c.work)):
        model.store(c.x, copy, boundaries.confine(model, model.load(c.x, copy), 0.0))
        if model.FREE_CLOCKS:
            c.hazard[copy] = random.exponential(w.rng, lane)
    seen = updated(model, c, c.x, 0.0)
    for event in range(model.TIMERS):
        for copy in range(1 if model.hits(event) else len(c.work)):
            x = model.load(c.x, copy)
            c.timers[event, copy] = next_firing(seen, w, lane, event, x, BEFORE_THE_START)


@inlined
def timers_of(model: Model, c: Copies, event: int) -> int:
    """How many timers of an event stop the whole group."""
    if model.hits(event):
        return 1
    return 0 if model.FREE_CLOCKS else len(c.work)


@inlined
def settle(model: Model, call: KernelCall, w: Walker, c: Copies) -> tuple[Model, float]:
    """Fire every event of this instant. Returns the updated model, and the total Poisson rate."""
    lane, t, count, fired, rate = c.lane, w.t[c.lane], len(c.work), 0, 0.0
    seen = updated(model, c, c.x, t)
    while w.status[lane] == RUNNING and call.budget[0] > 0:
        call.budget[0] -= count
        event, copy = conditions.triggered(seen, w, c)
        if event < 0 and w.status[lane] == RUNNING:
            event, copy = _due_timer(seen, c, t)
        if event < 0 and w.status[lane] == RUNNING:
            rate = _total_rate(seen, call, w, c)
            if w.hazard[lane] <= SPENT and rate > 0:
                event, copy = _poisson_event(seen, w, c, rate)
        if event < 0:
            break
        if fired == 0:
            _log(call, w, c)
        _fire(seen, w, c, event, copy)
        seen, fired = updated(model, c, c.x, t), fired + 1
        if event < model.TIMERS:
            x, due = model.load(c.x, copy), c.timers[event, copy]
            c.timers[event, copy] = next_firing(seen, w, lane, event, x, due)
        if fired > 100 * (count * model.EVENTS + 10):
            w.status[lane], w.cause[lane] = ENDLESS, event
    if fired:
        w.jumped[lane] = True
        _log(call, w, c)
    if fired and model.PAUSES and w.status[lane] == RUNNING:
        _begin_pauses(model, c, t)
        rate = _total_rate(seen, call, w, c)
    return seen, rate


@inlined
def _due_timer(model: Model, c: Copies, t: float) -> tuple[int, int]:
    """The event and the copy of the first, or −1."""
    for event in range(model.TIMERS):
        for copy in range(timers_of(model, c, event)):
            if is_due(c.timers[event, copy], t):
                return event, copy
    return -1, 0


@inlined
def _total_rate(seen: Model, call: KernelCall, w: Walker, c: Copies) -> float:
    """That of the Poisson events. If a state or a rate is not sound, the run fails and it is 0."""
    t, first = w.t[c.lane], seen.load(c.x, 0)
    shared = seen.shared_rates(first, t)
    if not is_sound(call, first, shared, t):
        fail(call, w, c.lane, first, shared)
        return 0.0
    rate, sound = total(shared), True
    for copy in range(len(c.work)):
        sound &= is_sound(call, seen.load(c.x, copy), _own_rates(seen, c, copy, t), t)
        if seen.OWN_CLOCKS:
            rate += total(_own_rates(seen, c, copy, t))
    if sound:
        return rate
    for copy in range(len(c.work)):
        x, rates = seen.load(c.x, copy), _own_rates(seen, c, copy, t)
        if not is_sound(call, x, rates, t):
            fail(call, w, c.lane, x, rates)
            break
    return 0.0


@inlined
def _own_rates(seen: Model, c: Copies, copy: int, t: float) -> State:
    if seen.OWN_CLOCKS and is_awake(seen, c, copy, t):
        return seen.rates(seen.load(c.x, copy), t)
    return seen.no_rates()


@inlined
def _poisson_event(seen: Model, w: Walker, c: Copies, rate: float) -> tuple[int, int]:
    """Renew the hazard, and draw an event and the copy that owns its clock."""
    t, rates = w.t[c.lane], seen.shared_rates(seen.load(c.x, 0), w.t[c.lane])
    w.hazard[c.lane] += random.exponential(w.rng, c.lane)
    owner = 0
    if seen.OWN_CLOCKS:
        position = rate * random.uniform(w.rng, c.lane)
        for copy in range(len(c.work)):
            if position < total(rates):
                break
            position, rates, owner = position - total(rates), _own_rates(seen, c, copy, t), copy
    return choose(rates, w, c.lane), owner


@inlined
def _fire(seen: Model, w: Walker, c: Copies, event: int, owner: int) -> None:
    """Apply an event to the copy that owns its clock, or to those that a shared clock hits."""
    t, wanted, first, stop = w.t[c.lane], seen.hits(event), 0, len(c.work)
    if wanted == 0 or seen.chooses(event):
        first = _best(seen, c, event, t) if wanted else owner
        wanted, stop = 1, first + 1
    shared = seen.share(event, t, w.rng, c.lane)
    for copy in range(first, stop):
        # Selection sampling (Knuth's Algorithm S) makes every set of copies equally likely.
        left = stop - copy
        if wanted == left or (wanted > 0 and left * random.uniform(w.rng, c.lane) < wanted):
            wanted -= 1
            if is_awake(seen, c, copy, t):
                x, pause = seen.jump_and_pause(
                    event, seen.load(c.x, copy), t, shared, w.rng, c.lane
                )
                seen.store(c.x, copy, boundaries.confine(seen, x, t))
                if seen.PAUSES:
                    c.pause[copy] = max(c.pause[copy], pause)
                if not pause >= 0:
                    w.status[c.lane], w.cause[c.lane] = BAD_PAUSE, event


@inlined
def _best(seen: Model, c: Copies, event: int, t: float) -> int:
    """The first of the waking copies with the largest merit."""
    best, largest = 0, -math.inf
    for copy in range(len(c.work)):
        merit = seen.merit(event, seen.load(c.x, copy), t)
        if merit > largest and is_awake(seen, c, copy, t):
            best, largest = copy, merit
    return best


@inlined
def _begin_pauses(model: Model, c: Copies, t: float) -> None:
    for copy in range(len(c.work)):
        if c.pause[copy] > 0:
            for event in range(model.TIMERS):
                if not (model.hits(event) or model.is_scheduled(event)):
                    c.timers[event, copy] += c.pause[copy]
            c.wake[copy], c.pause[copy] = t + c.pause[copy], 0.0


@inlined
def _log(call: KernelCall, w: Walker, c: Copies) -> None:
    """Record the time and the state, from the first sample on and for as long as there is room."""
    log = call.log[w.index[c.lane]]
    if w.sample[c.lane] > 0 and w.logged[c.lane] < len(log):
        for copy in range(len(c.work)):
            log[w.logged[c.lane], -1, copy] = w.t[c.lane]
            for i in range(len(c.x)):
                log[w.logged[c.lane], i, copy] = c.x[i, copy]
        w.logged[c.lane] += 1
