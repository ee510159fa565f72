"""Thresholds, absorbing levels and reflecting walls, including crossings within a step.

Within a step, the distance to each boundary is taken to be a Brownian bridge. If the distances at
its ends are d₀ and d₁, and the noise adds the variance v over the step, then

    P(the path touches the boundary) = exp(−2 d₀ d₁/v).

Without this test, passage times would have an error of order √h. See Gobet, Weak approximation of
killed diffusion using Euler schemes (2000).

The index `boundary` counts the thresholds first, then the absorbing levels, then the walls. The
first two kinds end a run. `w` is a walker: see walkers.py.
"""

import math

import numpy as np

from weakreset.simulate import random
from weakreset.simulate.interface import Array, Model, State
from weakreset.simulate.jit import compiled, inlined
from weakreset.simulate.walkers import ABSORBED, PASSED, Walker

_REFINEMENT = 8  # beside any boundary, steps shrink by up to this factor
_NEVER = 28.0  # a crossing with a probability below exp(−28) is ignored
_BENDING = 0.004  # the squared relative change in the noise on a distance that one step may cause
_REACHED = 1e-6  # if a jump leaves only this fraction of a distance, the rest is rounding error


@inlined
def careful_step(dt: float, distance: float, variance_rate: float) -> float:
    """A step that keeps the boundary three standard deviations away, within dt/8 to dt."""
    three_sigma = distance * distance / (9 * variance_rate)
    return max(dt / _REFINEMENT, three_sigma) if three_sigma < dt else dt


@inlined
def halfway_step(dt: float, distance: float, variance: float, speed: float) -> float:
    """A step in which the drift covers half the distance, so that a grazing path is seen to cross.

    That limit stops at variance/speed², below which the noise dominates.
    """
    speed = np.maximum(speed, 0.0)
    halfway = np.maximum(distance / 2, variance / speed) / speed
    return np.fmin(np.maximum(halfway, 1e-3 * dt), dt)


@inlined
def approach_step(model: Model, dt: float, x: State, t: float, boundary: int) -> float:
    """A step that shrinks near a threshold or absorbing level, where a bridge would be inaccurate.

    It is at most the `halfway_step`. If the noise on the distance varies, as at a curved boundary
    or where the noise fades, one standard deviation of it may cover only a fifth of the distance.
    """
    distance, variance = model.distances(x, t)[boundary], model.distance_variances(x, t)[boundary]
    h = halfway_step(dt, distance, variance, model.approach_speeds(x, t)[boundary])
    if model.CURVED:
        reach, bending = distance / (5 * np.sqrt(variance)), 0.0
        for k in range(model.NOISE_TERMS):
            noise = model.noise(k, x, t)
            ahead = model.distance_noise(k, model.moved(x, reach, noise), t)[boundary]
            behind = model.distance_noise(k, model.moved(x, -reach, noise), t)[boundary]
            bending = bending + (ahead - behind) ** 2
        five_sigma = reach * reach * np.maximum(1.0, 4 * _BENDING * variance / bending)
        h = np.fmin(np.maximum(five_sigma, 1e-16 * dt), h)
    return h


@inlined
def has_landed(model: Model, boundary: int, before: float, after: float) -> bool:
    """Whether a jump that took the distance from `before` to `after` has reached the boundary.

    This allows for rounding: ten jumps of 0.1 must reach a threshold at 1.
    """
    return after <= _REACHED * min(abs(before), model.rounding_scales()[boundary])


@inlined
def may_have_touched(before: float, after: float, variance: float) -> bool:
    """Whether a step ended beyond a boundary, or its bridge has any real chance of touching it."""
    return (after <= 0) | (2 * before * after < _NEVER * variance)


@compiled
def cross(
    model: Model, w: Walker, lane: int, h: float, before: State, after: State, variances: State
) -> None:
    """If the last step met a threshold or absorbing level, end the run at the time of crossing.

    `before` and `after` are the distances at the ends of the step, and `variances` are per unit
    time.
    """
    # An exponential variate exceeds 2 d₀ d₁/v with the bridge's probability. All boundaries share
    # one, so that two which coincide are touched together.
    exponential = random.exponential(w.rng, lane)
    first, earliest = -1, math.inf
    for i in range(model.ENDS):
        touched = after[i] <= 0 or 2 * before[i] * after[i] < exponential * h * variances[i]
        fraction = before[i] / (before[i] + abs(after[i]))
        if touched and fraction < earliest:
            first, earliest = i, fraction
    if first >= 0:
        if variances[first] > 0:
            ends = before[first], abs(after[first])
            earliest = hitting_fraction(ends[0], ends[1], h * variances[first], w.rng, lane)
        w.t[lane] -= h * (1 - earliest)
        _end(model, w, lane, first)


@inlined
def land(model: Model, w: Walker, lane: int, before: State, after: State) -> None:
    """End the run if a jump or the start lies on or beyond a threshold or an absorbing level."""
    for boundary in range(model.ENDS):
        if has_landed(model, boundary, before[boundary], after[boundary]):
            _end(model, w, lane, boundary)
            break


@inlined
def confine(model: Model, x: State, t: float) -> State:
    """The state x, moved back onto any wall that it lies beyond. So a jump stops at a wall."""
    for wall in range(model.BOUNDARIES - model.WALLS, model.BOUNDARIES):
        x = model.pushed(wall, x, max(0.0, -model.distances(x, t)[wall]))
    return x


@inlined
def reflect(
    model: Model, start: State, x: State, t: float, h: float, rng: Array, lane: int
) -> State:
    """The end x of a step from `start`, reflected at the walls by Skorokhod's rule.

    The minimum of the bridge is drawn, and x is pushed back by the depth to which that lies beyond
    the wall. The bridge's variance is the geometric mean of those at the start and on the wall.
    """
    for wall in range(model.BOUNDARIES - model.WALLS, model.BOUNDARIES):
        before, after = model.distances(start, t)[wall], model.distances(x, t)[wall]
        on_wall = model.distance_variances(model.pushed(wall, start, -before), t)[wall]
        variance = h * math.sqrt(max(model.distance_variances(start, t)[wall] * on_wall, 0.0))
        if may_have_touched(before, after, variance):
            spread = (after - before) ** 2 + 2 * variance * random.exponential(rng, lane)
            x = model.pushed(wall, x, max(0.0, (math.sqrt(spread) - before - after) / 2))
    return confine(model, x, t)


@inlined
def _end(model: Model, w: Walker, lane: int, boundary: int) -> None:
    w.status[lane] = PASSED if boundary < model.THRESHOLDS else ABSORBED
    w.cause[lane] = boundary


@compiled
def hitting_fraction(before: float, after: float, variance: float, rng: Array, lane: int) -> float:
    """Draw the time at which a bridge first touches zero, given that it does.

    The result is a fraction f of the step. f/(1 − f) is inverse Gaussian, with mean before/after
    and shape before²/variance. It is drawn as in Michael, Schucany and Haas, Generating random
    variates using transformations with multiple roots (1976).
    """
    spread = random.normal(rng, lane) ** 2 * variance / (2 * before)
    far = after + spread + math.sqrt(spread * (spread + 2 * after))
    if random.uniform(rng, lane) * (far + after) > far:
        far = after * after / far
    return before / (before + far)
