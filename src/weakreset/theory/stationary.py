"""The long-time law, given survival."""

import math
from contextlib import suppress

import numpy as np
import sympy

from weakreset.errors import Unavailable
from weakreset.study.plan import Array, Series
from weakreset.theory import laws
from weakreset.theory.chain import Chain
from weakreset.theory.closure import closure
from weakreset.theory.line import line_of, start_of
from weakreset.theory.linear_noise import LinearNoise, lattice_modes
from weakreset.theory.problem import Problem, prediction, shape_of
from weakreset.theory.refine import Answers, converged, density_roughness

_SHAPE = ("mean", "variance", "skewness", "kurtosis")
_MAX_ESCAPING = 1e-4


def predict(problem: Problem) -> list[Series]:
    if problem.method in ("lna", "deterministic"):
        return _linear(problem)
    shapes = {name: _closed(problem, e) for name, e in problem.observed.items()}
    series = [prediction(q, name, y) for name, shape in shapes.items() for q, y in shape.items()]
    try:
        series = _solved(problem, shapes) + series
    except Unavailable as error:
        if not series:
            raise
        problem.notes.append(f"no density: {error.message}")
    for one in series:
        if one.x is None and math.isinf(one.y[0]):
            problem.notes.append(f"the {one.quantity} of {one.variable} does not exist")
    return series


def _linear(problem: Problem) -> list[Series]:
    noise, series = LinearNoise(problem.dynamics), []
    if problem.method == "deterministic":
        return [prediction("mean", n, noise.observe(e)[0]) for n, e in problem.observed.items()]
    laplacians, shares = lattice_modes(problem.point.shape, problem.system.dimensions)
    covariance = np.tensordot(shares, noise.variances(noise.jacobians(laplacians)), 1)
    for name, observable in problem.observed.items():
        mean, gradient = noise.observe(observable)
        variance = max(gradient @ covariance @ gradient, 0.0)
        series += laws.gaussian(problem, name, mean, math.sqrt(variance))
        series += [
            prediction(q, name, y) for q, y in zip(_SHAPE, (mean, variance, 0.0, 3.0), strict=True)
        ]
    return series


def _closed(problem: Problem, observable: sympy.Expr) -> dict[str, float]:
    """The moments of an observable, up to the first whose equations do not close."""
    raw = []
    with suppress(Unavailable):
        for k in range(1, 5):
            raw.append(closure(problem.process, (observable**k,)).stationary(problem)[0])
    return shape_of(raw)


def _solved(problem: Problem, known: dict[str, dict[str, float]]) -> list[Series]:
    """The density, and the moments that are not known yet."""
    line, name = line_of([problem]), laws.variable_of(problem)
    wanted = [quantity for quantity in _SHAPE if quantity not in known[name]]
    if not wanted and name not in problem.point.bins:
        return []

    def answer(chain: Chain, effort: int) -> Answers:
        law = _trimmed(chain, chain.stationary())
        mean = float(law @ chain.power(1, 0.0))
        central = [float(law @ chain.power(k, mean)) for k in (2, 3, 4)]
        if abs(central[0]) < (1e-9 * np.ptp(line.core)) ** 2:  # all of it lies in one point
            central = [0.0, 0.0, 0.0]
        shape = shape_of([0.0, *central]) | {"mean": mean}
        floors = {"mean": np.ptp(line.core) / 100, "skewness": 1.0}
        moments: Answers = {q: (shape[q], floors.get(q, 0.0)) for q in wanted}
        moments["escaping"] = _escaping(chain, law), 1.0
        return moments | laws.density_answers(problem, chain, law, None)

    solved = converged(
        line, [start_of(problem.point)], lambda c: density_roughness(c, c.stationary()), answer
    )
    escaping = solved.pop("escaping", None)
    if not (solved and escaping and escaping.value[0] < _MAX_ESCAPING):
        raise Unavailable("the solve did not converge, so there may be no stationary state")
    if "variance" in solved and solved["variance"].value[0] == 0:  # a point has no shape or density
        return [prediction(q, name, solved[q].value) for q in _SHAPE[:2] if q in solved]
    problem.notes += [
        f"the {q} did not converge, and is left out" for q in wanted if q not in solved
    ]
    return laws.density_series(problem, solved, line.integer, None) + [
        prediction(q, name, solved[q].value, error=solved[q].error) for q in wanted if q in solved
    ]


def _trimmed(chain: Chain, law: Array) -> Array:
    """A tail that dies soon after the core leaves only rounding, which x⁴ would blow up."""
    edges, cells = chain.basis.edges, law.reshape(len(chain.basis.edges) - 1, -1).copy()
    first, last = np.flatnonzero(np.abs(cells[:, 0]) * np.sqrt(np.diff(edges)) > 1e-12)[[0, -1]]
    (low, high), reach = chain.line.core, 3 * np.ptp(chain.line.core)
    if edges[first] > low - reach:
        cells[:first][edges[1 : first + 1] < low] = 0
    if edges[last + 1] < high + reach:
        cells[last + 1 :][edges[last + 1 : -1] > high] = 0
    return cells.ravel()


def _escaping(chain: Chain, law: Array) -> float:
    """The probability in the last cell before an open end. A law that exists leaves none there."""
    edges, (lower, upper) = chain.basis.edges, chain.line.ends
    below, within = chain.cumulative(law, edges[[1, -2]])
    return abs(below) * (lower.kind == "open") + abs(1 - within) * (upper.kind == "open")
