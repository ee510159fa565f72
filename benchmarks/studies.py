"""The project's own studies, outside the workflow. The tests use them too."""

from pathlib import Path
from typing import Any

import weakreset
from weakreset.measure.pilot import pilots, with_pilots
from weakreset.model.document import Document
from weakreset.study.definition import Curve
from weakreset.study.plan import Plan
from weakreset.study.planner import plan_curve

ROOT = Path(__file__).parents[1]


def paper_keys(name: str) -> dict[str, Any]:
    return Document.read(ROOT / "config.yaml").data["studies"][name]


def paper_study(name: str, **keys: Any) -> weakreset.Study:
    return weakreset.load_study(paper_keys(name), name=name).updated(**keys)


def piloted_plan(curve: Curve) -> Plan:
    plan = plan_curve(curve)
    return with_pilots(curve.study, plan, pilots(curve.study, plan))


def example(name: str, **keys: Any) -> weakreset.Study:
    return weakreset.load_study(ROOT / "examples" / f"{name}.yaml").updated(**keys)
