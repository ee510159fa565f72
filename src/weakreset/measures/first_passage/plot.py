"""The density of the times is shown, or their mean if the study sweeps `along`.

With two thresholds, the chance of each exit is shown beside it.
"""

from typing import Any

from weakreset.data.quantity import Form, Quantity, censored


def quantities(settings: dict[str, Any], along: str | None) -> list[Quantity]:
    swept, density = along is not None, "density of passage times"
    two_exits, timed = "below" in settings and "above" in settings, "times" in settings
    binned = "bins" in settings or not timed
    return [
        Quantity("mean_time", "mean passage time", main=swept, compared=True),
        Quantity(
            "time_density",
            density,
            "time",
            "t",
            Form.DENSITY,
            main=binned and not swept,
            compared=True,
        ),
        Quantity(
            "survival",
            "survival probability",
            "time",
            "t",
            main=True,
            compared=True,
            logarithmic="y",
        ),
        Quantity("sd_time", "sd of the passage time"),
        Quantity(
            "exit_above",
            "chance of the upper exit",
            main=two_exits,
            complement="chance of the lower exit",
        ),
        Quantity("mean_time_above", "mean time to the upper exit", main=two_exits and not swept),
        Quantity("mean_time_below", "mean time to the lower exit", main=two_exits and not swept),
        Quantity("mean_at_exit", "mean of {} at the passage", main=True, compared=True),
        censored(),
    ]
