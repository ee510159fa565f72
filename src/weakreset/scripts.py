"""The Python scripts that a project's configuration names: their files, and how they are run.

A script may import the modules that lie beside it. Those count as a part of it.
"""

import ast
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType
from typing import Any

from weakreset.errors import WeakresetError, suggestion
from weakreset.files import digest
from weakreset.fingerprints import essence, imports


def files_of(script: Path) -> list[Path]:
    """The script, and the modules beside it that it imports, directly or not."""
    found = [script]
    for file in found:
        for _, name in imports(*ast.walk(_parsed(file))):
            beside = script.parent / name.split(".")[0]
            modules = [beside.with_suffix(".py"), *sorted(beside.rglob("*.py"))]
            found += [module for module in modules if module.is_file() and module not in found]
    return found


def script_fingerprint(script: Path) -> str:
    return digest([essence(_parsed(file)) for file in files_of(script)])


def _parsed(file: Path) -> ast.Module:
    try:
        return ast.parse(file.read_bytes(), str(file))
    except (SyntaxError, ValueError) as error:
        line, text = getattr(error, "lineno", 1), getattr(error, "text", None) or ""
        message = f"is not valid Python: {error.args[0]}. Correct this line: {text.strip()}"
        raise WeakresetError(message, place=f"{file}, line {line}:") from None


@contextmanager
def running(script: Path) -> Iterator[ModuleType]:
    """The script as a module. An error inside the block is shown with the script's own lines."""
    own = {str(file) for file in files_of(script)}
    module, bytecode = ModuleType(f"weakreset_script_{script.stem}"), sys.dont_write_bytecode
    module.__file__, sys.modules[module.__name__], sys.dont_write_bytecode = (
        str(script),
        module,
        True,
    )
    sys.path.insert(0, str(script.parent))
    try:
        exec(compile(script.read_bytes(), script, "exec"), vars(module))
        yield module
    except (Exception, SystemExit) as error:
        frames = [
            frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename in own
        ]
        if not frames:
            raise
        cause = error if isinstance(error, WeakresetError) else f"{type(error).__name__}: {error}"
        if isinstance(error, FileNotFoundError):
            cause = f"{cause}. A deposit holds a figure's data only if its 'files' lists them."
        lines = "".join(traceback.format_list(frames))
        raise WeakresetError(
            f"failed:\n{lines}{cause}", place=f"The script {script.name}"
        ) from None
    finally:
        sys.dont_write_bytecode = bytecode
        sys.path.remove(str(script.parent))
        for name, loaded in list(sys.modules.items()):  # another folder may have the same names
            if vars(loaded).get("__file__") in own:
                del sys.modules[name]


@contextmanager
def files_read() -> Iterator[set[Path]]:
    """Collects the files in the working folder that the block opens to read, other than code."""
    found: set[Path] = set()
    watching, here = [True], Path.cwd()

    def watch(event: str, arguments: tuple[Any, ...]) -> None:
        if watching and event == "open" and isinstance(arguments[0], str) and arguments[1] == "r":
            path = here / arguments[0]
            if path.is_relative_to(here) and not path.is_relative_to(sys.prefix):
                found.update([path] if path.suffix not in (".py", ".pyc") else [])

    sys.addaudithook(watch)  # Python has no way to remove it again
    try:
        yield found
    finally:
        watching.clear()


def function_of(module: ModuleType, name: str) -> Any:
    if not callable(function := getattr(module, name, None)):
        defined = (key for key, value in vars(module).items() if callable(value))
        raise WeakresetError(
            f"{module.__file__} has no function '{name}'. {suggestion(name, defined)}"
        )
    return function
