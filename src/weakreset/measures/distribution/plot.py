"""Each time is one curve."""

from typing import Any

from weakreset.data.quantity import Form, Quantity, censored


def quantities(settings: dict[str, Any], along: str | None) -> list[Quantity]:
    density = Quantity(
        "density", "density of {}", "{}", "{}", Form.DENSITY, main=True, compared=True, in_time=True
    )
    return [density, censored(in_time=True)]
