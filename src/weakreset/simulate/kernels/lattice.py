"""Fields on a periodic lattice in one or two dimensions, to weak order 2.

    dxⱼ = (a(xⱼ, t) + D ∇²xⱼ) dt + Σ bₖ(xⱼ, t) dWₖⱼ,   with independent events at each site j.

D is the hopping rate, and ∇² the nearest-neighbour Laplacian. Drift and hopping take explicit
midpoint steps, which vectorise over sites. The events and noise of a time h are applied between two
such steps, and those of h/2 before the first and after the last, which makes a symmetric (Strang)
splitting.

The field is stored flat, with a frame of ghost cells that repeat the opposite edge, so that the
Laplacian needs no test for the edge. A cell is an index into this array, and a site is a cell that
is not a ghost. `w` is a walker: see walkers.py.
"""

import math

from numpy import uint64

from weakreset.simulate import random
from weakreset.simulate.compile.jit import compiled, inlined
from weakreset.simulate.interface import Array, KernelCall, Model
from weakreset.simulate.kernels.clocks import choose, time_to_event
from weakreset.simulate.kernels.step import noise_step
from weakreset.simulate.kernels.step_rule import GROWTH, longest_step, time_from_instants
from weakreset.simulate.kernels.walkers import (
    NOT_FINITE,
    RUNNING,
    Walker,
    fail,
    has_work,
    is_due,
    is_finite,
    is_sound,
    next_sample,
    total,
)

Shape = tuple[int, int]  # the numbers of rows (0 in one dimension) and of columns
_CHECK_EVERY = 64  # steps between checks for an overflow


@compiled
def advance(model: Model, call: KernelCall) -> None:
    for index in range(len(call.walkers)):
        w, field = call.walkers[index], call.fields[index]
        while has_work(call, w, 0):
            w.status[0] = RUNNING
            run_towards(model, call, w, field, next_sample(call, w, 0))
            if has_work(call, w, 0):
                take_field(model, call, w, field)


@inlined
def run_towards(model: Model, call: KernelCall, w: Walker, field: Array, end: float) -> None:
    """Advance the field to the time `end`, unless the run fails or its budget runs out."""
    while not is_due(end, w.t[0]) and has_work(call, w, 0):
        dt, stop = longest_step(model, call, w.t[0]), end
        if call.first_step < call.dt:
            # Steps are shorter near the start and the instants. Keep this dt for eight steps, or
            # for as long as t is sure to stay clear of those times.
            clear = time_from_instants(model, call, w.t[0]) - call.dt / GROWTH
            stop = min(end, w.t[0] + max(8 * dt, clear))
        _run_until(model, call, w, field, stop, dt)


@inlined
def take_field(model: Model, call: KernelCall, w: Walker, field: Array) -> None:
    sample, (rows, columns) = call.samples[w.index[0], w.sample[0] - call.first], call.shape
    for row in range(max(rows, 1)):
        site, cell = uint64(row * columns), _cell(call.shape, row, 0)
        for column in range(uint64(columns)):
            model.store(sample, site + column, model.load(field, cell + column))
    w.sample[0] += 1


@inlined
def cells_of(shape: Shape) -> int:
    """The number of cells. A row of the array is longer: see `memory.spaced`."""
    rows, columns = shape
    return (rows + 2 if rows else 1) * (columns + 2)


@inlined
def _cell(shape: Shape, row: int, column: int) -> uint64:
    """The index of a site in the flat field with its ghost cells."""
    rows, columns = shape
    return uint64((row + 1) * (columns + 2) + column + 1 if rows else column + 1)


@inlined
def _interior(shape: Shape) -> tuple[uint64, uint64]:
    """The range of cells from the first site to the last. It includes the ghosts between rows."""
    rows, columns = shape
    return _cell(shape, 0, 0), _cell(shape, rows - 1, columns)


