"""A model's generated source, and the cache on disk that holds its machine code."""

import importlib.util
import secrets
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from itertools import count
from pathlib import Path
from types import ModuleType
from typing import Any

from weakreset.cache import cache_folder, locked
from weakreset.data.provenance import NUMERICAL, versions
from weakreset.files import digest, seal_of, write_bytes
from weakreset.simulate.kernels.traits import KERNELS, Traits

_MODULE = """\
{legend}
from math import inf
from typing import NamedTuple

from numpy import uint64

from weakreset.model.distributions import rule
from weakreset.model.runtime import numpy_functions, settled_mean
from weakreset.simulate import draws
from weakreset.simulate.kernels import {kernel}
from weakreset.simulate.compile.jit import kernel
from weakreset.simulate.compile.functions import *


{model}

@kernel
def advance(model, call):
    {kernel}.advance(model, call)
"""


@dataclass(frozen=True)
class Program:
    """The source of one process for one kernel. It is plain data, without parameter values."""

    kernel: str
    code: str  # the fingerprint of the kernel's source: see fingerprints.py
    legend: str  # comments that explain the generated names
    model: str  # the source of a `interface.Model`, and of `bind`, which gives it its values
    parameters: list[str]
    events: list[int]  # the index in the user's model of each event, in the kernel's order
    timers: int  # the number of events with a `wait` or an `at` clock
    noise_terms: int
    nodes: int  # over how many values of a draw each step averages its terms, if it does
    boundaries: int
    scratch: int  # the length of the rows of `KernelCall.scratch`

    @property
    def traits(self) -> Traits:
        return KERNELS[self.kernel]

    @property
    def source(self) -> str:
        return _MODULE.format(kernel=self.traits.module, legend=self.legend, model=self.model)


def load(program: Program, values: Mapping[str, float], call: Any) -> tuple[Any, Any]:
    """The compiled kernel, and the model with these parameter values to pass to it."""
    module = module_of(program.source, program.code, cache_folder())
    model = module.bind(*(float(values[name]) for name in program.parameters))
    return advance_of(module, model, call), model


def advance_of(module: ModuleType, model: Any, call: Any) -> Any:
    """The compiled `advance` of a generated module. The arguments give only their types.

    numba takes no lock on its cache, and notices only changes to the cached function's own file. So
    this takes a lock, and the file is named by a hash of all the code and of the CPU on which the
    machine code depends.
    """
    if not module.advance.signatures:
        with locked(module.__name__):
            _make_symbols_unique()
            signature = tuple(map(module.advance.typeof_pyval, (model, call)))
            with _only_whole_files(Path(module.advance.stats.cache_path), module.__name__):
                module.advance.compile(signature)
    return module.advance


@contextmanager
def _only_whole_files(folder: Path, name: str) -> Iterator[None]:
    """numba would run damaged machine code, so it is shown only what is as it was written."""

    def cached() -> list[Path]:
        return sorted(folder.glob(f"{name}.*.nb[ic]"))

    seal = folder / f"{name}.sha256"
    sealed = seal.read_bytes() if seal.exists() else b""
    if seal_of(cached()) != sealed:
        for file in cached():
            file.unlink()
    yield
    if (current := seal_of(cached())) != sealed:
        write_bytes(seal, current)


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
def module_of(source: str, code: str, folder: Path) -> ModuleType:
    """Write the source to the cache folder unless it is there already, and import it."""
    import numba
    from llvmlite import binding

    cpu = numba.config.CPU_NAME or binding.get_host_cpu_name()
    features = numba.config.CPU_FEATURES or binding.get_host_cpu_features().flatten()
    key = digest(source, code, cpu, features, versions(NUMERICAL), sys.version)
    path = folder / f"weakreset_{key}.py"
    with locked(path.stem):
        if not path.exists() or path.read_bytes() != source.encode():
            write_bytes(path, source.encode())
        spec = importlib.util.spec_from_file_location(path.stem, path)
        assert spec and spec.loader
        module = sys.modules[path.stem] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
    return module
