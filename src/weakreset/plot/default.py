"""A figure for any study, from its table and from what its measure says of each quantity."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from weakreset.data.methods import FORMULA, METHODS, SIMULATED
from weakreset.data.outline import Outline
from weakreset.data.quantity import Form, Quantity
from weakreset.data.table import select
from weakreset.plot import marks, style
from weakreset.plot.looks import LOOKS, Look
from weakreset.plot.marks import Rows
from weakreset.plot.names import math_name

_MAX_PANELS = 12
_MAX_ROWS = 500_000  # more could not be told apart in a picture
_MAX_KEYS = 6  # with more curves, a colour scale takes the place of the legend
_DASHES = {"line": "-", "dashes": style.DASHED, "dots": style.DOTTED}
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
    looks: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # a panel's, by method
    censored: bool = False  # whether some runs have ended otherwise, so that chances do not add up
    color: str | None = None  # for all that is drawn
    label: str | None = None
    optima: Rows | None = (
        None  # the rows `optimum` and `optimum_value`, which a sweep shows as stars
    )

    def main_quantities(self, rows: Rows) -> list[str]:
        """What the study is chiefly about, or else the first thing that it has found."""
        found = list(rows.quantity[rows.y.notna()].unique())
        main = [self.study.optimum.quantity] if self.study.optimum else []
        main += [q.name for q in self.quantities.values() if q.main and q.name not in main]
        return [name for name in main if name in found] or found[:1]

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
                entries.values(), entries, loc="outside upper center", ncols=1 + 2 * columns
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
        quantity, variable = self._quantity(rows), math_name(rows.variable.iloc[0])
        label = quantity.label.format(variable)
        if vertical := self._image_axis(rows):
            self._image(ax, rows, vertical, label)
            return
        ax.set_ylabel(label)
        if quantity.complement and not self.censored:
            other_side = ax.secondary_yaxis("right", functions=(_one_minus, _one_minus))
            other_side.set_ylabel(quantity.complement)
            ax.tick_params(right=False)
        if quantity.shown < 1:
            rows = rows[rows.x <= quantity.shown * rows.x.max()]
        marks.keep(ax, rows.assign(study=self.label) if self.label else rows)
        if rows.x.isna().all():
            self._numbers(ax, rows)
            return
        ax.set_xlabel(
            quantity.axis.format(variable) if quantity.axis else math_name(self.study.along or "")
        )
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

    def _look(self, method: str) -> Look:
        chosen: dict[str, Any] = dict(self.looks.get(method, {}))
        look = LOOKS[method]._replace(**chosen)
        return look._replace(dashes=_DASHES.get(look.mark, look.dashes))

    def _by_method(self, rows: Rows) -> Iterator[tuple[Look, Rows]]:
        """Each formula counts as a method of its own. They come in the order of a panel's list."""
        for method in (m for m in (self.looks or rows.method.unique()) if m in set(rows.method)):
            look, part = self._look(method), select(rows, method=method)
            if method != FORMULA:
                yield look, part
                continue
            for i, (label, own) in enumerate(part.groupby(FORMULA, sort=False)):
                named = look._replace(label=self.looks.get(method, {}).get("label", label))
                yield named._replace(dashes=(0, (2 * i, 1.5))) if i else named, own

    def _curves(self, ax: Axes, rows: Rows) -> None:
        """Colour tells the methods apart, or else the curves if there are several."""
        names = [name for name in self._parameters(rows) if rows[name].nunique() > 1]
        if fixed := [name for name in self._parameters(rows) if name not in names]:
            ax.set_title(_title(fixed, rows[fixed].iloc[0]), loc="right", pad=3)
        if not names and not self.color:
            for look, part in self._by_method(rows):
                self._mark(ax, part, look, ", ".join(filter(None, [self.label, look.label])))
            return
        curves = list(rows.groupby(names, sort=False)) if names else [((), rows)]
        titles = [
            ", ".join(filter(None, [self.label, _title(names, values)])) for values, _ in curves
        ]
        # Each curve also has a marker of its own, so that they can be told apart in greyscale.
        first = style.CYCLE.index(self.color) if self.color in style.CYCLE else 0
        shapes = [style.MARKERS[(first + i) % len(style.MARKERS)] for i in range(len(curves))]
        if len(curves) > _MAX_KEYS and not self.color:
            colors = _color_scale(ax, names, [values for values, _ in curves])
        else:
            colors = [self.color] * len(curves) if self.color else list(style.CYCLE)
            marked = self._quantity(rows).form is not Form.RUNS and any(
                self._look(m).mark in ("", "points") for m in set(rows.method) & set(SIMULATED)
            )
            for title, color, shape in zip(titles, colors, shapes, strict=False):
                marks.key(ax, title, color=color, marker=shape if marked else "")
        samples = {}  # one curve of each method, for the legend
        for (_, curve), color, shape in zip(curves, colors, shapes, strict=False):
            for look, part in self._by_method(curve):
                self._mark(ax, part, look._replace(color=color, marker=shape), None)
                samples[look.label] = (
                    look._replace(color=style.GREY, marker="o"),
                    part.assign(y=np.nan),
                )
        for label in [label for label in samples if label not in ax.get_legend_handles_labels()[1]]:
            self._mark(ax, samples[label][1], samples[label][0], label)

    def _mark(self, ax: Axes, rows: Rows, look: Look, label: str | None) -> None:
        """One curve of one method."""
        options: dict[str, Any] = {"color": look.color, "label": label, "csv": False}
        simulated, points = rows.method.iloc[0] in SIMULATED, rows.x.nunique()
        self._optimum(ax, rows, look)
        if look.mark == "histogram" and rows.x_width.notna().all():
            marks.histogram(ax, rows, fill=1 if label else 0.3, **options)
        elif look.mark == "points" or (
            simulated
            and not look.mark
            and points <= 130
            and self._quantity(rows).form is not Form.RUNS
        ):
            options |= {"marker": look.marker, "markersize": 2.2 if points > 30 else 3.5}
            marks.markers(ax, rows, hollow=look.hollow, **options)
        elif simulated and self._quantity(rows).form is Form.RUNS:
            lines = rows.groupby(
                [n for n in ("realisation", "site") if n in rows], dropna=False
            ).ngroup()
            options |= {"linewidth": 0.6, "alpha": 1 if lines.max() < 3 else 0.5}
            shown = rows.assign(realisation=lines)[lines < _MAX_LINES]
            marks.line(ax, shown, linestyle=look.dashes, **options)
        elif simulated:
            marks.band(ax, rows, linestyle=look.dashes, **options)
        else:
            marks.line(ax, rows, linestyle=look.dashes, marker="_" * (len(rows) == 1), **options)

    def _optimum(self, ax: Axes, rows: Rows, look: Look) -> None:
        first, sought = rows.iloc[0], self.study.optimum
        if (
            self.optima is None
            or not sought
            or first.quantity != sought.quantity
            or rows.y.isna().all()
        ):
            return
        keys = ["method", "variable", *(f"param.{name}" for name in self.study.curves[0].swept)]
        if len(own := select(self.optima, **{key: first[key] for key in keys})):
            marks.keep(ax, own)
            place, value = own.iloc[0], own.iloc[1]
            faint = 0.3 if place.warning else 1
            options: dict[str, Any] = {
                "color": look.color,
                "alpha": faint,
                "elinewidth": 0.6,
                "zorder": 3,
            }
            ax.errorbar(place.y, value.y, xerr=place.error, marker="*", markersize=8, **options)

    def _numbers(self, ax: Axes, rows: Rows) -> None:
        """Single numbers, side by side for each method."""
        methods, names = list(rows.method.unique()), self._parameters(rows)
        for i, (values, part) in enumerate(
            rows.groupby(names, sort=False) if names else [((), rows)]
        ):
            placed, color = part.assign(x=part.method.map(methods.index)), style.CYCLE[i % 8]
            marks.markers(ax, placed, color, label=_title(names, values) or None, csv=False)
        ax.set_xticks(
            range(len(methods)),
            [self._look(method).label for method in methods],
            rotation=20 * (len(methods) > 4),
        )
        ax.set_xlim(-0.5, len(methods) - 0.5)

    def _image_axis(self, rows: Rows) -> str | None:
        """The column to run upwards, if the rows are too many lines to draw as such."""
        if "row" in rows and rows["row"].notna().any():
            return "row"
        if "site" in rows and "lattice" in self.study.model and rows["site"].notna().any():
            return "site"
        fields = self._quantity(rows).in_time and self._quantity(rows).form is Form.RUNS
        return "param.t" if fields and rows["param.t"].nunique() > 6 else None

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
        """The real process sets the scales, so that a poor approximation squashes nothing."""
        quantity, x, rows = self._quantity(rows), rows.x, rows[np.isfinite(rows.y)]
        real = select(rows, method=[name for name, method in METHODS.items() if method.is_real])
        y, swept = real.y if len(real) else rows.y, quantity.axis is None
        if rows.empty:
            return
        counted = self.study.model["variables"].get(rows.variable.iloc[0], {}).get("integer")
        if quantity.axis == "{}" and counted:
            ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
        geometric = swept and 20 * x.min() < x.max() and x.median() < 0.35 * x.max()
        binned = rows.x_width.notna().any() or quantity.form is Form.DENSITY
        log_bins = binned and self.study.settings.get("bins", {}).get("spacing") == "log"
        if x.min() > 0 and ("x" in quantity.logarithmic or geometric or log_bins):
            ax.set_xscale("log")
        if y.min() > 0 and ("y" in quantity.logarithmic or (swept and y.max() > 50 * y.min())):
            ax.set_yscale("log")
        if quantity.form is Form.DENSITY and log_bins and y.max() > 0:
            seen = select(rows, method=SIMULATED).y
            least = seen[seen > 0].min() if (seen > 0).any() else 1e-6 * y.max()
            ax.set(yscale="log", ylim=(least / 10, 3 * y.max()))
        elif quantity.form is Form.DENSITY:
            peak = (
                select(rows, method=SIMULATED).y.max()
                if set(rows.method) & set(SIMULATED)
                else y.max()
            )
            top = 1.05 * (rows.y + rows.error.fillna(0)).max()
            ax.set_ylim(0, min(top, 1.7 * peak) or None)
            ax.margins(x=0)
        elif quantity.form is Form.RUNS:
            ax.margins(x=0)
        else:
            _limit(ax, y, rows.y)


