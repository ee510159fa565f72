"""Paths, moments and distributions at given times."""

import numpy as np

from weakreset.errors import Unavailable
from weakreset.model.source import Formula
from weakreset.study.plan import Array, Doubt, Series, doubted
from weakreset.theory import laws, mean_path
from weakreset.theory.chain import Chain
from weakreset.theory.closure import closure
from weakreset.theory.line import Line, line_of
from weakreset.theory.linear_noise import curvature_doubts, gaussian_doubts, linearisation
from weakreset.theory.problem import Problem, prediction
from weakreset.theory.refine import Answer, Answers, converged, density_roughness

Spreads = dict[str, tuple[Array, Array, list[Doubt]]]  # each variable's mean and sd in time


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
    series = [
        one
        for name, (mean, sd, doubts) in found.items()
        for one in doubted(
            [prediction("mean", name, mean, times), prediction("sd", name, sd, times)], doubts
        )
    ]
    if problem.method != "lna" and len(found) < len(problem.observed):
        try:
            series += [one for one in _solved_moments(problem, times) if one.variable not in found]
        except Unavailable as error:
            if not found:
                reasons = dict.fromkeys([*problem.omitted.values(), error.message])
                raise Unavailable(", and ".join(reasons)) from None
    return series


def distribution(problem: Problem) -> list[Series]:
    times = problem.point.sample_times()
    if problem.method == "lna":
        return [
            series
            for name, (means, sds, doubts) in _linear(problem, times).items()
            for i, t in enumerate(times)
            for series in doubted(
                laws.gaussian(problem, name, means[i], sds[i], **{"param.t": t}),
                [doubt._replace(rows=doubt.rows[i]) for doubt in doubts],
            )
        ]
    line = line_of([problem])
    if problem.is_noiseless:
        raise Unavailable("without noise there is no density")
    times = _spread_out(problem, line, times)

    def answer(chain: Chain, effort: int) -> Answers:
        answers: Answers = {}
        for t, law in zip(times, _evolved(problem, chain, times, effort), strict=True):
            answers |= laws.density_answers(problem, chain, law / (law @ chain.one), t)
        return answers

    start = line.start(problem.point)
    solved, _ = converged(line, [start], lambda c: _rough(problem, c, times), answer)
    if not solved:
        raise Unavailable("the solve did not converge")
    parts = (laws.density_series(problem, solved, line.integer, t, **{"param.t": t}) for t in times)
    return [series for part in parts for series in part]


def _linear(problem: Problem, times: Array) -> Spreads:
    times, found = problem.point.burn_in + times, {}
    grid = np.union1d(times, np.linspace(0, times[-1], 65))  # a wall may be met between the times
    (x, covariances), wanted = mean_path.with_noise(problem, grid), np.searchsorted(grid, times)
    at_bounds = gaussian_doubts(problem.dynamics, x, covariances, grid)
    for name, observable in problem.observed.items():
        formula = linearisation(observable, problem.system.state)
        mean, *gradient = formula(x, problem.point.values, grid)
        variance = np.einsum("it,tij,jt->t", gradient, covariances, gradient)
        doubts = at_bounds + curvature_doubts(problem.dynamics, observable, x, covariances, grid)
        doubts = [doubt._replace(rows=doubt.rows[wanted]) for doubt in doubts]
        found[name] = mean[wanted], np.sqrt(np.maximum(variance, 0))[wanted], doubts
    return found


def _closed(problem: Problem, times: Array) -> Spreads:
    found: Spreads = {}
    for name, f in problem.observed.items():
        try:
            mean, variance = closure(problem.process, f, 2).in_time(problem, times)
            found[name] = mean, np.sqrt(np.maximum(variance, 0)), []
        except Unavailable as error:
            problem.omitted[name] = error.message
    return found


def _solved_moments(problem: Problem, times: Array) -> list[Series]:
    line, name = line_of([problem]), laws.variable_of(problem)
    if problem.is_noiseless:
        means = [one for one in paths(problem, "mean") if one.variable == name]
        return [*means, prediction("sd", name, 0 * means[0].y, means[0].x)]
    centre, width = line.coordinate(problem.dynamics.start.item()), np.ptp(line.core)
    guides = _spread_out(problem, line, problem.point.sample_times())
    ((law, arguments),) = problem.point.starts
    unmoved = (problem.point.burn_in + times == 0) & (law == "choice" and len(arguments) == 1)

    def answer(chain: Chain, effort: int) -> Answers:
        evolved = _evolved(problem, chain, times, effort)
        alive, first, second = (evolved @ chain.power(k, centre) for k in range(3))
        variance = np.where(unmoved, 0, second / alive - (first / alive) ** 2)
        return {
            "mean": Answer(centre + first / alive, width / 100),
            "sd": Answer(np.sqrt(np.maximum(variance, 0)), width / 1000),
            "censored": Answer(np.clip(1 - alive, 0, 1), 1),
        }

    start = line.start(problem.point)
    solved, _ = converged(line, [start], lambda c: _rough(problem, c, guides), answer)
    if "mean" not in solved or np.isnan(solved["mean"].value[~unmoved]).all():
        raise Unavailable("the solve did not converge")
    shifts, units = {"mean": line.origin}, {"mean": line.unit, "sd": line.unit}
    series = []
    for q in ("mean", "sd", *(["censored"] if problem.plan.absorbing else [])):
        y = shifts.get(q, 0) + units.get(q, 1) * solved[q].value if q in solved else np.nan * times
        series.append(prediction(q, name, y, times, error=solved[q].error if q in solved else 0.0))
    return series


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
