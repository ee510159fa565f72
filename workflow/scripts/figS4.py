"""Fig. S4: the density of exit times."""

from common import Results
from matplotlib.figure import Figure

from weakreset import marks
from weakreset.style import BLACK, RED, panels


def draw(results: Results) -> Figure:
    figure, (ax,) = panels()
    exits = results["exit_density"]
    marks.keep(ax, exits.table)
    for method, name, color, dashes in (
        ("jump", "resetting", BLACK, "-"),
        ("sde", "SDE", RED, (0, (3, 1))),
    ):
        for mean in exits.rows(method=method, quantity="mean_time").dropna(subset="y").itertuples():
            name += rf", mean ${mean.y:.1f} \pm {mean.error:.1f}$"
        density = exits.rows(method=method, quantity="time_density")
        marks.histogram(ax, density, color, label=name, linestyle=dashes)
    ax.set(xlabel="exit time $T$", ylabel="$P(T)$", ylim=(0, None))
    ax.margins(x=0)
    ax.legend()
    return figure
