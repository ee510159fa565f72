"""Many copies of any model, which may share clocks, random draws and noise.

Each copy follows the method of flow.py. All copies take a common step, which ends no later than the
next shared event or sample. Within it, each copy stops for the events on its own clocks.

The walker `w` (see walkers.py) holds the shared clocks. `field` has a column for each copy: its
variables, the normals of a step, the next firing times of its `wait` clocks in reverse order, and
last its remaining hazard. Rows 0 and 1 of `call.scratch` hold the distances to the boundaries and
their variances per unit time, at the start of a step or after a jump. Rows 2 and 3 hold the same at
the end of a step or before a jump.
"""

import math

from weakreset.simulate import boundaries, random
from weakreset.simulate.flow import SPENT, choose, time_to_event
from weakreset.simulate.interface import Array, KernelCall, Model, State
from weakreset.simulate.jit import compiled, inlined
from weakreset.simulate.program import MEAN, MINIMUM
from weakreset.simulate.step import after_noise, before_noise, stable_step, step, with_noise
from weakreset.simulate.walkers import (
    NEW,
    RUNNING,
    Walker,
    fail,
    has_work,
    is_due,
    is_finite,
    is_sound,
    longest_step,
    next_firing,
    next_sample,
    take_sample,
    total,
)

_HAZARD = -1  # the row of `field` that holds the hazards


@compiled
def advance(model: Model, call: KernelCall) -> None:
    for index in range(len(call.walkers)):
        w, field = call.walkers[index], call.fields[index]
        if w.status[0] == NEW:
            _begin(model, call, w, field)
        while has_work(call, w, 0):
            call.budget[0] -= field.shape[1]
            if _shared_event(model, call, w, field):
                continue
            if is_due(next_sample(call, w, 0), w.t[0]):
                for copy in range(field.shape[1]):
                    take_sample(model, call, w, 0, copy, model.load(field, copy))
                w.sample[0] += 1
            else:
                _common_step(model, call, w, field)


@compiled
def _begin(model: Model, call: KernelCall, w: Walker, field: Array) -> None:
    """Start all the clocks, and test the initial state against the boundaries."""
    w.status[0], w.hazard[0] = RUNNING, random.exponential(w.rng, 0)
    for copy in range(field.shape[1]):
        x = boundaries.confine(model, model.load(field, copy), 0.0)
        model.store(field, copy, x)
        field[_HAZARD, copy] = random.exponential(w.rng, 0)
        for event in range(model.TIMERS):
            due = next_firing(model, w, 0, event, x, 0.0)
            shared = model.hits(event) > 0
            w.timers[event, 0] = due if shared else math.inf
            field[_HAZARD - 1 - event, copy] = math.inf if shared else due
    _before_jump(model, call, w, field)
    _land(model, call, w, field)


@compiled
def _shared_event(model: Model, call: KernelCall, w: Walker, field: Array) -> bool:
    """Apply a shared event if one is due. Returns whether one was, or the run has failed."""
    t, copies, x = w.t[0], field.shape[1], model.load(field, 0)
    rates, event = model.shared_rates(x, t), -1
    if not is_sound(call, x, rates, t):
        fail(call, w, 0, x, rates)
        return True
    for timer in range(model.TIMERS):
        if event < 0 and is_due(w.timers[timer, 0], t):
            event, w.timers[timer, 0] = timer, next_firing(model, w, 0, timer, x, t)
    if event < 0 and w.hazard[0] <= SPENT and total(rates) > 0:
        w.hazard[0] += random.exponential(w.rng, 0)
        event = choose(rates, w, 0)
    if event < 0:
        return False
    _before_jump(model, call, w, field)
    shared, wanted = model.share(event, t, w.rng, 0), model.hits(event)
    for copy in range(copies):
        # Selection sampling (Knuth's Algorithm S) makes every set of copies equally likely.
        left = copies - copy
        if wanted == left or (wanted > 0 and left * random.uniform(w.rng, 0) < wanted):
            wanted -= 1
            x = model.jump(event, model.load(field, copy), t, shared, w.rng, 0)
            model.store(field, copy, boundaries.confine(model, x, t))
            if not is_sound(call, x, rates, t):
                fail(call, w, 0, x, rates)
    _land(model, call, w, field)
    return True


