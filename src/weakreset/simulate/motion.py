"""What a step must know of the form of a process's drift and noise."""

import sympy

from weakreset.model.algebra import derivative
from weakreset.model.draws import Average
from weakreset.model.expressions import CORNERS
from weakreset.model.process import Matrix, Process, Root
from weakreset.model.system import System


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


def growing_slopes(process: Process) -> list[sympy.Expr]:
    """The slopes ∂aᵢ/∂xᵢ of the drift that vary with the state.

    Only terms that change steadily count, such as powers and exponentials. A step that followed the
    slope of √x would stall at 0, and one that followed a narrow bump would not see it coming.
    """
    state, slopes = process.system.state, []

    def is_abrupt(part: sympy.Expr) -> bool:
        if not part.has(*state) or isinstance(part, CORNERS):
            return False
        if isinstance(part, sympy.exp | sympy.sinh | sympy.cosh):
            return any(derivative(part.args[0], x).has(*state) for x in state)
        return bool(
            part.is_Function
            or isinstance(part, Average)
            or (part.is_Pow and not part.exp.is_positive)
        )

    for x, drift in zip(state, process.drift, strict=True):
        terms = sympy.Add.make_args(derivative(drift, x))
        slopes.append(sympy.Add(*(term for term in terms if not term.find(is_abrupt))))
    return [slope for slope in slopes if slope.has(*state)]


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
