"""Merges the shards of a study into its table, as a stream."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from weakreset.errors import WeakresetError
from weakreset.measure.reduce import Runs, failed
from weakreset.stages.common import Request, plan_of, shard_name
from weakreset.study.cost import cost_warnings, oversized
from weakreset.study.plan import in_ranges
from weakreset.study.storage import BadShard, FailedRun, Records, read_shard
from weakreset.study.table import Table, write_table


def run(request: Request, output: Path) -> None:
    ensembles = [(ensemble, runs_of(ensemble)) for ensemble in request["ensembles"]]
    warnings = [warning for _, runs in ensembles for warning in runs.plan.warnings]
    for ensemble, runs in ensembles:
        warnings += cost_warnings(runs.plan, runs.method, ensemble["realisations"])
    tables = [Table.noting(*request["left_out"], *warnings)]
    for ensemble, runs in ensembles:
        if ensemble["optional"] and (
            note := oversized(runs.plan, runs.method, ensemble["realisations"])
        ):
            tables.append(Table.noting(note))
            continue
        try:
            tables.append(runs.table())
        except FailedRun:
            if not ensemble["optional"]:
                raise
            tables.append(failed(runs.method))
    write_table(output, table := Table.joined(tables), request["origin"])
    for note in table.notes:
        print(f"Note: {note}")


def runs_of(ensemble: Request) -> Runs:
    ranges = in_ranges(ensemble["realisations"], ensemble["shard_size"])
    shards = {Path(ensemble["folder"], shard_name(indices)): indices for indices in ranges}

    def read() -> Iterator[Records]:
        try:
            for path, indices in shards.items():
                yield from read_shard(path, indices, ensemble["origin"])
        except BadShard:
            raise _set_aside(shards, ensemble["origin"]) from None

    return Runs(plan_of(ensemble), ensemble["method"], read)


def _set_aside(shards: dict[Path, range], origin: Request) -> WeakresetError:
    """Rename every bad shard, so that the next run makes it again."""
    problems = []
    for path, indices in shards.items():
        try:
            with suppress(FailedRun):
                sum(1 for _ in read_shard(path, indices, origin))
        except BadShard as error:
            problems.append(str(error))
            if path.exists():
                path.replace(path.with_suffix(".rejected"))
    remedy = "Each is set aside as .rejected. Run the same command again to remake it."
    return WeakresetError("\n".join([*problems, remedy]))