@compiled
def _common_step(model: Model, call: KernelCall, w: Walker, field: Array) -> None:
    """Advance all copies by one step, and apply their own events up to and at its end."""
    t, x = w.t[0], model.load(field, 0)
    longest = longest_step(model, call, t)
    end = min(t + longest, next_sample(call, w, 0))
    end = min(end, t + time_to_event(w.hazard[0], total(model.shared_rates(x, t))))
    for event in range(model.TIMERS):
        end = min(end, w.timers[event, 0])
    if model.STIFFENS:
        for copy in range(field.shape[1]):
            end = min(end, t + stable_step(model, longest, model.load(field, copy), t))
    if model.COMMON_NOISE and model.WALLS:  # a wall treats a partly common noise only roughly
        for copy in range(field.shape[1]):
            reach = boundaries.wall_reach(model, model.load(field, copy), t)
            end = min(end, t + boundaries.careful_step(longest, math.sqrt(reach), 1.0))
    can_end = model.ENDS > 0
    if can_end:  # any jump may cross a boundary, so the step also ends at the copies' own events
        _measure_distances(model, field, t, call.scratch[0], call.scratch[1])
        for i in range(model.ENDS):
            careful = boundaries.careful_step(longest, call.scratch[0, i], call.scratch[1, i])
            end = min(end, t + careful)
            for copy in range(field.shape[1] if model.combines(i) == MINIMUM else 0):
                own = model.load(field, copy)
                end = min(end, t + boundaries.approach_step(model, longest, own, t, i))
        for copy in range(field.shape[1]):
            own = model.load(field, copy)
            end = min(end, _next_own_event(model, field, copy, own, t))
            end = min(end, t + boundaries.solitary_step(model, longest, own, t))
    end = max(end, t * (1 + 1e-15))  # a shorter step would be lost in the rounding of t
    for k in range(model.NOISE_TERMS):
        if model.is_common(k):
            w.variates[k, 0] = random.normal(w.rng, 0)
    if model.OWN_CLOCKS or model.WALLS:
        common = random.exponential(w.rng, 0) if model.COMMON_NOISE else 0.0
        for copy in range(field.shape[1]):
            _move(model, call, w, field, copy, t, end, common)
        unsettled = True
    else:
        unsettled = not _move_together(model, w, field, t, end - t)
    # Simpson's rule for the integral of the shared rates over the step.
    ends = total(model.shared_rates(x, t)) + total(model.shared_rates(x, end))
    w.hazard[0] -= (end - t) / 6 * (ends + 4 * total(model.shared_rates(x, (t + end) / 2)))
    w.t[0] = end
    if can_end and w.status[0] == RUNNING:
        _before_jump(model, call, w, field)
        before, variances, after = call.scratch[0], call.scratch[1], call.scratch[2]
        boundaries.cross(model, call, w, 0, end - t, before, after, variances, math.inf)
    for copy in range(field.shape[1] if unsettled else 0):
        model.store(field, copy, _own_events(model, call, w, field, copy, end))
    _land(model, call, w, field)


@inlined
def _next_own_event(model: Model, field: Array, copy: int, x: State, t: float) -> float:
    """The time of a copy's next event on its own clocks, if its rates stay as they are."""
    due = t + time_to_event(field[_HAZARD, copy], total(model.rates(x, t)))
    for event in range(model.TIMERS):
        due = min(due, field[_HAZARD - 1 - event, copy])
    return max(due, t * (1 + 1e-15))


@inlined
def _move_together(model: Model, w: Walker, field: Array, t: float, h: float) -> bool:
    """Move copies that nothing interrupts, in loops that vectorise. False if one overflows."""
    normals, finite = field[len(w.x) :], True
    for copy in range(field.shape[1]):
        for k in range(model.NOISE_TERMS):
            normals[k, copy] = w.variates[k, 0] if model.is_common(k) else random.normal(w.rng, 0)
    for copy in range(field.shape[1]):
        x, _ = before_noise(model, model.load(field, copy), t, h)
        model.store(field, copy, with_noise(model, x, t, h, normals, copy))
    for copy in range(field.shape[1]):
        x, _ = after_noise(model, model.load(field, copy), t, h)
        model.store(field, copy, x)
        finite &= is_finite(x)
    return finite


