"""Power spectra. Exact ones come from theory/correlation.py. In the linear-noise approximation,

    S(ω) = g (J + iω)⁻¹ B (J + iω)⁻† gᵀ

J is the Jacobian at the fixed point, B the noise covariance and g the gradient of the observable
(see theory/expansions/linear_noise.py). On a lattice, the spectrum over frequency is the average of
S(ω) over the Fourier modes, and the spectrum over wavenumber is S(0) for each mode. See Gardiner,
Stochastic Methods, on the multivariate Ornstein–Uhlenbeck process.

Each spectrum comes with the expected value of the simulation's estimator, which differs from S
because it uses a finite window of discrete samples.
"""

import numpy as np
import sympy
from scipy import linalg
from scipy.interpolate import CubicSpline

from weakreset.data.grids import Array
from weakreset.data.plan import Point
from weakreset.data.series import AS_MEASURED, Doubt, Series, doubted
from weakreset.errors import Unavailable
from weakreset.measures.spectrum import grids
from weakreset.model.process import no_diffusion, non_poisson
from weakreset.theory.correlation import Correlation, exact_correlations, linear_correlations
from weakreset.theory.expansions.gaussians import Gaussians
from weakreset.theory.expansions.linear_noise import LinearNoise, laplacian, lattice_modes
from weakreset.theory.expansions.next_order import NextOrder, too_many_variables
from weakreset.theory.problem import Problem, finer, prediction
from weakreset.theory.scalar.refine import ACCEPTABLE, Answer, Answers
from weakreset.theory.solver import on_lattice, pointwise

_FREQUENCIES, _WAVENUMBERS = 600, 96  # at which the one-loop correction is computed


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
            modes = zip(weights, linear_correlations(noise, gradient, jacobians), strict=True)
            covariances = sum(
                (w * c.sampled(point.every, point.count) for w, c in modes), np.zeros(1)
            )
            x, measured, _ = grids.banded(point, name, grid, _periodogram(point, covariances))
            fine = finer(x)
            shifts = 1j * np.multiply.outer(fine, np.eye(len(gradient)))
            y = weights @ np.array([_power(noise, gradient, j + shifts) for j in jacobians])
        doubts = noise.doubts(observable, noise.site_covariance(point.shape))
        series += doubted([prediction("spectrum", name, y, fine, (x, measured))], doubts)
    return series


def over_a_map(cells: Gaussians, observable: sympy.Expr, quantity: str, x: Array) -> Array:
    _, gradient = cells.observe(observable)
    power = []
    for omega in x:
        shifted = cells.jacobians.transpose(0, 2, 1) + 1j * omega * np.eye(gradient.shape[1])
        response = np.linalg.solve(shifted, gradient[..., None])[..., 0]
        power.append(np.einsum("ni,nij,nj->n", response, cells.noises, response.conj()).real)
    return np.transpose(power)


def exact_spectrum(problem: Problem) -> list[Series]:
    point, grid = problem.point, grids.frequencies(problem.point)
    rows = {name: grids.banded(point, name, grid, grid)[0] for name in problem.observed}

    def evaluate(name: str, correlation: Correlation) -> Answers:
        expected = _periodogram(point, correlation.sampled(point.every, point.count))
        seen, y = (
            grids.banded(point, name, grid, expected)[1],
            correlation.spectrum(finer(rows[name])),
        )
        return {name: Answer(np.append(seen, y), 1e-9 * np.abs(y).max())}

    solved, series = exact_correlations(problem, evaluate), []
    for name, x in rows.items():
        if name in solved:
            (seen, y), error = (
                np.split(solved[name].value, [len(x)]),
                min(solved[name].error.max(), ACCEPTABLE),
            )
            series.append(prediction("spectrum", name, y, finer(x), (x, seen), error))
            if np.isnan(y).any():
                problem.note(f"the spectrum of {name} is left out where it did not converge")
    return series


def one_loop_spectrum(problem: Problem) -> list[Series]:
    """The linear-noise spectrum, times the ratio of the one-loop spectrum to it.

    The ratio is smooth, so it also serves for what a window and its samples would see.
    """
    noise, in_space = problem.linear_noise, grids.in_space(problem.plan.settings)
    if problem.system.dimensions and not in_space:
        raise Unavailable("on a lattice it is solved over wavenumber only")
    observed, expansion = problem.linear_observables, NextOrder(noise, problem.point.shape)
    series = [one for one in linear_noise_spectrum(problem) if one.variable in observed]
    x, seen = np.asarray(series[0].x), ~np.isnan(series[0].columns[AS_MEASURED])
    if in_space:
        nodes = _few(x[seen], _WAVENUMBERS)
        modes, omegas = list(map(expansion.mode, nodes)), 0 * nodes
    else:
        omegas = nodes = _few(x, _FREQUENCIES)
        modes = [expansion.uniform] * len(nodes)
    spectra = np.array(list(map(expansion.spectrum, modes, omegas)))
    matrices = np.array(
        [m.jacobian + 1j * w * np.eye(len(m.jacobian)) for m, w in zip(modes, omegas, strict=True)]
    )
    for one in series:
        _, gradient = noise.observe(observed[one.variable])
        linear = _power(noise, gradient, matrices)
        ratios = np.divide(
            spectra @ gradient @ gradient, linear, out=np.ones(len(nodes)), where=linear > 0
        )
        ratio = CubicSpline(nodes, ratios)(x) if len(nodes) > 1 else ratios
        one.y, one.columns[AS_MEASURED] = one.y * ratio, one.columns[AS_MEASURED] * ratio
        note = "its correction removes over half of the power there. Rely on jump."
        one.doubts += [*expansion.doubts(gradient, modes), Doubt("invalid", note, ratio < 0.5)]
    return series


def _few(x: Array, count: int) -> Array:
    """At most about so many of the points, spread both evenly and logarithmically."""
    if len(x) <= count:
        return x
    both = np.append(np.linspace(0, len(x) - 1, count), np.geomspace(1, len(x), count // 2) - 1)
    return x[np.unique(both.round().astype(int))]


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


def _periodogram(point: Point, covariances: Array) -> Array:
    """The expected Hann periodogram on `grids.frequencies`, from the autocovariance of the samples.

    It is their Fourier transform, after they are multiplied by the autocorrelation of the taper.
    """
    n, taper = point.count, grids.taper(point)
    overlap = np.fft.irfft(np.abs(np.fft.rfft(taper, 2 * n)) ** 2)[:n]
    terms = covariances * overlap / overlap[0]
    power = point.every * (2 * np.fft.rfft(terms).real - terms[0])
    return power[2 : 2 + len(grids.frequencies(point))]


SOLVERS = {
    "exact": pointwise(exact_spectrum, non_poisson, on_lattice),
    "fokker_planck": pointwise(exact_spectrum, no_diffusion, on_lattice),
    "lna": pointwise(linear_noise_spectrum, no_diffusion),
    "next_order": pointwise(one_loop_spectrum, non_poisson, too_many_variables),
}
