"""The distributions that a model can draw from: their domains, quantiles and quadrature rules.

A rule gives nodes zᵢ and weights wᵢ with E[f(z)] ≈ Σ wᵢ f(zᵢ). A discrete distribution is summed
over its values. A continuous one with cumulative distribution F is written as z = F⁻¹(Φ(s)), for
a standard normal s, and integrated over s by the trapezoidal rule. That reaches far into the tails,
and converges quickly if f is smooth. A smooth function of a uniform draw is integrated by
Gauss–Legendre quadrature instead.
"""

import math
import warnings
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

Array = np.ndarray
Arguments = Sequence[Any] | Array

# The number of nodes for a smooth integrand, and for one with a kink or a discontinuity.
SMOOTH_NODES, ROUGH_NODES = 96, 1024
FINEST_NODES = 4096  # for an average that does not depend on the state, and so is taken only once


# The normal scores that a rule covers, and how far the finest goes into a tail that has no end.
_SCORES, _FAR_SCORE = (-6.5, 7.5), 20.0
_RARE = 1e-15  # the chance of each tail that the rule for a discrete draw leaves out


class Family(NamedTuple):
    """A named distribution: its arguments, their allowed range and its counterpart in SciPy."""

    signature: str
    domain: str
    allows: Callable[..., Any]
    mean: Callable[..., Any]
    scipy_name: str
    scipy_arguments: Callable[..., tuple[Any, ...]]
    # Whether the law is all at its mean. SciPy gives NaN or a wrong value for most such laws.
    is_point: Callable[..., Any] = lambda *_: False
    discrete: bool = False
    endless: tuple[bool, bool] = (False, True)  # its lower and its upper tail


FAMILIES = {
    "uniform": Family(
        "a, b",
        "a ≤ b",
        lambda a, b: a <= b,
        mean=lambda a, b: (a + b) / 2,
        scipy_name="uniform",
        scipy_arguments=lambda a, b: (a, b - a),
        is_point=lambda a, b: a == b,
        endless=(False, False),
    ),
    "normal": Family(
        "mean, sd",
        "sd ≥ 0",
        lambda _, sd: sd >= 0,
        mean=lambda mean, _: mean,
        scipy_name="norm",
        scipy_arguments=lambda mean, sd: (mean, sd),
        is_point=lambda _, sd: sd == 0,
        endless=(True, True),
    ),
    "exponential": Family(
        "mean",
        "mean ≥ 0",
        lambda mean: mean >= 0,
        mean=lambda mean: mean,
        scipy_name="expon",
        scipy_arguments=lambda mean: (0, mean),
        is_point=lambda mean: mean == 0,
    ),
    "lognormal": Family(
        "mu, sigma",
        "sigma ≥ 0",
        lambda _, sigma: sigma >= 0,
        mean=lambda mu, sigma: np.exp(mu + sigma**2 / 2),
        scipy_name="lognorm",
        scipy_arguments=lambda mu, sigma: (sigma, 0, np.exp(mu)),
        is_point=lambda _, sigma: sigma == 0,
    ),
    "gamma": Family(
        "shape, scale",
        "shape > 0 and scale ≥ 0",
        lambda shape, scale: shape > 0 and scale >= 0,
        mean=lambda shape, scale: shape * scale,
        scipy_name="gamma",
        scipy_arguments=lambda shape, scale: (shape, 0, scale),
        is_point=lambda _, scale: scale == 0,
    ),
    "weibull": Family(
        "shape, scale",
        "shape > 0 and scale ≥ 0",
        lambda shape, scale: shape > 0 and scale >= 0,
        mean=lambda shape, scale: scale * np.exp(np.vectorize(math.lgamma)(1 + 1 / shape)),
        scipy_name="weibull_min",
        scipy_arguments=lambda shape, scale: (shape, 0, scale),
        is_point=lambda _, scale: scale == 0,
    ),
    "pareto": Family(
        "minimum, exponent",
        "minimum, exponent > 0",
        lambda minimum, exponent: minimum > 0 and exponent > 0,
        mean=lambda least, power: least * power / (power - 1) if power > 1 else math.inf,
        scipy_name="pareto",
        scipy_arguments=lambda minimum, exponent: (exponent, 0, minimum),
    ),
    "beta": Family(
        "a, b",
        "a, b > 0",
        lambda a, b: a > 0 and b > 0,
        mean=lambda a, b: a / (a + b),
        scipy_name="beta",
        scipy_arguments=lambda a, b: (a, b),
        endless=(False, False),
    ),
    "binomial": Family(
        "n, p",
        "a whole n ≥ 0 and 0 ≤ p ≤ 1",
        lambda n, p: n >= 0 and n == round(n) and 0 <= p <= 1,
        mean=lambda n, p: n * p,
        scipy_name="binom",
        scipy_arguments=lambda n, p: (n, p),
        is_point=lambda n, p: n * p * (1 - p) == 0,
        discrete=True,
        endless=(False, False),
    ),
    "poisson": Family(
        "mean",
        "mean ≥ 0",
        lambda mean: mean >= 0,
        mean=lambda mean: mean,
        scipy_name="poisson",
        scipy_arguments=lambda mean: (mean,),
        is_point=lambda mean: mean == 0,
        discrete=True,
    ),
    "geometric": Family(
        "p",
        "0 < p ≤ 1",
        lambda p: 0 < p <= 1,
        mean=lambda p: 1 / p,
        scipy_name="geom",
        scipy_arguments=lambda p: (p,),
        is_point=lambda p: p == 1,
        discrete=True,
    ),
    "choice": Family(
        "a, b, ...",
        "",
        lambda *_: True,
        mean=lambda *options: sum(options) / len(options),
        scipy_name="",
        scipy_arguments=lambda *_: (),
        discrete=True,
        endless=(False, False),
    ),
}


