"""The kernels: what each can simulate, and which one is chosen for a process.

Each kernel is a module of this package with the same name, and has a function `advance(model,
call)` that takes every walker of the call through its sample times.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import sympy

from weakreset.errors import WeakresetError
from weakreset.model.clocks import Clock, Poisson, Renewal
from weakreset.model.expressions import TIME
from weakreset.model.process import Process
from weakreset.model.system import COPIES

Boundaries = Sequence[sympy.Expr]  # the distance to each threshold, absorbing level and wall


class Kernel(NamedTuple):
    name: str
    suits: Callable[[Process, Boundaries], bool]
    clocks: tuple[type[Clock], ...]
    takes_steps: bool = True  # False for an exact method, which has no time step


def _is_field(process: Process, boundaries: Boundaries) -> bool:
    return process.system.dimensions > 0


def _has_copies(process: Process, boundaries: Boundaries) -> bool:
    return process.system.has_copies


def _is_single(process: Process, boundaries: Boundaries) -> bool:
    return not (process.system.dimensions or process.system.has_copies)


def _has_affine_copies(process: Process, boundaries: Boundaries) -> bool:
    """Whether copies of one variable have affine drift, additive noise and common affine resets."""
    system, (x, *others) = process.system, process.system.state
    if not system.has_copies or others or boundaries or system.forced:
        return False
    if system.variables[0].integer or process.common or any(c.has(x) for c in process.columns):
        return False
    maps = [process.drift[0], *(event.after[0] for event in process.events)]
    common = all(event.hits == COPIES and not event.draws for event in process.events)
    return common and not any(f.diff(x).has(x) for f in maps)


def _only_jumps(process: Process, boundaries: Boundaries) -> bool:
    """Whether nothing changes between events."""
    forced = process.system.forced or any(distance.has(TIME) for distance in boundaries)
    moves = forced or any(process.drift) or process.columns
    return _is_single(process, boundaries) and bool(process.events) and not moves


# The first one that suits a process and supports its clocks is used.
KERNELS = (
    Kernel("lattice", _is_field, (Poisson,)),
    Kernel("affine", _has_affine_copies, (Poisson,), takes_steps=False),
    Kernel("particles", _has_copies, (Poisson, Renewal)),
    Kernel("reactions", _only_jumps, (Poisson,), takes_steps=False),
    Kernel("flow", _is_single, (Poisson, Renewal)),
)


def kernel_for(process: Process, boundaries: Boundaries = ()) -> Kernel:
    for kernel in (kernel for kernel in KERNELS if kernel.suits(process, boundaries)):
        unsupported = [e for e in process.events if not isinstance(e.clock, kernel.clocks)]
        if not unsupported:
            return kernel
    raise WeakresetError(
        f"is a clock that the {kernel.name} kernel does not support. Give the event a 'rate'.",
        ("events", unsupported[0].name, unsupported[0].clock.KEY),
    )


def modules_of(*kernels: Kernel) -> list[str]:
    """The modules that generated source imports when it uses these kernels.

    They are listed for the fingerprints, which cannot find them from the package's own imports.
    """
    names = ("draws", "functions", *(kernel.name for kernel in kernels))
    return ["weakreset.model.distributions", *(f"weakreset.simulate.{name}" for name in names)]
