"""Draws the figures of a deposit from its tables, with no simulation and no solve."""

import io
from collections.abc import Iterator
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

import pyarrow as pa
import pyarrow.parquet as pq

from weakreset.data.table import Table, read_table
from weakreset.errors import WeakresetError
from weakreset.files import write_bytes
from weakreset.jobs.layout import FIGURE_TYPES
from weakreset.model.document import Document
from weakreset.results.deposit import CONFIG, MAX_BYTES, TABLE, read_deposit
from weakreset.results.figures import draw_and_save
from weakreset.results.result import Result
from weakreset.workflow.paths import with_files
from weakreset.workflow.project import Project

_COPIED = ("checks.csv", "numbers.tex")


def replot(deposit: Path, out: Path, *, trust: bool) -> Iterator[str]:
    """Yields a line on each figure. Only with `trust` is any script unpacked or run."""
    files, out = read_deposit(deposit), out.absolute()
    document = Document.decode(files[CONFIG], f"{deposit}/{CONFIG}")
    out.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=out, prefix=".deposit-") as folder:

        def located(path: str) -> str:
            if path not in files:
                raise WeakresetError(
                    f"names '{path[:200]}', which is not in the deposit. "
                    "Get it again from its authors."
                )
            return str(Path(folder, path))

        project = Project(with_files(document, located), None)
        results = {
            name: Result(study, _table(files, name)) for name, study in project.studies.items()
        }
        for name, content in files.items() if trust else ():
            write_bytes(Path(folder, name), content)
        for name, keys in project.figures.items():
            if keys.script and not trust:
                yield (
                    f"Left out {name}, which a script draws. Add --trust to run the deposit's code."
                )
                continue
            paths = [out / f"{name}.{suffix}" for suffix in FIGURE_TYPES]
            with chdir(folder):  # where a script finds its data files
                used = {study: results[study] for study in keys.used}
                draw_and_save(name, keys, project.written("figures", name), used, paths)
            yield f"Drew {name}."
    for name in (name for name in _COPIED if f"figures/{name}" in files):
        write_bytes(out / name, files[f"figures/{name}"])
        yield f"Copied {name}."


def _table(files: dict[str, bytes], study: str) -> Table:
    name = TABLE.format(study=study)
    try:
        about = pq.read_metadata(io.BytesIO(files[name]))
    except (KeyError, OSError, pa.ArrowException):
        raise WeakresetError(
            f"The deposit has no sound {name}. Get it again from its authors."
        ) from None
    packed = sum(about.row_group(i).total_byte_size for i in range(about.num_row_groups))
    if max(packed, 8 * about.num_rows * about.num_columns) > 2 * MAX_BYTES:
        raise WeakresetError(
            f"The deposit's {name} would unpack to over {2 * MAX_BYTES} bytes. "
            "Read it with a tool of your own."
        )
    return read_table(Path(name), files[name])
