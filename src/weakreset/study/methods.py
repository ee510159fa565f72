"""Which methods can serve a study, as far as the form of its model decides it."""

from weakreset.data.methods import METHODS
from weakreset.data.notes import Note, absence
from weakreset.data.plan import Regime
from weakreset.errors import TooRare, Unavailable
from weakreset.measures import settings_of, solvers_of
from weakreset.measures.settings import BaseSettings
from weakreset.model.process import PROCESSES
from weakreset.model.system import System


def serves(method: str, kind: str) -> bool:
    """Whether a method has anything to say about a kind of measure, for any model at all."""
    if METHODS[method].splits:
        return settings_of(kind).REGIME is Regime.PASSAGE
    return METHODS[method].simulated or method in solvers_of(kind)


def obstacle(system: System, measure: BaseSettings, method: str) -> str | None:
    """Why a method cannot apply, if that is plain without solving anything."""
    if not serves(method, measure.kind):
        what = "it gives only passage times" if METHODS[method].splits else None
        return what or f"there is no such theory of {measure.kind}"
    if system.protocol and method != "jump":
        return f"it cannot follow {system.protocol}"
    if not METHODS[method].simulated:
        return solvers_of(measure.kind)[method].obstacle(system)
    if METHODS[method].splits:
        return _no_splitting(system)
    try:
        process = PROCESSES[METHODS[method].process](system)
    except Unavailable as error:
        return error.message
    if process.common and measure.needs_exact_states():
        return "its copies share a noise, with which this measure is not simulated"
    return None


def _no_splitting(system: System) -> str | None:
    features = {"copies": system.has_copies, "t": system.forced}
    return next(
        (f"it is not for a model with {name}" for name, has in features.items() if has), None
    )


def applicable(system: System, measure: BaseSettings) -> tuple[list[str], list[Note]]:
    """The methods for a study that lists none, and a note on each other that its measure has."""
    usual = (name for name, m in METHODS.items() if serves(name, measure.kind) and not m.splits)
    reasons = {name: obstacle(system, measure, name) for name in usual}
    notes = [absence(method, reason) for method, reason in reasons.items() if reason]
    return [method for method, reason in reasons.items() if not reason], notes


def refusal(method: str, error: Unavailable) -> Unavailable:
    """Only `jump` is sure to apply: whether another method does may show only in its solve."""
    remedy = "Try jump, or leave 'methods' out to get all that work"
    if isinstance(error, TooRare):
        remedy = "Try weighted_ensemble, or move the threshold closer"
    return Unavailable(f"cannot include {method}: {error.message}. {remedy}.", ("methods",))
