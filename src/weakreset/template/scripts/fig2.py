"""The mean and the standard deviation of the search time."""

from weakreset import marks, style


def draw(results):
    figure, (ax,) = style.panels()
    for quantity, label, color in (
        ("mean_time", "mean", style.BLACK),
        ("sd_time", "sd", style.RED),
    ):
        marks.line(ax, results["search"].rows(quantity=quantity, method="exact"), color=color)
        marks.markers(
            ax, results["search"].rows(quantity=quantity, method="jump"), color, label=label
        )
    ax.set(xlabel="$r$", ylabel="search time", xscale="log")
    ax.legend()
    return figure
