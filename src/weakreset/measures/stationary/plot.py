"""The density is shown, or the mean and the variance if the study sweeps `along`."""

from typing import Any

from weakreset.data.quantity import Form, Quantity, censored


def quantities(settings: dict[str, Any], along: str | None) -> list[Quantity]:
    swept = along is not None
    return [
        Quantity(
            "density", "density of {}", "{}", "{}", Form.DENSITY, main=not swept, compared=True
        ),
        Quantity("mean", "mean of {}", main=swept, compared=True),
        Quantity("variance", "variance of {}", main=swept, compared=True),
        Quantity("skewness", "skewness of {}"),
        Quantity("kurtosis", "kurtosis of {}"),
        censored(),
    ]
