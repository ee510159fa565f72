"""Takes a study through the stages of the workflow, with memory in place of files."""

import json
import math
from collections.abc import Callable
from concurrent.futures import Executor, Future
from dataclasses import replace
from functools import lru_cache
from typing import Any
from weakref import WeakValueDictionary

from weakreset.api.workers import workers
from weakreset.errors import WeakresetError
from weakreset.measure.common import Fields
from weakreset.measure.pilot import completed, piloted, pilots
from weakreset.measure.programs import program_for
from weakreset.measure.record import check_memory, record
from weakreset.measure.reduce import Runs, failed
from weakreset.model.document import Document
from weakreset.study.cost import cost_warnings, oversized
from weakreset.study.definition import Definition
from weakreset.study.plan import Bins, Plan, Stepping, in_ranges
from weakreset.study.planner import plan_curve
from weakreset.study.table import Table
from weakreset.theory.predict import predict

_PIECE = 3e7  # steps, which take some tenths of a second
_PIECE_RECORD = 1e7  # numbers, which a worker must copy to send them
_MAX_PIECES = 1000  # of one curve and method
_THEORY_WORK = 3e7
_MIN_LANES = 32  # with fewer, a kernel that vectorises over realisations slows down

Progress = Callable[[float], None]  # is told of each further share of the work that is done

# This process, and any that it forks, find a study here with its algebra done.
_running: WeakValueDictionary[str, Definition] = WeakValueDictionary()


def planned(study: Definition) -> list[Plan]:
    """The plans without their pilot runs. Whatever can be refused quickly is refused here."""
    plans = [plan_curve(curve) for curve in study.curves]
    with study.document.blame():
        for method in study.simulated:
            program_for(study, method)
            for plan in plans:
                check_memory(plan, study.realisations, "realisations")
    return plans


def execute(
    study: Definition,
    plans: list[Plan],
    cores: int | None,
    progress: Progress,
    warn: Callable[[str], None],
) -> Table:
    """The table of a study, as the workflow gives it. `warn` is told early of a long simulation."""
    _running[packed := json.dumps(study.document.as_json())] = study

    def start(share: float, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        future = pool.submit(function, *arguments)
        future.add_done_callback(lambda _: progress(share / work))
        return future

    def simulate(plan: Plan, method: str) -> list[Future[Fields]]:
        if study.is_optional(method) and oversized(plan, method, study.realisations):
            return []
        arguments = program_for(study, method), plan, study.seed, method
        pieces = _pieces(plan, method, study.realisations, cores or 1)
        return [start(plan.work(method) * len(p), record, *arguments, p) for p in pieces]

    with workers(cores) as pool, study.document.blame():
        plans = _piloted(pool, study, packed, plans)
        ensembles = [(plan, method) for plan in plans for method in study.simulated]
        costs = [w for plan, m in ensembles for w in cost_warnings(plan, m, study.realisations)]
        for warning in costs:
            warn(warning)
        work = study.realisations * sum(plan.work(method) for plan, method in ensembles)
        work += _THEORY_WORK * len(plans)
        theories = [start(_THEORY_WORK, _solve, packed, i, plan) for i, plan in enumerate(plans)]
        tables = [Table.noting(*study.left_out, *(w for p in plans for w in p.warnings), *costs)]
        # Only a few ensembles are under way at a time, so that memory does not grow with them.
        running = [simulate(*ensemble) for ensemble in ensembles[: cores or 0]]
        solved = [theory.result() for theory in theories]
        for i, (plan, method) in enumerate(ensembles):
            running += [simulate(*ensemble) for ensemble in ensembles[i + (cores or 0) :][:1]]
            tables.append(_merged(study, plan, method, running.pop(0)))
    return Table.joined(tables + solved).cross_checked()


def _merged(study: Definition, plan: Plan, method: str, pieces: list[Future[Fields]]) -> Table:
    if not pieces:
        return Table.noting(str(oversized(plan, method, study.realisations)))
    try:
        records = [piece.result() for piece in pieces]
    except WeakresetError:
        if not study.is_optional(method):
            raise
        for piece in pieces:
            piece.cancel()
        return failed(method)
    return Runs(plan, method, records.copy).table()


def _piloted(pool: Executor, study: Definition, packed: str, plans: list[Plan]) -> list[Plan]:
    """The methods take turns, so that their kernels are compiled side by side."""
    methods = pilots(study, plans[0])
    calls = [
        [
            [pool.submit(_pilot, packed, replace(plan, points=[point]), m) for m in methods]
            for point in plan.points
        ]
        for plan in plans
    ]
    return [
        completed(plan, {m: [row[i].result() for row in rows] for i, m in enumerate(methods)})
        for plan, rows in zip(plans, calls, strict=True)
    ]


def _pieces(plan: Plan, method: str, realisations: int, cores: int) -> list[range]:
    """Ranges that are short enough to show progress. Their lengths change no result."""
    fewest = _MIN_LANES if plan.points[0].sites == 1 else 1
    count = min(realisations * plan.work(method) / _PIECE, realisations / fewest, _MAX_PIECES)
    count = cores * max(1, round(max(count, realisations * plan.width / _PIECE_RECORD) / cores))
    return in_ranges(realisations, math.ceil(realisations / count))


def _pilot(packed: str, plan: Plan, method: str) -> tuple[Stepping, Bins]:
    return piloted(_study(packed), plan, plan.points[0], method)


def _solve(packed: str, index: int, plan: Plan) -> Table:
    return predict(_study(packed).curves[index], plan)


def _study(packed: str) -> Definition:
    """A study travels to a worker as text, since its compiled formulas cannot be pickled."""
    return _running.get(packed) or _unpacked(packed)


@lru_cache(maxsize=1)
def _unpacked(packed: str) -> Definition:
    return Definition(Document.from_json(json.loads(packed)), "study")
