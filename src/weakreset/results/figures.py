"""Draws a figure of a project, from its panels or by its script, and saves it."""

import math
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.cbook import is_math_text
from matplotlib.colors import is_color_like
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.mathtext import MathTextParser

from weakreset.data.provenance import origin_of_figure
from weakreset.data.table import drawn_rows, stacked
from weakreset.errors import WeakresetError, excerpt
from weakreset.model.document import Document
from weakreset.plot import marks, style
from weakreset.results.keys import FigureKeys, Panel
from weakreset.results.result import Result
from weakreset.scripts import function_of, running

_AXES_KEYS = {"xlabel", "ylabel", "xscale", "yscale"}


def draw_and_save(
    name: str, keys: FigureKeys, written: Document, results: dict[str, Result], paths: list[Path]
) -> None:
    """`written` places the keys in their file.

    `paths` are those of the PDF, the PNG and the CSV.
    """
    origin = origin_of_figure(name, [result._study for result in results.values()])

    def save(figure: Figure, rows: Any) -> None:
        tables = (drawn_rows(result._table.rows) for result in results.values())
        try:
            style.save(figure, rows if len(rows) else stacked(tables), paths, origin)
        except ValueError as error:  # as from a label with mathematics that cannot be set
            raise WeakresetError(f"cannot be drawn: {str(error).strip()}") from None

    with style.journal(), written.blame():
        if keys.script:
            with running(Path(keys.script)) as module:
                figure = function_of(module, "draw")(results)
                if not isinstance(figure, Figure):
                    message = (
                        f"has a draw() that gives {type(figure).__name__}. "
                        "End it with 'return figure'."
                    )
                    raise WeakresetError(message, ("script",))
                save(figure, marks.kept(figure))
        elif keys.panels:
            save(figure := _of_panels(keys, written, results), marks.kept(figure))
        else:
            (result,) = results.values()
            save(result._drawing.figure(result._table.rows), [])


def _of_panels(keys: FigureKeys, written: Document, results: dict[str, Result]) -> Figure:
    count = len(keys.panels)
    narrow = keys.width is not None and keys.width < 1.5 * style.COLUMN
    columns = keys.columns or (
        1 if narrow or count == 1 else 3 if count in (3, 5, 6) or count > 8 else 2
    )
    width, lines = (
        keys.width or (style.COLUMN if columns == 1 else style.PAGE),
        math.ceil(count / columns),
    )
    figure, axes = style.panels(lines, columns, width, keys.height or 2.7 * lines)
    for ax in axes[count:]:
        ax.remove()
    for i, (ax, panel) in enumerate(zip(axes, keys.panels, strict=False)):
        try:
            _draw_panel(ax, panel, results)
        except WeakresetError as error:
            message = error.message if error.key else f"cannot be drawn: {error.message}"
            raise WeakresetError(
                message, place=written.place(("panels", str(i), *error.key))
            ) from None
    return figure


def _draw_panel(ax: Axes, panel: Panel, results: dict[str, Result]) -> None:
    _check_texts(panel)
    looks = {name: look.plain() for name, look in panel.methods.items()} if panel.methods else None
    for i, name in enumerate(panel.study):
        result, several = results[name], len(panel.study) > 1
        if panel.csv == "all":
            marks.keep(ax, result.rows(**{f"param.{k}": v for k, v in panel.where.items()}))
        result.plot(
            ax,
            quantity=panel.quantity,
            variable=panel.variable,
            methods=looks,
            where=panel.where,
            color=style.CYCLE[i % len(style.CYCLE)] if several else None,
            label=name if several else None,
        )
    if panel.csv == "none":
        marks.forget(ax)
    if panel.yscale and panel.yscale != ax.get_yscale():
        ax.autoscale(axis="y")
    ax.set(**panel.plain(include=_AXES_KEYS))
    for limit, values in ((ax.set_xlim, panel.xlim), (ax.set_ylim, panel.ylim)):
        if values:
            limit(*values)
    if panel.letter is not None:
        style.tag(ax, panel.letter)
    if panel.title is not None:
        ax.set_title(panel.title, loc="right", pad=3)
    if legend := ax.get_legend():
        legend.remove()
        if panel.legend == "above":
            ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1.08), ncols=2, borderaxespad=0)
        elif panel.legend != "none":
            ax.legend(loc=panel.legend)


def _check_texts(panel: Panel) -> None:
    """Name the key of a colour or of mathematics that matplotlib would fail on."""
    texts: dict[tuple[str, ...], str] = {
        (key,): text for key, text in panel.plain(include={"xlabel", "ylabel", "title"}).items()
    }
    for method, look in (panel.methods or {}).items():
        texts |= {("methods", method, "label"): look.label} if look.label else {}
        if look.color and not is_color_like(look.color):
            message = "is not a colour. Write a name such as red, or '#cc2529' in quotes."
            raise WeakresetError(message, ("methods", method, "color"))
    for key, text in texts.items():
        if not is_math_text(text):
            continue
        font = get_font(findfont(FontProperties()))  # beside mathematics there is no other font
        if lacking := [c for c in text if c.isprintable() and not font.get_char_index(ord(c))]:
            message = f"has '{lacking[0]}', which its font lacks. Write that as mathematics too."
            raise WeakresetError(message, key)
        try:
            MathTextParser("path").parse(text)
        except ValueError:
            message = (
                f"has mathematics that matplotlib cannot set: {excerpt(text)}. Check it, "
                "or write \\$ for a dollar."
            )
            raise WeakresetError(message, key) from None
