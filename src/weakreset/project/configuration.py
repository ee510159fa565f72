"""The configuration: config.yaml, then a preset, then further files, then the command line.

It is read here and not by Snakemake, whose YAML takes 1e-3 for text and lets typos pass.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from weakreset.errors import WeakresetError, excerpt, suggestion
from weakreset.jobs.layout import RESERVED
from weakreset.model.document import Document
from weakreset.model.validation import validated
from weakreset.project.paper import Paper
from weakreset.project.paths import Sources
from weakreset.project.project import Project
from weakreset.project.schema import ConfigSchema
from weakreset.project.texts import check_texts
from weakreset.scripts.mistakes import check_script
from weakreset.study.definition import Definition, without_rivals

_COMMAND_LINE = "--config"


class Configuration:
    def __init__(
        self, base: Path, files: Sequence[Path] = (), overrides: Mapping[str, Any] | None = None
    ) -> None:
        self.sources = sources = Sources(base.parent.resolve())
        original, *changes = map(self._read, [base, *files])
        changes += [sources.resolved(d, Path()) for d in _from_command_line(overrides or {})]
        preset = _settings(merged := _merged([original, *changes])).preset
        presets = [self._preset(merged, preset)] if preset else []
        schema = _settings(document := _merged([original, *presets, *changes]))
        changed = any(change.data.keys() - {"preset"} for change in changes)
        self.name = schema.name or ("custom" if changed else preset)
        with document.blame():
            if self.name in RESERVED:
                raise WeakresetError(
                    "is a folder that the workflow uses. Choose another.", ("name",)
                )
            self.paper = paper = Paper(schema, sources) if schema.paper else None
            for name in schema.studies.keys() & (paper.reserved if paper else set()):
                raise WeakresetError("is the name of a target. Choose another.", ("studies", name))
            self.project = Project(paper.under(document, schema) if paper else document, sources)
            for name, study in self.project.definitions.items():
                if paper and name in paper.studies:
                    paper.check_sweeps(study)
                for change in changes:
                    _check_override(study, (change.data.get("studies") or {}).get(name) or {})
        for script in self.project.all_scripts():
            check_script(script)
        for name, keys in self.project.figures.items():
            with self.project.written("figures", name).blame():
                check_texts(keys)
        self.studies, self.has_overrides = self.project.studies, bool(changes)
        # Whoever only adds studies or figures to the paper wants those, and not all of it once
        # more.
        touched = {
            n for c in changes for key in ("studies", "figures") for n in c.data.get(key) or ()
        }
        more = any(change.data.keys() & {"checks", "numbers"} for change in changes)
        self.only_own = bool(
            paper and touched and not more and not touched & {*paper.studies, *paper.figures}
        )

    @property
    def figures(self) -> str:
        return f"results/{self.name}/figures" if self.name else "figures"

    @property
    def folder(self) -> str:
        return f"results/{self.name or 'paper'}"

    def _read(self, path: Path) -> Document:
        if not isinstance((document := Document.read(path)).data, dict):
            raise WeakresetError(
                f"{path} should be a mapping, with keys such as 'studies' or 'seed'."
            )
        return self.sources.resolved(document, path.parent)

    def _preset(self, document: Document, name: str) -> Document:
        if name not in (known := document.data.get("presets") or {}):
            message = f"'{name}' is not defined. {suggestion(name, known)}"
            raise WeakresetError(message, place=document.place(("preset",)))
        return self.sources.resolved(document["presets"][name], self.sources.root)


def _settings(document: Document) -> ConfigSchema:
    """All but the figures and numbers, which may be only changes to those of the paper."""
    data = {key: value for key, value in document.data.items() if key not in ("figures", "numbers")}
    return validated(ConfigSchema, Document(data, document.places))


def _check_override(study: Definition, override: dict[str, Any]) -> None:
    for name in override.get("parameters") or ():
        for key in ("curves", "along"):
            if name in getattr(study.schema, key) and name not in (override.get(key) or ()):
                raise WeakresetError(
                    f"would have no effect, since it is swept. Set {key}.{name}.",
                    ("studies", study.name, "parameters", name),
                )


def _merged(documents: list[Document]) -> Document:
    merged, *rest = documents
    for document in rest:
        merged = _without_rivals(merged, document).updated(document)
    return merged


def _without_rivals(document: Document, change: Document) -> Document:
    studies, changes = document.data.get("studies"), change.data.get("studies")
    if not (isinstance(studies, dict) and isinstance(changes, dict)):
        return document
    studies = {name: without_rivals(keys, changes.get(name)) for name, keys in studies.items()}
    return Document(document.data | {"studies": studies}, document.places)


def _from_command_line(overrides: Mapping[str, Any]) -> list[Document]:
    """The overrides, with `set=a.b=1;c.d=2` as two more."""
    documents = [Document.of({k: v}, _COMMAND_LINE) for k, v in overrides.items() if k != "set"]
    for assignment in filter(str.strip, str(overrides.get("set", "")).split(";")):
        path, equals, text = assignment.partition("=")
        if not equals:
            raise WeakresetError(
                f"{_COMMAND_LINE}: set has {excerpt(assignment)}. "
                "Write it as 'set=studies.cycles.realisations=2000'."
            )
        value = Document.of(Document.parse(text, _COMMAND_LINE).data)
        documents.append(Document.of(value.under(*path.strip().split(".")).data, _COMMAND_LINE))
    return list(map(_placed, documents))


def _placed(document: Document) -> Document:
    """Mark each value as the command line's, so that no error blames a file for it."""

    def places(data: Any, key: tuple[str, ...]) -> dict[tuple[str, ...], str]:
        if isinstance(data, dict) and data:
            return {k: v for name in data for k, v in places(data[name], (*key, name)).items()}
        return {key: f"{_COMMAND_LINE}: {'.'.join(key)}"}

    return Document(document.data, places(document.data, ()))
