"""Power spectra in the linear-noise approximation.

    S(ω) = g (J + iω)⁻¹ B (J + iω)⁻† gᵀ

J is the Jacobian at the fixed point, B the noise covariance and g the gradient of the observable
(see theory/linear_noise.py). On a lattice, the spectrum over frequency is the average of S(ω) over
the Fourier modes, and the spectrum over wavenumber is S(0) for each mode. See Gardiner, Stochastic
Methods, on the multivariate Ornstein–Uhlenbeck process.

Each spectrum comes with the expected value of the simulation's estimator, which differs from S
because it uses a finite window of discrete samples.
"""

import numpy as np
from scipy import linalg

from weakreset.data.grids import Array
from weakreset.data.plan import Point
from weakreset.data.series import Series, doubted
from weakreset.measures.spectrum import grids
from weakreset.model.process import non_poisson
from weakreset.theory.linear_noise import LinearNoise, laplacian, lattice_modes
from weakreset.theory.problem import Problem, finer, prediction
from weakreset.theory.solver import pointwise


def linear_noise_spectrum(problem: Problem) -> list[Series]:
    noise, point, series = problem.linear_noise, problem.point, []
    in_space = grids.in_space(problem.plan.settings)
    grid = grids.wavenumbers(point) if in_space else grids.frequencies(point)
    for name, observable in problem.observed.items():
        _, gradient = noise.observe(observable)
        if in_space:
            expected = _window_variance(noise, gradient, point, noise.jacobians(laplacian(grid)))
            x, measured, _ = grids.banded(point, name, grid, expected)
            fine = finer(x)
            y = _power(noise, gradient, noise.jacobians(laplacian(fine)))
        else:
            laplacians, weights = lattice_modes(point.shape, problem.system.dimensions)
            jacobians = noise.jacobians(laplacians)
            expected = _periodogram(noise, gradient, point, jacobians, weights)
            x, measured, _ = grids.banded(point, name, grid, expected[2 : 2 + len(grid)])
            fine = finer(x)
            shifts = 1j * np.multiply.outer(fine, np.eye(len(gradient)))
            y = weights @ np.array([_power(noise, gradient, j + shifts) for j in jacobians])
        doubts = noise.doubts(observable, noise.site_covariance(point.shape))
        series += doubted([prediction("spectrum", name, y, fine, (x, measured))], doubts)
    return series


def _power(noise: LinearNoise, gradient: Array, matrices: Array) -> Array:
    """g M⁻¹ B M⁻† gᵀ for each M = J + iω."""
    response = gradient @ np.linalg.inv(matrices)
    return np.einsum("ni,ij,nj->n", response, noise.covariance, response.conj()).real


def _window_variance(noise: LinearNoise, gradient: Array, point: Point, jacobians: Array) -> Array:
    """For each mode, the variance of the observable's integral over the window, per unit time.

    The integral is a sum over n samples. With P = exp(J Δt) the propagator from one to the next,
    the covariance at a lag of m samples is Pᵐ Σ.
    """
    n, identity = point.count, np.eye(len(gradient))
    step = linalg.expm(jacobians * point.every)
    inverse = np.linalg.inv(identity - step)
    # Σ (n − m) Pᵐ over m from 1 to n − 1
    lags = step @ (n * inverse - (identity - np.linalg.matrix_power(step, n)) @ inverse @ inverse)
    total = (n * identity + 2 * lags) @ noise.variances(jacobians)
    return point.every / n * (total @ gradient @ gradient)


def _periodogram(
    noise: LinearNoise, gradient: Array, point: Point, jacobians: Array, weights: Array
) -> Array:
    """The expected Hann periodogram.

    It is the Fourier transform of the autocovariance at the sampled lags, multiplied by the
    autocorrelation of the taper.
    """
    n, taper = point.count, grids.taper(point)
    covariances = np.zeros(n)
    for jacobian, variance, weight in zip(
        jacobians, noise.variances(jacobians), weights, strict=True
    ):
        lagged, power = (variance @ gradient)[:, None], linalg.expm(jacobian * point.every)
        while lagged.shape[1] < n:
            lagged, power = np.hstack([lagged, power @ lagged]), power @ power
        covariances += weight * gradient @ lagged[:, :n]
    overlap = np.fft.irfft(np.abs(np.fft.rfft(taper, 2 * n)) ** 2)[:n]
    terms = covariances * overlap / overlap[0]
    return point.every * (2 * np.fft.rfft(terms).real - terms[0])


SOLVERS = {"lna": pointwise(linear_noise_spectrum, non_poisson)}
