"""The stationary distribution and its first four moments.

The density solves L†p = 0, where L is the generator (see theory/scalar/weak_form.py). If runs can
be absorbed, it is the quasi-stationary density: the slowest-decaying solution of L†p = −λp, which
describes the runs that survive. Moments come from their own equations if those close (see
theory/moments/equations.py), and otherwise from the density. The linear-noise approximation gives a
Gaussian about the fixed point (see theory/expansions/linear_noise.py).
"""

import math
from contextlib import suppress

import numpy as np
import sympy

from weakreset.data.grids import Array
from weakreset.data.series import Doubt, Series, doubted
from weakreset.errors import Unavailable
from weakreset.model.process import no_diffusion, non_poisson
from weakreset.theory import laws, renewal
from weakreset.theory.bins import Spreads, pairs_of
from weakreset.theory.discretise import discretise
from weakreset.theory.expansions import mean_path
from weakreset.theory.expansions.gaussians import Gaussians
from weakreset.theory.expansions.next_order import NextOrder, too_many_variables
from weakreset.theory.markov import Generator
from weakreset.theory.moments.equations import moment_equations
from weakreset.theory.problem import HEAVY_TAILED, Problem, prediction, shape_of
from weakreset.theory.scalar.refine import Answers
from weakreset.theory.scalar.tails import LightTails
from weakreset.theory.solver import on_lattice, pointwise

_SHAPE = ("mean", "variance", "skewness", "kurtosis")


class _SpreadsForEver(Unavailable):
    """The density has no limit."""


def stationary_law(problem: Problem) -> list[Series]:
    observed = problem.steady_observables
    shapes = {name: _from_moment_equations(problem, e) for name, e in observed.items()}
    try:
        if _has_wait(problem):
            raise Unavailable(
                "with a 'wait' clock it has only moments, whose equations must close and settle"
            )
        series = _from_law(problem, shapes)
        series += _predictions(shapes)
    except Unavailable as error:
        series = _predictions(shapes)
        # A mean that never moves, as that of free diffusion, is no sign of a stationary state.
        is_finite = all(np.isfinite(one.y).all() for one in series)
        if not series or (isinstance(error, _SpreadsForEver) and is_finite):
            raise
        lacking = [
            "density",
            *(q for q in _SHAPE if any(len(s) > 0 and q not in s for s in shapes.values())),
        ]
        problem.note(f"no {' or '.join(lacking)}: {error.message}")
    for one in series:
        if one.x is None and math.isinf(one.y[0]):
            problem.note(f"the {one.quantity} of {one.variable} does not exist")
    for name, shape in shapes.items():
        if shape.get("variance") != 0 and (lost := [q for q, y in shape.items() if math.isnan(y)]):
            problem.note(f"no {lost[0]} or higher moment of {name}: {HEAVY_TAILED}")
    return series


def _predictions(shapes: dict[str, dict[str, float]]) -> list[Series]:
    return [prediction(q, name, y) for name, shape in shapes.items() for q, y in shape.items()]


def fixed_point(problem: Problem) -> list[Series]:
    rest = problem.dynamics.stranded
    if rest is not None and not (problem.system.forced or problem.system.absorbing):
        names = problem.steady_observables
        return [prediction("mean", name, problem.function(name)(rest)) for name in names]
    noise, series = problem.linear_noise, []
    for name, observable in problem.steady_observables.items():
        mean, _ = noise.observe(observable)
        series += doubted([prediction("mean", name, mean)], noise.doubts(observable))
    return series


def gaussian_law(problem: Problem) -> list[Series]:
    noise, series = problem.linear_noise, []
    covariance = noise.site_covariance(problem.point.shape)
    for name, observable in problem.steady_observables.items():
        mean, gradient = noise.observe(observable)
        variance = max(gradient @ covariance @ gradient, 0.0)
        found = laws.gaussian(problem, name, mean, math.sqrt(variance))
        shape = zip(_SHAPE, (mean, variance, 0.0, 3.0), strict=True)
        found += [prediction(q, name, y) for q, y in shape]
        series += doubted(found, noise.doubts(observable, covariance))
    return series


def over_a_map(cells: Gaussians, observable: sympy.Expr, quantity: str, x: Array) -> Array:
    mean, gradient = cells.observe(observable)
    variance = np.einsum("ni,nij,nj->n", gradient, cells.variances, gradient).clip(0)
    shape = mean, variance, np.full(len(mean), 0.0), np.full(len(mean), 3.0)
    return shape[_SHAPE.index(quantity)][:, None]


