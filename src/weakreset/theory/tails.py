"""Whether a moment is infinite, from how the process behaves far out at an open end.

A solve that keeps growing with its domain is no proof, since the domain may just be too small. So
this is a Lyapunov test. Far out, the process needs a time ∝ |x|^q to move by its own size. Let L be
its backward operator, and p the power at which L|x|^p turns from negative to positive. Then

    the stationary moment of order k is infinite if k + q ≥ p,
    the passage time's moment of order n is infinite if n q ≥ p,

as far as that end decides it. For Brownian motion, p = 1 and q = 2.
"""

from collections.abc import Callable

import numpy as np

from weakreset.data.grids import Array
from weakreset.errors import Unavailable
from weakreset.theory.basis import outcomes
from weakreset.theory.generator import DiscreteGenerator
from weakreset.theory.problem import Problem

_FAR = np.array([1e14, 1e28])  # in widths of the core; both must agree
_SMALL_POWER = 1e-3


class Tails:
    def __init__(self, problem: Problem, generator: DiscreteGenerator) -> None:
        self.problem, self.scalar = problem, generator.scalar
        reached = generator.reachable[[0, -1]]
        self.sides = [
            2 * i - 1 for i in range(2) if reached[i] and self.scalar.ends[i].kind == "open"
        ]

    def lacks_moment(self, order: int) -> bool:
        return any(self._grows(side, lambda q: order + q) for side in self.sides)

    def lacks_passage_moment(self, order: int) -> bool:
        """For the order 0, whether some runs never come back at all."""
        return any(self._grows(side, lambda q: order * q) for side in self.sides)

    def _grows(self, side: int, power_for: Callable[[float], float]) -> bool:
        scalar, u = self.scalar, side * np.ptp(self.scalar.region) * _FAR
        with np.errstate(all="ignore"):
            drift, noise = self._first_two_moments(u)
            speeds = np.abs(drift) + noise
            q = np.log(speeds[0] / speeds[1]) / np.log(_FAR[1] / _FAR[0])
            p = max(power_for(round(q, 6) if np.isfinite(q) else 0.0), _SMALL_POWER)
            growth = p * drift + p * (p - 1) * noise
            for jump in scalar.jumps:  # what a jump of the size of x adds beyond those two moments
                try:
                    source, weight, after = outcomes(jump, u, 96)
                except Unavailable:
                    return False
                change = after / u[source] - 1
                rest = np.abs(1 + change) ** p - 1 - p * change - p * (p - 1) * change**2 / 2
                rest = np.where(np.abs(change) > 1e-4, rest, 0)
                growth += jump.rate(u[None]) * np.bincount(source, weight * rest, len(u))
            return bool(np.all((speeds > 0) & (growth >= -1e-9 * p * speeds)))

    def _first_two_moments(self, u: Array) -> tuple[Array, Array]:
        """a/u and κ/u², with the jumps included. The algebra cancels what rounding could not."""
        scalar, dynamics = self.scalar, self.problem.dynamics
        if not scalar.jumps:
            a, kappa, _ = scalar.coefficients(u[None])
            return a / u, np.maximum(kappa, 0) / u**2
        if dynamics.process.events:  # they have no Kramers–Moyal expansion
            return np.nan * u, np.nan * u
        x = scalar.unit * u
        at = (scalar.origin + x)[None]
        return dynamics.drift(at)[0] / x, np.maximum(dynamics.covariance(at)[0, 0], 0) / 2 / x**2
