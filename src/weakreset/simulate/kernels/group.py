"""A group of copies that take common steps: their state, their reductions and their motion.

A step is that of step.py, in loops over the copies that vectorise. If the motion reads a reduction
such as max(x), every stage of the Runge–Kutta step and every noise term finds that anew, so that no
copy is ever compared with an outdated value. A noise term reads it just before, as Itô's calculus
demands.
"""

from typing import NamedTuple

from numpy import uint64

from weakreset.simulate import random
from weakreset.simulate.compile.jit import compiled, inlined
from weakreset.simulate.interface import Array, KernelCall, Model
from weakreset.simulate.kernels import boundaries
from weakreset.simulate.kernels.clocks import shared_hazard
from weakreset.simulate.kernels.step import drift_step, noise_step
from weakreset.simulate.kernels.walkers import Walker, is_due, total

# The classical Runge–Kutta method: the time of each stage, as a share of the step, and its weight.
_STAGES, _WEIGHTS = (0.0, 0.5, 0.5, 1.0, 1.0), (1 / 6, 1 / 3, 1 / 3, 1 / 6)
_PARTS = 8


class Copies(NamedTuple):
    """Views of the memory of one walker. Those up to `work` have a column for each copy."""

    x: Array
    before: Array  # the state at the start of a step
    stage: Array  # the state at one stage of a Runge–Kutta step
    after: Array  # the state at its end, as far as the stages so far give it
    timers: Array  # when each `wait` or `at` clock next fires. A shared one uses column 0
    gaps: Array  # the distance to each boundary, at the start of a step
    variances: Array  # of those distances, per unit time
    leaving: Array  # the speed with which the drift is just about to make a true condition false
    phases: Array  # of each boundary: see conditions.py
    wake: Array  # the time at which a pause ends
    pause: Array  # the length of one that is about to begin
    hazard: Array  # of a copy's own Poisson events, if it follows them freely: see free_clocks.py
    work: Array
    collectives: Array  # the value of each reduction
    leaders: Array  # for each that is an order statistic, the copy that has it
    ends: Array  # the distances of one copy at the end of a step
    lane: int  # of the walker


@inlined
def row_counts(variables: int, timers: int, boundaries: int) -> tuple[int, ...]:
    """The rows of each view from `before` to `work`."""
    return (
        variables,
        variables,
        variables,
        timers,
        boundaries,
        boundaries,
        boundaries,
        boundaries,
        1,
        1,
        1,
        1,
    )


@inlined
def copies_of(model: Model, call: KernelCall, x: Array, rows: Array, lane: int) -> Copies:
    counts = row_counts(len(model.load(x, 0)), model.TIMERS, model.BOUNDARIES)
    return Copies(
        x,
        rows[_block(counts, 0)],
        rows[_block(counts, 1)],
        rows[_block(counts, 2)],
        rows[_block(counts, 3)],
        rows[_block(counts, 4)],
        rows[_block(counts, 5)],
        rows[_block(counts, 6)],
        rows[_block(counts, 7)],
        rows[_block(counts, 8).start],
        rows[_block(counts, 9).start],
        rows[_block(counts, 10).start],
        rows[_block(counts, 11).start],
        call.scratch[0],
        call.scratch[1],
        call.scratch[2],
        lane,
    )


@inlined
def _block(counts: tuple[int, ...], index: int) -> slice:
    first = 0
    for i in range(index):
        first += counts[i]
    return slice(first, first + counts[index])


@inlined
def is_awake(model: Model, c: Copies, copy: int, t: float) -> bool:
    return not model.PAUSES or is_due(c.wake[copy], t)


@inlined
def updated(model: Model, c: Copies, states: Array, t: float) -> Model:
    """The model with each reduction at its value for these states."""
    if model.COLLECTIVES:
        _reduce(model, c, states, t)
    return model.seeing(c.collectives)


@inlined
def _reduce(model: Model, c: Copies, states: Array, t: float) -> None:
    for j in range(model.COLLECTIVES):
        seen, rank = (
            model.seeing(c.collectives),
            round(model.ranks()[j]),
        )  # it may read earlier ones
        if rank == 0:
            c.collectives[j] = _mean(seen, c, states, t, j)
            continue
        for copy in range(len(c.work)):
            c.work[copy] = seen.terms(model.load(states, copy), t)[j]
        c.collectives[j] = _largest(c.work, rank)
        if model.JOINT:
            for copy in range(len(c.work)):
                if seen.terms(model.load(states, copy), t)[j] == c.collectives[j]:
                    c.leaders[j] = copy


