"""A process in one variable, in numerical form: its coefficients, its jumps and its two ends.

    L f = a f′ + κ f″ + Σ rate (E f(after) − f)

is its generator, with drift a and diffusion coefficient κ (half the noise variance per unit time).
from_model.py finds those terms for a model, and weak_form.py discretises L.

A `ScalarProcess` has its own coordinate u, with x = origin + unit · u, so the solver never sees the
user's units. If x is confined to an evenly spaced grid, as a count is, u numbers the grid points.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import Any, Literal

import numpy as np

from weakreset.data.grids import Array
from weakreset.model.distributions import FAMILIES, at_scores, quantile
from weakreset.model.switches import bisected, changes_sign

# Its argument has a column for each point. Row 0 is u, and further rows are the draws made so far.
Function = Callable[[Array], Array]

_ZEROS = 16, 128  # each function keeps those in the region, within these limits, the nearest first


@dataclass(frozen=True)
class End:
    """One end of the domain.

    It is a first-passage threshold ("passed"), an absorbing level ("absorbed"), a reflecting wall
    ("wall"), or at infinity ("open"). The first two are exits, at which a run ends.
    """

    position: float
    kind: Literal["passed", "absorbed", "wall", "open"]
    way: int = 2  # the way out that it is: 0 for the threshold `below`, 1 for `above`, or else 2

    @property
    def exits(self) -> bool:
        return self.kind in ("passed", "absorbed")


@dataclass(frozen=True)
class Jump:
    """An event that occurs at `rate`, makes its random `draws` in turn, and moves u to `after`."""

    rate: Function
    draws: list[tuple[str, Function]]  # each distribution's name and arguments
    after: Function
    switches: Function | None = None  # zero where `after` has a step or a kink in the last draw

    def far_landings(self, u: Array, score: float) -> list[Array]:
        """Where it leads from u if one draw, with an endless tail, has this normal score.

        There is a result for each such draw. The others take their medians.
        """
        found = []
        for far, (name, _) in enumerate(self.draws):
            if FAMILIES[name].discrete or not FAMILIES[name].endless[int(score > 0)]:
                continue
            rows = u[None]
            for i, (name, arguments) in enumerate(self.draws):
                z = at_scores(name, arguments(rows), np.array([score if i == far else 0.0]))
                rows = np.vstack([rows, z])
            found.append(self.after(rows))
        return found


@dataclass(frozen=True)
class ScalarProcess:
    """The terms of the generator and the domain, in the coordinate u."""

    coefficients: Function  # a, κ and κ′
    jumps: list[Jump]
    observables: Function  # those that are not the variable itself
    switches: Function  # zero where a term may change abruptly: see model/switches.py
    ends: tuple[End, End]
    integer: bool  # whether u takes only integer values
    origin: float
    unit: float
    region: tuple[float, float] = (0.0, 1.0)  # the region of interest, which the mesh always covers
    # The stable fixed points, and if there are several, ±4 sd from each.
    wells: list[float] = field(default_factory=list)
    time: float = 1.0  # a short time scale: a fortieth of the model's fastest time

    def coordinate(self, x: Any) -> Any:
        return (x - self.origin) / self.unit

    def position(self, u: Any) -> Any:
        return self.origin + self.unit * u

    def range_of(self, observable: Function) -> float:
        """How much a function of x varies over the region of interest, apart from any pole."""
        values = observable(self.position(np.linspace(*self.region, 66)[1:-1])[None])
        values = values[np.isfinite(values)]
        return float(np.ptp(np.quantile(values, [0.25, 0.75]))) * 2 if len(values) else 0.0

    def landings(self, score: float) -> tuple[float, float]:
        """The region of interest, widened to where a jump from it lands if a draw is this rare."""
        found = [np.array(self.region)]
        for jump, sign in product(self.jumps, (-1, 1)):
            found += jump.far_landings(found[0], sign * score)
        found += [np.array(self.usual_landings)]
        return float(np.nanmin(found)), float(np.nanmax(found))

    @cached_property
    def usual_landings(self) -> tuple[float, float]:
        """The region of interest, widened to where each jump lands if its draws take their medians.

        A domain that ended sooner would settle without ever seeing a rare and long jump.
        """
        found = [np.array(self.region)]
        for jump in self.jumps:
            rows = np.round(found[:1]) if self.integer else found[0][None]
            rows = rows[:, jump.rate(rows) > 0]
            if rows.size:
                for name, arguments in jump.draws:
                    rows = np.vstack([rows, quantile(name, arguments(rows), np.array([0.5]))])
            found += [jump.after(rows)] if rows.size else []
        places = np.concatenate(found)
        return float(places[np.isfinite(places)].min()), float(places[np.isfinite(places)].max())

    def start(self, name: str, arguments: list[float]) -> Jump:
        """The initial distribution, written as a jump whose landing point does not depend on u."""
        return Jump(
            np.ones_like,
            [(name, lambda rows: np.outer(arguments, np.ones(rows.shape[1])))],
            lambda rows: self.coordinate(rows[1]),
        )

    @cached_property
    def singular_points(self) -> list[float]:
        """x = 0 and the zeros of a, κ and κ′, where the solution may not be smooth."""
        return [self.coordinate(0.0), *self.zeros(self.coefficients)]

    @cached_property
    def features(self) -> list[float]:
        """Mesh points that resolve steps and narrow peaks in the drift, the noise and the rates.

        They are the zeros of the switches, and points that approach each zero geometrically for as
        long as some term varies steeply.
        """
        width, found = np.ptp(self.region), []
        distances = width * 4.0 ** -np.arange(1, 16)
        for zero in self.zeros(self.switches):
            found.append(zero)
            for u in (zero - distances, zero + distances):
                rates = [jump.rate(u[None]) for jump in self.jumps]
                terms = np.nan_to_num(
                    np.vstack([self.coefficients(u[None])[:2], *rates, self.observables(u[None])])
                )
                sizes = np.maximum.accumulate(np.abs(terms), axis=1)[:, 1:]
                steep = np.abs(np.diff(terms)) > sizes * np.maximum(
                    8 * distances[:-1] / width, 1e-3
                )
                found += [*u[:-1][steep.any(axis=0)], *u[1:][steep.any(axis=0)]]
        return found

    def zeros(self, function: Function) -> list[float]:
        """The sign changes of each row of `function`, sought in and far around the region."""
        (low, high), found = self.region, []
        u = (low + high) / 2 + (high - low) * np.sinh(np.linspace(-8, 8, 4001))
        for row, values in enumerate(function(u[None])):
            positive = np.where(np.isnan(values), -1, np.where(values > 0, 1, -1))
            brackets = np.flatnonzero(changes_sign(positive))
            inside = np.count_nonzero((low < u[brackets]) & (u[brackets] < high))
            count = np.clip(inside, *_ZEROS)
            if len(i := brackets[np.argsort(np.abs(brackets - 2000))][:count]):
                zeros = bisected(lambda v, k=row: (function(v[None])[k] > 0) - 0.5, u[i], u[i + 1])
                found += list(np.round(zeros, 13 - math.ceil(math.log10(high - low))))
        return found
