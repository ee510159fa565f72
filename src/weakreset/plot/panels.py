"""A figure is a list of panels, whether a project's keys give them or a study's results."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Protocol

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from weakreset.data.fit import quantities_of_fit
from weakreset.data.table import select
from weakreset.plot import marks, style
from weakreset.plot.drawing import DASHES, MAX_PANELS, Drawing
from weakreset.plot.legends import entries_of, make_room
from weakreset.plot.maps import Map
from weakreset.plot.marks import Rows
from weakreset.plot.names import math_name, shown

SHARED = "shared"  # as a `legend`, one for the whole figure
_INSET = 0.36  # its size, as a share of its panel
_CORNERS = {"left": 0.17, "right": 0.61, "lower": 0.16, "upper": 0.6}
_HEIGHT = 2.7  # of a line of panels, in inches


class Layer(Protocol):
    @property
    def rows(self) -> Rows: ...
    def draw(self, ax: Axes) -> None: ...


class StudyLayer(NamedTuple):
    drawing: Drawing
    rows: Rows  # one of its `views`
    also_kept: Rows | None = None  # further rows for the CSV

    def draw(self, ax: Axes) -> None:
        if self.also_kept is not None:
            marks.keep(ax, self.also_kept)
        self.drawing.draw(ax, self.rows)


class PlainLayer(NamedTuple):
    """The rows of a formula or of a data file."""

    rows: Rows
    mark: str
    color: str
    label: str | None

    def draw(self, ax: Axes) -> None:
        label = shown(self.label)
        if self.mark in DASHES:
            marks.line(ax, self.rows, color=self.color, linestyle=DASHES[self.mark], label=label)
        else:
            marks.markers(ax, self.rows, self.color, hollow=True, marker="D", label=label, zorder=3)


@dataclass(frozen=True)
class Panel:
    layers: Sequence[Layer]
    axes: dict[str, Any] = field(default_factory=dict)  # for `Axes.set`, such as xlabel or ylim
    letter: str | None = None
    title: str | None = None
    legend: Any = SHARED  # or 'none', 'above', or a `loc` of matplotlib
    in_csv: bool = True
    inset: "Panel | None" = None
    corner: str = "upper right"  # where it stands, if it is an inset

    def draw(self, ax: Axes) -> None:
        self._draw_layers(ax)
        if not self.in_csv:
            marks.forget(ax)
        if self.axes.get("yscale", ax.get_yscale()) != ax.get_yscale():
            ax.autoscale(axis="y")
        ax.set(**self.axes)
        if self.letter is not None:
            style.tag(ax, self.letter)
        if self.title is not None:
            ax.set_title(self.title, loc="right", pad=3)
        if self.inset:
            self.inset._draw_within(ax)
        handles, labels = entries_of([ax], 2 if self.legend == "above" else 1)
        if labels and self.legend == "above":
            place = {"loc": "lower center", "bbox_to_anchor": (0.5, 1.08), "borderaxespad": 0}
            ax.legend(handles, labels, ncols=2, **place)  # type: ignore[call-overload]
        elif labels and self.legend not in (SHARED, "none"):
            on_color: dict[str, Any] = {"frameon": True, "framealpha": 0.9} if self.is_map else {}
            ax.legend(handles, labels, loc=self._legend_corner or self.legend, **on_color)

    def _draw_layers(self, ax: Axes) -> None:
        """A study sets limits for its own rows, so those are widened to show every layer."""
        limits: list[float] = []
        for layer in self.layers:
            layer.draw(ax)
            if isinstance(layer, StudyLayer) and not ax.get_autoscaley_on():
                limits += ax.get_ylim()
            elif isinstance(layer, PlainLayer) and layer.mark not in DASHES:
                limits += [layer.rows.y.min(), layer.rows.y.max()]
        if len(limits) > 2 and not (ax.get_autoscaley_on() or self.is_map):
            limits = [y for y in limits if y > 0 or ax.get_yscale() != "log"]
            ax.set_ylim(min(limits), max(limits))

    @property
    def is_map(self) -> bool:
        return any(isinstance(layer, Map) for layer in self.layers)

    @property
    def _legend_corner(self) -> Any:
        """Matplotlib does not see an inset, so the legend takes the corner beside it."""
        if self.inset is None or self.legend != "best":
            return None
        height, side = self.inset.corner.split()
        return f"{height} {'left' if side == 'right' else 'right'}"

    def _draw_within(self, outer: Axes) -> None:
        height, side = self.corner.split()
        ax = outer.inset_axes((_CORNERS[side], _CORNERS[height], _INSET, _INSET))
        with rc_context({"font.size": 7, "legend.fontsize": 7, "lines.markersize": 2.5}):
            replace(self, legend="none" if self.legend == "best" else self.legend).draw(ax)
        ax.set_label("inset")
        ax.tick_params(labelsize=7, pad=2)
        for axis in (ax.xaxis, ax.yaxis):
            axis.label.set_fontsize(7)
            axis.labelpad = 1


def figure_of(
    panels: Sequence[Panel],
    columns: int | None = None,
    width: float | None = None,
    height: float | None = None,
) -> Figure:
    """The sizes are in inches. By default they suit a journal."""
    if columns is None:
        is_narrow = width is not None and width < 1.5 * style.COLUMN
        columns = 1 if is_narrow else _columns_for(len(panels))
    lines = max(math.ceil(len(panels) / columns), 1)
    width = width or (style.COLUMN if columns == 1 else style.PAGE)
    figure, axes = style.panels(lines, columns, width, height or _HEIGHT * lines)
    for ax in axes[len(panels) :]:
        ax.remove()
    placed = list(zip(axes, panels, strict=False))
    for ax, panel in placed:
        panel.draw(ax)
    across = 1 + 2 * columns
    handles, labels = entries_of([ax for ax, panel in placed if panel.legend == SHARED], across)
    if labels:
        figure.legend(handles, labels, loc="outside upper center", ncols=across)
    free = [(ax, p) for ax, p in placed if p.axes.get("ylim", [None])[-1] is None]
    make_room(figure, [ax for ax, panel in free if panel.legend == "best" and not panel.is_map])
    return figure


def default_figure(drawing: Drawing, rows: Rows) -> Figure:
    """It is wider than a journal's, and has room for its legend."""
    parts = [StudyLayer(drawing, part) for part in drawing.parts_of_fit(rows)]
    if fit := drawing.study.fit:
        rows = rows[~rows.quantity.isin(list(quantities_of_fit(fit)))]
    measured: Sequence[Layer] = _maps(drawing, rows)
    layers = [*parts, *(measured or (StudyLayer(drawing, part) for part in drawing.parts(rows)))]
    panels = [Panel([layer]) for layer in layers]
    columns = _columns_for(len(panels))
    lines = max(math.ceil(len(panels) / columns), 1)
    return figure_of(panels, columns, max(3.5 * columns, 5), _HEIGHT * lines + 0.5)


def _maps(drawing: Drawing, rows: Rows) -> list[Map]:
    """Those of the single numbers, if the study is a map over two parameters."""
    study = drawing.study
    if not (study.is_map and study.along and len(study.curves[0].swept) == 1 < len(study.curves)):
        return []
    (upwards,) = study.curves[0].swept
    numbers = [q for q in drawing.quantities.values() if q.swept and not q.axis]
    return [
        Map(cells, study.along, upwards, quantity.label.format(math_name(variable)), ())
        for variable in study.variables
        for quantity in numbers
        if (quantity.main or quantity.is_derived)
        and len(cells := select(rows, quantity=quantity.name, variable=variable))
    ][:MAX_PANELS]


def _columns_for(panels: int) -> int:
    if panels <= 1:
        return 1
    return 3 if panels in (3, 5, 6) or panels > 8 else 2
