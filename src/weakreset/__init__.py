"""Simulation and theory for systems with frequent weak resetting.

The names in `__all__`, and the modules `checks`, `marks` and `style`, are the whole public
interface. docs/api.md describes them.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from weakreset.api.project import Project, load_project
    from weakreset.api.study import Study, load_study
    from weakreset.derive.fixed_points import FixedPoint
    from weakreset.derive.model import Model, load_model
    from weakreset.errors import WeakresetError
    from weakreset.files import snakefile
    from weakreset.results.result import Result

__all__ = [
    "FixedPoint",
    "Model",
    "Project",
    "Result",
    "Study",
    "WeakresetError",
    "load_model",
    "load_project",
    "load_study",
    "snakefile",
]

# Imported on first use, so that a job or `--help` loads only the libraries that it needs.
_HOMES = {
    "FixedPoint": "derive.fixed_points",
    "Model": "derive.model",
    "Project": "api.project",
    "Result": "results.result",
    "Study": "api.study",
    "WeakresetError": "errors",
    "load_model": "derive.model",
    "load_project": "api.project",
    "load_study": "api.study",
    "snakefile": "files",
}


def __getattr__(name: str) -> Any:
    if name in ("checks", "marks", "style"):
        return import_module(f"weakreset.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module 'weakreset' has no attribute '{name}'")
    return getattr(import_module(f"weakreset.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
