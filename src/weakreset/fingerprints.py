"""Hashes of what source code does, so that only a real change makes stored results stale.

A fingerprint covers some modules, and every module of this package that they import. It is taken
over the set of their top-level statements, as syntax trees. Comments, docstrings and layout do not
count, and neither does the file in which a statement stands. Each statement also records what its
global names refer to, so importing a different function under the same name does count.
"""

import ast
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from weakreset.files import PACKAGE, digest


class _Module(NamedTuple):
    statements: list[tuple[str, set[str]]]  # the hash of each, and the names that it uses
    defined: dict[str, str]  # the hash of the statement that defines each name
    imported: dict[str, str]  # the dotted path that each imported name stands for
    dependencies: set[str]  # the modules of this package that it imports, also inside functions


@cache
def fingerprint(*modules: str) -> str:
    return digest(sorted(entry for name in closure(*modules) for entry in _entries(name)))


@cache
def closure(*modules: str) -> frozenset[str]:
    """These modules, and all that they import from this package, directly or not."""
    found, waiting = set(), list(modules)
    while waiting:
        if (name := waiting.pop()) not in found:
            found.add(name)
            waiting += _read(name).dependencies
    return frozenset(found)


def checksum() -> str:
    """A quick hash of every character of the package. While it stays, no fingerprint changes."""
    return digest([file.read_text(encoding="utf-8") for file in sorted(PACKAGE.rglob("*.py"))])


def forget() -> None:
    """Have the next fingerprint read the source again."""
    for function in (fingerprint, closure, _entries, _file, _read):
        function.cache_clear()


@cache
def _entries(name: str) -> list[str]:
    """A hash of each statement of a module, together with what its names stand for."""
    module = _read(name)
    meanings = {name: _meaning(path) for name, path in module.imported.items()} | module.defined
    return [
        digest(statement, [meanings[used] for used in sorted(names) if used in meanings])
        for statement, names in module.statements
    ]


def _meaning(path: str) -> str:
    """What an imported name stands for, in a form that survives a move within the package."""
    home, _, name = path.rpartition(".")
    if _file(path):
        return name
    return _read(home).defined.get(name, name) if _file(home) else path


@cache
def _file(module: str) -> Path | None:
    top, *parts = module.split(".")
    path = PACKAGE.joinpath(*parts)
    candidates = (path / "__init__.py", path.with_suffix(".py")) if top == PACKAGE.name else ()
    return next((file for file in candidates if file.is_file()), None)


@cache
def _read(name: str) -> _Module:
    if (file := _file(name)) is None:
        raise ModuleNotFoundError(name)
    module = _Module([], {}, {}, set())
    for statement in filter(_has_effect, ast.parse(file.read_bytes()).body):
        nodes = list(ast.walk(statement))
        for _, path in imports(*nodes):
            module.dependencies.update([m for m in (path, path.rpartition(".")[0]) if _file(m)][:1])
        if isinstance(statement, ast.Import | ast.ImportFrom):
            module.imported.update(imports(statement))
            continue
        hashed = digest(essence(statement))
        variables = [node for node in nodes if isinstance(node, ast.Name)]
        module.statements.append((hashed, {variable.id for variable in variables}))
        if isinstance(statement, ast.FunctionDef | ast.ClassDef):
            module.defined[statement.name] = hashed
        else:
            module.defined.update((v.id, hashed) for v in variables if isinstance(v.ctx, ast.Store))
    return module


def imports(*nodes: ast.AST) -> Iterator[tuple[str, str]]:
    """Each name that the import statements among these nodes bind, with its dotted path."""
    for node in nodes:
        if isinstance(node, (ast.Import, ast.ImportFrom)):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            yield from ((alias.asname or alias.name, prefix + alias.name) for alias in node.names)


def _has_effect(node: Any) -> bool:
    """False for a docstring, and for the imports that only the type checker reads."""
    if isinstance(node, ast.If):
        return getattr(node.test, "id", "") != "TYPE_CHECKING"
    return not (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant))


def essence(node: Any) -> Any:
    """A syntax tree as plain data. Empty fields are left out, since each Python adds some."""
    if isinstance(node, list):
        return [essence(item) for item in node if _has_effect(item)]
    if not isinstance(node, ast.AST):
        return repr(node)
    data: list[Any] = [type(node).__name__]
    for name in node._fields:  # twice as fast as generators, and every start waits for this
        if (value := getattr(node, name, None)) not in (None, []):
            data.append([name, essence(value)])
    return data
