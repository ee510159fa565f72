"""Which methods can serve which measure, as far as the form of a model decides it."""

from typing import get_args

import sympy

from weakreset.errors import TooRare, Unavailable, WeakresetError
from weakreset.model.expressions import REDUCTIONS
from weakreset.model.process import process_of
from weakreset.model.system import System, is_collective
from weakreset.study.plan import SIMULATED
from weakreset.study.schema import Measure, Method

METHODS: tuple[str, ...] = get_args(Method)

_SOLVED = ("exact", "fokker_planck", "mean_drift")
_THEORY = {
    "paths": ("deterministic",),
    "stationary": (*_SOLVED, "lna", "deterministic"),
    "first_passage": (*_SOLVED, "lna", "deterministic"),
    "spectrum": ("lna",),
    "pair_covariance": _SOLVED,
    "snapshot": (),
    "moments": (*_SOLVED, "lna", "deterministic"),
    "distribution": (*_SOLVED, "lna"),
}


def check_measure(system: System, measure: Measure, observed: list[sympy.Expr]) -> None:
    """Refuse a measure that no method could apply to this model."""
    first, over = observed[0], getattr(measure, "over", None)
    reduces_once = first.func in REDUCTIONS.values() and not is_collective(first.args[0])
    passage = measure.kind == "first_passage"
    problems = {
        "has no kernel on a lattice. Measure 'moments' or a 'distribution' instead.": (
            passage and system.dimensions
        ),
        'must reduce over the copies once. Define an observable such as "max(x)", and name it as '
        "the 'variable'.": (
            passage and (system.has_copies or is_collective(first)) and not reduces_once
        ),
        "is a spectrum over wavenumber, which needs a field on a lattice. Use 'over: frequency'.": (
            over == "wavenumber" and (not system.dimensions or any(map(is_collective, observed)))
        ),
        "compares two copies, which a lattice cannot have. Measure a 'spectrum' instead.": (
            measure.kind == "pair_covariance" and system.dimensions
        ),
        "compares two copies. Add 'copies: 100', with 'hits: each' for any clock that reads the "
        "state, and leave reductions out of 'of'.": (
            measure.kind == "pair_covariance" and (not system.has_copies or is_collective(first))
        ),
    }
    for message, found in problems.items():
        if found:
            raise WeakresetError(message, ("measure",))


def obstacle(system: System, kind: str, method: str) -> str | None:
    """Why a method cannot apply, if that is plain without solving anything."""
    if method not in (*SIMULATED, *_THEORY[kind]):
        return f"there is no such theory of {kind}"
    timed = [event.name for event in system.events if event.wait]
    if timed and method in ("sde", "fokker_planck", "lna"):
        return f"the expansion assumes Poisson timing, and '{timed[0]}' has a 'wait' clock"
    if timed and method == "exact":
        return f"its equations assume Poisson timing, and '{timed[0]}' has a 'wait' clock"
    if system.dimensions and method in _SOLVED:
        return "it is not solved on a lattice"
    return None


def applicable(system: System, kind: str) -> tuple[list[str], list[str]]:
    """The methods for a study that lists none, and a note on each other that its measure has."""
    reasons = {method: obstacle(system, kind, method) for method in (*SIMULATED, *_THEORY[kind])}
    try:
        process_of(system, "sde")
    except Unavailable as error:
        reasons["sde"] = error.message
    methods = [method for method in METHODS if method in reasons and not reasons[method]]
    return methods, [f"no {method}: {reason}" for method, reason in reasons.items() if reason]


def refusal(method: str, error: Unavailable) -> Unavailable:
    """Only `jump` is sure to apply: whether another method does may show only in its solve."""
    remedy = "Try jump, or leave 'methods' out to get all that work"
    if isinstance(error, TooRare):
        remedy = "Move the threshold closer, or lower the barrier"
    return Unavailable(f"cannot include {method}: {error.message}. {remedy}.", ("methods",))
