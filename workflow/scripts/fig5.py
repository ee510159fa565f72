"""Fig. 5: a quasi-pattern in two dimensions, and its spectrum in one."""

from common import Results
from matplotlib.figure import Figure

from weakreset import marks
from weakreset.style import COLUMN, RED, panels, tag


def draw(results: Results) -> Figure:
    figure, (ax, inset) = panels(2, 1, COLUMN, 5.2, height_ratios=(2.1, 1))
    fields = results["pattern"].rows(realisation=0)
    pattern = fields[fields["param.t"] == (t := fields["param.t"].min())]
    low, high = pattern.y.quantile([0.001, 0.999])
    image = marks.field(ax, pattern, "row", vmin=low, vmax=high)
    label = rf"plankton $\psi$ at $t = {t:g}$"
    figure.colorbar(
        image, ax=ax, location="top", label=label, aspect=30, shrink=0.9, pad=0.02, extend="both"
    )
    ax.set(xlabel="site", ylabel="site", aspect="equal")

    # The paper has the spectrum as an inset. Below the field, it hides none of it.
    spectrum = results["pattern_spectrum"]
    marks.keep(inset, spectrum.table)
    marks.line(inset, spectrum.rows(method="lna"), color=RED, linewidth=0.9, label="LNA")
    marks.markers(inset, spectrum.rows(method="jump"), markersize=1.8, mew=0.3, label="resetting")
    inset.set(yscale="log", xlim=(0, 3.2), xlabel="$k$", ylabel=r"$S(k, \omega = 0)$")
    inset.legend(loc="upper right")
    for panel in (ax, inset):
        tag(panel, "")
    inset.set_label("inset")  # its name in the CSV
    return figure
