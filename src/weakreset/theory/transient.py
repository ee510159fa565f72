"""Parts shared by the time-dependent measures: the mean path, its linear noise, and densities.

The equations are in mean_path.py and generator.py. Times here count from the end of the burn-in.
"""

import numpy as np

from weakreset.data.grids import Array
from weakreset.data.series import Doubt, Series
from weakreset.model.algebra import derivative
from weakreset.model.source import ArrayFunction
from weakreset.theory.expansions import mean_path
from weakreset.theory.expansions.linear_noise import (
    curvature_doubts,
    gaussian_doubts,
    linearisation,
)
from weakreset.theory.markov import Generator, Solve
from weakreset.theory.problem import Problem, prediction

# For each variable: its mean and standard deviation at each time, and any warnings about them.
Spreads = dict[str, tuple[Array, Array, list[Doubt]]]


def along_mean_path(problem: Problem, quantity: str) -> list[Series]:
    """Each observable along the deterministic path, reported under the name `quantity`."""
    times = problem.times()
    x = mean_path.path(problem, times)
    times, observed = times[: x.shape[1]], problem.observed
    formula = ArrayFunction(list(observed.values()), problem.system.state)
    values = formula(x, problem.point.values, problem.point.burn_in + times)
    return [prediction(quantity, name, y, times) for name, y in zip(observed, values, strict=True)]


def linear_noise_in_time(problem: Problem, times: Array, *, only_moments: bool = False) -> Spreads:
    """Each observable's mean and standard deviation in the linear-noise approximation.

    They are exact if the drift and the variance of the noise are linear in the state.
    """
    times, found = problem.point.burn_in + times, {}
    grid, x, covariances = mean_path.with_noise(problem, times)
    wanted = np.searchsorted(grid, times)
    state, process = problem.system.state, problem.process
    slopes = (derivative(term, v) for term in (*process.drift, *process.covariance) for v in state)
    exact = only_moments and not any(slope.has(*state) for slope in slopes)
    at_bounds = gaussian_doubts(problem.dynamics, x, covariances, grid, exact_moments=exact)
    at_bounds = [doubt._replace(rows=doubt.rows[wanted]) for doubt in at_bounds]
    x, covariances = x[:, wanted], covariances[wanted]
    for name, observable in problem.observed.items():
        formula = linearisation(observable, problem.system.state)
        mean, *gradient = formula(x, problem.point.values, times)
        variance = np.einsum("it,tij,jt->t", gradient, covariances, gradient)
        doubts = at_bounds + curvature_doubts(problem.dynamics, observable, x, covariances, times)
        found[name] = mean, np.sqrt(np.maximum(variance, 0)), doubts
    return found


def evolved(
    problem: Problem, generator: Generator, times: Array, effort: int, seen: Solve = np.array
) -> Array:
    """The density at each time. Its integral is the probability of having survived so far."""
    return generator.evolve(generator.starts[0], problem.point.burn_in + times, effort, seen=seen)
