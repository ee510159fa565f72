"""The stationary distribution and its first four moments.

The density solves L†p = 0, where L is the generator (see theory/generator.py). If runs can be
absorbed, it is the quasi-stationary density: the slowest-decaying solution of L†p = −λp, which
describes the runs that survive. Moments come from their own equations if those close (see
theory/moment_equations.py), and otherwise from the density. The linear-noise approximation gives a
Gaussian about the fixed point (see theory/linear_noise.py).
"""

import math
from contextlib import suppress

import numpy as np
import sympy

from weakreset.data.grids import Array
from weakreset.data.series import Doubt, Series, doubted
from weakreset.errors import Unavailable
from weakreset.model.process import no_diffusion, non_poisson
from weakreset.theory import laws, mean_path, renewal
from weakreset.theory.bins import Spreads, pairs_of
from weakreset.theory.generator import DiscreteGenerator
from weakreset.theory.master_equation import Chain, are_counts, converged_chain
from weakreset.theory.moment_equations import moment_equations
from weakreset.theory.next_order import NextOrder, too_many_variables
from weakreset.theory.problem import HEAVY_TAILED, Problem, prediction, shape_of
from weakreset.theory.refine import ACCEPTABLE, Answer, Answers, converged, density_roughness
from weakreset.theory.scalar import scalar_process
from weakreset.theory.solver import on_lattice, pointwise
from weakreset.theory.tails import Tails

_SHAPE = ("mean", "variance", "skewness", "kurtosis")
_MAX_ESCAPING = 1e-4  # the probability allowed in the outermost cells of an open domain
_FAR_TAIL = 1e-10  # the probability of a tail that lies just inside those that are cut off


class _SpreadsForEver(Unavailable):
    """The density has no limit."""


def stationary_law(problem: Problem) -> list[Series]:
    observed = problem.steady_observables
    shapes = {name: _from_moment_equations(problem, e) for name, e in observed.items()}
    series = [prediction(q, name, y) for name, shape in shapes.items() for q, y in shape.items()]
    try:
        if _has_wait(problem):
            raise Unavailable(
                "with a 'wait' clock it has only moments, whose equations must close and settle"
            )
        series = (_from_chain if are_counts(problem) else _from_density)(problem, shapes) + series
    except Unavailable as error:
        # A mean that never moves, as that of free diffusion, is no sign of a stationary state.
        is_finite = all(np.isfinite(one.y).all() for one in series)
        if not series or (isinstance(error, _SpreadsForEver) and is_finite):
            raise
        lacking = [
            "density",
            *(q for q in _SHAPE if any(len(s) > 0 and q not in s for s in shapes.values())),
        ]
        problem.notes.append(f"no {' or '.join(lacking)}: {error.message}")
    for one in series:
        if one.x is None and math.isinf(one.y[0]):
            problem.notes.append(f"the {one.quantity} of {one.variable} does not exist")
    for name, shape in shapes.items():
        if shape.get("variance") != 0 and (lost := [q for q, y in shape.items() if math.isnan(y)]):
            problem.notes.append(f"no {lost[0]} or higher moment of {name}: {HEAVY_TAILED}")
    return series


def fixed_point(problem: Problem) -> list[Series]:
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


def _from_chain(problem: Problem, known: dict[str, dict[str, float]]) -> list[Series]:
    """The law of each observable of several counts, and its moments that are not `known` yet."""
    wanted = {name: [q for q in _SHAPE if q not in known[name]] for name in known}
    if not (any(wanted.values()) or problem.point.bins):
        return []

    def answer(chain: Chain, effort: int) -> Answers:
        answers, law = Answers(), chain.stationary
        for name, observable in problem.steady_observables.items():
            mean = law @ (values := chain.values(observable))
            shape = shape_of(mean, [0.0, *(law @ (values - mean) ** k for k in (2, 3, 4))])
            # The far corners of the box must not set the scale, as they would for 2ⁿ.
            size = 1e-4 * (np.ptp(values[law > 1e-3 * law.max()]) or np.ptp(values))
            floors = {"mean": size, "variance": size**2, "skewness": 1.0, "kurtosis": 0.0}
            spread = shape["variance"] > size**2  # a law at one point has no shape
            answers |= {
                (q, name): Answer(shape[q], floors[q])
                for q in wanted[name]
                if spread or q in _SHAPE[:2]
            }
            answers |= laws.chain_density(problem, name, values, law, name)
        return answers

    solved, _ = converged_chain(problem, Chain.stationary_leak, answer)
    series = []
    for name, quantities in wanted.items():
        series += laws.density_series(problem, name, solved, True, name)
        for q in quantities:
            if one := solved.get((q, name)):
                series.append(prediction(q, name, one.value, error=one.error.item()))
            else:
                problem.notes.append(f"the {q} of {name} was not found, and is left out")
    return series


