"""What a table or figure records of its origin: no date, path, core count or shard size."""

from typing import Any

from weakreset.files import fingerprint
from weakreset.study.definition import Definition


def origin_of_study(study: Definition) -> dict[str, Any]:
    return {
        "study": study.name,
        "seed": study.seed,
        "realisations": study.realisations,
        "methods": study.simulated,
        "curves": [curve.identity for curve in study.curves],
        "code": fingerprint("simulate"),
    }


def origin_of_figure(name: str, seed: int, studies: list[Definition]) -> dict[str, Any]:
    return {
        "figure": name,
        "seed": seed,
        "code": {stage: fingerprint(stage) for stage in ("simulate", "theory", "plot")},
        "studies": {s.name: origin_of_study(s) | {"methods": s.methods} for s in studies},
    }
