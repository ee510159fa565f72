"""The paths in a configuration: studies and models are written out, and scripts are found."""

import copy
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from weakreset.errors import Key, WeakresetError
from weakreset.model.document import Document
from weakreset.study.definition import with_model
from weakreset.study.formulas import SCRIPT

# Where a configuration can name a script or a data file. A star stands for any key or index.
_PLACES = (
    "figures.*.script", "figures.*.files", "figures.*.files.*",
    "checks.scripts", "checks.scripts.script", "checks.scripts.*", "checks.scripts.*.script",
    "studies.*.formulas.*", "studies.*.formulas.*.is",
    "studies.*.formulas.*.*", "studies.*.formulas.*.*.is",
)  # fmt: skip


def with_files(document: Document, located: Callable[[str], str]) -> Document:
    """A copy in which the path of each script and data file is replaced by what `located` gives."""
    data = copy.deepcopy(document.data)
    slots = {key: holder for place in _PLACES for key, holder in _found(data, place.split("."), ())}
    for key, holder in slots.items():
        index = int(key[-1]) if isinstance(holder, list) else key[-1]
        if not isinstance(text := holder[index], str) or key[-1] in ("label", "studies"):
            continue
        if key[0] == "studies" and not SCRIPT.fullmatch(text):
            continue
        path, colon, function = text.rpartition(":") if key[0] == "studies" else (text, "", "")
        try:
            holder[index] = located(path) + colon + function
        except WeakresetError as error:
            raise WeakresetError(error.message, key, document.place(key)) from None
    return Document(data, document.places)


def _found(data: Any, pattern: list[str], key: Key) -> Iterator[tuple[Key, Any]]:
    """The key of each value that matches, with the dictionary or list that holds it."""
    items = (
        data.items()
        if isinstance(data, dict)
        else enumerate(data)
        if isinstance(data, list)
        else ()
    )
    for name, value in items:
        if pattern[0] in ("*", name):
            inner = (*key, str(name))
            yield from _found(value, pattern[1:], inner) if pattern[1:] else [(inner, data)]


def resolved(document: Document, folder: Path, named: set[str]) -> Document:
    """A part of a configuration that no longer depends on the folder in which it was written.

    Its scripts are added to `named`. Those of a study file are not, so they will be refused.
    """

    def located(path: str) -> str:
        if "\0" in path or len(path) > 1000 or not (folder / path).is_file():
            raise WeakresetError(
                f"names '{path[:200]}', which is no file. "
                "Give its path from the folder of this configuration."
            )
        named.add(found := str((folder / path).resolve()))
        return found

    document = with_files(document, located)
    studies = document.data.get("studies")
    for name in list(studies) if isinstance(studies, dict) else ():
        study, home = document["studies"][name], folder
        if isinstance(study.data, str):
            study, home = Document.read(folder / study.data), (folder / study.data).parent
        document = document.updated(with_model(study, home).under("studies", name))
    return document
