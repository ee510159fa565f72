"""Solves every theory of one curve."""

from pathlib import Path

from weakreset.stages.common import Request, curve_of, plan_of
from weakreset.study.table import Table, write_table
from weakreset.theory.predict import predict


def run(request: Request, output: Path) -> None:
    curve, plan = curve_of(request), plan_of(request)
    table = Table.joined(
        [Table.noting(*curve.study.left_out, *plan.warnings), predict(curve, plan)]
    )
    write_table(output, table, request["origin"])
    for note in table.notes:
        print(f"Note: {note}")
