"""What a table or figure records of its origin. It holds no date, path, cores or shard size."""

from functools import cache
from importlib.metadata import version
from platform import python_version
from typing import Any

from weakreset.data.outline import Outline

_LIBRARIES = ("llvmlite", "matplotlib", "numba", "numpy", "pandas", "pyarrow", "scipy", "sympy")


@cache
def libraries() -> list[str]:
    """The versions, in this process, of all that can change a number or a picture."""
    return sorted(
        [f"python {python_version()}", *(f"{name} {version(name)}" for name in _LIBRARIES)]
    )


def origin_of_study(study: Outline) -> dict[str, Any]:
    return {
        "study": study.name,
        "seed": study.seed,
        "realisations": study.realisations,
        "methods": study.methods,
        "curves": [curve.identity for curve in study.curves],
    }


def origin_of_figure(name: str, studies: list[Outline]) -> dict[str, Any]:
    origins = {study.name: origin_of_study(study) for study in studies}
    return {"figure": name, "seed": studies[0].master_seed, "studies": origins}