@compiled
def _run_until(
    model: Model, call: KernelCall, w: Walker, field: Array, end: float, dt: float
) -> None:
    """Advance the field to the time `end`, in equal steps no longer than dt."""
    start = w.t[0]
    steps = max(math.ceil((end - start) / dt - 1e-9), 1)
    h = (end - start) / steps
    for n in range(steps + 1):
        w.t[0] = t = start + n * h
        _events_and_noise(model, call, w, field, h if 0 < n < steps else h / 2)
        if (steps - n) % _CHECK_EVERY == 0 and not _all_finite(model, field, call.shape):
            w.status[0] = NOT_FINITE
        call.budget[0] -= cells_of(call.shape)
        if n == steps or not has_work(call, w, 0):
            break
        _midpoint(model, field, call.scratch, call.shape, t, h)


@compiled
def _midpoint(model: Model, field: Array, half: Array, shape: Shape, t: float, h: float) -> None:
    """One midpoint step of drift and hopping, in place. `half` receives the field at t + h/2."""
    first, stop = _interior(shape)
    stride = uint64(shape[1] + 2)
    _wrap(field, shape)
    for cell in range(first, stop):
        x = model.load(field, cell)
        slope = model.moved(model.drift(x, t), 1.0, model.hop(field, cell, stride))
        model.store(half, cell, model.moved(x, h / 2, slope))
    _wrap(half, shape)
    for cell in range(first, stop):
        x = model.load(half, cell)
        slope = model.moved(model.drift(x, t + h / 2), 1.0, model.hop(half, cell, stride))
        model.store(field, cell, model.moved(model.load(field, cell), h, slope))


@compiled
def _wrap(field: Array, shape: Shape) -> None:
    """Fill the ghost cells from the opposite edge."""
    rows, columns = shape
    width, cells = columns + 2, cells_of(shape)
    for i in range(len(field)):
        for left in range(0, cells, width):
            field[i, left] = field[i, left + columns]
            field[i, left + columns + 1] = field[i, left + 1]
        if rows:
            for top in range(width):
                field[i, top] = field[i, top + rows * width]
                field[i, cells - width + top] = field[i, width + top]


@inlined
def _events_and_noise(model: Model, call: KernelCall, w: Walker, field: Array, span: float) -> None:
    """Apply the events and the noise of a time `span`, while nothing drifts or hops."""
    if model.EVENTS:
        _add_noise(model, call, w, field, span / 2)
        _events(model, call, w, field, span)
    _add_noise(model, call, w, field, span / 2 if model.EVENTS else span)


@compiled
def _add_noise(model: Model, call: KernelCall, w: Walker, field: Array, span: float) -> None:
    first, stop = _interior(call.shape)
    for k in range(model.NOISE_TERMS):
        for cell in range(first, stop):
            x = noise_step(model, k, model.load(field, cell), w.t[0], span, random.normal(w.rng, 0))
            model.store(field, cell, x)


@compiled
def _events(model: Model, call: KernelCall, w: Walker, field: Array, span: float) -> None:
    """Apply the events of a time `span` at every site.

    Sites are independent while nothing hops. So their time spans are laid end to end, and a single
    Poisson process runs along them, which needs random numbers only for each event and not for each
    site. The integer part of `position` is a cell, and the rest is the fraction of its span that
    has passed. An event on a ghost cell is later overwritten.
    """
    first, stop = _interior(call.shape)
    t, position, hazard = w.t[0], float(first), random.exponential(w.rng, 0)
    if model.MOVING_RATES:
        _wrap(field, call.shape)
    while position < stop:
        x = model.load(field, uint64(position))
        rates = model.rates(x, t)
        if (model.MOVING_RATES or position == first) and not is_sound(call, x, rates, t):
            fail(call, w, 0, x, rates)
            break
        rate = span * total(rates)
        # The position up to which this rate holds.
        end = math.floor(position) + 1.0 if model.MOVING_RATES else float(stop)
        arrival = position + time_to_event(hazard, rate)
        if arrival >= end:
            position, hazard = end, hazard - (end - position) * rate
            continue
        x = model.load(field, uint64(arrival))
        x = model.jump(choose(rates, w, 0), x, t, (0.0,), w.rng, 0)
        model.store(field, uint64(arrival), x)
        position, hazard = arrival, random.exponential(w.rng, 0)


@inlined
def _all_finite(model: Model, field: Array, shape: Shape) -> bool:
    first, stop = _interior(shape)
    finite = True
    for cell in range(first, stop):
        finite &= is_finite(model.load(field, cell))
    return finite
