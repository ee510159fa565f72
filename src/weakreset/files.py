"""Files that are either whole or absent, and hashes that name them by their content."""

import hashlib
import json
import os
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from weakreset.errors import WeakresetError

PACKAGE = Path(__file__).parent
# The Snakefile and the paper lie inside an installed package, and around that of a checkout.
HOME = PACKAGE / "pipeline" if (PACKAGE / "pipeline").exists() else PACKAGE.parents[1]


def snakefile() -> str:
    """The path of the workflow, for a project's own Snakefile to include."""
    return str(HOME / "Snakefile")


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


def checksum_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def seal_of(paths: Iterable[Path]) -> bytes:
    """What to keep beside files that we will read again, to see any damage to them."""
    return "".join(f"{checksum_of(p)}  {p.name}\n" for p in paths if p.is_file()).encode()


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
