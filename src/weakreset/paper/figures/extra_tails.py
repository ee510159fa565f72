"""The tail of Fig. 2a, where the SDE and the real process part ways."""

from weakreset.data.table import select
from weakreset.paper.figures.common import DASHED, DOTTED, Drawing, Tables, Values
from weakreset.plot import marks
from weakreset.plot.style import BLACK, BLUE, PAGE, RED, panels


def draw(tables: Tables, values: Values) -> Drawing:
    figure, axes = panels(1, 2, PAGE, 2.7, sharey=True)
    density = select(tables["tails"], quantity="density")
    seen = density[density.y > 0]  # a log axis has no place for an empty bin
    for ax in axes:
        marks.line(ax, select(seen, method="exact"), color=BLACK, linewidth=0.9, label="exact")
        marks.line(
            ax,
            select(seen, method="fokker_planck"),
            color=RED,
            linestyle=DASHED,
            label="Fokker–Planck",
        )
        marks.line(ax, select(seen, method="lna"), color=BLUE, linestyle=DOTTED, label="LNA")
        marks.markers(ax, select(seen, method="jump"), BLACK, markersize=2.2, label="resetting")
        marks.markers(
            ax, select(seen, method="sde"), RED, hollow=True, marker="s", ms=2.4, label="SDE"
        )
        ax.set(xlabel="$x$", yscale="log", ylim=(1e-10, 2))
    axes[0].set(ylabel="$P(x)$", xlim=(density.x.min(), density.x.max()))
    axes[0].legend(loc="upper right")
    axes[1].set(xscale="log", xlim=(1, density.x.max()))
    return figure, {"": tables["tails"]}
