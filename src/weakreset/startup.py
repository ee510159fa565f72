"""How a process of ours tunes the interpreter and the numerical libraries."""

import gc
import os
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

F = TypeVar("F", bound=Callable[..., Any])


def tune_process() -> None:
    """It must be called before any numerical library is imported."""
    # A library that splits a sum among threads rounds it differently.
    for library in ("OMP", "OPENBLAS", "MKL", "NUMBA"):
        os.environ[f"{library}_NUM_THREADS"] = "1"
    os.environ["MPLBACKEND"] = "agg"  # whatever was inherited, as from Jupyter, may not exist here
    # Arrow's own allocator keeps what it has freed, which adds a tenth to a job's memory.
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    collect_garbage_rarely()


def collect_garbage_rarely() -> None:
    """Imports make millions of lasting objects, which the collector would search over and over."""
    gc.set_threshold(200_000)


def with_deep_stack(function: F) -> F:
    """Reserve room for the frames of all the calls that a function makes.

    CPython keeps frames in blocks of 16 kB, and asks the system for a new block each time a call
    crosses the end of one. A compiler's recursion does that 70,000 times. A frame of just over
    1 MB gets a block of 2 MB, whose other half then holds all the deeper frames.
    """

    def call(*arguments: Any, **keywords: Any) -> Any:
        return function(*arguments, **keywords)

    call.__code__ = call.__code__.replace(co_stacksize=2**17)
    return cast(F, wraps(function)(call))
