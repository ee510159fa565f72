"""Expanding, collecting and differentiating expressions, without losing digits to cancellation."""

import math
from collections.abc import Iterable, Mapping, Sequence

import sympy

MAX_TERMS = 2000  # beyond this, products of sums are left unexpanded
_MAX_POWER = 16  # the highest power of a sum that `collected` multiplies out

Terms = dict[sympy.Expr, sympy.Expr]  # the coefficient of each factor


def expanded(expression: sympy.Expr) -> sympy.Expr:
    """The expression multiplied out, unless that would give too many terms.

    Function arguments and denominators stay as written. Multiplied out, the (t − 50)² in exp(−(t −
    50)²) would lose digits to cancellation near t = 50.
    """
    powers = (p for p in expression.atoms(sympy.Pow) if p.base.is_Add and not _is_natural(p.exp))
    kept = {part: sympy.Dummy() for part in (*expression.atoms(sympy.Function), *powers)}
    outer = expression.xreplace(kept)
    if any(_term_count(part) > MAX_TERMS for part in sympy.preorder_traversal(outer)):
        return expression
    return sympy.expand(outer, power_exp=False).xreplace({v: k for k, v in kept.items()})


def zero_if_cancelled(expression: sympy.Expr) -> sympy.Expr:
    """0 if the terms cancel, and else the expression as it is written."""
    return sympy.S.Zero if expanded(expression) == 0 else expression


def collected(
    expression: sympy.Expr, leaves: Mapping[sympy.Symbol, Terms], varying: Sequence[sympy.Symbol]
) -> Terms:
    """The expression as Σ coefficient × factor, where only the factors hold `varying` symbols.

    A symbol in `leaves` is replaced by the terms given for it, except inside functions. Unlike
    `expanded`, this never multiplies out a coefficient, since x² − 2mx + m² loses all its digits
    when x is close to a large m.
    """
    if not expression.has(*varying):
        return {sympy.S.One: expression}
    if expression in leaves:
        return leaves[expression]
    if expression.is_Add:
        parts = (collected(part, leaves, varying) for part in expression.args)
        return _summed(term for part in parts for term in part.items())
    base, power = expression.as_base_exp()
    if expression.is_Mul:
        factors = [collected(part, leaves, varying) for part in expression.args]
    elif power.is_Integer and 1 < power <= _MAX_POWER:
        factors = [collected(base, leaves, varying)] * int(power)
    else:
        return {expression: sympy.S.One}
    product = factors.pop()
    for factor in factors:
        if len(product) * len(factor) > MAX_TERMS:
            return {expression: sympy.S.One}
        product = _summed((f * g, a * b) for f, a in product.items() for g, b in factor.items())
    return product


def _summed(terms: Iterable[tuple[sympy.Expr, sympy.Expr]]) -> Terms:
    total: Terms = {}
    for factor, coefficient in terms:
        total[factor] = total.get(factor, sympy.S.Zero) + coefficient
    return {factor: coefficient for factor, coefficient in total.items() if coefficient != 0}


def _is_natural(exponent: sympy.Expr) -> bool:
    return bool(exponent.is_Integer and exponent > 0)


def derivative(expression: sympy.Expr, variable: sympy.Symbol) -> sympy.Expr:
    """The derivative, without the δ functions at the discontinuities of `step` and `sign`."""
    return sympy.diff(expression, variable).replace(sympy.DiracDelta, lambda *_: sympy.S.Zero)


def _term_count(expression: sympy.Expr) -> float:
    """An estimate of how many terms the expression would have if it were multiplied out."""
    if expression.is_Add:
        return sum(map(_term_count, expression.args))
    if expression.is_Mul:
        return math.prod(map(_term_count, expression.args))
    if expression.is_Pow and expression.exp.is_Rational:
        base, power = min(int(_term_count(expression.base)), MAX_TERMS), int(abs(expression.exp))
        return min(math.comb(base + power - 1, base - 1), MAX_TERMS + 1)
    return 1
