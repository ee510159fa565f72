"""The functions that generated models call, on single numbers."""

from math import cos, exp, log, nan, sin, sqrt, tanh

from weakreset.model import runtime
from weakreset.simulate.compiled import Array, compiled, inlined

__all__ = [
    "cancelled",
    "cos",
    "exp",
    "log",
    "maximum",
    "minimum",
    "nearest_integer",
    "nodes_of",
    "ramp",
    "ratio",
    "root",
    "sign",
    "sin",
    "sqrt",
    "step",
    "summed",
    "tanh",
]

maximum, minimum = max, min
cancelled, _ramp = inlined(runtime.cancelled), compiled(runtime.ramp)


@inlined
def nodes_of(table: Array, depth: int, x: object) -> range:
    return range(len(table))


@inlined
def summed(term: float) -> float:
    return term


@inlined
def ramp(gap: float, spacing: float) -> float:
    return _ramp(gap, spacing) if abs(gap) <= 2 * spacing else 1.0 * (gap > 0)


@inlined
def sign(x: float) -> float:
    return 1.0 if x > 0 else -1.0 if x < 0 else 0.0


@inlined
def step(x: float, at_zero: float) -> float:
    return 1.0 if x > 0 else 0.0 if x < 0 else at_zero


@inlined
def root(x: float) -> float:
    return 0.0 if x < 0 else sqrt(x)


@inlined
def ratio(x: float, y: float) -> float:
    return x / y if y > 0 else 0.0


@inlined
def nearest_integer(x: float) -> float:
    """x without its rounding error, or NaN, which stops the run, if it is not a whole number."""
    nearest = (x + 1.5 * 2.0**52) - 1.5 * 2.0**52
    return nearest if abs(x - nearest) <= 1e-9 * max(1.0, abs(x)) else nan
