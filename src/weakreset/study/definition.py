"""A validated study: its model with the overrides applied, its curves, methods and seed."""

import itertools
import math
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import sympy

from weakreset.errors import Unavailable, WeakresetError, suggestion
from weakreset.files import digest
from weakreset.model.document import Document
from weakreset.model.expressions import names_in
from weakreset.model.schema import ModelSchema, validated
from weakreset.model.system import FIXED_POINT, System, Values, at, model_document
from weakreset.study.methods import METHODS, applicable, check_measure, obstacle, refusal
from weakreset.study.plan import SIMULATED
from weakreset.study.schema import MAX_POINTS, MEASURES, Measure, Range, StudySchema

SINGLE_RUN_KINDS = ("paths", "snapshot")  # each realisation is shown, and none is averaged
DEFAULT_SEED = 1
_DEFAULT_REALISATIONS = {"paths": 1, "snapshot": 1, "stationary": 100, "spectrum": 100}
_SHARD_SIZES = {"paths": 64, "snapshot": 64, "stationary": 128, "spectrum": 128}
_THEORY_POINTS = 30


def with_model(document: Document, folder: Path) -> Document:
    """A study with its model written out, so that it needs no other file."""
    model = document.data.get("model") if isinstance(document.data, dict) else None
    if not isinstance(model, str):
        return document
    with document.blame(), at("model"):
        return document.updated(model_document(model, folder).under("model"))


class Definition:
    """Everything that a study says. `document` must hold its model inline."""

    def __init__(self, document: Document, name: str, master_seed: int = DEFAULT_SEED) -> None:
        self.document = document
        self.name, self.master_seed = name, master_seed
        self.schema = schema = validated(StudySchema, document)
        self.seed = int(digest(master_seed, name), 16) if schema.seed is None else schema.seed
        with document.blame():
            self.measure = self._measure()
            self.kind = self.measure.kind
            self.system = System(self._model())
            self.along = next(iter(schema.along), None)
            self.observed = self._observed()
            check_measure(self.system, self.measure, list(self.observed.values()))
            self.methods, self.left_out = self._methods()
            self.curves = self._curves()
        self.realisations = schema.realisations or _DEFAULT_REALISATIONS.get(self.kind, 1000)
        # It does not depend on the number of realisations, so raising that keeps the shards.
        usual = 16 if self.system.dimensions else _SHARD_SIZES.get(self.kind, 4096)
        self.shard_size = schema.shard_size or usual

    @property
    def simulated(self) -> list[str]:
        return [method for method in self.methods if method in SIMULATED]

    def is_optional(self, method: str) -> bool:
        """A method that nobody asked for may fail without costing the other results."""
        return method != "jump" and self.schema.methods is None

    def setting(self, name: str) -> Any:
        """A setting of the measure as written, or None."""
        return getattr(self.measure, name, None)

    def sweep(self, sweep: Range | list[str], values: Values, refine: int = 1) -> list[float]:
        """The values of a list or range. `refine` divides each interval of a range."""
        if isinstance(sweep, list):
            return [self.system.number(text, values) + 0.0 for text in sweep]
        first, last = (self.system.number(text, values) for text in (sweep.first, sweep.to))
        count = (sweep.points - 1) * refine + 1
        if sweep.spacing == "log":
            if first <= 0 or last <= 0:
                raise WeakresetError("has log spacing, so 'from' and 'to' must be positive.")
            return [float(f"{value:.12g}") for value in np.geomspace(first, last, count)]
        # Rounded, so that a grid through 0 hits 0, and 0.15 is the 0.15 that a list would give.
        digits = 12 - math.ceil(math.log10(max(abs(first), abs(last), 1e-290)))
        return [round(float(value), digits) + 0.0 for value in np.linspace(first, last, count)]

    def _measure(self) -> Measure:
        if (kind := str(self.schema.measure.get("kind"))) not in MEASURES:
            message = f"names no kind of measure. {suggestion(kind, MEASURES)}"
            raise WeakresetError(message, ("measure", "kind"))
        return validated(MEASURES[kind], self.document["measure"])

    def _model(self) -> Document:
        """The model with the study's parameters, starts, observables and sizes in place."""
        model = self.document["model"]
        original = validated(ModelSchema, model)
        for key in ("parameters", "observables", "copies", "lattice"):
            if self.document.data.get(key):
                model = model.updated(self.document[key].under(key))
        for name, start in self._starts(list(original.variables)).items():
            model = model.updated(start.under("variables", name, "start"))
        named = {"parameters": self.schema.parameters}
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
        measure = self.measure.plain(exclude={"variable"})
        used = {*original.parameters, *_names([validated(ModelSchema, model).plain(), measure])}
        used |= _names(self.schema.plain(include={"curves", "along"}))
        for key, names in named.items():
            for name in (name for name in names if name not in used):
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
        for name in (name for name in start if name not in variables):
            message = f"is not a variable. {suggestion(name, variables)}"
            raise WeakresetError(message, ("start", name))
        return {name: self.document["start"][name] for name in start}

    def _observed(self) -> dict[str, sympy.Expr]:
        """What the measure looks at, by the name that it has in the table."""
        system = self.system
        if text := self.setting("of"):
            with at("measure", "of"):
                # A spreadsheet would take a cell that starts with a sign for a formula.
                return {f"({text})" if text[0] in "+-" else text: system.observable(text)}
        names = self.setting("variable") or list(system.schema.variables)
        for name in (name for name in names if name not in system.observables):
            message = f"'{name}' is not a variable or an observable. "
            message += suggestion(name, system.observables)
            raise WeakresetError(message, ("measure", "variable"))
        if self.kind == "first_passage" and len(names) > 1:
            message = f"must name the one to watch. {suggestion('', system.observables)}"
            raise WeakresetError(message, ("measure", "variable"))
        return {name: system.observables[name] for name in names}

    def _methods(self) -> tuple[list[str], list[str]]:
        if self.schema.methods is None:
            return applicable(self.system, self.kind)
        for method in self.schema.methods:
            if reason := obstacle(self.system, self.kind, method):
                raise refusal(method, Unavailable(reason))
        return [method for method in METHODS if method in self.schema.methods], []

    def _curves(self) -> list["Curve"]:
        sweeps = {}
        for name, sweep in self.schema.curves.items():
            with at("curves", name):
                sweeps[name] = distinct(self.sweep(sweep, self.system.values()))
                if name == self.along:
                    raise WeakresetError("is also swept by 'along'. Remove one of the two.")
        lengths = [len(values) for values in sweeps.values()]
        lengths += [len(s) if isinstance(s, list) else s.points for s in self.schema.along.values()]
        if math.prod(lengths) > MAX_POINTS:
            message = f"gives over {MAX_POINTS} combinations of values. Sweep fewer."
            raise WeakresetError(message, ("curves",))
        combinations = itertools.product(*sweeps.values())
        return [Curve(self, dict(zip(sweeps, values, strict=True))) for values in combinations]


