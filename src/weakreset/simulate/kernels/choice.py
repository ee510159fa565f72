"""Which kernel simulates a process. traits.py describes them."""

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
    def needs_instants(self) -> bool:
        """Whether events must fire in a set order, and find the state that a boundary gives."""
        system = self.process.system
        ranked = self.watched is not None and self.watched.has(REDUCTIONS["largest"])
        # A free copy fires its own clocks before the shared ones, whatever the file says.
        timers = [e for e in self.process.events if not isinstance(e.clock, Poisson)]
        may_tie = system.has_copies and len({e.hits is None for e in timers}) > 1
        races = system.has_copies and (self.watched is not None or system.absorbing)
        return bool(system.protocol or self.exact_states or ranked or may_tie or races)


def _has_copies(task: Task) -> bool:
    return task.process.system.has_copies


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
_SUITS: dict[str, Callable[[Task], bool]] = {
    "lattice": _has_local_resets,
    "lattice with shared clocks": _is_field,
    "tied copies": lambda task: task.needs_instants and _has_copies(task),
    "flow with protocols": lambda task: task.needs_instants,
    "affine": _has_affine_copies,
    "free copies": _has_copies,
    "reactions": _only_jumps,
    "flow": lambda task: True,
}


def kernel_for(task: Task) -> str:
    return next(kernel for kernel, suits in _SUITS.items() if suits(task))