def corrected_law(problem: Problem) -> list[Series]:
    """Linear noise with its first correction, which makes the law skewed."""
    noise, series = problem.linear_noise, []
    observed, expansion = problem.linear_observables, NextOrder(noise, [])
    mode = expansion.uniform
    for name, observable in observed.items():
        value, g = noise.observe(observable)
        mean, leading = value + g @ expansion.shift, g @ mode.covariance @ g
        variance = max(leading + g @ mode.correction @ g, 0.0)
        found = [prediction("mean", name, mean), prediction("variance", name, variance)]
        if leading > 0 and variance > 0:
            skewness = mode.third @ g @ g @ g / leading**1.5
            found += [prediction("skewness", name, skewness)]
            found += laws.shifted_gamma(problem, name, mean, math.sqrt(variance), skewness)
        series += doubted(
            found, noise.doubts(observable, mode.covariance) + expansion.doubts(g, [mode])
        )
    return series


def spreads(problem: Problem) -> Spreads:
    """The mean and standard deviation from which a study without simulation chooses its bins."""
    found = pairs_of(SOLVERS[problem.method.name].solve([problem])[0], "mean", "variance")
    return {name: (mean, np.sqrt(variance)) for name, (mean, variance) in found.items()}


def _from_moment_equations(problem: Problem, observable: sympy.Expr) -> dict[str, float]:
    """The moments of an observable, up to the first whose equations do not close."""
    shape: dict[str, float] = {}
    with suppress(Unavailable):
        for order in range(1, 5):
            if _has_wait(problem):
                moments = renewal.stationary_moments(problem, observable, order)
            else:
                moments = moment_equations(problem.process, observable, order).stationary(problem)
            shape = shape_of(*moments) | shape
    return shape


def _has_wait(problem: Problem) -> bool:
    return problem.method.is_real and bool(non_poisson(problem.system))


def _from_law(problem: Problem, known: dict[str, dict[str, float]]) -> list[Series]:
    """The law of each observable, and its moments that are not `known` yet."""
    space, names = discretise(problem), problem.functions_of_state
    wanted = {name: [q for q in _SHAPE if q not in known[name]] for name in names}
    if not (any(wanted.values()) or problem.point.bins):
        return []
    if problem.is_noiseless and (centre := problem.dynamics.fixed_point) is not None:
        rest = mean_path.path(problem, np.array([100 * (problem.point.relaxation or 0)]))
        if rest.size and problem.dynamics.same(rest[:, 0], centre):
            shapes = {
                name: {"mean": problem.function(name)(centre), "variance": 0.0} for name in names
            }
            return [
                prediction(q, name, y)
                for name, shape in shapes.items()
                for q, y in shape.items()
                if q in wanted[name]
            ]

    def answer(generator: Generator, effort: int) -> Answers:
        answers = space.escaping(generator)
        for name in names:
            shape = space.shape(generator, name)
            answers |= {(q, name): shape[q] for q in wanted[name] if q in shape}
            answers |= space.density(generator, name, space.stationary_law(generator), name)
        return answers

    solved, generator = space.stationary(answer)
    tails = space.tails(generator)
    for name in names:
        if names[name] in problem.system.state:
            _correct_odd_moments(known[name], tails)
    if not space.is_normalised(solved):
        if tails.lacks_moment(0):
            (x,) = problem.system.state
            raise _SpreadsForEver(f"there is no stationary state, since {x} spreads for ever")
        if not tails.jumps_forbid_moment(2):
            raise Unavailable("the solve did not converge")
        solved = {}  # which moments are infinite is still known
    series = []
    for name, quantities in wanted.items():
        spread, is_variable = solved.get(("variance", name)), names[name] in problem.system.state
        is_point = spread is not None and spread.value[0] == 0
        if is_point:  # it has no shape, and only that of a count has a density
            quantities = [q for q in quantities if q in _SHAPE[:2]]
        if space.is_integer or not is_point:
            series += laws.density_series(problem, name, solved, space.is_integer, name)
        for q in quantities:
            one, order = solved.get((q, name)), _SHAPE.index(q) + 1
            lacks = tails.jumps_forbid_moment if one else tails.lacks_moment
            if is_variable and lacks(order):
                series.append(prediction(q, name, math.inf))
            elif one:
                series.append(prediction(q, name, one.value, error=one.error.item()))
            else:
                problem.note(f"the {q} of {name} did not converge, and is left out")
    if space.is_mixed(generator):
        return series
    note = "moves between wells are too rare for the solver to resolve. Make the noise stronger."
    return doubted(series, [Doubt("not_stationary", note, withholds=True)])


def _correct_odd_moments(known: dict[str, float], tails: LightTails) -> None:
    """Two tails that are both too heavy cancel in the equation of an odd moment."""
    for order in (1, 3):
        if math.isinf(known.get(_SHAPE[order], 0)) and tails.lacks_moment(order):
            known[_SHAPE[order - 1]] = math.inf


SOLVERS = {
    "exact": pointwise(stationary_law, renewal.no_single_wait, on_lattice),
    "fokker_planck": pointwise(stationary_law, no_diffusion, on_lattice),
    "mean_drift": pointwise(stationary_law, on_lattice),
    "lna": pointwise(gaussian_law, no_diffusion),
    "next_order": pointwise(corrected_law, non_poisson, on_lattice, too_many_variables),
    "deterministic": pointwise(fixed_point),
}