@inlined
def _move(
    model: Model,
    call: KernelCall,
    w: Walker,
    field: Array,
    copy: int,
    t: float,
    end: float,
    common: float,
) -> None:
    """Take one copy from t to `end`, through its own events before then."""
    x = model.load(field, copy)
    while w.status[0] == RUNNING and call.budget[0] > 0:
        stop = min(end, _next_own_event(model, field, copy, x, t))
        if model.STIFFENS and t > w.t[0]:  # its own jump may have taken it to a steep drift
            stop = min(stop, max(t + stable_step(model, end - t, x, t), t * (1 + 1e-15)))
        for k in range(model.NOISE_TERMS):
            if not model.is_common(k):
                w.variates[k, 0] = random.normal(w.rng, 0)
        moved, spent = step(model, x, t, stop - t, w.variates, 0)
        model.store(field, copy, boundaries.reflect(model, x, moved, t, stop - t, w.rng, 0, common))
        field[_HAZARD, copy] -= spent
        if stop == end:
            break
        x, t = _own_events(model, call, w, field, copy, stop), stop


@inlined
def _own_events(
    model: Model, call: KernelCall, w: Walker, field: Array, copy: int, t: float
) -> State:
    """A copy's state after those of its own events that are due at t."""
    x = model.load(field, copy)
    while w.status[0] == RUNNING and call.budget[0] > 0:
        rates, event = model.rates(x, t), -1
        if not is_sound(call, x, rates, t):
            fail(call, w, 0, x, rates)
            break
        for timer in range(model.TIMERS):
            if event < 0 and is_due(field[_HAZARD - 1 - timer, copy], t):
                event = timer
        if event < 0 and field[_HAZARD, copy] <= SPENT and total(rates) > 0:
            field[_HAZARD, copy] += random.exponential(w.rng, 0)
            event = choose(rates, w, 0)
        if event < 0:
            break
        call.budget[0] -= 1
        x = model.jump(event, x, t, model.share(event, t, w.rng, 0), w.rng, 0)
        x = boundaries.confine(model, x, t)
        if event < model.TIMERS:
            field[_HAZARD - 1 - event, copy] = next_firing(model, w, 0, event, x, t)
    return x


@inlined
def _before_jump(model: Model, call: KernelCall, w: Walker, field: Array) -> None:
    """Record the distances before a jump, which `_land` needs to allow for rounding."""
    if model.ENDS > 0:
        _measure_distances(model, field, w.t[0], call.scratch[2], call.scratch[3])


@compiled
def _land(model: Model, call: KernelCall, w: Walker, field: Array) -> None:
    """End the run if the copies now lie on or beyond a threshold or an absorbing level."""
    if model.ENDS > 0 and w.status[0] == RUNNING:
        _measure_distances(model, field, w.t[0], call.scratch[0], call.scratch[1])
        boundaries.land(model, w, 0, call.scratch[2], call.scratch[0])


@compiled
def _measure_distances(
    model: Model, field: Array, t: float, distances: Array, variances: Array
) -> None:
    """Fill in the copies' combined distance to each boundary, and its variance per unit time.

    For a common noise the copies' amplitudes add, and for independent noises their variances do.
    """
    for boundary in range(model.ENDS):
        first, stop, weight = _deciding_copies(model, field, t, boundary)
        value = variance = 0.0
        for copy in range(first, stop):
            value += weight * model.distances(model.load(field, copy), t)[boundary]
        for k in range(model.NOISE_TERMS):
            together = apart = 0.0
            for copy in range(first, stop):
                amplitude = weight * model.distance_noise(k, model.load(field, copy), t)[boundary]
                together, apart = together + amplitude, apart + amplitude**2
            variance += together**2 if model.is_common(k) else apart
        distances[boundary], variances[boundary] = value, variance


@inlined
def _deciding_copies(model: Model, field: Array, t: float, boundary: int) -> tuple[int, int, float]:
    """The range of copies whose mean distance is the combined distance, and the weight of each.

    That is all of them for a mean, and otherwise just the nearest or the farthest.
    """
    copies, rule = field.shape[1], model.combines(boundary)
    if rule == MEAN:
        return 0, copies, 1 / copies
    sign = 1.0 if rule == MINIMUM else -1.0
    leader, least = 0, math.inf
    for copy in range(copies):
        value = sign * model.distances(model.load(field, copy), t)[boundary]
        if value < least:
            leader, least = copy, value
    return leader, leader + 1, 1.0
