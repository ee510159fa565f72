"""Takes a study through the stages of the workflow, with memory in place of files."""

import json
import math
from collections.abc import Callable
from concurrent.futures import Executor, Future
from functools import lru_cache
from typing import Any

from weakreset.api.workers import workers
from weakreset.errors import WeakresetError
from weakreset.measure.common import Fields
from weakreset.measure.pilot import with_bins
from weakreset.measure.programs import program_for
from weakreset.measure.record import check_memory, record
from weakreset.measure.reduce import Runs
from weakreset.model.document import Document
from weakreset.simulate.ensemble import precompile
from weakreset.study.definition import Curve, Definition
from weakreset.study.plan import Plan, in_ranges
from weakreset.study.planner import plan_curve
from weakreset.study.table import Table
from weakreset.theory.predict import predict

_PIECE = 3e7  # steps, which take some tenths of a second
_MAX_PIECES = 1000  # of one curve and method
_THEORY_WORK = 3e7
_MIN_LANES = 32  # with fewer, a kernel that vectorises over realisations slows down

Progress = Callable[[float], None]  # is told of each further share of the work that is done


def planned(study: Definition) -> list[Plan]:
    """The plans without their pilot runs. Whatever can be refused quickly is refused here."""
    plans = [plan_curve(curve) for curve in study.curves]
    with study.document.blame():
        for method in study.simulated:
            program_for(study, method)
            for plan in plans:
                check_memory(plan, study.realisations, "realisations")
    return plans


def execute(study: Definition, plans: list[Plan], cores: int | None, progress: Progress) -> Table:
    """The table of a study, with the rows in the order that the workflow gives them."""
    packed = json.dumps(study.document.as_json())
    work = sum(plan.work for plan in plans) * study.realisations * len(study.simulated)
    work += _THEORY_WORK * len(plans)

    def start(share: float, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        future = pool.submit(function, *arguments)
        future.add_done_callback(lambda _: progress(share / work))
        return future

    def simulate(plan: Plan, method: str) -> list[Future[Fields]]:
        arguments = program_for(study, method), plan, study.seed, method
        pieces = _pieces(plan, study.realisations, cores or 1)
        return [start(plan.work * len(piece), record, *arguments, piece) for piece in pieces]

    with workers(cores) as pool, study.document.blame():
        plans = _prepared(pool, study, plans)
        theories = [start(_THEORY_WORK, _solve, packed, i, plan) for i, plan in enumerate(plans)]
        ensembles = [(plan, method) for plan in plans for method in study.simulated]
        tables = [Table.noting(*study.left_out, *(w for plan in plans for w in plan.warnings))]
        # Only a few ensembles are under way at a time, so that memory does not grow with them.
        running = [simulate(*ensemble) for ensemble in ensembles[: cores or 0]]
        solved = [theory.result() for theory in theories]
        for i, (plan, method) in enumerate(ensembles):
            running += [simulate(*ensemble) for ensemble in ensembles[i + (cores or 0) :][:1]]
            tables.append(_merged(study, plan, method, running.pop(0)))
    return Table.joined(tables + solved)


def _merged(study: Definition, plan: Plan, method: str, pieces: list[Future[Fields]]) -> Table:
    """An SDE that nobody asked for may blow up without costing the other results."""
    try:
        records = [piece.result() for piece in pieces]
    except WeakresetError as error:
        if method == "jump" or study.schema.methods:
            raise
        for piece in pieces:
            piece.cancel()
        return Table.noting(f"no {method}: {error}")
    return Runs(plan, method, records.copy).table()


def _prepared(pool: Executor, study: Definition, plans: list[Plan]) -> list[Plan]:
    """The plans with their bins, once the kernels have been compiled side by side."""
    kernels = [pool.submit(precompile, program_for(study, m), plans[0]) for m in study.simulated]
    if plans[0].lacks_bins:
        program = program_for(study, "jump")
        plans = list(pool.map(with_bins, plans, [program] * len(plans)))
    for kernel in kernels:
        kernel.result()
    return plans


def _pieces(plan: Plan, realisations: int, cores: int) -> list[range]:
    """Ranges that are short enough to show progress. Their lengths change no result."""
    fewest = _MIN_LANES if plan.points[0].sites == 1 else 1
    count = min(realisations * plan.work / _PIECE, realisations / fewest, _MAX_PIECES)
    count = cores * max(1, round(count / cores))
    return in_ranges(realisations, math.ceil(realisations / count))


def _solve(packed: str, index: int, plan: Plan) -> Table:
    return predict(_curves(packed)[index], plan)


@lru_cache(maxsize=1)
def _curves(packed: str) -> list[Curve]:
    """A study travels to a worker as text, since its compiled formulas cannot be pickled."""
    return Definition(Document.from_json(json.loads(packed)), "study").curves
