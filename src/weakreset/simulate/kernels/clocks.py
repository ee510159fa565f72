"""When events happen: the timers of `wait` and `at` clocks, and the hazard of Poisson events.

The total rate r of the Poisson events is integrated along with the state, and the next comes when

    ∫ r(x, t) dt = E,   with E a unit exponential variate.

A walker's `hazard` is the part of E that remains. A step is at most hazard/r long, so the steps
converge on the time of the event as in Newton's method, and reach it at once if r is constant. For
such jump-adapted schemes, see Platen and Bruti-Liberati, Numerical Solution of Stochastic
Differential Equations with Jumps in Finance (2010).
"""

import math

import numpy as np

from weakreset.simulate import random
from weakreset.simulate.compile.jit import compiled, inlined
from weakreset.simulate.interface import Model, State
from weakreset.simulate.kernels.walkers import BAD_WAIT, Walker, is_due, pick, total

SPENT = 1e-9  # once the remaining hazard is this small, the event is due
BEFORE_THE_START = -1.0  # a time, so that an `at` clock can fire at 0


@inlined
def time_to_event(hazard: float, rate: float) -> float:
    """The time in which a constant rate would use up the remaining hazard."""
    return max(hazard, 0.0) / rate if rate > 0 else math.inf


@inlined
def choose(rates: State, w: Walker, lane: int) -> int:
    """Draw the index of an event, with a probability in proportion to its rate."""
    return pick(rates, total(rates) * random.uniform(w.rng, lane)) if len(rates) > 1 else 0


@inlined
def start_clocks(model: Model, w: Walker, lane: int, x: State) -> None:
    """Those that the walker itself holds."""
    w.hazard[lane] = random.exponential(w.rng, lane)
    for event in range(model.TIMERS):
        w.timers[event, lane] = next_firing(model, w, lane, event, x, BEFORE_THE_START)


@inlined
def due_event(model: Model, w: Walker, lane: int, rates: State) -> int:
    """An event of the walker's clocks that happens now, or −1. A Poisson one renews the hazard."""
    for event in range(model.TIMERS):
        if is_due(w.timers[event, lane], w.t[lane]):
            return event
    if w.hazard[lane] > SPENT or total(rates) <= 0:
        return -1
    w.hazard[lane] += random.exponential(w.rng, lane)  # any overshoot counts towards the next
    return choose(rates, w, lane)


@compiled
def next_firing(model: Model, w: Walker, lane: int, event: int, x: State, last: float) -> float:
    """When a timer fires next, after it was `last` due. A negative wait fails the run."""
    if model.is_scheduled(event):
        return model.scheduled_after(event, last * (1 + 1e-12))
    t = max(last, 0.0)
    wait = model.wait(event, x, t, w.rng, lane)
    if not wait >= 0:
        w.status[lane], w.cause[lane] = BAD_WAIT, event
        return math.inf
    # Adding up equal waits would gather rounding errors, and so miss a sample at N × wait.
    multiple = np.rint(t / wait + 1) * wait
    return multiple if abs(t + wait - multiple) < 1e-15 * t else t + wait


@inlined
def shared_hazard(model: Model, x: State, t: float, h: float) -> float:
    """The integral of the shared rates over a step, by Simpson's rule. They do not read x."""
    ends = total(model.shared_rates(x, t)) + total(model.shared_rates(x, t + h))
    return h / 6 * (ends + 4 * total(model.shared_rates(x, t + h / 2)))
