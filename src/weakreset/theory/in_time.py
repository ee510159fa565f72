"""Paths, moments and distributions at given times."""

from contextlib import suppress

import numpy as np

from weakreset.errors import Unavailable
from weakreset.model.source import Formula
from weakreset.study.plan import Array, Series
from weakreset.theory import laws, mean_path
from weakreset.theory.chain import Chain
from weakreset.theory.closure import closure
from weakreset.theory.line import Line, line_of, start_of
from weakreset.theory.linear_noise import linearisation
from weakreset.theory.problem import Problem, prediction
from weakreset.theory.refine import Answers, converged, density_roughness


def paths(problem: Problem, quantity: str = "path") -> list[Series]:
    times = problem.times()
    x = mean_path.path(problem, times)
    times, observed = times[: x.shape[1]], problem.observed
    formula = Formula(list(observed.values()), problem.system.state)
    values = formula(x, problem.point.values, problem.point.burn_in + times)
    return [prediction(quantity, name, y, times) for name, y in zip(observed, values, strict=True)]


def moments(problem: Problem) -> list[Series]:
    if problem.method == "deterministic":
        return paths(problem, "mean")
    times = problem.times()
    found = _linear(problem, times) if problem.method == "lna" else _closed(problem, times)
    if not found:
        return _solved_moments(problem, times)
    return [
        prediction(quantity, name, y, times)
        for name, pair in found.items()
        for quantity, y in zip(("mean", "sd"), pair, strict=True)
    ]


def distribution(problem: Problem) -> list[Series]:
    times = problem.point.sample_times()
    if problem.method == "lna":
        return [
            series
            for name, (means, sds) in _linear(problem, times).items()
            for t, mean, sd in zip(times, means, sds, strict=True)
            for series in laws.gaussian(problem, name, mean, sd, **{"param.t": t})
        ]
    line = line_of([problem])
    times = _spread_out(problem, line, times)

    def answer(chain: Chain, effort: int) -> Answers:
        answers: Answers = {}
        for t, law in zip(times, _evolved(problem, chain, times, effort), strict=True):
            answers |= laws.density_answers(problem, chain, law / (law @ chain.one), t)
        return answers

    solved = converged(line, [start_of(problem.point)], lambda c: _rough(problem, c, times), answer)
    if not solved:
        raise Unavailable("the solve did not converge")
    found = (laws.density_series(problem, solved, line.integer, t, **{"param.t": t}) for t in times)
    return [series for part in found for series in part]


def _linear(problem: Problem, times: Array) -> dict[str, tuple[Array, Array]]:
    (x, covariances), found = mean_path.with_noise(problem, times), {}
    for name, observable in problem.observed.items():
        formula = linearisation(observable, problem.system.state)
        mean, *gradient = formula(x, problem.point.values, problem.point.burn_in + times)
        variance = np.einsum("it,tij,jt->t", gradient, covariances, gradient)
        found[name] = mean, np.sqrt(np.maximum(variance, 0))
    return found


def _closed(problem: Problem, times: Array) -> dict[str, tuple[Array, Array]]:
    found = {}
    for name, f in problem.observed.items():
        with suppress(Unavailable):
            mean, square = closure(problem.process, (f, f**2)).in_time(problem, times)
            found[name] = (
                mean,
                np.sqrt(np.where(square - mean**2 < 1e-13 * square, 0, square - mean**2)),
            )
    return found


def _solved_moments(problem: Problem, times: Array) -> list[Series]:
    line, name = line_of([problem]), laws.variable_of(problem)
    centre, width = sum(line.core) / 2, np.ptp(line.core)
    guides = _spread_out(problem, line, problem.point.sample_times())

    def answer(chain: Chain, effort: int) -> Answers:
        evolved = _evolved(problem, chain, times, effort)
        powers = (chain.power(k, centre) for k in range(3))
        alive, first, second = (evolved @ power for power in powers)
        return {
            "mean": (centre + first / alive, width / 100),
            "variance": (second / alive - (first / alive) ** 2, 0),
            "censored": (np.clip(1 - alive, 0, 1), 1),
        }

    solved = converged(
        line, [start_of(problem.point)], lambda c: _rough(problem, c, guides), answer
    )
    if "mean" not in solved or not np.isfinite(solved["mean"].value).all():
        raise Unavailable("the solve did not converge")
    if variance := solved.pop("variance", None):
        solved["sd"], variance.value = variance, np.sqrt(np.maximum(variance.value, 0))
    wanted = ["mean", "sd", *(["censored"] if problem.plan.absorbing else [])]
    return [
        prediction(q, name, solved[q].value, times, error=solved[q].error)
        for q in wanted
        if q in solved
    ]


def _spread_out(problem: Problem, line: Line, times: Array) -> Array:
    """The times at which the law has a density: a start at one point has none."""
    at_a_point = problem.point.starts[0][0] == "choice" and not line.integer
    if not len(times := times[problem.point.burn_in + times > 0] if at_a_point else times):
        raise Unavailable("no time has passed")
    return times


def _evolved(problem: Problem, chain: Chain, times: Array, effort: int) -> Array:
    return chain.evolve(chain.starts[0], problem.point.burn_in + times, effort)


def _rough(problem: Problem, chain: Chain, times: Array) -> Array:
    few = times[np.unique(np.linspace(0, len(times) - 1, 6).astype(int))]
    return density_roughness(chain, _evolved(problem, chain, few, 1))
