"""Files that are either whole or absent, and hashes that name them by their content."""

import hashlib
import json
import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from weakreset.errors import WeakresetError

PACKAGE = Path(__file__).parent

# The source that each stage's results depend on. tests/test_architecture.py holds it against
# the imports.
_COMMON = ("errors.py", "files.py", "model", "study", "stages/common.py")
_SIMULATING = ("plan", "simulate", "aggregate")
STAGE_SOURCES = {
    "simulate": (*_COMMON, "simulate", "measure", *(f"stages/{job}.py" for job in _SIMULATING)),
    "theory": (*_COMMON, "theory", "stages/theory.py"),
    "plot": (*_COMMON, "plot", "paper/figures", "paper/formulas.py", "stages/plot.py"),
    "check": (
        *(*_COMMON, "measure", "paper/checks", "paper/formulas.py"),
        *("stages/aggregate.py", "stages/check.py"),
    ),
}


CODE_OF_JOB = {stage: stage for stage in STAGE_SOURCES} | dict.fromkeys(_SIMULATING, "simulate")


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """Yield a temporary name, which becomes `path` only once the block has succeeded."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{uuid.uuid4().hex[:8]}.partial")
    try:
        yield partial
        with partial.open("rb+") as file:
            os.fsync(file.fileno())  # a full network disk may only say so here
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def write_bytes(path: Path, content: bytes) -> None:
    with atomic(path) as partial:
        partial.write_bytes(content)


def same_bytes(one: Path, other: Path) -> bool:
    return one.is_file() and other.is_file() and one.read_bytes() == other.read_bytes()


def write_json(path: Path, data: Any) -> None:
    write_bytes(path, json.dumps(data).encode())


def read_json(path: Path) -> Any:
    try:
        return json.loads(path.read_bytes())
    except ValueError:
        raise damaged(path) from None


def damaged(path: Path) -> WeakresetError:
    return WeakresetError(f"{path} is damaged. Delete it and run again.")


def digest(*parts: Any) -> str:
    """A short hash of plain data. The order of keys counts, as it does in a model."""
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:16]


@cache
def fingerprint(stage: str) -> str:
    """A hash of the source code behind one stage."""
    roots = [PACKAGE / name for name in STAGE_SOURCES[stage]]
    files = [file for root in roots for file in sorted(root.rglob("*.py")) or [root]]
    return digest([file.read_text(encoding="utf-8") for file in files])
