"""The tidy table in which simulation and theory both report."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from weakreset.data.cells import as_cell, is_formula
from weakreset.data.grids import Array
from weakreset.data.methods import FORMULA
from weakreset.data.notes import Note, Verdict, worded
from weakreset.data.provenance import libraries
from weakreset.data.series import AS_MEASURED, SOLVER_ERROR, Series, withheld_rows
from weakreset.data.storage import metadata_of, write_parquet
from weakreset.files import atomic, damaged

COLUMNS = (
    *("panel", "quantity", "variable", "method", "realisation"),
    *("x", "x_width", "y", "error", "warning", "unsettled"),
)
LABELS = ("panel", "quantity", "variable", "method", "warning")
_VERDICTS: dict[bool, Verdict] = {False: "flagged", True: "withheld"}
_WITHHELD = ("y", "error", AS_MEASURED)

Found = tuple[dict[str, float], list[Series]]  # the swept values at one point, and its results


class Settled(NamedTuple):
    """The runs of one method at one point, if they are not those of the study's shards."""

    curve: int
    point: int
    method: str
    realisations: int
    plan: dict[str, Any]  # of that point alone, as JSON


@dataclass
class Table:
    """Rows of results, and what a reader should know about them."""

    rows: pd.DataFrame = field(default_factory=lambda: stacked([]))
    notes: list[Note] = field(default_factory=list)
    chosen: dict[str, Any] = field(default_factory=dict)  # the values of the keys left open
    settled: list[Settled] = field(default_factory=list)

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
                parts.append(labels | values | parameters | one.columns | _withheld(one))
                for doubt in one.doubts:
                    if np.any(doubt.rows):
                        doubted[doubt.word, doubt.withholds].append((swept, doubt.note))
        notes = [
            Note(seen[0][1], [method], [swept for swept, _ in seen], _VERDICTS[withholds], word)
            for (word, withholds), seen in doubted.items()
        ]
        return cls(_frame(parts), notes)

    @classmethod
    def joined(cls, tables: Iterable["Table"]) -> "Table":
        parts = list(tables)
        notes = [note for part in parts for note in part.notes]
        chosen = {key: value for part in parts for key, value in part.chosen.items()}
        settled = [one for part in parts for one in part.settled]
        return cls(stacked(part.rows for part in parts), notes, chosen, settled)

    def changed(self, rows: pd.DataFrame, notes: list[Note]) -> "Table":
        """With other rows, and further notes."""
        return replace(self, rows=rows, notes=[*self.notes, *notes])


def _withheld(series: Series) -> dict[str, Array]:
    """The columns that change if some rows of a series are withheld."""
    if not (rows := withheld_rows(series)).any():
        return {}
    numbers = {"y": series.y} | {k: v for k, v in series.columns.items() if k in _WITHHELD}
    emptied = {name: np.where(rows, np.nan, np.ravel(v)) for name, v in numbers.items()}
    return emptied | {"unsettled": np.where(rows, np.ravel(series.y), np.nan)}


def withholding(rows: pd.DataFrame, labels: Any, word: str) -> pd.DataFrame:
    """The rows, with those that have these index labels withheld."""
    chosen, warning = rows.index.isin(labels) & rows.y.notna(), rows.warning.astype(str)
    fresh = chosen & ~warning.str.contains(word)
    return rows.assign(
        warning=warning.mask(fresh, (warning + f" {word}").str.strip()),
        unsettled=rows.unsettled.mask(chosen, rows.y),
        **{name: rows[name].mask(chosen) for name in _WITHHELD if name in rows},
    )


def is_withheld(rows: pd.DataFrame) -> Any:
    return rows.y.isna() & (rows.warning != "")


def _warnings(series: Series) -> Any:
    """The words of a series' doubts, for all its rows or for each."""
    words: Any = ""
    for word in dict.fromkeys(doubt.word for doubt in series.doubts):
        masks = np.broadcast_arrays(*(doubt.rows for doubt in series.doubts if doubt.word == word))
        words = np.where(np.any(masks, axis=0), np.char.add(words, f" {word}"), words)
    return np.char.strip(words)


def _frame(parts: list[dict[str, Any]]) -> pd.DataFrame:
    """One frame from parts whose values are columns or constants."""
    columns = {}
    for name in dict.fromkeys([*COLUMNS, *(name for part in parts for name in part)]):
        blank, kind = ("", object) if name in LABELS else (np.nan, None)
        values = [np.broadcast_to(np.array(p.get(name, blank), kind), len(p["y"])) for p in parts]
        column = np.concatenate(values or [np.array([], kind)])
        # To guess that objects are text, pandas would reserve several times their memory.
        columns[name] = pd.Series(column, dtype=kind and str, copy=False)
    return pd.DataFrame(columns, copy=False)


def write_table(path: Path, table: Table, origin: dict[str, Any]) -> None:
    rows = pa.Table.from_pandas(table.rows, preserve_index=False, nthreads=1).combine_chunks()
    about: dict[str, Any] = {"chosen": table.chosen, "settled": table.settled}
    about |= {"notes": worded(table.notes), "records": list(map(asdict, table.notes))}
    write_parquet(path, rows, origin | about | {"libraries": libraries()})


def read_table(path: Path, content: bytes | None = None) -> Table:
    """From the file, or from its `content` if that is at hand."""
    try:
        with pq.ParquetFile(
            path if content is None else pa.BufferReader(content), page_checksum_verification=True
        ) as file:
            rows = file.read(use_threads=False).to_pandas(self_destruct=True, split_blocks=True)
            rows = rows.astype(dict.fromkeys(rows.select_dtypes("category"), str))  # as once stored
            if "warning" not in rows:  # as in format 1
                rows.insert(COLUMNS.index("warning"), "warning", "")
            if "unsettled" not in rows:  # as before any row was withheld
                rows.insert(COLUMNS.index("unsettled"), "unsettled", np.nan)
            about = metadata_of(file)
            settled = [Settled(*one) for one in about.get("settled", [])]
            notes = list(map(Note.from_json, about.get("records", about["notes"])))
            return Table(rows, notes, about.get("chosen", {}), settled)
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
    for name in rows.select_dtypes(exclude="number"):
        if any(map(is_formula, rows[name].drop_duplicates())):
            rows = rows.copy(deep=False)
            rows[name] = rows[name].map(as_cell)
    rows = rows.rename(columns=as_cell)
    with atomic(path) as partial:
        options = {"float_format": "%.12g", "lineterminator": "\n", "compression": None}
        rows.to_csv(partial, index=False, encoding="utf-8", **options)
