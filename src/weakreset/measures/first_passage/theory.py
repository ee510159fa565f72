"""First-passage times from the backward equation.

    a T′ + κ T″ + Σ rate (E T(x + Δ) − T) = −1,   with T = 0 beyond the thresholds.

T(x) is the mean time from the start x, a is the drift, κ the diffusion coefficient and Δ a jump.
The second moment solves the same equation with −2T on the right. The probability of leaving through
one end solves it with 0 on the right, and the value 1 beyond that end. The density of the times is
the flux through the thresholds as the forward equation evolves the initial density.

For one variable they are discretised in theory/scalar/weak_form.py. If that fails because the time
is too long, theory/scalar/long_times.py takes over. Several counts are solved by
theory/master_equation.py, and restarts on a `wait` clock by theory/renewal.py. See Gardiner,
Stochastic Methods.
"""

from collections.abc import Hashable
from functools import partial

import numpy as np
import sympy

from weakreset.data.grids import Array
from weakreset.data.series import Series, doubted
from weakreset.errors import TooRare, Unavailable
from weakreset.model.process import no_diffusion, non_poisson
from weakreset.model.system import THRESHOLDS
from weakreset.theory import renewal
from weakreset.theory.bins import Spreads, pairs_of
from weakreset.theory.discretise import Mesh, discretise, kind_for
from weakreset.theory.expansions import mean_path
from weakreset.theory.markov import Generator
from weakreset.theory.problem import Problem, binned, finer, prediction
from weakreset.theory.scalar.generator import DiscreteGenerator
from weakreset.theory.scalar.refine import (
    ACCEPTABLE,
    Answer,
    Answers,
    Solved,
)
from weakreset.theory.scalar.spacing import grid_of
from weakreset.theory.scalar.tails import LightTails
from weakreset.theory.solver import Solver, pointwise

_BY_EXIT = ("mean_time_below", "mean_time_above")
_QUANTITIES = ("mean_time", "sd_time", "exit_above", *_BY_EXIT, "censored")
_RARE = 0.01  # probabilities below this are judged by their absolute error
_HARDLY = 1e-4  # an exit with a smaller chance gets no mean time of its own
_LONG = 1e8  # in units of `ScalarProcess.time`; over longer times, rounding spoils a solve


def along_mean_path(problem: Problem) -> list[Series]:
    (name,), (time, above) = problem.plan.variables, mean_path.passage(problem)
    return [prediction("mean_time", name, time), prediction("exit_above", name, 1.0 * above)]


def backward_equation(problems: list[Problem]) -> list[list[Series]]:
    """The passage statistics of problems that differ only in their starts."""
    first = problems[0]
    if first.method.is_real and non_poisson(first.system):
        return _with_restarts(problems)
    space = discretise(*problems)
    try:
        solved, generator = space.passages(partial(_answers, problems))
    except Unavailable:  # an exit may be so rare that rounding makes the equations singular
        if not (rare := space.rare_passage()):
            raise
        found = [_series(p, rare, i, LightTails()) for i, p in enumerate(problems)]
        return _doubted_if_linearised(first, found)
    _distrust_if_not_normalised(solved)
    tails = space.tails(generator)
    for order, quantity in enumerate(_QUANTITIES[:2], 1):
        if tails.jumps_forbid_passage_moment(order):
            solved.pop(quantity, None)
    lost = any(q not in solved or np.isnan(solved[q].value).any() for q in _QUANTITIES[:2])
    if lost and not tails.lacks_passage_moment(2):
        solved |= space.rare_passage()
    found = [_series(p, solved, i, tails) for i, p in enumerate(problems)]
    if all(one.quantity == "time_density" for series in found for one in series):
        with np.errstate(all="ignore"):
            longest = np.abs(generator.starts @ generator.accumulated(generator.one)).max()
        if not longest < _LONG * generator.time:
            raise TooRare("the passage takes too long for the precision of its solver")
        raise Unavailable("the solve did not converge")
    return _doubted_if_linearised(problems[0], found)


def _doubted_if_linearised(problem: Problem, found: list[list[Series]]) -> list[list[Series]]:
    """The solve includes the boundaries, but the LNA can still miss other stable states."""
    (watched,) = problem.observed.values()
    doubts = problem.linear_noise.doubts(watched) if problem.method.linearised else []
    return [doubted(series, doubts) for series in found]


