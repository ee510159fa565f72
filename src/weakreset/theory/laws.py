"""Probability densities as output series, from a Gaussian or from a one-variable solve.

Each has two forms: its values on a fine grid ("density"), and its mean over each bin ("shares"),
which is what a simulation's histogram estimates.
"""

from collections.abc import Hashable
from typing import Any

import numpy as np
from scipy import special

from weakreset.data.grids import Array, widths
from weakreset.data.series import Series
from weakreset.theory.generator import DiscreteGenerator
from weakreset.theory.problem import Problem, binned, prediction
from weakreset.theory.refine import Answer, Answers, Solved


def gaussian(problem: Problem, name: str, mean: float, sd: float, **columns: Any) -> list[Series]:
    """The normal density of a variable, or nothing if the variable has no bins or no spread."""
    if name not in problem.point.bins or not sd > 0:
        return []
    x, edges = problem.grid(name), problem.point.edges(name)
    y = np.exp(-(((x - mean) / sd) ** 2) / 2) / (sd * np.sqrt(2 * np.pi))
    bin_means = binned(edges, special.ndtr((edges - mean) / sd))
    return [prediction("density", name, y, x, bin_means, **columns)]


def shifted_gamma(
    problem: Problem, name: str, mean: float, sd: float, skewness: float
) -> list[Series]:
    """The gamma density with these three moments.

    Unlike Edgeworth's series, it is never negative.
    """
    if name not in problem.point.bins or not sd > 0 or abs(skewness) < 1e-4:
        return gaussian(problem, name, mean, sd)
    x, edges, shape = problem.grid(name), problem.point.edges(name), 4 / skewness**2
    at_x, at_edges = (np.maximum(shape + (v - mean) * 2 / (skewness * sd), 0) for v in (x, edges))
    with np.errstate(all="ignore"):
        y = (
            np.exp(special.xlogy(shape - 1, at_x) - at_x - special.gammaln(shape))
            * 2
            / abs(skewness * sd)
        )
    below = (special.gammainc if skewness > 0 else special.gammaincc)(shape, at_edges)
    return [prediction("density", name, np.where(at_x > 0, y, 0), x, binned(edges, below))]


def variable_of(problem: Problem) -> str:
    """The name under which the variable of a one-variable model is observed."""
    return next(name for name, e in problem.observed.items() if e == problem.system.state[0])


def density_answers(
    problem: Problem, generator: DiscreteGenerator, law: Array, label: Hashable
) -> Answers:
    """Both forms of the density `law` for refinement. `label` tells apart several, as by time."""
    name = variable_of(problem)
    if name not in problem.point.bins:
        return {}
    edges = problem.point.edges(name)
    answers: Answers = {
        ("shares", label): Answer(binned(edges, generator.cumulative(law, edges))[1], curve=True)
    }
    # A variable confined to a grid other than the integers is given only by bin.
    if not generator.scalar.integer or name in problem.plan.integer_valued:
        fine = generator.density(law, problem.grid(name, integer=generator.scalar.integer))
        answers["density", label] = Answer(fine, curve=True)
    return answers


def chain_density(
    problem: Problem, name: str, values: Array, law: Array, label: Hashable
) -> Answers:
    """As `density_answers`, for an observable that has these values in the states of a chain."""
    if name not in problem.point.bins:
        return {}
    order = np.argsort(values)
    values, cumulative = values[order], np.append(0, np.cumsum(law[order]))

    def below(x: Array) -> Array:
        return cumulative[np.searchsorted(values, x - 1e-11 * np.abs(x))]

    edges = problem.point.edges(name)
    answers: Answers = {("shares", label): Answer(binned(edges, below(edges))[1], curve=True)}
    if name in problem.plan.integer_valued:
        n = np.floor(problem.grid(name, integer=True) + 0.5)
        answers["density", label] = Answer(below(n + 0.5) - below(n - 0.5), curve=True)
    return answers


def density_series(
    problem: Problem,
    name: str,
    solved: dict[Hashable, Solved],
    integer: bool,
    label: Hashable,
    **columns: Any,
) -> list[Series]:
    """The series for the refined `density_answers`, with a note if either form did not converge."""
    if name not in problem.point.bins:
        return []
    found = [solved.get((part, label)) for part in ("density", "shares")]
    fine, bin_means = (part if part and np.isfinite(part.value).all() else None for part in found)
    if bin_means is None:
        problem.notes.append("the density did not converge, and is left out")
        return []
    edges = problem.point.edges(name)
    x = binned(edges, edges)[0]
    if fine is None:
        problem.notes.append("the density converged only as its mean over each bin, which is given")
        columns |= {"x_width": widths(edges)}
        return [
            prediction("density", name, bin_means.value, x, error=bin_means.error.max(), **columns)
        ]
    grid, error = problem.grid(name, integer=integer), max(fine.error.max(), bin_means.error.max())
    return [prediction("density", name, fine.value, grid, (x, bin_means.value), error, **columns)]
