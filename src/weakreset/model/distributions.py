"""The distributions that a model can draw from: their domains, quantiles and quadrature rules.

A rule gives nodes zᵢ and weights wᵢ with E[f(z)] ≈ Σ wᵢ f(zᵢ). A discrete distribution is summed
over its values. A continuous one with cumulative distribution F is written as z = F⁻¹(Φ(s)), for
a standard normal s, and integrated over s by the trapezoidal rule. That reaches far into the tails,
and converges quickly if f is smooth. A smooth function of a uniform draw is integrated by
Gauss–Legendre quadrature instead.
"""

import warnings
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

Array = np.ndarray
Arguments = Sequence[Any] | Array

# The number of nodes for a smooth integrand, and for one with a kink or a discontinuity.
SMOOTH_NODES, ROUGH_NODES = 96, 1024
FINEST_NODES = 4096  # for an average that does not depend on the state, and so is taken only once


class Family(NamedTuple):
    """A named distribution: its arguments, their allowed range and its counterpart in SciPy."""

    signature: str
    domain: str
    allows: Callable[..., Any]
    scipy_name: str
    scipy_arguments: Callable[..., tuple[Any, ...]]
    discrete: bool = False


FAMILIES = {
    "uniform": Family("a, b", "a ≤ b", lambda a, b: a <= b, "uniform", lambda a, b: (a, b - a)),
    "normal": Family("mean, sd", "sd ≥ 0", lambda _, sd: sd >= 0, "norm", lambda m, sd: (m, sd)),
    "exponential": Family("mean", "mean ≥ 0", lambda m: m >= 0, "expon", lambda m: (0, m)),
    "lognormal": Family(
        "mu, sigma", "sigma ≥ 0", lambda _, s: s >= 0, "lognorm", lambda m, s: (s, 0, np.exp(m))
    ),
    "gamma": Family(
        "shape, scale",
        "shape > 0 and scale ≥ 0",
        lambda shape, scale: shape > 0 and scale >= 0,
        "gamma",
        lambda shape, scale: (shape, 0, scale),
    ),
    "weibull": Family(
        "shape, scale",
        "shape > 0 and scale ≥ 0",
        lambda shape, scale: shape > 0 and scale >= 0,
        "weibull_min",
        lambda shape, scale: (shape, 0, scale),
    ),
    "pareto": Family(
        "minimum, exponent",
        "minimum, exponent > 0",
        lambda minimum, exponent: minimum > 0 and exponent > 0,
        "pareto",
        lambda minimum, exponent: (exponent, 0, minimum),
    ),
    "beta": Family("a, b", "a, b > 0", lambda a, b: a > 0 and b > 0, "beta", lambda a, b: (a, b)),
    "binomial": Family(
        "n, p",
        "a whole n ≥ 0 and 0 ≤ p ≤ 1",
        lambda n, p: n >= 0 and n == round(n) and 0 <= p <= 1,
        "binom",
        lambda n, p: (n, p),
        discrete=True,
    ),
    "poisson": Family("mean", "mean ≥ 0", lambda m: m >= 0, "poisson", lambda m: (m,), True),
    "geometric": Family("p", "0 < p ≤ 1", lambda p: 0 < p <= 1, "geom", lambda p: (p,), True),
    "choice": Family("a, b, ...", "", lambda *_: True, "", lambda *_: (), discrete=True),
}


def quantile(name: str, arguments: Arguments, probability: Array) -> Array:
    """The inverse of the cumulative distribution."""
    if name == "choice":
        return np.asarray(arguments)[(probability * len(arguments)).astype(int)]
    if name == "uniform":  # the commonest draw, which can do without SciPy's slow import
        return arguments[0] + (arguments[1] - arguments[0]) * probability
    law, shape = _scipy(name, arguments)
    if not FAMILIES[name].discrete:  # SciPy refuses a width of zero
        shape = tuple(np.where(value == 0, 1e-300, value) for value in shape)
    return law.ppf(probability, *shape)


def density(name: str, arguments: Arguments, x: Array) -> Array:
    """The probability density of a continuous draw."""
    law, shape = _scipy(name, arguments)
    return law.pdf(x, *shape)


def nodes(name: str, arguments: Arguments, count: int) -> tuple[Array, Array]:
    """The nodes and weights of the quadrature rule for a draw, along a new first axis.

    A continuous draw gets `count` nodes. A discrete one gets all its values, except for tails of
    probability 10⁻¹⁵.
    """
    arguments = np.broadcast_arrays(*(np.atleast_1d(a).astype(float) for a in arguments))
    if name == "choice":
        return np.array(arguments), np.full((len(arguments), 1), 1 / len(arguments))
    if FAMILIES[name].discrete:
        law, shape = _scipy(name, arguments)
        with warnings.catch_warnings(action="ignore"):  # SciPy's search complains when p is near 1
            low, high = np.nanmin(law.ppf(1e-15, *shape)), np.nanmax(law.isf(1e-15, *shape))
        # The finest rule goes further out, since an integrand such as 2ᵏ can make the tail matter.
        further = 2000 * (count >= FINEST_NODES)
        values = np.arange(max(low - further, 0), high + 1 + further)[:, None]
        if further and name == "binomial":
            values = values[values[:, 0] <= np.nanmax(arguments[0])]
        weights = law.pmf(values, *shape)
        kept = ((low <= values) & (values <= high))[:, 0] | (weights > 1e-100).any(axis=1)
        return values[kept], weights[kept]
    if name == "uniform" and count < ROUGH_NODES:  # Gauss–Legendre needs a smooth integrand
        roots, weights = np.polynomial.legendre.leggauss(count)
        probability = (roots + 1) / 2
    else:
        from scipy.special import ndtr

        scores = np.linspace(-6.5, 7.5, count)
        probability, weights = ndtr(scores), np.exp(-(scores**2) / 2)
    return quantile(name, arguments, probability[:, None]), (weights / weights.sum())[:, None]


def far_nodes(name: str, arguments: Arguments, count: int) -> tuple[Array, Array]:
    """Like `nodes`, but a continuous draw reaches out to a chance of 10⁻⁴⁴ in each tail."""
    from scipy.special import ndtr

    if FAMILIES[name].discrete:
        return nodes(name, arguments, FINEST_NODES)
    scores = np.linspace(-14, 14, count)[:, None]
    (law, shape), weights = _scipy(name, arguments), np.exp(-(scores**2) / 2)
    values = np.where(scores < 0, law.ppf(ndtr(scores), *shape), law.isf(ndtr(-scores), *shape))
    return values, weights / weights.sum()


def rule(name: str, count: int, *arguments: float) -> Array:
    """A quadrature rule as rows of (node, weight, local spacing of the nodes)."""
    values, weights = nodes(name, arguments, count)
    spacing = np.gradient(values[:, 0]) if len(values) > 1 else np.zeros(1)
    return np.column_stack([values[:, 0], weights[:, 0], spacing])


def _scipy(name: str, arguments: Arguments) -> tuple[Any, tuple[Any, ...]]:
    from scipy import stats  # slow to import, and most jobs never need it

    family = FAMILIES[name]
    return getattr(stats, family.scipy_name), family.scipy_arguments(*arguments)
