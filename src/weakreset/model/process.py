"""The Kramers–Moyal expansion, and the stochastic processes that it derives from a model.

A model has a drift f, a diffusion coefficient D for each variable, and events of rate r that change
the state by a random Δ. Truncating the expansion of its master equation at second order gives an
Itô diffusion with the drift A and the noise covariance B:

    A = f + Σ r E[Δ],    B = 2 diag(D) + Σ r E[ΔΔᵀ].

The sums run over events, and E averages over an event's draws. If one event hits several copies of
the system, part of its noise is common to all copies. See Gardiner, Stochastic Methods, or van
Kampen, Stochastic Processes in Physics and Chemistry.

The count of a renewal clock has the variance c²rt, where c is the coefficient of variation of its
wait (Cox, Renewal Theory, 1962). That count drives the mean jump d = E[Δ] in Stratonovich's sense,
which adds to the terms above

    ½(c² − 1) r (d·∇)d − ½(c² + 1) d (f·∇ ln r)   and   (c² − 1) r d dᵀ.

The term in ln r arises because a wait reads the state at the last firing, and not the present one.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations_with_replacement
from typing import TypeAlias

import sympy

from weakreset.caching import cached_on_owner
from weakreset.errors import Unavailable
from weakreset.model.algebra import collected, derivative, expanded, zero_if_cancelled
from weakreset.model.clocks import Poisson, Renewal
from weakreset.model.draws import expectation
from weakreset.model.events import Event
from weakreset.model.expressions import TIME, Floor
from weakreset.model.scope import COPIES
from weakreset.model.system import System

Matrix: TypeAlias = sympy.ImmutableMatrix


@dataclass(frozen=True)
class Process:
    """dx = drift dt + noise (Itô), interrupted by `events`, for one copy or lattice site.

    Each of `sources` is the covariance per unit time of a noise that is independent between copies.
    Each of `common` is the column of amplitudes of a Wiener process that all copies share.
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
        """Columns c with Σ c cᵀ = Σ sources, each the amplitude of an independent Wiener process.

        The diagonal sources are added up first, so that fewer random numbers are needed.
        """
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
    """The process with each event replaced by its mean drift. The model's own diffusion stays."""
    if system.protocol:
        raise Unavailable(f"it cannot follow {system.protocol}")
    real = real_process(system)
    drift = sum((_mean_shift(system, event) for event in system.events), real.drift)
    if any(part.has(*system.state) for part in drift.atoms(Floor)):
        raise Unavailable("a floor of the state has no slope to expand in")
    return replace(real, drift=drift, events=())


@cached_on_owner
def deterministic(system: System) -> Process:
    """The mean drift without any noise."""
    return replace(mean_drift(system), sources=())


@cached_on_owner
def diffusion_approximation(system: System) -> Process:
    """The expansion to second order, with the corrections for any renewal clocks."""
    if reason := no_diffusion(system):
        raise Unavailable(reason)
    if not non_poisson(system):
        return kramers_moyal(system)
    process = _expansion(system, lambda event: _excess(system, event))
    shifts = (_renewal_shift(system, e) for e in system.events if isinstance(e.clock, Renewal))
    return replace(process, drift=sum(shifts, process.drift))


PROCESSES = {
    "real": real_process,
    "diffusion": diffusion_approximation,
    "mean_drift": mean_drift,
    "deterministic": deterministic,
}


def non_poisson(system: System) -> str | None:
    """Why a method that assumes Poisson timing cannot apply, or None if it can."""
    for event in system.events:
        if not isinstance(event.clock, Poisson):
            return f"it assumes Poisson timing, and '{event.name}' has a '{event.clock.KEY}' clock"
    return None


def no_diffusion(system: System) -> str | None:
    """Why the diffusion approximation cannot apply, as far as the clocks decide that."""
    for event in system.events:
        if system.dimensions and event.hits is not None:
            return f"'{event.name}' would be a noise that the whole lattice shares"
        if isinstance(event.clock, Renewal) and event.clock.expressions.has(TIME):
            return f"the 'wait' of '{event.name}' reads t"
        if isinstance(event.clock, Renewal) and event.hits not in (None, COPIES):
            return f"'{event.name}' has a 'wait' clock, and hits only some of the copies"
    return None


@cached_on_owner
def kramers_moyal(system: System) -> Process:
    """The expansion to second order. Every clock is treated as Poisson, at its mean rate."""
    return _expansion(system, lambda event: sympy.S.Zero)


