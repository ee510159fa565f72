"""The project's own studies, outside the workflow. The benchmarks use them too."""

from pathlib import Path
from typing import Any

import weakreset
from weakreset.jobs.plan import Plans, PlanStudy
from weakreset.jobs.runners import InMemory
from weakreset.model.document import Document

ROOT = Path(__file__).parents[1]


def paper_keys(name: str) -> dict[str, Any]:
    return Document.read(ROOT / "config.yaml").data["studies"][name]


def paper_study(name: str, **keys: Any) -> weakreset.Study:
    return weakreset.load_study(paper_keys(name), name=name).updated(**keys)


def plans_of(study: weakreset.Study) -> Plans:
    """The finished plans and the programs."""
    return InMemory().result(PlanStudy(study._definition.outline))


def example(name: str, **keys: Any) -> weakreset.Study:
    return weakreset.load_study(ROOT / "examples" / f"{name}.yaml").updated(**keys)
