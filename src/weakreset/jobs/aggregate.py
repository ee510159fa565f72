"""Merges the shards of a study into its table, as a stream, and settles what is in doubt."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import chain, groupby
from typing import TYPE_CHECKING, Any

from weakreset.data.methods import METHODS
from weakreset.data.notes import absence, worded
from weakreset.data.outline import Outline
from weakreset.data.plan import Plan
from weakreset.data.provenance import origin_of_study
from weakreset.data.storage import FailedRun, Records
from weakreset.jobs import layout
from weakreset.jobs.job import Job, Runner
from weakreset.jobs.plan import PlanStudy
from weakreset.jobs.simulate import Simulate
from weakreset.jobs.tables import TableJob
from weakreset.study.chosen import keys_of, most_demanding

if TYPE_CHECKING:
    from weakreset.data.table import Table
    from weakreset.measures.runs import Runs


@dataclass(eq=False)
class Aggregate(TableJob):
    STAGE, OUTPUTS = "aggregate", (layout.TABLE,)
    study: Outline
    plans: PlanStudy
    ensembles: list[list[Simulate]]  # the shards of each curve and method

    @property
    def identity(self) -> Any:
        study = self.study
        settling = study.is_counted, study.precision, study.budget, study.solved
        notes, fitted = worded(study.notes), self.plans.inputs
        return [self.origin, study.optional, notes, study.measured_optimum, settling, fitted]

    @property
    def origin(self) -> dict[str, Any]:
        own = {"methods": self.study.simulated, "code": self.ensembles[0][0].code}
        return origin_of_study(self.study) | own

    @property
    def needs(self) -> list[Job[Any]]:
        shards = (shard for shards in self.ensembles for shard in shards)
        return [self.plans, *self.plans.needs, *shards]

    def start(self, runner: Runner) -> Callable[[], "Table"]:
        from weakreset.data.table import Table

        def finish() -> Table:
            plans, study = runner.result(self.plans), self.study
            notes = Table(notes=[*study.notes, *plans.notes(), *plans.costs(study.realisations)])
            tables = [
                table
                for _, ensembles in groupby(self.ensembles, lambda shards: shards[0].curve)
                for table in self._of_curve(list(ensembles), runner)
            ]
            chosen = most_demanding(table.chosen for table in tables)
            return replace(Table.joined([notes, *tables]), chosen=chosen)

        return finish

    def _of_curve(self, ensembles: list[list[Simulate]], runner: Runner) -> Iterator["Table"]:
        from weakreset.data.table import Table

        leaders: list[Plan] = []
        for shards in ensembles:
            if note := shards[0].left_out(runner):
                yield Table(notes=[note])
                continue
            try:
                table, plans = self._settled(shards, runner, leaders)
            except FailedRun:
                if (method := shards[0].method) not in self.study.optional:
                    raise
                # The note names no run, since which one fails first depends on the shards.
                reason = (
                    "a run of it went wrong, as when an SDE strays past 0 and blows up. Add "
                    f"'absorb' at such an edge, or name {method} in 'methods' to see where."
                )
                yield Table(notes=[absence(method, reason)])
                continue
            leaders = leaders or plans
            yield table

    def _settled(
        self, shards: list[Simulate], runner: Runner, leaders: list[Plan]
    ) -> tuple["Table", list[Plan]]:
        """The table of one curve and method, and the plan that stands at each of its points."""
        from weakreset.data.table import Settled
        from weakreset.measures.runs import table_of
        from weakreset.study.optimum import with_optimum
        from weakreset.study.settling import Settling, Trial

        study, curve, method = self.plans.outline(runner), shards[0].curve, shards[0].method
        runs, program = runs_of(shards, runner), runner.result(self.plans).programs[method]
        trials, settled = [], []
        for i, found in enumerate(runs.found()):
            first = Trial(runs.at([i]), study.realisations, found)
            leader = leaders[i] if leaders and not METHODS[method].splits else None
            trial = Settling(study, method, program, runner).settled(first, leader)
            if trial.runs is not first.runs:
                settled.append(Settled(curve, i, method, trial.count, trial.plan.as_json()))
            # Its runs are let go, so that the memory does not grow with the points.
            trials.append((trial.plan, trial.count, trial.found, trial.notes))
        plans, counts, results, notes = map(list, zip(*trials, strict=True))
        table = table_of(results, method, study.along)
        table = table.changed(table.rows, [*chain(*notes)])
        if study.measured_optimum:
            table = with_optimum(table, study, curve)
        chosen = most_demanding(keys_of(plan, method) for plan in plans)
        chosen |= {} if study.is_counted else {"realisations": max(counts)}
        return replace(table, chosen=chosen, settled=settled), plans

    def samples(self, curve: int, method: str, runner: Runner) -> "list[Runs]":
        """The runs behind a curve, in independent parts. Settled ones are simulated once more."""
        from weakreset.measures.record import record
        from weakreset.measures.runs import Runs

        (shards,) = (s for s in self.ensembles if (s[0].curve, s[0].method) == (curve, method))
        settled = [s for s in runner.result(self).settled if (s.curve, s.method) == (curve, method)]
        program, parts = runner.result(self.plans).programs[method], []
        for one in settled:
            plan = Plan.from_json(one.plan)
            rows = record(program, plan, self.study.seed, method, range(one.realisations))
            parts.append(Runs(plan, method, [rows].copy))
        others = set(range(len(shards[0].plan(runner).points))) - {one.point for one in settled}
        return [*parts, *([runs_of(shards, runner).at(sorted(others))] if others else [])]


def runs_of(shards: list[Simulate], runner: Runner) -> "Runs":
    """All realisations of one curve and method."""
    from weakreset.measures.runs import Runs

    results = [runner.result(shard) for shard in shards]

    def read() -> Iterator[Records]:
        for result in results:
            yield from result

    return Runs(shards[0].plan(runner), shards[0].method, read)
