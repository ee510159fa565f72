"""The clocks that say when an event happens."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import sympy

from weakreset.errors import Unavailable, WeakresetError
from weakreset.model.draws import Random
from weakreset.model.expressions import COMPARISON
from weakreset.model.scope import Scope


class Clock(ABC):
    """The rule that decides when an event happens."""

    KEY: ClassVar[str]  # the key that selects this kind of clock in an event of a model file
    # Whether its times are given values of t. No pause delays those, and all sites share them.
    IS_SCHEDULED: ClassVar[bool] = False

    @classmethod
    @abstractmethod
    def parse(cls, text: Any, scope: Scope) -> Self: ...

    @property
    @abstractmethod
    def expressions(self) -> sympy.Tuple:
        """Every expression that the timing depends on."""

    @property
    def hazard(self) -> sympy.Expr:
        """The rate of memoryless firing. It is 0 for any clock but a Poisson one."""
        return sympy.S.Zero

    def mean_rate(self, parameters: frozenset[sympy.Symbol]) -> sympy.Expr:
        """The mean number of firings per unit time."""
        raise Unavailable(f"a '{self.KEY}' clock has no mean rate")


@dataclass(frozen=True)
class Poisson(Clock):
    """A Poisson process, whose rate may depend on the state and the time."""

    KEY = "rate"
    rate: sympy.Expr

    @classmethod
    def parse(cls, text: str, scope: Scope) -> Self:
        return cls(scope.parse(text))

    @property
    def expressions(self) -> sympy.Tuple:
        return sympy.Tuple(self.rate)

    @property
    def hazard(self) -> sympy.Expr:
        return self.rate

    def mean_rate(self, parameters: frozenset[sympy.Symbol]) -> sympy.Expr:
        return self.rate


@dataclass(frozen=True)
class Renewal(Clock):
    """A renewal process: each firing draws the time to the next. A fixed wait makes it periodic."""

    KEY = "wait"
    wait: Random

    @classmethod
    def parse(cls, text: str, scope: Scope) -> Self:
        wait = scope.random("wait", text)
        if all(part.is_zero for part in wait.parts[1:] or wait.parts):
            raise WeakresetError("must be positive.")
        return cls(wait)

    @property
    def expressions(self) -> sympy.Tuple:
        return self.wait.parts

    def mean_rate(self, parameters: frozenset[sympy.Symbol]) -> sympy.Expr:
        return 1 / self.wait.moment(1, parameters)

    def irregularity(self, parameters: frozenset[sympy.Symbol]) -> sympy.Expr:
        """c², the variance of the wait over its squared mean. It is 1 for a Poisson process."""
        first, second = (self.wait.moment(k, parameters) for k in (1, 2))
        return sympy.factor_terms(second) / sympy.factor_terms(first) ** 2 - 1


@dataclass(frozen=True)
class Schedule(Clock):
    """It fires at given values of t."""

    KEY, IS_SCHEDULED = "at", True
    times: tuple[sympy.Expr, ...]

    @classmethod
    def parse(cls, text: list[str], scope: Scope) -> Self:
        return cls(tuple(map(scope.constant, text)))

    @property
    def expressions(self) -> sympy.Tuple:
        return sympy.Tuple(*self.times)


@dataclass(frozen=True)
class Trigger(Clock):
    """It fires when a condition turns true, which is when `distance` falls to 0, or below it."""

    KEY = "when"
    distance: sympy.Expr
    strict: bool

    @classmethod
    def parse(cls, text: str, scope: Scope) -> Self:
        left, sign, right = COMPARISON.split(text)
        difference = scope.parse(left) - scope.parse(right)
        return cls(difference if sign.startswith("<") else -difference, "=" not in sign)

    @property
    def expressions(self) -> sympy.Tuple:
        return sympy.Tuple(self.distance)


CLOCKS: tuple[type[Clock], ...] = (Poisson, Renewal, Schedule, Trigger)
