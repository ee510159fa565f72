"""Fields on a periodic lattice in one or two dimensions, to weak order 2.

Drift and hopping take midpoint steps, which vectorise over sites. The events and noise of a step
are applied together between two such steps, with a half share at each end, so the splitting is
symmetric. A frame of ghost cells spares the stencil any test for the edge.
"""

import math

from numpy import uint64

from weakreset.simulate import random
from weakreset.simulate.compiled import Array, Job, Model, compiled, inlined
from weakreset.simulate.flow import choose, time_to_event
from weakreset.simulate.step import kick
from weakreset.simulate.walkers import (
    RUNNING,
    Walker,
    fail,
    has_work,
    is_sound,
    next_sample,
    take_sample,
    total,
)

Shape = tuple[int, int]  # rows, which are 0 in one dimension, and columns
_CHECK_EVERY = 64  # steps between looks for an overflow


@compiled
def advance(model: Model, job: Job) -> None:
    for index in range(len(job.walkers)):
        w, field = job.walkers[index], job.fields[index]
        while has_work(job, w, 0):
            w.status[0] = RUNNING
            _run_until(model, job, w, field, next_sample(job, w, 0))
            rows, columns = job.shape
            for row in range(max(rows, 1)):
                for column in range(columns):
                    x = model.load(field, _cell(job.shape, row, column))
                    take_sample(model, job, w, 0, row * columns + column, x)
            w.sample[0] += 1


@inlined
def _cell(shape: Shape, row: int, column: int) -> uint64:
    """Where a site lies in the framed field."""
    rows, columns = shape
    return uint64((row + 1) * (columns + 2) + column + 1 if rows else column + 1)


@inlined
def _interior(shape: Shape) -> tuple[uint64, uint64]:
    """The range of cells from the first site to the last. It includes the ghosts between rows."""
    rows, columns = shape
    return _cell(shape, 0, 0), _cell(shape, rows - 1, columns)


@compiled
def _run_until(model: Model, job: Job, w: Walker, field: Array, end: float) -> None:
    start = w.t[0]
    steps = math.ceil((end - start) / job.dt - 1e-9)
    if steps <= 0:
        return
    h = (end - start) / steps
    for n in range(steps + 1):
        w.t[0] = t = start + n * h
        _randomise(model, job, w, field, h if 0 < n < steps else h / 2)
        if (steps - n) % _CHECK_EVERY == 0:
            _highest_rate(model, job, w, field)
        if n == steps or w.status[0] != RUNNING:
            break
        _midpoint(model, field, job.scratch, job.shape, t, h)


@compiled
def _midpoint(model: Model, field: Array, half: Array, shape: Shape, t: float, h: float) -> None:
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
    width, cells = columns + 2, field.shape[1]
    for i in range(len(field)):
        for left in range(0, cells, width):
            field[i, left] = field[i, left + columns]
            field[i, left + columns + 1] = field[i, left + 1]
        for top in range(width if rows else 0):
            field[i, top] = field[i, top + rows * width]
            field[i, cells - width + top] = field[i, width + top]


@inlined
def _randomise(model: Model, job: Job, w: Walker, field: Array, span: float) -> None:
    """Apply the events and the noise of a time `span`, while nothing drifts or hops."""
    if model.EVENTS:
        _kick_sites(model, job, w, field, span / 2)
        _events(model, job, w, field, span)
    _kick_sites(model, job, w, field, span / 2 if model.EVENTS else span)


@compiled
def _kick_sites(model: Model, job: Job, w: Walker, field: Array, span: float) -> None:
    first, stop = _interior(job.shape)
    for k in range(model.KICKS):
        for cell in range(first, stop):
            x = kick(model, k, model.load(field, cell), w.t[0], span, random.normal(w.rng, 0))
            model.store(field, cell, x)


@compiled
def _events(model: Model, job: Job, w: Walker, field: Array, span: float) -> None:
    """One Poisson clock ticks for all cells at the highest rate of any, and picks a cell.

    A cell with a lower rate lets ticks pass in proportion. A tick on a ghost cell is wasted.
    """
    first, stop = _interior(job.shape)
    t, cells = w.t[0], float(stop - first)
    if model.MOVING_RATES:
        _wrap(field, job.shape)
        highest = _highest_rate(model, job, w, field)
    else:
        highest = total(model.rates(model.load(field, first), t))
    while w.status[0] == RUNNING:
        span -= time_to_event(1.0, cells * highest) * random.exponential(w.rng, 0)
        if not span > 0:
            break
        cell = first + uint64(cells * random.uniform(w.rng, 0))
        x = model.load(field, cell)
        rates = model.rates(x, t)
        if model.MOVING_RATES and highest * random.uniform(w.rng, 0) >= total(rates):
            continue
        x = model.jump(choose(rates, w, 0), x, t, (0.0,), w.rng, 0)
        model.store(field, cell, x)
        if model.MOVING_RATES:
            rates = model.rates(x, t)
            if not is_sound(job, x, rates, t):
                fail(w, 0, x, rates)
            highest = max(highest, total(rates))


@compiled
def _highest_rate(model: Model, job: Job, w: Walker, field: Array) -> float:
    """The highest total rate of any site. On the way, it stops a run that has gone wrong."""
    highest = 0.0
    for row in range(max(job.shape[0], 1)):
        for column in range(job.shape[1]):
            x = model.load(field, _cell(job.shape, row, column))
            rates = model.rates(x, w.t[0])
            if not is_sound(job, x, rates, w.t[0]):
                fail(w, 0, x, rates)
            highest = max(highest, total(rates))
    return highest
