"""The state of the copies in protocols.py, the reductions over them, and their motion.

A step is that of step.py, taken by all copies together. If the motion reads a reduction such as
max(x), every stage of the Runge–Kutta step and every noise term finds that anew, so that no copy is
ever compared with an outdated value. A noise term reads it just before, as Itô's calculus demands.
"""

from typing import NamedTuple

from weakreset.simulate import boundaries, random
from weakreset.simulate.interface import Array, KernelCall, ProtocolModel
from weakreset.simulate.jit import compiled, inlined
from weakreset.simulate.step import drift_step, noise_step
from weakreset.simulate.walkers import Walker, is_due, total

# The classical Runge–Kutta method: the time of each stage, as a share of the step, and its weight.
_STAGES, _WEIGHTS = (0.0, 0.5, 0.5, 1.0, 1.0), (1 / 6, 1 / 3, 1 / 3, 1 / 6)


class Copies(NamedTuple):
    """Views of one walker's field. All but the last three have a column for each copy."""

    x: Array
    before: Array  # the state at the start of a step
    stage: Array  # the state at one stage of a Runge–Kutta step
    after: Array  # the state at its end, as far as the stages so far give it
    timers: Array  # when each `wait` or `at` clock next fires. A shared one uses column 0
    gaps: Array  # the distance to each boundary, at the start of a step
    variances: Array  # of those distances, per unit time
    phases: Array  # of each boundary: see conditions.py
    wake: Array  # the time at which a pause ends
    pause: Array  # the length of one that is about to begin
    work: Array
    collectives: Array  # the value of each reduction
    leaders: Array  # for each that is an order statistic, the copy that has it
    ends: Array  # the distances of one copy at the end of a step


@inlined
def copies_of(model: ProtocolModel, call: KernelCall, index: int) -> Copies:
    """`Program.rows` must leave room for these."""
    field, b = call.fields[index], model.BOUNDARIES
    n = len(model.load(field, 0))
    rest = field[4 * n + model.TIMERS :]
    return Copies(
        field[:n],
        field[n : 2 * n],
        field[2 * n : 3 * n],
        field[3 * n : 4 * n],
        field[4 * n : 4 * n + model.TIMERS],
        rest[:b],
        rest[b : 2 * b],
        rest[2 * b : 3 * b],
        rest[3 * b],
        rest[3 * b + 1],
        rest[3 * b + 2],
        call.scratch[0],
        call.scratch[1],
        call.scratch[2],
    )


@inlined
def is_awake(model: ProtocolModel, c: Copies, copy: int, t: float) -> bool:
    return not model.PAUSES or is_due(c.wake[copy], t)


@inlined
def updated(model: ProtocolModel, c: Copies, states: Array, t: float) -> ProtocolModel:
    """The model with each reduction at its value for these states."""
    if model.COLLECTIVES:
        _reduce(model, c, states, t)
    return model.seeing(c.collectives)


@compiled
def _reduce(model: ProtocolModel, c: Copies, states: Array, t: float) -> None:
    count = len(c.work)
    for j in range(model.COLLECTIVES):
        seen, mean = model.seeing(c.collectives), 0.0  # a term may read earlier reductions
        for copy in range(count):
            c.work[copy] = seen.terms(model.load(states, copy), t)[j]
            mean += (c.work[copy] - c.work[0]) / count
        rank = round(model.ranks()[j])
        c.collectives[j] = _largest(c.work, rank) if rank else c.work[0] + mean
        for copy in range(count if rank and model.JOINT else 0):
            if seen.terms(model.load(states, copy), t)[j] == c.collectives[j]:
                c.leaders[j] = copy


@compiled
def _largest(values: Array, rank: int) -> float:
    """The value of this rank, by Hoare's selection in O(N). It reorders the values."""
    low, high, wanted = 0, len(values) - 1, rank - 1
    while low < high:
        pivot, i, j = values[(low + high) // 2], low, high
        while i <= j:
            while values[i] > pivot:
                i += 1
            while values[j] < pivot:
                j -= 1
            if i <= j:
                values[i], values[j] = values[j], values[i]
                i, j = i + 1, j - 1
        low, high = i if j < wanted else low, j if wanted < i else high
    return values[wanted]


@inlined
def remember(model: ProtocolModel, c: Copies) -> None:
    """Make the present state the one from which `move` starts."""
    _copy(model, c.x, c.before)


@inlined
def _copy(model: ProtocolModel, source: Array, target: Array) -> None:
    for copy in range(source.shape[1]):
        model.store(target, copy, model.load(source, copy))


@compiled
def move(model: ProtocolModel, w: Walker, c: Copies, t: float, h: float) -> float:
    """Set `x` to `before`, a time h later. Returns the integral of the total rate of events."""
    _copy(model, c.before, c.x)
    if model.NOISE_TERMS == 0:
        spent = _drift(model, c, t, t, h)
    else:
        spent = _drift(model, c, t, t, h / 2)
        for k in range(model.NOISE_TERMS):
            seen = updated(model, c, c.x, t + h / 2) if model.COUPLED else model
            for copy in range(len(c.work)):
                if is_awake(model, c, copy, t):
                    x, z = model.load(c.x, copy), random.normal(w.rng, 0)
                    model.store(c.x, copy, noise_step(seen, k, x, t + h / 2, h, z))
        spent += _drift(model, c, t, t + h / 2, h / 2)
    seen = updated(model, c, c.x, t + h) if model.COUPLED and model.WALLS else model
    for copy in range(len(c.work) if model.WALLS else 0):
        if is_awake(model, c, copy, t):
            start, x = model.load(c.before, copy), model.load(c.x, copy)
            model.store(c.x, copy, boundaries.reflect(seen, start, x, t, h, w.rng, 0, 0.0))
    return spent


@inlined
def _drift(model: ProtocolModel, c: Copies, since: float, t: float, h: float) -> float:
    """Follow the drift from t to t + h, in the copies that have been awake `since` then."""
    if model.COUPLED:
        return _drift_together(model, c, since, t, h)
    x = model.load(c.x, 0)
    ends = total(model.shared_rates(x, t)) + total(model.shared_rates(x, t + h))
    spent = h / 6 * (ends + 4 * total(model.shared_rates(x, t + h / 2)))  # Simpson's rule
    for copy in range(len(c.work)):
        if is_awake(model, c, copy, since):
            x, own = drift_step(model, model.load(c.x, copy), t, h)
            model.store(c.x, copy, x)
            spent += own
    return spent


@compiled
def _drift_together(model: ProtocolModel, c: Copies, since: float, t: float, h: float) -> float:
    """As `_drift`, by one Runge–Kutta step of the whole system."""
    _copy(model, c.x, c.stage)
    _copy(model, c.x, c.after)
    spent = 0.0
    for n in range(4):
        now, span = t + _STAGES[n] * h, _WEIGHTS[n] * h
        seen = updated(model, c, c.stage, now)
        spent += span * total(seen.shared_rates(model.load(c.stage, 0), now))
        for copy in range(len(c.work)):
            if is_awake(model, c, copy, since):
                x = model.load(c.stage, copy)
                slope = seen.drift(x, now)
                spent += span * total(seen.rates(x, now))
                model.store(c.after, copy, model.moved(model.load(c.after, copy), span, slope))
                x = model.moved(model.load(c.x, copy), _STAGES[n + 1] * h, slope)
                model.store(c.stage, copy, x)
    _copy(model, c.after, c.x)
    return spent
