"""How far each approximation is from exact theory, as the resets get weaker."""

import numpy as np
from matplotlib.axes import Axes

from weakreset.data.table import stacked
from weakreset.paper.figures.common import DASHED, Drawing, Tables, Values
from weakreset.plot import marks
from weakreset.plot.marks import Rows
from weakreset.plot.style import BLUE, GREY, PAGE, RED, panels
from weakreset.results.gaps import fitted_order, relative_gaps, total_variations


def draw(tables: Tables, values: Values) -> Drawing:
    figure, (a, b, c) = panels(1, 3, PAGE, 2.5)
    distances = total_variations(tables["density_errors"], "s")
    search, exit_ = (
        relative_gaps(tables[name], "mean_time") for name in ("search_errors", "exit_errors")
    )
    drawn = {"a": _with_orders(a, distances), "b": _with_orders(b, search), "c": exit_}
    a.set_ylabel("total variation of the density")
    b.set_ylabel("relative error of the search time")
    c.axhline(0, color=GREY, linewidth=0.5)
    marks.line(c, exit_, color=RED, label="SDE")
    c.set(xlabel="$s$", ylabel="relative error of the exit time", xscale="log")
    c.legend(loc="upper left")
    return figure, drawn


def _with_orders(ax: Axes, gaps: Rows) -> Rows:
    orders = []
    for method, name, color, dashes in (
        ("lna", "LNA", BLUE, DASHED),
        ("fokker_planck", "SDE", RED, "-"),
    ):
        if len(rows := gaps[gaps.method == method]) > 1:
            order = fitted_order(rows)
            marker = "o" if len(rows) < 20 else ""
            label = rf"{name}, $\propto s^{{{order:.2f}}}$"
            marks.line(
                ax,
                rows.assign(y=rows.y.abs()),
                color=color,
                linestyle=dashes,
                marker=marker,
                label=label,
            )
            orders.append(
                rows.iloc[:1].assign(quantity="order", x=np.nan, y=order, **{"param.s": np.nan})
            )
    ax.set(xlabel="$s$", xscale="log", yscale="log")
    ax.legend(loc="lower right")
    return stacked([gaps, *orders])
