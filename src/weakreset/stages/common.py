"""What several stages read from their request."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from weakreset.files import read_json
from weakreset.study.plan import Plan

if TYPE_CHECKING:
    from weakreset.study.definition import Curve

Request = dict[str, Any]


def curve_of(request: Request) -> "Curve":
    # Imported here, because the jobs that only simulate or merge have no use for SymPy.
    from weakreset.model.document import Document
    from weakreset.study.definition import Curve, Definition

    return Curve(
        Definition(Document.from_json(request["study"]), request["name"]), request["swept"]
    )


def plan_of(request: Request) -> Plan:
    return Plan.from_json(read_json(Path(request["plan"]))["plan"])


def shard_name(indices: range) -> str:
    return f"{indices.start}-{indices.stop}.parquet"
