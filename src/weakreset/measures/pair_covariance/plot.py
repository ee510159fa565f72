"""The covariance is a curve against time, or one number if it is averaged."""

from weakreset.data.outline import Outline
from weakreset.plot.quantity import Quantity, censored


def quantities(study: Outline) -> list[Quantity]:
    axis = None if "average_over" in study.settings else "time"
    covariance = Quantity(
        "pair_covariance", "pair covariance of {}", axis, main=True, compared=True
    )
    return [covariance, censored(axis)]
