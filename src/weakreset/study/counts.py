"""Whether a sweep is over a count, such as a number of servers, or over a rate."""

import math
from typing import TYPE_CHECKING

import sympy

from weakreset.errors import WeakresetError
from weakreset.model.expressions import REDUCTIONS, STEPS, evaluate, names_in
from weakreset.model.system import System, Values

if TYPE_CHECKING:
    from weakreset.study.definition import Definition


def sweeps_a_count(study: "Definition", points: list[Values]) -> bool:
    """It is one if a value in between would break a whole number, as in `start: f*N`.

    Whole values that meet a count, as in `min(n, c)`, are taken for one too.
    """
    assert study.along
    system, swept = study.system, [point[study.along] for point in points]
    inside = swept[0] + (swept[1] - swept[0]) / math.pi
    wholes = _whole_terms(system)
    try:
        first, between = (system.values(points[0] | {study.along: v}) for v in (swept[0], inside))
        system.shape(between)
        for term in wholes:
            if term.free_symbols <= system.parameters:
                value = evaluate(term, between)
                if not math.isclose(value, round(value), rel_tol=1e-12):
                    return True
    except WeakresetError:
        return True
    has_counts = system.has_copies or bool(wholes)
    if not (has_counts and all(value.is_integer() for value in swept)):
        return False
    moved = {name for name in first if first[name] != between[name]}
    return bool(moved & _beside_the_state(study, wholes))


def _whole_terms(system: System) -> list[sympy.Expr]:
    """The starts and jumps of counts, and the numbers of hits and of trials."""
    terms = [event.hits for event in system.events if event.hits is not None]
    draws = [draw for event in system.events for draw in event.shared_draws + event.draws]
    for i, variable in enumerate(system.variables):
        draws.append(variable.start)
        if variable.integer:
            terms += [event.change[i] for event in system.events]
            terms += variable.start.arguments if variable.start.name == "choice" else ()
    return terms + [draw.arguments[0] for draw in draws if draw.name == "binomial"]


def _beside_the_state(study: "Definition", wholes: list[sympy.Expr]) -> set[str]:
    """The names in the events, the limits and the steps, apart from mere factors of a rate."""
    system = study.system
    terms = list(wholes)
    terms += [level for v in system.variables for level in (v.absorb | v.reflect).values()]
    for event in system.events:
        for term in event.clock.expressions:
            if term == event.clock.hazard:
                term = sympy.factor_terms(term).as_independent(*system.state, as_Add=False)[1]
            terms.append(term)
    everything = sympy.Tuple(system.dynamic_expressions, *study.observed.values())
    terms += everything.atoms(*STEPS, *REDUCTIONS.values())
    return {str(name) for name in sympy.Tuple(*terms).free_symbols} | names_in(
        study.measure.thresholds()
    )
