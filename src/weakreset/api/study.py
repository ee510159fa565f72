"""A study: what to measure on a model, with which methods, and over which values."""

import warnings
from collections.abc import Mapping
from dataclasses import replace
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from weakreset.api.execution import execute
from weakreset.data.grids import Array
from weakreset.data.methods import METHODS, SIMULATED
from weakreset.data.notes import describe
from weakreset.data.plan import Plan, Regime
from weakreset.derive.model import Model, Source
from weakreset.errors import WeakresetError
from weakreset.jobs.runners import InMemory
from weakreset.measures.record import batches, record
from weakreset.measures.runs import Runs
from weakreset.measures.sizes import MAX_HELD
from weakreset.model.document import Document
from weakreset.results.result import Result
from weakreset.simulate.ensemble import Ensemble
from weakreset.study.definition import Definition, with_model, without_rivals
from weakreset.study.methods import obstacle
from weakreset.study.pilot import piloted
from weakreset.study.planner import completed, plan_curve
from weakreset.study.programs import program_for
from weakreset.study.settling import Settling, Trial


def load_study(source: Source, *, name: str | None = None) -> "Study":
    """The study in a file or a dict, whose `model` may also be a `Model`.

    Without a `seed`, the random numbers follow from `name`: the file's stem, or else "study".
    """
    if isinstance(source, Mapping):
        return Study(Definition(with_model(_document(source), Path()), name or "study"))
    path = Path(source)
    document = with_model(Document.read(path), path.parent)
    return Study(Definition(document, name or path.stem, data=path.parent.absolute().joinpath))


def _document(keys: Mapping[str, Any]) -> Document:
    if not isinstance(model := keys.get("model"), Model):
        return Document.of(keys)
    return Document.of({**keys, "model": {}}).updated(model._system.document.under("model"))


