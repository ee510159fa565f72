"""From a curve to its plan: the start, the sampling, a first guess at the step, and warnings."""

import math
from dataclasses import replace

import sympy

from weakreset.caching import cached_on_owner
from weakreset.data.grids import Bins, rounded_down
from weakreset.data.methods import METHODS
from weakreset.data.plan import MAX_INSTANTS, MAX_RECORD, Plan, Point, Regime, Stepping
from weakreset.data.series import Doubt
from weakreset.dynamics.deterministic import Dynamics
from weakreset.dynamics.sanity import check_ranks, check_start, lost_digits, rough_averages
from weakreset.dynamics.scales import disorder_step, hopping_step, instants
from weakreset.dynamics.waits import for_diffusion
from weakreset.errors import WeakresetError, at
from weakreset.measures.settings import BaseSettings, BinSettings
from weakreset.measures.setup import Setup
from weakreset.model.expressions import REDUCTIONS, STEPS
from weakreset.model.process import non_poisson
from weakreset.model.source import ArrayFunction, function_source
from weakreset.model.system import Values
from weakreset.study.curve import Curve
from weakreset.study.definition import Definition

MAX_BINS = 10_000
MAX_STATE = 2**24  # numbers in the state of one realisation
MAX_STEPS = 1e11  # of one realisation
_STEPS_PER_TIME = 40  # the first guess, which pilot runs can only make finer
_ROUGH = (
    "a jump is too steep or too heavy-tailed in its draw to be averaged. Rely on jump or exact."
)


@cached_on_owner
def plan_curve(curve: Curve) -> Plan:
    """The plan, but for what pilot runs add: the steps, and any bins that the study leaves out.

    That of a map has no points. The few that need a plan get it when they are solved.
    """
    return plan_points(curve.study, [] if curve.study.is_map else curve.points())


def plan_points(study: Definition, swept: list[Values]) -> Plan:
    system, settings = study.system, study.measure
    with study.document.blame():
        setups = [Setup(system, study.observed, s, study.values(s)) for s in swept]
        points = [plan_point(study, settings, setup) for setup in setups]
    integers = {v.symbol: sympy.Dummy(integer=True) for v in system.variables if v.integer}
    return Plan(
        kind=study.kind,
        settings=settings.plain(),
        regime=settings.REGIME,
        staggered=settings.STAGGERED,
        needs_bins=settings.needs_bins(study.along),
        along=study.along,
        state=list(system.schema.variables),
        events=[event.name for event in system.events],
        dimensions=system.dimensions,
        absorbing=system.absorbing,
        variables=list(study.observed),
        integer_valued=[
            name for name, e in study.observed.items() if _is_integer(e.xreplace(integers))
        ],
        recorded=list(study.recorded),
        observer=function_source(list((study.recorded or study.observed).values()), system.state),
        points=points,
        notes=[note for setup in setups for note in setup.notes],
        open_keys=settings.open_keys(),
    )


def pilots_for(simulated: list[str], plan: Plan) -> list[str]:
    """The methods that need pilot runs. Those of `jump` choose any missing bins."""
    if plan.lacks_bins and not all(METHODS[method].splits for method in simulated):
        return list(dict.fromkeys(["jump", *simulated]))
    return simulated


def completed(plan: Plan, found: list[dict[str, tuple[Stepping, Bins]]]) -> Plan:
    """The plan with what the pilot of each method has found, at each of its points."""
    points = [
        replace(
            point,
            stepping={method: stepping for method, (stepping, _) in by_method.items()},
            bins=next((bins for _, bins in by_method.values() if bins), point.bins),
        )
        for point, by_method in zip(plan.points, found, strict=True)
    ]
    return replace(plan, points=points)


def _is_integer(observable: sympy.Expr) -> bool:
    """Each reduction and each step becomes a symbol of its own, so that none cancels another."""

    def stand_in(part: sympy.Expr) -> sympy.Expr:
        picks_values = part.func is not REDUCTIONS["mean"] and part.args[0].is_integer
        return sympy.Dummy(integer=True) if picks_values or part.func in STEPS else sympy.Dummy()

    opaque = (*STEPS, *REDUCTIONS.values())
    return bool(observable.replace(lambda part: part.func in opaque, stand_in).is_integer)


