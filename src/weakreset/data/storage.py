"""Parquet files: shards of realisations, and tables. docs/reproducibility.md gives the format."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from weakreset.data.grids import Array
from weakreset.data.provenance import libraries
from weakreset.errors import WeakresetError
from weakreset.files import atomic

FORMAT = 2
_READABLE = (1, 2)
_KEY = b"weakreset"
_NUMBERS_AT_ONCE = 2**20

Records = dict[str, Array]  # by column, as (realisation, value)


class BadShard(WeakresetError):
    """A shard is damaged, or is not the one that its name promises."""

    def __init__(self, path: Path, problem: str) -> None:
        super().__init__(problem, place=f"The shard {path}")
        self.path = path


class FailedRun(WeakresetError):
    """A shard holds no results, because one of its realisations went wrong."""


def write_parquet(path: Path, table: pa.Table, metadata: dict[str, Any], **options: Any) -> None:
    labelled = table.replace_schema_metadata({_KEY: json.dumps({"format": FORMAT} | metadata)})
    with atomic(path) as partial:
        pq.write_table(labelled, partial, compression="zstd", write_page_checksum=True, **options)


def metadata_of(file: pq.ParquetFile) -> dict[str, Any]:
    return json.loads((file.schema_arrow.metadata or {}).get(_KEY, b"{}"))


def write_shard(path: Path, records: Records, indices: range, origin: dict[str, Any]) -> None:
    columns = {"realisation": pa.array(np.array(indices))}
    for name, values in records.items():
        offsets = np.arange(len(values) + 1) * values.shape[1]
        # `from_pandas` writes null for NaN.
        columns[name] = pa.LargeListArray.from_arrays(
            offsets, pa.array(values.ravel(), from_pandas=True)
        )
    width = sum(values.shape[1] for values in records.values())
    write_parquet(
        path,
        pa.Table.from_arrays(list(columns.values()), list(columns)),
        origin | {"range": [indices.start, indices.stop], "libraries": libraries()},
        row_group_size=max(1, _NUMBERS_AT_ONCE // max(width, 1)),
        use_dictionary=False,
    )


def read_shard(path: Path, indices: range, origin: dict[str, Any]) -> Iterator[Records]:
    """The rows of a shard, a few at a time, if it is whole and the one that was asked for."""
    expected = origin | {"range": [indices.start, indices.stop]}
    try:
        with pq.ParquetFile(path, page_checksum_verification=True) as file:
            found = metadata_of(file)
            if found.get("format") not in _READABLE:
                raise BadShard(path, "has a format that this release does not read.")
            for key in expected:
                if found.get(key) != expected[key]:
                    raise BadShard(path, f"belongs elsewhere: its '{key}' differs.")
            if "failure" in found:
                raise FailedRun(found["failure"])
            done = 0
            for group in range(file.num_row_groups):
                rows = file.read_row_group(group, use_threads=False)
                if not np.array_equal(rows["realisation"], indices[done : done + len(rows)]):
                    raise BadShard(path, "holds other realisations than its name says.")
                done += len(rows)
                yield {name: _matrix(rows[name]) for name in rows.column_names[1:]}
            if done != len(indices):
                raise BadShard(path, f"holds {done} of its {len(indices)} realisations.")
    except (OSError, ValueError, KeyError, pa.ArrowException) as error:
        raise BadShard(path, f"cannot be read ({str(error).splitlines()[0]}).") from None


def _matrix(column: pa.ChunkedArray) -> Array:
    flat = column.combine_chunks().flatten()
    return flat.to_numpy(zero_copy_only=False).reshape(len(column), -1)
