"""`paper: true` lays a configuration over workflow/paper.yaml, the project of Galla's paper."""

from typing import Any

from weakreset.data.methods import FORMULA, METHODS
from weakreset.errors import WeakresetError
from weakreset.files import HOME
from weakreset.model.document import Document
from weakreset.model.validation import listed, validated
from weakreset.project.keys import FigureKeys
from weakreset.project.paths import Sources
from weakreset.project.schema import ConfigSchema
from weakreset.study.definition import Definition

_FILE = HOME / "workflow/paper.yaml"


class Paper:
    def __init__(self, schema: ConfigSchema, sources: Sources) -> None:
        """A configuration from an earlier release lacks the studies of newer extra figures."""
        self.document = sources.resolved(Document.read(_FILE), _FILE.parent)
        data = self.document.data
        self.sweeps: dict[str, dict[str, list[str]]] = data.pop("sweeps")
        missing = [name for name in self.sweeps if name not in schema.studies]
        used = {
            name: validated(FigureKeys, self.document["figures"][name]) for name in data["figures"]
        }
        extra = {study for keys in used.values() if keys.group == "extra" for study in keys.used}
        needed = {study for keys in used.values() if keys.group != "extra" for study in keys.used}
        for name in missing:
            if name in needed or name not in extra:
                message = (
                    f"lacks '{name}', which the paper needs. Restore it, or set 'paper: false'."
                )
                raise WeakresetError(message, ("studies",))
        self.reserved = {*used, *(keys.group for keys in used.values())}
        for name in (name for name, keys in used.items() if set(keys.used) & set(missing)):
            del data["figures"][name]
        self.studies = [name for name in self.sweeps if name not in missing]
        self.figures = list(data["figures"])

    def under(self, document: Document, schema: ConfigSchema) -> Document:
        """The user's keys win over the paper's, but their checks are added to its own."""
        theirs, ours = schema.checks.plain(), self.document.data["checks"]
        others = [name for name in schema.studies if name not in self.sweeps]
        studies = [*ours["studies"], *theirs.get("studies", ())]
        if schema.checks.all:
            studies += others
        scripts: list[Any] = [{"script": path, "studies": self.studies} for path in ours["scripts"]]
        checks = {
            "studies": list(dict.fromkeys(studies)),
            "scripts": [*scripts, *theirs.get("scripts", ())],
        }
        self._drop_what_is_gone(document.data["studies"])
        merged = self.document.updated(document)
        ordered = {name: merged.data["studies"][name] for name in schema.studies}
        return Document(
            merged.data | {"studies": ordered, "checks": checks, "paper": False}, merged.places
        )

    def _drop_what_is_gone(self, studies: dict[str, Any]) -> None:
        """If a configuration takes a method out of one of the paper's studies, all do without
        it."""

        def methods_of(study: str) -> list[str]:
            return [*listed((studies[study] or {}).get("methods") or list(METHODS)), FORMULA]

        data = self.document.data
        for panel in (one for keys in data["figures"].values() for one in keys.get("panels", ())):
            for layer in (layers := panel.get("layers", [panel])):
                methods = methods_of(layer["study"])
                layer["methods"] = {
                    m: v for m, v in layer["methods"].items() if m in methods
                } or None
            if "layers" in panel:
                panel["layers"] = [layer for layer in layers if layer["methods"]] or layers
        data["numbers"] = {
            name: keys
            for name, keys in data["numbers"].items()
            if keys["method"] in methods_of(keys["study"])
        }

    def check_sweeps(self, study: Definition) -> None:
        for key in ("curves", "along"):
            if list(getattr(study.schema, key)) != (wanted := self.sweeps[study.name].get(key, [])):
                raise WeakresetError(
                    f"must sweep {' and '.join(wanted) or 'nothing'} for the paper's figures. "
                    "For another sweep, copy the study under a new name.",
                    ("studies", study.name, key),
                )
