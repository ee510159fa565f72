"""Completion of a plan by pilot runs: each method's time step and cost, and any missing bins.

Pilot runs are a few simulations from a fixed seed. simulate/stepping/pilot.py uses them to choose
the step.
"""

from dataclasses import replace

import numpy as np

from weakreset.data.grids import Array, Bins, around, covering
from weakreset.data.methods import METHODS
from weakreset.data.notes import describe
from weakreset.data.plan import Plan, Point, Regime, Stepping
from weakreset.data.series import Doubt
from weakreset.dynamics.deterministic import Dynamics
from weakreset.dynamics.scales import hopping_step
from weakreset.errors import WeakresetError
from weakreset.measures.record import batches
from weakreset.measures.setup import Setup
from weakreset.simulate.compile.program import Program
from weakreset.simulate.ensemble import Ensemble
from weakreset.simulate.kernels.walkers import MAX_EVENTS
from weakreset.simulate.rare.approach import slow_approach
from weakreset.simulate.rare.events import rare_events
from weakreset.simulate.rare.scatter import Scatter
from weakreset.simulate.rare.tuning import tuned
from weakreset.simulate.stepping.arrays import stacked
from weakreset.simulate.stepping.pilot import LONG_PILOT, SEED, Pilot
from weakreset.study.definition import Definition
from weakreset.study.planner import plan_point
from weakreset.study.programs import program_for

_SAMPLES = 2000  # the most samples that a pilot run takes over a window, when choosing bins
_TOO_LONG = 1e10  # steps in one run. The warning about such a cost must not wait for a rehearsal


def piloted(study: Definition, plan: Plan, point: Point, method: str) -> tuple[Stepping, Bins]:
    """A method's `Stepping` at one point, and the point's bins.

    If the measure needs bins and the study gives none, the pilot runs of `jump` choose them.
    """
    program, dynamics = program_for(study, method), Dynamics(study.system, point.values)
    pilot = Pilot(program, plan, point, method)
    until = _last_needed_time(pilot)
    if until:
        pilot = Pilot(program, plan, point := replace(point, times=[until]), method)
    stepping = pilot.stepping()._replace(until=until)
    if plan.dimensions and stepping.dt > min(2 * hopping_step(dynamics), point.fastest / 8):
        note = f"dt = {stepping.dt:g} is too long for the hopping or the events"
        stepping = stepping._replace(doubt=stepping.doubt or Doubt("step", note, cures=("dt",)))
    if METHODS[method].splits:
        with study.document.blame(), np.errstate(all="ignore"):
            return tuned(pilot, stepping, dynamics, *study.observed.values()), point.bins
    with study.document.blame(), np.errstate(all="ignore"):
        if METHODS[method].is_real:
            stepping = stepping._replace(work=max(stepping.work, _events_ahead(pilot, dynamics)))
        if not study.measure.SINGLE_RUNS and not pilot.failed:
            stepping = _rehearsed(pilot, stepping, dynamics, study)
        if METHODS[method].is_real and plan.lacks_bins:
            return stepping, _bins(program, plan, point, stepping, pilot)
    return stepping, point.bins


def replanned(
    study: Definition, plan: Plan, keys: dict[str, float], method: str, keeps_bins: bool
) -> Plan:
    """A plan of one point, with these keys of the measure turned, and its pilot runs made anew."""
    (old,), chosen = plan.points, plan.chosen | keys
    settings = study.measure.model_copy(update={key: repr(v) for key, v in chosen.items()})
    setup = Setup(study.system, study.observed, old.swept, study.values(old.swept))
    point = plan_point(study, settings, setup)
    point.extras = old.extras | point.extras  # so that finer samples show the same frequencies
    if keeps_bins or not METHODS[method].is_real or keys.keys() <= {"dt", "every"}:
        point.bins = old.bins
    plan = replace(plan, points=[point], chosen=chosen)
    stepping, bins = piloted(study, plan, point, method)
    return replace(plan, points=[replace(point, stepping={method: stepping}, bins=bins)])


def _last_needed_time(pilot: Pilot) -> float:
    """The last time of a survival, if waiting for every run to pass might never end. Else 0."""
    plan, times = pilot.plan, pilot.point.extras.get("times")
    is_ours = "max_time" in plan.open_keys and "max_time" not in plan.chosen
    is_plain = not METHODS[pilot.method].splits
    return times[-1] if times and is_ours and is_plain and pilot.may_never_pass() else 0.0


