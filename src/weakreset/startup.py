"""How a process of ours tunes the interpreter and the numerical libraries."""

import gc
import os


def tune_process() -> None:
    """Set the threads, backend and allocator, which the libraries read as they are imported."""
    # A library that splits a sum among threads rounds it differently.
    for library in ("OMP", "OPENBLAS", "MKL", "NUMBA"):
        os.environ[f"{library}_NUM_THREADS"] = "1"
    os.environ["VECLIB_MAXIMUM_THREADS"] = "1"  # Apple's Accelerate
    os.environ["MPLBACKEND"] = "agg"  # whatever was inherited, as from Jupyter, may not exist here
    # Arrow's own allocator keeps what it has freed, which adds a tenth to a job's memory.
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    collect_garbage_rarely()


def collect_garbage_rarely() -> None:
    """Imports make millions of lasting objects, which the collector would search over and over."""
    gc.set_threshold(200_000)
