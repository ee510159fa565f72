"""How far one method's rows lie from another's."""

from typing import TypeAlias

import numpy as np
import pandas as pd

from weakreset.data.series import AS_MEASURED
from weakreset.data.table import select, stacked

Rows: TypeAlias = pd.DataFrame
STEP_BIAS = (
    0.002  # relative, allowed for in every comparison; docs/methods.md has what was measured
)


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
    width = np.diff(pair.x).mean()
    outside = abs((pair.y - pair.y_ref).sum())
    return float(((pair.y - pair.y_ref).abs().sum() + outside) * width / 2)


def total_variations(rows: Rows, parameter: str) -> Rows:
    """Each method's distance from the exact density, against a parameter."""
    density = select(rows, quantity="density")
    pairs = paired(density[density.method != "exact"], select(density, method="exact"))
    return stacked(
        pair.iloc[:1][rows.columns].assign(quantity="total_variation", x=x, y=total_variation(pair))
        for (_, x), pair in pairs.groupby(["method", f"param.{parameter}"])
    )


def relative_gaps(rows: Rows, quantity: str) -> Rows:
    """Each method's relative difference from the exact value."""
    values = select(rows, quantity=quantity)
    pairs = paired(values[values.method != "exact"], select(values, method="exact"))
    return pairs.assign(quantity="relative_error", y=pairs.y / pairs.y_ref - 1)[rows.columns]


def fitted_order(gaps: Rows) -> float:
    """The power of x that the gaps follow, over the half of them with the smallest x."""
    small = gaps.nsmallest(max(2, (len(gaps) + 1) // 2), "x")
    return float(np.polyfit(np.log(small.x), np.log(small.y.abs()), 1)[0])
