"""A figure for any study, from its table and from what its measure says of each quantity."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from weakreset.data.methods import SIMULATED
from weakreset.data.outline import Outline
from weakreset.data.plan import describe
from weakreset.data.table import select
from weakreset.plot import marks, style
from weakreset.plot.looks import LOOKS
from weakreset.plot.marks import Rows
from weakreset.plot.quantity import Form, Quantity

_MAX_PANELS = 12
_MAX_ROWS = 500_000  # more could not be told apart in a picture
_MAX_LINES = 30  # of one method, for single runs


def thinned(rows: Rows) -> Rows:
    """A huge table with only every so many values along each axis."""
    if len(rows) <= _MAX_ROWS:
        return rows
    axes = {n: np.unique(rows[n].unique()) for n in ("x", "row", "site", "param.t") if n in rows}
    long = {name: values for name, values in axes.items() if len(values) > 100}
    stride, keep = math.ceil((len(rows) / _MAX_ROWS) ** (1 / max(len(long), 1))), True
    for name, values in long.items():
        keep = keep & (rows[name].isin(values[::stride]) | rows[name].isna())
    kept = rows[keep] if long else rows
    return kept.astype(dict.fromkeys(kept.select_dtypes("category"), str))


@dataclass(frozen=True)
class Drawing:
    study: Outline
    quantities: dict[str, Quantity]

    def main_quantities(self, rows: Rows) -> list[str]:
        """What the study is chiefly about, or else the first thing that it has found."""
        found = list(rows.quantity[rows.y.notna()].unique())
        return [q.name for q in self.quantities.values() if q.main and q.name in found] or found[:1]

    def figure(self, rows: Rows) -> Figure:
        rows = thinned(rows)
        parts = [
            curve
            for variable in rows.variable.unique()
            for quantity in self.main_quantities(rows)
            for view in self.views(select(rows, variable=variable, quantity=quantity))
            for curve in self._uncrowded(view)
        ][:_MAX_PANELS]
        columns = min(max(len(parts), 1), 3 if len(parts) in (3, 5, 6) or len(parts) > 8 else 2)
        lines = math.ceil(max(len(parts), 1) / columns)
        figure, axes = style.panels(lines, columns, max(3.5 * columns, 5), 2.7 * lines + 0.5)
        for ax, part in zip(axes, parts, strict=False):
            self.draw(ax, part)
        for ax in axes[len(parts) :]:
            ax.set_visible(False)
        entries = {
            k: v for ax in axes for v, k in zip(*ax.get_legend_handles_labels(), strict=True)
        }
        entries = dict(sorted(entries.items(), key=lambda entry: entry[0] == marks.IN_DOUBT))
        if entries:
            figure.legend(
                entries.values(), entries, loc="outside upper center", ncols=2 + 2 * columns
            )
        return figure

    def views(self, rows: Rows) -> list[Rows]:
        """One quantity of one variable, in as many parts as need axes of their own."""
        if rows.empty or (vertical := self._image_axis(rows)) is None:
            return [rows] if len(rows) else []
        first = rows[rows.realisation == rows.realisation.min()]
        keys = [name for name in self._parameters(rows) if name != vertical]
        return [part for _, part in first.groupby(["method", *keys], sort=False)]

    def draw(self, ax: Axes, rows: Rows) -> None:
        """Draw one of the `views`."""
        quantity, variable = self._quantity(rows), rows.variable.iloc[0]
        label = quantity.label.format(variable)
        if vertical := self._image_axis(rows):
            self._image(ax, rows, vertical, label)
            return
        ax.set_ylabel(label)
        if rows.x.isna().all():
            self._numbers(ax, rows)
            return
        if quantity.shown < 1:
            rows = rows[rows.x <= quantity.shown * rows.x.max()]
        ax.set_xlabel(quantity.axis.format(variable) if quantity.axis else self.study.along or "")
        self._curves(ax, rows)
        self._scale(ax, rows)

    def _quantity(self, rows: Rows) -> Quantity:
        return self.quantities[rows.quantity.iloc[0]]

    def _parameters(self, rows: Rows) -> list[str]:
        """The columns that tell curves apart. `along` is none of them where it is the x axis."""
        names = [name for name in rows if name.startswith("param.") and rows[name].notna().any()]
        return [n for n in names if n != f"param.{self.study.along}" or self._quantity(rows).axis]

    def _uncrowded(self, rows: Rows) -> list[Rows]:
        """A few densities by many methods are easier to read side by side."""
        names = self._parameters(rows)
        crowded = names and self._quantity(rows).form is Form.DENSITY and rows.method.nunique() > 3
        parts = [part for _, part in rows.groupby(names, sort=False)] if crowded else [rows]
        return parts if len(parts) <= 6 else [rows]

    def _curves(self, ax: Axes, rows: Rows) -> None:
        """Colour tells the methods apart, or else the curves if there are several."""
        names = [name for name in self._parameters(rows) if rows[name].nunique() > 1]
        if fixed := [name for name in self._parameters(rows) if name not in names]:
            ax.set_title(_title(fixed, rows[fixed].iloc[0]), loc="right", pad=3)
        if not names:
            for method, part in rows.groupby("method", sort=False):
                self._mark(ax, part, color=LOOKS[method].color, label=LOOKS[method].label)
            return
        curves = list(rows.groupby(names, sort=False))
        samples: dict[str, Rows] = {}  # one curve of each method, for the legend
        for i, (values, curve) in enumerate(curves):
            color = style.CYCLE[i % len(style.CYCLE)]
            for method, part in curve.groupby("method", sort=False):
                self._mark(ax, part, color=color)
                samples[method] = part
            if len(curves) <= len(style.CYCLE):
                marks.key(ax, _title(names, values), color=color, linewidth=4)
        for method, part in samples.items():
            self._mark(ax, part.assign(y=np.nan), color=style.GREY, label=LOOKS[method].label)

    def _mark(self, ax: Axes, rows: Rows, **style: Any) -> None:
        """One curve of one method."""
        look, points = LOOKS[method := rows.method.iloc[0]], rows.x.nunique()
        if method not in SIMULATED:
            marks.line(ax, rows, linestyle=look.dashes, marker="_" * (len(rows) == 1), **style)
        elif self._quantity(rows).form is Form.RUNS:
            keys = [name for name in ("realisation", "site") if name in rows]
            lines = rows.groupby(keys, dropna=False).ngroup()
            style |= {"linewidth": 0.6, "alpha": 1 if lines.max() < 3 else 0.5}
            shown = rows.assign(realisation=lines)[lines < _MAX_LINES]
            marks.line(ax, shown, linestyle=look.dashes, **style)
        elif points > 130:
            marks.band(ax, rows, linestyle=look.dashes, **style)
        else:
            style |= {"marker": look.marker, "markersize": 2.2 if points > 30 else 3.5}
            marks.markers(ax, rows, hollow=look.hollow, **style)

    def _numbers(self, ax: Axes, rows: Rows) -> None:
        """Single numbers, side by side for each method."""
        methods, names = list(rows.method.unique()), self._parameters(rows)
        for i, (values, part) in enumerate(
            rows.groupby(names, sort=False) if names else [((), rows)]
        ):
            placed, color = part.assign(x=part.method.map(methods.index)), style.CYCLE[i % 8]
            marks.markers(ax, placed, color, label=_title(names, values) or None)
        ax.set_xticks(range(len(methods)), [LOOKS[method].label for method in methods])
        ax.set_xlim(-0.5, len(methods) - 0.5)

    def _image_axis(self, rows: Rows) -> str | None:
        """The column to run upwards, if the rows are too many lines to draw as such."""
        if "row" in rows and rows["row"].notna().any():
            return "row"
        if "site" in rows and "lattice" in self.study.model and rows["site"].notna().any():
            return "site"
        many_times = "param.t" in rows and rows["param.t"].nunique() > 6
        return "param.t" if many_times and self._quantity(rows).form is Form.RUNS else None

    def _image(self, ax: Axes, rows: Rows, vertical: str, label: str) -> None:
        image = marks.field(ax, rows, vertical)
        ax.figure.colorbar(image, cax=ax.inset_axes((1.04, 0, 0.05, 1)), label=label)
        names = [name for name in self._parameters(rows) if name != vertical]
        titles = LOOKS[rows.method.iloc[0]].label, _title(names, rows[names].iloc[0])
        ax.set_title(", ".join(filter(None, titles)), loc="right", pad=3)
        ax.set_xlabel("time" if vertical == "site" else "site")
        ax.set_ylabel("time" if vertical == "param.t" else "site")
        ax.set_aspect("equal" if vertical == "row" else "auto")

    def _scale(self, ax: Axes, rows: Rows) -> None:
        quantity, x, y = self._quantity(rows), rows.x, rows.y[np.isfinite(rows.y)]
        swept = quantity.axis is None
        counted = self.study.model["variables"].get(rows.variable.iloc[0], {}).get("integer")
        if quantity.axis == "{}" and counted:
            ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
        geometric = swept and 20 * x.min() < x.max() and x.median() < 0.35 * x.max()
        if x.min() > 0 and ("x" in quantity.logarithmic or geometric):
            ax.set_xscale("log")
        if y.min() > 0 and ("y" in quantity.logarithmic or (swept and y.max() > 50 * y.min())):
            ax.set_yscale("log")
        if quantity.form is Form.DENSITY and (peak := select(rows, method=SIMULATED).y.max()) > 0:
            top = 1.05 * (y + rows.error.fillna(0)).max()
            ax.set_ylim(0, min(top, 1.7 * peak))  # a narrow theory must not flatten it


def _title(names: list[str], values: Any) -> str:
    return describe({n.removeprefix("param."): v for n, v in zip(names, values, strict=True)})