@dataclass(frozen=True)
class Curve:
    """One value of each `curves` parameter, with all its `along` values."""

    study: Definition
    swept: Values

    def points(self, refine: int = 1) -> list[Values]:
        """The swept values at each point, in the order in which the model declares them."""
        study, points = self.study, [self.swept]
        if study.along:
            with study.document.blame(), at("along", study.along):
                base = study.system.values(self.swept)
                values = distinct(study.sweep(study.schema.along[study.along], base, refine))
            points = [self.swept | {study.along: value} for value in values]
        return [{name: p[name] for name in study.system.constants if name in p} for p in points]

    def theory_points(self) -> list[Values]:
        """A finer sweep that contains the simulated one, and draws as a smooth line."""
        study, points = self.study, self.points()
        if not study.along or len(points) < 2:
            return points
        values = sorted(point[study.along] for point in points)
        refine = math.ceil(_THEORY_POINTS / (len(values) - 1))
        counts = _names(study.system.schema.plain(include={"copies", "lattice"}))
        timed = _names(study.measure.plain(include={"average_over", "burn_in", "every"}))
        whole = any(v.integer for v in study.system.variables) or study.system.has_copies
        if study.along in counts or (whole and all(value.is_integer() for value in values)):
            return points  # this may be a count, which has nothing in between
        if timed and study.kind == "pair_covariance":
            return points  # only these have their window planned
        if isinstance(study.schema.along[study.along], Range):
            return self.points(refine)
        finer = np.interp(
            np.arange(1, refine * (len(values) - 1)) / refine, range(len(values)), values
        )
        between = [float(f"{value:.12g}") for i, value in enumerate(finer, 1) if i % refine]
        return [points[0] | {study.along: value} for value in sorted(values + between)]

    @cached_property
    def identity(self) -> dict[str, Any]:
        """All that fixes this curve's results, apart from the method, seed and code."""
        system = self.study.system
        points = self.points()
        return {
            "model": system.schema.plain(exclude={"parameters", "format"}),
            "measure": self.study.measure.plain(),
            "along": self.study.along,
            "swept": points,
            "values": [system.values(point) for point in points],
        }


def distinct(values: list[float]) -> list[float]:
    if len(set(values)) < len(values):
        raise WeakresetError("has a value twice. Remove the repeat.")
    return values


def _names(data: Any) -> set[str]:
    """The names that the expressions in nested data use."""
    if isinstance(data, dict | list):
        return set().union(*map(_names, data.values() if isinstance(data, dict) else data))
    return names_in(data) if isinstance(data, str) else set()
