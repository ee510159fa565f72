"""A generated model evaluated with NumPy, so that pilot runs can examine many states at once."""

import math
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from weakreset.model.distributions import FAMILIES, quantile
from weakreset.model.runtime import NAMESPACE, Array
from weakreset.simulate.compile.program import Program
from weakreset.simulate.kernels import rough_noise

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


def _fading_step(
    x: Any, usual: Any, h: Any, z: Any, variance: Any, slope: Any, curvature: Any
) -> Any:
    """A NumPy version of `functions.fading_step`."""
    tail = NAMESPACE["erfc"](z / np.sqrt(2)) / 2
    close = x + rough_noise.change(h, z, tail, variance, slope, curvature)
    close = np.where(np.abs(close) < 1e-14 * np.abs(x), 0.0, close)
    return np.where(
        variance > 0, np.where(rough_noise.is_close(h, variance, slope), close, usual), x
    )


def stacked(numbers: States, count: int) -> Array:
    """A tuple of arrays and scalars, broadcast into the rows of one array with `count` columns."""
    rows = np.empty((len(numbers), count))
    for row, values in zip(rows, numbers, strict=True):
        row[:] = values
    return rows


def confined(model: Any, x: States, t: Any) -> States:
    """A NumPy version of `boundaries.confine`."""
    for wall in range(model.BOUNDARIES - model.WALLS, model.BOUNDARIES):
        x = model.pushed(wall, x, np.maximum(-model.distances(x, t)[wall], 0))
    return x


def after_event(model: Any, event: int, x: Array, t: Array, rng: np.random.Generator) -> Array:
    """The states (variable, state) after an event. They are NaN if a draw has bad arguments."""
    try:
        after = model.jump(event, tuple(x), t, model.share(event, t, rng, len(t)), rng, len(t))
    except ValueError:  # the real run reports that
        return np.nan * x
    return stacked(confined(model, after, t), len(t))


class ArrayModel:
    """A model with the members of `interface.Model`, in which each variable is an array.

    A method that draws random numbers takes a NumPy generator as `rng`, and the number of states in
    place of `lane`.
    """

    def __init__(self, program: Program, values: dict[str, float]) -> None:
        draws = SimpleNamespace(**{name: _sampler(name) for name in FAMILIES})
        namespace: dict[str, Any] = NAMESPACE | {
            "NamedTuple": NamedTuple,
            "inf": math.inf,
            "draws": draws,
            "fading_step": _fading_step,
        }
        namespace |= {"nearest_integer": np.round, "where": np.where}
        self.copies = values["#copies"]
        exec(program.model, namespace)
        self._model = namespace["bind"](*(np.float64(values[name]) for name in program.parameters))

    def __getattr__(self, name: str) -> Any:
        return getattr(self._model, name)

    def see(self, copies: Array, t: float) -> None:
        """Hold each reduction at its value for these copies, given as (variable, copy)."""
        if self._model.COLLECTIVES:
            self._model = self._seeing(copies, t)

    def _seeing(self, copies: Array, t: Any) -> Any:
        """The model with the reductions of (variable, copy, ...). They may be a sample of all."""
        model, count = self._model, copies.shape[1]
        values: list[Any] = [0.0] * model.COLLECTIVES
        for j, rank in enumerate(model.ranks()):
            terms = np.broadcast_to(model.terms(tuple(copies), t)[j], copies.shape[1:])
            if rank:
                values[j] = np.sort(terms, axis=0)[-math.ceil(round(rank) * count / self.copies)]
            else:
                values[j] = terms.mean(axis=0)
            model = model.seeing(values)
        return model

    def rates(self, x: States, t: Array) -> tuple[Array]:
        """The rates of all events, own and shared, as one array (event, state) in a 1-tuple.

        `step` sums over the tuple, so in this form it integrates each event's rate separately.
        """
        return _all_rates(self._model, x, t)

    def variances(self, x: States, t: Array) -> Array:
        """The variance that the noise adds to each variable per unit time."""
        noise_terms = (stacked(self.noise(k, x, t), len(t)) ** 2 for k in range(self.NOISE_TERMS))
        return sum(noise_terms, np.zeros((len(x), len(t))))

    def has_negative_variance(self, x: States, t: Array) -> Array:
        """Whether, at each state, a noise amplitude is the square root of a negative number."""
        variances = np.nan_to_num(stacked(self.radicands(x, t), len(t)))
        # A row may hold only rounding error, so it is also compared with the largest row.
        sizes = np.abs(variances).max(axis=1, keepdims=True)
        return np.any(variances < -1e-9 * np.maximum(sizes, 1e-4 * sizes.max()), axis=0)

    def near_zero_of_noise(self, x: States, t: Array, h: Array) -> Array:
        """V′ for each variable that takes the step of rough_noise.py, and 0 for the others."""
        slopes = np.zeros((len(x), len(t)))
        for row, slope in zip(slopes, self.fading(x, t), strict=False):
            row[:] = slope
        return np.where(rough_noise.is_close(h, self.variances(x, t), slopes), slopes, 0)


