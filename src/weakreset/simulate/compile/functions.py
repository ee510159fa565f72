"""The functions that generated models call: scalar versions of those in model/runtime.py."""

from math import atan, cos, cosh, erf, erfc, exp, log, nan, sin, sinh, sqrt, tan, tanh

from weakreset.model import runtime
from weakreset.simulate.compile.jit import compiled, inlined
from weakreset.simulate.interface import Array
from weakreset.simulate.kernels import rough_noise

__all__ = [
    "atan",
    "cancelled",
    "cos",
    "cosh",
    "erf",
    "erfc",
    "exp",
    "fading_step",
    "floor",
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
    "sinh",
    "sqrt",
    "step",
    "summed",
    "tan",
    "tanh",
    "where",
]

maximum, minimum = max, min
cancelled, _ramp = inlined(runtime.cancelled), compiled(runtime.ramp)
floor = inlined(runtime.floor)


@inlined
def nodes_of(table: Array, depth: int, x: object) -> range:
    """The indices of a quadrature's nodes. A kernel takes them one at a time, not in blocks."""
    return range(len(table))


@inlined
def summed(term: float) -> float:
    """The sum over a block of nodes, which in a kernel has only one term."""
    return term


@inlined
def ramp(distance: float, spacing: float) -> float:
    """A unit step at distance 0, smoothed over two quadrature nodes on either side."""
    return _ramp(distance, spacing) if abs(distance) <= 2 * spacing else 1.0 * (distance > 0)


@inlined
def fading_step(
    x: float, usual: float, h: float, z: float, variance: float, slope: float, curvature: float
) -> float:
    """The step of rough_noise.py close to a zero of the noise, and elsewhere the usual one."""
    if not variance > 0:
        return x
    if not rough_noise.is_close(h, variance, slope):
        return usual
    after = x + rough_noise.change(h, z, erfc(z / sqrt(2)) / 2, variance, slope, curvature)
    return 0.0 if abs(after) < 1e-14 * abs(x) else after  # an extinction must not round below 0


@inlined
def where(condition: bool, chosen: float, otherwise: float) -> float:
    return chosen if condition else otherwise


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
    """The integer that x equals up to rounding error, or else NaN, which stops the run."""
    # Doubles of this size are spaced by 1, so adding the constant rounds x to an integer.
    nearest = (x + 1.5 * 2.0**52) - 1.5 * 2.0**52
    return nearest if abs(x - nearest) <= 1e-9 * max(1.0, abs(x)) else nan
