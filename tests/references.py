"""Reference values for the paper's models, by plain methods that share nothing with our solvers."""

from math import comb

import numpy as np
from numpy.polynomial import chebyshev, legendre
from scipy import integrate, linalg, stats


class Collocation:
    """Functions on an interval as Chebyshev series, with equations imposed at the Lobatto
    points."""

    def __init__(self, low, high, degree):
        self.low, self.high, self.degree = low, high, degree
        self.x = low + (high - low) * (1 - np.cos(np.pi * np.arange(degree + 1) / degree)) / 2

    def at(self, x, derivative=0):
        """The matrix that takes coefficients to values. A function is 0 outside the interval."""
        scale = 2 / (self.high - self.low)
        u = (np.atleast_1d(x) - self.low) * scale - 1
        slopes = chebyshev.chebder(np.eye(self.degree + 1), derivative, scale)
        inside = np.abs(u[:, None]) <= 1 + 1e-12
        return inside * chebyshev.chebvander(u.clip(-1, 1), len(slopes) - 1) @ slopes


def reset_factors(s, sigma):
    """Gauss nodes and weights for a in x → ax, where a = 1 − s(1 + z) and z is uniform."""
    roots, weights = legendre.leggauss(8)
    return 1 - s * (1 + np.sqrt(3) * sigma * roots), weights / 2


def linear_cumulants(s, sigma, *, sde):
    """The variance and the third cumulant for dx = (1 + x/2) dt + √0.2 dW, reset at the rate 1/s.

    In the stationary state 0 = k m(k−1) + 0.1 k(k − 1) m(k−2) + (k/2 + c(k)) m(k), where c(k) is
    ⟨aᵏ − 1⟩/s for the real process, and its expansion to second order in a − 1 for the SDE.
    """
    (a, weights), m = reset_factors(s, sigma), {-1: 0, 0: 1}
    for k in (1, 2, 3):
        change = k * (a - 1) + comb(k, 2) * (a - 1) ** 2 if sde else a**k - 1
        m[k] = -(k * m[k - 1] + 0.1 * k * (k - 1) * m[k - 2]) / (k / 2 + weights @ change / s)
    return m[2] - m[1] ** 2, m[3] - 3 * m[1] * m[2] + 2 * m[1] ** 3


def linear_density(x, s, sigma):
    """That model's real density, from 0 = −((1 + x/2) p)′ + 0.1 p″ + (⟨p(x/a)/a⟩ − p)/s."""
    grid = Collocation(-4, 40, 400)
    p, slope, curvature = (grid.at(grid.x, k) for k in range(3))
    gain = sum(w * grid.at(grid.x / a) / a for a, w in zip(*reset_factors(s, sigma), strict=True))
    matrix = -p / 2 - (1 + grid.x[:, None] / 2) * slope + 0.1 * curvature + (gain - p) / s
    matrix[[0, -1]] = p[[0, -1]]
    fine = np.linspace(-4, 40, 8801)
    total = np.trapezoid(grid.at(fine), fine, axis=0)
    return grid.at(x) @ linalg.lstsq(np.vstack([matrix, total]), np.eye(402)[-1])[0]


def search_time(s, strength):
    """T(1) from T″ + (λ/s)(T(x + s(1 − x)) − T) = −1, with T(0) = 0 and a wall far away."""
    x = (grid := Collocation(0, 80, 300)).x
    matrix = grid.at(x, 2) + strength / s * (grid.at(x + s * (1 - x)) - grid.at(x))
    matrix[0], matrix[-1] = grid.at(0), grid.at(80, 1)
    return (grid.at(1) @ np.linalg.solve(matrix, np.r_[0, -np.ones(299), 0])).item()


def exit_times(starts, s, *, sde):
    """From (0.02 + x/2) T′ + (0.55/s)(T((1 − s)x) − T) = −1 with T(±1) = 0, or from its
    expansion."""
    if s == 1 and not sde:  # T has a cusp where the drift vanishes, but a closed form
        x = np.array([*starts, 0])
        unreset = ((x + 0.04) / np.where(x > -0.04, 1.04, -0.96)) ** 1.1  # the chance to exit first
        return (1 - unreset[:-1]) / unreset[-1] / 0.55
    x = (grid := Collocation(-1, 1, 1000)).x[:, None]
    value, slope, curvature = (grid.at(grid.x, k) for k in range(3))
    change = (
        -s * x * slope + (s * x) ** 2 / 2 * curvature if sde else grid.at((1 - s) * grid.x) - value
    )
    matrix = (0.02 + x / 2) * slope + 0.55 / s * change
    matrix[[0, -1]] = value[[0, -1]]
    return grid.at(starts) @ np.linalg.solve(matrix, np.r_[0, -np.ones(999), 0])


def shape(x, weights):
    """The mean, the variance and the skewness."""
    mean = np.average(x, weights=weights)
    variance, third = (np.average((x - mean) ** k, weights=weights) for k in (2, 3))
    return mean, variance, third / variance**1.5


def population():
    """Births n, deaths n²/1000, and catastrophes at the rate 1 that each survives with chance
    0.9."""
    n = np.arange(1, 1401)
    rates = stats.binom.pmf(n, n[:, None], 0.9) + np.diag(n[:-1], 1) + np.diag(n[1:] ** 2 / 1e3, -1)
    matrix = (rates - np.diag(rates.sum(axis=1))).T
    matrix[0] = 1  # extinction is too rare to count, so the law is the stationary one
    return shape(n, np.linalg.solve(matrix, np.eye(len(n))[0]))


def population_of_sde():
    """The same for the SDE, whose density is exp(∫ 2a/B)/B for the drift a and the noise B."""
    n = np.linspace(200, 2000, 20_001)
    drift, noise = 0.9 * n - n**2 / 1e3, n + n**2 / 1e3 + 0.01 * n**2 + 0.09 * n
    exponent = integrate.cumulative_trapezoid(2 * drift / noise, n, initial=0)
    return shape(n, np.exp(exponent - exponent.max()) / noise)


def share_seen_in_window(k, duration):
    """Of the plankton's spectrum at ω = 0: its mean under Fejér's kernel, over its value at 0."""
    laplacian = 2 * (np.cos(k) - 1)
    jacobian = 0.4 / 3 * np.array([[1, -2], [4, -2]]) + laplacian * np.diag([0.1, 2.5])
    omega = np.linspace(0, 5, 100_001)
    power = np.abs(np.linalg.inv(jacobian + 1j * omega[:, None, None] * np.eye(2))[:, 0, 0]) ** 2
    kernel = duration / np.pi * np.sinc(omega * duration / 2 / np.pi) ** 2
    return np.trapezoid(power * kernel, omega) / power[0]


def late_pair_covariance(s):
    """⟨x²y²⟩ − ⟨x²⟩² for two copies of dx = x/2 dt + √0.2 dW, under common resets at the rate
    1/s."""
    square = 0.2 / -(1 + ((1 - s) ** 2 - 1) / s)
    return 0.4 * square / -(2 + ((1 - s) ** 4 - 1) / s) - square**2
