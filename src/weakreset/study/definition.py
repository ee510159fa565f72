"""A validated study: its model with the overrides applied, its curves, methods and seed."""

import itertools
import json
import math
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from types import MappingProxyType
from typing import Any

import numpy as np
import sympy

from weakreset.data.grids import Array
from weakreset.data.methods import METHODS
from weakreset.data.notes import Note, absence
from weakreset.data.outline import CurveOutline, Optimum, Outline
from weakreset.data.quantity import OPTIMA, Quantity
from weakreset.errors import Unavailable, WeakresetError, at, suggestion
from weakreset.files import digest
from weakreset.measures import KINDS, quantities_of, settings_of
from weakreset.measures.settings import BaseSettings, NoMeasure
from weakreset.model.document import Document
from weakreset.model.draws import Average
from weakreset.model.expressions import names_in
from weakreset.model.process import diffusion_approximation, non_poisson
from weakreset.model.schema import ModelSchema
from weakreset.model.scope import COPIES
from weakreset.model.special import Special
from weakreset.model.sweeps import MAX_POINTS, Range, distinct, swept_values
from weakreset.model.system import FIXED_POINT, THRESHOLDS, System, Values, model_document
from weakreset.model.validation import validated
from weakreset.scripts.script import Script
from weakreset.study import derived
from weakreset.study.curve import Curve
from weakreset.study.data import DataSource, outline_of_fit, question_of
from weakreset.study.formulas import names_used, resolved
from weakreset.study.methods import applicable, obstacle, refusal
from weakreset.study.schema import DRAWN, StudySchema

DEFAULT_SEED = 1
_MAP = 400  # the least number of points that are solved at once
_REPLICAS = 32
_OF_A_MEASURE = ("curves", "along", "optimum", "derived", "formulas", "realisations", "precision")


def seed_of(name: str, master_seed: int) -> int:
    """That of a study which gives none of its own."""
    return int(digest(master_seed, name), 16)


def with_model(document: Document, folder: Path) -> Document:
    """A study with its model written out, so that it needs no other file."""
    model = document.data.get("model") if isinstance(document.data, dict) else None
    if not isinstance(model, str):
        return document
    with document.blame(), at("model"):
        return document.updated(model_document(model, folder).under("model"))


def without_rivals(study: Any, change: Any) -> Any:
    """A change's count of runs takes the place of a study's precision, and the other way round."""
    if not (isinstance(study, dict) and isinstance(change, dict)):
        return study
    rivals = {"realisations": "precision", "precision": "realisations"}
    return {key: value for key, value in study.items() if change.get(rivals.get(key)) is None}


