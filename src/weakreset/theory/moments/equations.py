"""Exact moments from their own equations, for models in which those close, such as affine ones.

The generator L gives d⟨f⟩/dt = ⟨L f⟩. If it takes each monomial in the deviations u = x − c to a
polynomial of no higher degree, the vector m of the means of the monomials obeys

    dm/dt = A(c) m.

No closure approximation is made: if the equations do not close, `Unavailable` is raised. They are
solved by a linear solve for the stationary state, and by a matrix exponential or LSODA in time.
Moments of x itself would lose their digits when the mean is much larger than the spread, so the
centre c is kept close to the mean. See Gardiner, Stochastic Methods, for the generator.
"""

import math
from contextlib import suppress

import numpy as np
import sympy
from scipy import linalg

from weakreset.caching import cached_on_owner
from weakreset.data.grids import Array
from weakreset.dynamics.ode import Equation
from weakreset.errors import Unavailable
from weakreset.model.algebra import collected, zero_if_cancelled
from weakreset.model.distributions import central_moments, first_missing_moment
from weakreset.model.draws import expectation
from weakreset.model.expressions import TIME
from weakreset.model.process import Process, hit_chance
from weakreset.model.source import ArrayFunction
from weakreset.model.switches import switches_in
from weakreset.theory.moments.closure import flaw_of_closure
from weakreset.theory.moments.modes import limit_of
from weakreset.theory.problem import HEAVY_TAILED, Problem

_MAX_MOMENTS = 250
NOT_CLOSED = "its moment equations do not close"
Powers = tuple[int, ...]  # a monomial's exponents: those of one copy, then those of a second
Row = dict[Powers, sympy.Expr]  # a polynomial, as the coefficient of each monomial


