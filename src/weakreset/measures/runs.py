"""Results with jackknife error bars, from the stored rows of all realisations.

Leaving realisation i of n out shifts an estimate by dᵢ. The estimate's standard error σ is given by

    σ² = (n − 1)/n · (Σd² − (Σd)²/n).

Realisations are independent, so this allows for any correlation within a run. See Efron and
Tibshirani, An Introduction to the Bootstrap (1993).

The rows are streamed, once for the sums and again for the shifts, so memory does not grow with n.
They are added strictly in order, so the result is the same to the last bit however they are split
into shards.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from weakreset.data.grids import Array
from weakreset.data.notes import Note
from weakreset.data.plan import Plan
from weakreset.data.series import Series, doubted
from weakreset.data.table import Table
from weakreset.measures import heavy_tails
from weakreset.measures.estimator import Fields, by_column
from weakreset.measures.single_runs import SingleRuns

_NUMBERS_AT_ONCE = 2**19
Estimates = dict[str, list[Series]]  # keyed by the column prefix of each estimator


class Found(NamedTuple):
    """The results at one point."""

    swept: dict[str, float]
    series: list[Series]
    notes: list[Note]


def table_of(found: list[Found], method: str, along: str | None) -> Table:
    table = Table.of([(one.swept, one.series) for one in found], method, along)
    return table.changed(table.rows, [note for one in found for note in one.notes])


class Runs:
    """All realisations of one curve and method. Each call of `read` streams their rows afresh."""

    def __init__(self, plan: Plan, method: str, read: Callable[[], Iterable[Fields]]) -> None:
        self.plan, self.method, self.read = plan, method, read
        self.estimators = {
            k: m for i in range(len(plan.points)) for k, m in by_column(plan, i, method).items()
        }

    def table(self) -> Table:
        return table_of(self.found(), self.method, self.plan.along)

    def found(self) -> list[Found]:
        """The results at each point, with their doubts."""
        unaveraged = isinstance(next(iter(self.estimators.values())), SingleRuns)
        count = 1 if unaveraged else self.count
        found = [Found(point.swept, [], []) for point in self.plan.points]
        for prefix, series in (self._single_runs() if unaveraged else self._with_errors()).items():
            estimator, own = self.estimators[prefix], found[int(prefix.partition("/")[0])]
            point = estimator.point.seen_by(self.method)
            stepping = point.stepping[self.method]
            if not unaveraged:
                with np.errstate(all="ignore"):
                    series = estimator.with_doubts(series, count)
                for one in series:
                    heavy_tails.flag_rare_events(one, stepping.rare, count)
            own.series.extend(doubted(series, [*stepping.doubts(count), *point.doubts]))
            own.notes.extend(
                Note(text, [self.method], [own.swept]) for text in estimator.notes(series)
            )
        return found

    def at(self, points: list[int]) -> "Runs":
        """The same realisations at only some of the points."""

        def read() -> Iterator[Fields]:
            for records in self.read():
                yield {
                    f"{new}/{name}": values
                    for new, old in enumerate(points)
                    for name, values in _fields_of(records, f"{old}/").items()
                }

        plan = replace(self.plan, points=[self.plan.points[i] for i in points])
        return Runs(plan, self.method, read)

    @property
    def count(self) -> int:
        return self._sums[1]

    def jackknife(self, statistic: Callable[[Estimates], Array]) -> tuple[Array, Array]:
        """The value of a vector statistic of the estimates, and its jackknife covariance matrix.

        `statistic` must put its components on the last axis, and keep any leading axes.
        """
        value = statistic(self._estimates)
        first = second = np.zeros(())
        for estimates in self._left_out():
            shifts = statistic(estimates) - value
            first = _added(first, shifts)
            second = _added(second, shifts[:, :, None] * shifts[:, None, :])
        n = self.count
        return value, (n - 1) / n * (second - np.outer(first, first) / n)

    def variances(self, statistic: Callable[[Estimates], Array]) -> Array:
        """The diagonal of what `jackknife` gives, for a statistic with many components."""
        value, n = statistic(self._estimates), self.count
        first = second = np.zeros(())
        for estimates in self._left_out():
            shifts = statistic(estimates) - value
            first, second = _added(first, shifts), _added(second, shifts**2)
        return (n - 1) / n * np.maximum(second - first**2 / n, 0)

    def values_of(self, estimates: Estimates, quantity: str, variable: str) -> Array:
        """Those of all points on the last axis, in the order of their rows in the table."""
        series = (one for found in estimates.values() for one in found)
        values = [one.y for one in series if (one.quantity, one.variable) == (quantity, variable)]
        return np.concatenate(values, -1)

    def _summands(self) -> Iterator[dict[str, Fields]]:
        """The summands of every estimator, for one block of realisations at a time."""
        bins = sum(count for p in self.plan.points for _, _, count in p.bins.values())
        for records in self.read():
            width = bins + sum(values.shape[1] for values in records.values())
            size = max(1, _NUMBERS_AT_ONCE // width)
            fields = {prefix: _fields_of(records, prefix) for prefix in self.estimators}
            for first in range(0, len(next(iter(records.values()))), size):
                yield {
                    prefix: estimator.summands(
                        {name: v[first : first + size] for name, v in fields[prefix].items()},
                        self._centres[prefix],
                    )
                    for prefix, estimator in self.estimators.items()
                }

    @cached_property
    def _centres(self) -> dict[str, Array]:
        """The origin of each estimator's moments: see `BaseEstimator.LOCATION`."""
        centres = {prefix: np.full(1, np.nan) for prefix in self.estimators}
        located = {prefix: m.LOCATION for prefix, m in self.estimators.items() if m.LOCATION}
        if located:
            for records in self.read():
                for prefix, name in located.items():
                    values = records[prefix + name]
                    first = values[np.isfinite(values).argmax(axis=0), np.arange(values.shape[1])]
                    centres[prefix] = np.where(np.isnan(centres[prefix]), first, centres[prefix])
                if not any(np.isnan(centres[prefix]).any() for prefix in located):
                    break
        return {prefix: np.nan_to_num(centre) for prefix, centre in centres.items()}

    @cached_property
    def _sums(self) -> tuple[dict[str, Fields], int]:
        """The summands added up over all realisations, and the number of realisations."""
        sums: dict[str, Fields] = {prefix: {} for prefix in self.estimators}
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
                prefix: estimator.estimate(
                    {name: v / n for name, v in sums[prefix].items()}, n, self._centres[prefix]
                )
                for prefix, estimator in self.estimators.items()
            }

    @cached_property
    def _estimates(self) -> Estimates:
        return self._estimate(*self._sums)

    def _left_out(self) -> Iterator[Estimates]:
        """The leave-one-out estimates, in blocks whose first axis is the omitted realisation."""
        sums, n = self._sums
        for block in self._summands():
            rest = {k: {name: sums[k][name] - v for name, v in block[k].items()} for k in block}
            yield self._estimate(rest, n - 1)

    def _with_errors(self) -> Estimates:
        """The estimates, with their standard errors and effective numbers of runs filled in."""
        n, series = self.count, [one for found in self._estimates.values() for one in found]
        # Σd, Σd² and Σd⁴ for each series. The last is needed by heavy_tails.py.
        sums = [[np.zeros(())] * 3 for _ in series]
        with np.errstate(all="ignore"):
            for estimates in self._left_out():
                others = (one for found in estimates.values() for one in found)
                for one, other, totals in zip(series, others, sums, strict=True):
                    squares = (shifts := other.y - one.y) ** 2
                    totals[:] = map(_added, totals, (shifts, squares, squares**2))
            for one, (first, second, fourth) in zip(series, sums, strict=True):
                error = np.sqrt((n - 1) / n * np.maximum(second - first * first / n, 0))
                known = np.isfinite(one.y) & np.isfinite(error) & (n > 1)
                one.y = np.where(np.isfinite(one.y), one.y, np.nan)
                one.columns["error"] = np.where(known, error, np.nan)
                one.effective_runs = np.where(known & (fourth > 0), second**2 / fourth, np.inf)
        return self._estimates

    def _single_runs(self) -> Estimates:
        """One series for each realisation, for a measure that does not average them."""
        shown: Estimates = {prefix: [] for prefix in self.estimators}
        for records in self.read():
            for prefix, estimator in self.estimators.items():
                assert isinstance(estimator, SingleRuns)
                fields = _fields_of(records, prefix)
                for row in zip(*fields.values(), strict=True):
                    run = dict(zip(fields, row, strict=True))
                    shown[prefix].append(estimator.show(run, len(shown[prefix])))
        return shown


def _fields_of(records: Fields, prefix: str) -> Fields:
    return {name.removeprefix(prefix): v for name, v in records.items() if name.startswith(prefix)}


def _added(total: Array, rows: Array) -> Array:
    """total + rows[0] + rows[1] + ..., in that order, which `np.sum` does not promise."""
    if len(rows) == 1:
        return total + rows[0]
    first = np.broadcast_to(total, rows.shape[1:])[None]
    return np.cumsum(np.concatenate([first, rows]), axis=0)[-1].copy()
