"""The interface between a kernel and a model.

A generated model is a named tuple of parameter values, with the methods of `Model`. Its class is
part of a kernel's signature, so each model gets its own machine code with these methods inlined. A
state is a tuple of floats, which the compiler can keep in registers.
"""

from typing import NamedTuple, Protocol

import numpy as np

Array = np.ndarray
State = tuple[float, ...]


class Model(Protocol):
    """The constants and functions of a model that a kernel may use.

    compile/generate.py reads this class. It takes each constant from compile/parts.py, and the body
    of each method from compile/bodies.py, by its name.

    The arguments `term`, `event` and `boundary` are indices. A method that draws random numbers
    takes them from the stream in column `lane` of `rng`. For a kernel that `has_instants`, the
    distances allow for rounding, and a condition holds where its distance is at most 0.
    """

    EVENTS: int
    TIMERS: int  # events 0 to TIMERS − 1 have a `wait` or an `at` clock
    NOISE_TERMS: int  # a step applies the terms bₖ dWₖ in turn, each with its own unit normal
    FORCED: bool  # whether any term or boundary depends on t
    MOVING_RATES: bool  # whether any rate depends on the state
    INSTANTS: bool  # whether its kernel `has_instants`: see kernels/traits.py
    OWN_CLOCKS: bool  # whether a copy has clocks of its own, whose events stop all copies
    FREE_CLOCKS: bool  # whether it has such clocks, but follows them alone
    BOUNDARIES: int  # thresholds come first, then absorbing levels, then reflecting walls
    THRESHOLDS: int
    ENDS: int  # the thresholds and the absorbing levels
    WALLS: int
    CURVED: bool  # whether the noise on a distance varies with the state, as near a round target
    STIFFENS: (
        bool  # whether the slope of the drift can grow with the state, or there are poles or edges
    )
    POLES: bool  # see edges.py
    EDGES: bool
    COMMON_NOISE: bool  # whether the copies share any noise term
    ROUGH_NOISE: bool  # whether any noise term needs a step of its own
    TRIGGERS: int  # the boundaries of the `when` clocks, which lie between the ends and the walls
    COLLECTIVES: int  # the reductions over copies: see model/scope.py
    COUPLED: bool  # whether the drift, the noise or a rate reads one
    RANKED: bool  # whether they read one that is an order statistic, such as max(x)
    JOINT: bool  # whether any distance is joint
    JOINT_CURVED: bool  # whether the term of any reduction is not linear
    PAUSES: bool

    def load(self, rows: Array, column: int | np.uint64) -> State: ...
    def store(self, rows: Array, column: int | np.uint64, x: State) -> None: ...
    def moved(self, x: State, factor: float, direction: State) -> State:
        """x + factor · direction"""

    def drift(self, x: State, t: float) -> State: ...
    def stiffness(self, x: State, t: float) -> State:
        """The rates of the drift that can grow with the state."""

    def pole_rates(self, x: State, t: float) -> State:
        """One over the step that keeps clear of each pole of the drift."""

    def edge_rates(self, x: State, t: float) -> State:
        """The same for each edge."""

    def hop(self, field: Array, cell: int | np.uint64, stride: np.uint64) -> State:
        """The hopping rates times the lattice Laplacian."""

    def noise(self, term: int, x: State, t: float) -> State:
        """The amplitude bₖ(x, t) of one noise term, for each variable."""

    def rough_noise_step(
        self, term: int, x: State, t: float, h: float, z: float, usual: State
    ) -> State:
        """The state after a noise term has acted. Where that is smooth, it is the `usual` one."""

    def is_common(self, term: int) -> bool:
        """Whether all copies share this term's Wiener process."""

    def rates(self, x: State, t: float) -> State:
        """The rate of each event for which a copy has its own clock, and 0 for the others."""

    def shared_rates(self, x: State, t: float) -> State:
        """The rate of each event for which the copies share one clock, and 0 for the others."""

    def hits(self, event: int) -> int:
        """How many copies an event on a shared clock hits, or 0 if each copy has its own clock."""

    def wait(self, event: int, x: State, t: float, rng: Array, lane: int) -> float:
        """Draw the waiting time of an event that has a `wait` clock."""

    def share(self, event: int, t: float, rng: Array, lane: int) -> State:
        """Draw the random values that are common to all the copies that an event hits."""

    def jump(self, event: int, x: State, t: float, shared: State, rng: Array, lane: int) -> State:
        """The state after an event, given the values that `share` has drawn for it."""

    def has_draws(self, event: int) -> bool: ...
    def fixed_jump(self, event: int, x: State, t: float) -> State:
        """The state after an event that has no draws. For any other index, x is unchanged."""

    def distances(self, x: State, t: float) -> State:
        """The distance to each boundary, positive on the inside."""

    def distance_noise(self, term: int, x: State, t: float) -> State:
        """The amplitude of one noise term in the distance d to each boundary: ∇d · bₖ."""

    def distance_variances(self, x: State, t: float) -> State:
        """The variance that the noise adds to each distance per unit time."""

    def approach_speeds(self, x: State, t: float) -> State:
        """How fast each distance shrinks in the absence of noise."""

    def rounding_scales(self) -> State:
        """For each boundary, the scale of the numbers whose rounding affects its distance."""

    def family(self, boundary: int) -> int:
        """The first boundary that the same noise leads towards, in front of this one or behind."""

    def is_joint(self, boundary: int) -> bool:
        """Whether a distance is a function of reductions. Otherwise each copy has its own."""

    def pushed(self, boundary: int, x: State, distance: float) -> State:
        """The state x, moved by `distance` away from a wall and into the domain."""

    def terms(self, x: State, t: float) -> State:
        """What one copy contributes to each reduction."""

    def ranks(self) -> State: ...
    def term_slopes(self, term: int, x: State, t: float) -> State:
        """How one noise term changes the `terms`. The drift counts as the last term."""

    def sensitivities(self, boundary: int, t: float) -> State:
        """The derivative of a joint distance by each reduction."""

    def slacks(self, x: State, t: float) -> State:
        """By how much each distance is shortened, to allow for rounding."""

    def no_rates(self) -> State: ...
    def event_of(self, boundary: int) -> int: ...
    def is_idempotent(self, event: int) -> bool:
        """Whether firing twice does the same as firing once."""

    def is_scheduled(self, event: int) -> bool: ...
    def scheduled_after(self, event: int, t: float) -> float: ...
    def chooses(self, event: int) -> bool:
        """Whether an event hits the copy with the largest `merit`."""

    def merit(self, event: int, x: State, t: float) -> float: ...
    def jump_and_pause(
        self, event: int, x: State, t: float, shared: State, rng: Array, lane: int
    ) -> tuple[State, float]: ...

    def fading(self, x: State, t: float) -> State:
        """For pilots: the slope of each variable's variance, if that may vanish like x."""

    def radicands(self, x: State, t: float) -> State:
        """For pilots: the variances of which the noise terms take a square root."""

    def switches(self, x: State, t: float) -> State:
        """For pilots: the parts whose zeros may mark a narrow feature. See model/switches.py."""

    def seeing(self, collectives: Array) -> "Model":
        """The same model with these values of the reductions."""


