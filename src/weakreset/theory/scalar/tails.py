"""Whether a moment is infinite, judged by how the process behaves far out towards an open end.

A result that keeps growing with the domain proves nothing, since the domain may just be too small.
This module uses the Lyapunov function |x|^p instead. Suppose that far out the process needs a time
∝ |x|^q to move by its own size. Let L be its generator, and p the power at which L|x|^p turns from
negative to positive. Then, as far as that end is concerned,

    the stationary moment of order k is infinite if k + q ≥ p,
    the passage time's moment of order n is infinite if n q ≥ p.

For Brownian motion p = 1 and q = 2, so the mean passage time is infinite. The code does not solve
for p: it tests the sign of L|x|^p with p set to k + q or n q. Tests of this kind are known as
Foster–Lyapunov criteria.

A jump whose length has the tail P(length > l) ∝ l⁻ᵅ makes L|x|^p infinite for every p ≥ α. That
holds however rare the jump is, so it overrules a solve that seems to have converged.
"""

from itertools import product

import numpy as np
from scipy.special import log_ndtr

from weakreset.data.grids import Array
from weakreset.errors import Unavailable
from weakreset.theory.problem import Problem
from weakreset.theory.scalar.basis import outcomes
from weakreset.theory.scalar.generator import DiscreteGenerator

_FAR = np.array([1e14, 1e28])  # the test points, in widths of the region; both must agree
_SMALL_POWER = 1e-3  # stands in for p ≤ 0, since L applied to a constant is always zero
_FASTER_THAN_ANY_POWER = -1e3  # the power q of a drift that overflows, such as exp(x)
_SCORES = np.array([9.0, 12.0, 15.0])  # of a draw, between which the tail of a jump is measured


class LightTails:
    """Those of a law that has all its moments."""

    def jumps_forbid_moment(self, order: int, *, stationary: bool = True) -> bool:
        return False

    def jumps_forbid_passage_moment(self, order: int) -> bool:
        return False

    def lacks_moment(self, order: int) -> bool:
        return False

    def lacks_passage_moment(self, order: int) -> bool:
        return False


class Tails(LightTails):
    """The tests for infinite moments, at each open end that the process can reach."""

    def __init__(self, problem: Problem, generator: DiscreteGenerator) -> None:
        self.problem, self.scalar = problem, generator.scalar
        reached = generator.reachable[[0, -1]]
        self.sides = [
            2 * i - 1 for i in range(2) if reached[i] and self.scalar.ends[i].kind == "open"
        ]
        self.visited = generator.nodes[0][
            generator.reachable[generator.basis.cell_of(generator.nodes[0])]
        ]

    def jumps_forbid_moment(self, order: int, *, stationary: bool = True) -> bool:
        """Whether heavy-tailed jumps make this moment infinite.

        At a given time, runs have not had the time to gather where they are slow.
        """
        slowest = np.inf if stationary else 0.0
        return any(self._too_heavy(s, order + min(self._pace(s), slowest)) for s in self.sides)

    def jumps_forbid_passage_moment(self, order: int) -> bool:
        return any(self._too_heavy(side, order * self._pace(side)) for side in self.sides)

    def _too_heavy(self, side: int, power: float) -> bool:
        """Whether some jump towards this side has a tail whose exponent is at most `power`."""
        for jump, sign in product(self.scalar.jumps, (-1, 1)):
            able = self.visited[jump.rate(self.visited[None]) > 0]
            u = able[np.argsort(np.abs(able - np.mean(self.scalar.region)))[:1]]
            far = (jump.far_landings(u, sign * score) if len(u) else [] for score in _SCORES)
            for landings in zip(*far, strict=True):
                with np.errstate(all="ignore"):
                    lengths = np.log(np.diff(side * np.ravel([u, *landings])))
                    first, second = -np.diff(log_ndtr(-_SCORES)) / np.diff(lengths)
                if abs(second / first - 1) < 0.02 and 0 < second <= power * (1 + 1e-6):
                    return True
        return False

    def _pace(self, side: int) -> float:
        """The power q."""
        with np.errstate(all="ignore"):
            drift, noise = self._first_two_moments(u := side * np.ptp(self.scalar.region) * _FAR)
            rates, slowest = np.abs(drift) + np.nan_to_num(noise), np.inf
            if np.isnan(rates).any():  # a jump has no mean, but the motion may still be faster
                a, kappa, _ = self.scalar.coefficients(u[None])
                rates, slowest = np.abs(a / u) + np.abs(kappa) / u**2, 0.0
            q = min(np.log(rates[0] / rates[1]) / np.log(_FAR[1] / _FAR[0]), slowest)
        if np.isinf(rates[1]):
            return _FASTER_THAN_ANY_POWER
        return round(q, 6) if np.isfinite(q) else 0.0

    def lacks_moment(self, order: int) -> bool:
        """Whether this stationary moment is infinite. Order 0 asks if no stationary law exists."""
        grows = any(self._grows(side, order + self._pace(side)) for side in self.sides)
        return grows or self.jumps_forbid_moment(order)

    def lacks_passage_moment(self, order: int) -> bool:
        """Whether this passage-time moment is infinite. Order 0 asks if some runs never return."""
        grows = any(self._grows(side, order * self._pace(side)) for side in self.sides)
        return grows or self.jumps_forbid_passage_moment(order)

    def _grows(self, side: int, power: float) -> bool:
        """Whether L|x|^p ≥ 0 far out on this side (−1 or +1), for this power p."""
        scalar, u = self.scalar, side * np.ptp(self.scalar.region) * _FAR
        with np.errstate(all="ignore"):
            drift, noise = self._first_two_moments(u)
            rates = np.abs(drift) + noise
            p = max(power, _SMALL_POWER)
            growth = p * drift + p * (p - 1) * noise
            # A jump comparable to x itself also contributes beyond its first two moments.
            for jump in scalar.jumps:
                try:
                    source, weight, after = outcomes(jump, u, 96)
                except Unavailable:
                    return False
                change = after / u[source] - 1
                rest = np.abs(1 + change) ** p - 1 - p * change - p * (p - 1) * change**2 / 2
                rest = np.where(np.abs(change) > 1e-4, rest, 0)
                growth += jump.rate(u[None]) * np.bincount(source, weight * rest, len(u))
            return bool(np.all((rates > 0) & (growth >= -1e-9 * p * rates)))

    def _first_two_moments(self, u: Array) -> tuple[Array, Array]:
        """a/u and κ/u², including the Kramers–Moyal contributions of the jumps.

        These come from the symbolic expansion, in which large opposing terms cancel exactly.
        """
        scalar, dynamics = self.scalar, self.problem.dynamics
        if not scalar.jumps:
            a, kappa, _ = scalar.coefficients(u[None])
            return a / u, np.maximum(kappa, 0) / u**2
        if dynamics.process.events:  # the Kramers–Moyal expansion failed for this model
            return np.nan * u, np.nan * u
        x = scalar.unit * u
        at = (scalar.origin + x)[None]
        return dynamics.drift(at)[0] / x, np.maximum(dynamics.covariance(at)[0, 0], 0) / 2 / x**2
