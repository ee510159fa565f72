"""How far each approximation is from exact theory, as the resets get weaker."""

from typing import Any

import numpy as np
import pandas as pd
from common import NEXT_ORDER, Results, fitted_order
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from weakreset import marks
from weakreset.style import BLUE, DASH_DOTTED, DASHED, DOTTED, GREEN, GREY, PAGE, RED, panels


def draw(results: Results) -> Figure:
    figure, (a, b, c) = panels(1, 3, PAGE, 3.0)
    _with_orders(a, results["density_errors"].errors("density"))
    _with_orders(b, results["search_errors"].errors("mean_time"))
    a.set_ylabel("total variation of the density")
    b.set_ylabel("relative error of the search time")
    c.axhline(0, color=GREY, linewidth=0.5)
    marks.line(c, results["exit_errors"].errors("mean_time"), color=RED, label="SDE")
    c.set(xlabel="$s$", ylabel="relative error of the exit time", xscale="log")
    c.legend(loc="upper left")
    return figure


def _with_orders(ax: Axes, errors: pd.DataFrame) -> None:
    marks.keep(ax, errors)
    for method, name, color, dashes in (
        ("mean_drift", "$s = 0$", GREEN, DOTTED),
        ("lna", "LNA", BLUE, DASHED),
        ("next_order", "next order", NEXT_ORDER, DASH_DOTTED),
        ("fokker_planck", "SDE", RED, "-"),
    ):
        if len(rows := errors[errors.method == method]) > 1:
            order = fitted_order(rows)
            look: dict[str, Any] = {
                "color": color,
                "linestyle": dashes,
                "marker": "o" if len(rows) < 20 else "",
            }
            label = rf"{name}, $\propto s^{{{order:.2f}}}$"
            marks.line(ax, rows.assign(y=rows.y.abs()), label=label, csv=False, **look)
            marks.keep(
                ax, rows.iloc[:1].assign(quantity="order", x=np.nan, y=order, **{"param.s": np.nan})
            )
    ax.set(xlabel="$s$", xscale="log", yscale="log")
    ax.set_ylim(bottom=ax.get_ylim()[0] / 30)  # room for the legend
    ax.legend(loc="lower right")