class KernelCall(NamedTuple):
    """The arguments of one call of a kernel, which advances each walker through `times`."""

    dt: float  # the longest step
    first_step: float  # the step at t = 0 and at the `instants`: see kernels/step_rule.py
    instants: State  # the times at which a term may change abruptly, padded with zeros
    least_rate: float  # slightly negative, since rounding may leave a zero rate just below zero
    most_events: float  # a rate that would give more by the `horizon` has run away
    budget: Array  # one number: the steps and events still allowed. At 0 the kernel returns early
    horizon: float  # the time of the last sample, or 0 if a run has no set end
    times: Array  # the sample times, followed by the first one of the next call or by infinity
    first: int  # how many samples earlier calls took
    samples: Array  # (walker, time, variable, site)
    log: Array  # (walker, entry, variable and then t, site): the states on either side of events
    walkers: Array  # one record for each realisation: see walkers.py
    words: Array  # the same memory as plain 64-bit words
    fields: Array  # (walker, row, site): the state of copies or of a lattice
    scratch: Array  # a lattice's field at the midpoint of a step, or the last rows of `Copies`
    lanes: Array  # one record that holds many walkers side by side
    lane_words: Array  # the same memory as 64-bit words, indexed by (word, lane)
    shape: tuple[int, int]  # of a lattice: rows (0 in one dimension) and columns
