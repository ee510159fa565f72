"""The mistakes in a script that running it would not show."""

import ast
import os
from pathlib import Path

from weakreset.errors import WeakresetError
from weakreset.fingerprints import imports
from weakreset.scripts.script import Script, parsed, texts_in


def check_script(script: Script) -> None:
    for name, file in script.modules().items():
        _check_paths(name, file, script.root)
        _check_yields(name, parsed(file))


def _check_paths(name: str, file: Path, root: Path) -> None:
    """An absolute path would get past the copy, to a file that no deposit holds."""
    for line, text in texts_in(file):
        path = Path.home() / text[2:] if text.startswith("~/") else Path(text)
        # A short path of a folder, such as '/', is more likely a part of some text.
        is_there = os.path.exists if len(path.parts) > 2 else os.path.isfile
        if path.is_absolute() and is_there(path):
            relative = os.path.relpath(path, root)
            raise WeakresetError(
                f"has the absolute path {text}, which would not work in a deposit. Write "
                f"'{relative}', and list what it reads there under 'files' in config.yaml.",
                place=f"{name}, line {line}:",
            )


def _check_yields(name: str, tree: ast.Module) -> None:
    """A check that is computed and thrown away could never fail."""
    meanings = dict(imports(*ast.walk(tree)))
    for node in ast.walk(tree):
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Call):
            first, dot, rest = (called := ast.unparse(node.value.func)).partition(".")
            if (meanings.get(first, first) + dot + rest).startswith("weakreset.checks."):
                raise WeakresetError(
                    f"throws the result of {called} away. Put 'yield' before it.",
                    place=f"{name}, line {node.lineno}:",
                )
