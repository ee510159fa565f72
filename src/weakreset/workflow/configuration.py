"""The configuration: config.yaml, then a preset, then further files, then the command line.

It is read here and not by Snakemake, whose YAML takes 1e-3 for text and lets typos pass.
"""

import math
import re
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, Field

from weakreset.errors import WeakresetError, excerpt, suggestion
from weakreset.jobs.layout import RESERVED
from weakreset.model.document import Document
from weakreset.model.schema import FORMAT, Format, Number, Schema, validated
from weakreset.paper.catalogue import FIGURES, GROUPS, STUDIES, SWEEPS
from weakreset.study.definition import DEFAULT_SEED, Definition, with_model
from weakreset.study.schema import Count, Seed

_COMMAND_LINE = "--config"


def _file_name(name: Any) -> str:
    if not re.fullmatch(r"\w[\w.-]{0,99}", str(name)):
        raise ValueError("is not usable as a file name. Use letters, digits, _, . and -.")
    return str(name)


FileName = Annotated[Any, AfterValidator(_file_name)]


class ConfigSchema(Schema):
    format: Format = FORMAT
    paper: bool = False
    seed: Seed = DEFAULT_SEED
    preset: FileName = None
    name: FileName = None
    scale: Annotated[Number, Field(gt=0, le=1e6)] = 1
    shard_size: Count | None = None
    presets: dict[FileName, dict[str, Any]] = {}
    studies: Annotated[dict[FileName, Any], Field(min_length=1)]


class Configuration:
    def __init__(
        self, base: Path, files: Sequence[Path] = (), overrides: Mapping[str, Any] | None = None
    ) -> None:
        original = _read(base)
        changes = [*map(_read, files), *_from_command_line(overrides or {})]
        preset = validated(ConfigSchema, merged := _merged([original, *changes])).preset
        presets = [_preset(merged, preset, base.parent)] if preset else []
        self.document = document = _merged([original, *presets, *changes])
        schema = validated(ConfigSchema, document)
        self.seed, self.paper = schema.seed, schema.paper
        changed = any(change.data.keys() - {"preset"} for change in changes)
        self.name = schema.name or ("custom" if changed else preset)
        with document.blame():
            self._check_names(schema)
        studies = {name: self._study(name, schema) for name in schema.studies}
        self.studies = {name: study.outline for name, study in studies.items()}
        with document.blame():
            for name, study in studies.items():
                if self.paper and name in STUDIES:
                    _check_paper_sweeps(study)
                for change in changes:
                    _check_override(study, (change.data.get("studies") or {}).get(name) or {})
        self.own = [name for name in self.studies if not (self.paper and name in STUDIES)]
        touched = {name for change in changes for name in change.data.get("studies") or ()}
        # Whoever only adds studies wants those, and not the whole paper once more.
        self.only_own = bool(touched) and touched <= set(self.own)

    @property
    def figures(self) -> str:
        return f"results/{self.name}/figures" if self.name else "figures"

    @property
    def folder(self) -> str:
        return f"results/{self.name or 'paper'}"

    def _check_names(self, schema: ConfigSchema) -> None:
        if self.name in RESERVED:
            raise WeakresetError("is a folder that the workflow uses. Choose another.", ("name",))
        for name, study in schema.studies.items():
            if name in (*FIGURES, *GROUPS, "all", "checks"):
                raise WeakresetError("is the name of a target. Choose another.", ("studies", name))
            if not isinstance(study, dict) or "model" not in study:
                others = (other for other in schema.studies if other != name)
                message = f"is a new study, but has no model. {suggestion(name, others)}"
                raise WeakresetError(message, ("studies", name))
        for name in (name for name in STUDIES if self.paper and name not in schema.studies):
            message = f"lacks '{name}', which the paper needs. Restore it, or set 'paper: false'."
            raise WeakresetError(message, ("studies",))

    def _study(self, name: str, schema: ConfigSchema) -> Definition:
        study = Definition(self.document["studies"][name], name, schema.seed)
        if not study.measure.SINGLE_RUNS:
            study.realisations = math.ceil(round(study.realisations * schema.scale, 6))
        study.shard_size = schema.shard_size or study.shard_size
        return study


def _check_paper_sweeps(study: Definition) -> None:
    for key, expected in SWEEPS.items():
        if list(getattr(study.schema, key)) != (wanted := expected.get(study.name, [])):
            raise WeakresetError(
                f"must sweep {' and '.join(wanted) or 'nothing'} for the paper's figures. "
                "For another sweep, copy the study under a new name.",
                ("studies", study.name, key),
            )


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
        merged = merged.updated(document)
    return merged


def _read(path: Path) -> Document:
    if not isinstance((document := Document.read(path)).data, dict):
        raise WeakresetError(f"{path} should be a mapping, with keys such as 'studies' or 'seed'.")
    return _inlined(document, path.parent)


def _inlined(document: Document, folder: Path) -> Document:
    """Write out the studies and models that are given by a path from `folder`."""
    studies = document.data.get("studies")
    for name in list(studies) if isinstance(studies, dict) else ():
        study, home = document["studies"][name], folder
        if isinstance(study.data, str):
            study, home = Document.read(folder / study.data), (folder / study.data).parent
        document = document.updated(with_model(study, home).under("studies", name))
    return document


def _preset(document: Document, name: str, folder: Path) -> Document:
    if name not in (known := document.data.get("presets") or {}):
        message = f"'{name}' is not defined. {suggestion(name, known)}"
        raise WeakresetError(message, place=document.place(("preset",)))
    return _inlined(document["presets"][name], folder)


def _from_command_line(overrides: Mapping[str, Any]) -> list[Document]:
    """The overrides, with `set=a.b=1;c.d=2` as two more."""
    if sum(argument.startswith("set=") for argument in sys.argv) > 1:  # Snakemake keeps only one
        raise WeakresetError(f"{_COMMAND_LINE}: set is given twice. Write 'set=a.b=1;c.d=2'.")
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
    return [_inlined(_placed(document), Path()) for document in documents]


def _placed(document: Document) -> Document:
    """Mark each value as the command line's, so that no error blames a file for it."""

    def places(data: Any, key: tuple[str, ...]) -> dict[tuple[str, ...], str]:
        if isinstance(data, dict) and data:
            return {k: v for name in data for k, v in places(data[name], (*key, name)).items()}
        return {key: f"{_COMMAND_LINE}: {'.'.join(key)}"}

    return Document(document.data, places(document.data, ()))
