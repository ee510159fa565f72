"""What measures at given times share: the mean path, linear noise along it, and evolved laws."""

import numpy as np

from weakreset.data.grids import Array
from weakreset.data.series import Doubt, Series
from weakreset.errors import Unavailable
from weakreset.model.source import Formula
from weakreset.theory import mean_path
from weakreset.theory.generator import DiscreteGenerator
from weakreset.theory.linear_noise import curvature_doubts, gaussian_doubts, linearisation
from weakreset.theory.problem import Problem, prediction
from weakreset.theory.refine import density_roughness
from weakreset.theory.scalar import ScalarProcess

Spreads = dict[str, tuple[Array, Array, list[Doubt]]]  # each variable's mean and sd in time


def along_mean_path(problem: Problem, quantity: str) -> list[Series]:
    times = problem.times()
    x = mean_path.path(problem, times)
    times, observed = times[: x.shape[1]], problem.observed
    formula = Formula(list(observed.values()), problem.system.state)
    values = formula(x, problem.point.values, problem.point.burn_in + times)
    return [prediction(quantity, name, y, times) for name, y in zip(observed, values, strict=True)]


def linear_noise_in_time(problem: Problem, times: Array) -> Spreads:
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


def times_with_density(problem: Problem, scalar: ScalarProcess, times: Array) -> Array:
    """The times at which the law has a density: a start at one point has none."""
    at_a_point = problem.point.starts[0][0] == "choice" and not scalar.integer
    if not len(times := times[problem.point.burn_in + times > 0] if at_a_point else times):
        raise Unavailable("no time has passed")
    return times


def evolved(problem: Problem, generator: DiscreteGenerator, times: Array, effort: int) -> Array:
    return generator.evolve(generator.starts[0], problem.point.burn_in + times, effort)


def roughness_in_time(problem: Problem, generator: DiscreteGenerator, times: Array) -> Array:
    few = times[np.unique(np.linspace(0, len(times) - 1, 6).astype(int))]
    return density_roughness(generator, evolved(problem, generator, few, 1))
