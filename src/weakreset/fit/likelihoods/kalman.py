"""The kernel of the Gaussian filter, which numba compiles together with a generated model.

Between rows it integrates m′ = A(m) and Σ′ = JΣ + ΣJᵀ + B by the classical Runge–Kutta rule, with J
taken along the mean. At a row it applies Kalman's update, iterated if the observation is curved.
"""

from math import nan, sqrt
from typing import Any, NamedTuple

from weakreset.data.grids import Array
from weakreset.simulate.compile.jit import compiled

_MAX_STEPS = 4000  # in one gap
_ITERATIONS = 3


class Call(NamedTuple):
    variables: int
    first: int  # the entry with which the filter begins. The law is that at `time`
    time: float
    step: float  # as a share of the fastest time of J
    parts: float  # the least number of steps in a gap
    times: Array
    columns: Array
    values: Array
    law: Array  # m, followed by Σ
    centres: Array  # of the forecast of each entry, which is the result
    variances: Array
    terms: Array  # A, J and B, or an observation's centre, variance and gradient
    scratch: Array  # three rows as long as `law`


@compiled
def advance(model: Any, call: Call) -> None:
    t = call.time
    for i in range(call.first, len(call.times)):
        if call.times[i] > t:
            _cross(model, call, t, call.times[i])
            t = call.times[i]
        _update(model, call, i)


@compiled
def _cross(model: Any, call: Call, t: float, end: float) -> None:
    n, law, terms, longest = call.variables, call.law, call.terms, (end - t) / call.parts
    trial, slope, total = call.scratch[0], call.scratch[1], call.scratch[2]
    for _ in range(_MAX_STEPS):
        _slope(model, call, law, t, slope)
        speed = 1e-300  # it bounds the rates of J, in any units
        for i in range(n):
            for j in range(n):
                speed += abs(terms[n + i * n + j] * terms[n + j * n + i])
        h = min(longest, call.step / sqrt(speed), end - t)
        for stage in range(3):
            part = h if stage == 2 else h / 2
            for k in range(len(law)):
                total[k] = slope[k] if stage == 0 else total[k] + 2 * slope[k]
                trial[k] = law[k] + part * slope[k]
            _slope(model, call, trial, t + part, slope)
        for k in range(len(law)):
            law[k] += h * (total[k] + slope[k]) / 6
        if not h < end - t or law[0] != law[0]:
            return
        t += h
    law[0] = nan


@compiled
def _slope(model: Any, call: Call, law: Array, t: float, slope: Array) -> None:
    n, terms = call.variables, call.terms
    model.motion(law, t, terms)
    for i in range(n):
        slope[i] = terms[i]
        for j in range(n):
            change = terms[n + n * n + i * n + j]
            for k in range(n):
                change += terms[n + i * n + k] * law[n + k * n + j]
                change += terms[n + j * n + k] * law[n + k * n + i]
            slope[n + i * n + j] = change


@compiled
def _update(model: Any, call: Call, row: int) -> None:
    n, law, terms, mean, gain = (
        call.variables,
        call.law,
        call.terms,
        call.scratch[0],
        call.scratch[1],
    )
    variance = noise = 0.0
    for i in range(n):
        mean[i] = law[i]
    for iteration in range(_ITERATIONS):
        model.observe(call.columns[row], mean, call.times[row], terms)
        if iteration == 0:
            noise = max(terms[1], 0.0)
        centre, variance = terms[0], noise
        for i in range(n):
            gain[i] = 0.0
            for j in range(n):
                gain[i] += law[n + i * n + j] * terms[2 + j]
            variance += terms[2 + i] * gain[i]
            centre += terms[2 + i] * (law[i] - mean[i])
        if iteration == 0:
            call.centres[row], call.variances[row] = centre, variance
        if not variance > 0:  # as for a population that has died out
            return
        for i in range(n):
            mean[i] = law[i] + gain[i] * (call.values[row] - centre) / variance
    for i in range(n):
        law[i] = mean[i]
        for j in range(n):
            law[n + i * n + j] -= gain[i] * gain[j] / variance
