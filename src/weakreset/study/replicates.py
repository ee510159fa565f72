"""Data like those of a fit, as the real process gives them at the fitted values."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from weakreset.data.fit import Dataset
from weakreset.data.grids import Array
from weakreset.data.plan import Plan
from weakreset.dynamics.deterministic import Dynamics
from weakreset.fit.likelihoods.beginning import Beginning
from weakreset.fit.question import Question
from weakreset.measures.record import batches, record
from weakreset.model.document import Document
from weakreset.model.system import System, Values
from weakreset.simulate.ensemble import Ensemble
from weakreset.study.definition import Definition
from weakreset.study.pilot import piloted
from weakreset.study.planner import completed, plan_curve
from weakreset.study.programs import program_for

_COUNT = 64  # so that a bias is known to an eighth of a standard error
_MAX_WORK = 1e10  # steps. Events that take more are so many that they act as a diffusion


def replicates(question: Question, seed: int, values: Values) -> Iterator[Dataset]:
    return (_passages if question.is_passage else _series)(question, seed, values)


def _planned(
    question: Question, values: Values, runs: int, model: Any, **keys: Any
) -> tuple[Definition, Plan, str]:
    parameters = {name: values[name] for name in question.system.constants}
    document = Document.of({"model": model, "parameters": parameters, **keys})
    study = Definition(document, "replicates")
    plan = plan_curve(study.curves[0])
    plan = replace(plan, points=[replace(plan.points[0], bins={plan.variables[0]: (0.0, 1.0, 1)})])
    for method in ("jump", "sde"):
        found = completed(plan, [{method: piloted(study, plan, plan.points[0], method)}])
        if runs * found.work(method) < _MAX_WORK:
            break
    return study, found, method


def _passages(question: Question, seed: int, values: Values) -> Iterator[Dataset]:
    """A run that was censored is so again at its time, and any other at the last of those."""
    times, is_censored = question.data.times, question.data.values > 0
    limits = np.where(is_censored, times, times[-1] * (1 if is_censored[-1] else 5))
    measure = {"kind": "first_passage", "max_time": limits.max(), **question.thresholds}
    model, count = question.system.document.data, len(times)
    study, plan, method = _planned(question, values, _COUNT * count, model, measure=measure)
    for first in range(0, _COUNT * count, count):
        runs = range(first, first + count)
        found, *_ = record(program_for(study, method), plan, seed, method, runs).values()
        ends = np.fmin(found[:, 0], limits)
        order = np.argsort(ends, kind="stable")
        yield question.data._replace(times=ends[order], values=1.0 * (ends == limits)[order])


def _series(question: Question, seed: int, values: Values) -> Iterator[Dataset]:
    system, data, rng = question.system, question.data, np.random.default_rng(seed)
    dynamics = Dynamics(system, values)
    mean = np.clip(Beginning(question).law(dynamics)[0], *dynamics.bounds.T)
    start = {
        str(symbol): round(x) if _is_count(system, i) else x
        for i, (symbol, x) in enumerate(zip(system.state, mean.tolist(), strict=True))
    }
    times, where = np.unique(data.times - data.times[0], return_inverse=True)
    burn_in = 10 * (dynamics.relaxation_time or times[-1]) * question.is_stationary
    measure = {"kind": "moments", "times": [times[-1]], "burn_in": burn_in}
    model = _later(system.document.data, data.times[0]) if system.forced else system.document.data
    study, plan, method = _planned(question, values, _COUNT, model, measure=measure, start=start)
    point = replace(plan.points[0], times=times.tolist(), count=len(times))
    for batch in batches(plan, point, range(_COUNT)):
        ensemble = Ensemble(program_for(study, method), plan, point, seed, method, batch)
        chunks = [chunk for _, chunk in ensemble.chunks()]
        runs = [np.hstack([chunk[name][..., 0] for chunk in chunks]) for name in plan.variables]
        for states in np.swapaxes(runs, 0, 1):
            y = _observed(question, states[:, where], values, rng)
            if (is_kept := np.isfinite(y)).sum() > 2:  # a run has no values once it is absorbed
                yield Dataset(data.times[is_kept], data.columns[is_kept], y[is_kept])


def _is_count(system: System, i: int) -> bool:
    """A variable that moves only in whole steps is one, even if the model does not say so."""
    variable, changes = system.variables[i], (event.change[i] for event in system.events)
    is_stepped = variable.drift == variable.diffusion == 0 and all(c.is_integer for c in changes)
    return variable.integer or (is_stepped and any(event.change[i] for event in system.events))


def _observed(question: Question, states: Array, values: Values, rng: np.random.Generator) -> Array:
    y = np.empty(states.shape[1])
    for observation, rows in question.of_columns:
        times = question.data.times[rows]
        centre, variance, *_ = observation.linearised(states[:, rows], values, times)
        if observation.noise == "poisson":
            y[rows] = rng.poisson(np.nan_to_num(centre).clip(0)) + 0 * centre
        else:
            y[rows] = observation.restored(centre + np.sqrt(variance) * rng.normal(size=len(rows)))
    return y


def _later(model: Any, time: float) -> Any:
    """The text of a model, with its t = 0 moved to this time."""
    if isinstance(model, dict):
        return {key: _later(value, time) for key, value in model.items()}
    return re.sub(r"\bt\b", f"(t + {float(time)!r})", model) if isinstance(model, str) else model