class CoupledModel(ArrayModel):
    """A copy whose motion reads reductions, together with some of the other copies.

    A state lists the variables of the copy, and then those of each of the others. So the
    reductions move within a step. The others only drift, and events and boundaries concern the
    first copy alone.
    """

    # The methods that take (x, t), and tell of the first copy.
    _READERS = (
        "approach_speeds",
        "distance_variances",
        "distances",
        "edge_rates",
        "pole_rates",
        "fading",
        "radicands",
        "stiffness",
        "switches",
    )

    def __init__(self, program: Program, values: dict[str, float], variables: int) -> None:
        super().__init__(program, values)
        self.own = variables

    def __getattr__(self, name: str) -> Any:
        if name not in self._READERS:
            return super().__getattr__(name)
        return lambda x, t: getattr(self._among(x, t), name)(x[: self.own], t)

    def _copies(self, x: States) -> Array:
        rows = np.array(np.broadcast_arrays(*x))
        return rows.reshape(len(x) // self.own, self.own, -1).swapaxes(0, 1)

    def _among(self, x: States, t: Any) -> Any:
        return self._seeing(self._copies(x), t)

    def moved(self, x: States, factor: Any, direction: States) -> States:
        return tuple(a + factor * b for a, b in zip(x, direction, strict=True))

    def drift(self, x: States, t: Any) -> States:
        copies = self._copies(x)
        slopes = self._seeing(copies, t).drift(tuple(copies), t)
        rows = np.array([np.broadcast_to(slope, copies.shape[1:]) for slope in slopes])
        return tuple(rows.swapaxes(0, 1).reshape(len(x), -1))

    def noise(self, term: int, x: States, t: Any) -> States:
        return *self._among(x, t).noise(term, x[: self.own], t), *[0.0] * (len(x) - self.own)

    def rough_noise_step(self, term: int, x: States, t: Any, *rest: Any) -> States:
        own = self._among(x, t).rough_noise_step(term, x, t, *rest)[: self.own]
        return *own, *x[self.own :]

    def distance_noise(self, term: int, x: States, t: Any) -> States:
        return self._among(x, t).distance_noise(term, x[: self.own], t)

    def rates(self, x: States, t: Array) -> tuple[Array]:
        return _all_rates(self._among(x, t), x, t)

    def jump(self, event: int, x: States, t: Any, *rest: Any) -> States:
        return *self._among(x, t).jump(event, x[: self.own], t, *rest), *x[self.own :]

    def pushed(self, wall: int, x: States, distance: Any) -> States:
        return *self._model.pushed(wall, x[: self.own], distance), *x[self.own :]


def _all_rates(model: Any, x: States, t: Array) -> tuple[Array]:
    own, shared = model.rates(x, t), model.shared_rates(x, t)
    return (stacked(tuple(a + b for a, b in zip(own, shared, strict=True)), len(t)),)
