"""The tidy table in which simulation and theory both report."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from weakreset.files import damaged, write_bytes
from weakreset.study.plan import Series
from weakreset.study.storage import metadata_of, write_parquet

COLUMNS = ("panel", "quantity", "variable", "method", "realisation", "x", "x_width", "y", "error")
# Theory's own columns, which stay out of CSV files.
AS_MEASURED = "as_measured"  # averaged over the bin or window, as a simulation would see it
SOLVER_ERROR = "solver_error"  # relative, from the last refinement


@dataclass
class Table:
    """Rows of results, and what a reader should know about them."""

    rows: pd.DataFrame
    notes: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, series: Iterable[Series], method: str, swept: Any, along: str | None) -> "Table":
        def rows(one: Series) -> pd.DataFrame:
            x = one.x if one.x is not None else swept[along] if along else np.nan
            labels = {"panel": "", "quantity": one.quantity, "variable": one.variable}
            empty = dict.fromkeys(("realisation", "x_width", "error"), np.nan)
            values = {"method": method, "x": x, "y": np.ravel(one.y)}
            parameters = {f"param.{name}": value for name, value in swept.items()}
            return pd.DataFrame(labels | empty | values | parameters | one.columns)

        return cls(stacked(map(rows, series)))

    @classmethod
    def noting(cls, *notes: str) -> "Table":
        return cls(stacked([]), list(notes))

    @classmethod
    def joined(cls, tables: Iterable["Table"]) -> "Table":
        parts = list(tables)
        notes = dict.fromkeys(note for part in parts for note in part.notes)
        return cls(stacked(part.rows for part in parts), list(notes))


def write_table(path: Path, table: Table, origin: dict[str, Any]) -> None:
    rows = pa.Table.from_pandas(table.rows, preserve_index=False, nthreads=1).combine_chunks()
    write_parquet(path, rows, origin | {"notes": table.notes})


def read_table(path: Path) -> Table:
    try:
        with pq.ParquetFile(path, page_checksum_verification=True) as file:
            return Table(file.read(use_threads=False).to_pandas(), metadata_of(file)["notes"])
    except (OSError, KeyError, pa.ArrowException):
        raise damaged(path) from None


def stacked(frames: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """The rows of all frames, with the standard columns first."""
    filled = [frame for frame in frames if len(frame)]
    rows = pd.concat(filled, ignore_index=True) if filled else pd.DataFrame(columns=COLUMNS)
    return rows[[*COLUMNS, *(name for name in rows.columns if name not in COLUMNS)]]


def select(rows: pd.DataFrame, **wanted: Any) -> pd.DataFrame:
    """The rows with these values. A parameter goes by its bare name, as in `s=0.1`."""
    keep = np.ones(len(rows), bool)
    for name, value in wanted.items():
        column = rows[name if name in COLUMNS else f"param.{name}"]
        keep &= column.isin(value if isinstance(value, list | tuple) else [value]).to_numpy()
    return rows[keep]


def drawn_rows(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows for a CSV file, which leaves out a field in two dimensions or in space and time."""
    large = [name for name in ("row", "site") if name in rows]
    return stacked([rows[rows[large].isna().all(axis=1)].drop(columns=large)])


def public(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows as users get them."""
    rows = rows.drop(columns=[AS_MEASURED, SOLVER_ERROR], errors="ignore")
    return rows.astype({"realisation": "Int64"}).reset_index(drop=True)


def write_csv(path: Path, rows: pd.DataFrame) -> None:
    write_bytes(path, rows.to_csv(index=False, float_format="%.12g", lineterminator="\n").encode())
