"""What a step must know of the form of a process's drift and noise."""

from itertools import combinations, pairwise

import sympy

from weakreset.model.algebra import derivative, zero_if_cancelled
from weakreset.model.draws import Average
from weakreset.model.expressions import CORNERS
from weakreset.model.process import Matrix, Process, Root
from weakreset.model.system import System

_NOISE_RATE = 5  # so that a step changes the noise by under a fifth
_PAIRED = 6  # with more variables, the pairs would cost more than the step itself


def noise_terms(process: Process) -> list[tuple[Matrix, bool]]:
    """The noise terms in the order in which a step applies them, and whether each is common.

    If one term's amplitude depends on a variable that another moves, the two may not commute. Then
    all but the last are applied twice with half the variance, before the last and in reverse order
    after it. This symmetric (Strang) splitting keeps the weak order at 2.
    """
    terms = [(c, False) for c in process.columns] + [(c, True) for c in process.common]
    state = process.system.state
    moves = [{x for x, entry in zip(state, c, strict=True) if entry != 0} for c, _ in terms]
    pairs = ((i, j) for i in range(len(terms)) for j in range(len(terms)) if i != j)
    if not any(terms[i][0].free_symbols & moves[j] for i, j in pairs):
        return terms
    halves = [(column / sympy.sqrt(2), common) for column, common in terms[:-1]]
    return [*halves, terms[-1], *halves[::-1]]


def families(noises: list[list[sympy.Expr]]) -> list[int]:
    """For each boundary, the first whose distance the noise moves in step with its own.

    `noises` holds the amplitude of each term in each distance.
    """

    def in_step(a: tuple[sympy.Expr, ...], b: tuple[sympy.Expr, ...]) -> bool:
        pairs = [(p, q) for p, q in zip(a, b, strict=True) if p != 0 or q != 0]
        if any(p == 0 or q == 0 or (p / q).is_negative for p, q in pairs):
            return False
        return all(zero_if_cancelled(p * s - q * r) == 0 for (p, q), (r, s) in pairwise(pairs))

    rows = list(zip(*noises, strict=True))
    return [next(i for i, other in enumerate(rows) if in_step(row, other)) for row in rows]


def growing_slopes(process: Process) -> list[sympy.Expr]:
    """The rates of the drift that vary with the state: ∂aᵢ/∂xᵢ, and √(∂aᵢ/∂xⱼ ∂aⱼ/∂xᵢ) for pairs.

    A diffusion D that grows faster than x² has such a rate too, which is a multiple of ∂²D/∂x².

    Only terms that change steadily count, such as powers and exponentials. A step that followed the
    slope of √x would stall at 0, and one that followed a narrow bump would not see it coming.
    """
    state, count = process.system.state, len(process.system.state)
    moving = [
        x for i, x in enumerate(state) if process.drift[i] != 0 or process.covariance[i, i] != 0
    ]

    def is_abrupt(part: sympy.Expr) -> bool:
        if not part.has(*moving) or isinstance(part, CORNERS):
            return False
        if isinstance(part, sympy.exp | sympy.sinh | sympy.cosh):
            return any(derivative(part.args[0], x).has(*moving) for x in moving)
        return bool(part.is_Function or (part.is_Pow and not part.exp.is_positive))

    def steady_slope(f: sympy.Expr, j: int) -> sympy.Expr:
        terms = sympy.Add.make_args(derivative(f, state[j]))
        return sympy.Add(*(t for t in terms if not t.has(Average) and not t.find(is_abrupt)))

    def slope(i: int, j: int) -> sympy.Expr:
        return steady_slope(process.drift[i], j)

    rates = [slope(i, i) for i in range(count)]
    for i, variable in enumerate(process.system.variables):
        rates.append(_NOISE_RATE * steady_slope(derivative(variable.diffusion, state[i]), i))
    if count <= _PAIRED:
        for i, j in combinations(range(count), 2):
            rates.append(sympy.sqrt(sympy.Abs(slope(i, j) * slope(j, i), evaluate=False)))
    return [rate for rate in rates if rate.has(*state)]


def within_walls(system: System, term: sympy.Expr) -> sympy.Expr:
    """The term, read on the near side of every wall, since the stages of a step may pass one.

    A noisy variable is mirrored at its wall. One without noise rests against it. A pole is not
    mirrored, since it would then draw the stages of a step towards itself.
    """
    inside = {}
    for variable in system.variables:
        x = variable.symbol
        if not variable.integer:
            for side, level in variable.reflect.items():
                limit = level + (level - variable.symbol) * _is_noisy(system, variable.diffusion)
                x = (sympy.Max if side == "below" else sympy.Min)(x, limit, evaluate=False)
        inside[variable.symbol] = x
    noisy = [variable.symbol for variable in system.variables if variable.diffusion != 0]
    poles = {p: p for p in term.atoms(sympy.Pow) if p.exp.is_negative and p.base.has(*noisy)}
    with sympy.evaluate(False):
        return term.xreplace(inside | poles)


def _is_noisy(system: System, diffusion: sympy.Expr) -> sympy.Expr:
    """1, or 0 where the parameters switch the diffusion off."""
    factor, _ = diffusion.as_independent(
        *(diffusion.free_symbols - system.parameters), as_Add=False
    )
    return sympy.sign(factor) ** 2


def reads_a_rank(system: System, terms: sympy.Basic) -> bool:
    """Whether the terms read an order statistic of the copies, such as max(x).

    Platen's step would compare a shifted copy with the unshifted leader, so such a noise takes
    Euler's step.
    """
    ranked: list[sympy.Symbol] = []
    for collective, name in system.collectives.items():
        if collective.rank != 0 or collective.term.has(*ranked):
            ranked.append(name)
    return terms.has(*ranked)


def fading_variance(system: System, column: Matrix) -> tuple[int, list[sympy.Expr]] | None:
    """If a noise term is a `diffusion` that may vanish like √x: its variable, and V, V′ and V″."""
    moved = [i for i, entry in enumerate(column) if entry != 0]
    if len(moved) != 1:
        return None
    (index,) = moved
    x, diffusion = system.state[index], system.variables[index].diffusion
    if not (diffusion.has(x) and (diffusion / x**2).has(x)):
        return None
    variance = column[index].replace(Root, sympy.sqrt) ** 2
    slope = derivative(variance, x)
    return index, [variance, slope, derivative(slope, x)]


def fading_slopes(process: Process) -> list[sympy.Expr]:
    """For each variable, the slope V′ of a variance that may vanish like that, or else 0."""
    slopes = [sympy.S.Zero] * len(process.system.state)
    for column in process.columns:
        if fading := fading_variance(process.system, column):
            index, (_, slope, _) = fading
            slopes[index] = slope
    return slopes
