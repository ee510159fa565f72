"""The default panels of a fit: the data in their band, the profiles, and the residuals."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from scipy.interpolate import PchipInterpolator
from scipy.special import ndtri

from weakreset.data.fit import FitOutline
from weakreset.data.table import select
from weakreset.plot import style
from weakreset.plot.looks import LOOKS
from weakreset.plot.marks import Rows
from weakreset.plot.names import math_name

_TOP = 6.0  # the largest loss of log-likelihood that is shown
_MANY = 5000  # more points are drawn as an image, which keeps the PDF small


class Forecasts(NamedTuple):
    """One column of the data, with the forecasts of the first method."""

    fit: FitOutline
    rows: Rows

    def draw(self, ax: Axes) -> None:
        method = select(self.rows, quantity="predicted").method.iloc[0]
        data, look = select(self.rows, quantity="observed"), LOOKS[method]
        low, middle, high = (
            select(self.rows, quantity=f"predicted{part}", method=method)
            for part in ("_low", "", "_high")
        )
        shade: dict[str, Any] = {
            "alpha": 0.3,
            "lw": 0,
            "label": "95% band",
            "rasterized": len(data) > _MANY,
        }
        ax.fill_between(low.x, low.y, high.y, color=look.color, **shade)
        ax.plot(middle.x, middle.y, color=look.color, linestyle=look.dashes, linewidth=0.7)
        if self.fit.is_passage:
            ax.step(data.x, data.y, where="post", color=style.BLACK, linewidth=0.7, label="data")
            ax.set(yscale="log", ylim=(data.y[data.y > 0].min() / 3 if data.y.any() else None, 1.1))
        else:
            _dots(ax, data, style.BLACK, "data")
        label = "survival probability" if self.fit.is_passage else data.variable.iloc[0]
        ax.set(xlabel=_text(self.fit.data.axis), ylabel=_text(label))


class Profiles(NamedTuple):
    """Those of one parameter. A bar at the foot of each shows its interval."""

    rows: Rows

    def draw(self, ax: Axes) -> None:
        seen = []
        for i, (method, rows) in enumerate(self.rows.groupby("method", sort=False)):
            look, profile = LOOKS[str(method)], select(rows, quantity="profile")
            x, losses = _smoothed(profile.drop_duplicates("x"))
            ax.plot(x, losses, color=look.color, linestyle=look.dashes, label=look.label)
            ends = select(rows, quantity=["interval_low", "interval_high"]).y.to_numpy()
            bar, height = np.where(np.isnan(ends), x[[0, -1]], ends), -0.25 * (i + 1)
            ax.plot(bar, [height] * 2, color=look.color, linewidth=0.8)
            ax.plot(ends, [height] * 2, "|", color=look.color)
            seen += [*x[losses < _TOP][[0, -1]], *bar]
        if min(seen) > 0 and max(seen) > 8 * min(seen):
            ax.set_xscale("log")
        else:
            ax.locator_params(axis="x", nbins=4)
        ax.set(xlabel=math_name(self.rows.variable.iloc[0]), ylabel="loss of log-likelihood")
        ax.set(xlim=(min(seen), max(seen)) if max(seen) > min(seen) else None, ylim=(-1, _TOP))


class Residuals(NamedTuple):
    """In time for a series, and for passages against the quantiles that they should have."""

    fit: FitOutline
    rows: Rows

    def draw(self, ax: Axes) -> None:
        rows = select(self.rows, method=self.rows.method.iloc[0])
        name, axis = _text(rows.variable.iloc[0]), _text(self.fit.data.axis)
        if self.fit.is_passage:
            quantiles, axis = ndtri((np.arange(len(rows)) + 0.5) / len(rows)), "normal quantile"
            rows = rows.sort_values("y").assign(x=quantiles)
            ax.axline((0, 0), slope=1, color=style.GREY, linewidth=0.6)
        else:
            ax.axhspan(-1.96, 1.96, color=style.GREY, alpha=0.15, linewidth=0)
        _dots(ax, rows, LOOKS[rows.method.iloc[0]].color)
        ax.set(xlabel=axis, ylabel=f"residual of {name}")


def layers_of(fit: FitOutline, rows: Rows) -> list[Forecasts | Profiles | Residuals]:
    residuals = [select(rows, variable=name, quantity="residual") for name in fit.columns]
    names = [part.variable.iloc[0] for part in residuals if len(part)]
    of_parameter = ["profile", "interval_low", "interval_high"]
    return [
        *(Forecasts(fit, select(rows, variable=name)) for name in names),
        *(Residuals(fit, part) for part in residuals if len(part)),
        *(Profiles(select(rows, variable=name, quantity=of_parameter)) for name in fit.parameters),
    ]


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
