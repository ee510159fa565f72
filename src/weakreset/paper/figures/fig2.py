"""Fig. 2: a stationary density, and optimal search."""

from itertools import cycle

import numpy as np

from weakreset.data.table import select, stacked
from weakreset.paper import formulas
from weakreset.paper.figures.common import DASHED, Drawing, Tables, Values, stationary_panel
from weakreset.plot import marks
from weakreset.plot.style import BLACK, BLUE, GREEN, MARKERS, PAGE, RED, panels


def draw(tables: Tables, values: Values) -> Drawing:
    figure, (a, b) = panels(1, 2, PAGE, 2.7)
    density = stationary_panel(a, tables["density"])

    times = select(tables["search"], quantity="mean_time")
    looks = zip(cycle((RED, BLACK, BLUE, GREEN)), cycle(MARKERS))
    for (s, rows), (color, marker) in zip(marks.by_parameter(times, "s"), looks, strict=False):
        marks.line(b, select(rows, method="fokker_planck"), color=color, linestyle=DASHED)
        marks.markers(b, select(rows, method="jump"), color, marker=marker, label=f"$s = {s:g}$")
    full = select(times, s=1).drop_duplicates("x").sort_values("x")
    y = formulas.full_reset_search_time(full.x, values["search"])
    full = full.assign(method="formula", y=y, error=np.nan)
    marks.key(b, "diffusion approximation", color=BLACK, linestyle=DASHED)
    marks.line(b, full, color=BLACK, linewidth=0.9, label="Evans–Majumdar")
    b.set(xlabel=r"$\lambda$", ylabel="mean search time", xscale="log")
    b.set_xticks(
        ticks := [x for x in 2.0 ** np.arange(-9, 10) if times.x.min() <= x <= times.x.max()],
        [f"{x:g}" for x in ticks],
    )
    b.minorticks_off()
    b.legend(loc="upper left")
    return figure, {"a": density, "b": stacked([tables["search"], full])}
