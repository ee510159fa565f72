"""The scales and limits of a panel that does not set its own."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from weakreset.data.methods import METHODS, SIMULATED
from weakreset.data.outline import Outline
from weakreset.data.quantity import Form, Quantity
from weakreset.data.table import select
from weakreset.plot.marks import Rows


def set_scales(ax: Axes, rows: Rows, quantity: Quantity, study: Outline) -> None:
    """The real process sets the scales, so that a poor approximation squashes nothing."""
    x, rows = rows.x, rows[np.isfinite(rows.y)]
    real = select(rows, method=[name for name, method in METHODS.items() if method.is_real])
    y, swept = real.y if len(real) else rows.y, quantity.axis is None
    if rows.empty:
        return
    counted = study.model["variables"].get(rows.variable.iloc[0], {}).get("integer")
    if quantity.axis == "{}" and counted:
        ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    geometric = swept and 20 * x.min() < x.max() and x.median() < 0.35 * x.max()
    binned = rows.x_width.notna().any() or quantity.form is Form.DENSITY
    log_bins = binned and study.settings.get("bins", {}).get("spacing") == "log"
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
            select(rows, method=SIMULATED).y.max() if set(rows.method) & set(SIMULATED) else y.max()
        )
        top = 1.05 * (rows.y + rows.error.fillna(0)).max()
        ax.set_ylim(0, min(top, 1.7 * peak) or None)
        ax.margins(x=0)
    elif quantity.form is Form.RUNS:
        ax.margins(x=0)
    else:
        _limit(ax, y, rows.y)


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
