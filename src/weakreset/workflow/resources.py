"""The memory and time that a job asks for. Each retry doubles both."""

import math
from pathlib import Path
from typing import Any

from weakreset.data.plan import Plan
from weakreset.jobs.aggregate import Aggregate
from weakreset.jobs.fit import Fit
from weakreset.jobs.job import Job
from weakreset.jobs.plan import PlanStudy
from weakreset.jobs.simulate import Simulate
from weakreset.jobs.solve import Solve
from weakreset.measures.sizes import width

_BASE_MB = 1000  # the libraries, the compiler, and the two Snakemake processes that ride along
_BASE_MINUTES = 5
_MINUTES_PER_CURVE = 5  # to plan or to solve it
_FITTED_PER_MINUTE = 200  # rows
_STEPS_PER_MINUTE = 1e9  # slow, to suit an old CPU and a model with costly functions
# To merge. Both rates are a fifth of those measured or less, to suit a network disk.
_NUMBERS_PER_MINUTE, _SHARDS_PER_MINUTE = 1e8, 3000


def needs(job: Job[Any], attempt: int) -> tuple[int, int]:
    """Megabytes and minutes."""
    megabytes, minutes = float(_BASE_MB), float(_BASE_MINUTES)
    if isinstance(job, PlanStudy | Solve):
        minutes += _MINUTES_PER_CURVE * len(job.study.curves)
    if isinstance(job, Fit) and (fit := job.study.fit):
        minutes += len(fit.methods) * (10 + len(fit.data.times) / _FITTED_PER_MINUTE)
    if isinstance(job, Aggregate) and (job.study.open_keys or not job.study.is_counted):
        # Few points need their whole budget, and a retry covers a study in which all do.
        points = sum(len(curve.identity["swept"]) for curve in job.study.curves)
        minutes += job.study.budget * len(job.study.simulated) * (points + 2)
    if isinstance(job, Simulate) and (plan := _plan(job)):
        state = max(point.sites for point in plan.points) * len(plan.state)
        megabytes += (32 * len(job.indices) * width(plan) + 100 * state) / 1e6
        minutes += len(job.indices) * plan.work(job.method) / _STEPS_PER_MINUTE
    minutes += len(job.needs) // _SHARDS_PER_MINUTE
    for shard in job.needs:
        if isinstance(shard, Simulate) and (plan := _plan(shard)):
            numbers = len(shard.indices) * width(plan)
            # A passage stores one time, but the merge leaves it out of every bin in turn.
            bins = sum(count for point in plan.points for *_, count in point.bins.values())
            minutes += (numbers + len(shard.indices) * bins) / _NUMBERS_PER_MINUTE
            megabytes += 300 * numbers / 1e6 if shard.study.single_runs else 0
    return math.ceil(megabytes) << (attempt - 1), math.ceil(minutes) << (attempt - 1)


def _plan(shard: Simulate) -> Plan | None:
    """None before the plan is made, as in a dry run. Snakemake asks again once it is."""
    return shard.plans.stored.curves[shard.curve] if Path(shard.inputs[0]).exists() else None
