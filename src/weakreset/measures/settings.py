"""The keys that every measure has, and what the planner asks of its settings."""

from abc import abstractmethod
from typing import Annotated, ClassVar

import sympy
from pydantic import BeforeValidator, Field

from weakreset.data.plan import Point, Regime
from weakreset.errors import WeakresetError, suggestion
from weakreset.measures.setup import Setup
from weakreset.model.schema import Expression, Schema, listed
from weakreset.model.system import System


class BinSettings(Schema):
    first: Expression = Field(alias="from")
    to: Expression
    count: Expression = "60"


class BaseSettings(Schema):
    """The keys under `measure`. An error that is raised here is placed under that key."""

    REGIME: ClassVar[Regime] = Regime.TRANSIENT
    REALISATIONS: ClassVar[int] = 1000  # unless the study gives their number
    SHARD_SIZE: ClassVar[int] = 4096  # likewise
    SINGLE_RUNS: ClassVar[bool] = False  # whether each realisation is shown, and none is averaged
    STAGGERED: ClassVar[bool] = False  # whether each run may delay its samples by a random time

    kind: str
    dt: Expression | None = None
    variable: Annotated[list[str], BeforeValidator(listed), Field(min_length=1)] | None = None

    @abstractmethod
    def plan(self, setup: Setup, point: Point) -> None:
        """Set when the runs at this point are sampled, by a function of `sampling.py`."""

    def observed(self, system: System) -> dict[str, sympy.Expr]:
        """What is looked at, by the name that it has in the table. A model that the measure cannot
        apply to is refused here."""
        names = self.variable or list(system.schema.variables)
        for name in (name for name in names if name not in system.observables):
            hint = suggestion(name, system.observables)
            raise WeakresetError(
                f"'{name}' is not a variable or an observable. {hint}", ("variable",)
            )
        return {name: system.observables[name] for name in names}

    def thresholds(self) -> dict[str, str]:
        """The levels "below" and "above" at which a run ends, where there are any."""
        return {}

    def needs_bins(self, along: str | None) -> bool:
        """Whether bins must be chosen if the study gives none."""
        return False

    def solves_between_points(self) -> bool:
        """Whether theory adds points to a sweep `along`, so that it draws as a smooth line."""
        return False

    def numbers_per_sample(self, point: Point) -> int:
        """How many numbers a run must hold for each sample of each variable."""
        return 1

    def check_plan(self, setup: Setup, point: Point) -> None:
        """Refuse or warn of a finished plan, which is known to fit in memory."""
