"""The loops that one would write first in numba: one run at a time, with NumPy's generator."""

import math

import numpy as np
from numba import njit

Array = np.ndarray
Generator = np.random.Generator


@njit
def birth_death(rng: Generator, runs: int, start: float, size: float, duration: float) -> Array:
    ends = np.empty(runs)
    for run in range(runs):
        n, t = start, 0.0
        while True:
            births, deaths = n, n * (n - 1) / size
            t += rng.standard_exponential() / (births + deaths)
            if t > duration:
                break
            n += 1 if rng.random() * (births + deaths) < births else -1
        ends[run] = n
    return ends


@njit
def linear_sde(rng: Generator, runs: int, steps: int, dt: float) -> Array:
    """Euler steps of the SDE of Fig. 2a."""
    ends = np.empty(runs)
    for run in range(runs):
        x = 2.0
        for _ in range(steps):
            x += (1 - 0.5 * x) * dt + math.sqrt((0.2 + 0.1 * x * x) * dt) * rng.standard_normal()
        ends[run] = x
    return ends


@njit
def population_sde(rng: Generator, runs: int, steps: int, dt: float) -> Array:
    """Euler steps of the SDE of Fig. 3."""
    ends = np.empty(runs)
    for run in range(runs):
        n = 900.0
        for _ in range(steps):
            variance = n * (1.09 + 0.011 * n)
            n += n * (0.9 - n / 1000) * dt + math.sqrt(variance * dt) * rng.standard_normal()
        ends[run] = n
    return ends


@njit
def copies(rng: Generator, runs: int, count: int, steps: int, dt: float, cubic: float) -> Array:
    """Euler steps of particles in a well, with common resets. Returns the first of each run."""
    ends, kick = np.empty(runs), math.sqrt(0.2 * dt)
    for run in range(runs):
        x = np.zeros(count)
        for _ in range(steps):
            factor = 0.5 if rng.random() < dt else 1.0
            for i in range(count):
                x[i] += (1 - x[i] - cubic * x[i] ** 3) * dt + kick * rng.standard_normal()
                x[i] *= factor
        ends[run] = x[0]
    return ends


@njit
def linear_resets(rng: Generator, particles: int, steps: int, dt: float, noise: float) -> Array:
    """Euler steps of particles with linear drift, and a chance of a common reset in each."""
    x, kick = np.full(particles, 2.0), math.sqrt(2 * noise * dt)
    for _ in range(steps):
        factor = 0.9 if rng.random() < 10 * dt else 1.0
        for i in range(particles):
            x[i] = factor * (x[i] + (1 + 0.5 * x[i]) * dt)
            if noise:
                x[i] += kick * rng.standard_normal()
    return x


@njit
def levin_segel(rng: Generator, sites: int, steps: int, dt: float) -> Array:
    """Euler steps on a ring, with a chance of a reset on each site."""
    psi, phi = np.full(sites, 0.8 / 3), np.full(sites, 1.6 / 3)
    new_psi, new_phi = psi.copy(), phi.copy()
    for _ in range(steps):
        for j in range(sites):
            u, v, left, right = psi[j], phi[j], j - 1, (j + 1) % sites
            du = u * (0.5 + 0.5 * u - v) + 0.1 * (psi[left] + psi[right] - 2 * u)
            dv = v * (u - 0.5 * v) + 2.5 * (phi[left] + phi[right] - 2 * v)
            new_psi[j] = (u + du * dt) * (0.95 if rng.random() < 2 * dt else 1.0)
            new_phi[j] = v + dv * dt
        psi, new_psi, phi, new_phi = new_psi, psi, new_phi, phi
    return psi
