"""The mean and the standard deviation as functions of time.

They come from the moment equations if those close (see theory/moment_equations.py). Otherwise, for
one variable or several counts, they are sums over the density that solves the forward equation (see
theory/markov.py). The deterministic and linear-noise results come from theory/mean_path.py.
"""

from functools import partial
from typing import cast

import numpy as np

from weakreset.data.grids import Array
from weakreset.data.series import Series, doubted
from weakreset.errors import Unavailable
from weakreset.model.process import no_diffusion, non_poisson
from weakreset.theory import transient
from weakreset.theory.generator import DiscreteGenerator
from weakreset.theory.master_equation import Chain, are_counts, converged_chain
from weakreset.theory.moment_equations import moment_equations
from weakreset.theory.problem import Problem, prediction
from weakreset.theory.refine import Answer, Answers, Solved, converged
from weakreset.theory.scalar import scalar_process
from weakreset.theory.solver import on_lattice, pointwise
from weakreset.theory.tails import Tails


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
            solve = _from_chain if are_counts(problem) else _from_density
            series += [one for one in solve(problem, times) if one.variable not in found]
        except Unavailable as error:
            if are_counts(problem):
                problem.omitted = dict.fromkeys(problem.omitted, error.message)
            if not found:
                reasons = dict.fromkeys([*problem.omitted.values(), error.message])
                raise Unavailable(", and ".join(reasons)) from None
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


def _from_chain(problem: Problem, times: Array) -> list[Series]:
    """As `_from_density`, for every observable of several counts."""
    if problem.observes_time:
        raise Unavailable("it is not solved for an observable that depends on t")

    def answer(chain: Chain, effort: int) -> Answers:
        values = np.array([chain.values(f) for f in problem.observed.values()])
        centres, floors = values @ chain.starts[0], 1e-4 * np.ptp(values, axis=1)
        shifted = values - centres[:, None]
        powers = np.vstack([chain.one, shifted, shifted**2])
        alive, *sums = transient.evolved(problem, chain, times, effort, powers.__matmul__).T
        first, second = np.split(np.array(sums) / alive, 2)
        sds, answers = np.sqrt(np.maximum(second - first**2, 0)), Answers()
        for i, name in enumerate(problem.observed):
            answers["mean", name] = Answer(centres[i] + first[i], floors[i])
            answers["sd", name] = Answer(sds[i], 10 * floors[i])
            if problem.plan.absorbing:
                answers["censored", name] = Answer(np.clip(1 - alive, 0, 1), 1)
        return answers

    solved, _ = converged_chain(problem, partial(transient.leak_in_time, problem), answer)
    return [
        prediction(*cast(tuple[str, str], key), s.value, times, error=s.error)
        for key, s in solved.items()
    ]


def _from_density(problem: Problem, times: Array) -> list[Series]:
    """The mean and standard deviation of the surviving runs, and the fraction that was absorbed."""
    scalar, names = scalar_process([problem]), problem.functions_of_state
    if problem.is_noiseless:
        means = mean_path(problem)
        return [*means, *(prediction("sd", one.variable, 0 * one.y, one.x) for one in means)]
    mesh_times = transient.times_with_density(problem, scalar, problem.point.sample_times())
    ((law, arguments),) = problem.point.starts
    at_start = (problem.point.burn_in + times == 0) & (law == "choice" and len(arguments) == 1)

    def answer(generator: DiscreteGenerator, effort: int) -> Answers:
        evolved, (_, weights, at) = (
            transient.evolved(problem, generator, times, effort),
            generator.nodes,
        )
        alive, answers = evolved @ generator.one, Answers()
        for name in names:
            observable = problem.function(name)
            centre = np.nan_to_num(observable(problem.dynamics.start), posinf=0, neginf=0)
            shifted, width = generator.values(observable) - centre, scalar.range_of(observable)
            first, second = (evolved @ (at.T @ (weights * shifted**k)) / alive for k in (1, 2))
            variance = np.where(at_start, 0, second - first**2)
            answers["mean", name] = Answer(first, width / 100, origin=centre)
            answers["sd", name] = Answer(np.sqrt(np.maximum(variance, 0)), width / 1000)
            if problem.plan.absorbing:
                answers["censored", name] = Answer(np.clip(1 - alive, 0, 1), 1)
        return answers

    start = scalar.start(problem.point)
    solved, generator = converged(
        scalar, [start], lambda c: transient.roughness_in_time(problem, c, mesh_times), answer
    )
    tails, series = Tails(problem, generator), []
    for name, observable in names.items():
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


SOLVERS = {
    "exact": pointwise(moments, non_poisson, on_lattice),
    "fokker_planck": pointwise(moments, no_diffusion, on_lattice),
    "mean_drift": pointwise(moments, on_lattice),
    "lna": pointwise(linear_noise, no_diffusion),
    "deterministic": pointwise(mean_path),
}
