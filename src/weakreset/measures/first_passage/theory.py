"""First-passage times from the backward equation.

    a T′ + κ T″ + Σ rate (E T(x + Δ) − T) = −1,   with T = 0 beyond the thresholds.

T(x) is the mean time from the start x, a is the drift, κ the diffusion coefficient and Δ a jump.
The second moment solves the same equation with −2T on the right. The probability of leaving through
one end solves it with 0 on the right, and the value 1 beyond that end. The density of the times is
the flux through the thresholds as the forward equation evolves the initial density.

The equations are discretised in theory/generator.py. See Gardiner, Stochastic Methods.
"""

from collections.abc import Hashable

import numpy as np

from weakreset.data.grids import Array
from weakreset.data.series import Series, doubted
from weakreset.errors import TooRare, Unavailable
from weakreset.model.process import non_poisson
from weakreset.model.system import THRESHOLDS
from weakreset.theory import mean_path
from weakreset.theory.bins import Spreads, pairs_of
from weakreset.theory.generator import DiscreteGenerator
from weakreset.theory.problem import Problem, binned, prediction
from weakreset.theory.refine import (
    ACCEPTABLE,
    Answer,
    Answers,
    Solved,
    converged,
    function_roughness,
)
from weakreset.theory.scalar import scalar_process
from weakreset.theory.solver import Solver, pointwise
from weakreset.theory.tails import Tails

_QUANTITIES = ("mean_time", "sd_time", "exit_above", "censored")
_RARE = 0.01  # probabilities below this are judged by their absolute error
_LONG = 1e8  # in units of `ScalarProcess.time`; a longer passage probably fails by rounding


def along_mean_path(problem: Problem) -> list[Series]:
    (name,), (time, above) = problem.plan.variables, mean_path.passage(problem)
    return [prediction("mean_time", name, time), prediction("exit_above", name, 1.0 * above)]


def backward_equation(problems: list[Problem]) -> list[list[Series]]:
    """The passage statistics of problems that differ only in their starts, from a single solve."""
    scalar = scalar_process(problems)
    passes = np.array([end.kind == "passed" for end in scalar.ends])
    absorbs = np.array([end.kind == "absorbed" for end in scalar.ends])
    if not passes.any():
        raise Unavailable("no threshold lies within the bounds of the variable")

    def answer(generator: DiscreteGenerator, effort: int) -> Answers:
        mean = generator.accumulated(generator.one)
        time, square = generator.starts @ mean, generator.starts @ generator.accumulated(2 * mean)
        exits = generator.starts @ generator.accumulated(generator.exits) + generator.starts_outside
        answers: Answers = {
            "mean_time": Answer(time),
            "sd_time": Answer(np.sqrt(np.maximum(square - time**2, 0)), np.abs(time) / 10),
            "exit_above": Answer(np.clip(exits[:, 1] * passes[1], 0, 1), _RARE),
            "censored": Answer(np.clip(exits @ absorbs, 0, 1), _RARE),
            "total": Answer(exits.sum(axis=1)),
        }
        for i, problem in enumerate(problems):
            if problem.point.bins:
                answers |= _density(problem, generator, i, generator.exits @ passes, effort)
        return answers

    solved, generator = converged(
        scalar,
        [scalar.start(problem.point) for problem in problems],
        lambda generator: function_roughness(generator, generator.accumulated(generator.one)),
        answer,
    )
    total = solved.pop("total").value if "total" in solved else np.full(len(problems), np.nan)
    for one in (solved[q] for q in _QUANTITIES if q in solved):
        # The exit probabilities must add up to 1. If they do not, the solve cannot be trusted.
        one.value[~(np.abs(total - 1) <= ACCEPTABLE)] = np.nan
    tails = Tails(problems[0], generator)
    found = [_series(problem, solved, i, tails) for i, problem in enumerate(problems)]
    if not any(one.quantity != "time_density" for series in found for one in series):
        with np.errstate(all="ignore"):
            longest = np.abs(generator.starts @ generator.accumulated(generator.one)).max()
        if not longest < _LONG * scalar.time:
            raise TooRare("the passage takes too long for the precision of its solver")
        raise Unavailable("the solve did not converge")
    # This solve includes the boundaries, so the LNA needs no warning about them. It can still
    # mislead if the model has other stable states.
    (watched,), linear = problems[0].observed.values(), problems[0].method.linearised
    doubts = problems[0].linear_noise.doubts(watched) if linear else []
    return [doubted(series, doubts) for series in found]


