"""How far some results are from the `precision` that a study asks for."""

import numpy as np

from weakreset.data.outline import Outline
from weakreset.data.series import Series, withheld_rows

_POWERS = {"sd": 1.0, "variance": 0.5}  # that make each an sd


def shortfall(study: Outline, series: list[Series]) -> tuple[float, str]:
    """The largest ratio of a relative error to its target, and the quantity that has it."""
    found = [(0.0, "")]
    for one in series:
        if one.quantity in study.precision:
            shown = np.isfinite(one.y + one.columns["error"]) & ~withheld_rows(one)
            if shown.any() and (scale := max(np.abs(one.y[shown]).max(), _sd(one, series))):
                error = one.columns["error"][shown].max() / scale
                found.append((float(error / study.precision[one.quantity]), one.quantity))
    return max(found)


def _sd(mean: Series, series: list[Series]) -> float:
    """A mean that is smaller than its sd, as one that is 0 by symmetry, is judged against that."""
    spreads = (
        np.nan_to_num(one.y).max() ** _POWERS[one.quantity]
        for one in series
        if mean.quantity == "mean" and one.variable == mean.variable and one.quantity in _POWERS
    )
    return float(next(spreads, 0.0))
