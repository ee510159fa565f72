"""Which methods can serve a study, as far as the form of its model decides it."""

from weakreset.data.methods import METHODS
from weakreset.errors import TooRare, Unavailable
from weakreset.measures import solvers_of
from weakreset.model.process import PROCESSES
from weakreset.model.system import System


def serves(method: str, kind: str) -> bool:
    """Whether a method has anything to say about a kind of measure, for any model at all."""
    return METHODS[method].simulated or method in solvers_of(kind)


def obstacle(system: System, kind: str, method: str) -> str | None:
    """Why a method cannot apply, if that is plain without solving anything."""
    if not serves(method, kind):
        return f"there is no such theory of {kind}"
    if not METHODS[method].simulated:
        return solvers_of(kind)[method].obstacle(system)
    try:
        PROCESSES[METHODS[method].process](system)
    except Unavailable as error:
        return error.message
    return None


def applicable(system: System, kind: str) -> tuple[list[str], list[str]]:
    """The methods for a study that lists none, and a note on each other that its measure has."""
    reasons = {name: obstacle(system, kind, name) for name in METHODS if serves(name, kind)}
    notes = [f"no {method}: {reason}" for method, reason in reasons.items() if reason]
    return [method for method, reason in reasons.items() if not reason], notes


def refusal(method: str, error: Unavailable) -> Unavailable:
    """Only `jump` is sure to apply: whether another method does may show only in its solve."""
    remedy = "Try jump, or leave 'methods' out to get all that work"
    if isinstance(error, TooRare):
        remedy = "Move the threshold closer, or lower the barrier"
    return Unavailable(f"cannot include {method}: {error.message}. {remedy}.", ("methods",))
