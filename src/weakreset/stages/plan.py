"""Works out a curve's plan and its programs, so that no simulation job needs algebra."""

from dataclasses import asdict
from pathlib import Path

from weakreset.files import write_json
from weakreset.measure.programs import program_for, programs_for
from weakreset.stages.common import Request, curve_of
from weakreset.study.planner import plan_curve


def run(request: Request, output: Path) -> None:
    curve = curve_of(request)
    if (plan := plan_curve(curve)).lacks_bins:
        from weakreset.measure.pilot import with_bins  # only this needs numba

        with curve.study.document.blame():
            plan = with_bins(plan, program_for(curve.study, "jump"))
    programs = {method: asdict(program) for method, program in programs_for(curve.study).items()}
    write_json(output, {"plan": plan.as_json(), "programs": programs})
