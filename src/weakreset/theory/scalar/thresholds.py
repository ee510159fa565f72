"""The thresholds of a first passage, as values of the one variable of a model.

If an observable such as x² is watched, a run lasts while the variable stays in the interval around
its start in which the observable is between its thresholds. Either end may be either threshold.
"""

import numpy as np

from weakreset.data.grids import Array
from weakreset.errors import Unavailable
from weakreset.model.algebra import derivative
from weakreset.model.source import ArrayFunction
from weakreset.model.switches import bisected, changes_sign, switches_in
from weakreset.model.system import THRESHOLDS
from weakreset.theory.problem import Problem

_SCAN = np.sinh(np.linspace(-20, 20, 8001))  # distances from the start, in the variable's own unit
_SEVERAL = "the observable is within its thresholds in several intervals, which a run may reach"


def allowed_interval(problems: list[Problem]) -> dict[str, tuple[float, int]]:
    """For each side with a threshold: its place, and whether it is `below` (0) or `above` (1)."""
    problem = problems[0]
    ((name, watched),) = problem.observed.items()
    levels = [problem.point.values.get(level.name) for level in THRESHOLDS.values()]
    if watched in problem.system.state:
        pairs = enumerate(zip(THRESHOLDS, levels, strict=True))
        return {side: (level, way) for way, (side, level) in pairs if level is not None}
    observable = problem.function(name)
    low = -np.inf if levels[0] is None else levels[0]
    high = np.inf if levels[1] is None else levels[1]

    def is_outside(x: Array) -> Array:
        return (observable(x[None]) <= low) | (observable(x[None]) >= high)

    x = _landmarks(problem)
    x = x[~np.isnan(observable(x[None]))]  # no run goes where a root or a logarithm has no value
    outside = is_outside(x)
    stretch = np.cumsum(outside)  # it is constant within an interval
    reached = stretch[~outside]
    if not problem.process.events and all(p.point.starts[0][0] == "choice" for p in problems):
        starts = np.concatenate([p.point.starts[0][1] for p in problems])
        if not is_outside(starts).any():  # a continuous path stays in the interval of its start
            reached = stretch[np.searchsorted(x, starts).clip(1) - 1]
    if len(set(reached)) != 1:
        raise Unavailable(_SEVERAL if len(reached) else "every run ends at its start")
    inside, found = np.flatnonzero(~outside & (stretch == reached[0])), {}
    for side, last, beyond in (
        ("below", inside[0], inside[0] - 1),
        ("above", inside[-1], inside[-1] + 1),
    ):
        if 0 <= beyond < len(x):
            edge = bisected(lambda y: is_outside(y) - 0.5, x[[last]], x[[beyond]])
            found[side] = edge.item(), int(observable(edge[None]).item() >= high)
    return found


def _landmarks(problem: Problem) -> Array:
    """A wide grid within the bounds. It holds the observable's extrema, so no dip is missed."""
    (watched,), state, dynamics = problem.observed.values(), problem.system.state, problem.dynamics
    x = np.unique(np.clip(dynamics.start + problem.typical_distance * _SCAN, *dynamics.bounds[0]))
    found = [x]
    for part in (derivative(watched, state[0]), *switches_in([watched], state)):
        formula = ArrayFunction(part, state)

        def function(y: Array, formula: ArrayFunction = formula) -> Array:
            return formula(y[None], problem.point.values)

        i = np.flatnonzero(changes_sign(function(x)))
        found.append(bisected(function, x[i], x[i + 1]))
    return np.unique(np.concatenate(found))
