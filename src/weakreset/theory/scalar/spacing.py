"""Whether a variable that is no count is still confined to an even grid."""

import math
from fractions import Fraction

import numpy as np
import sympy

from weakreset.model.distributions import FAMILIES
from weakreset.model.events import Event
from weakreset.model.expressions import CORNERS, evaluate
from weakreset.model.system import Values
from weakreset.theory.problem import Problem


def grid_spacing(problems: list[Problem]) -> float:
    """The spacing of the even grid to which x is confined, or 0 if there is no such grid.

    There is one if x moves only by fixed jumps of commensurate sizes, as in a walk with steps of
    0.1.
    """
    system, values = problems[0].system, problems[0].point.values
    (variable,), starts = system.variables, [problem.point.starts[0] for problem in problems]
    if (
        variable.drift != 0
        or variable.diffusion != 0
        or any(name != "choice" for name, _ in starts)
    ):
        return 0.0
    places = [x for _, options in starts for x in options]
    places += [evaluate(wall, values) for wall in variable.reflect.values()]
    lengths = []
    for event in system.events:
        if (jumps := _options(event.change[0], event, values)) is not None:
            lengths += jumps
        elif (landings := _options(event.after[0], event, values)) is not None:
            places += landings
        else:
            return 0.0
    lengths = [abs(length) for length in (*lengths, *(x - places[0] for x in places)) if length]
    ratios = np.array(lengths) / min(lengths, default=1)
    parts = math.lcm(*(Fraction(ratio).limit_denominator(1000).denominator for ratio in ratios))
    on_grid = np.all(np.abs(ratios * parts - np.round(ratios * parts)) < 1e-6)
    return min(lengths) / parts if lengths and on_grid else 0.0


def grid_of(problem: Problem) -> tuple[str, float] | None:
    """The spacing and the offset of its grid. Starts on different grids cannot share a solve."""
    is_scalar = problem.method.is_real and len(problem.system.state) == 1
    if not (is_scalar and (spacing := grid_spacing([problem]))):
        return None
    return f"{spacing:.9g}", round(problem.dynamics.typical_start[0] / spacing % 1, 6) % 1


def _options(value: sympy.Expr, event: Event, values: Values) -> list[float] | None:
    """Values from which all that an event can draw follow by whole steps, if there are such."""
    options = [value]
    for draw in reversed(event.shared_draws + event.draws):
        is_linear = not any(option.diff(draw.symbol).has(draw.symbol) for option in options)
        if draw.name == "choice":
            drawn = draw.arguments
        elif FAMILIES[draw.name].discrete and is_linear and not value.has(*CORNERS):
            drawn = (sympy.S.Zero, sympy.S.One)
        else:
            continue
        options = list({option.xreplace({draw.symbol: z}) for option in options for z in drawn})
    if not all(symbol.name in values for symbol in sympy.Tuple(*options).free_symbols):
        return None
    return sorted(evaluate(option, values) for option in options)
