"""From a curve to its plan: the defaults for steps, windows and sampling, and the warnings."""

import math

import numpy as np
import sympy
from scipy.fft import next_fast_len

from weakreset.errors import WeakresetError
from weakreset.model.dynamics import Dynamics
from weakreset.model.expressions import REDUCTIONS, TIME
from weakreset.model.sanity import check_start, lost_digits
from weakreset.model.scales import fastest_time, hopping_step, instants, mean_waits, periods
from weakreset.model.source import Formula, function_source
from weakreset.model.system import THRESHOLDS, Values, at, is_collective
from weakreset.study.definition import Curve, Definition, distinct
from weakreset.study.plan import MAX_INSTANTS, Doubt, Plan, Point, at_point, rounded_down

MAX_BINS = 10_000
MAX_STATE = 2**24  # numbers in the state of one realisation
MAX_RECORD = 2**24  # numbers that one realisation records at one point
MAX_STEPS = 1e11  # of one realisation
_WINDOWED = ("stationary", "spectrum")
_STEPS_PER_TIME = 40  # the first guess, which pilot runs can only make finer
_OVERSAMPLING = 10  # Nyquist's frequency over the highest one shown, for aliasing below 1%


def plan_curve(curve: Curve) -> Plan:
    """The plan, but for what pilot runs add: the steps, and any bins that the study leaves out."""
    study, system = curve.study, curve.study.system
    with study.document.blame():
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
        dt_given=study.setting("dt") is not None,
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


