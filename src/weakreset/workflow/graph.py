"""Every job that a configuration needs, under the key that names its output."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from weakreset.files import digest, fingerprint
from weakreset.paper.catalogue import FIGURES, STUDIES
from weakreset.stages.common import Request, shard_name
from weakreset.study.definition import Curve, Definition
from weakreset.study.plan import describe, in_ranges
from weakreset.study.provenance import origin_of_figure, origin_of_study
from weakreset.workflow import layout
from weakreset.workflow.configuration import Configuration


@dataclass
class Task:
    request: Request
    inputs: list[str] = field(default_factory=list)


class Graph:
    def __init__(self, configuration: Configuration) -> None:
        self.configuration = configuration
        self.tasks: dict[str, dict[str, Task]] = defaultdict(dict)  # by stage and key
        studies = configuration.studies
        self.curves = {n: [self._curve(c) for c in study.curves] for n, study in studies.items()}
        self.tables = {n: self._table(study) for n, study in studies.items() if study.simulated}
        figures = {name: figure.studies for name, figure in FIGURES.items() if configuration.paper}
        figures |= {name: (name,) for name in configuration.own}
        self.figures = {name: self._figure(name, used) for name, used in figures.items()}
        self.checks = self._checks() if configuration.paper else None

    def add(self, stage: str, identity: Any, request: Request, inputs: list[str]) -> str:
        self.tasks[stage].setdefault(key := digest(stage, identity), Task(request, inputs))
        return key

    def _curve(self, curve: Curve) -> Request:
        study, code = curve.study, fingerprint("simulate")
        request = {
            "label": f"{study.name} ({describe(curve.swept)})" if curve.swept else study.name,
            "study": study.document.as_json(),
            "name": study.name,
            "swept": curve.swept,
            "realisations": study.realisations,
        }
        key = self.add("plan", [curve.identity, study.simulated, code], request, [])
        plan = layout.PLAN.format(key=key)
        request = request | {"plan": plan}
        ensembles = [self._ensemble(curve, method, request) for method in study.simulated]
        theory = None
        if solved := [method for method in study.methods if method not in study.simulated]:
            origin = curve.identity | {"methods": solved, "code": fingerprint("theory")}
            identity = [plan, origin, curve.theory_points(), study.schema.methods is None]
            key = self.add("theory", identity, request | {"origin": origin}, [plan])
            theory = layout.THEORY.format(key=key)
        return request | {"ensembles": ensembles, "theory": theory}

    def _ensemble(self, curve: Curve, method: str, request: Request) -> Request:
        study, code = curve.study, fingerprint("simulate")
        origin = curve.identity | {"method": method, "seed": study.seed, "code": code}
        request = request | {"label": f"{request['label']}, {method}", "method": method}
        request |= {"optional": study.is_optional(method)}
        key = self.add("simulate", origin, request | {"origin": origin}, [request["plan"]])
        return {
            **{name: request[name] for name in ("plan", "method", "optional")},
            "origin": origin,
            "folder": layout.SHARDS.format(key=key),
            "realisations": study.realisations,
            "shard_size": study.shard_size,
        }

    def _table(self, study: Definition) -> str:
        ensembles = [
            ensemble for curve in self.curves[study.name] for ensemble in curve["ensembles"]
        ]
        origin = origin_of_study(study)
        request = {"label": study.name, "ensembles": ensembles, "origin": origin}
        request |= {"left_out": study.left_out}
        identity = [origin, study.schema.methods is None]
        return layout.TABLE.format(key=self.add("aggregate", identity, request, _files(ensembles)))

    def _figure(self, name: str, used: tuple[str, ...]) -> str:
        tables = {
            study: [
                p for p in (self.tables.get(study), *(c["theory"] for c in self.curves[study])) if p
            ]
            for study in used
        }
        studies = [self.configuration.studies[study] for study in used]
        origin = origin_of_figure(name, self.configuration.seed, studies)
        request = {"label": name, "paper": name in FIGURES, "tables": tables, "origin": origin}
        inputs = [path for paths in tables.values() for path in paths]
        return self.add("plot", request, request, inputs)

    def _checks(self) -> str:
        studies = {name: self.curves[name] for name in STUDIES}
        curves = [curve for found in studies.values() for curve in found]
        solved = [curve[part] for curve in curves for part in ("plan", "theory") if curve[part]]
        identity = [solved, [self.tables.get(name) for name in studies], fingerprint("check")]
        inputs = solved + _files([ensemble for curve in curves for ensemble in curve["ensembles"]])
        return self.add("check", identity, {"label": "the checks", "studies": studies}, inputs)


def _files(ensembles: list[Request]) -> list[str]:
    return [ensemble["plan"] for ensemble in ensembles] + [
        f"{ensemble['folder']}/{shard_name(indices)}"
        for ensemble in ensembles
        for indices in in_ranges(ensemble["realisations"], ensemble["shard_size"])
    ]
