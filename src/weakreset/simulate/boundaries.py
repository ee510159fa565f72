"""Thresholds, absorbing levels and walls, including what the path does between two steps.

Between steps, each gap to a boundary is taken to be a Brownian bridge. With the gaps g₀ and g₁
at the ends, and the variance v over the step, it touches zero with probability exp(−2 g₀ g₁/v).
"""

import math

import numpy as np

from weakreset.simulate import random
from weakreset.simulate.compiled import Array, Model, State, compiled, inlined
from weakreset.simulate.walkers import ABSORBED, PASSED, Walker

_REFINEMENT = 8  # beside any boundary, steps shrink by up to this factor
_NEVER = 28.0  # a crossing with a probability below exp(−28) is not tried
_BENDING = 0.004  # the squared relative change of a gap's noise that one step may bring
_REACHED = 1e-6  # a jump that closes all but this share of a gap has closed it, but for rounding


@inlined
def careful_step(dt: float, gap: float, variance_rate: float) -> float:
    """A step in which noise is unlikely to close the gap."""
    three_sigma = gap * gap / (9 * variance_rate)
    return max(dt / _REFINEMENT, three_sigma) if three_sigma < dt else dt


@inlined
def approach_step(model: Model, dt: float, x: State, t: float, gap: int) -> float:
    """A step that follows the distance to a threshold or level, wherever the bridge would not do.

    The drift may close half the gap, so a path that only grazes the boundary is seen to cross it.
    Where the boundary is curved or the noise fades, the noise may close only a fifth of it.
    """
    distance, variance = model.distances(x, t)[gap], model.distance_variances(x, t)[gap]
    speed = np.maximum(model.approach_speeds(x, t)[gap], 0.0)
    halfway = np.maximum(distance / 2, variance / speed) / speed
    h = np.fmin(np.maximum(halfway, 1e-3 * dt), dt)
    if model.CURVED:
        reach, bending = distance / (5 * np.sqrt(variance)), 0.0
        for k in range(model.NOISE_TERMS):
            kick = model.noise(k, x, t)
            ahead = model.distance_noise(k, model.moved(x, reach, kick), t)[gap]
            behind = model.distance_noise(k, model.moved(x, -reach, kick), t)[gap]
            bending = bending + (ahead - behind) ** 2
        five_sigma = reach * reach * np.maximum(1.0, 4 * _BENDING * variance / bending)
        h = np.fmin(np.maximum(five_sigma, 1e-16 * dt), h)
    return h


@inlined
def has_landed(model: Model, gap: int, before: float, after: float) -> bool:
    """Whether a jump has met a boundary. Ten jumps of 0.1 must reach a threshold at 1."""
    return after <= _REACHED * min(abs(before), model.rounding_scales()[gap])


@inlined
def may_have_touched(before: float, after: float, variance: float) -> bool:
    return (after <= 0) | (2 * before * after < _NEVER * variance)


@compiled
def cross(
    model: Model, w: Walker, lane: int, h: float, before: State, after: State, variances: State
) -> None:
    """End the run at the time of the crossing, if the last step met a threshold or level."""
    exponential = random.exponential(w.rng, lane)  # one for all gaps, so that equal gaps fare alike
    first, earliest = -1, math.inf
    for gap in range(model.BOUNDARIES - model.WALLS):
        touched = after[gap] <= 0 or 2 * before[gap] * after[gap] < exponential * h * variances[gap]
        fraction = before[gap] / (before[gap] + abs(after[gap]))
        if touched and fraction < earliest:
            first, earliest = gap, fraction
    if first >= 0:
        if variances[first] > 0:
            ends = before[first], abs(after[first])
            earliest = _hitting_fraction(ends[0], ends[1], h * variances[first], w.rng, lane)
        w.t[lane] -= h * (1 - earliest)
        _end(model, w, lane, first)


@inlined
def land(model: Model, w: Walker, lane: int, before: State, after: State) -> None:
    """End the run if a jump or the start lies on or beyond a threshold or an absorbing level."""
    for gap in range(model.BOUNDARIES - model.WALLS):
        if has_landed(model, gap, before[gap], after[gap]):
            _end(model, w, lane, gap)
            break


@inlined
def confine(model: Model, x: State, t: float) -> State:
    """A jump stops at a wall."""
    for gap in range(model.BOUNDARIES - model.WALLS, model.BOUNDARIES):
        x = model.pushed(gap, x, max(0.0, -model.distances(x, t)[gap]))
    return x


@inlined
def reflect(
    model: Model, start: State, x: State, t: float, h: float, rng: Array, lane: int
) -> State:
    """Push x back by as much as the bridge from `start` went into each wall (Skorokhod)."""
    for gap in range(model.BOUNDARIES - model.WALLS, model.BOUNDARIES):
        before, after = model.distances(start, t)[gap], model.distances(x, t)[gap]
        on_wall = model.distance_variances(model.pushed(gap, start, -before), t)[gap]
        variance = h * math.sqrt(max(model.distance_variances(start, t)[gap] * on_wall, 0.0))
        if may_have_touched(before, after, variance):
            spread = (after - before) ** 2 + 2 * variance * random.exponential(rng, lane)
            x = model.pushed(gap, x, max(0.0, (math.sqrt(spread) - before - after) / 2))
    return confine(model, x, t)


@inlined
def _end(model: Model, w: Walker, lane: int, gap: int) -> None:
    w.status[lane] = PASSED if gap < model.THRESHOLDS else ABSORBED
    w.cause[lane] = gap


@compiled
def _hitting_fraction(before: float, after: float, variance: float, rng: Array, lane: int) -> float:
    """When a bridge that touches zero first does so, as a fraction f of the step.

    f/(1 − f) is inverse Gaussian, with mean before/after and shape before²/variance.
    """
    spread = random.normal(rng, lane) ** 2 * variance / (2 * before)
    far = after + spread + math.sqrt(spread * (spread + 2 * after))
    if random.uniform(rng, lane) * (far + after) > far:
        far = after * after / far
    return before / (before + far)
