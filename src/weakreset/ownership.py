"""We replace or remove only the files that we wrote, and that are unchanged since.

Each folder that we write to has a ledger of their checksums, in the format of `sha256sum`. A file
that it does not list may still be ours: the ledger was not committed, say, or the file is older
than it. Such a file is known by its signature.
"""

import json
import os
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from weakreset.cache import locked
from weakreset.errors import WeakresetError
from weakreset.files import checksum_of, write_bytes

LEDGER = ".weakreset.sha256"

_FIRST_LINES = {
    "checks.csv": b"figure,check,kind,value,error,reference,z,verdict\n",
    "numbers.tex": b"% Written by weakreset ",
    "provenance.txt": b"# For each figure, the fingerprint of each stage's code",
}
_COLUMNS = b"panel,quantity,variable,method,realisation,x,x_width,y,error"


def check_replaceable(paths: Sequence[Path]) -> None:
    """Raise an error that names whatever is in the way. Call it before the work."""
    for folder in {path.parent for path in paths}:
        check_writable(folder)
    if foreign := [str(path) for path in paths if os.path.lexists(path) and not is_ours(path)]:
        it = "them" if foreign[1:] else "it"
        raise WeakresetError(
            f"{', '.join(foreign)} would be replaced, but weakreset did not write {it} so. "
            f"Move or delete {it}, or give the output another name or folder."
        )


def check_writable(folder: Path) -> None:
    nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not (nearest.is_dir() and os.access(nearest, os.W_OK)):
        raise WeakresetError(
            f"{nearest.absolute()} is not a folder that can be written. Choose another."
        )


@contextmanager
def replacing(paths: Sequence[Path]) -> Iterator[None]:
    """A block that may write or remove these files."""
    check_replaceable(paths)
    _record(paths, present=[])  # after a kill, their signatures will count
    try:
        yield
    finally:
        _record(paths, present=[path for path in paths if path.exists()])


def remove_ours(paths: Iterable[Path]) -> list[Path]:
    """Those that were removed."""
    with replacing(ours := list(filter(is_ours, paths))):
        for path in ours:
            path.unlink()
    return ours


def adopt(paths: Sequence[Path]) -> None:
    """Record files that are known to be ours, by the same bytes in another place."""
    _record(paths, present=paths)


def is_ours(path: Path) -> bool:
    if path.is_symlink() or not path.is_file():
        return False
    if recorded := _ledger(path.parent).get(path.name):
        return checksum_of(path) == recorded
    return _is_signed(path)


def _ledger(folder: Path) -> dict[str, str]:
    file = folder / LEDGER
    lines = file.read_text("utf-8", "replace").splitlines() if file.is_file() else []
    return {name: checksum for checksum, _, name in (s.partition("  ") for s in lines) if name}


def _record(paths: Sequence[Path], present: Sequence[Path]) -> None:
    """Take `paths` out of their ledgers, and put `present` in."""
    for folder in {path.parent for path in paths}:
        with locked("ledgers"):
            old, gone = _ledger(folder), {path.name for path in paths if path.parent == folder}
            new = {name: checksum for name, checksum in old.items() if name not in gone}
            new |= {path.name: checksum_of(path) for path in present if path.parent == folder}
            if new != old:
                lines = (f"{new[name]}  {name}\n" for name in sorted(new))
                write_bytes(folder / LEDGER, "".join(lines).encode())


def _is_signed(path: Path) -> bool:
    """Whether a file says that we wrote it under this name. A renamed copy is the user's."""
    if path.name in _FIRST_LINES and _begins(path, _FIRST_LINES[path.name]):
        return True
    if path.suffix == ".csv":
        pictures = (path.with_suffix(suffix) for suffix in (".pdf", ".png"))
        return _begins(path, _COLUMNS) and any(p.is_file() and _is_signed(p) for p in pictures)
    if path.suffix == ".zip":
        with suppress(zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
            members = archive.infolist()
            undated = all(member.date_time[0] == 1980 for member in members)
            return undated and "manifest.json" in archive.namelist()
        return False
    # Pictures and tables hold their origin as JSON. A PDF escapes its backslashes and brackets.
    name = json.dumps(path.stem)
    if path.suffix == ".pdf":
        name = name.replace("\\", "\\\\").replace("(", "\\(").replace(")", "\\)")
    content = path.read_bytes()
    return any(f'"{key}": {name}, "seed": '.encode() in content for key in ("figure", "study"))


def _begins(path: Path, start: bytes) -> bool:
    with path.open("rb") as file:
        return file.read(len(start)) == start
