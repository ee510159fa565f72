"""Runs a range of realisations through their kernel, in chunks that limit the memory used."""

import copy
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from typing import Any

import numpy as np

from weakreset.data.methods import METHODS
from weakreset.data.plan import MAX_INSTANTS, Plan, Point, Stepping
from weakreset.errors import WeakresetError
from weakreset.model.distributions import quantile
from weakreset.model.runtime import Array, load_function
from weakreset.simulate import memory
from weakreset.simulate.compile.program import Program, load
from weakreset.simulate.interface import KernelCall
from weakreset.simulate.kernels import walkers
from weakreset.simulate.kernels.group import row_counts
from weakreset.simulate.streams import streams, uniforms

# The most numbers that one realisation records in one call. Sums are taken chunk by chunk.
_CHUNK = 2**16
UNLIMITED = 2**62
_BRIEF = 10**8  # steps, for which Ctrl-C can wait
_IN_A_BURST = 1e25  # in place of `walkers.MAX_EVENTS`


def chunk_length(plan: Plan, point: Point) -> int:
    """The number of sample times in one chunk."""
    return min(point.count, max(1, _CHUNK // (len(plan.state) * point.sites)))


class Ensemble:
    """Some realisations of one method at one point of a plan.

    A pilot run gives its own `stepping`, and a `budget`: the number of steps and events, over all
    realisations, after which the kernel stops.
    """

    def __init__(
        self,
        program: Program,
        plan: Plan,
        point: Point,
        seed: int,
        method: str,
        indices: range,
        stepping: Stepping | None = None,
        budget: float = UNLIMITED,
    ) -> None:
        self.stepping, self.budget = stepping or point.stepping[method], np.array([int(budget)])
        self.program, self.plan, self.point = program, plan, (point := point.seen_by(method))
        self.method, self.indices = method, indices
        self.walkers = np.zeros(len(indices), self._layout(1))
        self.walkers["index"][:, 0] = range(len(indices))
        self.walkers["hazard"] = np.inf
        rng = streams(seed, method, point.swept.values(), indices)
        if plan.staggered or point.stagger:
            self.walkers["phase"] = point.stagger * uniforms(rng, 1)
        self.fields = self._place(np.stack([self._start(rng, *s) for s in point.starts], axis=1))
        self.walkers["rng"][..., 0] = rng
        self.log = np.full((len(indices), point.log, len(plan.state) + 1, point.sites), np.nan)

    def _layout(self, lanes: int) -> np.dtype:
        program, traits = self.program, self.program.traits
        rows = self._rows if traits.in_lanes and traits.has_instants else 0
        return walkers.layout(
            len(self.plan.state), program.timers, program.noise_terms, rows, lanes
        )

    @property
    def _rows(self) -> int:
        """What a group keeps of each copy, besides its variables."""
        return sum(row_counts(len(self.plan.state), self.program.timers, self.program.boundaries))

    def _start(self, rng: Array, name: str, arguments: list[float]) -> Array:
        """One variable's initial values as (walker, site), drawn from the distribution `name`."""
        if name == "choice" and len(arguments) == 1:
            return np.full((len(rng), self.point.sites), arguments[0])
        return quantile(name, arguments, uniforms(rng, self.point.sites))

    def _place(self, starts: Array) -> Array:
        """Lay out the initial values, given as (walker, variable, site), as `KernelCall.fields`.

        A lattice gains its ghost cells. Otherwise the first site is also stored in the walkers, and
        rows are added for what else the kernel keeps of each copy.
        """
        if self.plan.dimensions:
            frame = [(0, 0), (0, 0), *[(1, 1)] * self.plan.dimensions]
            framed = np.pad(starts.reshape(*starts.shape[:2], *self.point.shape), frame, "wrap")
            return memory.spaced(framed.reshape(*starts.shape[:2], -1))
        self.walkers["x"] = starts[..., :1]
        rows = 0 if self.program.traits.in_lanes else self._rows
        return memory.on_a_line(np.pad(starts, [(0, 0), (0, rows), (0, 0)]))

    def _call(self, first: int, count: int) -> KernelCall:
        """The kernel's arguments for taking `count` samples, from the index `first` on."""
        point, lattice = self.point, self.plan.dimensions > 0
        times = np.append(point.burn_in + point.sample_times(first, first + count + 1), np.inf)
        lanes = memory.aligned(self._layout(walkers.LANES), (1,))
        scratch = (
            memory.scratch_for(self.fields[0]) if lattice else np.zeros((3, self.program.scratch))
        )
        return KernelCall(
            dt=self.stepping.dt,
            first_step=self.stepping.first,
            instants=(*point.instants, *[0.0] * (MAX_INSTANTS - len(point.instants))),
            least_rate=-1e-10 / self.stepping.dt,
            most_events=_IN_A_BURST if self.stepping.has_bursts else walkers.MAX_EVENTS,
            budget=self.budget,
            horizon=0.0 if self.plan.is_passage else point.burn_in + point.duration,
            times=times[: count + 1],
            first=first,
            samples=np.full((len(self.indices), count, len(self.plan.state), point.sites), np.nan),
            log=self.log,
            walkers=self.walkers,
            words=self.walkers.view(np.uint64).reshape(len(self.indices), -1),
            fields=self.fields,
            scratch=scratch,
            lanes=lanes,
            lane_words=lanes.view(np.uint64).reshape(-1, walkers.LANES),
            shape=(point.shape[0] if len(point.shape) == 2 else 0, point.shape[-1]),
        )

    def compile(self) -> tuple[Any, Any]:
        return load(self.program, self.point.values, self._call(0, 1))

    def _advance(self, call: KernelCall) -> None:
        """Run the kernel in a thread, so that this one can still receive Ctrl-C.

        Compiled code cannot be interrupted, but it returns as soon as its budget is set to zero.
        """
        advance, model = self.compile()
        with ThreadPoolExecutor(1) as pool:
            future = pool.submit(advance, model, call)
            try:
                future.result()
            finally:
                while not future.done():
                    self.budget[0] = 0
                    time.sleep(0.001)

    def advance_until(self, population: Array, end: float) -> int:
        """Take other walkers of this kind to the time `end`. Returns their steps and events."""
        advance, model, call = self._prepared
        population["index"][:, 0], population["sample"] = range(len(population)), 0
        call = call._replace(
            budget=np.array([UNLIMITED]),
            times=np.array([end, np.inf]),
            samples=np.empty((len(population), *call.samples.shape[1:])),
            walkers=population,
            words=population.view(np.uint64).reshape(len(population), -1),
        )
        advance(model, call)
        if population["status"].max() > walkers.ABSORBED:
            self.walkers[0] = population[population["status"].argmax()]
            self.check()
        return UNLIMITED - int(call.budget[0])

    def sampled_at(self, times: Array, budget: int) -> tuple[Array, int]:
        """Take all runs on, through these times. Returns what `states` does, and the work.

        A run that fails just ends.
        """
        advance, model, call = self._prepared
        population, self.budget = self.walkers, np.array([budget])
        population["index"][:, 0], population["sample"] = range(len(population)), 0
        population["stop"], population["cause"] = population["t"], -1
        call = call._replace(
            budget=self.budget,
            times=np.append(times, np.inf),
            samples=np.full((len(population), len(times), *call.samples.shape[2:]), np.nan),
            log=np.empty((len(population), 0, *call.log.shape[2:])),
            walkers=population,
            words=population.view(np.uint64).reshape(len(population), -1),
            fields=self.fields,
        )
        if budget < _BRIEF:
            advance(model, call)
        else:
            self._advance(call)
        return call.samples, budget - int(self.budget[0])

    def branched(self, parents: Array, rng: np.random.Generator) -> "Ensemble":
        """Copies of these runs as they now are, each with random numbers of its own."""
        self._prepared  # noqa: B018 (so that the copy need not prepare its own)
        other = copy.copy(self)
        other.walkers, other.fields = self.walkers.take(parents), self.fields[parents]
        other.walkers["rng"] = rng.bit_generator.random_raw(other.walkers["rng"].shape)
        other.walkers["hazard"][:, 0] = rng.exponential(size=len(parents))
        return other

    def take(self, runs: Array, source: "Ensemble", chosen: Array) -> None:
        """Replace these runs by some of another ensemble."""
        self.walkers[runs], self.fields[runs] = source.walkers[chosen], source.fields[chosen]

    def put(self, run: int, state: Array) -> None:
        """Move every site of a run to this state."""
        self.walkers["x"][run] = self.walkers["before"][run] = state[:, None]
        self.fields[run, : len(state)] = state[:, None]

    def observe(self, states: Array, t: Array) -> Array:
        """What is observed of some `states`, as (variable, run, time, site), finite or not."""
        values = np.array([self.point.values[name] for name in self.plan.observer[1]])
        observed = self._observe(np.moveaxis(states, 2, 0), t, values)
        return np.array([value + 0 * states[:, :, 0] for value in observed])

    @cached_property
    def _prepared(self) -> tuple[Any, Any, KernelCall]:
        advance, model = self.compile()
        # Given a call, numba would work out its types anew each time, which takes a millisecond.
        return advance.get_overload(advance.signatures[0]), model, self._call(0, 1)

    def states(self) -> Array:
        """All samples as (realisation, time, variable, site), even if some runs stop early."""
        self._advance(call := self._call(0, self.point.count))
        return call.samples

    def chunks(self) -> Iterator[tuple[int, dict[str, Array]]]:
        """Yield the index of each chunk's first sample, and the observed variables in that chunk.

        Each variable is an array (realisation, time, site), which is NaN once a run has ended.
        """
        length = chunk_length(self.plan, self.point)
        for first in range(0, self.point.count, length):
            call = self._call(first, min(length, self.point.count - first))
            self._advance(call)
            self.check()
            t = (call.times[:-1] + self.walkers["phase"])[..., None]
            yield first, self._observed(call.samples, t)

    def at_events(self) -> tuple[Array, dict[str, Array]]:
        """The times of the log so far, as (realisation, entry), and what is observed at them."""
        t = self.log[:, :, -1, :1]
        return t[..., 0] - self.point.burn_in, self._observed(self.log[:, :, :-1], t)

    def at_passages(self) -> dict[str, Array]:
        """What the plan records of each run that has met a threshold, as (realisation, 1, site)."""
        passed = (self.walkers["status"] == walkers.PASSED)[..., None, None]
        held = self.walkers["x"] if self.program.traits.in_lanes else self.fields
        states = np.where(passed, held[:, None, : len(self.plan.state)], np.nan)
        return self._observed(states, self.walkers["t"][..., None])

    def _observed(self, states: Array, t: Array) -> dict[str, Array]:
        """The observed variables, from states given as (realisation, time, variable, site)."""
        values = np.array([self.point.values[name] for name in self.plan.observer[1]])
        with np.errstate(all="ignore"):
            observed = self._observe(np.moveaxis(states, 2, 0), t, values)
        alive, names = ~np.isnan(states[:, :, :1, 0]), self.plan.recorded or self.plan.variables
        return {
            name: self._checked(name, value, alive, t)
            for name, value in zip(names, observed, strict=True)
        }

    @cached_property
    def _observe(self) -> Callable[..., Any]:
        return load_function(self.plan.observer[0])

    def _checked(self, name: str, value: Array, alive: Array, t: Array) -> Array:
        """An observed variable, with NaN where a run has ended. Elsewhere it must be finite."""
        if name in self.plan.state or (alive.all() and np.isfinite(value).all()):
            return value + np.zeros(alive.shape) if np.ndim(value) < 3 else value
        if (bad := np.argwhere(alive & ~np.isfinite(value))).size:
            where = self._where(bad[0, 0], t[bad[0, 0], bad[0, 1], 0])
            message = f"'{name}' is not finite {where}. Guard it, for example with abs or max."
            raise WeakresetError(message, ("measure",))
        return np.where(alive, value, np.nan)

    def passages(self) -> tuple[Array, Array]:
        """When each run met a threshold, and whether it was the upper one. NaN if it met none."""
        self.states()
        # A run that escapes for good may overflow. That must not cost the survival before then.
        escaped = self.walkers["t"] > max(self.point.extras["times"], default=np.inf)
        self.walkers["status"][escaped & (self.walkers["status"] == walkers.NOT_FINITE)] = (
            walkers.RUNNING
        )
        self.check()
        passed = self.walkers["status"][:, 0] == walkers.PASSED
        times, causes = (self.walkers[name][:, 0] for name in ("t", "cause"))
        above = causes == ("#below" in self.point.values)  # the lower threshold comes first
        return np.where(passed, times, np.nan), np.where(passed, above, np.nan)

    def _where(self, walker: int, t: float) -> str:
        swept = "".join(f", {name} = {value:g}" for name, value in self.point.swept.items())
        return f"at t = {t:.6g} in realisation {self.indices[walker]} ({self.method}{swept})"

    def check(self) -> None:
        """Raise the error of the first run that has failed, if any has."""
        for index in np.flatnonzero(self.walkers["status"] > walkers.ABSORBED)[:1]:
            walker = self.walkers[index]
            status, where = walker["status"][0], self._where(index, walker["t"][0])
            if status == walkers.NOT_FINITE:
                hint = "Check that events keep integers whole. " if self.plan.integer_valued else ""
                if not METHODS[self.method].is_real:
                    hint = "An SDE can stray past 0: add 'absorb', or list 'methods' without it. "
                raise WeakresetError(
                    f"have a state that is no longer finite {where}. {hint}Check that the model "
                    "cannot blow up and that draws get valid arguments, or try a smaller 'dt'.",
                    ("model", "variables"),
                )
            event = self.plan.events[self.program.events[walker["cause"][0]]]
            clock, problem = {
                walkers.NEGATIVE_RATE: ("rate", "is negative {}. Write it as max(0, ...)."),
                walkers.BAD_WAIT: ("wait", "is negative {}. Draw it from a positive law."),
                walkers.BAD_PAUSE: ("pause", "is negative {}. Write it as max(0, ...)."),
                walkers.ENDLESS: (
                    "set",
                    "lets its event fire without end {}. Have it move the state well clear of "
                    "every condition that leads to it, or stop the event before then.",
                ),
                walkers.RUNAWAY: (
                    "rate",
                    f"is so high {{}} that the run would take over {walkers.MAX_EVENTS:.0e} "
                    "events. Limit the growth, or shorten the run.",
                ),
            }[status]
            raise WeakresetError(problem.format(where), ("model", "events", event, clock))
