"""Places that a step must approach with care, since neither its scheme nor a bridge holds there.

Each gives a rate, which is one over the longest step that keeps clear of it. In such a step the
noise covers a fifth of the gap, and the drift half.
"""

import sympy

from weakreset.model.algebra import derivative
from weakreset.model.draws import Average
from weakreset.model.expressions import STEPS, TIME, Floor
from weakreset.model.process import Matrix, Process
from weakreset.model.scope import Collectives

_SIGMAS = 5
_TINY = 1e-100  # keeps 0/0 from the very top of a peak


def pole_rates(process: Process, distances: list[sympy.Expr]) -> list[sympy.Expr]:
    """For each denominator in the drift, where the noise counts only as far as the drift grows, and
    for each |u| in a distance that has a target around u = 0, which a step must not leap."""
    rates = []
    for distance in distances:
        for fold in sorted(distance.atoms(sympy.Abs), key=str):
            (u,), at_fold = fold.args, distance.xreplace({fold: sympy.S.Zero})
            matters = sympy.Heaviside(distance, 0) * sympy.Heaviside(-at_fold, 1)
            rates.append((_by_noise(process, u, u) + _by_drift(process, u, u)) * matters)
    for base in sorted(
        {p.base for p in process.drift.atoms(sympy.Pow) if p.exp.is_negative}, key=str
    ):
        if base.has(*process.system.state) and not (base.is_positive or base.has(Average)):
            by_drift = _by_drift(process, base, base)
            by_noise = _by_noise(process, base, base)
            rates.append(by_drift + sympy.Min(by_noise, _SIGMAS**2 * by_drift, evaluate=False))
    return [rate for rate in rates if rate.has(*process.system.state)]


def edge_rates(
    process: Process, distances: list[sympy.Expr], own: list[sympy.Expr], collectives: Collectives
) -> list[sympy.Expr]:
    """For each step in the noise, each step or peak in a distance, each condition of a copy's `own`
    that reads a reduction, whose noise its bridge leaves out, and each pair of walls."""
    system, rates = process.system, _between_walls(process)
    reductions = system.collectives.values()
    for step in sorted(process.covariance.atoms(sympy.Heaviside, sympy.sign), key=str):
        if not step.has(*reductions) and not process.covariance.has(Average):
            rates.append(_by_noise(process, step.args[0], step.args[0]))
    for distance in distances:
        for step in sorted(distance.atoms(*STEPS), key=str):
            gap, matters = _gap_in_steps(distance, step)
            rate = _by_noise(process, step.args[0], gap) + _by_drift(process, step.args[0], gap)
            rates.append(rate * matters)
        rates += _near_peaks(process, distance)
    for collective, name in collectives.items():
        if any(distance.has(name) for distance in distances):
            for step in sorted(collective.term.atoms(sympy.Heaviside, sympy.sign), key=str):
                gap = step.args[0]
                rates.append(_by_noise(process, gap, gap) + _by_drift(process, gap, gap))
            rates += _near_peaks(process, collective.term)
    for distance in (d for d in own if d.has(*reductions)):
        rates.append(_by_noise(process, distance, distance) * sympy.Heaviside(distance, 0))
    return [rate for rate in rates if rate.has(*system.state, TIME)]


def _near_peaks(process: Process, term: sympy.Expr) -> list[sympy.Expr]:
    """From afar, exp(−q) or 1/(c + q) has no slope that would tell of its peak at q = 0.

    q holds squares of the state, so √q is the gap to that peak, and 1 or √c is its width.
    """
    state, rates = process.system.state, []

    def parted(total: sympy.Expr) -> tuple[sympy.Expr, sympy.Expr]:
        return total.as_independent(*state, as_Add=True)

    shapes = [(sympy.S.One, parted(bell.args[0])[1]) for bell in term.atoms(sympy.exp)]
    shapes += [parted(power.base) for power in term.atoms(sympy.Pow) if power.exp.is_negative]
    for c, q in sorted(shapes, key=str):
        squares = [power for power in q.atoms(sympy.Pow) if power.exp.is_even and power.exp > 0]
        if c != 0 and sympy.Tuple(*squares).has(*state):
            size = sympy.Abs(q, evaluate=False)
            twice_gap = 2 * sympy.sqrt((size + _TINY) * (size + sympy.Abs(c)))
            rates.append(_by_noise(process, q, twice_gap) + _by_drift(process, q, twice_gap))
    return rates


def _between_walls(process: Process) -> list[sympy.Expr]:
    """A step must not span both walls, even if its noise has grown since the start."""
    return [
        _by_noise(process, v.symbol, v.reflect["above"] - v.reflect["below"])
        for v in process.system.variables
        if len(v.reflect) == 2
        and (v.diffusion.free_symbols - {v.symbol} - process.system.parameters)
    ]


def _gap_in_steps(distance: sympy.Expr, step: sympy.Expr) -> tuple[sympy.Expr, sympy.Expr]:
    """How far the step's argument is from taking the distance to 0, and 1 if it can do so, or 0."""
    (argument, *_), ahead = step.args, sympy.Heaviside(distance, 1)
    if isinstance(step, Floor):
        rise = distance.xreplace({step: step + 1}) - distance
        stairs = sympy.Max(-Floor(-distance / sympy.Abs(rise)), 1, evaluate=False)
        upwards, part = sympy.Heaviside(-rise, 0), argument - step
        return stairs - 1 + upwards * (1 - part) + (1 - upwards) * part, ahead
    values = (-1 if isinstance(step, sympy.sign) else 0, 1)
    least = sympy.Min(*(distance.xreplace({step: sympy.S(v)}) for v in values), evaluate=False)
    return argument, ahead * sympy.Heaviside(-least, 1)


def _by_noise(process: Process, f: sympy.Expr, gap: sympy.Expr) -> sympy.Expr:
    return _SIGMAS**2 * _variance(process, f) / gap**2


def _by_drift(process: Process, f: sympy.Expr, gap: sympy.Expr) -> sympy.Expr:
    speed = _gradient(process, f).dot(process.drift)
    return 2 * sympy.Abs(speed / gap, evaluate=speed == 0)


def _variance(process: Process, f: sympy.Expr) -> sympy.Expr:
    """Per unit time. A reduction is taken to be as noisy as one copy's part in it."""
    gradient, collectives = _gradient(process, f), process.system.collectives.items()
    parts = (
        derivative(f, name) ** 2 * _variance(process, c.term)
        for c, name in collectives
        if f.has(name)
    )
    return gradient.dot(process.covariance * gradient) + sum(parts)


def _gradient(process: Process, f: sympy.Expr) -> Matrix:
    return Matrix([derivative(f, x) for x in process.system.state])