def _rehearsed(pilot: Pilot, stepping: Stepping, dynamics: Dynamics, study: Definition) -> Stepping:
    """The step, with what the real runs could not show: a memory of the start, and rare events."""
    if stepping.work > _TOO_LONG and not pilot.plan.chosen:
        return stepping
    stepping = stepping._replace(rare=list(rare_events(pilot, stepping)))
    if pilot.plan.regime is not Regime.STATIONARY:
        return stepping
    if {"burn_in", "duration"} & {*pilot.plan.open_keys} and (ahead := slow_approach(pilot)):
        return stepping._replace(memory=ahead)
    others, count = dynamics.other_stable_states, len(pilot.plan.state)
    states = np.array([dynamics.fixed_point, *others] if others else []).reshape(-1, count).T
    counts = [variable.integer for variable in dynamics.system.variables]
    states[counts] = states[counts].round()
    scatter = Scatter(pilot, stepping, states, study.system.causes_of(*study.observed.values()))
    memory, harmless = scatter.memory()
    return stepping._replace(memory=memory, harmless=harmless, rehearsal=scatter.work)


def _events_ahead(pilot: Pilot, dynamics: Dynamics) -> float:
    """Estimate how many events a run has left after the pilot used up its budget of steps.

    The total event rate is integrated along the mean path, over longer and longer times. If it
    grows so fast that a run could not finish, an error is raised. The result is 0 where no estimate
    applies.
    """
    if dynamics.system.protocol:  # there is no mean path
        return 0.0
    if pilot.stalled is None or pilot.point.sites > 1 or not 0 < pilot.stalled[0] < pilot.horizon:
        return 0.0
    (now, x), model, plan, events = pilot.stalled, pilot.model, pilot.plan, 0.0
    initial_rate = model.rates(tuple(x[:, None]), np.array([now]))[0].sum()
    for ahead in np.geomspace(min(now, pilot.horizon - now) / 100, pilot.horizon - now, 24):
        if (path := dynamics.path(times := np.linspace(0, ahead, 17), x, since=now)) is None:
            break
        distances = stacked(model.distances(tuple(path), now + times), len(times))
        if np.any(distances[: model.ENDS] <= 0):
            break
        (rates,) = model.rates(tuple(path), now + times)
        final_rate, length = rates[:, -1].sum(), now + ahead if pilot.passage else pilot.horizon
        if final_rate > 2 * initial_rate and final_rate * length > 10 * MAX_EVENTS:
            where = f" at {describe(pilot.point.swept)}" if pilot.point.swept else ""
            raise WeakresetError(
                f"grows so fast{where} that a run would take over {MAX_EVENTS:.0e} events by about "
                f"t = {now + ahead:.2g}. Limit the growth, or end the run well before then.",
                (
                    "model",
                    "events",
                    plan.events[pilot.program.events[rates[:, -1].argmax()]],
                    "rate",
                ),
            )
        events = rates.sum(axis=0).mean() * ahead
        if dynamics.same(path[:, -1], path[:, 8]):  # the path has reached a steady state
            events += final_rate * (pilot.horizon - now - ahead)
            break
    return 0.0 if pilot.passage else float(events)  # noise may end a passage much sooner


def _bins(program: Program, plan: Plan, point: Point, stepping: Stepping, pilot: Pilot) -> Bins:
    """Histogram bins that cover nearly all values, or passage times, seen in pilot runs."""

    def ensemble(point: Point, runs: range) -> Ensemble:
        return Ensemble(program, plan, point, SEED, "jump", runs, stepping, LONG_PILOT)

    def affordable(runs: int) -> range:
        return range(int(np.clip(LONG_PILOT / 2 / (stepping.work + 1), 2, max(2, runs))))

    if plan.is_passage:
        times = np.zeros(0)
        if stepping.work < LONG_PILOT / 8:
            times, _ = ensemble(point, affordable(256)).passages()
        longest = (
            1.3 * np.quantile(times[times > 0], 0.98)
            if np.any(times > 0)
            else 5 * (pilot.span or point.fastest)
        )
        return {plan.variables[0]: covering(0.0, min(longest, point.duration), integer=False)}
    if point.count > _SAMPLES and not point.times:  # fewer samples, over the whole duration
        spacing = point.duration / _SAMPLES
        point = replace(point, count=_SAMPLES, every=spacing, stagger=spacing)
    if stepping.work > LONG_PILOT / 4 and not point.times:  # too costly, so shorten the run
        share = LONG_PILOT / 4 / stepping.work
        point = replace(
            point, burn_in=share * point.burn_in, every=share * point.every, stagger=0.0
        )
    runs = affordable((32 if plan.regime is Regime.STATIONARY else 1024) // point.sites)
    seen: dict[str, list[Array]] = {name: [] for name in plan.variables}
    stride = max(1, len(runs) * point.count // 2**20) | 1
    for batch in batches(plan, point, runs):
        for _, chunk in ensemble(point, batch).chunks():
            for name, samples in chunk.items():
                seen[name].append(samples[~np.isnan(samples)][:: stride * (1 + point.sites // 64)])
    return {
        name: around(np.concatenate(parts), name in plan.integer_valued)
        for name, parts in seen.items()
    }
