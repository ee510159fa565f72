"""The one way from a problem to a sparse generator, refined until its answers converge.

One variable lives on a `Mesh` of cells (scalar/), and several counts in a `Box` of states
(master_equation.py). A measure asks `discretise` for whichever applies, and need not know which.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable
from functools import partial
from typing import Any, ClassVar, Generic, TypeVar

import numpy as np

from weakreset.data.grids import Array
from weakreset.errors import Unavailable
from weakreset.theory import laws, transient
from weakreset.theory.markov import Generator
from weakreset.theory.master_equation import Chain, converged_chain
from weakreset.theory.problem import Problem, shape_of
from weakreset.theory.scalar.from_model import scalar_process
from weakreset.theory.scalar.generator import DiscreteGenerator
from weakreset.theory.scalar.long_times import long_passage
from weakreset.theory.scalar.refine import (
    ACCEPTABLE,
    Answer,
    Answers,
    Solved,
    converged,
    density_roughness,
    function_roughness,
)
from weakreset.theory.scalar.tails import LightTails, Tails

G = TypeVar("G", bound=Generator)
Answering = Callable[[G, int], Answers]
Results = dict[Hashable, Solved]

_RESOLVED = 1e-4  # of the range of an observable, on a mesh
_FAR_TAIL = 1e-10  # the probability of a tail that lies just inside those that are cut off
_MAX_ESCAPING = 1e-4  # the probability allowed in the outermost cells of an open domain


def discretise(*problems: Problem) -> "Discretisation[Any]":
    """Several problems may differ only in their starts, and only if that `TAKES_MANY_STARTS`."""
    return kind_for(problems[0])(list(problems))


def kind_for(problem: Problem) -> "type[Discretisation[Any]]":
    system = problem.system
    # The states in which an observable is within its thresholds need not form an interval.
    watches_observable = problem.plan.is_passage and problem.plan.variables != problem.plan.state
    several = len(system.state) > 1 or bool(problem.recorded) or watches_observable
    are_counts = problem.method.is_real and all(variable.integer for variable in system.variables)
    return Box if several and are_counts else Mesh


class Discretisation(ABC, Generic[G]):
    """The first three methods refine. Each calls `answer(generator, effort)` at every level, and
    returns the answers that have converged, with the finest generator."""

    TAKES_MANY_STARTS: ClassVar[bool]

    def __init__(self, problems: list[Problem]) -> None:
        self.problems, self.problem = problems, problems[0]

    @abstractmethod
    def stationary(self, answer: Answering[G]) -> tuple[Results, G]: ...

    @abstractmethod
    def in_time(self, times: Array, answer: Answering[G]) -> tuple[Results, G]: ...

    @abstractmethod
    def passages(self, answer: Answering[G]) -> tuple[Results, G]: ...

    @abstractmethod
    def density(self, generator: G, name: str, law: Array, label: Hashable) -> Answers:
        """Both forms of an observable's density under this law: see laws.py."""

    @abstractmethod
    def stationary_law(self, generator: G) -> Array: ...

    @abstractmethod
    def shape(self, generator: G, name: str) -> Answers:
        """The stationary mean, variance, skewness and kurtosis of an observable."""

    @abstractmethod
    def averaging(self, generator: G, name: str, function: Callable[[Array], Array]) -> Array:
        """Its product with a law is the mean of a smooth function of an observable.

        For a share of the probability, use `density`.
        """

    @abstractmethod
    def floors(self, name: str, distance: float) -> tuple[float, float]:
        """The `Answer.floor` of a mean and of an sd, if it moves so far from its start."""

    # What follows matters only on a mesh, which may have open ends and wells that do not mix.

    @property
    def is_integer(self) -> bool:
        return True

    def times_with_density(self, times: Array) -> Array:
        return times

    def resolution(self, name: str) -> float:
        """A spread that is smaller than this is lost in the solver's error."""
        return 0.0

    def escaping(self, generator: G) -> Answers:
        """What `is_normalised` will need."""
        return {}

    def is_normalised(self, solved: Results) -> bool:
        return True

    def is_mixed(self, generator: G) -> bool:
        return True

    def tails(self, generator: G) -> LightTails:
        return LightTails()

    def rare_passage(self) -> Results:
        """The results for a passage that takes too long for a linear solver, if there are any."""
        return {}


