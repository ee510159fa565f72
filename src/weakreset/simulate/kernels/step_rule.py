"""How long a step may be. The kernels follow these rules, and the pilot runs them on NumPy arrays.

`limits` has the `dt`, `first_step` and `instants` of a `KernelCall`. An instant is a time at which
a term may change abruptly, such as the centre of a pulse.
"""

from typing import Any

import numpy as np

from weakreset.simulate.compile.jit import inlined
from weakreset.simulate.interface import Model, State
from weakreset.simulate.kernels import boundaries

GROWTH = 1 / 40  # a step's length, as a fraction of the time from the start or the nearest instant
SHORTEST = 1e-3  # of the longest step, for one that leaves a condition
_STIFFEST = 0.25  # a step, times the slope of the drift
_AT_A_POLE, _AT_AN_EDGE = 1e-10, 1e-4  # the factors by which a step may shrink there


@inlined
def time_from_instants(model: Model, limits: Any, t: Any) -> Any:
    """How far t is from the start or from the nearest instant."""
    distance = t
    if model.FORCED:
        for i in range(len(limits.instants)):
            distance = np.minimum(distance, np.abs(t - limits.instants[i]))
    return distance


@inlined
def longest_step(model: Model, limits: Any, t: Any) -> Any:
    """It is proportional to `time_from_instants`, from the `first_step` up to `dt`."""
    graded = GROWTH * time_from_instants(model, limits, t)
    return np.minimum(limits.dt, np.maximum(limits.first_step, graded))


@inlined
def one_instant(model: Model, limits: Any, t: float) -> float:
    """Things that happen within this time of each other happen at one instant.

    It covers the rounding and the error of integration that a run has gathered by the time t.
    """
    return max(1e-12 * t, min(1e-8 * t, 1e-5 * longest_step(model, limits, t)))


@inlined
def approaching_step(model: Model, longest: Any, x: State, t: Any) -> Any:
    """A step that resolves the approach to each threshold, absorbing level and false condition."""
    h = longest
    for i in range(model.ENDS):
        h = np.fmin(h, boundaries.approach_step(model, longest, x, t, i))
    for i in range(model.ENDS, model.ENDS + model.TRIGGERS):
        holds = model.distances(x, t)[i] <= 0
        h = np.fmin(h, boundaries.approach_step(model, longest, x, t, i) + holds * longest)
    return h


@inlined
def step_near_exits(model: Model, longest: float, x: State, t: float) -> float:
    """The `approaching_step`, or less for a bridge, or for a condition about to turn false."""
    h = min(approaching_step(model, longest, x, t), boundaries.solitary_step(model, longest, x, t))
    distances, variances = model.distances(x, t), model.distance_variances(x, t)
    for i in range(model.ENDS + model.TRIGGERS):
        h = min(h, boundaries.careful_step(longest, distances[i], variances[i]))
    for i in range(model.ENDS, model.ENDS + model.TRIGGERS):
        h = min(h, max(time_to_leave(model, x, t, i) / 2, SHORTEST * longest))
    return h


@inlined
def time_to_leave(model: Model, x: State, t: float, boundary: int) -> float:
    """The time in which the drift would make a true condition without noise false, if it would."""
    distance, speed = model.distances(x, t)[boundary], model.approach_speeds(x, t)[boundary]
    leaves = (distance <= 0) & (speed < 0) & (not model.distance_variances(x, t)[boundary] > 0)
    return distance / speed if leaves else np.inf


@inlined
def step_near_walls(model: Model, longest: float, x: State, t: float) -> float:
    h, distances, variances = longest, model.distances(x, t), model.distance_variances(x, t)
    for i in range(model.BOUNDARIES - model.WALLS, model.BOUNDARIES):
        h = min(h, boundaries.careful_step(longest, distances[i], variances[i]))
    return h


@inlined
def stable_step(model: Model, h: float, x: State, t: float) -> float:
    """h, or less near a pole or an edge, and where the drift is steep, as in a blow-up."""
    if not model.STIFFENS:
        return h
    if model.POLES:
        h = np.minimum(h, np.maximum(1 / _largest(model.pole_rates(x, t)), _AT_A_POLE * h))
    if model.EDGES:
        h = np.minimum(h, np.maximum(1 / _largest(model.edge_rates(x, t)), _AT_AN_EDGE * h))
    # Without a floor, a run could hover on the brink of its overflow for ever.
    return np.minimum(h, np.maximum(_STIFFEST / _largest(model.stiffness(x, t)), 1e-100 * h))


@inlined
def _largest(rates: State) -> float:
    largest = np.fmax(np.abs(rates[0]), 0.0)
    for i in range(1, len(rates)):
        largest = np.fmax(largest, np.abs(rates[i]))
    return largest
