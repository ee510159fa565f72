"""Parts shared by the time-dependent measures: the mean path, its linear noise, and densities.

The equations are in mean_path.py and generator.py. Times here count from the end of the burn-in.
"""

import numpy as np

from weakreset.data.grids import Array
from weakreset.data.series import Doubt, Series
from weakreset.errors import Unavailable
from weakreset.model.algebra import derivative
from weakreset.model.source import Formula
from weakreset.theory import mean_path
from weakreset.theory.generator import DiscreteGenerator
from weakreset.theory.linear_noise import curvature_doubts, gaussian_doubts, linearisation
from weakreset.theory.markov import Generator, Solve
from weakreset.theory.master_equation import Chain
from weakreset.theory.problem import Problem, prediction
from weakreset.theory.refine import density_roughness
from weakreset.theory.scalar import ScalarProcess

# For each variable: its mean and standard deviation at each time, and any warnings about them.
Spreads = dict[str, tuple[Array, Array, list[Doubt]]]


def along_mean_path(problem: Problem, quantity: str) -> list[Series]:
    """Each observable along the deterministic path, reported under the name `quantity`."""
    times = problem.times()
    x = mean_path.path(problem, times)
    times, observed = times[: x.shape[1]], problem.observed
    formula = Formula(list(observed.values()), problem.system.state)
    values = formula(x, problem.point.values, problem.point.burn_in + times)
    return [prediction(quantity, name, y, times) for name, y in zip(observed, values, strict=True)]


def linear_noise_in_time(problem: Problem, times: Array, *, only_moments: bool = False) -> Spreads:
    """Each observable's mean and standard deviation in the linear-noise approximation.

    They are exact if the drift and the variance of the noise are linear in the state.
    """
    times, found = problem.point.burn_in + times, {}
    grid = np.union1d(times, np.linspace(0, times[-1], 65))  # a wall may be met between the times
    (x, covariances), wanted = mean_path.with_noise(problem, grid), np.searchsorted(grid, times)
    state, process = problem.system.state, problem.process
    slopes = (derivative(term, v) for term in (*process.drift, *process.covariance) for v in state)
    exact = only_moments and not any(slope.has(*state) for slope in slopes)
    at_bounds = gaussian_doubts(problem.dynamics, x, covariances, grid, exact_moments=exact)
    for name, observable in problem.observed.items():
        formula = linearisation(observable, problem.system.state)
        mean, *gradient = formula(x, problem.point.values, grid)
        variance = np.einsum("it,tij,jt->t", gradient, covariances, gradient)
        doubts = at_bounds + curvature_doubts(problem.dynamics, observable, x, covariances, grid)
        doubts = [doubt._replace(rows=doubt.rows[wanted]) for doubt in doubts]
        found[name] = mean[wanted], np.sqrt(np.maximum(variance, 0))[wanted], doubts
    return found


def times_with_density(problem: Problem, scalar: ScalarProcess, times: Array) -> Array:
    """The times at which a density exists. A continuous x has none at t = 0 from a point start."""
    at_a_point = problem.point.starts[0][0] == "choice" and not scalar.integer
    if not len(times := times[problem.point.burn_in + times > 0] if at_a_point else times):
        raise Unavailable("no time has passed")
    return times


def evolved(
    problem: Problem, generator: Generator, times: Array, effort: int, seen: Solve = np.array
) -> Array:
    """The density at each time. Its integral is the probability of having survived so far."""
    return generator.evolve(generator.starts[0], problem.point.burn_in + times, effort, seen=seen)


def leak_in_time(problem: Problem, chain: Chain) -> float:
    """Roughly how many jumps a run makes out of the box: the resolvent weighs all early times."""
    horizon = (problem.point.burn_in + problem.point.duration) or chain.time
    return 3 * float(chain.starts[0] @ chain.solver(chain.shifted(1 / horizon))(chain.blocked))


def roughness_in_time(problem: Problem, generator: DiscreteGenerator, times: Array) -> Array:
    """The error indicator of each cell, as the worst over up to six of the times."""
    few = times[np.unique(np.linspace(0, len(times) - 1, 6).astype(int))]
    return density_roughness(generator, evolved(problem, generator, few, 1))
