"""A script, with the modules that it imports and the data files that are listed for it.

Each file has a *name*, its path from the project's folder as the script would write it, with links
not followed. It keeps that name in the copy from which the script runs, and in the deposit.
"""

import ast
import os
import posixpath
import sys
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from weakreset.errors import WeakresetError
from weakreset.files import checksum_of, digest
from weakreset.fingerprints import essence


@dataclass(frozen=True, eq=False)
class Script:
    name: str
    source: Path
    root: Path  # the project's folder
    listed: Mapping[str, Path] = field(default_factory=dict)  # data files and folders, by name

    def modules(self) -> dict[str, Path]:
        """Itself, and what it imports from beside it or from the project's folder."""
        folder = posixpath.dirname(self.name)
        homes = [(folder, self.source.parent), (folder, self.source.resolve().parent)]
        homes += [("", self.root)]
        found, waiting = {self.name: self.source}, [self.name]
        for name in waiting:
            own = [(posixpath.dirname(name), found[name].parent)]
            for path, is_relative in _imported_paths(parsed(found[name])):
                for prefix, home in own if is_relative else homes:
                    module = posixpath.normpath(posixpath.join(prefix, path))
                    if module not in found and (home / path).is_file():
                        found[module] = home / path
                        waiting.append(module)
        return found

    def files(self) -> dict[str, Path]:
        return files_in(self.listed) | self.modules()

    def fingerprint(self) -> str:
        code = [essence(parsed(file)) for file in self.modules().values()]
        return digest(code, checksums(files_in(self.listed)))

    def libraries(self) -> set[str]:
        """The packages that it imports, other than Python's own."""
        paths = (p for file in self.modules().values() for p, _ in _imported_paths(parsed(file)))
        packages = {path.split("/")[0].removesuffix(".py") for path in paths}
        return packages - {*sys.stdlib_module_names, "weakreset", "__init__", ".."}


def files_in(listed: Mapping[str, Path]) -> dict[str, Path]:
    """Each folder is replaced by its files, apart from hidden ones and Python's caches."""
    found = {}
    for name, path in listed.items():
        if path.is_file():
            found[name] = path
        elif path.is_dir() and path.resolve() not in map(Path.resolve, _above(path)):
            shown = (p for p in sorted(path.iterdir()) if not p.name.startswith((".", "__pycache")))
            found |= files_in({posixpath.normpath(f"{name}/{p.name}"): p for p in shown})
    return found


def _above(path: Path) -> Iterator[Path]:
    """The folders that a link to a folder must not lead back to."""
    return iter(path.parents if path.is_symlink() else ())


def checksums(files: Mapping[str, Path]) -> dict[str, str]:
    return {name: _checksum(path, _stamp(path.stat())) for name, path in files.items()}


def _stamp(status: os.stat_result) -> tuple[int, ...]:
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


@cache
def _checksum(path: Path, stamp: tuple[int, ...]) -> str:
    """Many scripts share the same data, which may be large."""
    return checksum_of(path)


def parsed(file: Path) -> ast.Module:
    try:
        return _tree(file.read_bytes())
    except (SyntaxError, ValueError) as error:
        line, text = getattr(error, "lineno", 1), getattr(error, "text", None) or ""
        message = f"is not valid Python: {error.args[0]}. Correct this line: {text.strip()}"
        raise WeakresetError(message, place=f"{file}, line {line}:") from None


@cache
def _tree(source: bytes) -> ast.Module:
    return ast.parse(source)


@cache
def _imported_paths(tree: ast.Module) -> list[tuple[str, bool]]:
    """Each file that an import may load, and whether its path starts at the importing module."""
    paths = []
    for node in (n for n in ast.walk(tree) if isinstance(n, ast.Import | ast.ImportFrom)):
        level, package = getattr(node, "level", 0), getattr(node, "module", None)
        for alias in node.names:
            parts = f"{package or ''}.{alias.name}".strip(".").split(".")
            for length in range(1, len(parts) + 1):
                stem = "../" * (level - 1) + "/".join(parts[:length])
                paths += [(f"{stem}.py", level > 0), (f"{stem}/__init__.py", level > 0)]
    return list(dict.fromkeys(paths))


def texts_in(file: Path) -> Iterator[tuple[int, str]]:
    """The line and the value of each string that could be a path."""
    for node in ast.walk(parsed(file)):
        if isinstance(node, ast.Constant) and isinstance(node.value, str):
            yield node.lineno, node.value
