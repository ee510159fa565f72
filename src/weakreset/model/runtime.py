"""What generated source calls when it runs on NumPy arrays. Nothing here needs SymPy."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np

from weakreset.model.distributions import rule

Array = np.ndarray


def nodes_of(table: Array, depth: int, x: Any) -> list[Array]:
    """Blocks of a quadrature's rows, on an axis before those of x and of any outer average."""
    states = np.size(x[0]) if not isinstance(x, float) and len(x) else 1
    size = max(1, 2**15 // max(states, 1) // 100**depth)
    rows = np.arange(len(table)).reshape(-1, *[1] * (3 + depth))
    return [rows[first : first + size] for first in range(0, len(table), size)]


def summed(terms: Array) -> Array:
    """The sum over a block of nodes, without the axes that only held its place."""
    total = terms.sum(axis=0)
    while total.ndim and len(total) == 1:
        total = total[0]
    return total


def cancelled(total: Any, size: Any) -> Any:
    """0.6 − 0.4 − 0.2 as 0, where `size` is the sum of the terms' magnitudes."""
    return total * (abs(total) >= 2e-13 * size)


def spike(gap: Any, spacing: Any) -> Any:
    """δ(gap) at a quadrature node, where `gap` changes by `spacing` from one node to the next.

    It is Keys's cubic interpolation kernel, so a sum over nodes interpolates at the edge.
    """
    distance = np.abs(gap) / (spacing + 1e-300)
    far, near = np.maximum(2 - distance, 0.0), np.maximum(1 - distance, 0.0)
    return (far * far * (far - 1) / 2 + near * near * (1 - 2 * near)) / (spacing + 1e-300)


def ramp(gap: Any, spacing: Any) -> Any:
    """step(gap) at a quadrature node: the integral of `spike`, which makes the sum fourth order."""
    distance = np.abs(gap) / (spacing + 1e-300)
    far, near = np.maximum(2 - distance, 0.0), np.maximum(1 - distance, 0.0)
    tail = far**3 * (far / 8 - 1 / 6) + near**3 * (1 / 3 - near / 2)
    return 0.5 + np.sign(gap) * (0.5 - tail)


_NUMPY = ("sqrt", "exp", "log", "sin", "cos", "tanh", "sign", "minimum", "maximum")
NAMESPACE: dict[str, Any] = {
    **{name: getattr(np, name) for name in _NUMPY},
    **{
        f"{name}_of_copies": partial(getattr(np, name), axis=-1, keepdims=True)
        for name in ("max", "min", "mean", "sum")
    },
    "step": np.heaviside,
    "root": lambda x: np.sqrt(np.maximum(x, 0)),
    "ratio": lambda x, y: np.where(y > 0, x / y, 0),
    "cancelled": cancelled,
    "nodes_of": nodes_of,
    "summed": summed,
    "ramp": ramp,
    "spike": spike,
    "rule": cache(rule),
}


def load_function(source: str) -> Callable[..., Any]:
    """The `function` that generated source defines."""
    namespace = dict(NAMESPACE)
    exec(source, namespace)
    return namespace["function"]
