"""One step of dx = a(x, t) dt + Σ bₖ(x, t) dWₖ, in the Itô sense, to weak order 2.

The generator is split symmetrically (Strang splitting): half a step of drift, the noise, and the
other half. The drift takes a classical Runge–Kutta step, so without noise the order is 4. Each
noise term takes the explicit order 2 weak scheme in Kloeden and Platen, Numerical Solution of
Stochastic Differential Equations (1992), section 15.1.

A noise that is not smooth, such as √x near 0, has a step of its own: see rough_noise.py.

The same code runs on NumPy arrays in doubling.py, which measures its error.
"""

from typing import Any

import numpy as np

from weakreset.simulate.compile.jit import inlined
from weakreset.simulate.interface import Array, Model, State
from weakreset.simulate.kernels.walkers import total


@inlined
def step(
    model: Model, x: State, t: float, h: float, normals: Array, lane: int
) -> tuple[State, float]:
    """The state a time h later, and the integral of the total event rate along the way."""
    x, early = before_noise(model, x, t, h)
    x, late = after_noise(model, with_noise(model, x, t, h, normals, lane), t, h)
    return x, early + late


@inlined
def before_noise(model: Model, x: State, t: float, h: float) -> tuple[State, float]:
    return drift_step(model, x, t, h / 2) if model.NOISE_TERMS else (x, 0.0)


@inlined
def with_noise(model: Model, x: State, t: Any, h: Any, normals: Array, lane: int) -> State:
    for k in range(model.NOISE_TERMS):
        x = noise_step(model, k, x, t + h / 2, h, normals[k, lane])
    return x


@inlined
def after_noise(model: Model, x: State, t: float, h: float) -> tuple[State, float]:
    """The rest of the step's drift, which is all of it in a model without noise."""
    if model.NOISE_TERMS:
        return drift_step(model, x, t + h / 2, h / 2)
    return drift_step(model, x, t, h)


@inlined
def noise_step(model: Model, k: int, x: State, t: float, h: float, z: float) -> State:
    """Platen's derivative-free step for dx = bₖ dW, with the unit normal z.

    It is exact if bₖ is constant.
    """
    root = np.sqrt(h)
    here = model.noise(k, x, t)
    ahead = model.noise(k, model.moved(x, root, here), t)
    behind = model.noise(k, model.moved(x, -root, here), t)
    y = model.moved(x, root * z / 2, here)
    y = model.moved(y, root * (z + (z * z - 1)) / 4, ahead)
    y = model.moved(y, root * (z - (z * z - 1)) / 4, behind)
    return model.rough_noise_step(k, x, t, h, z, y) if model.ROUGH_NOISE else y


@inlined
def drift_step(model: Model, x: State, t: float, h: float) -> tuple[State, float]:
    """A Runge–Kutta step of the drift. Returns the new state and the integral of the total rate."""
    middle, end = t + h / 2, t + h
    k1 = model.drift(x, t)
    x2 = model.moved(x, h / 2, k1)
    k2 = model.drift(x2, middle)
    x3 = model.moved(x, h / 2, k2)
    k3 = model.drift(x3, middle)
    x4 = model.moved(x, h, k3)
    k4 = model.drift(x4, end)
    slope = model.moved(model.moved(k1, 1.0, k4), 2.0, model.moved(k2, 1.0, k3))
    ends = total(model.rates(x, t)) + total(model.rates(x4, end))
    middles = total(model.rates(x2, middle)) + total(model.rates(x3, middle))
    return model.moved(x, h * (1 / 6), slope), h * (1 / 6) * (ends + 2 * middles)
