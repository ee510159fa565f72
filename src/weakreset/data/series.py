"""The result of one method at one point, with its warnings. A table is made of many such series."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

import numpy as np

from weakreset.data.grids import Array

# Columns that only theory has, and that stay out of CSV files.
AS_MEASURED = "as_measured"  # averaged over the bin or window, as a simulation would see it
SOLVER_ERROR = "solver_error"  # the relative error, estimated from the last refinement

Word = Literal[
    "step", "not_stationary", "heavy_tail", "aliased", "censored", "conflict", "invalid",
    "unresolved", "unidentified", "weak", "misfit",
]  # fmt: skip


class Doubt(NamedTuple):
    """Why a number may be wrong: the word for the `warning` column, and a note that explains it.

    The note of one that has `cures` says only what was seen. study/settling.py adds the remedy.
    """

    word: Word
    note: str
    rows: Any = True  # True for all rows of a series, or a Boolean mask of those affected
    cures: Sequence[str] = ()  # the keys of a study that could each remove it, the best first
    factor: float = 4.0  # by which such a key should be turned
    withholds: bool = False  # whether its rows lose their `y`


@dataclass
class Series:
    """One quantity at one point of a plan. Without `x`, it is a single number."""

    quantity: str
    variable: str
    y: Any
    x: Array | None = None
    columns: dict[str, Any] = field(default_factory=dict)
    doubts: list[Doubt] = field(default_factory=list)
    # For each row, the effective number of runs behind its error bar: see measures/heavy_tails.py.
    effective_runs: Any = np.inf


def doubted(series: list[Series], doubts: list[Doubt]) -> list[Series]:
    """Copies of the series with these doubts. A single number is in doubt if any row would be."""
    whole = [doubt._replace(rows=bool(np.any(doubt.rows))) for doubt in doubts]
    return [replace(s, doubts=[*s.doubts, *(whole if s.x is None else doubts)]) for s in series]


def withheld_rows(series: Series) -> Array:
    masks = [doubt.rows for doubt in series.doubts if doubt.withholds]
    return np.any(np.broadcast_arrays(np.zeros(np.size(series.y), bool), *masks), axis=0)