class Box(Discretisation[Chain]):
    TAKES_MANY_STARTS = False

    def stationary(self, answer: Answering[Chain]) -> tuple[Results, Chain]:
        return converged_chain(self.problem, Chain.stationary_leak, answer)

    def in_time(self, times: Array, answer: Answering[Chain]) -> tuple[Results, Chain]:
        def leak(chain: Chain) -> float:
            """The resolvent weighs all early times."""
            point = self.problem.point
            solve = chain.solver(
                chain.shifted(1 / ((point.burn_in + point.duration) or chain.time))
            )
            return 3 * float(chain.starts[0] @ solve(chain.blocked))

        return converged_chain(self.problem, leak, answer)

    def passages(self, answer: Answering[Chain]) -> tuple[Results, Chain]:
        def leak(chain: Chain) -> float:
            both = chain.accumulated(np.column_stack([chain.blocked, chain.one]))
            blocked, time = chain.starts[0] @ both
            return blocked * min(1, (self.problem.point.relaxation or np.inf) / time)

        def with_exits(chain: Chain, effort: int) -> Answers:
            answers = answer(chain, effort)
            for name, observable in self.problem.recorded.items():
                mean = chain.mean_at_passage(observable) / (1 - answers["censored"].value)
                floor = 1e-6 * np.abs(chain.values(observable)).max()
                answers["at_exit", name] = Answer(mean, floor)
            return answers

        return converged_chain(self.problem, leak, with_exits)

    def density(self, generator: Chain, name: str, law: Array, label: Hashable) -> Answers:
        values = generator.values(self.problem.observables[name])
        return laws.chain_density(self.problem, name, values, law, label)

    def stationary_law(self, generator: Chain) -> Array:
        return generator.stationary

    def shape(self, generator: Chain, name: str) -> Answers:
        law, values = generator.stationary, generator.values(self.problem.observables[name])
        mean = law @ values
        shape = shape_of(mean, [0.0, *(law @ (values - mean) ** k for k in (2, 3, 4))])
        # The far corners of the box must not set the scale, as they would for 2ⁿ.
        size = 1e-4 * (np.ptp(values[law > 1e-3 * law.max()]) or np.ptp(values))
        floors = {"mean": size, "variance": size**2}
        if shape["variance"] > size**2:  # a law at one point has no shape
            floors |= {"skewness": 1.0, "kurtosis": 0.0}
        return {quantity: Answer(shape[quantity], floor) for quantity, floor in floors.items()}

    def averaging(self, generator: Chain, name: str, function: Callable[[Array], Array]) -> Array:
        return function(generator.values(self.problem.observables[name]))

    def floors(self, name: str, distance: float) -> tuple[float, float]:
        return distance / 100, distance / 10