def _with_restarts(problems: list[Problem]) -> list[list[Series]]:
    first, mesh = problems[0], Mesh(problems)
    scalar = mesh.scalar
    median = renewal.median_wait(*(rule := renewal.waits_of(first)))
    drift, diffusion, _ = scalar.coefficients(np.linspace(*scalar.region, 65)[None])
    if rule[1].max() > 0.1 and drift.any() and not diffusion.any():
        # Many runs may then arrive at one instant, and a restart just then would be misjudged.
        raise Unavailable(
            "without a diffusion, it needs a wait that is drawn from a continuous law"
        )

    def answer(generator: DiscreteGenerator, effort: int) -> Answers:
        answers = _moments(first, renewal.restarted_passage(generator, *rule, effort))
        # What a heavy tail has made NaN is marked as absent, so that no finer mesh is tried for it.
        return {
            k: Answer(np.nan_to_num(a.value, nan=-1), np.nan_to_num(a.floor))
            for k, a in answers.items()
        }

    solved = mesh.restarted_passages(renewal.clock_of(first.system)[0], median, answer)
    _distrust_if_not_normalised(solved)
    found = [_series(p, solved, i, LightTails()) for i, p in enumerate(problems)]
    if not any(found):
        raise Unavailable("the solve did not converge, or the wait is too heavy-tailed")
    return found


def _answers(problems: list[Problem], generator: Generator, effort: int) -> Answers:
    solve, starts = generator.accumulated, generator.starts
    mean, chances = solve(generator.one), solve(generator.exits)
    passage = renewal.Passage(
        starts @ mean,
        starts @ solve(2 * mean),
        starts @ chances + generator.starts_outside,
        starts @ solve(chances),
    )
    answers = _moments(problems[0], passage)
    for i, problem in enumerate(problems):
        if any(high < _LONG * generator.time for _, high, _ in problem.point.bins.values()):
            answers |= _density(problem, generator, i, effort)
        if (times := _survival_times(problem)).size and times[-1] < _LONG * generator.time:
            # A run survives while it is inside, and for ever once it has been absorbed.
            unabsorbed = generator.one - chances[:, 2]
            inside = generator.evolve(starts[i], times, effort, seen=unabsorbed.__matmul__)
            answers["survival", i] = Answer(np.clip(inside + passage.chances[i, 2], 0, 1), 1e-6)
    return answers


def _moments(problem: Problem, passage: renewal.Passage) -> Answers:
    time, square, chances, waits = passage
    answers: Answers = {
        "mean_time": Answer(time),
        "sd_time": Answer(np.sqrt(np.maximum(square - time**2, 0)), np.abs(time) / 10),
        "exit_above": Answer(np.clip(chances[:, 1], 0, 1), _RARE),
        "censored": Answer(np.clip(chances[:, 2], 0, 1), _RARE),
        "total": Answer(chances.sum(axis=1)),
    }
    for way, quantity in enumerate(_BY_EXIT if _has_two_exits(problem) else ()):
        given = np.where(chances[:, way] > _HARDLY, waits[:, way] / chances[:, way], -1)
        answers[quantity] = Answer(given)
    return answers


def _has_two_exits(problem: Problem) -> bool:
    return THRESHOLDS.keys() <= problem.plan.settings.keys()


def _survival_times(problem: Problem) -> Array:
    return finer(np.array(problem.point.extras["times"] if problem.is_planned else []), 200)


def _distrust_if_not_normalised(solved: dict[Hashable, Solved]) -> None:
    """The chances of the ways out must add up to 1."""
    total = solved.pop("total").value if "total" in solved else np.nan
    for one in (solved[q] for q in _QUANTITIES if q in solved):
        one.value = np.where(np.abs(total - 1) <= ACCEPTABLE, one.value, np.nan)


def _without_memory(problem: Problem, solved: dict[Hashable, Solved], i: int) -> None:
    """Add the curves of a rare passage, which are exponential if its second moment confirms
    that."""
    if not all(q in solved for q in ("mean_time", "sd_time", "censored")):
        return
    time, sd, censored = (solved[q].value[i] for q in ("mean_time", "sd_time", "censored"))
    if not (time > _LONG * problem.point.fastest / 400 and censored < 1e-9):
        return
    if not (error := np.array([abs(sd / time - 1) + solved["mean_time"].error[i]])) < ACCEPTABLE:
        return
    (name,) = problem.plan.variables
    if (t := _survival_times(problem)).size:
        solved.setdefault(("survival", i), Solved(np.exp(-t / time), error))
    # The bins must not resolve the first relaxation.
    if problem.point.bins and (edges := problem.point.edges(name))[1] > time / 1e4:
        t, cumulative = problem.grid(name), -np.expm1(-np.maximum(edges, 0) / time)
        solved["density", i] = Solved((t > 0) * np.exp(-np.abs(t) / time) / time, error)
        solved["shares", i] = Solved(binned(edges, cumulative)[1], error)


