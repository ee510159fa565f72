"""Passage times, from the backward equations Q T = −1 and Q T₂ = −2T."""

from collections.abc import Hashable

import numpy as np

from weakreset.errors import Unavailable
from weakreset.study.plan import Array, Series
from weakreset.theory import mean_path
from weakreset.theory.chain import Chain
from weakreset.theory.line import line_of, start_of
from weakreset.theory.problem import Problem, binned, prediction
from weakreset.theory.refine import Answers, Solved, converged, function_roughness

_QUANTITIES = ("mean_time", "sd_time", "exit_above", "censored")


def predict(problems: list[Problem]) -> list[list[Series]]:
    """One solve serves all problems, which differ only in their starts."""
    (name,) = problems[0].plan.variables
    if problems[0].method == "deterministic":
        ends = map(mean_path.passage, problems)
        return [
            [prediction("mean_time", name, t), prediction("exit_above", name, 1.0 * up)]
            for t, up in ends
        ]
    line = line_of(problems)
    passes = np.array([end.kind == "passed" for end in line.ends])
    absorbs = np.array([end.kind == "absorbed" for end in line.ends])
    if not passes.any():
        raise Unavailable("no threshold lies within the bounds of the variable")

    def answer(chain: Chain, effort: int) -> Answers:
        mean = chain.accumulated(chain.one)
        time, square = chain.starts @ mean, chain.starts @ chain.accumulated(2 * mean)
        exits = chain.starts @ chain.accumulated(chain.exits) + chain.starts_outside
        answers: Answers = {
            "mean_time": (time, 0),
            "sd_time": (np.sqrt(np.maximum(square - time**2, 0)), np.abs(time).mean() / 10),
            "exit_above": (np.clip(exits[:, 1] * passes[1], 0, 1), 1),
            "censored": (np.clip(exits @ absorbs, 0, 1), 1),
            "total": (exits.sum(axis=1), 0),
        }
        for i, problem in enumerate(problems):
            if problem.point.bins:
                answers |= _density(problem, chain, i, chain.exits @ passes, effort)
        return answers

    solved = converged(
        line,
        [start_of(problem.point) for problem in problems],
        lambda chain: function_roughness(chain, chain.accumulated(chain.one)),
        answer,
    )
    if (
        "mean_time" not in solved
        or "total" not in solved
        or np.ptp([1, *solved["total"].value]) > 1e-3
    ):
        raise Unavailable("the solve did not converge, as when a run may never end")
    return [_series(problem, solved, i) for i, problem in enumerate(problems)]


def _density(problem: Problem, chain: Chain, index: int, rates: Array, effort: int) -> Answers:
    (name,) = problem.plan.variables
    times, edges = problem.grid(name), problem.point.edges(name)
    laws = chain.evolve(chain.starts[index], np.maximum(times, 0), effort)
    # The chance that the passage is still to come is the mean of its chance from where a run is.
    to_come = (laws @ chain.accumulated(rates))[:: (len(times) - 1) // (len(edges) - 1)]
    return {
        ("density", index): (np.where(times > 0, np.maximum(laws @ rates, 0), 0), 0),
        ("shares", index): (binned(edges, -to_come)[1], 0),
    }


def _series(problem: Problem, solved: dict[Hashable, Solved], index: int) -> list[Series]:
    (name,), series = problem.plan.variables, []
    fine, shares = (solved.get((part, index)) for part in ("density", "shares"))
    if fine and shares:
        edges = problem.point.edges(name)
        measured = binned(edges, edges)[0], shares.value
        grid, error = problem.grid(name), max(fine.error, shares.error)
        series.append(prediction("time_density", name, fine.value, grid, measured, error))
    elif problem.point.bins:
        problem.notes.append("the density of times did not converge, and is left out")
    values = {q: solved[q].value[index] for q in _QUANTITIES if q in solved}
    if values.get("censored", 0) > 1e-9:  # as in a simulation, no mean is given over some runs only
        values = {q: y for q, y in values.items() if not q.endswith("_time")}
    if not problem.plan.absorbing:
        values.pop("censored", None)
    problem.notes += [f"the {q} does not exist" for q, y in values.items() if np.isinf(y)]
    return series + [prediction(q, name, y, error=solved[q].error) for q, y in values.items()]
