"""The functions that generated source calls when it runs on NumPy arrays. None needs SymPy.

Most of them serve quadrature over a random draw. A step or a δ function in the integrand would
spoil the convergence, so each is smoothed over the four nearest nodes with the kernel of Keys,
"Cubic convolution interpolation for digital image processing" (1981).
"""

import math
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

import numpy as np

from weakreset.model.distributions import rule
from weakreset.model.quadrature import integral

Array = np.ndarray

# The nodes of the successive rules for an average, and for one that holds another.
_RULE_SIZES = 2**12, 2**15, 2**18, 2**20, 2**22
_NESTED_RULE_SIZES = 2**9, 2**11, 2**13, 2**15
_SETTLED = 2e-5  # the change between two rules, relative to the mean size of the integrand
_MAX_TAIL_RATIO = 1e-3  # of the outermost term to the mean term


def nodes_of(table: Array, depth: int, x: Any) -> list[Array]:
    """The row indices of a quadrature rule, in blocks small enough to evaluate at once.

    Each block lies along a new leading axis, so that it broadcasts against the states x and against
    the nodes of the `depth` averages that enclose this one.
    """
    states = np.size(x[0]) if not isinstance(x, float) and len(x) else 1
    size = max(1, 2**15 // max(states, 1) // 100**depth)
    rows = np.arange(len(table)).reshape(-1, *[1] * (3 + depth))
    return [rows[first : first + size] for first in range(0, len(table), size)]


def summed(terms: Array) -> Array:
    """The sum over a block of nodes, without the leading axes that served only for broadcasting."""
    total = terms.sum(axis=0)
    while total.ndim and len(total) == 1:
        total = total[0]
    return total


def cancelled(total: Any, size: Any) -> Any:
    """`total`, or exactly 0 if it is only the rounding error of a sum, as in 0.6 − 0.4 − 0.2.

    `size` is the sum of the magnitudes of the terms.
    """
    return total * (abs(total) >= 2e-13 * size)


def spike(offset: Any, spacing: Any) -> Any:
    """The smoothed δ(offset) at a node, where `offset` changes by `spacing` from node to node.

    It is Keys's kernel, so the sum over nodes interpolates the rest of the integrand at offset = 0.
    """
    distance = np.abs(offset) / (spacing + 1e-300)
    far, near = np.maximum(2 - distance, 0.0), np.maximum(1 - distance, 0.0)
    kernel = far * far * (far - 1) / 2 + near * near * (1 - 2 * near)
    return kernel * (spacing > 0) / (spacing + 1e-300)  # a draw of no width leaves a plain step


def ramp(offset: Any, spacing: Any) -> Any:
    """The smoothed step(offset) at a node. As the integral of `spike`, it is of fourth order."""
    distance = np.abs(offset) / (spacing + 1e-300)
    far, near = np.maximum(2 - distance, 0.0), np.maximum(1 - distance, 0.0)
    tail = far * far * far * (far / 8 - 1 / 6) + near * near * near * (1 / 3 - near / 2)
    return 0.5 + np.sign(offset) * (0.5 - tail)


def floor(x: Any) -> Any:
    """It allows for rounding, so that the floor of 0.3/0.1 is 3."""
    return np.floor(x + 1e-12 * np.abs(x))


def largest_of_copies(x: Array, rank: Any) -> Array:
    return np.partition(x, -round(rank), axis=-1)[..., [-round(rank)]]


def _special(name: str, *arguments: Any) -> Any:
    from scipy import special  # slow to import, and rarely needed

    return getattr(special, name)(*arguments)


@lru_cache(maxsize=4096)
def settled_mean(source: str, *parameters: float) -> float:
    """An average that does not read the state, by ever finer rules until two of them agree.

    It is NaN if none do, or if the outermost nodes still count, as they do if it is infinite.
    """
    loaded, previous = _loaded(source), math.nan
    for count in _NESTED_RULE_SIZES if loaded["NESTED"] else _RULE_SIZES:
        with np.errstate(all="ignore"):
            terms = np.concatenate(list(map(np.ravel, loaded["function"](count, *parameters))))
        mean, size = float(terms.sum()), np.abs(terms).sum()
        outermost = np.abs(terms[loaded["TAILS"]]).max(initial=0) if len(terms) > 1 else 0
        if not outermost * len(terms) <= _MAX_TAIL_RATIO * size < math.inf:
            break
        if abs(mean - previous) <= _SETTLED * size:
            return mean
        previous = mean
    return math.nan


_NUMPY = ("sqrt", "exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh", "sign")
NAMESPACE: dict[str, Any] = {
    **{name: getattr(np, name) for name in (*_NUMPY, "minimum", "maximum")},
    **{name: partial(_special, name) for name in ("erf", "erfc", "erfinv", "erfcinv")},
    "Gamma": partial(_special, "gamma"),
    "besselk": partial(_special, "kv"),
    "besseli": partial(_special, "iv"),
    "lambertw": lambda x: np.where(x < -1 / math.e, np.nan, _special("lambertw", x).real),
    "integral": integral,
    **{
        f"{name}_of_copies": partial(getattr(np, name), axis=-1, keepdims=True)
        for name in ("max", "min", "mean", "sum")
    },
    "largest_of_copies": largest_of_copies,
    "atan": np.arctan,
    "floor": floor,
    "step": np.heaviside,
    "root": lambda x: np.sqrt(np.maximum(x, 0)),
    "ratio": lambda x, y: np.where(y > 0, x / y, 0),
    "cancelled": cancelled,
    "nodes_of": nodes_of,
    "summed": summed,
    "ramp": ramp,
    "spike": spike,
    "rule": lru_cache(maxsize=64)(rule),
    "settled_mean": settled_mean,
}
NAMESPACE["numpy_functions"] = numpy_functions = NAMESPACE  # for the constants of a kernel


def load_function(source: str) -> Callable[..., Any]:
    """The `function` that generated source defines."""
    return _loaded(source)["function"]


def _loaded(source: str) -> dict[str, Any]:
    namespace = dict(NAMESPACE)
    exec(source, namespace)
    return namespace
