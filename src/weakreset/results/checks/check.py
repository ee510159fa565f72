"""A row of checks.csv, and how a script offers its own."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Literal

from weakreset.results.result import Result


@dataclass(frozen=True)
class Check:
    check: str  # what was compared, in words
    kind: Literal["code", "formula", "claim"]
    verdict: str
    value: float
    reference: float = math.nan
    error: float = math.nan
    z: float = math.nan


class Skip(Exception):
    """Raise it if a changed configuration leaves a check nothing to look at. Its text says why."""


Checker = Callable[[Mapping[str, Result]], Iterable[Check]]


def about(figure: str) -> Callable[[Checker], Checker]:
    """Mark a function of a script as one that yields checks, which are listed under this figure."""

    def mark(function: Checker) -> Checker:
        vars(function)["figure"] = figure
        return function

    return mark
