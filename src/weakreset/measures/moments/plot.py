"""The mean and the standard deviation each get a panel."""

from typing import Any

from weakreset.data.quantity import Quantity, censored


def quantities(settings: dict[str, Any], along: str | None) -> list[Quantity]:
    return [
        Quantity("mean", "mean of {}", "time", "t", main=True, compared=True),
        Quantity("sd", "sd of {}", "time", "t", main=True, compared=True),
        censored(in_time=True),
    ]
