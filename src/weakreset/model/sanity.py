"""Checks of a model at its starting state, before anything is compiled or simulated."""

from collections.abc import Iterator

import numpy as np
import sympy

from weakreset.errors import Key, WeakresetError
from weakreset.model.clocks import Renewal
from weakreset.model.distributions import FAMILIES
from weakreset.model.draws import Draw
from weakreset.model.dynamics import Dynamics
from weakreset.model.expressions import expanded
from weakreset.model.source import Formula
from weakreset.model.system import COPIES, Event


def check_start(dynamics: Dynamics) -> None:
    """Refuse parameter values that make the model invalid at its start, such as a negative rate."""
    system = dynamics.system
    for variable, (name, arguments) in zip(system.variables, dynamics.starts, strict=True):
        key = ("variables", variable.symbol.name)
        integer = all(a.is_integer() for a in arguments) if name == "choice" else None
        if variable.integer and not (FAMILIES[name].discrete if integer is None else integer):
            raise WeakresetError("must be whole for an integer variable.", (*key, "start"))
        _value(dynamics, variable.drift, (*key, "drift"))
        for part in ("diffusion", "hopping"):
            _not_negative(dynamics, getattr(variable, part), (*key, part))
        for side in variable.absorb.keys() & variable.reflect.keys():
            raise WeakresetError("both absorbs and reflects. Choose one.", (*key, "reflect", side))
    for x, (low, high), variable in zip(
        dynamics.start, dynamics.bounds, system.variables, strict=True
    ):
        if low >= high:
            message = f"has the bound {low:g} below, and {high:g} above. Swap them."
            raise WeakresetError(message, ("variables", variable.symbol.name))
        if not low <= x <= high:
            message = f"is {x:g}, outside its bounds {low:g} and {high:g}. Start between them."
            raise WeakresetError(message, ("variables", variable.symbol.name, "start"))
    for event in system.events:
        _check_event(dynamics, event)


def lost_digits(dynamics: Dynamics, fastest: float, first_sample: float) -> Iterator[str]:
    """Notes on the parts of a model that double precision cannot represent.

    One case is a noise that moves its variable by under 10⁻¹² of its value in the time `fastest`,
    both at the start and at the time `first_sample`. The other is a constant such as 1 − exp(−ε)
    that loses its digits to cancellation, which shows when it is evaluated again with 60 digits.
    """

    def lost(x: np.ndarray) -> np.ndarray:
        spreads = dynamics.amplitudes(x) * np.sqrt(fastest)
        return (spreads > 0) & (spreads < 1e-12 * np.abs(x))

    system, rounded = dynamics.system, lost(dynamics.start)
    if rounded.any() and first_sample > 0:
        path = dynamics.path(np.array([first_sample]), precise=True)
        rounded &= True if path is None else lost(path[:, 0])
    for i in np.flatnonzero(rounded)[:1]:
        yield f"the noise of {system.state[i]} is lost in its rounding. Measure it from its start."
    exact = {p: sympy.Float(dynamics.values[p.name], 60) for p in system.parameters}
    for part in sorted(system.dynamic_expressions.atoms(sympy.Add), key=str):
        powers = (power for power in part.atoms(sympy.Pow) if not power.exp.is_Rational)
        if part.free_symbols <= system.parameters and (part.has(sympy.exp) or any(powers)):
            value = float(Formula(part, [])([], dynamics.values))
            true = complex(part.xreplace(exact)) if np.isfinite(value) else value
            if abs(value - true) > 1e-4 * abs(true) + 1e-40:
                yield f"rounding turns {part} into {value:.4g}. Write it without the cancellation."


def _check_event(dynamics: Dynamics, event: Event) -> None:
    key = ("events", event.name)
    _not_negative(dynamics, (clock := event.clock).hazard, (*key, clock.KEY))
    if isinstance(clock, Renewal):
        arguments = _check_draw(dynamics, clock.wait, (*key, clock.KEY))
        if arguments and clock.wait.name == "choice" and min(arguments) <= 0:
            raise WeakresetError("must be positive.", (*key, clock.KEY))
    for draw in event.shared_draws + event.draws:
        section = "shared_draw" if draw in event.shared_draws else "draw"
        _check_draw(dynamics, draw, (*key, section, draw.symbol.name))
    if event.hits is not None:
        hits, copies = _value(dynamics, event.hits, (*key, "hits")), dynamics.values[COPIES.name]
        if not (hits.is_integer() and 1 <= hits <= copies):
            message = f"is {hits:g}. Make it a whole number from 1 to the {copies:g} copies."
            raise WeakresetError(message, (*key, "hits"))


def _check_draw(dynamics: Dynamics, draw: Draw, key: Key) -> list[float] | None:
    if not draw.free_symbols <= dynamics.system.parameters:
        # Arguments that vary during a run may be out of range just when the event cannot happen.
        return None
    arguments = [_value(dynamics, argument, key) for argument in draw.arguments]
    if not (family := FAMILIES[draw.name]).allows(*arguments):
        raise WeakresetError(f"cannot be drawn. It needs {family.domain}.", key)
    return arguments


def _value(dynamics: Dynamics, expression: sympy.Expr, key: Key) -> float:
    if expression.is_number:
        return float(expression)
    value = float(
        Formula(expression, dynamics.system.state)(dynamics.typical_start, dynamics.values)
    )
    if not np.isfinite(value):
        raise WeakresetError("is not finite at the start. Check the values that it uses.", key)
    return value


def _not_negative(dynamics: Dynamics, expression: sympy.Expr, key: Key) -> None:
    if (value := _value(dynamics, expression, key)) >= 0:
        return
    terms = Formula(list(sympy.Add.make_args(expanded(expression))), dynamics.system.state)
    # A sum that should be 0 may come out slightly negative by rounding.
    if value < -1e-13 * np.abs(terms(dynamics.typical_start, dynamics.values)).sum():
        raise WeakresetError(
            f"is negative at the start, t = 0: {value:g}. Check its signs and parameters, or "
            "write it as max(0, ...).",
            key,
        )