class Mesh(Discretisation[DiscreteGenerator]):
    TAKES_MANY_STARTS = True

    def __init__(self, problems: list[Problem]) -> None:
        super().__init__(problems)
        self.scalar = scalar_process(problems)
        self.starts = [self.scalar.start(*problem.point.starts[0]) for problem in problems]
        if self.problem.plan.is_passage and all(end.kind != "passed" for end in self.scalar.ends):
            raise Unavailable("no threshold lies within the bounds of the variable")

    def stationary(self, answer: Answering[DiscreteGenerator]) -> tuple[Results, DiscreteGenerator]:
        return converged(
            self.scalar, self.starts, lambda g: density_roughness(g, g.stationary), answer
        )

    def in_time(
        self, times: Array, answer: Answering[DiscreteGenerator]
    ) -> tuple[Results, DiscreteGenerator]:
        """The mesh is made to suit up to six of the times."""
        times = self.times_with_density(times)
        few = times[np.unique(np.linspace(0, len(times) - 1, 6).astype(int))]

        def roughness(generator: DiscreteGenerator) -> Array:
            return density_roughness(generator, transient.evolved(self.problem, generator, few, 1))

        return converged(self.scalar, self.starts, roughness, answer)

    def passages(self, answer: Answering[DiscreteGenerator]) -> tuple[Results, DiscreteGenerator]:
        first_time = next((t for t in self.problem.point.extras["times"] if t > 0), None)

        def roughness(generator: DiscreteGenerator) -> Array:
            rough = function_roughness(generator, generator.accumulated(generator.one))
            return np.maximum(rough, _within(first_time, generator)) if first_time else rough

        return converged(self.scalar, self.starts, roughness, answer)

    def restarted_passages(
        self, event: int, wait: float, answer: Answering[DiscreteGenerator]
    ) -> Results:
        """The last start is the one that this event gives. `wait` is its typical waiting time."""
        starts = [*self.starts, self.scalar.jumps[event]]
        return converged(self.scalar, starts, partial(_within, wait), answer)[0]

    def density(
        self, generator: DiscreteGenerator, name: str, law: Array, label: Hashable
    ) -> Answers:
        return laws.density_answers(self.problem, name, generator, law, label)

    def stationary_law(self, generator: DiscreteGenerator) -> Array:
        return generator.trimmed

    def shape(self, generator: DiscreteGenerator, name: str) -> Answers:
        scalar, observable, (_, weights, at) = (
            generator.scalar,
            self.problem.function(name),
            generator.nodes,
        )
        masses, width = weights * (at @ generator.trimmed), scalar.range_of(observable)
        values, masses = generator.values(observable)[masses != 0], masses[masses != 0]
        # Only a distance from the model's own origin tells how accurate a mean is.
        is_variable = self.problem.observables[name] in self.problem.system.state
        origin = scalar.origin if is_variable else 0.0
        mean = float(masses @ (values - origin))
        terms = masses * (values - origin - mean) ** np.arange(1, 5)[:, None]
        central = terms.sum(axis=1)
        if not is_variable and generator.trimmed is not generator.stationary:
            # An observable such as exp(x) may owe much to the tails that were cut off.
            far = np.minimum(masses.cumsum(), masses[::-1].cumsum()[::-1]) < _FAR_TAIL
            central[np.abs(terms) @ far > ACCEPTABLE * np.abs(terms).sum(axis=1)] = np.nan
        if abs(central[1]) < (1e-9 * width + 1e-13 * abs(mean)) ** 2:  # the law is a single point
            central[:] = 0
        shape = shape_of(mean, [0 * central[0], *central[1:]])
        floor = np.fmin(math.sqrt(abs(central[1])), width / 100) or width
        return {
            "mean": Answer(shape["mean"], floor, origin=origin),
            "variance": Answer(shape["variance"]),
            "skewness": Answer(shape["skewness"], 1.0),
            "kurtosis": Answer(shape["kurtosis"]),
        }

    def averaging(
        self, generator: DiscreteGenerator, name: str, function: Callable[[Array], Array]
    ) -> Array:
        _, weights, at = generator.nodes
        return at.T @ (weights * function(generator.values(self.problem.function(name))))

    def floors(self, name: str, distance: float) -> tuple[float, float]:
        width = self.scalar.range_of(self.problem.function(name))
        return width / 100, width / 1000

    @property
    def is_integer(self) -> bool:
        return self.scalar.integer

    def times_with_density(self, times: Array) -> Array:
        """A continuous variable has none at t = 0, if it starts from a point."""
        point = self.problem.point
        if point.starts[0][0] == "choice" and not self.is_integer:
            times = times[point.burn_in + times > 0]
        if not len(times):
            raise Unavailable("no time has passed")
        return times

    def resolution(self, name: str) -> float:
        return _RESOLVED * self.scalar.range_of(self.problem.function(name))

    def escaping(self, generator: DiscreteGenerator) -> Answers:
        """The probability in the outermost cells at open ends, which must vanish."""
        masses = np.abs(generator.masses(generator.stationary)[[0, -1]])
        ends = zip(masses, self.scalar.ends, strict=True)
        return {"escaping": Answer(sum(mass for mass, end in ends if end.kind == "open"), 1.0)}

    def is_normalised(self, solved: Results) -> bool:
        escaping = solved.get("escaping")
        return bool(len(solved) > 1 and escaping and escaping.value[0] < _MAX_ESCAPING)

    def is_mixed(self, generator: DiscreteGenerator) -> bool:
        return generator.unmixed < ACCEPTABLE

    def tails(self, generator: DiscreteGenerator) -> Tails:
        return Tails(self.problem, generator)

    def rare_passage(self) -> Results:
        if (found := long_passage(self.scalar, self.starts)) is None:
            return {}
        (time, square, *chances), errors = found
        if np.isnan(time).any():
            return {}
        ways = np.array([end.way for end in self.scalar.ends])
        absorbs = np.array([end.kind == "absorbed" for end in self.scalar.ends])
        return {
            "mean_time": Solved(time, errors[0]),
            "sd_time": Solved(time * np.sqrt(np.maximum(square - 1, 0)), errors[1]),
            "exit_above": Solved((ways == 1) @ chances, errors[3]),
            "censored": Solved(absorbs @ chances, errors[2:].max(axis=0)),
        }


def _within(time: float, generator: DiscreteGenerator) -> Array:
    """The roughness of the chance to pass within about this time."""
    solve = generator.solver(generator.shifted(1 / time))
    return function_roughness(generator, solve(generator.exits.sum(axis=1)))
