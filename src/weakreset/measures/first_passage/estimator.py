"""Statistics of the first-passage time, at which a run first reaches a threshold.

The results are its sample mean, standard deviation and histogram, and the fraction of runs that
leave through the upper threshold. Its survival function is the fraction of runs that have not
passed yet, which includes the absorbed ones. A run is censored if it is absorbed or reaches
`max_time` first. If any run is, the mean and the standard deviation are left empty, since the other
runs are a biased sample. See Redner, A Guide to First-Passage Processes (2001).
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from weakreset.data.grids import Array
from weakreset.data.series import Doubt, Series
from weakreset.measures import heavy_tails
from weakreset.measures.estimator import BaseEstimator, Fields, histogram, variance

_FEW_RUNS = 20  # an exit that fewer take gets no mean time of its own
_ONE_INSTANT = 1 + 1e-8  # a passage so soon after one of the `times` comes at that time
_LONGER = 16  # the factor by which `max_time` grows. The passages in its last such span are late
_TURNS = 100  # of the slowest clock, after which a run that has not passed may never do so
_FEW_REPLICAS = 16
_SCATTERED = 0.7  # the standard deviation of the replicas' fluxes over their mean


class Estimator(BaseEstimator):
    """A run stores its `time`, 1 or 0 for an exit `above` or below, and the values `at_exit`.

    NaN means censored.
    """

    LOCATION = "time"

    @property
    def width(self) -> int:
        return 2 + len(self.plan.recorded)

    def summands(self, fields: Fields, centre: Array) -> Fields:
        time, above = np.nan_to_num(fields["time"] - centre), np.nan_to_num(fields["above"])
        summands = {"censored": 1.0 * np.isnan(fields["time"]), "time": time, "square": time * time}
        summands |= {"above": above, "time_above": time * above}
        summands["cut"] = summands["censored"] - fields.get("absorbed", 0.0)
        summands["late"] = 1.0 * (fields["time"] > self.point.duration / _LONGER)
        if self.variable in self.point.bins:
            summands["counts"] = histogram(fields["time"], self.edges)
        if times := self.point.extras["times"]:
            summands["waiting"] = 1.0 * ~(fields["time"] <= np.array(times) * _ONE_INSTANT)
        return summands | (
            {"at_exit": np.nan_to_num(fields["at_exit"])} if self.plan.recorded else {}
        )

    def estimate(self, means: Fields, n: int, centre: Array) -> list[Series]:
        time = np.where(means["censored"] > 0, np.nan, means["time"])  # empty rather than biased
        spread, above = variance(time, means["square"]) * n / np.float64(n - 1), means["above"]
        series = [self.density("time_density", means["counts"])] if "counts" in means else []
        if "waiting" in means:
            series += [
                self.series("survival", means["waiting"], np.array(self.point.extras["times"]))
            ]
        series += [
            self.series("mean_time", centre + time),
            self.series("sd_time", np.sqrt(spread)),
            self.series("exit_above", above),
        ]
        if {"below", "above"} <= self.plan.settings.keys():
            for side, total, share in (
                ("above", means["time_above"] + 0 * time, above),
                ("below", time - means["time_above"], 1 - above),
            ):
                given = centre + total / np.where(share * n > 0.5, share, np.nan)
                series += [self.series(f"mean_time_{side}", given)]
        for i, name in enumerate(self.plan.recorded):
            passed = means["at_exit"][..., [i]] / (1 - means["censored"])
            series += [Series("mean_at_exit", name, passed)]
        shares = (
            self.series(name, means[name.lstrip("#")]) for name in ("censored", "#cut", "#late")
        )
        return [*series, *shares]

    def with_doubts(self, series: list[Series], n: int) -> list[Series]:
        *series, cut, late = series
        found = {one.quantity: one for one in series}
        if cut.y[0] > 0 and "max_time" in self.plan.open_keys:
            self._doubt_horizon(series, cut.y[0], late.y[0])
        heavy_tails.flag_mean_and_sd(found["mean_time"], found["sd_time"], n)
        above = found["exit_above"].y[0]
        shares = {"mean_time_above": above, "mean_time_below": 1 - above, "mean_at_exit": 1}
        for one in series:
            if one.quantity in shares:
                runs = round(n * shares[one.quantity])
                one.y = one.y if runs >= min(n, _FEW_RUNS) else np.nan * one.y
                heavy_tails.flag(one, heavy_tails.is_dominated(one, runs) & np.isfinite(one.y))
        return series

    def _doubt_horizon(self, series: list[Series], cut: float, late: float) -> None:
        """Some runs outlast a `max_time` that the study has not set.

        The shares of the runs are in doubt only while passages still come late in that time,
        or while some clock is too slow to have had its turn.
        """
        seen = f"{cut:.2%} of the runs have not passed by t = {self.point.duration:g}"
        wanted = _TURNS * self.point.extras["slowest"] / self.point.duration
        is_ongoing = late > 0 or cut > 0.5 or wanted > 1
        # Were the times exponential, the longest of many would be about twenty times their mean.
        factor = max(_LONGER, 20 / -np.log(cut)) if cut < 1 else _LONGER**2
        doubt = Doubt("censored", seen, cures=("max_time",), factor=max(factor, wanted))
        if any(stepping.until == self.point.duration for stepping in self.point.stepping.values()):
            remedy = "Leave out 'times' to follow them further, or set 'max_time'."
            doubt, is_ongoing = Doubt("censored", f"{seen}. {remedy}", withholds=True), True
        elif cut < 0.1 if "max_time" in self.plan.chosen else not is_ongoing:
            # A longer time has failed to cure a few stragglers, or none has passed for long.
            remedy = "Ask for the survival at some 'times', or set a longer 'max_time'."
            note = f"{seen}, so the mean time may not exist. {remedy}"
            doubt = Doubt("censored", note, withholds=True)
        for one in series:
            if one.quantity != "survival":
                if one.quantity == "time_density":
                    one.doubts.append(doubt._replace(rows=self.edges[1:] > self.point.duration))
                elif is_ongoing or "time" in one.quantity:
                    one.doubts.append(doubt)

    def notes(self, series: list[Series]) -> Iterator[str]:
        is_explained = any(doubt.word == "censored" for one in series for doubt in one.doubts)
        if (share := series[-1].y[-1]) > 0 and not is_explained:
            limit = f"max_time = {self.point.duration:g}"
            yield f"{share:.2%} of the runs were absorbed or reached {limit}: no mean_time"


class Weighted(BaseEstimator):
    """A replica of a weighted ensemble stores the three `rates` of simulate/rare/weighted.py.

    The fluxes are averaged before they are inverted. The mean of the replicas' times is too long.
    """

    @property
    def width(self) -> int:
        return 3

    def summands(self, fields: Fields, centre: Array) -> Fields:
        return fields | {"square": fields["rates"][:, :2].mean(axis=1, keepdims=True) ** 2}

    def estimate(self, means: Fields, n: int, centre: Array) -> list[Series]:
        early, late, idle = (means["rates"][..., [i]] for i in range(3))
        flux = (early + late) / 2
        return [
            self.series("mean_time", (1 - idle) / flux),
            self.series("#trend", (late - early) / flux),
            self.series("#scatter", np.sqrt(variance(flux, means["square"])) / flux),
        ]

    def with_doubts(self, series: list[Series], n: int) -> list[Series]:
        """A time that is in doubt may be off by any factor, so it is left empty."""
        time, trend, scatter = series
        if self.point.stepping["weighted_ensemble"].doubt:  # which withholds it
            return [time]
        if doubt := self._doubt(time, trend, scatter):
            note = f"no mean_time, since {doubt.note}"
            return [replace(time, doubts=[Doubt(doubt.word, note, withholds=True)])]
        if n < _FEW_REPLICAS:
            note = f"it has under {_FEW_REPLICAS} replicas"
            time.doubts.append(Doubt("heavy_tail", note, cures=("realisations",)))
        return [time]

    def _doubt(self, time: Series, trend: Series, scatter: Series) -> Doubt | None:
        if not np.isfinite(time.y[0]):
            return Doubt("invalid", "some walkers were absorbed, or none reached a threshold.")
        if not scatter.y[0] < _SCATTERED:
            return Doubt(
                "heavy_tail",
                "the fluxes of its replicas scatter too much. Watch an observable that measures "
                "the progress of a passage better.",
            )
        if abs(trend.y[0]) > max(4 * trend.columns["error"][0], 0.02):
            note = "its flux still changes, as when runs linger on the way. Rely on exact."
            return Doubt("not_stationary", note)
        return None
