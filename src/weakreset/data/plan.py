"""The plan of a curve: the plain numbers that a simulation job needs, so that it can skip SymPy.

A `Plan` holds one `Point` for each set of parameter values along the curve.
"""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from enum import StrEnum
from typing import Any, NamedTuple

import numpy as np

from weakreset.data.grids import Array, Bins
from weakreset.data.methods import METHODS
from weakreset.data.notes import Note
from weakreset.data.series import Doubt

MAX_INSTANTS = 16
MAX_RECORD = 2**24  # numbers that one realisation records at one point


class Regime(StrEnum):
    """The kind of run that a measure needs. Simulators and solvers know only this of a measure."""

    TRANSIENT = "transient"  # the state at given times
    STATIONARY = "stationary"  # averages over a long window of time
    PASSAGE = "passage"  # the time until a threshold is met


class Splitting(NamedTuple):
    """The settings of a weighted ensemble: see simulate/rare/weighted.py."""

    walkers: int  # in each bin
    interval: float  # the time between resamplings
    burn_in: int  # in intervals
    window: int
    bins: int  # towards each threshold
    reaches: list[float]  # the distance from each threshold to the bulk of the runs


class RareEvent(NamedTuple):
    """An event that few runs see: see simulate/rare/events.py."""

    name: str
    variable: str
    firings: float  # in one run, on average
    on_mean: float  # its share of the mean, over the standard deviation of one run's result
    on_spread: float  # the same for the mean square


class Stepping(NamedTuple):
    """The time step and the cost of one method at one point, as found by pilot runs."""

    dt: float
    first: float  # the step at the start and at a point's `instants`, from which steps grow to `dt`
    work: float = 0.0  # the steps and events of one realisation, over all its sites
    doubt: Doubt | None = None  # a warning, if the step may bias the results
    splitting: Splitting | None = None
    weight: float = 1.0  # the cost of one step, as a multiple of that in a vectorised kernel
    has_bursts: bool = False  # whether a rate may be huge for a moment without having run away
    memory: Doubt | None = None  # a warning, if runs remember their start after the burn-in
    harmless: float = 0.0  # up to so many runs, that memory is lost in their error
    rare: Sequence[RareEvent] = ()
    rehearsal: float = 0.0  # the steps and events that it took to find all that
    until: float = 0.0  # if not 0, runs of a passage end then, since some might never pass

    def doubts(self, runs: int) -> list[Doubt]:
        return [doubt for doubt in (self.doubt, runs > self.harmless and self.memory) if doubt]

    @classmethod
    def from_json(cls, fields: Sequence[Any]) -> "Stepping":
        plain = cls(*fields)
        return plain._replace(
            doubt=plain.doubt and Doubt(*plain.doubt),
            splitting=plain.splitting and Splitting(*plain.splitting),
            memory=plain.memory and Doubt(*plain.memory),
            rare=[RareEvent(*event) for event in plain.rare],
        )


@dataclass
class Point:
    """How to run and sample the model at one set of parameter values."""

    swept: dict[str, float]  # the parameters that the study varies
    values: dict[str, float]  # every parameter, and the thresholds of a first passage
    shape: list[int]  # the lattice's lengths, or the number of copies
    starts: list[tuple[str, list[float]]]  # a distribution and its arguments for each variable
    rate: float  # the total rate of events on one site, at the start
    fastest: float = 0.0  # the shortest time in which the motion changes much
    relaxation: float | None = None  # the slowest decay time at the fixed point, if it is stable
    dt: float = 0.0  # the step that the study gives, or else a first guess
    instants: list[float] = field(default_factory=list)  # times at which a term may change abruptly
    stepping: dict[str, Stepping] = field(default_factory=dict)  # by simulated method
    burn_in: float = 0.0
    # Samples are taken at `times`, or else there are `count` of them at the interval `every`. In
    # both cases, time is counted from the end of the burn-in.
    times: list[float] | None = None
    every: float = 0.0
    count: int = 0
    stagger: float = 0.0  # each run's samples are delayed by a random time up to this
    periods: list[float] = field(default_factory=list)  # of clocks, forcing and oscillations
    longest_wait: float = 0.0  # the longest mean wait of any renewal clock that is not periodic
    doubts: list[Doubt] = field(default_factory=list)  # warnings that apply to every method
    bins: Bins = field(default_factory=dict)
    log_bins: bool = False  # whether their edges grow geometrically
    log: int = 0  # the most states that a run records at its events, two for each instant
    diffusion_starts: list[tuple[str, list[float]]] | None = None  # if `wait` clocks shift them
    process_doubts: dict[str, list[Doubt]] = field(default_factory=dict)  # by approximate process
    extras: dict[str, Any] = field(default_factory=dict)  # numbers specific to one measure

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
        return (np.geomspace if self.log_bins else np.linspace)(low, high, count + 1)

    def seen_by(self, method: str) -> "Point":
        """The point with the starts, the end and the doubts of this method's runs."""
        process, starts = METHODS[method].process, self.starts
        if process == "diffusion" and self.diffusion_starts:
            starts = self.diffusion_starts
        until = self.stepping[method].until if method in self.stepping else 0.0
        doubts = self.doubts + self.process_doubts.get(process, [])
        return replace(self, starts=starts, doubts=doubts, times=[until] if until else self.times)


@dataclass
class Plan:
    """The points of one curve, and what they have in common."""

    kind: str  # of the measure
    settings: dict[str, Any]  # of the measure, as the study gives them
    regime: Regime
    staggered: bool  # whether each run delays its samples: see `Point.stagger`
    needs_bins: bool
    along: str | None  # the parameter that varies along the curve, if any
    state: list[str]  # the names of the model's variables
    events: list[str]
    dimensions: int  # of the lattice, or 0 without one
    absorbing: bool
    variables: list[str]  # the names of the observed variables and observables
    integer_valued: list[str]  # those of them that take integer values
    recorded: list[str]  # the names of what is recorded at a passage
    observer: tuple[str, list[str]]  # source that computes those or the variables; its parameters
    points: list[Point]
    notes: list[Note]
    open_keys: list[str] = field(default_factory=list)  # settings that the study leaves to us
    chosen: dict[str, float] = field(default_factory=dict)  # those that settling has turned

    @property
    def lacks_bins(self) -> bool:
        """Whether the bins have yet to be chosen, by a pilot run or by a first theory solve."""
        return self.needs_bins and any(not point.bins for point in self.points[:1])

    @property
    def is_passage(self) -> bool:
        return self.regime is Regime.PASSAGE

    @property
    def dt_given(self) -> bool:
        return "dt" in self.settings or "dt" in self.chosen

    def work(self, method: str) -> float:
        """The rough cost of one realisation at all points, counted in updates of one variable."""
        return len(self.state) * sum(
            p.stepping[method].work * p.stepping[method].weight + p.count * p.sites
            for p in self.points
        )

    def as_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Plan":
        points = [Point(**point) for point in data["points"]]
        notes = list(map(Note.from_json, data["notes"]))
        plan = replace(cls(**data), regime=Regime(data["regime"]), points=points, notes=notes)
        for point in plan.points:
            point.doubts = [Doubt(*doubt) for doubt in point.doubts]
            for process, doubts in point.process_doubts.items():
                point.process_doubts[process] = [Doubt(*doubt) for doubt in doubts]
            point.stepping = {m: Stepping.from_json(s) for m, s in point.stepping.items()}
            point.bins = {name: (a, b, count) for name, (a, b, count) in point.bins.items()}
        return plan
