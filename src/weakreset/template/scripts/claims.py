"""What the text asserts. Each claim gets a verdict in figures/checks.csv."""

from weakreset import checks


@checks.about("fig2")
def best_rate(results):
    times = results["search"].rows(method="exact", quantity="mean_time")
    best = times.loc[times.y.idxmin()]
    yield checks.exceeds("some rate is better than the highest", times.y.iloc[-1], best.y)
    spread = results["search"].row(method="exact", quantity="sd_time", x=best.x)
    yield checks.agrees("at the best rate, the sd equals the mean", spread.y / best.y - 1)
