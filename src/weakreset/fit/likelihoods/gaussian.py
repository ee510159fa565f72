"""The likelihood of `lna`: a Gaussian filter for any number of variables, hidden ones included."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import sympy
from scipy import special, stats

from weakreset.cache import cache_folder
from weakreset.caching import cached_on_owner
from weakreset.data.grids import Array
from weakreset.dynamics.deterministic import Dynamics
from weakreset.errors import Unavailable
from weakreset.fingerprints import fingerprint
from weakreset.fit.likelihoods import BAND, FLOOR, Forecast, Terms, kalman
from weakreset.fit.likelihoods.beginning import Beginning
from weakreset.fit.observation import Observation
from weakreset.fit.question import Question
from weakreset.model.expressions import TIME
from weakreset.model.process import Process
from weakreset.model.source import Writer
from weakreset.model.system import Values
from weakreset.simulate.compile import functions
from weakreset.simulate.compile.bodies import indented
from weakreset.simulate.compile.program import advance_of, module_of

_SOURCE = """\
from typing import NamedTuple

from weakreset.fit.likelihoods import kalman
from weakreset.model.runtime import numpy_functions, settled_mean
from weakreset.simulate.compile.jit import kernel
from weakreset.simulate.compile.functions import *

rule = numpy_functions["rule"]


class Model(NamedTuple):
{members}


def bind({parameters}):
{constants}
    return Model({fields})


@kernel
def advance(model, call):
    kalman.advance(model, call)
"""

Law = tuple[Any, tuple[Array, Array]]  # a family of SciPy's, and its arguments for each entry


class _Program(NamedTuple):
    source: str
    parameters: list[str]


@cached_on_owner
def _program(process: Process, observations: tuple[Observation, ...]) -> _Program:
    parameters = sorted(process.system.parameters, key=str)
    names = {x: f"x[{i}]" for i, x in enumerate(process.system.state)} | {TIME: "t"}
    write = Writer(names | {p: f"p{i}" for i, p in enumerate(parameters)}, names)

    def storing(*terms: sympy.Expr) -> list[str]:
        first = len(write.lines)
        results = [f"out[{i}] = {write(term)}" for i, term in enumerate(terms)]
        return [*write.lines[first:], *results]

    motion, observe = storing(*process.drift, *process.jacobian, *process.covariance), []
    for i, one in enumerate(observations):
        observe += [
            f"if column == {i}:",
            *indented(storing(one.centre, one.variance, *one.gradient)),
        ]
    if any("numpy_functions" in line or "spike(" in line for line in motion + observe):
        raise Unavailable("its filter cannot follow a special function or a step within a jump")
    arguments = [f"p{i}" for i in range(len(parameters))]
    fields = [*arguments, *write.constants]
    members = [f"{name}: object" for name in fields]
    for head, body in (
        ("motion(m, x, t, out)", motion),
        ("observe(m, column, x, t, out)", observe),
    ):
        members += ["", f"def {head}:", *indented([f"{', '.join(fields)}, = m", *body])]
    source = _SOURCE.format(
        members="\n".join(indented(members)),
        parameters=", ".join(arguments),
        constants="\n".join(indented(chain(*write.constants.values()))),
        fields=", ".join(fields),
    )
    return _Program(source, [parameter.name for parameter in parameters])


class Gaussian:
    def __init__(self, question: Question, process: Process) -> None:
        self.question, self.process = question, process
        source, self._parameters = _program(process, tuple(question.observations))
        code = fingerprint(kalman.__name__, functions.__name__)
        self._module = module_of(source, code, cache_folder())
        self._beginning = Beginning(question)

    def near(self, values: Values, level: int) -> Terms:
        return partial(self._terms, level)

    def _terms(self, level: int, values: Values) -> Array:
        (z, stretch), terms = self.question.straightened, np.zeros(len(self.question.counts))
        for rows, _, (family, arguments) in self._laws(values, level):
            terms[rows] = _log_density(family, z[rows], *arguments)
        return (terms + stretch)[self.question.counts]

    def forecast(self, values: Values, level: int) -> Forecast:
        z = self.question.straightened[0]
        found = np.zeros((2 + len(BAND), len(z)))
        for rows, observation, (family, arguments) in self._laws(values, level):
            law, half = family(*arguments), self._is_count(observation) / 2
            band = observation.restored(law.ppf(np.array(BAND)[:, None]))
            found[:, rows] = np.vstack([law.cdf(z[rows] - half), law.cdf(z[rows] + half), band])
        found = found[:, self.question.counts]
        return Forecast(np.nan_to_num(found[0]), np.nan_to_num(found[1], nan=1), found[2:])

    def _is_count(self, observation: Observation) -> bool:
        counts = (v.symbol for v in self.question.system.variables if v.integer)
        return observation.noise == "poisson" if observation.noise else observation.centre in counts

    def _laws(self, values: Values, level: int) -> Iterator[tuple[Array, Observation, Law]]:
        """The forecasts of each column. No count may get a chance above 1 from a narrow one.

        So a poisson is a negative binomial, with the mean and the variance of the filter.
        """
        centres, variances = self._filtered(values, level)
        for observation, rows in self.question.of_columns:
            mean, variance = centres[rows], variances[rows]
            if observation.noise == "poisson":
                mean = np.maximum(mean, FLOOR)
                size = np.clip(mean**2 / np.maximum(variance - mean, 1e-300), 0.1, 1e6 * mean + 1)
                yield rows, observation, (stats.nbinom, (size, size / (size + mean)))
            else:
                least = self._is_count(observation) / (2 * math.pi)
                yield rows, observation, (stats.norm, (mean, np.sqrt(np.maximum(variance, least))))

    def _filtered(self, values: Values, level: int) -> tuple[Array, Array]:
        """The centre and the variance of each entry, given those before it."""
        question, n = self.question, len(self.process.drift)
        (z, _), data, first = question.straightened, question.data, question.counts.argmax()
        law = np.append(*self._beginning.law(Dynamics(question.system, values, self.process)))
        centres, variances = np.zeros((2, len(z)))
        call = kalman.Call(
            *(n, int(first), float(data.times[0]), 0.3 * 0.6**level, 2.3**level),
            *(np.array(data.times), np.array(data.columns, np.int64), z, law, centres, variances),
            *(np.empty(2 + n + 2 * n * n), np.empty((3, len(law)))),
        )
        model = self._module.bind(*(float(values[name]) for name in self._parameters))
        advance_of(self._module, model, call)(model, call)
        return centres, variances


def _log_density(family: Any, z: Array, first: Array, second: Array) -> Array:
    """SciPy's own takes longer than the whole filter."""
    if family is stats.nbinom:
        ways = -special.betaln(first, z + 1) - np.log(first + z)
        return ways + first * np.log(second) + special.xlog1py(z, -second)
    found = -(((z - first) / second) ** 2) / 2 - np.log(math.sqrt(2 * math.pi) * second)
    return np.where((second == 0) & (z == first), 0.0, found)  # as once all has died out
