"""What the jobs share whose result is a table of one study."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from weakreset.data.outline import Outline
from weakreset.data.provenance import origin_of_study
from weakreset.jobs.job import Job

if TYPE_CHECKING:
    from weakreset.data.table import Table


class TableJob(Job["Table"]):
    study: Outline

    @property
    def label(self) -> str:
        return self.study.name

    @property
    def origin(self) -> dict[str, Any]:
        """What its file says of itself."""
        return {"curves": origin_of_study(self.study)["curves"], "code": self.code}

    def save(self, result: "Table") -> None:
        from weakreset.data.table import write_table

        write_table(Path(self.outputs[0]), result, self.origin)

    def load(self) -> "Table":
        from weakreset.data.table import read_table

        return read_table(Path(self.outputs[0]))
