"""Settings of the `pair_covariance` measure: at given `times`, or averaged over an interval."""

import math
from typing import Annotated, Self

import sympy
from pydantic import Field, model_validator

from weakreset.data.plan import Point
from weakreset.errors import WeakresetError, at
from weakreset.measures import sampling
from weakreset.measures.settings import BaseSettings
from weakreset.measures.setup import Setup
from weakreset.model.expressions import names_in
from weakreset.model.sweeps import Expressions, Sweep
from weakreset.model.system import System, is_collective
from weakreset.model.validation import Expression


class Settings(BaseSettings):
    of: Expression | None = None
    times: Sweep | None = None
    average_over: Annotated[Expressions, Field(min_length=2, max_length=2)] | None = None
    burn_in: Expression | None = None
    every: Expression | None = None

    @model_validator(mode="after")
    def _one_timing(self) -> Self:
        if (self.times is None) == (self.average_over is None):
            raise ValueError("needs either 'times' or 'average_over'. Give one of them.")
        return self

    def observed(self, system: System) -> dict[str, sympy.Expr]:
        if self.of:
            with at("of"):
                # A spreadsheet would take a cell that starts with a sign for a formula.
                name = f"({self.of})" if self.of[0] in "+-" else self.of
                observed = {name: system.observable(self.of)}
        else:
            observed = super().observed(system)
        if system.dimensions:
            raise WeakresetError(
                "compares two copies, which a lattice cannot have. Measure a 'spectrum' instead."
            )
        if not system.has_copies or is_collective(next(iter(observed.values()))):
            raise WeakresetError(
                "compares two copies. Add 'copies: 100', with 'hits: each' for any clock that "
                "reads the state, and leave reductions out of 'of'."
            )
        return observed

    def solves_between_points(self) -> bool:
        """True for a time average whose timing uses no parameters.

        Otherwise an added point would need its own sampling times, which only swept points have.
        """
        timing = self.plain(include={"average_over", "burn_in", "every"})
        return self.average_over is not None and not names_in(timing)

    def plan(self, setup: Setup, point: Point) -> None:
        if point.sites < 2:
            raise WeakresetError("compares two copies. Give at least 2.")
        if self.average_over is None:
            sampling.sample_at_times(self, setup, point)
            return
        with at("average_over"):
            first, last = setup.numbers(self.average_over)
            if not 0 <= first < last:
                raise WeakresetError("should be [from, to], with 0 ≤ from < to.")
        point.burn_in = (setup.time(self, "burn_in", zero=True) or 0.0) + first
        sampling.sample_evenly(self, setup, point, last - first, sampling.spacing_for_averages)
        point.count = math.ceil((last - first) / point.every * (1 - 1e-13)) + 1  # with both ends
        point.every = (last - first) / (point.count - 1)
