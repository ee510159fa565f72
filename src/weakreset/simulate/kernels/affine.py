"""Exact simulation of many copies of one variable with affine drift and common affine resets.

    dx = (a + bx) dt + σ dW,   and x → factor·x + offset for all copies at each reset.

Between resets this is an Ornstein–Uhlenbeck process, whose transition density is Gaussian. So,
given the resets, every copy goes from one sample to the next by the same map,

    x → scale·x + shift + √variance·z,   with z a unit normal.

The map is built once for each interval between samples, and each copy then needs only one normal
variate. There is no time step. `w` is a walker: see walkers.py.
"""

import math

from weakreset.simulate import random
from weakreset.simulate.compile.jit import compiled, inlined
from weakreset.simulate.interface import KernelCall, Model
from weakreset.simulate.kernels.clocks import choose, time_to_event
from weakreset.simulate.kernels.walkers import (
    RUNNING,
    Walker,
    fail,
    has_work,
    is_sound,
    next_sample,
    take_sample,
    total,
)

_FAR = 2.0**300


@compiled
def advance(model: Model, call: KernelCall) -> None:
    for index in range(len(call.walkers)):
        w, field = call.walkers[index], call.fields[index]
        while has_work(call, w, 0):
            w.status[0] = RUNNING
            scale, shift, variance = _composed_map(model, call, w, next_sample(call, w, 0))
            for copy in range(field.shape[1]):
                noise = math.sqrt(variance) * random.normal(w.rng, 0)
                field[0, copy] = x = scale * field[0, copy] + shift + noise
                take_sample(model, call, w, 0, copy, (x,))
                rates = model.shared_rates((x,), 0.0)
                if not is_sound(call, (x,), rates, w.t[0]):
                    fail(call, w, 0, (x,), rates)
            w.sample[0] += 1
            call.budget[0] -= field.shape[1]


@inlined
def _composed_map(
    model: Model, call: KernelCall, w: Walker, end: float
) -> tuple[float, float, float]:
    """Draw the resets up to the time `end`, and return the map's scale, shift and variance.

    The coefficients of the drift and of a reset are read off from their values at x = 0 and far
    away, where the constant term cannot swamp the linear one in any units.
    """
    zero, far = (0.0,), (_FAR,)
    a = model.drift(zero, 0.0)[0]
    b = (model.drift(far, 0.0)[0] - a) / _FAR
    noise = model.noise(0, zero, 0.0)[0] ** 2
    rates = model.shared_rates(zero, 0.0)
    scale, shift, variance = 1.0, 0.0, 0.0
    while is_sound(call, zero, rates, end) and call.budget[0] > 0:
        call.budget[0] -= 1
        left = end - w.t[0]
        h = min(left, time_to_event(random.exponential(w.rng, 0), total(rates)))
        integral = math.expm1(b * h) / b if b != 0 else h  # ∫ exp(bt) dt from 0 to h
        growth = math.exp(b * h)
        scale, shift = growth * scale, growth * shift + a * integral
        variance = growth**2 * variance + noise * integral * (1 + growth) / 2
        if h == left:
            break
        w.t[0] += h
        event = choose(rates, w, 0)
        shared = model.share(event, 0.0, w.rng, 0)
        offset = model.jump(event, zero, 0.0, shared, w.rng, 0)[0]
        factor = (model.jump(event, far, 0.0, shared, w.rng, 0)[0] - offset) / _FAR
        scale, shift, variance = factor * scale, factor * shift + offset, factor**2 * variance
    w.t[0] = end
    return scale, shift, variance
