"""From the rows of all realisations to results with error bars, in flat memory.

Rows are added strictly one after the other, so how they arrive cannot change a bit.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property

import numpy as np

from weakreset.measure.common import Fields, Measure
from weakreset.measure.kinds import fields_of, measures
from weakreset.measure.paths import Paths
from weakreset.measure.stationary import TREND
from weakreset.study.plan import Array, Plan, Series, at_point
from weakreset.study.table import Table

_NUMBERS_AT_ONCE = 2**19
Estimates = dict[str, list[Series]]  # by the prefix of each measure


class Runs:
    """All realisations of one curve and method. `read` streams them, and is called repeatedly."""

    def __init__(self, plan: Plan, method: str, read: Callable[[], Iterable[Fields]]) -> None:
        self.plan, self.method, self.read = plan, method, read
        self.measures = {
            k: m for i in range(len(plan.points)) for k, m in measures(plan, i).items()
        }

    def table(self) -> Table:
        shown = isinstance(next(iter(self.measures.values())), Paths)
        tables = []
        for prefix, series in (self._shown() if shown else self._with_errors()).items():
            measure = self.measures[prefix]
            kept = [one for one in series if one.quantity != TREND]
            table = Table.of(kept, self.method, measure.point.swept, self.plan.along)
            table.notes = [
                at_point(measure.point.swept, f"{self.method}: {doubt}")
                for doubt in _doubts(measure, series)
            ]
            tables.append(table)
        return Table.joined(tables)

    @property
    def count(self) -> int:
        return self._sums[1]

    def jackknife(self, statistic: Callable[[Estimates], Array]) -> tuple[Array, Array]:
        """A vector of statistics along the last axis, and its covariance."""
        value = statistic(self._estimates)
        first = second = np.zeros(())
        for estimates in self._left_out():
            shifts = statistic(estimates) - value
            first = _added(first, shifts)
            second = _added(second, shifts[:, :, None] * shifts[:, None, :])
        n = self.count
        return value, (n - 1) / n * (second - np.outer(first, first) / n)

    def _summands(self) -> Iterator[dict[str, Fields]]:
        bins = sum(count for p in self.plan.points for _, _, count in p.bins.values())
        for records in self.read():
            width = bins + sum(values.shape[1] for values in records.values())
            size = max(1, _NUMBERS_AT_ONCE // width)
            fields = {prefix: fields_of(records, prefix) for prefix in self.measures}
            for first in range(0, len(next(iter(records.values()))), size):
                yield {
                    prefix: measure.summands(
                        {name: v[first : first + size] for name, v in fields[prefix].items()}
                    )
                    for prefix, measure in self.measures.items()
                }

    @cached_property
    def _sums(self) -> tuple[dict[str, Fields], int]:
        sums: dict[str, Fields] = {prefix: {} for prefix in self.measures}
        count = 0
        for block in self._summands():
            for prefix, fields in block.items():
                for name, rows in fields.items():
                    sums[prefix][name] = _added(sums[prefix].get(name, np.zeros(())), rows)
            count += len(rows)
        return sums, count

    def _estimate(self, sums: dict[str, Fields], n: int) -> Estimates:
        with np.errstate(all="ignore"):
            return {
                prefix: measure.estimate({name: v / n for name, v in sums[prefix].items()}, n)
                for prefix, measure in self.measures.items()
            }

    @cached_property
    def _estimates(self) -> Estimates:
        return self._estimate(*self._sums)

    def _left_out(self) -> Iterator[Estimates]:
        """The estimates without each realisation in turn, which is their first axis."""
        sums, n = self._sums
        for block in self._summands():
            rest = {k: {name: sums[k][name] - v for name, v in block[k].items()} for k in block}
            yield self._estimate(rest, n - 1)

    def _with_errors(self) -> Estimates:
        series = [one for found in self._estimates.values() for one in found]
        value, n = np.concatenate([one.y for one in series]), self.count
        first = second = np.zeros(())
        with np.errstate(all="ignore"):
            for estimates in self._left_out():
                shifts = np.hstack([one.y for found in estimates.values() for one in found]) - value
                first, second = _added(first, shifts), _added(second, shifts * shifts)
            errors = np.sqrt((n - 1) / n * np.maximum(second - first * first / n, 0))
        errors = np.where(np.isfinite(value) & np.isfinite(errors) & (n > 1), errors, np.nan)
        ends = np.cumsum([len(one.y) for one in series])
        for one, error in zip(series, np.split(errors, ends[:-1]), strict=True):
            one.y, one.columns["error"] = np.where(np.isfinite(one.y), one.y, np.nan), error
        return self._estimates

    def _shown(self) -> Estimates:
        shown: Estimates = {prefix: [] for prefix in self.measures}
        for records in self.read():
            for prefix, measure in self.measures.items():
                assert isinstance(measure, Paths)
                for samples in records[f"{prefix}samples"]:
                    shown[prefix].append(measure.show(samples, len(shown[prefix])))
        return shown


def _added(total: Array, rows: Array) -> Array:
    """total + rows[0] + rows[1] + ..., in that order, which `np.sum` does not promise."""
    first = np.broadcast_to(total, rows.shape[1:])[None]
    return np.cumsum(np.concatenate([first, rows]), axis=0)[-1].copy()


def _doubts(measure: Measure, series: list[Series]) -> Iterator[str]:
    for one in series:
        if one.quantity == TREND:
            spread = next(other.y[0] for other in series if other.quantity == "variance") ** 0.5
            if abs(one.y[0]) > max(5 * one.columns["error"][0], spread / 50):
                yield f"the mean of {one.variable} still moves, so the burn-in looks too short"
        if one.quantity == "density" and (inside := one.y.sum() * one.columns["x_width"]) < 0.98:
            yield f"{1 - inside:.0%} of {one.variable} lies outside the bins"
        if one.quantity == "censored" and (share := one.y[-1]) > 0:
            if measure.plan.kind == "first_passage":
                limit = f"max_time = {measure.point.duration:g}"
                yield f"{share:.2%} of the runs were absorbed or reached {limit}: no mean_time"
            else:
                yield f"{share:.2%} of the runs were absorbed: results are those of the survivors"
