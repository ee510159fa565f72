"""The boundaries of a group of copies: thresholds, absorbing levels and the conditions of events.

Each has a distance, which is positive while its condition is false. The distance belongs to each
copy, or else is *joint*: a function of reductions, whose noise follows by the chain rule. A
crossing within a step is found by the Brownian bridge of boundaries.py, which also draws its time.

The state at that time must have the law of a path that first meets the boundary then. So the step
is taken again, up to that time. It is repeated until no other copy crosses, and the noise is
conditioned on the crossing by a projection, which is exact for a Gaussian step.

A condition that is true is watched too. Noise that touches its boundary from within makes it false
and true again at once, so its event fires there.

In this module `seen` is a model whose reductions are up to date.
"""

import math

from weakreset.simulate.compile.jit import compiled, inlined
from weakreset.simulate.interface import Model, State
from weakreset.simulate.kernels import boundaries
from weakreset.simulate.kernels.group import Copies, is_awake, move, remember, restore, updated
from weakreset.simulate.kernels.step_rule import SHORTEST
from weakreset.simulate.kernels.walkers import ENDLESS, Walker

# A condition is armed while it is false. Once it turns true it is pending, until it has fired.
# One is creeping if the state tends to its boundary for ever, and has come within rounding of it.
_ARMED, _CREEPING, _PENDING, _FIRED = range(4)
_CREEP = 10  # steps that the state would need for the rest of the way, from which it is creeping
_RETRIES = 1000


@inlined
def _columns(model: Model, c: Copies, boundary: int) -> int:
    return 1 if model.is_joint(boundary) else len(c.work)


@inlined
def triggered(seen: Model, w: Walker, c: Copies) -> tuple[int, int]:
    """End the run if it has met an end. Else give an event and a copy that fire now, or −1."""
    t, event, owner = w.t[c.lane], -1, 0
    for i in range(seen.ENDS):
        for copy in range(_columns(seen, c, i)):
            if seen.distances(seen.load(c.x, copy), t)[i] <= 0:
                boundaries.end(seen, w, c.lane, i)
                return -1, 0
    for i in range(seen.ENDS, seen.ENDS + seen.TRIGGERS):
        # A shared clock with a distance for each copy has a condition that any copy can fulfil.
        shared, held = seen.hits(seen.event_of(i)) > 0, False
        if shared:
            for copy in range(_columns(seen, c, i)):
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
def _is_in_slack(seen: Model, x: State, t: float, i: int) -> bool:
    """Whether a distance is 0 but for rounding."""
    return -2 * seen.slacks(x, t)[i] < seen.distances(x, t)[i] <= 0


@inlined
def is_creeping(model: Model, c: Copies) -> bool:
    """Whether the first copy is. Only `triggered` can tell when that ends."""
    creeping = False
    for i in range(model.ENDS, model.ENDS + model.TRIGGERS):
        creeping |= c.phases[i, 0] == _CREEPING
    return creeping


@inlined
def watch(seen: Model, w: Walker, c: Copies, longest: float) -> float:
    """Record the distances at the start of a step. Returns a step that resolves the joint ones."""
    t, h = w.t[c.lane], longest
    for i in range(seen.ENDS + seen.TRIGGERS):
        for copy in range(_columns(seen, c, i)):
            x = seen.load(c.x, copy)
            distance, (variance, speed) = seen.distances(x, t)[i], _motion(seen, c, i, copy, t)
            c.gaps[i, copy], c.variances[i, copy], c.leaving[i, copy] = distance, variance, 0.0
            if distance <= 0 and variance > 0:
                # Noise would cross a boundary that it starts on infinitely often.
                on_it = distance * distance < 1e-12 * variance * longest
                if not on_it:
                    c.gaps[i, copy] = -distance
                elif not seen.is_idempotent(seen.event_of(i)):
                    w.status[c.lane], w.cause[c.lane] = ENDLESS, seen.event_of(i)
            elif distance <= 0 and 4 * distance > speed * SHORTEST * longest:
                c.leaving[i, copy] = -speed
            if seen.is_joint(i):
                h = min(h, _joint_step(seen, c, i, t, longest, distance, speed))
        if seen.COMMON_NOISE and not seen.is_joint(i):
            _leave_common_noise_to_leader(seen, c, i, t)
    return h


