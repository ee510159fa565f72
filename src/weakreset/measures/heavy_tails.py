"""Rows that a few realisations dominate, so that their error bars do not cover the truth.

Leaving realisation i out shifts an estimate by dᵢ. Then ν = (Σd²)²/Σd⁴ realisations in effect carry
its error bar, and n/ν is the kurtosis of their contributions. A row is flagged if ν is small, and
the kurtosis is far beyond that of an exponential law, which is 9. If a moment does not exist, ν
stays small however many runs there are.
"""

import numpy as np

from weakreset.data.grids import Array
from weakreset.data.series import Doubt, Series

_FEW = 20
_VISIBLE = 0.05  # of the range of a series' sound rows; a smaller error bar misleads nobody


def is_heavy(series: Series, n: int) -> Array:
    return n / series.effective_runs > np.clip(n / 4, 12, 30)


def is_dominated(series: Series, n: int) -> Array:
    return is_heavy(series, n) & (series.effective_runs < _FEW / 2)


def has_dominated_square(mean: Series, square: Series, n: int) -> Array:
    """The squares of any law are heavy-tailed, so a second moment is judged by the law itself."""
    return is_heavy(mean, n) & (square.effective_runs < _FEW)


def flag_mean_and_sd(mean: Series, sd: Series, n: int) -> None:
    flag(sd, has_dominated_square(mean, sd, n))
    flag(mean, is_dominated(mean, n))


def flag(series: Series, rows: Array) -> None:
    sound = series.y[~rows & np.isfinite(series.y)]
    if len(sound) > 1:  # as when the first few runs have had their first event
        rows = rows & (series.columns["error"] > _VISIBLE * np.ptp(sound))
    note = (
        f"a few runs dominate the {series.quantity} of {series.variable}, so it may be far off or "
        "not exist. Use many more realisations, or look at the density."
    )
    series.doubts.append(Doubt("heavy_tail", note, rows))
