"""Simulation of a range of realisations, each of which is reduced to one row of numbers."""

from collections.abc import Iterator

import numpy as np

from weakreset.data.grids import Array
from weakreset.data.methods import METHODS
from weakreset.data.plan import Plan, Point
from weakreset.measures import estimators_at
from weakreset.measures.estimator import BaseEstimator, Fields, by_column
from weakreset.simulate.compile.program import Program
from weakreset.simulate.ensemble import UNLIMITED, Ensemble, chunk_length
from weakreset.simulate.kernels.walkers import ABSORBED
from weakreset.simulate.rare.weighted import Replicas

_BATCH = 2**22  # roughly the most numbers that a batch of realisations holds in memory at once
_BLOCK = 2**16  # and that an estimator is given at once, since it makes a dozen arrays of that size


def record(program: Program, plan: Plan, seed: int, method: str, indices: range) -> Fields:
    """Simulate the realisations `indices` at every point, and return the columns of their shard."""
    return record_within(UNLIMITED, program, plan, seed, method, indices)[0]


def record_within(
    budget: float, program: Program, plan: Plan, seed: int, method: str, indices: range
) -> tuple[Fields, float]:
    """As `record`, with the steps that it took. Past a `budget` of those, the columns are void."""
    columns: Fields = {}
    spent = 0.0
    for index, point in enumerate(plan.points):
        if METHODS[method].splits:
            (prefix,), stepping = by_column(plan, index, method), point.stepping[method]
            rates = columns[f"{prefix}rates"] = np.full((len(indices), 3), np.nan)
            if stepping.splitting:  # else its pilot has found that it cannot be trusted
                replicas = Replicas(program, plan, point, stepping)
                rates[:] = [replicas.run(seed, i) for i in indices]
                spent += replicas.work
            continue
        done = 0
        for batch in batches(plan, point, indices):
            left = int(min(budget - spent, UNLIMITED))
            ensemble = Ensemble(program, plan, point, seed, method, batch, budget=left)
            for name, rows in _record(ensemble, by_column(plan, index, method)).items():
                if not done:
                    columns[name] = np.empty((len(indices), rows.shape[1]))
                columns[name][done : done + len(batch)] = rows
            done, spent = done + len(batch), spent + (left - int(ensemble.budget[0]))
    return columns, spent


def batches(plan: Plan, point: Point, indices: range) -> Iterator[range]:
    """Split realisations into batches that fit in memory. The split changes no result."""
    estimators = estimators_at(plan, point)
    samples = point.count if estimators[0].holds_all_samples else chunk_length(plan, point)
    held = (samples + 2 * point.log) * len(plan.state) * point.sites + sum(
        e.width for e in estimators
    )
    size = max(1, _BATCH // (held + 256))
    return (indices[first : first + size] for first in range(0, len(indices), size))


def _record(ensemble: Ensemble, wanted: dict[str, BaseEstimator]) -> Fields:
    if ensemble.plan.is_passage:
        (prefix,), (times, above) = wanted, ensemble.passages()
        fields = {f"{prefix}time": times[:, None], f"{prefix}above": above[:, None]}
        if ensemble.plan.absorbing:
            fields[f"{prefix}absorbed"] = 1.0 * (ensemble.walkers["status"] == ABSORBED)
        if ensemble.plan.recorded:  # the value of each copy is averaged over them
            means = [np.ascontiguousarray(v).mean(axis=2) for v in ensemble.at_passages().values()]
            fields[f"{prefix}at_exit"] = np.hstack(means)
        return fields
    kept: dict[str, Fields] = {}
    for first, chunk in ensemble.chunks():
        for prefix, estimator in wanted.items():
            fields = _reduced(estimator, chunk[estimator.variable], first)
            kept[prefix] = estimator.combine(kept[prefix], fields) if first else fields
    if ensemble.point.log:
        times, observed = ensemble.at_events()
        for prefix, estimator in wanted.items():
            values = observed[estimator.variable].reshape(len(times), -1)
            kept[prefix] |= {"event_times": times, "at_events": values}
    return {
        prefix + name: values
        for prefix, estimator in wanted.items()
        for name, values in estimator.finish(kept[prefix]).items()
    }


def _reduced(estimator: BaseEstimator, samples: Array, first: int) -> Fields:
    """What an estimator keeps of one chunk, taken a few realisations at a time."""
    blocks = np.array_split(samples, min(len(samples), 1 + samples.size // _BLOCK))
    # NumPy's order of summation depends on the memory layout. A contiguous array makes it
    # independent of the batch. Overflow is ignored, as the simulator reports a blow-up.
    with np.errstate(over="ignore"):
        parts = [estimator.record(np.ascontiguousarray(block), first) for block in blocks]
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
