"""Settings of the `first_passage` measure: a run ends at a threshold, or else at `max_time`."""

import math
from typing import Self

import numpy as np
import sympy
from pydantic import model_validator

from weakreset.data.grids import rounded_down
from weakreset.data.plan import Point, Regime
from weakreset.dynamics.scales import fastest_time, slowest_clock
from weakreset.errors import WeakresetError, at, suggestion
from weakreset.measures.settings import BaseSettings, BinSettings, Names, observables
from weakreset.measures.setup import Setup
from weakreset.model.expressions import REDUCTIONS
from weakreset.model.scope import COPIES
from weakreset.model.source import ArrayFunction
from weakreset.model.sweeps import Sweep, distinct
from weakreset.model.system import THRESHOLDS, System, is_collective
from weakreset.model.validation import Expression


class Settings(BaseSettings):
    REGIME = Regime.PASSAGE

    below: Expression | None = None
    above: Expression | None = None
    max_time: Expression | None = None
    bins: BinSettings | None = None
    times: Sweep | None = None
    record: Names | None = None

    @model_validator(mode="after")
    def _some_threshold(self) -> Self:
        if not self.thresholds():
            raise ValueError("has no threshold. Give it 'below', 'above' or both.")
        return self

    def thresholds(self) -> dict[str, str]:
        return self.plain(include=set(THRESHOLDS))

    def observed(self, system: System) -> dict[str, sympy.Expr]:
        watched, *others = (observed := super().observed(system)).values()
        if others:
            message = f"must name the one to watch. {suggestion('', system.observables)}"
            raise WeakresetError(message, ("variable",))
        if system.dimensions:
            raise WeakresetError(
                "is not measured on a lattice. Measure 'moments' or a 'distribution' instead."
            )
        reduces_once = watched.func in REDUCTIONS.values() and not is_collective(watched.args[0])
        if (system.has_copies or is_collective(watched)) and not reduces_once:
            raise WeakresetError(
                'must reduce over the copies once. Define an observable such as "max(x)", and '
                "name it as the 'variable'."
            )
        return observed

    def recorded(self, system: System) -> dict[str, sympy.Expr]:
        return observables(system, self.record or [], "record")

    def needs_exact_states(self) -> bool:
        return self.record is not None

    def needs_bins(self, along: str | None) -> bool:
        return along is None and self.times is None

    def solves_between_points(self) -> bool:
        return True

    def stated_places(self, point: Point) -> list[float]:
        return point.extras["times"]

    def plan(self, setup: Setup, point: Point) -> None:
        """Estimate the fastest time scale. The default `max_time` is about 10⁵ times that."""
        dynamics = setup.dynamics
        low = setup.values.get(THRESHOLDS["below"].name, -np.inf)
        high = setup.values.get(THRESHOLDS["above"].name, np.inf)
        if low >= high:
            raise WeakresetError("must be less than 'above'. Swap them.", ("below",))
        (watched,) = setup.observed.values()
        bounds = dynamics.bounds.copy()
        if is_variable := watched in setup.system.state:
            row = bounds[setup.system.state.index(watched)]
            row[:] = max(row[0], low), min(row[1], high)
        formula = ArrayFunction(_single_copy(watched), setup.system.state)
        start = float(formula(dynamics.start, setup.values))
        distance = max(abs(level - start) for level in (low, high) if math.isfinite(level))

        def time_to_move(length: float) -> float:
            return dynamics.first_time(
                lambda x, t: np.abs(formula(x, setup.values, t) - start) > length
            )

        # An observable such as cos(x) may reach the full distance so briefly that the search
        # misses it, so the time to get halfway is used as well.
        crossing = min(time_to_move(distance), 8 * time_to_move(distance / 2))
        # A run's typical length is taken to be the first of these times that is usable.
        rate = point.rate or math.nan
        times = (
            dynamics.relaxation_time or math.inf,
            dynamics.feedback_time,
            crossing,
            1 / rate,
            1.0,
        )
        typical = next(time for time in times if 1e-47 < time < math.inf)
        fastest = fastest_time(dynamics, 10 * typical, bounds)
        if (math.isinf(fastest) or not is_variable) and distance > 0:
            # Either no other time scale exists, or the threshold may be a curved surface, which
            # `bounds` cannot describe. The step must then resolve the approach to it.
            fastest = min(fastest, crossing)
        point.fastest = fastest if math.isfinite(fastest) else typical
        point.extras["slowest"] = slowest_clock(dynamics)
        with at("times"):
            point.extras["times"] = asked = sorted(distinct(setup.numbers(self.times or [])))
        longest = setup.time(self, "max_time") or max([rounded_down(1e5 * point.fastest), *asked])
        if asked and not 0 <= asked[0] <= asked[-1] <= longest:
            raise WeakresetError("must lie between 0 and 'max_time'.", ("times",))
        point.times, point.count = [longest], 1


def _single_copy(observable: sympy.Expr) -> sympy.Expr:
    """The observable as a function of one copy, if all the others agree with it."""
    observable = observable.replace(REDUCTIONS["sum"], lambda inner: COPIES * inner)
    for reduction in REDUCTIONS.values():
        observable = observable.replace(reduction, lambda inner, *_: inner)
    return observable
