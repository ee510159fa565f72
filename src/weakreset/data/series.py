"""A result of one method at one point, with the doubts about it. Many of them make a table."""

from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

import numpy as np

from weakreset.data.grids import Array

# Columns that only theory has, and that stay out of CSV files.
AS_MEASURED = "as_measured"  # averaged over the bin or window, as a simulation would see it
SOLVER_ERROR = "solver_error"  # relative, from the last refinement

Word = Literal["step", "not_stationary", "heavy_tail", "aliased", "invalid"]


class Doubt(NamedTuple):
    """Why a number may be wrong: the word for the `warning` column, and a note that explains it."""

    word: Word
    note: str
    rows: Any = True  # or a mask, if it holds for some rows of a series only


@dataclass
class Series:
    """One quantity at one point of a plan. Without `x`, it is a single number."""

    quantity: str
    variable: str
    y: Any
    x: Array | None = None
    columns: dict[str, Any] = field(default_factory=dict)
    doubts: list[Doubt] = field(default_factory=list)
    effective_runs: Any = (
        np.inf
    )  # for each row, how many realisations in effect make up its error bar


def doubted(series: list[Series], doubts: list[Doubt]) -> list[Series]:
    return [replace(one, doubts=[*one.doubts, *doubts]) for one in series]
