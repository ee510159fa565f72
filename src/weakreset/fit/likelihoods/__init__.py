"""The likelihoods. Each gives one log-probability for each row that counts."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

from weakreset.data.grids import Array
from weakreset.model.system import Values

BAND = 0.5, 0.025, 0.975  # the levels of the quantiles in a forecast
FLOOR = 1e-9  # the least chance of a row, since the far tail of a polynomial can dip below zero

Terms = Callable[[Values], Array]


class Forecast(NamedTuple):
    """The law of each row, given those before it."""

    below: Array  # the chance of a smaller value than was seen
    up_to: Array  # and that of one no larger. It differs for a count or a censored time
    band: Array  # (quantile, row)


class Likelihood(Protocol):
    def near(self, values: Values, level: int) -> Terms:
        """The terms as a smooth function around these values. A higher level is more accurate."""

    def forecast(self, values: Values, level: int) -> Forecast: ...