def quantile(name: str, arguments: Arguments, probability: Array) -> Array:
    """The inverse of the cumulative distribution."""
    if name == "choice":
        return np.asarray(arguments)[(probability * len(arguments)).astype(int)]
    if name == "uniform":  # the commonest draw, which can do without SciPy's slow import
        return arguments[0] + (arguments[1] - arguments[0]) * probability
    return _inverse("ppf", name, arguments, probability)


def at_scores(name: str, arguments: Arguments, scores: Array) -> Array:
    """The values that are as far into the tails as these values of a unit normal variate."""
    from scipy.special import ndtr

    lower = quantile(name, arguments, ndtr(np.minimum(scores, _SCORES[1])))
    if not FAMILIES[name].endless[1]:
        return lower
    return np.where(scores > 0, _inverse("isf", name, arguments, ndtr(-np.abs(scores))), lower)


def _inverse(function: str, name: str, arguments: Arguments, probability: Any) -> Array:
    family, (law, shape) = FAMILIES[name], _scipy(name, arguments)
    with warnings.catch_warnings(action="ignore"):  # SciPy's search complains near an edge
        values = getattr(law, function)(probability, *shape)
        is_point = family.is_point(*arguments)
        return np.where(is_point, family.mean(*arguments), values) if np.any(is_point) else values


def density(name: str, arguments: Arguments, x: Array) -> Array:
    """The probability density of a continuous draw."""
    law, shape = _scipy(name, arguments)
    return np.exp(law.logpdf(x, *shape))  # SciPy's `pdf` raises an error beside a pole


def chance_between(name: str, arguments: Arguments, low: Array, high: Array) -> Array:
    """That of a continuous draw. It keeps its digits in both tails."""
    law, shape = _scipy(name, arguments)
    below, above = law.cdf(high, *shape), law.sf(low, *shape)
    return np.where(below < above, below - law.cdf(low, *shape), above - law.sf(high, *shape))


