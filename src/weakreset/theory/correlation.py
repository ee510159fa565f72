"""Stationary autocovariances, each in the form C(t) = left · exp(matrix t) · right.

Linear noise has that form, and so does a model whose moment equations close. For any other, the
generator Q is reduced to it by Arnoldi's method on (γ − Q)⁻¹, in the inner product of the
stationary law. The reduced matrix is then stable, and a few dozen steps give all times and
frequencies. The spectrum is S(ω) = 2 Re left · (iω − matrix)⁻¹ · right.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
import sympy
from scipy import linalg

from weakreset.data.grids import Array
from weakreset.errors import Unavailable
from weakreset.model.source import ArrayFunction
from weakreset.theory.discretise import Results, discretise
from weakreset.theory.expansions.linear_noise import LinearNoise
from weakreset.theory.markov import Generator, Nodes, Solve
from weakreset.theory.moments.equations import moment_equations
from weakreset.theory.problem import Problem
from weakreset.theory.scalar.refine import Answers, Solved


class Correlation(NamedTuple):
    left: Array
    matrix: Array
    right: Array

    def at(self, lags: Array) -> Array:
        return linalg.expm(self.matrix * lags[:, None, None]) @ self.right @ self.left

    def sampled(self, every: float, count: int) -> Array:
        """At the first `count` multiples of a lag, from 0."""
        lagged, power = self.right[:, None], linalg.expm(self.matrix * every)
        while lagged.shape[1] < min(count, 4096):
            lagged, power = np.hstack([lagged, power @ lagged]), power @ power
        left, blocks = self.left, list[Array]()
        for _ in range(math.ceil(count / lagged.shape[1])):
            blocks, left = [*blocks, left @ lagged], left @ power
        return np.concatenate(blocks)[:count]

    def spectrum(self, omega: Array) -> Array:
        """By back substitution in the Schur form, for all frequencies at once."""
        triangle, basis = linalg.schur(self.matrix, output="complex")
        x = np.outer(basis.conj().T @ self.right, np.ones(len(omega)))
        for i in reversed(range(len(x))):
            x[i] = (x[i] + triangle[i, i + 1 :] @ x[i + 1 :]) / (1j * omega - triangle[i, i])
        return 2 * (self.left @ basis @ x).real


def linear_correlations(noise: LinearNoise, gradient: Array, jacobians: Array) -> list[Correlation]:
    """That of the linear noise in each mode of a lattice."""
    modes = zip(jacobians, noise.variances(jacobians), strict=True)
    return [Correlation(gradient, jacobian, variance @ gradient) for jacobian, variance in modes]


Evaluate = Callable[[str, Correlation], Answers]  # what is wanted of one observable's correlation


def exact_correlations(problem: Problem, evaluate: Evaluate) -> Results:
    """The results for all observables that can be solved. The others are noted as omitted."""
    if problem.system.forced or problem.observes_time:
        raise Unavailable("a model that depends on t has no stationary state")
    solved: Results = {}
    rest = {}
    for name, observable in problem.observed.items():
        if closed := _from_moment_equations(problem, observable):
            solved |= {k: Solved(a.value, np.zeros(1)) for k, a in evaluate(name, closed).items()}
        else:
            rest[name] = observable
    try:
        solved |= _from_generator(problem, rest, evaluate) if rest else {}
        problem.omitted |= dict.fromkeys(rest, "its solve did not converge")
    except Unavailable as error:
        if not solved:
            raise
        problem.omitted |= dict.fromkeys(rest, error.message)
    if not solved:
        raise Unavailable("the solve did not converge")
    return solved


def _from_moment_equations(problem: Problem, f: sympy.Expr) -> Correlation | None:
    """By the regression theorem: a covariance with the past obeys the equations of the means."""
    try:
        means = moment_equations(problem.process, f, 1)
        monomials = tuple(map(tuple, means.monomials[1:].tolist()))
        products = moment_equations(problem.process, f, 1, False, monomials)
        centre, found = products.stationary_means(problem)
    except Unavailable:
        return None
    if not np.isfinite(found).all():
        raise Unavailable(f"the variance of {f} does not exist, or is too heavy-tailed to find")
    (alone, together), sizes = np.split(found[1:], 2), means.scales(problem)[1:]
    matrix = means.matrix(centre, problem.point.values)[1:, 1:] * sizes / sizes[:, None]
    left = means.weights(centre, problem.point.values)[0, 1:] * sizes
    return Correlation(left, matrix, (together - found[0] * alone) / sizes)


def _from_generator(
    problem: Problem, observed: dict[str, sympy.Expr], evaluate: Evaluate
) -> Results:
    point = problem.point
    rate = 1 / math.sqrt(point.fastest * (point.relaxation or point.fastest))
    formulas = {name: ArrayFunction(e, problem.system.state) for name, e in observed.items()}

    def answer(generator: Generator, effort: int) -> Answers:
        if generator.stationary @ generator.exits.sum(axis=1) * point.duration > 1e-3:
            raise Unavailable("too many runs are absorbed within the window")
        solve, answers = generator.solver(generator.shifted(rate)), Answers()
        for name, formula in formulas.items():
            nodes = generator.weighted_nodes(partial(formula, values=point.values))
            # The method converges only if its rate is near that at which the observable forgets.
            best = max(rate, -_arnoldi(solve, rate, nodes, generator.one, 1).matrix.item())
            tuned = solve if best == rate else generator.solver(generator.shifted(best))
            reduced = _arnoldi(tuned, best, nodes, generator.one, 24 + 12 * effort.bit_length())
            answers |= evaluate(name, reduced)
        return answers

    if problem.is_noiseless:
        raise Unavailable("without noise nothing fluctuates")
    space = discretise(problem)
    solved, finest = space.stationary(answer)
    if not space.is_mixed(finest):
        raise Unavailable("moves between its wells are too rare for its solver")
    return solved


def _arnoldi(solve: Solve, rate: float, nodes: Nodes, one: Array, steps: int) -> Correlation:
    """`solve` applies (rate − Q)⁻¹. The constant function is kept out of the basis."""
    roots = np.sqrt(nodes.weights)
    functions, seen = np.zeros((steps + 2, len(one))), np.zeros((steps + 2, len(roots)))
    functions[0], seen[0], f = one, roots * (nodes.values @ one), nodes.observable
    hessenberg, size = np.zeros((steps + 2, steps + 1)), 0
    for k in range(steps + 1):
        for _ in range(2):  # twice is enough for orthogonality
            overlaps = seen[: k + 1] @ (roots * (nodes.values @ f))
            f, hessenberg[: k + 1, k] = (
                f - overlaps @ functions[: k + 1],
                hessenberg[: k + 1, k] + overlaps,
            )
        hessenberg[k + 1, k], size = (norm := np.linalg.norm(roots * (nodes.values @ f))), k
        if not norm > 1e-9 * np.abs(hessenberg[:, k]).max():  # the space is invariant
            break
        functions[k + 1], seen[k + 1] = f / norm, roots * (nodes.values @ f) / norm
        f = solve(functions[k + 1])
    if not size or not np.isfinite(hessenberg).all():
        raise Unavailable("nothing fluctuates in its stationary state")
    first = hessenberg[1, 0] * np.eye(size)[0]
    return Correlation(
        first, rate * np.eye(size) - np.linalg.inv(hessenberg[1 : size + 1, 1 : size + 1]), first
    )
