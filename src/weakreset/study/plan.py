"""The plan of a curve: plain numbers, from which a job simulates without any algebra."""

import math
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Literal, NamedTuple

import numpy as np

Array = np.ndarray
Bins = dict[str, tuple[float, float, int]]  # for each variable: from, to and count
SIMULATED = ("jump", "sde")  # the other methods are solved
MAX_INSTANTS = 16

Word = Literal["step", "not_stationary", "heavy_tail", "aliased", "invalid"]


class Doubt(NamedTuple):
    """Why a number may be wrong: the word for the `warning` column, and a note that explains it."""

    word: Word
    note: str
    rows: Any = True  # or a mask, if it holds for some rows of a series only


class Stepping(NamedTuple):
    """How one method steps at one point, as its pilot runs have found."""

    dt: float
    first: float  # the step at the start and at a point's `instants`, from which steps grow to `dt`
    work: float = 0.0  # the steps and events of one realisation, over all its sites
    doubt: Doubt | None = None


@dataclass
class Point:
    """The run at one set of parameter values."""

    swept: dict[str, float]
    values: dict[str, float]  # every parameter, and the thresholds of a first passage
    shape: list[int]  # the lattice's lengths, or the number of copies
    starts: list[tuple[str, list[float]]]  # a distribution and its arguments for each variable
    rate: float  # of all events on one site at the start
    fastest: float = 0.0  # the shortest time in which the motion changes much
    relaxation: float | None = None  # the longest, at a stable fixed point
    dt: float = 0.0  # the step that the study gives, or else a first guess
    instants: list[float] = field(default_factory=list)  # at which a term may change abruptly
    stepping: dict[str, Stepping] = field(default_factory=dict)  # by simulated method
    burn_in: float = 0.0
    # Samples are taken at `times`, or else `count` of them `every` apart. Both follow the burn-in.
    times: list[float] | None = None
    every: float = 0.0
    count: int = 0
    stagger: float = 0.0  # each run's samples are delayed by a random time up to this
    top_frequency: float | None = None  # of a spectrum that is sampled faster than it is shown
    periods: list[float] = field(default_factory=list)  # of clocks, forcing and oscillations
    longest_wait: float = 0.0  # the mean of the slowest `wait` clock that has no period
    doubts: list[Doubt] = field(default_factory=list)  # that hold for every method
    # For each variable, its value at each stable state, if there are several.
    stable_values: dict[str, list[float]] = field(default_factory=dict)
    bins: Bins = field(default_factory=dict)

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
        omega = 2 * np.pi * np.fft.rfftfreq(self.count, self.every)[2:]
        return omega[omega <= (self.top_frequency or np.inf)]

    @property
    def shown(self) -> int:
        """At most so many frequencies are kept."""
        return int(min(self.count / 2, (self.top_frequency or np.inf) * self.duration / 2 / np.pi))

    def taper(self) -> Array:
        return np.hanning(self.count + 1)[:-1]

    def banded(self, variable: str, x: Array, y: Array) -> tuple[Array, Array, Any]:
        """A spectrum y over the even grid x, averaged in any bins: x, y and the widths."""
        if variable not in self.bins:
            return tidy(x), y, np.nan
        cuts = np.unique(np.searchsorted(x, self.edges(variable)))
        sizes = np.diff(cuts)
        x_mean, y_mean = (
            np.add.reduceat(v[..., : cuts[-1]], cuts[:-1], -1) / sizes for v in (x, y)
        )
        return tidy(x_mean), y_mean, tidy(sizes * (x[-1] - x[0]) / max(len(x) - 1, 1))


@dataclass
class Plan:
    kind: str
    over: str | None  # what a spectrum is taken over, or "time" for an average over time
    along: str | None
    state: list[str]
    events: list[str]
    dimensions: int
    dt_given: bool
    absorbing: bool
    variables: list[str]  # what is observed
    whole: list[str]  # those of them that take whole values
    observer: tuple[str, list[str]]  # source that computes them, and the parameters it reads
    points: list[Point]
    warnings: list[str]

    @property
    def lacks_bins(self) -> bool:
        """Whether a pilot run, or else a first solve, has still to choose them."""
        times = self.kind == "first_passage" and not self.along
        return not self.points[0].bins and (times or self.kind in ("stationary", "distribution"))

    @property
    def width(self) -> int:
        """Roughly how many numbers one realisation records."""
        return sum(map(self.width_at, self.points))

    def width_at(self, point: Point) -> int:
        bins = max((count for _, _, count in point.bins.values()), default=125)
        return len(self.variables) * {
            "first_passage": 2,
            "stationary": bins + 8,
            "spectrum": point.shape[0] if self.over == "wavenumber" else point.shown,
            "distribution": point.count * bins,
            "paths": point.count * point.sites,
            "snapshot": point.count * point.sites,
        }.get(self.kind, 3 * point.count)

    def work(self, method: str) -> float:
        """Roughly how many updates of a number one realisation takes, at all points."""
        return len(self.state) * sum(
            p.stepping[method].work + p.count * p.sites for p in self.points
        )

    def as_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Plan":
        plan = replace(cls(**data), points=[Point(**point) for point in data["points"]])
        for point in plan.points:
            point.doubts = [Doubt(*doubt) for doubt in point.doubts]
            for method, (dt, first, work, doubt) in point.stepping.items():
                point.stepping[method] = Stepping(dt, first, work, doubt and Doubt(*doubt))
        return plan


@dataclass
class Series:
    """One quantity at one point of a plan. Without `x`, it is a single number."""

    quantity: str
    variable: str
    y: Any
    x: Array | None = None
    columns: dict[str, Any] = field(default_factory=dict)
    doubts: list[Doubt] = field(default_factory=list)
    carriers: Any = np.inf  # for each row, how many realisations in effect make up its error bar


def doubted(series: list[Series], doubts: list[Doubt]) -> list[Series]:
    return [replace(one, doubts=[*one.doubts, *doubts]) for one in series]


def in_ranges(count: int, size: int) -> list[range]:
    return [range(first, min(first + size, count)) for first in range(0, count, size)]


def centres(edges: Array) -> Array:
    """The midpoints of bins, rounded so that simulation and theory name them alike."""
    return tidy((edges[:-1] + edges[1:]) / 2)


def tidy(grid: Array) -> Array:
    return np.round(grid, 12 - math.ceil(math.log10(np.abs(grid).max(initial=1e-290)))) + 0.0


def rounded_down(value: float) -> float:
    """The largest number of the form 1, 2 or 5 times a power of ten that fits."""
    exponent = int(np.floor(np.log10(value) + 1e-9))
    candidates = (float(f"{digit}e{exponent}") for digit in (5, 2, 1))
    return next(candidate for candidate in candidates if candidate <= value * (1 + 1e-8))


def describe(swept: dict[str, float]) -> str:
    return ", ".join(f"{name} = {value:g}" for name, value in swept.items())


def at_point(swept: dict[str, float], note: str) -> str:
    return f"{describe(swept)}: {note}" if swept else note
