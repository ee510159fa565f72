"""What generated source calls when it runs on NumPy arrays. Nothing here needs SymPy."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np

from weakreset.model.distributions import rule

Array = np.ndarray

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
    "rule": cache(rule),
}


def load_function(source: str) -> Callable[..., Any]:
    """The `function` that generated source defines."""
    namespace = dict(NAMESPACE)
    exec(source, namespace)
    return namespace["function"]
