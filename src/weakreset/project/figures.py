"""Draws a figure of a project, from its panels or by its script, and saves it."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from matplotlib.figure import Figure

from weakreset.data.provenance import origin_of_figure
from weakreset.data.table import drawn_rows, stacked
from weakreset.errors import WeakresetError, at
from weakreset.plot import marks, style
from weakreset.plot.panels import default_figure, figure_of
from weakreset.project.keys import FigureInputs
from weakreset.project.layers import panel_of
from weakreset.results.result import Result
from weakreset.scripts.running import function_of, running


@contextmanager
def drawn(inputs: FigureInputs, results: dict[str, Result]) -> Iterator[Figure]:
    """The block runs in the journal's style, and beside the files of any script."""
    keys = inputs.keys
    with style.journal(), inputs.written.blame():
        if inputs.script:
            with running(inputs.script) as module:
                figure = function_of(module, "draw")(results)
                if not isinstance(figure, Figure):
                    given = type(figure).__name__
                    message = f"has a draw() that gives {given}. End it with 'return figure'."
                    raise WeakresetError(message, ("script",))
                yield figure
        elif keys.panels:
            panels = []
            for i, panel in enumerate(keys.panels):
                with at("panels", str(i)):
                    panels.append(panel_of(panel, results, inputs.sheets))
            yield figure_of(panels, keys.columns, keys.width, keys.height)
        else:
            (result,) = results.values()
            yield default_figure(result._drawing, result._table.rows)


def draw_and_save(inputs: FigureInputs, results: dict[str, Result], paths: list[Path]) -> None:
    """`paths` are those of the PDF, the PNG and the CSV."""
    paths = [path.absolute() for path in paths]
    origin = origin_of_figure(inputs.name, [result._study for result in results.values()])
    with drawn(inputs, results) as figure:
        rows = marks.kept(figure)
        if rows.empty or not (inputs.script or inputs.keys.panels):
            rows = stacked(drawn_rows(result._table.rows) for result in results.values())
        try:
            style.save(figure, rows, paths, origin)
        except ValueError as error:  # as from a label with mathematics that cannot be set
            raise WeakresetError(f"cannot be drawn: {str(error).strip()}") from None
