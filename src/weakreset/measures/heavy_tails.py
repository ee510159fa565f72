"""Detection of results that a few realisations dominate, so that their error bars are unreliable.

Leaving realisation i of n out shifts an estimate by dᵢ, and the jackknife variance is about Σd².
The effective number of realisations that contribute to this sum is the participation ratio

    ν = (Σd²)² / Σd⁴,

and n/ν is the kurtosis of the shifts. A row is flagged if ν is small and the kurtosis is well above
9, that of an exponential distribution. If a moment does not exist, ν stays small however many runs
there are.
"""

from collections.abc import Sequence

import numpy as np

from weakreset.data.grids import Array
from weakreset.data.plan import RareEvent
from weakreset.data.series import Doubt, Series

_FEW_RUNS = 20
# An error bar below this fraction of the range of a series' other rows is too small to mislead.
_VISIBLE_ERROR = 0.05
_FEW_FIRINGS = 10  # of an event, in all runs together
_MATTERS = 0.3  # of an error bar
_MORE_SAMPLES = ("realisations", "duration")
_SHARES = ("density", "time_density", "survival", "exit_above", "censored")


def is_heavy(series: Series, n: int) -> Array:
    """Which rows have a kurtosis n/ν above 30. With few runs, the limit falls to as low as 12."""
    return n / series.effective_runs > np.clip(n / 4, 12, 30)


def is_dominated(series: Series, n: int) -> Array:
    """Which rows have both a high kurtosis and fewer than ten effective runs."""
    return is_heavy(series, n) & (series.effective_runs < _FEW_RUNS / 2)


def has_dominated_square(mean: Series, square: Series, n: int) -> Array:
    """Which rows of a second moment, `square`, a few runs dominate.

    The square of even a Gaussian variable has a high kurtosis, so the kurtosis is taken from `mean`
    instead.
    """
    return is_heavy(mean, n) & (square.effective_runs < _FEW_RUNS)


def flag_mean_and_sd(mean: Series, sd: Series, n: int) -> None:
    flag(sd, has_dominated_square(mean, sd, n))
    flag(mean, is_dominated(mean, n))


def flag(series: Series, rows: Array) -> None:
    """Attach a `heavy_tail` warning to the rows in a mask, unless their error bars are tiny."""
    reliable = series.y[~rows & np.isfinite(series.y)]
    # A few runs can dominate harmlessly, as at early times when only they have had an event.
    if len(reliable) > 1:
        rows = rows & (series.columns["error"] > _VISIBLE_ERROR * np.ptp(reliable))
    note = f"a few runs dominate the {series.quantity} of {series.variable}"
    series.doubts.append(Doubt("heavy_tail", note, rows, _MORE_SAMPLES))


def flag_rare_events(series: Series, events: Sequence[RareEvent], n: int) -> None:
    """Every event must be seen as often as it matters. To a share of the runs, none does."""
    if series.quantity in _SHARES:
        return
    for event in events:
        if event.variable == series.variable:
            effect = event.on_mean if series.quantity.startswith("mean") else event.on_spread
            if (seen := n * event.firings) < _FEW_FIRINGS and effect * np.sqrt(n) > _MATTERS:
                note = (
                    f"the runs expect '{event.name}' only {seen:.2g} times in all, yet it may "
                    f"decide the {series.quantity} of {series.variable}"
                )
                factor = 4 * _FEW_FIRINGS / seen
                series.doubts.append(Doubt("heavy_tail", note, True, _MORE_SAMPLES, factor))
