"""The special functions and the definite integral, as nodes of an expression.

SymPy knows nothing of them, so it never rewrites or differentiates one. runtime.py has their
values. No kernel can call them, so in a model they may read only parameters.
"""

from typing import Any

import sympy

from weakreset.model.quadrature import INFINITE
from weakreset.model.runtime import NAMESPACE


class Special(sympy.Function):
    is_real = True

    @classmethod
    def eval(cls, *arguments: sympy.Expr) -> sympy.Expr | None:
        if not all(argument.is_number for argument in arguments):
            return None
        return sympy.Float(float(NAMESPACE[cls.__name__](*map(float, arguments))))


class erfinv(Special): ...


class erfcinv(Special): ...


class Gamma(Special): ...


class lambertw(Special): ...


class besselk(Special): ...


class besseli(Special): ...


class integral(Special):
    """Of f, its variable, and the two ends."""

    @classmethod
    def eval(cls, *arguments: sympy.Expr) -> None:
        return None

    @property
    def free_symbols(self) -> Any:
        f, u, low, high = self.args
        return f.free_symbols - {u} | low.free_symbols | high.free_symbols


SPECIAL = {function.__name__: function for function in Special.__subclasses__()}
INF = sympy.Float(INFINITE)  # as an end of an integral
