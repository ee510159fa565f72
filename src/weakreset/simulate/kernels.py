"""The kernels: what each can simulate, and which one is chosen for a process.

Each kernel is a module of this package with the same name, and has a function `advance(model,
call)` that takes every walker of the call through its sample times.
"""

from collections.abc import Callable
from typing import NamedTuple

import sympy

from weakreset.model.clocks import Poisson
from weakreset.model.expressions import REDUCTIONS, STEPS, TIME
from weakreset.model.process import Process
from weakreset.model.scope import COPIES


class Task(NamedTuple):
    """What a kernel is asked to do."""

    process: Process
    watched: sympy.Expr | None = None  # the observable that has thresholds, if there are any
    exact_states: bool = False  # whether the state at a passage or at each event is recorded

    @property
    def is_plain(self) -> bool:
        ranked = self.watched is not None and self.watched.has(REDUCTIONS["largest"])
        # particles.py fires each copy's own clocks before the shared ones, whatever the file says.
        timers = [e for e in self.process.events if not isinstance(e.clock, Poisson)]
        may_tie = self.process.system.has_copies and len({e.hits is None for e in timers}) > 1
        return not (self.process.system.protocol or self.exact_states or ranked or may_tie)


class Kernel(NamedTuple):
    name: str
    suits: Callable[[Task], bool]
    takes_steps: bool = True  # False for an exact method, which has no time step
    has_protocols: bool = False  # whether it needs a `interface.ProtocolModel`


def _is_poisson(task: Task) -> bool:
    return all(isinstance(event.clock, Poisson) for event in task.process.events)


def _is_field(task: Task) -> bool:
    return task.process.system.dimensions > 0


def _has_local_resets(task: Task) -> bool:
    return _is_field(task) and all(event.hits is None for event in task.process.events)


def _has_affine_copies(task: Task) -> bool:
    """Whether copies of one variable have affine drift, additive noise and common affine resets."""
    process, system, (x, *others) = task.process, task.process.system, task.process.system.state
    if not system.has_copies or others or task.watched or system.bounded or system.forced:
        return False
    if system.variables[0].integer or process.common or any(c.has(x) for c in process.columns):
        return False
    maps = [process.drift[0], *(event.after[0] for event in process.events)]
    common = all(event.hits == COPIES and not event.draws for event in process.events)
    return common and _is_poisson(task) and not any(f.has(*STEPS) or f.diff(x).has(x) for f in maps)


def _only_jumps(task: Task) -> bool:
    """Whether nothing changes between Poisson events."""
    process = task.process
    forced = process.system.forced or (task.watched is not None and task.watched.has(TIME))
    moves = forced or any(process.drift) or process.columns
    return bool(process.events) and _is_poisson(task) and not moves


# The first one that suits a task is used.
KERNELS = (
    Kernel("lattice", _has_local_resets),
    Kernel("lattice_resets", _is_field, has_protocols=True),
    Kernel("protocols", lambda task: not task.is_plain, has_protocols=True),
    Kernel("affine", _has_affine_copies, takes_steps=False),
    Kernel("particles", lambda task: task.process.system.has_copies),
    Kernel("reactions", _only_jumps, takes_steps=False),
    Kernel("flow", lambda task: True),
)


def kernel_for(task: Task) -> Kernel:
    return next(kernel for kernel in KERNELS if kernel.suits(task))


def modules_of(*kernels: Kernel) -> list[str]:
    """The modules that generated source imports when it uses these kernels.

    They are listed for the fingerprints, which cannot find them from the package's own imports.
    """
    names = ("draws", "functions", *(kernel.name for kernel in kernels))
    return ["weakreset.model.distributions", *(f"weakreset.simulate.{name}" for name in names)]
