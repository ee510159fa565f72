"""Plans a study and generates its programs, so that no simulation job needs algebra.

Its pilot runs also fill the kernel cache, once, before the simulation jobs fan out.
"""

from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from weakreset.data.grids import Bins
from weakreset.data.notes import Note, worded
from weakreset.data.outline import Outline
from weakreset.data.plan import Plan, Stepping
from weakreset.data.provenance import NUMERICAL
from weakreset.files import read_json, write_json
from weakreset.jobs import layout
from weakreset.jobs.job import Job, Runner
from weakreset.measures import module_of
from weakreset.simulate.compile.program import Program
from weakreset.simulate.kernels.traits import KERNELS, modules_of
from weakreset.study.cost import cost_warnings

if TYPE_CHECKING:
    from weakreset.data.table import Table


class Plans(NamedTuple):
    curves: list[Plan]
    programs: dict[str, Program]  # by method

    def notes(self) -> list[Note]:
        return [note for plan in self.curves for note in plan.notes]

    def costs(self, realisations: int) -> list[Note]:
        """A warning for each simulation that will take long."""
        pairs = ((plan, method) for plan in self.curves for method in self.programs)
        return [note for pair in pairs for note in cost_warnings(*pair, realisations)]


@dataclass(eq=False)
class PlanStudy(Job[Plans]):
    STAGE, OUTPUTS = "plan", (layout.PLAN,)
    LIBRARIES = NUMERICAL
    study: Outline
    fit: "Job[Table] | None" = None  # if the measure is predicted at its estimates

    @property
    def label(self) -> str:
        return self.study.name

    @property
    def identity(self) -> Any:
        study = self.study
        return [[c.of_runs for c in study.curves], study.simulated, study.is_map, self.inputs]

    @property
    def needs(self) -> list[Job[Any]]:
        return [self.fit] if self.fit else []

    def outline(self, runner: Runner) -> Outline:
        """The study as it is planned."""
        from weakreset.study.estimates import at_estimates

        return at_estimates(self.study, runner.result(self.fit).rows) if self.fit else self.study

    @property
    def modules(self) -> list[str]:
        return modules_to_simulate(self.study.kind)

    def start(self, runner: Runner) -> Callable[[], Plans]:
        from weakreset.study.definition import Definition
        from weakreset.study.planner import completed, pilots_for, plan_curve
        from weakreset.study.programs import program_for

        study = Definition.of(outline := self.outline(runner))
        plans = [plan_curve(curve) for curve in study.curves]
        programs = {method: program_for(study, method) for method in self.study.simulated}
        # The methods take turns, so that their kernels are compiled side by side.
        methods = pilots_for(self.study.simulated, plans[0])
        calls = [
            [
                {
                    m: runner.submit(pilot, outline, replace(plan, points=[point]), m)
                    for m in methods
                }
                for point in plan.points
            ]
            for plan in plans
        ]

        def finish() -> Plans:
            found = (
                [{m: call.result() for m, call in row.items()} for row in rows] for rows in calls
            )
            return Plans(list(map(completed, plans, found)), programs)

        return finish

    def messages(self, result: Plans) -> Iterator[str]:
        for warning in worded([*result.notes(), *result.costs(self.study.realisations)]):
            yield f"Warning for {self.study.name}: {warning}"

    def save(self, result: Plans) -> None:
        programs = {method: asdict(program) for method, program in result.programs.items()}
        curves = [plan.as_json() for plan in result.curves]
        write_json(Path(self.outputs[0]), {"curves": curves, "programs": programs})

    def load(self) -> Plans:
        stored = read_json(Path(self.outputs[0]))
        programs = {method: Program(**fields) for method, fields in stored["programs"].items()}
        return Plans(list(map(Plan.from_json, stored["curves"])), programs)


def modules_to_simulate(kind: str) -> list[str]:
    return [module_of(kind, "settings"), module_of(kind, "estimator"), *modules_of(*KERNELS)]


def pilot(study: Outline, plan: Plan, method: str) -> tuple[Stepping, Bins]:
    """The pilot runs of one method, for a plan of one point."""
    from weakreset.study.definition import Definition
    from weakreset.study.pilot import piloted

    return piloted(Definition.of(study), plan, plan.points[0], method)
