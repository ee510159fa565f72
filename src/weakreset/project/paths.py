"""The paths in a configuration: studies and models are written out, and scripts are found."""

import copy
import os
import posixpath
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from weakreset.errors import Key, WeakresetError
from weakreset.files import HOME
from weakreset.model.document import Document
from weakreset.scripts.script import Script, files_in
from weakreset.study.definition import with_model
from weakreset.study.formulas import NO_SCRIPTS, SCRIPT

# Where a configuration can name a script or a data file. A star stands for any key or index.
_PLACES = (
    "files", "files.*", "figures.*.script", "figures.*.files", "figures.*.files.*",
    *(
        f"figures.*.panels{panel}{inset}{layer}.file"
        for panel in ("", ".*") for inset in ("", ".inset", ".inset.inset")
        for layer in ("", ".layers.*")
    ),
    "checks.scripts", "checks.scripts.script", "checks.scripts.*", "checks.scripts.*.script",
    "studies.*.data.file", "studies.*.formulas.*", "studies.*.formulas.*.is",
    "studies.*.formulas.*.*", "studies.*.formulas.*.*.is",
)  # fmt: skip


def with_files(document: Document, located: Callable[[str, Key], str]) -> Document:
    """A copy in which the path of each script and data file is replaced by what `located` gives."""
    data = copy.deepcopy(document.data)
    slots = {key: holder for place in _PLACES for key, holder in _found(data, place.split("."), ())}
    for key, holder in slots.items():
        index = int(key[-1]) if isinstance(holder, list) else key[-1]
        if not isinstance(text := holder[index], str) or key[-1] in ("label", "studies"):
            continue
        is_formula = key[0] == "studies" and key[2] == "formulas"
        if is_formula and not SCRIPT.fullmatch(text):
            continue
        path, colon, function = text.rpartition(":") if is_formula else (text, "", "")
        try:
            holder[index] = located(path, key) + colon + function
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


class Sources:
    """The scripts and data that a configuration names, by their paths from the project's folder."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self.found: dict[str, Path] = {}
        self._far: dict[Path, str] = {}

    def listed(self, names: Iterable[str]) -> dict[str, Path]:
        return {name: self.found[name] for name in names}

    def script(self, name: str, files: Iterable[str]) -> Script:
        return Script(name, self.found[name], self.root, self.listed(files))

    def resolved(self, document: Document, folder: Path) -> Document:
        """A part of a configuration, made independent of the folder in which it was written."""
        document = with_files(document, partial(self._located, folder.resolve()))
        studies = document.data.get("studies")
        if isinstance(studies, dict):
            for name in list(studies):
                study, home = document["studies"][name], folder
                if isinstance(study.data, str):
                    study, home = Document.read(folder / study.data), (folder / study.data).parent
                    located = partial(self._of_study_file, home.resolve())
                    study = with_files(study.under("studies", name), located)["studies"][name]
                document = document.updated(with_model(study, home).under("studies", name))
        return document

    def _of_study_file(self, folder: Path, text: str, key: Key) -> str:
        if key[2] != "data":
            raise WeakresetError(NO_SCRIPTS)
        return self._located(folder, text, key)

    def _located(self, folder: Path, text: str, key: Key) -> str:
        is_data, source = "files" in key[-2:] or key[-1] == "file", folder / text
        is_there = os.path.exists if "files" in key[-2:] else os.path.isfile
        if not is_there(source):
            raise WeakresetError(
                f"names '{text[:200]}', which is no file. "
                "Give its path from the folder of this configuration."
            )
        if is_data and Path(text).is_absolute():
            raise WeakresetError(
                "is an absolute path, which would not work in a deposit. Write "
                f"'{os.path.relpath(text, folder)}', here and in the scripts that read it."
            )
        if Path(text).is_absolute():
            folder, text = source.parent.resolve(), source.name
        name = posixpath.normpath(posixpath.join(self._name_of(folder), text))
        if set(name.split("/")) <= {".", ".."}:
            raise WeakresetError("holds the whole project. List the data's own files or folders.")
        if not files_in({name: source}):
            raise WeakresetError(f"names the empty folder '{text}'. Fill it, or take it out.")
        self.found[name] = source
        return name

    def _name_of(self, folder: Path) -> str:
        """The path to a folder, unless that would tell how this machine is laid out."""
        if HOME.resolve() != self.root and folder == HOME.resolve() / "workflow":
            return "weakreset-paper"
        if folder.parts[:2] == self.root.parts[:2]:
            return Path(os.path.relpath(folder, self.root)).as_posix()
        return self._far.setdefault(folder, f"elsewhere{len(self._far) + 1}")
