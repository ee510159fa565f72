"""The memory and time that a job asks for. Each retry doubles both."""

import math
from functools import cache
from pathlib import Path

from weakreset.stages.common import Request, plan_of
from weakreset.study.plan import Plan

_BASE_MB = 700  # the interpreter and libraries, with room for the compiler
_BASE_MINUTES = {"plan": 10, "theory": 10, "check": 10}
_STEPS_PER_MINUTE = 1e9  # slow, to suit an old CPU and a model with costly functions
_NUMBERS_PER_MINUTE = 1e8


def needs(stage: str, request: Request, realisations: int, attempt: int) -> tuple[int, int]:
    """Megabytes and minutes. `realisations` is the size of the shard, for a simulation."""
    megabytes, minutes = float(_BASE_MB), float(_BASE_MINUTES.get(stage, 3))
    if stage == "simulate" and (plan := _plan(request["plan"])):
        state = max(point.sites for point in plan.points) * len(plan.state)
        megabytes += (32 * realisations * plan.width + 100 * state) / 1e6
        minutes += realisations * plan.work(request["method"]) / _STEPS_PER_MINUTE
    curves = [curve for found in request.get("studies", {}).values() for curve in found]
    for ensemble in (e for part in (request, *curves) for e in part.get("ensembles", ())):
        if plan := _plan(ensemble["plan"]):
            numbers = ensemble["realisations"] * plan.width
            minutes += numbers / _NUMBERS_PER_MINUTE
            megabytes += 300 * numbers / 1e6 if plan.kind in ("paths", "snapshot") else 0
    return math.ceil(megabytes) << (attempt - 1), math.ceil(minutes) << (attempt - 1)


def _plan(path: str) -> Plan | None:
    """None before the plan is made, as in a dry run. Snakemake asks again once it is."""
    return _read(path) if Path(path).exists() else None


@cache
def _read(path: str) -> Plan:
    return plan_of({"plan": path})