@inlined
def _joint_step(
    seen: Model, c: Copies, i: int, t: float, longest: float, distance: float, speed: float
) -> float:
    """What `step_rule.step_near_exits` does for the distance of one copy."""
    variance = c.variances[i, 0]
    careful = boundaries.careful_step(longest, distance, variance)
    if distance <= 0:
        leaves = speed < 0 and not variance > 0
        return max(distance / speed / 2, SHORTEST * longest) if leaves else careful
    # Another copy may take the lead within a step, which no bridge sees.
    h = boundaries.careful_step(careful, distance, variance)
    if seen.JOINT_CURVED and variance > 0:
        h = min(h, _curved_step(seen, c, i, t, longest))
    return min(h, boundaries.halfway_step(longest, distance, variance, speed))


@inlined
def _leave_common_noise_to_leader(seen: Model, c: Copies, i: int, t: float) -> None:
    """A noise that all copies share can carry only the nearest of them to a boundary first."""
    leader = 0
    for copy in range(len(c.work)):
        leader = copy if c.gaps[i, copy] < c.gaps[i, leader] else leader
    for copy in range(len(c.work)):
        if copy != leader and c.variances[i, copy] > 0:
            c.variances[i, copy] *= 1 - boundaries.common_share(seen, seen.load(c.x, copy), t, i)


@inlined
def check_escapes(seen: Model, w: Walker, c: Copies, h: float) -> None:
    """Fail the run if a condition has turned false and true again within the shortest step.

    Its firings then accumulate, as do the bounces of a ball.
    """
    for i in range(seen.ENDS, seen.ENDS + seen.TRIGGERS):
        for copy in range(_columns(seen, c, i)):
            gap, now = c.gaps[i, copy], seen.distances(seen.load(c.x, copy), w.t[c.lane])[i]
            if c.leaving[i, copy] > 0 and h * c.leaving[i, copy] > -4 * gap and now < 2 * gap:
                w.status[c.lane], w.cause[c.lane] = ENDLESS, seen.event_of(i)


@inlined
def _motion(seen: Model, c: Copies, i: int, copy: int, t: float) -> tuple[float, float]:
    """The variance of a distance per unit time, and the speed with which it shrinks."""
    x = seen.load(c.x, copy)
    variance, speed = seen.distance_variances(x, t)[i], seen.approach_speeds(x, t)[i]
    if not seen.is_joint(i):
        return (variance, speed) if is_awake(seen, c, copy, t) else (0.0, 0.0)
    if seen.JOINT:
        for k in range(seen.NOISE_TERMS):
            together = apart = (
                0.0  # the amplitudes of a common noise add, and else the variances do
            )
            for other in range(len(c.work)):
                slope = _joint_slope(seen, c, i, other, k, t, 0.0)
                together, apart = together + slope, apart + slope * slope
            variance += together * together if seen.is_common(k) else apart
        for other in range(len(c.work)):
            speed -= _joint_slope(seen, c, i, other, seen.NOISE_TERMS, t, 0.0)
    return variance, speed


@compiled
def _curved_step(seen: Model, c: Copies, i: int, t: float, longest: float) -> float:
    """What `boundaries.approach_step` does at a curved boundary, for a joint distance."""
    reach, bending = boundaries.five_sigma_reach(c.gaps[i, 0], c.variances[i, 0]), 0.0
    if reach * reach >= longest:
        return longest
    for copy in range(len(c.work)):
        for k in range(seen.NOISE_TERMS):
            ahead = _joint_slope(seen, c, i, copy, k, t, reach)
            bending += (ahead - _joint_slope(seen, c, i, copy, k, t, -reach)) ** 2
    return boundaries.curved_step(longest, reach, c.variances[i, 0], bending)


@compiled
def _joint_slope(
    seen: Model, c: Copies, i: int, copy: int, k: int, t: float, shift: float
) -> float:
    """How noise term k of one copy moves a joint distance, once it has moved that copy by `shift`.

    The drift counts as the last term.
    """
    x = seen.load(c.x, copy)
    slope, slopes = 0.0, seen.term_slopes(k, seen.moved(x, shift, seen.noise(k, x, t)), t)
    if is_awake(seen, c, copy, t):
        for j in range(seen.COLLECTIVES):
            weight = 1.0 * (c.leaders[j] == copy) if seen.ranks()[j] else 1 / len(c.work)
            slope += weight * seen.sensitivities(i, t)[j] * slopes[j]
    return slope