def nodes(name: str, arguments: Arguments, count: int) -> tuple[Array, Array]:
    """The nodes and weights of the quadrature rule for a draw, along a new first axis.

    A continuous draw gets `count` nodes. A discrete one gets all its values, except for tails of
    probability 10⁻¹⁵. The finest rule goes further out, since an integrand such as 2ᵏ or z⁴ can
    make the tail matter.
    """
    arguments = np.broadcast_arrays(*(np.atleast_1d(a).astype(float) for a in arguments))
    family, is_finest = FAMILIES[name], count >= FINEST_NODES
    if name == "choice":
        return np.array(arguments), np.full((len(arguments), 1), 1 / len(arguments))
    if family.discrete:
        law, shape = _scipy(name, arguments)
        low = np.nanmin(_inverse("ppf", name, arguments, _RARE))
        high = np.nanmax(_inverse("isf", name, arguments, _RARE))
        further = 2000 if is_finest else 0
        values = np.arange(max(low - further, 0), high + 1 + further)[:, None]
        if further and name == "binomial":
            values = values[values[:, 0] <= np.nanmax(arguments[0])]
        weights = law.pmf(values, *shape)
        kept = ((low <= values) & (values <= high))[:, 0] | (weights > 1e-100).any(axis=1)
        return values[kept], weights[kept]
    if name == "uniform" and count < ROUGH_NODES:  # Gauss–Legendre needs a smooth integrand
        roots, weights = np.polynomial.legendre.leggauss(count)
        return quantile(name, arguments, (roots[:, None] + 1) / 2), weights[:, None] / 2
    far = np.logical_and(is_finest, family.endless)
    first, last = np.where(far, [-_FAR_SCORE, _FAR_SCORE], _SCORES)
    return _on_scores(name, arguments, first, last, count)


def far_nodes(name: str, arguments: Arguments, count: int) -> tuple[Array, Array]:
    """Like `nodes`, but a continuous draw reaches out to a chance of 10⁻⁴⁴ in each tail."""
    if FAMILIES[name].discrete:
        return nodes(name, arguments, FINEST_NODES)
    return _on_scores(name, arguments, -14, 14, count)


def _on_scores(
    name: str, arguments: Arguments, first: float, last: float, count: int
) -> tuple[Array, Array]:
    scores = np.linspace(first, last, count)[:, None]
    weights = np.exp(-(scores**2) / 2)
    return at_scores(name, arguments, scores), weights / weights.sum()


def central_moments(name: str, arguments: Sequence[float], highest: int) -> Array:
    """Those of the orders 0 to `highest`. One is inf if it is, or if the farthest tail counts."""
    values, weights = nodes(name, arguments, FINEST_NODES)
    orders = np.arange(highest + 1)
    with np.errstate(all="ignore"):
        terms = (values - FAMILIES[name].mean(*arguments)) ** orders * weights / weights.sum()
    moments = np.where(orders == 1, 0, terms.sum(axis=0))
    settled = len(terms) * np.abs(terms[-1]) <= 1e-3 * np.abs(terms).sum(axis=0)
    return np.where((settled | (weights[-1] > _RARE)) & np.isfinite(moments), moments, np.inf)


def first_missing_moment(name: str, arguments: Sequence[float]) -> float:
    """The lowest order, up to 8, that `central_moments` cannot give, or else infinity."""
    if np.isinf(FAMILIES[name].mean(*arguments)):
        return 1
    missing = np.flatnonzero(np.isinf(central_moments(name, arguments, 8)))
    return min(missing.tolist(), default=math.inf)


def rule(name: str, count: int, *arguments: float) -> Array:
    """A quadrature rule as rows of (node, weight, local spacing of the nodes)."""
    values, weights = nodes(name, arguments, count)
    spacing = np.gradient(values[:, 0]) if len(values) > 1 else np.zeros(1)
    return np.column_stack([values[:, 0], weights[:, 0], spacing])


def _scipy(name: str, arguments: Arguments) -> tuple[Any, tuple[Any, ...]]:
    from scipy import stats  # slow to import, and most jobs never need it

    family = FAMILIES[name]
    return getattr(stats, family.scipy_name), family.scipy_arguments(*arguments)
