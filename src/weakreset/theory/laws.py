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
from weakreset.model.switches import bisected
from weakreset.theory.problem import Problem, binned, prediction
from weakreset.theory.scalar.generator import DiscreteGenerator
from weakreset.theory.scalar.process import Function
from weakreset.theory.scalar.refine import Answer, Answers, Solved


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


def density_answers(
    problem: Problem, name: str, generator: DiscreteGenerator, law: Array, label: Hashable
) -> Answers:
    """Both forms of an observable's density for refinement. `label` tells apart several."""
    if name not in problem.point.bins:
        return {}
    edges = problem.point.edges(name)
    if problem.observables[name] not in problem.system.state:
        observable = problem.function(name)
        x = _cuts(generator, observable, edges)
        masses = np.diff(generator.cumulative(law, x))
        values = observable(((x[:-1] + x[1:]) / 2)[None])
        return chain_density(problem, name, values, masses, label)
    answers: Answers = {
        ("shares", label): Answer(binned(edges, generator.cumulative(law, edges))[1], curve=True)
    }
    # A variable confined to a grid other than the integers is given only by bin.
    if not generator.scalar.integer or name in problem.plan.integer_valued:
        fine = generator.density(law, problem.grid(name, integer=generator.scalar.integer))
        answers["density", label] = Answer(fine, curve=True)
    return answers


def _cuts(generator: DiscreteGenerator, observable: Function, levels: Array) -> Array:
    """Values of the variable, between any two of which the observable stays in one bin."""
    scalar, edges = generator.scalar, generator.basis.edges
    if scalar.integer:
        return scalar.position(edges)
    x = scalar.position(np.union1d(edges, generator.nodes[0]))
    bins = np.searchsorted(levels, observable(x[None]), "right")
    low, counts = np.minimum(bins[:-1], bins[1:]), np.abs(np.diff(bins))
    interval = np.repeat(np.arange(len(counts)), counts)
    crossed = levels[
        low[interval] + np.arange(len(interval)) - (counts.cumsum() - counts)[interval]
    ]
    roots = bisected(lambda y: (observable(y[None]) >= crossed) - 0.5, x[interval], x[interval + 1])
    return np.union1d(x, roots)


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
        problem.note(f"the density of {name} did not converge, and is left out")
        return []
    edges = problem.point.edges(name)
    x = binned(edges, edges)[0]
    if fine is None:
        problem.note(f"the density of {name} is given as its mean over each bin")
        columns |= {"x_width": widths(edges)}
        return [
            prediction("density", name, bin_means.value, x, error=bin_means.error.max(), **columns)
        ]
    integer |= problem.observables[name] not in problem.system.state  # only a count has a fine form
    grid, error = problem.grid(name, integer=integer), max(fine.error.max(), bin_means.error.max())
    return [prediction("density", name, fine.value, grid, (x, bin_means.value), error, **columns)]
