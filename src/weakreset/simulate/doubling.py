"""Step doubling: one step against two half steps under the same noise, at many states at once."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from weakreset.model.runtime import Array
from weakreset.simulate.arrays import States, stacked
from weakreset.simulate.step import drift_step, noise_step, step

BLOWN_UP = 1e100  # stands for the error of a step that is no longer finite
_ROUNDING = 8 * np.finfo(float).eps

# Takes a state, a time, a step and normals to the new state and each event's integrated rate.
Scheme = Callable[[States, Any, Any, Array], tuple[States, Any]]


class LocalErrors(NamedTuple):
    """Those of one step, as (variable, state), (event, state) or (gap, state)."""

    drift: Array
    noise: Array  # squared
    hazard: Array  # in the number of events
    lateness: Array  # the number of events times their delay
    sag: Array
    end: Array  # where the two half steps lead


def local_errors(model: Any, x: Array, t: Array, h: Array, *, lattice: bool) -> LocalErrors:
    count, state = len(t), tuple(x)
    normals = np.random.default_rng(1).normal(size=(2, max(model.NOISE_TERMS, 1), 1, count))

    def doubled(scheme: Scheme, normals: Array = normals) -> tuple[Array, ...]:
        whole, rate = scheme(state, t, h, normals.sum(axis=0) / np.sqrt(2))
        middle, first = scheme(state, t, h / 2, normals[0])
        end, second = scheme(middle, t + h / 2, h / 2, normals[1])
        return *(stacked(y, count) for y in (whole, middle, end)), rate, first, second

    without_noise, with_noise = (_lattice_schemes if lattice else _flow_schemes)(model)
    whole, middle, end, rate, first, second = doubled(without_noise)
    drift_error, hazard_error = whole - end, rate - first - second
    stages = ((x, t), (middle, t + h / 2), (end, t + h))
    before, between, after = (stacked(model.distances(tuple(y), u), count) for y, u in stages)
    noise_error = hazard_noise = np.zeros((1, count))
    if model.NOISE_TERMS:
        whole, _, end, rate, first, second = doubled(with_noise)
        noise_error = whole - end - drift_error
        hazard_noise = rate - first - second - hazard_error
    if model.NOISE_TERMS > 1:
        # Paths also differ by the order of two noises, which the law does not feel. So each state
        # tries one noise, which stands for them all.
        chosen = np.arange(count) % model.NOISE_TERMS == np.arange(model.NOISE_TERMS)[:, None, None]
        whole, _, halves, *_ = doubled(with_noise, normals * chosen)
        noise_error = (whole - halves - drift_error) * np.sqrt(model.NOISE_TERMS)

    # A kernel aims at an event by the rate at the start of a step. So if the rate rises, the event
    # comes late, and is also chosen among the others by rates that have changed meanwhile.
    delayed = 0.0 if lattice else 2 / 3
    shares = np.nan_to_num(second / second.sum(axis=0) - first / first.sum(axis=0))
    mistaken = 2 * delayed * np.abs(shares) * np.maximum((second - first).sum(axis=0), 0)
    rounding = _ROUNDING * np.abs(x)
    errors = (
        np.maximum(np.abs(drift_error) - rounding, 0),
        np.maximum(np.abs(noise_error) - rounding, 0) ** 2,
        np.abs(hazard_error) + hazard_noise**2 + mistaken,
        delayed * h * np.maximum(second - first, 0),
    )
    drift, noise, hazard, lateness = (np.fmin(error, BLOWN_UP) for error in errors)
    sag = np.nan_to_num(np.abs(between - (before + after) / 2))
    return LocalErrors(drift, noise, hazard, lateness, sag, end)


def _flow_schemes(model: Any) -> tuple[Scheme, Scheme]:
    return (
        lambda x, t, h, _: drift_step(model, x, t, h),
        lambda x, t, h, normals: step(model, x, t, h, normals, 0),
    )


def _lattice_schemes(model: Any) -> tuple[Scheme, Scheme]:
    """Those of one site. The hopping is linear, so the planner has bounded its error already."""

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