class Study:
    """Get one from `load_study`."""

    def __init__(self, definition: Definition) -> None:
        self._definition = definition

    def __repr__(self) -> str:
        study = self._definition
        methods = study.methods or (study.fit.methods if study.fit else [])
        return f"<Study {study.name}: {study.kind or 'a fit'}, by {', '.join(methods)}>"

    @property
    def model(self) -> Model:
        """The model, with the study's parameters and starts."""
        return Model(self._definition.system)

    def updated(self, **keys: Any) -> "Study":
        """A copy with these keys of a study file merged in. None removes a key."""
        old, change = self._definition.document, _document(keys)
        document = Document(without_rivals(old.data, change.data), old.places).updated(change)
        has_new_file = isinstance(keys.get("data"), Mapping) and "file" in keys["data"]
        data = Path if has_new_file else self._definition.data_source
        return Study(Definition(with_model(document, Path()), self._definition.name, data=data))

    def run(self, *, cores: int | None = None) -> Result:
        """Simulate and solve, here or in `cores` worker processes. The numbers are the same."""
        if cores is not None and cores < 1:
            raise WeakresetError(f"cores is {cores}. Make it 1 or more.")
        return execute(
            self._definition, cores, lambda share: None, lambda status: None, warnings.warn
        )

    def paths(
        self,
        method: str = "jump",
        *,
        at: Mapping[str, float] | None = None,
        realisations: int | range | None = None,
    ) -> tuple[Array, dict[str, Array]]:
        """The sample times, and each variable's samples as (realisation, time, *sites).

        These are the very runs behind the table. `at` picks one of the swept values, and a range
        of `realisations` replays just those. A run is NaN from when it is absorbed.

        The table of a stationary study with a clock delays each run's samples by a random time.
        Here they are not delayed, so that all runs share their times.
        """
        study = self._definition
        if study.measure.REGIME is Regime.PASSAGE:
            raise WeakresetError("A first passage records no paths. Use passage_times().")
        plan, indices = self._runs(method, at, realisations)
        if "burn_in" in plan.open_keys or "duration" in plan.open_keys:
            plan = self._settled(plan, method)
        point, program = replace(plan.points[0], stagger=0.0, log=0), program_for(study, method)
        if len(indices) * point.count * point.sites * len(plan.variables) > MAX_HELD:
            raise WeakresetError(
                f"That is over {MAX_HELD:.0e} numbers. Ask for fewer realisations."
            )
        parts = []
        with study.document.blame():
            for batch in batches(plan, point, indices):
                chunks = Ensemble(program, plan, point, study.seed, method, batch).chunks()
                parts.append([chunk for _, chunk in chunks])

        def joined(name: str) -> Array:
            x = np.vstack([np.hstack([chunk[name] for chunk in part]) for part in parts])
            return x[..., 0] if x.shape[2] == 1 else x.reshape(*x.shape[:2], *point.shape)

        return point.sample_times(), {name: joined(name) for name in plan.variables}

    def passage_times(
        self,
        method: str = "jump",
        *,
        at: Mapping[str, float] | None = None,
        realisations: int | range | None = None,
    ) -> Array:
        """The passage time of each run, or NaN if it was censored. The arguments are as above."""
        study = self._definition
        if study.measure.REGIME is not Regime.PASSAGE:
            raise WeakresetError(f"This study measures {study.kind}. Use paths().")
        plan, indices = self._runs(method, at, realisations)
        times, *_ = self._record(plan, method, indices).values()
        if np.isnan(times).any() and "max_time" in plan.open_keys:
            times, *_ = self._record(self._settled(plan, method), method, indices).values()
        return times[:, 0]

    def _record(self, plan: Plan, method: str, indices: range) -> dict[str, Array]:
        study = self._definition
        with study.document.blame():
            return record(program_for(study, method), plan, study.seed, method, indices)

    def _settled(self, plan: Plan, method: str) -> Plan:
        """The plan of one point, with the times that its rows in the table have."""
        study, count = self._definition, self._definition.realisations
        runs = Runs(plan, method, [self._record(plan, method, range(count))].copy)
        outline = replace(study.outline, precision={}, memory=[study])
        settling = Settling(outline, method, program_for(study, method), InMemory())
        return settling.settled(Trial(runs, count, runs.found()[0])).plan

    def _runs(
        self, method: str, at: Mapping[str, float] | None, realisations: int | range | None
    ) -> tuple[Plan, range]:
        """The plan of one point, and the indices of the realisations."""
        study = self._definition
        if study.schema.fit:
            remedy = "Use study.updated(fit=None, parameters=result.parameters)"
            raise WeakresetError(f"The runs of a fit depend on its estimates. {remedy}.")
        if method not in (plain := [name for name in SIMULATED if not METHODS[name].splits]):
            raise WeakresetError(f"'{method}' has no runs. Choose from: {', '.join(plain)}.")
        if reason := obstacle(study.system, study.measure, method):
            raise WeakresetError(f"The model has no {method}: {reason}.")
        count = study.realisations if realisations is None else realisations
        indices = range(int(count)) if isinstance(count, Real) else count
        if not isinstance(indices, range) or not indices or min(indices[0], indices[-1]) < 0:
            raise WeakresetError("realisations should be a positive count, or a range from 0 up.")
        points = [(curve, i, p) for curve in study.curves for i, p in enumerate(curve.points())]
        chosen = [point for point in points if _matches(point[2], at or {})]
        if len(chosen) != 1:
            choices = "; ".join(describe(swept) for _, _, swept in points[:6]) or "nothing"
            raise WeakresetError(f"'at' must pick one point. The study sweeps {choices}.")
        plan = plan_curve(chosen[0][0])
        point = plan.points[chosen[0][1]]
        bins = point.bins or dict.fromkeys(
            plan.variables, (0.0, 1.0, 1)
        )  # nothing is counted in them
        plan = replace(plan, points=[replace(point, bins=bins)])
        return completed(plan, [{method: piloted(study, plan, plan.points[0], method)}]), indices


def _matches(swept: Mapping[str, float], wanted: Mapping[str, float]) -> bool:
    return all(np.isclose(swept.get(k, np.nan), v, rtol=1e-9, atol=0) for k, v in wanted.items())
