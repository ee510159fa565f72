"""Draws one figure from tables, and writes the CSV of what it shows, and the tables' notes."""

from importlib import import_module
from pathlib import Path

from weakreset.files import write_json
from weakreset.plot.default import default_figure
from weakreset.plot.style import journal, save
from weakreset.stages.common import Request
from weakreset.study.table import Table, drawn_rows, public, read_table, stacked, write_csv


def run(request: Request, pdf: Path, png: Path, csv: Path, notes: Path) -> None:
    found = {
        name: Table.joined(read_table(Path(path)) for path in paths).cross_checked()
        for name, paths in request["tables"].items()
    }
    tables = {name: table.rows for name, table in found.items()}
    studies = request["origin"]["studies"]
    with journal():
        if request["paper"]:
            values = {name: study["curves"][0]["values"][0] for name, study in studies.items()}
            module = import_module(f"weakreset.paper.figures.{request['label']}")
            figure, panels = module.draw(tables, values)
            rows = stacked(part.assign(panel=panel) for panel, part in panels.items())
        else:
            ((name, rows),) = tables.items()
            figure, rows = default_figure(rows, studies[name]["curves"][0]), drawn_rows(rows)
        save(figure, pdf, png, request["origin"])
    write_csv(csv, public(rows))
    write_json(notes, [f"{name}: {note}" for name, table in found.items() for note in table.notes])