def _from_density(problem: Problem, known: dict[str, dict[str, float]]) -> list[Series]:
    """The law of each observable of one variable, and its moments that are not `known` yet."""
    scalar, names = scalar_process([problem]), problem.functions_of_state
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

    def answer(generator: DiscreteGenerator, effort: int) -> Answers:
        answers: Answers = {"escaping": Answer(_escaping(generator, generator.stationary), 1.0)}
        for name in names:
            shape = _shape_answers(problem, name, generator)
            answers |= {(q, name): shape[q] for q in wanted[name]}
            answers |= laws.density_answers(problem, name, generator, generator.trimmed, name)
        return answers

    solved, generator = converged(
        scalar, [scalar.start(problem.point)], lambda c: density_roughness(c, c.stationary), answer
    )
    escaping, tails = solved.pop("escaping", None), Tails(problem, generator)
    if not (solved and escaping and escaping.value[0] < _MAX_ESCAPING):
        if tails.lacks_moment(0):
            (x,) = problem.system.state
            raise _SpreadsForEver(f"there is no stationary state, since {x} spreads for ever")
        if not tails.jumps_forbid_moment(2):
            raise Unavailable("the solve did not converge")
        solved = {}  # which moments are infinite is still known
    series = []
    for name, quantities in wanted.items():
        spread, is_variable = solved.get(("variance", name)), names[name] in problem.system.state
        if spread and spread.value[0] == 0:  # a point has no shape or density
            quantities = [q for q in quantities if q in _SHAPE[:2]]
        else:
            series += laws.density_series(problem, name, solved, scalar.integer, name)
        for q in quantities:
            one, order = solved.get((q, name)), _SHAPE.index(q) + 1
            lacks = tails.jumps_forbid_moment if one else tails.lacks_moment
            if is_variable and lacks(order):
                series.append(prediction(q, name, math.inf))
            elif one:
                series.append(prediction(q, name, one.value, error=one.error.item()))
            else:
                problem.notes.append(f"the {q} of {name} did not converge, and is left out")
    if generator.unmixed < ACCEPTABLE:
        return series
    note = "moves between wells are too rare for the solver to resolve. Make the noise stronger."
    return doubted(series, [Doubt("not_stationary", note)])


def _shape_answers(problem: Problem, name: str, generator: DiscreteGenerator) -> Answers:
    """The four moments of an observable at one level of refinement."""
    scalar, observable, (_, weights, at) = generator.scalar, problem.function(name), generator.nodes
    masses, width = weights * (at @ generator.trimmed), scalar.range_of(observable)
    values, masses = generator.values(observable)[masses != 0], masses[masses != 0]
    # Only a distance from the model's own origin tells how accurate a mean is.
    is_variable = problem.observables[name] in problem.system.state
    origin = scalar.origin if is_variable else 0.0
    mean = float(masses @ (values - origin))
    terms = masses * (values - origin - mean) ** np.arange(1, 5)[:, None]
    central = terms.sum(axis=1)
    if not is_variable and generator.trimmed is not generator.stationary:
        # An observable such as exp(x) may owe much to the tails that were cut off.
        far = np.minimum(masses.cumsum(), masses[::-1].cumsum()[::-1]) < _FAR_TAIL
        central[np.abs(terms) @ far > ACCEPTABLE * np.abs(terms).sum(axis=1)] = np.nan
    if abs(central[1]) < (1e-9 * width + 1e-13 * abs(mean)) ** 2:  # the law is a single point
        central[:] = 0
    shape = shape_of(mean, [0 * central[0], *central[1:]])
    floor = np.fmin(math.sqrt(abs(central[1])), width / 100) or width
    return {
        "mean": Answer(shape["mean"], floor, origin=origin),
        "variance": Answer(shape["variance"]),
        "skewness": Answer(shape["skewness"], 1.0),
        "kurtosis": Answer(shape["kurtosis"]),
    }


def _escaping(generator: DiscreteGenerator, law: Array) -> float:
    """The probability in the outermost cells at open ends. It vanishes for a normalisable law."""
    outermost = zip(np.abs(generator.masses(law)[[0, -1]]), generator.scalar.ends, strict=True)
    return sum(mass for mass, end in outermost if end.kind == "open")


SOLVERS = {
    "exact": pointwise(stationary_law, renewal.no_single_wait, on_lattice),
    "fokker_planck": pointwise(stationary_law, no_diffusion, on_lattice),
    "mean_drift": pointwise(stationary_law, on_lattice),
    "lna": pointwise(gaussian_law, no_diffusion),
    "next_order": pointwise(corrected_law, non_poisson, on_lattice, too_many_variables),
    "deterministic": pointwise(fixed_point),
}
