"""A model's generated source, and its machine code in a cache on disk."""

import importlib.util
import os
import secrets
import sys
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from types import ModuleType
from typing import Any

from weakreset.files import digest, write_bytes

_MODULE = """\
{legend}
from math import inf
from typing import NamedTuple

from numba import njit
from numpy import uint64

from weakreset.model.distributions import rule
from weakreset.simulate import draws, {kernel}
from weakreset.simulate.compiled import OPTIONS
from weakreset.simulate.functions import *


{model}

@njit(cache=True, nogil=True, **OPTIONS)
def advance(model, call):
    {kernel}.advance(model, call)
"""


@dataclass(frozen=True)
class Program:
    """One process in the form that one kernel runs. It is plain data, and holds no values."""

    kernel: str
    takes_steps: bool  # False for the kernels that are exact
    code: str  # the fingerprint of the kernel
    legend: str  # comments that explain the generated names
    model: str  # the source of a `compiled.Model`, and of `bind`, which gives it its values
    parameters: list[str]
    events: list[int]  # the model's number for each of the kernel's events
    timers: int
    noise_terms: int
    boundaries: int

    @property
    def source(self) -> str:
        return _MODULE.format(kernel=self.kernel, legend=self.legend, model=self.model)


def cache_folder() -> Path:
    if chosen := os.environ.get("WEAKRESET_CACHE"):
        return Path(chosen)
    from platformdirs import user_cache_path

    with suppress(OSError):
        if os.access(folder := user_cache_path("weakreset", ensure_exists=True), os.W_OK):
            return folder
    return Path(_temporary().name)  # with a read-only home, each process compiles anew


_temporary = cache(TemporaryDirectory)


def load(program: Program, values: Mapping[str, float], call: Any) -> tuple[Any, Any]:
    """The kernel, compiled by this process or by an earlier one, and the model to pass to it.

    numba takes no lock on its cache, and sees only changes to the cached function's own file. So
    this takes a lock, and names the file by all the code and the CPU that the result depends on.
    """
    from filelock import FileLock

    module = _module(program.source, program.code, cache_folder().absolute())
    model = module.bind(*(float(values[name]) for name in program.parameters))
    if not module.advance.signatures:
        with FileLock(f"{module.__file__}.lock"):
            _name_symbols_apart()
            module.advance.compile(tuple(map(module.advance.typeof_pyval, (model, call))))
    return module.advance, model


def _name_symbols_apart() -> None:
    """numba numbers its symbols from 1 in each process. A process that loads two kernels, from two
    others, would link the first one's code into the second, and silently run the wrong model."""
    from numba.core.bytecode import FunctionIdentity

    assert isinstance(FunctionIdentity._unique_ids, count)
    FunctionIdentity._unique_ids = count(secrets.randbits(60))


@cache
def _module(source: str, code: str, folder: Path) -> ModuleType:
    import numba
    from filelock import FileLock
    from llvmlite import binding

    cpu = numba.config.CPU_NAME or binding.get_host_cpu_name()
    features = numba.config.CPU_FEATURES or binding.get_host_cpu_features().flatten()
    key = digest(source, code, cpu, features, numba.__version__, sys.version)
    path = folder / f"weakreset_{key}.py"
    folder.mkdir(parents=True, exist_ok=True)
    with FileLock(f"{path}.lock"):
        if not path.exists() or path.read_bytes() != source.encode():
            write_bytes(path, source.encode())
        spec = importlib.util.spec_from_file_location(path.stem, path)
        assert spec and spec.loader
        module = sys.modules[path.stem] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
    return module
