"""What a table or figure records of its origin. It holds no date, path, cores or shard size."""

from collections.abc import Iterable
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from platform import python_version, python_version_tuple
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:  # it needs NumPy, which a job that only copies files should not wait for
    from weakreset.data.outline import Outline

# The libraries that can change a simulated number, a table and a picture.
NUMERICAL = ("llvmlite", "numba", "numpy", "scipy", "sympy")
TABULAR = (*NUMERICAL, "pandas", "pyarrow")
GRAPHICAL = (*TABULAR, "matplotlib")


def versions(names: Iterable[str]) -> list[str]:
    """Those of Python's language and of these libraries, as far as they are installed."""
    python = "python " + ".".join(python_version_tuple()[:2])
    return sorted({python, *filter(None, map(_installed, names))})


def libraries() -> list[str]:
    """The versions, in this process, of all that can change a number or a picture."""
    return sorted([f"python {python_version()}", *map(_installed, GRAPHICAL)])


@cache
def _installed(name: str) -> str:
    try:
        return f"{name} {version(name)}"
    except PackageNotFoundError:
        return ""


def origin_of_study(study: "Outline") -> dict[str, Any]:
    return {
        "study": study.name,
        "seed": study.seed,
        "realisations": study.realisations,
        "methods": study.methods,
        "curves": [curve.identity for curve in study.curves],
    } | ({"fit": study.fit.identity} if study.fit else {})


def origin_of_figure(name: str, studies: list["Outline"]) -> dict[str, Any]:
    origins = {study.name: origin_of_study(study) for study in studies}
    return {"figure": name, "seed": studies[0].master_seed if studies else None, "studies": origins}