class Definition:
    """Everything that a study says. `document` must hold its model inline."""

    def __init__(
        self,
        document: Document,
        name: str,
        master_seed: int = DEFAULT_SEED,
        scripts: Mapping[str, Script] | None = MappingProxyType({}),
        data: DataSource = Path,
    ) -> None:
        """`scripts` are those that its formulas may name. None allows any."""
        self.document, self.data_source = document, data
        self.name, self.master_seed = name, master_seed
        self.schema = schema = validated(StudySchema, document)
        self.seed = seed_of(name, master_seed) if schema.seed is None else schema.seed
        with document.blame():
            self.measure = self._measure()
            self.kind = self.measure.kind
            self.system = System(self._model())
            self.along = next(iter(schema.along), None)
            with at("measure"):
                self.observed = self.measure.observed(self.system)
                self.recorded = self.measure.recorded(self.system)
            self.variables = list(self.observed | self.recorded)
            self.question = question_of(schema, self.system, self.measure, data)
            self.fit = outline_of_fit(schema, self.question) if self.question else None
            self.methods, self.notes = self._methods()
            self.curves = self._curves()
            quantities = quantities_of(self.measure.plain(), self.along)
            self.derived = derived.resolved(schema.derived, quantities, self.system, self._swept())
            measured, quantities = quantities, quantities | {q.name: q for _, q in self.derived}
            self.formulas = resolved(
                schema.formulas, self.system, self.variables, quantities, scripts
            )
            self.optimum = self._optimum(quantities)
            self.precision = self._precision(measured)
        # A replica of a weighted ensemble is as costly as thousands of runs, and as good.
        splits = [METHODS[m].splits for m in self.methods if METHODS[m].simulated]
        usual = _REPLICAS if splits and all(splits) else self.measure.REALISATIONS
        self.realisations = schema.realisations or usual
        # It does not depend on the number of realisations, so raising that keeps the shards.
        usual = 16 if self.system.dimensions or any(splits) else self.measure.SHARD_SIZE
        self.shard_size = schema.shard_size or usual
        self.is_mapped = False  # if a project only maps it, no theory is solved between its cells

    @classmethod
    def of(cls, outline: Outline) -> "Definition":
        """The definition behind an outline. Take its name, seed and sizes from the outline."""
        if not outline.memory:
            document = Document.from_json(json.loads(outline.document))
            data = outline.fit.data if outline.fit else Path
            outline.memory.append(cls(document, outline.name, outline.master_seed, None, data))
        return outline.memory[0]

    @cached_property
    def outline(self) -> Outline:
        return Outline(
            name=self.name,
            document=json.dumps(self.document.as_json()),
            settings=self.measure.plain(),
            along=self.along,
            variables=self.variables,
            optimum=self.optimum,
            curves=[
                CurveOutline(c.swept, c.identity, c.of_runs, c.theory_points(), c.is_count)
                for c in self.curves
            ],
            methods=self.methods,
            optional=[] if self.schema.methods else [m for m in self.methods if m != "jump"],
            notes=self.notes,
            derived=self.derived,
            formulas=self.formulas,
            master_seed=self.master_seed,
            seed=self.seed,
            realisations=self.realisations,
            is_counted=self.schema.realisations is not None,
            precision=self.precision,
            budget=self.schema.budget,
            open_keys=self.measure.open_keys(),
            shard_size=self.shard_size,
            single_runs=self.measure.SINGLE_RUNS,
            is_map=self.is_map,
            fit=self.fit,
        )

    @cached_property
    def is_map(self) -> bool:
        """Whether its points are so many, and so alike, that study/maps.py solves them at once."""
        system = self.system
        points = [values for curve in self.curves for values in curve.identity["values"]]
        if self.methods != ["lna"] or len(points) < _MAP or not self.along or self.optimum:
            return False
        if system.dimensions or system.forced or non_poisson(system):
            return False
        if not self.measure.suits_a_map():
            return False
        process = diffusion_approximation(system)
        terms = sympy.Tuple(process.drift, process.covariance, *self.observed.values())
        walls = [level for v in system.variables for level in (v.absorb | v.reflect).values()]
        if any(average.has(*system.state) for average in terms.atoms(Average)):
            return False  # its accuracy is tested at each point, as the sawtooth of a wait is
        # These take one value of a parameter at a time.
        single = sympy.Tuple(*terms.atoms(Average, Special), *walls).free_symbols
        names = {*map(str, single), *names_in(self.measure.plain()), COPIES.name} & {*points[0]}
        return all(values[name] == points[0][name] for values in points for name in names)

    def values(self, swept: Values) -> Values:
        """Every parameter at one point, and the thresholds under the names that kernels use."""
        values = self.system.values(swept)
        for side, text in self.measure.thresholds().items():
            with at("measure", side):
                values[THRESHOLDS[side].name] = self.system.number(text, values)
        return values

    def values_by_row(self, rows: Any, names: list[str]) -> list[Array]:
        """These parameters at each row of a table. Where a row names no point, the first counts."""
        first = self.curves[0].points()[0]
        columns = [rows.get(f"param.{k}", np.full(len(rows), v)) for k, v in first.items()]
        swept = np.reshape(columns, (len(first), len(rows))).T
        points, where = np.unique(
            np.where(np.isnan(swept), [*first.values()], swept), return_inverse=True, axis=0
        )
        values = [
            self.system.values(dict(zip(first, point, strict=True))) for point in points if names
        ]
        return [np.array([one[name] for one in values])[where.ravel()] for name in names]

    def _swept(self) -> set[str]:
        """The parameters that change along the sweep."""
        if not self.schema.derived:
            return set()
        first, *others = map(self.system.values, self.curves[0].points())
        return {name for values in others for name in first if values[name] != first[name]}

    @cached_property
    def read_by_runs(self) -> set[str]:
        """The names that the model's motion and the measure use, directly or by an observable."""
        model = self.system.schema
        used = names_in(model.plain(exclude={"parameters", "observables"}))
        used |= names_in(self.measure.plain(exclude={"variable", "record"})) | {*self.variables}
        for name, text in reversed(model.observables.items()):
            if name in used:
                used |= names_in(text)
        return used | {COPIES.name}

    def _measure(self) -> BaseSettings:
        if self.schema.measure is None:
            if not (self.schema.data or self.schema.fit):
                raise WeakresetError("is missing. Add it.", ("measure",))
            for key in (key for key in _OF_A_MEASURE if getattr(self.schema, key)):
                message = (
                    "serves a 'measure', which is predicted at the fit. Add one, or remove this."
                )
                raise WeakresetError(message, (key,))
            return NoMeasure(kind="")
        if (kind := str(self.schema.measure.get("kind"))) not in KINDS:
            message = f"names no kind of measure. {suggestion(kind, KINDS)}"
            raise WeakresetError(message, ("measure", "kind"))
        return validated(settings_of(kind), self.document["measure"])

    def _model(self) -> Document:
        """The model with the study's parameters, starts, observables and sizes in place."""
        model = self.document["model"]
        original = validated(ModelSchema, model)
        for key in ("parameters", "observables", "copies", "lattice"):
            if self.document.data.get(key):
                model = model.updated(self.document[key].under(key))
        for name, start in self._starts(list(original.variables)).items():
            model = model.updated(start.under("variables", name, "start"))
        named: dict[str, Any] = {"parameters": self.schema.parameters}
        for key in ("curves", "along"):
            named[key] = getattr(self.schema, key)
            for name, sweep in named[key].items():
                if name in original.variables:
                    remedy = f"To sweep its start, write 'start: {{{name}: {name}0}}'."
                    raise WeakresetError(f"is a variable, not a parameter. {remedy}", (key, name))
                if name not in (model.data.get("parameters") or {}):
                    first = sweep.first if isinstance(sweep, Range) else sweep[0]
                    declared = Document(first, self.document[key][name].places)
                    model = model.updated(declared.under("parameters", name))
        named["fit"] = self.schema.fit
        for name, (low, high) in self.schema.fit.items():
            if name in original.variables:
                remedy = f"To fit its start, write 'start: {{{name}: {name}0}}'."
                raise WeakresetError(f"is a variable, not a parameter. {remedy}", ("fit", name))
            if name not in (model.data.get("parameters") or {}):
                middle = repr(math.sqrt(low * high) if low > 0 else (low + high) / 2)
                declared = Document(middle, self.document["fit"][name].places)
                model = model.updated(declared.under("parameters", name))
        measure = self.measure.plain(exclude={"variable", "record"})
        used = {*original.parameters, *names_in([validated(ModelSchema, model).plain(), measure])}
        used |= names_in(self.schema.data.observe if self.schema.data else {})
        used |= names_in(self.schema.plain(include={"curves", "along", "derived"})) | names_used(
            self.schema.formulas
        )
        for key, names in named.items():
            for name in names:
                if name not in used:
                    hint = suggestion(name, original.parameters)
                    message = f"is not a parameter of the model, and nothing uses it. {hint}"
                    raise WeakresetError(message, (key, name))
        return model

    def _starts(self, variables: list[str]) -> dict[str, Document]:
        start = self.schema.start
        if start is None:
            return {}
        if start == FIXED_POINT:
            return dict.fromkeys(variables, self.document["start"])
        if not isinstance(start, dict):
            example = f"{{{variables[0]}: 1}}"
            raise WeakresetError(f"should be '{FIXED_POINT}' or like {example}.", ("start",))
        for name in start:
            if name not in variables:
                message = f"is not a variable. {suggestion(name, variables)}"
                raise WeakresetError(message, ("start", name))
        return {name: self.document["start"][name] for name in start}

    def _methods(self) -> tuple[list[str], list[Note]]:
        """Those of the measure. One that is named may serve the fit alone."""
        if not self.kind:
            return [], []
        if self.schema.methods is None:
            return applicable(self.system, self.measure)
        reasons = {m: obstacle(self.system, self.measure, m) for m in self.schema.methods}
        notes = []
        for method, reason in reasons.items():
            if reason and not (self.fit and self.fit.is_named and method in self.fit.methods):
                raise refusal(method, Unavailable(reason))
            notes += [absence(method, reason)] if reason else []
        return [method for method in METHODS if reasons.get(method, "") is None], notes

    def _optimum(self, quantities: dict[str, Quantity]) -> Optimum | None:
        if self.schema.optimum is None:
            return None
        ((end, name),) = self.schema.optimum.plain().items()
        if not self.along or len(self.curves[0].points()) < 3:
            message = "needs a sweep. Add one, as in 'along: {r: [0.5, 1, 2, 4, 8]}'."
            raise WeakresetError(message, ("optimum",))
        numbers = [q.name for q in quantities.values() if q.axis is None and q.swept]
        if name not in numbers:
            message = f"is no single number of this measure. {suggestion(name, numbers)}"
            raise WeakresetError(message, ("optimum", end))
        return Optimum(name, 1 if end == "minimum" else -1)

    def _precision(self, quantities: dict[str, Quantity]) -> dict[str, float]:
        if not (asked := self.schema.precision):
            return {}
        if self.schema.realisations:
            message = (
                "chooses the number of runs, which 'realisations' sets. Remove one of the two."
            )
            raise WeakresetError(message, ("precision",))
        if self.measure.SINGLE_RUNS:
            message = f"needs an average, and {self.kind} shows single runs. Give 'realisations'."
            raise WeakresetError(message, ("precision",))
        sampled = [name for name in quantities if name not in OPTIMA]
        for name in asked.keys() - {DRAWN, *sampled}:
            message = f"is no quantity of this measure. {suggestion(name, sampled)}"
            if name in self.schema.derived:
                message = f"is derived. Name a quantity that it reads, from: {', '.join(sampled)}."
            raise WeakresetError(message, ("precision", name))
        drawn = [name for name in sampled if quantities[name].main]
        if self.optimum and self.optimum.quantity in sampled:
            drawn = [self.optimum.quantity]
        return dict.fromkeys(drawn, asked[DRAWN]) if DRAWN in asked else asked

    def _curves(self) -> list[Curve]:
        sweeps = {}
        for name, sweep in self.schema.curves.items():
            with at("curves", name):
                sweeps[name] = distinct(swept_values(sweep, self.system, self.system.values()))
                if name == self.along:
                    raise WeakresetError("is also swept by 'along'. Remove one of the two.")
        lengths = [len(values) for values in sweeps.values()]
        lengths += [len(s) if isinstance(s, list) else s.points for s in self.schema.along.values()]
        if math.prod(lengths) > MAX_POINTS:
            message = f"gives over {MAX_POINTS} combinations of values. Sweep fewer."
            raise WeakresetError(message, ("curves",))
        combinations = itertools.product(*sweeps.values())
        return [Curve(self, dict(zip(sweeps, values, strict=True))) for values in combinations]
