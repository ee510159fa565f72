"""Moments from their own equations, where those close, as they do for affine models."""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np
import sympy
from scipy import integrate, linalg

from weakreset.errors import Unavailable
from weakreset.model.distributions import nodes
from weakreset.model.draws import expectation
from weakreset.model.expressions import expanded
from weakreset.model.process import Process, hit_chance
from weakreset.model.source import Formula
from weakreset.study.plan import Array
from weakreset.theory.problem import Problem

_MAX_MOMENTS = 80
Powers = tuple[int, ...]  # of the variables of one copy, and then of a second


def second_copy(expression: sympy.Expr, state: Sequence[sympy.Symbol]) -> sympy.Expr:
    return expression.xreplace({x: sympy.Symbol(f"{x.name}'", real=True) for x in state})


class Closure:
    """dm/dt = A m for the monomials that the means of some polynomials depend on."""

    def __init__(self, process: Process, polynomials: tuple[sympy.Expr, ...]) -> None:
        self.process, self.state = process, process.system.state
        if process.system.bounded or process.system.dimensions:
            raise Unavailable("its moment equations do not close with boundaries or on a lattice")
        self.symbols = (*self.state, *(second_copy(x, self.state) for x in self.state))
        wanted = [self._terms(polynomial) for polynomial in polynomials]
        queue = [(0,) * len(self.symbols), *(powers for terms in wanted for powers in terms)]
        degree = max(map(sum, queue))
        equations: dict[Powers, dict[Powers, sympy.Expr]] = {}
        while queue:
            if (powers := queue.pop(0)) not in equations:
                if sum(powers) > degree or len(equations) >= _MAX_MOMENTS:
                    raise Unavailable("its moment equations do not close")
                equations[powers] = self._terms(self._rate_of_change(powers))
                queue += equations[powers]
        self.monomials = list(equations)
        self.matrix, self.weights = (
            Formula([[row.get(powers, 0) for powers in equations] for row in rows], [])
            for rows in (equations.values(), wanted)
        )

    def stationary(self, problem: Problem) -> Array:
        """The long-time means. They are infinite if the equations are unstable."""
        if self.process.system.forced:
            raise Unavailable("a model that depends on t has no stationary state")
        matrix = self.matrix([], problem.point.values)
        rates = np.linalg.eigvals(matrix[1:, 1:]).real
        if np.any(rates > 1e-10 * np.abs(matrix).max()):
            return np.full(self.weights.shape[0], math.inf)
        if np.any(rates >= -1e-10 * np.abs(matrix).max()):
            raise Unavailable("its moments do not settle")
        moments = np.append(1.0, np.linalg.solve(matrix[1:, 1:], -matrix[1:, 0]))
        return self.weights([], problem.point.values) @ moments

    def in_time(self, problem: Problem, times: Array) -> Array:
        """The means as (polynomial, time)."""
        values, times = problem.point.values, problem.point.burn_in + times
        laws = [nodes(name, arguments, 200) for name, arguments in problem.point.starts] * 2
        start = np.array(
            [
                math.prod(
                    (x**k * weight).sum() for (x, weight), k in zip(laws, powers, strict=True)
                )
                for powers in self.monomials
            ]
        )
        if self.process.system.forced and times[-1] > 0:
            moments = integrate.solve_ivp(
                lambda t, m: self.matrix([], values, t) @ m,
                *((0, times[-1]), start, "LSODA", times),
                rtol=1e-10,
                atol=1e-13,
                max_step=problem.longest_stride(times[-1]),
            ).y.T
        else:
            moments = linalg.expm(self.matrix([], values) * times[:, None, None]) @ start
        if len(moments) < len(times) or not np.isfinite(moments).all():
            raise Unavailable("its moments overflow")
        return np.array(
            [self.weights([], values, t) @ m for t, m in zip(times, moments, strict=True)]
        ).T

    def _terms(self, polynomial: sympy.Expr) -> dict[Powers, sympy.Expr]:
        terms: dict[Powers, sympy.Expr] = {}
        for term in sympy.Add.make_args(expanded(polynomial)):
            coefficient, monomial = term.as_independent(*self.symbols, as_Add=False)
            found = {} if monomial.is_number else monomial.as_powers_dict()
            if not all(x in self.symbols and k in range(1, 100) for x, k in found.items()):
                raise Unavailable("its moment equations do not close")
            powers = tuple(int(found.get(x, 0)) for x in self.symbols)
            terms[powers] = terms.get(powers, 0) + coefficient
        return terms

    def _rate_of_change(self, powers: Powers) -> sympy.Expr:
        """The backward operator on u(x) v(x′): each copy alone, and what they share."""
        process, state, count = self.process, self.state, len(self.state)
        u, v = (
            sympy.Mul(*(x**k for x, k in zip(state, half, strict=True)))
            for half in (powers[:count], powers[count:])
        )
        rate = _backward(process, u) * second_copy(v, state)
        rate += u * second_copy(_backward(process, v), state)
        if u == 1 or v == 1:
            return rate
        for column in process.common:
            along_u, along_v = (
                sum(c * f.diff(x) for c, x in zip(column, state, strict=True)) for f in (u, v)
            )
            rate += along_u * second_copy(along_v, state)
        for i, event in enumerate(process.events):
            if event.hits is not None:
                both = _change(process, i, u) * second_copy(_change(process, i, v), state)
                mean = expectation(both, event.shared_draws, process.system.parameters)
                rate += event.rate * hit_chance(event, 2) * mean
        return rate


closure = cache(Closure)


@cache
def _change(process: Process, index: int, f: sympy.Expr) -> sympy.Expr:
    """The mean change of f in an event, given its shared draws."""
    event, system = process.events[index], process.system
    after = f.xreplace(dict(zip(system.state, event.after, strict=True)))
    return expectation(after - f, event.draws, system.parameters)


@cache
def _backward(process: Process, f: sympy.Expr) -> sympy.Expr:
    system, rate = process.system, sympy.S.Zero
    for i, x in enumerate(system.state):
        rate += process.drift[i] * f.diff(x)
        rate += sum(process.covariance[i, j] * f.diff(x, y) for j, y in enumerate(system.state)) / 2
    for i, event in enumerate(process.events):
        mean = expectation(_change(process, i, f), event.shared_draws, system.parameters)
        rate += event.rate * hit_chance(event, 1) * mean
    return rate
