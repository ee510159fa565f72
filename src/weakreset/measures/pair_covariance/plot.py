"""The covariance is a curve against time, or one number if it is averaged."""

from typing import Any

from weakreset.data.quantity import Quantity, censored


def quantities(settings: dict[str, Any], along: str | None) -> list[Quantity]:
    covariance = Quantity("pair_covariance", "pair covariance of {}", main=True, compared=True)
    if "average_over" in settings:
        return [covariance, censored()]
    return [covariance._replace(axis="time", symbol="t"), censored(in_time=True)]
