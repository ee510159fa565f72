"""A lane of flow.py for a model with a `when`, an `at` or a `pause`, or with states to record.

The lanes take the steps on which nothing happens. For the rest, a lane is a group of one copy, and
follows the same rules as any other group: see instants.py and conditions.py.
"""

from weakreset.simulate.compile.jit import compiled, inlined
from weakreset.simulate.interface import KernelCall, Model, State
from weakreset.simulate.kernels import boundaries, conditions, copies, group, instants
from weakreset.simulate.kernels.group import Copies
from weakreset.simulate.kernels.step_rule import longest_step, time_to_leave
from weakreset.simulate.kernels.walkers import NEW, Walker, has_work, is_due, next_sample


@inlined
def has_come_close(model: Model, start: State, x: State, t: float, end: float, h: float) -> bool:
    """Whether a step may have touched a boundary, or may have left a condition that was true."""
    before, after = model.distances(start, t), model.distances(x, end)
    close, variances = False, model.distance_variances(start, t)
    for i in range(model.BOUNDARIES):
        holds = (model.ENDS <= i < model.ENDS + model.TRIGGERS) & (before[i] <= 0)
        side = -1.0 if holds else 1.0
        close |= boundaries.may_have_touched(side * before[i], side * after[i], h * variances[i])
    for i in range(model.ENDS, model.ENDS + model.TRIGGERS):
        close |= time_to_leave(model, start, t, i) <= 4 * h
    return close


@inlined
def handle_lane(model: Model, call: KernelCall, w: Walker, lane: int) -> None:
    """Finish the lane's step, and go on until it can rejoin the others."""
    c = _as_group(model, call, w, lane)
    if w.status[lane] == NEW:
        instants.begin(model, w, c)
    elif w.step[lane] > 0:
        _finish_step(model, call, w, c)
    while has_work(call, w, lane):
        seen, rate = instants.settle(model, call, w, c)
        if not has_work(call, w, lane):
            break
        if is_due(next_sample(call, w, lane), w.t[lane]):
            copies.take_samples(model, call, w, c)
        elif group.is_awake(model, c, 0, w.t[lane]) and not conditions.is_creeping(model, c):
            w.stop[lane] = copies.next_stop(model, call, w, c)
            return
        else:
            _step_alone(seen, call, w, lane, rate)
    w.stop[lane] = w.t[lane]  # so that the next call comes straight back here


@inlined
def _as_group(model: Model, call: KernelCall, w: Walker, lane: int) -> Copies:
    return group.copies_of(model, call, w.x[:, lane : lane + 1], w.rows[:, lane : lane + 1], lane)


@compiled
def _step_alone(seen: Model, call: KernelCall, w: Walker, lane: int, rate: float) -> None:
    copies.step(seen, call, w, _as_group(seen, call, w, lane), rate)


@inlined
def _finish_step(model: Model, call: KernelCall, w: Walker, c: Copies) -> None:
    """Go over the lane's last step again, if it may have met anything on its way."""
    lane, start, x = c.lane, model.load(w.before, c.lane), model.load(c.x, 0)
    t, end, h = w.t_before[lane], w.t[lane], w.step[lane]
    if has_come_close(model, start, x, t, end, h) or end == w.stop[lane]:
        longest, spent = longest_step(model, call, t), w.hazard_before[lane] - w.hazard[lane]
        w.t[lane], w.hazard[lane] = t, w.hazard_before[lane]
        model.store(c.x, 0, start)
        group.remember(model, c)
        conditions.watch(model, w, c, longest)
        model.store(c.x, 0, boundaries.reflect(model, start, x, t, h, w.rng, lane, 0.0))
        copies.finish_step(model, call, w, c, h, spent, w.stop[lane])
