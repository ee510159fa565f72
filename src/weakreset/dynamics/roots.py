"""Zeros of a drift f by the damped Newton method, from many initial guesses at once.

    x ← x − α J⁺ f(x)

J⁺ is the pseudo-inverse of the Jacobian, restricted to the directions in which the state can move,
so that conserved quantities keep their values. The damping α is the first of 1, 1/2, 1/4, ... that
reduces the residual. A guess is iterated until none does, and it is accepted if f is then zero to
within rounding. See Press et al., Numerical Recipes, on globally convergent Newton methods.
"""

from collections.abc import Callable

import numpy as np

from weakreset.model.runtime import Array

Function = Callable[[Array], Array]  # takes an array with one state in each column

_MAX_STEPS = 200  # a multiple root is approached only linearly
_DAMPINGS = 2.0 ** -np.arange(12)


def newton(
    drift: Function, jacobian: Function, guesses: Array, directions: Array, scales: Array
) -> list[Array]:
    """The zeros that are found from the columns of `guesses`, moving only along `directions`."""
    coordinates = directions.T / scales / scales

    def residual(x: Array) -> Array:
        return np.nan_to_num(np.abs(np.tensordot(coordinates, drift(x), 1)).sum(axis=0), nan=np.inf)

    x, steps = np.array(guesses, float), np.zeros(guesses.shape)
    active = np.arange(x.shape[1])
    with np.errstate(all="ignore"):
        for _ in range(_MAX_STEPS):
            here = x[:, active]
            slopes = coordinates @ np.moveaxis(jacobian(here), -1, 0) @ directions
            inverses = np.linalg.pinv(np.nan_to_num(slopes, posinf=0, neginf=0), rcond=1e-14)
            step = -directions @ np.einsum("nij,jn->in", inverses, coordinates @ drift(here))
            trials = here[..., None] + step[..., None] * _DAMPINGS
            before, better = residual(here), np.zeros(trials.shape[1:], bool)
            better[:, 0] = residual(trials[..., 0]) < before
            if (failed := ~better[:, 0]).any():  # most full steps succeed
                better[failed] = residual(trials[:, failed]) < before[failed, None]
            steps[:, active], moved = step, better.any(axis=1)
            x[:, active[moved]] = trials[:, moved, better[moved].argmax(axis=1)]
            if not len(active := active[moved]):
                break
        # A component that is tiny and has not converged is approaching a root at exactly 0.
        unsettled = (np.abs(steps) > 1e-10 * np.abs(x)) | (np.abs(x) < 1e-25 * scales[:, None])
        x = np.where(unsettled & (np.abs(x) < 1e-13 * scales[:, None]), 0.0, x)
        # Prefer the value rounded to 13 digits, such as 1 for 0.9999999999999998, if it is as good.
        rounded = np.vectorize(lambda value: float(f"{value:.13g}"), otypes=[float])(x)
        x = np.where(residual(rounded) <= residual(x), rounded, x)
        rounding = np.einsum("ijn,jn->in", np.abs(jacobian(x)), np.abs(x) + 1e-3 * scales[:, None])
        return list(
            x.T[np.all((np.abs(drift(x)) <= 1e-11 * rounding) & (rounding < 1e200), axis=0)]
        )
