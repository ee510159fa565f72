"""The closed forms that the paper prints, written out with no help from the engine.

Each takes the model's parameters `p` by name. Equation numbers are those of the main text.
"""

import math
from collections.abc import Callable, Mapping

import numpy as np
from scipy import integrate

Array = np.ndarray
Parameters = Mapping[str, float]


def logistic_sde(x: Array, p: Parameters) -> tuple[Array, Array]:
    """The drift and squared noise of Eq. 4, for f = x(1 − x), g = x and D = 0."""
    return x * (1 - x) - p["lambda"] * x, p["lambda"] * p["s"] * x**2


def stationary_density(x: Array, p: Parameters) -> Array:
    """Eq. 5, for D > 0. Amplitudes of relative spread σ turn s into s(1 + σ²)."""
    alpha, gamma, D = p["alpha"], p["gamma"], p["D"]
    noise = p["lambda"] * p["s"] * (1 + p["sigma"] ** 2)

    def logarithm(x: Array | float) -> Array:
        power = ((gamma - p["lambda"]) / noise - 1) * np.log(2 * D + noise * np.square(x))
        return power + 2 * alpha / np.sqrt(2 * D * noise) * np.arctan(np.sqrt(noise / (2 * D)) * x)

    mode = alpha / (p["lambda"] - gamma + noise)
    halves = ((-math.inf, mode), (mode, math.inf))
    total = sum(
        _integral(lambda u: np.exp(logarithm(u) - logarithm(mode)), *half) for half in halves
    )
    return np.exp(logarithm(x) - logarithm(mode)) / total


def linear_noise_density(x: Array, p: Parameters) -> Array:
    mu = p["lambda"] - p["gamma"]
    centre = p["alpha"] / mu
    return _gaussian(x, centre, (2 * p["D"] + p["lambda"] * p["s"] * centre**2) / (2 * mu))


def limit_density(x: Array, p: Parameters) -> Array:
    """The limit s = 0."""
    mu = p["lambda"] - p["gamma"]
    return _gaussian(x, p["alpha"] / mu, p["D"] / mu)


def diffusive_search_time(p: Parameters) -> float:
    """The supplement's double integral for the mean search time from x₀."""

    def kappa(y: float) -> float:
        return p["D"] + p["lambda"] * p["s"] * y**2 / 2

    def slope(v: float) -> float:
        return _integral(lambda u: (kappa(v) / kappa(u)) ** (1 / p["s"]) / kappa(u), v, math.inf)

    return _integral(slope, -p["x0"], 0)


def backward_equation(y: Array, p: Parameters) -> tuple[Array, Array]:
    """The factors of T′ and T″ in the supplement's equation for the mean exit time."""
    second = (2 * p["D"] + p["lambda"] * p["s"] * y**2) / 2
    return p["alpha"] + (p["gamma"] - p["lambda"]) * y, second


def population_sde(x: Array, p: Parameters) -> tuple[Array, Array]:
    """The drift and summed squared noises of Eq. 10, for x = n/Ω."""
    births_and_deaths = (x + x**2) / p["Omega"]
    catastrophes = p["lambda"] * p["s"] * x**2 + p["lambda"] * x / p["Omega"]
    return x * (1 - x) - p["lambda"] * x, births_and_deaths + catastrophes


def population_mean(p: Parameters) -> float:
    """The linear-noise mean of n."""
    return p["Omega"] * (1 - p["lambda"])


def population_variance(p: Parameters) -> float:
    """The linear-noise variance of n."""
    centre = population_mean(p) / p["Omega"]
    noise = population_sde(np.array(centre), p)[1]
    return float(p["Omega"] ** 2 * noise / (-2 * (1 - p["lambda"] - 2 * centre)))


def predator_spectrum(omega: Array, p: Parameters) -> Array:
    """Eq. 14."""
    prey = p["a"]
    predators = (p["b"] * (1 - prey / p["k"]) - p["lambda"]) / p["c"]
    j11, j12, j21 = prey - p["a"], predators, -p["c"] * prey
    j22 = p["b"] * (1 - 2 * prey / p["k"]) - p["c"] * predators - p["lambda"]
    resonance = (omega**2 - (j11 * j22 - j12 * j21)) ** 2 + (j11 + j22) ** 2 * omega**2
    return p["lambda"] * p["s"] * prey**2 * j12**2 / resonance


def plankton_fixed_point(p: Parameters) -> Array:
    """(ψ*, φ*), for b = d = e = ½ and p = 1."""
    return np.array([2 / 3, 4 / 3]) * (1 / 2 - p["lambda"])


def plankton_spectrum(k: Array, p: Parameters) -> Array:
    """P₁(k, ω = 0) on a chain, for b = d = e = ½ and p = 1."""
    growth, laplacian = 1 / 2 - p["lambda"], 2 * (np.cos(k) - 1)
    j11, j12 = p["D_psi"] * laplacian + growth / 3, -2 * growth / 3
    j21, j22 = 4 * growth / 3, p["D_phi"] * laplacian - 2 * growth / 3
    noise = p["lambda"] * p["s"] * plankton_fixed_point(p)[0] ** 2
    return noise * j22**2 / (j11 * j22 - j12 * j21) ** 2


def correlator(t: Array, p: Parameters) -> Array:
    """⟨xᵢ²xⱼ²⟩ − ⟨xᵢ²⟩² at time t, for i ≠ j. It is 0/0 where 5λs = 2μ."""
    mu, noise, D = p["lambda"] - p["gamma"], p["lambda"] * p["s"], p["D"]
    a, b, c = -4 * mu + 6 * noise, 2 * mu - 5 * noise, 2 * mu - noise
    square = 2 * D / (noise - 2 * mu) * np.expm1((noise - 2 * mu) * t)
    pair = 8 * D**2 * (c * np.exp(a * t) - (b + c) * np.exp((a + b) * t) + b) / (b * c * (b + c))
    return pair - square**2


def correlator_limit(p: Parameters) -> float:
    """Eq. 8. The fourth moment diverges from 3λs = 2μ on."""
    mu, noise = p["lambda"] - p["gamma"], p["lambda"] * p["s"]
    if 3 * noise >= 2 * mu:
        return math.inf
    return 8 * p["D"] ** 2 * noise / ((2 * mu - 3 * noise) * (2 * mu - noise) ** 2)


def _gaussian(x: Array, mean: float, variance: float) -> Array:
    return np.exp(-((x - mean) ** 2) / (2 * variance)) / np.sqrt(2 * np.pi * variance)


def _integral(function: Callable[[float], float | Array], low: float, high: float) -> float:
    return integrate.quad(function, low, high, epsabs=0, epsrel=1e-10, limit=200)[0]
