"""Settling: a simulation is run again, with one setting turned, until nothing casts doubt on it.

The study's own runs are the first trial, so an easy model costs nothing more. Each doubt names the
keys that would cure it. If the study leaves one of them out, that is turned, within the budget. A
doubt that remains then withholds its rows. If the study sets them all, its rows are only flagged.

Work is counted in steps, and each trial starts again from the first realisation. So the outcome
depends on no machine, and the keys that were chosen give the same numbers if a study sets them.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

import numpy as np

from weakreset.data.grids import in_ranges
from weakreset.data.methods import METHODS
from weakreset.data.notes import Note
from weakreset.data.outline import Outline
from weakreset.data.plan import Plan
from weakreset.data.series import Doubt, Series, doubted
from weakreset.errors import WeakresetError
from weakreset.measures.record import record_within
from weakreset.measures.runs import Found, Runs
from weakreset.measures.sizes import MAX_HELD, width
from weakreset.simulate.compile.program import Program
from weakreset.study.cost import MINUTE
from weakreset.study.cures import ORDER, RUNS, cure_for, key_for, rounded_up, whole_periods
from weakreset.study.precision import shortfall

_TRIALS, _TURNS = 16, 10  # the most trials at one point, and the most turns between two of them
_PER_RUN = 400  # the cost of starting a run and of merging it, in steps
_PIECE, _PIECE_RUNS = 2e8, (32, 2**17)  # the work in one call, and the limits on its runs
_ROOM = 30  # on the budget that a note names
_MOVED = 5.0  # errors
_MARGIN = 1.2  # on the runs that a precision seems to need, so that one more trial is enough


class Helper(Protocol):
    """What settling needs of the runner of its job."""

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Any: ...
    def report(self, status: str) -> None: ...
    def warn(self, note: Note) -> None: ...


@dataclass(frozen=True)
class Trial:
    """The runs of one method at one point, and what they gave."""

    runs: Runs
    count: int
    found: Found
    notes: list[Note] = field(default_factory=list)

    @property
    def plan(self) -> Plan:
        return self.runs.plan


class _GiveUp(Exception):
    """Its text says why, and what would help."""


class Settling:
    """Of one method at one point."""

    def __init__(self, study: Outline, method: str, program: Program, helper: Helper) -> None:
        self.study, self.method, self.program, self.helper = study, method, program, helper
        self.spent = 0.0
        self.confirmed = 0.0  # the longest burn-in that was held against half of itself
        self.remedies: dict[tuple[str, str, str], str] = {}  # for each doubt that was given up
        self.errors: dict[tuple[str, str, str], list[float]] = defaultdict(list)  # trial by trial
        self.stuck: dict[tuple[str, str, str], Doubt] = {}

    def settled(self, trial: Trial, leader: Plan | None = None) -> Trial:
        """A method that follows a `leader` takes its grid, so that their rows can be compared."""
        self.open_keys = list(trial.plan.open_keys)
        if not self.study.is_counted:
            self.open_keys.append(RUNS)
        self.keeps_bins = leader is not None
        if leader:
            self.open_keys = [key for key in self.open_keys if key not in _grid_keys(leader)]
            trial = self._on_grid_of(leader, trial)
        for _ in range(_TRIALS):
            if pending := self._pending(trial):
                trial = self._tried(trial, pending)
            elif (in_doubt := self._if_still_moving(trial)) is not trial:
                trial = in_doubt
            elif (better := self._more_precise(trial)) is not trial:
                trial = better
            else:
                break
        series = [self._with_verdicts(one, trial) for one in trial.found.series]
        return replace(trial, found=trial.found._replace(series=series))

    def _pending(self, trial: Trial) -> list[tuple[Series, Doubt]]:
        """The doubts that may yet be cured, in the order in which that is tried."""
        pending = []
        for one in trial.found.series:
            doubts = [doubt for doubt in one.doubts if np.any(doubt.rows)]
            lost = (d for d in doubts if d.withholds or _name(one, d) in self.remedies)
            if not any(np.all(doubt.rows) for doubt in lost):
                fresh = (
                    d for d in doubts if not d.withholds and _name(one, d) not in self.remedies
                )
                pending += [(one, doubt) for doubt in fresh if self._key(doubt)]
        return sorted(pending, key=lambda p: (ORDER.index(self._key(p[1])), p[1].factor))

    def _key(self, doubt: Doubt) -> str | None:
        return key_for(doubt, self.open_keys)

    def _tried(self, trial: Trial, pending: list[tuple[Series, Doubt]]) -> Trial:
        """The next trial, or the same one if its first doubt has to be given up."""
        first = pending[0][1]
        alike = [(one, doubt) for one, doubt in pending if self._key(doubt) == self._key(first)]
        wild = {one.variable for one, doubt in alike if self._is_stuck(one, doubt)}
        # The error of a lower moment rests on the higher ones, even if it has shrunk by luck.
        stuck = [
            (one, doubt) for one, doubt in alike if one.variable in wild and np.ndim(doubt.rows)
        ]
        if first.word == "heavy_tail" and stuck:
            remedy = "More runs do not shrink its error, so it may not exist. Look at the density."
            self.remedies |= {_name(*pair): remedy for pair in stuck}
            self.stuck |= {_name(one, doubt): doubt for one, doubt in stuck}
            return trial
        try:
            better = self._cured(trial, first)
        except _GiveUp as remedy:
            self.remedies |= {_name(*pair): str(remedy) for pair in alike}
            return trial
        # An error that leaves out an unseen event says nothing of how errors shrink.
        unseen = {one.variable for one, doubt in alike if not np.ndim(doubt.rows)}
        for one, doubt in (pair for pair in alike if pair[0].variable not in unseen):
            self.errors[_name(one, doubt)].append(_relative_error(one, doubt))
        return better

    def _is_stuck(self, one: Series, doubt: Doubt) -> bool:
        """Whether sixteen times the runs have failed to halve an error."""
        earlier = self.errors[_name(one, doubt)]
        return len(earlier) >= 2 and _relative_error(one, doubt) > earlier[-2] / 2 > 0

    def _cured(self, trial: Trial, doubt: Doubt) -> Trial:
        """Pilot runs can show that a setting is still too short, and so spare the real ones."""
        plan = trial.plan
        for _ in range(_TURNS):
            (point,) = plan.points
            dt = point.stepping[self.method].dt
            cure = cure_for(doubt, self.open_keys, point, dt, trial.count)
            if not cure.keys:
                return self._run(plan, cure.runs, trial)
            further = (
                "" if plan is trial.plan else f"So it was in pilots with {_listed(plan.chosen)}. "
            )
            self._afford(trial.count * self._cost(plan) * cure.growth, further)
            plan = self._replanned(plan, cure.keys)
            doubts = plan.points[0].stepping[self.method].doubts(trial.count)
            for final in (doubt for doubt in doubts if doubt.withholds):
                raise _GiveUp(f"With a longer one, {final.note}")
            if not (again := [d for d in doubts if d.word == doubt.word and self._key(d)]):
                return self._run(plan, trial.count)
            doubt = again[0]
        raise _GiveUp(
            f"So it was in pilots with {_listed(plan.chosen)}, and no setting may cure it."
        )

    def _on_grid_of(self, leader: Plan, trial: Trial) -> Trial:
        keys = {key: leader.chosen[key] for key in _grid_keys(leader) if key in leader.chosen}
        (point,), bins = trial.plan.points, leader.points[0].bins
        if not keys and point.bins == bins:
            return trial
        plan = replace(trial.plan, points=[replace(point, bins=bins)])
        try:
            return self._run(self._replanned(plan, leader.chosen), trial.count)
        except _GiveUp:
            return trial

    def _if_still_moving(self, trial: Trial) -> Trial:
        """A short window hides the trend of a long burn-in, so half of that must give the same."""
        plan, (point,) = trial.plan, trial.plan.points
        if plan.chosen.get("burn_in", 0) <= max(point.duration, self.confirmed):
            return trial
        self.confirmed = point.burn_in
        stagger = whole_periods(point, point.stagger / 2)
        half = replace(plan, points=[replace(point, burn_in=point.burn_in / 2, stagger=stagger)])
        try:
            earlier = self._run(half, trial.count).found.series
            if not any(_has_moved(one, earlier) for one in trial.found.series):
                return trial
            note = "half the burn-in gives another result"
        except _GiveUp:
            note = "the burn-in could not be held against a shorter one"
        doubt = Doubt("not_stationary", note, cures=("burn_in",))
        return replace(
            trial, found=trial.found._replace(series=doubted(trial.found.series, [doubt]))
        )

    def _more_precise(self, trial: Trial) -> Trial:
        ratio, quantity = shortfall(self.study, trial.found.series)
        if ratio <= 1 or trial.notes:
            return trial
        count, cost = trial.count, self._cost(trial.plan)
        wanted, notes = int(rounded_up(_MARGIN * count * ratio**2)), []
        most = min(count + int(0.9 * self._left / cost), self._most_runs(trial.plan))
        if most < wanted:
            remedy = f"It needs 'budget: {self._budget_for(2 * wanted * cost):g}'."
            if wanted > self._most_runs(trial.plan):
                remedy = f"It needs 'realisations: {wanted}' in its place, in a project."
            target = self.study.precision[quantity]
            text = f"the {quantity} cannot reach a precision of {100 * target:g}%. {remedy}"
            notes = [Note(text, [self.method], [trial.found.swept])]
            self.helper.warn(notes[0])
        try:
            trial = self._run(trial.plan, min(wanted, most), trial) if most > count else trial
        except _GiveUp as remedy:
            text = f"it falls short of its precision. {remedy}"
            notes = [Note(text, [self.method], [trial.found.swept])]
        return replace(trial, notes=notes)

    def _replanned(self, plan: Plan, keys: dict[str, float]) -> Plan:
        self._report(plan, _listed(keys))
        call = self.helper.submit(_replanned, self.study, plan, keys, self.method, self.keeps_bins)
        try:
            plan = call.result()
        except WeakresetError as error:
            raise _GiveUp(f"A longer run would fail: {error}") from None
        stepping = plan.points[0].stepping[self.method]
        self.spent += stepping.rehearsal * stepping.weight * len(plan.state)
        return plan

    def _run(self, plan: Plan, count: int, earlier: Trial | None = None) -> Trial:
        """An `earlier` trial of the same plan supplies the first of the runs."""
        done, cost = earlier.count if earlier else 0, self._cost(plan)
        self._afford((count - done) * cost)
        if count > self._most_runs(plan):
            raise _GiveUp(f"It needs 'realisations: {count}', in a project.")
        stepping = plan.points[0].stepping[self.method]
        weight, before = stepping.weight * len(plan.state), self.spent
        overhead = cost - weight * stepping.work * _staggered(plan)
        ranges = in_ranges(count - done, int(np.clip(_PIECE / cost, *_PIECE_RUNS)))
        pieces = [range(done + piece.start, done + piece.stop) for piece in ranges]
        arguments = self._left / weight, self.program, plan, self.study.seed, self.method
        calls = [self.helper.submit(record_within, *arguments, piece) for piece in pieces]
        records = []
        try:
            for piece, call in zip(pieces, calls, strict=True):
                self._report(plan, f"{piece.start} of {count} runs")
                rows, steps = call.result()
                self.spent += weight * steps + overhead * len(piece)
                if self._left < 0:  # the runs are dearer than the pilot's were
                    pace = (self.spent - before) / (piece.stop - done)
                    self._afford(pace * (count - done))
                records.append(rows)
        except WeakresetError as error:
            raise _GiveUp(f"Further runs fail: {error}") from None
        finally:
            for call in calls:
                call.cancel()
        first = earlier.runs.read if earlier else list
        runs = Runs(plan, self.method, lambda: [*first(), *records])
        return Trial(runs, count, runs.found()[0])

    def _cost(self, plan: Plan) -> float:
        """That of one run."""
        return plan.work(self.method) * _staggered(plan) + _PER_RUN

    @property
    def _left(self) -> float:
        return self.study.budget * MINUTE - self.spent

    @staticmethod
    def _most_runs(plan: Plan) -> int:
        return MAX_HELD // 2 // width(plan)

    def _budget_for(self, work: float) -> float:
        return rounded_up(min(self.spent + work, 1e100) / MINUTE)

    def _afford(self, work: float, preface: str = "") -> None:
        if not work <= self._left:
            # There should be room for more than one trial, since the next may show a further doubt.
            budget = max(self._budget_for(_ROOM * work), 1)
            raise _GiveUp(f"{preface}To go on, set 'budget: {budget:g}'.")

    def _report(self, plan: Plan, what: str) -> None:
        share = self.spent / (self.study.budget * MINUTE or 1)
        status = f"settling {self.method}, {what}, at {share:.0%} of its budget"
        self.helper.report(str(Note(status, points=[plan.points[0].swept])))

    def _with_verdicts(self, one: Series, trial: Trial) -> Series:
        def verdict(doubt: Doubt) -> Doubt:
            if not doubt.cures or doubt.withholds:
                return doubt
            keys = " and ".join(f"'{key}'" for key in doubt.cures if key in self._known(trial.plan))
            if not (self._key(doubt) or set(doubt.cures) & {*trial.plan.open_keys}):
                return doubt._replace(note=f"{doubt.note}. Leave out {keys}, to have that cured.")
            tried = _listed(trial.plan.chosen | {RUNS: trial.count})
            remedy = self.remedies.get(_name(one, doubt), "Further trials did not cure that.")
            theory = METHODS[self.method].theory
            others = f"Rely on {theory}, or set" if theory in self.study.solved else "Set"
            last = f"{others} {keys} yourself to see the runs as they are."
            note = f"{doubt.note} ({tried}). {remedy} {last}"
            return doubt._replace(note=note, withholds=True)

        # An error that would not shrink is not redeemed by one lucky trial for another row's sake.
        earlier = [
            doubt if np.shape(doubt.rows) == one.y.shape else doubt._replace(rows=True)
            for name, doubt in self.stuck.items()
            if name == _name(one, doubt)
        ]
        return replace(one, doubts=list(map(verdict, [*one.doubts, *earlier])))

    @staticmethod
    def _known(plan: Plan) -> set[str]:
        return {*plan.settings, *plan.open_keys, RUNS}


def _listed(keys: dict[str, float]) -> str:
    return ", ".join(f"{key} {value:g}" for key, value in keys.items() if key != "stagger")


def _name(one: Series, doubt: Doubt) -> tuple[str, str, str]:
    return one.quantity, one.variable, doubt.word


def _has_moved(one: Series, earlier: list[Series]) -> bool:
    alike = (o for o in earlier if (o.quantity, o.variable) == (one.quantity, one.variable))
    for other in alike:
        if other.y.shape == one.y.shape:
            errors = np.hypot(one.columns["error"], other.columns["error"])
            return bool(np.any(np.abs(one.y - other.y) > _MOVED * errors + 1e-3 * np.abs(one.y)))
    return False


def _relative_error(one: Series, doubt: Doubt) -> float:
    rows = np.broadcast_to(doubt.rows, one.y.shape)
    size = np.nan_to_num(np.abs(one.y[rows])).max()
    return float(np.nan_to_num(one.columns["error"][rows]).max() / size) if size else 0.0


def _staggered(plan: Plan) -> float:
    """The factor by which the delay of its samples lengthens a run."""
    (point,) = plan.points
    return 1 + point.stagger / 2 / ((point.burn_in + point.duration) or 1)


def _grid_keys(plan: Plan) -> tuple[str, ...]:
    """Those on which the x of a row depends."""
    return ("duration", "every") if plan.kind == "spectrum" else ()


def _replanned(
    study: Outline, plan: Plan, keys: dict[str, float], method: str, keeps_bins: bool
) -> Plan:
    from weakreset.study.definition import Definition  # only a doubt needs the algebra
    from weakreset.study.pilot import replanned

    return replanned(Definition.of(study), plan, keys, method, keeps_bins)
