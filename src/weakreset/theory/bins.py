"""Bins for a study of theory alone that states none, from the mean and the spread that it finds."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from weakreset.errors import Unavailable
from weakreset.model.source import Formula
from weakreset.model.system import is_collective
from weakreset.study.bins import covering
from weakreset.study.plan import Bins, Series
from weakreset.theory.problem import Problem


def bins_for(problems: list[Problem], solve: Callable[[Problem], list[Series]]) -> Bins:
    """`problems` are those of one point, by method. `solve` gives the moments of one."""
    bins: Bins = {}
    first = problems[0]
    for problem in (
        replace(p, notes=[], omitted={}) for p in problems if p.method != "deterministic"
    ):
        if len(bins) < len(first.plan.variables):
            with suppress(Unavailable):
                bins = _from_moments(problem, solve(problem)) | bins
    return {name: bins.get(name) or _from_scales(first, name) for name in first.plan.variables}


def _from_moments(problem: Problem, series: list[Series]) -> Bins:
    bins = {}
    for name in problem.plan.variables:
        found = {
            one.quantity.removesuffix("_time"): one.y for one in series if one.variable == name
        }
        mean = found.get("mean", np.nan)
        sd = found["sd"] if "sd" in found else np.sqrt(found.get("variance", np.nan))
        if not np.any(usable := np.isfinite(mean + sd) & (sd > 0)):
            continue
        low, high = (mean - 5 * sd)[usable].min(), (mean + 6 * sd)[usable].max()
        if problem.plan.kind == "first_passage":
            low, high = 0.0, min(high, 10 * mean.item())
        elif name in problem.plan.state:
            bounds = problem.dynamics.bounds[problem.plan.state.index(name)]
            low, high = np.clip([low, high], *bounds)
        whole = name in problem.plan.whole and problem.plan.kind != "first_passage"
        bins[name] = covering(low, high, whole)
    return bins


def _from_scales(problem: Problem, name: str) -> tuple[float, float, int]:
    """Where no method finds a finite spread."""
    point, dynamics, observable = problem.point, problem.dynamics, problem.study.observed[name]
    if problem.plan.kind == "first_passage":
        return covering(0.0, min(10 * point.fastest, point.duration), whole=False)
    centre = dynamics.start if dynamics.fixed_point is None else dynamics.fixed_point
    values = np.array([0.0, 1.0])
    if not is_collective(observable):
        states = centre[:, None] + np.outer(problem.reach, np.linspace(-10, 10, 21))
        values = np.nan_to_num(Formula(observable, problem.system.state)(states, point.values))
    return covering(values.min(), values.max() if np.ptp(values) else values.max() + 1, False)
