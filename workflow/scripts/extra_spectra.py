"""The spectra of Figs. 4 and 5 beside linear noise and its one-loop correction."""

from common import NEXT_ORDER, Results
from matplotlib.figure import Figure

from weakreset import marks
from weakreset.style import BLUE, DOTTED, PAGE, panels


def draw(results: Results) -> Figure:
    figure, (a, b) = panels(1, 2, PAGE, 2.8)
    cycles = max(results["cycles"].curves, key=lambda curve: curve.parameters["s"])
    for ax, data in ((a, cycles), (b, results["pattern_spectrum"])):
        spectrum = data.rows(quantity="spectrum")
        by_method = {m: spectrum[spectrum.method == m] for m in ("jump", "lna", "next_order")}
        marks.markers(ax, by_method["jump"], markersize=2.2, label="resetting")
        marks.line(ax, by_method["lna"], color=BLUE, linestyle=DOTTED, label="LNA")
        marks.line(ax, by_method["next_order"], color=NEXT_ORDER, label="one loop")
        ax.set_title(f"$s = {data.parameters['s']:g}$", loc="right", pad=3)
        ax.set(yscale="log", xlim=(0, None))
    a.set(xlabel=r"$\omega$", ylabel=r"$S(\omega)$")
    b.set(xlabel="$k$", ylabel=r"$S(k, \omega = 0)$")
    a.legend(loc="upper right")
    return figure
