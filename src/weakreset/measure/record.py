"""Simulates a range of realisations, and keeps one row for each."""

import numpy as np

from weakreset.errors import WeakresetError
from weakreset.measure.common import Fields, Measure
from weakreset.measure.kinds import measures
from weakreset.simulate.ensemble import Ensemble, batches
from weakreset.simulate.program import Program
from weakreset.study.plan import Plan

MAX_HELD = 2 * 10**8
MAX_SHOWN = 2 * 10**7  # each of these becomes a row of the table


def record(program: Program, plan: Plan, seed: int, method: str, indices: range) -> Fields:
    """The columns of a shard."""
    columns: Fields = {}
    for index, point in enumerate(plan.points):
        done = 0
        for batch in batches(plan, point, indices):
            ensemble = Ensemble(program, plan, point, seed, method, batch)
            for name, rows in _record(ensemble, measures(plan, index)).items():
                if not done:
                    columns[name] = np.empty((len(indices), rows.shape[1]))
                columns[name][done : done + len(batch)] = rows
            done += len(batch)
    return columns


def check_memory(plan: Plan, realisations: int, remedy: str) -> None:
    """Refuse to hold so many realisations at once. `remedy` is the key that sets their number."""
    limit = MAX_SHOWN if plan.kind in ("paths", "snapshot") else MAX_HELD
    if realisations * plan.width > limit:
        raise WeakresetError(
            f"needs more memory than the limit of {limit:.0e} recorded numbers. Make it at most "
            f"{limit // plan.width}, or record less.",
            (remedy,),
        )


def _record(ensemble: Ensemble, wanted: dict[str, Measure]) -> Fields:
    if ensemble.plan.kind == "first_passage":
        (prefix,), (times, above) = wanted, ensemble.passages()
        return {f"{prefix}time": times[:, None], f"{prefix}above": above[:, None]}
    kept: dict[str, Fields] = {}
    for first, chunk in ensemble.chunks():
        for prefix, measure in wanted.items():
            # A contiguous array is summed in one order, whatever else is in the batch.
            with np.errstate(over="ignore"):  # a run that is blowing up will say so itself
                fields = measure.record(np.ascontiguousarray(chunk[measure.variable]), first)
            kept[prefix] = measure.combine(kept[prefix], fields) if first else fields
    return {
        prefix + name: values
        for prefix, measure in wanted.items()
        for name, values in measure.finish(kept[prefix]).items()
    }
