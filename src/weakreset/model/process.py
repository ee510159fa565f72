"""The Kramers–Moyal step, and the processes that it derives from a model.

An event of rate r and jump Δ adds r E[Δ] to the drift and r E[ΔΔᵀ] to the noise covariance.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

import sympy

from weakreset.caching import cached_on_owner
from weakreset.errors import Unavailable
from weakreset.model.clocks import Poisson
from weakreset.model.draws import expectation
from weakreset.model.expressions import collected, derivative, expanded, zero_if_cancelled
from weakreset.model.system import COPIES, Event, System

Matrix: TypeAlias = sympy.ImmutableMatrix


@dataclass(frozen=True)
class Process:
    """dx = drift dt + noise (Itô), interrupted by `events`, for one copy or site.

    Each of `sources` is the covariance per unit time of one noise that is a copy's own. Each of
    `common` is a column of amplitudes for one noise that all copies share.
    """

    system: System
    drift: Matrix
    sources: tuple[Matrix, ...] = ()
    common: tuple[Matrix, ...] = ()
    events: tuple[Event, ...] = ()

    @cached_property
    def covariance(self) -> Matrix:
        parts = [*self.sources, *(column * column.T for column in self.common)]
        return sum(parts, Matrix.zeros(len(self.drift))).applyfunc(zero_if_cancelled)

    @cached_property
    def jacobian(self) -> Matrix:
        return Matrix([[derivative(f, x) for x in self.system.state] for f in self.drift])

    @cached_property
    def columns(self) -> tuple[Matrix, ...]:
        """The amplitudes of a copy's own independent unit noises, as few as comes easily."""
        diagonal = [source for source in self.sources if _is_diagonal(source)]
        coupled = [source for source in self.sources if not _is_diagonal(source)]
        merged = sum(diagonal, Matrix.zeros(len(self.drift))).applyfunc(zero_if_cancelled)
        return tuple(column for source in [merged, *coupled] for column in square_root(source))


@cached_on_owner
def real_process(system: System) -> Process:
    """The model as it is written, with all its jumps."""
    drift = Matrix([variable.drift for variable in system.variables])
    diffusion = Matrix(sympy.diag(*(2 * variable.diffusion for variable in system.variables)))
    return Process(system, drift, (diffusion,), events=system.events)


@cached_on_owner
def mean_drift(system: System) -> Process:
    """Each event is replaced by its mean effect. The model's own diffusion stays."""
    real = real_process(system)
    shifts = (_mean_shift(system, event) for event in system.events)
    return replace(real, drift=sum(shifts, real.drift), events=())


@cached_on_owner
def deterministic(system: System) -> Process:
    """The mean drift without any noise."""
    return replace(mean_drift(system), sources=())


def diffusion_approximation(system: System) -> Process:
    if reason := non_poisson(system):
        raise Unavailable(reason)
    return kramers_moyal(system)


PROCESSES = {
    "real": real_process,
    "diffusion": diffusion_approximation,
    "mean_drift": mean_drift,
    "deterministic": deterministic,
}


def non_poisson(system: System) -> str | None:
    """Why a method that assumes Poisson timing cannot apply, or None if it can."""
    for event in (event for event in system.events if not isinstance(event.clock, Poisson)):
        return f"it assumes Poisson timing, and '{event.name}' has a '{event.clock.KEY}' clock"
    return None


@cached_on_owner
def kramers_moyal(system: System) -> Process:
    """The expansion to second order. It takes any clock for a Poisson one of the same mean rate."""
    mean = mean_drift(system)
    sources, common = list(mean.sources), []
    for event in system.events:
        rate, change = event.clock.mean_rate(system.parameters), Matrix(event.change)
        square = _average(system, event, change * change.T)
        own = rate * hit_chance(event, 1) * square
        if event.hits is not None:
            # Two copies feel the same event with the chance m(m−1)/N(N−1).
            pair_rate = rate * hit_chance(event, 2)
            columns = [sympy.sqrt(pair_rate) * c for c in _shared_columns(system, event)]
            common += columns
            own -= sum((c * c.T for c in columns), Matrix.zeros(len(change)))
        sources.append(own.applyfunc(zero_if_cancelled))
    return replace(mean, sources=tuple(sources), common=tuple(common))


def hit_chance(event: Event, copies: int) -> sympy.Expr:
    """The chance that one tick of the event's clock hits all of so many given copies."""
    if event.hits is None:
        return sympy.S.One
    chance = event.hits / COPIES
    if copies == 1 or chance == 1:
        return chance
    return chance * (event.hits - 1) / sympy.Max(COPIES - 1, 1)


def _is_diagonal(matrix: Matrix) -> bool:
    return all(i == j for i, j in matrix.todok())


def _mean_shift(system: System, event: Event) -> Matrix:
    mean = _average(system, event, Matrix(event.change))
    rate = event.clock.mean_rate(system.parameters)
    return (rate * hit_chance(event, 1) * mean).applyfunc(zero_if_cancelled)


def _average(system: System, event: Event, matrix: Matrix) -> Matrix:
    draws = event.shared_draws + event.draws
    return matrix.applyfunc(lambda entry: expectation(entry, draws, system.parameters))


def _shared_columns(system: System, event: Event) -> list[Matrix]:
    """Columns c with Σ c(x) c(x′)ᵀ = E[Δ(x) Δ(x′)ᵀ] for two copies hit by the same event."""
    shared = [draw.symbol for draw in event.shared_draws]
    # Write the mean jump, given the shared draws z, as Σ coefficient(x) factor(z).
    coefficients: dict[sympy.Expr, sympy.Matrix] = {}
    for row, change in enumerate(event.change):
        mean = expectation(change, event.draws, system.parameters)
        for factor, coefficient in collected(mean, {}, shared).items():
            if factor.has(*system.state):
                raise Unavailable(f"the state and the shared draws do not separate in {factor}")
            column = coefficients.setdefault(factor, sympy.zeros(len(event.change), 1))
            column[row] += coefficient
    factors = Matrix(list(coefficients))
    basis = Matrix(sympy.Matrix.hstack(*coefficients.values()))
    return [basis * root for root in square_root(_average(system, event, factors * factors.T))]


def square_root(covariance: Matrix) -> list[Matrix]:
    """Columns c with Σ c cᵀ = covariance, by a Cholesky factorisation that allows zero pivots."""
    columns, rest = [], sympy.Matrix(covariance)
    for i in range(rest.rows):
        if (pivot := rest[i, i]) != 0:
            ratios = Matrix([_ratio(entry, pivot) for entry in rest[:, i]])
            columns.append(Root(pivot) * ratios)
            rest = sympy.Matrix(rest - rest[:, i] * ratios.T).applyfunc(zero_if_cancelled)
        rest[i, :], rest[:, i] = sympy.zeros(1, rest.rows), sympy.zeros(rest.rows, 1)
    return columns


class Root(sympy.Function):
    """√max(x, 0). An approximation can stray to where its variance would be negative."""

    is_real = True

    @classmethod
    def eval(cls, x: sympy.Expr) -> sympy.Expr | None:
        return sympy.sqrt(sympy.Max(x, 0)) if x.is_number else None


class Ratio(sympy.Function):
    """x / y, or 0 where y is not positive."""

    is_real = True


def _ratio(entry: sympy.Expr, pivot: sympy.Expr) -> sympy.Expr:
    # Covariances are sums of like terms, so a constant ratio shows once common factors are out.
    ratio = sympy.factor_terms(expanded(entry)) / sympy.factor_terms(expanded(pivot))
    return ratio if ratio.is_number or pivot.is_number else Ratio(entry, pivot)
