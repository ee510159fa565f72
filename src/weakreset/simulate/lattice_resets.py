"""A lattice with clocks that all its sites share. Between their firings it follows lattice.py."""

from weakreset.simulate import lattice, random
from weakreset.simulate.flow import SPENT, choose, time_to_event
from weakreset.simulate.interface import Array, KernelCall, ProtocolModel
from weakreset.simulate.jit import compiled
from weakreset.simulate.protocols import next_timer
from weakreset.simulate.walkers import (
    NEW,
    RUNNING,
    Walker,
    fail,
    has_work,
    is_due,
    is_sound,
    longest_step,
    next_sample,
    total,
)


@compiled
def advance(model: ProtocolModel, call: KernelCall) -> None:
    for index in range(len(call.walkers)):
        w, field = call.walkers[index], call.fields[index]
        x = model.load(field, 0)  # no shared clock reads it
        if w.status[0] == NEW:
            w.status[0], w.hazard[0] = RUNNING, random.exponential(w.rng, 0)
            for event in range(model.TIMERS):
                w.timers[event, 0] = next_timer(model, w, event, x, -1.0)
        while has_work(call, w, 0):
            t, rates, event = w.t[0], model.shared_rates(x, w.t[0]), -1
            end = min(next_sample(call, w, 0), t + time_to_event(w.hazard[0], total(rates)))
            for timer in range(model.TIMERS - 1, -1, -1):
                end = min(end, w.timers[timer, 0])
                event = timer if is_due(w.timers[timer, 0], t) else event
            if not is_sound(call, x, rates, t):
                fail(call, w, 0, x, rates)
            elif event >= 0:
                _reset(model, call, w, field, event)
                w.timers[event, 0] = next_timer(model, w, event, x, t)
            elif total(rates) > 0 and w.hazard[0] <= SPENT:
                w.hazard[0] = random.exponential(w.rng, 0)
                _reset(model, call, w, field, choose(rates, w, 0))
            elif is_due(next_sample(call, w, 0), t):
                lattice.take_field(model, call, w, field)
            else:
                end = min(end, t + longest_step(model, call, t)) if model.FORCED else end
                end = max(end, t * (1 + 1e-15))  # a shorter step would be lost in the rounding of t
                lattice.run_towards(model, call, w, field, end)
                later = total(model.shared_rates(x, end)) + 4 * total(
                    model.shared_rates(x, (t + end) / 2)
                )
                w.t[0] = end if has_work(call, w, 0) else w.t[0]
                w.hazard[0] -= (end - t) / 6 * (total(rates) + later)  # Simpson's rule


@compiled
def _reset(model: ProtocolModel, call: KernelCall, w: Walker, field: Array, event: int) -> None:
    """Apply an event to every cell. Those that are ghosts are later overwritten."""
    shared = model.share(event, w.t[0], w.rng, 0)
    for cell in range(lattice.cells_of(call.shape)):
        model.store(
            field, cell, model.jump(event, model.load(field, cell), w.t[0], shared, w.rng, 0)
        )
    call.budget[0] -= lattice.cells_of(call.shape)
