"""The boundaries of protocols.py: thresholds, absorbing levels and the conditions of events.

Each has a distance, which is positive while its condition is false. The distance belongs to each
copy, or else is `JOINT`: a function of reductions, whose noise follows by the chain rule. A
crossing within a step is found by the Brownian bridge of boundaries.py, which also draws its time.

The state at that time must have the law of a path that first meets the boundary then. So the step
is taken again, up to that time. It is repeated until no other copy crosses, and the noise is
conditioned on the crossing by a projection, which is exact for a Gaussian step.

A condition that is true is watched too. Noise that touches its boundary from within makes it false
and true again at once, so its event fires there.

In this module `seen` is a model whose reductions are up to date.
"""

import math

from weakreset.simulate import boundaries
from weakreset.simulate.copies import Copies, is_awake, move, remember, updated
from weakreset.simulate.interface import ProtocolModel, State
from weakreset.simulate.jit import compiled, inlined
from weakreset.simulate.program import JOINT
from weakreset.simulate.walkers import ABSORBED, ENDLESS, PASSED, Walker

# A condition is armed while it is false. Once it turns true it is pending, until it has fired.
# One is creeping if the state tends to its boundary for ever, and has come within rounding of it.
_ARMED, _CREEPING, _PENDING, _FIRED = range(4)
_CREEP = 10  # steps that the state would need for the rest of the way, from which it is creeping
_SHORTEST = 1e-3  # of the longest step
_RETRIES = 1000


@inlined
def _columns(model: ProtocolModel, c: Copies, boundary: int) -> int:
    return 1 if model.combines(boundary) == JOINT else len(c.work)


@inlined
def triggered(seen: ProtocolModel, w: Walker, c: Copies) -> tuple[int, int]:
    """End the run if it has met an end. Else give an event and a copy that fire now, or −1."""
    t, event, owner = w.t[0], -1, 0
    for i in range(seen.ENDS):
        for copy in range(_columns(seen, c, i)):
            if seen.distances(seen.load(c.x, copy), t)[i] <= 0:
                w.status[0], w.cause[0] = PASSED if i < seen.THRESHOLDS else ABSORBED, i
                return -1, 0
    for i in range(seen.ENDS, seen.BOUNDARIES - seen.WALLS):
        # A shared clock with a distance for each copy has a condition that any copy can fulfil.
        shared, held = seen.hits(seen.event_of(i)) > 0, False
        for copy in range(_columns(seen, c, i) if shared else 0):
            held |= c.phases[i, copy] >= _PENDING
        for copy in range(_columns(seen, c, i)):
            if c.phases[i, copy] != _PENDING and (shared or is_awake(seen, c, copy, t)):
                x = seen.load(c.x, copy)
                if seen.distances(x, t)[i] > 0:
                    c.phases[i, copy] = _ARMED
                elif c.phases[i, copy] == _CREEPING and _is_in_slack(seen, x, t, i):
                    continue
                elif c.phases[i, copy] < _PENDING:
                    c.phases[i, copy], held = _FIRED if held else _PENDING, shared
            if c.phases[i, copy] == _PENDING and event < 0:
                c.phases[i, copy], event, owner = _FIRED, seen.event_of(i), copy
    return event, owner


@inlined
def _is_in_slack(seen: ProtocolModel, x: State, t: float, i: int) -> bool:
    """Whether a distance is 0 but for rounding."""
    return -2 * seen.slacks(x, t)[i] < seen.distances(x, t)[i] <= 0


