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

from weakreset.files import atomic, damaged
from weakreset.study.plan import Series, at_point, describe
from weakreset.study.storage import metadata_of, write_parquet

COLUMNS = (
    *("panel", "quantity", "variable", "method", "realisation"),
    *("x", "x_width", "y", "error", "warning"),
)
# Theory's own columns, which stay out of CSV files.
AS_MEASURED = "as_measured"  # averaged over the bin or window, as a simulation would see it
SOLVER_ERROR = "solver_error"  # relative, from the last refinement

_LABELS = ("panel", "quantity", "variable", "method", "warning")
_LARGE = 10**6  # rows, from which labels are kept as categories to save memory
_MOMENTS = ("mean", "sd", "variance", "skewness", "kurtosis", "mean_time", "sd_time")
_SAME_PROCESS = {"jump": "exact", "sde": "fokker_planck"}

Found = tuple[dict[str, float], list[Series]]  # the swept values at one point, and its results


@dataclass
class Table:
    """Rows of results, and what a reader should know about them."""

    rows: pd.DataFrame
    notes: list[str] = field(default_factory=list)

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
        return cls(stacked(part.rows for part in parts), list(notes))

    def cross_checked(self) -> "Table":
        """With a flag where the theory of a process shows what its simulation could not see."""
        rows, notes = self.rows, list(self.notes)
        moments = select(rows, quantity=_MOMENTS).dropna(subset="y").reset_index()
        keys = ["quantity", "variable", "x", *(name for name in rows if name.startswith("param."))]
        for method, theory in _SAME_PROCESS.items():
            runs = moments[(moments.method == method) & ~moments.warning.str.contains("heavy_tail")]
            pairs = runs.merge(select(moments, method=theory), on=keys, suffixes=("", "_theory"))
            infinite = np.isinf(pairs.y_theory.to_numpy(float))
            largest = pairs.groupby(["quantity", "variable"], observed=True).y_theory.transform(
                "max"
            )
            unseen = (pairs.quantity == "sd") & (pairs.y == 0) & (pairs.y_theory > largest / 100)
            means = pairs[keys].merge(
                pairs[keys][unseen].assign(quantity="mean"), "left", indicator=True
            )
            if (found := pairs[infinite | unseen | (means["_merge"] == "both")]).empty:
                continue
            warnings = rows.warning.astype(str)
            warnings[found["index"]] = (warnings[found["index"]] + " heavy_tail").str.strip()
            rows, first = rows.assign(warning=warnings), found.iloc[0]
            seen = (
                f"that the {first.quantity} of {first.variable} does not exist. Look at the density"
            )
            if not np.isinf(first.y_theory):
                seen = f"a spread of {first.variable} that no run has shown. Use more realisations"
            notes.append(f"{method} is flagged 'heavy_tail': {theory} finds {seen}.")
        return Table(rows, notes)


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
        if name in _LABELS:
            values = [part.get(name, "") for part in parts]
            words = np.unique(np.concatenate([[""], *map(np.unique, values)]))
            values, dtype = [np.searchsorted(words, value) for value in values], "int16"
        else:
            values = [part.get(name, np.nan) for part in parts]
            dtype = np.result_type(*{np.asarray(value).dtype for value in values or [0.0]}).name
        column = np.empty(ends[-1], dtype)
        for first, stop, value in zip(ends, ends[1:], values, strict=False):
            column[first:stop] = value
        if name in _LABELS:
            column = (
                pd.Categorical.from_codes(column, words) if ends[-1] > _LARGE else words[column]
            )
        columns[name] = column
    return pd.DataFrame(columns, copy=False)


def write_table(path: Path, table: Table, origin: dict[str, Any]) -> None:
    rows = pa.Table.from_pandas(table.rows, preserve_index=False, nthreads=1).combine_chunks()
    write_parquet(path, rows, origin | {"notes": table.notes})


def read_table(path: Path) -> Table:
    try:
        with pq.ParquetFile(path, page_checksum_verification=True) as file:
            rows = file.read(use_threads=False).to_pandas(self_destruct=True, split_blocks=True)
            if "warning" not in rows:  # as in format 1
                rows.insert(COLUMNS.index("warning"), "warning", "")
            return Table(rows, metadata_of(file)["notes"])
    except (OSError, KeyError, pa.ArrowException):
        raise damaged(path) from None


def stacked(frames: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """The rows of all frames, with the standard columns first."""
    filled = [frame for frame in frames if len(frame)]
    if len(filled) > 1 and sum(map(len, filled)) > _LARGE:
        for name in _LABELS:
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
        column = rows[name if name in COLUMNS else f"param.{name}"]
        keep &= column.isin(value if isinstance(value, list | tuple) else [value]).to_numpy()
    return rows if keep.all() else rows[keep]


def drawn_rows(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows for a CSV file, which leaves out a field in two dimensions or in space and time."""
    large = [name for name in ("row", "site") if name in rows]
    if not large:
        return rows
    return stacked([rows[rows[large].isna().all(axis=1)].drop(columns=large)])


def public(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows as users get them."""
    rows = rows.drop(columns=[AS_MEASURED, SOLVER_ERROR], errors="ignore")
    return rows.astype({"realisation": "Int64"}).reset_index(drop=True)


def write_csv(path: Path, rows: pd.DataFrame) -> None:
    with atomic(path) as partial:
        options = {"float_format": "%.12g", "lineterminator": "\n", "compression": None}
        rows.to_csv(partial, index=False, encoding="utf-8", **options)
