"""The autocovariance is drawn against the lag."""

from typing import Any

from weakreset.data.quantity import Quantity, censored


def quantities(settings: dict[str, Any], along: str | None) -> list[Quantity]:
    label = "autocovariance of {}"
    return [Quantity("autocovariance", label, "lag", "lag", main=True, compared=True), censored()]
