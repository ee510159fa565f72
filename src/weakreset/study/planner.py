"""From a curve to its plan: the defaults for steps, windows and sampling, and the warnings."""

import math

import numpy as np
import sympy

from weakreset.errors import WeakresetError
from weakreset.model.dynamics import Dynamics
from weakreset.model.expressions import REDUCTIONS
from weakreset.model.features import feature_time, with_negative_diffusion
from weakreset.model.sanity import check_start
from weakreset.model.scales import crossing_time, default_step, fastest_time, rounded_down
from weakreset.model.source import Formula, function_source
from weakreset.model.system import THRESHOLDS, Values, at, is_collective
from weakreset.study.definition import Curve, Definition, distinct
from weakreset.study.plan import Array, Plan, Point, at_point

MAX_BINS = 10_000
MAX_STATE = 2**24  # numbers in the state of one realisation
MAX_RECORD = 2**24  # numbers that one realisation records at one point
MAX_STEPS = 1e11  # of one realisation
_WINDOWED = ("stationary", "spectrum")


def plan_curve(curve: Curve) -> Plan:
    """The plan, but for the bins that the study leaves to a pilot run."""
    study, system = curve.study, curve.study.system
    with study.document.blame():
        _check_measure(study)
        planners = [_Planner(study, swept) for swept in curve.points()]
        points = [planner.point() for planner in planners]
    integers = {v.symbol: sympy.Dummy(integer=True) for v in system.variables if v.integer}
    return Plan(
        kind=study.kind,
        over="time" if study.setting("average_over") else study.setting("over"),
        along=study.along,
        state=list(system.schema.variables),
        events=[event.name for event in system.events],
        dimensions=system.dimensions,
        absorbing=system.absorbing,
        variables=list(study.observed),
        whole=[name for name, e in study.observed.items() if _is_whole(e.xreplace(integers))],
        observer=function_source(list(study.observed.values()), system.state),
        points=points,
        warnings=list(dict.fromkeys(text for p in planners for text in p.warnings)),
    )


def thresholds(study: Definition, values: Values) -> Values:
    """The levels of a first passage, under the names by which kernels know them."""
    levels = {}
    for side, name in THRESHOLDS.items():
        if text := study.setting(side):
            with at("measure", side):
                levels[name.name] = study.system.number(text, values)
    return levels


def _is_whole(observable: sympy.Expr) -> bool:
    for name in ("max", "min", "sum"):
        observable = observable.replace(REDUCTIONS[name], lambda inner: inner)
    return bool(observable.is_integer)


def _single_copy(observable: sympy.Expr) -> sympy.Expr:
    """The observable with its reductions left out, as if there were one copy."""
    for reduction in REDUCTIONS.values():
        observable = observable.replace(reduction, lambda inner: inner)
    return observable


def _check_measure(study: Definition) -> None:
    system, (first, *_) = study.system, study.observed.values()
    reduces_once = first.func in REDUCTIONS.values() and not is_collective(first.args[0])
    passage = study.kind == "first_passage"
    problems = {
        "has no kernel on a lattice. Measure 'moments' or a 'distribution' instead.": (
            passage and system.dimensions
        ),
        'must reduce over the copies once. Watch an observable such as "max(x)" or "mean(x)".': (
            passage and (system.has_copies or is_collective(first)) and not reduces_once
        ),
        "is a spectrum over wavenumber, which needs a lattice. Use 'over: frequency'.": (
            study.setting("over") == "wavenumber"
            and (not system.dimensions or any(map(is_collective, study.observed.values())))
        ),
        "compares two copies. Add 'copies: 100', and leave reductions out of 'of'.": (
            study.kind == "pair_covariance" and (not system.has_copies or is_collective(first))
        ),
    }
    for message, found in problems.items():
        if found:
            raise WeakresetError(message, ("measure",))