@inlined
def _mean(seen: Model, c: Copies, states: Array, t: float, j: int) -> float:
    """It is taken about the first term, so that equal terms give it without any rounding.

    One long sum would not vectorise. So equal parts of the copies are first laid over each other.
    """
    count, origin = uint64(len(c.work)), seen.terms(seen.load(states, 0), t)[j]
    length, found = count // uint64(_PARTS), 0.0
    for i in range(length):
        column = 0.0
        for part in range(uint64(_PARTS)):
            column += seen.terms(seen.load(states, i + part * length), t)[j] - origin
        c.work[i] = column
    for i in range(length):
        found += c.work[i]
    for copy in range(length * uint64(_PARTS), count):
        found += seen.terms(seen.load(states, copy), t)[j] - origin
    return origin + found / count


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
def remember(model: Model, c: Copies) -> None:
    """Keep the state before a `move`, for the walls and for `restore`."""
    if model.BOUNDARIES:
        _copy(model, c.x, c.before)


@inlined
def restore(model: Model, c: Copies) -> None:
    _copy(model, c.before, c.x)


@inlined
def _copy(model: Model, source: Array, target: Array) -> None:
    for copy in range(source.shape[1]):
        model.store(target, copy, model.load(source, copy))


@compiled
def move(model: Model, w: Walker, c: Copies, t: float, h: float) -> float:
    """Take the copies from t to t + h. Returns the integral of the total rate of their events."""
    if model.NOISE_TERMS == 0:
        spent = _drift(model, c, t, t, h)
    else:
        spent = _drift(model, c, t, t, h / 2)
        for k in range(model.NOISE_TERMS):
            _add_noise(model, w, c, k, t, h)
        spent += _drift(model, c, t, t + h / 2, h / 2)
    if model.WALLS:
        seen = updated(model, c, c.x, t + h) if model.COUPLED else model
        common = random.exponential(w.rng, c.lane) if model.COMMON_NOISE else 0.0
        for copy in range(len(c.work)):
            if is_awake(model, c, copy, t):
                start, x = model.load(c.before, copy), model.load(c.x, copy)
                x = boundaries.reflect(seen, start, x, t, h, w.rng, c.lane, common)
                model.store(c.x, copy, x)
    return spent


@inlined
def _add_noise(model: Model, w: Walker, c: Copies, k: int, t: float, h: float) -> None:
    seen = updated(model, c, c.x, t + h / 2) if model.COUPLED else model
    random.fill_from_one(c.work, w.rng, c.lane, model.is_common(k))
    for copy in range(len(c.work)):
        if is_awake(model, c, copy, t):
            x = noise_step(seen, k, model.load(c.x, copy), t + h / 2, h, c.work[copy])
            model.store(c.x, copy, x)


@compiled
def _drift(model: Model, c: Copies, since: float, t: float, h: float) -> float:
    """Follow the drift from t to t + h, in the copies that have been awake `since` then."""
    if model.COUPLED:
        return _drift_together(model, c, since, t, h)
    spent = shared_hazard(model, model.load(c.x, 0), t, h)
    for copy in range(len(c.work)):
        if is_awake(model, c, copy, since):
            x, own = drift_step(model, model.load(c.x, copy), t, h)
            model.store(c.x, copy, x)
            if model.OWN_CLOCKS:
                spent += own
    return spent


@inlined
def _drift_together(model: Model, c: Copies, since: float, t: float, h: float) -> float:
    """As `_drift`, by one Runge–Kutta step of the whole system."""
    _copy(model, c.x, c.stage)
    _copy(model, c.x, c.after)
    spent = 0.0
    # A loop that writes to one view vectorises, where one that writes to two does not.
    for n in range(4):
        spent += _WEIGHTS[n] * h * _to_slopes(model, c, since, t + _STAGES[n] * h)
        for copy in range(len(c.work)):
            after = model.moved(
                model.load(c.after, copy), _WEIGHTS[n] * h, model.load(c.stage, copy)
            )
            model.store(c.after, copy, after)
        if n < 3:
            for copy in range(len(c.work)):
                x = model.moved(
                    model.load(c.x, copy), _STAGES[n + 1] * h, model.load(c.stage, copy)
                )
                model.store(c.stage, copy, x)
    _copy(model, c.after, c.x)
    return spent


@inlined
def _to_slopes(model: Model, c: Copies, since: float, t: float) -> float:
    """Replace each state of a stage by its drift. Returns the total rate of events there."""
    seen = updated(model, c, c.stage, t)
    rate = total(seen.shared_rates(model.load(c.stage, 0), t))
    for copy in range(len(c.work)):
        x = model.load(c.stage, copy)
        if is_awake(model, c, copy, since):
            model.store(c.stage, copy, seen.drift(x, t))
            if model.OWN_CLOCKS:
                rate += total(seen.rates(x, t))
        else:
            model.store(c.stage, copy, model.moved(x, -1.0, x))
    return rate