def _expansion(system: System, excess_of: Callable[[Event], sympy.Expr]) -> Process:
    """`excess_of` gives c² − 1 for the clock of an event."""
    mean = mean_drift(system)
    sources, common = list(mean.sources), []
    for event in system.events:
        rate, change = event.clock.mean_rate(system.parameters), Matrix(event.change)
        excess = excess_of(event)
        own = rate * hit_chance(event, 1) * _second_moments(system, event, change, excess)
        if event.hits is not None:
            # An event that hits m of N copies hits a given pair with probability m(m−1)/N(N−1).
            # The covariance that this causes moves from the copy's own noise to the common noise.
            pair_rate = rate * hit_chance(event, 2)
            columns = [sympy.sqrt(pair_rate) * c for c in _shared_columns(system, event, excess)]
            common += columns
            own -= sum((c * c.T for c in columns), Matrix.zeros(len(change)))
        sources.append(own.applyfunc(zero_if_cancelled))
    return replace(mean, sources=tuple(sources), common=tuple(common))


def _second_moments(system: System, event: Event, column: Matrix, excess: sympy.Expr) -> Matrix:
    """E[v vᵀ] + (c² − 1) E[v] E[v]ᵀ, for a column v that depends on the event's draws."""
    moments = _average(system, event, column * column.T)
    if excess == 0:
        return moments
    mean = _average(system, event, column)
    return (moments + excess * mean * mean.T).applyfunc(sympy.factor_terms)


def _excess(system: System, event: Event) -> sympy.Expr:
    clock = event.clock
    return clock.irregularity(system.parameters) - 1 if isinstance(clock, Renewal) else sympy.S.Zero


def mean_jump(system: System, event: Event) -> Matrix:
    return _average(system, event, Matrix(event.change))


def _renewal_shift(system: System, event: Event) -> Matrix:
    """What the timing of a renewal clock adds to the drift."""

    def along(direction: Matrix, f: sympy.Expr) -> sympy.Expr:
        return sum(v * derivative(f, x) for v, x in zip(direction, system.state, strict=True))

    d, rate = mean_jump(system, event), event.clock.mean_rate(system.parameters)
    excess, others = _excess(system, event), mean_drift(system).drift - rate * d
    bending = d.applyfunc(lambda component: along(d, component))
    return excess / 2 * rate * bending - (1 + excess / 2) * d * along(others, rate) / rate


@cached_on_owner
def third_moments(system: System) -> dict[tuple[int, ...], sympy.Expr]:
    """The third Kramers–Moyal coefficient Σ r E[Δᵢ Δⱼ Δₖ], for i ≤ j ≤ k where it is not 0."""
    moments: dict[tuple[int, ...], sympy.Expr] = {}
    for event in system.events:
        rate = event.clock.mean_rate(system.parameters) * hit_chance(event, 1)
        moved = [i for i, change in enumerate(event.change) if change != 0]
        for index in combinations_with_replacement(moved, 3):
            product = Matrix([sympy.Mul(*(event.change[i] for i in index))])
            moments[index] = moments.get(index, 0) + rate * _average(system, event, product)[0]
    return moments


def hit_chance(event: Event, copies: int) -> sympy.Expr:
    """The probability that an event hits one given copy (`copies` = 1) or a given pair (2)."""
    if event.hits is None:
        return sympy.S.One
    chance = event.hits / COPIES
    if copies == 1 or chance == 1:
        return chance
    return chance * (event.hits - 1) / sympy.Max(COPIES - 1, 1)


def _is_diagonal(matrix: Matrix) -> bool:
    return all(i == j for i, j in matrix.todok())


def _mean_shift(system: System, event: Event) -> Matrix:
    rate = event.clock.mean_rate(system.parameters)
    return (rate * hit_chance(event, 1) * mean_jump(system, event)).applyfunc(zero_if_cancelled)


def _average(system: System, event: Event, matrix: Matrix) -> Matrix:
    draws = event.shared_draws + event.draws
    return matrix.applyfunc(lambda entry: expectation(entry, draws, system.parameters))


def _shared_columns(system: System, event: Event, excess: sympy.Expr) -> list[Matrix]:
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
    return [basis * root for root in square_root(_second_moments(system, event, factors, excess))]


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
    """√max(x, 0), since an SDE can reach states at which its variance would be negative."""

    is_real = True

    @classmethod
    def eval(cls, x: sympy.Expr) -> sympy.Expr | None:
        return sympy.sqrt(sympy.Max(x, 0)) if x.is_number else None


class Ratio(sympy.Function):
    """x / y, or 0 where y is not positive."""

    is_real = True


def _ratio(entry: sympy.Expr, pivot: sympy.Expr) -> sympy.Expr:
    """entry / pivot: a plain number where it is constant, and else guarded against a zero pivot."""
    # The entries of a covariance often differ only by a constant, which factoring reveals.
    ratio = sympy.factor_terms(expanded(entry)) / sympy.factor_terms(expanded(pivot))
    return ratio if ratio.is_number or pivot.is_number else Ratio(entry, pivot)
