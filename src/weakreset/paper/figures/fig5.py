"""Fig. 5: a quasi-pattern in two dimensions, and its spectrum in one."""

from matplotlib.patches import Rectangle

from weakreset.data.table import select
from weakreset.paper.figures.common import Drawing, Tables, Values
from weakreset.plot import marks
from weakreset.plot.style import BLACK, COLUMN, RED, panels


def draw(tables: Tables, values: Values) -> Drawing:
    figure, (ax,) = panels(1, 1, COLUMN, 3.6)
    t, pattern = next(marks.by_parameter(select(tables["pattern"], realisation=0), "t"))
    low, high = pattern.y.quantile([0.001, 0.999])
    image = marks.field(ax, pattern, "row", vmin=low, vmax=high)
    label = rf"plankton $\psi$ at $t = {t:g}$"
    figure.colorbar(
        image, ax=ax, location="top", label=label, aspect=30, shrink=0.9, pad=0.02, extend="both"
    )
    ax.set(xlabel="site", ylabel="site", aspect="equal")

    ax.add_patch(Rectangle((0.41, 0.52), 0.58, 0.47, transform=ax.transAxes, color="white"))
    inset, spectrum = ax.inset_axes((0.555, 0.635, 0.415, 0.335)), tables["pattern_spectrum"]
    marks.line(inset, select(spectrum, method="lna"), color=RED, linewidth=0.9, label="LNA")
    marks.markers(
        inset, select(spectrum, method="jump"), BLACK, markersize=1.3, mew=0.3, label="resetting"
    )
    inset.set(yscale="log", xlim=(0, 3.2))
    inset.set_xlabel("$k$", fontsize=8, labelpad=0)
    inset.set_ylabel(r"$S(k, \omega = 0)$", fontsize=8, labelpad=0)
    inset.tick_params(labelsize=6.5, length=2, pad=1.5)
    inset.minorticks_off()
    inset.legend(fontsize=6.5, handlelength=1, handletextpad=0.4, borderaxespad=0.1)
    return figure, {"inset": spectrum}
