"""A lattice with clocks that all its sites share. Between their firings it follows lattice.py."""

from weakreset.simulate.compile.jit import compiled
from weakreset.simulate.interface import Array, KernelCall, Model, State
from weakreset.simulate.kernels import clocks, lattice
from weakreset.simulate.kernels.step_rule import longest_step
from weakreset.simulate.kernels.walkers import (
    NEW,
    RUNNING,
    Walker,
    fail,
    has_work,
    is_due,
    is_sound,
    next_sample,
    total,
)


@compiled
def advance(model: Model, call: KernelCall) -> None:
    for index in range(len(call.walkers)):
        w, field = call.walkers[index], call.fields[index]
        x = model.load(field, 0)  # no shared clock reads it
        if w.status[0] == NEW:
            w.status[0] = RUNNING
            clocks.start_clocks(model, w, 0, x)
        while has_work(call, w, 0):
            t, rates = w.t[0], model.shared_rates(x, w.t[0])
            if not is_sound(call, x, rates, t):
                fail(call, w, 0, x, rates)
                break
            event = clocks.due_event(model, w, 0, rates)
            if event >= 0:
                _reset(model, call, w, field, event)
                if event < model.TIMERS:
                    w.timers[event, 0] = clocks.next_firing(model, w, 0, event, x, t)
            elif is_due(next_sample(call, w, 0), t):
                lattice.take_field(model, call, w, field)
            else:
                _run_to_next_stop(model, call, w, field, total(rates))


@compiled
def _run_to_next_stop(model: Model, call: KernelCall, w: Walker, field: Array, rate: float) -> None:
    x, t = model.load(field, 0), w.t[0]
    end = min(next_sample(call, w, 0), t + clocks.time_to_event(w.hazard[0], rate))
    for timer in range(model.TIMERS):
        end = min(end, w.timers[timer, 0])
    if model.FORCED:
        end = _next_arrival(model, x, t, min(end, t + longest_step(model, call, t)), w.hazard[0])
    end = max(end, t * (1 + 1e-15))  # a shorter step would be lost in the rounding of t
    lattice.run_towards(model, call, w, field, end)
    if has_work(call, w, 0):
        w.t[0] = end
    w.hazard[0] -= clocks.shared_hazard(model, x, t, end - t)


@compiled
def _next_arrival(model: Model, x: State, t: float, end: float, hazard: float) -> float:
    """The time at which the hazard is used up, by bisection, or `end` if that comes first."""
    early = t
    if clocks.shared_hazard(model, x, t, end - t) > hazard:
        for _ in range(40):
            middle = (early + end) / 2
            is_late = clocks.shared_hazard(model, x, t, middle - t) > hazard
            early, end = (early, middle) if is_late else (middle, end)
    return end


@compiled
def _reset(model: Model, call: KernelCall, w: Walker, field: Array, event: int) -> None:
    """Apply an event to every cell. Those that are ghosts are later overwritten."""
    shared = model.share(event, w.t[0], w.rng, 0)
    for cell in range(lattice.cells_of(call.shape)):
        model.store(
            field, cell, model.jump(event, model.load(field, cell), w.t[0], shared, w.rng, 0)
        )
    call.budget[0] -= lattice.cells_of(call.shape)
