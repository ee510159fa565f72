"""The tidy table in which simulation and theory both report."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from weakreset.data.methods import FORMULA
from weakreset.data.plan import at_point, describe
from weakreset.data.provenance import libraries
from weakreset.data.series import AS_MEASURED, SOLVER_ERROR, Series
from weakreset.data.storage import metadata_of, write_parquet
from weakreset.files import atomic, damaged

COLUMNS = (
    *("panel", "quantity", "variable", "method", "realisation"),
    *("x", "x_width", "y", "error", "warning"),
)
LABELS = ("panel", "quantity", "variable", "method", "warning")
_LARGE = 10**6  # rows, from which labels are kept as categories to save memory

Found = tuple[dict[str, float], list[Series]]  # the swept values at one point, and its results


@dataclass
class Table:
    """Rows of results, and what a reader should know about them."""

    rows: pd.DataFrame
    notes: list[str] = field(default_factory=list)
    libraries: list[str] = field(
        default_factory=list
    )  # the versions that made it, once it is stored

    @classmethod
    def of(cls, found: Sequence[Found], method: str, along: str | None) -> "Table":
        """One method's results at the points of a curve, with a note for each kind of doubt."""
        parts, doubted = [], defaultdict(list)
        for swept, series in found:
            for one in series:
                x = one.x if one.x is not None else swept[along] if along else np.nan
                labels = {"quantity": one.quantity, "variable": one.variable, "method": method}
                values = {"x": x, "y": np.ravel(one.y), "warning": _warnings(one)}
                parameters = {f"param.{name}": value for name, value in swept.items()}
                parts.append(labels | values | parameters | one.columns)
                for doubt in (doubt for doubt in one.doubts if np.any(doubt.rows)):
                    doubted[doubt.word].append((swept, doubt.note))
        notes = []
        for word, ((swept, note), *others) in doubted.items():
            more = len({describe(other) for other, _ in others} - {describe(swept)})
            elsewhere = f" (also at {more} more point{'s' * (more > 1)})" if more else ""
            notes.append(at_point(swept, f"{method} is flagged '{word}'{elsewhere}: {note}"))
        return cls(_frame(parts), notes)

    @classmethod
    def noting(cls, *notes: str) -> "Table":
        return cls(stacked([]), list(notes))

    @classmethod
    def joined(cls, tables: Iterable["Table"]) -> "Table":
        parts = list(tables)
        notes = dict.fromkeys(note for part in parts for note in part.notes)
        versions = sorted({version for part in parts for version in part.libraries})
        return cls(stacked(part.rows for part in parts), list(notes), versions)


def _warnings(series: Series) -> Any:
    """The words of a series' doubts, for all its rows or for each."""
    words: Any = ""
    for word in dict.fromkeys(doubt.word for doubt in series.doubts):
        masks = np.broadcast_arrays(*(doubt.rows for doubt in series.doubts if doubt.word == word))
        words = np.where(np.any(masks, axis=0), np.char.add(words, f" {word}"), words)
    return np.char.strip(words)


def _frame(parts: list[dict[str, Any]]) -> pd.DataFrame:
    """One frame from parts whose values are columns or constants. Each column is allocated once."""
    ends = np.cumsum([0, *(len(part["y"]) for part in parts)])
    columns = {}
    for name in dict.fromkeys([*COLUMNS, *(name for part in parts for name in part)]):
        if name in LABELS:
            values = [part.get(name, "") for part in parts]
            words = np.unique(np.concatenate([[""], *map(np.unique, values)]))
            values, dtype = [np.searchsorted(words, value) for value in values], "int16"
        else:
            values = [part.get(name, np.nan) for part in parts]
            dtype = np.result_type(*{np.asarray(value).dtype for value in values or [0.0]}).name
        column = np.empty(ends[-1], dtype)
        for first, stop, value in zip(ends, ends[1:], values, strict=False):
            column[first:stop] = value
        if name in LABELS:
            column = (
                pd.Categorical.from_codes(column, words) if ends[-1] > _LARGE else words[column]
            )
        columns[name] = column
    return pd.DataFrame(columns, copy=False)


def write_table(path: Path, table: Table, origin: dict[str, Any]) -> None:
    rows = pa.Table.from_pandas(table.rows, preserve_index=False, nthreads=1).combine_chunks()
    versions = sorted({*table.libraries, *libraries()})
    write_parquet(path, rows, origin | {"notes": table.notes, "libraries": versions})


def read_table(path: Path, content: bytes | None = None) -> Table:
    """From the file, or from its `content` if that is at hand."""
    try:
        with pq.ParquetFile(
            path if content is None else pa.BufferReader(content), page_checksum_verification=True
        ) as file:
            rows = file.read(use_threads=False).to_pandas(self_destruct=True, split_blocks=True)
            if "warning" not in rows:  # as in format 1
                rows.insert(COLUMNS.index("warning"), "warning", "")
            metadata = metadata_of(file)
            return Table(rows, metadata["notes"], metadata.get("libraries", []))
    except (OSError, KeyError, pa.ArrowException):
        raise damaged(path) from None


def stacked(frames: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """The rows of all frames, with the standard columns first."""
    filled = [frame for frame in frames if len(frame)]
    if len(filled) > 1 and sum(map(len, filled)) > _LARGE:
        for name in LABELS:
            words = pd.CategoricalDtype(
                sorted({w for frame in filled for w in frame[name].unique()})
            )
            filled = [frame.assign(**{name: frame[name].astype(words)}) for frame in filled]
    rows = pd.concat(filled, ignore_index=True) if filled else pd.DataFrame(columns=COLUMNS)
    return rows[[*COLUMNS, *(name for name in rows.columns if name not in COLUMNS)]]


def select(rows: pd.DataFrame, **wanted: Any) -> pd.DataFrame:
    """The rows with these values. A parameter goes by its bare name, as in `s=0.1`."""
    keep = np.ones(len(rows), bool)
    for name, value in wanted.items():
        column = rows[name if name in (*COLUMNS, FORMULA) or "." in name else f"param.{name}"]
        keep &= column.isin(value if isinstance(value, list | tuple) else [value]).to_numpy()
    return rows if keep.all() else rows[keep]


def drawn_rows(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows for a CSV file, which leaves out a field in two dimensions or in space and time."""
    large = [name for name in ("row", "site") if name in rows]
    if not large:
        return rows
    own = rows.quantity == ""  # a script's own data may have columns of those names
    return stacked([rows[rows[large].isna().all(axis=1) | own].drop(columns=large)])


def public(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows as users get them."""
    rows = rows.drop(columns=[AS_MEASURED, SOLVER_ERROR], errors="ignore")
    return rows.astype({"realisation": "Int64"}).reset_index(drop=True)


def write_csv(path: Path, rows: pd.DataFrame) -> None:
    with atomic(path) as partial:
        options = {"float_format": "%.12g", "lineterminator": "\n", "compression": None}
        rows.to_csv(partial, index=False, encoding="utf-8", **options)