def _density(
    problem: Problem, generator: DiscreteGenerator, index: int, rates: Array, effort: int
) -> Answers:
    """The density of passage times from start number `index`, on a fine grid and by bin.

    `rates` is the rate of crossing a threshold, as a function of the state.
    """
    (name,) = problem.plan.variables
    times, edges = problem.grid(name), problem.point.edges(name)
    laws = generator.evolve(generator.starts[index], np.maximum(times, 0), effort)
    # At each bin edge, the probability that the passage is yet to happen: the probability of a
    # passage from each state, averaged over the surviving density.
    pending = (laws @ generator.accumulated(rates))[:: (len(times) - 1) // (len(edges) - 1)]
    return {
        ("density", index): Answer(np.where(times > 0, np.maximum(laws @ rates, 0), 0), curve=True),
        ("shares", index): Answer(binned(edges, -pending)[1], curve=True),
    }


def _series(
    problem: Problem, solved: dict[Hashable, Solved], index: int, tails: Tails
) -> list[Series]:
    """The results for start number `index`, with notes on those that are infinite or left out."""
    (name,), series = problem.plan.variables, []
    fine, bin_means = (solved.get((part, index)) for part in ("density", "shares"))
    if fine and bin_means:
        edges = problem.point.edges(name)
        measured = binned(edges, edges)[0], bin_means.value
        grid, error = problem.grid(name), max(fine.error.max(), bin_means.error.max())
        series.append(prediction("time_density", name, fine.value, grid, measured, error))
    elif problem.point.bins:
        problem.notes.append("the density of times did not converge, and is left out")
    values = {q: solved[q].value[index] for q in _QUANTITIES if q in solved}
    values = {q: y for q, y in values.items() if not np.isnan(y)}
    errors = {q: solved[q].error[index] for q in values}
    for order, q in enumerate(_QUANTITIES[:2], 1):
        if q not in values and tails.lacks_passage_moment(order):
            values[q] = np.inf
    if np.isinf(values.get("mean_time", 0)) and tails.lacks_passage_moment(0):
        # Some runs escape to infinity. The truncated domain reflected them, so its exit
        # probabilities are wrong and are dropped.
        values = dict.fromkeys(_QUANTITIES[:2], np.inf)
    elif "mean_time" not in values:
        values = {}
    problem.notes += [
        f"the {q} did not converge, and is left out" for q in _QUANTITIES[:2] if q not in values
    ]
    # As in a simulation, no moments of the time are given if some runs are absorbed first.
    if values.get("censored", 0) > 1e-9:
        values = {q: y for q, y in values.items() if not q.endswith("_time")}
    if not problem.plan.absorbing:
        values.pop("censored", None)
    problem.notes += [f"the {q} does not exist" for q, y in values.items() if np.isinf(y)]
    return series + [prediction(q, name, y, error=errors.get(q, 0.0)) for q, y in values.items()]


def _key_without_start(problem: Problem) -> Hashable:
    """A key that is equal for problems that differ only in their starts, and so share a solve."""
    used = problem.system.dynamic_expressions.free_symbols | set(THRESHOLDS.values())
    centre = problem.dynamics.fixed_point if problem.method.linearised else None
    return repr([centre, *(problem.point.values.get(name) for name in sorted(map(str, used)))])


def spreads(problem: Problem) -> Spreads:
    """The mean and standard deviation from which a study without simulation chooses its bins."""
    return pairs_of(SOLVERS[problem.method.name].solve([problem])[0], "mean_time", "sd_time")


SOLVERS = {
    "exact": Solver(backward_equation, (non_poisson,), _key_without_start),
    "fokker_planck": Solver(backward_equation, (non_poisson,), _key_without_start),
    "mean_drift": Solver(backward_equation, (), _key_without_start),
    "lna": Solver(backward_equation, (non_poisson,), _key_without_start),
    "deterministic": pointwise(along_mean_path),
}
