"""The weak error of a step of one variable, by quadrature, so that schemes meet at equal error.

A function of the state after one step is averaged over the step's normal variate by Gauss–Hermite
quadrature. Doing that again and again, backwards from the end, gives its mean with no sampling.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import interpolate, optimize

from weakreset.simulate.kernels.step import step

Array = np.ndarray
Step = Callable[[Array, float, Array], Array]  # of the states, the length and the normals

_NORMALS, _WEIGHTS = np.polynomial.hermite_e.hermegauss(12)


def ours(model: Any) -> Step:
    """`model` is an `ArrayModel`, all of whose noise terms act on its one variable."""
    assert model.NOISE_TERMS == 1
    return lambda x, h, z: step(model, (x,), 0 * x, h, z[None, None], 0)[0][0]


def euler(model: Any) -> Step:
    def take(x: Array, h: float, z: Array) -> Array:
        return x + model.drift((x,), 0.0)[0] * h + model.noise(0, (x,), 0.0)[0] * math.sqrt(h) * z

    return take


def variance(take: Step, grid: Array, start: float, duration: float, steps: int) -> float:
    x, z = np.meshgrid(grid, _NORMALS)
    after = np.clip(take(x.ravel(), duration / steps, z.ravel()), grid[0], grid[-1]).reshape(
        x.shape
    )
    spline = interpolate.CubicSpline(grid, np.eye(len(grid)))
    one_step = np.tensordot(_WEIGHTS / _WEIGHTS.sum(), spline(after), 1)
    law = spline(start) @ np.linalg.matrix_power(one_step, steps)
    return float(law @ (grid - law @ grid) ** 2)


def matching_steps(model: Any, grid: Array, start: float, duration: float, dt: float) -> int:
    """How many Euler steps leave the variance no further off than ours of length dt do, or 0.1%."""
    steps = math.ceil(duration / dt)
    exact = variance(ours(model), grid, start, duration, 16 * steps)
    own = abs(variance(ours(model), grid, start, duration, steps) / exact - 1)

    def excess(count: float) -> float:
        bias = abs(variance(euler(model), grid, start, duration, round(count)) / exact - 1)
        return bias - max(own, 1e-3)

    matching = round(optimize.brentq(excess, steps / 4, 1000 * steps, xtol=1))
    print(f"  our {steps} steps leave a bias of {own:.3%}. Euler takes {matching} for no less.")
    return matching
