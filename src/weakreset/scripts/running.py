"""Runs a script from a copy of its files, so that it sees what the deposit holds and no more."""

import os
import re
import shutil
import sys
import traceback
from collections.abc import Iterable, Iterator
from contextlib import chdir, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from types import ModuleType
from typing import Any

from weakreset.errors import WeakresetError, suggestion
from weakreset.scripts.script import Script, texts_in


def nesting(names: Iterable[str]) -> str:
    """A path for the project that is deep enough for the names which lead out of it."""
    return "project/" * max((name.split("/").count("..") for name in names), default=0)


@contextmanager
def running(script: Script) -> Iterator[ModuleType]:
    """The script as a module. An error inside the block is shown with the script's own lines.

    The working folder is the copy, so the block needs absolute paths for any files of ours.
    """
    files = script.files()
    with TemporaryDirectory(prefix="weakreset-") as folder:
        top = Path(folder).resolve()
        (root := top / nesting(files)).mkdir(parents=True, exist_ok=True)
        for name, source in files.items():
            (root / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, root / name)
        file = Path(os.path.normpath(root / script.name))
        with chdir(root), _importing_from([file.parent, root], top):
            module = ModuleType(f"weakreset_script_{file.stem}")
            module.__file__, sys.modules[module.__name__] = str(file), module
            try:
                exec(compile(file.read_bytes(), file, "exec"), vars(module))
                yield module
            except (Exception, SystemExit) as error:
                raise _explained(error, script, root, top) from None


@contextmanager
def _importing_from(folders: list[Path], top: Path) -> Iterator[None]:
    """Afterwards the modules from under `top` are forgotten, since others may have their names."""
    path, known = list(sys.path), set(sys.modules)
    sys.path[:0] = map(str, folders)
    try:
        yield
    finally:
        places = {name: _places(sys.modules[name]) for name in sys.modules.keys() - known}
        sys.path[:] = path
        for name in (n for n in places if any(Path(p).is_relative_to(top) for p in places[n])):
            del sys.modules[name]


def _places(module: Any) -> list[str]:
    attributes = getattr(module, "__dict__", {})
    return [attributes.get("__file__") or "", *(attributes.get("__path__") or ())]


def _explained(error: BaseException, script: Script, root: Path, top: Path) -> BaseException:
    frames = traceback.extract_tb(error.__traceback__)
    if not (own := [frame for frame in frames if Path(frame.filename).is_relative_to(top)]):
        return error
    cause = str(error) if isinstance(error, WeakresetError) else f"{type(error).__name__}: {error}"
    text = "".join(traceback.format_list(own)) + cause
    if not isinstance(error, WeakresetError) and (name := _forgotten(error, script, root)):
        text += (
            "\nA script sees only the files that are listed, so that they reach the deposit and a "
            f"change is noticed. Add {name} to 'files' at the top of config.yaml, as in:\n"
            f"files: [{name}]"
        )
    return WeakresetError(
        f"failed:\n{text.replace(f'{root}/', '')}", place=f"The script {script.source.name}"
    )


def _forgotten(error: BaseException, script: Script, root: Path) -> str | None:
    """A file that the project has and the copy lacks, and that the error or else the script names.

    Libraries report a missing file in many ways, and some do not name it.
    """
    said = [str(getattr(error, "filename", None) or ""), str(error).removesuffix(" not found.")]
    said += re.findall(r"[^\s'\"]*[^\s'\".,:]", str(error))
    written = [text for file in script.modules().values() for _, text in texts_in(file)]
    is_found = os.path.exists if isinstance(error, OSError | ImportError) else os.path.isfile
    for text in filter(None, [*said, *written]):
        name = os.path.relpath(text.replace("\0", ""), root) if text.strip("./\0") else "."
        if is_found(script.root / name) and not os.path.lexists(root / name):
            return name
    return None


def function_of(module: ModuleType, name: str) -> Any:
    if not callable(function := getattr(module, name, None)):
        defined = (key for key, value in vars(module).items() if callable(value))
        file = Path(module.__file__ or "").name
        raise WeakresetError(f"{file} has no function '{name}'. {suggestion(name, defined)}")
    return function