class MomentEquations:
    """The closed equations for the means of g, g², … up to `order`, where g = f(x) − f(c).

    With `pair` they are for the means of g and of g g′, where g′ belongs to a second copy. With
    `against` they are for g, for each of those monomials, and for g times each.

        monomials  the exponents of each entry of m, of which the first is the constant 1
        matrix     A(c)
        weights    the matrix that takes m to the wanted means
        firsts     the matrix that picks ⟨u⟩ out of m
    """

    def __init__(
        self, process: Process, f: sympy.Expr, order: int, pair: bool, against: tuple[Powers, ...]
    ) -> None:
        self.process, state = process, process.system.state
        if process.system.bounded or process.system.dimensions:
            raise Unavailable(f"{NOT_CLOSED} with boundaries or on a lattice")
        self.count = count = len(state)
        others = [sympy.Symbol(f"{x.name}'", real=True) for x in state]
        self.u = [sympy.Symbol(f"#u{i}", real=True) for i in range(2 * count)]
        self.to_second = dict(
            zip([*state, *self.u[:count]], [*others, *self.u[count:]], strict=True)
        )
        # The substitution x → c + u. Afterwards, the symbols of the state stand for the centre c.
        both = zip([*state, *others], state * 2, self.u, strict=True)
        self.leaves = {x: {sympy.S.One: centre, u: sympy.S.One} for x, centre, u in both}
        g = [(c, p) for p, c in self._row(f).items() if any(p)]
        first = sympy.Add(*(c * self._monomial(p) for c, p in g))
        second = sympy.Add(*(c * self._monomial(p[count:] + p[:count]) for c, p in g))
        products = [first, first * second] if pair else [first**k for k in range(1, order + 1)]
        products += [factor * self._monomial(p) for factor in (1, first) for p in against]
        wanted = [self._row(product, centred=True) for product in products]
        equations = self._equations([powers for row in wanted for powers in row])
        self.monomials = np.array(list(equations))
        self.matrix, self.weights = (
            ArrayFunction([[row.get(powers, 0) for powers in equations] for row in rows], state)
            for rows in (equations.values(), wanted)
        )
        self.value = ArrayFunction(f, state)
        entries = [entry for row in equations.values() for entry in row.values()]
        self.switches = ArrayFunction(switches_in(entries, [TIME]), state)
        # lowered[i] takes the means of the monomials to those of their derivatives by uᵢ.
        steps = self.monomials[:, None] - self.monomials
        self.lowered = sum(
            (steps == unit[:, None, None]).all(axis=3) * exponents.T[..., None]
            for unit, exponents in zip(
                np.split(np.eye(2 * count), 2), np.hsplit(self.monomials, 2), strict=True
            )
        )
        self.firsts = (self.monomials == np.eye(2 * count)[:count, None]).all(axis=2)

    def stationary(self, problem: Problem) -> tuple[float, Array]:
        """f(c), and the stationary means of the powers of g."""
        centre, means = self.stationary_means(problem)
        return float(self.value(centre, problem.point.values)), means

    def stationary_means(self, problem: Problem) -> tuple[Array, Array]:
        """The centre c, and the wanted means in the stationary state.

        They are infinite if the equations are unstable, and NaN if a jump is too heavy-tailed to
        average.
        """
        if self.process.system.forced:
            raise Unavailable("a model that depends on t has no stationary state")
        if flaw := flaw_of_closure(problem):
            raise Unavailable(flaw)
        values, centre, sizes = problem.point.values, problem.dynamics.start, self.scales(problem)
        moments, matrix = self._initial_moments(problem), self.matrix(centre, values)
        if np.isnan(matrix).any():
            return centre, np.full(self.weights.shape[0], math.nan)
        # A start with no drift or noise, such as an empty population, stays put even if unstable.
        at_rest = not (np.any(matrix @ moments) or problem.dynamics.amplitudes(centre).any())
        if not at_rest:
            scaled = matrix * sizes / sizes[:, None]
            rates = np.linalg.eigvals(scaled[1:, 1:])
            if np.any(rates.real >= -1e-13 * np.abs(rates).max()):
                limit = limit_of(self.weights(centre, values) * sizes, scaled, moments / sizes)
                if limit is not None:
                    return centre, limit
            if np.any(rates.real > 1e-13 * np.abs(rates).max()):
                return centre, np.full(self.weights.shape[0], math.inf)
            if np.any(rates.real >= -1e-13 * np.abs(rates).max()):
                raise Unavailable("its moments do not settle")
            for _ in range(3):  # move the centre to the mean, and solve again
                centre = centre + self.firsts @ moments
                scaled = self.matrix(centre, values) * sizes / sizes[:, None]
                moments = sizes * np.append(1.0, np.linalg.solve(scaled[1:, 1:], -scaled[1:, 0]))
        return centre, self.weights(centre, values) @ moments

    def in_time(self, problem: Problem, times: Array) -> tuple[Array, Array]:
        """The mean of f and its variance (with `pair`, the pair's covariance) at each time.

        A variance that is lost in rounding error is NaN. So is what needs a moment that the start
        lacks, which does not affect those of a lower order.
        """
        if flaw := flaw_of_closure(problem):
            raise Unavailable(flaw)
        mean, spread = self._in_time(problem, times)
        lacking = min(first_missing_moment(*law) for law in problem.point.starts)
        highest = int(self.monomials.sum(axis=1).max())
        if highest >= 2 * lacking:
            raise Unavailable(HEAVY_TAILED)
        return mean, spread if highest < lacking else np.nan * spread

    def _in_time(self, problem: Problem, times: Array) -> tuple[Array, Array]:
        values, times = problem.point.values, problem.point.burn_in + times
        if np.isnan(self.matrix(problem.dynamics.start, values)).any():
            raise Unavailable(HEAVY_TAILED)
        if self.process.system.forced:
            return self._with_moving_centre(problem, times)
        sizes, start = self.scales(problem), problem.dynamics.start
        scaled = self.matrix(start, values) * sizes / sizes[:, None]
        with np.errstate(all="ignore"):
            moments = linalg.expm(scaled * times[:, None, None]) @ (
                self._initial_moments(problem) / sizes
            )
            centres = np.tile(start[:, None], len(times))
            mean, spread, square = self._results(centres, (sizes * moments).T, values, times)
        if not np.isfinite(square).all():
            raise Unavailable("its moments overflow")
        rounding = 1e-16 * np.maximum.accumulate(np.abs(square))
        if np.any(np.abs(spread) < 1e8 * rounding):  # the mean has moved far from the centre
            with suppress(Unavailable):
                return self._with_moving_centre(problem, times)
        return mean, np.where(np.abs(spread) >= 1e6 * rounding, spread, np.nan)

    def _results(
        self, centres: Array, moments: Array, values: dict[str, float], times: Array
    ) -> tuple[Array, Array, Array]:
        """The mean of f, its variance or pair covariance, and the second moment about f(c)."""
        first, second = np.einsum("kmt,mt->kt", self.weights(centres, values, times), moments)
        return self.value(centres, values, times) + first, second - first**2, second

    def _with_moving_centre(self, problem: Problem, times: Array) -> tuple[Array, Array]:
        """The results of `in_time`, integrated by LSODA with a centre that follows the mean.

        Moving the centre adds −(dc/dt) · ⟨∇monomial⟩ to the rate of change of each moment.
        """
        values, count, dynamics = problem.point.values, self.count, problem.dynamics

        def slope(t: float, y: Array) -> Array:
            rates = self.matrix(y[:count], values, t) @ y[count:]
            velocity = self.firsts @ rates
            return np.append(velocity, rates - velocity @ (self.lowered @ y[count:]))

        def switches(t: Array, y: Array) -> Array:
            return self.switches(y[:count], values, t)

        equation = Equation(slope, switches if self.switches.shape[0] else None)
        start = np.append(dynamics.start, self._initial_moments(problem))
        sizes = np.append(problem.typical_distance, self.scales(problem))
        y = equation.solve(start, times, sizes).y
        return self._results(y[:count], y[count:], values, times)[:2]

    def scales(self, problem: Problem) -> Array:
        """The typical size of each monomial, used to scale the equations."""
        return np.prod(np.tile(problem.typical_distance, 2) ** self.monomials, axis=1)

    def _initial_moments(self, problem: Problem) -> Array:
        """m at t = 0, about the initial mean. All variables and copies start independently."""
        central = [central_moments(*law, self.monomials.max()) for law in problem.point.starts]
        central = [np.nan_to_num(moments, posinf=0) for moments in central]  # see `in_time`
        return np.prod([c[k] for c, k in zip(central * 2, self.monomials.T, strict=True)], axis=0)

    def _equations(self, queue: list[Powers]) -> dict[Powers, Row]:
        """L applied to each monomial in `queue`, and to every further one that this brings in."""
        degree, count = max(map(sum, queue), default=0), self.count
        queue = [(0,) * 2 * count, *queue]
        equations: dict[Powers, Row] = {}
        while queue:
            if (powers := queue.pop(0)) not in equations:
                if sum(powers) > degree:
                    raise Unavailable(NOT_CLOSED)
                if len(equations) >= _MAX_MOMENTS:
                    raise Unavailable(f"it would need over {_MAX_MOMENTS} moment equations")
                equations[powers] = self._row(self._rate_of_change(powers))
                queue += equations[powers]
                for i in np.flatnonzero(powers):  # a moving centre also needs these lower moments
                    queue.append(tuple(k - (j == i) for j, k in enumerate(powers)))
                    queue.append(tuple(int(j == i % count) for j in range(2 * count)))
        return equations

    def _monomial(self, powers: Powers) -> sympy.Expr:
        return sympy.Mul(*(u ** int(k) for u, k in zip(self.u, powers, strict=False)))

    def _row(self, polynomial: sympy.Expr, centred: bool = False) -> Row:
        """A polynomial's coefficients in u. Unless it is `centred`, x → c + u is applied first."""
        leaves, row = {} if centred else self.leaves, {}
        for monomial, coefficient in collected(polynomial, leaves, [*leaves, *self.u]).items():
            if zero_if_cancelled(coefficient) != 0:
                found = {} if monomial.is_number else monomial.as_powers_dict()
                if not all(u in self.u and k in range(1, 100) for u, k in found.items()):
                    raise Unavailable(NOT_CLOSED)
                row[tuple(int(found.get(u, 0)) for u in self.u)] = coefficient
        return row

    def _rate_of_change(self, powers: Powers) -> sympy.Expr:
        """The generator of two copies, applied to the monomial v(u) w(u′).

        It acts on each copy alone, and adds cross terms for common noise and for events that hit
        both.
        """
        process, u = self.process, tuple(self.u[: self.count])
        v, w = (self._monomial(half) for half in (powers[: self.count], powers[self.count :]))
        rate = _backward(process, v, u) * w.xreplace(self.to_second)
        rate += v * _backward(process, w, u).xreplace(self.to_second)
        if v == 1 or w == 1:
            return rate
        for column in process.common:
            along_v, along_w = (
                sum(c * f.diff(x) for c, x in zip(column, u, strict=True)) for f in (v, w)
            )
            rate += along_v * sympy.S(along_w).xreplace(self.to_second)
        for i, event in enumerate(process.events):
            if event.hits is not None:
                both = _change(process, i, v, u) * _change(process, i, w, u).xreplace(
                    self.to_second
                )
                mean = expectation(both, event.shared_draws, process.system.parameters)
                rate += event.clock.hazard * hit_chance(event, 2) * mean
        return rate