def _one_minus(chance: Any) -> Any:
    return 1 - chance


def _limit(ax: Axes, real: Any, everything: Any) -> None:
    """Cut off what lies further from the real process than that one's own range."""
    forward, back = (np.log, np.exp) if ax.get_yscale() == "log" else (np.array, np.array)
    low, high = forward([real.min(), real.max()])
    room = max(high - low, 0.3 * abs(high) if forward is np.array else 0)
    if room and (
        everything.max() > back(high + 2 * room) or everything.min() < back(low - 2 * room)
    ):
        positive = everything[everything > 0] if forward is np.log else everything
        least, most = np.clip(
            forward([positive.min(), positive.max()]), low - room / 2, high + room / 2
        )
        ax.set_ylim(*back([least - room / 20, most + room / 20]))


def _color_scale(ax: Axes, names: list[str], curves: list[Any]) -> list[Any]:
    """A colour for each curve, in the order of their values, and a bar that labels some."""
    ordered, colors = sorted(curves), colormaps["viridis"](np.linspace(0, 0.92, len(curves)))
    scale = ScalarMappable(Normalize(-0.5, len(curves) - 0.5), ListedColormap(colors))
    label = ", ".join(math_name(name.removeprefix("param.")) for name in names)
    bar = ax.figure.colorbar(scale, ax=ax, label=label, pad=0.02)
    ticks = np.unique(
        np.linspace(0, len(curves) - 1, 12 if len(curves) <= 12 else 7).round()
    ).astype(int)
    bar.set_ticks(list(ticks), labels=[", ".join(f"{v:.3g}" for v in ordered[i]) for i in ticks])
    return [tuple(colors[ordered.index(values)]) for values in curves]


def _title(names: list[str], values: Any) -> str:
    pairs = zip(names, values, strict=True)
    return ", ".join(
        f"{math_name(name.removeprefix('param.'))} = {value:g}" for name, value in pairs
    )
