"""The autocovariance, from theory/correlation.py. On a lattice it is the mean over all modes."""

import numpy as np

from weakreset.data.grids import Array, tidy
from weakreset.data.series import Series, doubted
from weakreset.model.process import no_diffusion, non_poisson
from weakreset.theory.correlation import Correlation, exact_correlations, linear_correlations
from weakreset.theory.expansions.linear_noise import lattice_modes
from weakreset.theory.problem import Problem, finer, prediction
from weakreset.theory.scalar.refine import Answer, Answers
from weakreset.theory.solver import on_lattice, pointwise


def _lags(problem: Problem) -> Array:
    return finer(tidy(np.array(problem.point.extras["steps"]) * problem.point.every), 100)


def autocovariance(problem: Problem) -> list[Series]:
    def evaluate(name: str, correlation: Correlation) -> Answers:
        return {name: Answer(correlation.at(lags), correlation.left @ correlation.right / 10)}

    lags = _lags(problem)
    solved = exact_correlations(problem, evaluate).items()
    for name in (name for name, one in solved if np.isnan(one.value).any()):
        problem.note(f"the autocovariance of {name} is left out where it did not converge")
    return [prediction("autocovariance", str(n), s.value, lags, error=s.error) for n, s in solved]


def linear_noise(problem: Problem) -> list[Series]:
    noise, lags, series = problem.linear_noise, _lags(problem), []
    laplacians, weights = lattice_modes(problem.point.shape, problem.system.dimensions)
    for name, observable in problem.observed.items():
        _, gradient = noise.observe(observable)
        modes = linear_correlations(noise, gradient, noise.jacobians(laplacians))
        y = weights @ np.array([mode.at(lags) for mode in modes])
        y += gradient @ noise.frozen(problem.point.shape) @ gradient
        doubts = noise.doubts(observable, noise.site_covariance(problem.point.shape))
        series += doubted([prediction("autocovariance", name, y, lags)], doubts)
    return series


SOLVERS = {
    "exact": pointwise(autocovariance, non_poisson, on_lattice),
    "fokker_planck": pointwise(autocovariance, no_diffusion, on_lattice),
    "lna": pointwise(linear_noise, no_diffusion),
}
