"""The measures. Each has a folder here, whose name is its `kind`, with four modules:

    settings.py    `Settings`: the measure's keys in a study file, and when a run is sampled
    estimator.py   `Estimator`: what a run records, and how the records become results
    theory.py      `SOLVERS`: a solver for each theoretical method that can predict it
    plot.py        `quantities`: its results, with the labels and axes of their default figure

Each is imported only when it is needed, so a simulation job never loads SymPy or matplotlib.
docs/extending.md walks through a new measure.
"""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from weakreset.data.fit import quantities_of_fit
from weakreset.data.methods import METHODS
from weakreset.data.quantity import OPTIMA

if TYPE_CHECKING:
    from weakreset.data.outline import Outline
    from weakreset.data.plan import Plan, Point
    from weakreset.data.quantity import Quantity
    from weakreset.measures.estimator import BaseEstimator
    from weakreset.measures.settings import BaseSettings
    from weakreset.theory.solver import Solver

KINDS = sorted(file.parent.name for file in Path(__file__).parent.glob("*/settings.py"))


def module_of(kind: str, part: Literal["settings", "estimator", "theory", "plot"]) -> str:
    return f"{__name__}.{kind}.{part}"


def settings_of(kind: str) -> "type[BaseSettings]":
    return import_module(module_of(kind, "settings")).Settings


def estimators_at(plan: "Plan", point: "Point", method: str = "jump") -> "list[BaseEstimator]":
    """The measure's estimators at one point of a plan, one for each observed variable."""
    module = import_module(module_of(plan.kind, "estimator"))
    estimator = module.Weighted if METHODS[method].splits else module.Estimator
    return [estimator.of(plan, point, variable) for variable in plan.variables]


def solvers_of(kind: str) -> "dict[str, Solver]":
    return import_module(module_of(kind, "theory")).SOLVERS


def quantities_in(study: "Outline") -> "dict[str, Quantity]":
    """Those of its measure and of its fit, and those that it derives."""
    derived = {one.quantity.name: one.quantity for one in study.derived}
    fitted = quantities_of_fit(study.fit) if study.fit else {}
    return quantities_of(study.settings, study.along) | fitted | derived


def quantities_of(settings: dict[str, Any], along: str | None) -> "dict[str, Quantity]":
    if not settings["kind"]:
        return {}
    listed = import_module(module_of(settings["kind"], "plot")).quantities(settings, along)
    return {quantity.name: quantity for quantity in listed} | (OPTIMA if along else {})