@cached_on_owner
def moment_equations(
    process: Process,
    f: sympy.Expr,
    order: int,
    pair: bool = False,
    against: tuple[Powers, ...] = (),
) -> MomentEquations:
    """The `MomentEquations`, derived once for each process and then cached."""
    return MomentEquations(process, f, order, pair, against)


@cached_on_owner
def _change(process: Process, index: int, f: sympy.Expr, u: tuple[sympy.Symbol, ...]) -> sympy.Expr:
    """The mean change of f(u) in an event, given its shared draws."""
    event, jumps = process.events[index], [sympy.Dummy() for _ in u]
    change = sympy.expand(f.xreplace({x: x + d for x, d in zip(u, jumps, strict=True)}) - f)
    change = change.xreplace(dict(zip(jumps, event.change, strict=True)))
    return expectation(change, event.draws, process.system.parameters)


@cached_on_owner
def _backward(process: Process, f: sympy.Expr, u: tuple[sympy.Symbol, ...]) -> sympy.Expr:
    """The generator of a single copy, applied to f(u)."""
    rate = sympy.S.Zero
    for i, x in enumerate(u):
        rate += process.drift[i] * f.diff(x)
        rate += sum(process.covariance[i, j] * f.diff(x, y) for j, y in enumerate(u)) / 2
    for i, event in enumerate(process.events):
        mean = expectation(_change(process, i, f, u), event.shared_draws, process.system.parameters)
        rate += event.clock.hazard * hit_chance(event, 1) * mean
    return rate
