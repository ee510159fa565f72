"""Thresholds, absorbing levels and reflecting walls, including crossings within a step.

Within a step, the distance to each boundary is taken to be a Brownian bridge. If the distances at
its ends are d₀ and d₁, and the noise adds the variance v over the step, then

    P(the path touches the boundary) = exp(−2 d₀ d₁/v).

Without this test, passage times would have an error of order √h. See Gobet, Weak approximation of
killed diffusion using Euler schemes (2000).

A bridge knows of one boundary only. So steps shrink until a second one is out of reach, and the
nearest boundary hides any that lie behind it.

The index `boundary` counts the thresholds first, then the absorbing levels, then the walls. The
first two kinds end a run. `w` is a walker: see walkers.py.
"""

import math

import numpy as np

from weakreset.simulate import random
from weakreset.simulate.compile.jit import compiled, inlined
from weakreset.simulate.interface import Array, Model, State
from weakreset.simulate.kernels.walkers import ABSORBED, PASSED, Walker

_REFINEMENT = 8  # beside any boundary, steps shrink by up to this factor
_NEVER = 28.0  # a crossing with a probability below exp(−28) is ignored
_BENDING = 0.004  # the squared relative change in the noise on a distance that one step may cause
_REACHED = 1e-6  # if a jump leaves only this fraction of a distance, the rest is rounding error
_TWO_AT_ONCE = 512  # beside two boundaries, steps shrink by up to this factor
_AS_NEAR = 1 + 1e-9  # the ratio of two reaches that differ only by rounding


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
    speed = np.abs(np.maximum(speed, 0.0))  # −0 would turn the endless step into the shortest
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
        reach, bending = five_sigma_reach(distance, variance), 0.0
        for k in range(model.NOISE_TERMS):
            noise = model.noise(k, x, t)
            ahead = model.distance_noise(k, model.moved(x, reach, noise), t)[boundary]
            behind = model.distance_noise(k, model.moved(x, -reach, noise), t)[boundary]
            bending = bending + (ahead - behind) ** 2
        h = np.fmin(curved_step(dt, reach, variance, bending), h)
    return h


@inlined
def five_sigma_reach(distance: float, variance: float) -> float:
    """The square root of the time in which the noise covers a fifth of the distance."""
    return distance / (5 * np.sqrt(variance))


@inlined
def curved_step(dt: float, reach: float, variance: float, bending: float) -> float:
    """`bending` is the squared change of the noise on a distance, between ± the `reach`."""
    five_sigma = reach * reach * np.maximum(1.0, np.divide(4 * _BENDING * variance, bending))
    return np.maximum(five_sigma, 1e-16 * dt)


@inlined
def reach(distance: float, variance_rate: float) -> float:
    """The time in which one standard deviation of the noise covers a distance that lies ahead."""
    ahead = (distance >= 0) & (variance_rate > 0)
    return distance * distance / variance_rate if ahead else math.inf


@inlined
def _own_reach(model: Model, x: State, t: float, boundary: int) -> float:
    """The `reach` of a boundary, if one copy alone can meet it."""
    time = reach(model.distances(x, t)[boundary], model.distance_variances(x, t)[boundary])
    return math.inf if model.is_joint(boundary) else time


@inlined
def wall_reach(model: Model, x: State, t: float) -> float:
    nearest = math.inf
    for wall in range(model.BOUNDARIES - model.WALLS, model.BOUNDARIES):
        nearest = min(nearest, _own_reach(model, x, t, wall))
    return nearest


