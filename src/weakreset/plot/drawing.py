"""How rows of a study are drawn on axes, by what its measure says of each quantity."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize

from weakreset.data.methods import FORMULA, SIMULATED
from weakreset.data.outline import Outline
from weakreset.data.quantity import Form, Quantity
from weakreset.data.table import select
from weakreset.plot import marks, style
from weakreset.plot.looks import LOOKS, Look
from weakreset.plot.marks import Rows
from weakreset.plot.names import digits_for, math_name, shown
from weakreset.plot.scales import set_scales

MAX_PANELS = 12
_MAX_ROWS = 500_000  # more could not be told apart in a picture
_MAX_KEYS = 6  # with more curves, a colour scale takes the place of the legend
DASHES = {"line": "-", "dashes": style.DASHED, "dots": style.DOTTED}
_MAX_LINES = 30  # of one method, for single runs


def _thinned(rows: Rows) -> Rows:
    """A huge quantity with only every so many values along each axis."""
    if len(rows) <= _MAX_ROWS:
        return rows
    axes = {n: np.unique(rows[n].unique()) for n in ("x", "row", "site", "param.t") if n in rows}
    long = {name: values for name, values in axes.items() if len(values) > 100}
    stride, keep = math.ceil((len(rows) / _MAX_ROWS) ** (1 / max(len(long), 1))), True
    for name, values in long.items():
        keep = keep & (rows[name].isin(values[::stride]) | rows[name].isna())
    return rows[keep] if long else rows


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
    fitted: Rows | None = None  # the rows of a fit, some of which are drawn together

    def main_quantities(self, rows: Rows) -> list[str]:
        """What the study is chiefly about, or else the first thing that it has found."""
        found = list(rows.quantity[rows.y.notna()].unique())
        main = [self.study.optimum.quantity] if self.study.optimum else []
        main += [q.name for q in self.quantities.values() if q.main and q.name not in main]
        return [name for name in main if name in found] or found[:1]

    def parts(self, rows: Rows) -> list[Rows]:
        """The rows of each panel of the default figure."""
        return [
            curve
            for variable in rows.variable.unique()
            for quantity in self.main_quantities(rows)
            for view in self.views(select(rows, variable=variable, quantity=quantity))
            for curve in self._uncrowded(view)
        ][:MAX_PANELS]

    def parts_of_fit(self, rows: Rows) -> list[Rows]:
        """The data in their band, the residuals and the profiles."""
        found = (select(rows, quantity=name) for name in ("predicted", "residual", "profile"))
        fitted = found if self.study.fit else ()
        return [part for own in fitted for _, part in own.groupby("variable", sort=False)]

    def views(self, rows: Rows) -> list[Rows]:
        """One quantity of one variable, in as many parts as need axes of their own."""
        rows = _thinned(rows)
        if rows.empty or (vertical := self._image_axis(rows)) is None:
            return [rows] if len(rows) else []
        first = rows[rows.realisation == rows.realisation.min()]
        keys = [name for name in self._parameters(rows) if name != vertical]
        return [part for _, part in first.groupby(["method", *keys], sort=False)]

    def draw(self, ax: Axes, rows: Rows) -> None:
        """Draw one of the `views`."""
        if self.study.fit and self.fitted is not None:
            from weakreset.plot.fits import draw_fitted  # SciPy is slow to import

            if draw_fitted(ax, self.study.fit, rows, self.fitted):
                return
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
        set_scales(ax, rows, quantity, self.study)

    def _quantity(self, rows: Rows) -> Quantity:
        return self.quantities[rows.quantity.iloc[0]]

    def _parameters(self, rows: Rows) -> list[str]:
        """The columns that tell curves apart. `along` is none of them where it is the x axis."""
        names = [name for name in rows if name.startswith("param.") and rows[name].notna().any()]
        return [n for n in names if n != f"param.{self.study.along}" or self._quantity(rows).axis]

    def _title(self, names: list[str], values: Any) -> str:
        """With as many digits as tell the study's curves apart."""

        def one(name: str, value: float) -> str:
            swept = (curve.swept.get(name, value) for curve in self.study.curves)
            return f"{math_name(name)} = {value:.{digits_for(swept, 6)}g}"

        bare = (name.removeprefix("param.") for name in names)
        return ", ".join(one(name, value) for name, value in zip(bare, values, strict=True))

    def _uncrowded(self, rows: Rows) -> list[Rows]:
        """A few densities by many methods are easier to read side by side."""
        names = self._parameters(rows)
        crowded = names and self._quantity(rows).form is Form.DENSITY and rows.method.nunique() > 3
        parts = [part for _, part in rows.groupby(names, sort=False)] if crowded else [rows]
        return parts if len(parts) <= 6 else [rows]

    def _look(self, method: str) -> Look:
        chosen: dict[str, Any] = dict(self.looks.get(method, {}))
        look = LOOKS[method]._replace(**chosen)
        return look._replace(dashes=DASHES.get(look.mark, look.dashes))

    def _by_method(self, rows: Rows) -> Iterator[tuple[Look, Rows]]:
        """Each formula counts as a method of its own. They come in the order of a panel's list."""
        drawn = rows.method[rows.y.notna()].unique()
        for method in (m for m in (self.looks or drawn) if m in drawn):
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
            ax.set_title(self._title(fixed, rows[fixed].iloc[0]), loc="right", pad=3)
        if not names and not self.color:
            methods = list(self._by_method(rows))
            for look, part in methods:
                labels = [self.label, None if self.label and len(methods) == 1 else look.label]
                self._mark(ax, part, look, ", ".join(filter(None, labels)))
            return
        curves = list(rows.groupby(names, sort=False)) if names else [((), rows)]
        curves = [(values, curve) for values, curve in curves if curve.y.notna().any()]
        titles = [
            ", ".join(filter(None, [self.label, self._title(names, values)]))
            for values, _ in curves
        ]
        # Each curve also has a marker of its own, so that they can be told apart in greyscale.
        first = style.CYCLE.index(self.color) if self.color in style.CYCLE else 0
        shapes = [style.MARKERS[(first + i) % len(style.MARKERS)] for i in range(len(curves))]
        if len(curves) > _MAX_KEYS and not self.color:
            colors = _color_scale(ax, names, [values for values, _ in curves])
        else:
            colors = [self.color] * len(curves) if self.color else list(style.CYCLE)
            drawn = [pair for _, curve in curves for pair in self._by_method(curve)]
            pointed = [self._has_points(part, look) for look, part in drawn]
            lines = {look.dashes for look, part in drawn if not self._has_points(part, look)}
            dashes = "none" if not lines else lines.pop() if len(lines) == 1 else "-"
            for title, color, shape in zip(titles, colors, shapes, strict=False):
                marks.key(
                    ax,
                    shown(title),
                    color=color,
                    marker=shape if any(pointed) else "",
                    linestyle=dashes,
                )
        samples = {}  # one curve of each method, for the legend
        for (_, curve), color, shape in zip(curves, colors, shapes, strict=False):
            for look, part in self._by_method(curve):
                self._mark(ax, part, look._replace(color=color, marker=shape), None)
                samples[look.label] = (
                    look._replace(color=style.GREY, marker="o"),
                    part.assign(y=np.nan),
                )
        if self.label and len(samples) == 1:  # the label says it all
            return
        listed = ax.get_legend_handles_labels()[1]
        for label in [label for label in samples if shown(label) not in listed]:
            self._mark(ax, samples[label][1], samples[label][0], label)

    def _has_points(self, rows: Rows, look: Look) -> bool:
        if look.mark:
            return look.mark == "points"
        if self._quantity(rows).form is Form.POINTS:
            return True
        is_sparse = rows.x.nunique() <= 130 and self._quantity(rows).form is not Form.RUNS
        return is_sparse and rows.method.iloc[0] in SIMULATED

    def _mark(self, ax: Axes, rows: Rows, look: Look, label: str | None) -> None:
        """One curve of one method."""
        options: dict[str, Any] = {"color": look.color, "label": shown(label), "csv": False}
        simulated, points = rows.method.iloc[0] in SIMULATED, rows.x.nunique()
        self._optimum(ax, rows, look)
        if look.mark == "histogram" and rows.x_width.notna().all():
            marks.histogram(ax, rows, fill=1 if label else 0.3, **options)
        elif self._has_points(rows, look):
            options |= {"marker": look.marker, "markersize": 2.2 if points > 30 else 3.5}
            marks.markers(ax, rows, hollow=look.hollow, **options)
        elif simulated and self._quantity(rows).form is Form.RUNS:
            lines = rows.groupby(
                [n for n in ("realisation", "site") if n in rows], dropna=False
            ).ngroup()
            options |= {"linewidth": 0.6, "alpha": 1 if lines.max() < 3 else 0.5}
            few = rows.assign(realisation=lines)[lines < _MAX_LINES]
            marks.line(ax, few, linestyle=look.dashes, **options)
        elif simulated:
            marks.band(ax, rows, linestyle=look.dashes, **options)
        else:
            marker = "_" if len(rows) == 1 else ""
            marks.line(ax, rows, linestyle=look.dashes, marker=marker, **options)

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
            marks.markers(ax, placed, color, label=self._title(names, values) or None, csv=False)
        ax.set_xticks(
            range(len(methods)),
            [self._look(method).label for method in methods],
            rotation=20 if len(methods) > 4 else 0,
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
        titles = LOOKS[rows.method.iloc[0]].label, self._title(names, rows[names].iloc[0])
        ax.set_title(", ".join(filter(None, titles)), loc="right", pad=3)
        ax.set_xlabel("time" if vertical == "site" else "site")
        ax.set_ylabel("time" if vertical == "param.t" else "site")
        ax.set_aspect("equal" if vertical == "row" else "auto")


def _one_minus(chance: Any) -> Any:
    return 1 - chance


def _color_scale(ax: Axes, names: list[str], curves: list[Any]) -> list[Any]:
    """A colour for each curve, in the order of their values, and a bar that labels some."""
    ordered, colors = sorted(curves), colormaps["viridis"](np.linspace(0, 0.92, len(curves)))
    scale = ScalarMappable(Normalize(-0.5, len(curves) - 0.5), ListedColormap(colors))
    label = ", ".join(math_name(name.removeprefix("param.")) for name in names)
    bar = ax.figure.colorbar(scale, ax=ax, label=label, pad=0.02)
    ticks = np.unique(
        np.linspace(0, len(curves) - 1, 12 if len(curves) <= 12 else 7).round()
    ).astype(int)
    digits = max(digits_for(values, 3) for values in zip(*ordered, strict=True))
    labels = [", ".join(f"{v:.{digits}g}" for v in ordered[i]) for i in ticks]
    bar.set_ticks(list(ticks), labels=labels)
    return [tuple(colors[ordered.index(values)]) for values in curves]
