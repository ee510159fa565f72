"""A generated model that runs on NumPy arrays of states, so that a pilot can probe many at once."""

import math
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from weakreset.model.distributions import FAMILIES
from weakreset.model.runtime import NAMESPACE, Array
from weakreset.simulate.program import Program

States = tuple[Any, ...]  # an array for each variable


def _sampler(name: str) -> Any:
    def draw(rng: np.random.Generator, count: int, *arguments: Any) -> Array:
        if name == "choice":
            options = stacked(arguments[0], count)
            return options[rng.integers(len(options), size=count), np.arange(count)]
        if name == "binomial":
            arguments = np.round(arguments[0]).astype(int), arguments[1]
        return 1.0 * getattr(rng, name)(*arguments, size=count)

    return draw


def stacked(numbers: States, count: int) -> Array:
    """A tuple of arrays and constants as one array of rows."""
    rows = np.empty((len(numbers), count))
    for row, values in zip(rows, numbers, strict=True):
        row[:] = values
    return rows


class ArrayModel:
    """The members of `compiled.Model`. A method that draws takes a count in place of a lane."""

    def __init__(self, program: Program, values: dict[str, float]) -> None:
        self._roots: list[Any] | None = None  # what was under each square root, if that is noted
        draws = SimpleNamespace(**{name: _sampler(name) for name in FAMILIES})
        namespace: dict[str, Any] = NAMESPACE | {
            "NamedTuple": NamedTuple,
            "inf": math.inf,
            "draws": draws,
        }
        namespace |= {"nearest_integer": np.round, "root": self._root}
        exec(program.model, namespace)
        self._model = namespace["bind"](*(np.float64(values[name]) for name in program.parameters))

    def __getattr__(self, name: str) -> Any:
        return getattr(self._model, name)

    def rates(self, x: States, t: Array) -> tuple[Array]:
        """One array of all rates, so that a step's `total` integrates each of them apart."""
        own, shared = self._model.rates(x, t), self._model.shared_rates(x, t)
        return (stacked(tuple(a + b for a, b in zip(own, shared, strict=True)), len(t)),)

    def variances(self, x: States, t: Array) -> Array:
        """What the noise adds to each variable's variance per unit time."""
        noise_terms = (stacked(self.noise(k, x, t), len(t)) ** 2 for k in range(self.NOISE_TERMS))
        return sum(noise_terms, np.zeros((len(x), len(t))))

    def has_negative_variance(self, x: States, t: Array) -> Array:
        self._roots = [0.0]
        self.variances(x, t)
        variances, self._roots = np.nan_to_num(stacked(tuple(self._roots), len(t))), None
        sizes = np.abs(variances).max(axis=1, keepdims=True)  # one may be nothing but rounding
        return np.any(variances < -1e-9 * np.maximum(sizes, 1e-4 * sizes.max()), axis=0)

    def _root(self, variance: Any) -> Any:
        if self._roots is not None:
            self._roots.append(variance)
        return np.sqrt(np.maximum(variance, 0))
