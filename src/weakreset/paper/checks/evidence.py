"""What the checks are given, and what each returns."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from weakreset.data.plan import Plan, describe
from weakreset.data.table import select, stacked
from weakreset.measures.runs import Runs
from weakreset.study.definition import Curve


class Inapplicable(Exception):
    """The configuration has been changed so that a check has nothing to look at."""


class Missing(Inapplicable):
    """A method was run, but did not give what a check needs."""


@dataclass
class Result:
    check: str
    verdict: str
    value: float
    reference: float = math.nan
    error: float = math.nan
    z: float = math.nan


@dataclass
class Evidence:
    """One curve of one study."""

    curve: Curve
    plan: Plan
    runs: dict[str, Runs]
    theory: pd.DataFrame | None

    @property
    def values(self) -> dict[str, float]:
        return self.plan.points[0].values

    @property
    def name(self) -> str:
        swept = describe(self.curve.swept)
        return f"{self.curve.study.name} at {swept}" if swept else self.curve.study.name

    @cached_property
    def table(self) -> pd.DataFrame:
        simulated = [runs.table().rows for runs in self.runs.values()]
        return stacked([*simulated, *([] if self.theory is None else [self.theory])])

    def rows(self, method: str, quantity: str, variable: str | None = None) -> pd.DataFrame:
        rows = select(self.table, method=method, quantity=quantity).dropna(subset="y")
        rows = select(rows, variable=variable or self.plan.variables[0])
        if rows.empty:
            problem = Missing if method in self.curve.study.methods else Inapplicable
            raise problem(f"{self.name} has no {quantity} from {method}")
        return rows

    def number(self, method: str, quantity: str) -> float:
        return float(self.rows(method, quantity).y.iloc[0])


@dataclass
class Studies:
    evidence: dict[str, list[Evidence]]

    def all(self, study: str) -> list[Evidence]:
        if study not in self.evidence:
            raise Inapplicable(f"{study} was not run")
        return self.evidence[study]

    def one(self, study: str, **values: float) -> Evidence:
        """The first curve of a study that has these parameter values. Write lambda as `lam`."""
        values = {"lambda" if name == "lam" else name: value for name, value in values.items()}
        for curve in self.all(study):
            if all(curve.values.get(name) == value for name, value in values.items()):
                return curve
        raise Inapplicable(f"{study} has no curve with {describe(values)}")


Check = Callable[[Studies], Iterator[Result]]


class Registry(list[tuple[str, Check]]):
    def of(self, figure: str) -> Callable[[Check], Check]:
        def register(check: Check) -> Check:
            self.append((figure, check))
            return check

        return register
