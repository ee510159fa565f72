"""Fig. S4: the density of exit times."""

from weakreset.data.table import select
from weakreset.paper.figures.common import Drawing, Tables, Values
from weakreset.plot import marks
from weakreset.plot.style import BLACK, COLUMN, RED, panels


def draw(tables: Tables, values: Values) -> Drawing:
    figure, (ax,) = panels(1, 1, COLUMN, 2.6)
    rows = tables["exit_density"]
    for method, name, color, dashes in (
        ("jump", "resetting", BLACK, "-"),
        ("sde", "SDE", RED, (0, (3, 1))),
    ):
        for mean in (
            select(rows, method=method, quantity="mean_time").dropna(subset="y").itertuples()
        ):
            name += rf", mean ${mean.y:.1f} \pm {mean.error:.1f}$"
        density = select(rows, method=method, quantity="time_density")
        marks.histogram(ax, density, color, label=name, linestyle=dashes)
    ax.set(xlabel="exit time $T$", ylabel="$P(T)$", ylim=(0, None))
    ax.margins(x=0)
    ax.legend()
    return figure, {"": rows}
