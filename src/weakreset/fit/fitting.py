"""The fit of one method: its maximum, its intervals, and the doubts about them."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from weakreset.data.fit import Dataset
from weakreset.data.grids import Array
from weakreset.data.series import Doubt
from weakreset.errors import Unavailable, WeakresetError
from weakreset.fit.approximation import Sensitivity
from weakreset.fit.climbing import Summit, settled, summits
from weakreset.fit.likelihoods import Forecast
from weakreset.fit.likelihoods.choice import likelihood_of
from weakreset.fit.profiles import Higher, Side, cut_for, profiles
from weakreset.fit.question import Question
from weakreset.fit.residuals import misfit, residuals_of
from weakreset.fit.surface import Surface
from weakreset.model.system import Values

_MAX_BIAS = 0.5  # standard errors. A 95% interval then still covers 92%
_RESTARTS = 6

Replicates = Callable[[Values], Iterable[Dataset]]  # what the real process gives at these values


class Estimate(NamedTuple):
    name: str
    value: float
    ends: list[float]  # NaN if open
    profile: Array  # the values that were tried, and the loss of log-likelihood at each
    doubts: list[Doubt]


class Fitted(NamedTuple):
    log_likelihood: float
    estimates: list[Estimate]
    forecast: Forecast
    residuals: Array
    doubts: list[Doubt]  # about all of it
    remarks: list[str]


def fitted(
    question: Question,
    method: str,
    replicates: Replicates,
    seed: int,
    report: Callable[[str], None] = lambda status: None,
) -> Fitted:
    with np.errstate(all="ignore"):
        surface = Surface(question, likelihood_of(question, method))
        first, *others = summits(surface, report)
        start = first.point
        for _ in range(_RESTARTS):
            top, height = settled(surface, start)
            is_checked = question.is_approximate(method) and bool(surface.names)
            sensitivity = Sensitivity(surface, top.point) if is_checked else None
            cuts = np.full(len(top.point.u), cut_for(len(top.point.rows), len(top.point.u)))
            cuts *= sensitivity.widening if sensitivity else 1
            try:
                sides, others = profiles(surface, [top, *others], cuts, report)
                break
            except Higher as higher:
                start, others = higher.point, [top, *others]
        else:
            raise Unavailable("its likelihood has too many maxima to find the highest")
        values = surface.values(top.point.u)
        estimates = [_estimate(surface, top.point.u, *each) for each in enumerate(sides)]
        if sensitivity:
            report("the bias of the approximation")
            _doubt_biased(estimates, sensitivity, method, lambda: replicates(values))
        forecast = surface.likelihood.forecast(values, top.point.level)
        residuals = residuals_of(forecast, np.random.default_rng(seed))
    doubts, remarks = _misfits(question, residuals), _rivals(surface, top, others)
    return Fitted(height, estimates, forecast, residuals, doubts, remarks)


def _rivals(surface: Surface, top: Summit, others: list[Summit]) -> list[str]:
    """Names the second summit, if the data can hardly tell it from the first."""
    for other in others:
        gap, loss = other.point.u - top.point.u, top.point.height - other.point.height
        if 0.1 < loss < 2 and gap @ top.curvature @ gap > 25:
            values = zip(surface.names, surface.parameters(other.point.u), strict=True)
            place = ", ".join(f"{name} = {value:.3g}" for name, value in values)
            return [
                f"the likelihood has another summit at {place}, which is only {loss:.1f} lower."
            ]
    return []


def _estimate(surface: Surface, u: Array, j: int, sides: list[Side]) -> Estimate:
    def parameter(coordinate: float) -> float:
        return float(surface.parameters(np.full(len(u), coordinate))[j])

    name, doubts = surface.names[j], []
    ways = zip(("lower", "upper"), sides, strict=True)
    if reasons := {way: side.why_open for way, side in ways if side.why_open}:
        ends = " and ".join(f"at its {way} end it reaches {why}" for way, why in reasons.items())
        if list(reasons.values()) == ["its bound"] * 2:
            ends = "it reaches both bounds"
        note = f"the interval of {name} is open: {ends}. Widen bounds, or fit fewer parameters."
        doubts.append(Doubt("unidentified", note, withholds=True))
    elif any(side.is_weak for side in sides):
        note = (
            f"the data barely fix {name}. Its profile levels off soon beyond the interval, which "
            "may so have closed by chance."
        )
        doubts.append(Doubt("weak", note))
    losses = sorted((sides[0].losses | sides[1].losses).items())
    profile = np.array([(parameter(coordinate), loss) for coordinate, loss in losses]).T
    return Estimate(name, parameter(u[j]), [parameter(side.end) for side in sides], profile, doubts)


def _doubt_biased(
    estimates: list[Estimate],
    sensitivity: Sensitivity,
    method: str,
    replicates: Callable[[], Iterable[Dataset]],
) -> None:
    try:
        biases = sensitivity.biases(method, replicates())
    except WeakresetError as error:
        cause = " ".join([".".join(error.key[-2:]), error.message]).strip(" .")
        note = f"its bias on runs of the real process could not be measured: {cause}."
        for estimate in estimates:
            estimate.doubts.append(Doubt("invalid", note))
        return
    for estimate, bias in zip(estimates, biases, strict=True):
        if abs(bias) > _MAX_BIAS and np.isfinite(estimate.ends).any():
            note = (
                f"on runs of the real process, it gives {estimate.name} too "
                f"{'high' if bias > 0 else 'low'} by {abs(bias):.1f} standard errors."
            )
            estimate.doubts.append(Doubt("invalid", note))


def _misfits(question: Question, residuals: Array) -> list[Doubt]:
    times, columns = (a[question.counts] for a in question.data[:2])
    names = [one.name for one in question.observations] or [question.data.axis]
    by_column = {
        name: (times[columns == i], residuals[columns == i]) for i, name in enumerate(names)
    }
    finding = misfit(by_column, in_order=not question.is_passage)
    note = f"{finding}. The model does not describe the data, so an interval may be wrong."
    return [Doubt("misfit", note)] if finding else []