@inlined
def solitary_step(model: Model, dt: float, x: State, t: float) -> float:
    """A step that keeps all boundaries but the nearest five standard deviations away.

    Boundaries that coincide count as one. So do the walls, which act on different variables.
    """
    if model.BOUNDARIES < 2:
        return dt
    leader, nearest, second = 0, math.inf, math.inf
    for boundary in range(model.BOUNDARIES):
        time = _own_reach(model, x, t, boundary)
        leader, nearest = boundary if time < nearest else leader, min(time, nearest)
    for boundary in range(model.BOUNDARIES):
        time = _own_reach(model, x, t, boundary)
        coincides = (model.family(boundary) == model.family(leader)) & (time <= 1.001 * nearest)
        are_walls = min(boundary, leader) >= model.BOUNDARIES - model.WALLS
        second = min(second, math.inf if coincides | are_walls else time)
    return min(dt, max(second / 25, dt / _TWO_AT_ONCE))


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
def first_crossing(
    model: Model,
    w: Walker,
    lane: int,
    h: float,
    before: State | Array,
    after: State | Array,
    variances: State | Array,
    wall: float,
    instant: float,
) -> tuple[int, float]:
    """The boundary that a step of h has met first, or −1, and the fraction of the step by then.

    `before` and `after` are the distances at its ends, and `variances` are per unit time. `wall` is
    the `wall_reach` at its start. Without noise, a boundary counts as met if it is only an
    `instant` away, and of two that are so close in time the one that is listed first wins.
    """
    first, earliest = -1, math.inf
    for family in range(model.BOUNDARIES - model.WALLS):
        if model.family(family) != family:
            continue
        # An exponential variate exceeds 2 d₀ d₁/v with the bridge's probability. A family shares
        # one, so that no boundary is touched without those in front of it.
        exponential, met, nearest = random.exponential(w.rng, lane), -1, math.inf
        for i in range(model.BOUNDARIES - model.WALLS):
            time = reach(before[i], variances[i]) if model.family(i) == family else math.inf
            variance = h * variances[i] if time <= _AS_NEAR * wall else 0.0
            touched = after[i] <= 0 or 2 * before[i] * after[i] < exponential * variance
            if touched and before[i] > 0 and _AS_NEAR * time < nearest:
                met, nearest = i, time
        if met >= 0:
            ends = before[met], abs(after[met])
            fraction = hitting_fraction(ends[0], ends[1], h * variances[met], w.rng, lane)
            first, earliest = met if fraction < earliest else first, min(fraction, earliest)
    for i in range(model.BOUNDARIES - model.WALLS):
        if before[i] > 0 and not variances[i] > 0 and before[i] > after[i]:
            fraction = before[i] / (before[i] - after[i])
            if (fraction - 1) * h <= instant and (earliest - fraction) * h > instant:
                first, earliest = i, fraction
    return first, min(earliest, 1.0)


@inlined
def cross(
    model: Model,
    w: Walker,
    lane: int,
    h: float,
    before: State,
    after: State,
    variances: State,
    wall: float,
    instant: float,
) -> None:
    """If the last step met a threshold or absorbing level, end the run at the time of crossing."""
    first, fraction = first_crossing(model, w, lane, h, before, after, variances, wall, instant)
    if first >= 0:
        w.t[lane] -= h * (1 - fraction)
        end(model, w, lane, first)


@inlined
def land(model: Model, w: Walker, lane: int, before: State, after: State) -> None:
    """End the run if a jump or the start lies on or beyond a threshold or an absorbing level."""
    for boundary in range(model.ENDS):
        if has_landed(model, boundary, before[boundary], after[boundary]):
            end(model, w, lane, boundary)
            break


@inlined
def confine(model: Model, x: State, t: float) -> State:
    """The state x, moved back onto any wall that it lies beyond. So a jump stops at a wall."""
    for wall in range(model.BOUNDARIES - model.WALLS, model.BOUNDARIES):
        depth = -model.distances(x, t)[wall]
        x = model.pushed(wall, x, max(0.0, depth))
        # The second push removes the rounding error of the first.
        x = model.pushed(wall, x, -model.distances(x, t)[wall] if depth > 0 else 0.0)
    return x


@inlined
def reflect(
    model: Model, start: State, x: State, t: float, h: float, rng: Array, lane: int, common: float
) -> State:
    """The end x of a step from `start`, reflected at the walls by Skorokhod's rule.

    The minimum of the bridge is drawn, and x is pushed back by the depth to which that lies beyond
    the wall. The bridge's variance is the geometric mean of those at the start and on the wall.
    A wall on or behind another boundary has no bridge, since a path meets that one first.

    Copies that share a noise also share its minimum, which the exponential variate `common` gives.
    """
    other = math.inf
    if model.WALLS:
        for boundary in range(model.BOUNDARIES - model.WALLS):
            other = min(other, _own_reach(model, start, t, boundary))
    for wall in range(model.BOUNDARIES - model.WALLS, model.BOUNDARIES):
        before, after = model.distances(start, t)[wall], model.distances(x, t)[wall]
        on_wall = model.distance_variances(model.pushed(wall, start, -before), t)[wall]
        variance = h * math.sqrt(max(model.distance_variances(start, t)[wall] * on_wall, 0.0))
        hidden = other < math.inf and other <= _AS_NEAR * _own_reach(model, start, t, wall)
        # Without noise, `confine` alone puts x exactly on the wall.
        if variance > 0 and may_have_touched(before, after, variance) and not hidden:
            exponential = random.exponential(rng, lane)
            if model.COMMON_NOISE and random.uniform(rng, lane) < common_share(model, x, t, wall):
                exponential = common
            spread = (after - before) ** 2 + 2 * variance * exponential
            x = model.pushed(wall, x, max(0.0, (math.sqrt(spread) - before - after) / 2))
    return confine(model, x, t)


@inlined
def common_share(model: Model, x: State, t: float, boundary: int) -> float:
    """The part of the variance of a distance that is due to noise which all copies share."""
    common = 0.0
    for k in range(model.NOISE_TERMS):
        common += model.is_common(k) * model.distance_noise(k, x, t)[boundary] ** 2
    return common / model.distance_variances(x, t)[boundary]


@inlined
def end(model: Model, w: Walker, lane: int, boundary: int) -> None:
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
