"""Which methods can serve which measure, as far as the form of a model decides it."""

from typing import get_args

from weakreset.errors import Unavailable
from weakreset.model.process import process_of
from weakreset.model.system import System
from weakreset.study.plan import SIMULATED
from weakreset.study.schema import Method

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


def refusal(system: System, kind: str, method: str, reason: str) -> Unavailable:
    others = [m for m in METHODS if m != method and not obstacle(system, kind, m)]
    return Unavailable(
        f"cannot include {method}: {reason}. Try {', '.join(others)}, or leave 'methods' out to "
        "get all that work.",
        ("methods",),
    )
