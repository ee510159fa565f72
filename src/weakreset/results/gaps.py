"""How far one method's rows lie from another's."""

from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from weakreset.data.grids import Array, is_even
from weakreset.data.series import AS_MEASURED
from weakreset.data.table import stacked

Rows: TypeAlias = pd.DataFrame


def measured(rows: Rows) -> Rows:
    """The rows at the simulated points, with theory averaged as a simulation would see it."""
    if AS_MEASURED not in rows:
        return rows
    solved = rows.groupby("method", observed=True)[AS_MEASURED].transform("count") > 0
    return rows.assign(y=rows[AS_MEASURED].where(solved, rows.y)).dropna(subset="y")


def paired(rows: Rows, reference: Rows) -> Rows:
    """The rows that `reference` has too, with its values as `y_ref`, `error_ref` and so on."""
    keys = ["quantity", "variable", "x", *(name for name in rows if name.startswith("param."))]
    other = measured(reference)[[*keys, "y", "error", "warning"]]
    return measured(rows).merge(other, on=keys, suffixes=("", "_ref")).dropna(subset=["y", "y_ref"])


def total_variation(pair: Rows) -> float:
    """The share of probability that two binned densities put in different places."""
    gaps = (pair.y - pair.y_ref) * bin_widths(pair.x.to_numpy())
    return float((gaps.abs().sum() + abs(gaps.sum())) / 2)


def bin_widths(centres: Array) -> Array:
    """Those of equal or geometric bins."""
    if len(centres) < 3 or is_even(centres) or centres[0] <= 0:
        return np.full(len(centres), np.diff(centres).mean())
    return centres * 2 * (centres[1] - centres[0]) / (centres[1] + centres[0])


def total_variations(pairs: Rows, along: str | None) -> Rows:
    """One row for each pair of densities, with x its value of the parameter `along`."""
    keys = ["method", "variable", *(name for name in pairs if name.startswith("param."))]
    return stacked(
        _unpaired(pair.iloc[:1], "total_variation", total_variation(pair)).assign(
            x=pair[f"param.{along}"].iloc[0] if along else np.nan, x_width=np.nan, error=np.nan
        )
        for _, pair in pairs.groupby(keys, dropna=False)
    )


def relative_errors(pairs: Rows) -> Rows:
    pairs = pairs[pairs.y_ref != 0]
    rows = _unpaired(pairs, "relative_error", pairs.y / pairs.y_ref - 1)
    return rows.assign(error=pairs.error / pairs.y_ref.abs())


def _unpaired(pairs: Rows, quantity: str, y: Any) -> Rows:
    """A new quantity, which is in doubt if either side is."""
    warning = pairs.warning.where(pairs.warning != "", pairs.warning_ref)
    rows = pairs.drop(columns=["y_ref", "error_ref", "warning_ref"])
    return rows.assign(quantity=quantity, y=y, warning=warning)
