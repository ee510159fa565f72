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
    KEY: ClassVar[str]  # under which an event of a model file gives it

    @classmethod
    @abstractmethod
    def parse(cls, text: str, names: Mapping[str, sympy.Expr]) -> Self: ...

    @property
    @abstractmethod
    def expressions(self) -> sympy.Tuple:
        """All that the clock reads."""

    @property
    @abstractmethod
    def hazard(self) -> sympy.Expr:
        """The chance per unit time that it fires at random. It is 0 if it follows a schedule."""

    @abstractmethod
    def mean_rate(self, parameters: frozenset[sympy.Symbol]) -> sympy.Expr:
        """How often it fires on average."""


@dataclass(frozen=True)
class Poisson(Clock):
    """Fires without memory, at a rate that may follow the state and the time."""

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
    """Draws the wait until its next firing each time that it fires. A fixed wait is periodic."""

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