class _Planner:
    def __init__(self, study: Definition, swept: Values) -> None:
        self.study = study
        self.swept = swept
        self.values = study.system.values(swept)
        self.values |= thresholds(study, self.values)
        self.dynamics = Dynamics(study.system, self.values)
        self.terms = sympy.Tuple(*study.system.dynamic_expressions, *study.observed.values())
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
        point = Point(self.swept, self.values, shape, self.dynamics.starts, self._rate())
        point.relaxation, point.bins = self.dynamics.relaxation_time, self._bins()
        if study.kind == "first_passage":
            self._plan_passage(point)
        else:
            self._plan_samples(point)
        guess = min(point.fastest / _STEPS_PER_TIME, hopping_step(self.dynamics))
        point.dt = self._number("dt") or rounded_down(guess)
        point.doubts = [
            Doubt("invalid", note) for note in lost_digits(self.dynamics, point.fastest)
        ]
        point.instants = instants(
            self.dynamics, self.terms, point.burn_in + point.duration, MAX_INSTANTS
        )
        self._check_size(point)
        if study.kind == "spectrum":
            self._check_spectrum(point)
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
        return float(rates(self.dynamics.typical_start, self.values).sum())

    def _plan_passage(self, point: Point) -> None:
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
        formula = Formula(_single_copy(watched), study.system.state)
        start = float(formula(dynamics.start, self.values))
        distance = max(abs(level - start) for level in (low, high) if math.isfinite(level))
        crossing = dynamics.first_time(
            lambda x, t: np.abs(formula(x, self.values, t) - start) > distance
        )
        rate = point.rate or math.nan
        times = (dynamics.relaxation_time or math.inf, dynamics.pace, crossing, 1 / rate, 1.0)
        typical = next(time for time in times if 1e-47 < time < math.inf)
        fastest = fastest_time(dynamics, 10 * typical, bounds)
        if (math.isinf(fastest) or not is_variable) and distance > 0:
            fastest = min(fastest, crossing)  # nothing else sets a scale, or it may be curved
        point.fastest = fastest if math.isfinite(fastest) else typical
        point.times = [self._number("max_time") or rounded_down(1e5 * point.fastest)]
        point.count = 1

    def _plan_samples(self, point: Point) -> None:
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
        point.fastest = min(horizon, fastest_time(self.dynamics, horizon, self.dynamics.bounds))
        if not point.times:
            point.periods = periods(self.dynamics, self.terms)
            point.longest_wait = max(mean_waits(self.dynamics, regular=False), default=0.0)
            point.every = self._number("every") or self._spacing(point, duration)
            point.count = math.floor(min(duration / point.every, 1e18) * (1 + 1e-13))
            if point.count < (8 if study.kind == "spectrum" else 1):
                message = "leaves too few samples in the duration. Make it smaller."
                raise WeakresetError(message, ("measure", "every"))
            point.count += study.kind in ("paths", "pair_covariance")  # these include both ends
        if study.kind == "stationary" and self._has_clock:
            point.stagger = point.every
        if study.kind in _WINDOWED:
            self._check_window(point, duration)
            point.stable_values = self._stable_values()

    @property
    def _has_clock(self) -> bool:
        """Whether evenly spaced samples could keep step with the model."""
        waits = any(event.wait for event in self.study.system.events)
        return waits or self.terms.has(TIME, sympy.sin, sympy.cos)

    def _spacing(self, point: Point, duration: float) -> float:
        if self.study.kind == "paths":
            return rounded_down(duration / 2000)
        spacing = rounded_down(min(point.fastest / 4, duration / 32))
        if self.study.setting("over") == "frequency":
            return self._spectral_spacing(point, duration, spacing)
        if self.study.kind == "spectrum":
            return rounded_down(min(spacing, 5 * hopping_step(self.dynamics)))
        if not self._has_clock:
            return spacing
        # A prime number of samples fills the window exactly, and meets every phase of a period.
        spacing = min([spacing, *(max(period / 8, duration / 1e5) for period in point.periods)])
        return duration / sympy.nextprime(int(min(duration / spacing, 1e18)))

    def _spectral_spacing(self, point: Point, duration: float, usual: float) -> float:
        """Sample well above the highest frequency that is shown, as far as memory allows."""
        tops = [high for _, high, _ in point.bins.values() if high > 0]
        most = MAX_RECORD / 2 / len(self.study.observed) if tops else 2**20
        if not tops:
            point.top_frequency = math.pi / usual * (1 + 1e-9)
        top = max(tops, default=math.pi / usual)
        finest = min([math.pi / (_OVERSAMPLING * top), *(period / 16 for period in point.periods)])
        spacing = min(usual, rounded_down(max(finest, 2.5 * duration * point.sites / most)))
        if not self._has_clock or duration / spacing > most:
            return spacing
        # At a round spacing, a clock's high harmonics would fold exactly on to its low ones.
        return duration / next_fast_len(math.ceil(duration / spacing)) * 0.99125968

    def _stable_values(self) -> dict[str, list[float]]:
        dynamics, observed = self.dynamics, self.study.observed
        if dynamics.fixed_point is None or not dynamics.other_stable_states:
            return {}
        states = np.column_stack([dynamics.fixed_point, *dynamics.other_stable_states])
        single = {name: e for name, e in observed.items() if not is_collective(e)}
        values = Formula(list(single.values()), self.study.system.state)(states, self.values)
        return {name: row.tolist() for name, row in zip(single, values, strict=True)}

    def _check_window(self, point: Point, duration: float) -> None:
        if (relaxation := self.dynamics.relaxation_time) is None:
            if self.dynamics.fixed_point is not None and not self.study.system.bounded:
                rates = self.dynamics.eigenvalues(self.dynamics.fixed_point)
                marginal = abs(rates.real.max()) <= 1e-9 * np.abs(rates).max()
                verdict = "marginal" if marginal else "unstable"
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
        nyquist = math.pi / point.every
        if self.study.setting("over") == "frequency" and any(
            high > 1.01 * nyquist for _, high, _ in point.bins.values()
        ):
            self._warn(f"the samples end at the frequency {nyquist:.3g}; for more, shorten 'every'")

    def _check_size(self, point: Point) -> None:
        study = self.study
        bins = max((count for _, _, count in point.bins.values()), default=100)
        per_sample = {"stationary": 0, "distribution": bins}.get(study.kind, 1)
        if study.kind in ("paths", "snapshot"):
            per_sample = point.sites
        if study.kind == "spectrum":
            per_sample = point.sites if study.setting("over") == "frequency" else 0
        if point.count * per_sample * len(study.observed) > MAX_RECORD:
            raise WeakresetError(
                f"needs more memory than the limit of {MAX_RECORD} numbers for one realisation. "
                "Make it shorter, or use fewer samples, bins or sites.",
                ("measure",),
            )
        steps = max(point.count, (point.burn_in + point.duration) / point.dt)
        if steps > MAX_STEPS and study.kind != "first_passage":
            raise WeakresetError(
                f"takes over {MAX_STEPS:.0e} steps for one realisation. Make it shorter, or give "
                "a larger 'dt' and 'every'.",
                ("measure",),
            )
