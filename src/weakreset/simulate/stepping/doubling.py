"""The local error of a time step, by step doubling at many states at once.

One step of length h is compared with two steps of h/2 along the same Brownian path. If the half
steps use the unit normals z₁ and z₂, the full step uses (z₁ + z₂)/√2. The comparison is made first
without noise and then with it, which separates the drift's error from the noise's.

Beside a step in the drift, the drift's error is large within a layer that is far thinner than a
step of the noise, and changes sign across it. Such errors do not add up. So for a model with
switches, only the part of that error counts which remains when the noise has shaken the state.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from weakreset.model.runtime import Array
from weakreset.simulate.kernels.step import drift_step, noise_step, step, with_noise
from weakreset.simulate.stepping.arrays import States, confined, stacked

BLOWN_UP = 1e100  # stands for the error of a step that is no longer finite
_ROUNDING = 8 * np.finfo(float).eps

# A scheme maps (state, time, step, normals) to the new state and each event's integrated rate.
Scheme = Callable[[States, Any, Any, Array], tuple[States, Any]]


class LocalErrors(NamedTuple):
    """The errors of one step. Each array has a column for each starting state."""

    drift: Array  # for each variable, the error of a step without noise
    noise: Array  # for each variable, the square of the further error that the noise causes
    hazard: Array  # for each event, the error in its expected number during the step
    lateness: Array  # for each event, its expected number times the delay with which it comes
    sag: Array  # for each boundary, how far the distance at mid-step is from a straight line
    end: Array  # the state after the two half steps


def local_errors(
    model: Any, x: Array, t: Array, h: Array, *, lattice: bool, switched: bool
) -> LocalErrors:
    """The errors of steps of length h from the columns of x, at the times t."""
    count, state = len(t), tuple(x)
    normals = np.random.default_rng(1).normal(size=(2, max(model.NOISE_TERMS, 1), 1, count))

    def doubled(
        scheme: Scheme, normals: Array = normals, state: States = state
    ) -> tuple[Array, ...]:
        full, rate = scheme(state, t, h, normals.sum(axis=0) / np.sqrt(2))
        middle, first = scheme(state, t, h / 2, normals[0])
        end, second = scheme(middle, t + h / 2, h / 2, normals[1])
        return *(stacked(y, count) for y in (full, middle, end)), rate, first, second

    quiet, noisy = (_lattice_schemes if lattice else _flow_schemes)(model)
    full, middle, end, rate, first, second = doubled(quiet)
    drift_error, hazard_error = full - end, rate - first - second
    stages = ((x, t), (middle, t + h / 2), (end, t + h))
    before, between, after = (stacked(model.distances(tuple(y), u), count) for y, u in stages)
    noise_error = hazard_noise = np.zeros((1, count))
    if model.NOISE_TERMS:
        full, _, end, rate, first, second = doubled(noisy)
        noise_error = full - end - drift_error
        hazard_noise = rate - first - second - hazard_error
    if model.NOISE_TERMS > 1:
        # With several noise terms, the two paths also differ by the order in which the terms act,
        # which does not bias the distribution. So each state is tested with one term only, and its
        # squared error is multiplied by the number of terms.
        chosen = np.arange(count) % model.NOISE_TERMS == np.arange(model.NOISE_TERMS)[:, None, None]
        full, _, halves, *_ = doubled(noisy, normals * chosen)
        noise_error = (full - halves - drift_error) * np.sqrt(model.NOISE_TERMS)
    if model.ROUGH_NOISE:  # that step has the right moments, but does not follow the Brownian path
        noise_error = np.where(model.near_zero_of_noise(state, t, h), 0, noise_error)
    if model.NOISE_TERMS and switched:
        shaken = with_noise(model, state, t, h, normals[0], 0)
        full, _, halves, *_ = doubled(quiet, state=shaken)
        drift_error = np.minimum(np.abs(drift_error), np.abs(full - halves))

    # A kernel predicts the time of the next event from the rates at the start of a step. If they
    # rise, the event comes late, and its type is chosen from rates that have changed meanwhile.
    delayed = 0.0 if lattice else 2 / 3
    shares = np.nan_to_num(second / second.sum(axis=0) - first / first.sum(axis=0))
    wrong_choice = 2 * delayed * np.abs(shares) * np.maximum((second - first).sum(axis=0), 0)
    rounding = _ROUNDING * np.abs(x)
    errors = (
        np.maximum(np.abs(drift_error) - rounding, 0),
        np.maximum(np.abs(noise_error) - rounding, 0) ** 2,
        np.abs(hazard_error) + hazard_noise**2 + wrong_choice,
        delayed * h * np.maximum(second - first, 0),
    )
    drift, noise, hazard, lateness = (np.fmin(error, BLOWN_UP) for error in errors)
    sag = np.nan_to_num(np.abs(between - (before + after) / 2))
    return LocalErrors(drift, noise, hazard, lateness, sag, end)


def _flow_schemes(model: Any) -> tuple[Scheme, Scheme]:
    """The step of step.py, without noise and with it."""

    def quiet(x: States, t: Any, h: Any, _: Any) -> tuple[States, Any]:
        end, spent = drift_step(model, x, t, h)
        return confined(model, end, t + h), spent

    return (
        quiet,
        lambda x, t, h, normals: step(model, x, t, h, normals, 0),
    )


def _lattice_schemes(model: Any) -> tuple[Scheme, Scheme]:
    """The step of lattice.py for a single site, without noise and with it.

    Hopping is left out. It is linear, so the planner's first guess has bounded its error already.
    """

    def midpoint(x: States, t: Any, h: Any, _: Any = None) -> tuple[States, Array]:
        slope = model.drift(model.moved(x, h / 2, model.drift(x, t)), t + h / 2)
        end = model.moved(x, h, slope)
        return end, h / 2 * (model.rates(x, t)[0] + model.rates(end, t + h)[0])

    def noisy(x: States, t: Any, h: Any, normals: Array) -> tuple[States, Array]:
        x, first_half = midpoint(x, t, h / 2)
        for k in range(model.NOISE_TERMS):
            x = noise_step(model, k, x, t + h / 2, h, normals[k, 0])
        x, second_half = midpoint(x, t + h / 2, h / 2)
        return x, first_half + second_half

    return midpoint, noisy
