"""Draws the figures of a deposit from its tables, with no simulation and no solve."""

import csv
import io
import posixpath
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory

import pyarrow as pa
import pyarrow.parquet as pq

from weakreset import ownership
from weakreset.data.cells import as_cell
from weakreset.data.table import Table, read_table
from weakreset.errors import Key, WeakresetError
from weakreset.files import write_bytes
from weakreset.jobs.layout import FIGURE_TYPES
from weakreset.project.deposit import MAX_BYTES, TABLE, Contents, read_deposit
from weakreset.project.figures import draw_and_save
from weakreset.project.paths import Sources, with_files
from weakreset.project.project import Project
from weakreset.results.result import Result


def replot(deposit: Path, out: Path, *, trust: bool) -> Iterator[str]:
    """Yields a line on each figure. Only with `trust` is any script unpacked or run."""
    contents = read_deposit(deposit)
    with TemporaryDirectory(prefix="weakreset-deposit-") as folder:
        project = _project(contents, Path(folder))
        results = {
            name: Result._of(study, _table(contents, name))
            for name, study in project.studies.items()
        }
        drawn = {
            name: [out / f"{name}.{suffix}" for suffix in FIGURE_TYPES]
            for name, keys in project.figures.items()
            if trust or not keys.script
        }
        copied = dict(_copied(contents))
        ownership.check_replaceable([*chain(*drawn.values()), *(out / name for name in copied)])
        sheets = [
            Path(folder, contents.project, name).resolve()
            for keys in project.figures.values()
            for name in keys.sheets
        ]
        for name, content in contents.as_scripts_see_it().items():
            if trust or Path(folder, name).resolve() in sheets:
                write_bytes(Path(folder, name), content)
        for name, keys in project.figures.items():
            if name not in drawn:
                yield (
                    f"Left out {name}, which a script draws. Add --trust to run the deposit's code."
                )
                continue
            used = {study: results[study] for study in keys.used}
            with ownership.replacing(drawn[name]):
                draw_and_save(project.inputs_of(name), used, drawn[name])
            yield f"Drew {name}."
    for name, content in copied.items():
        with ownership.replacing([out / name]):
            write_bytes(out / name, content)
        yield f"Copied {name}."


def _project(contents: Contents, folder: Path) -> Project:
    """Its scripts and data will be found in `folder`, if they are unpacked there."""
    sources, seen = Sources(folder / contents.project), contents.as_scripts_see_it()

    def located(name: str, key: Key) -> str:
        path = posixpath.normpath(posixpath.join(contents.project, name))
        is_there = any(f"{file}/".startswith(f"{path}/") for file in contents.files)
        if not is_there or name != posixpath.normpath(name):
            raise WeakresetError(
                f"names '{name[:200]}', which is not in the deposit. Get it again from its authors."
            )
        sources.found[name] = folder / path
        if key[0] == "studies" and key[2] == "data" and path in seen:  # which a study reads at once
            write_bytes(folder / path, seen[path])
        return name

    return Project(with_files(contents.config, located), sources)


def _copied(contents: Contents) -> Iterator[tuple[str, bytes]]:
    """The checks pass through a writer of ours, since a cell of a stranger's could be a formula."""
    if checks := contents.made("figures/checks.csv"):
        rows = csv.reader(io.StringIO(checks.decode(errors="replace"), newline=""))
        writer = csv.writer(text := io.StringIO(), lineterminator="\n")
        writer.writerows(map(as_cell, row) for row in rows)
        yield "checks.csv", text.getvalue().encode()
    if numbers := contents.made("figures/numbers.tex"):
        yield "numbers.tex", numbers


def _table(contents: Contents, study: str) -> Table:
    content = contents.made(name := TABLE.format(study=study)) or b""
    try:
        about = pq.read_metadata(io.BytesIO(content))
    except (OSError, pa.ArrowException):
        raise WeakresetError(
            f"The deposit has no sound {name}. Get it again from its authors."
        ) from None
    packed = sum(about.row_group(i).total_byte_size for i in range(about.num_row_groups))
    if max(packed, 8 * about.num_rows * about.num_columns) > 2 * MAX_BYTES:
        raise WeakresetError(
            f"The deposit's {name} would unpack to over {2 * MAX_BYTES} bytes. "
            "Read it with a tool of your own."
        )
    return read_table(Path(name), content)