@inlined
def safe_step(seen: ProtocolModel, w: Walker, c: Copies, longest: float) -> float:
    """Record the distances and their variances, and return a step that resolves every approach."""
    t, h = w.t[0], longest
    for i in range(seen.BOUNDARIES - seen.WALLS):
        joint = seen.combines(i) == JOINT
        for copy in range(_columns(seen, c, i)):
            x = seen.load(c.x, copy)
            distance, (variance, speed) = seen.distances(x, t)[i], _motion(seen, c, i, copy, t)
            c.gaps[i, copy], c.variances[i, copy] = distance, variance
            if distance > 0:
                careful = boundaries.careful_step(longest, distance, variance)
                if joint:  # another copy may take the lead within a step, which no bridge sees
                    careful = boundaries.careful_step(careful, distance, variance)
                    h = min(h, boundaries.halfway_step(longest, distance, variance, speed))
                elif variance > 0 or speed > 0:
                    h = min(h, boundaries.approach_step(seen, longest, x, t, i))
                h = min(h, careful)
            elif variance > 0:
                # Noise would cross a boundary that it starts on infinitely often.
                on_it = distance * distance < 1e-12 * variance * longest
                if on_it and not seen.is_idempotent(seen.event_of(i)):
                    w.status[0], w.cause[0] = ENDLESS, seen.event_of(i)
                elif not on_it:
                    c.gaps[i, copy] = -distance
                    h = min(h, boundaries.careful_step(longest, distance, variance))
            elif speed < 0:  # the condition is about to be false, if only for a moment
                h = min(h, max(distance / speed / 2, _SHORTEST * longest))
                if 4 * distance > speed * _SHORTEST * longest:
                    c.variances[i, copy] = speed  # for `check_escapes`
    for copy in range(len(c.work)):
        if is_awake(seen, c, copy, t):
            h = min(h, boundaries.solitary_step(seen, longest, seen.load(c.x, copy), t))
    return h


@inlined
def check_escapes(seen: ProtocolModel, w: Walker, c: Copies, h: float) -> None:
    """Fail the run if a condition has turned false and true again within the shortest step.

    Its firings then accumulate, as do the bounces of a ball.
    """
    for i in range(seen.ENDS, seen.BOUNDARIES - seen.WALLS):
        for copy in range(_columns(seen, c, i)):
            left = 4 * c.gaps[i, copy] > h * c.variances[i, copy] < 0
            if left and seen.distances(seen.load(c.x, copy), w.t[0])[i] < 2 * c.gaps[i, copy]:
                w.status[0], w.cause[0] = ENDLESS, seen.event_of(i)


@inlined
def _motion(seen: ProtocolModel, c: Copies, i: int, copy: int, t: float) -> tuple[float, float]:
    """The variance of a distance per unit time, and the speed with which it shrinks."""
    x = seen.load(c.x, copy)
    variance, speed = seen.distance_variances(x, t)[i], seen.approach_speeds(x, t)[i]
    if seen.combines(i) != JOINT:
        return (variance, speed) if is_awake(seen, c, copy, t) else (0.0, 0.0)
    for other in range(len(c.work) if seen.JOINT else 0):
        for k in range(seen.NOISE_TERMS):
            variance += _joint_slope(seen, c, i, other, k, t) ** 2
        speed -= _joint_slope(seen, c, i, other, seen.NOISE_TERMS, t)
    return variance, speed


@compiled
def _joint_slope(seen: ProtocolModel, c: Copies, i: int, copy: int, k: int, t: float) -> float:
    """How noise term k of one copy moves a joint distance. The drift counts as the last term."""
    slope, slopes = 0.0, seen.term_slopes(k, seen.load(c.x, copy), t)
    for j in range(seen.COLLECTIVES if is_awake(seen, c, copy, t) else 0):
        weight = 1.0 * (c.leaders[j] == copy) if seen.ranks()[j] else 1 / len(c.work)
        slope += weight * seen.sensitivities(i, t)[j] * slopes[j]
    return slope


@inlined
def step_to_crossing(
    model: ProtocolModel, w: Walker, c: Copies, t: float, h: float
) -> tuple[float, float, bool]:
    """Take a step of h, or less if a boundary is crossed. Returns its length, its hazard, and
    whether one was."""
    spent = move(model, w, c, t, h)
    i, copy, fraction = _first_crossing(model, w, c, t, h)
    if i < 0:
        return h, spent, False
    # Without noise the time is interpolated. If that falls short, the next step makes up for it.
    # It aims a little into the slack, so that the move cannot be lost in the rounding of the state.
    seen = updated(model, c, c.x, t + h)
    slack = abs(seen.slacks(seen.load(c.x, copy), t + h)[i]) if c.variances[i, copy] == 0 else 0.0
    h = min(h, max(h * fraction * (1 + 1e-6 + 1e-3 * slack / c.gaps[i, copy]), 4e-16 * t))
    _watch_only_others(model, c, i, copy)
    for _ in range(_RETRIES):
        spent = move(model, w, c, t, h)
        if c.variances[i, copy] > 0:
            _project(model, c, i, copy, t, h)
        if _first_crossing(model, w, c, t, h)[0] < 0:
            break
    c.phases[i, copy] = _ARMED
    return h, spent, True


