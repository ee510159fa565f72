"""The fixed points of a model: in closed form where that comes easily, and else as numbers."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import sympy

from weakreset.dynamics.deterministic import Dynamics
from weakreset.errors import WeakresetError
from weakreset.model.expressions import evaluate
from weakreset.model.process import mean_drift
from weakreset.model.runtime import Array

_MAX_OPERATIONS = 150  # in an equation that is still factored
_MAX_VARIABLES = 5
_MAX_POINTS = 12

Solution = dict[sympy.Symbol, sympy.Expr]


@dataclass(frozen=True)
class FixedPoint:
    """A zero of the mean drift, with the linear noise about it: dδ = J δ dt + noise(B).

    `state`, `jacobian` (J) and `noise` (B) are in the parameters if there is a closed form.
    `values`, `eigenvalues`, `stable` and `covariance` are for the model's parameter values.
    """

    state: sympy.ImmutableMatrix
    jacobian: sympy.ImmutableMatrix
    noise: sympy.ImmutableMatrix | None  # None if the model has no diffusion approximation
    values: dict[str, float]
    eigenvalues: Array
    stable: bool
    covariance: Array | None  # Σ from JΣ + ΣJᵀ + B = 0, for a stable point without a lattice


def zeros_of(dynamics: Dynamics) -> list[tuple[Array, list[sympy.Expr]]]:
    """Each isolated zero of the drift within the bounds, as numbers and as expressions."""
    found: list[tuple[Array, list[sympy.Expr]]] = []
    low, high = dynamics.bounds.T
    numerical = ((x, [sympy.Float(value, 8) for value in x]) for x in dynamics.zeros)
    for x, expressions in (*_closed_forms(dynamics), *numerical):
        is_new = not any(dynamics.same(x, other) for other, _ in found)
        if is_new and dynamics.same(x, np.clip(x, low, high)):
            found.append((x, expressions))
    return sorted(found[:_MAX_POINTS], key=lambda point: tuple(point[0]))


def _closed_forms(dynamics: Dynamics) -> Iterator[tuple[Array, list[sympy.Expr]]]:
    state, drift = dynamics.system.state, mean_drift(dynamics.system).drift
    if len(state) > _MAX_VARIABLES or not all(f.is_rational_function(*state) for f in drift):
        return
    for solution in _eliminate(list(drift), list(state)):
        with suppress(WeakresetError):  # it is not real at these parameter values
            expressions = [tidied(solution[x]) for x in state]
            x = np.array([evaluate(e, dynamics.values) for e in expressions])
            if any(dynamics.same(root, x) for root in dynamics.roots(x[:, None])):
                yield x, expressions


def _eliminate(equations: list[sympy.Expr], unknowns: list[sympy.Symbol]) -> Iterator[Solution]:
    """Solutions by factoring and substitution. Unlike `sympy.solve`, it gives up quickly."""
    if not unknowns:
        yield {}
        return
    first, *rest = sorted(equations, key=sympy.count_ops)
    for x, value in _roots(first, unknowns):
        others = [unknown for unknown in unknowns if unknown != x]
        for solution in _eliminate([e.xreplace({x: value}) for e in rest], others):
            yield solution | {x: value.xreplace(solution)}


def _roots(
    equation: sympy.Expr, unknowns: list[sympy.Symbol]
) -> Iterator[tuple[sympy.Symbol, sympy.Expr]]:
    """For each factor that is linear or quadratic in some unknown, that unknown's values."""
    if not _is_simple(equation):
        return
    for factor in sympy.Mul.make_args(sympy.factor(sympy.numer(sympy.together(equation)))):
        base = factor.as_base_exp()[0]
        polynomials = [p for x in unknowns if (p := base.as_poly(x)) and p.degree() in (1, 2)]
        if polynomials:
            best = min(polynomials, key=lambda p: (p.degree(), p.LC().has(*unknowns)))
            yield from ((best.gen, root) for root in sympy.roots(best))


def _is_simple(expression: sympy.Expr) -> bool:
    powers = (power.exp for power in expression.atoms(sympy.Pow))
    small = all(abs(exponent) <= 4 for exponent in powers if exponent.is_number)
    return small and sympy.count_ops(expression) <= _MAX_OPERATIONS


def tidied(expression: sympy.Expr) -> sympy.Expr:
    """The expression factored, if that makes it shorter."""
    factored = sympy.factor(expression) if _is_simple(expression) else expression
    return min(factored, expression, key=sympy.count_ops)
