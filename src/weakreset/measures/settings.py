"""The base class of every measure's settings: the common keys, and the hooks for the planner."""

from abc import abstractmethod
from typing import Annotated, ClassVar, Literal

import sympy
from pydantic import BeforeValidator, Field

from weakreset.data.plan import Point, Regime
from weakreset.errors import WeakresetError, suggestion
from weakreset.measures.setup import Setup
from weakreset.model.system import System
from weakreset.model.validation import Expression, Schema, listed

Names = Annotated[list[str], BeforeValidator(listed), Field(min_length=1)]


class BinSettings(Schema):
    first: Expression = Field(alias="from")
    to: Expression
    count: Expression = "60"
    spacing: Literal["linear", "log"] = "linear"


def observables(system: System, names: list[str], key: str) -> dict[str, sympy.Expr]:
    """The expressions with these names, which a measure has listed under this key."""
    for name in names:
        if name not in system.observables:
            hint = suggestion(name, system.observables)
            raise WeakresetError(f"'{name}' is not a variable or an observable. {hint}", (key,))
    return {name: system.observables[name] for name in names}


class BaseSettings(Schema):
    """The keys under `measure` in a study file. Errors raised here are reported at that key."""

    REGIME: ClassVar[Regime] = Regime.TRANSIENT
    REALISATIONS: ClassVar[int] = 1000  # the default number of realisations
    SHARD_SIZE: ClassVar[int] = 4096  # the default number of realisations in one shard
    SINGLE_RUNS: ClassVar[bool] = False  # whether each realisation is shown, and none is averaged
    STAGGERED: ClassVar[bool] = False  # whether each run may delay its samples by a random time

    kind: str
    dt: Expression | None = None
    variable: Names | None = None

    @abstractmethod
    def plan(self, setup: Setup, point: Point) -> None:
        """Set the sampling times of `point`, usually by calling a function from sampling.py."""

    def open_keys(self) -> list[str]:
        """The settings that the study leaves to us."""
        keys = {
            Regime.TRANSIENT: ["dt"],
            Regime.STATIONARY: ["burn_in", "duration", "every", "dt"],
            Regime.PASSAGE: ["max_time", "dt"],
        }[self.REGIME]
        return [key for key in keys if getattr(self, key, "") is None]

    def observed(self, system: System) -> dict[str, sympy.Expr]:
        """The observed expressions, keyed by their names in the result table.

        A measure overrides this to refuse a model that it cannot apply to.
        """
        return observables(system, self.variable or list(system.schema.variables), "variable")

    def recorded(self, system: System) -> dict[str, sympy.Expr]:
        """The expressions whose values at a passage are recorded."""
        return {}

    def needs_exact_states(self) -> bool:
        """Whether it records the state at a passage or at events, which only one kernel gives."""
        return False

    def thresholds(self) -> dict[str, str]:
        """The levels "below" and "above" at which a run ends, where there are any."""
        return {}

    def needs_bins(self, along: str | None) -> bool:
        """Whether bins must be chosen if the study gives none."""
        return False

    def solves_between_points(self) -> bool:
        """Whether theory adds points to a sweep `along`, so that it draws as a smooth line."""
        return False

    def stated_places(self, point: Point) -> list[float]:
        """The times or lags that the study asks for, among those of a theory's finer grid."""
        return point.times or []

    def suits_a_map(self) -> bool:
        """Whether the rows of `lna` have the same x at all points, as a map needs."""
        return False

    def numbers_per_sample(self, point: Point) -> int:
        """How many numbers a run must hold for each sample of each variable."""
        return 1

    def check_plan(self, setup: Setup, point: Point) -> None:
        """Raise errors or warnings about a fully planned point, which is known to fit in memory."""


class NoMeasure(BaseSettings):
    """That of a study which only fits."""

    def plan(self, setup: Setup, point: Point) -> None:
        raise WeakresetError("is missing, so nothing is simulated. Add it.")

    def observed(self, system: System) -> dict[str, sympy.Expr]:
        return {}
