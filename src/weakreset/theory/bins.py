"""Default histogram bins for a study that has no simulation and states no bins of its own.

The bins reach from 5 standard deviations below the predicted mean to 6 above it, within the bounds
of the variable. For passage times they start at 0.
"""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from weakreset.data.grids import Array, Bins, covering
from weakreset.data.series import Series
from weakreset.errors import Unavailable
from weakreset.model.source import ArrayFunction
from weakreset.model.system import is_collective
from weakreset.theory.problem import Problem

Spreads = dict[str, tuple[Array, Array]]  # a mean and a standard deviation for each variable


def bins_for(problems: list[Problem], spreads: Callable[[Problem], Spreads]) -> Bins:
    """The bins of each variable at one point, from the first method that finds a finite spread.

    `problems` holds one problem for each method at that point.
    """
    bins: Bins = {}
    first = problems[0]
    for problem in problems:
        if len(bins) < len(first.plan.variables):
            with suppress(Unavailable):
                problem.require_finite_averages()
                bins = _from_spreads(problem, spreads(problem)) | bins
    return {name: bins.get(name) or _from_scales(first, name) for name in first.plan.variables}


def pairs_of(series: list[Series], mean: str, spread: str) -> Spreads:
    """The values of the quantities named `mean` and `spread`, for each variable that has both."""
    means, spreads = ({s.variable: s.y for s in series if s.quantity == q} for q in (mean, spread))
    return {name: (means[name], spreads[name]) for name in means if name in spreads}


def _from_spreads(problem: Problem, spreads: Spreads) -> Bins:
    bins, plan = {}, problem.plan
    for name, (mean, sd) in spreads.items():
        if not np.any(usable := np.isfinite(mean + sd) & (sd > 0)):
            continue
        low, high = (mean - 5 * sd)[usable].min(), (mean + 6 * sd)[usable].max()
        if plan.is_passage:
            low, high = 0.0, min(high, 10 * mean.item())
        elif name in plan.state:
            low, high = np.clip([low, high], *problem.dynamics.bounds[plan.state.index(name)])
        bins[name] = covering(low, high, name in plan.integer_valued and not plan.is_passage)
    return bins


def _from_scales(problem: Problem, name: str) -> tuple[float, float, int]:
    """Fallback bins from the model's typical scales, for when no method finds a finite spread."""
    point, dynamics, observable = problem.point, problem.dynamics, problem.observables[name]
    if problem.plan.is_passage:
        return covering(0.0, min(10 * point.fastest, point.duration), integer=False)
    centre = dynamics.start if dynamics.fixed_point is None else dynamics.fixed_point
    values = np.array([0.0, 1.0])
    if not is_collective(observable):
        states = centre[:, None] + np.outer(problem.typical_distance, np.linspace(-10, 10, 21))
        values = np.nan_to_num(
            ArrayFunction(observable, problem.system.state)(states, point.values)
        )
    return covering(values.min(), values.max() if np.ptp(values) else values.max() + 1, False)