@inlined
def _watch_only_others(model: ProtocolModel, c: Copies, crossed: int, owner: int) -> None:
    """Keep the noisy distances of the copies other than the one that has crossed, and no more."""
    for i in range(model.BOUNDARIES - model.WALLS):
        for copy in range(_columns(model, c, i)):
            is_owner = copy == owner and model.combines(crossed) != JOINT
            if is_owner or model.combines(i) == JOINT or not c.variances[i, copy] > 0:
                c.gaps[i, copy] = min(c.gaps[i, copy], 0.0)


@compiled
def _first_crossing(
    model: ProtocolModel, w: Walker, c: Copies, t: float, h: float
) -> tuple[int, int, float]:
    """The boundary and the copy that cross first, and the fraction of the step by then."""
    seen, first, owner, earliest = updated(model, c, c.x, t + h), -1, 0, math.inf
    for copy in range(len(c.work) if seen.BOUNDARIES > seen.WALLS else 0):
        before, variances = c.gaps[:, copy], c.variances[:, copy]
        distances, after, near = seen.distances(seen.load(c.x, copy), t + h), c.ends, False
        for i in range(seen.BOUNDARIES - seen.WALLS):
            after[i] = -distances[i] if c.phases[i, copy] == _FIRED else distances[i]
            if before[i] > 0:
                near |= boundaries.may_have_touched(before[i], after[i], h * variances[i])
        if near:
            wall = (
                math.inf
                if seen.JOINT
                else boundaries.wall_reach(seen, seen.load(c.before, copy), t)
            )
            i, fraction = boundaries.first_crossing(
                seen, w, 0, h, before, after, variances, wall, 0.0
            )
            if i >= 0 and fraction < earliest:
                first, owner, earliest = i, copy, fraction
    return first, owner, earliest


@compiled
def finish_instant(
    model: ProtocolModel, w: Walker, c: Copies, instant: float, longest: float
) -> None:
    """Move on to the last crossing or timer of this instant, so that all are due together."""
    t, lag = w.t[0], 0.0
    seen = updated(model, c, c.x, t)
    for i in range(seen.BOUNDARIES - seen.WALLS):
        for copy in range(_columns(seen, c, i)):
            x = seen.load(c.x, copy)
            distance = seen.distances(x, t)[i] + max(seen.slacks(x, t)[i], 0.0)
            variance, speed = _motion(seen, c, i, copy, t)
            if variance == 0 and 0 < distance <= speed * instant:
                lag = max(lag, 1.001 * distance / speed)
            is_slow = variance == 0 and 0 < _CREEP * speed * longest < distance
            if is_slow and c.phases[i, copy] == _ARMED and _is_in_slack(seen, x, t, i):
                c.phases[i, copy] = _CREEPING
    for copy in range(len(c.work)):
        for event in range(seen.TIMERS):
            if c.timers[event, copy] <= t + instant:
                lag = max(lag, c.timers[event, copy] - t)
        if c.wake[copy] <= t + instant:
            lag = max(lag, c.wake[copy] - t)
    if lag > 0:
        remember(model, c)
        w.hazard[0] -= move(seen, w, c, t, lag)
        w.t[0] += lag


@compiled
def _project(model: ProtocolModel, c: Copies, i: int, owner: int, t: float, h: float) -> None:
    """Move the state along its noise to just beyond a boundary, by Newton's method."""
    joint, margin = model.combines(i) == JOINT, 1e-9 * math.sqrt(h * c.variances[i, owner])
    for attempt in range(24):
        seen = updated(model, c, c.x, t + h)
        distance = seen.distances(seen.load(c.x, owner), t + h)[i]
        variance, _ = _motion(seen, c, i, owner, t)
        if -2 * margin <= distance <= 0 or not variance > 0:
            break
        margin *= 1 if attempt < 4 else 4  # it may be lost in the rounding of the state
        for copy in range(0 if joint else owner, len(c.work) if joint else owner + 1):
            start = x = seen.load(c.x, copy)
            for k in range(seen.NOISE_TERMS):
                slope = seen.distance_noise(k, start, t)[i]
                if joint:
                    slope = _joint_slope(seen, c, i, copy, k, t)
                x = seen.moved(x, -(distance + margin) * slope / variance, seen.noise(k, start, t))
            seen.store(c.x, copy, boundaries.confine(seen, x, t))