@compiled
def cut_at_crossing(
    model: Model, w: Walker, c: Copies, h: float, spent: float
) -> tuple[float, float, bool]:
    """If the last step has crossed a boundary, take it again up to there.

    Returns its length, the hazard that it has spent, and whether it has crossed.
    """
    t = w.t[c.lane]
    i, copy, fraction = _first_crossing(model, w, c, t, h)
    if i < 0:
        return h, spent, False
    if model.COMMON_NOISE:  # an SDE has only ends, and its state there is not recorded
        boundaries.end(model, w, c.lane, i)
        return h * fraction, spent, False
    # Without noise the time is interpolated. If that falls short, the next step makes up for it.
    # It aims a little into the slack, so that the move cannot be lost in the rounding of the state.
    seen = updated(model, c, c.x, t + h)
    slack = abs(seen.slacks(seen.load(c.x, copy), t + h)[i]) if c.variances[i, copy] == 0 else 0.0
    h = min(h, max(h * fraction * (1 + 1e-6 + 1e-3 * slack / c.gaps[i, copy]), 4e-16 * t))
    _watch_only_others(model, c, i, copy)
    for _ in range(_RETRIES):
        restore(model, c)
        spent = move(model, w, c, t, h)
        if c.variances[i, copy] > 0:
            _project(model, c, i, copy, t, h)
        if _first_crossing(model, w, c, t, h)[0] < 0:
            break
    c.phases[i, copy] = _ARMED
    return h, spent, True


@inlined
def _watch_only_others(model: Model, c: Copies, crossed: int, owner: int) -> None:
    """Keep the noisy distances of the copies other than the one that has crossed, and no more."""
    for i in range(model.ENDS + model.TRIGGERS):
        for copy in range(_columns(model, c, i)):
            is_owner = copy == owner and not model.is_joint(crossed)
            if is_owner or model.is_joint(i) or not c.variances[i, copy] > 0:
                c.gaps[i, copy] = min(c.gaps[i, copy], 0.0)


@compiled
def _first_crossing(
    model: Model, w: Walker, c: Copies, t: float, h: float
) -> tuple[int, int, float]:
    """The boundary and the copy that cross first, and the fraction of the step by then."""
    seen, first, owner, earliest = updated(model, c, c.x, t + h), -1, 0, math.inf
    for copy in range(len(c.work)):
        before, variances = c.gaps[:, copy], c.variances[:, copy]
        distances, after, near = seen.distances(seen.load(c.x, copy), t + h), c.ends, False
        for i in range(model.ENDS + model.TRIGGERS):
            after[i] = -distances[i] if c.phases[i, copy] == _FIRED else distances[i]
            if before[i] > 0:
                near |= boundaries.may_have_touched(before[i], after[i], h * variances[i])
        if near:
            wall = (
                math.inf
                if model.JOINT
                else boundaries.wall_reach(seen, seen.load(c.before, copy), t)
            )
            i, fraction = boundaries.first_crossing(
                seen, w, c.lane, h, before, after, variances, wall, 0.0
            )
            if i >= 0 and fraction < earliest:
                first, owner, earliest = i, copy, fraction
    return first, owner, earliest


@compiled
def finish_instant(model: Model, w: Walker, c: Copies, instant: float, longest: float) -> None:
    """Move on to the last crossing or timer of this instant, so that all are due together."""
    t, lag = w.t[c.lane], 0.0
    seen = updated(model, c, c.x, t)
    for i in range(model.ENDS + model.TRIGGERS):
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
        for event in range(model.TIMERS):
            if t < c.timers[event, copy] <= t + instant:
                lag = max(lag, c.timers[event, copy] - t)
        if c.wake[copy] <= t + instant:
            lag = max(lag, c.wake[copy] - t)
    if lag > 0:
        remember(model, c)
        w.hazard[c.lane] -= move(seen, w, c, t, lag)
        w.t[c.lane] += lag


@compiled
def _project(model: Model, c: Copies, i: int, owner: int, t: float, h: float) -> None:
    """Move the state along its noise to just beyond a boundary, by Newton's method."""
    joint, margin = model.is_joint(i), 1e-9 * math.sqrt(h * c.variances[i, owner])
    for attempt in range(24):
        seen = updated(model, c, c.x, t + h)
        distance = seen.distances(seen.load(c.x, owner), t + h)[i]
        variance, _ = _motion(seen, c, i, owner, t)
        if -2 * margin <= distance <= 0 or not variance > 0:
            break
        margin *= 1 if attempt < 4 else 4  # it may be lost in the rounding of the state
        pull = -(distance + margin) / variance
        if model.CURVED or model.JOINT_CURVED:  # a flat flank would throw the state far away
            pull /= max(1.0, abs(pull) * math.sqrt(variance / h))
        for copy in range(0 if joint else owner, len(c.work) if joint else owner + 1):
            start = x = seen.load(c.x, copy)
            for k in range(model.NOISE_TERMS):
                slope = seen.distance_noise(k, start, t)[i]
                if joint:
                    slope = _joint_slope(seen, c, i, copy, k, t, 0.0)
                x = seen.moved(x, pull * slope, seen.noise(k, start, t))
            seen.store(c.x, copy, boundaries.confine(seen, x, t))
