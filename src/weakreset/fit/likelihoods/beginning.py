"""The Gaussian law of the state at the first row of a series."""

import numpy as np
import sympy
from scipy import linalg

from weakreset.data.grids import Array
from weakreset.dynamics.deterministic import Dynamics
from weakreset.errors import Unavailable
from weakreset.fit.question import Question
from weakreset.model.distributions import at_scores


class Beginning:
    def __init__(self, question: Question) -> None:
        self.question = question
        self._known: tuple[Dynamics, Array] | None = None  # a fixed point at other values
        gradients = sympy.Tuple(*(term for one in question.observations for term in one.gradient))
        self._is_curved = gradients.has(*question.system.state)

    def law(self, dynamics: Dynamics) -> tuple[Array, Array]:
        """Its mean and its covariance."""
        return self._stationary(dynamics) if self.question.is_stationary else self._set(dynamics)

    def _set(self, dynamics: Dynamics) -> tuple[Array, Array]:
        """The first row sets what it sees, and the model's `start` the rest."""
        question, mean = self.question, dynamics.start
        rows, time = np.flatnonzero(~question.counts), question.data.times[0]
        seen = [question.observations[i].linearised for i in question.data.columns[rows]]
        for _ in range(50 if self._is_curved else 1):  # Newton's method
            found = np.array([terms(mean, dynamics.values, time) for terms in seen])
            if not np.isfinite(found).all():
                raise Unavailable("no state near the model's start gives the first row")
            inverse = np.linalg.pinv(found[:, 2:])
            step = inverse @ (question.straightened[0][rows] - found[:, 0])
            # A logarithm would lose its value if a step crossed zero.
            mean = np.maximum(
                mean + step, np.where(self._is_curved & (mean > 0), mean / 4, -np.inf)
            )
            if np.all(np.abs(step) <= 1e-12 * np.abs(mean)):
                break
        noises = np.array([terms(mean, dynamics.values, time)[1] for terms in seen]).clip(0)
        hidden = (np.eye(len(mean)) - inverse @ found[:, 2:]) * [_sd(*s) for s in dynamics.starts]
        return mean, inverse * noises @ inverse.T + hidden @ hidden.T

    def _stationary(self, dynamics: Dynamics) -> tuple[Array, Array]:
        """A fixed point is followed from the last one found, which is far faster than a search."""
        x = self._followed(dynamics, *self._known) if self._known else None
        if x is None:
            x = dynamics.fixed_point
            if x is None or not dynamics.stable(x):
                raise Unavailable("it has no stable fixed point to begin from")
            self._known = dynamics, x
        assert self._known
        directions, along = self._known[0].directions, self._known[0].coordinates
        slopes, noise = along @ dynamics.jacobian(x) @ directions, dynamics.covariance(x)
        covariance = linalg.solve_continuous_lyapunov(slopes, -along @ noise @ along.T)
        return x, directions @ covariance @ directions.T

    def _followed(self, dynamics: Dynamics, known: Dynamics, x: Array) -> Array | None:
        directions, along, start = known.directions, known.coordinates, dynamics.written_start
        x = start + directions @ along @ (x - start)
        for _ in range(12):  # Newton's method
            slopes = along @ dynamics.jacobian(x) @ directions
            if not np.isfinite(slopes).all() or not np.linalg.det(slopes):
                return None
            step = directions @ np.linalg.solve(slopes, along @ dynamics.drift(x))
            x = x - step
            if np.all(np.abs(step) < 1e-8 * (np.abs(x) + 1e-3 * known.scales)):
                return x if np.linalg.eigvals(slopes).real.max() < 0 else None
        return None


def _sd(law: str, arguments: list[float]) -> float:
    if law == "choice":
        return float(np.std(arguments))
    return float(np.ptp(at_scores(law, arguments, np.array([-1.0, 1.0])))) / 2
