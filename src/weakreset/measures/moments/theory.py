"""The mean and the standard deviation as functions of time.

They come from the moment equations if those close (see theory/moments/equations.py). Otherwise, for
one variable or several counts, they are sums over the density that solves the forward equation (see
theory/markov.py). The deterministic and linear-noise results come from
theory/expansions/mean_path.py.
"""

from functools import partial
from typing import Any

import numpy as np

from weakreset.data.grids import Array
from weakreset.data.series import Series, doubted
from weakreset.errors import Unavailable
from weakreset.model.process import no_diffusion, non_poisson
from weakreset.theory import transient
from weakreset.theory.discretise import Discretisation, Results, discretise
from weakreset.theory.markov import Generator
from weakreset.theory.moments.equations import moment_equations
from weakreset.theory.problem import Problem, prediction
from weakreset.theory.scalar.refine import Answer, Answers, Solved
from weakreset.theory.solver import on_lattice, pointwise

_ABOUT_CENTRE = (lambda c, x: np.abs(x - c), lambda c, x: x - c, lambda c, x: (x - c) ** 2)


def mean_path(problem: Problem) -> list[Series]:
    return transient.along_mean_path(problem, "mean")


def linear_noise(problem: Problem) -> list[Series]:
    times = problem.times()
    return _series(transient.linear_noise_in_time(problem, times, only_moments=True), times)


def moments(problem: Problem) -> list[Series]:
    found = _from_moment_equations(problem, times := problem.times())
    series = _series(found, times)
    if len(found) < len(problem.observed):
        try:
            series += [one for one in _from_law(problem, times) if one.variable not in found]
        except Unavailable as error:
            if not found:
                reasons = dict.fromkeys([*problem.omitted.values(), error.message])
                raise Unavailable(", and ".join(reasons)) from None
            problem.omitted = {
                name: f"{reason}, and {error.message}" for name, reason in problem.omitted.items()
            }
    return series


def _series(found: transient.Spreads, times: Array) -> list[Series]:
    return [
        one
        for name, (mean, sd, doubts) in found.items()
        for one in doubted(
            [prediction("mean", name, mean, times), prediction("sd", name, sd, times)], doubts
        )
    ]


def _from_moment_equations(problem: Problem, times: Array) -> transient.Spreads:
    """The results for the observables whose equations close. For the rest it records the reason."""
    found: transient.Spreads = {}
    for name, f in problem.observed.items():
        try:
            mean, variance = moment_equations(problem.process, f, 2).in_time(problem, times)
            found[name] = mean, np.sqrt(np.maximum(variance, 0)), []
        except Unavailable as error:
            problem.omitted[name] = error.message
    return found


def _from_law(problem: Problem, times: Array) -> list[Series]:
    """The mean and standard deviation of the surviving runs, and the fraction that was absorbed."""
    space, names = discretise(problem), problem.functions_of_state
    if problem.is_noiseless:
        means = mean_path(problem)
        return [*means, *(prediction("sd", one.variable, 0 * one.y, one.x) for one in means)]
    is_point = all(law == "choice" and len(options) == 1 for law, options in problem.point.starts)
    at_start = (problem.point.burn_in + times == 0) & is_point
    answer = partial(_answers, space, times, at_start)
    solved, generator = space.in_time(problem.point.sample_times(), answer)
    tails, series = space.tails(generator), []
    for name, observable in names.items():
        _drop_unresolved(solved, name, space.resolution(name), ~at_start)
        for order, quantity in enumerate(("mean", "sd"), 1):
            is_variable = observable in problem.system.state
            if is_variable and tails.jumps_forbid_moment(order, stationary=False):
                solved[quantity, name] = Solved(np.where(times > 0, np.inf, np.nan), 0 * times)
        if ("mean", name) not in solved or np.isnan(solved["mean", name].value[~at_start]).all():
            problem.omitted[name] = "its solve did not converge"
            continue
        for quantity in ("mean", "sd", *(["censored"] if problem.plan.absorbing else [])):
            one = solved.get((quantity, name), Solved(np.nan * times, 0 * times))
            series.append(prediction(quantity, name, one.value, times, error=one.error))
    if not series:
        raise Unavailable("the solve did not converge")
    return series


def _answers(
    space: Discretisation[Any], times: Array, at_start: Array, generator: Generator, effort: int
) -> Answers:
    """Only the averages are kept at each time, since a law may have a million entries."""
    problem, centres, rows = space.problem, {}, [generator.one]
    for name in problem.functions_of_state:
        at_first = problem.function(name)(problem.dynamics.start)
        centres[name] = centre = np.nan_to_num(at_first, posinf=0, neginf=0)
        rows += [space.averaging(generator, name, partial(f, centre)) for f in _ABOUT_CENTRE]
    alive, *sums = transient.evolved(problem, generator, times, effort, np.array(rows).__matmul__).T
    averages = np.reshape(np.array(sums) / alive, (len(centres), len(_ABOUT_CENTRE), len(times)))
    answers: Answers = {}
    for (name, centre), (distance, first, second) in zip(centres.items(), averages, strict=True):
        of_mean, of_sd = space.floors(name, np.fmax.reduce(distance))
        variance = np.where(at_start, 0, second - first**2)
        answers["mean", name] = Answer(first, of_mean, origin=centre)
        answers["sd", name] = Answer(np.sqrt(np.maximum(variance, 0)), of_sd)
        if problem.plan.absorbing:
            answers["censored", name] = Answer(np.clip(1 - alive, 0, 1), 1)
    return answers


def _drop_unresolved(solved: Results, name: str, resolution: float, later: Array) -> None:
    """Empty the values that are as small as the solver's error."""
    if not (mean := solved.get(("mean", name))) or not (sd := solved.get(("sd", name))):
        return
    unresolved = later & ~(sd.value >= resolution)
    sd.value[unresolved] = np.nan
    mean.value[unresolved & (np.abs(mean.value) < resolution)] = np.nan


SOLVERS = {
    "exact": pointwise(moments, non_poisson, on_lattice),
    "fokker_planck": pointwise(moments, no_diffusion, on_lattice),
    "mean_drift": pointwise(moments, on_lattice),
    "lna": pointwise(linear_noise, no_diffusion),
    "deterministic": pointwise(mean_path),
}