def plan_point(study: Definition, settings: BaseSettings, setup: Setup) -> Point:
    system, dynamics = study.system, setup.dynamics
    shape = list(system.shape(setup.values))
    with system.document.blame():
        if math.prod(shape) * len(system.state) > MAX_STATE:
            raise WeakresetError(
                f"passes the limit of {MAX_STATE} numbers in the state. Make it smaller.",
                ("lattice" if system.dimensions else "copies",),
            )
        check_ranks(dynamics, (study.observed | study.recorded).values())
        check_start(dynamics)
    rates = ArrayFunction([event.clock.hazard for event in system.events], system.state)
    rate = float(rates(dynamics.typical_start, setup.values).sum())
    point = Point(setup.swept, setup.values, shape, dynamics.starts, rate)
    with at("measure"):
        point.relaxation = dynamics.relaxation_time
        point.bins = _bins(bins := getattr(settings, "bins", None), setup)
        point.log_bins = bins is not None and bins.spacing == "log"
        settings.plan(setup, point)
        guess = min(
            point.fastest / _STEPS_PER_TIME, hopping_step(dynamics), disorder_step(dynamics)
        )
        point.dt = setup.time(settings, "dt") or rounded_down(guess)
        first = (
            0.0
            if settings.REGIME is Regime.PASSAGE
            else point.burn_in + point.sample_times(0, 1)[0]
        )
        point.doubts = [Doubt("invalid", n) for n in lost_digits(dynamics, point.fastest, first)]
        point.instants = instants(
            dynamics, setup.terms, point.burn_in + point.duration, MAX_INSTANTS
        )
        point = with_approximations(point, dynamics, settings.REGIME)
        _check_size(settings, setup, point, any(METHODS[m].simulated for m in study.methods))
        settings.check_plan(setup, point)
    return point


def with_approximations(point: Point, dynamics: Dynamics, regime: Regime) -> Point:
    """The point with the start of its diffusion, and the doubts about each approximate process."""
    rough_drift, rough_noise = rough_averages(dynamics)
    rough = [Doubt("invalid", _ROUGH)]
    doubts = {name: rough if rough_drift else [] for name in ("mean_drift", "deterministic")}
    doubts["diffusion"] = rough if rough_drift or rough_noise else []
    if not non_poisson(dynamics.system):
        return replace(point, process_doubts=doubts)
    times = point.burn_in + point.sample_times(0, 2)
    # The noise builds up a variance until the first sample, or until the model relaxes.
    time = {Regime.TRANSIENT: min(times[times > 0], default=0.0), Regime.PASSAGE: point.fastest}
    relaxation = (point.relaxation or math.inf) / 2
    built_up = min(time.get(regime, point.duration), relaxation)
    starts, notes = for_diffusion(dynamics, built_up, regime is not Regime.STATIONARY)
    doubts["diffusion"] = [*doubts["diffusion"], *(Doubt("invalid", note) for note in notes)]
    return replace(point, diffusion_starts=starts, process_doubts=doubts)


def _bins(bins: BinSettings | None, setup: Setup) -> Bins:
    if bins is None:
        return {}
    with at("bins"):
        low, high = setup.numbers([bins.first, bins.to])
        count = setup.system.size(bins.count, setup.values)
        if low >= high or count > MAX_BINS:
            raise WeakresetError(f"should have from < to, and a count of at most {MAX_BINS}.")
        if bins.spacing == "log" and low <= 0:
            raise WeakresetError("has log spacing, so 'from' must be positive.")
    return dict.fromkeys(setup.observed, (low, high, count))


def _check_size(settings: BaseSettings, setup: Setup, point: Point, simulated: bool) -> None:
    if point.count * settings.numbers_per_sample(point) * len(setup.observed) > MAX_RECORD:
        raise WeakresetError(
            f"needs more memory than the limit of {MAX_RECORD} numbers for one realisation. "
            "Make it shorter, or use fewer samples, bins or sites."
        )
    steps = max(point.count, (point.burn_in + point.duration) / point.dt)
    if simulated and steps > MAX_STEPS and settings.REGIME is not Regime.PASSAGE:
        raise WeakresetError(
            f"takes over {MAX_STEPS:.0e} steps for one realisation. Make it shorter, or give "
            "a larger 'dt' and 'every'."
        )
