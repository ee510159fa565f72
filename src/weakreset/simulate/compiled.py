"""What a kernel may ask of a model, and how numba is told about it.

A generated model is a named tuple of parameter values, with the methods of `Model`. Its class is
part of a kernel's signature, so each model gets its own machine code with these methods inlined.
A state is a tuple, which lives in registers.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any, NamedTuple, Protocol, TypeVar

import numpy as np
from numba import types
from numba.extending import overload_attribute, overload_method, register_jitable

Array = np.ndarray
State = tuple[float, ...]
F = TypeVar("F", bound=Callable[..., Any])

# Kernels allocate nothing, so they need no reference counts; NumPy's error model has no branch
# for a division by zero. Either would keep loops from vectorising.
OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def compiled(function: F) -> F:
    """Make a function callable from kernels. It stays an ordinary Python function."""
    register_jitable(**OPTIONS)(function)
    return function


def inlined(function: F) -> F:
    """Like `compiled`, for a function in an inner loop."""
    register_jitable(forceinline=True, **OPTIONS)(function)
    return function


class Model(Protocol):
    EVENTS: int
    TIMERS: int  # events 0 to TIMERS − 1 have a `wait` clock, and the rest a rate
    NOISE_TERMS: int  # the noise is applied as so many kicks, one unit normal each
    FORCED: bool  # whether anything reads t
    MOVING_RATES: bool  # whether a rate reads the state
    BOUNDARIES: int  # thresholds, then absorbing levels, then walls
    THRESHOLDS: int
    WALLS: int
    CURVED: bool  # whether the noise on a gap depends on the state, as beside a round target

    def load(self, rows: Array, column: int | np.uint64) -> State: ...
    def store(self, rows: Array, column: int | np.uint64, x: State) -> None: ...
    def moved(self, x: State, factor: float, direction: State) -> State:
        """x + factor · direction"""

    def drift(self, x: State, t: float) -> State: ...
    def hop(self, field: Array, cell: int | np.uint64, stride: np.uint64) -> State:
        """The hopping rates times the lattice Laplacian."""

    def noise(self, kick: int, x: State, t: float) -> State: ...
    def is_common(self, kick: int) -> bool:
        """Whether all copies share this kick's normal."""

    def rates(self, x: State, t: float) -> State:
        """The rate of each event on a copy's own clock, and 0 for the other events."""

    def shared_rates(self, x: State, t: float) -> State: ...
    def hits(self, event: int) -> int:
        """How many copies a shared clock hits, and 0 for a copy's own clock."""

    def wait(self, event: int, x: State, t: float, rng: Array, lane: int) -> float: ...
    def share(self, event: int, t: float, rng: Array, lane: int) -> State:
        """The shared draws of an event."""

    def jump(
        self, event: int, x: State, t: float, shared: State, rng: Array, lane: int
    ) -> State: ...
    def has_draws(self, event: int) -> bool: ...
    def fixed_jump(self, event: int, x: State, t: float) -> State:
        """The jump of an event without draws. Any other event leaves x as it is."""

    def distances(self, x: State, t: float) -> State:
        """The distance to each boundary, positive on the inside."""

    def distance_noise(self, kick: int, x: State, t: float) -> State:
        """How far a unit kick moves each gap."""

    def distance_variances(self, x: State, t: float) -> State:
        """The variance that each gap gains per unit time."""

    def approach_speeds(self, x: State, t: float) -> State:
        """How fast each gap closes without noise."""

    def rounding_scales(self) -> State:
        """The size against which what a jump leaves of each distance may be mere rounding."""

    def combines(self, gap: int) -> int:
        """How the gaps of the copies make one: see particles.py."""

    def pushed(self, gap: int, x: State, distance: float) -> State:
        """x moved inwards from a wall."""


class KernelCall(NamedTuple):
    """What one call of a kernel works on. It samples each queued walker at `times`."""

    dt: float  # the longest step
    first_step: float  # the step at t = 0 and at the `instants`: see `walkers.longest_step`
    instants: State
    least_rate: float  # rounding may leave a vanishing rate just below zero
    budget: Array  # one number: the steps and events still allowed. At 0 the kernel returns early
    horizon: float  # the time of the last sample, or 0 if a run has no set end
    times: Array  # ends with the first time of the next call, or with infinity
    first: int  # how many samples earlier calls took
    samples: Array  # (walker, time, variable, site)
    walkers: Array  # one record for each realisation: see walkers.py
    words: Array  # the same memory as plain 64-bit words
    fields: Array  # (walker, row, site): the state of copies or of a lattice
    scratch: Array
    lanes: Array  # one record that holds many walkers side by side
    lane_words: Array
    shape: tuple[int, int]  # of a lattice: rows (0 in one dimension) and columns


_MEMBER = {"strict": False, "jit_options": {"forceinline": True, **OPTIONS}}


def _register_constant(name: str) -> None:
    @overload_attribute(types.BaseNamedTuple, name, **_MEMBER)
    def constant(model: Any) -> Any:
        value = getattr(model.instance_class, name, None)
        return None if value is None else lambda model: value


def _register_method(name: str) -> None:
    @overload_method(types.BaseNamedTuple, name, **_MEMBER)
    @wraps(getattr(Model, name))  # numba reads the signature from here
    def method(model: Any, *arguments: Any) -> Any:
        return getattr(model.instance_class, name, None)


for _name in Model.__annotations__:
    _register_constant(_name)
for _name, _member in vars(Model).items():
    if callable(_member) and not _name.startswith("_"):
        _register_method(_name)
