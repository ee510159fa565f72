"""Works out a curve's plan and its programs, so that no simulation job needs algebra.

Its pilot runs also fill the kernel cache, once, before the simulation jobs fan out.
"""

from dataclasses import asdict
from pathlib import Path

from weakreset.files import write_json
from weakreset.measure.programs import program_for
from weakreset.stages.common import Request, curve_of
from weakreset.study.cost import cost_warnings
from weakreset.study.planner import plan_curve


def run(request: Request, output: Path) -> None:
    study = (curve := curve_of(request)).study
    plan = plan_curve(curve)
    if study.simulated:
        from weakreset.measure.pilot import pilots, with_pilots  # only this needs numba

        plan = with_pilots(study, plan, pilots(study, plan))
    programs = {method: asdict(program_for(study, method)) for method in study.simulated}
    write_json(output, {"plan": plan.as_json(), "programs": programs})
    costs = (w for m in study.simulated for w in cost_warnings(plan, m, request["realisations"]))
    for warning in (*plan.warnings, *costs):
        print(f"Warning for {study.name}: {warning}")
