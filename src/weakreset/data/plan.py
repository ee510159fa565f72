"""The plan of a curve: plain numbers, from which a job simulates without any algebra."""

import math
from dataclasses import asdict, dataclass, field, replace
from enum import StrEnum
from typing import Any, NamedTuple

import numpy as np

from weakreset.data.grids import Array, Bins
from weakreset.data.series import Doubt

MAX_INSTANTS = 16
MAX_RECORD = 2**24  # numbers that one realisation records at one point


class Regime(StrEnum):
    """What a measure asks of a run. Simulators and solvers know no more of a measure than this."""

    TRANSIENT = "transient"  # the state at given times
    STATIONARY = "stationary"  # averages over a long window of time
    PASSAGE = "passage"  # the time until a threshold is met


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
    periods: list[float] = field(default_factory=list)  # of clocks, forcing and oscillations
    longest_wait: float = 0.0  # the mean of the slowest `wait` clock that has no period
    doubts: list[Doubt] = field(default_factory=list)  # that hold for every method
    # For each variable, its value at each stable state, if there are several.
    stable_values: dict[str, list[float]] = field(default_factory=dict)
    bins: Bins = field(default_factory=dict)
    extras: dict[str, float] = field(default_factory=dict)  # whatever else the measure has planned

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


@dataclass
class Plan:
    kind: str  # of the measure
    settings: dict[str, Any]  # of the measure, as the study gives them
    regime: Regime
    staggered: bool  # whether each run delays its samples: see `Point.stagger`
    needs_bins: bool
    along: str | None
    state: list[str]
    events: list[str]
    dimensions: int
    absorbing: bool
    variables: list[str]  # what is observed
    integer_valued: list[str]  # those of them that take whole values
    observer: tuple[str, list[str]]  # source that computes them, and the parameters it reads
    points: list[Point]
    warnings: list[str]

    @property
    def lacks_bins(self) -> bool:
        """Whether a pilot run, or else a first solve, has still to choose them."""
        return self.needs_bins and not self.points[0].bins

    @property
    def is_passage(self) -> bool:
        return self.regime is Regime.PASSAGE

    @property
    def dt_given(self) -> bool:
        return "dt" in self.settings

    def work(self, method: str) -> float:
        """Roughly how many updates of a number one realisation takes, at all points."""
        return len(self.state) * sum(
            p.stepping[method].work + p.count * p.sites for p in self.points
        )

    def as_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Plan":
        points = [Point(**point) for point in data["points"]]
        plan = replace(cls(**data), regime=Regime(data["regime"]), points=points)
        for point in plan.points:
            point.doubts = [Doubt(*doubt) for doubt in point.doubts]
            for method, (dt, first, work, doubt) in point.stepping.items():
                point.stepping[method] = Stepping(dt, first, work, doubt and Doubt(*doubt))
        return plan


def describe(swept: dict[str, float]) -> str:
    return ", ".join(f"{name} = {value:g}" for name, value in swept.items())


def at_point(swept: dict[str, float], note: str) -> str:
    return f"{describe(swept)}: {note}" if swept else note
