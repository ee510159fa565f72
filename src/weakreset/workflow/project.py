"""A project: its studies, figures, checks and numbers, with every name in them verified."""

import math
from collections.abc import Collection, Iterable, Iterator
from typing import Any

import numpy as np

from weakreset.data.methods import FORMULA
from weakreset.errors import Key, WeakresetError, suggestion
from weakreset.measures import quantities_of
from weakreset.model.document import Document
from weakreset.model.validation import validated
from weakreset.results.keys import FigureKeys, NumberKeys, Panel
from weakreset.study.definition import Definition
from weakreset.workflow.schema import ConfigSchema


class Project:
    def __init__(self, document: Document, scripts: Collection[str] | None) -> None:
        """`document` has its studies written out. Its formulas may name the `scripts`, or any."""
        self.document, self.schema = document, (schema := validated(ConfigSchema, document))
        self.definitions = {name: self._study(name, scripts) for name in schema.studies}
        self.studies = {name: study.outline for name, study in self.definitions.items()}
        self.numbers, self.scripts = schema.numbers, schema.checks.scripts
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

    def written(self, *key: str) -> Document:
        """A document that only knows where the keys under this one stand."""
        places = {k[len(key) :]: v for k, v in self.document.places.items() if k[: len(key)] == key}
        return Document(None, {(): self.document.place(key), **places})

    def figure_of(self, study: str, swept: dict[str, float]) -> str:
        """The first figure that shows a curve, under which its checks are listed."""

        def shows(keys: FigureKeys) -> bool:
            panels = (panel for panel in keys.panels if study in panel.study)
            return study in keys.studies or any(
                all(
                    np.isclose(swept[k], values, 1e-6, 0).any()
                    for k, values in panel.where.items()
                    if k in swept
                )
                for panel in panels
            )

        return next((name for name, keys in self.figures.items() if shows(keys)), study)

    def _study(self, name: str, scripts: Collection[str] | None) -> Definition:
        written, schema = self.document["studies"][name], self.schema
        if not isinstance(written.data, dict) or "model" not in written.data:
            others = (other for other in schema.studies if other != name)
            message = f"is a new study, but has no model. {suggestion(name, others)}"
            raise WeakresetError(message, place=written.place(()))
        study = Definition(written, name, schema.seed, scripts)
        if not study.measure.SINGLE_RUNS:
            study.realisations = math.ceil(round(study.realisations * schema.scale, 6))
        study.shard_size = schema.shard_size or study.shard_size
        return study

    def _undrawn(self) -> Iterator[str]:
        """The studies that get their default figure, since no figure uses them and no check lists
        them."""
        used = {
            *self.schema.checks.studies,
            *(s for script in self.scripts for s in script.studies or ()),
        }
        used |= {name for keys in self.schema.figures.values() for name in keys.used}
        for name in (name for name in self.studies if name not in used):
            if name in self.schema.figures:
                message = (
                    "is also a study that no figure uses, whose default figure takes this name. "
                    "Rename one."
                )
                raise WeakresetError(message, ("figures", name))
            yield name

    def _verify_targets(self) -> None:
        has_checks = bool(self.checked or self.scripts)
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
            for i, panel in enumerate(keys.panels):
                self._verify_choice(
                    panel,
                    panel.study,
                    list(panel.methods or ()),
                    ("figures", name, "panels", str(i)),
                )
        for name, number in self.numbers.items():
            self._verify_choice(number, [number.study], [number.method], ("numbers", name))
        _verify(self.checked, self.studies, "study", ("checks", "studies"))
        for script in self.scripts:
            _verify(script.studies or (), self.studies, "study", ("checks", "scripts"))

    def _verify_choice(
        self, keys: Panel | NumberKeys, names: list[str], methods: list[Any], key: Key
    ) -> None:
        """A panel's methods need to belong to only one of its studies."""
        _verify(names, self.studies, "study", (*key, "study"))
        studies = [self.studies[name] for name in names]
        for study in studies:
            _verify(
                [keys.quantity],
                quantities_of(study.settings, study.along),
                f"quantity of {study.name}",
                (*key, "quantity"),
            )
            _verify(
                [keys.variable], study.variables, f"variable of {study.name}", (*key, "variable")
            )
            swept = [*study.curves[0].identity["swept"][0], *["t"] * ("times" in study.settings)]
            _verify(keys.where, swept, f"swept parameter of {study.name}", (*key, "with"))
        known = dict.fromkeys(
            m for study in studies for m in (*study.methods, *[FORMULA] * bool(study.formulas))
        )
        _verify(
            methods,
            known,
            f"method of {' or '.join(names)}",
            (*key, "methods" if isinstance(keys, Panel) else "method"),
        )


def _verify(names: Iterable[str | None], known: Collection[str], what: str, key: Key) -> None:
    for name in names:
        if name is not None and name not in known:
            raise WeakresetError(
                f"names '{name}', which is no {what}. {suggestion(name, known)}", key
            )