class _Planner:
    def __init__(self, study: Definition, swept: Values) -> None:
        self.study = study
        self.swept = swept
        self.values = study.system.values(swept)
        self.values |= thresholds(study, self.values)
        self.dynamics = Dynamics(study.system, self.values)
        self.warnings: list[str] = []

    def point(self) -> Point:
        study, system = self.study, self.study.system
        shape = list(system.shape(self.values))
        with system.document.blame():
            if math.prod(shape) * len(system.state) > MAX_STATE:
                raise WeakresetError(
                    f"passes the limit of {MAX_STATE} numbers in the state. Make it smaller.",
                    ("lattice" if system.dimensions else "copies",),
                )
            check_start(self.dynamics)
        if study.kind == "pair_covariance" and shape == [1]:
            raise WeakresetError("compares two copies. Give at least 2.", ("measure",))
        point = Point(self.swept, self.values, shape, self.dynamics.starts, 0.0, self._rate())
        if study.kind == "first_passage":
            fastest, feature = self._plan_passage(point)
        else:
            fastest, feature = self._plan_samples(point)
        step = rounded_down(default_step(self.dynamics, fastest, feature))
        point.dt = self._number("dt") or step
        if point.dt > 10 * step:
            self._warn(f"the step dt = {point.dt:g} looks too coarse; the default is {step:g}")
        point.bins = self._bins()
        if study.kind == "spectrum":
            self._check_spectrum(point)
        self._check_size(point)
        return point

    def _number(self, key: str, *, zero: bool = False) -> float | None:
        if (text := self.study.setting(key)) is None:
            return None
        with at("measure", key):
            value = self.study.system.number(text, self.values)
            if value < 0 or (value == 0 and not zero):
                raise WeakresetError(f"is {value:g}. Make it positive.")
        return value

    def _warn(self, text: str) -> None:
        self.warnings.append(at_point(self.swept, text))

    def _rate(self) -> float:
        system = self.study.system
        rates = Formula([event.rate or 0 for event in system.events], system.state)
        return float(rates(self.dynamics.start, self.values).sum())

    def _feature_time(
        self, fastest: float, span: float, bounds: Array, watched: tuple[sympy.Expr, ...] = ()
    ) -> float:
        time, resolved = feature_time(self.dynamics, watched, span, bounds, fastest)
        if not (resolved or self.study.setting("dt")):
            self._warn("a term may be too sharp for the default step; compare with a smaller 'dt'")
        for name in with_negative_diffusion(self.dynamics, span):
            self._warn(
                f"steps may carry {name} to where its diffusion is negative, and is taken as 0; "
                "near that edge, compare with a smaller 'dt'"
            )
        return time

    def _plan_passage(self, point: Point) -> tuple[float, float]:
        """Returns the fastest time, and that of the sharpest feature."""
        study, dynamics = self.study, self.dynamics
        low = self.values.get(THRESHOLDS["below"].name, -np.inf)
        high = self.values.get(THRESHOLDS["above"].name, np.inf)
        if low >= high:
            raise WeakresetError("must be less than 'above'. Swap them.", ("measure", "below"))
        (watched,) = study.observed.values()
        bounds = dynamics.bounds.copy()
        if is_variable := watched in study.system.state:
            row = bounds[study.system.state.index(watched)]
            row[:] = max(row[0], low), min(row[1], high)
        horizon = 10 * (dynamics.relaxation_time or 1.0)
        fastest = fastest_time(dynamics, horizon, bounds)
        if math.isinf(fastest) or not is_variable:
            # Nothing else sets a scale, or the boundary may be curved.
            formula = Formula(_single_copy(watched), study.system.state)

            def observe(x: Array) -> Array:
                return formula(x, self.values)

            levels = np.array([level for level in (low, high) if math.isfinite(level)])
            distance = np.abs([levels, levels - observe(dynamics.start)]).max()
            fastest = min(fastest, crossing_time(dynamics, observe, distance))
        fastest = fastest if math.isfinite(fastest) else 1.0
        point.times, point.count = [self._number("max_time") or rounded_down(1e5 * fastest)], 1
        span = min(point.duration, max(horizon, 10 * fastest))
        return fastest, self._feature_time(fastest, span, bounds, (_single_copy(watched),))

    def _plan_samples(self, point: Point) -> tuple[float, float]:
        study, relaxation = self.study, self.dynamics.relaxation_time
        burn_in, duration = self._number("burn_in", zero=True), self._number("duration")
        if study.setting("times"):
            with at("measure", "times"):
                point.times = sorted(distinct(study.sweep(study.setting("times"), self.values)))
                if point.times[0] < 0:
                    raise WeakresetError("has a negative time. Start from 0.")
            point.count, duration = len(point.times), point.times[-1]
        elif window := study.setting("average_over"):
            with at("measure", "average_over"):
                first, last = study.sweep(window, self.values)
                if not 0 <= first < last:
                    raise WeakresetError("should be [from, to], with 0 ≤ from < to.")
            burn_in, duration = (burn_in or 0.0) + first, last - first
        duration = duration or 0.0
        if burn_in is None and study.kind in _WINDOWED:
            burn_in = float(f"{15 * relaxation if relaxation else duration / 2:.2g}")
        point.burn_in = burn_in or 0.0
        horizon = (point.burn_in + duration) or 1.0
        fastest = min(horizon, fastest_time(self.dynamics, horizon, self.dynamics.bounds))
        feature = self._feature_time(fastest, horizon, self.dynamics.bounds)
        if not point.times:
            point.every = self._number("every") or self._spacing(duration, fastest, feature)
            point.count = math.floor(min(duration / point.every, 1e18) + 1e-9)
            if point.count < (8 if study.kind == "spectrum" else 1):
                message = "leaves too few samples in the duration. Make it smaller."
                raise WeakresetError(message, ("measure", "every"))
            point.count += study.kind in ("paths", "pair_covariance")  # these include both ends
        if study.kind in _WINDOWED:
            self._check_window(point, duration)
        return fastest, feature

    def _spacing(self, duration: float, fastest: float, feature: float) -> float:
        system, kind = self.study.system, self.study.kind
        if kind == "paths":
            return rounded_down(duration / 2000)
        spacing = rounded_down(min((feature if system.forced else fastest) / 4, duration / 32))
        periodic = system.forced or any(event.wait for event in system.events)
        # A round spacing would meet the same few phases of a round period again and again.
        return spacing * 0.8740320489 if periodic and kind == "stationary" else spacing

    def _check_window(self, point: Point, duration: float) -> None:
        if (relaxation := self.dynamics.relaxation_time) is None:
            if self.dynamics.fixed_point is not None and not self.study.system.bounded:
                growth = self.dynamics.eigenvalues(self.dynamics.fixed_point).real.max()
                verdict = "marginal" if abs(growth) < 1e-9 else "unstable"
                self._warn(f"the fixed point is {verdict}, so there may be no stationary state")
            return
        if point.burn_in < 3 * relaxation:
            self._warn(f"the burn-in looks too short for a relaxation time of {relaxation:.3g}")
        if duration < 10 * relaxation:
            self._warn(f"the duration looks too short for a relaxation time of {relaxation:.3g}")

    def _bins(self) -> dict[str, tuple[float, float, int]]:
        if (bins := self.study.setting("bins")) is None:
            return {}
        system = self.study.system
        with at("measure", "bins"):
            low, high = (system.number(text, self.values) for text in (bins.first, bins.to))
            count = system.size(bins.count, self.values)
            if low >= high or count > MAX_BINS:
                raise WeakresetError(f"should have from < to, and a count of at most {MAX_BINS}.")
        return dict.fromkeys(self.study.observed, (low, high, count))

    def _check_spectrum(self, point: Point) -> None:
        x = (
            point.wavenumbers()
            if self.study.setting("over") == "wavenumber"
            else point.frequencies()
        )
        if not len(x) or any(not np.any((x >= a) & (x < b)) for a, b, _ in point.bins.values()):
            raise WeakresetError(
                "has no frequency or wavenumber to show. Widen the bins or the lattice.",
                ("measure",),
            )

    def _check_size(self, point: Point) -> None:
        study = self.study
        per_sample = {"stationary": 0, "distribution": 100}.get(study.kind, 1)
        if study.kind in ("paths", "snapshot"):
            per_sample = point.sites
        if study.kind == "spectrum":
            per_sample = point.sites if study.setting("over") == "frequency" else 0
        if point.count * per_sample * len(study.observed) > MAX_RECORD:
            raise WeakresetError(
                f"needs more memory than the limit of {MAX_RECORD} numbers for one realisation. "
                "Sample less often ('every'), for a shorter time, or on fewer sites.",
                ("measure",),
            )
        steps = max(point.count, (point.burn_in + point.duration) / point.dt)
        if steps > MAX_STEPS and study.kind != "first_passage":
            raise WeakresetError(
                f"takes over {MAX_STEPS:.0e} steps for one realisation. Make it shorter, or give "
                "a larger 'dt' and 'every'.",
                ("measure",),
            )
