"""A generated model evaluated with NumPy, so that pilot runs can examine many states at once."""

import math
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from weakreset.model.distributions import FAMILIES, quantile
from weakreset.model.runtime import NAMESPACE, Array
from weakreset.simulate.program import Program

States = tuple[Any, ...]  # an array for each variable


def _sampler(name: str) -> Any:
    """A NumPy version of the sampler of this name in draws.py, which returns `count` values."""

    def draw(rng: np.random.Generator, count: int, *arguments: Any) -> Array:
        if name == "choice":
            options = stacked(arguments[0], count)
            return options[rng.integers(len(options), size=count), np.arange(count)]
        if name in ("pareto", "weibull"):  # NumPy's have other arguments
            return quantile(name, arguments, rng.random(count))
        if name == "binomial":
            arguments = np.round(arguments[0]).astype(int), arguments[1]
        return 1.0 * getattr(rng, name)(*arguments, size=count)

    return draw


def stacked(numbers: States, count: int) -> Array:
    """A tuple of arrays and scalars, broadcast into the rows of one array with `count` columns."""
    rows = np.empty((len(numbers), count))
    for row, values in zip(rows, numbers, strict=True):
        row[:] = values
    return rows


class ArrayModel:
    """A model with the members of `interface.Model`, in which each variable is an array.

    A method that draws random numbers takes a NumPy generator as `rng`, and the number of states in
    place of `lane`.
    """

    def __init__(self, program: Program, values: dict[str, float]) -> None:
        # Collects the argument of each square root, while `has_negative_variance` runs.
        self._roots: list[Any] | None = None
        draws = SimpleNamespace(**{name: _sampler(name) for name in FAMILIES})
        namespace: dict[str, Any] = NAMESPACE | {
            "NamedTuple": NamedTuple,
            "inf": math.inf,
            "draws": draws,
        }
        namespace |= {"nearest_integer": np.round, "root": self._root, "where": np.where}
        exec(program.model, namespace)
        self._model = namespace["bind"](*(np.float64(values[name]) for name in program.parameters))

    def __getattr__(self, name: str) -> Any:
        return getattr(self._model, name)

    def see(self, copies: Array, t: float) -> None:
        """Hold each reduction at its value for these copies, given as (variable, copy)."""
        values = np.zeros(getattr(self._model, "COLLECTIVES", 0))
        for j in range(len(values)):
            terms = stacked(self._model.terms(tuple(copies), t), copies.shape[1])[j]
            rank = round(self._model.ranks()[j])
            values[j] = np.sort(terms)[-rank] if rank else terms.mean()
            self._model = self._model.seeing(values)

    def rates(self, x: States, t: Array) -> tuple[Array]:
        """The rates of all events, own and shared, as one array (event, state) in a 1-tuple.

        `step` sums over the tuple, so in this form it integrates each event's rate separately.
        """
        own, shared = self._model.rates(x, t), self._model.shared_rates(x, t)
        return (stacked(tuple(a + b for a, b in zip(own, shared, strict=True)), len(t)),)

    def variances(self, x: States, t: Array) -> Array:
        """The variance that the noise adds to each variable per unit time."""
        noise_terms = (stacked(self.noise(k, x, t), len(t)) ** 2 for k in range(self.NOISE_TERMS))
        return sum(noise_terms, np.zeros((len(x), len(t))))

    def has_negative_variance(self, x: States, t: Array) -> Array:
        """Whether, at each state, a noise amplitude is the square root of a negative number."""
        self._roots = [0.0]
        self.variances(x, t)
        variances, self._roots = np.nan_to_num(stacked(tuple(self._roots), len(t))), None
        # A row may hold only rounding error, so it is also compared with the largest row.
        sizes = np.abs(variances).max(axis=1, keepdims=True)
        return np.any(variances < -1e-9 * np.maximum(sizes, 1e-4 * sizes.max()), axis=0)

    def _root(self, variance: Any) -> Any:
        if self._roots is not None:
            self._roots.append(variance)
        return np.sqrt(np.maximum(variance, 0))
