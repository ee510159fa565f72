"""Copies finished files to where people look for them, if they differ."""

from pathlib import Path
from typing import Any

from weakreset.files import damaged, same_bytes, write_bytes

_ENDINGS = {".pdf": b"%%EOF\n", ".png": b"IEND\xaeB`\x82", ".csv": b"\n", ".parquet": b"PAR1"}


def run(request: dict[str, Any], *outputs: Path) -> None:
    sources = list(map(Path, request["sources"]))
    for source in sources:
        if not source.read_bytes().endswith(_ENDINGS[source.suffix]):
            raise damaged(source)
    for source, output in zip(sources, outputs, strict=True):
        if not same_bytes(source, output):
            write_bytes(output, source.read_bytes())
