"""The density of the times is shown, or their mean if the study sweeps `along`.

With two thresholds, the chance of each exit is shown beside it.
"""

from typing import Any

from weakreset.data.quantity import Form, Quantity, censored


def quantities(settings: dict[str, Any], along: str | None) -> list[Quantity]:
    swept, density = along is not None, "density of passage times"
    two_exits = "below" in settings and "above" in settings
    return [
        Quantity("mean_time", "mean passage time", main=swept, compared=True),
        Quantity("time_density", density, "time", "t", Form.DENSITY, main=not swept, compared=True),
        Quantity("sd_time", "sd of the passage time"),
        Quantity(
            "exit_above",
            "chance of the upper exit",
            main=two_exits,
            complement="chance of the lower exit",
        ),
        censored(),
    ]
