"""The clocks that say when an event happens. Each kernel lists those that it supports."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar, Self

import sympy

from weakreset.errors import WeakresetError
from weakreset.model.draws import Draw, expectation
from weakreset.model.expressions import parse, symbol


class Clock(ABC):
    """The rule that decides when an event happens."""

    KEY: ClassVar[str]  # the key that selects this kind of clock in an event of a model file

    @classmethod
    @abstractmethod
    def parse(cls, text: str, names: Mapping[str, sympy.Expr]) -> Self: ...

    @property
    @abstractmethod
    def expressions(self) -> sympy.Tuple:
        """Every expression that the timing depends on."""

    @property
    @abstractmethod
    def hazard(self) -> sympy.Expr:
        """The rate of memoryless firing. It is 0 for a clock that schedules its firings."""

    @abstractmethod
    def mean_rate(self, parameters: frozenset[sympy.Symbol]) -> sympy.Expr:
        """The mean number of firings per unit time."""


@dataclass(frozen=True)
class Poisson(Clock):
    """A Poisson process, whose rate may depend on the state and the time."""

    KEY = "rate"
    rate: sympy.Expr

    @classmethod
    def parse(cls, text: str, names: Mapping[str, sympy.Expr]) -> Self:
        return cls(parse(text, names))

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
    wait: Draw

    @classmethod
    def parse(cls, text: str, names: Mapping[str, sympy.Expr]) -> Self:
        wait = Draw.parse(symbol("#wait"), text, names)
        if all(argument.is_zero for argument in wait.arguments):
            raise WeakresetError("must be positive.")
        return cls(wait)

    @property
    def expressions(self) -> sympy.Tuple:
        return sympy.Tuple(*self.wait.arguments)

    @property
    def hazard(self) -> sympy.Expr:
        return sympy.S.Zero

    def mean_rate(self, parameters: frozenset[sympy.Symbol]) -> sympy.Expr:
        return 1 / expectation(self.wait.symbol, [self.wait], parameters)


CLOCKS: tuple[type[Clock], ...] = (Poisson, Renewal)
