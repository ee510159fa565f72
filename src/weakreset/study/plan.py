"""The plan of a curve: plain numbers, from which a job simulates without any algebra."""

import math
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

Array = np.ndarray


@dataclass
class Point:
    """The run at one set of parameter values."""

    swept: dict[str, float]
    values: dict[str, float]  # every parameter, and the thresholds of a first passage
    shape: list[int]  # the lattice's lengths, or the number of copies
    starts: list[tuple[str, list[float]]]  # a distribution and its arguments for each variable
    dt: float
    burn_in: float = 0.0
    # Samples are taken at `times`, or else `count` of them `every` apart. Both follow the burn-in.
    times: list[float] | None = None
    every: float = 0.0
    count: int = 0
    bins: dict[str, tuple[float, float, int]] = field(default_factory=dict)

    @property
    def sites(self) -> int:
        return math.prod(self.shape)

    @property
    def duration(self) -> float:
        return self.times[-1] if self.times else self.count * self.every

    def sample_times(self, first: int = 0, stop: int | None = None) -> Array:
        """The times of a range of samples, counted from the end of the burn-in."""
        if self.times:
            return np.array(self.times[first:stop])
        steps = np.arange(first, self.count if stop is None else min(stop, self.count))
        return np.round(steps * self.every, 12 - math.ceil(math.log10(self.duration)))

    def edges(self, variable: str) -> Array:
        low, high, count = self.bins[variable]
        return np.linspace(low, high, count + 1)

    def wavenumbers(self) -> Array:
        """Along the first axis of the lattice. k = 0 holds only the mean, and is left out."""
        return 2 * np.pi * np.fft.rfftfreq(self.shape[0])[1:]

    def frequencies(self) -> Array:
        """The lowest two are left out, since the Hann taper mixes the mean into them."""
        return 2 * np.pi * np.fft.rfftfreq(self.count, self.every)[2:]

    def bands(self, variable: str, x: Array) -> tuple[Array, Array, Array]:
        """For a binned spectrum: the centres and widths of the bins in use, and the matrix that
        averages values at `x` over each."""
        edges = self.edges(variable)
        inside = (x >= edges[:-1, None]) & (x < edges[1:, None])
        used = inside.any(axis=1)
        weights = inside[used] / inside[used].sum(axis=1, keepdims=True)
        return centres(edges)[used], np.diff(edges)[used], weights


@dataclass
class Plan:
    kind: str
    over: str | None  # what a spectrum is taken over, or "time" for an average over time
    along: str | None
    state: list[str]
    events: list[str]
    dimensions: int
    absorbing: bool
    variables: list[str]  # what is observed
    whole: list[str]  # those of them that take whole values
    observer: tuple[str, list[str]]  # source that computes them, and the parameters it reads
    points: list[Point]
    warnings: list[str]

    def as_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Plan":
        return cls(**data | {"points": [Point(**point) for point in data["points"]]})


def centres(edges: Array) -> Array:
    """The midpoints of bins, rounded so that simulation and theory name them alike."""
    return tidy((edges[:-1] + edges[1:]) / 2)


def tidy(grid: Array) -> Array:
    return np.round(grid, 12 - math.ceil(math.log10(np.abs(grid).max(initial=1e-290)))) + 0.0
