"""Checks of a model at its starting state, before anything is compiled or simulated."""

import math
from collections.abc import Iterable, Iterator

import numpy as np
import sympy

from weakreset.dynamics.deterministic import Dynamics
from weakreset.dynamics.scales import waits_at_start
from weakreset.errors import Key, WeakresetError
from weakreset.model.algebra import expanded
from weakreset.model.clocks import Renewal, Schedule
from weakreset.model.distributions import FAMILIES
from weakreset.model.draws import Average, Draw
from weakreset.model.events import Event
from weakreset.model.expressions import REDUCTIONS
from weakreset.model.scope import COPIES
from weakreset.model.source import ArrayFunction

_AVERAGING = 1e-3  # the relative error of an average over a draw, from which it is flagged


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
            value = float(ArrayFunction(part, [])([], dynamics.values))
            true = complex(part.xreplace(exact)) if np.isfinite(value) else value
            if abs(value - true) > 1e-4 * abs(true) + 1e-40:
                yield f"rounding turns {part} into {value:.4g}. Write it without the cancellation."


def rough_averages(dynamics: Dynamics) -> tuple[bool, bool]:
    """Whether the drift, and whether the noise, changes under a finer and wider quadrature.

    An average over a draw that reads the state is taken at every step, and so by few nodes. It is
    tested at the start and around the fixed point.
    """
    process, state = dynamics.process, dynamics.system.state
    terms = sympy.Tuple(process.drift, process.covariance)
    if not any(average.has(*state) for average in terms.atoms(Average)):
        return False, False
    centre = dynamics.start if dynamics.fixed_point is None else dynamics.fixed_point
    nearby = centre[:, None] + np.outer(dynamics.scales, [-0.01, 0, 0.01])
    x = np.clip(np.column_stack([dynamics.start, nearby]).T, *dynamics.bounds.T).T
    drift, variances = (
        ArrayFunction(list(part), state, finest=True)(x, dynamics.values)
        for part in (process.drift, process.covariance.diagonal())
    )
    speeds = np.abs(drift) + dynamics.scales[:, None] / dynamics.feedback_time
    noise_gaps = np.abs(dynamics.coefficients.variances(x, dynamics.values) - variances)
    return (
        bool(np.any(np.abs(dynamics.drift(x) - drift) > _AVERAGING * speeds)),
        bool(np.any(noise_gaps > _AVERAGING * variances.max(axis=1, keepdims=True))),
    )


def _check_event(dynamics: Dynamics, event: Event) -> None:
    key = ("events", event.name)
    _not_negative(dynamics, (clock := event.clock).hazard, (*key, clock.KEY))
    if isinstance(clock, Renewal):
        for draw in clock.wait.draws:
            _check_draw(dynamics, draw, (*key, clock.KEY))
        known = dynamics.system.parameters | {draw.symbol for draw in clock.wait.draws}
        fixed = all(draw.name == "choice" for draw in clock.wait.draws)
        fixed &= clock.expressions.free_symbols <= known
        waits = waits_at_start(dynamics, clock.wait, 1)[0] if fixed else np.ones(1)
        if not (waits.min() >= 0 and waits.max() > 0):
            raise WeakresetError("must be positive.", (*key, clock.KEY))
    if event.pause is not None and event.pause.free_symbols <= dynamics.system.parameters:
        _not_negative(dynamics, event.pause, (*key, "pause"))
    if isinstance(clock, Schedule):
        for time in clock.times:
            if _value(dynamics, time, (*key, clock.KEY)) < 0:
                raise WeakresetError("has a negative time. Start from 0.", (*key, clock.KEY))
    for draw in event.shared_draws + event.draws:
        section = "shared_draw" if draw in event.shared_draws else "draw"
        named = ("pause",) if draw.symbol.name.startswith("#") else (section, draw.symbol.name)
        _check_draw(dynamics, draw, (*key, *named))
    if event.hits is not None:
        hits, copies = _value(dynamics, event.hits, (*key, "hits")), dynamics.values[COPIES.name]
        if not (hits.is_integer() and 1 <= hits <= copies):
            message = f"is {hits:g}. Make it a whole number from 1 to the {copies:g} copies."
            raise WeakresetError(message, (*key, "hits"))


def check_ranks(dynamics: Dynamics, observed: Iterable[sympy.Expr]) -> None:
    """Refuse largest(x, k) unless there is a k-th copy."""
    system, sites = dynamics.system, math.prod(dynamics.system.shape(dynamics.values))
    found = [part.args[1] for part in sympy.Tuple(*observed).atoms(REDUCTIONS["largest"])]
    for rank in (*found, *(c.rank for c in system.collectives if c.rank != 0)):
        k = _value(dynamics, rank, ()) if rank.free_symbols <= system.parameters else math.nan
        if not (k.is_integer() and 1 <= k <= sites):
            message = f"allows the ranks 1 to {sites}, but largest(…, {rank}) is used. Change that."
            raise WeakresetError(message, ("copies" if system.has_copies else "observables",))


def _check_draw(dynamics: Dynamics, draw: Draw, key: Key) -> None:
    if not draw.free_symbols <= dynamics.system.parameters:
        # Arguments that vary during a run may be out of range just when the event cannot happen.
        return
    arguments = [_value(dynamics, argument, key) for argument in draw.arguments]
    if not (family := FAMILIES[draw.name]).allows(*arguments):
        raise WeakresetError(f"cannot be drawn. It needs {family.domain}.", key)


def _value(dynamics: Dynamics, expression: sympy.Expr, key: Key) -> float:
    if expression.is_number:
        return float(expression)
    value = float(
        ArrayFunction(expression, dynamics.system.state)(dynamics.typical_start, dynamics.values)
    )
    if not np.isfinite(value):
        raise WeakresetError("is not finite at the start. Check the values that it uses.", key)
    return value


def _not_negative(dynamics: Dynamics, expression: sympy.Expr, key: Key) -> None:
    if (value := _value(dynamics, expression, key)) >= 0:
        return
    terms = ArrayFunction(list(sympy.Add.make_args(expanded(expression))), dynamics.system.state)
    # A sum that should be 0 may come out slightly negative by rounding.
    if value < -1e-13 * np.abs(terms(dynamics.typical_start, dynamics.values)).sum():
        raise WeakresetError(
            f"is negative at the start, t = 0: {value:g}. Check its signs and parameters, or "
            "write it as max(0, ...).",
            key,
        )
