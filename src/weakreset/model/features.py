"""Sharp features that a time step must not stride over: a pulse, a narrow window, a fast wave.

The eigenvalues in scales.py see only feedback. This looks at each term of the rates, drifts and
noises, where runs are likely to go, and asks over what time a cubic still follows it.
"""

from collections.abc import Iterator
from functools import cache

import numpy as np
import sympy

from weakreset.model.dynamics import Dynamics, coefficients
from weakreset.model.expressions import TIME
from weakreset.model.process import Process, process_of
from weakreset.model.runtime import Array
from weakreset.model.source import Formula

_POINTS = 8192
_FOURTH_DIFFERENCE = np.array([1.0, -4, 6, -4, 1])
_TOLERANCE = 0.2  # for the fourth difference, as a share of how much the term varies
_REACHED = 0.12  # a Gaussian puts more than this beyond the zero of a √x noise that runs do meet


class Cloud:
    """Likely states: the mean path, scattered by the noise. The last row of `x` is the time."""

    def __init__(self, dynamics: Dynamics, horizon: float, bounds: Array) -> None:
        self.dynamics, self.rng = dynamics, np.random.default_rng(0)
        even = (np.arange(_POINTS) + self.rng.uniform(size=_POINTS)) / _POINTS
        t = horizon * np.union1d(even, np.geomspace(1e-7, 0.1, _POINTS // 16))
        self.weights = np.gradient(t)
        path = dynamics.path(t)
        path = np.tile(dynamics.start[:, None], len(t)) if path is None else path
        low, high = bounds.T[..., None]
        self.mean = np.clip(path, low, high)
        growth = np.cumsum(dynamics.amplitudes(self.mean, t) ** 2 * self.weights, axis=1) / t
        self.spread = np.sqrt(growth * np.minimum(t, (dynamics.relaxation_time or np.inf) / 2))
        self.normals = self.rng.normal(size=path.shape)
        positive = np.isinf(low) & np.array([[self._stays_positive(i)] for i in range(len(path))])
        with np.errstate(all="ignore"):
            sd = np.sqrt(np.nan_to_num(np.log1p((self.spread / self.mean) ** 2), posinf=0))
            x = np.where(positive, self.mean * np.exp(sd * self.normals - sd * sd / 2), self.plain)
            x = np.where(np.isfinite(high - low), low + (x - low) % (2 * (high - low)), x)
            x = np.where(x > high, 2 * high - x, np.where(x < low, 2 * low - x, x))
        self.x = np.vstack([x, t])
        self.low = np.vstack([np.where(positive, x / 2, low), 0 * t])
        self.high = np.append(high, horizon)[:, None]

    @property
    def plain(self) -> Array:
        """The states with Gaussian scatter, and with no regard for bounds."""
        return self.mean + self.spread * self.normals

    def _stays_positive(self, i: int) -> bool:
        at_zero, values = self.mean[:, -1].copy(), self.dynamics.values
        at_zero[i] = 0
        between_events = coefficients(process_of(self.dynamics.system, "jump"))
        diffuses = 0 < between_events.covariance(at_zero, values)[i, i] < np.inf
        crosses = diffuses and np.isfinite(self.dynamics.drift(at_zero)).all()
        return self.mean[i].min() >= 0 and not crosses

    def stencils(self, time: float) -> Iterator[tuple[bool, Array]]:
        """Where the flow, the mean drift and the noise lead in this time. True marks the noise."""
        dynamics, x, t = self.dynamics, self.x[:-1], self.x[-1]
        flow = coefficients(process_of(dynamics.system, "jump")).drift(x, dynamics.values, t)
        for drift in (flow, dynamics.drift(x, t)):
            yield False, self._stencil(time * np.vstack([drift, np.ones_like(t)]))
        kicks = dynamics.amplitudes(x, t) * self.rng.choice([-1, 1], x.shape)
        yield True, self._stencil(np.sqrt(time) * np.vstack([kicks, np.zeros_like(t)]))

    def _stencil(self, shift: Array) -> Array:
        """Five even points from each state, over about twice `shift`, as (row, point, state)."""
        lengths = self.rng.uniform(1, 3, shift.shape[1])  # they vary, so that no period hides
        shift = lengths * np.nan_to_num(shift, posinf=0, neginf=0)
        ahead, back = (np.clip(self.x + s * shift, self.low, self.high) - self.x for s in (1, -1))
        shift = np.where(np.abs(back) > 1.001 * np.abs(ahead), back, ahead)  # where there is room
        return self.x[:, None] + shift[:, None] * np.linspace(0, 1, 5)[:, None]


def feature_time(
    dynamics: Dynamics, watched: tuple[sympy.Expr, ...], span: float, bounds: Array, longest: float
) -> tuple[float, bool]:
    """The longest time, up to `longest`, that resolves every term. False if it gave up first."""
    terms, wholes, jumpy = _terms(dynamics.process, watched)
    if not len(jumpy):
        return longest, True
    cloud = Cloud(dynamics, span, bounds)

    def resolves(noisy: bool, x: Array) -> bool:
        term, whole = (f(x[:-1], dynamics.values, x[-1]) for f in (terms, wholes))
        finite = np.isfinite(whole).all(axis=1)
        term, whole = (np.where(finite[:, None], values, 0) for values in (term, whole))
        weights = cloud.weights / cloud.weights.sum()
        varies = np.abs(term - (term.mean(axis=1) @ weights)[:, None, None]).mean(axis=1)
        size = (varies + 0.01 * np.abs(whole).mean(axis=1)) @ weights
        rough = np.abs(_FOURTH_DIFFERENCE @ term) @ weights > _TOLERANCE * size
        return not np.any(rough & ~(noisy & jumpy))  # noise smooths an edge by itself

    time = min(longest, span)
    shortest = min(time / 64, span / 1e5)
    with np.errstate(all="ignore"):
        while not all(resolves(*stencil) for stencil in cloud.stencils(time)):
            if (time := time / 2) < shortest:
                return shortest, False
    return (longest if time == span else time), True


def with_negative_diffusion(dynamics: Dynamics, span: float) -> list[str]:
    """The variables whose `diffusion` turns negative where runs are likely to go."""
    system = dynamics.system
    varying = [v for v in system.variables if v.diffusion.has(TIME, *system.state) and not v.absorb]
    if not varying:
        return []
    cloud = Cloud(dynamics, span, dynamics.bounds)
    formula = Formula([v.diffusion for v in varying], system.state)
    states = cloud.plain, np.clip(cloud.plain, *dynamics.bounds.T[..., None])
    free, confined = (formula(x, dynamics.values, cloud.x[-1]) for x in states)
    shares = ((free < 0) & (confined <= 0)) @ cloud.weights / span
    return [v.symbol.name for v, share in zip(varying, shares, strict=True) if share > _REACHED]


@cache
def _terms(process: Process, watched: tuple[sympy.Expr, ...]) -> tuple[Formula, Formula, Array]:
    """The terms that may have features, the sum that each is part of, and whether it has edges."""
    system = process.system
    sums = [*watched, *process.drift, *process.covariance.diagonal()]
    sums += [part for v in system.variables for part in (v.drift, v.diffusion)]
    sums += [event.rate for event in system.events if event.rate is not None]
    found = {
        term: whole
        for whole in sums
        for term in sympy.Add.make_args(whole)
        if term.has(TIME) or not term.is_polynomial(*system.state)
    }
    jumpy = np.array([term.has(sympy.Heaviside, sympy.sign) for term in found])
    return Formula(list(found), system.state), Formula(list(found.values()), system.state), jumpy
