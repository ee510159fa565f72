"""A model's generated source, and the cache on disk that holds its machine code."""

import importlib.util
import os
import pickle
import secrets
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from types import ModuleType
from typing import Any

from weakreset.errors import WeakresetError
from weakreset.files import digest, write_bytes

# How the copies' distances to a boundary combine into one. A joint one is the same for them all.
MINIMUM, MAXIMUM, MEAN, JOINT = range(4)

_MODULE = """\
{legend}
from math import inf
from typing import NamedTuple

from numpy import uint64

from weakreset.model.distributions import rule
from weakreset.model.runtime import settled_mean
from weakreset.simulate import draws, {kernel}
from weakreset.simulate.jit import kernel
from weakreset.simulate.functions import *


{model}

@kernel
def advance(model, call):
    {kernel}.advance(model, call)
"""


@dataclass(frozen=True)
class Program:
    """The source of one process for one kernel. It is plain data, without parameter values."""

    kernel: str
    takes_steps: bool  # False for the kernels that are exact
    code: str  # the fingerprint of the kernel's source: see fingerprints.py
    legend: str  # comments that explain the generated names
    model: str  # the source of a `interface.Model`, and of `bind`, which gives it its values
    parameters: list[str]
    events: list[int]  # the index in the user's model of each event, in the kernel's order
    timers: int  # the number of events with a `wait` or an `at` clock
    noise_terms: int
    nodes: int  # over how many values of a draw each step averages its terms, if it does
    rows: int  # what a copy needs in `KernelCall.fields`, besides its variables
    scratch: int  # the length of the rows of `KernelCall.scratch`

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
    """The compiled kernel, and the model with these parameter values to pass to it.

    `call` serves only to give the argument types. numba takes no lock on its cache, and notices
    only changes to the cached function's own file. So this takes a lock, and the file is named by a
    hash of all the code and of the CPU on which the machine code depends.
    """
    module = _module(program.source, program.code, cache_folder().absolute())
    model = module.bind(*(float(values[name]) for name in program.parameters))
    if not module.advance.signatures:
        with _locked(module.__file__):
            _make_symbols_unique()
            signature = tuple(map(module.advance.typeof_pyval, (model, call)))
            try:
                _compile(module.advance, signature)
            except (EOFError, pickle.UnpicklingError):  # a file of the cache is cut short
                for file in Path(module.advance.stats.cache_path).glob(f"{module.__name__}.*.nb?"):
                    file.unlink()
                _compile(module.advance, signature)
    return module.advance, model


def _compile(kernel: Any, signature: tuple[Any, ...]) -> None:
    """Compile from inside one very large stack frame, which makes the compiler faster.

    CPython keeps frames in blocks of 16 kB, and asks the system for a new block each time a call
    crosses the end of one. numba's recursion does that 70,000 times. A frame of just over 1 MB
    gets a block of 2 MB, whose other half then holds all the deeper frames.
    """
    kernel.compile(signature)


_compile.__code__ = _compile.__code__.replace(co_stacksize=2**17)  # slots of 8 bytes


@contextmanager
def _locked(path: object) -> Iterator[None]:
    from filelock import FileLock

    try:
        lock = FileLock(f"{path}.lock").acquire()
    except (NotImplementedError, OSError) as error:
        raise WeakresetError(
            f"The kernel cache {cache_folder()} cannot be locked ({error}). Set WEAKRESET_CACHE to "
            "a folder on a file system that has flock."
        ) from None
    with lock:
        yield


def _make_symbols_unique() -> None:
    """Start numba's counter for symbol names at a random number.

    By default it starts at 1 in each process, so kernels compiled by different processes can have
    symbols of the same name. A process that loaded two of them from the cache would link the first
    one's code into the second, and silently run the wrong model.
    """
    from numba.core.bytecode import FunctionIdentity

    assert isinstance(FunctionIdentity._unique_ids, count)
    FunctionIdentity._unique_ids = count(secrets.randbits(60))


@cache
def _module(source: str, code: str, folder: Path) -> ModuleType:
    """Write the source to the cache folder unless it is there already, and import it."""
    import numba
    from llvmlite import binding

    cpu = numba.config.CPU_NAME or binding.get_host_cpu_name()
    features = numba.config.CPU_FEATURES or binding.get_host_cpu_features().flatten()
    key = digest(source, code, cpu, features, numba.__version__, sys.version)
    path = folder / f"weakreset_{key}.py"
    folder.mkdir(parents=True, exist_ok=True)
    with _locked(path):
        if not path.exists() or path.read_bytes() != source.encode():
            write_bytes(path, source.encode())
        spec = importlib.util.spec_from_file_location(path.stem, path)
        assert spec and spec.loader
        module = sys.modules[path.stem] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
    return module