def _density(problem: Problem, generator: Generator, index: int, effort: int) -> Answers:
    """The density of passage times from start number `index`, on a fine grid and by bin."""
    (name,), rates = problem.plan.variables, generator.exits[:, :2].sum(axis=1)
    times, edges = problem.grid(name), problem.point.edges(name)
    # The rate of passing from each state, and the chance that a passage is yet to come.
    both = np.array([rates, generator.accumulated(rates)])
    start, after = generator.starts[index], np.maximum(times, 0)
    flux, pending = generator.evolve(start, after, effort, seen=both.__matmul__).T
    at_edges = pending[:: (len(times) - 1) // (len(edges) - 1)]
    return {
        ("density", index): Answer(np.where(times > 0, np.maximum(flux, 0), 0), curve=True),
        ("shares", index): Answer(binned(edges, -at_edges)[1], curve=True),
    }


def _series(
    problem: Problem, solved: dict[Hashable, Solved], index: int, tails: LightTails
) -> list[Series]:
    """The results for start number `index`, with notes on those that are infinite or left out."""
    (name,), values = (
        problem.plan.variables,
        {q: solved[q].value[index] for q in _QUANTITIES if q in solved},
    )
    values = {q: y for q, y in values.items() if y >= 0}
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
    chances = 1 - (above := values.get("exit_above", 0.5)), above
    taken = [q for q, chance in zip(_BY_EXIT, chances, strict=True) if chance > _HARDLY]
    wanted = [*_QUANTITIES[:2], *(taken if _has_two_exits(problem) else ())]
    problem.note(*(f"the {q} was not found, and is left out" for q in wanted if q not in values))
    # As in a simulation, no moments of the time are given if some runs never pass.
    if values.get("censored", 0) > 1e-9:
        values = {q: y for q, y in values.items() if "time" not in q}
        if not problem.plan.absorbing:
            problem.note("some runs are trapped and never pass, so there is no mean_time")
    elif not problem.plan.absorbing:
        values.pop("censored", None)
    problem.note(*(f"the {q} does not exist" for q, y in values.items() if np.isinf(y)))
    numbers = [prediction(q, name, y, error=errors.get(q, 0.0)) for q, y in values.items()]
    for recorded in problem.recorded:
        if one := solved.get(("at_exit", recorded)):
            numbers.append(prediction("mean_at_exit", recorded, one.value, error=one.error.item()))
        else:
            problem.note("mean_at_exit is left out, since it is solved only for counts")
    return _curves(problem, solved, index) + numbers


def _curves(problem: Problem, solved: dict[Hashable, Solved], index: int) -> list[Series]:
    (name,), series = problem.plan.variables, []
    _without_memory(problem, solved, index)
    fine, bin_means, survival = (solved.get((k, index)) for k in ("density", "shares", "survival"))
    if fine and bin_means:
        edges = problem.point.edges(name)
        measured = binned(edges, edges)[0], bin_means.value
        grid, error = problem.grid(name), max(fine.error.max(), bin_means.error.max())
        series.append(prediction("time_density", name, fine.value, grid, measured, error))
    elif problem.point.bins:
        problem.note("the density of times was not found, and is left out")
    if (times := _survival_times(problem)).size:
        if survival:
            series.append(prediction("survival", name, survival.value, times, error=survival.error))
        if not survival or np.isnan(survival.value).any():
            problem.note("the survival is left out where it was not found")
    return series


def _key_without_start(problem: Problem) -> Hashable:
    """A key that is equal for problems that differ only in their starts, and so share a solve."""
    if not kind_for(problem).TAKES_MANY_STARTS:
        return id(problem)
    terms = sympy.Tuple(problem.system.dynamic_expressions, *problem.observables.values())
    used = terms.free_symbols | set(THRESHOLDS.values())
    centre = problem.dynamics.fixed_point if problem.method.linearised else None
    values = (problem.point.values.get(name) for name in sorted(map(str, used)))
    return repr([centre, grid_of(problem), *values])


def spreads(problem: Problem) -> Spreads:
    """The mean and standard deviation from which a study without simulation chooses its bins."""
    return pairs_of(SOLVERS[problem.method.name].solve([problem])[0], "mean_time", "sd_time")


SOLVERS = {
    "exact": Solver(
        backward_equation, (renewal.no_single_wait, renewal.no_full_restart), _key_without_start
    ),
    "fokker_planck": Solver(backward_equation, (no_diffusion,), _key_without_start),
    "mean_drift": Solver(backward_equation, (), _key_without_start),
    "lna": Solver(backward_equation, (no_diffusion,), _key_without_start),
    "deterministic": pointwise(along_mean_path),
}
