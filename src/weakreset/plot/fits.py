"""How a fit is drawn: the data in their band, the profiles, and the residuals."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from scipy.interpolate import PchipInterpolator
from scipy.special import ndtri

from weakreset.data.fit import DATA, INTERVAL, FitOutline
from weakreset.data.table import select
from weakreset.plot import marks, style
from weakreset.plot.looks import LOOKS
from weakreset.plot.marks import Rows
from weakreset.plot.names import math_name

_WITH: dict[str, list[str]] = {
    "predicted": ["observed", "predicted_low", "predicted_high"],
    "residual": [],
    "profile": INTERVAL,
    "estimate": INTERVAL,
}
_TOP = 6.0  # the largest loss of log-likelihood that is shown
_MANY = 5000  # more points are drawn as an image, which keeps the PDF small


def _forecasts(ax: Axes, fit: FitOutline, given: Rows) -> None:
    """One column of the data, with the forecasts of the first method."""
    method = select(given, quantity="predicted").method.iloc[0]
    data, look = select(given, quantity="observed"), LOOKS[method]
    low, middle, high = (
        select(given, quantity=f"predicted{part}", method=method) for part in ("_low", "", "_high")
    )
    shade: dict[str, Any] = {
        "alpha": 0.3,
        "lw": 0,
        "label": "95% band",
        "rasterized": len(data) > _MANY,
    }
    ax.fill_between(low.x, low.y, high.y, color=look.color, **shade)
    ax.plot(middle.x, middle.y, color=look.color, linestyle=look.dashes, linewidth=0.7)
    if fit.is_passage:
        ax.step(data.x, data.y, where="post", color=style.BLACK, linewidth=0.7, label="data")
        ax.set(yscale="log", ylim=(data.y[data.y > 0].min() / 3 if data.y.any() else None, 1.1))
    else:
        _dots(ax, data, style.BLACK, "data")
    label = "survival probability" if fit.is_passage else data.variable.iloc[0]
    ax.set(xlabel=_text(fit.data.axis), ylabel=_text(label))


def _profiles(ax: Axes, fit: FitOutline, given: Rows) -> None:
    """Those of one parameter. A bar at the foot of each shows its interval."""
    seen = []
    for i, (method, rows) in enumerate(given.groupby("method", sort=False)):
        look, profile = LOOKS[str(method)], select(rows, quantity="profile")
        x, losses = _smoothed(profile.drop_duplicates("x"))
        ax.plot(x, losses, color=look.color, linestyle=look.dashes, label=look.label)
        ends = select(rows, quantity=INTERVAL).y.to_numpy()
        bar, height = np.where(np.isnan(ends), x[[0, -1]], ends), -0.25 * (i + 1)
        ax.plot(bar, [height] * 2, color=look.color, linewidth=0.8)
        ax.plot(ends, [height] * 2, "|", color=look.color)
        seen += [*x[losses < _TOP][[0, -1]], *bar]
    if min(seen) > 0 and max(seen) > 8 * min(seen):
        ax.set_xscale("log")
    else:
        ax.locator_params(axis="x", nbins=4)
    ax.set(xlabel=math_name(given.variable.iloc[0]), ylabel="loss of log-likelihood")
    ax.set(xlim=(min(seen), max(seen)) if max(seen) > min(seen) else None, ylim=(-1, _TOP))


def _residuals(ax: Axes, fit: FitOutline, given: Rows) -> None:
    """In time for a series, and for passages against the quantiles that they should have."""
    rows = select(given, method=given.method.iloc[0])
    name, axis = _text(rows.variable.iloc[0]), _text(fit.data.axis)
    if fit.is_passage:
        quantiles, axis = ndtri((np.arange(len(rows)) + 0.5) / len(rows)), "normal quantile"
        rows = rows.sort_values("y").assign(x=quantiles)
        ax.axline((0, 0), slope=1, color=style.GREY, linewidth=0.6)
    else:
        ax.axhspan(-1.96, 1.96, color=style.GREY, alpha=0.15, linewidth=0)
    _dots(ax, rows, LOOKS[rows.method.iloc[0]].color)
    ax.set(xlabel=axis, ylabel=f"residual of {name}")


def _estimates(ax: Axes, fit: FitOutline, given: Rows) -> None:
    """Those of one parameter, with their intervals, side by side for each method."""
    methods = list(given.method.unique())
    for i, method in enumerate(methods):
        rows, color = select(given, method=method), LOOKS[method].color
        ends = select(rows, quantity=INTERVAL).y
        estimate = select(rows, quantity="estimate").assign(x=i, error=np.nan)
        marks.markers(ax, estimate, color, csv=False)
        ax.plot([i, i], ends, "_-", color=color, linewidth=0.8)
    ax.set_xticks(range(len(methods)), [LOOKS[method].label for method in methods])
    ax.set(xlim=(-0.5, len(methods) - 0.5), ylabel=math_name(given.variable.iloc[0]))


def draw_fitted(ax: Axes, fit: FitOutline, chosen: Rows, whole: Rows) -> bool:
    """Draw one quantity with the rows that belong to it, if it has a look of its own."""
    quantity = chosen.quantity.iloc[0]
    if quantity not in _WITH:
        return False
    methods, quantities = [*chosen.method.unique(), DATA], [quantity, *_WITH[quantity]]
    rows = select(whole, variable=chosen.variable.iloc[0], method=methods, quantity=quantities)
    marks.keep(ax, rows)
    ways = {"predicted": _forecasts, "residual": _residuals, "profile": _profiles}
    ways.get(quantity, _estimates)(ax, fit, rows)
    return True


def _text(name: str) -> str:
    """The name of a column is no mathematics."""
    return math_name(name.replace("$", r"\$"))


def _dots(ax: Axes, rows: Rows, color: str, label: str | None = None) -> None:
    size, is_image = 3 if len(rows) < 80 else 1.8 if len(rows) < 1000 else 0.6, len(rows) > _MANY
    options: dict[str, Any] = {"markersize": size, "markeredgewidth": 0, "rasterized": is_image}
    ax.plot(rows.x, rows.y, "o", color=color, label=label, **options)


def _smoothed(profile: Rows) -> tuple[np.ndarray, np.ndarray]:
    """The signed root of the loss is nearly straight, so few points give the whole curve."""
    x, losses = profile.x.to_numpy(), profile.y.to_numpy()
    if len(x) < 2:
        return x, losses
    u = np.log(x) if x[0] > 0 else x
    roots, finer = np.sign(u - u[losses.argmin()]) * np.sqrt(losses), np.linspace(u[0], u[-1], 400)
    return np.exp(finer) if x[0] > 0 else finer, PchipInterpolator(u, roots)(finer) ** 2
