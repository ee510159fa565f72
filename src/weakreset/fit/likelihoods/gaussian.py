"""The likelihood of `lna`: a Gaussian filter for any number of variables, hidden ones included."""

import math
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np
import sympy
from scipy import special

from weakreset.cache import cache_folder
from weakreset.caching import cached_on_owner
from weakreset.data.grids import Array
from weakreset.dynamics.deterministic import Dynamics
from weakreset.errors import Unavailable
from weakreset.fingerprints import fingerprint
from weakreset.fit.likelihoods import BAND, Forecast, Terms, kalman
from weakreset.fit.likelihoods.beginning import Beginning
from weakreset.fit.observation import Observation
from weakreset.fit.question import Question
from weakreset.model.expressions import TIME
from weakreset.model.process import Process
from weakreset.model.source import Writer
from weakreset.model.system import Values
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
        self._module = module_of(source, fingerprint(kalman.__name__), cache_folder())
        self._beginning = Beginning(question)

    def near(self, values: Values, level: int) -> Terms:
        return partial(self._terms, level)

    def _terms(self, level: int, values: Values) -> Array:
        gaps, variances, stretch = self._errors(values, level)
        terms = stretch - (gaps**2 / variances + np.log(2 * math.pi * variances)) / 2
        return np.where((variances == 0) & (gaps == 0), 0.0, terms)

    def forecast(self, values: Values, level: int) -> Forecast:
        question, (gaps, variances, _) = self.question, self._errors(values, level)
        sds, columns = np.sqrt(variances), question.data.columns[question.counts]
        band = question.straightened[0][question.counts] - gaps + np.outer(special.ndtri(BAND), sds)
        half = np.zeros(len(gaps))  # of the unit of a count
        for i, observation in enumerate(question.observations):
            band[:, columns == i] = observation.restored(band[:, columns == i])
            counts = [v.symbol for v in question.system.variables if v.integer]
            is_count = observation.centre in counts and not observation.noise
            half[columns == i] = (is_count or observation.noise == "poisson") / 2
        below, up_to = (special.ndtr((gaps + sign * half) / sds) for sign in (-1, 1))
        return Forecast(np.nan_to_num(below), np.nan_to_num(up_to, nan=1), band)

    def _errors(self, values: Values, level: int) -> tuple[Array, Array, Array]:
        """For each term: how far its value lies from its forecast, their variance, its stretch."""
        question, n = self.question, len(self.process.drift)
        (z, stretch), data, first = question.straightened, question.data, question.counts.argmax()
        law = np.append(*self._beginning.law(Dynamics(question.system, values, self.process)))
        centres, variances = np.zeros((2, len(z)))
        call = kalman.Call(
            *(n, int(first), float(data.times[0]), 0.3 * 0.6**level, 2.3**level),
            *(np.array(data.times), np.array(data.columns, np.int64), z, law, centres, variances),
            *(np.empty(2 + n + 2 * n * n), np.empty((3, len(law)))),
        )
        model = self._module.bind(*(float(values[name]) for name in self._parameters))
        advance_of(self._module, model, call)(model, call)
        return (z - centres)[first:], variances[first:], stretch[first:]
