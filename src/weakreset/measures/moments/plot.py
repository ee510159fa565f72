"""The mean and the standard deviation each get a panel."""

from weakreset.data.outline import Outline
from weakreset.plot.quantity import Quantity, censored


def quantities(study: Outline) -> list[Quantity]:
    return [
        Quantity("mean", "mean of {}", "time", main=True, compared=True),
        Quantity("sd", "sd of {}", "time", main=True, compared=True),
        censored("time"),
    ]
