"""`--config` and `--configfile`, read from the command line itself.

Snakemake keeps only the last of each, takes 2026_12 for a number, and reads only UTF-8.
"""

import json
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from weakreset.errors import WeakresetError, excerpt
from weakreset.model.document import Document

FILES = "WEAKRESET_CONFIGFILES"  # the variable in which `weakreset workflow` hands its files on
_OPTIONS = {"--config": 0, "-C": 0, "--configfile": 1, "--configfiles": 1}


class Arguments(NamedTuple):
    assignments: list[str]
    files: list[str]
    others: list[str]  # all but the files and their option


def split(arguments: Sequence[str]) -> Arguments:
    found, taking = Arguments([], [], []), None
    for argument in arguments:
        option, _, attached = argument.partition("=")
        if argument.startswith("-"):
            taking = _OPTIONS.get(option)
        if taking is not None and (value := attached if argument.startswith("-") else argument):
            found[taking].append(value)
        if taking != 1:
            found.others.append(argument)
    return found


def overrides(
    arguments: Sequence[str], files: Sequence[str | Path], config: Mapping[str, Any]
) -> tuple[list[Path], dict[str, Any]]:
    """The files and the values. Snakemake's own `files` and `config` count if there are none."""
    given, values = split(arguments), dict(config)
    if given.assignments:
        values = {}
    for key, equals, text in (assignment.partition("=") for assignment in given.assignments):
        if not equals:
            raise WeakresetError(
                f"--config has {excerpt(key)}. Write key=value, and targets first."
            )
        if key == "set":
            values[key] = f"{values.get(key, '')};{text}"
        else:
            value = Document.parse(text, "--config").under(*key.split("."))
            values = Document(values).updated(value).data
    paths = given.files if len(given.files) > len(files) else files
    return list(map(Path, json.loads(os.environ.get(FILES, "[]")) or paths)), values
