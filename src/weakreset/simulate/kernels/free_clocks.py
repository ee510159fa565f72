"""Copies that do not see each other follow their own clocks within a common step.

Each stops alone for its own events, as in flow.py. So such an event costs O(1), where one that
stops the whole group costs O(N).
"""

from weakreset.simulate import random
from weakreset.simulate.compile.jit import compiled, inlined
from weakreset.simulate.interface import KernelCall, Model, State
from weakreset.simulate.kernels import boundaries
from weakreset.simulate.kernels.clocks import (
    SPENT,
    choose,
    next_firing,
    shared_hazard,
    time_to_event,
)
from weakreset.simulate.kernels.group import Copies
from weakreset.simulate.kernels.step import step
from weakreset.simulate.kernels.step_rule import stable_step
from weakreset.simulate.kernels.walkers import RUNNING, Walker, fail, is_due, is_sound, total


@compiled
def move(model: Model, call: KernelCall, w: Walker, c: Copies, t: float, end: float) -> float:
    """Take every copy from t to `end`. Returns the integral of the shared rates."""
    for copy in range(len(c.work)):
        model.store(c.x, copy, _moved(model, call, w, c, copy, t, end))
    return shared_hazard(model, model.load(c.x, 0), t, end - t)


@inlined
def _moved(
    model: Model, call: KernelCall, w: Walker, c: Copies, copy: int, start: float, end: float
) -> State:
    """One copy at the time `end`, after its own events up to and at that time."""
    x, t = model.load(c.x, copy), start
    while t < end and w.status[0] == RUNNING and call.budget[0] > 0:
        stop = min(end, _next_event(model, c, copy, x, t))
        if model.STIFFENS and t > start:  # its own jump may have taken it to a steep drift
            stop = min(stop, max(t + stable_step(model, end - t, x, t), t * (1 + 1e-15)))
        for k in range(model.NOISE_TERMS):
            w.variates[k, 0] = random.normal(w.rng, 0)
        moved, spent = step(model, x, t, stop - t, w.variates, 0)
        x = boundaries.reflect(model, x, moved, t, stop - t, w.rng, 0, 0.0)
        c.hazard[copy] -= spent
        x, t = _after_events(model, call, w, c, copy, x, stop), stop
    return x


@inlined
def _next_event(model: Model, c: Copies, copy: int, x: State, t: float) -> float:
    """The time of a copy's next event on its own clocks, if its rates stay as they are."""
    due = t + time_to_event(c.hazard[copy], total(model.rates(x, t)))
    for event in range(model.TIMERS):
        if not model.hits(event):
            due = min(due, c.timers[event, copy])
    return max(due, t * (1 + 1e-15))


@inlined
def _after_events(
    model: Model, call: KernelCall, w: Walker, c: Copies, copy: int, x: State, t: float
) -> State:
    """The state x after those of a copy's own events that are due at t."""
    while w.status[0] == RUNNING and call.budget[0] > 0:
        rates, event = model.rates(x, t), -1
        if not is_sound(call, x, rates, t):
            fail(call, w, 0, x, rates)
            break
        for timer in range(model.TIMERS):
            if event < 0 and not model.hits(timer) and is_due(c.timers[timer, copy], t):
                event = timer
        if event < 0 and c.hazard[copy] <= SPENT and total(rates) > 0:
            c.hazard[copy] += random.exponential(w.rng, 0)
            event = choose(rates, w, 0)
        if event < 0:
            break
        call.budget[0] -= 1
        x = model.jump(event, x, t, model.share(event, t, w.rng, 0), w.rng, 0)
        x = boundaries.confine(model, x, t)
        if event < model.TIMERS:
            c.timers[event, copy] = next_firing(model, w, 0, event, x, t)
    return x
