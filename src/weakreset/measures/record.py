"""Simulates a range of realisations, and keeps one row for each."""

from collections.abc import Iterator

import numpy as np

from weakreset.data.plan import Plan, Point
from weakreset.measures import estimators_at
from weakreset.measures.estimator import BaseEstimator, Fields, by_column
from weakreset.simulate.ensemble import Ensemble, chunk_length
from weakreset.simulate.program import Program

_BATCH = 2**22  # numbers that all realisations of one ensemble hold at a time


def record(program: Program, plan: Plan, seed: int, method: str, indices: range) -> Fields:
    """The columns of a shard."""
    columns: Fields = {}
    for index, point in enumerate(plan.points):
        done = 0
        for batch in batches(plan, point, indices):
            ensemble = Ensemble(program, plan, point, seed, method, batch)
            for name, rows in _record(ensemble, by_column(plan, index)).items():
                if not done:
                    columns[name] = np.empty((len(indices), rows.shape[1]))
                columns[name][done : done + len(batch)] = rows
            done += len(batch)
    return columns


def batches(plan: Plan, point: Point, indices: range) -> Iterator[range]:
    """Splits realisations into ensembles that fit in memory. The split changes no result."""
    estimators = estimators_at(plan, point)
    samples = point.count if estimators[0].holds_all_samples else chunk_length(plan, point)
    held = samples * len(plan.state) * point.sites + sum(e.width for e in estimators)
    size = max(1, _BATCH // (held + 256))
    return (indices[first : first + size] for first in range(0, len(indices), size))


def _record(ensemble: Ensemble, wanted: dict[str, BaseEstimator]) -> Fields:
    if ensemble.plan.is_passage:
        (prefix,), (times, above) = wanted, ensemble.passages()
        return {f"{prefix}time": times[:, None], f"{prefix}above": above[:, None]}
    kept: dict[str, Fields] = {}
    for first, chunk in ensemble.chunks():
        for prefix, estimator in wanted.items():
            # A contiguous array is summed in one order, whatever else is in the batch.
            with np.errstate(over="ignore"):  # a run that is blowing up will say so itself
                fields = estimator.record(np.ascontiguousarray(chunk[estimator.variable]), first)
            kept[prefix] = estimator.combine(kept[prefix], fields) if first else fields
    return {
        prefix + name: values
        for prefix, estimator in wanted.items()
        for name, values in estimator.finish(kept[prefix]).items()
    }
