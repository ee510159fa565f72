"""Copies finished files to where people look for them, if they differ."""

from pathlib import Path
from typing import Any

from weakreset.files import same_bytes, write_bytes


def run(request: dict[str, Any], *outputs: Path) -> None:
    for source, output in zip(map(Path, request["sources"]), outputs, strict=True):
        if not same_bytes(source, output):
            write_bytes(output, source.read_bytes())
