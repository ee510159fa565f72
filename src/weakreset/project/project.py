"""A project: its studies, figures, checks and numbers, with every name in them verified."""

import math
from collections.abc import Collection, Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from weakreset.data.fit import DATA
from weakreset.data.methods import FORMULA, METHODS
from weakreset.errors import Key, WeakresetError, suggestion
from weakreset.measures import quantities_in
from weakreset.measures.sizes import MAX_HELD
from weakreset.model.document import Document
from weakreset.model.validation import validated
from weakreset.project.keys import FigureInputs, FigureKeys, LayerKeys, NumberKeys
from weakreset.project.paths import Sources
from weakreset.project.schema import ConfigSchema
from weakreset.scripts.script import Script, files_in
from weakreset.study.definition import Definition

_OF_THE_RUN = ("presets", "preset", "name", "shard_size")  # keys that change no result any more
_MAX_SHARDS = 100_000  # of one study. Snakemake takes minutes and gigabytes to plan so many


class Project:
    def __init__(self, document: Document, sources: Sources) -> None:
        """`document` has its studies written out, and names its files as `sources` does."""
        self.document, self.schema = document, (schema := validated(ConfigSchema, document))
        self.sources = sources
        # Those that are no figure's. A formula or a check finds its own here.
        self.scripts = {name: sources.script(name, schema.files) for name in sources.found}
        self.definitions = {name: self._study(name) for name in schema.studies}
        self.studies = {name: study.outline for name, study in self.definitions.items()}
        self.numbers, self.check_scripts = schema.numbers, schema.checks.scripts
        self.checked = list(self.studies) if schema.checks.all else schema.checks.studies
        with document.blame():
            self._verify_references()
            self.figures = schema.figures | {
                name: FigureKeys(studies=[name]) for name in self._undrawn()
            }
            self._verify_targets()

    @property
    def groups(self) -> dict[str, list[str]]:
        names = dict.fromkeys(keys.group for keys in self.figures.values())
        return {
            g: [name for name, keys in self.figures.items() if keys.group == g] for g in names if g
        }

    def script_of(self, figure: FigureKeys) -> Script | None:
        files = [*self.schema.files, *figure.files]
        return self.sources.script(figure.script, files) if figure.script else None

    def inputs_of(self, name: str) -> FigureInputs:
        keys = self.figures[name]
        written, sheets = self.written("figures", name), self.sources.listed(keys.sheets)
        return FigureInputs(name, keys, written, self.script_of(keys), sheets)

    def all_scripts(self) -> list[Script]:
        formulas = (f.script for study in self.studies.values() for f in study.formulas)
        checks = (self.scripts[keys.script] for keys in self.check_scripts)
        return list(filter(None, [*map(self.script_of, self.figures.values()), *formulas, *checks]))

    def listed(self) -> dict[str, Path]:
        """The data files and folders, of the project, of each figure and of each fit."""
        lists = (keys.files + keys.sheets for keys in self.figures.values())
        fitted = (
            study.schema.data.file for study in self.definitions.values() if study.schema.data
        )
        return self.sources.listed(chain(self.schema.files, *lists, fitted))

    def deposited(self) -> tuple[dict[str, Any], dict[str, Path]]:
        """The configuration for the deposit, and each script and data file by its name."""
        files = files_in(self.listed())
        for script in self.all_scripts():
            files |= script.modules()
        data = {key: value for key, value in self.document.data.items() if key not in _OF_THE_RUN}
        data["studies"] = {
            name: {key: value for key, value in study.items() if key not in _OF_THE_RUN}
            for name, study in data["studies"].items()
        }
        return data, files

    def written(self, *key: str) -> Document:
        """A document that only knows where the keys under this one stand."""
        places = {k[len(key) :]: v for k, v in self.document.places.items() if k[: len(key)] == key}
        return Document(None, {(): self.document.place(key), **places})

    def figure_of(self, study: str, swept: dict[str, float]) -> str:
        """The first figure that shows a curve, under which its checks are listed."""

        def shows(keys: FigureKeys) -> bool:
            panels = (layer for layer in keys.all_layers().values() if study in layer.study)
            return study in keys.studies or any(
                all(
                    np.isclose(swept[k], values, 1e-6, 0).any()
                    for k, values in panel.where.items()
                    if k in swept
                )
                for panel in panels
            )

        return next((name for name, keys in self.figures.items() if shows(keys)), study)

    def _study(self, name: str) -> Definition:
        written, schema = self.document["studies"][name], self.schema
        if not isinstance(written.data, dict) or "model" not in written.data:
            others = (other for other in schema.studies if other != name)
            message = f"is a new study, but has no model. {suggestion(name, others)}"
            raise WeakresetError(message, place=written.place(()))
        study = Definition(written, name, schema.seed, self.scripts, self.sources.found.__getitem__)
        if not study.measure.SINGLE_RUNS:
            study.realisations = math.ceil(round(study.realisations * schema.scale, 6))
            study.precision = {
                q: share / math.sqrt(schema.scale) for q, share in study.precision.items()
            }
        study.shard_size = schema.shard_size or study.shard_size
        study.is_mapped = self._is_only_mapped(name)
        _check_size(study, written)
        return study

    def _is_only_mapped(self, study: str) -> bool:
        figures = self.schema.figures.values()
        layers = (layer for keys in figures for layer in keys.all_layers().values())
        marks = {layer.mark for layer in layers if study in layer.study}
        return marks == {"map"} and not any(study in keys.studies for keys in figures)

    def _undrawn(self) -> Iterator[str]:
        """The studies that get their default figure, since no figure uses them and no check lists
        them."""
        used = {
            *self.schema.checks.studies,
            *(s for script in self.check_scripts for s in script.studies or ()),
        }
        used |= {name for keys in self.schema.figures.values() for name in keys.used}
        for name in self.studies:
            if name not in used:
                if name in self.schema.figures:
                    message = (
                        "is also a study that no figure uses, whose default figure takes this "
                        "name. Rename one."
                    )
                    raise WeakresetError(message, ("figures", name))
                yield name

    def _verify_targets(self) -> None:
        has_checks = bool(self.checked or self.check_scripts)
        for name, keys in self.figures.items():
            key = ("figures" if name in self.schema.figures else "studies", name)
            if name == "all" or (name == "checks" and has_checks):
                raise WeakresetError("is the name of a target. Choose another.", key)
            if keys.group and (
                keys.group in (*self.figures, "all", "checks") or not keys.group.isidentifier()
            ):
                message = (
                    "must be one word that names no figure and no other target. Choose another."
                )
                raise WeakresetError(message, (*key, "group"))

    def _verify_references(self) -> None:
        for name, keys in self.schema.figures.items():
            _verify(keys.studies, self.studies, "study", ("figures", name, "studies"))
            for key, layer in keys.all_layers().items():
                key = ("figures", name, *key)
                self._verify_choice(layer, layer.study, list(layer.methods or ()), key)
        for name, number in self.numbers.items():
            self._verify_choice(number, [number.study], [number.method], ("numbers", name))
        _verify(self.checked, self.studies, "study", ("checks", "studies"))
        for script in self.check_scripts:
            _verify(script.studies or (), self.studies, "study", ("checks", "scripts"))

    def _verify_choice(
        self, keys: LayerKeys | NumberKeys, names: list[str], methods: list[Any], key: Key
    ) -> None:
        """A panel's methods need to belong to only one of its studies."""
        _verify(names, self.studies, "study", (*key, "study"))
        studies = [self.studies[name] for name in names]
        for study in studies:
            _verify(
                [keys.quantity],
                quantities_in(study),
                f"quantity of {study.name}",
                (*key, "quantity"),
            )
            _verify(
                [keys.variable],
                study.all_variables,
                f"variable of {study.name}",
                (*key, "variable"),
            )
            swept = list(study.curves[0].identity["swept"][0])
            if "times" in study.settings:
                swept.append("t")
            _verify(keys.where, swept, f"swept parameter of {study.name}", (*key, "with"))
        known = dict.fromkeys(method for study in studies for method in study.methods)
        known |= {m: None for study in studies if study.fit for m in (*study.fit.methods, DATA)}
        if any(study.formulas for study in studies):
            known[FORMULA] = None
        _verify(
            methods,
            known,
            f"method of {' or '.join(names)}",
            (*key, "methods" if isinstance(keys, LayerKeys) else "method"),
        )


def _check_size(study: Definition, written: Document) -> None:
    ensembles = len(study.curves) * sum(METHODS[method].simulated for method in study.methods)
    most = min(MAX_HELD, _MAX_SHARDS // max(ensembles, 1) * study.shard_size)
    if ensembles and study.realisations > most:
        raise WeakresetError(
            f"would be {study.realisations}, in more than the limit of {_MAX_SHARDS} shards or "
            f"{MAX_HELD:.0e} runs. Make it at most {most}"
            + (", or raise 'shard_size'." if study.realisations <= MAX_HELD else "."),
            place=written.place(("realisations",)),
        )


def _verify(names: Iterable[str | None], known: Collection[str], what: str, key: Key) -> None:
    for name in names:
        if name is not None and name not in known:
            raise WeakresetError(
                f"names '{name}', which is no {what}. {suggestion(name, known)}", key
            )
