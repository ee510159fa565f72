"""A figure for any study, from its table and its description."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from weakreset.plot import marks, style
from weakreset.plot.marks import Rows
from weakreset.study.plan import SIMULATED, describe
from weakreset.study.table import select

_MAX_PANELS = 12
_MAX_ROWS = 500_000  # more could not be told apart in a picture
_MAX_LINES = 30  # of one method, for paths


class Look(NamedTuple):
    label: str
    color: str
    dashes: Any


LOOKS = {
    "jump": Look("real process", style.BLACK, "-"),
    "sde": Look("SDE", style.RED, (0, (3, 1))),
    "exact": Look("exact theory", style.GREY, "-"),
    "fokker_planck": Look("Fokker–Planck", style.RED, (0, (5, 1.5))),
    "lna": Look("linear noise", style.BLUE, (0, (5, 1.5, 1, 1.5))),
    "mean_drift": Look("mean drift", style.GREEN, (0, (1, 1.3))),
    "deterministic": Look("deterministic", style.PURPLE, (0, (3, 1, 1, 1, 1, 1))),
}
_LABELS = {
    "path": "{}",
    "field": "{}",
    "density": "density of {}",
    "time_density": "density of passage times",
    "mean_time": "mean passage time",
    "sd_time": "sd of the passage time",
    "exit_above": "share of exits above",
    "censored": "share of runs censored",
    "pair_covariance": "pair covariance of {}",
}
_SHOWN = {  # without and with `along`
    "paths": (["path"], ["path"]),
    "snapshot": (["field"], ["field"]),
    "stationary": (["density"], ["mean", "variance"]),
    "first_passage": (["time_density"], ["mean_time"]),
    "spectrum": (["spectrum"], ["spectrum"]),
    "pair_covariance": (["pair_covariance"], ["pair_covariance"]),
    "moments": (["mean", "sd"], ["mean", "sd"]),
    "distribution": (["density"], ["density"]),
}
_CURVES = ("path", "field", "density", "time_density", "spectrum")


def main_quantities(rows: Rows, about: dict[str, Any]) -> list[str]:
    """What a study is chiefly about. `about` is the identity of any of its curves."""
    wanted = _SHOWN[about["measure"]["kind"]][about["along"] is not None]
    found = list(rows.quantity[rows.y.notna()].unique())
    return [quantity for quantity in wanted if quantity in found] or found[:1]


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


def default_figure(rows: Rows, about: dict[str, Any]) -> Figure:
    rows = thinned(rows)
    parts = [
        curve
        for variable in rows.variable.unique()
        for quantity in main_quantities(rows, about)
        for part in views(select(rows, variable=variable, quantity=quantity), about)
        for curve in _uncrowded(part, about)
    ][:_MAX_PANELS]
    columns = min(max(len(parts), 1), 3 if len(parts) in (3, 5, 6) or len(parts) > 8 else 2)
    lines = math.ceil(max(len(parts), 1) / columns)
    figure, axes = style.panels(lines, columns, max(3.5 * columns, 5), 2.7 * lines + 0.5)
    for ax, part in zip(axes, parts, strict=False):
        draw(ax, part, about)
    for ax in axes[len(parts) :]:
        ax.set_visible(False)
    entries = {k: v for ax in axes for v, k in zip(*ax.get_legend_handles_labels(), strict=True)}
    entries = dict(sorted(entries.items(), key=lambda entry: entry[0] == marks.IN_DOUBT))
    if entries:
        figure.legend(entries.values(), entries, loc="outside upper center", ncols=2 + 2 * columns)
    return figure


def views(rows: Rows, about: dict[str, Any]) -> list[Rows]:
    """One quantity of one variable, in as many parts as need axes of their own."""
    if _image_axis(rows, about) is None:
        return [rows] if len(rows) else []
    first = rows[rows.realisation == rows.realisation.min()]
    keys = [name for name in _parameters(rows, about) if name != _image_axis(rows, about)]
    return [part for _, part in first.groupby(["method", *keys], sort=False)]


def _uncrowded(rows: Rows, about: dict[str, Any]) -> list[Rows]:
    """A few densities by many methods are easier to read side by side."""
    names = _parameters(rows, about)
    crowded = names and rows.quantity.iloc[0].endswith("density") and rows.method.nunique() > 3
    parts = [part for _, part in rows.groupby(names, sort=False)] if crowded else [rows]
    return parts if len(parts) <= 6 else [rows]


def draw(ax: Axes, rows: Rows, about: dict[str, Any]) -> None:
    """Draw one of the `views`."""
    quantity, variable = rows.quantity.iloc[0], rows.variable.iloc[0]
    label = _LABELS.get(quantity, quantity + " of {}").format(variable)
    if vertical := _image_axis(rows, about):
        _image(ax, rows, about, vertical, label)
        return
    ax.set_ylabel(label)
    if quantity == "spectrum" and not about["measure"].keys() & {"bins", "over"}:
        rows = rows[rows.x <= rows.x.max() / 3]  # nearer to Nyquist's frequency, aliasing shows
    if rows.x.isna().all():
        _numbers(ax, rows, about)
        return
    names = [name for name in _parameters(rows, about) if rows[name].nunique() > 1]
    if fixed := [name for name in _parameters(rows, about) if name not in names]:
        ax.set_title(_title(fixed, rows[fixed].iloc[0]), loc="right", pad=3)
    curves = list(rows.groupby(names, sort=False)) if names else [((), rows)]
    samples: dict[str, Rows] = {}  # one curve of each method, for the legend
    for i, (values, curve) in enumerate(curves):
        color = style.CYCLE[i % len(style.CYCLE)] if names else None
        for method, part in curve.groupby("method", sort=False):
            samples[method] = part
            _mark(part)(
                ax,
                part,
                color=color or LOOKS[method].color,
                label=None if names else LOOKS[method].label,
            )
        if names and len(curves) <= len(style.CYCLE):
            marks.key(ax, _title(names, values), color=color, linewidth=4)
    for method, part in samples.items() if names else ():
        _mark(part)(ax, part.iloc[:1].assign(y=np.nan), color=style.GREY, label=LOOKS[method].label)
    _scale(ax, rows, about)


def _parameters(rows: Rows, about: dict[str, Any]) -> list[str]:
    """The columns that tell curves apart. `along` is none of them where it is the x axis."""
    names = [name for name in rows if name.startswith("param.") and rows[name].notna().any()]
    return [n for n in names if n != f"param.{about['along']}" or not _is_along(rows, about)]


def _is_along(rows: Rows, about: dict[str, Any]) -> bool:
    return bool(about["along"]) and (rows.x == rows[f"param.{about['along']}"]).all()


def _title(names: list[str], values: Any) -> str:
    return describe({n.removeprefix("param."): v for n, v in zip(names, values, strict=True)})


def _image_axis(rows: Rows, about: dict[str, Any]) -> str | None:
    """The column to run upwards, if the rows are too many lines to draw as such."""
    if "row" in rows and rows["row"].notna().any():
        return "row"
    if "site" in rows and "lattice" in about["model"] and rows["site"].notna().any():
        return "site"
    return "param.t" if (rows.quantity == "field").any() and rows["param.t"].nunique() > 6 else None


def _image(ax: Axes, rows: Rows, about: dict[str, Any], vertical: str, label: str) -> None:
    image = marks.field(ax, rows, vertical)
    ax.figure.colorbar(image, cax=ax.inset_axes((1.04, 0, 0.05, 1)), label=label)
    names = [name for name in _parameters(rows, about) if name != vertical]
    title = ", ".join(
        filter(None, [LOOKS[rows.method.iloc[0]].label, _title(names, rows[names].iloc[0])])
    )
    ax.set_title(title, loc="right", pad=3)
    ax.set(
        xlabel="time" if vertical == "site" else "site",
        ylabel="time" if vertical == "param.t" else "site",
    )
    ax.set_aspect("equal" if vertical == "row" else "auto")


def _mark(rows: Rows) -> Callable[..., None]:
    method, quantity = rows.method.iloc[0], rows.quantity.iloc[0]
    dashes = LOOKS[method].dashes
    if method not in SIMULATED:
        return lambda ax, part, **look: marks.line(
            ax, part, linestyle=dashes, marker="_" if len(rows) == 1 else "", **look
        )
    if quantity in ("path", "field"):
        return _paths
    if rows.x.nunique() > 130:
        return lambda ax, part, **look: marks.band(ax, part, linestyle=dashes, **look)
    size = 2.2 if rows.x.nunique() > 30 else 3.5
    shape: dict[str, Any] = {"marker": "s", "hollow": True} if method == "sde" else {}
    return lambda ax, part, **look: marks.markers(ax, part, markersize=size, **shape, **look)


def _paths(ax: Axes, rows: Rows, **look: Any) -> None:
    lines = rows.groupby([n for n in ("realisation", "site") if n in rows], dropna=False).ngroup()
    shown = rows.assign(realisation=lines)[lines < _MAX_LINES]
    dashes = LOOKS[rows.method.iloc[0]].dashes
    marks.line(
        ax, shown, linewidth=0.6, linestyle=dashes, alpha=1 if lines.max() < 3 else 0.5, **look
    )


def _numbers(ax: Axes, rows: Rows, about: dict[str, Any]) -> None:
    """Single numbers, side by side for each method."""
    methods, names = list(rows.method.unique()), _parameters(rows, about)
    for i, (values, part) in enumerate(rows.groupby(names, sort=False) if names else [((), rows)]):
        placed = part.assign(x=part.method.map(methods.index))
        marks.markers(
            ax, placed, style.CYCLE[i % len(style.CYCLE)], label=_title(names, values) or None
        )
    ax.set_xticks(range(len(methods)), [LOOKS[method].label for method in methods])
    ax.set_xlim(-0.5, len(methods) - 0.5)


def _scale(ax: Axes, rows: Rows, about: dict[str, Any]) -> None:
    quantity, along = rows.quantity.iloc[0], _is_along(rows, about)
    in_space = about["measure"].get("over") == "wavenumber"
    spectrum = "wavenumber $k$" if in_space else r"frequency $\omega$"
    names = {"density": rows.variable.iloc[0], "field": "site or copy", "spectrum": spectrum}
    ax.set_xlabel(
        about["along"] if along and quantity not in _CURVES else names.get(quantity, "time")
    )
    counted = about["model"]["variables"].get(rows.variable.iloc[0], {}).get("integer")
    if quantity == "density" and counted:
        ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    y = rows.y[np.isfinite(rows.y)]
    if along and 0 < 20 * rows.x.min() < rows.x.max() and rows.x.median() < 0.35 * rows.x.max():
        ax.set_xscale("log")
    if len(y) and y.min() > 0 and (quantity == "spectrum" or (along and y.max() > 50 * y.min())):
        ax.set_yscale("log")
    if quantity == "spectrum" and not in_space and rows.x.min() > 0:
        ax.set_xscale("log")
    if quantity.endswith("density") and (simulated := select(rows, method=SIMULATED).y.max()) > 0:
        top = 1.05 * (y + rows.error.fillna(0)).max()
        ax.set_ylim(0, min(top, 1.7 * simulated))  # a narrow theory must not flatten it
