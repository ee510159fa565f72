"""Switching functions, which locate the abrupt changes in a model's terms, however narrow.

A pulse, a discontinuity or a cusp sits at a zero of some part of an expression: exp(−(t − 900)²/w²)
at t − 900 = 0, and step(x − 1) at x − 1 = 0. Such a part is a switching function, or switch for
short. A coarse grid misses a narrow pulse, but it does see its switch change sign, and bisection
then finds the place.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations

import numpy as np
import sympy

from weakreset.model.draws import Average
from weakreset.model.expressions import Floor
from weakreset.model.runtime import Array

_MAX_SWITCHES = 64


def switches_in(terms: Iterable[sympy.Expr], varying: Sequence[sympy.Symbol]) -> list[sympy.Expr]:
    """The parts of `terms` that depend on `varying` symbols and may vanish at an abrupt change.

    They are the sums and symbols inside any function or non-polynomial power, the differences
    between the arguments of min and max, and the sine and cosine of every phase.
    """

    def parts(expression: sympy.Expr, inside: bool) -> Iterator[sympy.Expr]:
        if isinstance(expression, Average) or not expression.has(*varying):
            return
        if inside and (expression.is_Add or expression.is_Symbol):
            yield expression
        if isinstance(expression, sympy.Min | sympy.Max):
            yield from (a - b for a, b in combinations(expression.args, 2))
        if isinstance(expression, sympy.sin | sympy.cos):
            yield from (sympy.sin(*expression.args), sympy.cos(*expression.args))
        if isinstance(expression, Floor):
            yield sympy.sin(sympy.pi * expression.args[0])
        power = expression.is_Pow and expression.exp.is_Integer and expression.exp > 0
        polynomial = expression.is_Add or expression.is_Mul or power
        for argument in expression.args:
            yield from parts(argument, inside or not polynomial)

    found = dict.fromkeys(part for term in terms for part in parts(sympy.S(term), False))
    return [part for part in found if part.has(*varying)][:_MAX_SWITCHES]


def changes_sign(values: Array) -> Array:
    """Whether each interval along the last axis holds a zero. An interval with a NaN holds none."""
    signs = np.sign(values)
    return np.abs(np.diff(signs)) > 0


def bisected(function: Callable[..., Array], low: Array, high: Array) -> Array:
    """A zero of an elementwise function in each of the intervals over which it changes sign."""
    side = np.sign(function(low))
    high = np.where(side == 0, low, high)
    for _ in range(60):
        middle = (low + high) / 2
        same = np.sign(function(middle)) == side
        low, high = np.where(same, middle, low), np.where(same, high, middle)
    return high
