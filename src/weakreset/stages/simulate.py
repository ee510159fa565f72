"""Simulates one shard: a range of realisations of one curve and method."""

from pathlib import Path

from weakreset.errors import WeakresetError
from weakreset.files import read_json
from weakreset.measure.record import check_memory, record
from weakreset.simulate.program import Program
from weakreset.stages.common import Request, plan_of
from weakreset.study.storage import write_shard


def run(request: Request, output: Path) -> None:
    indices, origin = range(*map(int, output.stem.split("-"))), request["origin"]
    plan = plan_of(request)
    program = Program(**read_json(Path(request["plan"]))["programs"][origin["method"]])
    check_memory(plan, len(indices), "shard_size")
    try:
        records = record(program, plan, origin["seed"], origin["method"], indices)
    except WeakresetError as error:
        from weakreset.model.document import Document  # only a failure needs to know the file

        if not request["optional"]:
            with Document.from_json(request["study"]).blame():
                raise
        records, origin = {}, origin | {"failure": str(error)}
    write_shard(output, records, indices, origin)
