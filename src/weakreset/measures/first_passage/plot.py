"""The density of the times is shown, or their mean if the study sweeps `along`."""

from weakreset.data.outline import Outline
from weakreset.plot.quantity import Form, Quantity, censored


def quantities(study: Outline) -> list[Quantity]:
    swept, density = study.along is not None, "density of passage times"
    return [
        Quantity("mean_time", "mean passage time", main=swept, compared=True),
        Quantity("time_density", density, "time", Form.DENSITY, main=not swept, compared=True),
        Quantity("sd_time", "sd of the passage time"),
        Quantity("exit_above", "share of exits above"),
        censored(),
    ]
