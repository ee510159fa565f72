"""The step of a noise dx = √V(x) dW close to a zero of V, as for √x near x = 0.

Platen's step would overshoot the zero, with an error that falls only slowly with the step. Here the
distance to the zero is multiplied by a random factor that is never negative, and that gives the
change its true mean and variance. The factor is a shifted normal variate squared, or where its
variance is large, 0 or an exponential variate. See Andersen, Simple and efficient simulation of the
Heston stochastic volatility model (2008). Such a step is needed only within a distance of the order
of h, so two moments keep the scheme's weak order at 2.

These functions run in the kernels, and on NumPy arrays. `slope` and `curvature` are V′ and V″.
"""

from typing import Any

import numpy as np

from weakreset.simulate.compile.jit import compiled, inlined

_CLEARANCE = 3.0  # standard deviations of one step, beyond which the zero does no harm
_SQUARED_UP_TO = 1.5  # the variance of the factor


@inlined
def is_close(h: Any, variance: Any, slope: Any) -> Any:
    return (_CLEARANCE * slope) ** 2 * h > variance


@compiled
def change(
    h: float, z: float, tail: float, variance: float, slope: float, curvature: float
) -> float:
    """The change of x in a step of h. `tail` is the chance that a unit normal exceeds z."""
    # Newton's estimate of x minus the zero, shortened so that it is exact for any power below 1.
    room = variance / slope / np.maximum(1.0, 1 - variance * curvature / (slope * slope))
    spread = np.minimum(variance * h / (room * room), 1e300)
    # The change must rise with z, so the tail that matters lies away from the zero.
    z, tail = np.sign(slope) * z, tail + (slope < 0) * (1 - 2 * tail)

    ratio = 2 / np.minimum(spread, _SQUARED_UP_TO)
    shift = ratio - 1 + np.sqrt(ratio * (ratio - 1))
    squared = (np.sqrt(shift) + z) ** 2 / (1 + shift)

    survives = 2 / (1 + spread)
    sparse = np.log(np.maximum(survives / np.maximum(tail, 1e-300), 1.0)) / survives

    factor = (spread <= _SQUARED_UP_TO) * squared + (spread > _SQUARED_UP_TO) * sparse
    return room * (factor - 1)
