"""What a study says of its data and their fit, as plain data, and the quantities of a fit."""

import hashlib
from typing import Any, NamedTuple

import numpy as np

from weakreset.data.grids import Array
from weakreset.data.notes import Note
from weakreset.data.quantity import Form, Quantity

FITTED = ("exact", "fokker_planck", "lna")  # the methods that have a likelihood
INTERVAL = ["interval_low", "interval_high"]
DATA = "data"  # in the column `method`, for the rows of the file


class Dataset(NamedTuple):
    """One entry for each cell of a series that is filled, or for each passage, sorted by time."""

    times: Array
    columns: Array  # the index of its column among those that are observed
    values: Array  # for a passage, 1 if it was censored and else 0
    axis: str = "time"  # what to call the time in a figure

    @property
    def checksum(self) -> str:
        """It is the same however the file is saved or sorted."""
        numbers = np.array([self.times, self.columns, self.values], "<f8") + 0.0
        return hashlib.sha256(numbers.tobytes()).hexdigest()


class FitOutline(NamedTuple):
    data: Dataset
    columns: list[str]  # those that are observed, or that of the passage times
    parameters: list[str]  # those that are fitted
    methods: list[str]  # if none is named, the first of these that works is used
    is_named: bool
    is_passage: bool
    notes: list[Note]  # on each method that cannot fit
    identity: dict[str, Any]  # all that fixes its results, apart from the seed and the code


def quantities_of_fit(fit: FitOutline) -> dict[str, Quantity]:
    value = "survival probability" if fit.is_passage else "{}"
    time = fit.data.axis.translate({ord("{"): "{{", ord("}"): "}}", ord("$"): r"\$"})  # plain text
    listed = [
        Quantity("log_likelihood", "log-likelihood"),
        Quantity("p_value", "p-value of the diffusion"),
        Quantity("estimate", "estimate of {}"),
        Quantity("interval_low", "lower end for {}"),
        Quantity("interval_high", "upper end for {}"),
        Quantity("profile", "loss of log-likelihood", "{}", "x"),
        Quantity("observed", value, time, "t", Form.POINTS),
        Quantity("predicted", value, time, "t"),
        Quantity("predicted_low", value, time, "t"),
        Quantity("predicted_high", value, time, "t"),
        Quantity("residual", "residual of {}", time, "t", Form.POINTS),
    ]
    return {quantity.name: quantity._replace(swept=False) for quantity in listed}
