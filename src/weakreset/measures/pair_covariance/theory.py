"""The covariance ⟨f f′⟩ − ⟨f⟩² of an observable between two copies, whose values are f and f′.

It comes from the closed moment equations of the pair: see theory/moments/equations.py.
"""

from weakreset.data.grids import time_average
from weakreset.data.series import Series
from weakreset.model.process import no_diffusion, non_poisson
from weakreset.theory.moments.equations import moment_equations
from weakreset.theory.problem import Problem, prediction
from weakreset.theory.solver import on_lattice, pointwise


def covariance_of_pair(problem: Problem) -> list[Series]:
    averaged, series = "average_over" in problem.plan.settings, []
    times = problem.times()
    for name, f in problem.observed.items():
        _, covariance = moment_equations(problem.process, f, 2, True).in_time(problem, times)
        y, x = (time_average(covariance), None) if averaged else (covariance, times)
        series.append(prediction("pair_covariance", name, y, x))
    return series


SOLVERS = {
    "exact": pointwise(covariance_of_pair, non_poisson, on_lattice),
    "fokker_planck": pointwise(covariance_of_pair, no_diffusion, on_lattice),
    "mean_drift": pointwise(covariance_of_pair, on_lattice),
}
